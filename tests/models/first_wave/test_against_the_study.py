"""The model, run on the authors' draws and contact rates, gives the authors' results."""

import numpy as np
import pandas as pd
import pytest

from kenyadash.core.counties import COUNTY_NAMES
from kenyadash.core.intervals import estimate
from kenyadash.models.delays import delayed, pcr_kernel, sero_kernel
from kenyadash.models.first_wave.contacts import mobility_area
from kenyadash.models.first_wave.likelihood import county_data, log_likelihood
from kenyadash.models.first_wave.observation import crude_fatality, relative_testing
from kenyadash.models.first_wave.outputs import death_score, deviance_criterion, simulate
from kenyadash.models.first_wave.parameters import LAST_DAY, Draws, FittedCounty
from kenyadash.models.first_wave.priors import SEMI_URBAN, URBAN
from tests.support.first_wave import authors_of, by_county

POINTS = {
    "Nairobi": (2, 50, 40, 2.8, 70, 0.5, 4e-4, 0.8),
    "Mombasa": (1.95, 45, 35, 1.5, 33, 0.5, 7e-4, 0.7),
    "Kisumu": (1.8, 2, 2, 2, 20, 0.5, 5e-5, 0.6),
}


@pytest.fixture
def authors(shared):
    return authors_of(shared)


def deaths_due(authors, epidemic):
    """With the authors' own death kernel, which the product replaces by a formula."""
    return delayed(epidemic.infections, authors.kernels["death"].to_numpy())


@pytest.mark.parametrize(
    ("county", "variant", "terms", "total", "exposed", "peak"),
    [
        ("Nairobi", "fitted", (-442.468, -363.185, -20.707), -826.360, 42.273, 140),
        ("Nairobi", "google", (-451.754, -368.158, -20.439), -840.352, 43.397, 139),
        ("Mombasa", "fitted", (-517.412, 0, -51.346), -568.758, 35.977, 88),
        ("Mombasa", "google", (-547.219, 0, -54.949), -602.168, 36.316, 49),
        ("Kisumu", "fitted", (-257.290, -75.968, -25.590), -358.848, 33.980, 142),
        ("Kisumu", "google", (-292.181, -92.893, -26.593), -411.667, 35.855, 156),
    ],
)
def test_fixed_points(authors, county, variant, terms, total, exposed, peak):
    point, contacts = np.array(POINTS[county], float), authors.contacts(county, variant)
    population, series = authors.counties.loc[county, "population"], authors.series(county)

    def score(series):
        return log_likelihood(point, contacts, *county_data(county, population, series))[0]

    unknown, has_tests = np.full(LAST_DAY, np.nan), ~np.isnan(series.pcr_tests)
    swabs = series._replace(sero_positive=unknown)
    parts = (
        swabs._replace(pcr_positive=np.where(has_tests, series.pcr_positive, np.nan)),
        swabs._replace(pcr_positive=np.where(has_tests, np.nan, series.pcr_positive)),
        series._replace(pcr_positive=unknown),
    )
    assert [score(part) for part in parts] == pytest.approx(terms, abs=0.005)
    assert score(series) == pytest.approx(total, abs=0.005)
    epidemic = simulate(FittedCounty(population, Draws(*point[:, None]), contacts))
    assert 100 * epidemic.attack_rate[-1, 0] == pytest.approx(exposed, abs=0.005)
    assert epidemic.peak_day[0] == peak


@pytest.mark.parametrize(
    ("county", "exposed", "seropositive", "peak", "fatality"),
    [
        ("Nairobi", (43.64, 35.60, 49.16), (35.63, 29.25, 40.02), (140, 138, 140), (187, 165, 227)),
        ("Mombasa", (37.22, 29.36, 46.15), (30.00, 23.87, 37.17), (88, 88, 88), (224, 177, 279)),
    ],
)
def test_the_two_cities(authors, county, exposed, seropositive, peak, fatality):
    def mean_and_ends(draws):
        return np.delete(estimate(draws), 1)

    epidemic = simulate(authors.model(county, "fitted"))
    assert mean_and_ends(100 * epidemic.attack_rate[-1]) == pytest.approx(exposed, abs=0.006)
    positive = 100 * epidemic.testing_seropositive[-1]
    assert mean_and_ends(positive) == pytest.approx(seropositive, abs=0.006)
    assert tuple(mean_and_ends(epidemic.peak_day).round()) == peak
    deaths = authors.series(county).deaths
    per_million = 1e6 * crude_fatality(deaths, deaths_due(authors, epidemic))
    assert mean_and_ends(per_million) == pytest.approx(fatality, abs=0.5)
    with_formula = 1e6 * crude_fatality(deaths, epidemic.deaths_due)
    assert with_formula == pytest.approx(per_million, rel=0.005)


@pytest.mark.slow
@pytest.mark.parametrize(("variant", "file"), [("fitted", "DataS1.csv"), ("google", "DataS2.csv")])
def test_every_county(authors, variant, file):
    published = by_county(authors.data / file, "Countyname")
    published = published[["R0", "IFR"]].map(lambda cell: float(cell.split()[0].rstrip("%")))
    scores = by_county(authors.data / "DataS3.csv", "county")
    summary = by_county(authors.reference / "county_summary.csv", "county")
    exposed = summary[summary["variant"] == variant]["authors_exposed_pct"]
    for county in COUNTY_NAMES:
        model, series = authors.model(county, variant), authors.series(county)
        data = county_data(county, model.population, series)
        draws = np.ascontiguousarray(np.column_stack(model.draws))
        ours = np.array([log_likelihood(draw, model.contacts, *data)[0] for draw in draws])
        gaps = ours - authors.draws[county, variant]["loglik"].to_numpy()
        assert np.abs(gaps).max() < 1.5, county
        assert abs(gaps.mean()) < 0.2, county
        epidemic = simulate(model)
        limit = 0.5 if county in URBAN else 2.5
        assert abs(100 * epidemic.attack_rate[-1].mean() - exposed[county]) < limit, county
        due = deaths_due(authors, epidemic)
        fatality = crude_fatality(series.deaths, due)
        assert 100 * fatality.mean() == pytest.approx(published.loc[county, "IFR"], rel=0.1), county
        assert abs(model.draws.r0.mean() - published.loc[county, "R0"]) < 0.02, county
        assert abs(deviance_criterion(ours) - scores.loc[county, f"DIC_{variant}Ct"]) < 7, county
        score = death_score(series.deaths, fatality * due)
        assert abs(score - scores.loc[county, f"LPD_{variant}Ct"]) < 0.7, county


def test_kernels_and_testing_effort(authors):
    assert pcr_kernel() == pytest.approx(authors.kernels["pcr"][:60], abs=5e-6)
    assert sero_kernel(365) == pytest.approx(authors.kernels["sero"], abs=1e-9)
    effort = pd.read_csv(authors.data / "testing_rate.csv")["testing_rate"][:LAST_DAY]
    for county, row in authors.counties.iterrows():
        expected = effort if row["uses_testing_rate"] else np.ones(LAST_DAY)
        assert relative_testing(county) == pytest.approx(expected, abs=1e-7)
        assert mobility_area(county).lower() == row["mobility_area"]
        group = "urban" if county in URBAN else "semi-urban" if county in SEMI_URBAN else "rural"
        assert group == row["prior_group"]


def test_contact_rates_from_googles_report(authors):
    ours, theirs = authors.inputs.mobility, authors.mobility[:LAST_DAY]
    assert ours["Kenya"] == pytest.approx(theirs["kenya"], abs=1e-9)
    assert ours["Nairobi"] == pytest.approx(theirs["nairobi"], abs=1e-9)
    # The authors bridge Mombasa's gap by a Gaussian process, and we by a straight line.
    near_gap = theirs["date"].between("2020-08-17", "2020-09-16").to_numpy()
    gaps = np.abs(ours["Mombasa"] - theirs["mombasa"].to_numpy())
    assert gaps[~near_gap].max() < 1e-9
    assert gaps.max() == pytest.approx(0.037, abs=0.001)


def test_the_counts_add_up_as_published(authors):
    table = authors.inputs.counts.complete.table
    totals = table[["pcr_positive", "sero_positive", "sero_tests", "deaths"]].sum()
    assert totals.tolist() == [45_795, 174, 3_098, 741]
