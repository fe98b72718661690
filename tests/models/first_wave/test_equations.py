"""The solver, gradients, priors and penalty, each against an independent calculation."""

import math

import numpy as np
import pytest
from scipy import stats
from scipy.integrate import solve_ivp

from kenyadash.models.first_wave import contacts as rates
from kenyadash.models.first_wave.likelihood import county_data, log_likelihood, log_posterior
from kenyadash.models.first_wave.observation import crude_fatality
from kenyadash.models.first_wave.outputs import doubling_days, simulate, together
from kenyadash.models.first_wave.parameters import LAST_DAY
from kenyadash.models.first_wave.priors import prior_of, to_parameters, to_position
from tests.support.first_wave import MOBILITY, POPULATION, TRUTH, made_up_model, made_up_series


@pytest.fixture(scope="module")
def data():
    return county_data("Nairobi", POPULATION, made_up_series())


def slopes(function, point, indices, step=1e-5):
    steps = step * np.eye(len(point))[list(indices)]
    return [(function(point + each) - function(point - each)) / (2 * step) for each in steps]


def test_one_step_a_day_agrees_with_scipy():
    r0, exposed, infectious, *_, share = TRUTH
    pool = share * POPULATION

    def equations(_, state, contact):
        infecting = r0 / 2.4 * contact * state[0] * state[2] / pool
        return -infecting, infecting - state[1] / 3.1, state[1] / 3.1 - state[2] / 2.4

    states = [(pool, exposed, infectious)]
    for contact in MOBILITY:
        states.append(solve_ivp(equations, (0, 1), states[-1], args=(contact,), rtol=1e-9).y[:, -1])
    susceptible = np.array(states)[:, 0]
    epidemic = simulate(made_up_model())
    assert epidemic.infections[:, 0] == pytest.approx(-np.diff(susceptible), rel=2e-3)
    infected = exposed + infectious + pool - susceptible[:-1]
    assert epidemic.exposed[:, 0] == pytest.approx(infected, rel=2e-3)
    assert epidemic.basic_rt[:, 0] == pytest.approx(r0 * MOBILITY)
    effective = r0 * MOBILITY * susceptible[:-1] / pool
    assert epidemic.effective_rt[:, 0] == pytest.approx(effective, rel=1e-3)


def test_gradient_of_the_posterior(data):
    def posterior(position):
        return log_posterior(position, MOBILITY, prior_of("Nairobi"), *data)

    position = to_position(TRUTH) + 0.013
    expected = slopes(lambda point: posterior(point)[0], position, range(len(position)))
    assert posterior(position)[1] == pytest.approx(expected, rel=1e-4, abs=1e-4)


def test_gradient_of_the_m_steps_objective(data):
    def objective(position):
        contacts = rates.contacts_at(position, MOBILITY)
        value, _, gradient = log_likelihood(TRUTH, contacts, *data)
        return rates.penalised(position, contacts, value, gradient)

    position = np.random.default_rng(1).normal(0, 0.2, LAST_DAY - rates.FIXED_DAYS)
    days = [0, 1, 40, 100, 170, 192]
    expected = slopes(lambda point: objective(point)[0], position, days)
    assert objective(position)[1][days] == pytest.approx(expected, rel=1e-4, abs=1e-4)


def test_the_penalty_is_the_log_normal_density():
    apart = np.subtract.outer(np.arange(LAST_DAY), np.arange(LAST_DAY))
    covariance = 0.04 * np.exp(-(apart**2) / (2 * 6.8**2)) + 1e-4 * np.eye(LAST_DAY)
    normal = stats.multivariate_normal(np.log(MOBILITY) - 0.02, covariance)
    gaps = []
    for position in np.random.default_rng(2).normal(0, 1, (3, LAST_DAY - 30)):
        contacts = rates.contacts_at(position, MOBILITY)
        assert np.array_equal(contacts[:30], MOBILITY[:30])
        density = normal.logpdf(np.log(contacts)) - np.log(contacts).sum()
        gaps.append(rates.penalised(position, contacts, 0, np.zeros(LAST_DAY))[0] - 0.05 * density)
    assert np.ptp(gaps) < 1e-6


@pytest.mark.parametrize(
    ("county", "seed", "dispersion", "detection", "share"),
    [
        ("Mombasa", 100, (3, 1 / 6), (10, 3000 / 4.3e7), (20, 5)),
        ("Kisumu", 5, (5, 1 / 12), (1, 1e-4), (2, 1)),
        ("Lamu", 0.5, (3, 1 / 6), (1, 1e-4), (2, 1)),
    ],
)
def test_priors_and_their_jacobian(data, county, seed, dispersion, detection, share):
    gammas = [(2, 1.25), (1, seed), (1, seed), (3, 2 / 3), (2, 5), dispersion, detection]
    shapes, scales = np.transpose(gammas)
    gaps = []
    for position in to_position(TRUTH) + np.random.default_rng(3).normal(0, 0.2, (3, 8)):
        point = to_parameters(position)
        assert to_position(point) == pytest.approx(position)
        prior = stats.gamma.logpdf(point[:7], shapes, scale=scales).sum()
        prior += stats.beta.logpdf(point[7], *share)
        jacobian = np.linalg.slogdet(slopes(to_parameters, position, range(8)))[1]
        posterior = log_posterior(position, MOBILITY, prior_of(county), *data)[0]
        gaps.append(posterior - log_likelihood(point, MOBILITY, *data)[0] - prior - jacobian)
    assert np.ptp(gaps) < 1e-6


def test_wild_parameters_give_a_number_or_minus_infinity(data):
    values = []
    for position in np.random.default_rng(4).normal(0, [[2], [30], [400]] * 100, (300, 8)):
        values.append(log_posterior(position, MOBILITY, prior_of("Lamu"), *data)[0])
    at_truth = log_posterior(to_position(TRUTH), MOBILITY, prior_of("Lamu"), *data)[0]
    assert -math.inf in values
    assert all(value < at_truth for value in values)


def test_smoothing_keeps_three_days_and_holds_the_last_value():
    smooth = rates.smoothed(np.arange(1.0, LAST_DAY + 1) ** 2)
    assert smooth[:4].tolist() == [1, 4, 9, 20]
    assert smooth[-5:].tolist() == [219**2 + 4, *[220**2 + 4] * 4]


def test_doubling_times_are_as_published():
    assert [doubling_days(2.0), doubling_days(1.94)] == pytest.approx([4.59, 4.84], abs=0.01)
    assert doubling_days(1.0) == math.inf


def test_unknown_deaths_count_on_neither_side_of_the_ratio():
    due = np.array([[1e3], [5e6], [2e3]])
    expected = (1 + 3) / (1 / 0.00264 + 3e3)
    assert crude_fatality(np.array([1, np.nan, 2]), due) == pytest.approx([expected])


def test_two_like_counties_have_the_rates_of_one():
    one = simulate(made_up_model())
    both = together([one, one])
    assert both.infections == pytest.approx(2 * one.infections)
    assert both.attack_rate == pytest.approx(one.attack_rate)
    assert both.effective_rt == pytest.approx(one.effective_rt)
