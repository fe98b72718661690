"""The fit check that a page can show: the bundle's, or a finer one made from the data folder."""

import io
from functools import lru_cache

import pandas as pd

from kenyadash.bundle.fit_check import Period, finest_period, fit_check
from kenyadash.core.counties import Place
from kenyadash.core.files import sha256
from kenyadash.data.counts.observations import STREAMS, Observations
from kenyadash.web.context import Context

PERIOD_LABELS = {"day": "Day", "week": "Week", "month": "Month"}
_PERIODS_FROM: dict[Period, tuple[Period, ...]] = {
    "day": ("week", "day", "month"),
    "week": ("week", "month"),
    "month": ("month",),
}


def periods_for(context: Context, place: Place) -> tuple[Period, ...]:
    """The periods that there are observations for, the one to open on first."""
    if context.observations is None:
        return ("month",)
    longest = _longest_sums(context.observations)
    # A stream is as coarse as its longest sum in any of the counties.
    own = longest[longest.index.isin([county.name for county in place.counties])].max()
    finest = finest_period(own.min()) if own.notna().any() else "month"
    return _PERIODS_FROM[finest]


def fit_table(context: Context, place: Place, period: Period) -> pd.DataFrame:
    """Monthly totals are those that the fit saw, unless its draws came without any."""
    service, observations = context.service, context.observations
    stored = service.bundle.fit_check
    if observations is None or (period == "month" and place.name in set(stored["place"])):
        return stored
    content, _ = service.cache.get_or_compute(
        service.key("fit check by periods", _checksum(observations), place.name, period),
        lambda: (
            fit_check(service.bundle, observations, [place], period, count_days=True)
            .to_csv(index=False)
            .encode()
        ),
    )
    return pd.read_csv(io.BytesIO(content), parse_dates=["start", "end"])


@lru_cache(maxsize=2)
def _longest_sums(observations: Observations) -> pd.DataFrame:
    """In days, by county and charted stream."""
    table = observations.table
    spans = {
        stream: table[STREAMS[stream].span].where(table[stream].notna())
        for stream in ("pcr_positive", "deaths")
    }
    return pd.DataFrame(spans).groupby(table["county"]).max()


def table_checksum(table: pd.DataFrame) -> str:
    return sha256(pd.util.hash_pandas_object(table, index=False).to_numpy().tobytes())


@lru_cache(maxsize=1)
def _checksum(observations: Observations) -> str:
    return table_checksum(observations.table)
