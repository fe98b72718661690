"""The tuned kernel against the readable equations, and those against an independent solution."""

import numpy as np
import pytest

from kenyadash.models.transmission import equations, kernel
from kenyadash.models.transmission.kernel import NO_EVENT, Course, Groups
from tests.support import reference_model
from tests.support.made_up import TYPICAL

POPULATION = 1_500_000
DAYS = 280
WANING = (1 / 90, 0.4)
# The draws are a typical county, a stiff one, and one that only importation can start.
LOWER_SHARE = np.array([0.8, 0.999, 0.9])
GROUPS = Groups(
    lower_size=POPULATION * LOWER_SHARE,
    higher_size=POPULATION * (1 - LOWER_SHARE),
    mobility_floor=np.array([0.8, 0.9, 0.6]),
    assortativity=np.array([0.9, 0.7, 0.99]),
    importation=np.array([0, 0, 2e-6]),
)
EXPOSED = np.array([[50.0, 5, 0], [10, 5, 0]])


def eventful_course():
    """Every input differs between days, groups and draws, and mobility meets both its limits."""
    strengths = np.outer([1, 0.85, 1.5], [2.0, 3.0, 1.8])
    strength_row = np.digitize(np.arange(DAYS), [24, 200])
    scale, level = np.ones((DAYS, 2)), np.zeros((DAYS, 2))
    scale[40:60], scale[90:100], scale[265:] = (0.7, 1.3), (0.01, 2.9), (1.2, 0.8)
    scale[120:150, 1], level[120:150, 1] = 0, 1.1
    event_row = np.full(DAYS, NO_EVENT)
    event_row[[200, 260]] = 0, 1
    rng = np.random.default_rng(0)
    escapes, arrivals = rng.uniform(0.1, 0.6, (2, 2, 3)), rng.uniform(0, 100, (2, 2, 3))
    return Course(strengths, strength_row, scale, level, event_row, escapes, arrivals)


@pytest.fixture(scope="module")
def readable():
    state = kernel.initial_state(GROUPS, *EXPOSED)
    return equations.solve(state, GROUPS, WANING, eventful_course())


@pytest.fixture(scope="module")
def tuned():
    """Every row that the kernel gives, as (rows, days, draws)."""
    rows = np.arange(kernel.INFECTED + 1)
    state, out = kernel.initial_state(GROUPS, *EXPOSED), np.empty((len(rows), DAYS, 3))
    kernel.advance(state, GROUPS, WANING, eventful_course(), 0, DAYS, rows, out, False)
    return out


def by_group(tuned, name):
    return np.stack([tuned[getattr(kernel, f"{name}_{group}")] for group in ("LOWER", "HIGHER")], 1)


def assert_near(found, expected, share_of_peak):
    assert (np.abs(found - expected) <= share_of_peak * expected.max(axis=0)).all()


def compartments(tuned):
    return tuned[: kernel.STATE_ROWS].reshape(2, 6, DAYS, 3).transpose(1, 2, 0, 3)


@pytest.mark.slow
def test_the_kernel_gives_the_same_county(readable, tuned):
    for found, expected in zip(compartments(tuned), readable.people, strict=True):
        assert_near(found.sum(axis=1), expected.sum(axis=1), 0.001)
    first_infections = readable.first_infections.sum(axis=1)
    assert_near(by_group(tuned, "INFECTIONS").sum(axis=1), readable.infections.sum(axis=1), 0.001)
    assert_near(tuned[kernel.FIRST_INFECTIONS], first_infections, 0.001)
    assert_near(tuned[kernel.ATTACKED], first_infections.cumsum(axis=0), 0.001)
    np.testing.assert_allclose(tuned[kernel.RT], readable.rt, rtol=0.01)


CAPPED = pytest.mark.xfail(
    raises=AssertionError,
    strict=True,
    reason="The kernel takes no sub-steps for a waned pool under 1% of its group, and caps its "
    "drain. A tiny higher group's reinfections then come in bursts, up to 2% of their peak out",
)


@pytest.mark.slow
@pytest.mark.parametrize(
    "draw", [0, pytest.param(1, marks=CAPPED), 2], ids=["typical", "stiff", "imported"]
)
def test_the_kernel_gives_the_same_groups(readable, tuned, draw):
    pairs = [
        *zip(compartments(tuned), readable.people, strict=True),
        (by_group(tuned, "INFECTIONS"), readable.infections),
        (by_group(tuned, "FIRST_INFECTIONS"), readable.first_infections),
    ]
    for found, expected in pairs:
        assert_near(found[..., draw], expected[..., draw], 0.01)
    found, expected = by_group(tuned, "RT"), readable.group_rt
    np.testing.assert_allclose(found[..., draw], expected[..., draw], rtol=0.01)


@pytest.mark.slow
def test_people_are_conserved(readable):
    course = eventful_course()
    arrived = np.zeros((DAYS, 2, 3))
    arrived[course.event_row != NO_EVENT] = course.arrivals
    expected = np.array([GROUPS.lower_size, GROUPS.higher_size]) + EXPOSED + arrived.cumsum(axis=0)
    np.testing.assert_allclose(sum(readable.people), expected, rtol=1e-10)


def test_with_nobody_infectious_the_groups_count_equally():
    found = equations.rt(np.array([[1.0, 1.0], [2.0, 2.0]]), np.array([[0.0, 3.0], [0.0, 1.0]]))
    assert found.tolist() == [1.5, 1.25]


@pytest.mark.slow
def test_the_equations_match_the_independent_solution():
    draw, days = {name: np.array([value], float) for name, value in TYPICAL.items()}, 375
    share, seed = draw["lower_share"], draw["variant_seed"]
    sizes = POPULATION * share, POPULATION * (1 - share)
    groups = Groups(*sizes, draw["mobility_floor"], draw["assortativity"], np.zeros(1))
    course = Course(
        draw["r0"] * np.array([[1], draw["school_factor"], [1], draw["variant_factor"]]),
        np.digitize(np.arange(1, days + 1), [25, 320, 346]),
        np.ones((days, 2)),
        np.zeros((days, 2)),
        np.where(np.arange(1, days + 1) == 346, 0, NO_EVENT),
        np.zeros((1, 2, 1)),
        np.array([[seed, seed]]),
    )
    state = kernel.initial_state(groups, draw["initial_exposed"], draw["initial_exposed"])
    ours = equations.solve(state, groups, WANING, course)
    theirs = reference_model.solve(
        TYPICAL, POPULATION, {"end": "2021-03-01"}, waning=WANING,
        with_rt=True, method="LSODA", rtol=1e-10, atol=1e-12,
    )  # fmt: skip
    attack_rate = ours.first_infections.sum(axis=(1, 2)).cumsum() / POPULATION
    np.testing.assert_allclose(attack_rate, theirs["attack_rate"], rtol=1e-5)
    np.testing.assert_allclose(ours.infections.sum(axis=(1, 2)), theirs["infections"], rtol=1e-5)
    np.testing.assert_allclose(ours.rt[:, 0], theirs["rt"], rtol=1e-5)
