import numpy as np
import pytest

from kenyadash.models.modulation import modulated, modulation

DAYS, DRAWS = 60, 19


def test_a_worked_example():
    weights, powers = np.array([1.0, 2, 0, 1]), np.array([0.0, 1, 1, 2])
    knots = np.log([[1.0], [4]])
    by = modulation(4, 1, [(weights, np.array([5.0]))], [(powers, np.array([3.0]))], knots, 2)
    # The drift is 2 on day 1, half way to its last knot, and 4 from then on.
    expected = [5 * 2, 10 * 3 * 4, 0, 5 * 9 * 4]
    assert by.written_out()[:, 0] == pytest.approx(expected, rel=1e-12)
    assert modulated(np.ones((4, 1)), by, 0)[:, 0] == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(("reach", "error"), [(10, 1e-12), (30, 1e-9)])
def test_the_exponential_is_as_exact_as_it_claims(reach, error):
    logs = np.linspace(-reach, reach, 2001)[None]
    found = modulated(np.ones(logs.shape), modulation(1, logs.size, drift=logs), 0)
    np.testing.assert_allclose(found, np.exp(logs), rtol=error)


@pytest.mark.parametrize("left_out", [None, "sum_of", "product_of", "drift"])
def test_any_later_days_get_their_own_factors_to_the_last_digit(left_out):
    random = np.random.default_rng(1)
    terms = [(random.random(DAYS).round(), 0.5 + random.random(DRAWS)) for _ in range(5)]
    given = {"sum_of": terms[:2], "product_of": terms[2:], "drift": random.normal(size=(4, DRAWS))}
    given.pop(left_out, None)
    by = modulation(DAYS, DRAWS, **given, spacing_days=14)
    daily = random.random((DAYS, DRAWS))
    whole = modulated(daily, by, 0)
    np.testing.assert_allclose(whole, daily * by.written_out(), rtol=1e-12)
    assert np.array_equal(modulated(daily[17:], by, 17), whole[17:])
