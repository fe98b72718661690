"""The one reader of daily counts, behind uploads, `kenyadash data check` and `kenyadash fit`."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from kenyadash.core.dates import FIRST_DATE, LAST_DATE, long_date
from kenyadash.core.errors import InputError
from kenyadash.core.files import sha256
from kenyadash.core.wording import listed
from kenyadash.data.counts.choices import NO_CHOICES, Choices
from kenyadash.data.counts.contents import Reading
from kenyadash.data.counts.cut_offs import propose_cut_offs
from kenyadash.data.counts.headings import COUNTS_LAYOUT
from kenyadash.data.counts.layouts import Counts, read_sheet
from kenyadash.data.counts.observations import COUNT_COLUMNS, STREAMS, Observations
from kenyadash.data.counts.template import example_warnings
from kenyadash.data.limits import MOST_ROWS, too_many_rows
from kenyadash.data.tabular.locating import NoTableError, read_tables

_KEY = ["date", "county"]
_COUNTS = list(COUNT_COLUMNS)
_LONELY_DAYS = 180


def read_counts(content: bytes, name: str, choices: Choices = NO_CHOICES) -> Reading:
    """Read one file. Raises `InputError`, with a line for each fault, giving its row and remedy."""
    return read_several([(name, content)], choices)


def read_several(files: Sequence[tuple[str, bytes]], choices: Choices = NO_CHOICES) -> Reading:
    """Read files, each a name and its content, as one. The limit on rows covers them all."""
    sheets: list[Counts] = []
    for name, content in files:
        sheets += read_sheets(content, name, choices)
        if len(files) > 1 and sum(len(sheet.table) for sheet in sheets) > MOST_ROWS:
            raise too_many_rows("The upload")
    return combine(sheets, {name: sha256(content) for name, content in files})


def read_sheets(content: bytes, name: str, choices: Choices = NO_CHOICES) -> list[Counts]:
    sheets, refusals = [], []
    for table in read_tables(content, name, COUNTS_LAYOUT):
        try:
            sheets.append(read_sheet(table, name, choices))
        except NoTableError as error:
            refusals.append((table.name, error))
    if not sheets:
        raise refusals[0][1]
    sheets[0].warnings.extend(f"{place} was not read: it has no county." for place, _ in refusals)
    return sheets


def combine(
    sheets: Sequence[Counts],
    inputs: Mapping[str, str],
    notes: Sequence[str] = (),
    warnings: Sequence[str] = (),
) -> Reading:
    """Join sheets, or files. A count given twice is used once, and must be the same both times."""

    def sentences(sheet: Counts, own: list[str]) -> list[str]:
        return [f"{sheet.name}: {sentence}" if len(sheets) > 1 else sentence for sentence in own]

    notes = [*(note for sheet in sheets for note in sentences(sheet, sheet.notes)), *notes]
    warnings = [*(text for sheet in sheets for text in sentences(sheet, sheet.warnings)), *warnings]
    rows = pd.concat(
        [sheet.table.assign(sheet=at) for at, sheet in enumerate(sheets)], ignore_index=True
    )
    named = set(rows["county"].unique())
    rows = rows.dropna(subset=_COUNTS, how="all")
    if rows.empty:
        raise InputError(
            f"{listed(inputs, 6)} has dates but no counts. Fill in any of {', '.join(_COUNTS)}."
        )
    if blank := sorted(named - set(rows["county"].unique())):
        notes.append(f"Every count is blank for {listed(blank, 6)}.")
    table = _merge(rows, sheets, notes) if len(sheets) > 1 else rows
    table = table[_KEY + _COUNTS].sort_values(_KEY, ignore_index=True)
    cut_offs = propose_cut_offs(table)
    warnings += [cut_off.warning for cut_off in cut_offs.values()]
    warnings += [*_doubts_about_dates(table), *_unusable_counts(table), *example_warnings(table)]
    model_warnings = tuple(text for text in warnings if text.startswith("The model "))
    return Reading(
        Observations(table),
        " and ".join(sorted({sheet.kind for sheet in sheets})),
        tuple(notes),
        tuple(warnings),
        {stream: cut_off.last_complete for stream, cut_off in cut_offs.items()},
        dict(inputs),
        model_warnings,
    )


def _merge(rows: pd.DataFrame, sheets: Sequence[Counts], notes: list[str]) -> pd.DataFrame:
    def sources(key: tuple[pd.Timestamp, str], columns: list[str]) -> str:
        same = rows[(rows["date"] == key[0]) & (rows["county"] == key[1])]
        return listed(
            [
                f"{column} is {row[column]:,.0f} in {sheets[row['sheet']].name}, row {row['row']}"
                for _, row in same.iterrows()
                for column in columns
                if not np.isnan(row[column])
            ]
        )

    groups = rows.groupby(_KEY)[_COUNTS]
    least, most = groups.min(), groups.max()
    for column in _COUNTS:
        if len(differing := least.index[least[column] < most[column]]):
            when, county = differing[0]
            raise InputError(
                f"{county} on {long_date(when)} is repeated with different counts: "
                f"{sources(differing[0], [column])}. Keep only the right one."
            )
    for positive, tests in (("pcr_positive", "pcr_tests"), ("sero_positive", "sero_tests")):
        if len(impossible := most.index[most[positive] > most[tests]]):
            when, county = impossible[0]
            raise InputError(
                f"{county} on {long_date(when)} has more positives than tests: "
                f"{sources(impossible[0], [positive, tests])}. Correct one of them."
            )
    if repeats := int(rows[_COUNTS].count().sum() - most.count().sum()):
        notes.append(f"{repeats:,} counts are given more than once, alike. Each was used once.")
    return most.reset_index()


def _doubts_about_dates(table: pd.DataFrame) -> Iterator[str]:
    dates = pd.DatetimeIndex(table["date"].unique())
    if outside := int((dates < pd.Timestamp(FIRST_DATE)).sum()):
        yield (
            f"The model starts on {long_date(FIRST_DATE)}, so it cannot use the dates before that "
            f"({outside:,} here)."
        )
    if outside := int((dates > pd.Timestamp(LAST_DATE)).sum()):
        yield (
            f"The model ends on {long_date(LAST_DATE)}, so it cannot use the dates after that "
            f"({outside:,} here)."
        )
    gaps = np.diff(dates.to_numpy()) / np.timedelta64(1, "D")
    if len(gaps) >= 5:
        for when, gap in ((dates[0], gaps[0]), (dates[-1], gaps[-1])):
            if gap > _LONELY_DAYS:
                yield f"{long_date(when)} lies {gap:,.0f} days from any other date. Check its year."
    for stream in ("pcr_positive", "deaths"):
        days = table["date"][table[stream].notna()].unique().to_numpy()
        gaps = np.diff(days) / np.timedelta64(1, "D")
        if len(gaps) >= 2 and gaps.min() >= 6:
            yield (
                f"The dates of {STREAMS[stream].label} are {np.median(gaps):.0f} days apart. Each "
                "row is read as the count of a single day, so weekly or monthly sums would "
                "mislead. If these are sums, give daily counts instead. If they should be days in "
                "a row, check the order of day and month."
            )


def _unusable_counts(table: pd.DataFrame) -> Iterator[str]:
    # Positive swabs alone are case counts, which the model does use.
    for given, lacking in (
        ("pcr_tests", "pcr_positive"),
        ("sero_tests", "sero_positive"),
        ("sero_positive", "sero_tests"),
    ):
        rows = table[(table[given] > 0) & table[lacking].isna()]
        if len(rows):
            first = rows.iloc[0]
            yield (
                f"{given} cannot be used without {lacking}, which is unknown on {len(rows):,} of "
                f"its rows, first for {first['county']} on {long_date(first['date'])}."
            )
