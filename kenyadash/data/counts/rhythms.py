"""Find the stretches of one series of dated counts that are weekly or monthly sums.

A county's reports are the rows with a count, or those with a count above zero. A run of reports a
week apart is weekly if chance could not have put them there.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

_LEAST_REPORTS = 3
# One case on each of many Tuesdays can be chance. Several on each, and none between, cannot: every
# count after a report's first adds one to the evidence, up to five.
_LEAST_EVIDENCE = 10
# Next to daily counts, a sum must stand this many times as high as they do.
_LEAST_LEAP = 2.5


class Dated(NamedTuple):
    """Known counts by date, with days as numbers."""

    days: np.ndarray
    values: np.ndarray


class Run(NamedTuple):
    """The reports on `days` cover `first` to `last`. Other rows in `extent` are empty fillers."""

    unit: str
    days: np.ndarray
    first: np.ndarray
    last: np.ndarray
    extent: tuple[int, int]
    date_is: str


def as_dates(days: np.ndarray) -> np.ndarray:
    return np.asarray(days).astype("datetime64[D]")


def _weekdays(days: np.ndarray) -> np.ndarray:
    return (days + 3) % 7


def _month_of(days: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    months = as_dates(days).astype("datetime64[M]")
    return as_dates(months).astype(int), as_dates(months + 1).astype(int) - 1


def _links(days: np.ndarray, unit: str) -> tuple[np.ndarray, np.ndarray]:
    """Whether each report is exactly a period after the last, and whether it is in step at all."""
    gaps = np.diff(days)
    if unit == "weekly":
        # A report may come a day early or late, or be missed.
        return gaps == 7, (gaps >= 6) & (np.isin(gaps, (6, 8, 13, 15)) | (gaps % 7 == 0))
    first, last = (days == end for end in _month_of(days))
    in_step = (first[1:] & first[:-1]) | (last[1:] & last[:-1])
    return in_step & (gaps <= 31), in_step


def _evidence(values: np.ndarray) -> float:
    """A file that lists only the days with cases would not write a zero."""
    return float(np.where(values == 0, 3, values.clip(max=6) - 1).sum())


def _level(series: Dated, first: int, last: int) -> float:
    """The mean of the daily counts between two days, if most of them are known."""
    inside = series.values[(series.days >= first) & (series.days <= last)]
    return float(inside.mean()) if len(inside) >= 3 else np.nan


def _find(series: Dated, unit: str, date_is: str | None, is_pool: bool, told: bool) -> list[Run]:
    """`is_pool` is for all counties together, and `told` if the file or the user gave the unit."""
    for among_zeros in (False, True):
        days, values = (part[series.values > 0] if among_zeros else part for part in series)
        if not len(days):
            break
        if told and np.diff(days).min(initial=99) >= (5 if unit == "weekly" else 20):
            return [_run(series, days, unit, date_is)]
        exact, in_step = _links(days, unit)
        edges = np.flatnonzero(np.concatenate([[True], ~in_step, [True]]))
        runs = []
        for at in np.flatnonzero(np.diff(edges) >= 2):
            own = slice(edges[at], edges[at + 1])
            steps = exact[own.start : own.stop - 1]
            if len(days[own]) == len(days):
                is_plain = is_pool and not among_zeros
                is_long = len(days) >= (8 if among_zeros else 5) and values.max() > 1
                is_sums = is_plain or is_long or _evidence(values) >= _LEAST_EVIDENCE
                is_sums &= steps.mean() >= 0.5 or (is_long and len(set(_weekdays(days))) == 1)
                is_sums &= bool(steps.any()) and len(days) >= _LEAST_REPORTS
            else:
                is_sums = steps.mean() >= 0.5 and (
                    told or _stands_out(series, days[own], values[own], among_zeros)
                )
            if is_sums:
                runs.append(_run(series, days[own], unit, date_is))
        if runs:
            return runs
    return []


def _stands_out(series: Dated, days: np.ndarray, values: np.ndarray, among_zeros: bool) -> bool:
    """Whether a stretch of a daily series is sums. Its two ends may still be single days."""
    before, after = (
        _level(series, days[0] - 7, days[0] - 1),
        _level(series, days[-1] + 1, days[-1] + 7),
    )
    leaps = [
        near.max() >= _LEAST_LEAP * level
        for near, level in ((values[:3], before), (values[-3:], after))
        if not np.isnan(level)
    ]
    inner = values[int(before > 0) : len(values) - int(after > 0)]
    # A small county's laboratory may well run one batch a week for a while.
    enough = _evidence(inner) >= _LEAST_EVIDENCE * (1.5 if among_zeros else 1)
    # A file that has only just turned weekly has few sums, but they dwarf its last days.
    is_last = not series.values[series.days > days[-1]].any()
    has_turned = (
        is_last and before >= 3 and inner.min(initial=values[-1]) >= 1.5 * _LEAST_LEAP * before
    )
    return has_turned or (len(days) >= _LEAST_REPORTS and enough and (any(leaps) or not leaps))


def _run(series: Dated, days: np.ndarray, unit: str, date_is: str | None) -> Run:
    others = series.days[(series.values > 0) & ~np.isin(series.days, days)]
    before, after = others[others < days[0]], others[others > days[-1]]
    if unit == "monthly":
        date_is = "start" if (days == _month_of(days)[0]).all() else "end"
    else:
        date_is = date_is or _week_date(series, days)
    # Where no other count lies beyond, the zeros there are of the same kind.
    low = days[0] if len(before) else series.days[0]
    high = days[-1] if len(after) else series.days[-1]
    days = _with_empty_periods(series, days, unit, low, high)
    if unit == "monthly":
        first, last = _month_of(days)
    else:
        gaps = np.diff(days)
        lengths = np.where(gaps <= 8, gaps, 7)
        first, last = (
            (days, days + np.append(lengths, 7) - 1)
            if date_is == "start"
            else (days - np.append(7, lengths) + 1, days)
        )
    # A sum stops short of the daily rows beside it. Zeros there are its own fillers.
    has_fillers = (
        (series.days > days[0]) & (series.days < days[-1]) & ~np.isin(series.days, days)
    ).any()
    beside = others if has_fillers else series.days[~np.isin(series.days, days)]
    first = first.clip(min=beside[beside < days[0]].max(initial=first[0] - 1) + 1)
    last = last.clip(max=beside[beside > days[-1]].min(initial=last[-1] + 1) - 1)
    extent = (min(low, first[0]), max(high, last[-1])) if has_fillers else (first[0], last[-1])
    return Run(unit, days, first, last, extent, date_is)


def _with_empty_periods(
    series: Dated, days: np.ndarray, unit: str, low: int, high: int
) -> np.ndarray:
    """With the zeros that stand where a report is due."""
    rows = series.days[(series.days >= low) & (series.days <= high)]
    following = np.searchsorted(days, rows)
    previous, following = days[(following - 1).clip(0)], days[following.clip(max=len(days) - 1)]
    if unit == "monthly":
        due = np.any(
            [
                (rows == end) & (days == own).all()
                for end, own in zip(_month_of(rows), _month_of(days), strict=True)
            ],
            axis=0,
        )
    else:
        due = ((rows - previous) % 7 == 0) & (abs(following - rows) >= 5)
    return np.union1d(days, rows[due])


def _week_date(series: Dated, days: np.ndarray) -> str:
    """A Monday starts its week and any other day ends it, unless daily rows beside it say not."""
    values = series.values[np.isin(series.days, days)]
    for edge, step, if_sum, if_day in ((0, -1, "start", "end"), (-1, 1, "end", "start")):
        day = days[edge]
        level = _level(series, *sorted((day + step, day + 7 * step)))
        if level >= 2 and day + step in series.days and np.median(values) >= _LEAST_LEAP * level:
            return if_sum if values[edge] >= np.sqrt(level * np.median(values)) else if_day
    return "start" if np.bincount(_weekdays(days)).argmax() == 0 else "end"


def filler_rows(series: Dated, run: Run) -> np.ndarray:
    inside = (series.days >= run.extent[0]) & (series.days <= run.extent[1])
    return inside & ~np.isin(series.days, run.days)


def holds_for(series: Dated, run: Run, may_fill: bool) -> bool:
    """Whether a run found in other counts holds for these too."""
    fillers = series.values[filler_rows(series, run)]
    return bool(np.isin(series.days, run.days).any()) and not (
        fillers.any() if may_fill else len(fillers)
    )


def find_runs(series: Dated, told: str | None, date_is: str | None, is_pool: bool) -> list[Run]:
    runs: list[Run] = []
    for unit in [told] if told else ("weekly", "monthly"):
        runs += clear_of(_find(series, unit, date_is, is_pool, bool(told)), runs)
    return runs


def clear_of(new: Sequence[Run], taken: Sequence[Run]) -> list[Run]:
    kept: list[Run] = []
    for run in new:
        if not any(
            run.extent[0] <= old.extent[1] and old.extent[0] <= run.extent[1]
            for old in [*taken, *kept]
        ):
            kept.append(run)
    return kept


def keeps_a_weekday(series: Dated) -> bool:
    reports = series.days[series.values > 0]
    if len(reports) >= 8 and len(set(_weekdays(reports))) == 1:
        return True
    weekly = np.diff(series.days) == 7
    return len(weekly) >= 4 and bool(
        (np.convolve(weekly, np.ones(4)) == 4).any() and series.values.max() > 2
    )
