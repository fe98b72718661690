from datetime import date

import numpy as np
import pytest

from kenyadash.core.counties import COUNTIES, find_county
from kenyadash.fitting.pandemic.refit.posterior import CountyPrior
from kenyadash.models.pandemic.parameters import FITTED_COLUMNS, PROJECTION_END
from kenyadash.models.pandemic.priors import LEVELS, Assumptions, Prior

LAMU = find_county("Lamu")


def from_the_prior(count, until=PROJECTION_END):
    points = np.random.default_rng(0).standard_normal((LEVELS, len(FITTED_COLUMNS), count))
    prior = Prior(until, Assumptions())
    return {county.name: prior.draws(county, points) for county in COUNTIES}


@pytest.mark.slow
def test_given_the_others_a_county_from_the_joint_prior_is_standard_normal():
    unknowns = CountyPrior(LAMU, from_the_prior(600)).present
    assert np.abs(unknowns.mean(axis=0)).max() < 4 / np.sqrt(600)
    assert np.abs(unknowns.std(axis=0) - 1).max() < 4 / np.sqrt(1200)
    assert np.abs(np.corrcoef(unknowns.T) - np.eye(unknowns.shape[1])).max() < 5 / np.sqrt(600)


def test_its_present_unknowns_give_the_countys_draws_back():
    draws = from_the_prior(5)
    prior = CountyPrior(LAMU, draws)
    again = prior.draws(prior.present, np.arange(5))
    assert np.vstack(again) == pytest.approx(np.vstack(draws["Lamu"]))


def test_a_variant_that_the_earlier_fit_lacks_stays_away():
    prior = CountyPrior(LAMU, from_the_prior(5, date(2021, 4, 18)))
    moved = prior.draws(prior.present + 1, np.arange(5))
    assert (moved.delta_factor == 1).all() and "alpha_factor" in prior.rows
