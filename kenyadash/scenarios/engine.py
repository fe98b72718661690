"""Runs a scenario beside its baseline in every county of some places, on all cores."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from kenyadash.core.counties import COUNTIES, County, Place, place_of
from kenyadash.core.dates import day_of
from kenyadash.core.memo import lazy
from kenyadash.models.outputs import Combined, Step
from kenyadash.models.runs import Source
from kenyadash.scenarios.county_runs import Baseline, CountyRuns, Wanted
from kenyadash.scenarios.scenario import Scenario
from kenyadash.scenarios.schedules import county_plans
from kenyadash.scenarios.turns import turn_for

# Fixed, so that sums are taken in the same order, and give the same digits, on every machine.
_BATCHES = 4

Reader = Callable[[], np.ndarray]


class Paired:
    """One source as (days, draws) in the baseline and the scenario, from the same draws.

    Each is worked out when first read, and must not be written to. They are one array if the
    scenario changes nothing.
    """

    def __init__(self, baseline: Reader, scenario: Reader | None, shared_days: int) -> None:
        self._baseline, self._scenario, self.shared_days = baseline, scenario, shared_days

    @lazy
    def baseline(self) -> np.ndarray:
        return self._baseline()

    @lazy
    def scenario(self) -> np.ndarray:
        return self._scenario() if self._scenario else self.baseline

    def scenario_since(self, first: int) -> np.ndarray:
        """Without its `first` days, which can be much quicker."""
        return self.scenario[first:]

    def after(self, step: Step) -> "Paired":
        scenario = (lambda: step(self.scenario)) if self._scenario else None
        return Paired(lambda: step(self.baseline), scenario, self.shared_days)


class _CountyPaired(Paired):
    def __init__(self, runs: CountyRuns, source: Source, days: int) -> None:
        scenario = (lambda: source.read(runs.scenario)) if runs.shared_days < days else None
        super().__init__(lambda: source.read(runs.baseline), scenario, runs.shared_days)
        self._runs, self._source = runs, source
        self._later, self._later_first = np.empty(0), days

    def scenario_since(self, first: int) -> np.ndarray:
        if not (first and self._source.is_of_the_day) or "scenario" in vars(self):
            return super().scenario_since(first)
        if first < self._later_first:
            self._later = self._source.read(self._runs.scenario_since(first))
            self._later_first = first
        return self._later[first - self._later_first :]


class Collector(ABC):
    """Takes what it needs from a simulation. Its methods are called from several threads."""

    places: Sequence[Place]
    sources: Sequence[Source]
    # The solver's rows that `see_county` reads besides: on every day, and on the last alone.
    extra_rows: Sequence[int] = ()
    last_rows: Sequence[int] = ()

    def see_county(self, runs: CountyRuns) -> None:  # noqa: B027
        """Called for each simulated county, before any place that contains it."""

    @abstractmethod
    def see_place(self, place: Place, values: Mapping[Source, Paired]) -> None:
        """Called once for each of `places`."""


class Question(Collector):
    """A collector whose result is cached. `Service.ask` answers several for one simulation."""

    # All that the result depends on, besides the bundle.
    key: tuple[object, ...]
    # The result, if it came from the simulation for another question.
    answer: bytes | None = None

    @abstractmethod
    def content(self) -> bytes:
        """What it has collected."""


class _GroupTotal:
    """The sources of a place with several counties, as its counties come in.

    The baseline is summed only for the sources that are not `known`, and the scenario as far as
    possible only after the `shared_days`.
    """

    def __init__(
        self, known: Mapping[Source, np.ndarray | None], shared_days: int, days: int
    ) -> None:
        self._known, self._shared_days = known, shared_days
        self._baseline = {source: Combined(source) for source in known if known[source] is None}
        self._scenario = {source: Combined(source) for source in known if shared_days < days}

    def add(self, runs: CountyRuns, values: Mapping[Source, Paired]) -> None:
        for source, total in self._baseline.items():
            total.add(runs.baseline, values[source].baseline)
        for source, total in self._scenario.items():
            first = self._first(source)
            total.add(runs.scenario_since(first), values[source].scenario_since(first))

    def merge(self, other: "_GroupTotal") -> None:
        for mine, theirs in ((self._baseline, other._baseline), (self._scenario, other._scenario)):
            for source, total in mine.items():
                total.merge(theirs[source])

    def paired(self, source: Source) -> Paired:
        known, later = self._known[source], self._scenario.get(source)
        baseline = self._baseline[source].values() if known is None else known
        if later is None:
            return Paired(lambda: baseline, None, self._shared_days)
        scenario = np.concatenate([baseline[: self._first(source)], later.values()])
        return Paired(lambda: baseline, lambda: scenario, self._shared_days)

    def _first(self, source: Source) -> int:
        return self._shared_days if source.is_of_the_day else 0


def run_scenario(baseline: Baseline, scenario: Scenario, *collectors: Collector) -> None:
    """Simulate once for all the collectors.

    A county's draws are dropped as soon as they have been handed over, so memory does not grow
    with the number of counties.
    """
    if scenario.model != (model := baseline.bundle.model.name):
        raise ValueError(f"A {scenario.model} scenario cannot run on {model} draws.")
    days, sources = day_of(scenario.end), _sources_of(collectors)
    wanted = Wanted(
        {row for source in sources for row in source.rows}
        | {row for collector in collectors for row in collector.extra_rows},
        {row for collector in collectors for row in collector.last_rows},
    )
    asking: dict[Place, list[Collector]] = {}
    for collector in collectors:
        for place in collector.places:
            asking.setdefault(place, []).append(collector)
    counties = {county for place in asking for county in place.counties}

    def total_key(place: Place, source: Source) -> Hashable:
        return "total", place.name, source, days

    known = {
        place: {source: baseline.recall(total_key(place, source)) for source in _sources_of(own)}
        for place, own in asking.items()
        if len(place.counties) > 1
    }
    plans = county_plans(scenario, counties)
    unchanged = {place: min(plans[c].shared_days for c in place.counties) for place in known}

    def run_batch(batch: Sequence[County]) -> dict[Place, _GroupTotal]:
        totals = {}
        for county in batch:
            runs = baseline.beside(county, plans[county], wanted)
            for collector in collectors:
                collector.see_county(runs)
            values = {source: _CountyPaired(runs, source, days) for source in sources}
            for collector in asking.get(place := place_of([county]), ()):
                collector.see_place(place, values)
            for place in known:
                if county in place.counties:
                    if place not in totals:
                        totals[place] = _GroupTotal(known[place], unchanged[place], days)
                    totals[place].add(runs, values)
        return totals

    batches = _in_batches(run_batch, counties)
    for place in known:
        total, *others = (batch[place] for batch in batches if place in batch)
        for other in others:
            total.merge(other)
        values = {source: total.paired(source) for source in known[place]}
        for source, paired in values.items():
            baseline.remember(total_key(place, source), paired.baseline)
        for collector in asking[place]:
            collector.see_place(place, values)


def _sources_of(collectors: Iterable[Collector]) -> set[Source]:
    return {source for collector in collectors for source in collector.sources}


def _in_batches(
    work: Callable[[Sequence[County]], dict[Place, _GroupTotal]], counties: set[County]
) -> list[dict[Place, _GroupTotal]]:
    batches = [[c for c in COUNTIES[first::_BATCHES] if c in counties] for first in range(_BATCHES)]
    with turn_for(len(counties)) as threads:
        if threads == 1:
            return list(map(work, batches))
        # A pool for each call, because threads do not survive the fork of a preloaded server.
        with ThreadPoolExecutor(min(threads, _BATCHES)) as pool:
            return list(pool.map(work, batches))
