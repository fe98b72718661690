"""The comparison's table as text: infections, deaths, peak size and peak date."""

from dataclasses import dataclass
from typing import Literal

from kenyadash.charts.comparison import comparison_caption
from kenyadash.charts.description import Caption
from kenyadash.core.intervals import Estimate
from kenyadash.core.wording import interval, number
from kenyadash.scenarios.comparison import BASELINE_NAME, Compared, ScenarioResult
from kenyadash.scenarios.outcomes import Contrast
from kenyadash.text.differences import (
    Verdict,
    other_peak_day,
    peak_before_change,
    peak_position,
    people_interval,
    people_mean,
    verdict,
)

COLUMNS = ("Infections", "Reportable deaths", "Peak infections a day", "Peak date")
NOT_COMPARABLE = "not comparable"
PEAK_AT_EDGE = {"start": "highest at the start", "end": "still rising at the end"}


@dataclass(frozen=True)
class Cell:
    """Intervals are 95% and come without brackets. Any part but `value` may be empty.

    `difference` is a signed number when `sign` is −1 or 1, and words when it is 0.
    """

    value: str
    interval: str = ""
    difference: str = ""
    difference_interval: str = ""
    sign: int = 0


@dataclass(frozen=True)
class Row:
    name: str
    cells: tuple[Cell, ...]


@dataclass(frozen=True)
class OutcomesTable:
    """The first row is the baseline, and has no differences."""

    caption: Caption
    columns: tuple[str, ...]
    rows: tuple[Row, ...]


def outcomes_table(compared: Compared) -> OutcomesTable:
    first = compared.results[0]
    rows = [Row(BASELINE_NAME, _cells(first, "baseline"))]
    rows += [Row(result.name, _cells(result, "scenario")) for result in compared.results]
    caption = comparison_caption(
        compared,
        "Outcomes, and their differences from the baseline",
        compared.since,
        interval="Mean (median for dates) and 95% credible interval; differences are paired",
        note="The peak is the highest day in this period, in whichever wave.",
    )
    return OutcomesTable(caption, COLUMNS, tuple(rows))


def _cells(result: ScenarioResult, kind: Literal["baseline", "scenario"]) -> tuple[Cell, ...]:
    outcomes = result.outcomes
    counts = (outcomes.infections, outcomes.deaths, outcomes.peak_infections)
    return (*(count_cell(contrast, kind) for contrast in counts), _date_cell(result, kind))


def count_cell(contrast: Contrast, kind: str) -> Cell:
    value: Estimate = getattr(contrast, kind)
    shown = ("below 1", "") if value.upper < 1 else (people_mean(value), people_interval(value))
    if kind == "baseline":
        return Cell(*shown)
    difference = contrast.difference
    mean, ends = people_mean(difference, signed=True), people_interval(difference, signed=True)
    return _with_difference(shown, verdict(difference), mean, ends)


def _date_cell(result: ScenarioResult, kind: Literal["baseline", "scenario"]) -> Cell:
    outcomes = result.outcomes
    day: Estimate = getattr(outcomes.peak_day, kind)
    position = peak_position(outcomes, kind)
    is_one_day = round(day.lower) == round(day.upper)
    dates = "within that day" if is_one_day else interval(day.lower, day.upper, "date")
    if (other := other_peak_day(outcomes, kind)) is not None:
        dates = f"or {number(other, 'date')}, in another wave"
    shown = (
        (number(day.median, "date"), dates)
        if position == "inside"
        else ("no peak", PEAK_AT_EDGE[position])
    )
    if kind == "baseline":
        return Cell(*shown)
    if verdict(outcomes.infections.difference) is Verdict.SAME:
        return Cell(*shown, Verdict.SAME.value)
    if {position, peak_position(outcomes, "baseline")} != {"inside"}:
        return Cell(*shown, NOT_COMPARABLE)
    shift = outcomes.peak_day.difference
    days = number(shift.median, "days", signed=True)
    ends = interval(shift.lower, shift.upper, "days", signed=True)
    if verdict(shift).sign and (early := peak_before_change(result)):
        return Cell(*shown, early.value)
    return _with_difference(shown, verdict(shift), days, ends)


def _with_difference(shown: tuple[str, str], found: Verdict, size: str, ends: str) -> Cell:
    if found.sign:
        return Cell(*shown, size, ends, found.sign)
    return Cell(*shown, found.value, ends if found is Verdict.UNCLEAR else "")
