"""How a model gives a measure, draw by draw, and how counties combine into a larger place."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np
from numba import njit

from kenyadash.models.compiling import use_widest_vectors
from kenyadash.models.measures import Measure, Weight
from kenyadash.models.runs import Run, Source

Step = Callable[[np.ndarray], np.ndarray]
PEOPLE: Mapping[Weight, Source] = {"people": Source((), Run.population, is_of_the_day=True)}


class Output(NamedTuple):
    """A source after some `steps`, such as a delay or a running total.

    The steps are the same in every county, so a larger place sums its sources and takes them once.
    """

    measure: Measure
    source: Source
    steps: tuple[Step, ...]

    def finish(self, values: np.ndarray) -> np.ndarray:
        for step in self.steps:
            values = step(values)
        return values

    def read(self, run: Run) -> np.ndarray:
        return self.finish(self.source.read(run))


def output(
    measure: Measure, source: Source, *steps: Step, weights: Mapping[Weight, Source] = PEOPLE
) -> Output:
    """`weights` must hold whatever the measure is weighted by."""
    if measure.weighted_by:
        weight = weights[measure.weighted_by]
        is_of_the_day = source.is_of_the_day and weight.is_of_the_day
        source = Source((*source.rows, *weight.rows), source.read, weight.read, is_of_the_day)
    return Output(measure, source, steps)


@njit(cache=True, nogil=True)
def running_total(daily: np.ndarray) -> np.ndarray:
    """Of (days, draws). `np.cumsum` down the days takes eight times as long."""
    use_widest_vectors()
    # Single precision would lose a small day's count once the total is large.
    totals, so_far = np.empty_like(daily), np.zeros(daily.shape[1])
    for day in range(len(daily)):
        today, out = daily[day], totals[day]
        for draw in range(len(so_far)):
            so_far[draw] += today[draw]
            out[draw] = so_far[draw]
    return totals


def at_most_one(share: np.ndarray) -> np.ndarray:
    """Rounding must not carry a share past 100%."""
    return np.minimum(share, np.ones(share.shape[1], share.dtype))


class Combined:
    """One source for several counties together, built up draw by draw."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._total: np.ndarray | float = 0.0
        self._weight: np.ndarray | float = 0.0

    def add(self, run: Run, values: np.ndarray) -> None:
        """Add a county, whose `values` have already been read from its `run`."""
        if self._source.weight is None:
            self._total += values
        else:
            weight = self._source.weight(run)
            self._total += values * weight
            self._weight += weight

    def merge(self, other: "Combined") -> None:
        self._total += other._total
        self._weight += other._weight

    def values(self) -> np.ndarray:
        total = np.asarray(self._total)
        return total if self._source.weight is None else total / self._weight
