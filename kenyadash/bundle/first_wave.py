"""The first-wave model's results: draws, contact rates, diagnostics and checks against the data."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd
from pydantic import BaseModel, ConfigDict, ValidationError

from kenyadash.bundle.fit_check import Period, Prediction, check_predictions
from kenyadash.bundle.posterior import CountyFit
from kenyadash.bundle.store import MANIFEST, StoredFit, model_folder, read_study, write_fit
from kenyadash.core.counties import COUNTY_NAMES, County, Place, find_county
from kenyadash.core.errors import BundleError
from kenyadash.data.counts.observations import Observations
from kenyadash.models.first_wave.parameters import (
    END_DATE,
    FIRST_FITTED_DAY,
    LAST_DAY,
    PARAMETERS,
    Draws,
    FittedCounty,
)
from kenyadash.models.first_wave.predictive import replicate
from kenyadash.models.series import CountySeries
from kenyadash.models.transmission.constants import Values

MODEL = "first-wave"


class Score(BaseModel):
    """How one choice of contact rates does. A lower DIC or death score is better."""

    model_config = ConfigDict(frozen=True)

    attack_rate: float
    mean_log_likelihood: float
    dic: float
    death_score: float


class FirstWaveCounty(CountyFit):
    """Adds the scores with fitted contact rates, and with those taken straight from mobility.

    `attack_rate_by_round` is the mean share infected after each round of EM, from the first to
    beyond the one that was kept. Older bundles do not have it.
    """

    fitted: Score
    mobility_only: Score
    attack_rate_by_round: tuple[float, ...] = ()
    blood_samples: int
    deaths: int | None


@dataclass(frozen=True, eq=False)
class CountyResult:
    """`fatality` is each draw's reported deaths per infection."""

    model: FittedCounty
    fatality: Values
    fit: FirstWaveCounty


@dataclass(frozen=True, eq=False)
class FirstWave:
    """`fit_check` is by month. `mobility` has each area's monthly mean, as `area`, `start`, `end`
    and `mean`: the daily series is not ours to ship."""

    counties: Mapping[str, CountyResult]
    fit_check: pd.DataFrame
    mobility: pd.DataFrame
    command: str = ""
    inputs: Mapping[str, str] = field(default_factory=dict)
    settings: Mapping[str, int] = field(default_factory=dict)
    checksum: str = ""


def first_wave_check(
    results: Mapping[str, CountyResult],
    observations: Observations,
    places: Sequence[Place],
    period: Period,
    count_days: bool = False,
) -> pd.DataFrame:
    """As `fit_check`: swabs and blood samples on the fitted days, and deaths on all."""
    fitted = np.arange(1, LAST_DAY + 1) >= FIRST_FITTED_DAY

    def predict(county: County, series: CountySeries, rng: np.random.Generator) -> Prediction:
        result = results[county.name]
        replicated = replicate(county.name, result.model, result.fatality, series, rng)
        return Prediction(replicated, {"pcr_positive": fitted, "sero_positive": fitted})

    return check_predictions(predict, observations, places, period, END_DATE, count_days)


def write_first_wave(bundle_dir: Path, study: FirstWave) -> None:
    results = dict(sorted(study.counties.items()))
    draws = [
        pd.DataFrame({"county": name, **result.model.draws._asdict(), "fatality": result.fatality})
        for name, result in results.items()
    ]
    contacts = {name: result.model.contacts for name, result in results.items()}
    tables = {
        "draws": pd.concat(draws),
        "contacts": pd.DataFrame({"day": range(1, LAST_DAY + 1), **contacts}),
        "fit_check": study.fit_check,
        "mobility": study.mobility,
    }
    fits = {name: result.fit.model_dump(mode="json") for name, result in results.items()}
    settings = {**study.settings, "counties": fits}
    write_fit(bundle_dir, MODEL, StoredFit(tables, settings, study.command, study.inputs))


def load_first_wave(bundle_dir: Path) -> FirstWave:
    """The bundle's own results, or if it has none, the shipped ones."""
    stored = read_study(bundle_dir, MODEL)
    settings, tables = dict(stored.settings), stored.tables
    try:
        fits, by_county = settings.pop("counties"), tables["draws"].groupby("county")
        counties = {
            name: county_result(
                name,
                by_county.get_group(name)[[*PARAMETERS, "fatality"]].to_numpy(float),
                tables["contacts"][name].to_numpy(float),
                FirstWaveCounty(**fits[name]),
            )
            for name in COUNTY_NAMES
        }
        fit_check, mobility = (
            tables[name].astype({"start": "datetime64[s]", "end": "datetime64[s]"})
            for name in ("fit_check", "mobility")
        )
    except (KeyError, ValidationError) as error:
        path = model_folder(bundle_dir, MODEL) / MANIFEST
        raise BundleError(f"{path} is incomplete: {error}") from error
    return FirstWave(
        counties, fit_check, mobility, stored.command, stored.inputs, settings, stored.checksum
    )


def county_result(name: str, draws: Values, contacts: Values, fit: FirstWaveCounty) -> CountyResult:
    """`draws` has a row for each draw: the parameters, and then the fatality ratio."""
    *parameters, fatality = np.array(draws.T, order="C")
    model = FittedCounty(find_county(name).population, Draws(*parameters), np.array(contacts))
    return CountyResult(model, fatality, fit)
