"""Ratios from made-up counts, whose true ratios are known."""

import numpy as np
import pytest

from kenyadash.fitting.pandemic.bed_ratios import STEP_SD, Counts, fit_ratios, typing_errors

DAYS = np.arange(1, 601)
# Three variants, each with a wave of its own, and a fourth that comes after the last day.
LOADS = np.array([500 * np.exp(-(((DAYS - peak) / 70) ** 2)) for peak in (100, 300, 500, 5000)])
TRUE = np.array([4.0, 2.0, 3.0, 3.0])
COUNTED = DAYS[::6]


def fitted(patients, draws=200, scale=1.0):
    loads = LOADS[..., None] * np.broadcast_to(scale, draws)
    return fit_ratios(loads, Counts(COUNTED, patients), 3, 9, np.random.default_rng(0))


def made_up(rng, wander_sd):
    covariance = wander_sd**2 * np.exp(-np.abs(COUNTED[:, None] - COUNTED) / 40)
    wander = np.linalg.cholesky(covariance) @ rng.standard_normal(len(COUNTED))
    return rng.poisson((TRUE @ LOADS)[COUNTED - 1] * np.exp(wander)).astype(float)


@pytest.fixture(scope="module")
def patients():
    return made_up(np.random.default_rng(1), 0.02)


def test_each_variants_ratio_is_found_and_an_unseen_one_leans_on_the_last(patients):
    ratios = fitted(patients)
    assert np.median(ratios[:3], axis=1) == pytest.approx(TRUE[:3], rel=0.06)
    step = np.log(ratios[3] / ratios[2])
    assert (step.mean(), step.std()) == pytest.approx((0, STEP_SD), abs=0.1)


def test_a_draw_with_twice_the_deaths_gets_half_the_ratio(patients):
    ratios = fitted(patients, scale=np.tile([1, 2], 100))[1]
    assert np.median(ratios[::2]) / np.median(ratios[1::2]) == pytest.approx(2, rel=0.06)


def test_typing_errors_are_left_out_and_steep_growth_is_not(patients):
    mistyped = patients.copy()
    mistyped[[16, 50]] *= 10, 0
    assert list(np.flatnonzero(typing_errors(Counts(COUNTED, mistyped)))) == [16, 50]
    assert np.median(fitted(mistyped)[:3], axis=1) == pytest.approx(TRUE[:3], rel=0.06)
    assert not typing_errors(Counts(DAYS[:20], 100 * 1.25 ** DAYS[:20])).any()
    assert not typing_errors(Counts(DAYS[:5], np.array([4.0, 2, 0, 9, 3]))).any()


@pytest.mark.slow
def test_the_intervals_hold_the_truth_when_errors_last_for_weeks():
    rng, held, widths = np.random.default_rng(2), [], []
    for _ in range(80):
        lower, upper = np.quantile(fitted(made_up(rng, 0.25))[:3], (0.025, 0.975), axis=1)
        held.append((lower < TRUE[:3]) & (TRUE[:3] < upper))
        widths.append(upper / lower)
    assert np.mean(held) >= 0.9
    assert np.median(widths) < 2.5
