"""Each county's trend, and that of the counties together."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from kenyadash.core.errors import InputError
from kenyadash.data.counts.observations import Observations
from kenyadash.models.renewal.estimate import FEWEST_IN_WINDOW, Estimates, estimate
from kenyadash.models.renewal.generation import COVID, GenerationTime
from kenyadash.models.renewal.late import FALLING, could_be_a_fall, last_complete
from kenyadash.models.renewal.reports import Reports, lay_out, pool

# Why there is no estimate: too few cases, all of them just now, counts that leap about, too short
# a run of them, sums that are too long, or no counts at all.
Lack = Literal["few", "new", "erratic", "short", "coarse", "none"]
Verdict = Literal[
    "growing", "probably growing", "steady", "unclear", "probably shrinking", "shrinking"
]
TOGETHER = "Together"

_COUNTED = {"pcr_positive": "cases", "deaths": "deaths"}
_MOST_DAYS = 3660
_STEADY = (0.9, 1.1)
_NOTABLE_CHANGE = math.log(1.2)


class Rt(NamedTuple):
    """R over the `window` days that end on `day`. `growing` is its chance of exceeding 1."""

    day: date
    window: int
    mean: float
    lower: float
    upper: float
    growing: float

    @property
    def verdict(self) -> Verdict:
        if self.lower > 1 or self.upper < 1:
            return "growing" if self.lower > 1 else "shrinking"
        if self.lower >= _STEADY[0] and self.upper <= _STEADY[1]:
            return "steady"
        if FALLING <= self.growing <= 1 - FALLING:
            return "unclear"
        return "probably growing" if self.mean > 1 else "probably shrinking"


class Doubling(NamedTuple):
    """Days to double, or to halve."""

    mean: float
    lower: float
    upper: float


class Testing(NamedTuple):
    """Tests and their positives in a block of days just before the window, and in its last."""

    tests_before: float
    tests_now: float
    positive_before: float
    positive_now: float


@dataclass(frozen=True, eq=False)
class Trend:
    """`reports` and `estimates` are by day from `first`, and are trusted up to the day `complete`.

    `testing` is given only where a change in it could explain the trend. `longest_sum` is the days
    in the latest report, where that is too many. Counts `doubted_after` a date are used, although
    the reader thought them incomplete.
    """

    name: str
    first: date
    reports: Reports
    estimates: Estimates
    complete: int
    testing: Testing | None = None
    longest_sum: int = 0
    doubted_after: date | None = None

    def date_of(self, day: int) -> date:
        return self.first + timedelta(int(day))

    def rt(self, day: int) -> Rt:
        found = self.estimates
        figures = (found.mean, found.lower, found.upper, found.growing)
        return Rt(self.date_of(day), int(found.window[day]), *(float(x[day]) for x in figures))

    @property
    def estimated_days(self) -> np.ndarray:
        return np.flatnonzero(~np.isnan(self.estimates.mean[: self.complete + 1]))

    @property
    def latest(self) -> Rt | None:
        """However long ago it was."""
        days = self.estimated_days
        return self.rt(days[-1]) if len(days) else None

    @property
    def now(self) -> Rt | None:
        return None if self.lack else self.rt(self.complete)

    @property
    def recent_cases(self) -> int:
        """Those reported in the last two blocks."""
        days = slice(max(self.complete + 1 - 2 * self.reports.block, 0), self.complete + 1)
        return round(np.nansum((self.reports.counts - self.reports.filled)[days]))

    @property
    def lack(self) -> Lack | None:
        if self.longest_sum:
            return "coarse"
        if self.complete < 0:
            return "none"
        if not np.isnan(self.estimates.mean[self.complete]):
            return None
        if not self.estimates.window[self.complete]:
            return "few" if self.recent_cases < FEWEST_IN_WINDOW else "short"
        if round(self.estimates.cases[self.complete]) < FEWEST_IN_WINDOW:
            return "few"
        return "new" if self.estimates.is_new[self.complete] else "erratic"


@dataclass(frozen=True, eq=False)
class Assessment:
    """`counted` is "cases" or "deaths". `together` sums the counties in `pooled`, if several."""

    counted: str
    generation: GenerationTime
    counties: dict[str, Trend]
    together: Trend | None = None
    pooled: tuple[str, ...] = ()

    def place(self, name: str | None = None) -> Trend:
        """Without a name: the counties together, or else the one with most to show."""
        if name in (None, TOGETHER):
            return self.together or max(
                self.counties.values(), key=lambda each: (not each.lack, each.recent_cases)
            )
        if name not in self.counties:
            raise InputError(f"The counts have no rows for {name}.")
        return self.counties[name]

    @cached_property
    def _latest_day(self) -> int:
        return max(trend.complete for trend in self.counties.values())

    def is_stale(self, trend: Trend) -> bool:
        """Whether its estimate is too old to be set beside the other counties'."""
        return not trend.lack and self._latest_day - trend.complete > 2 * trend.reports.block

    @property
    def current(self) -> dict[str, Rt]:
        fresh = (trend for trend in self.counties.values() if not self.is_stale(trend))
        return {trend.name: rt for trend in fresh if (rt := trend.now)}

    def doubling(self, rt: Rt) -> Doubling | None:
        """None unless the whole interval of R lies on one side of 1."""
        if rt.lower <= 1 <= rt.upper:
            return None
        middle, *ends = (
            math.log(2) / abs(self.generation.rate(r)) for r in (rt.mean, rt.lower, rt.upper)
        )
        return Doubling(middle, *sorted(ends))


class _Calendar(NamedTuple):
    first: date
    days: int
    cut_off: date
    # Low cases may be a true fall. Low numbers of tests, or deaths that drop at once, are not.
    is_firm: bool


def assess(
    observations: Observations,
    generation: GenerationTime = COVID,
    cut_offs: Mapping[str, date] | None = None,
) -> Assessment:
    """From the cases, or else the deaths. `cut_offs` has each stream's last complete day."""
    stream, periods = _periods(observations)
    last = periods["end"].max()
    periods = periods[periods["start"] > last - pd.Timedelta(days=_MOST_DAYS)]
    first = periods["start"].min()
    periods = periods.assign(**{end: (periods[end] - first).dt.days for end in ("start", "end")})
    days, by_county = (last - first).days + 1, dict(list(periods.groupby("county")))
    cut_off = (cut_offs or {}).get(stream, last.date())
    is_firm = stream == "deaths" or _tests_fell(periods, (cut_off - first.date()).days)
    calendar = _Calendar(first.date(), days, cut_off, is_firm)
    rows = {name: by_county.get(name, periods[:0]) for name in observations.counties}
    counties = {name: _county(name, calendar, own, generation) for name, own in rows.items()}
    usable = [trend for trend in counties.values() if trend.lack not in ("coarse", "none")]
    total = pool([trend.reports for trend in usable]) if usable else None
    together, pooled = None, []
    if total and total[1].sum() > 1:
        pooled = [trend.name for trend, inside in zip(usable, total[1], strict=True) if inside]
        together = _trend(TOGETHER, calendar, total[0], generation)
        together = _with_testing(together, periods[periods["county"].isin(pooled)])
        counties = {name: _with_shared_cut(trend, together) for name, trend in counties.items()}
    counties = {name: _with_testing(trend, rows[name]) for name, trend in counties.items()}
    return Assessment(_COUNTED[stream], generation, counties, together, tuple(pooled))


def _periods(observations: Observations) -> tuple[str, pd.DataFrame]:
    for stream in _COUNTED:
        periods = observations.periods(stream).dropna(subset=[stream])
        if len(periods):
            return stream, periods.rename(columns={stream: "count"})
    raise InputError(
        "A trend needs counts of cases or of deaths, and there are none. Blood samples and "
        "numbers of tests cannot show one."
    )


def _tests_fell(periods: pd.DataFrame, cut_off: int) -> bool:
    """Whether the week after `cut_off` has under two thirds of the tests of the one before."""
    daily = periods["pcr_tests"] / (periods["end"] - periods["start"] + 1)
    before, after = (
        daily[periods["end"].between(start + 1, start + 7)].mean()
        for start in (cut_off - 7, cut_off)
    )
    return bool(after < 2 / 3 * before)


def _trend(name: str, calendar: _Calendar, reports: Reports, generation: GenerationTime) -> Trend:
    estimates = estimate(reports, generation)
    cut_off = (calendar.cut_off - calendar.first).days
    is_doubted = not calendar.is_firm and could_be_a_fall(reports, cut_off)
    trusted = reports if is_doubted else reports.until(cut_off)
    complete = last_complete(trusted, estimates) if trusted.last >= 0 else -1
    doubted_after = calendar.cut_off if is_doubted and complete > cut_off else None
    return Trend(name, calendar.first, reports, estimates, complete, doubted_after=doubted_after)


def _county(
    name: str, calendar: _Calendar, rows: pd.DataFrame, generation: GenerationTime
) -> Trend:
    firsts, lasts, sums = (rows[column].to_numpy() for column in ("start", "end", "count"))
    spans = lasts - firsts + 1
    kept = spans <= generation.longest_sum
    reports = lay_out(firsts[kept], lasts[kept], sums[kept], calendar.days)
    trend = _trend(name, calendar, reports, generation)
    # A month that has only just begun is short, and is no sign that the reports became finer.
    is_coarse = not kept[-1:].all() or (not kept[-2:].all() and trend.lack)
    return replace(trend, longest_sum=int(spans[-2:].max())) if is_coarse else trend


def _with_shared_cut(trend: Trend, together: Trend) -> Trend:
    """Late reports that show in the sum are missing from counties too small to show them."""
    if not together.complete < trend.complete <= together.reports.last:
        return trend
    cut = trend.reports.until(together.complete).last
    # A large county's late reports say nothing against a plain rise elsewhere.
    is_rising = trend.estimates.lower[trend.complete] > 1
    return trend if is_rising or cut < 0 else replace(trend, complete=cut)


def _with_testing(trend: Trend, rows: pd.DataFrame) -> Trend:
    """Where tests moved the way that cases did, and at least half as far."""
    rt = trend.now
    if rt is None or rt.verdict in ("steady", "unclear") or "pcr_tests" not in rows:
        return trend
    ends, positives, tests = (rows[name].to_numpy() for name in ("end", "count", "pcr_tests"))
    totals = []
    for last in (trend.complete - rt.window, trend.complete):
        inside = (ends > last - trend.reports.block) & (ends <= last)
        known = inside & (tests > 0)
        if not positives[known].sum() > 0.8 * positives[inside].sum():
            return trend
        totals.append((tests[known].sum(), positives[known].sum()))
    (tests_before, before), (tests_now, now) = totals
    moved = math.log(tests_now / tests_before) * (1 if rt.mean > 1 else -1)
    if moved < max(_NOTABLE_CHANGE, abs(math.log(now / before)) / 2):
        return trend
    return replace(trend, testing=Testing(tests_before, tests_now, before, now))
