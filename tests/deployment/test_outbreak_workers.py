from concurrent.futures import ThreadPoolExecutor, as_completed

import pytest
import requests

from kenyadash.cache import NoCache
from kenyadash.planner.plan import Plan
from kenyadash.planner.service import Planner
from tests.support.server import running_server, wait_until

ROUTE = "api/v1/outbreak"
SMALL = {"r0": 0.5, "asymptomatic_infectiousness": 0, "runs": 5}


@pytest.mark.slow
def test_long_jobs_are_limited_over_all_workers_and_a_kill_frees_their_slots(head_start):
    with ThreadPoolExecutor(3) as pool, running_server(workers=2, head_start=head_start) as server:
        # Each would take over a minute.
        long_jobs = [
            pool.submit(server.post, ROUTE, json={"r0": 1.3, "days": 730, "runs": 1000, "seed": n})
            for n in range(3)
        ]
        refused = next(as_completed(long_jobs))
        assert refused.result().status_code == 429
        assert server.get("healthz").ok
        assert server.post("_outbreak-step", json={"plan": SMALL, "runs_done": 0}).json()["summary"]

        for worker in server.workers:
            worker.kill()
        for job in set(long_jobs) - {refused}:
            assert isinstance(job.exception(), requests.RequestException)
        plan = {**SMALL, "seed": 2}
        answer = wait_until(lambda: server.post(ROUTE, json=plan), "a slot to come free")
    assert answer.text == Planner({}, NoCache()).forecast(Plan(**plan))[0].model_dump_json()
