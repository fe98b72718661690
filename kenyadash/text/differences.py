"""What a paired difference or a peak allows us to say. Tables, maps and sentences all ask here."""

from enum import Enum
from typing import Literal, NamedTuple

from kenyadash.core.dates import day_of
from kenyadash.core.intervals import Estimate
from kenyadash.core.wording import central, interval_of, number
from kenyadash.scenarios.comparison import ScenarioResult
from kenyadash.scenarios.outcomes import Contrast, Outcomes

# Infections lag a change by a few days, so a wave that is cut off at once still tops out just
# after the period begins.
_EDGE_DAYS = 5
_SMALL = 2

PeakPosition = Literal["start", "inside", "end"]


class Remark(NamedTuple):
    """`gist` is a few words to follow the result wherever `sentence` has no room."""

    gist: str
    sentence: str


class Verdict(Enum):
    """Each value is the wording for a difference that is not quoted as a number."""

    SAME = "no change"
    SLIGHT = "almost no change"
    UNCLEAR = "no clear difference"
    LOWER = "lower"
    HIGHER = "higher"

    @property
    def sign(self) -> int:
        """−1 or 1 for a clear difference, and otherwise 0."""
        return {Verdict.LOWER: -1, Verdict.HIGHER: 1}.get(self, 0)


def verdict(difference: Estimate) -> Verdict:
    """For a difference in people or in days. An interval that touches zero spans it."""
    if not any(difference):
        return Verdict.SAME
    if max(-difference.lower, difference.upper) < 0.5:
        return Verdict.SLIGHT
    if difference.lower <= 0 <= difference.upper:
        return Verdict.UNCLEAR
    return Verdict.LOWER if difference.upper < 0 else Verdict.HIGHER


def magnitude(difference: Estimate) -> Estimate:
    """A clear difference without its sign, to go with words such as "fewer" and "earlier"."""
    if difference.upper >= 0:
        return difference
    return Estimate(-difference.mean, -difference.median, -difference.upper, -difference.lower)


def peak_position(outcomes: Outcomes, kind: str) -> PeakPosition:
    """Where the highest day lies in most draws. Only one inside the period is a peak."""
    day = getattr(outcomes.peak_day, kind).median
    if day >= day_of(outcomes.until):
        return "end"
    return "start" if day <= day_of(outcomes.since) + _EDGE_DAYS else "inside"


def other_peak_day(outcomes: Outcomes, kind: str) -> float | None:
    """The day, if any, on which many draws peak in another wave than the median draw."""
    rival = getattr(outcomes, f"{kind}_rival_peak")
    return rival.day if rival and peak_position(outcomes, kind) == "inside" else None


def peak_shift(day: Contrast) -> float:
    """The days between the two dates that are quoted. The median of the paired shifts can be
    another number, and serves only where their interval leaves that one out."""
    gap, shift = round(day.scenario.median) - round(day.baseline.median), day.difference
    return gap if shift.lower <= gap <= shift.upper else shift.median


class EarlyPeak(Enum):
    """Each value is the wording that takes the place of a shift in days."""

    EARLIER_WAVE = "an earlier wave"
    CUT_SHORT = "wave cut short"


def peak_before_change(result: ScenarioResult) -> EarlyPeak | None:
    """What the highest day is, if it comes before the scenario begins.

    Flatten the third wave and the second becomes the highest; stop a rising wave and the eve of
    the measure does. In neither case has a wave come any earlier.
    """
    if result.first_change is None:
        return None
    days_before = day_of(result.first_change) - result.outcomes.peak_day.scenario.median
    if days_before <= 0:
        return None
    return EarlyPeak.EARLIER_WAVE if days_before > _EDGE_DAYS else EarlyPeak.CUT_SHORT


def people(value: float, *, signed: bool = False) -> str:
    """A rough count. The smallest keep a decimal, so that a clear difference never reads as 0."""
    if abs(value) >= _SMALL:
        return number(value, "count", signed=signed, finer=-1)
    return number(round(value, 1) or float(f"{value:.1g}"), "number", signed=signed)


def people_mean(estimate: Estimate, *, signed: bool = False) -> str:
    if abs(estimate.mean) < _SMALL:
        return people(estimate.mean, signed=signed)
    return central(estimate, "count", signed=signed)


def people_interval(estimate: Estimate, *, signed: bool = False) -> str:
    lower, upper = estimate.lower, estimate.upper
    if min(abs(lower), abs(upper)) < _SMALL:
        return f"{people(lower, signed=signed)} to {people(upper, signed=signed)}"
    return interval_of(estimate, "count", signed=signed)
