"""Counts that cover runs of days, laid on the models' calendar."""

from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from kenyadash.core.dates import DAY_ZERO, day_of


class Runs(NamedTuple):
    """The numbers of each run's first and last day, both included."""

    first: NDArray[np.int64]
    last: NDArray[np.int64]

    @property
    def lengths(self) -> NDArray[np.int64]:
        return self.last - self.first + 1

    @property
    def middle(self) -> NDArray[np.int64]:
        return (self.first + self.last) // 2

    @property
    def days(self) -> NDArray[np.int64]:
        """Every day of every run, in order."""
        lengths = self.lengths
        return np.repeat(self.last - np.cumsum(lengths), lengths) + np.arange(1, lengths.sum() + 1)

    def totals(self, daily: np.ndarray) -> np.ndarray:
        """Each run's sum of a daily array, along its first axis."""
        if (self.first == self.last).all():
            return daily[self.last - 1]
        return np.add.reduceat(daily[self.days - 1], np.cumsum(self.lengths) - self.lengths)

    def shared_out(self, counts: np.ndarray, days: int) -> NDArray[np.float64]:
        """A daily array with each count shared evenly, in whole numbers, among its run's days."""
        lengths, covered = self.lengths, self.days
        each_day = np.repeat(counts / lengths, lengths)
        before = covered - np.repeat(self.first, lengths)
        daily = np.full(days, np.nan)
        daily[covered - 1] = np.round(each_day * (before + 1)) - np.round(each_day * before)
        return daily


def runs_of(periods: pd.DataFrame) -> Runs:
    """`periods` is from `Observations.periods`."""
    return Runs(*(day_numbers(periods[end]) for end in ("start", "end")))


def within(periods: pd.DataFrame, until: date) -> pd.DataFrame:
    """The periods that lie wholly between day 1 and `until`. A sum cannot be split."""
    first, last = runs_of(periods)
    return periods[(first >= 1) & (last <= day_of(until))]


def day_numbers(dates: pd.Series) -> NDArray[np.int64]:
    return (dates.to_numpy("datetime64[D]") - np.datetime64(DAY_ZERO)).astype(np.int64)
