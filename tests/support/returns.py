"""A county's made-up returns, from one draw of the shipped fit that stands as the truth."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from kenyadash.core.counties import find_county
from kenyadash.core.dates import day_of
from kenyadash.data.counts.observations import Observations
from kenyadash.models.pandemic import streams
from kenyadash.models.pandemic.epidemic import simulate
from kenyadash.models.pandemic.observations import Sums
from kenyadash.models.pandemic.outputs import really_vaccinated
from kenyadash.models.pandemic.parameters import as_draws
from kenyadash.models.pandemic.predictive import noisy_counts

TESTS_A_DAY_PER_1000 = 0.2


def with_draws(bundle, which):
    """The bundle with only some of its joint draws."""
    draws = {name: as_draws(np.vstack(own)[:, which]) for name, own in bundle.draws.items()}
    return replace(bundle, draws=draws)


def made_up_returns(name, truth, first, last, seed=0):
    """Daily counts with steady testing and the model's own noise. `truth` is a single draw."""
    county, rng = find_county(name), np.random.default_rng(seed)
    days = np.arange(day_of(first), day_of(last) + 1)
    tests = round(TESTS_A_DAY_PER_1000 * county.population / 1000)
    testing = np.full(len(days), 7 * tests / (county.population / 1000))
    epidemic = simulate(county, truth, really_vaccinated(name)[: days[-1]])
    singly = Sums(days, days, np.zeros(len(days)), testing)
    positives, deaths = (
        mean(epidemic, singly)[:, 0] for mean in (streams.positives, streams.deaths)
    )
    table = pd.DataFrame(
        {
            "date": pd.date_range(first, last),
            "county": name,
            "pcr_positive": noisy_counts(rng, positives, streams.POSITIVES_SIZE / 7).astype(float),
            "pcr_tests": float(tests),
            "sero_positive": np.nan,
            "sero_tests": np.nan,
            "deaths": noisy_counts(rng, deaths, streams.DEATHS_SIZE / 7).astype(float),
        }
    )
    return Observations(table)


def between(counts, name, first=date.min, last=date.max):
    days = counts.table["date"].dt.date
    return Observations(counts.table[(counts.table["county"] == name) & days.between(first, last)])
