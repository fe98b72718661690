"""Multilevel regression with post-stratification, corrected for the assay's errors.

    positive ~ Binomial(tested, se·p + (1 − sp)(1 − p))
    logit p = sex + region + age                       Model A
    logit p = sex + region + age + region's trend      Model B

Counts with one period give Model A, and with more, Model B. Counts without sex have one intercept.
Random effects are non-centred, and scales and the assay's rates are on log and logit scales.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit

from kenyadash.models.serology.survey import Counts

_INTERCEPT_SD = 10.0
_SCALE_SD = 0.5
_SLOPE_SD = 0.05


class Validation(NamedTuple):
    """The assay's trials on known samples: (correct, tested) for known positives and negatives."""

    sensitivity: tuple[int, int]
    specificity: tuple[int, int]


# These give the published sensitivity of 92.7% and specificity of 99.0%.
PUBLISHED_VALIDATION = Validation((166, 179), (901, 910))


class _Parts(NamedTuple):
    """Views of a position. Those that a model lacks are empty."""

    sex: np.ndarray
    region: np.ndarray
    age: np.ndarray
    log_scales: np.ndarray
    assay: np.ndarray
    slope: np.ndarray
    log_wander_scales: np.ndarray
    wander: np.ndarray


class Regression:
    """Without `validation` the assay is taken to be perfect: the paper's unadjusted estimates."""

    def __init__(self, counts: Counts, validation: Validation | None) -> None:
        self._positive, self._negative = counts.positive, counts.tested - counts.positive
        periods, sexes, regions, ages = counts.tested.shape
        self._has_trend, self._is_adjusted = periods > 1, validation is not None
        self._elapsed = np.arange(periods)[:, None]
        trends = regions * self._has_trend
        sizes = [sexes, regions, ages, 2, 2 * self._is_adjusted, trends, trends, periods * trends]
        self._slices = [
            slice(end - size, end) for size, end in zip(sizes, np.cumsum(sizes), strict=True)
        ]
        self.dimensions = sum(sizes)
        # One more of each outcome is the uniform prior, seen on the logit scale.
        correct, tested = np.array(validation or (), float).reshape(-1, 2).T
        self._assay_right, self._assay_wrong = correct + 1, tested - correct + 1

    def start(self, rng: np.random.Generator) -> np.ndarray:
        position = rng.normal(0, 0.3, self.dimensions)
        parts = self._parts(position)
        parts.sex[:] += logit(
            (self._positive.sum() + 1) / ((self._positive + self._negative).sum() + 2)
        )
        parts.assay[:] += np.log(self._assay_right / self._assay_wrong)
        parts.log_scales[:] -= 1
        parts.log_wander_scales[:] -= 1
        return position

    def prevalence(self, position: np.ndarray) -> np.ndarray:
        """Each stratum's true prevalence, shaped like the counts."""
        return self._prevalence(self._parts(position))

    def odds_ratios(self, position: np.ndarray) -> np.ndarray:
        """Each region's trend in Model B, from one period to the next."""
        return np.exp(_SLOPE_SD * self._parts(position).slope)

    def log_density(self, position: np.ndarray) -> tuple[float, np.ndarray]:
        """The log posterior up to a constant, and its gradient."""
        with np.errstate(all="ignore"):
            gradient = np.zeros(self.dimensions)
            parts, by = self._parts(position), self._parts(gradient)
            value = self._likelihood(parts, by) + self._prior(parts, by)
        if np.isfinite(value) and np.isfinite(gradient).all():
            return value, gradient
        return -np.inf, np.zeros(self.dimensions)

    def _parts(self, position: np.ndarray) -> _Parts:
        return _Parts(*[position[part] for part in self._slices])

    def _wandering(self, parts: _Parts) -> np.ndarray:
        return parts.wander.reshape(len(self._elapsed), -1) * np.exp(parts.log_wander_scales)

    def _prevalence(self, parts: _Parts) -> np.ndarray:
        region_scale, age_scale = np.exp(parts.log_scales)
        by_region = region_scale * parts.region[None]
        if self._has_trend:
            by_region = by_region + _SLOPE_SD * parts.slope * self._elapsed + self._wandering(parts)
        return expit(by_region[:, None, :, None] + parts.sex[:, None, None] + age_scale * parts.age)

    def _likelihood(self, parts: _Parts, by: _Parts) -> float:
        prevalence = self._prevalence(parts)
        rates = expit(parts.assay)
        sensitivity, specificity = rates if self._is_adjusted else (1.0, 1.0)
        chance = (sensitivity + specificity - 1) * prevalence + (1 - specificity)
        by_chance = self._positive / chance - self._negative / (1 - chance)
        through_prevalence = by_chance * prevalence
        if self._is_adjusted:
            by_sensitivity = through_prevalence.sum()
            by.assay[:] = (by_sensitivity, by_sensitivity - by_chance.sum()) * rates * (1 - rates)
        by_logit = through_prevalence * (1 - prevalence) * (sensitivity + specificity - 1)
        by_region = by_logit.sum(axis=(1, 3))
        region_scale, age_scale = np.exp(parts.log_scales)
        by.sex[:] = by_logit.sum(axis=(0, 2, 3))
        by.region[:] = region_scale * by_region.sum(axis=0)
        by.age[:] = age_scale * by_logit.sum(axis=(0, 1, 2))
        by.log_scales[:] = by.region @ parts.region, by.age @ parts.age
        if self._has_trend:
            by.slope[:] = _SLOPE_SD * (by_region * self._elapsed).sum(axis=0)
            by.log_wander_scales[:] = (by_region * self._wandering(parts)).sum(axis=0)
            by.wander[:] = (by_region * np.exp(parts.log_wander_scales)).ravel()
        return float(
            np.vdot(self._positive, np.log(chance)) + np.vdot(self._negative, np.log1p(-chance))
        )

    def _prior(self, parts: _Parts, by: _Parts) -> float:
        rates = expit(parts.assay)
        value = self._assay_right @ np.log(rates) + self._assay_wrong @ np.log1p(-rates)
        by.assay[:] += self._assay_right * (1 - rates) - self._assay_wrong * rates
        value -= parts.sex @ parts.sex / (2 * _INTERCEPT_SD**2)
        by.sex[:] -= parts.sex / _INTERCEPT_SD**2
        for name in ("region", "age", "slope", "wander"):
            standard = getattr(parts, name)
            value -= standard @ standard / 2
            getattr(by, name)[:] -= standard
        for name in ("log_scales", "log_wander_scales"):
            log_scales = getattr(parts, name)
            squares = np.exp(2 * log_scales) / _SCALE_SD**2
            value += (log_scales - squares / 2).sum()
            getattr(by, name)[:] += 1 - squares
        return float(value)


def post_stratified(prevalence: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """The mean over the last three axes (sexes, regions, ages), weighted by people.

    To get one group's prevalence, give everyone else no weight.
    """
    return np.tensordot(prevalence, weights, axes=3) / weights.sum()
