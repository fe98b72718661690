"""Each month's observed totals beside the fit's, on exactly the days that were fitted."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from kenyadash.bundle.fit_check import COLUMNS, Prediction, check_predictions
from kenyadash.core.counties import COUNTIES, KENYA, County, place_of
from kenyadash.core.dates import DAY_ZERO, day_of
from kenyadash.core.intervals import summarise
from kenyadash.data.counts.observations import Observations
from kenyadash.data.counts.runs import Runs
from kenyadash.data.studies.pandemic import PandemicTables
from kenyadash.models.pandemic import streams
from kenyadash.models.pandemic.epidemic import simulate
from kenyadash.models.pandemic.observations import PandemicObservations, Sums
from kenyadash.models.pandemic.parameters import Draws
from kenyadash.models.pandemic.predictive import noisy_counts, replicate
from kenyadash.models.runs import Posterior
from kenyadash.models.series import CountySeries

# With 200 draws, this puts 25 replicates beyond each end of an interval.
_REPEATS = 5


def monthly_check(
    draws: Mapping[str, Draws],
    tables: PandemicTables,
    observations: PandemicObservations,
    rng: np.random.Generator,
) -> pd.DataFrame:
    """The table of `bundle.fit_check`. A fit of every county has Kenya's rows too, among them the
    streams `national_cases` and `national_deaths`."""
    days = day_of(observations.until)
    children = _with_samples(tables.counts, tables.serology[~tables.serology["adult"]])

    def predict(county: County, series: CountySeries, rng: np.random.Generator) -> Prediction:
        position = observations.counties.index(county)
        posterior = Posterior(county.population, draws[county.name], county=county.name)
        child_samples = np.nan_to_num(children.series(county.name, observations.until).sero_tests)
        fitted = {"pcr_positive": observations.positives, "deaths": observations.deaths}
        return Prediction(
            replicate(posterior, series, rng, _REPEATS, child_samples),
            {
                stream: np.isin(np.arange(1, days + 1), _single_days(sums[position]).last_day)
                for stream, sums in fitted.items()
            },
        )

    places = [place_of([county]) for county in observations.counties]
    if len(places) == len(COUNTIES):
        places.append(KENYA)
    everything = _with_samples(tables.counts, tables.serology)
    parts = [
        check_predictions(predict, everything, places, "month", observations.until),
        *_national_rows(draws, tables.national, observations, rng),
    ]
    return pd.concat([part for part in parts if len(part)] or parts, ignore_index=True)


def _with_samples(counts: Observations, samples: pd.DataFrame) -> Observations:
    keys, columns = ["date", "county"], ["sero_positive", "sero_tests"]
    daily = samples.groupby(keys, as_index=False).agg(
        **{column: (column, "sum") for column in columns}, sero_days=("days", "max")
    )
    others = counts.table.drop(columns=[*columns, "sero_days"])
    return Observations(others.merge(daily, "outer", keys))


def _single_days(sums: Sums) -> Sums:
    """Every day of the runs, at its run's testing rate."""
    runs = Runs(sums.first_day, sums.last_day)
    days = runs.days
    return Sums(days, days, np.zeros(len(days)), np.repeat(sums.testing, runs.lengths))


def _national_rows(
    draws: Mapping[str, Draws],
    national: pd.DataFrame,
    observations: PandemicObservations,
    rng: np.random.Generator,
) -> list[pd.DataFrame]:
    cases, deaths = map(_single_days, (observations.national_cases, observations.national_deaths))
    if not len(cases) + len(deaths):
        return []
    mean_cases, mean_deaths = np.zeros(1), np.zeros(1)
    for county, vaccinated, testing in zip(
        observations.counties, observations.vaccinated, observations.average_testing, strict=True
    ):
        epidemic = simulate(county, draws[county.name], vaccinated[: day_of(observations.until)])
        mean_cases = mean_cases + streams.national_cases(epidemic, cases, testing)
        mean_deaths = mean_deaths + streams.national_deaths(epidemic, deaths)

    rows = []
    for column, days, means, size in (
        ("cases", cases.last_day, mean_cases, streams.NATIONAL_CASES_SIZE),
        ("deaths", deaths.last_day, mean_deaths, streams.NATIONAL_DEATHS_SIZE),
    ):
        dates = pd.Timestamp(DAY_ZERO) + pd.to_timedelta(days, "D")
        daily = pd.DataFrame(
            {"date": dates, "count": national.set_index("date")[column][dates].values}
        )
        months = dates.to_period("M")
        replicated = pd.DataFrame(noisy_counts(rng, np.tile(means, _REPEATS), size / 7))
        mean, _, lower, upper = summarise(replicated.groupby(months).sum().to_numpy(float))
        monthly = daily.groupby(months).agg(
            start=("date", "min"), end=("date", "max"), observed=("count", "sum")
        )
        monthly = monthly.assign(place=KENYA.name, stream=f"national_{column}", tested=np.nan)
        monthly = monthly.assign(mean=mean.round(3), lower=lower.round(), upper=upper.round())
        rows.append(monthly[list(COLUMNS)])
    return rows
