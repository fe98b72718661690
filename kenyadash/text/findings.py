"""Each scenario's result in plain words."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

from kenyadash.bundle.posterior import Bundle
from kenyadash.core.counties import KENYA
from kenyadash.core.dates import date_of, long_date
from kenyadash.core.intervals import Estimate
from kenyadash.core.wording import interval, listed, number, period, place_words
from kenyadash.scenarios.by_county import CountyDifferences
from kenyadash.scenarios.comparison import Compared, ScenarioResult
from kenyadash.scenarios.direction import Direction, direction
from kenyadash.scenarios.outcomes import Contrast, Outcomes
from kenyadash.text.deaths import why_deaths
from kenyadash.text.differences import (
    EarlyPeak,
    Remark,
    Verdict,
    magnitude,
    other_peak_day,
    peak_before_change,
    peak_position,
    peak_shift,
    people,
    people_interval,
    people_mean,
    verdict,
)
from kenyadash.text.endings import last_day_caution, other_cautions
from kenyadash.text.overlaps import overlaps
from kenyadash.text.reversals import across_counties, reversal
from kenyadash.text.sums import side_by_side
from kenyadash.text.weaker_wins import weaker_wins

ASSUMED_VACCINE = Remark(
    "rests on assumed vaccine effects",
    "This rests on assumptions about how well the vaccine works, which the data barely test.",
)


class MapOutcome(NamedTuple):
    noun: str
    per_people: int


MAP_OUTCOMES = {
    "infections": MapOutcome("infections", 100),
    "deaths": MapOutcome("reportable deaths", 100_000),
}


@dataclass(frozen=True)
class Finding:
    """All are plain text. Only `label` holds anything that a user wrote.

    `headline` speaks of the `outcome`, a key of `MAP_OUTCOMES`. `overlaps` say what overlapping
    changes come to. `explanations` are for results that would otherwise be misread. `warnings` are
    reasons to trust them less, and the first `urgent` of them belong next to the headline.

    For where there is little room, `change` is the headline in short, and `asides` are the
    explanations and warnings in a few words each.
    """

    label: str
    headline: str
    change: str
    details: tuple[str, ...] = ()
    explanations: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    asides: tuple[str, ...] = ()
    outcome: str = "infections"
    overlaps: tuple[str, ...] = ()
    urgent: int = 0

    @property
    def caveat(self) -> str:
        text = "; ".join(self.asides)
        return f"{text[0].upper()}{text[1:]}." if text else ""

    @property
    def summary(self) -> str:
        return f"{self.change}. {self.caveat}".strip()

    @property
    def sentences(self) -> list[str]:
        first, rest = self.warnings[: self.urgent], self.warnings[self.urgent :]
        return [self.headline, *first, *self.details, *self.overlaps, *self.explanations, *rest]


def findings(bundle: Bundle, compared: Compared) -> list[Finding]:
    """One for each scenario. The `DEFAULT_MEASURES` of a comparison must have been compared."""
    moves = [direction(bundle, result.scenario, compared.place) for result in compared.results]
    outdone = weaker_wins(bundle, compared, moves)
    peaks = [result.outcomes.peak_infections for result in compared.results]
    heights = side_by_side(peaks[0].baseline, [(x.scenario, x.difference) for x in peaks]).quoted
    return [
        _finding(compared, result, moves[position], outdone.get(position), heights[position])
        for position, result in enumerate(compared.results)
    ]


def leading_outcome(moves: Direction) -> str:
    """Vaccines and severity act above all on deaths, and may leave infections as they were."""
    return "deaths" if moves.changes_vaccination or moves.changes_severity else "infections"


def _finding(
    compared: Compared,
    result: ScenarioResult,
    moves: Direction,
    outdone: Remark | None,
    highest: str,
) -> Finding:
    where, outcomes = place_words(compared.place), result.outcomes
    if result.first_change is None:
        unchanged = (
            f"No change in {where}: up to {long_date(compared.until)}, this scenario is the same "
            "as the baseline there."
        )
        return Finding(result.name, unchanged, "No change: it is the same as the baseline here")
    outcome = leading_outcome(moves)
    other = "deaths" if outcome == "infections" else "infections"
    urgent = list(filter(None, [last_day_caution(compared, result, outcome)]))
    warnings = [*other_cautions(compared, result, moves, outcome)]
    warnings += [ASSUMED_VACCINE] * moves.changes_vaccination
    explained = [*filter(None, [_together(moves), reversal(result, moves, outcome)])]
    beaten = [outdone] if outdone else []
    explanations = [
        *(each.sentence for each in explained),
        why_deaths(compared, result, moves),
        *(each.sentence for each in beaten),
    ]
    asides = [
        *(each.gist for each in (*urgent, *explained)),
        *_hidden_by_the_total(outcomes, outcome, other),
        *(each.gist for each in (*beaten, *warnings)),
    ]
    details = [
        f"{_total(getattr(outcomes, other), MAP_OUTCOMES[other].noun)}.",
        _peak(result, highest),
    ]
    if moves.changes_severity and verdict(outcomes.infections.difference) is Verdict.SAME:
        details = ["Infections are the same as in the baseline: only their severity differs."]
    return Finding(
        result.name,
        _headline(outcomes, outcome, where),
        _change(getattr(outcomes, outcome).difference, MAP_OUTCOMES[outcome].noun),
        tuple(details),
        tuple(filter(None, explanations)),
        tuple(each.sentence for each in (*urgent, *warnings)),
        tuple(filter(None, asides)),
        outcome,
        tuple(each.sentence for each in overlaps(result.scenario, compared.place)),
        len(urgent),
    )


def _together(moves: Direction) -> Remark | None:
    """Or "close schools against a new variant: 15 million more infections" blames the schools."""
    responds = moves.changes_measures or moves.changes_vaccination
    if not (responds and (moves.changes_virus or moves.changes_severity)):
        return None
    response = "measures" if moves.changes_measures else "vaccination"
    return Remark(
        f"variant and {response} together, not the {response} alone",
        f"This is the effect of the variant and the {response} together, because the baseline has "
        f"neither change. To judge the {response}, compare it with a scenario of the variant "
        "alone.",
    )


def _change(difference: Estimate, noun: str, where: str = "") -> str:
    found, there = verdict(difference), f" in {where}" if where else ""
    if found.sign:
        size, side = magnitude(difference), "more" if found.sign > 0 else "fewer"
        amount = people_mean(size)
        noun = noun.removesuffix("s") if amount == "1" else noun
        return f"About {amount} {side} {noun}{there} (95% interval {people_interval(size)})"
    opening = f"{found.value.capitalize()} in {noun}{there}"
    if found is Verdict.UNCLEAR:
        ends = f"{people(-difference.lower)} fewer to {people(difference.upper)} more"
        return f"{opening} (95% interval {ends})"
    return f"{opening} (less than one)" if found is Verdict.SLIGHT else opening


def _total(contrast: Contrast, noun: str, where: str = "") -> str:
    change, baseline = _change(contrast.difference, noun, where), contrast.baseline
    sign = verdict(contrast.difference).sign
    if baseline.mean < 1:
        return f"{change}, where the baseline has almost none" if sign else change
    share = abs(contrast.difference.mean) / baseline.mean
    if not sign:
        relation = "against"
    elif share > 2:
        relation = "on top of"
    else:
        size = "less than 0.1%" if share < 0.001 else number(share, "percent")
        relation = f"{size} {'above' if sign > 0 else 'below'}"
    return f"{change}, {relation} the baseline's {people_mean(baseline)}"


def _headline(outcomes: Outcomes, outcome: str, where: str) -> str:
    total = _total(getattr(outcomes, outcome), MAP_OUTCOMES[outcome].noun, where)
    word = "on" if outcomes.since == outcomes.until else "from"
    return f"{total}, {word} {period(outcomes.since, outcomes.until)}."


def _around(outcomes: Outcomes, kind: Literal["baseline", "scenario"] = "scenario") -> str:
    usual = f"around {long_date(date_of(round(getattr(outcomes.peak_day, kind).median)))}"
    if (other := other_peak_day(outcomes, kind)) is None:
        return usual
    return f"{usual} (or in another wave, around {long_date(date_of(round(other)))})"


def _peak(result: ScenarioResult, highest: str) -> str:
    outcomes = result.outcomes
    height = outcomes.peak_infections
    if max(height.scenario.upper, height.baseline.upper) < 1:
        return "There is no peak to compare: infections stay below one a day either way."
    mine, theirs = (peak_position(outcomes, kind) for kind in ("scenario", "baseline"))
    rate, base_rate = (f"about {x} a day" for x in (highest, people_mean(height.baseline)))
    if mine == theirs == "inside":
        return _two_peaks(result, highest)
    if mine == theirs == "start":
        return "There is no peak to compare: either way, infections are highest at the start."
    scenario = {
        "inside": f"Infections peak at {rate} (95% interval {people_interval(height.scenario)}), "
        + _around(outcomes),
        "start": f"Infections are highest at the start of the period, at {rate}",
        "end": f"Infections are still rising at the end, at {rate}, so the peak is yet to come",
    }[mine]
    baseline = {
        "inside": f"they peak at {base_rate}, {_around(outcomes, 'baseline')}",
        "start": f"they are highest at the start of the period, at {base_rate}",
        "end": f"they are still rising at the end, at {base_rate}",
    }[theirs]
    return f"{scenario}. In the baseline {baseline}."


def _two_peaks(result: ScenarioResult, highest: str) -> str:
    outcomes = result.outcomes
    height, day = outcomes.peak_infections, outcomes.peak_day
    opening = f"The highest peak is about {highest} infections a day"
    taller, later = verdict(height.difference), verdict(day.difference)
    if taller is later is Verdict.SAME:
        return f"{opening}, {_around(outcomes)}, the same as in the baseline."
    if taller.sign:
        size = magnitude(height.difference)
        first = (
            f"{opening}, {people_mean(size)} {taller.value} than the baseline's "
            f"(95% interval {people_interval(size)})."
        )
    else:
        first = f"{opening}, with {taller.value} from the baseline's."
    early = peak_before_change(result)
    if early is EarlyPeak.CUT_SHORT and later.sign:
        return (
            f"{first} It comes {_around(outcomes)}, just before the scenario cuts that wave "
            "short. Any later wave is lower."
        )
    if early is EarlyPeak.EARLIER_WAVE:
        return f"{first} It is an earlier wave, {_around(outcomes)}, before the scenario begins."
    if not later.sign:
        return f"{first} It comes {_around(outcomes)}, with {later.value} in timing."
    shift = magnitude(day.difference)
    days, ends = number(abs(peak_shift(day)), "days"), interval(shift.lower, shift.upper, "days")
    side = "after the baseline's" if later.sign > 0 else "before the baseline's"
    return f"{first} It comes {_around(outcomes)}, {days} {side} ({ends})."


def _hidden_by_the_total(outcomes: Outcomes, outcome: str, other: str) -> Iterator[str]:
    """The headline's total can hide a wave, or another total, that clearly goes another way."""
    told = verdict(getattr(outcomes, outcome).difference).sign
    peak = verdict(outcomes.peak_infections.difference).sign
    if peak > 0 >= told:
        yield "a higher peak"
    elif peak < 0 == told:
        yield "a lower peak"
    difference = getattr(outcomes, other).difference
    if verdict(difference).sign not in (0, told):
        amount = _change(difference, other).partition(" (")[0]
        yield amount[0].lower() + amount[1:]


def map_findings(
    bundle: Bundle, compared: Compared, which: int, differences: CountyDifferences
) -> list[str]:
    """What the map of differences shows, from the same arguments."""
    outcome, found = differences.outcome, Counter(map(verdict, differences.totals.values()))
    noun = MAP_OUTCOMES[outcome].noun
    words = {Verdict.LOWER: f"fewer {noun}", Verdict.HIGHER: f"more {noun}"}
    parts = [
        f"{words.get(kind, kind.value)} in {count if len(found) > 1 else 'every one'}"
        for kind, count in found.most_common()
    ]
    sentences = [f"Of the {len(differences.totals)} counties, the model gives {listed(parts)}."]
    moves = direction(bundle, compared.results[which].scenario, KENYA)
    against = Verdict.HIGHER if moves.sign < 0 else Verdict.LOWER
    if outcome == "infections" and moves.sign and found[against]:
        sentences.append(across_counties(moves))
    return sentences
