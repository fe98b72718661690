"""The checked table of counts that every reader produces."""

from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd

from kenyadash.core.dates import DAY_ZERO, day_of
from kenyadash.models.series import CountySeries

COUNT_COLUMNS = CountySeries._fields


class Stream(NamedTuple):
    """Counts that are reported together. The column `span` says how many days each covers."""

    label: str
    columns: tuple[str, ...]
    span: str


# Each stream goes by the name of its first column.
STREAMS = {
    "pcr_positive": Stream("PCR tests", ("pcr_positive", "pcr_tests"), "pcr_days"),
    "sero_positive": Stream("blood samples", ("sero_positive", "sero_tests"), "sero_days"),
    "deaths": Stream("deaths", ("deaths",), "deaths_days"),
}
SPAN_COLUMNS = tuple(stream.span for stream in STREAMS.values())


def has_counts(table: pd.DataFrame, columns: tuple[str, ...]) -> np.ndarray:
    """Marks the rows in which any of `columns` is known."""
    return np.logical_or.reduce([pd.notna(table[column].to_numpy()) for column in columns])


@dataclass(frozen=True, eq=False)
class Observations:
    """One row per date and county. A count is the sum of a run of days that ends on its date.

    `table` has the columns `date` (datetime64), `county` (the project's spelling), all of
    `COUNT_COLUMNS` (float, NaN where unknown) and all of `SPAN_COLUMNS` (1 if not given). Within
    a county and stream, the runs of known counts never overlap.
    """

    table: pd.DataFrame

    def __post_init__(self) -> None:
        spans = self.table.reindex(columns=list(SPAN_COLUMNS)).fillna(1).astype(int)
        object.__setattr__(self, "table", self.table.assign(**dict(spans.items())))

    @property
    def counties(self) -> list[str]:
        return sorted(self.table["county"].unique())

    def periods(self, stream: str) -> pd.DataFrame:
        """A stream's known counts: `county`, `start` and `end` (both included), and its columns."""
        _, columns, span = STREAMS[stream]
        # In arrays, since each step on a table costs a millisecond however few its rows.
        table = self.table
        ends, counties = table["date"].to_numpy(), table["county"].array
        order = np.lexsort((ends, pd.factorize(counties, sort=True)[0]))
        rows = order[has_counts(table, columns)[order]]
        starts = ends - (table[span].to_numpy() - 1).astype("timedelta64[D]")
        return pd.DataFrame(
            {"county": counties[rows], "start": starts[rows], "end": ends[rows]}
            | {column: table[column].to_numpy()[rows] for column in columns}
        )

    def series(self, county: str, until: date) -> CountySeries:
        """One county's counts from day 1 to `until`, unknown wherever the table has no row.

        A sum of several days stands on its last day: `periods` tells it from one day's count.
        """
        rows = self.table[self.table["county"] == county]
        days = (rows["date"] - pd.Timestamp(DAY_ZERO)).dt.days.to_numpy()
        inside = (days >= 1) & (days <= day_of(until))
        counts = np.full((len(COUNT_COLUMNS), day_of(until)), np.nan)
        counts[:, days[inside] - 1] = rows[list(COUNT_COLUMNS)].to_numpy(float)[inside].T
        return CountySeries(*counts)
