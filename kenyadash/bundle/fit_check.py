"""Observed counts beside the model's 95% predictive interval, by day, week or month.

A count that is a sum of several days is compared with the model's sum over the same days.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import date
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from kenyadash.bundle.posterior import Bundle
from kenyadash.core.counties import County, Place
from kenyadash.core.dates import DAY_ZERO, day_of
from kenyadash.core.intervals import summarise
from kenyadash.data.counts.observations import Observations
from kenyadash.data.counts.runs import Runs, runs_of, within
from kenyadash.models.series import CountySeries

Period = Literal["day", "week", "month"]
STREAMS = ("pcr_positive", "sero_positive", "deaths")
# Only Kenya has these, and only in a fit of all counties together.
NATIONAL_STREAMS = ("national_cases", "national_deaths")
COLUMNS = ("place", "stream", "start", "end", "observed", "tested", "mean", "lower", "upper")
_DETAILS = ("days", "period", "longest")
_FREQUENCIES = {"day": "D", "week": "W-SUN", "month": "M"}


class Prediction(NamedTuple):
    """One county's simulated counts as (days, draws), and the days to check, both by stream.

    A stream without `checked_days` is checked on every day.
    """

    replicated: Mapping[str, np.ndarray]
    checked_days: Mapping[str, np.ndarray]


_Predict = Callable[[County, CountySeries, np.random.Generator], Prediction]


class _Daily(NamedTuple):
    """Totals over counties, by day. A count stands on the middle one of its days.

    The counts on a day reach so many days `back` and `ahead`, and cover the `longest` number.
    """

    covered: np.ndarray
    observed: np.ndarray
    tested: np.ndarray
    replicated: np.ndarray
    back: np.ndarray
    ahead: np.ndarray
    longest: np.ndarray

    def plus(self, other: "_Daily") -> "_Daily":
        return _Daily(*map(np.add, self[:4], other[:4]), *map(np.maximum, self[4:], other[4:]))


def finest_period(longest: int) -> Period:
    """The shortest period by which sums of up to `longest` days can be shown."""
    return "day" if longest <= 1 else "week" if longest <= 7 else "month"


def no_fit_check() -> pd.DataFrame:
    return pd.DataFrame(columns=list(COLUMNS))


def fit_check(
    bundle: Bundle,
    observations: Observations,
    places: Sequence[Place],
    period: Period,
    *,
    fitted_days_only: bool = True,
    repeats: int = 2,
    count_days: bool = False,
) -> pd.DataFrame:
    """A row, with `COLUMNS`, for each place, stream and period that has an observation.

    The prediction covers exactly the counties and days that were observed, from `start` to `end`.
    `tested` is the number of blood samples or swabs, and NaN unless it is known for them all.

    A sum is never split. It goes to the week or month of its middle day, and a stream with sums
    longer than `period` is given by a longer one. `count_days` adds the `period` used, the `days`
    with a count, which may not be all of those between, and the `longest` sum's number of days.
    """
    checks = fit_checks(bundle, observations, places, [period], fitted_days_only, repeats)
    return checks[period] if count_days else checks[period][list(COLUMNS)]


def fit_checks(
    bundle: Bundle,
    observations: Observations,
    places: Sequence[Place],
    periods: Iterable[Period],
    fitted_days_only: bool,
    repeats: int,
) -> dict[Period, pd.DataFrame]:
    """`fit_check` with `count_days`, by several periods for the cost of one."""
    if observations.table.empty:
        return dict.fromkeys(periods, no_fit_check())
    until = min(observations.table["date"].max().date(), bundle.model.last_date)

    def predict(county: County, series: CountySeries, rng: np.random.Generator) -> Prediction:
        days = np.arange(1, day_of(until) + 1)
        return Prediction(
            bundle.model.replicate(bundle.posterior(county.name), series, rng, repeats),
            {
                name: _fitted_days(bundle, county, name, days)
                for name in STREAMS
                if fitted_days_only
            },
        )

    totals = _totals(predict, observations, places, until)
    return {period: _table(totals, period, count_days=True) for period in periods}


def check_predictions(
    predict: _Predict,
    observations: Observations,
    places: Sequence[Place],
    period: Period,
    until: date,
    count_days: bool = False,
) -> pd.DataFrame:
    """The table of `fit_check`, for any model."""
    return _table(_totals(predict, observations, places, until), period, count_days)


def _totals(
    predict: _Predict, observations: Observations, places: Sequence[Place], until: date
) -> dict[tuple[str, str], _Daily]:
    """By the place's name and the stream."""
    present = set(observations.counties)
    totals: dict[tuple[str, str], _Daily] = {}
    counties = {county for place in places for county in place.counties if county.name in present}
    periods = {stream: within(observations.periods(stream), until) for stream in STREAMS}
    for county in sorted(counties, key=lambda county: county.code):
        own = {stream: rows[rows["county"] == county.name] for stream, rows in periods.items()}
        # Seeded by county, so that its intervals are the same whichever places are asked for.
        rng = np.random.default_rng(int(county.code.removeprefix("KE")))
        prediction = predict(county, _shared_out(own, day_of(until)), rng)
        for stream, daily in _county_days(own, prediction):
            for place in places:
                if county in place.counties:
                    so_far = totals.get((place.name, stream))
                    totals[place.name, stream] = daily if so_far is None else so_far.plus(daily)
    return totals


def _table(
    totals: Mapping[tuple[str, str], _Daily], period: Period, count_days: bool
) -> pd.DataFrame:
    tables = [
        _by_period(daily, period).assign(place=name, stream=stream)
        for (name, stream), daily in totals.items()
        if daily.covered.any()
    ]
    columns = [*COLUMNS, *_DETAILS * count_days]
    return pd.concat(tables, ignore_index=True)[columns] if tables else no_fit_check()


def fit_rows(table: pd.DataFrame, place: Place, stream: str) -> pd.DataFrame:
    """The rows of a fit check for one place and stream. There may be none."""
    return table[(table["place"] == place.name) & (table["stream"] == stream)]


def months_of(rows: pd.DataFrame) -> pd.Series:
    """The month of each row's middle, since a month of weekly sums may run into the next."""
    start, end = (pd.to_datetime(rows[edge]) for edge in ("start", "end"))
    return (start + (end - start) / 2).dt.to_period("M")


def count_inside(rows: pd.DataFrame) -> int:
    observed, lower, upper = (rows[name].to_numpy() for name in ("observed", "lower", "upper"))
    return int(((lower <= observed) & (observed <= upper)).sum())


def share_inside(table: pd.DataFrame) -> float:
    """The share of a fit check's observations that lie inside their interval."""
    return count_inside(table) / len(table) if len(table) else math.nan


def _fitted_days(bundle: Bundle, county: County, stream: str, days: np.ndarray) -> np.ndarray:
    model, fit = bundle.model, bundle.fits[county.name]
    first = model.first_swab_day if stream == "pcr_positive" else 1
    last: date | None = fit.deaths_end if stream == "deaths" else fit.data_end
    return (days >= first) & (days <= day_of(last or model.last_date))


def _shared_out(periods: Mapping[str, pd.DataFrame], days: int) -> CountySeries:
    """The models predict single days, so they need to be told each day's part of the tests."""
    return CountySeries(
        **{
            column: runs_of(rows).shared_out(rows[column].to_numpy(float), days)
            for rows in periods.values()
            for column in rows.columns.intersection(CountySeries._fields)
        }
    )


def _county_days(
    periods: Mapping[str, pd.DataFrame], prediction: Prediction
) -> Iterator[tuple[str, _Daily]]:
    for stream, tests in zip(STREAMS, ("pcr_tests", "sero_tests", None), strict=True):
        rows, replicated = periods[stream], prediction.replicated[stream]
        observed, runs = rows[stream].to_numpy(float), runs_of(rows)
        tested = rows[tests].to_numpy(float) if tests else np.full(len(rows), np.nan)
        # A day without tests says nothing, and would flatter the share inside the interval.
        known = ~np.isnan(observed) & (tested > 0 if stream == "sero_positive" else tested != 0)
        if stream in prediction.checked_days:
            known &= runs.totals(prediction.checked_days[stream].astype(int)) == runs.lengths
        runs = Runs(runs.first[known], runs.last[known])
        covered = np.isin(np.arange(1, len(replicated) + 1), runs.days)
        counts = (observed[known], tested[known], runs.totals(replicated))
        reach = (runs.middle - runs.first, runs.last - runs.middle, runs.lengths)
        on_days = (_on_days(values, runs.middle, len(covered)) for values in (*counts, *reach))
        yield stream, _Daily(covered, *on_days)


def _on_days(values: np.ndarray, days: np.ndarray, length: int) -> np.ndarray:
    daily = np.zeros((length, *values.shape[1:]), values.dtype)
    daily[days - 1] = values
    return daily


def _dates(days: np.ndarray) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(np.datetime64(DAY_ZERO) + days)


def _by_period(daily: _Daily, asked: Period) -> pd.DataFrame:
    period = max(asked, finest_period(daily.longest.max()), key=list(_FREQUENCIES).index)
    known = np.flatnonzero(daily.longest)
    _, firsts = np.unique(_dates(known + 1).to_period(_FREQUENCIES[period]).asi8, return_index=True)
    observed, tested, replicated = (
        np.add.reduceat(values[known], firsts)
        for values in (daily.observed, daily.tested, daily.replicated)
    )
    runs = Runs(
        np.minimum.reduceat(known + 1 - daily.back[known], firsts),
        np.maximum.reduceat(known + 1 + daily.ahead[known], firsts),
    )
    mean, _, lower, upper = summarise(replicated.astype(float))
    return pd.DataFrame(
        {
            "start": _dates(runs.first),
            "end": _dates(runs.last),
            "days": runs.totals(daily.covered.astype(int)),
            "period": period,
            "longest": np.maximum.reduceat(daily.longest[known], firsts),
            "observed": observed,
            "tested": tested,
            "mean": mean.round(3),
            # Counts are whole, so the interval's ends are too.
            "lower": np.round(lower),
            "upper": np.round(upper),
        }
    )
