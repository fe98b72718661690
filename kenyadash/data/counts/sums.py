"""Find the weekly and monthly sums among counts that carry just a date, and give them their days.

A county's reports are the rows with a count, or those with a count above zero. A run of reports a
week apart is weekly if chance could not have put them there.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from kenyadash.core.dates import long_date
from kenyadash.core.wording import listed, period
from kenyadash.data.counts.choices import EVERY_COLUMN, Question
from kenyadash.data.counts.contents import Remarks
from kenyadash.data.counts.observations import STREAMS
from kenyadash.data.tabular.cell_dates import WEEKDAY_NAMES

_LENGTHS = {"weekly": 7, "monthly": 30}
_LEAST_REPORTS = 3
# One case on each of many Tuesdays can be chance. Several on each, and none between, cannot: every
# count after a report's first adds one to the evidence, up to five.
_LEAST_EVIDENCE = 10
# Next to daily counts, a sum must stand this many times as high as they do.
_LEAST_LEAP = 2.5
LABELS = {"pcr_positive": "cases", "deaths": "deaths", "sero_positive": "blood samples"}


class _Series(NamedTuple):
    """Known counts by date, with days as numbers."""

    days: np.ndarray
    values: np.ndarray


class _Run(NamedTuple):
    """The reports on `days` cover `first` to `last`. Other rows in `extent` are empty fillers."""

    unit: str
    days: np.ndarray
    first: np.ndarray
    last: np.ndarray
    extent: tuple[int, int]
    date_is: str


def _dates(days: np.ndarray) -> np.ndarray:
    return np.asarray(days).astype("datetime64[D]")


def _weekdays(days: np.ndarray) -> np.ndarray:
    return (days + 3) % 7


def _month_of(days: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    months = _dates(days).astype("datetime64[M]")
    return _dates(months).astype(int), _dates(months + 1).astype(int) - 1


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


def _level(series: _Series, first: int, last: int) -> float:
    """The mean of the daily counts between two days, if most of them are known."""
    inside = series.values[(series.days >= first) & (series.days <= last)]
    return float(inside.mean()) if len(inside) >= 3 else np.nan


def _find(series: _Series, unit: str, date_is: str | None, is_pool: bool, told: bool) -> list[_Run]:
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
        for at in np.flatnonzero(np.diff(edges) >= _LEAST_REPORTS):
            own = slice(edges[at], edges[at + 1])
            steps = exact[own.start : own.stop - 1]
            if len(days[own]) == len(days):
                is_plain = is_pool and not among_zeros
                is_long = len(days) >= (8 if among_zeros else 5) and values.max() > 1
                is_sums = is_plain or is_long or _evidence(values) >= _LEAST_EVIDENCE
                is_sums &= steps.mean() >= 0.5 or (is_long and len(set(_weekdays(days))) == 1)
                is_sums &= bool(steps.any())
            else:
                is_sums = steps.mean() >= 0.5 and (
                    told or _stands_out(series, days[own], values[own], among_zeros)
                )
            if is_sums:
                runs.append(_run(series, days[own], unit, date_is))
        if runs:
            return runs
    return []


def _stands_out(series: _Series, days: np.ndarray, values: np.ndarray, among_zeros: bool) -> bool:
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
    return enough and (any(leaps) or not leaps)


def _run(series: _Series, days: np.ndarray, unit: str, date_is: str | None) -> _Run:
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
    return _Run(unit, days, first, last, extent, date_is)


def _with_empty_periods(
    series: _Series, days: np.ndarray, unit: str, low: int, high: int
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


def _week_date(series: _Series, days: np.ndarray) -> str:
    """A Monday starts its week and any other day ends it, unless daily rows beside it say not."""
    values = series.values[np.isin(series.days, days)]
    for edge, step, if_sum, if_day in ((0, -1, "start", "end"), (-1, 1, "end", "start")):
        day = days[edge]
        level = _level(series, *sorted((day + step, day + 7 * step)))
        if level >= 2 and day + step in series.days and np.median(values) >= _LEAST_LEAP * level:
            return if_sum if values[edge] >= np.sqrt(level * np.median(values)) else if_day
    return "start" if np.bincount(_weekdays(days)).argmax() == 0 else "end"


def _fillers(series: _Series, run: _Run) -> np.ndarray:
    inside = (series.days >= run.extent[0]) & (series.days <= run.extent[1])
    return inside & ~np.isin(series.days, run.days)


def _fits(series: _Series, run: _Run, may_fill: bool) -> bool:
    """Whether a run found in other counts holds for these too."""
    fillers = series.values[_fillers(series, run)]
    return bool(np.isin(series.days, run.days).any()) and not (
        fillers.any() if may_fill else len(fillers)
    )


def _own_runs(series: _Series, told: str | None, date_is: str | None, is_pool: bool) -> list[_Run]:
    runs: list[_Run] = []
    for unit in [told] if told else _LENGTHS:
        runs += _apart(_find(series, unit, date_is, is_pool, bool(told)), runs)
    return runs


def _apart(new: Sequence[_Run], taken: Sequence[_Run]) -> list[_Run]:
    kept: list[_Run] = []
    for run in new:
        if not any(
            run.extent[0] <= old.extent[1] and old.extent[0] <= run.extent[1]
            for old in [*taken, *kept]
        ):
            kept.append(run)
    return kept


def _series_of(rows: pd.DataFrame, stream: str) -> Iterator[tuple[str, np.ndarray, _Series]]:
    """Each county with only one-day counts: its name, its rows' positions and its series."""
    _, columns, span = STREAMS[stream]
    counts = rows[list(columns)].to_numpy()
    days, spans = rows["date"].to_numpy("datetime64[D]").astype(int), rows[span].to_numpy()
    known = np.flatnonzero(~np.isnan(counts).all(axis=1))
    known = known[np.argsort(days[known], kind="stable")]
    which, names = pd.factorize(rows["county"].to_numpy()[known])
    for position, county in enumerate(names):
        own = known[which == position]
        if (spans[own] == 1).all():
            # Tests show best on which days there was a report.
            yield county, own, _Series(days[own], np.fmax.reduce(counts[own], axis=1))


def find_sums(
    rows: pd.DataFrame,
    told: Mapping[str, str | None],
    date_is: str | None,
    name: str,
    remarks: Remarks,
) -> pd.DataFrame:
    """`rows` with each sum moved to its last day. `told` has the streams' units, where known."""
    found = {
        stream: {county: (own, series) for county, own, series in _series_of(rows, stream)}
        for stream in LABELS
        if told.get(stream) != "daily"
    }
    runs: dict[str, dict[str, list[_Run]]] = {stream: defaultdict(list) for stream in found}
    for stream, counties in found.items():
        # Blood surveys visit on set days, and each visit is that day's sample.
        if not counties or (stream == "sero_positive" and not told.get(stream)):
            continue
        everyone = [series for _, series in counties.values()]
        days, which = np.unique(np.concatenate([own.days for own in everyone]), return_inverse=True)
        pool = _Series(days, np.bincount(which, np.concatenate([own.values for own in everyone])))
        is_all = len(days) == rows["date"].nunique()
        shared = _own_runs(pool, told.get(stream), date_is, is_all)
        for county, (_, series) in counties.items():
            own = [run for run in shared if _fits(series, run, True)]
            if len(counties) > 1:
                own += _apart(_own_runs(series, told.get(stream), date_is, False), own)
            runs[stream][county] = own
    for stream, counties in found.items():
        for county, (_, series) in counties.items():
            # Deaths are often too few to show the rhythm that the cases beside them have.
            lent = [
                run
                for other in found
                for run in runs[other].get(county, ())
                if other != stream
                and _fits(series, run, bool(_fillers(found[other][county][1], run).any()))
            ]
            runs[stream][county] += _apart(lent, runs[stream][county])
            if told.get(stream) and not runs[stream][county] and series.values.any():
                _refuse_as_told(name, stream, county, str(told[stream]), remarks)
    _report(found, runs, told, date_is, remarks)
    _doubt_the_rest(found, runs, name, remarks)
    return _moved(rows, found, runs) if any(any(own.values()) for own in runs.values()) else rows


_Found = Mapping[str, Mapping[str, tuple[np.ndarray, _Series]]]
_Runs = Mapping[str, Mapping[str, Sequence[_Run]]]


def _refuse_as_told(name: str, stream: str, county: str, unit: str, remarks: Remarks) -> None:
    remarks.refuse(
        f"{name}: the {LABELS[stream]} are said to be {unit} sums, but those of {county} come more "
        "often than that, so their periods would overlap. Say that they are daily, or keep one "
        "row for each period.",
        Question("meanings", f"What are the {LABELS[stream]}?", ("daily", "cumulative"), stream),
    )


def _moved(rows: pd.DataFrame, found: _Found, runs: _Runs) -> pd.DataFrame:
    parts = []
    for stream, (_, columns, span) in STREAMS.items():
        days, spans = (
            rows["date"].to_numpy("datetime64[D]").astype(int),
            rows[span].to_numpy(copy=True),
        )
        keep = rows[list(columns)].notna().any(axis=1).to_numpy(copy=True)
        for county, (own, series) in found.get(stream, {}).items():
            for run in runs[stream][county]:
                keep[own[_fillers(series, run)]] = False
                _, here, there = np.intersect1d(series.days, run.days, return_indices=True)
                days[own[here]], spans[own[here]] = (
                    run.last[there],
                    (run.last - run.first + 1)[there],
                )
        part = rows[["county", "row", *columns]].assign(date=_dates(days), **{span: spans})
        parts.append(part[keep])
    merged = pd.concat(parts).groupby(["date", "county"], as_index=False, sort=False).first()
    spans_of = {stream.span: 1 for stream in STREAMS.values()}
    return merged.fillna(spans_of).astype(dict.fromkeys(spans_of, int))[rows.columns]


def _report(
    found: _Found,
    runs: _Runs,
    told: Mapping[str, str | None],
    date_is: str | None,
    remarks: Remarks,
) -> None:
    kinds: dict[tuple[str, str, bool, bool], list[tuple[str, str, _Run]]] = defaultdict(list)
    for stream, counties in found.items():
        for county, (_, series) in counties.items():
            for run in runs[stream][county]:
                is_part = series.days[0] < run.extent[0] or series.days[-1] > run.extent[1]
                is_part |= bool((run.first == run.last).any())
                key = run.unit, run.date_is, bool(is_part), bool(_fillers(series, run).any())
                kinds[key].append((stream, county, run))
                remarks.meanings[stream] = run.unit
    everywhere = {county for counties in found.values() for county in counties}
    for (unit, end, is_part, has_zeros), members in kinds.items():
        streams, counties_in = (list(dict.fromkeys(own[at] for own in members)) for at in (0, 1))
        run = members[0][2]
        sums = np.flatnonzero(run.last > run.first)
        when, first, last = (_dates(own[sums[0]]).item() for own in (run.days, run.first, run.last))
        what = listed(LABELS[str(stream)] for stream in streams)
        where = "" if set(counties_in) == everywhere else f" of {listed(map(str, counties_in), 4)}"
        stretch = f" from {period(first, _dates(run.last[sums[-1]]).item())}" if is_part else ""
        sentence = f"The {what}{where}{stretch} were read as {unit} sums"
        sentence += ", and the zeros between them as no report. " if has_zeros else ". "
        if unit == "weekly":
            verb = f"{end}s" if date_is else f"was assumed to {end}"
            sentence += f"Each date {verb} its week: {WEEKDAY_NAMES[when.weekday()]} "
        sentence += f"{long_date(when)} stands for {period(first, last)}."
        guessed = [str(stream) for stream in streams if not told.get(str(stream))]
        # Days 1 to 12 of January, with the month first, look like the first days of the months.
        if (
            guessed
            and unit == "monthly"
            and end == "start"
            and not has_zeros
            and when.month == 1
            and len(run.days) <= 12
        ):
            remarks.warn(
                f"{sentence} If they are days in January, check the order of day and month."
            )
        else:
            (remarks.warnings if guessed and (is_part or has_zeros) else remarks.notes).append(
                sentence
            )
        if guessed and (is_part or has_zeros):
            column = guessed[0] if len(guessed) == 1 else EVERY_COLUMN
            text = f"Are the {what} {unit} sums?"
            remarks.questions.append(Question("meanings", text, (unit, "daily"), column, unit))
        if unit == "weekly" and not date_is:
            text = "Does each date start or end its week?"
            remarks.questions.append(Question("week_date", text, ("start", "end"), None, end))


def _doubt_the_rest(found: _Found, runs: _Runs, name: str, remarks: Remarks) -> None:
    """Speak of counts that were left as single days although they do not come daily."""
    for stream in ("pcr_positive", "deaths"):
        left = {c: own for c, (_, own) in found.get(stream, {}).items() if not runs[stream][c]}
        if not left:
            continue
        label = LABELS[stream]
        text = f"What are the {label}?"
        question = Question("meanings", text, ("daily", "weekly", "monthly"), stream, "daily")
        gaps = np.diff(np.unique(np.concatenate([own.days for own in left.values()])))
        is_large = np.mean(np.concatenate([own.values for own in left.values()])) >= 3
        apart = f"dates of the {label} are {np.median(gaps) if len(gaps) else 0:.0f} days apart"
        remedy = (
            "Say which they are, or give each row's first and last day in columns headed from and "
            "to. If they should be days in a row, check the order of day and month."
        )
        if len(gaps) >= 3 and gaps.min() >= 10 and np.ptp(gaps) <= 3 and is_large:
            remarks.refuse(
                f"{name}: the {apart}, so each count could be one day's or a sum. {remedy}",
                question._replace(assumed=None),
            )
        is_sparse = len(gaps) >= 2 and gaps.min() >= 6
        is_spaced = is_large and (list(gaps) == [7] or (len(gaps) >= 6 and np.mean(gaps > 1) > 0.9))
        if is_sparse or is_spaced:
            remarks.warn(
                f"The {apart}. Each count was read as one day's, which would mislead if they are "
                f"sums of a week or more. {remedy}",
                question,
            )
        elif odd := [county for county, own in left.items() if _keeps_a_weekday(own)]:
            remarks.warn(
                f"For weeks on end, the {label} of {listed(odd, 4)} fall on one day of the week. "
                "They were read as single days' counts, which would mislead if they are "
                "weekly sums.",
                question,
            )


def _keeps_a_weekday(series: _Series) -> bool:
    reports = series.days[series.values > 0]
    if len(reports) >= 8 and len(set(_weekdays(reports))) == 1:
        return True
    weekly = np.diff(series.days) == 7
    return len(weekly) >= 4 and bool(
        (np.convolve(weekly, np.ones(4)) == 4).any() and series.values.max() > 2
    )
