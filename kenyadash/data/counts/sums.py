"""Give the weekly and monthly sums in a table their days, and say what was assumed."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from kenyadash.core.dates import long_date
from kenyadash.core.wording import listed, period
from kenyadash.data.counts.choices import EVERY_COLUMN, Question
from kenyadash.data.counts.contents import Remarks
from kenyadash.data.counts.observations import STREAMS
from kenyadash.data.counts.rhythms import (
    Dated,
    Run,
    as_dates,
    clear_of,
    filler_rows,
    find_runs,
    holds_for,
    keeps_a_weekday,
)
from kenyadash.data.tabular.cell_dates import WEEKDAY_NAMES

LABELS = {"pcr_positive": "cases", "deaths": "deaths", "sero_positive": "blood samples"}


def _series_of(rows: pd.DataFrame, stream: str) -> Iterator[tuple[str, np.ndarray, Dated]]:
    """Each county with only one-day counts: its name, its rows' positions and its series."""
    _, columns, span = STREAMS[stream]
    counts = np.column_stack([rows[column].to_numpy() for column in columns])
    days, spans = rows["date"].to_numpy("datetime64[D]").astype(int), rows[span].to_numpy()
    known = np.flatnonzero(~np.isnan(counts).all(axis=1))
    known = known[np.argsort(days[known], kind="stable")]
    which, names = pd.factorize(rows["county"].to_numpy()[known])
    for position, county in enumerate(names):
        own = known[which == position]
        if (spans[own] == 1).all():
            # Tests show best on which days there was a report.
            yield county, own, Dated(days[own], np.fmax.reduce(counts[own], axis=1))


def find_sums(
    rows: pd.DataFrame,
    told: Mapping[str, str | None],
    date_is: str | None,
    name: str,
    remarks: Remarks,
) -> pd.DataFrame:
    """`rows` with each sum moved to its last day. `told` has the streams' units, where known."""
    if told.get("pcr_positive") != "daily":
        rows = _without_odd_tests(rows, remarks)
    found = {
        stream: {county: (own, series) for county, own, series in _series_of(rows, stream)}
        for stream in LABELS
        if told.get(stream) != "daily"
    }
    runs: dict[str, dict[str, list[Run]]] = {stream: defaultdict(list) for stream in found}
    for stream, counties in found.items():
        # Blood surveys visit on set days, and each visit is that day's sample.
        if not counties or (stream == "sero_positive" and not told.get(stream)):
            continue
        everyone = [series for _, series in counties.values()]
        days, which = np.unique(np.concatenate([own.days for own in everyone]), return_inverse=True)
        pool = Dated(days, np.bincount(which, np.concatenate([own.values for own in everyone])))
        is_all = len(days) == rows["date"].nunique()
        shared = find_runs(pool, told.get(stream), date_is, is_all)
        for county, (_, series) in counties.items():
            own = [run for run in shared if holds_for(series, run, True)]
            if len(counties) > 1:
                own += clear_of(find_runs(series, told.get(stream), date_is, False), own)
            runs[stream][county] = own
    for stream, counties in found.items():
        for county, (_, series) in counties.items():
            # Deaths are often too few to show the rhythm that the cases beside them have.
            lent = [
                run
                for other in found
                for run in runs[other].get(county, ())
                if other != stream
                and holds_for(series, run, bool(filler_rows(found[other][county][1], run).any()))
            ]
            runs[stream][county] += clear_of(lent, runs[stream][county])
            if told.get(stream) and not runs[stream][county] and series.values.any():
                _refuse_as_told(name, stream, county, str(told[stream]), remarks)
    _report(found, runs, told, date_is, remarks)
    _doubt_the_rest(found, runs, name, remarks)
    return _moved(rows, found, runs) if any(any(own.values()) for own in runs.values()) else rows


def _without_odd_tests(rows: pd.DataFrame, remarks: Remarks) -> pd.DataFrame:
    """Cases and their tests share their periods, so tests must go if only one of them is sums."""
    counts = rows[list(STREAMS["pcr_positive"].columns)].to_numpy()
    is_known = ~np.isnan(counts)
    if not is_known.any(axis=0).all() or (is_known[:, 0] == is_known[:, 1]).all():
        return rows
    odd, counties = np.zeros(len(rows), bool), []
    for county, own, series in _series_of(rows, "pcr_positive"):
        for known, values in zip(is_known[own].T, counts[own].T, strict=True):
            if known.all() or not known.any():
                continue
            alone = Dated(series.days[known], values[known])
            for run in find_runs(alone, None, None, False):
                if (
                    not filler_rows(alone, run).any()
                    and series.values[filler_rows(series, run)].any()
                ):
                    odd[own[(series.days >= run.extent[0]) & (series.days <= run.extent[1])]] = True
                    counties.append(county)
    if counties:
        remarks.warn(
            f"The tests of {listed(dict.fromkeys(counties), 4)} were left out where they and the "
            "cases are for different periods, such as weeks and days."
        )
    return rows.assign(pcr_tests=rows["pcr_tests"].mask(odd))


_Found = Mapping[str, Mapping[str, tuple[np.ndarray, Dated]]]
_Runs = Mapping[str, Mapping[str, Sequence[Run]]]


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
                keep[own[filler_rows(series, run)]] = False
                _, here, there = np.intersect1d(series.days, run.days, return_indices=True)
                days[own[here]], spans[own[here]] = (
                    run.last[there],
                    (run.last - run.first + 1)[there],
                )
        part = rows[["county", "row", *columns]].assign(date=as_dates(days), **{span: spans})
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
    kinds: dict[tuple[str, str, bool, bool], list[tuple[str, str, Run]]] = defaultdict(list)
    for stream, counties in found.items():
        for county, (_, series) in counties.items():
            for run in runs[stream][county]:
                is_part = series.days[0] < run.extent[0] or series.days[-1] > run.extent[1]
                is_part |= bool((run.first == run.last).any())
                key = run.unit, run.date_is, bool(is_part), bool(filler_rows(series, run).any())
                kinds[key].append((stream, county, run))
                remarks.meanings[stream] = run.unit
    everywhere = {county for counties in found.values() for county in counties}
    for (unit, end, is_part, has_zeros), members in kinds.items():
        streams, counties_in = (list(dict.fromkeys(own[at] for own in members)) for at in (0, 1))
        run = members[0][2]
        sums = np.flatnonzero(run.last > run.first)
        when, first, last = (
            as_dates(own[sums[0]]).item() for own in (run.days, run.first, run.last)
        )
        what = listed(LABELS[str(stream)] for stream in streams)
        where = "" if set(counties_in) == everywhere else f" of {listed(map(str, counties_in), 4)}"
        stretch = f" from {period(first, as_dates(run.last[sums[-1]]).item())}" if is_part else ""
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
        elif odd := [county for county, own in left.items() if keeps_a_weekday(own)]:
            remarks.warn(
                f"For weeks on end, the {label} of {listed(odd, 4)} fall on one day of the week. "
                "They were read as single days' counts, which would mislead if they are "
                "weekly sums.",
                question,
            )
