import re

import pytest
from playwright.sync_api import expect

from tests.support.browser import PHONE

STEP = "**/_outbreak-step"
CURVE = "New cases with symptoms"


def headline(visitor):
    return visitor.page.locator("#outbreak-summary h2")


def measure(visitor, name):
    return visitor.page.get_by_role("group", name=name)


def test_a_preview_comes_first_and_the_ensemble_replaces_it_despite_a_lost_step(visitor):
    page, held = visitor.page, []
    page.route(STEP, lambda route: held.append(route), times=1)
    with page.expect_request(STEP):
        page.goto(f"{visitor.url}outbreak?runs=12&seed=5")
    expect(headline(visitor)).to_contain_text("On its average path, the outbreak infects 89%")
    expect(visitor.card(CURVE)).to_contain_text("Preview")
    expect(page.locator("#outbreak-status")).to_contain_text("0 of 12 runs")
    expect(page.locator("#outbreak-progress")).to_be_visible()

    visitor.expect_error("ERR_CONNECTION_RESET")
    held[0].abort("connectionreset")
    expect(headline(visitor)).to_contain_text("takes off in all 12 runs")
    visitor.idle()
    assert "Median and 95% interval of all 12 runs" in visitor.words_in(visitor.card(CURVE))
    assert "built-in inputs" in visitor.words_in(visitor.card(CURVE))
    expect(page.locator("#failure, #outbreak-progress:visible")).to_have_count(0)


def test_a_plan_made_in_the_form_reopens_from_its_link(visitor, new_visitor, server):
    page = visitor.open("outbreak?runs=12&county=Kisumu").page
    page.get_by_role("button", name="Late distancing").click()
    expect(measure(visitor, "Distancing").get_by_label("From day")).to_have_value("45")
    page.get_by_label("Reproduction number", exact=True).fill("2.5")
    measure(visitor, "Case isolation").get_by_role("checkbox").press("Space")
    expect(page).to_have_url(re.compile(r"(?=.*r0=2\.5)(?=.*isolation=0)(?=.*distancing=45-120)"))
    visitor.idle()
    words = page.locator("#outbreak-detail .outbreak-words")
    expect(words).to_contain_text(re.compile(r"on day 120, the outbreak rebounds in .*12 runs"))
    expect(words).to_contain_text("infectious in Kisumu")

    the_map, requests = visitor.card("Share of people infected"), len(visitor.requests)
    the_map.get_by_role("slider").fill("3")
    assert "Day 20" in visitor.idle().words_in(the_map)
    visitor.click_county(the_map, "Turkana")
    expect(page.locator(".outbreak-picked th")).to_have_text("Turkana")
    assert not [request for request in visitor.requests[requests:] if request.method == "POST"]
    assert visitor.query["version"] == "1"
    assert not visitor.serious_faults()

    other = new_visitor(server, size=PHONE).open(page.url)
    assert other.page.locator(".outbreak-words").inner_text() == words.inner_text()
    assert not any("_outbreak-step" in request.url for request in other.requests)
    assert "Day 20" in other.words_in(other.card("Share of people infected"))
    expect(measure(other, "Distancing").get_by_label("Lifted on day")).to_have_value("120")
    assert not other.scrolls_sideways()
    assert not other.clipped_words()
    assert len(other.csv_rows(other.card("by age"))) >= 17


def test_an_answer_for_an_earlier_plan_is_never_shown(visitor):
    page, held = visitor.page, []
    page.route(STEP, lambda route: held.append(route), times=1)
    with page.expect_request(STEP):
        page.goto(f"{visitor.url}outbreak?runs=2&seed=6")
    page.get_by_label("Reproduction number", exact=True).fill("0.5")
    expect(headline(visitor)).to_have_text("The outbreak dies out in all 2 runs.")
    held[0].continue_()
    expect(headline(visitor.idle())).to_have_text("The outbreak dies out in all 2 runs.")


def test_a_mistake_is_explained_beside_its_field_and_nothing_typed_is_lost(visitor):
    page = visitor.open("outbreak?r0=0.5&runs=2&movement=10-20").page
    restrictions = measure(visitor, "Movement restrictions")
    page.get_by_label("Reproduction number", exact=True).fill("2,5x")
    restrictions.get_by_label("Lifted on day").fill("5")
    expect(restrictions).to_contain_text("Choose a day after the first, 10.")
    expect(page.locator("#outbreak-r0-problem")).to_contain_text("Write a number from 0.5 to 10")
    expect(page.locator("#outbreak-status")).to_contain_text("for the plan before")
    expect(page.get_by_label("Reproduction number", exact=True)).to_have_value("2,5x")
    assert visitor.query["r0"] == "0.5"
    assert not visitor.serious_faults()


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("version=2&r0=0.5", "needs a newer kenyadash"),
        ("r0=0.5&runs=2&inputs=authors-counties", "this server has no data folder"),
    ],
)
def test_a_link_that_cannot_be_honoured_says_so(visitor, query, message):
    expect(visitor.open(f"outbreak?{query}").page.locator("#page")).to_contain_text(message)
