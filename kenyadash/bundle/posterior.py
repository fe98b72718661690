"""A county model's bundle: every county's draws, how well it was fitted, and the fit check."""

import hashlib
import io
import zipfile
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd
from pydantic import BaseModel, ConfigDict, ValidationError

from kenyadash.bundle.store import (
    MANIFEST,
    QUICK,
    TIGHTEST,
    StoredFit,
    fit_files,
    has_fit,
    model_folder,
    read_fit,
    write_fit,
)
from kenyadash.core.counties import COUNTY_NAMES, Place, find_county
from kenyadash.core.errors import BundleError
from kenyadash.core.wording import listed
from kenyadash.data.draws_file import with_absent_columns
from kenyadash.models.catalogue import FIRST_MODEL, MODELS
from kenyadash.models.county_model import CountyModel
from kenyadash.models.runs import Posterior, Waning

MOST_RHAT = 1.05
LEAST_ESS = 100
MOST_ATTACK_RATE_SD = 0.10
# The date on which attack rates are compared: between modes, between bundles and with the paper.
REFERENCE_DATE = date(2021, 6, 1)
# Settings of a fit of all counties together.
NATIONAL_END, MODES_DIFFER = "national_end", "modes_differ"


class RivalMode(BaseModel):
    """Another explanation of the same data, nearly as good as the one that was sampled."""

    model_config = ConfigDict(frozen=True)

    log_posterior_gap: float
    attack_rate: float


class CountyFit(BaseModel):
    """Where one county's draws came from and how far to trust them. None means not known."""

    model_config = ConfigDict(frozen=True)

    origin: Literal["fitted", "refitted", "carried over", "imported"]
    data_end: date | None = None
    deaths_end: date | None = None
    waning: Waning = Waning()
    chains: int | None = None
    max_rhat: float | None = None
    min_ess: float | None = None
    divergences: int | None = None
    best_log_posterior: float | None = None
    mean_log_posterior: float | None = None
    attack_rate_sd: float | None = None
    rival_modes: tuple[RivalMode, ...] = ()
    # Plain sentences on data that were too thin, or that the model cannot explain.
    warnings: tuple[str, ...] = ()

    @property
    def converged(self) -> bool | None:
        if self.max_rhat is None or self.min_ess is None:
            return None
        return self.max_rhat <= MOST_RHAT and self.min_ess >= LEAST_ESS

    @property
    def weaknesses(self) -> list[str]:
        """What the fit itself found wanting. `doubts.weaknesses` adds what its check shows."""
        reasons = {
            "the data fit more than one course of the epidemic": bool(self.rival_modes),
            "the fit did not pass its convergence checks": self.converged is False,
            "the estimate is very uncertain": (self.attack_rate_sd or 0) > MOST_ATTACK_RATE_SD,
            "the data are thin or hard to explain": bool(self.warnings),
        }
        return [reason for reason, applies in reasons.items() if applies]


@dataclass(frozen=True, eq=False)
class Bundle:
    """All 47 counties by name, each with the same number of draws in the `model`'s own form.

    `fit_check` is the monthly table of `bundle.fit_check`; imported draws come with an empty one.
    `tables` holds whatever else the model's fitter keeps.
    """

    draws: Mapping[str, Any]
    fits: Mapping[str, CountyFit]
    fit_check: pd.DataFrame
    command: str = ""
    inputs: Mapping[str, str] = field(default_factory=dict)
    settings: Mapping[str, Any] = field(default_factory=dict)
    model: CountyModel = FIRST_MODEL
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)

    @property
    def draw_count(self) -> int:
        return self.posterior(next(iter(self.draws))).draw_count

    @cached_property
    def checksum(self) -> str:
        """Changes with anything that changes a simulation or a fit check."""
        digest = hashlib.sha256()
        for name in sorted(self.draws):
            digest.update(np.vstack(self.draws[name], dtype=float).tobytes())
            digest.update(self.fits[name].model_dump_json().encode())
        return digest.hexdigest()

    def posterior(self, county: str) -> Posterior:
        population = find_county(county).population
        return Posterior(population, self.draws[county], self.fits[county].waning, county)

    @property
    def national_end(self) -> date | None:
        """The last day of Kenya's own counts, if the fit used any."""
        written = self.settings.get(NATIONAL_END)
        return date.fromisoformat(written) if written else None

    def own_data_end(self, place: Place) -> date | None:
        """The last day on which every county of `place` has data. Imported draws may not say."""
        ends = [self.fits[county.name].data_end for county in place.counties]
        return min(filter(None, ends)) if all(ends) else None

    def data_end(self, place: Place) -> date | None:
        """The last day of any data behind all of `place`. Anything later is a projection."""
        return max(filter(None, (self.own_data_end(place), self.national_end)), default=None)

    def shared_out_after(self, place: Place) -> date | None:
        """The day, if any, after which the counties' curves are only Kenya's, shared out."""
        own = self.own_data_end(place)
        return own if own != self.data_end(place) else None


def draws_table(bundle: Bundle) -> pd.DataFrame:
    """One row per county and draw: the layout of the posterior CSV."""
    names, count = sorted(bundle.draws), bundle.draw_count
    labels = pd.DataFrame(
        {"county": np.repeat(names, count), "draw": np.tile(np.arange(count), len(names))}
    )
    values = np.hstack([np.vstack(bundle.draws[name]) for name in names])
    return labels.join(pd.DataFrame(values.T, columns=list(bundle.model.parameters)))


def draws_by_county(table: pd.DataFrame, model: CountyModel = FIRST_MODEL) -> dict[str, Any]:
    """The inverse of `draws_table`."""
    table = with_absent_columns(table, model)
    values = table[list(model.parameters)].to_numpy(float)
    return {
        str(name): model.unpack(np.ascontiguousarray(values[rows].T))
        for name, rows in sorted(table.groupby("county").indices.items())
    }


def _stored(bundle: Bundle) -> StoredFit:
    fits = {name: fit.model_dump(mode="json") for name, fit in sorted(bundle.fits.items())}
    tables = {"draws": draws_table(bundle), "fit_check": bundle.fit_check, **bundle.tables}
    settings = {**bundle.settings, "counties": fits}
    return StoredFit(tables, settings, bundle.command, bundle.inputs)


def write_bundle(folder: Path, bundle: Bundle, compression: int = TIGHTEST) -> None:
    write_fit(folder, bundle.model.name, _stored(bundle), compression)


def zipped_bundle(bundle: Bundle) -> bytes:
    """It unzips to the folder that `write_bundle` would write."""
    file, model = io.BytesIO(), bundle.model.name
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in fit_files(model, _stored(bundle), QUICK).items():
            archive.writestr((model_folder(Path(), model) / name).as_posix(), content)
    return file.getvalue()


def read_bundle(folder: Path, model: CountyModel = FIRST_MODEL) -> Bundle:
    if model not in (fitted := fitted_models(folder)):
        raise BundleError(no_fit_of(model, (each.name for each in fitted)))
    stored, manifest = read_fit(folder, model.name), model_folder(folder, model.name) / MANIFEST
    settings, tables = dict(stored.settings), dict(stored.tables)
    try:
        fits = {name: CountyFit(**fit) for name, fit in settings.pop("counties").items()}
        draws = draws_by_county(tables.pop("draws"), model)
        fit_check = tables.pop("fit_check")
        for column in ("start", "end"):
            fit_check[column] = pd.to_datetime(fit_check[column])
    except (KeyError, ValidationError) as error:
        raise BundleError(f"{manifest} is incomplete: {error}") from error
    draw_counts = {values[0].shape[-1] for values in draws.values()}
    if not (set(draws) == set(fits) == set(COUNTY_NAMES) and len(draw_counts) == 1):
        raise BundleError(
            f"{manifest} must list all 47 counties, each with the same number of draws."
        )
    return Bundle(draws, fits, fit_check, stored.command, stored.inputs, settings, model, tables)


def fitted_models(folder: Path) -> list[CountyModel]:
    """The county models that `folder` has a fit of, oldest first.

    A folder with none is taken for the first model's, so that reading it names the missing file.
    """
    return [model for model in MODELS.values() if has_fit(folder, model.name)] or [FIRST_MODEL]


def no_fit_of(model: CountyModel, fitted: Iterable[str]) -> str:
    """A user's bundle never borrows the shipped fit, which would pass for the user's own."""
    return (
        f"This bundle has no fit of the {model.name} model, only of {listed(fitted)}. Add one with "
        f"`kenyadash fit --model {model.name}`, or use the results that come with kenyadash."
    )
