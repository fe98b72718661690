"""The two yardsticks for a new scenario: plain NumPy over all draws, and the bare kernel.

Each solves the scenario once for every county and draw, and summarises nothing. They are handed
the solver's inputs ready made. NumPy runs at the coarsest setting that meets the accuracy asked of
the kernel, so that it is not slowed to flatter it.
"""

import os
import time
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from benchmarks.bench import median_seconds
from kenyadash.bundle.posterior import Bundle
from kenyadash.core.counties import COUNTY_NAMES
from kenyadash.core.dates import day_of
from kenyadash.models.modulation import Modulation
from kenyadash.models.runs import Waning
from kenyadash.models.transmission import constants, kernel
from kenyadash.models.transmission.equations import daily_strengths
from kenyadash.models.transmission.solving import Inputs
from kenyadash.scenarios.scenario import Scenario
from kenyadash.scenarios.schedules import county_schedule

# Those behind the attack rate and R(t).
_ROWS = np.array([kernel.ATTACKED, kernel.RT, kernel.INFECTIOUS])
# Two draws of each county.
_SAMPLE = slice(None, None, 100)
_CONVERGED_STEPS = 16


class Timing(NamedTuple):
    seconds: float
    steps: int


class Yardsticks:
    def __init__(self, bundle: Bundle, scenario: Scenario) -> None:
        self._shape = day_of(scenario.end), bundle.draw_count
        self._counties = [
            bundle.model.solver.set_up(bundle.posterior(name), county_schedule(scenario, name))
            for name in COUNTY_NAMES
        ]

    def bare_kernel(self) -> float:
        """On every core, as the server runs it."""
        with ThreadPoolExecutor(os.cpu_count()) as pool:

            def solve_all() -> None:
                list(pool.map(lambda inputs: self._advance(inputs).shape, self._counties))

            solve_all()
            return median_seconds(solve_all, 7)

    def numpy(self) -> Timing:
        sample = _side_by_side(self._counties, _SAMPLE)
        attacked, infections = _runge_kutta(sample, _CONVERGED_STEPS)
        people = sample[1].lower_size + sample[1].higher_size

        def is_near(found: np.ndarray) -> bool:
            return bool((np.abs(found - attacked) <= 0.001 * people).all())

        ours = np.hstack([self._advance(inputs)[0][:, _SAMPLE] for inputs in self._counties])
        if not is_near(ours):
            raise RuntimeError("NumPy and the kernel do not solve the same equations.")
        for steps in (1, 2, 3, 4, 8):
            # Attack rate within 0.1 points, and daily infections within 1% of their peak.
            found, daily = _runge_kutta(sample, steps)
            if is_near(found) and (np.abs(daily - infections) <= 0.01 * infections.max(0)).all():
                every, start = _side_by_side(self._counties, slice(None)), time.perf_counter()
                _runge_kutta(every, steps)
                return Timing(time.perf_counter() - start, steps)
        raise RuntimeError("NumPy did not reach the accuracy asked for.")

    def _advance(self, inputs: Inputs) -> np.ndarray:
        (state, groups, course), days = inputs, self._shape[0]
        out = np.empty((len(_ROWS), *self._shape), np.float32)
        kernel.advance(state.copy(), groups, Waning().rates, course, 0, days, _ROWS, out, False)
        return out


def _side_by_side(counties: list[Inputs], draws: slice) -> Inputs:
    """All counties' draws as one, for a scenario that is the same in each."""

    def joined(arrays: tuple[np.ndarray, ...]) -> np.ndarray:
        return np.concatenate([each[..., draws] for each in arrays], axis=-1)

    states, groups, courses = zip(*counties, strict=True)
    written_out = {
        "strengths": joined(tuple(map(daily_strengths, courses))),
        "strength_row": np.arange(len(courses[0].strength_row)),
        "modulation": Modulation(),
        "escapes": joined(tuple(course.escapes for course in courses)),
        "arrivals": joined(tuple(course.arrivals for course in courses)),
    }
    return (
        joined(states),
        kernel.Groups(*map(joined, zip(*groups, strict=True))),
        courses[0]._replace(**written_out),
    )


def _runge_kutta(inputs: Inputs, steps: int) -> tuple[np.ndarray, np.ndarray]:
    """People ever infected, and infections, by day. The state is (S, E, I, R, W, V, infections
    today) by group by draw."""
    first_state, groups, course = inputs
    sizes = np.array([groups.lower_size, groups.higher_size])
    drop = 1 - np.array(np.broadcast_arrays(groups.mobility_floor, constants.HIGHER_MOBILITY_FLOOR))
    own, waning, dt = groups.assortativity, Waning(), 1 / steps
    knots = (
        constants.MOBILITY_FALLS_AFTER_DAY,
        constants.MOBILITY_LOWEST_DAY,
        constants.MOBILITY_RESTORED_DAY,
    )

    def slope(when: float, state: np.ndarray) -> np.ndarray:
        s, e, i, r, w, v, _ = state
        c = mobility * (1 - drop * np.interp(when, knots, [0, 1, 0]))
        moving = c * i
        hazard = strength * c * (own * moving + (1 - own) * moving[::-1]) + groups.importation
        # The cap keeps a stiff hazard from emptying a pool more than once in a step.
        drain = np.minimum(hazard, steps)
        first, escaped = drain * s, drain * v
        again = np.minimum(waning.susceptibility * hazard, steps) * w
        onsets, recoveries = constants.INCUBATION_RATE * e, constants.RECOVERY_RATE * i
        new, waned = first + escaped + again, r / waning.days
        flows = [new - onsets, onsets - recoveries, recoveries - waned, waned - again]
        return np.array([-first, *flows, -escaped, new])

    state = np.zeros((7, *sizes.shape))
    state[:6] = first_state.reshape(2, 6, -1).swapaxes(0, 1)
    attacked, infections = np.empty((2, len(course.event_row), sizes.shape[1]))
    for index, event in enumerate(course.event_row):
        strength = constants.RECOVERY_RATE * course.strengths[course.strength_row[index]] / sizes
        mobility = course.mobility_scale[index, :, None]
        if event != kernel.NO_EVENT:
            moved = course.escapes[event] * state[3:5]
            state[3:5] -= moved
            state[5] += moved.sum(axis=0)
            state[1] += course.arrivals[event]
        state[6] = 0
        for when in index + dt * np.arange(steps):
            k1 = slope(when, state)
            k2 = slope(when + dt / 2, state + dt / 2 * k1)
            k3 = slope(when + dt / 2, state + dt / 2 * k2)
            k4 = slope(when + dt, state + dt * k3)
            state += dt / 6 * (k1 + 2 * (k2 + k3) + k4)
        attacked[index], infections[index] = (sizes - state[0]).sum(axis=0), state[6].sum(axis=0)
    return attacked, infections
