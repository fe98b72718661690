"""An official finds a county on the map, and sends the view to a colleague."""

import pytest
from playwright.sync_api import expect

from tests.support.browser import PHONE

MAP = "Share of people infected"


def heading(visitor):
    return visitor.page.get_by_role("heading", level=1)


def attack_rate(server, place, day):
    body = {"places": [place], "measures": ["attack_rate"], "on": [day]}
    answer = server.post("api/v1/simulate", json=body).json()
    return answer["results"][place]["baseline"]["attack_rate"]["mean"][0]


def fills(card):
    return card.locator(".js-fill").evaluate_all("(paths) => paths.map((path) => path.style.fill)")


def test_from_the_map_to_a_county_and_back(visitor, server):
    visitor.open()
    expect(heading(visitor)).to_contain_text(f"{attack_rate(server, 'Kenya', '2021-06-01'):.0%}")
    assert len(visitor.callbacks) == 1

    for county in ("Turkana", "Mombasa"):
        visitor.click_county(visitor.card(MAP), county)
        expect(heading(visitor)).to_contain_text(f"people in {county}")
        assert visitor.query == {"county": county}
    assert visitor.page.title() == "Mombasa · COVID-19 in Kenya"

    for place in ("Turkana", "Kenya"):
        visitor.page.go_back()
        expect(heading(visitor)).to_contain_text(f"people in {place}")
    assert len(visitor.idle().callbacks) == 5


def test_the_slider_recolours_the_map_without_a_request(visitor, server):
    card = visitor.open().card(MAP)
    colours, requests = fills(card), len(visitor.requests)
    card.get_by_role("slider").fill("192")
    card.get_by_role("button", name="Later").click()
    visitor.idle()
    assert "1 September 2020" in visitor.words_in(card)
    assert "projected" not in visitor.words_in(card)
    assert fills(card) != colours
    assert len(visitor.requests) == requests
    assert visitor.query == {"date": "2020-09-01"}

    rows = {row["place"]: row for row in visitor.csv_rows(card)}
    assert len(rows) == 48
    expected = 100 * attack_rate(server, "Kisumu", "2020-09-01")
    assert float(rows["Kisumu"]["value"]) == pytest.approx(expected, abs=0.0501)


def test_a_link_reopens_the_same_view(visitor, new_visitor, server):
    page = visitor.open("county?county=Murang'a").page
    visitor.card(MAP).get_by_role("slider").fill("300")
    for choice in ("Deaths", "Together", "Fade over time"):
        page.get_by_role("radio", name=choice).click()
        visitor.idle()
    assert len(visitor.callbacks) == 4

    colleague = new_visitor(server).open(page.url)
    pictures = [each.page.locator(".plot").all_text_contents() for each in (visitor, colleague)]
    assert pictures[0] == pictures[1]
    assert "17 December 2020" in colleague.words_in(colleague.card("Reported deaths so far"))
    assert "half fade in a year" in colleague.words_in(colleague.card("Antibodies"))

    # The menu leads to the page as it opens, though its path has not changed.
    page.get_by_role("link", name="County", exact=True).click()
    expect(heading(visitor)).to_contain_text("Nairobi")
    expect(page.get_by_role("radio", name="Infected")).to_be_checked()
    assert "1 June 2021" in visitor.idle().words_in(visitor.card(MAP))


def tab_to(visitor, control):
    for _ in range(150):
        visitor.page.keyboard.press("Tab")
        if control.evaluate("(control) => control === document.activeElement"):
            return
    pytest.fail("The Tab key never reached the control.")


def test_the_keyboard_alone_is_enough(visitor):
    page = visitor.open().page
    tab_to(visitor, page.get_by_role("radio", name="Infected"))
    page.keyboard.press("ArrowRight")
    card = visitor.idle().card("Share of people with antibodies")
    tab_to(visitor, card.get_by_role("slider"))
    page.keyboard.press("ArrowLeft")
    tab_to(visitor, card.get_by_role("button", name="Table"))
    page.keyboard.press("Enter")
    tab_to(visitor, card.get_by_role("link", name="Baringo"))
    page.keyboard.press("Enter")
    expect(heading(visitor)).to_contain_text("Baringo")
    assert visitor.query == {"county": "Baringo", "measure": "seroprevalence", "date": "2021-05-31"}

    picker = visitor.idle().page.get_by_role("button", name="County: ")
    tab_to(visitor, picker)
    page.keyboard.press("Enter")
    page.get_by_role("searchbox").wait_for()
    assert visitor.serious_faults() == []
    page.get_by_role("searchbox").press_sequentially("Wajir")
    expect(page.get_by_role("radio", name="Baringo")).to_have_count(0)
    page.keyboard.press("Enter")
    expect(heading(visitor)).to_contain_text("Wajir")
    expect(picker).to_be_focused()


def test_the_county_table_sorts_by_value(visitor):
    table = visitor.open().page.get_by_role("table")
    names = table.get_by_role("rowheader")
    for first in ("Nairobi", "Lamu"):
        table.get_by_role("button", name="People").click()
        expect(names.first).to_have_text(first)
    assert names.count() == 47


def test_tiny_counties_can_be_tapped_on_a_phone(new_visitor, server):
    visitor = new_visitor(server, size=PHONE, has_touch=True).open()
    for county in ("Vihiga", "Nairobi"):
        card = visitor.card(MAP)
        locate = "(figure, name) => kenyadash.cards.of(figure).picture.layout.pointOf(name)"
        point = card.evaluate(locate, county)
        card.locator(".picture").tap(position={"x": point["x"] + 11, "y": point["y"]})
        expect(heading(visitor)).to_contain_text(county)
        visitor.idle()


def test_a_slow_answer_shows_that_the_site_is_working_and_a_lost_one_says_so(visitor):
    page, held = visitor.open().page, []
    page.route("**/_dash-update-component*", lambda route: held.append(route))
    page.get_by_role("radio", name="Deaths").click()
    expect(page.locator("#working")).to_have_text("Working…")

    visitor.expect_error("ERR_FAILED|Callback failed|Failed to fetch")
    held[0].abort()
    expect(page.get_by_role("alert")).to_contain_text("The server cannot be reached")
    expect(page.locator("#working")).to_be_empty()


def test_a_data_folder_brings_weeks_days_and_official_boundaries(new_visitor, data_server):
    visitor = new_visitor(data_server).open("county?county=Kisumu")
    assert "IEBC" in visitor.words_in(visitor.card(MAP))
    totals = {}
    for period in ("Week", "Day", "Month"):
        visitor.page.get_by_role("radio", name=period).click()
        rows = visitor.idle().csv_rows(visitor.card("Positive tests"))
        observed = [int(row["value"]) for row in rows if row["series"] == "Observed"]
        totals[len(observed)] = sum(observed)
    assert len(totals) == 3
    assert len(set(totals.values())) == 1
    assert visitor.query == {"county": "Kisumu", "by": "month"}
