"""Admissions for each reported death, by variant, from a national count of patients.

    log count = log Σ ratio_v × load_v + wander + noise

`load_v` is the beds that variant v would fill at a ratio of one. Each draw of the epidemic has its
own loads, and so gets its own ratios. The wander lasts for weeks: were the days taken as
independent, 200 counts would claim to fix a ratio within a few percent. Its size and memory, and
the size of the noise, are drawn too.
"""

import itertools
from typing import NamedTuple

import numpy as np
from scipy.linalg import solve_triangular
from scipy.special import softmax

from kenyadash.models.transmission.constants import Values

# Standard deviations of the log ratio: of the first variant's, and of each step to the next.
FIRST_SD = 1.5
STEP_SD = 0.5

# Each combination is equally likely beforehand.
_WANDER_SDS = (0.1, 0.15, 0.22, 0.33, 0.5)
_MEMORY_DAYS = (15, 30, 60, 120)
_NOISE_SDS = (0.02, 0.05, 0.12)
_NEWTON_STEPS = 8
# A typing error is this many times above or below its neighbours, by more than chance explains.
_TYPO_FACTOR = 2.0
_TYPO_SDS = 4.0
_NEIGHBOURS, _NEIGHBOUR_DAYS = 3, 14
# Keeps logarithms finite where there is nobody.
HALF_A_PATIENT = 0.5


class Counts(NamedTuple):
    """Patients on some days, in order."""

    day: np.ndarray
    patients: Values

    def where(self, chosen: np.ndarray) -> "Counts":
        return Counts(self.day[chosen], self.patients[chosen])


def typing_errors(counts: Counts) -> np.ndarray:
    """Marks the counts that lie far from the median of those around them."""
    wrong = np.zeros(len(counts.day), bool)
    for at, (day, patients) in enumerate(zip(*counts, strict=True)):
        around = slice(max(at - _NEIGHBOURS, 0), at + _NEIGHBOURS + 1)
        near = counts.patients[around][np.abs(counts.day[around] - day) <= _NEIGHBOUR_DAYS]
        # Of two counts that disagree, either may be the wrong one.
        if len(near) > 2:
            low, high = sorted([patients, np.median(near)])
            wrong[at] = high > _TYPO_FACTOR * low and high - low > _TYPO_SDS * np.sqrt(high)
    return wrong


def fit_ratios(
    loads: Values, counts: Counts, centre: float, stay_days: float, rng: np.random.Generator
) -> Values:
    """One draw of the ratios for each draw of `loads`, which is (variants, days, draws).

    `centre` is the prior's median, and `stay_days` how long a patient is counted. The answer is
    (variants, draws).
    """
    counts = counts.where(~typing_errors(counts))
    # From here on, draws come first, so that matrix products run over them.
    loads = loads[:, counts.day - 1].T
    variants = loads.shape[-1]
    steps = np.tri(variants) * [FIRST_SD, *[STEP_SD] * (variants - 1)]
    prior_precision = np.linalg.inv(steps @ steps.T).astype(float)
    observed = np.log(counts.patients + HALF_A_PATIENT)

    def linearised(departures: Values) -> Values:
        """Each count's slopes, and last, what they must explain: (draws, counts, variants + 1)."""
        beds = loads * centre * np.exp(departures)[:, None]
        total = beds.sum(axis=-1, keepdims=True) + HALF_A_PATIENT
        slopes = beds / total
        return np.dstack(
            [slopes, observed[:, None] - np.log(total) + slopes @ departures[..., None]]
        )

    def settle(errors: list[Values], which: np.ndarray) -> _Regression:
        """Each draw's ratios, if its counts' errors have the covariance `errors[which]`."""
        # A count shares its weight with those that err with it. The exact inverse would read the
        # ratios off the waves' slopes, which the model has least right, and miss their level.
        weights = np.array([1 / covariance.sum(axis=1) for covariance in errors])[which]
        departures = np.zeros((len(loads), variants))
        for _ in range(_NEWTON_STEPS):
            fit = _regress(np.sqrt(weights)[..., None] * linearised(departures), prior_precision)
            departures = fit.mean
        return fit

    scatters = itertools.product(_WANDER_SDS, _MEMORY_DAYS, _NOISE_SDS)
    errors = [error_covariance(counts, stay_days, *scatter) for scatter in scatters]
    rows = linearised(settle(errors, np.full(len(loads), len(errors) // 2)).mean)
    evidence = np.array([_log_evidence(rows, each, prior_precision) for each in errors])
    fit = settle(errors, rng.multinomial(1, softmax(evidence.T, axis=1)).argmax(axis=1))
    spread = np.linalg.cholesky(np.linalg.inv(fit.precision))
    # In opposite pairs: otherwise the seed alone moves the mean of 200 draws by a few percent.
    normals = rng.standard_normal(((len(loads) + 1) // 2, variants, 1))
    drawn = fit.mean + (spread @ np.concatenate([normals, -normals])[: len(loads)])[..., 0]
    return centre * np.exp(drawn.T)


class _Regression(NamedTuple):
    mean: Values
    precision: Values
    unexplained: Values


def error_covariance(
    counts: Counts, stay_days: float, wander_sd: float, memory_days: float, noise_sd: float
) -> Values:
    """Of the log counts' errors."""
    gaps = np.abs(counts.day[:, None] - counts.day)
    # A small count also varies by chance, and the same patients are counted for days on end.
    chance = 1 / np.sqrt(counts.patients + 1)
    return (
        wander_sd**2 * np.exp(-gaps / memory_days)
        + np.outer(chance, chance) * np.exp(-gaps / stay_days)
        + noise_sd**2 * np.eye(len(gaps))
    )


def _regress(rows: Values, prior_precision: Values) -> _Regression:
    """Each draw's regression, with standard normal errors. The last column is the response."""
    products = rows.mT @ rows
    precision, pull = products[:, :-1, :-1] + prior_precision, products[:, :-1, -1]
    mean = np.linalg.solve(precision, pull[..., None])[..., 0].astype(float)
    return _Regression(mean, precision, products[:, -1, -1] - (mean * pull).sum(axis=1))


def _log_evidence(rows: Values, covariance: Values, prior_precision: Values) -> Values:
    """How well this covariance explains each draw's errors, whatever the ratios."""
    lower = np.linalg.cholesky(covariance)
    fit = _regress(solve_triangular(lower, np.eye(len(lower)), lower=True) @ rows, prior_precision)
    return (
        -np.log(np.diag(lower)).sum() - (fit.unexplained + np.linalg.slogdet(fit.precision)[1]) / 2
    )
