"""Turns a scenario's levers into the model's daily schedule."""

from datetime import date
from functools import lru_cache

from kenyadash.core.counties import KENYA, Place
from kenyadash.core.dates import date_of, day_of
from kenyadash.models.schedule import Schedule, days_in_common, real_schedule, shared_real_schedule
from kenyadash.scenarios.scenario import Scenario


def county_schedule(scenario: Scenario, county: str) -> Schedule:
    schedule = real_schedule(day_of(scenario.end))
    for lever, value in scenario.levers_used():
        lever.apply(value, schedule, county, scenario.county_model)
    return schedule


@lru_cache(256)
def first_change(scenario: Scenario, place: Place = KENYA) -> date | None:
    """The first day on which the scenario departs from the baseline in `place`, if it ever does."""
    real = shared_real_schedule(day_of(scenario.end))
    shared_days = min(
        days_in_common(real, county_schedule(scenario, county.name)) for county in place.counties
    )
    return date_of(shared_days + 1) if shared_days < real.days else None


def days_unchanged(scenario: Scenario, place: Place = KENYA) -> int:
    """How many days pass before the `first_change`: all of them, if there is none."""
    change = first_change(scenario, place)
    return day_of(change) - 1 if change else day_of(scenario.end)
