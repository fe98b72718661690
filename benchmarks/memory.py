"""One worker's resident memory over many different scenarios, asked eight at a time."""

import random
import statistics
from concurrent.futures import ThreadPoolExecutor, wait

from benchmarks.bench import Bench
from benchmarks.rows import Row
from kenyadash.core.counties import COUNTY_NAMES
from kenyadash.web.hosting.admission import WORKING_THREADS

MOST_MEGABYTES = 500
MOST_GROWTH = 1.1


def measure(bench: Bench) -> list[Row]:
    count, rng = 50 if bench.quick else 1000, random.Random(1)
    places = rng.choices(["all", "Kenya", *COUNTY_NAMES], [2, 8, *[90 / 47] * 47], k=count)
    bodies = [{"scenario": bench.new_scenario(), "places": [place]} for place in places]
    megabytes = []
    with bench.server(workers=1) as server, ThreadPoolExecutor(WORKING_THREADS) as pool:
        (worker,) = server.workers
        asked = [
            pool.submit(lambda body: server.post("api/v1/simulate", json=body).status_code, body)
            for body in bodies
        ]
        while wait(asked[-WORKING_THREADS:], timeout=0.02).not_done:
            megabytes.append(worker.memory_info().rss / 1e6)
        assert {answer.result() for answer in asked} == {200}
    quarter = len(megabytes) // 4
    early = statistics.median(megabytes[quarter : 2 * quarter])
    late, peak = statistics.median(megabytes[-quarter:]), max(megabytes)
    return [
        Row(
            f"a worker's memory over {count:,} different scenarios",
            f"{early:.0f} MB in the second quarter, {late:.0f} MB in the last, peak {peak:.0f} MB",
            f"{MOST_MEGABYTES} MB, steady",
            peak <= MOST_MEGABYTES and late <= MOST_GROWTH * early,
        )
    ]
