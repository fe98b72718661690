import numpy as np
import pytest

from benchmarks import trend_accuracy as accuracy
from kenyadash.core.errors import InputError
from kenyadash.models.renewal.estimate import estimate
from kenyadash.models.renewal.generation import COVID, generation_time
from tests.support.known_r import WEEKDAYS, as_reports, epidemic, noisy, stage_weights


@pytest.mark.parametrize("rate", [-0.08, 0, 0.05, 0.2])
def test_the_default_generation_time_is_that_of_the_two_stages(rate):
    exact = (1 + 3.1 * rate) * (1 + 2.4 * rate)
    assert COVID.reproduction(rate) == pytest.approx(exact, rel=0.01)
    assert COVID.rate(exact) == pytest.approx(rate, abs=0.002)


@pytest.mark.parametrize("mean", [1, 2.6, 12, 30])
def test_the_weights_keep_the_mean(mean):
    weights = generation_time(mean).weights
    assert weights @ np.arange(len(weights)) == pytest.approx(mean, rel=0.01)


@pytest.mark.parametrize("given", [(0, None), (31, None), (np.nan, None), (5, 6), (5, np.nan)])
def test_an_impossible_generation_time_is_refused(given):
    with pytest.raises(InputError, match="generation time"):
        generation_time(*given)


@pytest.mark.parametrize("span", [1, 7, 14])
@pytest.mark.parametrize("r", [0.7, 1.0, 1.5])
def test_r_is_right_from_the_start_of_a_file_that_begins_mid_epidemic(r, span):
    counts = epidemic(np.full(42, r), 100_000) * np.resize(WEEKDAYS, 42)
    found = estimate(as_reports(counts, span), COVID).mean
    assert np.flatnonzero(~np.isnan(found))[0] == (27 if span == 14 else 13)
    np.testing.assert_allclose(found[~np.isnan(found)], r, atol=0.03)


def test_zeros_before_reporting_began_do_not_inflate_r():
    found = estimate(as_reports([0] * 21 + [100] * 21), COVID).mean
    assert np.nanmax(found) == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize("span", [1, 7, 28])
def test_a_slower_disease(span):
    counts = epidemic(np.full(224, 1.6), 10_000, weights=stage_weights(9, 6))
    found = estimate(as_reports(counts, span), generation_time(15, np.hypot(9, 6)))
    assert found.mean[-1] == pytest.approx(1.6, abs=0.03)


@pytest.mark.slow
@pytest.mark.parametrize("span", accuracy.SPANS.values())
@pytest.mark.parametrize("noise", accuracy.NOISES)
def test_error_and_coverage_where_r_is_known(noise, span):
    scores = [accuracy.score(course, noise, span, runs=25, seed=3) for course in accuracy.COURSES]
    assert max(score.error for score in scores) <= accuracy.MOST_ERROR[noise]
    assert np.mean([score.coverage for score in scores]) >= accuracy.LEAST_COVERAGE
    assert max(score.width for score in scores) < 0.6


@pytest.mark.parametrize("course", accuracy.COURSES)
def test_it_agrees_with_epyestim(course):
    assert np.abs(accuracy.gap_to_epyestim(course, "Poisson", seed=3)).mean() < 0.03


def test_weekly_and_daily_forms_agree():
    counts = noisy(epidemic(np.linspace(1.4, 0.8, 70)), np.random.default_rng(0))
    daily, weekly = (estimate(as_reports(counts, span), COVID) for span in (1, 7))
    np.testing.assert_allclose(daily.mean[13::7], weekly.mean[13::7], rtol=1e-6)
    np.testing.assert_allclose(daily.upper[34::7], weekly.upper[34::7], atol=0.15)


def test_noise_widens_the_interval():
    rng, expected = np.random.default_rng(0), np.full(70, 500)
    calm, wild = (estimate(as_reports(noisy(expected, rng, size)), COVID) for size in (1e4, 4))
    assert wild.upper[-1] - wild.lower[-1] > 4 * (calm.upper[-1] - calm.lower[-1])
