"""The time from one infection to those that it causes, which ties R to a rate of growth."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import gammainc, gammaincinv

from kenyadash.core.errors import InputError
from kenyadash.models.transmission.constants import INCUBATION_RATE, RECOVERY_RATE

MEAN_LIMITS = (1, 30)
LEAST_SD = 0.5
# Daily rates of growth, from halving in 1.4 days to doubling in as many.
RATES = np.linspace(-0.5, 0.5, 401)
_TAIL = 1e-3


@dataclass(frozen=True)
class GenerationTime:
    """A gamma distribution, in days."""

    mean: float
    sd: float

    @cached_property
    def weights(self) -> np.ndarray:
        """The share of infections that come 0, 1, 2… days after their source's.

        A delay is split between the two nearest days, which keeps the mean (Cori et al. 2013).
        """
        shape, scale = (self.mean / self.sd) ** 2, self.sd**2 / self.mean
        days = np.arange(-1, math.ceil(scale * gammaincinv(shape, 1 - _TAIL)) + 2).clip(0)
        below, mean_below = (gammainc(each, days / scale) for each in (shape, shape + 1))
        weights = np.diff(days * below - self.mean * mean_below, 2).clip(0)
        return weights / weights.sum()

    @cached_property
    def _log_reproduction(self) -> np.ndarray:
        return -np.log(np.exp(-np.outer(RATES, np.arange(len(self.weights)))) @ self.weights)

    def reproduction(self, rate: np.ndarray | float) -> np.ndarray:
        """The R that keeps up a daily rate of growth: 1 / Σ w(s) exp(−rate · s)."""
        return np.exp(np.interp(rate, RATES, self._log_reproduction))

    def rate(self, reproduction: float) -> float:
        return float(np.interp(math.log(reproduction), self._log_reproduction, RATES))

    @property
    def longest_sum(self) -> int:
        """In days. A longer sum hides so many generations that R cannot be told from it."""
        return max(14, math.floor(2.6 * self.mean))


LATENT_DAYS, INFECTIOUS_DAYS = 1 / INCUBATION_RATE, 1 / RECOVERY_RATE
# The mean and spread of the county models' two stages, one after the other.
COVID = GenerationTime(
    round(LATENT_DAYS + INFECTIOUS_DAYS, 1), round(math.hypot(LATENT_DAYS, INFECTIOUS_DAYS), 1)
)


def generation_time(mean: float | None = None, sd: float | None = None) -> GenerationTime:
    """From a user's figures. Without `sd`, the spread is the same share of the mean as COVID's."""
    mean = COVID.mean if mean is None else mean
    least, most = MEAN_LIMITS
    if not least <= mean <= most:
        raise InputError(f"The generation time must be from {least} to {most} days, not {mean:g}.")
    sd = round(mean * COVID.sd / COVID.mean, 1) if sd is None else sd
    if not LEAST_SD <= sd <= mean:
        raise InputError(
            f"The generation time's standard deviation must be from {LEAST_SD} days to its mean, "
            f"{mean:g}, not {sd:g}."
        )
    return GenerationTime(mean, sd)
