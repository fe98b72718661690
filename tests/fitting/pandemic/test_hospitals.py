"""The fit's last stage, on a few of the shipped draws."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

from kenyadash.bundle.hospitals import RATIOS_NOTE, monthly_patients
from kenyadash.core.counties import KENYA
from kenyadash.core.dates import FIRST_DATE, day_of
from kenyadash.fitting.pandemic.hospitals import with_bed_ratios
from kenyadash.models.pandemic.model import MODEL
from kenyadash.models.pandemic.parameters import FITTED_COLUMNS, as_draws
from kenyadash.text.hospitals import hospital_caution
from tests.support.shipped import shipped_bundle

pytestmark = pytest.mark.slow
UNTIL = date(2021, 5, 31)
LATER = date(2021, 9, 30)


@pytest.fixture(scope="module")
def bundle():
    shipped = shipped_bundle(MODEL)
    few = {name: as_draws(np.vstack(draws)[:, :20]) for name, draws in shipped.draws.items()}
    return replace(shipped, draws=few, tables={})


def kenyas(bundle, measure):
    counties = (bundle.posterior(name) for name in bundle.draws)
    return sum(MODEL.baseline(each, measure, day_of(LATER)) for each in counties).mean(axis=1)


@pytest.fixture(scope="module")
def table(bundle):
    """Twice the shipped fit's patients in hospital, every fifth day, and none in intensive care."""
    dates, patients = pd.date_range(FIRST_DATE, LATER), 2 * kenyas(bundle, "hospital_beds")
    return pd.DataFrame({"date": dates, "in_hospital": patients.round(), "in_icu": np.nan})[200::5]


def staged(bundle, table):
    return with_bed_ratios(bundle, table, UNTIL, np.random.default_rng(0))


@pytest.fixture(scope="module")
def fitted(bundle, table):
    return staged(bundle, table)


def test_the_measure_follows_the_counts_and_the_epidemic_does_not_move(bundle, fitted):
    before, after = (
        kenyas(each, "hospital_beds")[200 : day_of(UNTIL)] for each in (bundle, fitted)
    )
    assert np.median(after / before) == pytest.approx(2, rel=0.1)
    for name, draws in bundle.draws.items():
        old, new = (np.vstack(each)[: len(FITTED_COLUMNS)] for each in (draws, fitted.draws[name]))
        assert np.array_equal(old, new)


def test_no_count_after_the_fits_end_reaches_it(bundle, table, fitted):
    spoilt = table.assign(in_hospital=table["in_hospital"].where(table["date"] <= str(UNTIL), 1e6))
    assert staged(bundle, spoilt).checksum == fitted.checksum
    assert monthly_patients(fitted, "hospital_beds")["end"].max().date() <= UNTIL


def test_a_ward_without_counts_takes_the_shipped_ratios_and_says_so(bundle, table, fitted):
    assert np.array_equal(fitted.draws["Lamu"].icu_ratio, bundle.draws["Lamu"].icu_ratio)
    assert monthly_patients(fitted, "icu_beds") is None
    assert "too few counts of patients in intensive care," in hospital_caution(fitted, KENYA)
    neither = staged(bundle, table[:0])
    assert neither.checksum == bundle.checksum and not neither.tables
    assert "in hospital and in intensive care" in neither.settings[RATIOS_NOTE]
