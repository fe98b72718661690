"""What a refit changed, measured as the pages measure it."""

import numpy as np
import pandas as pd

from kenyadash.bundle.fit_check import count_inside, fit_check, fit_rows
from kenyadash.bundle.posterior import Bundle
from kenyadash.bundle.refit import Agreement, Change, Count
from kenyadash.bundle.refit_plan import COUNTED, Plan
from kenyadash.core.counties import find_place
from kenyadash.core.dates import day_of
from kenyadash.core.intervals import estimate
from kenyadash.data.counts.observations import Observations
from kenyadash.data.counts.runs import runs_of
from kenyadash.models.transmission.constants import Values

_ON_THE_LAST_DAY = ("attack_rate", "infections_per_person", "rt")
_RECENT_WEEKS = 12
# A case is reported about this long after its infection.
_DAYS_TO_TEST = 9


def changes(before: Bundle, after: Bundle, plan: Plan, returns: Observations) -> dict[str, Change]:
    old, new = (_figures(bundle, plan, returns) for bundle in (before, after))
    return {name: Change(estimate(old[name]), estimate(new[name])) for name in old}


def _figures(bundle: Bundle, plan: Plan, returns: Observations) -> dict[str, Values]:
    def daily(measure: str) -> np.ndarray:
        return bundle.model.baseline(bundle.posterior(plan.county), measure, day_of(plan.last_date))

    figures = {name: daily(name)[-1] for name in _ON_THE_LAST_DAY}
    if len(days := runs_of(returns.periods("pcr_positive")).days - 1):
        infections = daily("infections")[days - _DAYS_TO_TEST].sum(axis=0, dtype=float)
        figures["share_reported"] = daily("cases")[days].sum(axis=0, dtype=float) / infections
    return figures


def agreement(
    before: Bundle, after: Bundle, plan: Plan, returns: Observations
) -> dict[str, Agreement]:
    place = find_place(plan.county)
    checks = [
        fit_check(bundle, returns, [place], "week", fitted_days_only=False, repeats=5)
        for bundle in (before, after)
    ]
    rows = {stream: [fit_rows(check, place, stream) for check in checks] for stream in COUNTED}
    return {
        stream: Agreement(
            len(new), count_inside(old), count_inside(new), round(new["observed"].sum())
        )
        for stream, (old, new) in rows.items()
        if len(new)
    }


def recent_counts(plan: Plan, returns: Observations) -> dict[str, tuple[Count, ...]]:
    """By weeks that end on the outlook's weekday, or by longer sums. Part weeks are left out."""
    recent = {}
    for name, stream in (("cases", "pcr_positive"), ("deaths", "deaths")):
        rows = returns.periods(stream)
        weeks_ago = (pd.Timestamp(plan.last_date) - rows["end"]).dt.days // 7
        rows = rows.assign(days=runs_of(rows).lengths)[weeks_ago.between(0, _RECENT_WEEKS - 1)]
        weeks = rows.groupby(-weeks_ago[rows.index]).agg(
            start=("start", "min"), end=("end", "max"), total=(stream, "sum"), days=("days", "sum")
        )
        if len(weeks := weeks[weeks["days"] >= 7]):
            recent[name] = tuple(
                Count(start.date(), end.date(), round(total))
                for start, end, total, _ in weeks.itertuples(index=False)
            )
    return recent
