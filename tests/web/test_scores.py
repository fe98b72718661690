from types import SimpleNamespace

from kenyadash.web.scores import rerun


def listed(commands, tests):
    scored = SimpleNamespace(scores=SimpleNamespace(commands=commands))
    return [line.children.children for line in rerun(scored, tests).children[1:]]


def test_a_test_that_was_run_twice_is_named_once_and_only_where_it_is_shown():
    run = "kenyadash validate --data data"
    together = f"{run} --test deaths --test hospitals --test sensitivity"
    commands = {"deaths": together, "sensitivity": together, "hospitals": f"{run} --test hospitals"}
    assert listed(commands, ["deaths", "hospitals"]) == [f"{run} --test deaths --test hospitals"]
    assert listed(commands, ["sensitivity", "sampler"]) == [f"{run} --test sensitivity"]
    assert listed({"deaths": run, "hospitals": run}, ["deaths", "hospitals"]) == [run]
