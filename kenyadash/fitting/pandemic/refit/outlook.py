"""The weeks after a county's returns end: its reported cases and deaths, and its patients."""

from collections.abc import Mapping

import numpy as np

from kenyadash.bundle.refit import Period
from kenyadash.core.dates import date_of, day_of
from kenyadash.core.intervals import Estimate
from kenyadash.fitting.pandemic.forecast import WEEKS_AHEAD, simulated_counts
from kenyadash.models.pandemic.epidemic import simulate
from kenyadash.models.pandemic.figures import DAYS
from kenyadash.models.pandemic.hospitals import WARDS
from kenyadash.models.pandemic.observations import PandemicObservations
from kenyadash.models.pandemic.parameters import Draws
from kenyadash.models.transmission.constants import Values

# Kenya's counts of patients stray from the fit by a median of about a fifth, which is this much on
# the log scale. No county's are known.
_PATIENTS_SCATTER = 0.28
# Cases depend on testing, which is not known if positives stopped being counted before this.
_STALE_DAYS = 28


def outlook(
    observations: PandemicObservations,
    draws: Draws,
    footings: Mapping[str, Values],
    rng: np.random.Generator,
) -> dict[str, tuple[Period, ...]]:
    """The weeks after `observations.until` that fit in the calendar, as the returns would count
    them. `draws` must have seen none of the county's later counts."""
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
        scatter = rng.lognormal(-(_PATIENTS_SCATTER**2) / 2, _PATIENTS_SCATTER, expected.shape)
        counts[ward.measure.name] = rng.poisson(expected * scatter)
    return {
        name: tuple(
            Period(date_of(day - 6), date_of(day), _whole(week))
            for day, week in zip(last.tolist(), weeks, strict=True)
        )
        for name, weeks in counts.items()
    }


def _whole(counts: np.ndarray) -> Estimate:
    quantiles = np.quantile(counts, [0.5, 0.025, 0.975], method="inverted_cdf")
    return Estimate(round(float(counts.mean()), 2), *map(float, quantiles))
