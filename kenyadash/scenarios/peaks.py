"""When the draws peak. They may do so in different waves, and no date between those is a peak."""

from dataclasses import dataclass

import numpy as np

from kenyadash.core.intervals import Estimate, estimate

# Draws whose peaks lie further apart than this, with none between, peak in different waves.
_GAP_DAYS = 30
# A wave in which fewer draws peak is left to the interval.
_LEAST_RIVAL_SHARE = 0.2


@dataclass(frozen=True)
class RivalPeak:
    """The median day of the draws that peak in the likeliest other wave, and their share."""

    day: float
    share: float


def peak_days(days: np.ndarray) -> Estimate:
    """For days, or differences of days. A quantile that falls in a gap takes the day before it."""
    return _within_waves(days, _by_wave(days))


def _within_waves(days: np.ndarray, waves: list[np.ndarray]) -> Estimate:
    mean, *quantiles = estimate(days)
    ends = [float(next(w for w in reversed(waves) if w[0] <= day)[-1]) for day in quantiles]
    return Estimate(mean, *map(min, quantiles, ends))


def rival_peak(days: np.ndarray) -> RivalPeak | None:
    if len(waves := _by_wave(days)) == 1:
        return None
    median = _within_waves(days, waves).median
    rival = max((wave for wave in waves if not wave[0] <= median <= wave[-1]), key=len)
    share = len(rival) / len(days)
    return RivalPeak(float(np.median(rival)), share) if share >= _LEAST_RIVAL_SHARE else None


def _by_wave(days: np.ndarray) -> list[np.ndarray]:
    ordered = np.sort(days)
    return np.split(ordered, np.flatnonzero(np.diff(ordered) > _GAP_DAYS) + 1)
