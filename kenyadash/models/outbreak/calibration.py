"""China's reproduction number carried over to Kenya, and the cases present on day 0."""

import math

import numpy as np

from kenyadash.models.outbreak.parameters import (
    CHINA_R0,
    CHINA_RADIUS,
    FIRST_CASE_BAND,
    MOST_SYMPTOMATIC_CHANCE,
    RELATIVE_SYMPTOMATIC_RATES,
    UNSEEN_GENERATIONS,
)


def symptomatic_chance(asymptomatic_infectiousness: float) -> np.ndarray:
    return MOST_SYMPTOMATIC_CHANCE * RELATIVE_SYMPTOMATIC_RATES[asymptomatic_infectiousness]


def _mean_infectiousness(asymptomatic_infectiousness: float) -> np.ndarray:
    chance = symptomatic_chance(asymptomatic_infectiousness)
    return chance + asymptomatic_infectiousness * (1 - chance)


def contact_radius(contacts: np.ndarray, asymptomatic_infectiousness: float) -> float:
    """The spectral radius of the contacts, weighted by how infectious each age is."""
    weighted = contacts * _mean_infectiousness(asymptomatic_infectiousness)
    return float(np.abs(np.linalg.eigvals(weighted)).max())


def carried_over_r0(contacts: np.ndarray, asymptomatic_infectiousness: float) -> float:
    """R0, under these contacts, of a virus whose R0 in China is 2.5."""
    radius = contact_radius(contacts, asymptomatic_infectiousness)
    return CHINA_R0 * radius / CHINA_RADIUS[asymptomatic_infectiousness]


def first_cases(
    contacts: np.ndarray, asymptomatic_infectiousness: float
) -> tuple[np.ndarray, np.ndarray]:
    """People infectious on day 0 by age, without and with symptoms: the fifth generation."""
    next_generation = (
        CHINA_R0
        / CHINA_RADIUS[asymptomatic_infectiousness]
        * contacts.T
        * _mean_infectiousness(asymptomatic_infectiousness)
    )
    generation = np.linalg.matrix_power(next_generation, UNSEEN_GENERATIONS)[:, FIRST_CASE_BAND]
    # The authors use the relative rates here, without the factor of 0.9.
    with_symptoms = generation * RELATIVE_SYMPTOMATIC_RATES[asymptomatic_infectiousness]
    symptomatic = np.zeros_like(generation)
    symptomatic[with_symptoms.argmax()] = math.ceil(with_symptoms.sum())
    return np.round(generation - with_symptoms), symptomatic
