"""The published models' likelihoods are of single days, so their fits refuse sums."""

from collections.abc import Collection, Iterable
from datetime import date

import pandas as pd

from kenyadash.core.errors import InputError
from kenyadash.core.wording import listed, period
from kenyadash.data.counts.observations import STREAMS, Observations


def refuse_sums(
    observations: Observations,
    counties: Collection[str],
    until: date,
    model: str,
    files: Iterable[str],
) -> None:
    """Only a sum that ends by `until` would be fitted, so later ones do no harm."""
    for stream, (label, *_) in STREAMS.items():
        rows = observations.periods(stream)
        rows = rows[rows["county"].isin(counties) & (rows["end"] <= pd.Timestamp(until))]
        if len(sums := rows[rows["start"] < rows["end"]]):
            first = sums.loc[sums["end"].idxmin()]
            days = period(first["start"].date(), first["end"].date())
            raise InputError(
                f"{listed(files, 3)}: the {label} come as weekly or other sums of several days, "
                f"the first for {first['county']}, {days}. The {model} model can only be fitted to "
                "daily counts. Give --model pandemic, which fits sums as sums."
            )
