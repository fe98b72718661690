"""From the command to the first answer of /healthz, and how long the first visitor then waits."""

import statistics
import tempfile
import time

from benchmarks.bench import Bench, seconds_taken
from benchmarks.rows import Row, duration
from tests.support.server import Server, running_server


def _first_scenario(bench: Bench, server: Server) -> float:
    body = {"scenario": bench.new_scenario(), "places": ["Nairobi"]}
    return seconds_taken(lambda: server.post("api/v1/simulate", json=body).raise_for_status())


def measure(bench: Bench) -> list[Row]:
    starts, waits = [], []
    # The first of these fills the cache, and is not counted.
    for _ in range(2 if bench.quick else 4):
        begun = time.perf_counter()
        with bench.server() as server:
            starts.append(time.perf_counter() - begun)
            waits.append(_first_scenario(bench, server))
    ready = statistics.median(starts[1:])
    rows = [
        Row("start to ready, after the first time", duration(ready), "5 s", ready <= 5),
        Row("the first visitor's new scenario, one county", duration(max(waits))),
    ]
    if not bench.quick:
        with tempfile.TemporaryDirectory() as no_kernels:
            begun = time.perf_counter()
            with running_server(workers=2, environment={"NUMBA_CACHE_DIR": no_kernels}):
                first = time.perf_counter() - begun
        rows.append(Row("the very first start, which compiles the models", duration(first)))
    return rows
