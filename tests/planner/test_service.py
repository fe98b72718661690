import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import numpy as np
import pytest

from kenyadash.cache import NoCache, memory_cache
from kenyadash.core.errors import InputError
from kenyadash.data.studies.outbreak import read_outbreak_inputs
from kenyadash.models.outbreak.built_in import built_in_inputs
from kenyadash.planner import service as planner_module
from kenyadash.planner.plan import Days, Plan
from kenyadash.planner.runs import epidemic_of, run_many
from kenyadash.planner.service import SLOTS, BusyError, Planner
from tests.support.outbreak import made_up_tables, write_tables
from tests.support.server import wait_until

# It fades within weeks, so its runs cost little.
SMALL = Plan(asymptomatic_infectiousness=0, r0=0.8, case_isolation=Days(start_day=3), runs=45)


@pytest.fixture
def runs_made(monkeypatch):
    made = []

    def counting(epidemic, seed, numbers):
        made.extend(numbers)
        return run_many(epidemic, seed, numbers)

    monkeypatch.setattr(planner_module, "run_many", counting)
    return made


def stepped(workers, plan):
    """Each step goes to the next worker. Gives the counts along the way, and the forecasts."""
    counts = [0]
    while True:
        progress = workers[len(counts) % len(workers)].advance(plan, counts[-1], seconds=0)
        counts.append(progress.runs_done)
        if progress.forecasts:
            return counts, progress.forecasts


def test_runs_do_not_depend_on_threads_or_on_the_others():
    epidemic = epidemic_of(Plan(), built_in_inputs())
    together, apart = run_many(epidemic, 1, range(4), 3), run_many(epidemic, 1, range(2, 4), 1)
    assert all(np.array_equal(a[2:], b) for a, b in zip(together, apart, strict=True))
    assert not np.array_equal(apart.daily_cases, run_many(epidemic, 2, range(2, 4)).daily_cases)


@pytest.mark.slow
def test_steps_on_any_workers_make_each_run_once_and_give_the_whole_ensemble(runs_made):
    cache = memory_cache()
    counts, forecasts = stepped([Planner({}, cache), Planner({}, cache)], SMALL)
    assert counts == [0, 20, 40, 45, 65, 85, 90]
    assert runs_made == [*range(45), *range(45)]
    alone = Planner({}, NoCache())
    assert forecasts == (alone.forecast(SMALL)[0], alone.forecast(SMALL.without_measures())[0])


@pytest.mark.slow
@pytest.mark.parametrize("new_cache", [NoCache, memory_cache])
def test_steps_end_with_the_same_answer_when_workers_share_nothing(new_cache):
    _, forecasts = stepped([Planner({}, new_cache()), Planner({}, new_cache())], SMALL)
    assert forecasts[0] == Planner({}, NoCache()).forecast(SMALL)[0]


@pytest.mark.slow
def test_other_measures_reuse_the_outbreak_without_them(runs_made):
    planner = Planner({}, memory_cache())
    stepped([planner], SMALL)
    assert planner.forecast(SMALL)[1]
    runs_made.clear()
    stepped([planner], SMALL.model_copy(update={"case_isolation": Days()}))
    assert len(runs_made) == 45


def test_the_cache_tells_inputs_apart(tmp_path):
    cache, tables = memory_cache(), made_up_tables()
    plan = SMALL.model_copy(update={"runs": 2})
    for people in (1000, 2000):
        tables["population_county_age"][1][3] = people
        planner = Planner(read_outbreak_inputs(write_tables(tmp_path, tables)), cache)
        forecast, from_cache = planner.forecast(plan)
        assert not from_cache
        assert forecast.inputs == "the authors' inputs for 47 counties"


def test_inputs_that_the_server_lacks_are_refused():
    with pytest.raises(InputError, match=r'inputs: .*"authors-regions".*Allowed here: "built-in"'):
        Planner({}, NoCache()).preview(Plan(inputs="authors-regions"))


def test_the_outbreak_starts_in_the_chosen_county():
    forecast = Planner({}, NoCache()).preview(Plan(start_county="Turkana"))
    assert min(forecast.counties, key=lambda c: forecast.counties[c].peak_day.median) == "Turkana"


@pytest.mark.slow
def test_slots_held_by_other_workers_stop_new_work_but_not_previews_or_cached_answers():
    cache = memory_cache()
    planner, other = Planner({}, cache), SMALL.model_copy(update={"seed": 2})
    planner.forecast(SMALL)
    with ExitStack() as held:
        for slot in SLOTS[:2]:
            assert held.enter_context(cache.lease(slot))
        with pytest.raises(BusyError):
            planner.forecast(other)
        # Claiming to have taken every step is no way round the limit.
        with pytest.raises(BusyError):
            planner.advance(other, 90)
        assert planner.advance(other, 0, seconds=0).runs_done == 20
        assert held.enter_context(cache.lease(SLOTS[2]))
        with pytest.raises(BusyError):
            planner.advance(other, 20)
        assert planner.forecast(SMALL)[1]
        assert planner.preview(other).runs == 1
    assert planner.forecast(other)[0].runs == 45


@pytest.mark.slow
def test_a_worker_keeps_a_thread_free_even_with_no_cache(monkeypatch):
    planner, started, may_finish = Planner({}, NoCache()), [], threading.Event()

    def held_up(*arguments):
        started.append(True)
        may_finish.wait()
        return run_many(*arguments)

    monkeypatch.setattr(planner_module, "run_many", held_up)
    with ThreadPoolExecutor(2) as pool:
        callers = [pool.submit(planner.forecast, SMALL) for _ in range(2)]
        try:
            wait_until(lambda: len(started) == 2, "both callers to start")
            with pytest.raises(BusyError):
                planner.forecast(SMALL)
        finally:
            may_finish.set()
    assert callers[0].result() == callers[1].result() == planner.forecast(SMALL)
