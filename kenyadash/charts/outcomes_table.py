"""The comparison's table as text: infections, deaths, peak size and peak date."""

from collections.abc import Sequence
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
    peak_shift,
    people_interval,
    people_mean,
    verdict,
)
from kenyadash.text.sums import side_by_side

COLUMNS = ("Infections", "Reportable deaths", "Peak infections a day", "Peak date")
_COUNTED = ("infections", "deaths", "peak_infections")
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
    results = compared.results
    columns = [_counts([getattr(each.outcomes, name) for each in results]) for name in _COUNTED]
    dates = [_date_cell(results[0], "baseline"), *(_date_cell(x, "scenario") for x in results)]
    names = [BASELINE_NAME, *(result.name for result in results)]
    rows = [Row(name, tuple(cells)) for name, *cells in zip(names, *columns, dates, strict=True)]
    caption = comparison_caption(
        compared,
        "Outcomes, and their differences from the baseline",
        compared.since,
        interval="Mean (median for dates) and 95% credible interval; differences are paired",
        note="The peak is the highest day in this period, in whichever wave.",
    )
    return OutcomesTable(caption, COLUMNS, tuple(rows))


def _counts(contrasts: Sequence[Contrast]) -> list[Cell]:
    """A column: the baseline's cell, and then each scenario's."""
    baseline = contrasts[0].baseline
    figures = side_by_side(baseline, [(each.scenario, each.difference) for each in contrasts])
    changed = map(_changed_count, contrasts, figures.scenarios, figures.differences)
    return [Cell(*_count(baseline, figures.baseline)), *changed]


def _count(value: Estimate, mean: str) -> tuple[str, str]:
    return ("below 1", "") if value.upper < 1 else (mean, people_interval(value))


def _changed_count(contrast: Contrast, mean: str, change: str) -> Cell:
    shown, difference = _count(contrast.scenario, mean), contrast.difference
    ends = people_interval(difference, signed=True)
    return _with_difference(shown, verdict(difference), change, ends)


def lone_cell(contrast: Contrast) -> Cell:
    """A scenario's count and its difference, with no baseline beside them."""
    change = people_mean(contrast.difference, signed=True)
    return _changed_count(contrast, people_mean(contrast.scenario), change)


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
    days = number(peak_shift(outcomes.peak_day), "days", signed=True)
    ends = interval(shift.lower, shift.upper, "days", signed=True)
    if verdict(shift).sign and (early := peak_before_change(result)):
        return Cell(*shown, early.value)
    return _with_difference(shown, verdict(shift), days, ends)


def _with_difference(shown: tuple[str, str], found: Verdict, size: str, ends: str) -> Cell:
    if found.sign:
        return Cell(*shown, size, ends, found.sign)
    return Cell(*shown, found.value, ends if found is Verdict.UNCLEAR else "")
