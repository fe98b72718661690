"""Turns a scenario's levers into the model's daily schedule."""

from collections.abc import Hashable, Iterable
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from kenyadash.core.counties import KENYA, County, Place
from kenyadash.core.dates import date_of, day_of
from kenyadash.models.schedule import Schedule, days_in_common, real_schedule, shared_real_schedule
from kenyadash.scenarios.scenario import Scenario


class Plan(NamedTuple):
    """A county's schedule, whose first `shared_days` are the real ones."""

    schedule: Schedule
    shared_days: int


def county_schedule(scenario: Scenario, county: str) -> Schedule:
    schedule = real_schedule(day_of(scenario.end))
    for lever, value in scenario.levers_used():
        lever.apply(value, schedule, county, scenario.county_model)
    return schedule


def county_plans(scenario: Scenario, counties: Iterable[County]) -> dict[County, Plan]:
    """Counties that the scenario treats alike have one plan, which nobody may change."""
    used, real = list(scenario.levers_used()), shared_real_schedule(day_of(scenario.end))
    made: dict[Hashable, Plan] = {}

    def plan(county: str) -> Plan:
        likeness = tuple(lever.likeness(value, county) for lever, value in used)
        if likeness not in made:
            schedule = county_schedule(scenario, county)
            made[likeness] = Plan(schedule, days_in_common(real, schedule))
        return made[likeness]

    return {county: plan(county.name) for county in counties}


@lru_cache(256)
def first_change(scenario: Scenario, place: Place = KENYA) -> date | None:
    """The first day on which the scenario departs from the baseline in `place`, if it ever does."""
    shared_days = min(plan.shared_days for plan in county_plans(scenario, place.counties).values())
    return date_of(shared_days + 1) if shared_days < day_of(scenario.end) else None


def days_unchanged(scenario: Scenario, place: Place = KENYA) -> int:
    """How many days pass before the `first_change`: all of them, if there is none."""
    change = first_change(scenario, place)
    return day_of(change) - 1 if change else day_of(scenario.end)
