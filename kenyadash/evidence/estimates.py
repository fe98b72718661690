"""Every estimate of how many had been infected in one place, gathered but never merged.

They measure different things. The models count people of all ages who were ever infected. Donors
show antibodies at ages 15 to 64, and only by region.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from typing import NamedTuple

import pandas as pd

from kenyadash.bundle.first_wave import FirstWave
from kenyadash.bundle.fit_check import months_of
from kenyadash.bundle.posterior import REFERENCE_DATE, Bundle
from kenyadash.bundle.serology import Prevalence, Serology
from kenyadash.core.counties import Place
from kenyadash.core.intervals import Band
from kenyadash.evidence.first_wave import FirstWaveService, Summary
from kenyadash.evidence.published import Survey, every_survey
from kenyadash.evidence.surveys import antibodies_in
from kenyadash.models.deaths_method import DEFAULT_PRESET, LAG_DAYS, PRESETS, Ranged, infections
from kenyadash.models.serology.survey import REGION_PLACES, region_around
from kenyadash.scenarios.baseline import place_band
from kenyadash.scenarios.service import Services

UNTIL = REFERENCE_DATE
# Counts that begin later than this cannot be added up to a total so far.
_FIRST_DEATHS = pd.Timestamp("2020-04-01")


class FromDeaths(NamedTuple):
    """What the deaths reported up to `counted_on` imply, at the international fatality ratio."""

    counted_on: date
    deaths: int
    share: Ranged

    @property
    def refers_to(self) -> date:
        return self.counted_on - timedelta(LAG_DAYS)


class Modelled(NamedTuple):
    """One county model's fit, and its daily curves."""

    bundle: Bundle
    infected: Band
    antibodies: Band


@dataclass(frozen=True, eq=False)
class Estimates:
    """`models` are the county models, newest first. Shares infected are for `place`. The models'
    antibodies are for the `region` that the donors cover, so that like is set against like."""

    place: Place
    region: str
    models: list[Modelled]
    first_wave: Summary
    first_wave_antibodies: Band
    donors: list[Prevalence]
    from_deaths: list[FromDeaths]
    surveys: list[Survey]


def gather(
    services: Services, first_wave: FirstWaveService, serology: Serology, place: Place
) -> Estimates:
    region = region_around(place)
    around = REGION_PLACES[region]
    models = [
        Modelled(
            service.bundle,
            place_band(service, place, "attack_rate"),
            antibodies_in(service, around),
        )
        for service in reversed(services.values())
    ]
    counts = reported_deaths((each.bundle for each in services.values()), first_wave.study, place)
    fatality = PRESETS[DEFAULT_PRESET].fatality
    return Estimates(
        place,
        region,
        models,
        first_wave.summary(place),
        first_wave.summary(around).seroprevalence,
        serology.of("period", region) or serology.of("whole", region),
        [
            FromDeaths(when, deaths, infections(deaths, fatality).times(1 / place.population))
            for when, deaths in counts.items()
        ],
        every_survey(place.name),
    )


def reported_deaths(
    bundles: Iterable[Bundle], first_wave: FirstWave, place: Place
) -> dict[date, int]:
    """Deaths so far at each month's end, from the first fit whose counts begin with the epidemic.

    The first wave's is tried last. It stops at the first month that some county of the place lacks.
    """
    names = [county.name for county in place.counties]
    for table in (*(bundle.fit_check for bundle in bundles), first_wave.fit_check):
        rows = table[(table["stream"] == "deaths") & table["place"].isin(names)]
        if rows["place"][rows["start"] <= _FIRST_DEATHS].nunique() == len(names):
            months = rows.groupby(months_of(rows))
            complete = (months.size() == len(names)).cummin()
            ends, totals = months["end"].max()[complete], months["observed"].sum()[complete]
            if len(ends):
                pairs = zip(ends, totals.cumsum(), strict=True)
                return {end.date(): int(total) for end, total in pairs}
    return {}
