"""The model against the authors' results and the check values, on the authors' draws."""

import json
from datetime import date

import numpy as np
import pandas as pd
import pytest

from kenyadash.core.counties import KENYA, find_place, find_places
from kenyadash.core.dates import index_of
from kenyadash.models.delays import death_kernel, delayed, pcr_kernel, sero_kernel
from kenyadash.scenarios.scenario import parse_scenario
from kenyadash.scenarios.service import Service
from tests.support.authors import authors_bundle


@pytest.fixture(scope="module")
def service(shared):
    return Service(authors_bundle(shared))


@pytest.fixture(scope="module")
def baseline(service):
    return service.curves(
        service.baseline(), find_places(["all"]), ["attack_rate", "seroprevalence"]
    )


def percent(curves, place, measure, when):
    return 100 * curves.band(find_place(place), measure).mean[index_of(when)]


@pytest.mark.slow
def test_attack_rates_match_the_published_table(shared, baseline):
    published = pd.read_csv(shared / "reference/three-waves/dataS1.csv")
    assert len(published) == 47
    for county, text in zip(published.county_name, published.population_exposure, strict=True):
        ours = percent(baseline, county, "attack_rate", date(2021, 6, 1))
        assert ours == pytest.approx(float(text.split()[0]), abs=0.5), county


@pytest.mark.parametrize(
    ("place", "measure", "when", "expected", "within"),
    [
        ("Kenya", "attack_rate", date(2021, 6, 1), 78.3, 0.1),
        ("Kenya", "attack_rate", date(2021, 2, 1), 53.7, 0.1),
        ("Nairobi", "attack_rate", date(2021, 6, 1), 83.9, 0.1),
        ("Mombasa", "attack_rate", date(2021, 6, 1), 78.7, 0.1),
        ("Kenya", "seroprevalence", date(2020, 9, 1), 17, 0.5),
    ],
)
def test_headline_check_values(baseline, place, measure, when, expected, within):
    assert percent(baseline, place, measure, when) == pytest.approx(expected, abs=within)


@pytest.mark.parametrize("number", range(6))
def test_scenario_checks(shared, service, number):
    checks = json.loads((shared / "reference/three-waves/scenario_checks.json").read_text())
    scenario, expected = parse_scenario(checks[number]["scenario"]), checks[number]["expected"]
    measures = ["attack_rate", "cumulative_infections", "cumulative_deaths", "infections", "rt"]
    curves = service.curves(scenario, find_places(expected), measures)
    for county, values in expected.items():
        mean = {name: curves.band(find_place(county), name).mean for name in measures}
        assert mean["attack_rate"][-1] == pytest.approx(values["attack_rate"], abs=2e-4)
        total = mean["cumulative_infections"][-1]
        assert total == pytest.approx(values["cumulative_infections"], rel=2e-4)
        deaths = mean["cumulative_deaths"][-1]
        assert deaths == pytest.approx(values["cumulative_deaths"], rel=1e-3, abs=0.06)
        assert mean["infections"].max() == pytest.approx(values["peak_infections"], rel=2e-3)
        assert str(curves.dates[mean["infections"].argmax()]) == values["peak_date"]
        rt = mean["rt"][index_of(date(2021, 6, 15))]
        assert rt == pytest.approx(values["rt_2021_06_15"], abs=2e-3)


def test_kenya_is_the_sum_of_its_counties(baseline):
    by_county = [
        county.population * baseline.band(find_place(county.name), "attack_rate").mean
        for county in KENYA.counties
    ]
    national = baseline.band(KENYA, "attack_rate").mean
    np.testing.assert_allclose(national, np.sum(by_county, axis=0) / KENYA.population, rtol=1e-5)


def test_delay_kernels_match_the_authors(shared):
    theirs = pd.read_csv(shared / "reference/three-waves/kernels.csv").fillna(0)
    np.testing.assert_allclose(pcr_kernel(), theirs.pcr[:60], atol=5e-6)
    np.testing.assert_allclose(sero_kernel(365), theirs.sero, atol=1e-8)
    np.testing.assert_allclose(death_kernel(), theirs.death[:180], atol=0.0015)
    assert death_kernel() @ np.arange(1, 181) == pytest.approx(19.06, abs=0.02)


def test_fading_antibodies_halve_in_a_year():
    kernel = sero_kernel(400, fading=True)
    assert (kernel[29], kernel[394]) == (1, 0.5)


@pytest.mark.parametrize(("days", "lags"), [(1, 5), (10, 60), (64, 64), (200, 7), (131, 131)])
def test_delays_start_at_lag_one(days, lags):
    rng = np.random.default_rng(0)
    daily, kernel = rng.random((days, 3)), rng.random(lags)
    expected = [np.convolve(column, [0, *kernel])[:days] for column in daily.T]
    np.testing.assert_allclose(delayed(daily, kernel).T, expected, atol=1e-12)
