import re
from dataclasses import replace
from datetime import date

import pytest
from plotly.io.json import to_json_plotly

from kenyadash.bundle.posterior import CountyFit, RivalMode
from kenyadash.cache import memory_cache
from kenyadash.charts.antibodies import seroprevalence_chart
from kenyadash.core.counties import COUNTY_NAMES, KENYA
from kenyadash.core.dates import long_date
from kenyadash.scenarios.service import Service
from kenyadash.web.page import Query
from kenyadash.web.pages import county, methods, overview
from tests.support.answers import digests
from tests.support.callbacks import CALLBACK, opening
from tests.support.made_up import made_up_bundle


def text_of(page, context, **parameters):
    return to_json_plotly(page.PAGE.layout(context, Query(parameters)))


def serving(context, **fits):
    bundle = made_up_bundle(draw_count=4)
    service = Service(replace(bundle, fits={**bundle.fits, **fits}), memory_cache())
    return replace(context, service=service)


@pytest.mark.slow
def test_every_county_has_a_page_with_no_missing_number(context):
    for name in COUNTY_NAMES:
        text = text_of(county, context, county=name)
        assert f"of people in {name} had been infected" in text
        assert "not known" not in text


@pytest.mark.slow
def test_the_reader_is_told_that_the_model_runs_high_in_september_2020(context):
    chart = seroprevalence_chart(context.on("three-waves").service, KENYA)
    assert "runs high in Sep 2020" in chart.caption.note
    assert "against 9.1%" in chart.caption.note


@pytest.mark.slow
@pytest.mark.parametrize("page", [overview, county, methods])
def test_imported_draws_without_dates_or_data_are_labelled(context, page):
    text = text_of(page, serving(context))
    assert "imported" in text
    assert "(projected)" not in text
    assert "observed and predicted" not in text


@pytest.mark.slow
def test_a_weak_county_says_why_and_what_the_rival_would_mean(context):
    rival = RivalMode(log_posterior_gap=3, attack_rate=0.6)
    fit = CountyFit(origin="carried over", rival_modes=(rival,), warnings=("Only 9 tests.",))
    text = text_of(county, serving(context, Lamu=fit), county="Lamu")
    for words in ("Weak estimate", "gives 60% infected", "Only 9 tests.", "carried over"):
        assert words in text


@pytest.mark.slow
def test_a_fit_to_later_data_extends_the_charts(context):
    fit = CountyFit(origin="fitted", data_end=date(2022, 3, 1))
    text = text_of(county, serving(context, Lamu=fit), county="Lamu")
    assert "By 1 March 2022, about" in text
    assert "21 February 2020 to 1 March 2022" in text


@pytest.mark.parametrize(
    ("parameters", "notice"),
    [
        ({"county": "Nairobbi"}, "Did you mean Nairobi?"),
        ({"county": "Lamu + Kwale"}, "No county called"),
        ({"date": "2021-02-30"}, "is not a date from 21 February 2020 to 31 December 2022"),
        ({"date": "20210601"}, "written like 2021-06-01"),
        ({"date": "2019-01-01"}, "is not a date from"),
        ({"measure": "cases"}, "is not one of: attack_rate"),
        ({"scale": "log"}, "is not one of: date"),
        ({"by": "week"}, "is not one of: month"),
    ],
)
def test_a_bad_link_opens_the_page_with_a_notice(client, parameters, notice):
    answer = client.post(CALLBACK, json=opening("/county", **parameters))
    assert notice in answer.text
    assert "of people in Nairobi" in answer.text


@pytest.mark.parametrize("route", [None, [], {"path": 1}, {"path": "/", "parameters": "x"}])
def test_a_forged_route_is_refused_in_words(client, route):
    body = opening("/")
    body["inputs"][0]["value"] = route
    assert "The address must have a path" in client.post(CALLBACK, json=body).text


def test_an_unknown_address_is_not_found(client):
    statuses = [client.get(path).status_code for path in ("/", "/county", "/county/", "/nothing")]
    assert statuses == [200, 200, 200, 404]
    assert "There is no such page" in client.post(CALLBACK, json=opening("/nothing")).text


def lines_of(client, path, **parameters):
    answer = client.post(CALLBACK, json=opening(path, **parameters)).json
    return [
        line for line in digests.page(answer["response"]["page"]["children"]) if str(line) == line
    ]


def after_the_headline(lines):
    first = next(n for n, line in enumerate(lines) if line.startswith("By "))
    return " ".join(lines[first : lines.index("New infections a day")])


@pytest.mark.slow
@pytest.mark.parametrize("name", ["Mandera", "Nakuru", "Samburu"])
def test_poor_fits_are_said_by_the_headline_and_in_the_table(client, name):
    own = lines_of(client, "/county", county=name, model="three-waves")
    assert "Poor fit" in after_the_headline(own)
    [row] = (line for line in lines_of(client, "/", model="three-waves") if line.startswith(name))
    assert row.endswith("Poor fit" if name == "Nakuru" else "Poor fit, borrowed")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "day", "caution"),
    [
        ("three-waves", "2021-04-18", ""),
        ("three-waves", "2021-04-19", "This date is 1 day past the end of the data"),
        ("pandemic", "2021-09-26", ""),
        ("pandemic", "2021-09-27", "County data end on 26 September 2021"),
    ],
)
def test_a_date_past_the_data_says_so_by_the_headline(client, model, day, caution):
    words = after_the_headline(lines_of(client, "/county", model=model, date=day))
    assert words.startswith(f"By {long_date(date.fromisoformat(day))}")
    assert caution in words
    assert bool(re.search("past the end|data end", words)) == bool(caution)


def test_the_first_screen_says_where_things_stood_at_the_end(client):
    assert "By 31 December 2022, " in after_the_headline(lines_of(client, "/"))


def test_a_county_stands_beside_its_neighbours_and_kenya(client):
    lines = lines_of(client, "/county", county="Mandera", model="three-waves", date="2020-02-21")
    table = lines[: lines.index("How the epidemic unfolded")]
    # A control is written as its value in brackets, and then its options.
    rows = dict(line.split(" | ", 1) for line in table if " | " in line and line[0] != "[")
    assert list(rows) == ["Place", "Mandera", "Wajir", "Kenya"]
    assert ["under one infected" in rows[name] for name in ("Mandera", "Kenya")] == [True, False]
    assert "Under one person infected, so this describes no real epidemic." in lines


@pytest.mark.parametrize("asked", [None, "2021-01-01", {"date": "2030-01-01"}, {"date": 5}])
def test_a_forged_date_is_refused_in_words(client, asked):
    states = {"overview-place": "Kenya", "model": "pandemic"}
    body = {
        "output": "overview-words.data",
        "outputs": {"id": "overview-words", "property": "data"},
        "inputs": [{"id": "overview-asked", "property": "data", "value": asked}],
        "state": [{"id": name, "property": "data", "value": each} for name, each in states.items()],
    }
    assert "is not a date from 21 February 2020" in client.post(CALLBACK, json=body).text
