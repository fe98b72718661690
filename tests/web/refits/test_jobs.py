"""The queue, with a stand-in for the refit. Two `Jobs` on one folder are two workers."""

import json
import subprocess
import sys
from contextlib import nullcontext
from dataclasses import replace

import psutil
import pytest

from kenyadash.bundle.refit_job import Progress, progress_line
from kenyadash.cache.disk import DiskStore
from kenyadash.cache.redis import RedisStore
from kenyadash.cache.shared import Cache
from kenyadash.core.errors import InputError
from kenyadash.web.refits.child import NICENESS
from kenyadash.web.refits.jobs import Jobs, Limits, Ticket
from tests.support.server import wait_until
from tests.support.services import running_redis
from tests.support.stand_in_refit import StandIn

LIMITS = Limits(places=3, tick=0.02)
RESULT = b"the county's new draws"
DONE = progress_line(Progress(1, "Done.", result=RESULT))


@pytest.fixture
def child(tmp_path):
    return StandIn(tmp_path)


@pytest.fixture
def worker(tmp_path, child):
    def new_worker(store=None, **limits):
        cache = Cache([store or DiskStore(tmp_path / "results", 10**7)])
        return Jobs(cache, limits=replace(LIMITS, **limits), command=child.command)

    yield new_worker
    for county in ("Kisumu", "Lamu", "Embu", "Meru"):
        child.end(county, DONE)


def start(jobs, county):
    return jobs.start(county, json.dumps({"county": county}).encode())


def reached(jobs, ticket, **wanted):
    def status():
        found = jobs.status(ticket)
        return found if wanted.items() <= found.model_dump().items() else None

    return wait_until(status, f"the refit to reach {wanted}")


def process_of(child, county):
    return psutil.Process(wait_until(lambda: child.started(county), "its process")["pid"])


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_refits_take_turns_across_workers_up_to_the_cap(worker, child):
    one, other = worker(), worker()
    first, second, third = start(one, "Kisumu"), start(other, "Lamu"), start(one, "Embu")
    reached(other, first, state="running", share=0.4, words="Fitting.")
    assert [other.status(ticket).ahead for ticket in (second, third)] == [1, 2]
    with pytest.raises(InputError, match="queue is full: the server takes 3 refits"):
        start(other, "Meru")
    assert not child.started("Lamu") and not child.started("Embu")
    assert process_of(child, "Kisumu").nice() >= NICENESS
    assert child.started("Kisumu")["threads"] == "1"

    child.end("Kisumu", DONE)
    reached(other, first, state="done")
    assert (other.result(first), other.result(second)) == (RESULT, None)
    reached(one, second, state="running")
    # It takes the first's place, and must not overtake the third.
    fourth = start(other, "Meru")
    child.end("Lamu", DONE)
    reached(one, third, state="running")
    reached(one, fourth, state="waiting", ahead=1)


@pytest.mark.parametrize("shared", ["folder", "redis"])
def test_cancelling_through_another_worker_ends_the_process(worker, child, tmp_path, shared):
    with running_redis(tmp_path) if shared == "redis" else nullcontext() as redis:
        one, other = (worker(redis and RedisStore(redis.url, 10**7)) for _ in range(2))
        running, waiting, last = (start(one, county) for county in ("Kisumu", "Lamu", "Embu"))
        process = process_of(child, "Kisumu")
        other.delete(waiting)
        reached(other, last, ahead=1)
        other.delete(running)
        reached(other, last, state="running")
        assert not process.is_running()
        assert not child.started("Lamu")
        assert other.status(running) is other.status(waiting) is None


def test_a_refit_that_nobody_watches_makes_way(worker, child):
    left, stayed = start(jobs := worker(unwatched=0.3), "Kisumu"), start(worker(), "Lamu")
    reached(worker(), stayed, state="running")
    assert "page was closed" in jobs.status(left).words


def test_a_refit_is_stopped_at_the_time_limit(worker):
    ticket = start(jobs := worker(running=0.06), "Kisumu")
    assert "limit of 0.001 minutes" in reached(jobs, ticket, state="failed").words


@pytest.mark.parametrize(
    ("last_line", "words"),
    [
        (progress_line(Progress(0.5, "", error="Too few counts.")), "Too few counts."),
        ("Traceback: 1234 deaths", "fault in the server"),
    ],
)
def test_a_failure_is_explained_and_not_logged(worker, child, caplog, last_line, words):
    child.end("Kisumu", last_line)
    ticket = start(jobs := worker(), "Kisumu")
    assert words in reached(jobs, ticket, state="failed").words
    assert not any(private in caplog.text for private in ("deaths", "Kisumu", ticket.secret))


def test_a_result_too_large_for_the_cache_is_not_called_done(worker, child, tmp_path):
    child.end("Kisumu", progress_line(Progress(1, "", result=bytes(600_000))))
    ticket = start(jobs := worker(DiskStore(tmp_path / "small", 10**6)), "Kisumu")
    assert "no room" in reached(jobs, ticket, state="failed").words


@pytest.mark.slow
def test_a_result_is_its_owners_alone_and_is_erased_when_it_expires(worker, child, tmp_path):
    def stored():
        return b"".join(path.read_bytes() for path in tmp_path.glob("results/*.db"))

    child.end("Kisumu", DONE)
    ticket = start(jobs := worker(kept=3), "Kisumu")
    reached(jobs, ticket, state="done")
    assert RESULT in stored() and ticket.secret.encode() not in stored()
    assert jobs.result(Ticket(ticket.tag)) is jobs.status(Ticket.new()) is None
    wait_until(lambda: RESULT not in stored(), "the result to be erased")
    assert jobs.status(ticket) is jobs.result(ticket) is None


DOOMED_WORKER = """
import sys, time
from pathlib import Path
from kenyadash.cache.disk import DiskStore
from kenyadash.cache.shared import Cache
from kenyadash.web.refits.jobs import Jobs, Limits
cache = Cache([DiskStore(Path(sys.argv[1]), 10**7)], lease_seconds=1)
jobs = Jobs(cache, limits=Limits(silent=1, tick=0.02), command=sys.argv[2:])
print(jobs.start("Kisumu", b'{"county": "Kisumu"}').secret, flush=True)
time.sleep(120)
"""


@pytest.mark.slow
def test_a_killed_worker_leaves_no_process_and_no_place_taken(worker, child, tmp_path):
    command = [sys.executable, "-c", DOOMED_WORKER, tmp_path / "results", *child.command]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as doomed:
        try:
            lost = Ticket(doomed.stdout.readline().strip())
            orphan = process_of(child, "Kisumu")
            waiting = start(jobs := worker(), "Lamu")
        finally:
            doomed.kill()
    reached(jobs, waiting, state="running")
    assert "restarted" in reached(jobs, lost, state="failed").words
    wait_until(lambda: has_ended(orphan), "the orphan to end")
    start(jobs, "Embu"), start(jobs, "Meru")
