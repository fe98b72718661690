"""Notice last days or weeks that fall further and further short of the trend before them.

`cut_offs` finds a sudden fall, by a rule on which the shipped fits and their backtest rest. This
one is for users' files, where reports tail off gradually, often while the epidemic is rising.
"""

from datetime import date, timedelta

import numpy as np
import pandas as pd

from kenyadash.core.dates import long_date
from kenyadash.data.counts.cut_offs import CutOff, propose_cut_offs
from kenyadash.data.counts.observations import STREAMS, Observations

# For days and for longer periods: the most that may fade, and how many before them set the trend.
_LONGEST_TAIL = {True: 7, False: 3}
_BASELINE = {True: 21, False: 5}
_LEAST_BASELINE = {True: 7, False: 3}
_HISTORY = 9
_MOST_DATES = _LONGEST_TAIL[True] + _BASELINE[True]
# As shares of the trend: the first count of a fade, its last, and a fade of just one.
_MOST_SHARE = 0.8
_MOST_LAST_SHARE = {True: 0.35, False: 0.25}
_MOST_LONE_SHARE = 0.45
_LEAST_DEVIATIONS = 3.0
_LEAST_EXPECTED = 20
_LABELS = {"pcr_tests": "PCR tests", "pcr_positive": "cases", "deaths": "deaths"}


def find_cut_offs(observations: Observations) -> dict[str, CutOff]:
    """By stream: the earlier of a sudden fall and a fade."""
    table = observations.table
    found = propose_cut_offs(table)
    for stream in ("pcr_positive", "deaths"):
        dates = table["date"][table[stream].notna()]
        if dates.empty:
            continue
        first = np.sort(dates.unique())[-_MOST_DATES:][0]
        rows = Observations(table[table["date"] >= first]).periods(stream)
        recent = rows[rows["end"] > rows["end"].max() - pd.Timedelta(days=7)]
        has_tests = stream == "pcr_positive" and recent["pcr_tests"].notna().mean() >= 0.5
        column = "pcr_tests" if has_tests else stream
        if stream in found and _was_ebbing(table, column, found[stream].last_complete):
            del found[stream]
        options = [found.get(stream), _unfinished(rows, stream), _fade(rows, column)]
        if any(options):
            found[stream] = min(filter(None, options), key=lambda cut_off: cut_off.last_complete)
    return found


def _was_ebbing(table: pd.DataFrame, column: str, last: date) -> bool:
    """Whether the week after `last` only carries on a steep fall of the two weeks before it."""
    week = (table["date"] - pd.Timestamp(last + timedelta(1))).dt.days // 7
    earlier, before, after = (table[column][week == at].mean() for at in (-2, -1, 0))
    return bool(0 < before < 0.6 * earlier and after * earlier > 0.45 * before**2)


def _unfinished(rows: pd.DataFrame, stream: str) -> CutOff | None:
    running = rows[(rows["end"] > pd.Timestamp(date.today())) & (rows["start"] < rows["end"])]
    if running.empty or len(running) == len(rows):
        return None
    last = running["start"].min().date() - timedelta(1)
    return CutOff(
        last,
        f"The last period of {STREAMS[stream].label} is not over yet, so its count is incomplete. "
        f"Proposed cut-off: {long_date(last)}.",
    )


def _fade(rows: pd.DataFrame, column: str) -> CutOff | None:
    if rows["end"].nunique() <= min(_LEAST_BASELINE.values()):
        return None
    rows = rows.assign(days=(rows["end"] - rows["start"]).dt.days + 1).dropna(subset=column)
    if rows.empty:
        return None
    length = int(rows["days"][rows["end"] == rows["end"].max()].median())
    is_daily = length == 1
    rows = rows[(rows["days"] == 1) == is_daily]
    ends = np.sort(rows["end"].unique())[-_MOST_DATES:]
    rows = rows[rows["end"] >= ends[0]]
    rates = rows.assign(rate=rows[column] * length / rows["days"])
    grid = rates.pivot(index="end", columns="county", values="rate")
    # A county whose rows end early is no shortfall.
    grid = grid.loc[:, grid.iloc[-1].notna()]
    grid = grid[grid.notna().mean(axis=1) >= 0.5]
    counts = grid.fillna(grid.mean()).sum(axis=1).to_numpy()
    times = ((grid.index - grid.index[-1]).days / length).to_numpy()
    tails = range(1, min(_LONGEST_TAIL[is_daily], len(counts) - _LEAST_BASELINE[is_daily]) + 1)
    fades = [(own, tail) for tail in tails if (own := _shortfall(times, counts, tail, is_daily))]
    if not fades:
        return None
    (_, shares), tail = max(fades, key=lambda fade: fade[0][0])
    last = rows["start"][rows["end"] == grid.index[-tail]].min().date() - timedelta(1)
    unit = "day" if is_daily else "week" if length < 10 else "period"
    subject = f"The last {unit} looks" if tail == 1 else f"The last {tail} {unit}s look"
    return CutOff(
        last,
        f"{subject} incomplete: after {long_date(last)}, {_LABELS[column]} fade to "
        f"{shares[-1]:.0%} of what the trend before would give, as happens when late reports are "
        f"missing. A sharp true fall looks the same. Proposed cut-off: {long_date(last)}.",
    )


def _shortfall(
    times: np.ndarray, counts: np.ndarray, tail: int, is_daily: bool
) -> tuple[float, np.ndarray] | None:
    """How well the last `tail` counts pass for a fade, and their shares of what was expected."""
    base = slice(max(0, len(counts) - tail - _BASELINE[is_daily]), -tail)
    if np.median(counts[base]) == 0 or times[-tail - 1] < -2 * tail - 2:
        return None
    expected, spread = _trend(times, counts, base, is_daily)
    expected, spread = (_after_days if is_daily else _after_weeks)(
        times, counts, expected, spread, tail
    )
    seen, due = counts[-tail:], expected[-tail:]
    shares = seen / due
    # Counts scatter as Poisson's do, and by `spread` more.
    deviations = -np.log((seen + 0.5) / due) / np.sqrt(1 / np.sqrt(due * (seen + 0.5)) + spread)
    is_fade = (
        due.sum() >= _LEAST_EXPECTED
        and shares[0] < _MOST_SHARE
        and shares[-1] < (_MOST_LAST_SHARE[is_daily] if tail > 1 else _MOST_LONE_SHARE)
        and seen[tail // 2 :].sum() < 0.5 * due[tail // 2 :].sum()
        and max(deviations.sum() / np.sqrt(tail) * is_daily, deviations[-1]) > _LEAST_DEVIATIONS
        and _steepens(counts, expected, tail, is_daily)
        # A wave that levels off falls short of its trend too, but its counts do not drop.
        and seen[-1] < 0.9 * counts[-tail - 1 : -1].max()
    )
    return (float((_MOST_SHARE - shares).sum()), shares) if is_fade else None


def _steepens(counts: np.ndarray, expected: np.ndarray, tail: int, is_daily: bool) -> bool:
    """A true fall is steady, where a fade is steepest at its end."""
    shares = counts / expected
    if is_daily:
        return bool(shares[-1] < 0.45 * counts[-8:-1].sum() / expected[-8:-1].sum())
    # Two weeks cannot show that, so they must sink further than an epidemic is likely to.
    if tail == 2:
        return bool(shares[-1] < 0.2)
    return tail == 1 or bool(shares[-1] * shares[-3] <= 0.85 * shares[-2] ** 2)


def _after_days(
    times: np.ndarray, counts: np.ndarray, expected: np.ndarray, spread: float, tail: int
) -> tuple[np.ndarray, float]:
    """If the last full week was already bending down, the days after it should go on so."""
    week = slice(-tail - 7, -tail)
    slope, level = np.polyfit(times[week], np.log((counts[week] + 0.5) / expected[week]), 1)
    # The slope of seven points has the variance of one, over 28.
    if slope < -np.sqrt((1 / expected[week].mean() + spread / 2) / 28):
        expected = expected * np.exp(level + slope * times)
    return expected, spread


def _after_weeks(
    times: np.ndarray, counts: np.ndarray, expected: np.ndarray, spread: float, tail: int
) -> tuple[np.ndarray, float]:
    """Growth wanders from week to week, so how far it has wandered before sets the noise."""
    before = counts[:-tail][-_HISTORY:] + 0.5
    steps = np.diff(np.log(before))
    # Small counts slow by chance.
    if steps[-1] < steps[-4:-1].mean() - max(0.15, 3 / np.sqrt(before[-1])):
        expected = np.minimum(expected, before[-1] * np.exp(steps[-1] * (times - times[-tail - 1])))
    return expected, max(spread, tail * float(steps.var(ddof=1) - 2 * np.mean(1 / before)))


def _trend(
    times: np.ndarray, counts: np.ndarray, base: slice, is_daily: bool
) -> tuple[np.ndarray, float]:
    """Steady growth through `base`, with the weekdays' pattern; and the noise beyond Poisson's."""
    known, when = counts[base], times[base]
    weekdays = times.astype(int) % 7 if is_daily and len(known) >= 14 else np.zeros(len(times), int)
    pattern = np.ones(len(times))
    for _ in range(2):
        line = np.polyfit(when, np.log((known + 0.5) / pattern[base]), 1, w=np.sqrt(pattern[base]))
        curve = np.exp(np.polyval(line, times))
        seen, due = (np.bincount(weekdays[base], own, 7) for own in (known, curve[base]))
        pattern = ((seen + 0.5) / (due + 0.5))[weekdays]
    expected = curve * pattern
    fitted = expected[base]
    freedom = len(known) - 1 - len(set(weekdays[base]))
    excess = (((known - fitted) ** 2 / fitted).sum() / freedom - 1) / fitted.mean()
    # The trend is itself uncertain, so a little spread is always allowed for.
    return expected, max(float(excess), 0.0) + 0.01
