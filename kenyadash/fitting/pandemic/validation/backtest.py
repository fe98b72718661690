"""Forecasts from past origins, and their scores against a baseline that expects no change."""

from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np
import pandas as pd

from kenyadash.bundle.scores import Score
from kenyadash.core.counties import KENYA, County
from kenyadash.core.dates import date_of, day_of, long_date
from kenyadash.core.errors import InputError
from kenyadash.data.studies.pandemic import PandemicTables
from kenyadash.fitting.checkpoints import Arrays
from kenyadash.fitting.pandemic.forecast import (
    QUANTILES,
    STREAMS,
    WEEKS_AHEAD,
    changes,
    forecast,
    past_weeks,
    place_names,
    with_kenya,
)
from kenyadash.fitting.pandemic.inference import Effort
from kenyadash.fitting.pandemic.prepare import Spans, daily_counts, prepare
from kenyadash.fitting.pandemic.validation.trial import Outcome, Trial
from kenyadash.fitting.request import FitRequest
from kenyadash.fitting.runner import run_tasks
from kenyadash.models.pandemic import figures
from kenyadash.models.pandemic.observations import Floats

ORIGINS = tuple(date(2020, 9, 20) + timedelta(weeks=6 * number) for number in range(9))
EFFORT = Effort(starts=3, draws=100)

_LAST_ORIGIN = date_of(figures.DAYS - 7 * WEEKS_AHEAD)


class Forecast(NamedTuple):
    counties: tuple[County, ...]
    quantiles: Floats


class _Series(NamedTuple):
    words: str
    most_ratio: float | None = None
    percent_inside: tuple[float, float] | tuple[None, None] = (None, None)


_SERIES = {
    "county_cases": _Series("counties' weekly cases", 0.9, (90, 98)),
    "county_deaths": _Series("counties' weekly deaths", 0.9, (90, 98)),
    "kenya_cases": _Series("Kenya's weekly cases", 0.8),
    "kenya_deaths": _Series("Kenya's weekly deaths"),
}


def make_forecasts(
    tables: PandemicTables, origins: Sequence[date], request: FitRequest
) -> dict[date, Forecast]:
    """Each origin is fitted afresh, so its forecast does not depend on which others are made."""
    if late := [origin for origin in origins if origin > _LAST_ORIGIN]:
        raise InputError(
            f"--origin: {long_date(late[0])} is too late. The last that leaves four weeks to "
            f"forecast is {long_date(_LAST_ORIGIN)}."
        )
    # The longest fits go first, which keeps the workers busy to the end.
    trials = {
        origin.isoformat(): Trial(prepare(tables, until=origin), EFFORT)
        for origin in sorted(origins, reverse=True)
    }
    results = run_tasks(_forecast_task, trials, request, "backtest")
    return {
        trial.observations.until: Forecast(trial.observations.counties, results[name]["quantiles"])
        for name, trial in reversed(trials.items())
    }


def _forecast_task(trial: Trial, rng: np.random.Generator) -> Arrays:
    return {"quantiles": forecast(trial.observations, trial.fit(rng), rng)}


def forecast_table(forecasts: Mapping[date, Forecast]) -> pd.DataFrame:
    """One row for each origin, week, place, stream and quantile."""
    frames = []
    for origin, (counties, quantiles) in forecasts.items():
        axes = {
            "origin": [origin],
            "week_end": [origin + timedelta(weeks=ahead + 1) for ahead in range(WEEKS_AHEAD)],
            "place": place_names(counties),
            "stream": STREAMS,
            "quantile": QUANTILES,
        }
        index = pd.MultiIndex.from_product(list(axes.values()), names=list(axes))
        values = quantiles.transpose(2, 1, 0, 3).ravel().astype(int)
        frames.append(pd.Series(values, index, name="value").reset_index())
    return pd.concat(frames, ignore_index=True)


def pinball_score(truth: Floats, quantiles: Floats) -> Floats:
    """Twice the mean pinball loss over `QUANTILES`, which are the last axis of `quantiles`."""
    miss = truth[..., None] - quantiles
    return 2 * np.maximum(QUANTILES * miss, (QUANTILES - 1) * miss).mean(axis=-1)


def baseline(history: Floats) -> Floats:
    """The last week's value plus its past changes, up or down, as (weeks, quantiles)."""
    quantiles = np.full((WEEKS_AHEAD, len(QUANTILES)), np.nan)
    for ahead in range(WEEKS_AHEAD):
        if len(past := changes(history, ahead + 1)):
            quantiles[ahead] = history[-1] + np.quantile([*past, *-past], QUANTILES)
    # Quantiles below a count of zero would make it easier to beat.
    return np.maximum(quantiles, 0)


def _whole_weeks(daily: Floats, spans: Spans, origin: date) -> Floats:
    """Makes a week's total unknown if a sum of several days runs over either of its ends."""
    splits = spans.goes_on & (np.arange(1, daily.shape[1] + 1) % 7 == day_of(origin) % 7)
    return np.where(splits | np.roll(splits, 1, axis=1), np.nan, daily)


def compare(tables: PandemicTables, forecasts: Mapping[date, Forecast]) -> pd.DataFrame:
    """A row for each forecast week whose count and baseline are known, scored on log(1 + count)."""
    frames = []
    for origin, (counties, quantiles) in forecasts.items():
        counts = daily_counts(tables, counties, date_of(figures.DAYS))
        streams = (counts.positives, counts.pcr_spans), (counts.deaths, counts.deaths_spans)
        daily = np.array([with_kenya(_whole_weeks(*stream, origin)) for stream in streams])
        ahead = daily[..., day_of(origin) :][..., : 7 * WEEKS_AHEAD]
        truth = np.log1p(ahead.reshape(*daily.shape[:2], WEEKS_AHEAD, 7).sum(axis=-1))
        history, predicted = np.log1p(past_weeks(daily, origin)), np.log1p(quantiles)
        unchanged = np.array([[baseline(place) for place in stream] for stream in history])
        names = [
            f"{'kenya' if place == KENYA.name else 'county'}_{stream}"
            for stream in ("cases", "deaths")
            for place in place_names(counties)
        ]
        columns = {
            "origin": origin.isoformat(),
            "name": np.repeat(names, WEEKS_AHEAD),
            "score": pinball_score(truth, predicted).ravel(),
            "baseline": pinball_score(truth, unchanged).ravel(),
            "inside": ((predicted[..., 0] <= truth) & (truth <= predicted[..., -1])).ravel(),
        }
        frames.append(pd.DataFrame(columns))
    return pd.concat(frames, ignore_index=True).dropna()


def judge(tables: PandemicTables, forecasts: Mapping[date, Forecast]) -> Outcome:
    """It has no scores if the tables hold nothing after the origins."""
    weeks = compare(tables, forecasts)
    scores = []
    for name, series in _SERIES.items():
        rows = weeks[weeks["name"] == name]
        if not rows["baseline"].any():
            continue
        least, most = series.percent_inside
        scores += [
            Score(
                test="backtest",
                name=name,
                label=f"Forecasts of {series.words}: error against a forecast of no change",
                value=rows["score"].sum() / rows["baseline"].sum(),
                unit="ratio",
                cases=len(rows),
                most=series.most_ratio,
            ),
            Score(
                test="backtest",
                name=f"{name}_inside",
                label=f"Forecasts of {series.words}: share inside the 95% interval",
                value=100 * rows["inside"].mean(),
                unit="percent",
                cases=len(rows),
                least=least,
                most=most,
            ),
        ]
    means = weeks.groupby(["origin", "name"], as_index=False).mean()
    means["ratio"] = means["score"] / means["baseline"]
    return Outcome(scores, means[["origin", "name", "ratio", "inside"]].round(3))


def run_backtest(tables: PandemicTables, request: FitRequest) -> Outcome:
    return judge(tables, make_forecasts(tables, ORIGINS, request))
