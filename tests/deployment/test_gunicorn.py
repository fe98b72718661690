"""`kenyadash serve` with two workers, as it runs in service."""

import threading
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest
import requests

from tests.support.server import running_server, wait_until

pytestmark = pytest.mark.slow
SIMULATE = "api/v1/simulate"


@pytest.fixture(scope="module")
def server(head_start):
    with running_server(workers=2, head_start=head_start) as server:
        wait_until(lambda: len(server.workers) == 2, "both workers")
        yield server


def body(percent, place="Lamu"):
    scenario = {"alpha_transmissibility_percent": percent}
    return {"scenario": scenario, "places": [place], "measures": ["rt"], "on": ["2021-03-01"]}


def test_it_listens_on_loopback_only(server):
    sockets = psutil.Process(server.process.pid).net_connections("all")
    listening = [each.laddr for each in sockets if each.status == psutil.CONN_LISTEN]
    assert {address.ip for address in listening} == {"127.0.0.1"}


def test_it_logs_each_request(server):
    server.get("api/v1/openapi.json?private=words")
    assert "GET /api/v1/openapi.json 200" in server.log
    assert "private" not in server.log


def test_simultaneous_identical_requests_are_computed_once(server):
    with ThreadPoolExecutor(8) as pool:
        answers = list(pool.map(lambda _: server.post(SIMULATE, json=body(3, "Kenya")), range(8)))
    assert sorted(answer.headers["X-Cache"] for answer in answers) == ["hit"] * 7 + ["miss"]
    assert len({answer.content for answer in answers}) == 1


@pytest.mark.parametrize(
    "content", [b" " * 20_000_000, (b" " * 100_000,) * 3], ids=["with a length", "chunked"]
)
def test_a_large_body_gets_its_refusal(server, content):
    answer = server.post(SIMULATE, data=content if isinstance(content, bytes) else iter(content))
    assert answer.status_code == 413
    assert "256 kB" in answer.json()["error"]


def test_it_carries_on_after_a_worker_is_killed_under_load(server):
    visitors, answered, lost, stop = 4, {}, [], threading.Event()

    def visit(visitor):
        for step in range(2000):
            if stop.is_set():
                return
            percent = 50 + (step * visitors + visitor) / 100
            try:
                answered[percent] = server.post(SIMULATE, json=body(percent))
            except requests.RequestException:
                lost.append(percent)

    victim = server.workers[0]
    with ThreadPoolExecutor(visitors) as pool:
        visits = [pool.submit(visit, visitor) for visitor in range(visitors)]
        try:
            wait_until(lambda: len(answered) >= 20, "the load to build")
            victim.kill()
            wait_until(lambda: len(set(server.workers) - {victim}) == 2, "a new worker")
            so_far = len(answered)
            wait_until(lambda: len(answered) >= so_far + 20, "more answers")
        finally:
            stop.set()
    assert [visit.exception() for visit in visits] == [None] * visitors
    assert {answer.status_code for answer in answered.values()} == {200}
    # Only what the worker had in hand is lost, and asking again is not blocked by its leases.
    assert len(lost) <= visitors
    answered |= {percent: server.post(SIMULATE, json=body(percent)) for percent in lost}
    rt = [answered[key].json()["results"]["Lamu"]["scenario"]["rt"]["mean"] for key in answered]
    assert len({value for (value,) in rt}) > len(rt) / 2


def test_a_cache_overwritten_while_serving_changes_no_answer(server):
    before = server.post(SIMULATE, json=body(7))
    for path in filter(lambda path: path.is_file(), server.cache_dir.rglob("*")):
        path.write_bytes(b"damaged" * 1000)
    after = [server.post(SIMULATE, json=body(7)) for _ in range(4)]
    assert after[0].headers["X-Cache"] == "miss"
    assert {answer.content for answer in after} == {before.content}


def test_it_stops_cleanly_when_asked(server):
    workers = server.workers
    server.process.terminate()
    assert server.process.wait(60) == 0
    assert not any(worker.is_running() for worker in workers)
    assert "Traceback" not in server.log
