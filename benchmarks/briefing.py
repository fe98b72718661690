"""Decks and downloads as the command line makes them, on the pandemic model.

The kernels are loaded, and the cache and the kept baseline start empty each time.
"""

from collections.abc import Callable

from benchmarks.bench import Bench, median_seconds
from benchmarks.rows import Row, duration
from kenyadash.bundle.posterior import Bundle, read_bundle
from kenyadash.cache import memory_cache
from kenyadash.core.counties import COUNTIES, find_places, place_of
from kenyadash.core.files import PRECOMPUTED_DIR
from kenyadash.data.boundaries.choice import load_boundaries
from kenyadash.exports.batch import decks
from kenyadash.exports.files import export
from kenyadash.exports.order import Order, Sources
from kenyadash.scenarios.presets import PRESETS
from kenyadash.scenarios.service import Service
from tests.support.comparisons import largest_comparison

_DECK_SECONDS, _EVERY_COUNTY_SECONDS = 5, 25


def measure(bench: Bench) -> list[Row]:
    bundle = bench.bundle
    Service(bundle).warm_up()

    def row(name: str, work: Callable[[], object], target: int = 0, times: int = 3) -> Row:
        taken = median_seconds(work, 1 if bench.quick else times)
        if not target:
            return Row(name, duration(taken))
        return Row(name, duration(taken), f"{target} s", taken <= target)

    def file(order: Order, kind: str = "pptx", fit: Bundle = bundle) -> Callable[[], object]:
        return lambda: export(_sources(fit), order, kind)

    four = [PRESETS[key].scenario for key in bundle.model.presets][:4]
    one = four[:1]
    kisumu = Order(one, find_places(["Kisumu"]))
    rows = [row("deck: a county, one scenario", file(kisumu), _DECK_SECONDS)]
    if bench.quick:
        return rows
    every_county = [Order(one, [place_of([county])]) for county in COUNTIES]
    largest = largest_comparison()
    fullest = Order(largest.scenarios, [place_of(COUNTIES[1:])])
    return [
        *rows,
        row("deck: Kenya, one scenario", file(Order(one)), _DECK_SECONDS),
        row("deck: Kenya, four scenarios", file(Order(four)), _DECK_SECONDS),
        row(
            "47 county decks, one scenario",
            lambda: list(decks(_sources(bundle), every_county)),
            _EVERY_COUNTY_SECONDS,
            times=1,
        ),
        row("workbook: Kenya, four scenarios", file(Order(four), "xlsx")),
        row("CSV: Kenya and every county", file(Order(one, find_places(["all"])), "csv")),
        row(
            f"{largest.model.name} deck: 46 counties, four scenarios with every list full",
            file(fullest, fit=read_bundle(PRECOMPUTED_DIR, largest.model)),
        ),
    ]


def _sources(bundle: Bundle) -> Sources:
    return Sources(Service(bundle, memory_cache(), keeps_baseline=True), load_boundaries(None))
