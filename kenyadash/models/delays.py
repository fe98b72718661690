"""Delays from infection to what can be observed. Every kernel starts at lag 1, at index 0."""

from functools import cache

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammaincc, ndtr

SEROCONVERSION_DAYS = 26
_BLOCK_DAYS = 64


def _daily_lognormal(days: int, log_mean: float, log_sd: float) -> NDArray[np.float64]:
    return np.diff(ndtr((np.log(np.arange(1, days + 1)) - log_mean) / log_sd), prepend=0)


@cache
def pcr_kernel(days: int = 60) -> NDArray[np.float64]:
    """The chance of testing positive by PCR on each day after infection."""
    still_positive = gammaincc(18.44297, np.arange(days) / 1.10432)
    return np.convolve(_daily_lognormal(days, 1.644, 0.363), still_positive)[:days]


@cache
def sero_kernel(days: int, fading: bool = False) -> NDArray[np.float64]:
    """The chance of having antibodies. If `fading`, it halves every year from day 30."""
    lags = np.arange(1, days + 1)
    kernel = np.minimum(lags / SEROCONVERSION_DAYS, 1.0)
    return kernel * 0.5 ** (np.maximum(lags - 30, 0) / 365) if fading else kernel


@cache
def death_kernel(days: int = 180) -> NDArray[np.float64]:
    """Given a death, the chance of each delay. Less than 1 in 30,000 lies past 180 days."""
    return 0.7245 * _daily_lognormal(days, np.log(14.379), 0.3258) + 0.2755 * _daily_lognormal(
        days, np.log(23.615), 0.5520
    )


def delayed(daily: np.ndarray, kernel: NDArray[np.float64]) -> np.ndarray:
    """Σ over s < n of daily[s] · kernel(n − s), along the first axis, in `daily`'s precision.

    Done as banded matrix products. An FFT would leave rounding noise, some of it negative, where
    the answer is all but zero.
    """
    lags = len(kernel)
    padded = np.concatenate([np.zeros(_BLOCK_DAYS - 1), kernel[::-1], np.zeros(_BLOCK_DAYS)])
    windows = np.lib.stride_tricks.sliding_window_view(padded, lags + _BLOCK_DAYS)
    band = np.ascontiguousarray(windows[::-1], dtype=daily.dtype)
    result = np.empty_like(daily)
    for start in range(0, len(daily), _BLOCK_DAYS):
        stop = min(start + _BLOCK_DAYS, len(daily))
        earliest = max(start - lags, 0)
        weights = band[: stop - start, earliest - start + lags : stop - start + lags]
        np.matmul(weights, daily[earliest:stop], out=result[start:stop])
    return result
