"""How admissions for each reported death drift about their variant's ratio.

One ratio for a whole wave leaves the mean curve far from the counts for months on end. The drift
corrects that curve and is the same in every draw, so the intervals keep the ratios' doubt: no
count has checked a county's patients, or a scenario's.
"""

import numpy as np

from kenyadash.fitting.pandemic.bed_ratios import (
    HALF_A_PATIENT,
    Counts,
    error_covariance,
    typing_errors,
)
from kenyadash.models.pandemic.epidemic import knot_weights
from kenyadash.models.pandemic.hospitals import Ward
from kenyadash.models.pandemic.parameters import BED_KNOTS
from kenyadash.models.transmission.constants import Values

# Of the log ratio. Away from the counts, it returns to zero over this many days.
_DRIFT_SD, _MEMORY_DAYS = 0.3, 60
# What is left is quicker than the knots: its size and memory, and the daily noise.
_LEFT_OVER = (0.1, 15, 0.05)
_NEWTON_STEPS = 8


def fit_drift(ward: Ward, admissions: Values, counts: Counts) -> Values:
    """The likeliest drift at each knot. `admissions` are each day's mean with no drift."""
    counts = counts.where(~typing_errors(counts))
    weights, knots = knot_weights(BED_KNOTS)[: len(admissions)], BED_KNOTS.days
    prior = np.linalg.inv(_DRIFT_SD**2 * np.exp(-np.abs(knots[:, None] - knots) / _MEMORY_DAYS))
    precision = np.linalg.inv(error_covariance(counts, ward.stay_days, *_LEFT_OVER))
    observed, drift = np.log(counts.patients + HALF_A_PATIENT), np.zeros(len(knots))
    for _ in range(_NEWTON_STEPS):
        # A day's weights add up to one, so the knots share out its patients.
        drifted = admissions * np.exp(weights @ drift)
        by_knot = ward.in_bed(drifted[:, None] * weights)[counts.day - 1]
        total = by_knot.sum(axis=1) + HALF_A_PATIENT
        slopes = by_knot / total[:, None]
        pull = slopes.T @ precision
        drift = np.linalg.solve(
            pull @ slopes + prior, pull @ (observed - np.log(total) + slopes @ drift)
        )
    return drift
