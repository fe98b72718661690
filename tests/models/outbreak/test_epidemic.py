"""The kernel against statements of the model that share no code with it."""

import json
from dataclasses import replace

import numpy as np
import pytest
import shapely.geometry
from scipy import stats

from kenyadash.core.counties import COUNTIES
from kenyadash.core.files import GEO_DIR
from kenyadash.models.outbreak.built_in import CENTROIDS, built_in_inputs
from kenyadash.models.outbreak.calibration import first_cases, symptomatic_chance
from kenyadash.models.outbreak.epidemic import Epidemic, Measures, Span, drawn_parameters
from kenyadash.models.outbreak.inputs import Inputs
from kenyadash.models.outbreak.parameters import CHINA_RADIUS

NAIROBI = 46
KENYA = built_in_inputs()
# Unequal pyramids, an empty band and lopsided travel, so that a transposed matrix shows.
THREE_TOWNS = Inputs(
    "three towns",
    population=np.array([KENYA.population[4], KENYA.population[4, ::-1], [0, *[3000] * 16]]),
    contacts=KENYA.contacts,
    time_shares=np.array([[0.7, 0.29, 0.01], [0.02, 0.98, 0], [0.1, 0.3, 0.6]]),
)
DATED = Measures(Span(6, 50), Span(20, 65), Span(2, 30))


def plain_run(inputs, infectiousness, measures, days, binomial):
    """The paper's equations in NumPy. Gives daily onsets as (days, 2, places, ages)."""
    people, chance = inputs.population, symptomatic_chance(infectiousness)
    home, work, _, other = (inputs.contacts[name] for name in ("home", "work", "school", "other"))
    beta = 0.4 * 2.5 / CHINA_RADIUS[infectiousness]
    away = inputs.time_shares * (1 - np.eye(3))
    restricted = 0.999 * np.eye(3) + 0.001 * away / away.sum(axis=1, keepdims=True)
    latent, carriers, cases = np.zeros((3, *people.shape))
    carriers[0], cases[0] = first_cases(inputs.normal_contacts, infectiousness)
    susceptible, onsets, counted = people - carriers - cases, np.zeros((days, 2, 3, 17)), 0
    for time in np.arange(0, days, 0.25):
        isolating, distancing, staying = (start <= time < end for start, end in measures)
        contacts = inputs.normal_contacts
        if distancing:
            scale = max(0.5, 1 - (time - measures.distancing.start) / 60)
            contacts = scale * (1.25 * home + 0.75 * work + 0.25 * other)
        shares = restricted if staying else inputs.time_shares
        travel = np.array([shares if 4 <= age <= 10 else np.eye(3) for age in range(17)])
        infectious = (0.5 if isolating else 1) * cases + infectiousness * carriers
        present, crowd = (np.einsum("bkj,kb->jb", travel, x) for x in (infectious, people))
        hazard = np.einsum("aij,ab,jb->ia", travel, beta * contacts, present / crowd.clip(1e-9))
        exit_rate = 0.4 + (1 / 3.5 if isolating and counted <= 1000 else 0)
        caught, leaving = binomial(susceptible, hazard / 4), binomial(latent, 0.2 / 4)
        ill = binomial(leaving, chance)
        susceptible, latent = susceptible - caught, latent + caught - leaving
        carriers = carriers - binomial(carriers, 0.4 / 4) + leaving - ill
        cases = cases - binomial(cases, exit_rate / 4) + ill
        onsets[int(time)] += (leaving - ill, ill)
        counted += isolating * ill.sum()
    return onsets


@pytest.mark.parametrize("measures", [Measures(), DATED, Measures(case_isolation=Span(30))])
def test_the_mean_field_run_solves_the_equations(measures):
    expected = plain_run(THREE_TOWNS, 0.1, measures, 120, np.multiply)
    run = Epidemic(THREE_TOWNS, 0.1, None, 0, measures, 120).mean_field()
    assert expected[:, 1].sum() > 5000, "the limit on isolation must come into play"
    np.testing.assert_allclose(
        [run.asymptomatic, run.symptomatic], expected.sum(3).swapaxes(0, 1), rtol=1e-4
    )
    np.testing.assert_allclose(run.symptomatic_by_age, expected[:, 1].sum((0, 1)), rtol=1e-4)


@pytest.mark.slow
def test_runs_have_the_distribution_of_exact_binomial_draws():
    random, days = np.random.default_rng(1), 25

    def exact(sizes, chances):
        return random.binomial(sizes.astype(int), chances)

    expected = [plain_run(THREE_TOWNS, 0.1, DATED, days, exact).sum((0, 3)) for _ in range(100)]
    epidemic = Epidemic(THREE_TOWNS, 0.1, None, 0, DATED, days)
    runs = [epidemic.run_at(epidemic.r0, 5, luck << 32) for luck in range(1000)]
    found = [[run.asymptomatic.sum(0), run.symptomatic.sum(0)] for run in runs]
    assert stats.ks_2samp(found, expected).pvalue.min() > 0.001


@pytest.mark.slow
def test_the_chance_of_dying_out_is_that_of_the_branching_process():
    """When only cases infect, each step of a case's illness has a Poisson number of offspring."""
    by_age, chance = KENYA.population.sum(axis=0), symptomatic_chance(0)
    rate = 0.25 * 0.4 * 2.5 / CHINA_RADIUS[0]
    offspring = rate * KENYA.normal_contacts * np.outer(by_age * chance, 1 / by_age)
    dies_out = np.zeros(17)
    for _ in range(2000):
        dies_out = np.exp((dies_out - 1) @ offspring) * (0.1 + 0.9 * dies_out)
    expected = dies_out[first_cases(KENYA.normal_contacts, 0)[1].argmax()]

    one_city = replace(KENYA, population=by_age[None], time_shares=np.eye(1))
    epidemic, runs = Epidemic(one_city, 0, None, 0, Measures(), 120), 2000
    ended = sum(not epidemic.run_at(epidemic.r0, 5, n << 32).still_infected for n in range(runs))
    assert stats.binomtest(ended, runs, expected).pvalue > 0.001


def test_people_are_whole_and_infected_at_most_once_however_fierce_the_epidemic():
    epidemic = Epidemic(THREE_TOWNS, 0, 1000, 2, Measures(), 200)
    run = epidemic.run(seed=1, number=0)
    infections = run.asymptomatic + run.symptomatic
    assert run.still_infected == 0
    assert (infections == infections.round()).all()
    assert infections.sum() + epidemic.infectious_on_day_0 == THREE_TOWNS.population.sum()


def test_a_run_is_the_same_as_without_measures_until_they_start():
    def daily(measures):
        return Epidemic(KENYA, 0.25, None, NAIROBI, measures, 40).run(1, 3).asymptomatic

    plain, distanced = daily(Measures()), daily(Measures(distancing=Span(20)))
    assert np.array_equal(plain[:20], distanced[:20])
    assert distanced[30:].sum() < plain[30:].sum() / 2


def test_a_chosen_r0_is_the_threshold_of_growth():
    def growth(r0):
        daily = Epidemic(KENYA, 0.25, r0, NAIROBI, Measures(), 200).mean_field().asymptomatic.sum(1)
        return daily[199] / daily[149]

    assert growth(0.99) < 1 < growth(1.01)


def test_drawn_parameters_have_the_papers_distributions_and_are_independent():
    for pairs in (
        [drawn_parameters(seed, 3) for seed in range(1000)],
        [drawn_parameters(3, number) for number in range(1000)],
    ):
        r0_factor, latent_days = np.array(pairs).T
        assert stats.kstest(2.5 * r0_factor, stats.gamma(100, scale=0.025).cdf).pvalue > 0.001
        assert stats.kstest(latent_days, stats.lognorm(0.25, scale=5).cdf).pvalue > 0.001
        assert abs(np.corrcoef(r0_factor, latent_days)[0, 1]) < 0.1


def test_centroids_are_those_of_the_shipped_outlines():
    features = json.loads((GEO_DIR / "counties.geojson").read_bytes())["features"]
    centres = {one["id"]: shapely.geometry.shape(one["geometry"]).centroid for one in features}
    expected = [(centres[county.name].y, centres[county.name].x) for county in COUNTIES]
    np.testing.assert_allclose(CENTROIDS, expected, atol=0.01)
