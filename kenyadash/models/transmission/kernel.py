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
from typing import NamedTuple

import numpy as np

from kenyadash.models.compiling import (
    aligned_zeros,
    borrowing,
    compiled,
    inlined,
    use_widest_vectors,
)
from kenyadash.models.modulation import Modulation, modulate_day
from kenyadash.models.transmission.constants import (
    HIGHER_MOBILITY_FLOOR,
    INCUBATION_RATE,
    MOBILITY_FALLS_AFTER_DAY,
    MOBILITY_LIMITS,
    MOBILITY_LOWEST_DAY,
    MOBILITY_RESTORED_DAY,
    RECOVERY_RATE,
    Values,
)

# Wide enough to write outputs in long runs, and narrow enough for the processor's nearest cache.
LANES = 104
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
    INFECTIONS_LOWER, INFECTIONS_HIGHER,
    FIRST_INFECTIONS_LOWER, FIRST_INFECTIONS_HIGHER, FIRST_INFECTIONS,
    ATTACKED_LOWER, ATTACKED_HIGHER, ATTACKED,
    RT_LOWER, RT_HIGHER, RT,
    INFECTIOUS_LOWER, INFECTIOUS_HIGHER, INFECTIOUS, INFECTED,
) = range(STATE_ROWS, 27)  # fmt: skip
# Then the inputs and scratch space.
_SIZE_LOWER, _SIZE_HIGHER, _PER_LOWER, _PER_HIGHER = range(27, 31)
_DROP, _MIXING, _IMPORTATION, _STEPS = range(31, 35)
_ROWS = 35
_CONTACT_CELLS = 4 * LANES

NO_EVENT = -1


Group = tuple[float, float, float, float, float, float]
# Within a step S and V drain alike. So a stage holds the share of them that is left in S's place,
# and the infections so far in V's.
Stage = Group
Pair = tuple[float, float]
Mobility = tuple[float, float, float, float]


class Groups(NamedTuple):
    """What stays the same throughout, with a value for each draw. `importation` is a hazard."""

    lower_size: Values
    higher_size: Values
    mobility_floor: Values
    assortativity: Values
    importation: Values


class Course(NamedTuple):
    """What changes from day to day. Daily arrays have day n at index n − 1.

    `strengths` is (rows, draws), and each day takes the row that `strength_row` gives it, times
    the `modulation`. With none, days that keep the row of the day before are cheaper.

    A group's mobility is `mobility_scale` × its own mobility + `mobility_level`; both are (days,
    groups), with the lower group first.

    `event_row` gives each day `NO_EVENT`, or a row of `escapes` and `arrivals`. Those are (rows,
    groups, draws), and act as the day starts: a share of the immune lose their protection, and a
    number of exposed people arrive.
    """

    strengths: Values
    strength_row: np.ndarray
    mobility_scale: Values
    mobility_level: Values
    event_row: np.ndarray
    escapes: Values
    arrivals: Values
    modulation: Modulation = Modulation()


class _Room(NamedTuple):
    """What a block of draws works in. `steps` has each day's sub-steps, or 0 if unknown."""

    work: Values
    # The hazard that one infectious person puts on each group, at a step's start, middle and end.
    at_start: Values
    at_middle: Values
    at_end: Values
    modulated: Values
    steps: np.ndarray


@inlined
def _at(row: int, lane: int) -> np.uint64:
    # Unsigned, or Numba's check for negative indices would stop vectorisation.
    return np.uint64(row * LANES + lane)


@inlined
def _load(work: Values, group: int, lane: int) -> Group:
    return (
        work[_at(group + _S, lane)],
        work[_at(group + _E, lane)],
        work[_at(group + _I, lane)],
        work[_at(group + _R, lane)],
        work[_at(group + _W, lane)],
        work[_at(group + _V, lane)],
    )


@inlined
def _plus(y: Group, weight: float, k: Group) -> Group:
    return (
        y[0] + weight * k[0],
        y[1] + weight * k[1],
        y[2] + weight * k[2],
        y[3] + weight * k[3],
        y[4] + weight * k[4],
        y[5] + weight * k[5],
    )


@inlined
def _dip(time: float) -> float:
    falling = (time - MOBILITY_FALLS_AFTER_DAY) / (MOBILITY_LOWEST_DAY - MOBILITY_FALLS_AFTER_DAY)
    rising = (MOBILITY_RESTORED_DAY - time) / (MOBILITY_RESTORED_DAY - MOBILITY_LOWEST_DAY)
    return max(0.0, min(falling, rising))


@borrowing
def _set_contacts(
    work: Values, contacts: Values, strengths: Values, time: float, change: Mobility
) -> None:
    """Fill four rows with γ ρ c_g ε c_g / N_g and γ ρ c_g (1 − ε) c_o / N_g, for each group."""
    use_widest_vectors()
    least, most = MOBILITY_LIMITS
    dip = _dip(time)
    higher = min(max(change[2] * (1 - (1 - HIGHER_MOBILITY_FLOOR) * dip) + change[3], least), most)
    for lane in range(len(strengths)):
        lower = min(max(change[0] * (1 - work[_at(_DROP, lane)] * dip) + change[1], least), most)
        strength, own = strengths[lane], work[_at(_MIXING, lane)]
        on_lower = strength * lower * work[_at(_PER_LOWER, lane)]
        on_higher = strength * higher * work[_at(_PER_HIGHER, lane)]
        contacts[_at(0, lane)] = on_lower * own * lower
        contacts[_at(1, lane)] = on_lower * (1 - own) * higher
        contacts[_at(2, lane)] = on_higher * (1 - own) * lower
        contacts[_at(3, lane)] = on_higher * own * higher


@inlined
def _hazards(work: Values, contacts: Values, lane: int, lower: float, higher: float) -> Pair:
    imported = work[_at(_IMPORTATION, lane)]
    return (
        imported + contacts[_at(0, lane)] * lower + contacts[_at(1, lane)] * higher,
        imported + contacts[_at(2, lane)] * lower + contacts[_at(3, lane)] * higher,
    )


@inlined
def _slope(y: Stage, susceptible: float, hazard: float, cap: float, waning: Pair) -> Stage:
    drained = min(hazard, cap) * y[_S]
    from_waned = min(waning[1] * hazard, cap) * y[_W]
    infections = drained * susceptible + from_waned
    onsets, recoveries, waned = INCUBATION_RATE * y[_E], RECOVERY_RATE * y[_I], waning[0] * y[_R]
    return (
        -drained,
        infections - onsets,
        onsets - recoveries,
        recoveries - waned,
        waned - from_waned,
        infections,
    )


@inlined
def _first_stage(work: Values, group: int, lane: int) -> tuple[Stage, float]:
    y = _load(work, group, lane)
    return (1.0, y[_E], y[_I], y[_R], y[_W], 0.0), y[_S] + y[_V]


@inlined
def _finish_step(work: Values, group: int, lane: int, weight: float, slopes: Stage) -> Pair:
    """Move a group along its summed slopes. Returns its infections, and its first infections."""
    never_infected = work[_at(group + _S, lane)]
    drained = -weight * slopes[_S]
    work[_at(group + _S, lane)] *= 1 - drained
    work[_at(group + _E, lane)] += weight * slopes[_E]
    work[_at(group + _I, lane)] += weight * slopes[_I]
    work[_at(group + _R, lane)] += weight * slopes[_R]
    work[_at(group + _W, lane)] += weight * slopes[_W]
    work[_at(group + _V, lane)] *= 1 - drained
    return weight * slopes[_V], drained * never_infected


@borrowing
def _step(
    work: Values, lanes: int, start: Values, middle: Values, end: Values, dt: float, waning: Pair
) -> None:
    use_widest_vectors()
    cap = 1 / dt
    for lane in range(lanes):
        lower, s_lower = _first_stage(work, LOWER, lane)
        higher, s_higher = _first_stage(work, HIGHER, lane)

        h = _hazards(work, start, lane, lower[_I], higher[_I])
        ka, kb = (
            _slope(lower, s_lower, h[0], cap, waning),
            _slope(higher, s_higher, h[1], cap, waning),
        )
        sum_a, sum_b = ka, kb

        a, b = _plus(lower, dt / 2, ka), _plus(higher, dt / 2, kb)
        h = _hazards(work, middle, lane, a[_I], b[_I])
        ka, kb = _slope(a, s_lower, h[0], cap, waning), _slope(b, s_higher, h[1], cap, waning)
        sum_a, sum_b = _plus(sum_a, 2.0, ka), _plus(sum_b, 2.0, kb)

        a, b = _plus(lower, dt / 2, ka), _plus(higher, dt / 2, kb)
        h = _hazards(work, middle, lane, a[_I], b[_I])
        ka, kb = _slope(a, s_lower, h[0], cap, waning), _slope(b, s_higher, h[1], cap, waning)
        sum_a, sum_b = _plus(sum_a, 2.0, ka), _plus(sum_b, 2.0, kb)

        a, b = _plus(lower, dt, ka), _plus(higher, dt, kb)
        h = _hazards(work, end, lane, a[_I], b[_I])
        ka, kb = _slope(a, s_lower, h[0], cap, waning), _slope(b, s_higher, h[1], cap, waning)
        new_lower = _finish_step(work, LOWER, lane, dt / 6, _plus(sum_a, 1.0, ka))
        new_higher = _finish_step(work, HIGHER, lane, dt / 6, _plus(sum_b, 1.0, kb))

        work[_at(INFECTIONS_LOWER, lane)] += new_lower[0]
        work[_at(INFECTIONS_HIGHER, lane)] += new_higher[0]
        work[_at(FIRST_INFECTIONS_LOWER, lane)] += new_lower[1]
        work[_at(FIRST_INFECTIONS_HIGHER, lane)] += new_higher[1]


@inlined
def _hazard_that_matters(y: Group, size: float, hazard: float, susceptibility: float) -> float:
    on_waned = susceptibility * hazard if y[_W] > _EMPTY_WANED * size else 0.0
    return hazard if y[_S] + y[_V] > _EMPTY_SUSCEPTIBLE * size else on_waned


@inlined
def _offspring(contacts: Values, lane: int, lower: float, higher: float) -> Pair:
    """The rate at which one infectious person of each group infects these numbers of people."""
    return (
        contacts[_at(0, lane)] * lower + contacts[_at(2, lane)] * higher,
        contacts[_at(1, lane)] * lower + contacts[_at(3, lane)] * higher,
    )


@borrowing
def _steps_needed(work: Values, lanes: int, contacts: Values, waning: Pair) -> int:
    """The sub-steps that the coming day needs. A block's draws share them."""
    use_widest_vectors()
    # Counted first, since the compiler vectorises a count and not a maximum.
    hurried = 0
    for lane in range(lanes):
        lower, higher = _load(work, LOWER, lane), _load(work, HIGHER, lane)
        # It bounds the square of the epidemic's growth rate. Squares save a root for each draw.
        sizes = work[_at(_SIZE_LOWER, lane)], work[_at(_SIZE_HIGHER, lane)]
        rates = _offspring(contacts, lane, sizes[0], sizes[1])
        growth = INCUBATION_RATE * max(rates[0], rates[1])
        # The infectious at the day's end, estimated generously.
        onsets = INCUBATION_RATE * (1 + growth)
        h = _hazards(
            work, contacts, lane, lower[_I] + onsets * lower[_E], higher[_I] + onsets * higher[_E]
        )
        hazard = max(
            _hazard_that_matters(lower, sizes[0], h[0], waning[1]),
            _hazard_that_matters(higher, sizes[1], h[1], waning[1]),
        )
        squared = max(growth / _MOST_GROWTH_A_STEP**2, (hazard / _MOST_HAZARD_A_STEP) ** 2)
        work[_at(_STEPS, lane)] = squared
        hurried += squared > 1
    if not hurried:
        return 1
    most = 1.0
    for lane in range(lanes):
        most = max(most, work[_at(_STEPS, lane)])
    return math.ceil(min(math.sqrt(most), _MOST_STEPS_A_DAY))


@borrowing
def _close_day(work: Values, lanes: int, contacts: Values, waning: Pair) -> None:
    """Fill the rows that describe the state at the end of a day."""
    use_widest_vectors()
    for lane in range(lanes):
        lower, higher = _load(work, LOWER, lane), _load(work, HIGHER, lane)
        rt = _offspring(
            contacts,
            lane,
            (lower[_S] + lower[_V] + waning[1] * lower[_W]) / RECOVERY_RATE,
            (higher[_S] + higher[_V] + waning[1] * higher[_W]) / RECOVERY_RATE,
        )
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


@inlined
def _arrive(work: Values, group: int, lane: int, escape: float, exposed: float) -> None:
    y = _load(work, group, lane)
    work[_at(group + _E, lane)] += exposed
    work[_at(group + _R, lane)] *= 1 - escape
    work[_at(group + _W, lane)] *= 1 - escape
    work[_at(group + _V, lane)] += escape * (y[_R] + y[_W])


@borrowing
def _apply_event(work: Values, lanes: int, escapes: Values, arrivals: Values, first: int) -> None:
    for lane in range(lanes):
        _arrive(work, LOWER, lane, escapes[0, first + lane], arrivals[0, first + lane])
        _arrive(work, HIGHER, lane, escapes[1, first + lane], arrivals[1, first + lane])


@compiled
def _open_block(work: Values, lanes: int, state: Values, groups: Groups, first: int) -> None:
    for lane in range(lanes):
        draw = first + lane
        for row in range(STATE_ROWS):
            work[_at(row, lane)] = state[row, draw]
        work[_at(_SIZE_LOWER, lane)] = groups.lower_size[draw]
        work[_at(_SIZE_HIGHER, lane)] = groups.higher_size[draw]
        work[_at(_PER_LOWER, lane)] = RECOVERY_RATE / groups.lower_size[draw]
        work[_at(_PER_HIGHER, lane)] = RECOVERY_RATE / groups.higher_size[draw]
        work[_at(_DROP, lane)] = 1 - groups.mobility_floor[draw]
        work[_at(_MIXING, lane)] = groups.assortativity[draw]
        work[_at(_IMPORTATION, lane)] = groups.importation[draw]


def initial_state(groups: Groups, exposed_lower: Values, exposed_higher: Values) -> Values:
    """The state at time 0, as (`STATE_ROWS`, draws). The exposed come on top of a group's size."""
    state = np.zeros((STATE_ROWS, len(groups.lower_size)))
    state[LOWER + _S], state[HIGHER + _S] = groups.lower_size, groups.higher_size
    state[LOWER + _E], state[HIGHER + _E] = exposed_lower, exposed_higher
    return state


@compiled
def advance(
    state: Values,
    groups: Groups,
    waning: Pair,
    course: Course,
    start: int,
    stop: int,
    wanted: np.ndarray,
    out: np.ndarray,
    same_steps: bool,
) -> None:
    """Advance `state` in place from time `start` to time `stop`.

    `waning` is the daily rate with the susceptibility that follows. `out` is (len(wanted), days,
    draws), in either precision; it receives the rows that `wanted` lists, for each day passed.
    With `same_steps` every draw takes the sub-steps of the first block, as finite differences
    need. Every array must be contiguous.
    """
    room = _Room(
        aligned_zeros(_ROWS * LANES),
        aligned_zeros(_CONTACT_CELLS),
        aligned_zeros(_CONTACT_CELLS),
        aligned_zeros(_CONTACT_CELLS),
        aligned_zeros(LANES),
        np.zeros(stop, np.int64),
    )
    draw_count = out.shape[2]
    for first in range(0, draw_count, LANES):
        lanes = min(LANES, draw_count - first)
        _open_block(room.work, lanes, state, groups, first)
        if not same_steps:
            room.steps[:] = 0
        _advance_block(room, first, lanes, waning, course, start, stop, wanted, out)
        for row in range(STATE_ROWS):
            for lane in range(lanes):
                state[row, first + lane] = room.work[_at(row, lane)]


@borrowing
def _advance_block(
    room: _Room,
    first: int,
    lanes: int,
    waning: Pair,
    course: Course,
    start: int,
    stop: int,
    wanted: np.ndarray,
    out: np.ndarray,
) -> None:
    use_widest_vectors()
    work, at_start, at_middle, at_end, modulated, steps_by_day = room
    needs_closing = needs_first_infections = False
    for row in wanted:
        needs_closing |= row > FIRST_INFECTIONS
        needs_first_infections |= row == FIRST_INFECTIONS
    is_modulated = len(course.modulation.parts) > 0
    scale, level = course.mobility_scale, course.mobility_level
    previous = 0.0, 0.0, 0.0, 0.0
    for index in range(start, stop):
        event = course.event_row[index]
        if event != NO_EVENT:
            _apply_event(work, lanes, course.escapes[event], course.arrivals[event], first)
        is_new = index == start or course.strength_row[index] != course.strength_row[index - 1]
        strengths = course.strengths[course.strength_row[index]][first : first + lanes]
        if is_modulated:
            modulate_day(modulated, strengths, course.modulation, index, first)
            strengths = modulated[:lanes]
        change = scale[index, 0], level[index, 0], scale[index, 1], level[index, 1]
        # Contacts are often the same as the day before, and the same all day.
        moving = MOBILITY_FALLS_AFTER_DAY <= index <= MOBILITY_RESTORED_DAY
        if is_new or is_modulated or moving or change != previous:
            _set_contacts(work, at_end, strengths, index + 1.0, change)
        previous = change
        for cell in range(INFECTIONS_LOWER * LANES, FIRST_INFECTIONS * LANES):
            work[np.uint64(cell)] = 0.0
        if not steps_by_day[index]:
            steps_by_day[index] = _steps_needed(work, lanes, at_end, waning)
        steps = steps_by_day[index]
        for step in range(steps):
            if not moving:
                _step(work, lanes, at_end, at_end, at_end, 1 / steps, waning)
                continue
            _set_contacts(work, at_start, strengths, index + step / steps, change)
            _set_contacts(work, at_middle, strengths, index + (step + 0.5) / steps, change)
            if steps > 1:
                _set_contacts(work, at_end, strengths, index + (step + 1) / steps, change)
            _step(work, lanes, at_start, at_middle, at_end, 1 / steps, waning)
        if needs_first_infections:
            for lane in range(lanes):
                work[_at(FIRST_INFECTIONS, lane)] = (
                    work[_at(FIRST_INFECTIONS_LOWER, lane)]
                    + work[_at(FIRST_INFECTIONS_HIGHER, lane)]
                )
        if needs_closing:
            _close_day(work, lanes, at_end, waning)
        for slot in range(len(wanted)):
            row, today = wanted[slot], out[slot, index, first:]
            for lane in range(lanes):
                value = work[_at(row, lane)]
                today[np.uint64(lane)] = value if value > _TINY / 2 else 0.0
