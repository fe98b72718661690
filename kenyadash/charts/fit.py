"""Observed counts over the range that the model predicts for them."""

import numpy as np
import pandas as pd

from kenyadash.bundle.fit_check import Period, count_inside, fit_rows, months_of
from kenyadash.charts import theme
from kenyadash.charts.description import Axis, Caption, Chart, Series
from kenyadash.core.counties import Place
from kenyadash.core.wording import listed, place_words
from kenyadash.core.wording import period as period_words
from kenyadash.text.fit_verdict import STREAM_WORDS

_TWO_MONTHS_DAYS = 58


def counted_by(rows: pd.DataFrame, period: Period) -> str:
    """What each of a stream's rows is: the `period` asked for, unless its sums were longer."""
    if (rows["end"] - rows["start"]).max().days >= _TWO_MONTHS_DAYS:
        return "period"
    return rows["period"].iloc[0] if "period" in rows else period


def _straddles(rows: pd.DataFrame, period: str) -> bool:
    """Whether totals run over the ends of calendar months, or weeks are of several kinds."""
    if period == "month":
        return bool((rows["start"].dt.month != rows["end"].dt.month).any())
    return period == "week" and (rows["end"] - rows["start"]).max().days >= 7


def _partial(rows: pd.DataFrame, period: str) -> list[str]:
    """For each total, how much of its week or month it covers, or nothing if it covers all."""
    whole = months_of(rows).dt.days_in_month if period == "month" else 7 if period == "week" else 1
    days = rows.get("days", (rows["end"] - rows["start"]).dt.days + 1)
    # Four whole weeks make a month, as do five.
    slack = 3 * (period == "month" and _straddles(rows, period))
    is_short = np.array(days < whole - slack)
    # Where tests are counted, a day left out between others had none, and so lost no positives.
    is_short[1:-1] &= ~(rows["tested"] > 0).to_numpy()[1:-1]
    return [
        f"only {count} of {of} days" if short else ""
        for count, of, short in np.broadcast(days, whole, is_short)
    ]


def _partial_note(partial: list[str], period: str) -> str:
    if any(partial[1:-1]):
        return f"Days are missing from {sum(map(bool, partial))} of the {period}s."
    ends = {"first": partial[0], "last": partial[-1]} if partial[1:] else {"": partial[0]}
    said = [f"the {end} {period} has {words}" for end, words in ends.items() if words]
    return f"{' '.join(listed(said).split()).capitalize()}." if said else ""


def _sums_note(rows: pd.DataFrame, period: str) -> str:
    if _straddles(rows, period):
        return (
            f"The counts came as sums and are kept whole, so a {period} may start or end some "
            "days off. Its prediction covers the same days."
        )
    if period == "period" or ("longest" in rows and rows["longest"].max() > 1):
        return "The counts came as sums, and each prediction is a sum over the same days."
    return ""


def fit_chart(
    table: pd.DataFrame, place: Place, stream: str, period: Period, source: str
) -> Chart | None:
    """`table` is a fit check by `period`. None if it has no such observations."""
    rows, words = fit_rows(table, place, stream), STREAM_WORDS[stream]
    if rows.empty:
        return None
    by = counted_by(rows, period)
    starts, ends = list(rows["start"].dt.date), list(rows["end"].dt.date)
    # A line would bridge the days without a count, and suggest a prediction for them.
    is_unbroken = by == "day" and (ends[-1] - starts[0]).days == len(rows) - 1
    x_end = None if by == "day" else ends
    tested = [f"of {count:,.0f} {words.tested}" if count > 0 else "" for count in rows["tested"]]
    mean, lower, upper, observed = (
        rows[column].to_numpy(float) for column in ("mean", "lower", "upper", "observed")
    )
    inside = f"{count_inside(rows):,} of {len(rows):,} {by}s fall inside it."
    partial = _partial(rows, by)
    notes = [inside, _sums_note(rows, by), _partial_note(partial, by), words.note]
    return Chart(
        Caption(
            f"{words.name}: observed and predicted",
            place_words(place),
            period_words(starts[0], ends[-1]),
            "Mean and 95% predictive interval",
            source=source,
            note=" ".join(filter(None, notes)),
        ),
        Axis(f"{words.counted} a {by}", "count"),
        [
            Series(
                "Predicted",
                starts,
                mean,
                lower,
                upper,
                kind="line" if is_unbroken else "ranges",
                x_end=x_end,
                partial=partial if any(partial) else None,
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
                partial=partial if any(partial) else None,
            ),
        ],
    )
