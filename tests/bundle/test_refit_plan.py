from dataclasses import replace
from datetime import date

import pytest

from kenyadash.bundle.fit_check import no_fit_check
from kenyadash.bundle.refit_plan import TooLateError, has_county_counts, plan_refit
from kenyadash.core.counties import find_county
from kenyadash.core.errors import InputError
from kenyadash.models.pandemic.model import MODEL
from tests.support.shipped import shipped_bundle
from tests.support.sums import sums

LAMU = find_county("Lamu")
CASES = {"pcr_positive": 40}


@pytest.fixture(scope="module")
def shipped():
    return shipped_bundle(MODEL)


def test_the_origin_is_the_last_day_of_cases_that_the_model_can_use(shipped):
    returns = sums(
        ("Lamu", "2023-12-18", "2023-12-24", CASES),
        ("Lamu", "2023-12-25", "2023-12-31", {"deaths": 1}),
        ("Lamu", "2023-12-26", "2024-01-01", CASES),
        ("Meru", "2020-03-01", "2020-03-01", CASES),
    )
    plan = plan_refit(shipped, returns, LAMU, has_folder=False)
    assert (plan.first_date, plan.last_date) == (date(2023, 12, 18), date(2023, 12, 24))
    assert plan.streams["pcr_positive"].total == 40
    assert plan.has_later_dates and not plan.has_earlier_dates and not plan.has_tests


def test_the_base_is_the_best_that_there_is(shipped):
    returns = sums(("Lamu", "2021-03-01", "2021-03-07", CASES))
    assert plan_refit(shipped, returns, LAMU, True).base == "folder"
    assert plan_refit(shipped, returns, LAMU, False).base == "monthly"
    imported = replace(shipped, fit_check=no_fit_check())
    assert plan_refit(imported, returns, LAMU, False).base == "none"


def test_only_counts_that_are_all_too_late_are_sent_to_the_trend(shipped):
    with pytest.raises(TooLateError, match="kenyadash trend"):
        plan_refit(shipped, sums(("Lamu", "2024-01-01", "2024-01-07", CASES)), LAMU, False)
    with pytest.raises(InputError, match="nothing to fit"):
        plan_refit(shipped, sums(("Lamu", "2020-03-02", "2020-03-08", CASES)), LAMU, False)


def test_days_without_a_single_test_are_nothing_to_fit(shipped):
    nothing = sums(("Lamu", "2021-06-01", "2021-06-07", {"pcr_positive": 0, "pcr_tests": 0}))
    with pytest.raises(InputError, match="nothing to fit"):
        plan_refit(shipped, nothing, LAMU, False)


def test_a_data_folder_is_one_with_the_models_county_counts(shared):
    data = shared / "data"
    assert has_county_counts(data) and has_county_counts(data / "pandemic")
    others = (None, data / "three-waves", data / "pandemic" / "counties.csv")
    assert not any(map(has_county_counts, others))
