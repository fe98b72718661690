"""A model's scores against data that it had not seen, each beside its target."""

from collections.abc import Sequence
from typing import NamedTuple

from dash import html

from kenyadash.bundle.scores import Score
from kenyadash.core.wording import MINUS
from kenyadash.evidence.scores import Scored
from kenyadash.models.county_model import CountyModel
from kenyadash.web.components import badge, notice, section
from kenyadash.web.pages.evidence.phrases import capitalised, named
from kenyadash.web.scores import missing_notice, not_own_notice, rerun


class _Test(NamedTuple):
    question: str
    method: str


_TESTS = {
    "counties": _Test(
        "Is it right where no blood was tested?",
        "We hid some counties' blood samples, refitted, and predicted the percentage positive.",
    ),
    "surveys": _Test(
        "Does it predict a survey that it has not seen?",
        "We hid each study in the chart above in turn, and refitted.",
    ),
    "later-samples": _Test(
        "How does it compare with the paper's published model?",
        "Both had data to the same dates, and predicted blood samples that neither had seen.",
    ),
    "deaths": _Test(
        "Does it account for the deaths of the Delta wave?",
        "It was fitted to the counties' deaths of June to September 2021, so this checks the fit "
        "and is no prediction.",
    ),
    "hospitals": _Test(
        "Does it match the Ministry's counts of patients?",
        "It was fitted to them all, so the counts that we then hid are the fairer tests: June to "
        "September 2021, and each month in turn. The epidemic's fit did see those months' cases "
        "and deaths. No county figure could be checked.",
    ),
    "backtest": _Test(
        "Could it have seen the next few weeks coming?",
        "We cut the data off at past dates and forecast from each. It had final counts, so it "
        "might have done worse at the time. A sound 95% interval holds about 95% of counts.",
    ),
}
# These judge the computation and not the model, and are on the methods page.
_ELSEWHERE = ("sampler", "sensitivity")
_MOST_IN_A_NARROW_CARD = 4


def scoreboard(model: CountyModel, scored: Scored | None) -> html.Section:
    title = f"How {named(model)} did in tests"
    scores = [s for s in scored.scores.scores if s.test not in _ELSEWHERE] if scored else []
    if not scored or not scores:
        return section(title, missing_notice("record of tests against unseen data"))
    tests = {
        test: own
        for test in dict.fromkeys([*_TESTS, *(score.test for score in scores)])
        if (own := [score for score in scores if score.test == test])
    }
    not_run = " ".join(words.question for test, words in _TESTS.items() if test not in tests)
    return section(
        title,
        not_own_notice(scored),
        html.Div([_card(test, own) for test, own in tests.items()], className="columns"),
        notice(not_run, title="Not tested, so not known") if not_run else None,
        rerun(scored, tests),
        lead=[
            html.Strong(tally(scores)),
            " The model was designed with these tests in view, so they may flatter it. None "
            "tests its scenarios.",
        ],
    )


def tally(scores: Sequence[Score]) -> str:
    verdicts = [score.met for score in scores]
    met, missed = verdicts.count(True), verdicts.count(False)
    if not met + missed:
        return "None of these has a target."
    targets = f"{met + missed} target{'s' * (met + missed > 1)}"
    return f"Of {targets}, it met {met or 'none'} and missed {missed or 'none'}."


def _card(test: str, scores: Sequence[Score]) -> html.Div:
    words = _TESTS.get(test)
    subjects = {score.label.partition(": ")[0] for score in scores}
    # The card's own words say what a test with one subject is of.
    is_short = bool(words) and len(subjects) == 1
    return html.Div(
        [
            html.H3(words.question if words else capitalised(test.replace("-", " "))),
            html.P(words.method, className="hint") if words else None,
            html.Ul([_result(score, is_short) for score in scores], className="scores"),
        ],
        className="card wide" if len(scores) > _MOST_IN_A_NARROW_CARD else "card",
    )


def _result(score: Score, is_short: bool) -> html.Li:
    label = capitalised(score.label.split(": ", 1)[-1]) if is_short else score.label
    target = (
        f"Target: {score.target_text.replace('-', MINUS)}" if score.target_text else "No target"
    )
    return html.Li(
        [
            html.Span([label, html.Small(f"{_meaning(score)}{target}.")]),
            html.Strong(score.value_text.replace("-", MINUS)),
            _verdict(score),
        ]
    )


def _meaning(score: Score) -> str:
    """A ratio of errors, in words."""
    if score.unit != "ratio" or "error" not in score.label:
        return ""
    change = round(100 * round(score.value, 2)) - 100
    if not change:
        return "The same error. "
    return f"{abs(change)}% {'more' if change > 0 else 'less'} error. "


def _verdict(score: Score) -> html.Span:
    if score.met is None:
        return html.Span()
    if score.met:
        return badge("Met", "good")
    # Rounding can make a miss read the same as its target.
    limits = score.target_text.removeprefix("at most ").removeprefix("at least ").split(" to ")
    return badge("Just missed" if score.value_text in limits else "Missed", "error")
