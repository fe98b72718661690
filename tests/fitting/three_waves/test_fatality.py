import numpy as np
import pytest
from scipy.special import softmax

from kenyadash.fitting.three_waves.fatality import (
    PRIOR_LOG_SD,
    DeathRecord,
    death_record,
    draw_rates,
    implied_record,
    national_rates,
)
from tests.support.fits import synthetic_series, true_model

NATIONAL = np.array([4e-5, 5e-4])


def many_draws(record, count=300):
    repeated = DeathRecord(record.deaths, np.repeat(record.exposure, count, axis=-1))
    return draw_rates(repeated, NATIONAL, np.random.default_rng(0))


def record_of(lower, higher, days=423):
    model = true_model(fatality_lower=lower, fatality_higher=higher)
    return death_record(model, synthetic_series(model).deaths[:days])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("lower", "higher", "days"),
    [(0, 0, 423), (0, 0, 40), (2e-6, 2e-5, 423), (4e-4, 1e-4, 423), (1e-3, 1e-2, 423)],
    ids=["no deaths", "no time for any", "few", "many", "far above the nation"],
)
def test_draws_match_the_posterior_by_brute_force(lower, higher, days):
    record = record_of(lower, higher, days)
    drawn = np.log(many_draws(record))

    axes = [np.linspace(x.mean() - 7 * x.std(), x.mean() + 7 * x.std(), 60) for x in drawn]
    logs = np.array(np.meshgrid(*axes)).reshape(2, -1)
    means = np.exp(logs.T) @ record.exposure[..., 0]
    centre = np.log(NATIONAL)[:, None] - PRIOR_LOG_SD**2 / 2
    prior = -((logs - centre) ** 2).sum(axis=0) / (2 * PRIOR_LOG_SD**2)
    weights = softmax(np.log(means) @ record.deaths - means.sum(axis=1) + prior)
    mean = logs @ weights
    sd = np.sqrt((logs - mean[:, None]) ** 2 @ weights)
    assert (np.abs(drawn.mean(axis=1) - mean) < 0.2 * sd).all()
    assert drawn.std(axis=1) == pytest.approx(sd, rel=0.2)


def test_with_deaths_unknown_the_rates_average_the_national_ones():
    rates = many_draws(death_record(true_model(), np.full(423, np.nan)), 20_000)
    assert rates.mean(axis=1) == pytest.approx(NATIONAL, rel=0.05)


def test_national_rates_are_recovered_from_deaths_or_from_an_earlier_fit():
    # Rates so high that neither noise nor the added half death shows.
    assert national_rates([record_of(0.05, 0.5)]) == pytest.approx([0.05, 0.5], rel=0.03)
    earlier = implied_record(true_model(fatality_lower=0.05, fatality_higher=0.5), 405)
    assert national_rates([earlier]) == pytest.approx([0.05, 0.5], rel=0.01)


def test_a_death_before_reporting_began_is_not_held_against_the_model():
    deaths = np.zeros(423)
    deaths[5] = 1
    assert death_record(true_model(), deaths).deaths.sum() == 0
