"""What a scenario's entries come to where they overlap, read from the schedule that is run."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, lru_cache
from itertools import groupby, pairwise
from typing import Any, NamedTuple

import numpy as np

from kenyadash.core.counties import KENYA, Place
from kenyadash.core.dates import date_of, day_of, index_of, long_date
from kenyadash.core.errors import FieldPath
from kenyadash.core.wording import listed, number, period
from kenyadash.models.schedule import Schedule
from kenyadash.models.transmission.constants import (
    HIGHER_MOBILITY_FLOOR,
    MOBILITY_FALLS_AFTER_DAY,
    MOBILITY_LIMITS,
    MOBILITY_RESTORED_DAY,
)
from kenyadash.scenarios.lever import Entry, percent_words, speed_words
from kenyadash.scenarios.scenario import Scenario
from kenyadash.scenarios.schedules import county_schedule

# Fifty entries can overlap in thousands of ways. The deepest are told, and the rest counted.
_MOST_PERIODS = _MOST_SENTENCES = 3
_MOST_NAMED_COUNTIES = 5
_Schedules = Callable[[str], Schedule]


class Overlap(NamedTuple):
    """`path` leads to the field, in the last entry concerned, below which a form can say it."""

    path: FieldPath
    sentence: str


class _Kind(NamedTuple):
    """`state` puts some days of a schedule into words. It is asked only of entries that `clash`."""

    lever: str
    field: str
    opening: str
    clash: Callable[[Sequence[Any]], bool]
    state: Callable[[Schedule, slice, Sequence[Any]], str]


class _Stretch(NamedTuple):
    """From index `first` to just before `stop`, the entries at these `positions` act together."""

    first: int
    stop: int
    positions: tuple[int, ...]
    state: str


def _percent(factor: float) -> float:
    return round(100 * (factor - 1), 1)


@lru_cache(maxsize=1024)
def _level(factor: float, against: str) -> str:
    if not (change := _percent(factor)):
        return f"at {against}"
    return f"{percent_words(change)} {'above' if change > 0 else 'below'} {against}"


def _movement_of_group(scale: float, level: float, days: slice) -> str:
    least, most = MOBILITY_LIMITS
    factor, before = level or scale, "its pre-pandemic level"
    limit = f"the model's limit of {_level(most if factor > 1 else least, before)}"
    # In 2020 the baseline is itself lower, by an amount that changes daily.
    in_dip = not level and days.start < MOBILITY_RESTORED_DAY
    in_dip = in_dip and days.stop > MOBILITY_FALLS_AFTER_DAY
    if factor < least or (factor > most and not in_dip):
        return f"at {limit}"
    words = _level(factor, before if level else "the baseline")
    may_reach_it = in_dip and not least / HIGHER_MOBILITY_FLOOR <= factor <= most
    return f"{words} (up to {limit})" if may_reach_it else words


def _movement(schedule: Schedule, days: slice, entries: Sequence[Any]) -> str:
    groups = zip(
        schedule.mobility_scale[days.start], schedule.mobility_level[days.start], strict=True
    )
    lower, higher = (_movement_of_group(scale, level, days) for scale, level in groups)
    return lower if lower == higher else f"{lower} in the lower group and {higher} in the higher"


def _move_the_same_people(entries: Sequence[Any]) -> bool:
    return any(
        sum(x.group in (group, "both") for x in entries) > 1 for group in ("lower", "higher")
    )


def _schools(schedule: Schedule, days: slice, entries: Sequence[Any]) -> str:
    return "closed" if schedule.schools_closed[days.start] else "open"


def _virus(schedule: Schedule, days: slice, entries: Sequence[Any]) -> str:
    day = days.start
    traits = [f"spreads {speed_words(_percent(schedule.transmissibility[day]))} the baseline's"]
    if _percent(schedule.severity[day]):
        traits.append(f"is {number(schedule.severity[day])} times as severe")
    if (
        sum(index_of(entry.start) == day and entry.immune_escape_percent > 0 for entry in entries)
        > 1
    ):
        escaped = percent_words(100 * schedule.escape[day])
        traits.append(f"escapes the immunity of {escaped} of the people already infected")
    return listed(traits)


_KINDS = (
    _Kind(
        "mobility",
        "change_percent",
        "Where mobility changes overlap, movement is",
        _move_the_same_people,
        _movement,
    ),
    _Kind(
        "schools",
        "open",
        "Where school changes disagree, the last one listed holds: schools are",
        lambda entries: len({entry.open for entry in entries}) > 1,
        _schools,
    ),
    _Kind(
        "variants",
        "transmissibility_percent",
        "New variants build on one another, so the virus",
        lambda entries: len(entries) > 1,
        _virus,
    ),
)


def overlaps(scenario: Scenario, place: Place = KENYA) -> list[Overlap]:
    """Those within `place`, and before the scenario ends."""
    used = {lever.name: value for lever, value in scenario.levers_used()}
    schedule_of = cache(lambda county: county_schedule(scenario, county))
    found = [
        overlap
        for kind in _KINDS
        if len(entries := used.get(kind.lever, ())) > 1
        for overlap in _of_kind(kind, entries, place, schedule_of)
    ]
    if vaccination := used.get("vaccination"):
        found += _of_campaigns(scenario, vaccination, place, schedule_of)
    return found


def _of_kind(
    kind: _Kind, entries: Sequence[Entry], place: Place, schedule_of: _Schedules
) -> Iterator[Overlap]:
    alike: dict[tuple[int, ...], list[str]] = {}
    for county in place.counties:
        covering = tuple(at for at, entry in enumerate(entries) if entry.covers(county.name))
        alike.setdefault(covering, []).append(county.name)
    counties: dict[tuple[_Stretch, ...], list[str]] = {}
    for covering, names in alike.items():
        own = {position: entries[position] for position in covering}
        if len(own) > 1 and (stretches := _stretches(kind, own, schedule_of(names[0]))):
            counties.setdefault(stretches, []).extend(names)
    ranked = sorted(counties.items(), key=lambda pair: (-max(map(_depth, pair[0])), -len(pair[1])))
    for stretches, names in ranked[:_MOST_SENTENCES]:
        last = max(position for each in stretches for position in each.positions)
        periods = _periods(stretches, schedule_of(names[0]).days)
        path = (kind.lever, last, kind.field)
        yield Overlap(path, f"{kind.opening} {periods}, in {_where(names)}.")
    if rest := [name for _, names in ranked[_MOST_SENTENCES:] for name in names]:
        yield Overlap(path, f"They overlap in other ways in {_where(rest)}.")


def _depth(stretch: _Stretch) -> int:
    return len(stretch.positions)


def _stretches(kind: _Kind, entries: dict[int, Entry], schedule: Schedule) -> tuple[_Stretch, ...]:
    # A variant has no last day.
    spans = {
        position: range(schedule.days)[getattr(entry, "days", slice(index_of(entry.start), None))]
        for position, entry in entries.items()
    }
    edges = sorted({edge for span in spans.values() if span for edge in (span.start, span.stop)})
    found: list[_Stretch] = []
    for first, stop in pairwise(edges):
        positions = tuple(position for position, span in spans.items() if first in span)
        if not kind.clash(acting := [entries[position] for position in positions]):
            continue
        state = kind.state(schedule, slice(first, stop), acting)
        if found and (found[-1].stop, found[-1].state) == (first, state):
            before = found.pop()
            first, positions = before.first, max(before.positions, positions, key=len)
        found.append(_Stretch(first, stop, positions, state))
    return tuple(found)


def _periods(stretches: Sequence[_Stretch], days: int) -> str:
    told = sorted(sorted(stretches, key=_depth, reverse=True)[:_MOST_PERIODS])
    words = "; then ".join(
        f"{state} {listed(_when(each, days) for each in alike)}"
        for state, alike in groupby(told, lambda stretch: stretch.state)
    )
    rest = len(stretches) - len(told)
    return f"{words} (the deepest {len(told)} of {len(stretches)} overlaps)" if rest else words


def _when(stretch: _Stretch, days: int) -> str:
    start, end = date_of(stretch.first + 1), date_of(stretch.stop)
    if stretch.stop == days:
        return f"from {long_date(start)} to the end"
    return f"{'on' if start == end else 'from'} {period(start, end)}"


def _where(names: Sequence[str]) -> str:
    entry = Entry.model_construct(counties=tuple(sorted(names)))
    return (
        "all counties" if len(names) == len(KENYA.counties) else entry.where(_MOST_NAMED_COUNTIES)
    )


def _of_campaigns(
    scenario: Scenario, vaccination: Any, place: Place, schedule_of: _Schedules
) -> Iterator[Overlap]:
    """A dose lasts, so campaigns add to one another and to the real doses whatever their dates."""
    campaigns = {
        position: campaign
        for position, campaign in enumerate(vaccination.campaigns)
        if campaign.start <= scenario.end and any(campaign.covers(c.name) for c in place.counties)
    }
    really = scenario.county_model.vaccinated
    if not campaigns or really is None:
        return
    names = [c.name for c in place.counties if any(x.covers(c.name) for x in campaigns.values())]
    last = min(max(campaign.end for campaign in campaigns.values()), scenario.end)
    real = np.array([really(name)[day_of(last) - 1] for name in names])
    dosed = real + [schedule_of(name).extra_vaccinated[day_of(last) - 1] for name in names]
    full = [name for name, share in zip(names, dosed, strict=True) if np.isclose(share, 1)]
    sentence = (
        f"With all doses together, {_shares(dosed)} of people have had one by {long_date(last)} in "
        f"{_where(names)}, against {_shares(real)} in the baseline."
    )
    if full:
        there = "" if full == names else f" in {_where(full)}"
        sentence += f" Doses stop{there} when nobody is left."
    yield Overlap(("vaccination", "campaigns", max(campaigns), "percent_of_people"), sentence)


def _shares(shares: np.ndarray) -> str:
    return " to ".join(dict.fromkeys(f"{share:.0%}" for share in (shares.min(), shares.max())))
