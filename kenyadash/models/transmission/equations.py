"""The transmission equations, written to be read. `kernel.py` solves the same ones, fast.

A county has a lower and a higher socio-economic group. Below, g is either and o is the other. Each
has people who are S (never infected), E (exposed), I (infectious), R (immune), W (immunity waned)
and V (protection lost to a variant). Day n is the time interval (n − 1, n].

An array is (groups, draws), with the lower group first, unless it says otherwise.
"""

from typing import NamedTuple

import numpy as np
from scipy.integrate import solve_ivp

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
from kenyadash.models.transmission.kernel import NO_EVENT, Course, Groups

# A suppressed epidemic can fall far below one person and return, so errors must be relative.
_SOLVER = {"method": "DOP853", "rtol": 1e-7, "atol": 1e-30, "first_step": 1.0}


class People(NamedTuple):
    """S, E, I, R, W and V."""

    susceptible: Values
    exposed: Values
    infectious: Values
    immune: Values
    waned: Values
    escaped: Values


class Epidemic(NamedTuple):
    """Arrays of (days, groups, draws), but `rt` is (days, draws).

    Infections are counted over a day. The rest are taken at its end.
    """

    people: People
    infections: Values
    first_infections: Values
    group_rt: Values
    rt: Values


def mobility(time: float, groups: Groups, scale: Values, level: Values) -> Values:
    """How much each group moves about, relative to normal times.

        c_g(t) = scale_g (1 − (1 − m_g) dip(t)) + level_g,  kept within `MOBILITY_LIMITS`

    The dip rises in a straight line from 0 to 1 in spring 2020, and is back at 0 by November. Its
    floor m_g is fitted for the lower group and fixed for the higher. `scale` and `level` have a
    value for each group, and are 1 and 0 except in scenarios.
    """
    corners = MOBILITY_FALLS_AFTER_DAY, MOBILITY_LOWEST_DAY, MOBILITY_RESTORED_DAY
    dip = np.interp(time, corners, (0, 1, 0))
    floors = np.array(np.broadcast_arrays(groups.mobility_floor, HIGHER_MOBILITY_FLOOR))
    return np.clip(scale[:, None] * (1 - (1 - floors) * dip) + level[:, None], *MOBILITY_LIMITS)


def hazard(infectious: Values, contacts: Values, strength: Values, groups: Groups) -> Values:
    """The rate at which a fully susceptible person is infected.

        h_g = γ ρ c_g (ε c_g I_g + (1 − ε) c_o I_o) / N_g + importation

    ρ is the day's `strength`, which each model sets in its own way, and ε the assortativity.
    """
    met = _mixed(contacts * infectious, groups.assortativity)
    return RECOVERY_RATE * strength * contacts * met / _sizes(groups) + groups.importation


def at_risk(people: People, susceptibility: float) -> Values:
    """S + σW + V. Once immunity wanes, people are σ times as susceptible as at first."""
    return people.susceptible + susceptibility * people.waned + people.escaped


def derivatives(people: People, h: Values, waning: tuple[float, float]) -> People:
    """The right-hand side, given the hazard h. `waning` is ω and σ.

        S' = −hS         E' = h (S + σW + V) − αE        I' = αE − γI
        R' = γI − ωR     W' = ωR − σhW                   V' = −hV

    α is the rate of becoming infectious, and γ that of recovering.
    """
    alpha, gamma, (omega, sigma) = INCUBATION_RATE, RECOVERY_RATE, waning
    return People(
        susceptible=-h * people.susceptible,
        exposed=h * at_risk(people, sigma) - alpha * people.exposed,
        infectious=alpha * people.exposed - gamma * people.infectious,
        immune=gamma * people.infectious - omega * people.immune,
        waned=omega * people.immune - sigma * h * people.waned,
        escaped=-h * people.escaped,
    )


def after_event(people: People, escape: Values, arrivals: Values) -> People:
    """A variant's arrival: a share of R and W move to V, and exposed people come from outside."""
    return people._replace(
        exposed=people.exposed + arrivals,
        immune=(1 - escape) * people.immune,
        waned=(1 - escape) * people.waned,
        escaped=people.escaped + escape * (people.immune + people.waned),
    )


def group_rt(
    people: People, contacts: Values, strength: Values, groups: Groups, susceptibility: float
) -> Values:
    """How many people one member of a group infects, in both groups.

        R_g = ρ c_g (ε c_g s_g + (1 − ε) c_o s_o),  with s_g = (S_g + σW_g + V_g) / N_g

    Brand, Ojal et al. (2021) leave out σW.
    """
    shares = at_risk(people, susceptibility) / _sizes(groups)
    return strength * contacts * _mixed(contacts * shares, groups.assortativity)


def rt(by_group: Values, infectious: Values) -> Values:
    """The groups' reproduction numbers, weighted by who is infectious, or equally if nobody is.

        R(t) = Σ_g R_g I_g / Σ_g I_g

    This is infections ÷ recoveries, so without importation it is above 1 exactly when the number
    infected is growing.
    """
    return np.average(by_group, axis=0, weights=np.where(infectious.any(axis=0), infectious, 1))


def daily_strengths(course: Course) -> Values:
    """ρ, as (days, draws)."""
    return course.strengths[course.strength_row] * course.modulation.written_out()


def solve(state: Values, groups: Groups, waning: tuple[float, float], course: Course) -> Epidemic:
    """The whole course from time 0, by SciPy. The arguments are those of `kernel.advance`.

    Infections are the flow h (S + σW + V), and first infections the flow hS.
    """
    people = People(*state.reshape(2, len(People._fields), -1).swapaxes(0, 1))
    susceptibility, shape = waning[1], people.susceptible.shape

    def slopes(time: float, flat: Values, strength: Values, scale: Values, level: Values) -> Values:
        now = People(*flat.reshape(-1, *shape)[:-2])
        h = hazard(now.infectious, mobility(time, groups, scale, level), strength, groups)
        flows = h * at_risk(now, susceptibility), h * now.susceptible
        return np.ravel([*derivatives(now, h, waning), *flows])

    days, strengths = [], daily_strengths(course)
    # Strength and mobility can jump at midnight, so each day is solved by itself.
    for index, event in enumerate(course.event_row):
        if event != NO_EVENT:
            people = after_event(people, course.escapes[event], course.arrivals[event])
        strength = strengths[index]
        change = course.mobility_scale[index], course.mobility_level[index]
        start = np.ravel([*people, np.zeros(shape), np.zeros(shape)])
        found = solve_ivp(slopes, (index, index + 1), start, args=(strength, *change), **_SOLVER)
        if not found.success:
            raise ArithmeticError(f"Day {index + 1} could not be solved: {found.message}")
        *compartments, infections, first_infections = found.y[:, -1].reshape(-1, *shape)
        people = People(*compartments)
        contacts = mobility(index + 1, groups, *change)
        by_group = group_rt(people, contacts, strength, groups, susceptibility)
        overall = rt(by_group, people.infectious)
        days.append((people, infections, first_infections, by_group, overall))
    states, *daily = map(np.array, zip(*days, strict=True))
    return Epidemic(People(*states.swapaxes(0, 1)), *daily)


def _sizes(groups: Groups) -> Values:
    return np.array([groups.lower_size, groups.higher_size])


def _mixed(values: Values, assortativity: Values) -> Values:
    """ε x_g + (1 − ε) x_o."""
    return assortativity * values + (1 - assortativity) * values[::-1]
