"""An epidemic set up once, then run as often as wanted."""

from typing import NamedTuple

import numpy as np
from scipy.special import gammaincinv, ndtri

from kenyadash.models.outbreak import calibration, kernel
from kenyadash.models.outbreak.inputs import Inputs
from kenyadash.models.outbreak.parameters import (
    DISTANCING_FLOOR,
    DISTANCING_RAMP_DAYS,
    FIRST_TRAVELLING_BAND,
    LAST_TRAVELLING_BAND,
    LATENT_DAYS,
    LATENT_LOG_SD,
    R0_GAMMA_SHAPE,
    RECOVERY_RATE,
    STEPS_A_DAY,
)

# Steps of the R2 sequence (Roberts 2018): reciprocal powers of the plastic number.
_QUANTILE_STEPS = 1 / 1.324717957244746 ** np.array([1, 2])


class Span(NamedTuple):
    """A measure is in force from time `start` until time `end`, in days."""

    start: float
    end: float = np.inf


NEVER = Span(np.inf)


class Measures(NamedTuple):
    case_isolation: Span = NEVER
    distancing: Span = NEVER
    movement_restriction: Span = NEVER


class Run(NamedTuple):
    """People who became infectious, not counting those of day 0.

    `asymptomatic` and `symptomatic` are (days, counties); the other two arrays are by age.
    """

    r0: float
    asymptomatic: np.ndarray
    symptomatic: np.ndarray
    asymptomatic_by_age: np.ndarray
    symptomatic_by_age: np.ndarray
    still_infected: float


class Epidemic:
    """`start_county` counts from 0 in code order. `r0` is Kenya's; None carries China's over."""

    def __init__(
        self,
        inputs: Inputs,
        asymptomatic_infectiousness: float,
        r0: float | None,
        start_county: int,
        measures: Measures,
        days: int,
    ) -> None:
        contacts = inputs.normal_contacts
        self.r0 = r0 or calibration.carried_over_r0(contacts, asymptomatic_infectiousness)
        self._inputs, self._days = inputs, days
        self._infectiousness = float(asymptomatic_infectiousness)
        self._radius = calibration.contact_radius(contacts, asymptomatic_infectiousness)
        time_shares = (inputs.time_shares, inputs.restricted_time_shares)
        self._contacts = np.array([contacts, inputs.distanced_contacts], np.float32)
        self._time_shares = np.array(time_shares, np.float32)
        self._per_person_present = np.array(
            [_per_person_present(inputs.population, shares) for shares in time_shares], np.float32
        )
        self._start = _starting_state(inputs, asymptomatic_infectiousness, start_county)

        times = np.arange(days * STEPS_A_DAY) / STEPS_A_DAY
        self._isolating, self._distancing, self._restricted = (
            (span.start <= times) & (times < span.end) for span in measures
        )
        ramp = np.clip((times - measures.distancing.start) / DISTANCING_RAMP_DAYS, 0, 1)
        self._contact_scale = 1 - (1 - DISTANCING_FLOOR) * ramp * self._distancing

    @property
    def infectious_on_day_0(self) -> int:
        return int(self._start[kernel.LATENT :].sum())

    def mean_field(self) -> Run:
        """The run at the central values, with every random draw replaced by its mean."""
        return self.run_at(self.r0, LATENT_DAYS, luck=None)

    def run(self, seed: int, number: int) -> Run:
        """Run `number` of the ensemble `seed`, the same on any thread or worker."""
        r0_factor, latent_days = drawn_parameters(seed, number)
        luck = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(number,)))
        return self.run_at(self.r0 * r0_factor, latent_days, int(luck.integers(2**62)))

    def run_at(self, r0: float, latent_days: float, luck: int | None) -> Run:
        """`luck` is where the run's random numbers start; None gives a mean-field run."""
        state = self._start.reshape(len(self._start), -1).copy()
        _, ages, places = self._start.shape
        by_day, by_cell = np.zeros((2, self._days, places)), np.zeros((2, ages * places))
        kernel.run_epidemic(
            state,
            self._contacts,
            self._time_shares,
            self._per_person_present,
            np.repeat(calibration.symptomatic_chance(self._infectiousness), places),
            self._infectiousness,
            1 / latent_days,
            RECOVERY_RATE * r0 / self._radius * self._contact_scale,
            self._distancing,
            self._restricted,
            self._isolating,
            luck is not None,
            luck or 0,
            by_day,
            by_cell,
        )
        by_county = self._inputs.by_county(by_day)
        by_age = by_cell.reshape(2, ages, places).sum(axis=2)
        still_infected = float(state[kernel.LATENT :].sum())
        return Run(r0, by_county[0], by_county[1], by_age[0], by_age[1], still_infected)


def drawn_parameters(seed: int, number: int) -> tuple[float, float]:
    """A run's multiple of the central R0, and its mean latent period in days.

    Each run's pair has the paper's distribution. Successive pairs are spread evenly over it, from
    a random start, so that a few dozen runs give quantiles as steady as hundreds of plain ones.
    """
    quantiles = (np.random.default_rng(seed).random(2) + number * _QUANTILE_STEPS) % 1
    for_r0, for_latency = np.clip(quantiles, 1e-9, 1 - 1e-9)
    return (
        float(gammaincinv(R0_GAMMA_SHAPE, for_r0) / R0_GAMMA_SHAPE),
        float(LATENT_DAYS * np.exp(LATENT_LOG_SD * ndtri(for_latency))),
    )


def _per_person_present(population: np.ndarray, time_shares: np.ndarray) -> np.ndarray:
    present = population.T.astype(float)
    travelling = slice(FIRST_TRAVELLING_BAND, LAST_TRAVELLING_BAND + 1)
    present[travelling] = present[travelling] @ time_shares
    return np.divide(1, present, out=np.zeros(present.shape), where=present > 0).ravel()


def _starting_state(inputs: Inputs, asymptomatic_infectiousness: float, county: int) -> np.ndarray:
    state = np.zeros((4, *inputs.population.T.shape))
    state[kernel.SUSCEPTIBLE] = inputs.population.T
    there = state[:, :, inputs.place_of_county(county)]
    asymptomatic, symptomatic = calibration.first_cases(
        inputs.normal_contacts, asymptomatic_infectiousness
    )
    for row, people in ((kernel.SYMPTOMATIC, symptomatic), (kernel.ASYMPTOMATIC, asymptomatic)):
        there[row] = np.minimum(people, there[kernel.SUSCEPTIBLE])
        there[kernel.SUSCEPTIBLE] -= there[row]
    return state
