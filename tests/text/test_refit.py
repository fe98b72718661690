from datetime import date, timedelta

import pytest

from kenyadash.bundle.refit import Agreement, Change, Count, Overlap, Period, Refit
from kenyadash.bundle.refit_plan import Coverage, Plan
from kenyadash.bundle.scores import Score, Scores
from kenyadash.core.intervals import Estimate
from kenyadash.text import refit as words

FIRST, LAST = date(2021, 3, 1), date(2021, 5, 30)
WEEK = timedelta(7)
PLAN = Plan(
    county="Lamu",
    base="monthly",
    streams={
        "pcr_positive": Coverage(
            first_date=FIRST, last_date=LAST, days=91, longest_days=7, total=99
        )
    },
    first_date=FIRST,
    last_date=LAST,
    has_tests=True,
    has_earlier_dates=False,
    has_later_dates=False,
    shared_end=date(2022, 12, 31),
    calendar=(date(2020, 4, 13), date(2023, 12, 31)),
)


def about(value, spread):
    return Estimate(value, value, value - spread, value + spread)


def refit(**changes):
    fields = {
        "plan": PLAN,
        "moved": {
            "attack_rate": Change(about(0.5, 0.1), about(0.62, 0.08)),
            "infections_per_person": Change(about(1.9, 0.3), about(1.92, 0.3)),
        },
        "agreement": {"pcr_positive": Agreement(13, 4, 13, 99)},
        "footing": {},
        "overlap": {},
        "has_later_counts": False,
        "outlook": {
            "cases": [Period(LAST + timedelta(1), LAST + WEEK, Estimate(200, 147, 8, 1234))]
        },
        "recent": {"cases": [Count(LAST - timedelta(6), LAST, 131)]},
        "unsettled": 0,
    }
    return Refit(**{**fields, **changes})


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, ["no true forecast"]),
        ({"has_tests": False}, ["usual share of Kenya's tests", "no true forecast"]),
        ({"last_date": date(2023, 3, 5)}, ["cannot foresee"]),
        ({"last_date": date(2023, 12, 17)}, ["only two weeks", "cannot foresee"]),
        ({"last_date": date(2023, 12, 31), "has_later_dates": True}, ["trend", "no outlook"]),
    ],
)
def test_warnings_say_only_what_applies(changes, expected):
    said = words.warnings(PLAN.model_copy(update=changes))
    assert all(part in sentence for part, sentence in zip(expected, said, strict=True))


def test_the_headline_turns_to_reinfections_once_nearly_all_were_infected():
    assert words.moved_headline(refit()) == (
        "With these counts, 62% (54% to 70%) of people in Lamu had been infected by 30 May 2021, "
        "against 50% before."
    )
    moved = {**refit().moved, "attack_rate": Change(about(0.98, 0.01), about(0.98, 0.01))}
    assert words.moved_headline(refit(moved=moved)) == (
        "With these counts, people in Lamu had been infected 1.9 (1.6 to 2.2) times each by "
        "30 May 2021, much as before (1.9)."
    )


def test_the_outlook_is_the_median_and_its_range_to_two_figures():
    assert words.outlook_table(refit()).rows == [("6 Jun 2021", "150 (8 to 1,200)")]
    assert words.outlook_headline(refit()) == (
        "In the week to 6 June 2021, Lamu can expect about 150 reported cases (95% range 8 to "
        "1,200), against 131 in the last week counted."
    )


def test_the_headline_names_a_peak_that_comes_before_the_last_week():
    (first,) = refit().outlook["cases"]
    weeks = [first._replace(value=about(900, 500)), first._replace(end=first.end + WEEK)]
    headline = words.outlook_headline(refit(outlook={"cases": weeks}))
    assert headline.endswith("Before that they reach about 900, in the week to 6 June 2021.")


def test_an_outlook_that_breaks_from_the_last_week_says_so():
    assert "no true forecast" in words.outlook_notes(refit())[0]
    quiet = refit(recent={"cases": [Count(LAST - timedelta(6), LAST, 3)]})
    assert "starts well above your last week's cases" in words.outlook_notes(quiet)[0]


@pytest.mark.parametrize(
    ("counts", "is_rising"),
    [((100, 200, 400, 800), True), ((100, 200, 800, 400), False), ((700, 750, 720, 800), False)],
)
def test_a_fall_after_rising_counts_is_not_what_the_county_is_told_to_expect(counts, is_rising):
    ends = (LAST - ago * WEEK for ago in (3, 2, 1, 0))
    weeks = [Count(end - timedelta(6), end, n) for end, n in zip(ends, counts, strict=True)]
    result = refit(recent={"cases": weeks})
    headline, note = words.outlook_headline(result), words.outlook_notes(result)[0]
    assert ("still rising, to 800 a week" in headline) == is_rising == ("150" not in headline)
    assert note.endswith("6 June 2021 would have about 1,600 cases.") == is_rising


def test_days_in_common_say_better_than_the_fit_whether_counting_differs():
    footing = {"pcr_positive": Estimate(2, 2, 1.2, 3.4)}
    assert "2 times (1.2 to 3.4) as many cases" in words.moved_notes(refit(footing=footing))[0]
    same, twice = ({"pcr_positive": Overlap(own, 50)} for own in (52, 99))
    assert words.moved_notes(refit(footing=footing, overlap=same)) == []
    assert "have 99 cases and the earlier counts 50" in words.moved_notes(refit(overlap=twice))[0]


def test_a_refit_that_still_misses_the_counts_says_so():
    (note,) = words.moved_notes(refit(agreement={"pcr_positive": Agreement(13, 4, 9, 99)}))
    assert "does not follow your cases well" in note


def test_the_record_is_read_from_the_scores():
    values = {"cases": 0.85, "deaths": 1.1, "cases_inside": 95.7, "deaths_inside": 80}
    scores = tuple(
        Score(test="backtest", name=f"county_{name}", label="", value=value, unit="ratio", cases=9)
        for name, value in values.items()
    )
    record = words.backtest_record(Scores(2, scores))
    assert "96% of counties' weekly cases and 80% of their deaths" in record
    assert "15% smaller for cases and 10% larger for deaths" in record
    assert "no record" in words.backtest_record(None)
