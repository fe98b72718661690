"""From runs to a forecast."""

import numpy as np

from kenyadash.core.counties import COUNTIES
from kenyadash.core.intervals import summarise
from kenyadash.models.outbreak.epidemic import Epidemic
from kenyadash.models.outbreak.inputs import Inputs
from kenyadash.models.outbreak.parameters import AGE_BANDS
from kenyadash.planner.forecast import (
    CountyOutcome,
    EachRun,
    Forecast,
    Outcome,
    Rebound,
    Spread,
    Spreads,
    Surge,
)
from kenyadash.planner.plan import Plan
from kenyadash.planner.runs import MAP_STEP_DAYS, Runs

TAKE_OFF_SHARE = 1 / 1000
# An epidemic that took off is as good as over when so few of those it reached are still infected.
_FINISHED_SHARE = 1 / 1000
_WEEK = 7
_COUNT_DECIMALS, _SHARE_DECIMALS = 2, 8


def _quantiles(by_run: np.ndarray, decimals: int) -> dict[str, np.ndarray]:
    runs_last = np.moveaxis(by_run, 0, -1).astype(float, order="C")
    _, median, lower, upper = summarise(runs_last).round(decimals)
    return {"median": median.tolist(), "lower": lower.tolist(), "upper": upper.tolist()}


def spread(by_run: np.ndarray, decimals: int = _COUNT_DECIMALS) -> Spread:
    return Spread.model_validate(_quantiles(by_run, decimals))


def _spreads(by_run: np.ndarray, decimals: int = _COUNT_DECIMALS) -> Spreads:
    return Spreads.model_validate(_quantiles(by_run, decimals))


def _spread_by_county(by_run: np.ndarray, decimals: int = _COUNT_DECIMALS) -> list[Spread]:
    quantiles = _quantiles(by_run, decimals)
    return [
        Spread.model_validate({name: values[column] for name, values in quantiles.items()})
        for column in range(len(COUNTIES))
    ]


def _daily_infections(runs: Runs) -> np.ndarray:
    return runs.daily_asymptomatic.astype(float) + runs.daily_cases


def _each_run(runs: Runs, population: float) -> EachRun:
    attack_rate = _daily_infections(runs).sum(axis=1) / population
    return EachRun(
        took_off=(attack_rate >= TAKE_OFF_SHARE).tolist(),
        attack_rate=attack_rate.round(_SHARE_DECIMALS).tolist(),
        symptomatic_cases=runs.daily_cases.sum(axis=1, dtype=float).round(_COUNT_DECIMALS).tolist(),
        peak_day=(runs.daily_asymptomatic.argmax(axis=1) + 1).tolist(),
        peak_daily_cases=runs.daily_cases.max(axis=1).astype(float).round(_COUNT_DECIMALS).tolist(),
    )


def _outcome(runs: Runs, inputs: Inputs) -> Outcome:
    population = inputs.population.sum()
    each = _each_run(runs, population)
    residents = inputs.county_population
    share_so_far = runs.infected_so_far / residents
    by_county = {
        "attack_rate": _spread_by_county(share_so_far[:, -1], _SHARE_DECIMALS),
        "infections": _spread_by_county(runs.infected_so_far[:, -1]),
        "symptomatic_cases": _spread_by_county(runs.cases_by_county),
        "peak_day": _spread_by_county(runs.peak_day_by_county),
    }
    return Outcome(
        runs=len(runs.r0),
        attack_rate=spread(np.array(each.attack_rate), _SHARE_DECIMALS),
        infections=spread(_daily_infections(runs).sum(axis=1)),
        symptomatic_cases=spread(np.array(each.symptomatic_cases)),
        peak_day=spread(np.array(each.peak_day)),
        peak_daily_infections=spread(_daily_infections(runs).max(axis=1)),
        peak_daily_cases=spread(np.array(each.peak_daily_cases)),
        daily_infections=_spreads(_daily_infections(runs)),
        daily_cases=_spreads(runs.daily_cases),
        infections_by_age=_spreads(runs.infections_by_age),
        cases_by_age=_spreads(runs.cases_by_age),
        infected_so_far=_spreads(
            runs.infected_so_far.sum(axis=2, dtype=float) / population, _SHARE_DECIMALS
        ),
        counties={
            county.name: CountyOutcome(
                population=round(residents[column]),
                **{name: spreads[column] for name, spreads in by_county.items()},
                infected_so_far=_spreads(share_so_far[:, :, column], _SHARE_DECIMALS),
            )
            for column, county in enumerate(COUNTIES)
        },
    )


def _rebound(runs: Runs, release_day: int, population: float) -> Rebound:
    before, after = np.split(_daily_infections(runs), [release_day], axis=1)
    rebounds = (after.max(axis=1) > 2 * before[:, -_WEEK:].max(axis=1)) & (
        after.sum(axis=1) >= TAKE_OFF_SHARE * population
    )
    so_far = np.pad(before, ((0, 0), (_WEEK, 0))).cumsum(axis=1)
    weekly = so_far[:, _WEEK:] - so_far[:, :-_WEEK]
    still_growing = (weekly[:, -1] > 0) & (weekly[:, -1] == weekly.max(axis=1))
    surge = None
    if rebounds.any():
        cases = runs.daily_cases[rebounds, release_day:]
        peak = runs.daily_asymptomatic[rebounds, release_day:].argmax(axis=1)
        surge = Surge(
            symptomatic_cases=spread(cases.sum(axis=1, dtype=float)),
            peak_day=spread(release_day + 1 + peak),
            peak_daily_cases=spread(cases.max(axis=1)),
        )
    return Rebound(
        release_day=release_day,
        chance=rebounds.mean(),
        still_growing=still_growing.mean(),
        if_it_rebounds=surge,
    )


def forecast_of(plan: Plan, inputs: Inputs, runs: Runs, epidemic: Epidemic) -> Forecast:
    population = inputs.population.sum()
    each = _each_run(runs, population)
    took_off, infections = np.array(each.took_off), np.array(each.attack_rate) * population
    died_out = ~took_off & (runs.still_infected < 1)
    finished = died_out | (took_off & (runs.still_infected < _FINISHED_SHARE * infections))
    overall = _outcome(runs, inputs)
    if took_off.all():
        if_it_takes_off: Outcome | None = overall
    else:
        if_it_takes_off = _outcome(runs.select(took_off), inputs) if took_off.any() else None
    return Forecast(
        **dict(overall),
        plan=plan,
        inputs=inputs.description,
        r0=spread(runs.r0, 4),
        central_r0=round(epidemic.r0, 4),
        infectious_on_day_0=epidemic.infectious_on_day_0,
        chance_of_dying_out=died_out.mean(),
        chance_of_taking_off=took_off.mean(),
        chance_unfinished=(~finished).mean(),
        if_it_takes_off=if_it_takes_off,
        rebound=_rebound(runs, plan.release_day, population) if plan.release_day else None,
        age_bands=list(AGE_BANDS),
        map_days=list(range(MAP_STEP_DAYS, plan.horizon + 1, MAP_STEP_DAYS)),
        each_run=each,
    )
