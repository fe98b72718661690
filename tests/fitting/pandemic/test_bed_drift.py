import numpy as np
import pytest

from kenyadash.fitting.pandemic.bed_drift import fit_drift
from kenyadash.fitting.pandemic.bed_ratios import Counts
from kenyadash.models.pandemic.epidemic import knot_weights
from kenyadash.models.pandemic.hospitals import WARDS
from kenyadash.models.pandemic.parameters import BED_KNOTS

DAYS = np.arange(1, 901)
ADMISSIONS = 40 + 30 * np.sin(DAYS / 25)
COUNTED = np.arange(250, 550, 2)


def patients(ward, drift):
    return ward.in_bed((ADMISSIONS * np.exp(drift))[:, None])[:, 0]


@pytest.mark.parametrize("ward", WARDS)
def test_a_slow_change_is_found_and_is_not_carried_far_from_the_counts(ward):
    truth = 0.4 * np.sin(DAYS / 60)
    counts = np.random.default_rng(0).poisson(patients(ward, truth)[COUNTED - 1])
    found = knot_weights(BED_KNOTS)[: len(DAYS)] @ fit_drift(
        ward, ADMISSIONS, Counts(COUNTED, counts)
    )
    assert np.abs(found - truth)[250:520].max() < 0.1
    assert np.abs(found[:30]).max() < 0.03 and np.abs(found[750:]).max() < 0.03


def test_counts_on_the_curve_give_no_drift_despite_a_typing_error():
    counts = patients(WARDS[1], 0)[COUNTED - 1]
    counts[40] *= 10
    assert np.abs(fit_drift(WARDS[1], ADMISSIONS, Counts(COUNTED, counts))).max() < 1e-6
