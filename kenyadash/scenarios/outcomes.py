"""What a scenario comes to over a period: totals and peaks, each with its paired difference."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from kenyadash.bundle.posterior import REFERENCE_DATE, Bundle
from kenyadash.counties import County, Place
from kenyadash.dates import day_of, index_of
from kenyadash.intervals import Estimate, estimate
from kenyadash.models.two_group.kernel import INFECTED
from kenyadash.models.two_group.rebound import rebound_share
from kenyadash.models.two_group.schedule import is_seeded, real_schedule
from kenyadash.scenarios.engine import CountyRuns, Paired, run_places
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
    rebound_counties: tuple[str, ...]


def _contrast(baseline: np.ndarray, scenario: np.ndarray) -> Contrast:
    return Contrast(estimate(baseline), estimate(scenario), estimate(scenario - baseline))


def _rebounds(bundle: Bundle, runs: CountyRuns) -> bool:
    # While there are data, they vouch for the baseline's course.
    data_end = bundle.fits[runs.county.name].data_end or REFERENCE_DATE
    cases = (
        (runs.baseline, real_schedule(runs.schedule.days), day_of(data_end)),
        (runs.scenario, runs.schedule, runs.shared_days),
    )
    return any(
        rebound_share(run[INFECTED], is_seeded(schedule, runs.county.population), since)
        > _REBOUND_SHARE
        for run, schedule, since in cases
    )


def compute_outcomes(
    bundle: Bundle, scenario: Scenario, places: Sequence[Place], since: date
) -> dict[str, Outcomes]:
    first, outcomes = index_of(since), {}
    rebounding: set[County] = set()

    def note_rebound(runs: CountyRuns) -> None:
        if _rebounds(bundle, runs):
            rebounding.add(runs.county)

    def total_up(place: Place, by_measure: Mapping[str, Paired]) -> None:
        infections, deaths, attack_rate = (
            (paired.baseline[first:], paired.scenario[first:]) for paired in by_measure.values()
        )
        peaks = [daily.argmax(axis=0) for daily in infections]
        last = len(infections[0]) - 1
        edges = [PeakEdges(float(np.mean(at == 0)), float(np.mean(at == last))) for at in peaks]
        outcomes[place.name] = Outcomes(
            since=since,
            until=scenario.end,
            infections=_contrast(*(daily.sum(axis=0, dtype=float) for daily in infections)),
            deaths=_contrast(*(daily.sum(axis=0, dtype=float) for daily in deaths)),
            attack_rate=_contrast(*(daily[-1] for daily in attack_rate)),
            peak_infections=_contrast(*(daily.max(axis=0) for daily in infections)),
            peak_day=_contrast(*(at + day_of(since) for at in peaks)),
            baseline_peak_edges=edges[0],
            scenario_peak_edges=edges[1],
            rebound_counties=tuple(sorted(c.name for c in place.counties if c in rebounding)),
        )

    measures = ("infections", "deaths", "attack_rate")
    run_places(bundle, scenario, places, measures, total_up, note_rebound, [INFECTED])
    return {place.name: outcomes[place.name] for place in places}
