from datetime import date

import numpy as np
import pytest

from kenyadash.core.counties import find_county
from kenyadash.models.pandemic.parameters import BOUNDS, DRAW_COLUMNS, as_draws
from tests.support.pandemic_draws import prior_draws

NAIROBI, KIAMBU, KISUMU = map(find_county, ("Nairobi", "Kiambu", "Kisumu"))


@pytest.mark.slow
def test_counties_share_more_within_a_region():
    nairobi, kiambu, kisumu = (
        prior_draws(county, 600, spread=1).drift for county in (NAIROBI, KIAMBU, KISUMU)
    )
    variance = 0.15**2 + 0.1**2 + 0.1**2
    assert np.mean(nairobi**2) == pytest.approx(variance, rel=0.05)
    assert np.mean(nairobi * kiambu) == pytest.approx(0.15**2 + 0.1**2, rel=0.05)
    assert np.mean(nairobi * kisumu) == pytest.approx(0.15**2, rel=0.08)
    assert np.mean(nairobi[2:] * nairobi[:-2]) == pytest.approx(
        variance * np.exp(-28 / 30), rel=0.08
    )


def test_a_variant_exists_only_once_its_midpoint_has_passed():
    before, after = (prior_draws(KISUMU, 4, until=date(2021, 6 - late, 1)) for late in (1, 0))
    assert set(before.delta_factor) == set(before.delta_severity) == {1}
    assert set(before.delta_escape) == set(after.omicron_vaccine_escape) == {0}
    assert before.alpha_factor.min() > 1
    assert after.delta_factor.min() > 1
    assert after.delta_escape.min() > 0


def test_assumptions_fix_the_national_value_and_scale_the_drift():
    usual = prior_draws(KISUMU, 4)
    changed = prior_draws(KISUMU, 4, antibody_days=365, testing_exponent=1, drift_scale=2)
    assert changed.antibody_days == pytest.approx(365)
    assert changed.testing_exponent == pytest.approx(1)
    assert changed.drift == pytest.approx(2 * usual.drift)
    assert changed.r0 == pytest.approx(usual.r0)


def test_draws_flatten_to_their_columns_and_lie_within_bounds():
    draws = prior_draws(NAIROBI, 200, spread=1)
    table = np.vstack(draws)
    assert table[DRAW_COLUMNS.index("drift_28")].tolist() == draws.drift[2].tolist()
    assert all(map(np.array_equal, as_draws(table), draws))
    least, most = np.array([BOUNDS[column] for column in DRAW_COLUMNS]).T
    assert ((least <= table.min(axis=1)) & (table.max(axis=1) <= most)).all()
