"""What the studies' data add to the pages. These tests share a server that no other needs."""

import pytest
from playwright.sync_api import expect

from kenyadash.scenarios.hospitals import capacity_of
from tests.support.scenarios_page import ScenariosPage
from tests.support.server import running_server

CURVE = "New cases with symptoms"


@pytest.fixture(scope="module")
def data_server(shared, head_start):
    """gunicorn with the studies' data and the official boundaries."""
    with running_server(data=shared / "data", head_start=head_start) as running:
        yield running


def test_a_data_folder_brings_weeks_days_and_official_boundaries(new_visitor, data_server):
    visitor = new_visitor(data_server).open("county?county=Kisumu&model=three-waves")
    assert "IEBC" in visitor.words_in(visitor.card("Share of people infected"))
    visitor.page.locator("summary", has_text="How well the model fits").click()
    visitor.idle()
    totals = {}
    for period in ("Week", "Day", "Month"):
        visitor.page.get_by_role("radio", name=period).click()
        rows = visitor.idle().csv_rows(visitor.card("Positive tests"))
        observed = [int(row["value"]) for row in rows if row["series"] == "Observed"]
        totals[len(observed)] = sum(observed)
    assert len(totals) == 3
    assert len(set(totals.values())) == 1
    assert visitor.query == {"county": "Kisumu", "model": "three-waves", "by": "month"}


def test_a_short_last_week_is_marked_and_a_link_unfolds_it(new_visitor, data_server):
    visitor = new_visitor(data_server).open("?model=three-waves&by=week")
    card = visitor.card("Reported deaths: observed")
    assert "Part-period" in visitor.words_in(card)
    before, last = (
        (row["value"], row["part_period"], row["note"]) for row in visitor.csv_rows(card)[-2:]
    )
    assert (before, last) == (("174", "no", ""), ("79", "yes", "only 3 of 7 days"))
    card.get_by_role("button", name="Table").click()
    expect(card.locator("tbody tr").last).to_contain_text("only 3 of 7 days")


def test_one_click_takes_the_data_folders_beds(new_visitor, data_server, shared):
    shared.require("data/kenyacov/hospital_capacity_county.csv")
    page = ScenariosPage(new_visitor(data_server), "scenarios?preset=delta-lockdown&place=Nairobi")
    page.press("Use the data folder's")
    assert dict(capacity_of(page.linked.scenarios[0])) == {"beds": 4006, "icu_beds": 110}
    expect(page.page.locator("#scenario-hospitals")).to_contain_text("against 110 ICU beds")


def test_a_data_folder_brings_the_authors_inputs(new_visitor, data_server, shared):
    shared.require("data/kenyacov/contacts.csv")
    visitor = new_visitor(data_server).open("outbreak?runs=2")
    assert "the authors' inputs for 47 counties" in visitor.words_in(visitor.card(CURVE))
    visitor.page.get_by_text("More settings", exact=True).click()
    visitor.page.locator("#outbreak-inputs").click()
    visitor.page.get_by_text("20 regions").click()
    expect(visitor.card(CURVE)).to_contain_text("20 regions")
    assert visitor.idle().query["inputs"] == "authors-regions"
