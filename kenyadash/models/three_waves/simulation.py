"""The transmission equations as this model drives them: transmission changes only on set dates.

    ρ = r0 × school_factor while schools are closed × variant_factor from `ALPHA_DAY`

Each group starts with `initial_exposed` people exposed, and gains `variant_seed` more with Alpha.
"""

import numpy as np
from numba import njit

from kenyadash.models.runs import Posterior, Shifts
from kenyadash.models.schedule import Schedule
from kenyadash.models.three_waves.parameters import ALPHA_DAY, DRAW_COLUMNS
from kenyadash.models.transmission import solving
from kenyadash.models.transmission.constants import Values
from kenyadash.models.transmission.kernel import NO_EVENT, Course, Groups, initial_state
from kenyadash.models.transmission.solving import (
    Inputs,
    Solver,
)

_FLOOR, _R0, _ASSORTATIVITY, _SHARE, _SCHOOL, _VARIANT, _SEED, _EXPOSED = (
    DRAW_COLUMNS.index(name)
    for name in (
        "mobility_floor", "r0", "assortativity", "lower_share",
        "school_factor", "variant_factor", "variant_seed", "initial_exposed",
    )
)  # fmt: skip


@njit(cache=True, nogil=True)
def _strengths(draws: Values, schedule: Schedule) -> tuple[Values, np.ndarray]:
    """ρ for each stretch of days over which it holds still, and each day's stretch."""
    strengths = np.empty((len(schedule.escape), draws.shape[1]))
    stretches = np.empty(len(strengths), np.int64)
    stretch, previous = -1, (-1.0, 0.0, 0.0)
    for index in range(len(strengths)):
        closed, alpha = schedule.schools_closed[index], schedule.alpha_factor[index]
        today = schedule.transmissibility[index], closed, alpha
        if today != previous or index + 1 == ALPHA_DAY:
            stretch, previous = stretch + 1, today
            for draw in range(draws.shape[1]):
                strength = draws[_R0, draw] * schedule.transmissibility[index]
                if closed:
                    strength *= draws[_SCHOOL, draw]
                if index + 1 >= ALPHA_DAY:
                    strength *= alpha if alpha > 0 else draws[_VARIANT, draw]
                strengths[stretch, draw] = strength
        stretches[index] = stretch
    return strengths[: stretch + 1], stretches


@njit(cache=True, nogil=True)
def _events(
    draws: Values, population: float, schedule: Schedule
) -> tuple[np.ndarray, Values, Values]:
    """Each day's event, and every event's escapes and arrivals."""
    events, count = np.empty(len(schedule.escape), np.int64), 0
    for index in range(len(events)):
        is_due = index + 1 == ALPHA_DAY or schedule.escape[index] > 0 or schedule.imports[index] > 0
        events[index] = count if is_due else NO_EVENT
        count += is_due
    escapes, arrivals = np.empty((count, 2, draws.shape[1])), np.empty((count, 2, draws.shape[1]))
    for index, event in enumerate(events):
        for draw in range(0 if event == NO_EVENT else draws.shape[1]):
            seed = draws[_SEED, draw] if index + 1 == ALPHA_DAY else 0.0
            for group, share in enumerate((draws[_SHARE, draw], 1 - draws[_SHARE, draw])):
                escapes[event, group, draw] = schedule.escape[index]
                arrivals[event, group, draw] = seed + schedule.imports[index] * (share * population)
    return events, escapes, arrivals


def solver_inputs(draws: Values, population: float, schedule: Schedule) -> Inputs:
    """`draws` is (`DRAW_COLUMNS`, draws). The sampler calls this at every step."""
    groups = Groups(
        draws[_SHARE] * population,
        (1 - draws[_SHARE]) * population,
        draws[_FLOOR],
        draws[_ASSORTATIVITY],
        importation=np.zeros(draws.shape[1]),
    )
    course = Course(
        *_strengths(draws, schedule),
        schedule.mobility_scale,
        schedule.mobility_level,
        *_events(draws, population, schedule),
    )
    return initial_state(groups, draws[_EXPOSED], draws[_EXPOSED]), groups, course


def _set_up(posterior: Posterior, schedule: Schedule) -> Inputs:
    return solver_inputs(np.array(posterior.draws, float), float(posterior.population), schedule)


SOLVER = Solver(_set_up)
simulate, simulate_pair = SOLVER.simulate, SOLVER.simulate_pair


def shifts(posterior: Posterior, schedule: Schedule) -> Shifts:
    draws = posterior.draws
    return solving.shifts(draws.mobility_floor.mean(), draws.variant_factor.mean(), schedule)


def seeded_days(schedule: Schedule, population: int) -> np.ndarray:
    seeded = schedule.imports * population >= 1
    seeded[ALPHA_DAY - 1 : ALPHA_DAY] = True
    return seeded
