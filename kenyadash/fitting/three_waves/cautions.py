"""Says when a county's data are too thin, or run past what the model can explain.

Any of these marks the county on every map, so the limits are set where a reader should doubt it.
"""

from collections.abc import Iterator, Mapping
from datetime import date

import numpy as np
import pandas as pd

from kenyadash.bundle.fit_check import share_inside
from kenyadash.core.dates import date_of, long_date
from kenyadash.core.wording import listed
from kenyadash.fitting.three_waves.selection import CountyData
from kenyadash.models.three_waves.likelihood import blood_days, swab_days
from kenyadash.models.three_waves.parameters import ALPHA_DAY

FEWEST_SWAB_DAYS = 120
FEWEST_POSITIVES = 30
FEWEST_SAMPLES = 50
# The first two waves had peaked by then.
LATEST_START = date(2020, 10, 1)
# A month after Alpha arrives in the model, its effect starts to show in tests.
ALPHA_SEEN = date_of(ALPHA_DAY + 28)
# Later data are shaped by Delta, Omicron and vaccination, which the model does not have.
LAST_EXPLAINED = date(2021, 6, 1)
LEAST_COVERAGE = 0.75
LAST_WEEKS = 8
LEAST_LATE_COVERAGE = 0.5

NO_DEATHS = "No deaths were given, so its deaths rest on the national rate alone."


def cautions(data: CountyData, daily_check: pd.DataFrame) -> tuple[str, ...]:
    """`daily_check` is the county's fit check by day."""
    swabs = daily_check[daily_check["stream"] == "pcr_positive"]
    return (*_thin(data), *_unexplained(data, swabs), *([] if data.deaths_end else [NO_DEATHS]))


def early_warnings(counties: Mapping[str, CountyData]) -> Iterator[str]:
    """What the data alone show, to be said before the minutes of sampling."""
    ends = {
        name: end
        for name, data in counties.items()
        if (end := max(filter(None, (data.data_end, data.deaths_end)))) > LAST_EXPLAINED
    }
    if ends:
        yield (
            f"Warning: the data of {listed(ends, 3)} run to {long_date(max(ends.values()))}, and "
            f"this model cannot explain dates after {long_date(LAST_EXPLAINED)}: it has no Delta, "
            f"Omicron or vaccination. Give --until {LAST_EXPLAINED} to leave them out, or "
            "--model pandemic to fit them."
        )
    whose: dict[str, list[str]] = {}
    for name, data in counties.items():
        for warning in _thin(data) if data.data_end else []:
            whose.setdefault(warning, []).append(name)
        if not data.deaths_end:
            whose.setdefault("No deaths were given.", []).append(name)
    for warning, names in whose.items():
        yield f"{listed(names, 3)}: {warning}"


def _thin(data: CountyData) -> list[str]:
    series = data.series
    days = swab_days(series)
    positives = int(series.pcr_positive[days].sum())
    samples = series.sero_tests[blood_days(series)].sum()
    found = []
    if not len(days):
        found.append("The data are too thin: with no PCR results, the timing of waves is assumed.")
    elif len(days) < FEWEST_SWAB_DAYS or positives < FEWEST_POSITIVES:
        found.append(
            f"The data are too thin (days of PCR results: {len(days)}; positives: "
            f"{positives:,}), so the estimates rest largely on assumptions."
        )
    if len(days) and (start := date_of(days[0] + 1)) > LATEST_START:
        found.append(
            f"PCR results start only on {long_date(start)}, so earlier waves are largely assumed."
        )
    if len(days) and not np.any(series.pcr_tests[days] > 0) and samples < FEWEST_SAMPLES:
        found.append(
            "The data are thin: without numbers of tests or blood samples, the size of the "
            "epidemic rests on an assumed share of infections being reported."
        )
    if data.data_end and data.data_end < ALPHA_SEEN:
        found.append(
            f"The data end on {long_date(data.data_end)}, before Alpha could be seen, so the "
            "third wave is assumed, not fitted."
        )
    return found


def _unexplained(data: CountyData, swabs: pd.DataFrame) -> list[str]:
    found = []
    if data.data_end and data.data_end > LAST_EXPLAINED:
        found.append(
            f"The data run to {long_date(data.data_end)}, past what the model can explain: it has "
            "no Delta, Omicron or vaccination, and later waves distort its account of earlier ones."
        )
    if swabs.empty:
        return found
    late = swabs[swabs["start"] > swabs["start"].max() - pd.Timedelta(weeks=LAST_WEEKS)]
    for rows, least, when in (
        (swabs, LEAST_COVERAGE, ""),
        (late, LEAST_LATE_COVERAGE, f" in the last {LAST_WEEKS} weeks"),
    ):
        if (share := share_inside(rows)) < least:
            return [
                *found,
                f"The model cannot explain the PCR results{when}: only {share:.0%} of days lie "
                "inside its 95% interval.",
            ]
    return found
