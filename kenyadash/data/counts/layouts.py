"""A table in the plain or the wide layout, turned into checked rows of date, county and counts."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from kenyadash.core.counties import COUNTIES, find_county
from kenyadash.core.dates import long_date
from kenyadash.core.errors import InputError
from kenyadash.core.wording import listed
from kenyadash.data.counts.choices import Choices
from kenyadash.data.counts.headings import (
    ADVICE,
    WIDE_ENDINGS,
    county_in,
    plain_columns,
    wide_columns,
)
from kenyadash.data.counts.observations import COUNT_COLUMNS
from kenyadash.data.counts.running_totals import check_running_totals
from kenyadash.data.decoding import quoted
from kenyadash.data.tabular.locating import NoTableError, Table, key_of

_EARLIEST = date(1900, 1, 1)
_MOST_LINES = 12
_POPULATION = {county.name: county.population for county in COUNTIES}
_WIDE_NOTES = {
    "pcrneg": "Columns ending in PCR_neg were read as all tests done, positive ones included, "
    "which is what they hold in the published file. There, -17 means unknown.",
    "negswabtest": "Tests are positive plus negative swabs, and -1 means unknown.",
    "seroneg": "Blood samples are the positive plus the negative ones.",
    "neg": "Columns ending in just _pos and _neg were read as blood samples, as in the first-wave "
    "study's file. For PCR results, use the plain layout.",
}


@dataclass(frozen=True, eq=False)
class Counts:
    """One sheet's counts. `table` has `date`, `county`, `row` and all of `COUNT_COLUMNS`."""

    name: str
    kind: str
    table: pd.DataFrame
    notes: list[str]
    warnings: list[str]


def read_sheet(table: Table, file_name: str, choices: Choices) -> Counts:
    warnings: list[str] = []
    is_wide = bool(wide_columns(table.keys))
    rows = (
        _wide(table, warnings) if is_wide else _plain(table, choices.county or file_name, warnings)
    )
    return Counts(table.name, "wide" if is_wide else "plain", rows, table.notes, warnings)


def _read_all(readers: Mapping[str, Callable[[], Any]]) -> dict[str, Any]:
    """Read every column before refusing, so that one round of corrections is enough."""
    columns, lines = {}, []
    for name, read in readers.items():
        try:
            columns[name] = read()
        except InputError as error:
            lines += str(error).splitlines()
            if len(lines) >= _MOST_LINES:
                break
    if lines:
        raise InputError("\n".join(lines))
    return columns


def _plain(table: Table, file_name: str, warnings: list[str]) -> pd.DataFrame:
    columns = plain_columns(table.keys)
    only_county = None if "county" in columns else _only_county(table, file_name, warnings)
    headers = {}
    for column, positions in columns.items():
        if len(positions) > 1:
            rivals = listed([quoted(table.headers[position]) for position in positions], 6)
            raise InputError(
                f"{table.name}: the columns {rivals} could each be {column}. "
                f"Head the right one {column}."
            )
        headers[column] = header = table.headers[positions[0]]
        if key_of(header) != key_of(column):
            table.notes.append(f"The column {quoted(header)} was read as {column}.")
    counted = {name: header for name, header in headers.items() if name not in ("date", "county")}
    labels = [header for name, header in headers.items() if name not in counted]
    table = _without_bare_total(table, labels, list(counted.values()))
    values = _read_all(
        {
            "county": lambda: (
                [only_county] * len(table) if only_county else table.counties(headers["county"])
            ),
            "date": partial(_dates, table, headers["date"]),
            **{name: partial(table.counts, header) for name, header in counted.items()},
        }
    )
    _check_repeats(table, values["date"], values["county"])
    for name, header in counted.items():
        warnings += _check_total(table, header, values[name])
    dates, counties = values.pop("date"), np.array(values.pop("county"), object)
    return pd.DataFrame(_checked(table, dates, counties, values, counted, warnings))


def _only_county(table: Table, file_name: str, warnings: list[str]) -> str:
    for title, source in ((table.sheet, "sheet"), (file_name, "file")):
        if county := county_in(title):
            warnings.append(
                f"There is no county column, so every row was taken to be {county}, from the name "
                f"of the {source}. If that is wrong, add a column headed county."
            )
            return county
    raise NoTableError(f"{table.name} has no column for the county. {ADVICE}")


def _wide(table: Table, warnings: list[str]) -> pd.DataFrame:
    headers: dict[str, dict[str, str]] = defaultdict(dict)
    readers = {}
    for position, (spelling, ending) in wide_columns(table.keys).items():
        header, (meaning, unknown) = table.headers[position], WIDE_ENDINGS[ending]
        try:
            county = find_county(spelling).name
        except InputError as error:
            raise InputError(f"{table.name}, heading {quoted(header)}: {error}") from None
        if (rival := headers[county].setdefault(meaning, header)) != header:
            raise InputError(
                f"{table.name}: the columns {quoted(rival)} and {quoted(header)} both hold "
                f"{meaning} for {county}. Keep one of them."
            )
        readers[header] = unknown
        if ending in _WIDE_NOTES and _WIDE_NOTES[ending] not in table.notes:
            table.notes.append(_WIDE_NOTES[ending])
    table = _without_bare_total(table, table.headers[:1], list(readers))
    dates = _dates(table, table.headers[0])
    _check_repeats(table, dates, None)
    values = _read_all(
        {header: partial(table.counts, header, unknown) for header, unknown in readers.items()}
    )
    parts = []
    for county, counted in headers.items():
        columns = {name: values[header] for name, header in counted.items()}
        counties = np.array([county] * len(table), object)
        parts.append(_checked(table, dates, counties, columns, counted, warnings))
    return pd.DataFrame({name: np.concatenate([part[name] for part in parts]) for name in parts[0]})


def _dates(table: Table, header: str) -> np.ndarray:
    dates = table.dates(header)
    # Tomorrow is allowed, as it may already have begun in the user's time zone.
    latest = date.today() + timedelta(1)

    def explain(index: int) -> str:
        when = dates[index].item()
        cause = "too long ago" if when < _EARLIEST else "in the future"
        return f"{table.shown(index, header)} is {long_date(when)}, {cause}. Check the year."

    table.check(
        (dates < np.datetime64(_EARLIEST)) | (dates > np.datetime64(latest)), explain, header
    )
    return dates


def _without_bare_total(table: Table, labels: list[str], counted: list[str]) -> Table:
    """Leave out a last row that has no date or county, if it is the sum of the rows above."""
    is_last = np.arange(len(table)) == len(table) - 1
    last, above = table.where(is_last), table.where(~is_last)
    if not len(above) or any(last.text(header)[0] for header in labels):
        return table
    for header in counted:
        [total] = last.numbers(header, whole=True)
        if not np.isnan(total) and total != np.nansum(above.numbers(header, whole=True)):
            return table
    table.notes.append(f"Left out as totals: row {last.rows[0]}.")
    return above


def _check_total(table: Table, header: str, values: np.ndarray) -> list[str]:
    """Compare a lone total at the foot with the sum of the rows that were read."""
    totals = table.totals
    if totals is None or len(totals) != 1 or totals.rows[0] < table.rows[-1]:
        return []
    try:
        [total] = totals.numbers(header, whole=True)
    except InputError:
        return []
    if np.isnan(total) or total == np.nansum(values):
        return []
    return [
        f"Row {totals.rows[0]} gives a total of {total:,.0f} for {quoted(header)}, but the rows "
        f"above add up to {np.nansum(values):,.0f}. Check that no rows are missing."
    ]


def _check_repeats(table: Table, dates: np.ndarray, counties: list[str] | None) -> None:
    keys = pd.DataFrame({"date": dates, "county": counties or ""})

    def explain(index: int) -> str:
        first = (keys == keys.iloc[index]).all(axis=1).argmax()
        county = f"{counties[index]} on " if counties else ""
        return (
            f"{county}{long_date(dates[index].item())} is repeated from row {table.rows[first]}. "
            "Keep one row for each date and county: delete a copy, or add the parts together."
        )

    table.check(keys.duplicated().to_numpy(), explain)


def _checked(
    table: Table,
    dates: np.ndarray,
    counties: np.ndarray,
    counts: dict[str, np.ndarray],
    headers: Mapping[str, str],
    warnings: list[str],
) -> dict[str, np.ndarray]:
    """Check counts, which go row for row with `table`, and give the columns of `Counts.table`."""
    population = np.array([_POPULATION[county] for county in counties])
    for name, header in headers.items():
        explain = partial(_explain_excess, table, header, counties)
        table.check(counts[name] > population, explain, header)
    for stream in ("pcr", "sero"):
        _derive_and_check_tests(table, counts, headers, stream)
    for name, header in headers.items():
        warnings += check_running_totals(table, dates, counties, counts[name], header)
    unknown = np.full(len(table), np.nan)
    columns = {name: counts.get(name, unknown) for name in COUNT_COLUMNS}
    return {"date": dates, "county": counties, "row": table.rows, **columns}


def _explain_excess(table: Table, header: str, counties: np.ndarray, index: int) -> str:
    return (
        f"{table.shown(index, header)} is more than the population of {counties[index]}. "
        "Correct it, or leave it blank if it is unknown."
    )


def _derive_and_check_tests(
    table: Table, counts: dict[str, np.ndarray], headers: Mapping[str, str], stream: str
) -> None:
    positives, tests, negatives = (
        counts.get(f"{stream}_{part}") for part in ("positive", "tests", "negative")
    )
    if negatives is not None:
        if positives is not None and tests is None:
            counts[f"{stream}_tests"] = positives + negatives
        else:
            table.notes.append(
                f"The column {quoted(headers[f'{stream}_negative'])} was not used: negatives "
                "only serve to work out the tests from the positives."
            )
    if positives is None or tests is None:
        return
    header = headers[f"{stream}_tests"]
    table.check(
        positives > tests,
        lambda index: (
            f"there are more positives ({positives[index]:,.0f}) than tests ({tests[index]:,.0f}). "
            f"{quoted(header)} must count all tests, positive ones included, or be left blank."
        ),
        headers[f"{stream}_positive"],
    )
