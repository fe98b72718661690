"""Finds the peaks of a log density by climbing from many starts."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from kenyadash.fitting.sampler import LogDensity

# On the logit scale this is within a millionth of a bound.
_FURTHEST = 14.0
# Two climbs have met when no coordinate differs by more.
_SAME_POINT = 0.1
# A quick climb can stop this far below its peak.
_SHORTFALL = 5.0


class Mode(NamedTuple):
    point: np.ndarray
    log_density: float


def find_modes(log_density: LogDensity, starts: Iterable[np.ndarray], within: float) -> list[Mode]:
    """The best mode, then every other that is at most `within` below it.

    Each start gets a quick climb. The promising ones are then taken to the very top, so that a
    climb that stalled on a ridge does not pass for a mode of its own.
    """
    ends = [_climb(log_density, start, tolerance=1e-7, steps=400) for start in starts]
    tops = [
        _climb(log_density, end.point, tolerance=1e-13, steps=2000)
        for end in _best_distinct(ends, within + _SHORTFALL)
    ]
    return _best_distinct(tops, within)


def _climb(log_density: LogDensity, start: np.ndarray, tolerance: float, steps: int) -> Mode:
    def descent(point: np.ndarray) -> tuple[float, np.ndarray]:
        value, gradient = log_density(point)
        return -value, -gradient

    found = minimize(
        descent,
        start,
        jac=True,
        method="L-BFGS-B",
        bounds=[(-_FURTHEST, _FURTHEST)] * len(start),
        options={"maxcor": 30, "maxfun": steps, "ftol": tolerance},
    )
    return Mode(found.x, -float(found.fun))


def _best_distinct(modes: list[Mode], within: float) -> list[Mode]:
    finite = (mode for mode in modes if np.isfinite(mode.log_density))
    kept: list[Mode] = []
    for mode in sorted(finite, key=lambda mode: -mode.log_density):
        if kept and mode.log_density < kept[0].log_density - within:
            break
        if all(np.abs(mode.point - other.point).max() > _SAME_POINT for other in kept):
            kept.append(mode)
    return kept
