import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kenyadash.cache import NoCache
from kenyadash.core.errors import InputError
from kenyadash.core.validation import parse
from kenyadash.planner.link import FIELD_OF_PARAMETER, read_parameter, to_parameters
from kenyadash.planner.plan import Days, Plan
from kenyadash.planner.service import Planner
from tests.support.outbreak import plans


def from_parameters(parameters):
    given = {name: text for name, text in parameters.items() if text}
    return Plan(**{FIELD_OF_PARAMETER[name]: read_parameter(name, given[name]) for name in given})


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"runs": 1001}, "runs must be a whole number from 1 to 1,000; got 1001"),
        ({"runs": True}, "runs must be a whole number"),
        ({"seed": -1}, "seed must be a whole number from 0"),
        ({"r0": 0}, "r0 must be a number from 0.5 to 10"),
        ({"r0": float("nan")}, "r0 must be a number"),
        ({"asymptomatic_infectiousness": 0.3}, "must be 0, 0.1, 0.25, 0.5 or 1"),
        ({"asymptomatic_infectiousness": True}, "must be 0, 0.1, 0.25, 0.5 or 1"),
        ({"start_county": "Nairobbi"}, "start_county: No county called 'Nairobbi'. Did you mean"),
        ({"case_isolation": "yes"}, "case_isolation must be true (from day 0, never lifted)"),
        ({"distancing": {"start_day": 366}}, "distancing.start_day must be a whole number"),
        ({"distancing": {"start_day": 9, "end_day": 9}}, "end_day (9) must be after start_day"),
        ({"distancing": {"start": 9}}, "distancing.start is not a known field"),
        ({"days": 100}, "days must be 365 or 730"),
        ({"version": 2}, "needs a newer kenyadash"),
    ],
)
def test_a_bad_field_is_named_with_what_is_allowed(fields, message):
    with pytest.raises(InputError) as refusal:
        parse(Plan, fields)
    assert message in str(refusal.value)


def test_spellings_of_one_plan_are_equal():
    one = {"case_isolation": True, "asymptomatic_infectiousness": -0.0, "start_county": "ke047"}
    other = {"case_isolation": {}, "asymptomatic_infectiousness": 0, "distancing": False}
    assert parse(Plan, one).model_dump_json() == parse(Plan, other).model_dump_json()


def test_the_release_is_that_of_distancing_or_else_the_last():
    early, late = Days(end_day=60), Days(end_day=200)
    assert Plan(distancing=early, case_isolation=late).release_day == 60
    assert Plan(movement_restriction=early, case_isolation=late).release_day == 200
    assert Plan(case_isolation=True).release_day is None
    assert Plan(case_isolation=Days(end_day=365)).release_day is None


def test_no_measures_are_simulated_for_as_long_as_the_plan():
    assert (Plan().horizon, Plan(distancing=True).without_measures().horizon) == (365, 730)


def test_a_version_1_link_keeps_its_meaning():
    link = {"version": "1", "r0": "2.5", "county": "Murang'a", "isolation": "7", "movement": "0-90"}
    assert from_parameters(link).model_dump() == {
        "version": 1,
        "r0": 2.5,
        "asymptomatic_infectiousness": 0.25,
        "start_county": "Murang'a",
        "case_isolation": {"start_day": 7, "end_day": None},
        "distancing": None,
        "movement_restriction": {"start_day": 0, "end_day": 90},
        "days": None,
        "inputs": None,
        "runs": 200,
        "seed": 1,
    }


@given(plans())
def test_any_plan_survives_its_link(plan):
    assert from_parameters(to_parameters(plan)) == plan


@given(st.sampled_from(list(FIELD_OF_PARAMETER)), st.text() | st.sampled_from(["9" * 5000, "inf"]))
def test_any_text_in_a_link_is_read_or_refused(name, text):
    try:
        value = read_parameter(name, text)
    except InputError as refusal:
        assert len(str(refusal)) < 300
    else:
        assert parse(Plan, {FIELD_OF_PARAMETER[name]: value})


@pytest.mark.slow
@settings(max_examples=20)
@given(plans(runs=1))
def test_any_plan_gives_finite_counts_that_add_up(plan):
    forecast, _ = Planner({}, NoCache()).forecast(plan)
    infections = np.array(forecast.daily_infections.median)
    assert len(infections) == plan.horizon
    assert (infections >= np.array(forecast.daily_cases.median)).all()
    assert min(forecast.daily_cases.median) >= 0
    assert sum(forecast.infections_by_age.median) == infections.sum() == forecast.infections.median
    by_county = [county.symptomatic_cases.median for county in forecast.counties.values()]
    assert sum(by_county) == sum(forecast.cases_by_age.median) == forecast.symptomatic_cases.median
    assert all(0 <= county.attack_rate.median <= 1 for county in forecast.counties.values())
