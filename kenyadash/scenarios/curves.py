"""A scenario's daily results beside its baseline, summarised over draws."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from kenyadash.bundle.posterior import Bundle
from kenyadash.counties import Place
from kenyadash.dates import dates_until, day_of
from kenyadash.intervals import STATISTICS, Band, summarise
from kenyadash.scenarios.engine import Paired, run_places
from kenyadash.scenarios.scenario import Scenario

KINDS = ("baseline", "scenario", "difference")


@dataclass(frozen=True, eq=False)
class Curves:
    """`values` is (places, `KINDS`, measures, `STATISTICS`, days), from day 1."""

    scenario: Scenario
    places: tuple[Place, ...]
    measures: tuple[str, ...]
    values: np.ndarray
    from_cache: bool

    @property
    def dates(self) -> list[date]:
        return dates_until(self.scenario.end)

    def band(self, place: Place, measure: str, kind: str = "scenario") -> Band:
        position = self.places.index(place), KINDS.index(kind), self.measures.index(measure)
        return Band(*self.values[position])


def curves_shape(
    scenario: Scenario, places: Sequence[Place], measures: Sequence[str]
) -> tuple[int, ...]:
    return len(places), len(KINDS), len(measures), len(STATISTICS), day_of(scenario.end)


def compute_curves(
    bundle: Bundle, scenario: Scenario, places: Sequence[Place], measures: Sequence[str]
) -> np.ndarray:
    values = np.zeros(curves_shape(scenario, places, measures), np.float32)

    def summarise_place(place: Place, by_measure: Mapping[str, Paired]) -> None:
        for position, name in enumerate(measures):
            before, after, shared_days = by_measure[name]
            baseline, changed, difference = values[places.index(place), :, position]
            baseline[:] = changed[:] = summarise(before)
            changed[:, shared_days:] = summarise(after[shared_days:])
            difference[:, shared_days:] = summarise(after[shared_days:] - before[shared_days:])

    run_places(bundle, scenario, places, measures, summarise_place)
    return values
