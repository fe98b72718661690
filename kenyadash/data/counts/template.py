"""Files in the plain layout, for users to fill in."""

import io
from datetime import date

import pandas as pd

from kenyadash.core.counties import COUNTY_NAMES
from kenyadash.data.counts.observations import COUNT_COLUMNS

COLUMN_MEANINGS = {
    "date": "The day that the samples were taken, or the day of death",
    "county": "Its name, or its code (KE001 to KE047)",
    "pcr_positive": "PCR tests that were positive",
    "pcr_tests": "All PCR tests, positive ones included",
    "sero_positive": "Blood samples with antibodies",
    "sero_tests": "All blood samples tested",
    "deaths": "Reported COVID-19 deaths",
}
RULES = (
    "Use one row for each date and county, and only the columns that you have.",
    "Give each day's own count, not a running total. For weekly sums, write the week as 2021W5.",
    "Leave a cell blank if the count is unknown. A 0 means none.",
)
_EXAMPLES = pd.DataFrame(
    [
        (date(2021, 3, 15), "Kisumu", 12, 345, None, None, 0),
        (date(2021, 3, 16), "Kisumu", 23, 234, 21, 43, 1),
        (date(2021, 3, 15), "Nakuru", 45, 432, None, None, 2),
    ],
    columns=list(COLUMN_MEANINGS),
    dtype=object,
)
_ROWS_WITH_A_LIST = 5000


def template_csv() -> bytes:
    return _EXAMPLES.to_csv(index=False, lineterminator="\r\n").encode()


def template_xlsx() -> bytes:
    import xlsxwriter

    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True, "bottom": 1})
        counts = book.add_worksheet("Counts")
        counts.set_column(0, 0, 14, book.add_format({"num_format": "d mmm yyyy", "align": "left"}))
        counts.set_column(1, len(COLUMN_MEANINGS) - 1, 16)
        counts.freeze_panes(1, 0)
        counts.write_row(0, 0, list(COLUMN_MEANINGS), bold)
        for number, row in enumerate(_EXAMPLES.itertuples(index=False), start=1):
            counts.write_row(number, 0, row)
        counties = {"validate": "list", "source": f"=Help!$D$2:$D${len(COUNTY_NAMES) + 1}"}
        counts.data_validation(1, 1, _ROWS_WITH_A_LIST, 1, counties | {"error_type": "warning"})
        guide = book.add_worksheet("Help")
        guide.set_column("A:D", 16)
        guide.set_column("B:B", 60)
        guide.write_row(0, 0, ["Column", "Holds", "", "County names"], bold)
        advice = ["", "Replace the made-up example rows with your own.", *RULES]
        guide.write_column(1, 0, [*COLUMN_MEANINGS, *advice])
        guide.write_column(1, 1, list(COLUMN_MEANINGS.values()))
        guide.write_column(1, 3, COUNTY_NAMES)
    return file.getvalue()


def example_warnings(table: pd.DataFrame) -> list[str]:
    """A warning if made-up rows were left among the real ones."""
    on_their_dates = table[table["date"].isin(pd.to_datetime(_EXAMPLES["date"]))]
    if on_their_dates.empty:
        return []
    kinds = table.dtypes.to_dict()
    examples = _EXAMPLES.astype({column: kinds[column] for column in ("date", *COUNT_COLUMNS)})
    left = examples.merge(on_their_dates)
    if left.empty:
        return []
    return [f"The template's made-up example rows are still there ({len(left)}). Delete them."]
