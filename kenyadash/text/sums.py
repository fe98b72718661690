"""A baseline, its scenarios and their differences, rounded so that they are seen to add up.

Each rounded alone, 95.2, 103.4 and +8.2 would read 95, 100 and +8.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from kenyadash.core.intervals import Estimate
from kenyadash.core.wording import count_places, count_to, places_for
from kenyadash.text.differences import Verdict, people_mean, verdict

# Beside two equal figures, nobody looks for one so much smaller in their last digit.
_NEGLIGIBLE = 0.02
# The smallest of three figures may be finer than the others, if this much of it at most is lost.
_LOST = 0.03
# Smaller sums are done at a glance, and must be exact.
_IN_THE_HEAD = 1000
_FEW = 10


class SideBySide(NamedTuple):
    """A difference is empty unless it is clear. `quoted` has the scenarios for sentences: without
    any figure that only a sum needs, and otherwise as in the table."""

    baseline: str
    scenarios: list[str]
    differences: list[str]
    quoted: list[str]


class _Figure(NamedTuple):
    """`places` are decimal places, negative for tens and above."""

    value: float
    places: int

    def words(self, *, signed: bool = False) -> str:
        return count_to(self.value, self.places, signed=signed)


def side_by_side(baseline: Estimate, changes: Sequence[tuple[Estimate, Estimate]]) -> SideBySide:
    """`changes` has each scenario's count of people, and its difference from the baseline.

    Figures are as rough as they would be alone, unless a sum would then look wrong. They gain a
    figure if so, and as a last resort a scenario's is rounded the other way. Never the baseline or
    a difference, which headlines quote.
    """
    sums = [_Sum(baseline, *change) for change in changes]
    while True:
        base = _rounded(baseline, *(each.places for each in sums if each.is_judged))
        if not any([each.refine(base) for each in sums]):  # noqa: C419 (every sum must be tried)
            break
    return SideBySide(
        base.words(),
        [each.scenario(base).words() for each in sums],
        [each.difference().words(signed=True) if each.verdict.sign else "" for each in sums],
        [each.quoted(base).words() for each in sums],
    )


def _own_places(estimate: Estimate) -> int:
    _, point, decimals = people_mean(estimate).partition(".")
    is_few = abs(estimate.mean) < _FEW
    return len(decimals) if is_few and point else count_places(estimate)


def _rounded(estimate: Estimate, *at_least: int) -> _Figure:
    places = max((_own_places(estimate), *at_least))
    return _Figure(round(float(estimate.mean), places), places)


class _Sum:
    """Baseline + difference = scenario, with each written to `places` at least."""

    def __init__(self, baseline: Estimate, scenario: Estimate, difference: Estimate) -> None:
        self._scenario, self._difference, self.verdict = scenario, difference, verdict(difference)
        self.is_judged = self.verdict is not Verdict.UNCLEAR
        larger = max(baseline, scenario, key=lambda each: each.mean)
        self.places = min(_own_places(larger), 0)
        self._usual = min(places_for(larger.mean, 3), 0)
        self._finest = 0
        if larger.mean < _FEW and max(map(_own_places, (baseline, scenario, difference))) > 0:
            self._usual = self._finest = 1

    def difference(self) -> _Figure:
        return _rounded(self._difference, self.places) if self.verdict.sign else _Figure(0, 0)

    def _plain(self) -> _Figure:
        return _rounded(self._scenario, *[self.places] * self.is_judged)

    def _forced(self, base: _Figure) -> _Figure | None:
        """The scenario's figure as the other two give it, if that is a fair rounding of it."""
        value = round(base.value + self.difference().value, self.places)
        lower, upper = (round(end, self.places) for end in self._scenario[2:])
        is_fair = abs(value - self._scenario.mean) <= 10.0**-self.places and lower <= value <= upper
        is_coarser = _own_places(self._scenario) > self.places
        return _Figure(value, self.places) if value and is_fair and not is_coarser else None

    def _gap(self, base: _Figure) -> float:
        return round(abs(base.value + self.difference().value - self._plain().value), 6)

    def _looks_right(self, base: _Figure) -> bool:
        gap, step = self._gap(base), 10.0**-self.places
        if not gap or not self.is_judged:
            return True
        sizes = (abs(each.value) for each in (base, self._plain(), self.difference()))
        least, middle, most = sorted(sizes)
        if gap > step / 2 or self.places >= self._usual:
            return gap <= step / 2
        if middle == most:
            return least <= _NEGLIGIBLE * most
        return most >= _IN_THE_HEAD and _is_multiple(middle, step) and gap <= _LOST * least

    def refine(self, base: _Figure) -> bool:
        """Says whether it took another figure."""
        if self._looks_right(base) or self.places >= self._finest:
            return False
        if self.places >= self._usual and self._forced(base):
            return False
        self.places += 1
        return True

    def scenario(self, base: _Figure) -> _Figure:
        return (not self._looks_right(base) and self._forced(base)) or self._plain()

    def quoted(self, base: _Figure) -> _Figure:
        alone, in_table = _rounded(self._scenario), self.scenario(base)
        return in_table if in_table.places == alone.places else alone


def _is_multiple(value: float, step: float) -> bool:
    return math.isclose(value / step, round(value / step))
