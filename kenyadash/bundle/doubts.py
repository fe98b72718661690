"""Which counties' estimates deserve doubt, by fixed rules. Pages, maps and slides all ask here."""

from collections.abc import Mapping
from typing import Literal

import pandas as pd

from kenyadash.bundle.fit_check import STREAMS, count_inside
from kenyadash.bundle.posterior import Bundle
from kenyadash.core.memo import cache_per_owner

# A fit is close when this share of monthly totals is inside its interval, in tests and in deaths.
CLOSE_SHARE_INSIDE = 0.8
# It is poor when monthly positive tests are out by more than this share of all positive tests.
POOR_MISS = 0.35
# Fewer blood samples than this leave a share in doubt by over 20 points either way.
FEWEST_SAMPLES = 20
POOR_FIT = "the model follows its test results poorly"

Grade = Literal["close", "fair", "poor", "unchecked"]


def grade(monthly: pd.DataFrame) -> Grade:
    """`monthly` holds one place's rows of a fit check by month."""
    tests, blood, deaths = (monthly[monthly["stream"] == stream] for stream in STREAMS)
    if tests.empty:
        return "unchecked"
    if not _mostly_inside(tests):
        miss = (tests["observed"] - tests["mean"]).abs().sum() / max(tests["observed"].sum(), 1)
        return "poor" if miss > POOR_MISS else "fair"
    # A county has few months of blood samples, so one miss is let pass if others bear it out.
    blood_agrees = len(blood) - count_inside(blood) <= (1 if len(blood) >= 3 else 0)
    return "close" if _mostly_inside(deaths) and blood_agrees else "fair"


def _mostly_inside(rows: pd.DataFrame) -> bool:
    return rows.empty or count_inside(rows) / len(rows) >= CLOSE_SHARE_INSIDE


def _checked_counties(bundle: Bundle) -> dict[str, pd.DataFrame]:
    """Imported draws come without a fit check, so nothing is known of their data."""
    by_place = bundle.fit_check.groupby("place")
    return {str(name): rows for name, rows in by_place if name in bundle.fits}


@cache_per_owner(1)
def poor_fits(bundle: Bundle) -> tuple[str, ...]:
    return tuple(name for name, rows in _checked_counties(bundle).items() if grade(rows) == "poor")


@cache_per_owner(1)
def borrowed(bundle: Bundle) -> Mapping[str, int]:
    """The counties whose share infected rests on others' blood samples, with their own count."""
    samples = {
        name: int(rows.loc[rows["stream"] == "sero_positive", "tested"].sum())
        for name, rows in _checked_counties(bundle).items()
    }
    return {name: count for name, count in samples.items() if count < FEWEST_SAMPLES}


def weaknesses(bundle: Bundle, county: str) -> list[str]:
    """Why a county's estimate is weak, in plain words. Empty when it is not."""
    return [POOR_FIT] * (county in poor_fits(bundle)) + bundle.fits[county].weaknesses
