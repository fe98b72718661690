from contextlib import ExitStack

import pytest

from kenyadash.planner.service import SLOTS

ROUTE = "/api/v1/outbreak"


@pytest.mark.slow
def test_the_papers_central_scenario(client):
    body = {"asymptomatic_infectiousness": 0.25, "case_isolation": False, "runs": 40, "seed": 1}
    first, again = client.post(ROUTE, json=body), client.post(ROUTE, json=body)
    assert (first.headers["X-Cache"], again.headers["X-Cache"]) == ("miss", "hit")
    assert first.data == again.data
    answer = first.json
    assert answer["inputs"] == "the built-in inputs"
    assert answer["r0"]["median"] == pytest.approx(3.33, rel=0.023)
    assert answer["attack_rate"]["median"] == pytest.approx(0.89, abs=0.025)
    assert answer["peak_day"]["median"] == pytest.approx(58, abs=12)
    for figure in ("r0", "attack_rate", "peak_day"):
        assert answer[figure]["lower"] < answer[figure]["median"] < answer[figure]["upper"]
    assert client.post(ROUTE, json=answer["plan"]).data == first.data


def test_top_level_figures_include_the_runs_that_die_out(client):
    answer = client.post(ROUTE, json={"asymptomatic_infectiousness": 0, "runs": 12}).json
    took_off = sum(answer["each_run"]["took_off"])
    assert 0 < took_off == answer["if_it_takes_off"]["runs"] < answer["runs"] == 12
    assert answer["chance_of_dying_out"] == pytest.approx(1 - took_off / 12)
    assert answer["attack_rate"]["lower"] < 1e-5
    assert answer["if_it_takes_off"]["attack_rate"]["lower"] > 0.001


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ({"runs": 1_000_000}, "runs must be a whole number from 1 to 1,000"),
        ({"inputs": "authors-counties"}, 'Allowed here: "built-in"'),
        ({"isolation": True}, "Did you mean case_isolation?"),
    ],
)
def test_bad_input_gets_a_400(client, body, message):
    answer = client.post(ROUTE, json=body)
    assert answer.status_code == 400
    assert message in answer.json["error"]


def test_when_every_slot_is_taken_the_route_says_429_and_the_page_waits(client, context):
    plan = {"r0": 0.6, "runs": 2, "seed": 429}
    with ExitStack() as held:
        for slot in SLOTS:
            assert held.enter_context(context.cache.lease(slot))
        refusal = client.post(ROUTE, json=plan)
        step = client.post("/_outbreak-step", json={"plan": plan, "runs_done": 0})
    assert (refusal.status_code, refusal.headers["Retry-After"]) == (429, "5")
    assert "Try again in a few seconds" in refusal.json["error"]
    assert step.json == {"runs_done": 0, "waiting": True}
    assert client.post(ROUTE, json=plan).status_code == 200


def test_the_pages_steps_have_the_same_limits(client):
    answer = client.post("/_outbreak-step", json={"plan": {"runs": 5000}, "runs_done": 0})
    assert answer.status_code == 400
    assert "plan.runs must be a whole number from 1 to 1,000" in answer.json["error"]
