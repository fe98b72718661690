"""How the time for a new scenario grows with the number of draws."""

from dataclasses import replace

import numpy as np

from benchmarks.bench import Bench, median_seconds
from benchmarks.rows import Row, duration
from benchmarks.scenario import MEASURES
from kenyadash.core.counties import find_places
from kenyadash.scenarios.scenario import parse_scenario
from kenyadash.scenarios.service import Service


def _seconds(bench: Bench, copies: int) -> float:
    draws = {
        name: own._make(np.tile(x, copies) for x in own) for name, own in bench.bundle.draws.items()
    }
    service = Service(replace(bench.bundle, draws=draws))
    service.warm_up()
    places = find_places(["all"])
    return median_seconds(
        lambda: service.curves(parse_scenario(bench.new_scenario()), places, MEASURES),
        1 if bench.quick else 5,
    )


def measure(bench: Bench) -> list[Row]:
    once, tenfold = _seconds(bench, 1), _seconds(bench, 10)
    result = f"{tenfold / once:.1f} times the time ({duration(once)} to {duration(tenfold)})"
    return [Row("ten times the draws", result, "12 times", tenfold <= 12 * once)]
