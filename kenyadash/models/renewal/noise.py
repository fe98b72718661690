"""How much more than Poisson counts the sums of a block of days vary.

A sum with mean m is taken to have the variance m + κ m². κ is measured afresh for each day, from
the weeks before it.
"""

import numpy as np

from kenyadash.models.renewal.reports import WEEK, Reports, earlier, trailing

_BLOCKS, _WEEKS_OF_DAYS = 8, 4
# Until a file shows otherwise, sums are taken to stray by 15%, on the strength of two blocks.
_USUAL, _USUAL_WORTH = 0.15**2, 2.0
_DAYS_WORTH = 6.0
# A measure of κ counts for half when chance alone gives it this much.
_CHANCE = 0.04


def _recent(
    measures: np.ndarray, chance: np.ndarray, step: int, count: int
) -> tuple[np.ndarray, np.ndarray]:
    """The weighted sum of the last `count` measures less `chance`, and the sum of the weights."""
    weights = np.where(np.isnan(measures), np.nan, 1 / (1 + (chance / _CHANCE) ** 2))
    total, worth = (
        np.nansum([earlier(values, step * n) for n in range(count)], axis=0)
        for values in (weights * (measures - chance), weights)
    )
    return total, worth


def day_to_day(reports: Reports) -> np.ndarray:
    """κ from how unlike each week's days are to those of the week before, whatever its size.

    A steady weekday pattern adds nothing to it. NaN where the days were not counted singly.
    """
    now = trailing(reports.counts, WEEK)
    both = now + trailing(earlier(reports.counts, WEEK), WEEK)
    size = both.sum(axis=1) + 1
    share = (now.sum(axis=1) + 0.5) / size
    scale = 2 * (share * (1 - share) * size) ** 2
    misfit = ((now - share[:, None] * both) ** 2).sum(axis=1) * WEEK / (WEEK - 1)
    is_daily = np.nansum(trailing(reports.single.astype(float), 2 * WEEK), axis=1) >= WEEK
    measures = np.where(is_daily, misfit / scale, np.nan)
    total, worth = _recent(measures, share * (1 - share) * size / scale, WEEK, _WEEKS_OF_DAYS)
    return np.divide(total, worth, out=np.full(len(size), np.nan), where=worth > 0).clip(0)


def excess_variance(reports: Reports) -> tuple[np.ndarray, np.ndarray]:
    """κ and its degrees of freedom, from how far three sums in a row lie from steady growth.

    A real change of pace counts as noise too, which widens the interval just when R is least sure.
    """
    sums = trailing(reports.counts, reports.block).sum(axis=1) + 0.5
    last, middle, first = (earlier(sums, reports.block * n) for n in range(3))
    bends = np.log(last * first / middle**2) ** 2 / 6
    chance = (1 / last + 4 / middle + 1 / first) / 6
    total, worth = _recent(bends, chance, reports.block, _BLOCKS)
    daily = day_to_day(reports)
    start = np.where(np.isnan(daily), _USUAL, daily)
    start_worth = np.where(np.isnan(daily), _USUAL_WORTH, _DAYS_WORTH)
    pooled = (start * start_worth + total.clip(0)) / (start_worth + worth)
    # Bends overlap, so each is worth about half a degree of freedom.
    return np.fmax(pooled, daily), 2 + start_worth + worth / 2
