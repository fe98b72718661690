"""The shipped first-wave and donor results, against the published ones and a separate fit."""

import shutil
from datetime import date

import numpy as np
import pytest

from kenyadash.bundle.first_wave import load_first_wave
from kenyadash.bundle.serology import load_serology
from kenyadash.cache import NoCache
from kenyadash.core.counties import KENYA, find_place
from kenyadash.core.errors import BundleError
from kenyadash.core.files import PRECOMPUTED_DIR
from kenyadash.data.studies.inputs import read_serology
from kenyadash.evidence.first_wave import FirstWaveService
from kenyadash.evidence.published import DONOR_RESULTS
from kenyadash.models.first_wave.contacts import mobility_area, smoothed
from kenyadash.models.first_wave.likelihood import county_data, log_likelihood
from tests.support.first_wave import authors_of

# Percentages: the reduced model fitted separately, then the published unadjusted mean.
WHOLE_STUDY = {
    "Kenya": ((8.2, 7.1, 9.3), 8.4),
    "Central": ((5.5, 3.4, 7.8), 6.4),
    "Mombasa": ((14.3, 12.3, 16.4), 13.8),
    "Coast (other)": ((7.6, 5.9, 9.2), 7.7),
    "Eastern / N. Eastern": ((7.1, 5.5, 8.9), 7.1),
    "Nairobi": ((17.2, 13.9, 20.7), 16.4),
    "Nyanza": ((8.9, 7.1, 10.9), 8.8),
    "Rift Valley": ((6.2, 4.8, 7.6), 6.6),
    "Western": ((6.8, 4.1, 10.0), 7.2),
    "15–24": ((7.7, 6.4, 9.0), 8.0),
    "25–34": ((9.3, 7.9, 10.7), 8.9),
    "35–44": ((8.5, 7.1, 10.0), 8.7),
    "45–54": ((7.3, 5.4, 9.1), 7.9),
    "55–64": ((7.3, 4.8, 9.5), 7.8),
}


@pytest.fixture(scope="module")
def first_wave():
    return FirstWaveService(load_first_wave(PRECOMPUTED_DIR), NoCache())


@pytest.fixture(scope="module")
def serology():
    return load_serology(PRECOMPUTED_DIR)


def percents(rows):
    return [100 * row.estimate.mean for row in rows]


@pytest.mark.parametrize(
    ("county", "published", "peak"),
    [("Nairobi", 0.433, date(2020, 7, 9)), ("Mombasa", 0.376, date(2020, 5, 18))],
)
def test_the_cities_are_near_the_paper(first_wave, county, published, peak):
    summary, fit = first_wave.summary(find_place(county)), first_wave.study.counties[county].fit
    assert summary.attack_rate.at(-1).mean == pytest.approx(published, abs=0.02)
    assert abs((summary.peak.date - peak).days) <= 5
    assert fit.fitted.mean_log_likelihood > fit.mobility_only.mean_log_likelihood


def test_every_county_is_our_own_converged_fit(first_wave):
    fits = [result.fit for result in first_wave.study.counties.values()]
    assert all(fit.origin == "fitted" and fit.converged for fit in fits)
    assert sum(not fit.blood_samples for fit in fits) == 17
    assert first_wave.study.command == (
        "kenyadash fit --data data --out precomputed --model first-wave"
    )


@pytest.mark.slow
def test_kenya_is_the_sum_of_its_counties(first_wave):
    infected = sum(
        county.population * first_wave.study.counties[county.name].fit.fitted.attack_rate
        for county in KENYA.counties
    )
    national = first_wave.summary(KENYA).attack_rate.at(-1).mean
    assert national == pytest.approx(infected / KENYA.population, abs=1e-5)


@pytest.mark.slow
def test_the_stored_draws_are_fits_of_the_real_data(first_wave, shared):
    authors = authors_of(shared)
    assert first_wave.study.inputs == authors.inputs.checksums
    for name, result in first_wave.study.counties.items():
        model = result.model
        data = county_data(name, model.population, authors.series(name))
        draws = np.ascontiguousarray(np.column_stack(model.draws))
        mean = np.mean([log_likelihood(draw, model.contacts, *data)[0] for draw in draws])
        assert mean == pytest.approx(result.fit.fitted.mean_log_likelihood, abs=0.01), name
        assert mean > authors.draws[name, "google"]["loglik"].mean(), name
        # From day 28 the weekly mean takes in fitted days.
        unfitted = smoothed(authors.inputs.mobility[mobility_area(name)])[:27]
        assert model.contacts[:27] == pytest.approx(unfitted, abs=1e-5), name


def test_nothing_finer_than_a_month_is_shipped(first_wave, serology):
    check, mobility = first_wave.study.fit_check, first_wave.study.mobility
    assert not check.duplicated(["place", "stream", "start"]).any()
    assert check.groupby(["place", "stream", check["start"].dt.month]).size().max() == 1
    assert mobility.groupby("area").size().max() == 8
    assert all(row.sample is None for row in serology.of("trend", "Nairobi"))


@pytest.mark.parametrize("group", WHOLE_STUDY)
def test_model_a_on_the_whole_study(serology, group):
    reduced, unadjusted = WHOLE_STUDY[group]
    ours = 100 * np.delete(serology.whole(group).estimate, 1)
    assert ours == pytest.approx(reduced, abs=0.3)
    assert ours[0] == pytest.approx(100 * DONOR_RESULTS[group].value, abs=1)
    assert percents(serology.of("unadjusted", group)) == pytest.approx([unadjusted], abs=1)


@pytest.mark.parametrize(
    ("region", "periods", "first_round", "trend"),
    [
        ("Kenya", (5.8, 9.1, 10.1), 4.7, (6.4, 5.6, 6.9, 10.4, 7.7, 8.4, 8.3, 8.7, 10.5, 10.4)),
        (
            "Nairobi",
            (7.4, 17.7, 24.4),
            7.8,
            (9.3, 9.6, 10.1, 12.6, 13.9, 15.2, 17.8, 19.6, 22.3, 25.9),
        ),
        (
            "Mombasa",
            (8.1, 18.5, 15.8),
            8.5,
            (5.2, 8.3, 12.7, 9.6, 11.9, 19.9, 15.2, 15.6, 18.2, 16.8),
        ),
    ],
)
def test_periods_and_model_b(serology, region, periods, first_round, trend):
    assert percents(serology.of("period", region)) == pytest.approx(periods, abs=0.3)
    assert percents(serology.of("first round", region)) == pytest.approx([first_round], abs=0.3)
    limit = 0.5 if region == "Kenya" else 1.5
    assert percents(serology.of("trend", region)) == pytest.approx(trend, abs=limit)


def test_the_donor_results_are_converged_fits_of_the_real_data(serology, shared):
    shared.require("data/serology")
    assert serology.inputs == read_serology(shared / "data").checksums
    assert len(serology.sampling) == 7
    assert not serology.unconverged


@pytest.mark.parametrize(
    ("study", "load"), [("first-wave", load_first_wave), ("serology", load_serology)]
)
def test_a_damaged_table_is_named(tmp_path, study, load):
    table = min(shutil.copytree(PRECOMPUTED_DIR / study, tmp_path / study).glob("*.gz"))
    table.write_bytes(table.read_bytes()[:-1])
    with pytest.raises(BundleError, match=f"{table.name} is damaged"):
        load(tmp_path)
