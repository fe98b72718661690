"""A place's epidemic on one date, in plain words."""

from datetime import date

from kenyadash.charts.comparison import place_words
from kenyadash.charts.differences import people_interval, people_mean
from kenyadash.counties import Place
from kenyadash.dates import DEFAULT_END, date_of, index_of, long_date
from kenyadash.intervals import Band, Estimate
from kenyadash.scenarios.scenario import Scenario
from kenyadash.scenarios.service import Service
from kenyadash.wording import with_interval

_MEASURES = (
    "attack_rate",
    "attack_rate_lower",
    "attack_rate_higher",
    "rt",
    "infections",
    "cumulative_reported_deaths",
)


def _bands(service: Service, place: Place, when: date) -> dict[str, Band]:
    # One run to the usual end serves every date before it from the cache.
    curves = service.curves(Scenario(end=max(when, DEFAULT_END)), [place], _MEASURES)
    return {name: curves.band(place, name, "baseline") for name in _MEASURES}


def _is_projected(service: Service, place: Place, when: date) -> bool:
    data_end = service.bundle.data_end(place)
    return data_end is not None and when > data_end


def place_headline(service: Service, place: Place, when: date) -> str:
    infected = _bands(service, place, when)["attack_rate"].at(index_of(when))
    share, _, ends = with_interval(infected, "percent", named=True).partition(" ")
    where = place_words(place)
    claim = f"about {share} of people in {where} had been infected at least once {ends}"
    if _is_projected(service, place, when):
        return f"By {long_date(when)}, the model projects that {claim}."
    return f"By {long_date(when)}, {claim}."


def key_messages(service: Service, place: Place, when: date) -> list[str]:
    """What to say after the headline: groups, growth, the highest wave and deaths."""
    bands, today = _bands(service, place, when), index_of(when)
    lower, higher = (
        with_interval(bands[f"attack_rate_{group}"].at(today), "percent")
        for group in ("lower", "higher")
    )
    return [
        f"The share infected was {lower} in the lower socio-economic group, and {higher} in the "
        "higher group.",
        growth(bands["rt"].at(today), bands["infections"].at(today), when),
        _highest_wave(bands["infections"], today),
        reported_deaths(bands["cumulative_reported_deaths"].at(today), when),
    ]


def trend(rt: Estimate) -> str:
    """A word on growth only when the whole interval lies on one side of 1."""
    if rt.lower > 1:
        return "growing"
    return "shrinking" if rt.upper < 1 else "neither clearly growing nor shrinking"


def growth(rt: Estimate, infections: Estimate, when: date) -> str:
    if infections.upper < 1:
        return f"On {long_date(when)} the model has less than one new infection a day."
    return (
        f"On {long_date(when)} the model's epidemic was {trend(rt)}: each infected person "
        f"infected about {with_interval(rt, 'ratio')} others."
    )


def _highest_wave(infections: Band, today: int) -> str:
    highest = int(infections.mean[: today + 1].argmax())
    level = infections.at(highest)
    rate = f"about {people_mean(level)} a day ({people_interval(level)})"
    if highest == today:
        return f"Infections were at their highest so far, {rate}."
    return f"Infections had been highest around {long_date(date_of(highest + 1))}, at {rate}."


def reported_deaths(deaths: Estimate, when: date) -> str:
    count = "less than one" if deaths.upper < 1 else f"about {with_interval(deaths, 'count')}"
    return (
        f"The model puts reported deaths by {long_date(when)} at {count}. Deaths that went "
        "unreported are not counted."
    )
