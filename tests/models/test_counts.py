import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.special import digamma

from kenyadash.models import counts


@pytest.mark.slow
@given(st.integers(0, 5000), st.integers(0, 5000), st.floats(1e-4, 0.999), st.floats(1, 500))
def test_beta_binomial_matches_scipy(hits, misses, mean, size):
    trials, a, b = hits + misses, mean * size, (1 - mean) * size
    value, slope = counts.beta_binomial(float(hits), float(trials), mean, size)
    value += counts.beta_binomial_constant(np.array([hits]), np.array([trials]), size)
    assert value == pytest.approx(stats.betabinom.logpmf(hits, trials, a, b), abs=1e-7)
    exact = size * (digamma(a + hits) - digamma(a) - digamma(b + misses) + digamma(b))
    assert slope == pytest.approx(exact, rel=1e-7, abs=1e-6)


@given(st.integers(0, 5000), st.floats(1e-3, 1e4), st.floats(0.5, 50))
def test_negative_binomial_matches_scipy(count, mean, size):
    value, slope = counts.negative_binomial(float(count), mean, size)
    value += counts.negative_binomial_constant(np.array([count]), size)
    assert value == pytest.approx(stats.nbinom.logpmf(count, size, size / (size + mean)), abs=1e-6)
    assert slope == pytest.approx(size * (count - mean) / (mean * (mean + size)), abs=1e-9)
