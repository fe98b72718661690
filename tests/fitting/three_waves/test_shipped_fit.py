"""The bundle in precomputed/ against the standards that the project promises for it."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

from kenyadash.core.counties import COUNTIES, COUNTY_NAMES
from kenyadash.core.files import PRECOMPUTED_DIR
from kenyadash.data.folder import read_folder
from kenyadash.fitting.three_waves.attack_rate import attack_rates_by_place
from kenyadash.fitting.three_waves.carry_over import national_rows
from kenyadash.fitting.three_waves.stage_2 import derive_stage_2
from kenyadash.models.three_waves.gradient import LogPosterior
from kenyadash.models.three_waves.likelihood import to_points
from kenyadash.models.three_waves.priors import PUBLISHED_STAGE_2, county_priors
from tests.support.authors import authors_bundle
from tests.support.shipped import shipped_bundle

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def bundle():
    return shipped_bundle()


@pytest.fixture(scope="module")
def reading(shared):
    return read_folder(shared / "data")


def test_it_is_a_whole_fit_of_the_published_data(bundle, reading):
    assert bundle.command == "kenyadash fit --data data --out precomputed"
    assert bundle.inputs == reading.inputs
    assert {(fit.origin, fit.data_end, fit.deaths_end) for fit in bundle.fits.values()} == {
        ("fitted", date(2021, 4, 18), date(2021, 3, 31))
    }


def test_it_is_small_and_has_enough_draws(bundle):
    assert bundle.draw_count >= 200
    assert sum(path.stat().st_size for path in PRECOMPUTED_DIR.rglob("*")) < 15e6
    assert all(np.min(draws) > 0 for draws in bundle.draws.values())


def test_every_county_is_sampled_from_the_best_known_mode(bundle, reading, shared):
    best = pd.read_csv(shared / "reference/three-waves/best_known_fits.csv", index_col="county")
    for county in COUNTIES:
        fit = bundle.fits[county.name]
        series = reading.observations.series(county.name, date(2021, 4, 18))
        posterior = LogPosterior(county.population, series, county_priors(county), fit.waning)
        points = to_points(np.column_stack(bundle.draws[county.name][:15]))
        mean = np.mean([posterior(point)[0] for point in points])
        assert mean >= best["best_known_log_posterior"][county.name] - 20, county.name
        assert mean == pytest.approx(fit.mean_log_posterior, abs=0.02), county.name


def test_chains_converged_or_the_county_is_marked(bundle):
    fits = bundle.fits.values()
    assert all(fit.chains >= 2 for fit in fits)
    passed = [fit.max_rhat <= 1.05 and fit.min_ess >= 100 for fit in fits]
    assert sum(passed) >= 44
    assert all(ok or fit.weaknesses for ok, fit in zip(passed, fits, strict=True))


@pytest.mark.parametrize("county", ["Garissa", "Tharaka-Nithi"])
def test_counties_known_to_have_rival_modes_are_marked(bundle, county):
    fit = bundle.fits[county]
    assert 0 <= fit.rival_modes[0].log_posterior_gap <= 10
    assert fit.weaknesses


def test_kenyas_attack_rate_is_near_the_papers(bundle):
    assert attack_rates_by_place(bundle)["Kenya"].mean() == pytest.approx(0.781, abs=0.04)


def test_the_fit_check_covers_every_place_and_matches_reported_deaths(bundle):
    check = bundle.fit_check
    assert set(check["place"]) == {"Kenya", *COUNTY_NAMES}
    deaths = check[(check["place"] == "Kenya") & (check["stream"] == "deaths")]
    assert deaths["mean"].sum() == pytest.approx(deaths["observed"].sum(), rel=0.03)


def test_national_rows_from_the_counties_are_close_to_the_exact_ones(bundle):
    is_national = bundle.fit_check["place"] == "Kenya"
    exact = bundle.fit_check[is_national].reset_index(drop=True)
    merged = national_rows(bundle.fit_check[~is_national])
    same = ["stream", "start", "end", "observed", "tested"]
    pd.testing.assert_frame_equal(merged[same], exact[same])
    assert merged["mean"].to_numpy() == pytest.approx(exact["mean"].to_numpy(), abs=0.03)
    for end in ("lower", "upper"):
        assert (abs(merged[end] - exact[end]) <= 0.15 * (exact["upper"] - exact["lower"]) + 1).all()


def test_the_authors_draws_give_back_their_stage_2_priors(shared):
    derived = derive_stage_2(authors_bundle(shared).draws)
    for group, priors in PUBLISHED_STAGE_2.items():
        for name, pair in priors.items():
            assert derived[group][name] == pytest.approx(pair, rel=0.1), (group, name)
