"""Decides which counties and days a fit uses, and says so."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from kenyadash.core.counties import County, find_county
from kenyadash.core.dates import FIRST_DATE, LAST_DATE, date_of, day_of, long_date
from kenyadash.core.errors import InputError
from kenyadash.data.counts.contents import Reading
from kenyadash.data.counts.observations import COUNT_COLUMNS, STREAMS, Observations
from kenyadash.fitting.daily_only import refuse_sums
from kenyadash.models.series import CountySeries
from kenyadash.models.three_waves.likelihood import blood_days, swab_days
from kenyadash.models.three_waves.observation import FIRST_SWAB_DAY

_WHAT_IS_NEEDED = (
    f"A fit needs PCR results from {long_date(date_of(FIRST_SWAB_DAY))} or later, or blood samples."
)


@dataclass(frozen=True, eq=False)
class CountyData:
    """`series` runs to the later of the two ends. An end is None when there are no such data."""

    county: County
    series: CountySeries
    data_end: date | None
    deaths_end: date | None

    @property
    def tests(self) -> CountySeries:
        """What the likelihood reads and no more, so that new deaths alone need no new sampling."""
        days = day_of(self.data_end) if self.data_end else 0
        trimmed = CountySeries(*(counts[:days].copy() for counts in self.series))
        return trimmed._replace(deaths=np.full(days, np.nan))


@dataclass(frozen=True, eq=False)
class Selection:
    """A county with deaths alone keeps its earlier draws, and gets new fatality rates."""

    observations: Observations
    counties: dict[str, CountyData]
    notes: list[str]


def select(reading: Reading, asked: tuple[County, ...], until: date | None) -> Selection:
    """With no counties `asked`, all that the data cover. `until` overrides the proposed cut-off."""
    if until is not None and until < FIRST_DATE:
        raise InputError(f"--until: give a date from {long_date(FIRST_DATE)} on.")
    ends, notes = _stream_ends(reading, until)
    observations = _cut(reading.observations, ends)
    wanted = [county.name for county in asked] or observations.counties
    refuse_sums(observations, wanted, LAST_DATE, "three-waves", reading.inputs)
    table = reading.observations.table
    present = set(table["county"])
    tested = set(table["county"][table["pcr_positive"].notna() | (table["sero_tests"] > 0)])
    counties, unusable = {}, []
    for county in asked or map(find_county, reading.observations.counties):
        if county.name not in present:
            raise InputError(
                f"--county: the data hold nothing for {county.name}. "
                f"They cover {', '.join(reading.observations.counties)}."
            )
        data = _county_data(county, observations)
        if data.data_end or (data.deaths_end and county.name not in tested):
            counties[county.name] = data
        else:
            unusable.append(county.name)
    if unusable:
        names = ", ".join(unusable) if len(unusable) < 10 else f"{len(unusable)} counties"
        limit = f" up to {long_date(until)}" if until else ""
        problem = f"There is nothing to fit for {names}{limit}. {_WHAT_IS_NEEDED}"
        if asked or not counties:
            raise InputError(problem)
        notes.append(problem)
    chosen = observations.table[observations.table["county"].isin(counties)]
    return Selection(Observations(chosen), dict(sorted(counties.items())), notes)


def _stream_ends(reading: Reading, until: date | None) -> tuple[dict[str, date], list[str]]:
    ends, notes = {}, []
    for stream, (label, *_) in STREAMS.items():
        proposed = reading.cut_offs.get(stream)
        # Deaths are reported much later than tests, so a date chosen for tests does not suit them.
        is_overridden = until is not None and stream != "deaths"
        limits = (until, None if is_overridden else proposed, LAST_DATE)
        end = ends[stream] = min(filter(None, limits))
        if proposed == end and until != end:
            remedy = "" if stream == "deaths" else " Give --until to choose another date."
            notes.append(
                f"Using {label} up to {long_date(end)}, since later days look incomplete.{remedy}"
            )
        elif proposed and end > proposed:
            notes.append(
                f"Using {label} up to {long_date(end)} as asked, although the days after "
                f"{long_date(proposed)} look incomplete."
            )
    dates = reading.observations.table["date"]
    if dates.max().date() > LAST_DATE and (until is None or until > LAST_DATE):
        notes.append(f"Days after {long_date(LAST_DATE)}, the model's last, are left out.")
    if dates.min().date() < FIRST_DATE:
        notes.append(f"Days before {long_date(FIRST_DATE)}, the model's first, are left out.")
    return ends, notes


def _cut(observations: Observations, ends: dict[str, date]) -> Observations:
    table = observations.table.copy()
    for stream, end in ends.items():
        table.loc[table["date"] > pd.Timestamp(end), list(STREAMS[stream].columns)] = np.nan
    return Observations(table.dropna(subset=list(COUNT_COLUMNS), how="all", ignore_index=True))


def _county_data(county: County, observations: Observations) -> CountyData:
    series = observations.series(county.name, LAST_DATE)
    tested = np.concatenate([swab_days(series), blood_days(series)])
    counted = np.flatnonzero(~np.isnan(series.deaths))
    last_days = [int(days.max(initial=-1)) + 1 for days in (tested, counted)]
    data_end, deaths_end = (date_of(day) if day else None for day in last_days)
    trimmed = CountySeries(*(counts[: max(last_days)] for counts in series))
    return CountyData(county, trimmed, data_end, deaths_end)
