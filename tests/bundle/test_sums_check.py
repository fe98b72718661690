import numpy as np
import pandas as pd
import pytest

from kenyadash.bundle.fit_check import STREAMS, Prediction, check_predictions, fit_check
from kenyadash.charts.fit import fit_chart
from kenyadash.core.counties import find_county, find_place, place_of
from kenyadash.core.dates import LAST_DATE, day_of
from kenyadash.data.counts.observations import Observations
from kenyadash.models.pandemic.model import MODEL as PANDEMIC
from kenyadash.models.three_waves.model import MODEL as THREE_WAVES
from tests.support.shipped import shipped_bundle
from tests.support.sums import summed, sums

KISUMU = find_place("Kisumu")


def daily(county="Kisumu"):
    """21 whole weeks from Monday 4 January 2021, with a death and 20 tests a day."""
    counts = {"pcr_positive": 2, "pcr_tests": 20, "deaths": 1}
    return sums(*((county, day, day, counts) for day in pd.date_range("2021-01-04", "2021-05-30")))


def check(observations, period, until=LAST_DATE, checked_days=None):
    """Against a model that predicts the tests as positives, and one death a day."""

    def predict(county, series, rng):
        deaths = np.ones(len(series.deaths))
        days = (np.nan_to_num(series.pcr_tests), 0 * deaths, deaths)
        replicated = {name: np.c_[day, day] for name, day in zip(STREAMS, days, strict=True)}
        return Prediction(replicated, checked_days or {})

    place = place_of(map(find_county, observations.counties))
    return check_predictions(predict, observations, [place], period, until, True)


@pytest.mark.parametrize("asked", ["day", "week", "month"])
def test_unlike_periods_are_set_against_the_same_days(asked):
    parts = daily("Siaya"), summed(daily(), "W-FRI"), summed(daily("Busia"), "M")
    table = check(Observations(pd.concat(part.table for part in parts)), asked)
    deaths, swabs = (table[table["stream"] == name] for name in ("deaths", "pcr_positive"))
    assert set(table["period"]) == {"month"}
    assert deaths["observed"].sum() == 3 * 147
    assert deaths["mean"].tolist() == deaths["observed"].tolist()
    assert swabs["mean"].tolist() == swabs["tested"].tolist()


def test_a_week_over_two_months_goes_whole_to_the_one_with_most_of_it():
    table = check(summed(daily(), "W-SUN"), "month")
    deaths = table[table["stream"] == "deaths"]
    assert deaths["observed"].tolist() == [28, 28, 28, 35, 28]
    assert [f"{day:%d %b}" for day in deaths.iloc[3][["start", "end"]]] == ["29 Mar", "02 May"]
    chart = fit_chart(table, KISUMU, "deaths", "month", "")
    assert "kept whole" in chart.caption.note
    assert chart.series[0].partial is None


def test_a_sum_that_is_only_partly_checked_is_left_out():
    weeks = summed(daily(), "W-SUN")
    days = np.arange(1, day_of(LAST_DATE) + 1)
    late = {"deaths": days >= day_of(pd.Timestamp("2021-01-05").date())}
    assert (check(weeks, "week", checked_days=late)["stream"] == "deaths").sum() == 20
    assert (
        check(weeks, "week", pd.Timestamp("2021-05-29").date())["stream"] == "deaths"
    ).sum() == 20


@pytest.mark.slow
@pytest.mark.parametrize("model", [PANDEMIC, THREE_WAVES], ids=lambda model: model.name)
def test_weekly_sums_get_the_same_check_as_their_days(model):
    bundle = shipped_bundle(model)
    by_day, by_week = (
        fit_check(bundle, counts, [KISUMU], "week", fitted_days_only=False)
        for counts in (daily(), summed(daily(), "W-SUN"))
    )
    assert len(by_week) == 42
    pd.testing.assert_frame_equal(by_day, by_week)


@pytest.mark.parametrize(
    ("frequency", "word"), [("W-SUN", "week"), ("M", "month"), ("Q", "period")]
)
def test_sums_are_never_drawn_as_days(frequency, word):
    chart = fit_chart(check(summed(daily(), frequency), "day"), KISUMU, "deaths", "day", "")
    assert chart.y.label == f"Reported deaths a {word}"
    observed = chart.series[1]
    days = [(end - start).days + 1 for start, end in zip(observed.x, observed.x_end, strict=True)]
    assert days == list(observed.y)
