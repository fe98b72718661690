"""A count belongs to a run of days."""

from datetime import date, timedelta

import numpy as np
import pytest

from kenyadash.core.errors import InputError
from kenyadash.data.counts.reader import read_several
from tests.support.count_files import (
    csv_bytes,
    dated_rows,
    periods_of,
    read_rows,
    refusal_of,
    totals_of,
)

MONDAY, SUNDAY = date(2021, 1, 4), date(2021, 1, 10)
WEEKS = [70, 91, 64, 85, 77, 69]
DAYS = [11, 8, 13, 9, 12, 7, 10] * 2


def spread(weeks, weekday, filler):
    return [count if day == weekday else filler for count in weeks for day in range(7)]


def lengths(reading, stream="pcr_positive"):
    return {own["days"]: own["counts"] for own in reading.periods[stream]}


@pytest.mark.parametrize(
    ("heading", "cell", "first", "last"),
    [
        *(
            ("period", cell, "2021-02-01", "2021-02-07")
            for cell in [
                *["2021W5", "2021-W05", "W5 2021", "Week 5, 2021", "2021 wk 5"],
                *["Week 5 2021-02-01 - 2021-02-07", "2021-02-01/2021-02-07", "1-7 Feb 2021"],
                *["01/02/2021 to 07/02/2021", "Week ending 7 Feb 2021", "w/c 1 Feb 2021"],
            ]
        ),
        ("Epi week", "202105", "2021-02-01", "2021-02-07"),
        ("period", "2020W53", "2020-12-28", "2021-01-03"),
        ("period", "2015W1", "2014-12-29", "2015-01-04"),
        ("period", "2021SunW5", "2021-01-31", "2021-02-06"),
        ("period", "2021WedW1", "2020-12-30", "2021-01-05"),
        ("period", "2021BiW2", "2021-01-18", "2021-01-31"),
        ("period", "28 Dec 2020 – 3 Jan 2021", "2020-12-28", "2021-01-03"),
        *(
            ("period", cell, "2020-02-01", "2020-02-29")
            for cell in ["202002", "2020-02", "February 2020", "02/2020"]
        ),
        ("Month", "Feb-20", "2020-02-01", "2020-02-29"),
        ("Month", "2020-02-01", "2020-02-01", "2020-02-29"),
        ("period", "2021Q4", "2021-10-01", "2021-12-31"),
        ("period", "202102B", "2021-03-01", "2021-04-30"),
        ("period", "January - March 2021", "2021-01-01", "2021-03-31"),
        ("Week ending", "2021-02-01", "2021-01-26", "2021-02-01"),
        ("Week starting", "2021-02-07", "2021-02-07", "2021-02-13"),
        ("Week", "2021-02-01", "2021-02-01", "2021-02-07"),
        ("Week", "2021-02-05", "2021-01-30", "2021-02-05"),
    ],
)
def test_ways_to_write_a_period(heading, cell, first, last):
    reading = read_rows([[heading, "county", "cases"], [cell, "Lamu", 9]])
    assert periods_of(reading) == [(first, last, 9)]


@pytest.mark.parametrize(
    ("text", "first", "last"),
    [
        ("Year,Epi week,county,cases\n2021,5", "2021-02-01", "2021-02-07"),
        ("Year,Month,county,cases\n2021,March", "2021-03-01", "2021-03-31"),
        ("From,To,county,cases\n2021-02-01,2021-02-10", "2021-02-01", "2021-02-10"),
        ("Week start,Week end,county,cases\n2021-02-03,2021-02-09", "2021-02-03", "2021-02-09"),
        ("Week,Week ending,county,cases\n5,2021-02-06", "2021-01-31", "2021-02-06"),
        ("Date,Epi week,county,cases\n2021-02-03,5", "2021-02-03", "2021-02-03"),
        ("Sample date,Week ending,county,cases\n2021-02-03,2021-02-07", "2021-02-03", "2021-02-03"),
        ("periodid,county,cases\n20210203.0", "2021-02-03", "2021-02-03"),
        ("Year,Month,Day,county,cases\n2021,2,3", "2021-02-03", "2021-02-03"),
    ],
)
def test_a_period_in_several_columns(text, first, last):
    assert periods_of(read_rows(f"{text},Lamu,9")) == [(first, last, 9)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("week,county,cases\n2021W53,Lamu,1", "not a week or month of that year"),
        ("week,county,cases\n5,Lamu,1", "has no year"),
        ("from,to,county,cases\n2021-02-07,2021-02-01,Lamu,1", "ends before it starts"),
        ("period,county,cases\n2021W5,Lamu,9\n2021-02-03,Lamu,1", "periods that overlap"),
        ("period,county,cases\n2021W4,Lamu,9\n202101,Lamu,30", "overlap"),
        (dated_rows(DAYS, heading="weekly cases"), "would overlap"),
        (dated_rows(WEEKS, step=14), "14 days apart"),
        ("date,county,cases\n3/1/21,Lamu,4\n3/2/21,Lamu,1\n3/3/21,Lamu,2", "only month first"),
    ],
)
def test_refusals(text, cause):
    assert cause in str(refusal_of(text))


@pytest.mark.parametrize("filler", [0, "", "row left out"])
@pytest.mark.parametrize(("weekday", "start"), [(0, 0), (4, -2), (6, 0)])
def test_weekly_sums_among_zeros_or_blanks(weekday, start, filler):
    rows = [row for row in dated_rows(spread(WEEKS, weekday, filler)) if "row left out" not in row]
    reading = read_rows(rows)
    firsts = [MONDAY + timedelta(start + 7 * week) for week in range(6)]
    assert periods_of(reading) == [
        (str(first), str(first + timedelta(6)), count)
        for first, count in zip(firsts, WEEKS, strict=True)
    ]
    said = " ".join([*reading.notes, *reading.warnings])
    assert f"assumed to {'end' if weekday else 'start'} its week" in said


def test_the_user_may_say_which_end_or_that_they_are_days():
    rows = dated_rows(WEEKS, step=7)
    assert periods_of(read_rows(rows, week_date="end"))[0] == ("2020-12-29", "2021-01-04", 70)
    assert lengths(read_rows(rows, meanings={"cases": "daily"})) == {1: 6}


def test_a_week_of_none_is_kept_and_a_missed_week_is_unknown():
    assert lengths(read_rows(dated_rows(spread([9, 14, 0, 8, 12, 0], 6, 0)))) == {7: 6}
    assert lengths(read_rows(dated_rows([9, 14, "", 8, 12], step=7))) == {7: 4}


def test_a_report_that_comes_a_day_late():
    rows = dated_rows(WEEKS, SUNDAY, 7)
    rows[3][0] += timedelta(1)
    assert lengths(read_rows(rows)) == {6: 1, 7: 4, 8: 1}


@pytest.mark.parametrize("filler", [0, ""])
@pytest.mark.parametrize("weekday", [0, 6])
@pytest.mark.parametrize("weeks", [WEEKS, WEEKS[:2]], ids=["six weeks", "two weeks"])
def test_a_file_that_turns_weekly(weeks, weekday, filler):
    reading = read_rows(dated_rows([*DAYS, *spread(weeks, weekday, filler)]))
    assert periods_of(reading)[13:15] == [
        ("2021-01-17", "2021-01-17", 10),
        ("2021-01-18", "2021-01-24", 70),
    ]
    assert lengths(reading) == {1: 14, 7: len(weeks)}


def test_a_file_that_turns_daily():
    assert lengths(read_rows(dated_rows([*spread(WEEKS, 6, ""), *DAYS]))) == {1: 14, 7: 6}


def test_daily_rows_up_to_a_monday_show_that_mondays_end_the_weeks():
    reading = read_rows(dated_rows([*DAYS, 9, *spread(WEEKS, 6, "")]))
    assert periods_of(reading)[14:16] == [
        ("2021-01-18", "2021-01-18", 9),
        ("2021-01-19", "2021-01-25", 70),
    ]


@pytest.mark.parametrize("filler", [0, ""])
def test_daily_cases_beside_weekly_deaths(filler):
    deaths = ["deaths", *spread([4, 6, 2, 5, 3, 7], 6, filler)]
    reading = read_rows([[*row, n] for row, n in zip(dated_rows(DAYS * 3), deaths, strict=True)])
    assert (lengths(reading), lengths(reading, "deaths")) == ({1: 42}, {7: 6})


def test_weekly_tests_are_never_set_against_one_day_s_cases():
    tests = ["tests", *spread([700, 650, 720, 810, 690, 705], 6, "")]
    reading = read_rows([[*row, n] for row, n in zip(dated_rows(DAYS * 3), tests, strict=True)])
    assert totals_of(reading) == {"Kisumu": {"pcr_positive": 420}}
    assert "tests of Kisumu" in reading.warnings[0]


def test_one_county_weekly_among_daily_ones():
    rows = dated_rows(DAYS * 3) + dated_rows(WEEKS, SUNDAY, 7, county="Lamu")[1:]
    assert lengths(read_rows(rows)) == {1: 42, 7: 6}


@pytest.mark.parametrize("day", ["01", "last"])
def test_monthly_sums_dated_by_a_day(day):
    ends = ["2021-03-31", "2021-04-30", "2021-05-31", "2021-06-30"]
    rows = [
        [end if day == "last" else end[:8] + day, "Lamu", 40 - at % 2]
        for at, end in enumerate(ends)
    ]
    periods = periods_of(read_rows([["date", "county", "cases"], *rows]))
    assert [period[:2] for period in periods] == [(f"{end[:8]}01", end) for end in ends]


def test_a_file_for_each_week():
    header, *rows = dated_rows(WEEKS, SUNDAY, 7)
    files = [(f"{row[0]}.csv", csv_bytes([header, row])) for row in rows]
    assert lengths(read_several(files)) == {7: 6}


def test_days_and_their_weeks_are_not_both_counted():
    days, weeks = csv_bytes(dated_rows(DAYS)), b"week,county,cases\n2021W1,Kisumu,70"
    with pytest.raises(InputError, match="overlap"):
        read_several([("days.csv", days), ("weeks.csv", weeks)])


def test_a_case_every_tuesday_is_chance():
    reading = read_rows(dated_rows(spread([1, 1, 2, 1, 1], 1, 0)))
    assert (lengths(reading), reading.warnings) == ({1: 35}, ())


@pytest.mark.slow
def test_ordinary_daily_counts_raise_no_alarm():
    """Counties of every size, with quiet weekends, and with or without their rows of zero."""
    rng, warned = np.random.default_rng(5), 0
    for mean in np.geomspace(0.05, 300, 40):
        expected = mean * np.resize([1.2, 1.2, 1.1, 1.1, 1, 0.7, 0.5], 90 + rng.integers(7))
        rows = dated_rows(rng.poisson(rng.gamma(10, expected / 10)))
        reading = read_rows([row for row in rows if row[2]] if rng.random() < 0.5 else rows)
        assert set(lengths(reading)) == {1}
        warned += bool(reading.warnings)
    assert warned <= 2
