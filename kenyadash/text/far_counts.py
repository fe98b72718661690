"""Whether a user's counts lie far from the model, and what their pattern suggests as the cause.

The rules read one stream's rows of a fit check by week, or by month if its sums are longer.
"""

from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import bdtrc

from kenyadash.bundle.fit_check import count_inside
from kenyadash.bundle.posterior import Bundle
from kenyadash.core.counties import Place
from kenyadash.core.dates import long_date

# Neighbouring weeks miss together, so twice the nominal share outside is still ordinary.
_ORDINARY_MISSES = 0.1
_FAR_MISSES = 0.3
_LEAST_CHANCE = 0.01
_FAR_RATIO = 2.0
_STEADY_RATIO = 1.5
_LEAST_STEADY = 0.75
_FEWEST_ROWS = 4
_LONGEST_SHIFT_DAYS = 70
_MOST_ERROR_AFTER_SHIFT = 0.35

# What is left when no pattern points to a cause, and may be so even when one does.
OTHER_REPORTING = (
    "The county may test or report differently from the data behind the model, or have had a wave "
    "that the model missed."
)


class Distance(NamedTuple):
    """`how` completes "Positive tests are ...". `causes` has the likeliest first."""

    how: str
    causes: list[str]


def distance(rows: pd.DataFrame, stream: str, bundle: Bundle, place: Place) -> Distance | None:
    """None unless the counts lie far from the model."""
    if not _is_far(rows):
        return None
    ratio = rows["observed"].sum() / max(rows["mean"].sum(), 1e-3)
    causes = [_after_the_data(rows, bundle, place)]
    if ratio > _STEADY_RATIO and _never_falls(rows):
        causes.insert(0, "The counts never fall, so they may be running totals.")
    elif stream != "sero_positive":
        is_steady = _is_steady(rows, ratio)
        causes += [_zeros(rows), _steady_ratio(rows, stream, ratio) if is_steady else _shift(rows)]
    return Distance(_how(ratio), list(filter(None, causes)))


def _is_far(rows: pd.DataFrame) -> bool:
    misses = len(rows) - count_inside(rows)
    chance = bdtrc(misses - 1, len(rows), _ORDINARY_MISSES) if misses else 1
    if misses > _FAR_MISSES * len(rows) and chance < _LEAST_CHANCE:
        return True
    if misses > 2 * _ORDINARY_MISSES * len(rows) and _shift(rows):
        return True
    observed, mean, lower, upper = rows[["observed", "mean", "lower", "upper"]].sum()
    if observed > _STEADY_RATIO * upper + 3 or observed < lower / _STEADY_RATIO - 1:
        return True
    # Small counts can each lie inside their wide interval, and yet add up to far too many.
    low, high = sorted((observed, mean))
    is_beyond_chance = high - low > 4 * np.sqrt(high)
    return bool(len(rows) >= 2 * _FEWEST_ROWS and high > _FAR_RATIO * low and is_beyond_chance)


def _how(ratio: float) -> str:
    if not 1 / 100 < ratio < 100:
        return f"far {'above' if ratio > 1 else 'below'} what it expects"
    if ratio >= _STEADY_RATIO:
        rounded = round(ratio, 1 if ratio < 3 else 0 if ratio < 20 else -1)
        return f"about {rounded:g} times what it expects in total"
    if ratio <= 1 / _STEADY_RATIO:
        percent = round(100 * ratio, 0 if ratio < 0.2 else -1)
        return f"about {percent:g}% of what it expects in total"
    return "often outside its range, though close to it in total"


def _is_steady(rows: pd.DataFrame, ratio: float) -> bool:
    """Whether the counts would lie inside the interval if it were scaled by `ratio`."""
    if 1 / _STEADY_RATIO < ratio < _STEADY_RATIO or ratio == 0:
        return False
    # Small counts pass the test below too easily, so each third of the time must be off alike.
    for third in np.array_split(rows[["observed", "mean"]].to_numpy(float), 3):
        low, high = sorted(third.sum(axis=0) * [1, ratio])
        if high > _STEADY_RATIO * low + 2 * np.sqrt(high):
            return False
    # Counts that are scaled down keep the chance variation of small counts.
    slack = np.sqrt(ratio * rows["mean"]) + 1 if ratio < 1 else 0
    scaled = rows.assign(lower=ratio * rows["lower"] - slack, upper=ratio * rows["upper"] + slack)
    return count_inside(scaled) >= _LEAST_STEADY * len(rows)


def _steady_ratio(rows: pd.DataFrame, stream: str, ratio: float) -> str:
    are_days = rows["longest"].max() == 1
    if are_days and 4.5 <= ratio <= 11:
        return "Weekly sums may have been read as single days, which makes them 7 times too high."
    if are_days and 20 <= ratio <= 45:
        return "Monthly sums may have been read as single days, which makes them 30 times too high."
    if not are_days and 0.6 <= ratio * rows["longest"].median() <= 1.6:
        return "Single days' counts, or daily averages, may have been read as sums of many days."
    if ratio < 1:
        return "The file may cover only some of the county's facilities, or of its people."
    if stream == "deaths":
        return "The file may count deaths of other causes, or deaths that were never confirmed."
    return (
        "The file may count more than positive PCR tests, such as rapid tests or suspected cases."
    )


def _never_falls(rows: pd.DataFrame) -> bool:
    rates = (rows["observed"] / rows["days"]).to_numpy()
    return len(rates) >= _FEWEST_ROWS and rates[-1] > 0 and bool((np.diff(rates) >= 0).all())


def _zeros(rows: pd.DataFrame) -> str:
    missed = (rows["observed"] == 0) & (rows["lower"] > 0)
    if missed.sum() < max(2, 0.2 * len(rows)):
        return ""
    return "Zeros may stand for reports that never came. Leave those cells blank."


def _shift(rows: pd.DataFrame) -> str:
    """Compares shares of the tests where those are known, as the tests are misdated alike."""
    base = rows["tested"] if (rows["tested"] > 0).all() else rows["days"]
    observed, mean = (np.sqrt(rows[name] / base).to_numpy() for name in ("observed", "mean"))
    days = (rows["start"] - rows["start"].iloc[0]).dt.days.to_numpy()

    def error_share(shift: int) -> float:
        moved = np.interp(days - shift, days, mean, left=np.nan, right=np.nan)
        both = ~np.isnan(moved)
        if both.sum() < max(2 * _FEWEST_ROWS, len(rows) / 2):
            return np.inf
        before = np.sum((observed - mean)[both] ** 2)
        return float(np.sum((observed - moved)[both] ** 2) / max(before, 1e-12))

    shift = min(range(-_LONGEST_SHIFT_DAYS, _LONGEST_SHIFT_DAYS + 1, 7), key=error_share)
    if error_share(shift) > _MOST_ERROR_AFTER_SHIFT:
        return ""
    weeks = "a week" if abs(shift) == 7 else f"{abs(shift) // 7} weeks"
    if shift > 0:
        return (
            f"The counts follow the model, but about {weeks} later. They may be dated by the "
            "report, not by the test or death."
        )
    return f"The counts follow the model, but about {weeks} earlier. Check the dates."


def _after_the_data(rows: pd.DataFrame, bundle: Bundle, place: Place) -> str:
    outside = rows[(rows["observed"] < rows["lower"]) | (rows["observed"] > rows["upper"])]
    ends = (outside if len(outside) else rows)["end"]

    def is_past(last: date) -> bool:
        return bool((ends > pd.Timestamp(last)).mean() > _FAR_MISSES)

    if (last := bundle.data_end(place)) and is_past(last):
        return (
            f"The model's data end on {long_date(last)}. After that it has "
            f"{bundle.model.account.projection_lacks}, so the fault may well be the model's."
        )
    if (last := bundle.shared_out_after(place)) and is_past(last):
        return (
            f"The model's county data end on {long_date(last)}. After that it only shares out "
            "Kenya's counts, so the fault may well be the model's."
        )
    return ""
