"""The fit's last stage: each ward's admissions for each reported death, added to the draws.

It reads the fitted epidemic and changes nothing of it, so hospital counts never reach the
transmission fit.
"""

from dataclasses import replace
from datetime import date
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from kenyadash.bundle.hospitals import MONTHLY_PATIENTS, RATIOS_NOTE
from kenyadash.bundle.posterior import Bundle, read_bundle
from kenyadash.core.dates import DAY_ZERO, day_of
from kenyadash.core.files import PRECOMPUTED_DIR
from kenyadash.core.wording import listed
from kenyadash.fitting.pandemic.assemble import to_figures
from kenyadash.fitting.pandemic.bed_drift import fit_drift
from kenyadash.fitting.pandemic.bed_ratios import Counts, fit_ratios, typing_errors
from kenyadash.models.pandemic.epidemic import INFECTION_ROWS, knot_weights
from kenyadash.models.pandemic.hospitals import WARDS, Ward, deaths_to_report, variant_mix
from kenyadash.models.pandemic.model import MODEL
from kenyadash.models.pandemic.outputs import epidemic_of
from kenyadash.models.pandemic.parameters import BED_KNOTS, MOST_BED_RATIO
from kenyadash.models.schedule import real_schedule
from kenyadash.models.transmission.constants import Values

FEWEST_COUNTS = 10


class Ratios(NamedTuple):
    """One ward's, as (variants, draws) and (knots, draws)."""

    by_variant: Values
    drift: Values

    def admissions(self, deaths: Values) -> Values:
        """From `national_deaths`, as (days, draws)."""
        drift = knot_weights(BED_KNOTS)[: deaths.shape[1]] @ self.drift
        return (deaths * self.by_variant[:, None]).sum(axis=0) * np.exp(drift)


def with_bed_ratios(
    bundle: Bundle, table: pd.DataFrame, until: date, rng: np.random.Generator
) -> Bundle:
    """`table` is `PandemicTables.hospitals`. With too few counts, a ward takes shipped ratios."""
    counts = {ward: counts_of(table, ward, until) for ward in WARDS}
    counts = {ward: own for ward, own in counts.items() if len(own.day) >= FEWEST_COUNTS}
    deaths = national_deaths(bundle, until) if counts else np.empty(0)
    ratios = {ward: ward_ratios(ward, deaths, own, rng) for ward, own in counts.items()}
    note = ""
    if lacking := [ward for ward in WARDS if ward not in counts]:
        shipped = read_bundle(PRECOMPUTED_DIR, MODEL)
        ratios |= {ward: ratios_in(shipped, ward, bundle.draw_count) for ward in lacking}
        note = (
            f"This fit had too few counts of patients {listed(ward.where for ward in lacking)}, so "
            "it takes their number per reported death from the fit that comes with kenyadash."
        )
    months = [_by_month(own).assign(measure=ward.measure.name) for ward, own in counts.items()]
    return _with(bundle, ratios, pd.concat(months) if months else None, note)


def counts_of(table: pd.DataFrame, ward: Ward, until: date) -> Counts:
    days = (table["date"] - pd.Timestamp(DAY_ZERO)).dt.days.to_numpy(int)
    counts = Counts(days, table[ward.counts].to_numpy(float))
    return counts.where((days >= 1) & (days <= day_of(until)) & ~np.isnan(counts.patients))


def national_deaths(bundle: Bundle, until: date) -> Values:
    """Kenya's reported deaths by variant and day of infection, as (variants, days, draws)."""
    schedule, total = real_schedule(day_of(until)), np.zeros(())
    for county in sorted(bundle.draws):
        run = MODEL.simulate_pair(bundle.posterior(county), schedule, INFECTION_ROWS).baseline
        total = total + deaths_to_report(epidemic_of(run))
    return variant_mix(epidemic_of(run))[..., None] * total


def ward_ratios(ward: Ward, deaths: Values, counts: Counts, rng: np.random.Generator) -> Ratios:
    loads = np.array([ward.in_bed(of_variant) for of_variant in deaths])
    ratios = fit_ratios(loads, counts, ward.prior_ratio, ward.stay_days, rng)
    steady = Ratios(
        to_figures(np.minimum(ratios, MOST_BED_RATIO), 3),
        np.zeros((len(BED_KNOTS.days), ratios.shape[1])),
    )
    drift = fit_drift(ward, steady.admissions(deaths).mean(axis=1), counts)
    return steady._replace(drift=steady.drift + drift.round(2)[:, None])


def ratios_in(bundle: Bundle, ward: Ward, draw_count: int) -> Ratios:
    """Every county has the same ones."""
    draws, kept = next(iter(bundle.draws.values())), np.arange(draw_count)
    fields = (getattr(draws, name) for name in (ward.ratios, ward.drift))
    return Ratios(*(values.take(kept, axis=1, mode="wrap") for values in fields))


def _by_month(counts: Counts) -> pd.DataFrame:
    day, patients = counts.where(~typing_errors(counts))
    rows = pd.DataFrame({"date": np.datetime64(DAY_ZERO) + day, "patients": patients})
    months = rows.groupby(rows["date"].dt.to_period("M")).agg(
        start=("date", "min"),
        end=("date", "max"),
        days=("date", "size"),
        patients=("patients", "mean"),
    )
    return months.round({"patients": 0}).reset_index(drop=True)


def _with(
    bundle: Bundle, ratios: dict[Ward, Ratios], months: pd.DataFrame | None, note: str
) -> Bundle:
    fields: dict[str, Any] = {}
    for ward, own in ratios.items():
        fields |= {ward.ratios: own.by_variant, ward.drift: own.drift}
    return replace(
        bundle,
        draws={county: draws._replace(**fields) for county, draws in bundle.draws.items()},
        tables={**bundle.tables, **({} if months is None else {MONTHLY_PATIENTS: months})},
        settings={**bundle.settings, RATIOS_NOTE: note},
    )
