import re

from playwright.sync_api import expect

from tests.support.scenarios_page import ScenariosPage

CALLBACKS = re.compile("_dash-update-component")


def refuse(route):
    route.fulfill(status=503, headers={"Retry-After": "1"}, json={"error": "Too busy."})


def test_the_page_says_so_keeps_the_form_and_catches_up_by_itself(visitor):
    scenarios, page = ScenariosPage(visitor), visitor.page
    before = scenarios.summary.inner_text()
    visitor.expect_error("503")
    page.route(CALLBACKS, refuse)
    box = scenarios.box("Name")
    for text in ("First thought", "Second thought"):
        with page.expect_response(CALLBACKS):
            box.fill(text)
    expect(page.locator("#busy")).to_contain_text("The server is busy")
    expect(box).to_have_value("Second thought")
    assert scenarios.summary.inner_text() == before

    page.unroute(CALLBACKS)
    scenarios.settle()
    expect(page.locator("#busy, #failure")).to_have_count(0)
    expect(box).to_have_value("Second thought")
    expect(scenarios.summary).to_contain_text("Second thought")


def test_a_refused_callback_is_not_sent_again_once_a_newer_has_taken_its_place(visitor):
    body = visitor.open("methods").callbacks[0].post_data
    visitor.expect_error("503")
    visitor.page.route(CALLBACKS, refuse, times=2)
    twice = """(body) => {
        const options = {method: "POST", headers: {"Content-Type": "application/json"}, body};
        const ask = async () => (await fetch("_dash-update-component", options)).status;
        return Promise.all([ask(), ask()]);
    }"""
    assert visitor.page.evaluate(twice, body) == [204, 200]
