"""What a refit of one county will rest on. It is known at once, before any fitting."""

from datetime import date
from pathlib import Path
from typing import Literal

import pandas as pd
from pydantic import BaseModel, ConfigDict

from kenyadash.bundle.posterior import Bundle
from kenyadash.core.counties import County
from kenyadash.core.dates import date_of, long_date
from kenyadash.core.errors import InputError
from kenyadash.data.counts.observations import STREAMS, Observations
from kenyadash.data.studies.pandemic import has_pandemic_counts

COUNTED = ("pcr_positive", "deaths")

# What stands for the county's counts wherever its own returns have none: a data folder's, the
# earlier fit's monthly totals, or nothing. Or the returns are a data folder's, which is used alone.
Base = Literal["folder", "monthly", "none", "alone"]


class TooLateError(InputError):
    """Every count is from after the model's calendar ends."""


class Coverage(BaseModel):
    """One stream of the county's own returns, as far as the model can use it."""

    model_config = ConfigDict(frozen=True)

    first_date: date
    last_date: date
    days: int
    longest_days: int
    total: int


class Plan(BaseModel):
    """`last_date` is the outlook's origin: the last day of positives, or failing those, deaths.

    The data behind the shared parameters stop at `shared_end`. `calendar` has the first and last
    days that can be fitted.
    """

    model_config = ConfigDict(frozen=True)

    county: str
    base: Base
    streams: dict[str, Coverage]
    first_date: date
    last_date: date
    has_tests: bool
    has_earlier_dates: bool
    has_later_dates: bool
    shared_end: date | None
    calendar: tuple[date, date]
    until: date | None = None


def has_county_counts(data: Path | None) -> bool:
    """Whether there is a data folder for a county's own returns to be laid over."""
    return data is not None and has_pandemic_counts(data)


def plan_refit(
    bundle: Bundle,
    returns: Observations,
    county: County,
    has_folder: bool,
    *,
    until: date | None = None,
    alone: bool = False,
) -> Plan:
    """`returns` have no incomplete days. With `alone`, they are all the counts that there are."""
    first, end = calendar = date_of(bundle.model.first_swab_day), bundle.model.last_date
    given = pd.concat([_periods(returns, county, stream) for stream in COUNTED])
    last = min(until or end, end)
    usable = usable_periods(returns, county, first, last)
    if (usable["pcr_positive"]["pcr_tests"] == 0).all():
        usable["pcr_positive"] = usable["pcr_positive"][:0]
    streams = {name: _coverage(rows, name) for name, rows in usable.items() if len(rows)}
    counted = [streams[name] for name in COUNTED if name in streams]
    if not counted:
        if len(given) and (given["end"] > pd.Timestamp(end)).all():
            raise TooLateError(
                f"The counts for {county.name} are all from after {end.year}, where the model "
                "ends. To see whether they are growing, use `kenyadash trend`."
            )
        raise InputError(
            f"The data hold no positive tests or deaths for {county.name} from "
            f"{long_date(first)} to {long_date(last)}, so there is nothing to fit."
        )
    has_months = (bundle.fit_check["place"] == county.name).any()
    ends = [fit.data_end for fit in bundle.fits.values() if fit.origin != "refitted"]
    return Plan(
        county=county.name,
        base="alone" if alone else "folder" if has_folder else "monthly" if has_months else "none",
        streams=streams,
        first_date=min(stream.first_date for stream in counted),
        last_date=counted[0].last_date,
        has_tests=bool(usable["pcr_positive"]["pcr_tests"].notna().any()),
        has_earlier_dates=bool((given["start"] < pd.Timestamp(first)).any()),
        has_later_dates=bool((given["end"] > pd.Timestamp(end)).any()),
        shared_end=bundle.national_end or max(filter(None, ends), default=None),
        calendar=calendar,
        until=until,
    )


def usable_periods(
    counts: Observations, county: County, first: date, last: date
) -> dict[str, pd.DataFrame]:
    """Each stream's `Observations.periods` that lie wholly between two dates."""
    periods = {stream: _periods(counts, county, stream) for stream in STREAMS}
    return {
        stream: rows[(rows["start"] >= pd.Timestamp(first)) & (rows["end"] <= pd.Timestamp(last))]
        for stream, rows in periods.items()
    }


def _periods(counts: Observations, county: County, stream: str) -> pd.DataFrame:
    rows = counts.periods(stream)
    rows = rows[(rows["county"] == county.name) & rows[stream].notna()]
    return rows[rows["sero_tests"] > 0] if "sero_tests" in rows else rows


def _coverage(periods: pd.DataFrame, stream: str) -> Coverage:
    days = (periods["end"] - periods["start"]).dt.days + 1
    return Coverage(
        first_date=periods["start"].min().date(),
        last_date=periods["end"].max().date(),
        days=int(days.sum()),
        longest_days=int(days.max()),
        total=round(periods[stream].sum()),
    )
