"""Runs a scenario and its baseline in every county of some places, on all cores."""

import os
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from kenyadash.bundle.posterior import Bundle
from kenyadash.counties import County, Place
from kenyadash.models.two_group.measures import MEASURES, Combined, rows_for
from kenyadash.models.two_group.run import Run, simulate_pair
from kenyadash.models.two_group.schedule import Schedule
from kenyadash.scenarios.scenario import Scenario
from kenyadash.scenarios.schedules import county_schedule

# Fixed, so that sums are taken in the same order, and give the same digits, on every machine.
_BATCHES = 4


class Paired(NamedTuple):
    """One measure as (days, draws) in the baseline and the scenario, from the same draws."""

    baseline: np.ndarray
    scenario: np.ndarray
    shared_days: int


class CountyRuns(NamedTuple):
    county: County
    schedule: Schedule
    baseline: Run
    scenario: Run
    shared_days: int


class _PlaceTotal:
    """The measures of a place with several counties, as its counties come in."""

    def __init__(self, measures: Sequence[str], days: int) -> None:
        self._shared_days = days
        self._sums = {
            name: (Combined(MEASURES[name]), Combined(MEASURES[name])) for name in measures
        }

    def add(self, runs: CountyRuns, values: Mapping[str, Paired]) -> None:
        self._shared_days = min(self._shared_days, runs.shared_days)
        for name, (baseline, scenario) in self._sums.items():
            baseline.add(runs.baseline, values[name].baseline)
            scenario.add(runs.scenario, values[name].scenario)

    def merge(self, other: "_PlaceTotal") -> None:
        self._shared_days = min(self._shared_days, other._shared_days)
        for name, sums in self._sums.items():
            for mine, theirs in zip(sums, other._sums[name], strict=True):
                mine.merge(theirs)

    def values(self) -> dict[str, Paired]:
        return {
            name: Paired(baseline.values(), scenario.values(), self._shared_days)
            for name, (baseline, scenario) in self._sums.items()
        }


def _paired(runs: CountyRuns, measure: str) -> Paired:
    read = MEASURES[measure].read
    baseline = read(runs.baseline)
    scenario = baseline if runs.scenario is runs.baseline else read(runs.scenario)
    return Paired(baseline, scenario, runs.shared_days)


def run_places(
    bundle: Bundle,
    scenario: Scenario,
    places: Sequence[Place],
    measures: Sequence[str],
    on_place: Callable[[Place, Mapping[str, Paired]], None],
    on_county: Callable[[CountyRuns], None] = lambda runs: None,
    extra_rows: Sequence[int] = (),
) -> None:
    """Call `on_place` once for each place, and `on_county` once for each county in any of them.

    The calls come from several threads. A county's draws are dropped as soon as it has been handed
    over, so memory does not grow with the number of counties.
    """
    rows = rows_for(measures) | set(extra_rows)
    counties = sorted({c for place in places for c in place.counties}, key=lambda c: c.code)
    alone = {place.counties[0]: place for place in places if len(place.counties) == 1}
    groups = [place for place in places if len(place.counties) > 1]

    def run_batch(batch: Sequence[County]) -> dict[Place, _PlaceTotal]:
        totals: dict[Place, _PlaceTotal] = {}
        for county in batch:
            schedule = county_schedule(scenario, county.name)
            pair = simulate_pair(bundle.model(county.name), schedule, rows)
            runs = CountyRuns(county, schedule, *pair)
            on_county(runs)
            values = {name: _paired(runs, name) for name in measures}
            if county in alone:
                on_place(alone[county], values)
            for place in groups:
                if county in place.counties:
                    totals.setdefault(place, _PlaceTotal(measures, schedule.days)).add(runs, values)
        return totals

    # A pool for each call, because threads do not survive the fork of a preloaded server.
    with ThreadPoolExecutor(min(os.cpu_count() or 1, _BATCHES)) as pool:
        batches = list(pool.map(run_batch, (counties[i::_BATCHES] for i in range(_BATCHES))))
    for place in groups:
        total, *others = (batch[place] for batch in batches if place in batch)
        for other in others:
            total.merge(other)
        on_place(place, total.values())
