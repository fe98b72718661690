"""What a full server refuses, and what it still answers."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext

import pytest
from flask import Flask

from kenyadash.core.waiting import keeping_its_place
from kenyadash.scenarios import turns
from kenyadash.web.hosting import admission
from tests.support.callbacks import CALLBACK, opening
from tests.support.server import wait_until


@pytest.fixture
def full(client, monkeypatch):
    queue = admission.admission_of(client.application)
    monkeypatch.setattr(queue, "most_waiting", -queue.working_threads)
    return client


@pytest.mark.parametrize(
    ("path", "body"),
    [
        (CALLBACK, opening("/")),
        ("/api/v1/simulate", {}),
        ("/api/v1/outbreak", {}),
        ("/_outbreak-step", {}),
    ],
)
def test_work_is_refused_with_a_time_to_come_back(full, path, body):
    answer = full.post(path, json=body)
    assert (answer.status_code, answer.headers["Retry-After"]) == (503, "5")
    assert "too busy" in answer.json["error"]
    assert answer.headers["X-Content-Type-Options"] == "nosniff"


@pytest.mark.parametrize(
    "path",
    [
        "/healthz",
        "/",
        "/scenarios",
        "/assets/core/_all.js",
        "/assets/start.js",
        "/_boundaries.json",
        "/_dash-layout",
        "/_dash-dependencies",
        "/_dash-component-suites/dash/dcc/dash_core_components.js",
    ],
)
def test_the_page_still_loads_and_so_can_say_why_it_waits(full, path):
    assert full.get(path).status_code == 200


def test_a_short_queue_is_full_once_its_first_has_waited_too_long(monkeypatch):
    app, gate = Flask("small"), threading.Event()
    admission.queue_work(app)
    app.add_url_rule("/work", "work", lambda: str(gate.wait(60)))
    queue = admission.admission_of(app)
    queue.working_threads = 1
    with ThreadPoolExecutor(2) as pool:
        taken = [pool.submit(app.test_client().get, "/work") for _ in range(2)]
        wait_until(lambda: (queue._in_hand, len(queue._waiting_since)) == (2, 1), "one to wait")
        monkeypatch.setattr(admission, "_LONGEST_WAIT_SECONDS", 0)
        refusal = app.test_client().get("/work")
        gate.set()
    assert refusal.status_code == 503
    assert [each.result().text for each in taken] == ["True", "True"]
    assert app.test_client().get("/work").text == "True"


@pytest.mark.parametrize("keeps_its_place", [False, True])
def test_a_request_that_waits_to_simulate_lets_others_pass(keeps_its_place):
    app = Flask("small")
    admission.queue_work(app)
    queue = admission.admission_of(app)
    queue.working_threads = 1
    app.add_url_rule("/page", "page", lambda: "page")

    @app.get("/map")
    def simulate():
        with keeping_its_place() if keeps_its_place else nullcontext(), turns.turn_for(47):
            return "map"

    with ThreadPoolExecutor(2) as pool:
        with turns.turn_for(47):
            slow = pool.submit(app.test_client().get, "/map")
            wait_until(lambda: len(turns._in_hand) == 2, "the map to wait")
            quick = pool.submit(app.test_client().get, "/page")
            if keeps_its_place:
                wait_until(lambda: len(queue._queue) == 1, "the page to queue")
            else:
                assert quick.result(60).text == "page"
            assert (slow.done(), quick.done()) == (False, not keeps_its_place)
        assert (slow.result(60).text, quick.result(60).text) == ("map", "page")
    assert not (queue._working or queue._aside or queue._in_hand)
