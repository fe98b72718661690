"""The transmission equations, compiled, for many draws at once.

Draws are advanced in blocks of `LANES`, held in one flat work array with a row for each quantity.
The rows' offsets are constants, which lets the compiler prove that they do not overlap and so
vectorise across draws.

The scheme is classical Runge–Kutta, and no step straddles a day boundary. The hazard is stiff,
since the higher group can be 0.1% of a county, so two things are added:

- A day is cut into sub-steps whenever growth is fast, or a high hazard acts on a pool of
  susceptible people that still matters. This gives accuracy.
- No pool is drained faster than once per step. Runge–Kutta then keeps it non-negative whatever the
  hazard. The cap binds only on pools that are all but empty, or that empty within minutes.
"""

import math

import numpy as np
from numba import njit

from kenyadash.models.two_group.parameters import (
    ALPHA_DAY,
    DRAW_COLUMNS,
    HIGHER_MOBILITY_FLOOR,
    INCUBATION_RATE,
    MOBILITY_FALLS_AFTER_DAY,
    MOBILITY_LIMITS,
    MOBILITY_LOWEST_DAY,
    MOBILITY_RESTORED_DAY,
    RECOVERY_RATE,
    Values,
)
from kenyadash.models.two_group.schedule import Schedule

LANES = 16
_MOST_STEPS_A_DAY = 64
_MOST_HAZARD_A_STEP = 0.8
_MOST_GROWTH_A_STEP = 1.0
# Shares of a group below which draining a pool too slowly changes no result.
_EMPTY_SUSCEPTIBLE = 1e-3
_EMPTY_WANED = 1e-2
# Smaller outputs would be denormal, and slow, in single precision.
_TINY = 1e-20

# Rows of the work array. First the state: S, E, I, R, W and V of each group.
_S, _E, _I, _R, _W, _V = range(6)
LOWER, HIGHER = 0, 6
STATE_ROWS = 12
# Then what each day yields.
(
    INFECTIONS_LOWER, INFECTIONS_HIGHER, FIRST_INFECTIONS,
    ATTACKED_LOWER, ATTACKED_HIGHER, ATTACKED,
    RT_LOWER, RT_HIGHER, RT,
    INFECTIOUS_LOWER, INFECTIOUS_HIGHER, INFECTIOUS, INFECTED,
) = range(STATE_ROWS, 25)  # fmt: skip
# Then the inputs and scratch space.
_SIZE_LOWER, _SIZE_HIGHER, _PER_LOWER, _PER_HIGHER, _DROP, _MIXING, _STRENGTH, _STEPS = range(
    25, 33
)
_ROWS = 33

_FLOOR, _R0, _ASSORTATIVITY, _SHARE, _SCHOOL, _VARIANT, _SEED, _EXPOSED = (
    DRAW_COLUMNS.index(name)
    for name in (
        "mobility_floor", "r0", "assortativity", "lower_share",
        "school_factor", "variant_factor", "variant_seed", "initial_exposed",
    )
)  # fmt: skip

_compile = njit(cache=True, nogil=True, fastmath=True, error_model="numpy")
_inline = njit(inline="always", fastmath=True, error_model="numpy")

Group = tuple[float, float, float, float, float, float]
Pair = tuple[float, float]
Mobility = tuple[float, float, float, float]


@_inline
def _at(row: int, lane: int) -> np.uint64:
    # Unsigned, or Numba's check for negative indices would stop vectorisation.
    return np.uint64(row * LANES + lane)


@_inline
def _load(work: Values, group: int, lane: int) -> Group:
    return (
        work[_at(group + _S, lane)],
        work[_at(group + _E, lane)],
        work[_at(group + _I, lane)],
        work[_at(group + _R, lane)],
        work[_at(group + _W, lane)],
        work[_at(group + _V, lane)],
    )


@_inline
def _store(work: Values, group: int, lane: int, y: Group) -> None:
    work[_at(group + _S, lane)] = y[_S]
    work[_at(group + _E, lane)] = y[_E]
    work[_at(group + _I, lane)] = y[_I]
    work[_at(group + _R, lane)] = y[_R]
    work[_at(group + _W, lane)] = y[_W]
    work[_at(group + _V, lane)] = y[_V]


@_inline
def _plus(y: Group, weight: float, k: Group) -> Group:
    return (
        y[0] + weight * k[0],
        y[1] + weight * k[1],
        y[2] + weight * k[2],
        y[3] + weight * k[3],
        y[4] + weight * k[4],
        y[5] + weight * k[5],
    )


@_inline
def _dip(time: float) -> float:
    falling = (time - MOBILITY_FALLS_AFTER_DAY) / (MOBILITY_LOWEST_DAY - MOBILITY_FALLS_AFTER_DAY)
    rising = (MOBILITY_RESTORED_DAY - time) / (MOBILITY_RESTORED_DAY - MOBILITY_LOWEST_DAY)
    return max(0.0, min(falling, rising))


@_inline
def _mobility(work: Values, lane: int, dip: float, change: Mobility) -> Pair:
    least, most = MOBILITY_LIMITS
    lower = change[0] * (1 - work[_at(_DROP, lane)] * dip) + change[1]
    higher = change[2] * (1 - (1 - HIGHER_MOBILITY_FLOOR) * dip) + change[3]
    return min(max(lower, least), most), min(max(higher, least), most)


@_inline
def _contacts(work: Values, lane: int, c: Pair, lower: float, higher: float) -> Pair:
    """ρ c_g (ε c_g x_g + (1 − ε) c_o x_o) for both groups: the hazard and R(t) share this form."""
    strength, own = work[_at(_STRENGTH, lane)], work[_at(_MIXING, lane)]
    return (
        strength * c[0] * (own * c[0] * lower + (1 - own) * c[1] * higher),
        strength * c[1] * (own * c[1] * higher + (1 - own) * c[0] * lower),
    )


@_inline
def _hazards(work: Values, lane: int, c: Pair, lower: float, higher: float) -> Pair:
    to_lower, to_higher = _contacts(work, lane, c, lower, higher)
    return to_lower * work[_at(_PER_LOWER, lane)], to_higher * work[_at(_PER_HIGHER, lane)]


@_inline
def _slope(y: Group, hazard: float, cap: float, waning: Pair) -> tuple[Group, float]:
    """One group's derivative, and its rate of infection."""
    full = min(hazard, cap)
    from_s, from_v = full * y[_S], full * y[_V]
    from_w = min(waning[1] * hazard, cap) * y[_W]
    infections = from_s + from_v + from_w
    onsets, recoveries, waned = INCUBATION_RATE * y[_E], RECOVERY_RATE * y[_I], waning[0] * y[_R]
    slope = (
        -from_s,
        infections - onsets,
        onsets - recoveries,
        recoveries - waned,
        waned - from_w,
        -from_v,
    )
    return slope, infections


@_compile
def _step(work: Values, lanes: int, time: float, dt: float, change: Mobility, waning: Pair) -> None:
    cap = 1 / dt
    dips = _dip(time), _dip(time + dt / 2), _dip(time + dt)
    for lane in range(lanes):
        lower, higher = _load(work, LOWER, lane), _load(work, HIGHER, lane)

        h = _hazards(work, lane, _mobility(work, lane, dips[0], change), lower[_I], higher[_I])
        sum_lower, new_lower = _slope(lower, h[0], cap, waning)
        sum_higher, new_higher = _slope(higher, h[1], cap, waning)

        midway = _mobility(work, lane, dips[1], change)
        a, b = _plus(lower, dt / 2, sum_lower), _plus(higher, dt / 2, sum_higher)
        h = _hazards(work, lane, midway, a[_I], b[_I])
        (ka, na), (kb, nb) = _slope(a, h[0], cap, waning), _slope(b, h[1], cap, waning)
        sum_lower, sum_higher = _plus(sum_lower, 2.0, ka), _plus(sum_higher, 2.0, kb)
        new_lower, new_higher = new_lower + 2 * na, new_higher + 2 * nb

        a, b = _plus(lower, dt / 2, ka), _plus(higher, dt / 2, kb)
        h = _hazards(work, lane, midway, a[_I], b[_I])
        (ka, na), (kb, nb) = _slope(a, h[0], cap, waning), _slope(b, h[1], cap, waning)
        sum_lower, sum_higher = _plus(sum_lower, 2.0, ka), _plus(sum_higher, 2.0, kb)
        new_lower, new_higher = new_lower + 2 * na, new_higher + 2 * nb

        a, b = _plus(lower, dt, ka), _plus(higher, dt, kb)
        h = _hazards(work, lane, _mobility(work, lane, dips[2], change), a[_I], b[_I])
        (ka, na), (kb, nb) = _slope(a, h[0], cap, waning), _slope(b, h[1], cap, waning)
        sum_lower, sum_higher = _plus(sum_lower, 1.0, ka), _plus(sum_higher, 1.0, kb)

        _store(work, LOWER, lane, _plus(lower, dt / 6, sum_lower))
        _store(work, HIGHER, lane, _plus(higher, dt / 6, sum_higher))
        work[_at(INFECTIONS_LOWER, lane)] += dt / 6 * (new_lower + na)
        work[_at(INFECTIONS_HIGHER, lane)] += dt / 6 * (new_higher + nb)
        work[_at(FIRST_INFECTIONS, lane)] -= dt / 6 * (sum_lower[_S] + sum_higher[_S])


@_inline
def _hazard_that_matters(y: Group, size: float, hazard: float, susceptibility: float) -> float:
    on_waned = susceptibility * hazard if y[_W] > _EMPTY_WANED * size else 0.0
    return hazard if y[_S] + y[_V] > _EMPTY_SUSCEPTIBLE * size else on_waned


@_compile
def _steps_needed(work: Values, lanes: int, time: float, change: Mobility, waning: Pair) -> int:
    """The sub-steps for the day from `time`. A block's draws share them."""
    dip = min(_dip(time), _dip(time + 1))
    for lane in range(lanes):
        lower, higher = _load(work, LOWER, lane), _load(work, HIGHER, lane)
        c = _mobility(work, lane, dip, change)
        # Squared, to save a root for each draw. It bounds the epidemic's growth rate.
        growth = INCUBATION_RATE * RECOVERY_RATE * work[_at(_STRENGTH, lane)] * max(c[0], c[1]) ** 2
        # The infectious at the day's end, estimated generously.
        onsets = INCUBATION_RATE * (1 + growth)
        h = _hazards(
            work, lane, c, lower[_I] + onsets * lower[_E], higher[_I] + onsets * higher[_E]
        )
        hazard = max(
            _hazard_that_matters(lower, work[_at(_SIZE_LOWER, lane)], h[0], waning[1]),
            _hazard_that_matters(higher, work[_at(_SIZE_HIGHER, lane)], h[1], waning[1]),
        )
        work[_at(_STEPS, lane)] = max(
            growth / _MOST_GROWTH_A_STEP**2, (hazard / _MOST_HAZARD_A_STEP) ** 2
        )
    most = 1.0
    for lane in range(lanes):
        most = max(most, work[_at(_STEPS, lane)])
    return 1 if most <= 1 else math.ceil(min(math.sqrt(most), _MOST_STEPS_A_DAY))


@_compile
def _close_day(work: Values, lanes: int, time: float, change: Mobility, waning: Pair) -> None:
    """Fill the rows that describe the state at the end of a day."""
    dip = _dip(time)
    for lane in range(lanes):
        lower, higher = _load(work, LOWER, lane), _load(work, HIGHER, lane)
        s_lower = (lower[_S] + lower[_V] + waning[1] * lower[_W]) * work[_at(_PER_LOWER, lane)]
        s_higher = (higher[_S] + higher[_V] + waning[1] * higher[_W]) * work[_at(_PER_HIGHER, lane)]
        c = _mobility(work, lane, dip, change)
        rt = _contacts(work, lane, c, s_lower / RECOVERY_RATE, s_higher / RECOVERY_RATE)
        # With nobody infectious the groups count equally, and R(t) stays defined.
        weights = lower[_I] + 1e-290, higher[_I] + 1e-290
        work[_at(RT_LOWER, lane)], work[_at(RT_HIGHER, lane)] = rt
        work[_at(RT, lane)] = (rt[0] * weights[0] + rt[1] * weights[1]) / (weights[0] + weights[1])
        work[_at(INFECTIOUS_LOWER, lane)] = max(lower[_I], _TINY)
        work[_at(INFECTIOUS_HIGHER, lane)] = max(higher[_I], _TINY)
        work[_at(INFECTIOUS, lane)] = max(lower[_I] + higher[_I], _TINY)
        work[_at(INFECTED, lane)] = lower[_E] + lower[_I] + higher[_E] + higher[_I]
        attacked = (
            work[_at(_SIZE_LOWER, lane)] - lower[_S],
            work[_at(_SIZE_HIGHER, lane)] - higher[_S],
        )
        work[_at(ATTACKED_LOWER, lane)], work[_at(ATTACKED_HIGHER, lane)] = attacked
        work[_at(ATTACKED, lane)] = attacked[0] + attacked[1]


@_inline
def _arrive(work: Values, group: int, lane: int, escape: float, exposed: float) -> None:
    y = _load(work, group, lane)
    work[_at(group + _E, lane)] += exposed
    work[_at(group + _R, lane)] *= 1 - escape
    work[_at(group + _W, lane)] *= 1 - escape
    work[_at(group + _V, lane)] += escape * (y[_R] + y[_W])


@_compile
def _open_day(work: Values, draws: Values, schedule: Schedule, index: int) -> None:
    """Apply what changes at the start of a day to a block of `draws`."""
    has_alpha = index + 1 >= ALPHA_DAY
    for lane in range(draws.shape[1]):
        strength = draws[_R0, lane] * schedule.transmissibility[index]
        if schedule.schools_closed[index]:
            strength *= draws[_SCHOOL, lane]
        if has_alpha:
            chosen = schedule.alpha_factor[index]
            strength *= chosen if chosen > 0 else draws[_VARIANT, lane]
        work[_at(_STRENGTH, lane)] = strength
        seed = draws[_SEED, lane] if index + 1 == ALPHA_DAY else 0.0
        for group, size in ((LOWER, _SIZE_LOWER), (HIGHER, _SIZE_HIGHER)):
            imported = schedule.imports[index] * work[_at(size, lane)]
            _arrive(work, group, lane, schedule.escape[index], seed + imported)


@_inline
def _is_eventful(schedule: Schedule, index: int) -> bool:
    return (
        index + 1 == ALPHA_DAY
        or schedule.escape[index] > 0
        or schedule.imports[index] > 0
        or schedule.schools_closed[index] != schedule.schools_closed[index - 1]
        or schedule.alpha_factor[index] != schedule.alpha_factor[index - 1]
        or schedule.transmissibility[index] != schedule.transmissibility[index - 1]
    )


@_compile
def initial_state(draws: Values, population: float) -> Values:
    """The state at time 0, as (`STATE_ROWS`, draws)."""
    state = np.zeros((STATE_ROWS, draws.shape[1]))
    for draw in range(draws.shape[1]):
        state[LOWER + _S, draw] = draws[_SHARE, draw] * population
        state[HIGHER + _S, draw] = (1 - draws[_SHARE, draw]) * population
        state[LOWER + _E, draw] = state[HIGHER + _E, draw] = draws[_EXPOSED, draw]
    return state


@_compile
def advance(
    state: Values,
    draws: Values,
    population: float,
    waning: Pair,
    schedule: Schedule,
    start: int,
    stop: int,
    wanted: np.ndarray,
    out: np.ndarray,
) -> None:
    """Advance `state` in place from time `start` to time `stop`.

    `draws` is (parameters, draws) in the order of `DRAW_COLUMNS`, and `waning` is the daily rate
    with the susceptibility that follows. `out` is (len(wanted), days, draws), in either precision;
    it receives the rows that `wanted` lists, for each day passed.
    """
    work = np.zeros(_ROWS * LANES)
    needs_closing = (wanted > FIRST_INFECTIONS).any()
    flat = out.reshape(-1)
    days, draw_count = out.shape[1:]
    for first in range(0, draw_count, LANES):
        lanes = min(LANES, draw_count - first)
        block = draws[:, first : first + lanes]
        for lane in range(lanes):
            for row in range(STATE_ROWS):
                work[_at(row, lane)] = state[row, first + lane]
            sizes = block[_SHARE, lane] * population, (1 - block[_SHARE, lane]) * population
            work[_at(_SIZE_LOWER, lane)], work[_at(_SIZE_HIGHER, lane)] = sizes
            work[_at(_PER_LOWER, lane)] = RECOVERY_RATE / sizes[0]
            work[_at(_PER_HIGHER, lane)] = RECOVERY_RATE / sizes[1]
            work[_at(_DROP, lane)] = 1 - block[_FLOOR, lane]
            work[_at(_MIXING, lane)] = block[_ASSORTATIVITY, lane]

        for index in range(start, stop):
            if index == start or _is_eventful(schedule, index):
                _open_day(work, block, schedule, index)
            scale, level = schedule.mobility_scale, schedule.mobility_level
            change = scale[index, 0], level[index, 0], scale[index, 1], level[index, 1]
            for place in range(INFECTIONS_LOWER * LANES, (FIRST_INFECTIONS + 1) * LANES):
                work[place] = 0.0
            steps = _steps_needed(work, lanes, float(index), change, waning)
            for step in range(steps):
                _step(work, lanes, index + step / steps, 1 / steps, change, waning)
            if needs_closing:
                _close_day(work, lanes, index + 1.0, change, waning)
            for slot in range(len(wanted)):
                row, offset = wanted[slot], (slot * days + index) * draw_count + first
                for lane in range(lanes):
                    value = work[_at(row, lane)]
                    flat[np.uint64(offset + lane)] = value if value > _TINY / 2 else 0.0

        for lane in range(lanes):
            for row in range(STATE_ROWS):
                state[row, first + lane] = work[_at(row, lane)]
