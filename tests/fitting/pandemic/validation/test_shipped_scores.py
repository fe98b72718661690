import pytest

from kenyadash.bundle.scores import read_own_scores
from kenyadash.bundle.store import read_fit
from kenyadash.core.files import PRECOMPUTED_DIR
from kenyadash.fitting.pandemic.validation.pipeline import TESTS
from kenyadash.models.pandemic.model import MODEL

SCORES = read_own_scores(PRECOMPUTED_DIR, MODEL.version)
MISSED = pytest.mark.xfail(strict=True, reason="its error is 0.86 of the published model's")


@pytest.mark.slow
def test_every_test_was_run_on_this_model_and_the_shipped_fits_data():
    assert set(SCORES.commands) == set(TESTS)
    assert SCORES.inputs == read_fit(PRECOMPUTED_DIR, MODEL.name).inputs


@pytest.mark.parametrize(
    "test", ["counties", "surveys", pytest.param("later-samples", marks=MISSED), "backtest"]
)
def test_the_targets_on_unseen_data_are_met(test):
    assert {score.met for score in SCORES.scores if score.test == test} - {None} == {True}


@pytest.mark.slow
def test_the_sensitivity_table_starts_from_the_shipped_modes():
    modes = read_fit(PRECOMPUTED_DIR, MODEL.name).settings["modes"]
    first = SCORES.tables["sensitivity"].iloc[0]
    assert first["modes"] == len(modes)
    assert first["log_posterior"] == pytest.approx(modes[0]["log_posterior"], abs=1)
