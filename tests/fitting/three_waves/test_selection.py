from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

from kenyadash.core.counties import find_county
from kenyadash.core.errors import InputError
from kenyadash.data.counts.contents import Reading
from kenyadash.data.counts.observations import Observations
from kenyadash.fitting.three_waves.cautions import cautions
from kenyadash.fitting.three_waves.selection import select
from tests.support.fits import END, synthetic_table
from tests.support.sums import sums

PROPOSED = {"pcr_positive": date(2021, 4, 10), "deaths": date(2021, 3, 31)}
PCR, BLOOD = ["pcr_positive", "pcr_tests"], ["sero_positive", "sero_tests"]


def reading_of(table, cut_offs=None):
    table = table.assign(date=pd.to_datetime(table["date"]))
    return Reading(Observations(table), "plain", (), (), cut_offs or {}, {})


def without(table, columns):
    return table.assign(**dict.fromkeys(columns, np.nan))


@pytest.fixture(scope="module")
def table():
    return synthetic_table(["Nakuru"])


@pytest.mark.parametrize(
    ("until", "data_end", "deaths_end", "said"),
    [
        (None, date(2021, 4, 10), date(2021, 3, 31), "PCR tests up to 10 April 2021, since"),
        (date(2021, 4, 15), date(2021, 4, 15), date(2021, 3, 31), "as asked, although the days"),
        (date(2030, 1, 1), END, date(2021, 3, 31), "deaths up to 31 March 2021, since"),
        (date(2020, 12, 1), date(2020, 12, 1), date(2020, 12, 1), ""),
    ],
)
def test_the_cut_off_is_the_proposed_one_unless_asked(table, until, data_end, deaths_end, said):
    selection = select(reading_of(table, PROPOSED), (), until)
    data = selection.counties["Nakuru"]
    assert (data.data_end, data.deaths_end) == (data_end, deaths_end)
    assert selection.observations.table.dropna(subset=PCR)["date"].max().date() == data_end
    assert said in " ".join(selection.notes)
    assert bool(said) == bool(selection.notes)


@pytest.mark.parametrize(
    ("asked", "until", "message"),
    [
        (["Lamu"], None, "nothing for Lamu. They cover Nakuru"),
        ([], date(2020, 4, 1), "nothing to fit for Nakuru up to 1 April 2020. A fit needs PCR"),
        ([], date(2019, 1, 1), "--until: give a date from 21 February 2020"),
    ],
)
def test_nothing_to_fit_is_explained(table, asked, until, message):
    with pytest.raises(InputError, match=message):
        select(reading_of(table), tuple(map(find_county, asked)), until)


def test_a_county_with_nothing_usable_is_named_and_left_out(table):
    both = pd.concat([table, table.head(30).assign(county="Lamu")])
    selection = select(reading_of(both), (), None)
    assert list(selection.counties) == ["Nakuru"]
    assert "nothing to fit for Lamu" in selection.notes[0]


def warnings_for(table, outside=()):
    data = select(reading_of(table), (), None).counties["Nakuru"]
    days = pd.to_datetime(table.dropna(subset="pcr_positive")["date"])
    check = pd.DataFrame({"stream": "pcr_positive", "start": days, "lower": 0, "upper": 1})
    return cautions(data, check.assign(observed=np.where(days.index.isin(outside), 5, 1)))


@pytest.mark.parametrize("missing", [[], BLOOD, ["pcr_tests"]])
def test_ample_data_raise_no_warning(table, missing):
    assert warnings_for(without(table, missing), outside=range(0, 423, 10)) == ()


@pytest.mark.parametrize(
    ("change", "outside", "expected"),
    [
        (lambda t: t.iloc[::7], (), "days of PCR results: 53"),
        (lambda t: t.assign(pcr_positive=0.0), (), "positives: 0"),
        (lambda t: t.iloc[260:], (), "start only on 7 November 2020"),
        (lambda t: t.iloc[:300], (), "before Alpha could be seen"),
        (lambda t: without(t, PCR), (), "no PCR results"),
        (lambda t: without(t, ["pcr_tests", *BLOOD]), (), "without numbers of tests or blood"),
        (lambda t: without(t, ["deaths"]), (), "national rate alone"),
        (lambda _: synthetic_table(["Nakuru"], date(2021, 9, 1)), (), "no Delta"),
        (lambda t: t, range(100, 300), "PCR results: only 53% of days"),
        (lambda t: t, range(381, 423), "in the last 8 weeks: only 25% of days"),
    ],
)
def test_thin_or_unexplained_data_are_named(table, change, outside, expected):
    assert expected in warnings_for(change(table), outside)[0]


def test_sums_are_refused_by_name_unless_they_are_not_fitted(table):
    week = sums(("Nakuru", "2021-07-05", "2021-07-11", {"deaths": 4})).table
    reading = replace(reading_of(pd.concat([table, week])), inputs={"returns.csv": ""})
    with pytest.raises(InputError, match=r"returns\.csv: the deaths .* weekly.*--model pandemic"):
        select(reading, (), None)
    assert select(reading, (), END).counties["Nakuru"].data_end == END
