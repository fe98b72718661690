"""A plain verdict on how well the model follows a place's data, by fixed rules."""

from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from kenyadash.bundle.doubts import Grade, grade
from kenyadash.bundle.fit_check import STREAMS, count_inside, fit_rows
from kenyadash.bundle.posterior import REFERENCE_DATE, Bundle, CountyFit
from kenyadash.core.counties import Place
from kenyadash.core.dates import long_date
from kenyadash.core.wording import listed, number

# Fewer than this cannot put a fit to much of a test.
FEW = {"pcr_positive": 100, "sero_positive": 100, "deaths": 10}

_HEADLINES: dict[Grade, str] = {
    "close": "The model follows the monthly data closely.",
    "fair": "The model follows the broad course of the data, but misses in several months.",
    "poor": "The model follows the monthly data poorly.",
    "unchecked": "There are no test results here to check the model against.",
}


class Stream(NamedTuple):
    name: str
    counted: str
    tested: str = ""
    note: str = ""


STREAM_WORDS = {
    "pcr_positive": Stream(
        "Positive tests",
        "Positive PCR tests",
        "tests",
        "The prediction allows for how many tests were done, where that is known.",
    ),
    "sero_positive": Stream(
        "Blood samples",
        "Blood samples with antibodies",
        "samples",
        "Neither the counts nor the prediction are corrected for test errors.",
    ),
    "deaths": Stream("Reported deaths", "Reported deaths"),
    "national_cases": Stream("Kenya's reported cases", "Reported cases"),
    "national_deaths": Stream("Kenya's reported deaths", "Reported deaths"),
}


@dataclass(frozen=True)
class FitVerdict:
    grade: Grade
    details: list[str]

    @property
    def headline(self) -> str:
        return _HEADLINES[self.grade]


def fit_verdict(monthly: pd.DataFrame, place: Place) -> FitVerdict:
    """`monthly` is a fit check by month."""
    rows = {stream: fit_rows(monthly, place, stream) for stream in STREAM_WORDS}
    # Only a county's own streams are worth a word when they are missing.
    shown = [stream for stream, found in rows.items() if len(found) or stream in STREAMS]
    details = [_stream_sentence(stream, rows[stream]) for stream in shown]
    own = monthly[monthly["place"] == place.name]
    return FitVerdict(grade(own), details if any(map(len, rows.values())) else [])


def _stream_sentence(stream: str, rows: pd.DataFrame) -> str:
    name = STREAM_WORDS[stream].name
    if rows.empty:
        without = ", so the share infected is less certain than it looks"
        return f"{name}: none{without if stream == 'sero_positive' else ''}."
    observed, predicted = rows["observed"].sum(), rows["mean"].sum()
    counted, amount = f"{observed:,.0f} in all", observed
    if stream == "sero_positive":
        amount = rows["tested"].sum()
        counted = f"{observed:,.0f} of {amount:,.0f} positive"
    months = f"{count_inside(rows)} of {len(rows)} month{'s' if len(rows) > 1 else ''}"
    few = " That is too few to say much." if amount < FEW.get(stream, 0) else ""
    return (
        f"{name}: inside the predicted range in {months}; {counted}, against "
        f"{number(predicted, 'count')} predicted.{few}"
    )


def origin_notes(bundle: Bundle, place: Place) -> list[str]:
    """Sentences on estimates that the bundle's own fit did not make."""
    origins = {
        "carried over": "carried over from an earlier fit, and do not use the newest data",
        "refitted": "refitted to a user's own counts, with what the counties share held as it was",
        "imported": "fitted elsewhere and imported",
    }
    notes = []
    for origin, words in origins.items():
        names = sorted(c.name for c in place.counties if bundle.fits[c.name].origin == origin)
        if len(names) == len(place.counties):
            notes.append(f"These estimates were {words}.")
        elif names:
            notes.append(f"The estimates for {listed(names, most=5)} were {words}.")
    return notes


def rival_notes(fit: CountyFit) -> list[str]:
    """What the other explanations of a county's data would mean."""
    if not fit.rival_modes:
        return []
    shares = dict.fromkeys(number(mode.attack_rate, "percent") for mode in fit.rival_modes)
    return [
        "Another course of the epidemic fits these data almost as well, and gives "
        f"{' or '.join(shares)} infected by {long_date(REFERENCE_DATE)}. "
        "The intervals shown may not allow for it."
    ]


def data_end_words(bundle: Bundle, place: Place) -> str:
    """For a page's heading."""
    first = bundle.data_end(place)
    if first is None:
        return "End of data not known"
    if own := bundle.shared_out_after(place):
        return f"County data to {long_date(own)}, national to {long_date(first)}"
    last = max(filter(None, (bundle.fits[county.name].data_end for county in place.counties)))
    later = "" if first == last else f" ({long_date(last)} in some counties)"
    return f"Data to {long_date(first)}{later}"
