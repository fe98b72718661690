"""The plain-text account of a fit: what was used, how far to trust it, and what moved."""

import textwrap
from collections.abc import Iterator, Sequence

import pandas as pd

from kenyadash.bundle.fit_check import share_inside
from kenyadash.bundle.posterior import LEAST_ESS, MOST_RHAT, REFERENCE_DATE, Bundle
from kenyadash.core.counties import COUNTY_NAMES, KENYA
from kenyadash.core.dates import long_date
from kenyadash.core.intervals import Estimate, estimate
from kenyadash.data.counts.observations import STREAMS
from kenyadash.fitting.three_waves.attack_rate import attack_rates_by_place
from kenyadash.fitting.three_waves.county import RIVAL_GAP
from kenyadash.fitting.three_waves.selection import Selection
from kenyadash.models.runs import Waning

REPORT_FILE = "report.txt"
_WIDTH = 100
# Smaller changes in a county's attack rate can come from the seed alone.
_NOTABLE_CHANGE = 0.01

Rates = dict[str, Estimate]


def report(
    bundle: Bundle, previous: Bundle | None, selection: Selection, daily: pd.DataFrame
) -> str:
    """`daily` is the selected counties' fit check by day."""
    rates = _rates(bundle)
    fitted = [name for name, data in selection.counties.items() if data.data_end]
    sections = {
        "Fit of the three-waves model": _summary(bundle, selection, fitted, rates, daily),
        "Diagnostics": _diagnostics(bundle, fitted, rates, daily),
        "Rival modes": _rivals(bundle, fitted, rates),
        "Predictive coverage": _coverage(bundle, selection, daily),
        "Warnings on the data": _warnings(bundle, fitted),
        "What moved since the previous bundle": _changes(bundle, previous, selection, rates),
    }
    return "\n".join(
        "\n".join([title, "-" * len(title), *map(_wrapped, lines), ""])
        for title, lines in sections.items()
    )


def _rates(bundle: Bundle) -> Rates:
    return {name: estimate(draws) for name, draws in attack_rates_by_place(bundle).items()}


def _wrapped(line: str) -> str:
    return line if len(line) <= _WIDTH else textwrap.fill(line, _WIDTH, break_on_hyphens=False)


def _percent(rate: Estimate) -> str:
    return f"{rate.mean:.1%} ({100 * rate.lower:.1f} to {100 * rate.upper:.1f})"


def _names(names: Sequence[str]) -> str:
    return ", ".join(names) if len(names) <= 12 else f"{len(names)} counties"


def _summary(
    bundle: Bundle, selection: Selection, fitted: list[str], rates: Rates, daily: pd.DataFrame
) -> Iterator[str]:
    yield f"Command: {bundle.command}"
    if fitted:
        yield f"Fitted: {_names(fitted)}, with {bundle.draw_count} draws each."
    if deaths_only := [name for name in selection.counties if name not in fitted]:
        yield f"Only deaths were given, so only fatality rates were fitted: {_names(deaths_only)}."
    if carried := [name for name in COUNTY_NAMES if name not in selection.counties]:
        yield f"Carried over from the previous bundle: {_names(carried)}."
    yield from selection.notes
    for stream, (label, _, _) in STREAMS.items():
        having = set(daily["place"][daily["stream"] == stream])
        if missing := [name for name in fitted if name not in having]:
            yield f"Fitted without {label}: {_names(missing)}."
    wanings: dict[Waning, list[str]] = {}
    for name in COUNTY_NAMES:
        wanings.setdefault(bundle.fits[name].waning, []).append(name)
    for waning, names in wanings.items():
        yield (
            f"Immunity lasts {waning.days:g} days on average and leaves "
            f"{100 * waning.susceptibility:g}% susceptibility in {_names(names)}."
        )
    if len(wanings) > 1:
        yield "National figures therefore mix assumptions about waning."
    if derived := list(bundle.settings["derived_stage_2_priors"]):
        yield f"Stage-2 priors were derived from this project's stage-1 draws: {_names(derived)}."
    yield (
        f"Attack rates are the share of people infected by {long_date(REFERENCE_DATE)}, with a 95% "
        f"interval. Kenya: {_percent(rates[KENYA.name])}."
    )


def _diagnostics(
    bundle: Bundle, fitted: list[str], rates: Rates, daily: pd.DataFrame
) -> Iterator[str]:
    if not fitted:
        yield "Nothing was sampled."
        return
    failed = [name for name in fitted if not bundle.fits[name].converged]
    yield (
        f"{len(fitted) - len(failed)} of {len(fitted)} passed: R-hat at most {MOST_RHAT} and bulk "
        f"effective sample size (ESS) at least {LEAST_ESS}, for every parameter."
    )
    if failed:
        yield f"Did not pass, and marked on maps: {', '.join(failed)}."
    yield "The last three columns are the share of days inside the 95% predictive interval."
    yield ""
    layout = "{:<16} {:<21} {:>6} {:>5} {:>10} {:>14} {:>5} {:>6} {:>7}"
    yield layout.format(
        "County", "Attack rate", "R-hat", "ESS", "Divergent", "Log posterior",
        "PCR", "Blood", "Deaths",
    )  # fmt: skip
    for name in fitted:
        fit, rows = bundle.fits[name], daily[daily["place"] == name]
        yield layout.format(
            name,
            _percent(rates[name]),
            f"{fit.max_rhat:.3f}",
            f"{fit.min_ess:.0f}",
            fit.divergences,
            f"{fit.mean_log_posterior:.1f}",
            *(_inside(rows, stream) for stream in STREAMS),
        )


def _inside(check: pd.DataFrame, stream: str) -> str:
    rows = check[check["stream"] == stream]
    return f"{share_inside(rows):.0%}" if len(rows) else "-"


def _rivals(bundle: Bundle, fitted: list[str], rates: Rates) -> Iterator[str]:
    ambiguous = [name for name in fitted if bundle.fits[name].rival_modes]
    if not ambiguous:
        yield f"No other mode was found within {RIVAL_GAP:g} log units of the best."
        return
    yield (
        "Another course of the epidemic fits these counties nearly as well. Sampling starts from "
        "the best mode, so their intervals need not cover it. They are marked on maps."
    )
    for name in ambiguous:
        rivals = "; ".join(
            f"{rival.attack_rate:.1%} at {rival.log_posterior_gap:.1f} log units lower"
            for rival in bundle.fits[name].rival_modes
        )
        yield f"  {name}: {_percent(rates[name])}, against {rivals}"


def _coverage(bundle: Bundle, selection: Selection, daily: pd.DataFrame) -> Iterator[str]:
    monthly = bundle.fit_check[bundle.fit_check["place"].isin(selection.counties)]
    yield "The share of counties' observations inside the 95% predictive interval:"
    for stream, (label, _, _) in STREAMS.items():
        if (daily["stream"] == stream).any():
            yield (
                f"  {label}: {_inside(daily, stream)} of days, "
                f"{_inside(monthly, stream)} of monthly totals"
            )
    yield (
        "Fewer totals than days fall inside when the model runs high or low for weeks at a time, "
        "which its intervals do not allow for."
    )


def _warnings(bundle: Bundle, fitted: list[str]) -> Iterator[str]:
    warned: dict[str, list[str]] = {}
    for name in fitted:
        for warning in bundle.fits[name].warnings:
            warned.setdefault(warning, []).append(name)
    yield from [f"{_names(names)}: {warning}" for warning, names in warned.items()] or ["None."]


def _changes(
    bundle: Bundle, previous: Bundle | None, selection: Selection, rates: Rates
) -> Iterator[str]:
    if previous is None:
        yield "There was no previous bundle."
        return
    before = _rates(previous)
    change = {name: rates[name].mean - before[name].mean for name in rates}
    names = sorted(selection.counties, key=lambda name: -abs(change[name]))
    shown = [name for name in names if len(names) <= 5 or abs(change[name]) >= _NOTABLE_CHANGE]
    for name in (KENYA.name, *shown):
        yield (
            f"  {name}: attack rate {before[name].mean:.1%} before, {rates[name].mean:.1%} now "
            f"({round(100 * change[name], 1) + 0:+.1f} points)"
        )
    if len(shown) < len(names):
        yield f"No {'other ' if shown else ''}county moved by a point or more."
    for label, now, then in (("Newly", bundle, previous), ("No longer", previous, bundle)):
        if changed := [n for n in names if now.fits[n].weaknesses and not then.fits[n].weaknesses]:
            yield f"{label} marked on maps: {_names(sorted(changed))}."
