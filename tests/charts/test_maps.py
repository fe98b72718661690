import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from kenyadash.charts import theme
from kenyadash.charts.county_map import colour_scale, still_scale
from kenyadash.charts.description import Axis, Caption, Chart, Series
from kenyadash.charts.maps import (
    MapChart,
    MapValue,
    diverging_scale,
    even_edges,
    fitted_edges,
    fitted_scale,
    sequential_scale,
)
from kenyadash.charts.payload import payload
from kenyadash.core.wording import number
from kenyadash.models.catalogue import MODELS
from kenyadash.models.measures import TENTHS


def lightness(colour):
    return np.dot(list(bytes.fromhex(colour[1:])), (0.299, 0.587, 0.114))


def test_a_value_has_the_colour_of_its_label():
    scale = sequential_scale("percent", [0.1, 0.2])
    assert scale.labels == ["below 10%", "10% to 20%", "20% or more"]
    # 19.996% is written 20.0%.
    classes = [scale.colours.index(scale.colour(value)) for value in (0.09, 0.1, 0.19996)]
    assert classes == [0, 1, 2]
    assert scale.colour(math.nan) == theme.NO_DATA


@pytest.mark.parametrize(
    "measure",
    [m for model in MODELS.values() for m, _ in model.mapped.values()],
    ids=lambda m: m.name,
)
def test_maps_can_be_read_in_grey(measure):
    scale = colour_scale(measure.format, measure.map.colouring)
    darkens = np.diff([lightness(colour) for colour in scale.colours]) < 0
    below = 0 if scale.centre is None else scale.edges.index(scale.centre)
    assert not darkens[:below].any()
    assert darkens[below + (scale.centre is not None) :].all()


@given(
    st.lists(st.just(0.0) | st.floats(1e-4, 1e7) | st.floats(-1e7, -1e-4), max_size=5),
    st.sampled_from(["count", "number", "points", "days"]),
)
def test_a_diverging_scale_is_even_about_zero_and_its_edges_read_differently(values, unit):
    scale = diverging_scale(unit, values)
    assert scale.edges == tuple(-edge for edge in reversed(scale.edges))
    assert scale.colour(0) == theme.BLUE_TO_RED[3]
    assert len(set(scale.edge_labels)) == len(scale.edges)


def test_even_edges_lie_inside_the_values():
    assert even_edges(43) == [5, 10, 15, 20, 25, 30, 35, 40]


def test_a_map_with_dates_is_sent_as_steps_that_add_up_across_a_gap():
    values = {"Lamu": MapValue(np.array([0.1234, math.nan, 0.2, 0.15]))}
    scale = sequential_scale("percent", [0.1, 0.2])
    sent = payload(
        MapChart(Caption("T", "P", "", source=""), "Share", values, scale, dates=list("abcd"))
    )
    assert (sent["decimals"], sent["steps"]["Lamu"]) == (3, [[123, None, 77, -50], None, None])


def test_a_legend_of_shares_has_plain_percentages():
    scale = sequential_scale("share", (0.005, 0.5, 0.975))
    assert scale.edge_labels == ["0.50%", "50%", "98%"]


@pytest.mark.parametrize("unit", ["percent", "share"])
def test_rounding_for_the_browser_does_not_change_the_words(unit):
    values = np.array([0.9999999, 1] + ([0.9503, 0.0098, 0.8149, 0.8251] * (unit == "share")))
    days = [f"Day {day}" for day in range(len(values))]
    caption = Caption("Infected", "Kenya", "", "", "", source="")
    scale = sequential_scale(unit, (0.1, 0.2))
    sent = payload(MapChart(caption, "Share", {"Lamu": MapValue(values)}, scale, dates=days))
    on_map = np.cumsum(sent["steps"]["Lamu"][0]) / 10 ** sent["decimals"]
    on_chart = payload(Chart(caption, Axis("Share", unit), [Series("Lamu", days, values)]))
    for received in (on_map, on_chart["series"][0]["y"]):
        assert [number(each, unit) for each in received] == [number(each, unit) for each in values]


@given(
    st.sampled_from(["percent", "share", "ratio", "rate"]),
    st.floats(0, 1),
    st.floats(0, 1),
    st.sampled_from([1, 5, 40]),
)
def test_fitted_classes_are_few_and_read_differently(unit, one, other, stretch):
    ends = sorted(end * (1 if unit in ("percent", "share") else stretch) for end in (one, other))
    edges = fitted_edges(unit, *ends)
    scale = fitted_scale(unit, edges, theme.BLUES, 1 if unit == "ratio" else None)
    assert len(set(scale.edge_labels)) == len(scale.edges) == len(scale.colours) - 1 <= 9
    assert unit != "share" or max(edges) <= 0.95


@pytest.mark.parametrize("ends", [(1.6, 4.0), (0.7, 1.3), (0.4, 0.8)])
def test_fitted_classes_keep_blue_for_shrinking_and_red_for_growing(ends):
    scale = fitted_scale("ratio", fitted_edges("ratio", *ends), theme.BLUES, 1)
    colours = {value: scale.colour(value) for value in np.linspace(*ends, 25).round(2)}
    assert len(set(colours.values())) >= 4
    for value, colour in colours.items():
        red, _, blue = bytes.fromhex(colour[1:])
        assert (red > blue) == (value >= 1)


def test_the_still_scale_is_finer_where_the_counties_bunch():
    bunched = still_scale("share", TENTHS, np.array([0.46, 0.6, 0.79]))
    assert bunched.edges == (0.1, 0.3, 0.5, 0.55, 0.6, 0.65, 0.7, 0.75, 0.9)
    assert still_scale("share", TENTHS, np.array([0.05, 0.85])).edges == TENTHS.edges


def test_one_person_in_a_large_county_is_not_sent_as_no_difference():
    values = {"Nairobi": MapValue(100 / 4.4e6), "Lamu": MapValue(40.0, 30.0, 50.0)}
    caption = Caption("Difference", "Kenya", "2021", source="made up")
    sent = payload(MapChart(caption, "Per 100", values, diverging_scale("rate", [40])))
    assert sent["steps"]["Nairobi"][0][0] / 10 ** sent["decimals"] == pytest.approx(2.27e-5)
    assert sent["steps"]["Lamu"] == [[n * 10 ** sent["decimals"]] for n in (40, 30, 50)]
