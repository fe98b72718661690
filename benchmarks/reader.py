"""The reader is given made-up files of 47 counties, most in the plain layout with all five counts.

The large ones repeat their dates, as no valid file has 500,000 rows: each is read in full, cell by
cell, and then refused for the repeats. Time is CPU time. Memory is the peak traced by Python in a
second reading.
"""

import contextlib
import gzip
import io
import time
import tracemalloc
from datetime import timedelta
from itertools import product
from types import SimpleNamespace

import numpy as np
import xlsxwriter

from benchmarks.rows import Row, duration, markdown
from kenyadash.core.counties import COUNTY_NAMES
from kenyadash.core.dates import FIRST_DATE
from kenyadash.core.errors import InputError
from kenyadash.data.counts.reader import read_counts
from kenyadash.data.counts.template import COLUMN_MEANINGS
from kenyadash.data.limits import MOST_BYTES, MOST_ROWS, MOST_UNPACKED_BYTES

DAYS = 1000


def made_up_rows(count):
    numbers = np.random.default_rng(0).integers([0, 90, 0, 9, 0], [90, 999, 9, 99, 9], (count, 5))
    yield list(COLUMN_MEANINGS)
    for position, counts in enumerate(numbers.tolist()):
        day, county = divmod(position, len(COUNTY_NAMES))
        yield [FIRST_DATE + timedelta(day % DAYS), COUNTY_NAMES[county], *counts]


def as_csv(count):
    return "\n".join(",".join(map(str, row)) for row in made_up_rows(count)).encode()


def as_workbook(count):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"default_date_format": "dd/mm/yyyy"}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(made_up_rows(count)):
            sheet.write_row(number, 0, row)
    return file.getvalue()


def as_weekly_export(weeks):
    """DHIS2's long form, by sex."""
    rng = np.random.default_rng(0)
    lines = ["Data,Period,Organisation unit,Category option combo,Value"]
    for week, county, name, sex in product(range(weeks), COUNTY_NAMES, ("Cases", "Deaths"), "MF"):
        year, number, _ = (FIRST_DATE + timedelta(weeks=week)).isocalendar()
        lines.append(f"{name},{year}W{number},{county} County,{sex},{rng.integers(20)}")
    return "\n".join(lines).encode()


def as_line_list(people):
    places = np.random.default_rng(0).integers([DAYS, len(COUNTY_NAMES)], size=(people, 2)).tolist()
    lines = [
        f"C{number},Person {number},{COUNTY_NAMES[county]},{FIRST_DATE + timedelta(day)}"
        for number, (day, county) in enumerate(places)
    ]
    return "\n".join(["Case ID,Name,County,Sample date", *lines]).encode()


def seconds(content, refusal=None):
    """Fails unless the file is read, or is refused with the words in `refusal`."""
    start = time.process_time()
    try:
        read_counts(content, "counts")
    except InputError as error:
        if refusal is None or refusal not in str(error):
            raise
    else:
        if refusal:
            raise RuntimeError(f"The file was not refused with: {refusal}")
    return time.process_time() - start


def megabytes(content):
    tracemalloc.start()
    with contextlib.suppress(InputError):
        read_counts(content, "counts")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def measure(bench):
    valid = len(COUNTY_NAMES) * (50 if bench.quick else DAYS)
    rows = [
        Row(f"read {valid:,} rows of {kind}", duration(seconds(make(valid))))
        for kind, make in (("CSV", as_csv), ("XLSX", as_workbook))
    ]
    weeks = valid // len(COUNTY_NAMES) // 7
    rows += [
        Row(f"read {weeks} weeks of DHIS2's long form", duration(seconds(as_weekly_export(weeks)))),
        Row(f"read a line list of {valid:,} people", duration(seconds(as_line_list(valid)))),
    ]
    if bench.quick:
        return rows
    small, large = as_csv(MOST_ROWS // 10), as_csv(MOST_ROWS)
    times = [seconds(content, "is repeated") for content in (small, large)]
    peaks = [megabytes(content) for content in (small, large)]
    for what, (low, high), shown in (
        ("time", times, duration(times[1])),
        ("memory", peaks, f"{peaks[1]:.0f} MB"),
    ):
        result = f"{shown}, {high / low:.1f} times as much"
        work = f"{what} for {MOST_ROWS:,} rows of CSV, against a tenth of them"
        rows.append(Row(work, result, "at most 12 times", high <= 12 * low))
    too_much = {
        "20 MB": b"0" * (MOST_BYTES + 1),
        "200 MB": gzip.compress(b"0" * 2**20) * (1 + (MOST_UNPACKED_BYTES >> 20)),
        "500,000 rows": b"date,county,deaths\n" + b"2021-03-01,1,1\n" * 2 * MOST_ROWS,
    }
    for limit, content in too_much.items():
        rows.append(Row(f"refuse a file over {limit}", duration(seconds(content, limit))))
    return rows


if __name__ == "__main__":
    print(markdown(measure(SimpleNamespace(quick=False))))
