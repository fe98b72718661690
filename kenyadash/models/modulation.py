"""A factor for every day and draw, worked out as it is used.

Written out as (days, draws), it would not fit in the processor's cache, and fetching it from memory
takes longer than the arithmetic.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from kenyadash.models.compiling import borrowing, compiled, inlined, use_widest_vectors
from kenyadash.models.transmission.constants import Values

# A value for each day from day 1, and one for each draw.
Term = tuple[Values | float, Values | float]
Four = tuple[float, float, float, float]

# Each sum is padded to this many terms, so that one loop, with nothing inside it, does all.
_TERMS = 4
_SQUARINGS = 8
_SERIES = tuple(1 / math.factorial(power) for power in range(8))
_NOTHING = np.zeros((0, 0))


class Modulation(NamedTuple):
    """Σ weights × parts × exp(Σ powers × logs + drift). Make it with `modulation`.

    `weights` and `powers` are (terms, days), `parts` and `logs` (terms, draws), and `drift` is
    (knots, draws). The default is empty, and only a `Course` may have it.
    """

    weights: Values = _NOTHING
    parts: Values = _NOTHING
    powers: Values = _NOTHING
    logs: Values = _NOTHING
    drift: Values = _NOTHING
    spacing_days: int = 1

    def written_out(self) -> Values | float:
        """(days, draws), in plain NumPy."""
        if not (knots := len(self.drift)):
            return 1.0
        at = np.arange(1, self.weights.shape[1] + 1) / self.spacing_days
        shares = np.column_stack([np.interp(at, range(knots), unit) for unit in np.eye(knots)])
        return self.weights.T @ self.parts * np.exp(self.powers.T @ self.logs + shares @ self.drift)


def modulation(
    days: int,
    draws: int,
    sum_of: Sequence[Term] = ((1.0, 1.0),),
    product_of: Sequence[Term] = (),
    drift: Values | None = None,
    spacing_days: int = 1,
) -> Modulation:
    """Each term of `product_of` is a daily power, and the factor that is raised to it.

    The `drift` is linear between its knots, from day 0, and stays put after the last.
    """
    weights, powers = np.zeros((2, _TERMS, days))
    parts, logs = np.zeros((2, _TERMS, draws))
    for term, (weight, part) in enumerate(sum_of):
        weights[term], parts[term] = weight, part
    for term, (power, base) in enumerate(product_of):
        powers[term], logs[term] = power, np.log(base)
    # Any other kind of array would compile the solver a second time.
    knots = np.zeros((1, draws)) if drift is None else np.require(drift, float, ("C", "W"))
    return Modulation(weights, parts, powers, logs, knots, spacing_days)


@inlined
def _exp(x: float) -> float:
    """The 256th power of a series in x / 256, since LLVM has no exponential for vectors.

    It is right to 12 digits within ±10, and to 9 within ±30, which the parameters' bounds ensure.
    """
    c, y = _SERIES, x / 2**_SQUARINGS
    square = y * y
    low, high = c[0] + y + square * (c[2] + c[3] * y), c[4] + c[5] * y + square * (c[6] + c[7] * y)
    power = low + square * square * high
    for _ in range(_SQUARINGS):
        power *= power
    return power


@inlined
def _day_of(daily: Values, index: int) -> Four:
    return daily[0, index], daily[1, index], daily[2, index], daily[3, index]


@inlined
def _sum(weights: Four, rows: Values, draw: np.uint64) -> float:
    first_two = weights[0] * rows[0, draw] + weights[1] * rows[1, draw]
    return first_two + weights[2] * rows[2, draw] + weights[3] * rows[3, draw]


@borrowing
def modulate_day(
    out: np.ndarray, given: np.ndarray, by: Modulation, index: int, first: int
) -> None:
    """Fill `out` with `given` times one day's factors. `given` starts at draw `first`."""
    use_widest_vectors()
    weights, powers = _day_of(by.weights, index), _day_of(by.powers, index)
    (knot, days_past), last = divmod(index, by.spacing_days), len(by.drift) - 1
    before, after = by.drift[min(knot, last)], by.drift[min(knot + 1, last)]
    share = (days_past + 1) / by.spacing_days
    for lane in range(len(given)):
        # Unsigned, or Numba's check for negative indices would stop vectorisation.
        draw = np.uint64(first + lane)
        exponent = _sum(powers, by.logs, draw) + (1 - share) * before[draw] + share * after[draw]
        out[lane] = given[lane] * _sum(weights, by.parts, draw) * _exp(exponent)


@compiled
def modulated(daily: np.ndarray, by: Modulation, skipped_days: int) -> np.ndarray:
    """`daily` times the factor. It is (days, draws), without its first `skipped_days`."""
    result = np.empty_like(daily)
    for index in range(len(daily)):
        modulate_day(result[index], daily[index], by, skipped_days + index, 0)
    return result
