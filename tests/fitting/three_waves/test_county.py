import numpy as np
import pytest

from kenyadash.core.counties import find_county
from kenyadash.data.folder import read_folder
from kenyadash.fitting.modes import find_modes
from kenyadash.fitting.three_waves.assemble import as_draws
from kenyadash.fitting.three_waves.attack_rate import attack_rates
from kenyadash.fitting.three_waves.county import CountyTask, Effort, fit_county, spread_starts
from kenyadash.fitting.three_waves.ridges import Straightened
from kenyadash.models.runs import Posterior, Waning
from kenyadash.models.three_waves.gradient import LogPosterior
from kenyadash.models.three_waves.likelihood import to_points
from kenyadash.models.three_waves.parameters import SAMPLED_PARAMETERS
from kenyadash.models.three_waves.priors import county_priors
from tests.support.fits import END, synthetic_series, true_model


@pytest.mark.slow
def test_known_parameters_are_recovered_from_synthetic_data():
    county = find_county("Kiambu")
    truth = true_model(county.name, r0=2.4, school_factor=0.75, variant_factor=1.35)
    effort = Effort(starts=24, chains=2)
    task = CountyTask(
        county.population, synthetic_series(truth), county_priors(county), Waning(), effort
    )
    result = fit_county(task, np.random.default_rng(0))
    assert result["max_rhat"] <= 1.05
    assert result["min_ess"] >= 100

    draws = as_draws(result["draws"])
    for name in SAMPLED_PARAMETERS:
        values = getattr(draws, name)
        assert abs(values.mean() - getattr(truth.draws, name)[0]) < 3 * values.std(), name
    # The priors' standard deviations are 1.15, 0.14 and 0.15: the data did the work.
    assert draws.r0.std() < 0.2
    assert draws.school_factor.std() < 0.05
    assert draws.variant_factor.std() < 0.08
    rates = attack_rates(Posterior(county.population, draws))
    assert rates.mean() == pytest.approx(attack_rates(truth)[0], abs=0.03)


@pytest.mark.slow
def test_the_search_finds_the_mode_that_the_published_fit_missed(shared):
    county = find_county("Lamu")
    series = read_folder(shared / "data/three-waves/dataS2.csv").observations.series("Lamu", END)
    blood = read_folder(shared / "data/three-waves/dataS3.csv").observations.series("Lamu", END)
    series = series._replace(sero_positive=blood.sero_positive, sero_tests=blood.sero_tests)
    posterior = LogPosterior(county.population, series, county_priors(county), Waning())
    modes = find_modes(posterior, spread_starts(24, np.random.default_rng(0)), within=10)
    assert [mode.log_density for mode in modes] == pytest.approx([-834.2], abs=0.1)


def test_straightening_keeps_the_density_and_the_volume():
    truth = true_model()
    priors = county_priors(find_county("Nakuru"))
    posterior = LogPosterior(truth.population, synthetic_series(truth), priors, Waning())
    mode = find_modes(posterior, [to_points(np.array(truth.draws)[:15, 0])], 1)[0].point
    straightened = Straightened(posterior, mode)
    point, steps = mode + np.linspace(-0.2, 0.2, 15), 1e-6 * np.eye(15)

    value, gradient = straightened(point)
    assert not np.allclose(straightened.original(point), point, atol=0.01)
    assert value == posterior(straightened.original(point))[0]
    differences = [(straightened(point + d)[0] - straightened(point - d)[0]) / 2e-6 for d in steps]
    assert gradient == pytest.approx(differences, rel=1e-5, abs=1e-3)
    jacobian = (straightened.original(point + steps) - straightened.original(point - steps)) / 2e-6
    assert np.linalg.det(jacobian) == pytest.approx(1)
