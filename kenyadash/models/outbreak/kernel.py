"""One run of the epidemic, compiled.

A cell is one age in one place, and arrays of cells run through the places of each age in turn.
People who are isolated or have recovered affect nothing, so they are not kept. Loops are written
out because Numba's array expressions and slice assignments take several times as long.
"""

import numpy as np
from numba import njit

from kenyadash.models.outbreak.draws import draw, draw_with_one_chance, tabulate
from kenyadash.models.outbreak.parameters import (
    AGE_BANDS,
    FIRST_TRAVELLING_BAND,
    ISOLATED_INFECTIOUSNESS,
    ISOLATION_CASE_LIMIT,
    ISOLATION_RATE,
    LAST_TRAVELLING_BAND,
    RECOVERY_RATE,
    STEPS_A_DAY,
)

SUSCEPTIBLE, LATENT, ASYMPTOMATIC, SYMPTOMATIC = range(4)
_AGES = len(AGE_BANDS)
_STEP = 1 / STEPS_A_DAY
_RECOVERY = _STEP * RECOVERY_RATE
_RECOVERY_OR_ISOLATION = _STEP * (RECOVERY_RATE + ISOLATION_RATE)
# Only a mean-field run has fractions of a person. It stops here, short of slow denormal numbers.
_NOBODY = 1e-12

_compile = njit(cache=True, nogil=True, fastmath=True, error_model="numpy")


@_compile
def _travel(by_cell: np.ndarray, shares: np.ndarray) -> None:
    """Replace the values of each travelling age by their product with `shares`."""
    places = len(shares)
    travellers = by_cell[FIRST_TRAVELLING_BAND * places : (LAST_TRAVELLING_BAND + 1) * places]
    moved = np.dot(travellers.reshape(-1, places), shares).ravel()
    for cell in range(len(moved)):
        travellers[cell] = moved[cell]


@_compile
def run_epidemic(
    state: np.ndarray,
    contacts: np.ndarray,
    time_shares: np.ndarray,
    per_person_present: np.ndarray,
    symptomatic_chance: np.ndarray,
    asymptomatic_infectiousness: float,
    onset_rate: float,
    transmission: np.ndarray,
    distancing: np.ndarray,
    restricted: np.ndarray,
    isolating: np.ndarray,
    stochastic: bool,
    counter: int,
    by_day: np.ndarray,
    by_cell: np.ndarray,
) -> None:
    """Advance `state` (compartments, cells) to the last step, or until nobody is infected.

    `contacts`, `time_shares` and `per_person_present` hold the normal table, then the one under
    the measure, in single precision. `transmission` and the three switches have an entry for each
    step. Random numbers are taken from `counter` on; unless `stochastic`, every draw is replaced
    by its mean. People who become infectious are added to `by_day` (2, days, places) and `by_cell`
    (2, cells), those without symptoms first.
    """
    cells, places = state.shape[1], time_shares.shape[1]
    susceptible, latent = state[SUSCEPTIBLE], state[LATENT]
    carriers, cases = state[ASYMPTOMATIC], state[SYMPTOMATIC]
    time_shares_by_destination = time_shares.transpose(0, 2, 1).copy()
    onset_chance = min(1.0, _STEP * onset_rate)
    onset_tables, recovery_tables = tabulate(onset_chance), tabulate(_RECOVERY)
    isolation_tables = tabulate(_RECOVERY_OR_ISOLATION)
    prevalence, risk = np.empty(cells, np.float32), np.empty(cells)
    caught, onsets, new_cases = np.empty(cells), np.empty(cells), np.empty(cells)
    carriers_leaving, cases_leaving = np.empty(cells), np.empty(cells)
    cases_under_isolation = 0.0

    for step in range(len(transmission)):
        day, travel = step // STEPS_A_DAY, int(restricted[step])
        case_infectiousness = ISOLATED_INFECTIOUSNESS if isolating[step] else 1.0
        case_exit, case_exit_tables = _RECOVERY, recovery_tables
        if isolating[step] and cases_under_isolation <= ISOLATION_CASE_LIMIT:
            case_exit, case_exit_tables = _RECOVERY_OR_ISOLATION, isolation_tables

        # Travellers take infection to where they go, and bring home the hazard that they meet.
        for cell in range(cells):
            prevalence[cell] = (
                case_infectiousness * cases[cell] + asymptomatic_infectiousness * carriers[cell]
            )
        _travel(prevalence, time_shares[travel])
        for cell in range(cells):
            prevalence[cell] *= per_person_present[travel, cell]
        met = np.dot(contacts[int(distancing[step])], prevalence.reshape(_AGES, places)).ravel()
        _travel(met, time_shares_by_destination[travel])
        risk_a_meeting = _STEP * transmission[step]
        for cell in range(cells):
            risk[cell] = min(1.0, risk_a_meeting * met[cell])

        if stochastic:
            draw(susceptible, risk, counter, caught)
            draw_with_one_chance(latent, onset_chance, onset_tables, counter + cells, onsets)
            draw(onsets, symptomatic_chance, counter + 2 * cells, new_cases)
            draw_with_one_chance(
                carriers, _RECOVERY, recovery_tables, counter + 3 * cells, carriers_leaving
            )
            draw_with_one_chance(
                cases, case_exit, case_exit_tables, counter + 4 * cells, cases_leaving
            )
            counter += 5 * cells
        else:
            for cell in range(cells):
                caught[cell] = susceptible[cell] * risk[cell]
                onsets[cell] = latent[cell] * onset_chance
                new_cases[cell] = onsets[cell] * symptomatic_chance[cell]
                carriers_leaving[cell] = carriers[cell] * _RECOVERY
                cases_leaving[cell] = cases[cell] * case_exit

        _add_difference(carriers, onsets, new_cases)
        _add_difference(by_cell[0], onsets, new_cases)
        _add_difference(latent, caught, onsets)
        _add_difference(cases, new_cases, cases_leaving)
        for cell in range(cells):
            susceptible[cell] -= caught[cell]
            carriers[cell] -= carriers_leaving[cell]
            by_cell[1, cell] += new_cases[cell]
        for first in range(0, cells, places):
            _add_difference(by_day[0, day], onsets[first:], new_cases[first:])
            cases_of_age = new_cases[first:]
            for place in range(places):
                by_day[1, day, place] += cases_of_age[place]

        infected = cases_this_step = 0.0
        for cell in range(cells):
            infected += latent[cell] + carriers[cell] + cases[cell]
            cases_this_step += new_cases[cell]
        if isolating[step]:
            cases_under_isolation += cases_this_step
        if infected < _NOBODY:
            return


@_compile
def _add_difference(total: np.ndarray, gained: np.ndarray, lost: np.ndarray) -> None:
    for cell in range(len(total)):
        total[cell] += gained[cell] - lost[cell]
