"""A table of any shape, turned into checked rows of period, county and counts."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from kenyadash.core.counties import COUNTIES, find_county
from kenyadash.core.dates import long_date
from kenyadash.core.errors import InputError
from kenyadash.core.wording import listed
from kenyadash.data.counts import columns, doubts, running_totals
from kenyadash.data.counts.choices import Choices, Question, UnreadError
from kenyadash.data.counts.contents import Counts, Remarks
from kenyadash.data.counts.heading_rows import ADVICE, across, is_long, time_columns, value_column
from kenyadash.data.counts.headings import (
    CHOSEN,
    WIDE_ENDINGS,
    Heading,
    best,
    counted,
    is_identifier,
    is_personal,
    read_headings,
    role_in,
    wide_columns,
)
from kenyadash.data.counts.line_lists import count_people, lists_people
from kenyadash.data.counts.observations import COUNT_COLUMNS, SPAN_COLUMNS, STREAMS
from kenyadash.data.counts.parts import add_parts, warn_of_one_part
from kenyadash.data.counts.previews import preview_of
from kenyadash.data.counts.reshaping import name_cells, spread_indicators, unfold
from kenyadash.data.counts.sums import find_sums
from kenyadash.data.decoding import quoted
from kenyadash.data.tabular.columns import Table, key_of
from kenyadash.data.tabular.locating import NoTableError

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


class NoCountsError(UnreadError, NoTableError):
    """The file may not be meant to hold counts, so a folder's other files are still read."""


class _Rows(NamedTuple):
    """Each row's period and county, which go row for row with `table`."""

    table: Table
    first: np.ndarray
    last: np.ndarray
    counties: np.ndarray

    def where(self, chosen: np.ndarray) -> "_Rows":
        return _Rows(self.table.where(chosen), *(own[chosen] for own in self[1:]))


def read_sheet(table: Table, file_name: str, choices: Choices) -> Counts:
    """Raises `UnreadError`, with what a user needs to settle the doubt."""
    remarks = Remarks(choices, table.notes, table.warnings)
    remarks.headings |= set(table.headers)
    basis = "headings"
    try:
        headings = read_headings(table.headers, choices)
        if is_wide := bool(wide_columns(headings)):
            rows = _wide(table, headings, remarks)
        elif not across(headings) and lists_people(table, headings):
            basis = "guess"
            rows = _people(table, headings, file_name, remarks)
        else:
            if not (counted(headings) or best(headings, "indicator")):
                is_titled = any(map(role_in, (table.titles, table.sheet, file_name)))
                basis = "title" if is_titled or choices.roles else "guess"
            table = _reshaped(table, headings, file_name, remarks)
            rows = _plain(table, file_name, remarks)
    except InputError as error:
        kind = (
            NoCountsError if isinstance(error, NoTableError) or basis != "headings" else UnreadError
        )
        questions = [question for question in remarks.questions if question.assumed is None]
        raise kind(str(error), questions, [preview_of(table, remarks)]) from None
    remarks.headings |= {*table.headers, *table.unread}
    return Counts(
        table.name, "wide" if is_wide else "plain", rows, remarks, preview_of(table, remarks), basis
    )


def _reshaped(table: Table, headings: list[Heading], file_name: str, remarks: Remarks) -> Table:
    if spread := across(headings):
        _warn_of_unread(table, headings, remarks)
        table = unfold(table, headings, spread, file_name, remarks)
        headings = read_headings(table.headers, remarks.choices)
    if is_long(headings):
        return spread_indicators(table, headings, remarks)
    if not counted(headings) and (value := value_column(headings)):
        name_cells(table, file_name, remarks, value.text)
    return table


def _warn_of_unread(table: Table, headings: Sequence[Heading], remarks: Remarks) -> None:
    if unread := columns.unread_counts(table, headings):
        remarks.warn(
            f"Left out, as it is not clear what they count: the numbers under "
            f"{listed(map(quoted, unread), 8)}. If they are cases, tests or deaths, say which."
        )
        remarks.questions += [columns.role_question(header, "leave_out") for header in unread[:8]]


def _read_all(readers: Mapping[str, Callable[[], Any]]) -> dict[str, Any]:
    """Read every column before refusing, so that one round of corrections is enough."""
    values, lines = {}, []
    for name, read in readers.items():
        try:
            values[name] = read()
        except InputError as error:
            lines += str(error).splitlines()
            if len(lines) >= _MOST_LINES:
                break
    if lines:
        raise InputError("\n".join(lines))
    return values


def _county_reader(
    table: Table, county: Heading | None, file_name: str, remarks: Remarks
) -> Callable[[Table], np.ndarray]:
    if county:
        return lambda rows: np.array(rows.counties(county.text), object)
    only = columns.only_county(table, file_name, remarks)
    return lambda rows: np.full(len(rows), only, object)


def _people(
    table: Table, headings: list[Heading], file_name: str, remarks: Remarks
) -> pd.DataFrame:
    names_people = any(is_personal(t) or is_identifier(t) for t in (*table.headers, *table.unread))
    # Rows by sex and age with a column of numbers are groups, and counting the rows would be wrong.
    if not names_people and (unread := columns.unread_counts(table, headings)):
        _refuse_without_counts(table, unread, remarks)
    county = columns.county_column(table, headings, remarks)
    rows = count_people(
        table,
        headings,
        remarks,
        lambda own, heading: columns.read_periods(own, headings, [heading], remarks),
        _county_reader(table, county, file_name, remarks),
    )
    rows = rows.assign(**dict.fromkeys(SPAN_COLUMNS, rows["days"]))
    return rows.reindex(columns=["date", "county", "row", *COUNT_COLUMNS, *SPAN_COLUMNS])


def _refuse_without_counts(table: Table, unread: Sequence[str], remarks: Remarks) -> None:
    remarks.questions += [columns.role_question(header, None) for header in unread[:8]]
    found = f" Say what is counted under {listed(map(quoted, unread), 8)}." if unread else ""
    raise NoTableError(f"{table.name} has no column for daily counts.{found} {ADVICE}")


def _plain(table: Table, file_name: str, remarks: Remarks) -> pd.DataFrame:
    headings = read_headings(table.headers, remarks.choices)
    times = time_columns(headings)
    if len(times) > 1 and times[0].role != "first_day":
        columns.refuse_rivals(table, times, "date", remarks)
    sources = columns.count_columns(table, headings, remarks)
    if not sources:
        _refuse_without_counts(table, columns.unread_counts(table, headings), remarks)
    remarks.roles |= {heading.text: role for role, own in sources.items() for heading in own}
    remarks.roles |= {heading.text: heading.role or "date" for heading in times}
    county = columns.county_column(table, headings, remarks)
    read_counties = _county_reader(table, county, file_name, remarks)
    labels = [heading.text for heading in (*times, county) if heading]
    headers = [heading.text for own in sources.values() for heading in own]
    table = _without_national_rows(_without_bare_total(table, labels, headers), county)
    values = _read_all(
        {
            " county": partial(read_counties, table),
            " periods": partial(columns.read_periods, table, headings, times, remarks),
            **{header: partial(table.counts, header) for header in headers},
        }
    )
    first, last = values[" periods"]
    rows = _Rows(table, first, last, values[" county"])
    _prefer_new_counts(rows, headings, sources, values, remarks)
    _note_roles(sources, [*times, *filter(None, [county])], remarks)
    _warn_of_unread(table, headings, remarks)
    counts = {
        role: pd.DataFrame({h.text: values[h.text] for h in own})
        .sum(axis=1, min_count=1)
        .to_numpy(copy=True)
        for role, own in sources.items()
    }
    rows, counts = _one_row_each(rows, counts, headings, remarks)
    for role, own in sources.items():
        if len(own) == 1:
            remarks.warnings += _check_total(table, own[0].text, counts[role])
    remarks.warnings += doubts.wrong_years(rows.table.rows, rows.last, rows.counties)
    firsts = {role: own[0] for role, own in sources.items()}
    return _with_sums(
        pd.DataFrame(_checked(rows, counts, firsts, remarks)), table, times[0], firsts, remarks
    )


def _without_national_rows(table: Table, county: Heading | None) -> Table:
    """DHIS2 and cross tables often give Kenya's row among those of its counties."""
    if not county or (table.origins is None and not re.match("o|adm", key_of(county.text))):
        return table
    which, texts = table.distinct(county.text)
    is_national = np.array([key_of(text) in ("kenya", "national") for text in texts])[which]
    if not is_national.any() or is_national.all():
        return table
    table.notes.append(
        f"The rows for all Kenya were left out, from row {table.rows[is_national][0]}."
    )
    return table.where(~is_national)


def _prefer_new_counts(
    rows: _Rows,
    headings: Sequence[Heading],
    sources: dict[str, list[Heading]],
    values: dict[str, Any],
    remarks: Remarks,
) -> None:
    """Beside "new_deaths", a column headed "deaths" is often their running total."""
    for role, (used, *others) in sources.items():
        rivals = [h for h in headings if h.role == role and h.meaning == "daily" and not h.part]
        if others or not rivals or used.meaning == "daily" or used.rank == CHOSEN:
            continue
        new = rivals[0]
        own, theirs = values[used.text], rows.table.counts(new.text)
        if np.array_equal(own, theirs, equal_nan=True):
            continue
        names = quoted(used.text), quoted(new.text)
        if running_totals.never_falls(rows.last, rows.counties, own):
            sources[role], values[new.text] = [new], theirs
            remarks.roles |= {used.text: "leave_out", new.text: role}
            remarks.notes.append(
                f"{names[0]} never falls, so it was taken for the running (cumulative) total of "
                f"{names[1]} and left out."
            )
        else:
            remarks.warn(
                f"{names[0]} was used and {names[1]} was left out, although they differ.",
                columns.role_question(new.text, "leave_out"),
            )


def _note_roles(
    sources: Mapping[str, Sequence[Heading]], labels: Sequence[Heading], remarks: Remarks
) -> None:
    named = [(h.role, [h]) for h in labels if h.role in ("date", "death_date", "county")]
    for role, own in (*named, *sources.items()):
        role = "date" if role == "death_date" else str(role)
        if len(own) > 1:
            names = listed((quoted(heading.text) for heading in own), 6)
            remarks.notes.append(f"The columns {names} were added together as {role}.")
        elif key_of(own[0].text) != key_of(role):
            remarks.notes.append(f"The column {quoted(own[0].text)} was read as {role}.")
    if diseases := sorted({h.disease for own in sources.values() for h in own} - {""}):
        remarks.model_warnings.append(
            f"The headings speak of {listed(diseases)}, but the models are of COVID-19. "
            "`kenyadash trend` tells whether counts of any disease are growing."
        )


def _one_row_each(
    rows: _Rows, counts: dict[str, np.ndarray], headings: Sequence[Heading], remarks: Remarks
) -> tuple[_Rows, dict[str, np.ndarray]]:
    """Add up the rows that are parts of one period and county. Refuse any other repeats."""
    table = rows.table
    keys = pd.DataFrame({"first": rows.first, "last": rows.last, "county": rows.counties})
    groups = keys.groupby(list(keys), sort=False).ngroup().to_numpy()
    spare = [heading for heading in headings if heading.text not in remarks.roles]
    parts = [heading.text for heading in spare if heading.role == "part"]
    if groups.max() + 1 == len(table):
        for header in parts:
            warn_of_one_part(table, header, remarks)
        return rows, counts

    def repeats(headers: Sequence[str]) -> np.ndarray:
        labels = {header: table.pointers(header) for header in headers}
        return pd.DataFrame({"": groups, **labels}).duplicated().to_numpy()

    # Below a county, DHIS2's organisation units are its parts.
    if repeats(parts).any():
        parts += [
            h.text
            for h in spare
            if h.role == "county" and (remarks.choices.county or key_of(h.text)[0] == "o")
        ][:1]
    parts = [header for header in parts if repeats([header]).sum() < repeats([]).sum()]
    if (again := repeats(parts)).any():
        for heading in spare:
            if (
                not heading.role
                and not columns.holds_counts(table, heading.text)
                and not repeats([*parts, heading.text]).any()
                and len(table.distinct(heading.text)[1]) <= len(table) / 2
            ):
                text = f"Are rows that differ in {quoted(heading.text)} parts, to be added up?"
                remarks.questions.append(Question("roles", text, ("part",), heading.text))
        same = pd.DataFrame({"": groups, **{header: table.pointers(header) for header in parts}})
        _refuse_repeats(rows, same, again, True)
    remarks.roles |= dict.fromkeys(parts, "part")
    counts = add_parts(table, groups, parts, counts, remarks)
    return rows.where(np.unique(groups, return_index=True)[1]), counts


def _refuse_repeats(rows: _Rows, keys: pd.DataFrame, again: np.ndarray, by_county: bool) -> None:
    def explain(index: int) -> str:
        first = (keys == keys.iloc[index]).all(axis=1).argmax()
        county = f"{rows.counties[index]} on " if by_county else ""
        return (
            f"{county}{long_date(rows.last[index].item())} is repeated from row "
            f"{rows.table.rows[first]}. Keep one row for each date and county: correct the date, "
            "delete a copy, or add the parts together."
        )

    rows.table.check(again, explain)


def _wide(table: Table, headings: list[Heading], remarks: Remarks) -> pd.DataFrame:
    sources: dict[str, dict[str, Heading]] = defaultdict(dict)
    readers = {}
    for position, (spelling, ending) in wide_columns(headings).items():
        header, (role, unknown) = table.headers[position], WIDE_ENDINGS[ending]
        try:
            county = find_county(spelling).name
        except InputError as error:
            raise InputError(f"{table.name}, heading {quoted(header)}: {error}") from None
        if (rival := sources[county].setdefault(role, Heading(header, role)).text) != header:
            raise InputError(
                f"{table.name}: the columns {quoted(rival)} and {quoted(header)} both hold "
                f"{role} for {county}. Keep one of them."
            )
        readers[header], remarks.roles[header] = unknown, role
        if ending in _WIDE_NOTES:
            table.note([_WIDE_NOTES[ending]])
    table = _without_bare_total(table, table.headers[:1], list(readers))
    times = time_columns(headings)
    first, last = columns.read_periods(table, headings, times, remarks)
    keys = pd.DataFrame({"date": last})
    _refuse_repeats(_Rows(table, first, last, last), keys, keys.duplicated().to_numpy(), False)
    values = _read_all(
        {header: partial(table.counts, header, unknown) for header, unknown in readers.items()}
    )
    parts = []
    for county, own in sources.items():
        rows = _Rows(table, first, last, np.full(len(table), county, object))
        counts = {role: values[heading.text] for role, heading in own.items()}
        parts.append(_checked(rows, counts, own, remarks, find_backlogs=False))
    whole = pd.DataFrame(
        {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    )
    return _with_sums(whole, table, times[0], next(iter(sources.values())), remarks)


def _without_bare_total(table: Table, labels: list[str], headers: list[str]) -> Table:
    """Leave out a last row that has no date or county, if it is the sum of the rows above."""
    is_last = np.arange(len(table)) == len(table) - 1
    last, above = table.where(is_last), table.where(~is_last)
    if not len(above) or any(last.text(header)[0] for header in labels):
        return table
    for header in headers:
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


def _meaning(heading: Heading, role: str, choices: Choices) -> str | None:
    """A heading such as "new cases" is used for weeks too, so only a choice makes counts daily."""
    own = None if heading.meaning == "daily" else heading.meaning
    return choices.meaning_of(heading.text, role) or own


def _checked(
    rows: _Rows,
    counts: dict[str, np.ndarray],
    sources: Mapping[str, Heading],
    remarks: Remarks,
    find_backlogs: bool = True,
) -> dict[str, np.ndarray]:
    """Check counts, which go row for row with `rows`, and give the columns of `Counts.table`."""
    table, first, last, counties = rows
    population = np.array([_POPULATION[county] for county in counties])
    headers = {role: heading.text for role, heading in sources.items()}
    since = dict.fromkeys(COUNT_COLUMNS, first)
    for role, heading in sources.items():
        explain = partial(_explain_excess, table, heading.text, counties)
        table.check(counts[role] > population, explain, heading.text)
    for role, heading in sources.items():
        everyone = list(running_totals.by_county(last, counties, counts[role]))
        if _meaning(heading, role, remarks.choices) == "cumulative":
            remarks.meanings[heading.text] = "cumulative"
            counts[role], since[role] = running_totals.take_differences(
                table, everyone, first, heading.text, remarks
            )
        elif not remarks.choices.meaning_of(heading.text, role):
            running_totals.check_running_totals(table, everyone, heading, remarks)
    for stream in ("pcr", "sero"):
        _derive_and_check_tests(table, counts, headers, stream)
    for role in ("pcr_positive", "deaths") if find_backlogs else ():
        if role in counts:
            rates = counts[role] / ((last - since[role]).astype(int) + 1)
            everyone = list(running_totals.by_county(last, counties, rates))
            remarks.warnings += doubts.backlogs(table, everyone, headers[role], counts[role])
    known = {name: counts.get(name, np.full(len(table), np.nan)) for name in COUNT_COLUMNS}
    spans = {}
    for _, (lead, *others), span in STREAMS.values():
        start = np.where(np.isnan(known[lead]), since[(lead, *others)[-1]], since[lead])
        spans[span] = (last - start).astype(int) + 1
        for name in others:
            if (apart := (since[name] != start) & ~np.isnan(known[name])).any():
                known[name] = np.where(apart, np.nan, known[name])
                remarks.warn(
                    f"{name} was left out where it covers other days than {lead}, first in row "
                    f"{table.rows[apart][0]}."
                )
    return {"date": last, "county": counties, "row": table.rows, **known, **spans}


def _with_sums(
    rows: pd.DataFrame,
    table: Table,
    time: Heading,
    sources: Mapping[str, Heading],
    remarks: Remarks,
) -> pd.DataFrame:
    told: dict[str, str | None] = {}
    date_is = remarks.choices.week_date or time.week_date
    for stream, (_, _, span) in STREAMS.items():
        own = [
            _meaning(h, role, remarks.choices)
            for role, h in sources.items()
            if role[:3] == stream[:3]
        ]
        meaning = next(filter(None, own), time.meaning)
        # A total stands at the end of the days that it adds.
        date_is = date_is or ("end" if meaning == "cumulative" else None)
        told[stream] = None if meaning == "cumulative" else meaning
        if (usual := rows[span].median()) > 1:
            remarks.meanings[stream] = "weekly" if usual < 28 else "monthly"
    if time.role == "first_day":
        return rows
    return find_sums(rows, told, date_is, table.name, remarks)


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
