"""Compiled log probabilities of counts, each with its derivative in the mean.

The part that does not depend on the mean is kept apart, so that a fit computes it once.
"""

import math

import numpy as np
from numba import njit
from scipy.special import gammaln

_STIRLING_FROM = 6.0
_inline = njit(inline="always", error_model="numpy")


@_inline
def _stirling(x: float) -> tuple[float, float]:
    """log Γ(x), less a constant, and its derivative. Good to 1e-9 from `_STIRLING_FROM`."""
    log, inverse = math.log(x), 1 / x
    square = inverse * inverse
    series = 1 / 12 - square * (1 / 360 - square * (1 / 1260 - square / 1680))
    slope = 1 / 12 - square * (1 / 120 - square * (1 / 252 - square / 240))
    return (x - 0.5) * log - x + inverse * series, log - inverse / 2 - square * slope


@_inline
def log_rising(x: float, count: float) -> tuple[float, float]:
    """log Γ(x + count) − log Γ(x) for a whole count, and its derivative in x."""
    if count == 0:
        return 0.0, 0.0
    product, derivative = 1.0, 0.0
    while count > 0 and (x < _STIRLING_FROM or count < _STIRLING_FROM):
        product, derivative = product * x, derivative * x + product
        x, count = x + 1, count - 1
    value, slope = (math.log(product), derivative / product) if derivative else (0.0, 0.0)
    if count > 0:
        top, bottom = _stirling(x + count), _stirling(x)
        value, slope = value + top[0] - bottom[0], slope + top[1] - bottom[1]
    return value, slope


@_inline
def beta_binomial(count: float, trials: float, mean: float, size: float) -> tuple[float, float]:
    """The shapes are mean · size and (1 − mean) · size."""
    hits, misses = log_rising(mean * size, count), log_rising((1 - mean) * size, trials - count)
    return hits[0] + misses[0], size * (hits[1] - misses[1])


def beta_binomial_constant(count: np.ndarray, trials: np.ndarray, size: float) -> float:
    ways = gammaln(trials + 1) - gammaln(count + 1) - gammaln(trials - count + 1)
    return float(np.sum(ways + gammaln(size) - gammaln(size + trials)))


@_inline
def negative_binomial(count: float, mean: float, size: float) -> tuple[float, float]:
    value = (count * math.log(mean) if count else 0.0) - (count + size) * math.log(mean + size)
    return value, count / mean - (count + size) / (mean + size)


def negative_binomial_constant(count: np.ndarray, size: float) -> float:
    ways = gammaln(count + size) - gammaln(size) - gammaln(count + 1)
    return float(np.sum(ways + size * math.log(size)))
