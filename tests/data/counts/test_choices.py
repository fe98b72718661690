"""A user settles a doubt without editing the file."""

import json

import pytest

from kenyadash.core.errors import InputError
from kenyadash.data.counts.choices import WITHHELD, Choices
from tests.support.count_files import periods_of, read_rows, refusal_of, totals_of

UNKNOWN = "Siku,Eneo,Wagonjwa,Maoni\n01/02/2021,Lamu,4,call the clerk\n02/02/2021,Lamu,2,\n"


def test_choices_survive_json():
    choices = Choices({"Siku": "date"}, {"*": "weekly"}, "end", "month", "homabay")
    assert Choices.from_json(json.loads(json.dumps(choices.to_json()))) == choices
    assert choices.county == "Homa Bay"


@pytest.mark.parametrize(
    "data",
    [[], {"x": "y"}, {"roles": {"a": 1}}, {"roles": {"a": "b"}}, {"county": 3}, {"roles": None}],
)
def test_damaged_choices(data):
    with pytest.raises(InputError):
        Choices.from_json(data)


def test_a_file_with_no_known_heading_is_previewed_and_then_read():
    error = refusal_of(UNKNOWN)
    assert [(own.heading, own.cells) for own in error.previews[0].columns] == [
        ("Siku", ("01/02/2021", "02/02/2021")),
        ("Eneo", ("Lamu", "Lamu")),
        ("Wagonjwa", ("4", "2")),
        ("Maoni", (WITHHELD, "")),
    ]
    assert [question.column for question in error.questions] == ["Siku", "Wagonjwa"]
    roles = {"Siku": "date", "Eneo": "county", "Wagonjwa": "pcr_positive"}
    reading = read_rows(UNKNOWN, roles=roles, date_order="month")
    assert [first for first, *_ in periods_of(reading)] == ["2021-01-02", "2021-02-02"]
    assert [own.role for own in reading.previews[0].columns] == [*roles.values(), "leave_out"]


def test_rival_columns():
    text = "date,county,cases,positives\n2021-03-24,Lamu,1,2\n"
    assert len(refusal_of(text).questions) == 2
    for roles in ({"positives": "pcr_positive"}, {"cases": "leave_out"}):
        assert totals_of(read_rows(text, roles=roles)) == {"Lamu": {"pcr_positive": 2}}


def test_the_county_of_a_file_that_names_none():
    text = "date,cases\n2021-03-24,1\n"
    assert [question.field for question in refusal_of(text).questions] == ["county"]
    reading = read_rows(text, "nairobi office.csv", county="Lamu")
    assert (reading.observations.counties, reading.warnings) == (["Lamu"], ())


def test_the_preview_gives_the_meaning_that_was_taken():
    text = "week,county,cases,cumulative deaths\n2021W1,Lamu,9,40\n2021W2,Lamu,7,42"
    meanings = [own.meaning for own in read_rows(text).previews[0].columns]
    assert meanings == [None, None, "weekly", "cumulative"]


def test_a_choice_that_cannot_apply_is_reported():
    text = "date,county,cases\n2021-03-24,Lamu,1\n"
    assert "'caes'" in read_rows(text, meanings={"caes": "weekly"}).warnings[0]
    assert "Nairobi" in read_rows(text, county="Nairobi").warnings[0]
