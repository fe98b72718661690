"""What a scenario changes in each county, for the map. It sums only the outcome that is shown."""

from collections.abc import Mapping
from datetime import date
from typing import NamedTuple

import numpy as np

from kenyadash.core.counties import COUNTIES, COUNTY_NAMES, KENYA, Place, place_of
from kenyadash.core.intervals import Estimate, summarise
from kenyadash.models.runs import Source
from kenyadash.scenarios.baseline import EVERY_PLACE
from kenyadash.scenarios.comparison import Comparison, common_start
from kenyadash.scenarios.engine import Collector, Paired
from kenyadash.scenarios.outcomes import Period
from kenyadash.scenarios.service import Service


class CountyDifferences(NamedTuple):
    """Scenario minus baseline in the total of `outcome`, "infections" or "deaths", by name."""

    outcome: str
    since: date
    totals: dict[str, Estimate]


def county_differences(
    service: Service, comparison: Comparison, which: int, outcome: str = "infections"
) -> CountyDifferences:
    """For scenario number `which` (from 0), from the first change anywhere.

    No county differs from its baseline before its own first change, so these agree with `compare`.
    """
    scenario, since = comparison.aligned[which], common_start(comparison.aligned, KENYA)
    if comparison.where == KENYA:
        # `compare` has left these in the cache.
        found = service.outcomes(scenario, EVERY_PLACE, since)
        totals = {name: getattr(found[name], outcome).difference for name in COUNTY_NAMES}
        return CountyDifferences(outcome, since, totals)

    def compute() -> bytes:
        collector = _Differences(service, Period(since, scenario.end), outcome)
        service.run(scenario, collector)
        return summarise(np.array([collector.draws[name] for name in COUNTY_NAMES])).T.tobytes()

    key = service.key("county differences", scenario.identity(), since, outcome)
    rows = np.frombuffer(service.cache.get_or_compute(key, compute)[0]).reshape(len(COUNTIES), -1)
    totals = {name: Estimate(*row) for name, row in zip(COUNTY_NAMES, rows.tolist(), strict=True)}
    return CountyDifferences(outcome, since, totals)


class _Differences(Collector):
    def __init__(self, service: Service, period: Period, outcome: str) -> None:
        model, self._baseline = service.model, service.kept_baseline
        is_deaths = outcome == "deaths"
        self.places = [place_of([county]) for county in COUNTIES]
        self.sources = [model.fatal_infections if is_deaths else model.outputs[outcome].source]
        self._total = period.deaths if is_deaths else period.infections
        self._key = outcome, period.since, period.until
        self.draws: dict[str, np.ndarray] = {}

    def see_place(self, place: Place, values: Mapping[Source, Paired]) -> None:
        daily, key = values[self.sources[0]], (*self._key, place.name)
        before = self._baseline.summary(key, lambda: self._total(daily.baseline))
        self.draws[place.name] = self._total(daily.scenario) - before
