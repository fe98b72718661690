"""One small file for each kind of fault that county returns have."""

import json
import re

import pytest

from kenyadash.data.counts.choices import Choices, UnreadError
from kenyadash.data.counts.reader import read_counts
from tests.support.count_files import RETURNS, periods_of, totals_of

pytestmark = pytest.mark.slow
EXPECTED = json.loads((RETURNS / "expected.json").read_text())
# These are refused until the user has answered a question.
ANSWERS = {
    "part-running-totals.csv": "cumulative",
    "excel-swapped-dates.xlsx": "swapped",
    "subcounty-wrong-suggestion.csv": "Kisumu",
}
WARNED = {
    "backlog-spike.csv",
    "cross-table.csv",
    "partly-weekly.csv",
    "subcounty-wrong-suggestion.csv",
    "weekly-sums-among-zeros.csv",
    "wrong-year-run.csv",
}


def read(name):
    """The reading, and all that was said on the way to it."""
    content, choices, refusal = (RETURNS / name).read_bytes(), Choices(), ""
    if name in ANSWERS:
        with pytest.raises(UnreadError) as caught:
            read_counts(content, name)
        [question], refusal = caught.value.questions, str(caught.value)
        assert ANSWERS[name] in question.options
        choices = choices.answering(question.field, ANSWERS[name], question.column)
    reading = read_counts(content, name, choices)
    return reading, refusal or " ".join([*reading.warnings, *reading.notes])


@pytest.mark.parametrize("name", EXPECTED)
def test_totals_and_messages(name):
    expected, (reading, said) = EXPECTED[name], read(name)
    for county, totals in expected.get("totals", {}).items():
        assert totals.items() <= totals_of(reading)[county].items()
    for words in expected.get("message_names", ()):
        assert re.search(words.replace(" or ", "|"), said, re.IGNORECASE)
    for word in expected.get("must_not_suggest", ()):
        assert word not in said
    assert len(reading.warnings) == (name in WARNED)


@pytest.mark.parametrize(
    "name", ["weekly-periods.csv", "weekly-sums-among-zeros.csv", "weekly-sums-fitted-as-days.csv"]
)
def test_the_same_twelve_weeks_however_they_are_dated(name):
    periods = periods_of(read(name)[0])
    assert len(periods) == 12
    assert periods[0] == ("2021-01-04", "2021-01-10", 110)
    assert periods[-1] == ("2021-03-22", "2021-03-28", 88)


def test_the_file_that_turns_weekly():
    reading, _ = read("partly-weekly.csv")
    assert periods_of(reading)[27:29] == [
        ("2021-01-31", "2021-01-31", 29),
        ("2021-02-01", "2021-02-07", 101),
    ]
    assert reading.summary()["periods"]["deaths"] == [
        {"days": 1, "counts": 28, "first_date": "2021-01-04", "last_date": "2021-01-31"},
        {"days": 7, "counts": 8, "first_date": "2021-02-01", "last_date": "2021-03-28"},
    ]


@pytest.mark.parametrize("name", [name for name in EXPECTED if "weekly" not in name])
def test_the_others_are_daily(name):
    periods = read(name)[0].periods
    assert {own["days"] for stream in periods.values() for own in stream} == {1}


def test_dates_that_excel_exchanged_are_changed_back():
    june = [row for row in periods_of(read("excel-swapped-dates.xlsx")[0]) if "2021-06" in row[0]]
    expected = EXPECTED["excel-swapped-dates.xlsx"]["true_june_2021_positives"]
    assert sum(count for *_, count in june) == expected
