"""Reports of a day or of several, laid on a calendar and cleared of gaps and backlogs.

Days are positions in an array, and NaN is unknown.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

WEEK = 7
# A zero between days with this many is a day without a report.
_BUSY_DAY = 10
_BACKLOG_TIMES, _BACKLOG_EXCESS = 2.5, 20
_WEEKDAY_WEEKS = 4
_CAUGHT_UP = 0.6
_POOLED_SHARE = 0.8


@dataclass(frozen=True, eq=False)
class Reports:
    """`counts` has a number for each day, of which `filled` was reported by nobody.

    `ends` marks the days on which a report ends, and `single` those that are counted alone.
    Counts are compared in sums of `block` days. `backlogs` are the last days of the reports that
    were left out for being far above their neighbours.
    """

    counts: np.ndarray
    filled: np.ndarray
    ends: np.ndarray
    single: np.ndarray
    block: int
    backlogs: tuple[int, ...] = ()

    @property
    def last(self) -> int:
        """The last day of the last report, or −1."""
        return int(np.flatnonzero(self.ends).max(initial=-1))

    def until(self, last: int) -> "Reports":
        kept = np.arange(len(self.counts)) <= last
        return replace(self, counts=np.where(kept, self.counts, np.nan), ends=self.ends & kept)


def earlier(values: np.ndarray, days: int) -> np.ndarray:
    """Each day's value from so many days before, or after if `days` is negative."""
    moved = np.full(len(values), np.nan)
    if 0 <= days < len(values):
        moved[days:] = values[: len(values) - days]
    elif -len(values) < days < 0:
        moved[:days] = values[-days:]
    return moved


def trailing(values: np.ndarray, days: int) -> np.ndarray:
    """A row for each day, of the `days` values that end on it."""
    return sliding_window_view(np.concatenate([np.full(days - 1, np.nan), values]), days)


def _around(values: np.ndarray, reach: int) -> np.ndarray:
    padding = np.full(reach, np.nan)
    return sliding_window_view(np.concatenate([padding, values, padding]), 2 * reach + 1)


def _gaps(counts: np.ndarray, longest: int) -> list[tuple[int, int]]:
    """The first unknown day and the next known one, of each short gap between known days."""
    known = np.flatnonzero(~np.isnan(counts))
    steps = np.diff(known)
    is_short = (steps > 1) & (steps <= longest + 1)
    return list(zip((known[:-1][is_short] + 1).tolist(), known[1:][is_short].tolist(), strict=True))


def _spread(firsts: np.ndarray, lasts: np.ndarray, sums: np.ndarray, days: int) -> np.ndarray:
    """Each sum shared among its days, along the slope between its neighbours."""
    spans, counts = lasts - firsts + 1, np.full(days, np.nan)
    report = np.repeat(np.arange(len(sums)), spans)
    day = np.arange(len(report)) + (lasts + 1 - spans.cumsum())[report]
    shape = np.exp(np.interp(day, (firsts + lasts) / 2, np.log((sums + 0.5) / spans)))
    counts[day] = sums[report] * (shape / np.bincount(report, shape)[report])
    return counts


def _weekday_weights(counts: np.ndarray, level: np.ndarray) -> np.ndarray:
    """From the same weekday of the weeks around. It is 0 for one that is never reported."""
    weeks = [WEEK * n for n in range(-_WEEKDAY_WEEKS, _WEEKDAY_WEEKS + 1) if n]
    seen, usual = (
        np.nansum([earlier(values, days) for days in weeks], axis=0)
        for values in (counts, level + 0 * counts)
    )
    return np.divide(seen, usual, out=np.zeros(len(counts)), where=usual > 0)


def _level(counts: np.ndarray) -> np.ndarray:
    """The mean of the week around each known day, joined up across the unknown ones."""
    known = np.flatnonzero(~np.isnan(counts))
    means = np.nanmean(_around(counts, WEEK // 2)[known], axis=1)
    return np.expm1(np.interp(np.arange(len(counts)), known, np.log1p(means)))


def _false_zeros(counts: np.ndarray) -> np.ndarray:
    """Zeros amid busy weeks, and those that lead up to a start in full flow."""
    day, some = np.arange(len(counts)), np.flatnonzero(counts > 0)
    if not len(some):
        return np.zeros(len(counts), bool)
    amid = (earlier(counts, WEEK) >= _BUSY_DAY) & ~(earlier(counts, -WEEK) < _BUSY_DAY)
    leading = (day < some[0]) & (counts[some[0]] >= _BUSY_DAY) & (len(some) >= WEEK)
    return (counts == 0) & (amid & (day < some[-1]) | leading)


def _share_catch_ups(counts: np.ndarray, single: np.ndarray) -> None:
    """A day that makes up for the silent days before it gives them their share."""
    weights = _weekday_weights(counts, _level(counts))
    nearby = _around(counts, WEEK)
    for first, after in _gaps(counts, WEEK):
        own, missed = weights[after], weights[first:after].sum()
        if not (single[after] and missed):
            continue
        others = np.sort(nearby[after][~np.isnan(nearby[after])])
        if counts[after] > others[len(others) // 2] * (own + _CAUGHT_UP * missed):
            counts[first : after + 1] = counts[after] * weights[first : after + 1] / (own + missed)
            single[first : after + 1] = False


def _stands_out(counts: np.ndarray, highest_near: np.ndarray) -> np.ndarray:
    return (counts > _BACKLOG_TIMES * highest_near) & (counts > highest_near + _BACKLOG_EXCESS)


def lay_out(firsts: np.ndarray, lasts: np.ndarray, sums: np.ndarray, days: int) -> Reports:
    """From reports in order, each the sum of the days from `firsts` to `lasts`."""
    ends, single = np.zeros((2, days), bool)
    if not len(sums):
        return Reports(np.full(days, np.nan), np.zeros(days), ends, single, WEEK)
    spans = lasts - firsts + 1
    block = max(WEEK, int(np.median(spans[-3:])))
    rates = sums / spans
    # The last sum has no later one to be judged by, and may be the start of an outbreak.
    is_backlog = (spans > 1) & _stands_out(
        sums, spans * np.maximum(earlier(rates, 1), earlier(rates, -1))
    )
    counts = _spread(firsts[~is_backlog], lasts[~is_backlog], sums[~is_backlog], days)
    ends[lasts], single[lasts[spans == 1]] = True, True

    counts[_false_zeros(counts)] = np.nan
    _share_catch_ups(counts, single)
    near = np.delete(_around(counts, WEEK), WEEK, axis=1)
    is_spike = single & _stands_out(counts, np.fmax.reduce(near, axis=1))
    counts[is_spike] = np.nan

    known, filled = ~np.isnan(counts), np.zeros(days)
    level = _level(counts)
    expected = level * _weekday_weights(counts, level)
    for first, after in _gaps(counts, block + 1):
        counts[first:after] = filled[first:after] = expected[first:after]
    if is_spike[lasts[-1]]:
        counts[lasts[-1]] = filled[lasts[-1]] = expected[lasts[-1]]
        known[lasts[-1]] = True
    backlogs = sorted([*lasts[is_backlog].tolist(), *np.flatnonzero(is_spike).tolist()])
    return Reports(counts, filled, ends & known, single & known, block, tuple(backlogs))


def pool(places: Sequence[Reports]) -> tuple[Reports, np.ndarray] | None:
    """Places added up, and which of them are in the sum. None if too few report together.

    The same places are counted throughout, so that one that stops reporting is not a fall. The sum
    ends on the last day to which places with most of the recent cases have three blocks of counts.
    """
    counts = np.array([place.counts for place in places])
    latest = max(place.last for place in places)
    block = max(place.block for place in places)
    recent = slice(max(latest + 1 - 4 * block, 0), latest + 1)
    sizes = np.nansum(counts[:, recent], axis=1) + 1e-9
    needed = min(3 * block, latest + 1)
    has_run = np.array([~np.isnan(trailing(row, needed).sum(axis=1)) for row in counts])
    is_held = sizes @ has_run >= _POOLED_SHARE * sizes.sum()
    if not is_held[recent].any():
        return None
    last = int(np.flatnonzero(is_held)[-1])
    members = has_run[:, last]
    inside = [place for place, is_member in zip(places, members, strict=True) if is_member]
    shares = sizes[members] / sizes[members].sum()
    is_known = shares @ ~np.isnan(counts[members]) >= 0.95
    single = shares @ np.array([place.single for place in inside]) >= 0.5
    ends = single | (shares @ np.array([place.ends for place in inside]) >= 0.5)
    ends[last] = True
    total = Reports(
        np.where(is_known, np.nansum(counts[members], axis=0), np.nan),
        np.sum([place.filled for place in inside], axis=0),
        ends & is_known,
        single,
        max(place.block for place in inside),
    )
    return total.until(last), members
