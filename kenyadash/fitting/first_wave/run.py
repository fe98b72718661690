"""Read the first-wave study's inputs, fit the counties, store the results and report on them."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, replace

import numpy as np
import pandas as pd

from kenyadash.bundle.first_wave import (
    MODEL,
    CountyResult,
    FirstWave,
    first_wave_check,
    load_first_wave,
    write_first_wave,
)
from kenyadash.bundle.fit_check import share_inside
from kenyadash.bundle.store import model_folder
from kenyadash.core.counties import COUNTY_NAMES, KENYA, find_places
from kenyadash.core.dates import FIRST_DATE, date_of, long_date
from kenyadash.core.errors import InputError
from kenyadash.core.intervals import estimate
from kenyadash.core.wording import interval, listed, number, period
from kenyadash.data.studies.inputs import FirstWaveInputs, read_first_wave
from kenyadash.fitting.daily_only import refuse_sums
from kenyadash.fitting.first_wave.county import CountyTask, as_result, fit_county, thin_data
from kenyadash.fitting.first_wave.em import Effort
from kenyadash.fitting.request import FitRequest
from kenyadash.fitting.runner import run_tasks
from kenyadash.models.first_wave.contacts import mobility_area
from kenyadash.models.first_wave.outputs import Epidemic, simulate, together
from kenyadash.models.first_wave.parameters import END_DATE, FIRST_FITTED_DAY, LAST_DAY
from kenyadash.models.transmission.constants import Values

FULL_EFFORT = Effort()


def fit(request: FitRequest, effort: Effort = FULL_EFFORT) -> None:
    """Counties that are not fitted are carried over from the results already there, or shipped."""
    if request.until not in (None, END_DATE):
        raise InputError(f"--until: the first-wave model always ends on {long_date(END_DATE)}.")
    inputs = read_first_wave(request.data)
    for sentence in (*inputs.counts.notes, *inputs.counts.warnings):
        request.console.print(sentence)
    tasks = _tasks(request, inputs, effort)
    for name, task in tasks.items():
        for warning in thin_data(task):
            request.console.print(f"{name}: {warning}")
    previous = load_first_wave(request.out) if len(tasks) < len(COUNTY_NAMES) else None
    arrays = run_tasks(fit_county, tasks, request, MODEL)
    results = {name: as_result(tasks[name], arrays[name]) for name in tasks}

    places = find_places(tasks if previous else ["all"])
    check = first_wave_check(results, inputs.counts.complete, places, "month")
    if previous:
        # Kenya's rows would mix the old fit with the new, so they go.
        kept = previous.fit_check[~previous.fit_check["place"].isin([*tasks, KENYA.name])]
        check = pd.concat([kept, check], ignore_index=True)
        results = {name: _carried_over(old) for name, old in previous.counties.items()} | results
    settings = {"seed": request.seed, **asdict(effort)}
    mobility = _monthly_means(inputs.mobility)
    study = FirstWave(results, check, mobility, request.command, inputs.checksums, settings)
    write_first_wave(request.out, study)
    request.console.print("\n".join(_report(study, list(tasks))))
    request.console.print(f"Written to {model_folder(request.out, MODEL)}.")


def _tasks(request: FitRequest, inputs: FirstWaveInputs, effort: Effort) -> dict[str, CountyTask]:
    asked = [county.name for county in request.counties]
    refuse_sums(
        inputs.counts.complete, asked or COUNTY_NAMES, END_DATE, MODEL, inputs.counts.inputs
    )
    tasks = {}
    for name in asked or COUNTY_NAMES:
        series = inputs.counts.complete.series(name, END_DATE)
        if not np.isnan(series.pcr_positive[FIRST_FITTED_DAY - 1 :]).all():
            tasks[name] = CountyTask(name, series, inputs.mobility[mobility_area(name)], effort)
    if not tasks or set(asked) - set(tasks):
        where = listed(name for name in asked if name not in tasks) or "any county"
        raise InputError(
            f"{request.data} has no PCR results for {where} from "
            f"{period(date_of(FIRST_FITTED_DAY), END_DATE)}, which the first-wave model needs."
        )
    return tasks


def _carried_over(result: CountyResult) -> CountyResult:
    return replace(result, fit=result.fit.model_copy(update={"origin": "carried over"}))


def _monthly_means(mobility: Mapping[str, Values]) -> pd.DataFrame:
    dates = pd.date_range(FIRST_DATE, periods=LAST_DAY)
    daily = pd.DataFrame({"date": dates, **mobility}).melt("date", var_name="area")
    months = daily.groupby(["area", daily["date"].dt.month.rename("month")])
    means = months.agg(start=("date", "min"), end=("date", "max"), mean=("value", "mean"))
    return means.round({"mean": 3}).reset_index().drop(columns="month")


def _report(study: FirstWave, fitted: list[str]) -> Iterator[str]:
    def outcome(name: str, epidemic: Epidemic) -> str:
        infected = estimate(epidemic.attack_rate[-1])
        return (
            f"{name:<16}{infected.mean:>6.1%}  {interval(*infected[2:], 'percent'):<14}"
            f"{number(estimate(epidemic.peak_day).median, 'date'):>12}"
        )

    yield f"\n{'':<16}{'Infected by 30 Sep 2020':<24}{'Peak':>10}  R-hat    ESS  Divergences"
    for name in fitted:
        model, fit = study.counties[name].model, study.counties[name].fit
        checks = f"{fit.max_rhat:>7.3f}{fit.min_ess:>7.0f}{fit.divergences:>13}"
        yield outcome(name, simulate(model)) + checks
    yield outcome(KENYA.name, together(simulate(each.model) for each in study.counties.values()))
    fits = {name: study.counties[name].fit for name in fitted}
    failed = [name for name, fit in fits.items() if not fit.converged]
    yield f"\nFailed the convergence checks: {listed(failed) or 'none'}."
    yield from (f"{name}: {warning}" for name, fit in fits.items() for warning in fit.warnings)
    gain = sum(fit.mobility_only.dic - fit.fitted.dic for fit in fits.values())
    yield f"Fitting the contact rates, against mobility alone, changes the DIC by {-gain:+,.1f}."
    check = study.fit_check[study.fit_check["place"].isin(fitted)]
    for stream, rows in check.groupby("stream"):
        yield f"{stream}: {share_inside(rows):.0%} of monthly totals are inside the 95% interval."
    if carried := len(COUNTY_NAMES) - len(fitted):
        yield f"The other {carried} counties were carried over."
