"""The bundle's patients against the Ministry's counts: those fitted, and others left out.

Only the ratios and their drift are fitted again. The epidemic behind them has seen the cases and
deaths of the months that are left out.
"""

from datetime import date

import numpy as np

from kenyadash.bundle.scores import Score
from kenyadash.core.dates import DAY_ZERO, day_of
from kenyadash.core.errors import InputError
from kenyadash.core.intervals import summarise
from kenyadash.data.studies.pandemic import PandemicTables
from kenyadash.fitting.pandemic.bed_ratios import Counts
from kenyadash.fitting.pandemic.hospitals import (
    FEWEST_COUNTS,
    Ratios,
    counts_of,
    national_deaths,
    ratios_in,
    ward_ratios,
)
from kenyadash.fitting.pandemic.validation.fitted import read_own_fit
from kenyadash.fitting.pandemic.validation.trial import Outcome
from kenyadash.fitting.request import FitRequest
from kenyadash.fitting.runner import task_rng
from kenyadash.models.pandemic.hospitals import WARDS, Ward
from kenyadash.models.pandemic.parameters import DATA_END
from kenyadash.models.transmission.constants import Values

TEST = "hospitals"
_EARLY_END, _LATER_END = date(2021, 5, 31), date(2021, 9, 30)
_MOST_ERROR = {"hospital_beds": 25, "icu_beds": 20}
_MOST_LATER_ERROR = 35
# The drift corrects whichever draws it is given, so a few score much as all would.
_FEW_DRAWS = slice(None, None, 10)


def hospital_counts(tables: PandemicTables, request: FitRequest) -> Outcome:
    """Every count is scored, typing errors too."""
    bundle = read_own_fit(tables, request.out)
    deaths, scores = national_deaths(bundle, DATA_END), []
    for ward in WARDS:
        name, what = ward.measure.name, f"Kenya's patients: {ward.where}"
        every, early, later = (
            counts_of(tables.hospitals, ward, until) for until in (DATA_END, _EARLY_END, _LATER_END)
        )
        later = later.where(later.day > day_of(_EARLY_END))
        if min(len(early.day), len(later.day)) < FEWEST_COUNTS:
            raise InputError(
                f"The test '{TEST}' needs {FEWEST_COUNTS} counts of patients {ward.where} before "
                "June 2021, and as many from June to September. Choose other tests with --test."
            )
        errors, inside = _judge(ward, deaths, ratios_in(bundle, ward, bundle.draw_count), every)
        early_ratios = ward_ratios(ward, deaths, early, task_rng(request.seed, TEST, name))
        later_errors, _ = _judge(ward, deaths, early_ratios, later)
        rng = task_rng(request.seed, TEST, f"{name}_months")
        monthly_errors = _each_month_hidden(ward, deaths[..., _FEW_DRAWS], every, rng)
        scores += [
            _score(name, f"{what}, median error", np.median(errors), every, _MOST_ERROR[name]),
            _score(
                f"{name}_later",
                f"{what}, median error on hidden counts",
                np.median(later_errors),
                later,
                _MOST_LATER_ERROR,
            ),
            _score(
                f"{name}_months",
                f"{what}, median error with each month hidden in turn",
                np.median(monthly_errors),
                every,
            ),
            _score(f"{name}_inside", f"{what}, inside the 95% interval", inside.mean(), every),
        ]
    return Outcome(scores)


def _each_month_hidden(
    ward: Ward, deaths: Values, counts: Counts, rng: np.random.Generator
) -> Values:
    """A drift is bound to come near the counts that it has seen, so this is the fairer test."""
    months, errors = (np.datetime64(DAY_ZERO) + counts.day).astype("M8[M]"), []
    for month in np.unique(months):
        ratios = ward_ratios(ward, deaths, counts.where(months != month), rng)
        errors.append(_judge(ward, deaths, ratios, counts.where(months == month))[0])
    return np.concatenate(errors)


def _judge(ward: Ward, deaths: Values, ratios: Ratios, counts: Counts) -> tuple[Values, np.ndarray]:
    """The mean's error as a share of each count, and whether the count is inside the interval."""
    patients = ward.in_bed(ratios.admissions(deaths))[counts.day - 1]
    mean, _, lower, upper = summarise(patients)
    errors = np.abs(mean - counts.patients) / np.maximum(counts.patients, 1)
    return errors, (lower <= counts.patients) & (counts.patients <= upper)


def _score(name: str, label: str, share: float, counts: Counts, most: float | None = None) -> Score:
    value, cases = 100 * float(share), len(counts.day)
    return Score(
        test=TEST, name=name, label=label, value=value, unit="percent", cases=cases, most=most
    )
