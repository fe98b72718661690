import math
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from kenyadash.core import wording
from kenyadash.core.intervals import Estimate


@pytest.mark.parametrize(
    ("value", "unit", "text"),
    [
        (0.8063, "percent", "81%"),
        (0.0431, "percent", "4.3%"),
        (0.0996, "percent", "10%"),
        (0.00017, "percent", "0.017%"),
        (0.9971, "percent", "99.7%"),
        (0.99999, "percent", "99.9%"),
        (1.0, "percent", "100%"),
        (0.0, "percent", "0%"),
        (-0.032, "points", "−3.2 points"),
        (12_345, "count", "12,300"),
        (999_700, "count", "1.00 million"),
        (47_564_296, "count", "47.6 million"),
        (-0.2, "count", "0"),
        (159_180, "exact", "159,180"),
        (1.0, "ratio", "1.00"),
        (16.84, "rate", "16.8"),
        (0.5, "number", "0.5"),
        (1200, "number", "1,200"),
        (467, "date", "1 Jun 2021"),
        (-1, "days", "−1 day"),
        (math.nan, "count", "not known"),
    ],
)
def test_numbers_are_rounded_for_reading(value, unit, text):
    assert wording.number(value, unit) == text


def test_only_what_does_not_round_to_zero_has_a_sign():
    texts = [wording.number(value, "count", signed=True) for value in (5, 0.3, -0.3, -5)]
    assert texts == ["+5", "0", "0", "−5"]


@pytest.mark.parametrize(
    ("mean", "lower", "upper", "unit", "text"),
    [
        (0.806, 0.791, 0.822, "percent", "81% (79% to 82%)"),
        (0.808, 0.806, 0.811, "percent", "80.8% (80.6% to 81.1%)"),
        (0.814, 0.808, 0.82, "percent", "81% (80.8% to 82.0%)"),
        (0.806, 0.79, 0.809, "percent", "80.6% (79.0% to 80.9%)"),
        (-0.806, -0.809, -0.79, "points", "−80.6 points (−80.9 to −79.0 points)"),
        (1.3e6, 1.2e6, 1.45e6, "count", "1.30 million (1.20 to 1.45 million)"),
        (9.5e5, 9e5, 1.1e6, "count", "950,000 (900,000 to 1.1 million)"),
        (398, 232, 671, "count", "400 (230 to 670)"),
        (1684, 1552, 1811, "count", "1,680 (1,550 to 1,810)"),
        (398, 396, 671, "count", "398 (396 to 671)"),
        (0.98, 0.9, 1.1, "ratio", "0.98 (0.90 to 1.10)"),
    ],
)
def test_intervals(mean, lower, upper, unit, text):
    assert wording.with_interval(Estimate(mean, mean, lower, upper), unit) == text


@given(st.floats(10, 1e9))
def test_a_written_count_is_close_to_the_count(value):
    digits, _, million = wording.number(value, "count").replace(",", "").partition(" ")
    assert float(digits) * (1e6 if million else 1) == pytest.approx(value, rel=0.005, abs=0.5)


def test_periods_and_lists():
    assert wording.period(date(2021, 1, 3), date(2021, 3, 15)) == "3 January to 15 March 2021"
    assert wording.period(date(2020, 3, 1), date(2021, 3, 1)) == "1 March 2020 to 1 March 2021"
    assert wording.listed("ABC") == "A, B and C"
    assert wording.listed("ABC", most=2) == "A, B and C"
    assert wording.listed("ABCD", most=2) == "A, B and 2 others"


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1", "@SUM(A1)", "  =1", "\t1", "＝1"])
def test_a_formula_becomes_text(text):
    assert wording.spreadsheet_text(text) == f"'{text}"


def test_file_stems_hold_nothing_but_words():
    assert wording.file_stem("Murang'a", '../"=1+1"\r\n') == "muranga-1-1"
    assert wording.file_stem("学校") == "kenyadash"


@pytest.mark.parametrize(
    ("mean", "lower", "upper", "text"),
    [
        (0.814, 0.74, 0.902, "81% (74% to 90%)"),
        (0.814, 0.808, 0.82, "81% (81% to 82%)"),
        (0.043, 0.004, 0.061, "4% (under 1% to 6%)"),
        (0.95, 0.88, 0.9501, "95% (88% to over 95%)"),
        (0.97, 0.951, 1, "over 95%"),
        (0.002, 0, 0.009, "under 1%"),
    ],
)
def test_a_share_is_known_only_roughly(mean, lower, upper, text):
    estimate = Estimate(mean, mean, lower, upper)
    assert wording.with_interval(estimate, "share") == text
    assert wording.interval_of(estimate, "share") == text.split("(")[-1].rstrip(")")


def test_an_interval_of_days_names_them_once():
    assert wording.interval(1, 5, "days") == "1 to 5 days"
    assert wording.interval(-3, 1, "days", signed=True) == "−3 to +1 day"
