"""A visitor's refit through the server, and what it costs other visitors."""

import itertools
import statistics
import time

import numpy as np

from benchmarks.bench import Bench, seconds_taken
from benchmarks.rows import Row, duration
from kenyadash.core.counties import COUNTY_NAMES
from kenyadash.web.refits.jobs import Ticket
from kenyadash.web.refits.own import COOKIE
from tests.support.callbacks import CALLBACK, changing, opening
from tests.support.own_refit import chosen

PAUSE_SECONDS = 0.5


def measure(bench: Bench) -> list[Row]:
    counties = itertools.cycle(COUNTY_NAMES[: 2 if bench.quick else 10])
    with bench.server() as server:
        callbacks = server.get("_dash-dependencies").json()

        def look_around() -> tuple[float, float]:
            page = opening("/county", county=next(counties))
            scenario = {"model": "pandemic", **bench.new_scenario()}
            asked = {"scenario": scenario, "places": ["Nairobi"]}
            time.sleep(PAUSE_SECONDS)
            return (
                seconds_taken(lambda: server.post(CALLBACK, json=page).raise_for_status()),
                seconds_taken(
                    lambda: server.post("api/v1/simulate", json=asked).raise_for_status()
                ),
            )

        # The first half fills each worker's caches.
        rounds = 4 if bench.quick else 40
        alone = [look_around() for _ in range(2 * rounds)][rounds:]
        began, beside = time.perf_counter(), []
        started = server.post(
            CALLBACK, json=changing(callbacks, "refit-start", 1, chosen("Kisumu"))
        )
        poll = changing(callbacks, "refit-poll", 1, Ticket(started.cookies[COOKIE]).tag)
        while "refit-stage" in (
            last := server.post(CALLBACK, json=poll, cookies=started.cookies).text
        ):
            beside.append(look_around())
        taken = time.perf_counter() - began
    assert "Your refit of Kisumu" in last, last
    rows = [
        Row("a refit on the page, beside another visitor", duration(taken), "60 s", taken <= 60)
    ]
    for column, work in enumerate(("a County page", "a new scenario for one county")):
        before, during = ([times[column] for times in run] for run in (alone, beside))
        slow = float(np.percentile(during, 95))
        result = (
            f"{duration(statistics.median(during))}, against {duration(statistics.median(before))} "
            f"without; 95% within {duration(slow)}"
        )
        rows.append(Row(f"{work} while a refit runs", result, "95% within 1 s", slow <= 1))
    return rows
