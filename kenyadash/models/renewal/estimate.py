"""R for the window that ends on each day, with its uncertainty.

R = Σ I(t) / Σ Λ(t) over the window, where Λ(t) = Σ w(s) I(t − s) (Cori et al. 2013). Days are
first added up in blocks, of a week unless the reports are coarser, so weekday patterns drop out
and daily and weekly returns give the same R. Within a block, cases are laid out at the rate of
growth that R itself implies (after Nash et al. 2023).
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import stdtr, stdtrit

from kenyadash.models.renewal.generation import RATES, GenerationTime
from kenyadash.models.renewal.noise import excess_variance
from kenyadash.models.renewal.reports import Reports, earlier, trailing

# Cori et al.'s least for a window. Some must also come before its last block, to have caused it.
FEWEST_IN_WINDOW, FEWEST_SOURCES = 12, 5
# An interval that reaches from a fifth of R to five times it says nothing.
_WIDEST = math.log(5)
_HALVINGS = 20
_STEP = 1e-3


@dataclass(frozen=True, eq=False)
class Estimates:
    """For each day, NaN where there is none. `growing` is the probability that R is above 1.

    `window` is the number of days that an estimate covers, and `cases` those reported in them.
    `is_new` marks the windows with hardly a case before their last block.
    """

    mean: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    growing: np.ndarray
    window: np.ndarray
    cases: np.ndarray
    is_new: np.ndarray


def window_blocks(generation: GenerationTime, block: int) -> int:
    """Enough for a fortnight, and for one generation."""
    return math.ceil(max(14, generation.mean) / block)


@lru_cache(maxsize=32)
def _reach(generation: GenerationTime, block: int, inside: int) -> np.ndarray:
    """What a case adds to the window's Σ Λ, by block (the latest first) and by rate of growth."""
    blocks = inside + max(math.ceil(len(generation.weights) / block), 2)
    by_days_ago = np.convolve(np.ones(inside * block), generation.weights)
    by_days_ago = np.pad(by_days_ago, (0, blocks * block - len(by_days_ago)))
    shares = np.exp(-np.outer(np.arange(block), RATES))
    return by_days_ago.reshape(blocks, block) @ (shares / shares.sum(axis=0))


class _Windows:
    """Block sums as (block, window), the latest block first. The first `inside` are the window."""

    def __init__(self, sums: np.ndarray, generation: GenerationTime, block: int, inside: int):
        self._sums, self._generation, self._block, self._inside = sums, generation, block, inside
        self._reach = _reach(generation, block, inside)
        self._earlier_rate = np.log((sums[inside] + 0.5) / (sums[inside + 1] + 0.5)) / block

    def log_ratio(self, rate: np.ndarray) -> np.ndarray:
        """log(Σ I / Σ Λ). One case is added to each, a prior that R is near 1."""
        before = np.where(np.isnan(self._earlier_rate), rate, self._earlier_rate)
        pressure, later = np.ones(len(rate)), self._sums[0]
        for n, (sums, reach) in enumerate(zip(self._sums, self._reach, strict=True)):
            own_rate = rate if n < self._inside else before
            # Taking the days before the first report as empty would inflate R.
            later = np.where(np.isnan(sums), later * np.exp(-own_rate * self._block), sums)
            pressure += later * np.interp(own_rate, RATES, reach)
        return np.log((1 + self._sums[: self._inside].sum(axis=0)) / pressure)

    def _misfit(self, rate: np.ndarray) -> np.ndarray:
        return self.log_ratio(rate) - np.log(self._generation.reproduction(rate))

    def rate(self) -> np.ndarray:
        """The rate at which the two agree, by bisection."""
        rate, step = np.zeros(self._sums.shape[1]), RATES[-1] / 2
        for _ in range(_HALVINGS):
            rate, step = rate + step * np.sign(self._misfit(rate)), step / 2
        return rate

    def sensitivities(self, rate: np.ndarray) -> np.ndarray:
        """d log R / d log(sum), for each block."""
        ratio = self.log_ratio(rate)
        misfit_slope = self._misfit(rate + _STEP) - self._misfit(rate)
        feedback = 1 - (self.log_ratio(rate + _STEP) - ratio) / np.minimum(misfit_slope, -1e-9)
        slopes = []
        for nudge in 1 + _STEP * np.eye(len(self._sums)):
            nudged = _Windows(
                self._sums * nudge[:, None], self._generation, self._block, self._inside
            )
            slopes.append((nudged.log_ratio(rate) - ratio) / _STEP)
        return feedback * np.array(slopes)


def estimate(reports: Reports, generation: GenerationTime) -> Estimates:
    block, full = reports.block, window_blocks(generation, reports.block)
    count = len(_reach(generation, block, full))
    sums, filled = (
        np.array([earlier(totals, block * n) for n in range(count)])
        for totals in (trailing(x, block).sum(axis=1) for x in (reports.counts, reports.filled))
    )
    # Nothing from before a long gap is used.
    sums += 0 * sums.cumsum(axis=0)
    reported = sums - filled
    # A file's first window is shorter, to leave one block before it.
    insides = np.minimum((~np.isnan(sums)).sum(axis=0) - 1, full)
    cases = np.where(np.arange(count)[:, None] < insides, reported, 0).sum(axis=0)
    is_new = np.nansum(reported[1 : full + 1], axis=0).round() < FEWEST_SOURCES
    has_enough = (cases.round() >= FEWEST_IN_WINDOW) & ~is_new
    excess, freedom = excess_variance(reports)
    centre, spread = np.full((2, len(reports.counts)), np.nan)
    for inside in range(1, full + 1):
        days = np.flatnonzero(reports.ends & has_enough & (insides == inside))
        used = np.s_[: len(_reach(generation, block, inside)), days]
        windows = _Windows(sums[used], generation, block, inside)
        rate = windows.rate()
        # A sum that is partly filled in is as noisy as the part that was reported.
        shares = np.nan_to_num((reported[used] + 1) / (sums[used] + 1), nan=1).clip(0.3)
        squares = windows.sensitivities(rate) ** 2 / shares
        # Chance acts on who is infected or on who is reported, whichever matters more.
        chance = np.maximum(1 / cases[days], np.nansum(squares / (sums[used] + 0.5), axis=0))
        spread[days] = np.sqrt(chance + excess[days] * squares.sum(axis=0))
        centre[days] = np.where(abs(rate) < RATES[-2], windows.log_ratio(rate), np.nan)
    half_width = stdtrit(freedom, 0.975) * spread
    centre[half_width > _WIDEST] = np.nan
    return Estimates(
        np.exp(centre),
        np.exp(centre - half_width),
        np.exp(centre + half_width),
        stdtr(freedom, centre / spread),
        insides.clip(0) * block,
        cases,
        is_new,
    )
