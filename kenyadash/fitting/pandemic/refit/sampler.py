"""One draw from each joint draw's posterior of a county, all in step.

Each climbs to its own peak, and draws from the normal approximation there. As in the full fit, the
draw is then moved until the model predicts what the linearised model predicted for it.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from kenyadash.fitting.pandemic.refit.posterior import CountyPosterior
from kenyadash.models.transmission.constants import Values

# Slopes cost a simulation for each unknown and a step only a few, so slopes serve several steps.
_MOST_ROUNDS = 12
_STEPS_A_ROUND = 3
_SMALL_GAIN = 0.5
_FIRST_DAMPING = 1.0
_STEP_LENGTHS = np.array([0.25, 0.6, 1.0])
_CORRECTIONS = 8
_FIRST_CORRECTION = 0.7
# A draw whose log posterior is this far below the linearised model's is made again.
_MOST_SHORTFALL = 8.0
_MOST_TRIES = 6
# Keeps the slopes of one batch within a few megabytes.
_BATCH = 25


class Sample(NamedTuple):
    """`unknowns` is (draws, unknowns). An `unsettled` draw missed its peak or its target."""

    unknowns: Values
    unsettled: np.ndarray


def sample(
    posterior: CountyPosterior, rng: np.random.Generator, report: Callable[[float], None]
) -> Sample:
    """`report` is told the share that is done."""
    start, parts = posterior.start, []
    for first in range(0, len(start), _BATCH):
        joint = np.arange(first, min(first + _BATCH, len(start)))
        peaks, slopes, is_climbing = _climb(posterior, start[joint], joint)
        unknowns, falls_short = _draw(posterior, peaks, slopes, joint, rng)
        parts.append(Sample(unknowns, is_climbing | falls_short))
        report((joint[-1] + 1) / len(start))
    return Sample(*map(np.concatenate, zip(*parts, strict=True)))


def _times(matrices: np.ndarray, vectors: Values) -> Values:
    return (matrices @ vectors[..., None])[..., 0]


def _heights(posterior: CountyPosterior, unknowns: Values, predictions: Values) -> Values:
    return posterior.log_likelihoods(predictions) - (unknowns**2).sum(axis=1) / 2


def _curvature(slopes: Values, weights: Values, ridge: Values | float = 1.0) -> Values:
    curvature = slopes.mT @ (weights[..., None] * slopes)
    return curvature + np.reshape(ridge, (-1, 1, 1)) * np.eye(slopes.shape[-1])


def _climb(
    posterior: CountyPosterior, start: Values, joint: np.ndarray
) -> tuple[Values, Values, np.ndarray]:
    """The peaks, the slopes there, and which climbs were still gaining when they were stopped."""
    unknowns, damping = start.copy(), np.full(len(start), _FIRST_DAMPING)
    slopes = np.empty((len(start), len(posterior.likelihood.observed), posterior.size))
    going = np.arange(len(start))
    for _ in range(_MOST_ROUNDS):
        for at in going:
            slopes[at] = posterior.slopes(unknowns[at], joint[at])
        unknowns[going], gains, is_whole = _steps(
            posterior, unknowns[going], slopes[going], damping[going], joint[going]
        )
        # A small gain means that the peak is near only if damping did not hold the step back.
        is_done = (gains < _SMALL_GAIN) & (damping[going] <= _FIRST_DAMPING) & (gains > 0)
        damping[going] = np.where(is_whole, damping[going] / 5, 3 * damping[going] + 0.3)
        if not len(going := going[~is_done]):
            break
    return unknowns, slopes, np.isin(np.arange(len(start)), going)


def _steps(
    posterior: CountyPosterior, unknowns: Values, slopes: Values, damping: Values, joint: np.ndarray
) -> tuple[Values, Values, np.ndarray]:
    """Damped Gauss–Newton steps: where they end, their gain, and whether the first was good."""
    likelihood, each = posterior.likelihood, np.arange(len(unknowns))
    predictions = posterior.predictions(unknowns, joint)
    first_heights = heights = _heights(posterior, unknowns, predictions)
    with np.errstate(divide="ignore"):
        weights = likelihood.climbing_weights(predictions)
    inverse = np.linalg.inv(_curvature(slopes, weights, 1 + damping))
    lengths, choices = _STEP_LENGTHS[:, None, None], []
    for _ in range(_STEPS_A_ROUND):
        step = _times(inverse, _times(slopes.mT, likelihood.score(predictions)) - unknowns)
        # Errors in growth compound, so the ridge curves. `bend` brings a step back onto it.
        missed = predictions + _times(slopes, step) - posterior.predictions(unknowns + step, joint)
        missed = np.nan_to_num(missed, posinf=0, neginf=0)
        bend = _times(inverse, _times(slopes.mT, weights * missed))
        tried = (unknowns + lengths * step + lengths**2 * bend).reshape(-1, posterior.size)
        reached = posterior.predictions(tried, np.tile(joint, len(lengths)))
        options = np.concatenate([heights, _heights(posterior, tried, reached)])
        choices.append(options.reshape(-1, len(each)).argmax(axis=0))
        best = choices[-1] * len(each) + each
        unknowns = np.vstack([unknowns, tried])[best]
        predictions, heights = np.vstack([predictions, reached])[best], options[best]
    return unknowns, heights - first_heights, choices[0] > 1


def _draw(
    posterior: CountyPosterior,
    peaks: Values,
    slopes: Values,
    joint: np.ndarray,
    rng: np.random.Generator,
) -> tuple[Values, np.ndarray]:
    """A draw near each peak, and whether even its best try fell short."""
    draws, shortfalls = peaks.copy(), np.full(len(peaks), np.inf)
    for _ in range(_MOST_TRIES):
        if not len(again := np.flatnonzero(shortfalls > _MOST_SHORTFALL)):
            break
        tried, short = _try_draws(posterior, peaks[again], slopes[again], joint[again], rng)
        is_better = short < shortfalls[again]
        draws[again[is_better]], shortfalls[again[is_better]] = tried[is_better], short[is_better]
    return draws, shortfalls > _MOST_SHORTFALL


def _try_draws(
    posterior: CountyPosterior,
    peaks: Values,
    slopes: Values,
    joint: np.ndarray,
    rng: np.random.Generator,
) -> tuple[Values, Values]:
    at_peaks = posterior.predictions(peaks, joint)
    weights = posterior.likelihood.weights(at_peaks)
    inverse = np.linalg.inv(_curvature(slopes, weights))
    # Noise with the curvature as its covariance, once solved, has the curvature's inverse.
    noise = _times(slopes.mT, np.sqrt(weights) * rng.standard_normal(weights.shape))
    departures = _times(inverse, noise + rng.standard_normal(peaks.shape))
    starts, targets = peaks + departures, at_peaks + _times(slopes, departures)

    def misfit(unknowns: Values) -> tuple[Values, Values]:
        gaps = np.nan_to_num(targets - posterior.predictions(unknowns, joint), False, 50, 50, -50)
        return gaps, (weights * gaps**2).sum(axis=1) + ((unknowns - starts) ** 2).sum(axis=1)

    draws, (gaps, losses), lengths = starts, misfit(starts), np.full(len(peaks), _FIRST_CORRECTION)
    for _ in range(_CORRECTIONS):
        step = _times(inverse, _times(slopes.mT, weights * gaps) + starts - draws)
        tried = draws + lengths[:, None] * step
        new_gaps, new_losses = misfit(tried)
        is_gain = new_losses < losses
        draws = np.where(is_gain[:, None], tried, draws)
        gaps, losses = np.where(is_gain[:, None], new_gaps, gaps), np.minimum(new_losses, losses)
        lengths = np.where(is_gain, np.minimum(1.3 * lengths, 1), lengths / 2.5)
    return draws, _heights(posterior, starts, targets) - _heights(posterior, draws, targets - gaps)
