"""What a scenario comes to over a period: totals and peaks, each with its paired difference."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import pairwise

import numpy as np

from kenyadash.bundle.posterior import REFERENCE_DATE, Bundle
from kenyadash.core.counties import County, Place
from kenyadash.core.dates import date_of, day_of, index_of
from kenyadash.core.intervals import Estimate, summarise
from kenyadash.models.county_model import CountyModel
from kenyadash.models.delays import death_kernel
from kenyadash.models.rebound import rebound_share
from kenyadash.models.runs import Run, Source
from kenyadash.scenarios.engine import Collector, CountyRuns, Paired
from kenyadash.scenarios.peaks import RivalPeak, peak_days, rival_peak
from kenyadash.scenarios.scenario import Scenario

# With fewer draws than this, a rebound lies outside the 95% interval.
_REBOUND_SHARE = 0.025


@dataclass(frozen=True)
class Contrast:
    """Differences are scenario − baseline, taken draw by draw."""

    baseline: Estimate
    scenario: Estimate
    difference: Estimate


@dataclass(frozen=True)
class PeakEdges:
    """The shares of draws whose highest day is the period's first or last, and so no true peak."""

    at_start: float
    at_end: float


@dataclass(frozen=True)
class Ending:
    """The last day. `infected` are the people infected then.

    In `growing_counties` R(t) is clearly above 1, although in the baseline it is not.
    """

    rt: Contrast
    infected: Contrast
    growing_counties: tuple[str, ...]


@dataclass(frozen=True)
class Era:
    """The part of the period from a real variant's takeover to the next one's.

    Before the first, `variant` is empty. `deaths` count on the day of the infection.
    """

    variant: str
    start: date
    end: date
    infections: Contrast
    deaths: Contrast


@dataclass(frozen=True)
class Lead:
    """The day on which the mean running total of infections is furthest below the baseline's."""

    when: date
    avoided: float


@dataclass(frozen=True)
class Outcomes:
    """One place, from `since` to `until`, both included.

    `deaths` are those that steady reporting would have counted. `attack_rate` is the share ever
    infected by `until`. `peak_day` is a day number; quote its median, because draws can peak in
    different waves and their mean then falls between the two. `rebound_counties` are those whose
    epidemic, in the scenario or the projected baseline, returns from less than one person.
    """

    since: date
    until: date
    infections: Contrast
    deaths: Contrast
    attack_rate: Contrast
    peak_infections: Contrast
    peak_day: Contrast
    baseline_peak_edges: PeakEdges
    scenario_peak_edges: PeakEdges
    baseline_rival_peak: RivalPeak | None
    scenario_rival_peak: RivalPeak | None
    rebound_counties: tuple[str, ...]
    ending: Ending
    eras: tuple[Era, ...]
    lead: Lead


def _contrast(baseline: np.ndarray, scenario: np.ndarray) -> Contrast:
    draws = np.array([baseline, scenario, scenario - baseline], float)
    return Contrast(*(Estimate(*statistics) for statistics in summarise(draws).T.tolist()))


def _rebounds(bundle: Bundle, runs: CountyRuns) -> bool:
    # While there are data, they vouch for the baseline's course.
    data_end = bundle.fits[runs.county.name].data_end or REFERENCE_DATE
    model, population = bundle.model, runs.county.population
    return any(
        rebound_share(model.infected.read(run), model.seeded_days(run.schedule, population), since)
        > _REBOUND_SHARE
        for run, since in ((runs.baseline, day_of(data_end)), (runs.scenario, runs.shared_days))
    )


def _dying_within(first: int, days: int) -> np.ndarray:
    """For a fatal infection on each day, the chance that the death falls at index `first` or later,
    and before the end. Summing with these is much quicker than finding each day's deaths."""
    within_lag = np.cumsum([0, *death_kernel()])
    infected = np.arange(days)
    by_end = within_lag.take(days - 1 - infected, mode="clip")
    return (by_end - within_lag.take(first - 1 - infected, mode="clip")).astype(np.float32)


def _eras(model: CountyModel, since: date, until: date) -> dict[str, range]:
    """The indices of each variant's days."""
    period = range(index_of(since), day_of(until))
    takeovers = [(each.majority_day or each.arrival_day) - 1 for each in model.variants.values()]
    edges = [0, *takeovers, period.stop]
    return {
        name: days
        for name, (first, stop) in zip(["", *model.variants], pairwise(edges), strict=True)
        if (days := range(max(first, period.start), min(stop, period.stop)))
    }


def _last_day(model: CountyModel, run: Run) -> np.ndarray:
    """R(t), its weight among counties and the people infected, as (3, draws)."""
    rt = model.outputs["rt"].source
    assert rt.weight
    last = np.array([read(run)[-1] for read in (rt.read, rt.weight, model.infected.read)], float)
    # An epidemic that is long over leaves a weight of exactly zero.
    last[1] += np.finfo(np.float32).tiny
    return last


class OutcomeCollector(Collector):
    def __init__(
        self, bundle: Bundle, scenario: Scenario, places: Sequence[Place], since: date
    ) -> None:
        model, self.places = bundle.model, places
        infections, attack_rate = (model.outputs[n].source for n in ("infections", "attack_rate"))
        self.sources = infections, model.fatal_infections, attack_rate
        self.extra_rows = (*model.infected.rows, *model.outputs["rt"].source.rows)
        self._bundle, self.since, self._until = bundle, since, scenario.end
        self._dying = _dying_within(index_of(since), day_of(scenario.end))
        self._eras = _eras(model, since, scenario.end)
        self._in_era = np.zeros((len(self._eras), day_of(scenario.end)), np.float32)
        for row, days in zip(self._in_era, self._eras.values(), strict=True):
            row[days.start : days.stop] = 1
        self._last_days: dict[County, np.ndarray] = {}
        self._rebounding: set[County] = set()
        self._outcomes: dict[Place, Outcomes] = {}

    @property
    def by_name(self) -> dict[str, Outcomes]:
        return {place.name: self._outcomes[place] for place in self.places}

    def see_county(self, runs: CountyRuns) -> None:
        both = [_last_day(self._bundle.model, run) for run in (runs.baseline, runs.scenario)]
        self._last_days[runs.county] = np.stack(both, axis=1)
        if _rebounds(self._bundle, runs):
            self._rebounding.add(runs.county)

    def see_place(self, place: Place, values: Mapping[Source, Paired]) -> None:
        infections, fatal, attack_rate = (values[source][:2] for source in self.sources)
        counted = [daily[index_of(self.since) :] for daily in infections]
        peaks = [daily.argmax(axis=0) for daily in counted]
        days, last = [at + day_of(self.since) for at in peaks], len(counted[0]) - 1
        edges = [PeakEdges(float(np.mean(at == 0)), float(np.mean(at == last))) for at in peaks]
        rebounding = [county.name for county in place.counties if county in self._rebounding]
        self._outcomes[place] = Outcomes(
            since=self.since,
            until=self._until,
            infections=_contrast(*(daily.sum(axis=0, dtype=float) for daily in counted)),
            deaths=_contrast(*(self._dying @ daily for daily in fatal)),
            attack_rate=_contrast(*(np.minimum(daily[-1], 1) for daily in attack_rate)),
            peak_infections=_contrast(*(daily.max(axis=0) for daily in counted)),
            peak_day=Contrast(*map(peak_days, (*days, days[1] - days[0]))),
            baseline_peak_edges=edges[0],
            scenario_peak_edges=edges[1],
            baseline_rival_peak=rival_peak(days[0]),
            scenario_rival_peak=rival_peak(days[1]),
            rebound_counties=tuple(sorted(rebounding)),
            ending=self._ending(place),
            eras=self._by_era(infections, fatal),
            lead=self._lead(*counted),
        )

    def _ending(self, place: Place) -> Ending:
        # Each is (baseline and scenario, counties, draws).
        rt, weight, infected = np.stack([self._last_days[c] for c in place.counties], axis=2)
        mean, _, lower, _ = summarise(rt)
        grows = (lower[1] > 1) & (mean[0] <= 1)
        return Ending(
            _contrast(*np.average(rt, axis=1, weights=weight)),
            _contrast(*infected.sum(axis=1)),
            tuple(sorted(c.name for c, does in zip(place.counties, grows, strict=True) if does)),
        )

    def _by_era(
        self, infections: Sequence[np.ndarray], fatal: Sequence[np.ndarray]
    ) -> tuple[Era, ...]:
        infected = map(_contrast, *(self._in_era @ daily for daily in infections))
        dead = map(_contrast, *((self._in_era * self._dying) @ daily for daily in fatal))
        return tuple(
            Era(name, date_of(days.start + 1), date_of(days.stop), next(infected), next(dead))
            for name, days in self._eras.items()
        )

    def _lead(self, baseline: np.ndarray, scenario: np.ndarray) -> Lead:
        avoided = np.cumsum(baseline.mean(axis=1) - scenario.mean(axis=1), dtype=float)
        widest = int(avoided.argmax())
        return Lead(date_of(day_of(self.since) + widest), max(float(avoided[widest]), 0))
