"""The compiled kernel against SciPy, and what must hold for any allowed scenario."""

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from kenyadash.core.dates import FIRST_DATE, LAST_DATE
from kenyadash.core.errors import InputError
from kenyadash.models.runs import Posterior, Waning
from kenyadash.models.schedule import real_schedule
from kenyadash.models.three_waves.outputs import OUTPUTS, rows_for
from kenyadash.models.three_waves.parameters import ALPHA_DAY, BOUNDS, Draws
from kenyadash.models.three_waves.simulation import simulate, simulate_pair
from kenyadash.models.transmission import kernel
from kenyadash.scenarios.presets import PRESETS
from kenyadash.scenarios.scenario import parse_scenario
from kenyadash.scenarios.schedules import county_schedule
from tests.support.made_up import TYPICAL, made_up_bundle, one_draw
from tests.support.reference_model import solve

POPULATION = 1_500_000
STIFF = {"lower_share": 0.999, "assortativity": 0.7, "r0": 3.0}
SCENARIOS = {
    "baseline": {},
    "escape": PRESETS["delta-like"].scenario.to_json(),
    "overlapping": {
        "mobility": [
            {"start": "2020-04-01", "change_percent": 10, "relative_to": "pre-pandemic"},
            {"start": "2020-05-01", "end": "2020-08-01", "change_percent": -30, "group": "lower"},
            {"start": "2020-07-01", "end": "2021-03-01", "change_percent": 50, "group": "higher"},
            {"start": "2020-03-01", "change_percent": -90, "counties": ["Lamu"]},
        ],
        "schools": [
            {"start": "2020-06-01", "open": True},
            {"start": "2020-12-01", "end": "2021-02-15", "open": False},
        ],
        "alpha_transmissibility_percent": 80,
    },
    "at the limits": {
        "mobility": [{"start": "2021-01-31", "change_percent": 50}],
        "alpha_transmissibility_percent": 200,
        "variants": [
            {"start": "2021-01-31", "transmissibility_percent": 150, "immune_escape_percent": 100},
            {"start": "2021-06-01", "transmissibility_percent": 100, "immune_escape_percent": 100},
        ],
    },
    "fast from the start": {
        "end": "2020-12-31",
        "variants": [
            {"start": "2020-02-21", "transmissibility_percent": 150, "imported_per_million": 0}
        ],
    },
    "back from the brink": {
        "mobility": [{"start": "2020-04-01", "end": "2020-06-30", "change_percent": -90}]
    },
}


def read(model, scenario, measures):
    schedule = county_schedule(parse_scenario(scenario), "Kakamega")
    run = simulate(model, schedule, rows_for(measures))
    return {name: OUTPUTS[name].read(run) for name in measures}


def assert_matches_scipy(changes, scenario, waning):
    model = Posterior(POPULATION, one_draw(**changes), waning)
    ours = read(model, scenario, ["attack_rate", "infections", "rt"])
    theirs = solve(
        TYPICAL | changes, POPULATION, scenario, "Kakamega",
        (1 / waning.days, waning.susceptibility),
        with_rt=True, method="LSODA", rtol=1e-8, atol=1e-18,
    )  # fmt: skip
    np.testing.assert_allclose(ours["attack_rate"][:, 0], theirs["attack_rate"], atol=1e-3, rtol=0)
    peak = theirs["infections"].max()
    np.testing.assert_allclose(ours["infections"][:, 0], theirs["infections"], atol=0.01 * peak)
    np.testing.assert_allclose(ours["rt"][:, 0], theirs["rt"], rtol=0.02, atol=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("changes", [{}, STIFF], ids=["typical", "stiff"])
@pytest.mark.parametrize("name", SCENARIOS)
def test_matches_scipy(name, changes):
    assert_matches_scipy(changes, SCENARIOS[name], Waning())


@pytest.mark.slow
def test_matches_scipy_with_other_waning():
    assert_matches_scipy(STIFF, SCENARIOS["escape"], Waning(days=90, susceptibility=0.5))


def test_rt_is_above_one_exactly_when_the_number_infected_grows():
    run = simulate(
        Posterior(POPULATION, one_draw()), real_schedule(680), [kernel.RT, kernel.INFECTED]
    )
    rt, change = run[kernel.RT][:, 0], np.diff(run[kernel.INFECTED][:, 0])
    ordinary = np.arange(2, 681) != ALPHA_DAY
    above, below = (np.minimum(rt[1:], rt[:-1]) > 1), (np.maximum(rt[1:], rt[:-1]) < 1)
    assert above.sum() > 100
    assert below.sum() > 100
    assert (change[above & ordinary] > 0).all()
    assert (change[below & ordinary] < 0).all()


def test_resuming_from_the_shared_days_changes_nothing():
    model = made_up_bundle().posterior("Kisumu")
    schedule = county_schedule(PRESETS["spring-lockdown"].scenario, "Kisumu")
    rows = rows_for(OUTPUTS)
    baseline, scenario, shared_days = simulate_pair(model, schedule, rows)
    assert shared_days == 374
    np.testing.assert_array_equal(scenario.values, simulate(model, schedule, rows).values)
    np.testing.assert_array_equal(baseline.values, simulate(model, real_schedule(680), rows).values)


def at_or_between(least, most):
    return st.sampled_from([least, most]) | st.floats(least, most)


DATES = st.dates(FIRST_DATE, LAST_DATE)
PERIODS = st.lists(DATES, min_size=1, max_size=2).map(
    lambda dates: dict(zip(("start", "end"), sorted(dates), strict=False))
)


def entries(most, **fields):
    both = st.tuples(PERIODS, st.fixed_dictionaries(fields))
    return st.lists(both.map(lambda parts: parts[0] | parts[1]), max_size=most)


ANY_SCENARIO = st.fixed_dictionaries(
    {
        "end": st.sampled_from(["2020-03-01", "2021-01-31", "2022-12-31", "2022-12-31"]),
        "mobility": entries(
            6,
            change_percent=at_or_between(-90, 50),
            group=st.sampled_from(["both", "lower", "higher"]),
            relative_to=st.sampled_from(["fitted", "pre-pandemic"]),
        ),
        "schools": entries(3, open=st.booleans()),
        "alpha_transmissibility_percent": st.none() | at_or_between(-50, 200),
        "variants": st.lists(
            st.fixed_dictionaries(
                {
                    "start": DATES,
                    "transmissibility_percent": at_or_between(-50, 200),
                    "immune_escape_percent": at_or_between(0, 100),
                    "imported_per_million": at_or_between(0, 1000),
                }
            ),
            max_size=3,
        ),
    }
)


@pytest.fixture(scope="module")
def wild_model():
    """Draws from anywhere within the bounds, their corners included."""
    rng = np.random.default_rng(1)
    position = np.clip(rng.uniform(-0.3, 1.3, (len(BOUNDS), 21)), 0, 1)
    least, most = np.array(list(BOUNDS.values())).T[:, :, None]
    return Posterior(143_912, Draws(*(least + position * (most - least))))


@pytest.mark.slow
@given(ANY_SCENARIO)
def test_any_allowed_scenario_is_finite_non_negative_and_conserves_people(wild_model, fields):
    try:
        schedule = county_schedule(parse_scenario(fields), "Lamu")
    except InputError:
        assume(False)
    states = range(kernel.STATE_ROWS)
    run = simulate(wild_model, schedule, [*states, *rows_for(OUTPUTS)])
    for name, measure in OUTPUTS.items():
        values = measure.read(run)
        assert np.isfinite(values).all(), name
        assert (values >= 0).all(), name
    # Outputs are floored at zero, so a negative compartment would show here as extra people.
    draws, days = wild_model.draws, np.arange(1, schedule.days + 1)[:, None]
    arrivals = 2 * draws.initial_exposed + 2 * draws.variant_seed * (days >= ALPHA_DAY)
    expected = wild_model.population * (1 + np.cumsum(schedule.imports)[:, None]) + arrivals
    np.testing.assert_allclose(sum(run[row].astype(float) for row in states), expected, rtol=2e-7)
