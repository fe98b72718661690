"""People are counted, and nothing else about them is kept or said."""

import pickle
import traceback

import pytest

from kenyadash.core.errors import InputError
from kenyadash.data.counts.choices import WITHHELD
from tests.support.count_files import periods_of, read_rows, refusal_of, totals_of

NAME, PHONE = "Zawadi Mfano", "0700111222"
HEADER = ["Patient name", "Phone", "County", "Sample date", "Result", "Outcome", "Date of death"]
PEOPLE = [
    [NAME, PHONE, "Kisumu", "13/03/2021", "Positive", "Dead", "17/03/2021"],
    [NAME, PHONE, "Kisumu", "13/03/2021", "NEG", "", ""],
    [NAME, PHONE, "Kisumu", "15/03/2021", "+ve", "Alive", ""],
    [NAME, PHONE, "Siaya", "15/03/2021", "Pending", "", ""],
    [NAME, PHONE, "Siaya", "14/03/2021", "positive", "Died", ""],
]


def all_that_comes_out(rows):
    try:
        reading = read_rows(rows)
    except InputError as error:
        extras = getattr(error, "questions", ()), getattr(error, "previews", ())
        return "".join(traceback.format_exception(error)) + repr(extras)
    return pickle.dumps(reading).decode("latin-1")


def test_results_and_deaths():
    reading = read_rows([HEADER, *PEOPLE])
    assert totals_of(reading) == {
        "Kisumu": {"pcr_positive": 2, "pcr_tests": 3, "deaths": 1},
        "Siaya": {"pcr_positive": 1, "pcr_tests": 1, "deaths": 0},
    }
    assert [count for *_, count in periods_of(reading, county="Kisumu")] == [1, 0, 1]
    assert periods_of(reading, "deaths", "Kisumu")[-1] == ("2021-03-17", "2021-03-17", 1)
    assert "no clear result" in reading.warnings[0]
    assert "without a date of death" in reading.warnings[1]
    assert {cell for own in reading.previews[0].columns for cell in own.cells} <= {WITHHELD, ""}


@pytest.mark.parametrize("header", [HEADER, ["Who", "Reach on", *HEADER[2:]], ["x"] * 7, None])
def test_a_name_or_number_in_any_cell_is_never_repeated(header):
    for secret in (NAME, PHONE):
        for column in range(2, len(HEADER)):
            people = [[*person[:column], secret, *person[column + 1 :]] for person in PEOPLE[:2]]
            said = all_that_comes_out([*filter(None, [header]), *people, *PEOPLE[2:]])
            assert "Zawadi" not in said
            assert PHONE[1:] not in said


def test_a_list_of_names_with_no_headings_or_dates_is_not_quoted():
    assert "Zawadi" not in all_that_comes_out([[NAME, "F", "positive"], [NAME, "M", "negative"]])


def test_people_without_a_date_and_copies_are_reported():
    rows = "Case ID,County,Date of onset\nA1,Lamu,2021-03-01\nA1,Lamu,2021-03-01\nA2,Lamu,"
    reading = read_rows(rows)
    assert totals_of(reading) == {"Lamu": {"pcr_positive": 2}}
    assert ["row 3" in reading.warnings[0], "row 4" in reading.warnings[1]] == [True, True]


def test_a_list_of_deaths():
    rows = "Name,Age,County,Date of death\nA,70,Lamu,2021-03-01\nB,81,Lamu,2021-03-01"
    assert totals_of(read_rows(rows)) == {"Lamu": {"deaths": 2}}


def test_a_list_with_nothing_but_dates_and_places_is_asked_about():
    rows = "Date,County\n2021-03-01,Lamu\n2021-03-01,Lamu"
    [question] = refusal_of(rows).questions
    reading = read_rows(rows, roles={question.column: question.options[0]})
    assert totals_of(reading) == {"Lamu": {"pcr_positive": 2}}


@pytest.mark.parametrize("extra", ["Phone", "Sex", "ID"])
def test_groups_with_an_unknown_count_are_not_taken_for_people(extra):
    rows = f"Date,County,{extra},Wagonjwa\n2021-03-01,Lamu,x,14\n2021-03-02,Lamu,y,9"
    assert "Wagonjwa" in [question.column for question in refusal_of(rows).questions]


def test_counts_beside_the_name_of_their_reporter_stay_counts():
    rows = f"Date,County,Cases,Name\n2021-03-01,Lamu,14,{NAME}\n2021-03-02,Lamu,9,{NAME}"
    assert totals_of(read_rows(rows)) == {"Lamu": {"pcr_positive": 23}}
    assert "Zawadi" not in all_that_comes_out(rows)


@pytest.mark.parametrize(("first", "second", "total"), [("14.0", "9.0", 23), ("0", "1", 1)])
def test_counts_beside_an_identifier_stay_counts(first, second, total):
    rows = f"ID,Date,County,Cases\n7,2021-03-01,Lamu,{first}\n8,2021-03-02,Lamu,{second}"
    assert totals_of(read_rows(rows)) == {"Lamu": {"pcr_positive": total}}
