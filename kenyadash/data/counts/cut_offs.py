"""Notice last days whose reports had not all come in when the file was made."""

from datetime import date, timedelta
from typing import NamedTuple

import numpy as np
import pandas as pd

from kenyadash.core.dates import long_date
from kenyadash.core.files import sha256
from kenyadash.data.counts.observations import STREAMS

_LONGEST_TAIL_DAYS = 28
_BASELINE_WEEKS = 2
_MOST_SHARE_OF_USUAL = 0.3
_MOST_SHARE_ON_FIRST_DAY = 0.5
_LEAST_EXPECTED = 30

# Deaths in the three-waves study's file fade over weeks, just as they would at the end of a wave,
# so no rule could tell. The file is known by its counts, however it was saved.
_PUBLISHED_DEATHS = "fef1d067ef3720dace6091c5ec108d1705294c4f16b9f6909811148047b649c6"
_PUBLISHED_DEATHS_END = date(2021, 3, 31)


class CutOff(NamedTuple):
    last_complete: date
    warning: str


def propose_cut_offs(table: pd.DataFrame) -> dict[str, CutOff]:
    """By stream, from one-day counts. Blood surveys have none, as they simply stop."""
    swabs = _last_days(table, "pcr_positive")
    recent = swabs[swabs["date"] > swabs["date"].max() - pd.Timedelta(days=7)]
    # The number of tests shows missing reports best, since it does not fall with the epidemic.
    if recent["pcr_tests"].notna().mean() >= 0.5:
        pcr = _sudden_fall(swabs, "pcr_tests", "PCR tests")
    else:
        pcr = _sudden_fall(swabs, "pcr_positive", "positive PCR tests")
    deaths = _last_days(table, "deaths")
    found = {
        "pcr_positive": pcr,
        "deaths": _published_deaths(deaths) or _sudden_fall(deaths, "deaths", "deaths"),
    }
    return {stream: cut_off for stream, cut_off in found.items() if cut_off}


def _last_days(table: pd.DataFrame, stream: str) -> pd.DataFrame:
    """A stream's one-day counts, or none if it goes on after them as sums."""
    rows = table[table[stream].notna()]
    days = rows[rows[STREAMS[stream].span] == 1]
    return days if days["date"].max() == rows["date"].max() else days[:0]


def _fingerprint(deaths: pd.DataFrame) -> str:
    rows = deaths[deaths["deaths"] > 0].sort_values(["date", "county"])
    return sha256(
        rows[["date", "county", "deaths"]].to_csv(index=False, lineterminator="\n").encode()
    )


def _published_deaths(deaths: pd.DataFrame) -> CutOff | None:
    if deaths.empty or _fingerprint(deaths) != _PUBLISHED_DEATHS:
        return None
    last = long_date(_PUBLISHED_DEATHS_END)
    return CutOff(
        _PUBLISHED_DEATHS_END,
        f"These are the deaths published by Brand, Ojal et al. (2021), which are incomplete after "
        f"March 2021. Proposed cut-off: {last}.",
    )


def _sudden_fall(rows: pd.DataFrame, column: str, label: str) -> CutOff | None:
    """The day after which counts fall furthest short of the same weekdays just before.

    Only known counts are compared, so a county whose rows end early is no shortfall.
    """
    end = rows["date"].max()
    if rows.empty or (end - rows["date"].min()).days < 7:
        return None
    days = pd.date_range(end=end, periods=_LONGEST_TAIL_DAYS + 7 * _BASELINE_WEEKS)
    recent = rows[rows["date"] >= days[0]].pivot(index="date", columns="county", values=column)
    counts = recent.reindex(days).to_numpy()
    falls = []
    for length in range(1, _LONGEST_TAIL_DAYS + 1):
        before = counts[-length - 7 * _BASELINE_WEEKS : -length].reshape(_BASELINE_WEEKS, 7, -1)
        # The quieter of the weeks, so that one busy day does not make the next look empty.
        by_weekday = before[:, np.arange(length) % 7]
        known = ~np.isnan(counts[-length:]) & ~np.isnan(by_weekday[-1])
        weeks = np.where(known, np.where(np.isnan(by_weekday), by_weekday[-1], by_weekday), 0)
        usual = weeks.sum(axis=2).min(axis=0)
        seen = np.where(known, counts[-length:], 0).sum(axis=1)
        if (
            usual.sum() >= _LEAST_EXPECTED
            and seen.sum() < _MOST_SHARE_OF_USUAL * usual.sum()
            and seen[0] < _MOST_SHARE_ON_FIRST_DAY * usual[0]
            and seen[:7].sum() < _MOST_SHARE_OF_USUAL * usual[:7].sum()
            and seen[-3:].sum() < _MOST_SHARE_ON_FIRST_DAY * usual[-3:].sum()
        ):
            shortfall = _MOST_SHARE_ON_FIRST_DAY * usual.sum() - seen.sum()
            falls.append((shortfall, length, seen.sum() / usual.sum()))
    if not falls:
        return None
    _, length, share = max(falls)
    last = end.date() - timedelta(length)
    tail = "The last day looks" if length == 1 else f"The last {length} days look"
    return CutOff(
        last,
        f"{tail} incomplete: after {long_date(last)}, {label} drop to {share:.0%} of their level "
        f"in the weeks before, as happens when late reports are missing. "
        f"Proposed cut-off: {long_date(last)}.",
    )
