"""The compiled model against its equations, as SciPy solves them."""

from datetime import date

import numpy as np
import pytest

from kenyadash.core.counties import find_county
from kenyadash.core.dates import day_of, index_of
from kenyadash.models.pandemic.epidemic import simulate
from kenyadash.models.pandemic.parameters import DRAW_COLUMNS, as_draws
from kenyadash.models.schedule import real_schedule
from tests.support.pandemic_draws import prior_draws
from tests.support.pandemic_reference import solve
from tests.support.strength import strength

KISUMU = find_county("Kisumu")
DAYS = day_of(date(2022, 12, 31))
VACCINATED = np.interp(np.arange(1, DAYS + 1), [380, 900], [0, 0.5])


@pytest.fixture(scope="module")
def draws():
    return prior_draws(KISUMU, 3)


@pytest.fixture(scope="module")
def epidemic(draws):
    return simulate(KISUMU, draws, VACCINATED)


@pytest.fixture(scope="module")
def solved(draws):
    return solve(as_draws(np.vstack(draws)[:, 1]), KISUMU.population, VACCINATED)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["infections", "seen", "severe"])
def test_daily_counts_match_scipy(epidemic, solved, name):
    assert getattr(epidemic, name)[:, 1] == pytest.approx(solved[name], rel=5e-3)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["attack_rate", "infection_antibodies", "antibodies"])
def test_shares_match_scipy(epidemic, solved, name):
    assert solved[name][-1] > 0.7
    assert getattr(epidemic, name)[:, 1] == pytest.approx(solved[name], abs=2e-3)


@pytest.mark.slow
def test_single_precision_stays_single_and_close(draws, epidemic):
    single = simulate(KISUMU, draws, VACCINATED, dtype=np.float32)
    for name in ("attack_rate", "seen", "severe", "antibodies"):
        assert getattr(single, name).dtype == np.float32
        assert getattr(single, name) == pytest.approx(getattr(epidemic, name), rel=1e-4, abs=1e-9)


def test_same_steps_make_equal_draws_equal_across_the_solvers_blocks(draws):
    table = np.repeat(np.vstack(draws)[:, :1], 110, axis=1)
    table[DRAW_COLUMNS.index("r0"), 1] = 9
    own, same = (
        simulate(KISUMU, as_draws(table), VACCINATED[:200], same_steps=flag).infections
        for flag in (False, True)
    )
    assert np.abs(own[:, -1] / own[:, 0] - 1).max() > 1e-6
    assert same[:, -1] == pytest.approx(same[:, 0], rel=1e-10)


def test_a_replaced_alpha_leaves_delta_as_fitted(draws):
    real = real_schedule(DAYS)
    changed = real._replace(alpha_factor=np.ones(DAYS))
    ratio = strength(draws, changed, VACCINATED) / strength(draws, real, VACCINATED)
    assert ratio[index_of(date(2021, 4, 5))] == pytest.approx(1 / draws.alpha_factor, rel=0.02)
    assert ratio[index_of(date(2021, 10, 1))] == pytest.approx(1, abs=1e-3)
