"""What a scenario changes in each county, for the map. It sums only the outcome that is shown."""

from collections.abc import Mapping
from datetime import date
from typing import NamedTuple

import numpy as np

from kenyadash.core.counties import COUNTIES, COUNTY_NAMES, KENYA, Place, place_of
from kenyadash.core.dates import index_of
from kenyadash.core.intervals import Estimate, summarise
from kenyadash.models.runs import Source
from kenyadash.scenarios.comparison import Comparison, common_start
from kenyadash.scenarios.engine import Paired, Question
from kenyadash.scenarios.outcomes import Period
from kenyadash.scenarios.scenario import Scenario
from kenyadash.scenarios.service import Service

_EACH_COUNTY = tuple(place_of([county]) for county in COUNTIES)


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
    question = _Differences(service, comparison, comparison.aligned[which], outcome)
    content, _ = service.ask(comparison.aligned[which], question)
    rows = np.frombuffer(content).reshape(len(COUNTIES), -1).tolist()
    totals = {name: Estimate(*row) for name, row in zip(COUNTY_NAMES, rows, strict=True)}
    return CountyDifferences(outcome, question.since, totals)


def map_questions(service: Service, comparison: Comparison, scenario: Scenario) -> list[Question]:
    """For `compare`. They cost little only where every county is simulated anyway."""
    outcomes = ("infections", "deaths") if comparison.where == KENYA else ()
    return [_Differences(service, comparison, scenario, outcome) for outcome in outcomes]


class _Differences(Question):
    """The days before the first change add nothing, and are left out."""

    def __init__(
        self, service: Service, comparison: Comparison, scenario: Scenario, outcome: str
    ) -> None:
        model, self._baseline = service.model, service.kept_baseline
        self.since = common_start(comparison.aligned, KENYA)
        self._first, period = index_of(self.since), Period(self.since, scenario.end)
        is_deaths = outcome == "deaths"
        self.places = _EACH_COUNTY
        self.sources = [model.fatal_infections if is_deaths else model.outputs[outcome].source]
        self.key = "differences by county", scenario.identity(), self.since, outcome
        self._total = period.deaths if is_deaths else period.infections
        self._baseline_key = outcome, self._first, scenario.end
        self._draws: dict[str, np.ndarray] = {}

    def see_place(self, place: Place, values: Mapping[Source, Paired]) -> None:
        daily, key = values[self.sources[0]], (*self._baseline_key, place.name)
        before = self._baseline.summary(key, lambda: self._total(daily.baseline[self._first :]))
        self._draws[place.name] = self._total(daily.scenario_since(self._first)) - before

    def content(self) -> bytes:
        return summarise(np.array([self._draws[name] for name in COUNTY_NAMES])).T.tobytes()
