from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

from kenyadash.core.counties import COUNTIES, find_county
from kenyadash.data.studies.pandemic import read_pandemic
from kenyadash.fitting.pandemic.forecast import QUANTILES
from kenyadash.fitting.pandemic.validation.backtest import (
    ORIGINS,
    Forecast,
    baseline,
    compare,
    forecast_table,
    judge,
    pinball_score,
)
from tests.support.sums import summed

ORIGIN = date(2020, 9, 20)
KILIFI = (find_county("Kilifi"),)


@pytest.fixture
def tables(tmp_path):
    """One case a day, but two in the week to 13 September and three after the origin."""
    days = pd.date_range("2020-06-01", "2020-10-06")
    cases = 1 + ((days > "2020-09-06") & (days <= "2020-09-13")) + 2 * (days > "2020-09-20")
    table = pd.DataFrame({"date": days, "county": "Kilifi", "pcr_positive": cases})
    table.to_csv(tmp_path / "counties.csv", index=False)
    return read_pandemic(tmp_path)


def test_the_origins_are_nine_sundays():
    assert (len(ORIGINS), ORIGINS[0], ORIGINS[-1]) == (9, ORIGIN, date(2021, 8, 22))


def test_the_score_of_a_point_forecast_is_its_absolute_error():
    assert pinball_score(np.array([5.0, 1.0]), np.full((2, 7), 3.0)) == pytest.approx([2, 2])


def test_a_low_quantile_is_punished_more_for_being_too_high():
    quantiles = np.array([1.0, 0, 0, 0, 0, 0, 0])
    assert pinball_score(np.array(0.0), quantiles) == pytest.approx(2 * 0.975 / 7)


def test_the_baseline_spreads_past_changes_both_ways_around_the_last_week():
    quantiles = baseline(np.array([0.0, 1.0, 2.0]))
    assert quantiles[0] == pytest.approx([1, 1, 1, 2, 3, 3, 3])
    assert quantiles[1] == pytest.approx(4 * QUANTILES)
    assert np.isnan(quantiles[2:]).all()


def test_the_baseline_never_falls_below_zero():
    assert baseline(np.array([2.0, 1.0, 0.0]))[0] == pytest.approx([0, 0, 0, 0, 1, 1, 1])


def test_only_whole_known_weeks_are_scored(tables):
    weeks = compare(tables, {ORIGIN: Forecast(KILIFI, np.full((2, 1, 4, 7), 21.0))})
    assert weeks["name"].tolist() == ["county_cases"] * 2
    assert weeks["score"].tolist() == [0, 0]
    assert weeks["inside"].all()
    # Eleven weeks give ten changes, of which two are by log(15 / 8).
    unchanged = np.log(8) + np.log(15 / 8) * np.array([-1, -0.1, 0, 0, 0, 0.1, 1])
    assert weeks["baseline"].iloc[0] == pytest.approx(pinball_score(np.log([22]), unchanged)[0])


def test_sums_are_scored_only_if_they_are_the_forecast_weeks(tables):
    forecasts = {ORIGIN: Forecast(KILIFI, np.full((2, 1, 4, 7), 18.0))}
    same, others, months = (
        compare(replace(tables, counts=summed(tables.counts, frequency)), forecasts)
        for frequency in ("W-SUN", "W-FRI", "M")
    )
    pd.testing.assert_frame_equal(same, compare(tables, forecasts))
    assert (len(same), len(others), len(months)) == (2, 0, 0)


def test_a_bad_forecast_misses_its_targets(tables):
    ratio, inside = judge(tables, {ORIGIN: Forecast(KILIFI, np.zeros((2, 1, 4, 7)))}).scores
    assert ratio.value > 1
    assert (ratio.met, inside.value, inside.met) == (False, 0, False)


def test_the_table_labels_every_value():
    quantiles = np.arange(2 * 48 * 4 * 7.0).reshape(2, 48, 4, 7)
    table = forecast_table({ORIGIN: Forecast(COUNTIES, quantiles)})
    assert list(table) == ["origin", "week_end", "place", "stream", "quantile", "value"]
    values = table.set_index(["week_end", "place", "stream", "quantile"])["value"]
    assert values[date(2020, 10, 4), "Kenya", "deaths", 0.9] == quantiles[1, 47, 1, 5]
    assert values[date(2020, 9, 27), "Kwale", "pcr_positive", 0.1] == quantiles[0, 1, 0, 1]
