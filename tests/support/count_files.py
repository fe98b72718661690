"""Made-up files of counts."""

import csv
import io
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pytest
import xlsxwriter

from kenyadash.core.errors import InputError
from kenyadash.data.counts.choices import Choices
from kenyadash.data.counts.reader import read_counts

# A small file for each kind of fault that county returns have, with the right results beside them.
RETURNS = Path(__file__).parents[1] / "fixtures" / "returns"
HEADER = ["date", "county", "pcr_positive", "pcr_tests", "sero_positive", "sero_tests", "deaths"]


def made_up_rows(counties=("Nairobi", "Murang'a"), days=30, start=date(2021, 1, 5), seed=0):
    """Rows under `HEADER`, with dates as dates and None for unknown."""
    rng = np.random.default_rng(seed)
    rows = []
    for county in counties:
        for day in range(days):
            tests = int(rng.integers(900, 1400))
            serology = [int(rng.integers(5, 20)), 40] if day % 4 == 0 else [None, None]
            swabs = [int(rng.binomial(tests, 0.08)), tests]
            rows.append([start + timedelta(day), county, *swabs, *serology, int(rng.poisson(2))])
    return rows


def csv_bytes(rows, delimiter=",", ending="\n", encoding="utf-8"):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=ending).writerows(rows)
    return text.getvalue().encode(encoding)


def xlsx_bytes(*sheets, edit=None, **options):
    """Each sheet is a list of rows, or a title and such a list."""
    file = io.BytesIO()
    options |= {"in_memory": True, "default_date_format": "dd/mm/yyyy"}
    with xlsxwriter.Workbook(file, options) as book:
        for sheet in sheets:
            title, rows = sheet if isinstance(sheet, tuple) else (None, sheet)
            page = book.add_worksheet(title)
            for number, row in enumerate(rows):
                page.write_row(number, 0, row)
        if edit:
            edit(page)
    return file.getvalue()


def read_rows(rows, name="counts.csv", **choices):
    """Read rows, or the text of a CSV file."""
    content = rows.encode() if isinstance(rows, str) else csv_bytes(rows)
    return read_counts(content, name, Choices(**choices))


def refusal_of(rows, name="counts.csv", **choices):
    with pytest.raises(InputError) as caught:
        read_rows(rows, name, **choices)
    return caught.value


def dated_rows(counts, start=date(2021, 1, 4), step=1, heading="cases", county="Kisumu"):
    """A file of one column, whose first row is a Monday."""
    rows = [[start + timedelta(step * at), county, count] for at, count in enumerate(counts)]
    return [["date", "county", heading], *rows]


def periods_of(reading, stream="pcr_positive", county=None):
    """Each count's first day, last day and value."""
    rows = reading.observations.periods(stream)
    rows = rows[rows["county"] == county] if county else rows
    return [
        (str(start.date()), str(end.date()), count)
        for start, end, count in zip(rows["start"], rows["end"], rows[stream], strict=True)
    ]


def totals_of(reading):
    return reading.summary()["totals"]
