"""A refit's draws as a bundle keeps them, which has no place for a footing."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from kenyadash.core.dates import DAY_ZERO
from kenyadash.fitting.pandemic.assemble import rounded
from kenyadash.fitting.pandemic.refit.counts import CountyCounts
from kenyadash.models.pandemic.epidemic import knot_weights
from kenyadash.models.pandemic.parameters import BOUNDS, MONTHS, Draws, as_draws
from kenyadash.models.transmission.constants import Values


def as_stored(
    draws: Draws, footings: Mapping[str, Values], counts: CountyCounts, earlier: Draws
) -> Draws:
    """Each footing goes into the drift in testing or reporting, on the days of the returns."""
    positives, deaths = footings["pcr_positive"], footings["deaths"]
    # `fatality` has no drift, and is best known on the footing of the source with more deaths.
    is_mostly_own = counts.sums("deaths").count @ (2 * counts.own_share("deaths") - 1) > 0
    folded = draws._replace(
        testing_drift=draws.testing_drift
        + np.outer(_own_by_knot(counts, "pcr_positive", "testing_drift"), positives),
        fatality=draws.fatality * np.exp(is_mostly_own * deaths),
        reporting_drift=draws.reporting_drift
        + np.outer(_own_by_knot(counts, "deaths", "reporting_drift") - is_mostly_own, deaths),
        detection_rate=_detection_rates(draws, positives, counts),
    )
    least, most = np.array(list(BOUNDS.values())).T[..., None]
    changed: dict[str, Any] = {
        name: values
        for name, values in rounded(as_draws(np.vstack(folded).clip(least, most)))._asdict().items()
        if not np.array_equal(getattr(folded, name), getattr(earlier, name))
    }
    return earlier._replace(**changed)


def _own_by_knot(counts: CountyCounts, stream: str, drift: str) -> Values:
    """The returns' share of the counted days around each knot. It holds where none is counted."""
    days = counts.runs(stream).days - 1
    weights = knot_weights(drift)[days]
    counted = weights.sum(axis=0)
    shares = counts.is_own[stream][days] @ weights / np.maximum(counted, 1e-9)
    return shares[np.maximum.accumulate(np.where(counted > 0, np.arange(len(counted)), 0))]


def _detection_rates(draws: Draws, footing: Values, counts: CountyCounts) -> Values:
    """A month with no counts keeps its rate, which follows the county's part of Kenya's cases.

    The last month's rate goes on through the projection, so the days counted then join it.
    """
    testing = counts.observations.testing[0]
    days = np.flatnonzero(~np.isnan(testing))
    daily = np.exp(
        knot_weights("testing_drift")[days] @ draws.testing_drift
        + knot_weights("coverage_drift")[days] @ draws.coverage_drift
        + np.outer(np.log(testing[days]), draws.testing_exponent)
        + np.outer(counts.is_own["pcr_positive"][days], footing)
    )
    months = np.minimum((np.datetime64(DAY_ZERO) + days + 1).astype(MONTHS.dtype), MONTHS[-1])
    rates = draws.detection_rate.copy()
    for month in np.unique(months):
        rates[month == MONTHS] = draws.detection * daily[months == month].mean(axis=0)
    return rates
