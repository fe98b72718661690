"""The weeks after a county's returns end: its reported cases and deaths, and its patients."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from kenyadash.bundle.refit import Period
from kenyadash.core.dates import date_of, day_of
from kenyadash.core.intervals import Estimate
from kenyadash.data.counts.runs import runs_of
from kenyadash.fitting.pandemic.forecast import WEEKS_AHEAD, simulated_counts
from kenyadash.fitting.pandemic.refit.counts import CountyCounts
from kenyadash.models.pandemic.epidemic import simulate
from kenyadash.models.pandemic.figures import DAYS
from kenyadash.models.pandemic.hospitals import WARDS
from kenyadash.models.pandemic.observations import PandemicObservations
from kenyadash.models.pandemic.parameters import Draws
from kenyadash.models.transmission.constants import Values

# Cases depend on testing, which is not known if positives stopped being counted before this.
_STALE_DAYS = 28
_ENOUGH_TESTING_DAYS = 84


def outlook(
    counted: CountyCounts,
    draws: Draws,
    footings: Mapping[str, Values],
    rng: np.random.Generator,
) -> dict[str, tuple[Period, ...]]:
    """The weeks after the counts' `until` that fit in the calendar, as the returns would count
    them. `draws` must have seen none of the county's later counts."""
    observations = _with_own_testing(counted)
    origin = day_of(observations.until)
    last = origin + 7 * np.arange(1, WEEKS_AHEAD + 1)
    if not len(last := last[last <= DAYS]):
        return {}
    as_counted = draws._replace(
        detection=draws.detection * np.exp(footings["pcr_positive"]),
        fatality=draws.fatality * np.exp(footings["deaths"]),
    )
    county, vaccinated = observations.counties[0], observations.vaccinated[0, : last[-1]]
    epidemic = simulate(county, as_counted, vaccinated)
    cases, deaths = simulated_counts(observations, 0, epidemic, last, rng)
    counts = {"cases": cases, "deaths": deaths}
    if observations.positives[0].last_day.max(initial=0) < origin - _STALE_DAYS:
        del counts["cases"]
    for ward in WARDS:
        expected = ward.in_bed(ward.admissions(epidemic))[last - 1]
        expected = np.maximum(expected, 0).take(np.arange(deaths.shape[1]), axis=1, mode="wrap")
        counts[ward.measure.name] = rng.poisson(expected)
    return {
        name: tuple(
            Period(date_of(day - 6), date_of(day), _whole(week))
            for day, week in zip(last.tolist(), weeks, strict=True)
        )
        for name, weeks in counts.items()
    }


def _with_own_testing(counted: CountyCounts) -> PandemicObservations:
    """How testing may change is judged from the returns' own tests, if there are enough."""
    data = counted.observations
    tests = counted.returns.periods("pcr_positive").dropna(subset="pcr_tests")
    if runs_of(tests).lengths.sum() < _ENOUGH_TESTING_DAYS:
        return data
    return replace(data, testing=np.where(counted.is_own["pcr_positive"], data.testing, np.nan))


def _whole(counts: np.ndarray) -> Estimate:
    quantiles = np.quantile(counts, [0.5, 0.025, 0.975], method="inverted_cdf")
    return Estimate(round(float(counts.mean()), 2), *map(float, quantiles))
