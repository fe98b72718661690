"""The Evidence page's numbers and words, without a browser."""

import json
from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from plotly.io.json import to_json_plotly

from kenyadash.bundle.fit_check import no_fit_check
from kenyadash.charts.description import Event
from kenyadash.charts.evidence.together import together_chart
from kenyadash.core.counties import KENYA, find_place, find_places
from kenyadash.core.errors import InputError
from kenyadash.core.intervals import Band
from kenyadash.evidence.estimates import reported_deaths
from kenyadash.web.page import Query
from kenyadash.web.pages.evidence import layout
from kenyadash.web.pages.evidence.calculator_form import read_form
from kenyadash.web.pages.evidence.disagreements import remarks
from kenyadash.web.pages.evidence.together import estimates_for
from kenyadash.web.studies import studies_of
from tests.support.scores import with_only

VIEWS = ("together", "first-wave", "serology", "deaths")


def page_text(context, **parameters):
    page = json.loads(to_json_plotly(layout(context, Query(parameters))))
    return json.dumps(page, ensure_ascii=False)


def remarks_on(context, estimates):
    return dict(remarks(estimates, studies_of(context).first_wave))


def level(value):
    return Band(*(np.full(700, value + shift) for shift in (0, 0, -0.001, 0.001)))


def at_levels(estimates, **levels):
    """Each keyword gives a curve's level in the pandemic model and in the published one."""
    models = [
        each._replace(**{name: level(values[position]) for name, values in levels.items()})
        for position, each in enumerate(estimates.models)
    ]
    return replace(estimates, models=models)


def test_the_chart_has_every_estimate_and_says_what_each_is(context):
    chart = together_chart(estimates_for(context, KENYA))
    ours, published, first_wave, donors, surveys, deaths = chart.series
    assert (ours.x[-1], first_wave.x[-1]) == (date(2021, 6, 1), date(2020, 9, 30))
    assert (ours.name, ours.unit) == ("Whole-pandemic model: ever infected", "share")
    assert published.name == "Published model: ever infected"
    assert published.y[-1] == pytest.approx(0.81, abs=0.01)
    assert "antibodies" in donors.name and "antibodies" in surveys.name
    assert surveys.y == [0.043, 0.091, 0.485]
    share = 934 / 0.0068 / KENYA.population
    assert deaths.y[deaths.x.index(date(2020, 9, 9))] == pytest.approx(share)
    assert chart.data_end is None
    assert chart.events == [Event(date(2021, 4, 18), "Published model's data end")]


def test_a_regions_donors_are_not_passed_off_as_the_countys(context):
    kisumu, siaya = (estimates_for(context, find_place(name)) for name in ("Kisumu", "Siaya"))
    assert "Donors in the Nyanza region" in together_chart(kisumu).series[3].name
    for one, other in zip(kisumu.models, siaya.models, strict=True):
        assert np.array_equal(one.antibodies.mean, other.antibodies.mean)
        assert not np.array_equal(one.infected.mean, other.infected.mean)


@pytest.mark.parametrize(
    ("levels", "first_wave", "title"),
    [
        ((0.5, 0.5), 0.5, "Every model expects more antibodies than donors had"),
        ((0.1, 0.1), 0.1, "No model clearly differs from the donors"),
        ((0.1, 0.1), 0.02, "The first-wave model expects fewer antibodies than donors had"),
        ((0.1, 0.5), 0.5, "The published model and the first-wave model expect more antibodies"),
        ((0.5, 0.1), 0.02, "The whole-pandemic model expects more, and the first-wave model exp"),
    ],
)
def test_the_verdict_on_donors_follows_the_numbers(context, levels, first_wave, title):
    estimates = at_levels(estimates_for(context, KENYA), antibodies=levels)
    estimates = replace(estimates, first_wave_antibodies=level(first_wave))
    assert any(found.startswith(title) for found in remarks_on(context, estimates))


def test_the_blood_test_excuses_only_the_models_that_underrate_it(context):
    def text(levels):
        estimates = at_levels(estimates_for(context, KENYA), antibodies=levels)
        estimates = replace(estimates, first_wave_antibodies=level(0.1))
        return " ".join(remarks_on(context, estimates).values())

    assert "In the published model the blood test is taken" in text((0.5, 0.5))
    assert "less sensitive" not in text((0.5, 0.1))


@pytest.mark.parametrize(
    ("levels", "titles"),
    [
        (
            (0.002, 0.002),
            {
                "The first-wave model is higher than the other models",
                "Reported deaths do not point lower here",
            },
        ),
        (
            (0.34, 0.34),
            {
                "The first-wave model is close to the other models",
                "Reported deaths give far too low an answer",
            },
        ),
        (
            (0.002, 0.9),
            {
                "The first-wave model is higher than the whole-pandemic model, and lower than the "
                "published model",
                "Reported deaths point lower than the published model only",
            },
        ),
    ],
)
def test_the_verdicts_on_models_and_deaths_follow_the_numbers(context, levels, titles):
    estimates = at_levels(estimates_for(context, KENYA), infected=levels)
    assert titles <= set(remarks_on(context, estimates))


def test_a_large_but_uncertain_gap_is_not_called_agreement(context):
    estimates = at_levels(estimates_for(context, find_place("Kisumu")), infected=(0.25, 0.25))
    title = "The first-wave model is perhaps higher than the other models"
    assert title in remarks_on(context, estimates)


@pytest.mark.parametrize("view", ["trust", "together"])
@pytest.mark.parametrize(
    ("name", "present", "absent"),
    [
        ("three-waves", "ublished model", "pandemic model"),
        ("pandemic", "pandemic model", "(2021). It"),
    ],
)
def test_a_bundle_of_one_model_shows_that_model_alone(context, view, name, present, absent):
    text = page_text(with_only(context, context.services[name]), view=view)
    assert present in text and absent not in text
    assert ("Published model" in text) == (name == "three-waves")
    assert "other models" not in text and "these models" not in text


@pytest.mark.parametrize(
    ("parameters", "words"),
    [
        ({}, "Can these models be trusted?"),
        ({"view": "trust", "place": "Lamu"}, "Can these models be trusted?"),
        ({"place": "Lamu"}, "Every estimate together"),
        ({"scale": "log"}, "Every estimate together"),
    ],
)
def test_an_address_with_a_place_or_scale_opens_what_it_always_did(context, parameters, words):
    assert words in page_text(context, **parameters)


def test_the_calculators_own_count_does_not_depend_on_the_model_in_view(context):
    for name in context.services:
        assert "934 reported deaths in Kenya" in page_text(context.on(name), view="deaths")


@pytest.mark.parametrize("city", ["Nairobi", "Mombasa"])
def test_later_donors_are_said_to_be_below_the_first_wave_model(context, city):
    assert "The donors are well below it." in page_text(context, view="serology", place=city)


def test_the_first_wave_says_how_much_the_last_round_of_its_fit_matters(context):
    text = page_text(context, view="first-wave", place="Mombasa")
    assert "Across the first 4 rounds, the share infected has a range of 34% to 37%." in text


def test_a_peak_too_late_for_swabs_to_confirm_is_marked(context):
    service = studies_of(context).first_wave
    assert "still have been rising" in service.summary(find_place("Marsabit")).peak.doubt
    assert not service.summary(find_place("Nairobi")).peak.doubt


@pytest.mark.slow
def test_every_place_has_whole_sentences(context):
    for place in find_places(["all", "Kisumu + Lamu"]):
        found = remarks_on(context, estimates_for(context, place))
        assert len(found) >= 3
        assert "not known" not in " ".join(found.values()), place.name


def test_imported_draws_fall_back_on_the_first_waves_deaths(context):
    bundle = replace(context.service.bundle, fit_check=no_fit_check())
    counts = reported_deaths([bundle], studies_of(context).first_wave.study, KENYA)
    assert list(counts.items())[-1] == (date(2020, 9, 30), 741)


@pytest.mark.parametrize("view", VIEWS)
@pytest.mark.parametrize("place", ["Baringo", "Kisumu + Lamu"])
def test_every_view_opens_for_thin_data_and_for_groups(context, view, place):
    text = page_text(context, view=view, place=place)
    assert "data-chart" in text or "No deaths gives an answer of zero" in text
    assert "nan" not in text.replace("nandi", "")


@pytest.mark.slow
def test_a_data_folder_gives_weeks_and_fortnights(context, shared):
    shared.require("data/serology")
    rich = replace(context, data_dir=shared / "data")
    for view, finer in (("first-wave", "weeks fall inside"), ("serology", "16 May–30 May (1,125)")):
        assert finer in page_text(rich, view=view)
        assert finer not in page_text(context, view=view)


def test_a_faulty_data_folder_falls_back_on_months(context, tmp_path, caplog):
    (tmp_path / "first-wave").mkdir()
    assert "months fall inside" in page_text(replace(context, data_dir=tmp_path), view="first-wave")
    assert "no file with 'mobility' in its name" in caplog.text


def test_an_international_ratio_in_kenya_comes_with_a_warning(context):
    assert "Do not quote this" in page_text(context, view="deaths")
    assert "Do not quote this" not in page_text(context, view="deaths", deaths="9", population="99")


def test_the_form_reads_numbers_and_dates_as_people_type_them():
    typed = {"deaths": "1,500", "population": "2 000 000", "ifr_percent": "0.264%"}
    question = read_form(KENYA, "own", {**typed, "date": "07/08/2020"}, None)
    assert (question.deaths, question.people, question.ifr_percent) == (1500, 2e6, 0.264)
    assert question.date == date(2020, 8, 7)


@pytest.mark.parametrize(
    ("preset", "typed", "message"),
    [
        ("nairobi", {"deaths": "lots"}, "“Reported deaths”: Write a whole number from 0"),
        ("nairobi", {"deaths": "-4"}, "“Reported deaths”: Write a whole number from 0"),
        ("nairobi", {"deaths": "2.5"}, "“Reported deaths”: Write a whole number"),
        ("nairobi", {"population": "1000"}, "Type the number of deaths"),
        ("nairobi", {"date": "1 May 2020"}, "Type the number of deaths"),
        (
            "nairobi",
            {"deaths": "1", "date": "soon"},
            "“Counted up to”: Write a date with the day first",
        ),
        ("nairobi", {"missed_percent": "100"}, "“Deaths missed, %”: Write a number from 0 to 99"),
        ("own", {}, "Type a percentage under “Fatality ratio, %”"),
        (
            "own",
            {"ifr_percent": "1", "ifr_upper_percent": "2"},
            "“Lowest ratio, %”: Fill this in too",
        ),
    ],
)
def test_the_form_refuses_in_its_own_words(preset, typed, message):
    with pytest.raises(InputError, match=message):
        read_form(KENYA, preset, typed, 100)
