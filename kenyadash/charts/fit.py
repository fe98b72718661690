"""Observed counts over the range that the model predicts for them."""

from typing import NamedTuple

import pandas as pd

from kenyadash.bundle.fit_check import Period
from kenyadash.charts import theme
from kenyadash.charts.comparison import place_words
from kenyadash.charts.description import MAIN_SOURCE, Axis, Caption, Chart, Series
from kenyadash.counties import Place
from kenyadash.wording import period as period_words


class Stream(NamedTuple):
    name: str
    counted: str
    tested: str = ""
    note: str = ""


STREAM_WORDS = {
    "pcr_positive": Stream(
        "Positive tests",
        "Positive PCR tests",
        "tests",
        "The prediction allows for how many tests were done, where that is known.",
    ),
    "sero_positive": Stream(
        "Blood samples",
        "Blood samples with antibodies",
        "samples",
        "Neither the counts nor the prediction are corrected for test errors.",
    ),
    "deaths": Stream("Reported deaths", "Reported deaths"),
}


def fit_rows(table: pd.DataFrame, place: Place, stream: str) -> pd.DataFrame:
    """The rows of a fit check for one place and stream. There may be none."""
    return table[(table["place"] == place.name) & (table["stream"] == stream)]


def count_inside(rows: pd.DataFrame) -> int:
    observed, lower, upper = (rows[name].to_numpy() for name in ("observed", "lower", "upper"))
    return int(((lower <= observed) & (observed <= upper)).sum())


def fit_chart(
    table: pd.DataFrame, place: Place, stream: str, period: Period, source: str = MAIN_SOURCE
) -> Chart | None:
    """`table` is a fit check by `period`. None if it has no such observations."""
    rows, words = fit_rows(table, place, stream), STREAM_WORDS[stream]
    if rows.empty:
        return None
    starts, ends = list(rows["start"].dt.date), list(rows["end"].dt.date)
    # A line would bridge the days without a count, and suggest a prediction for them.
    is_unbroken = period == "day" and (ends[-1] - starts[0]).days == len(rows) - 1
    x_end = None if period == "day" else ends
    tested = [f"of {count:,.0f} {words.tested}" if count > 0 else "" for count in rows["tested"]]
    mean, lower, upper, observed = (
        rows[column].to_numpy(float) for column in ("mean", "lower", "upper", "observed")
    )
    inside = f"{count_inside(rows):,} of {len(rows):,} {period}s fall inside it."
    return Chart(
        Caption(
            f"{words.name}: observed and predicted",
            place_words(place),
            period_words(starts[0], ends[-1]),
            "Mean and 95% predictive interval",
            source=source,
            note=f"{inside} {words.note}".strip(),
        ),
        Axis(f"{words.counted} a {period}", "count"),
        [
            Series(
                "Predicted",
                starts,
                mean,
                lower,
                upper,
                kind="line" if is_unbroken else "ranges",
                x_end=x_end,
            ),
            Series(
                "Observed",
                starts,
                observed,
                kind="points",
                style=theme.OBSERVED,
                x_end=x_end,
                notes=tested if any(tested) else None,
                unit="exact",
            ),
        ],
    )
