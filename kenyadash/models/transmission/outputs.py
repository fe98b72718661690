"""What every model on these equations reads off the solver's rows.

Its draws must have a `lower_share`, the share of people in the lower group.
"""

from collections.abc import Callable, Mapping

import numpy as np

from kenyadash.models import measures
from kenyadash.models.delays import death_kernel, delayed, sero_kernel
from kenyadash.models.measures import Weight
from kenyadash.models.outputs import PEOPLE, at_most_one, output, running_total
from kenyadash.models.runs import Run, Source
from kenyadash.models.transmission import kernel

BY_GROUP = (kernel.INFECTIONS_LOWER, kernel.INFECTIONS_HIGHER)


def lower_size(run: Run) -> np.ndarray:
    return run.per_draw(run.draws.lower_share * run.posterior.population)


def higher_size(run: Run) -> np.ndarray:
    return run.per_draw((1 - run.draws.lower_share) * run.posterior.population)


def until_death(fatal: np.ndarray) -> np.ndarray:
    return delayed(fatal, death_kernel())


def until_antibodies(first_infections: np.ndarray, fading: bool = False) -> np.ndarray:
    return delayed(first_infections, sero_kernel(len(first_infections), fading))


def per_100k(source: Source) -> Source:
    return Source(source.rows, lambda run: source.read(run) * (1e5 / run.posterior.population))


def _row(row: int) -> Source:
    return Source((row,), lambda run: run[row], is_of_the_day=True)


def _share(row: int, size: Callable[[Run], np.ndarray]) -> Source:
    return Source((row,), lambda run: run[row] / size(run), is_of_the_day=True)


def _higher_share(run: Run) -> np.ndarray:
    return np.tile(higher_size(run) / run.population(), (run.days, 1))


_WEIGHTS: Mapping[Weight, Source] = {
    **PEOPLE,
    "lower group": Source((), lower_size),
    "higher group": Source((), higher_size),
    "infectious": _row(kernel.INFECTIOUS),
    "infectious lower": _row(kernel.INFECTIOUS_LOWER),
    "infectious higher": _row(kernel.INFECTIOUS_HIGHER),
}
INFECTED = _row(kernel.INFECTED)
INFECTIONS = Source(BY_GROUP, lambda run: run[BY_GROUP[0]] + run[BY_GROUP[1]], is_of_the_day=True)
NEWLY_ATTACKED = _share(kernel.FIRST_INFECTIONS, Run.population)

OF_THE_EPIDEMIC = (
    *(
        output(measure, _share(row, size), at_most_one, weights=_WEIGHTS)
        for measure, row, size in (
            (measures.ATTACK_RATE, kernel.ATTACKED, Run.population),
            (measures.ATTACK_RATE_LOWER, kernel.ATTACKED_LOWER, lower_size),
            (measures.ATTACK_RATE_HIGHER, kernel.ATTACKED_HIGHER, higher_size),
        )
    ),
    output(measures.INFECTIONS, INFECTIONS),
    output(measures.INFECTIONS_LOWER, _row(kernel.INFECTIONS_LOWER)),
    output(measures.INFECTIONS_HIGHER, _row(kernel.INFECTIONS_HIGHER)),
    output(measures.CUMULATIVE_INFECTIONS, INFECTIONS, running_total),
    output(measures.RT, _row(kernel.RT), weights=_WEIGHTS),
    output(measures.RT_LOWER, _row(kernel.RT_LOWER), weights=_WEIGHTS),
    output(measures.RT_HIGHER, _row(kernel.RT_HIGHER), weights=_WEIGHTS),
)
HIGHER_SHARE = output(measures.HIGHER_SHARE, Source((), _higher_share))
