import numpy as np
import pytest
from scipy.special import logsumexp, softmax

from kenyadash.fitting.modes import find_modes
from kenyadash.fitting.sampler import Chains, sample

pytestmark = pytest.mark.filterwarnings("error:.*is deprecated:FutureWarning")
CENTRES = np.array([[-6.0, 0.0], [6.0, 1.0], [0.0, 9.0]])
HEIGHTS = np.array([-4.0, 0.0, -30.0])


def three_peaks(point):
    each = HEIGHTS - ((point - CENTRES) ** 2).sum(axis=1) * 2
    return logsumexp(each), softmax(each) @ (CENTRES - point) * 4


def normal(point):
    return -((point - [3, -1]) ** 2 / [8, 0.02]).sum(), -(point - [3, -1]) / [4, 0.01]


def test_modes_come_best_first_once_each_and_only_within_the_gap():
    modes = find_modes(three_peaks, np.random.default_rng(0).uniform(-10, 10, (30, 2)), within=10)
    assert [mode.log_density for mode in modes] == pytest.approx([0, -4], abs=1e-6)
    assert np.array([mode.point for mode in modes]) == pytest.approx(CENTRES[[1, 0]], abs=1e-4)


@pytest.mark.slow
def test_a_known_density_is_recovered_and_the_seed_decides_the_draws():
    first, again, other = (sample(normal, np.ones((2, 2)), seed=seed) for seed in (1, 1, 2))
    assert first.points.shape == (2, 500, 2)
    assert first.points.mean(axis=(0, 1)) == pytest.approx([3, -1], rel=0.1)
    assert first.points.std(axis=(0, 1)) == pytest.approx([2, 0.1], rel=0.1)
    assert first.max_rhat < 1.02
    assert first.min_ess > 400
    assert first.log_density[1, 7] == pytest.approx(normal(first.points[1, 7])[0])
    assert np.array_equal(first.points, again.points)
    assert not np.array_equal(first.points, other.points)
    assert not np.array_equal(*first.points)


@pytest.mark.slow
def test_chains_in_different_modes_fail_their_diagnostics():
    chains = sample(three_peaks, CENTRES[:2] + 0.1, seed=1, tune=100, draws=100)
    assert chains.max_rhat > 1.5
    assert chains.min_ess < 20


def test_the_first_few_thinned_draws_come_from_every_chain():
    points = np.arange(4000.0).reshape(4, 1000, 1)
    thinned = Chains(points, points[..., 0], points[..., 0]).thinned(200, np.random.default_rng(0))
    assert np.bincount(thinned[:, 0].astype(int) // 1000).tolist() == [50] * 4
    assert set(thinned[:20, 0] // 1000) == {0, 1, 2, 3}
