"""What a fit of some counties takes from the bundle before it."""

from collections.abc import Collection
from pathlib import Path

import numpy as np
import pandas as pd

from kenyadash.bundle.fit_check import COLUMNS, months_of
from kenyadash.bundle.posterior import Bundle, CountyFit, read_bundle
from kenyadash.bundle.store import has_fit
from kenyadash.core.counties import KENYA
from kenyadash.core.files import PRECOMPUTED_DIR
from kenyadash.models.three_waves.model import MODEL


def previous_folder(out: Path) -> Path:
    """The bundle that is being replaced, or else the shipped one."""
    return out if has_fit(out, MODEL.name) else PRECOMPUTED_DIR


def read_previous(out: Path) -> Bundle:
    return read_bundle(previous_folder(out))


def carried_over(fit: CountyFit) -> CountyFit:
    """Imported draws keep that label, which says more."""
    return fit.model_copy(update={"origin": "carried over"}) if fit.origin == "fitted" else fit


def merge_fit_checks(
    old: pd.DataFrame, new: pd.DataFrame, sampled: Collection[str]
) -> pd.DataFrame:
    """`new` has counties' rows only. They replace all the old rows of the `sampled` counties, and
    the same stream's rows of any other."""
    if old.empty:
        return new
    streams = ["place", "stream"]
    is_replaced = pd.MultiIndex.from_frame(old[streams]).isin(
        pd.MultiIndex.from_frame(new[streams])
    )
    kept = old[~is_replaced & ~old["place"].isin([*sampled, KENYA.name])]
    counties = pd.concat([kept, new]) if len(new) else kept
    national = national_rows(counties)
    # A month that only the refitted counties reach must not pass for the whole country's.
    national = national[_months(national).isin(_months(old[old["place"] == KENYA.name]))]
    return pd.concat([national, counties], ignore_index=True)


def national_rows(counties: pd.DataFrame) -> pd.DataFrame:
    """Kenya's monthly rows from the counties', when their daily data are no longer at hand.

    Totals and means are exact. Counties are independent, so each side of the interval is their
    sides added in quadrature, which is an approximation.
    """
    sides = counties.assign(
        below=(counties["mean"] - counties["lower"]) ** 2,
        above=(counties["upper"] - counties["mean"]) ** 2,
    )
    months = sides.groupby(["stream", months_of(sides).rename("month")])
    rows = months[["observed", "tested", "mean", "below", "above"]].sum(skipna=False)
    rows = rows.assign(
        place=KENYA.name,
        start=months["start"].min(),
        end=months["end"].max(),
        mean=rows["mean"].round(3),
        lower=np.maximum(rows["mean"] - np.sqrt(rows["below"]), 0).round(),
        upper=(rows["mean"] + np.sqrt(rows["above"])).round(),
    )
    return rows.reset_index()[list(COLUMNS)]


def _months(rows: pd.DataFrame) -> pd.MultiIndex:
    return pd.MultiIndex.from_arrays([rows["stream"], months_of(rows)])
