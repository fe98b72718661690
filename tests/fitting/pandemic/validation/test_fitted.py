from dataclasses import replace

import pytest

from kenyadash.core.errors import InputError
from kenyadash.core.files import PRECOMPUTED_DIR
from kenyadash.data.counts.observations import Observations
from kenyadash.data.studies.pandemic import read_pandemic
from kenyadash.fitting.pandemic.validation.fitted import delta_deaths
from kenyadash.fitting.request import FitRequest

pytestmark = pytest.mark.slow
REQUEST = FitRequest(PRECOMPUTED_DIR, PRECOMPUTED_DIR)


@pytest.fixture(scope="module")
def tables(shared):
    return read_pandemic(shared / "data")


def test_the_shipped_fit_has_the_deaths_of_the_delta_wave(tables):
    (score,) = delta_deaths(tables, REQUEST).scores
    assert "the 1,544 reported" in score.label
    assert score.met


def test_twice_the_deaths_would_be_a_miss(tables):
    doubled = tables.counts.table.assign(deaths=lambda table: 2 * table["deaths"])
    (score,) = delta_deaths(replace(tables, counts=Observations(doubled)), REQUEST).scores
    assert score.value == pytest.approx(-50, abs=7.5)
    assert not score.met


def test_a_fit_of_other_data_is_refused(tables):
    with pytest.raises(InputError, match="not made from these data"):
        delta_deaths(replace(tables, checksums={"counties.csv": "0"}), REQUEST)
