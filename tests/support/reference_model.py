"""The two-group model for one draw, by SciPy. It shares no code or constant with the product.

It reads a scenario in its JSON form, so it also checks how entries become a schedule.
"""

from datetime import date
from itertools import pairwise

import numpy as np
from scipy.integrate import solve_ivp

ALPHA, GAMMA = 1 / 3.1, 1 / 2.4


def _day(text):
    return (date.fromisoformat(text) - date(2020, 2, 20)).days


def _entries(scenario, kind, county, day):
    return [
        entry
        for entry in scenario.get(kind, [])
        if county in entry.get("counties", [county])
        and _day(entry["start"]) <= day <= _day(entry.get("end", "2100-01-01"))
    ]


def _strength(draw, scenario, county, day):
    closed = 25 <= day <= 319
    for entry in _entries(scenario, "schools", county, day):
        closed = not entry["open"]
    strength = draw["r0"] * (draw["school_factor"] if closed else 1)
    if day >= 346:
        alpha = scenario.get("alpha_transmissibility_percent")
        strength *= draw["variant_factor"] if alpha is None else 1 + alpha / 100
    for entry in _entries(scenario, "variants", county, day):
        strength *= 1 + entry["transmissibility_percent"] / 100
    return strength


def _mobility(time, floor, changes):
    dip = np.interp(time, [24, 55, 254], [0, 1, 0])
    levels = 1 - (1 - np.array([floor, 0.445])) * dip
    for entry in changes:
        for index, group in enumerate(["lower", "higher"]):
            if entry.get("group", "both") in ("both", group):
                base = 1 if entry.get("relative_to") == "pre-pandemic" else levels[index]
                levels[index] = base * (1 + entry["change_percent"] / 100)
    return np.clip(levels, 0.05, 1.5)


def _breaks(scenario, last_day):
    """The times at which something jumps or bends. The solver restarts at each."""
    times = {0, 24, 55, 254, 319, 345}
    for kind in ("mobility", "schools", "variants"):
        for entry in scenario.get(kind, []):
            times |= {_day(entry["start"]) - 1, _day(entry.get("end", "2100-01-01"))}
    return [*sorted(time for time in times if time < last_day), last_day]


def solve(
    draw, population, scenario=None, county="", waning=(1 / 180, 0.16), with_rt=False, **solver
):
    """Daily `attack_rate`, `infections` and, if asked, `rt`. `solver` goes to `solve_ivp`."""
    scenario = scenario or {}
    omega, sigma = waning
    sizes = population * np.array([draw["lower_share"], 1 - draw["lower_share"]])
    own = draw["assortativity"]

    def slope(time, flat, strength, changes):
        s, e, i, r, w, v, _ = flat.reshape(7, 2)
        c = _mobility(time, draw["mobility_floor"], changes)
        hazard = GAMMA * strength * c * (own * c * i + (1 - own) * (c * i)[::-1]) / sizes
        new = hazard * (s + sigma * w + v)
        waned = omega * r - sigma * hazard * w
        onsets = ALPHA * e
        return np.concatenate(
            [-hazard * s, new - onsets, onsets - GAMMA * i, GAMMA * i - omega * r, waned,
             -hazard * v, new]
        )  # fmt: skip

    state = np.zeros((7, 2))
    state[0], state[1] = sizes, draw["initial_exposed"]
    days, rt = [], []
    for start, stop in pairwise(_breaks(scenario, _day(scenario.get("end", "2021-12-31")))):
        day = start + 1
        if day == 346:
            state[1] += draw["variant_seed"]
        for entry in _entries(scenario, "variants", county, day):
            if _day(entry["start"]) == day:
                escaping = state[3:5] * entry.get("immune_escape_percent", 0) / 100
                state[3:5] -= escaping
                state[5] += escaping.sum(axis=0)
                state[1] += sizes * entry.get("imported_per_million", 10) / 1e6
        args = _strength(draw, scenario, county, day), _entries(scenario, "mobility", county, day)
        times = np.arange(day, stop + 1)
        result = solve_ivp(slope, (start, stop), state.ravel(), t_eval=times, args=args, **solver)
        assert result.success, result.message
        days.append(result.y)
        if with_rt:
            rt += [
                slope(time, flat, *args)[12:].sum() / (GAMMA * flat[4:6].sum())
                for time, flat in zip(times, result.y.T, strict=True)
            ]
        state = result.y[:, -1].reshape(7, 2).copy()
    states = np.hstack(days).reshape(7, 2, -1)
    return {
        "attack_rate": 1 - states[0].sum(axis=0) / population,
        "infections": np.diff(states[6].sum(axis=0), prepend=0),
        "rt": np.array(rt),
    }
