"""One county's whole fit: the task that a worker is given."""

from typing import NamedTuple

import numpy as np

from kenyadash.bundle.first_wave import CountyResult, FirstWaveCounty, Score, county_result
from kenyadash.core.counties import find_county
from kenyadash.fitting.first_wave.em import Effort, Round, em_rounds, parameter_draws
from kenyadash.models.first_wave.likelihood import county_data, log_likelihood
from kenyadash.models.first_wave.observation import crude_fatality
from kenyadash.models.first_wave.outputs import death_score, deviance_criterion, simulate
from kenyadash.models.first_wave.parameters import (
    END_DATE,
    FIRST_FITTED_DAY,
    MODEL_VERSION,
    Draws,
    FittedCounty,
)
from kenyadash.models.first_wave.priors import prior_of, to_parameters
from kenyadash.models.series import CountySeries
from kenyadash.models.transmission.constants import Values

STORED_DRAWS = 400
_LEAST_POSITIVES = 20


class CountyTask(NamedTuple):
    county: str
    series: CountySeries
    mobility: Values
    effort: Effort
    model_version: int = MODEL_VERSION


def _rounded(values: Values) -> Values:
    """Six figures keep the stored tables small."""
    return np.char.mod("%.6g", values).astype(float)


def fit_county(task: CountyTask, rng: np.random.Generator) -> dict[str, np.ndarray]:
    population, deaths = find_county(task.county).population, task.series.deaths
    data = county_data(task.county, population, task.series)
    rounds = list(em_rounds(data, prior_of(task.county), task.mobility, task.effort, rng))
    kept = rounds[task.effort.rounds]

    def assess(em_round: Round) -> tuple[Values, Values, float]:
        contacts, chains = em_round
        draws = _rounded(parameter_draws(chains, STORED_DRAWS, rng))
        epidemic = simulate(FittedCounty(population, Draws(*draws.T), contacts))
        fatality = crude_fatality(deaths, epidemic.deaths_due)
        log_likelihoods = np.array([log_likelihood(draw, contacts, *data)[0] for draw in draws])
        score = [
            epidemic.attack_rate[-1].mean(),
            log_likelihoods.mean(),
            deviance_criterion(log_likelihoods),
            death_score(deaths, fatality * epidemic.deaths_due),
        ]
        stored = np.column_stack([draws, _rounded(fatality)])
        return stored, np.array(score), epidemic.attack_rate[-1].std(ddof=1)

    chains = kept.chains
    draws, score, attack_rate_sd = assess(kept)
    # The kept round gives the stored draws' own mean, so that the range holds the headline figure.
    by_round = [score[0] if each is kept else _attack_rate(population, each) for each in rounds[1:]]
    return {
        "draws": draws,
        "contacts": kept.contacts,
        "fitted": score,
        "mobility_only": assess(rounds[0])[1],
        "attack_rate_by_round": np.array(by_round),
        "checks": np.array([chains.max_rhat, chains.min_ess, chains.divergences, attack_rate_sd]),
    }


def _attack_rate(population: int, em_round: Round) -> float:
    """The mean share infected at the end, over all the round's draws."""
    draws = np.array([to_parameters(point) for point in np.concatenate(em_round.chains.points)])
    epidemic = simulate(FittedCounty(population, Draws(*draws.T), em_round.contacts))
    return float(epidemic.attack_rate[-1].mean())


def thin_data(task: CountyTask) -> tuple[str, ...]:
    positives = int(np.nansum(task.series.pcr_positive[FIRST_FITTED_DAY - 1 :]))
    too_few = f"Only {positives} swabs were positive, so the result rests mostly on the priors."
    return (too_few,) if positives < _LEAST_POSITIVES else ()


def as_result(task: CountyTask, arrays: dict[str, np.ndarray]) -> CountyResult:
    max_rhat, min_ess, divergences, attack_rate_sd = _rounded(arrays["checks"]).tolist()
    fitted, mobility_only = (
        Score(**dict(zip(Score.model_fields, _rounded(arrays[name]).tolist(), strict=True)))
        for name in ("fitted", "mobility_only")
    )
    usable_samples = np.where(np.isnan(task.series.sero_positive), np.nan, task.series.sero_tests)
    fit = FirstWaveCounty(
        origin="fitted",
        data_end=END_DATE,
        chains=task.effort.chains,
        max_rhat=max_rhat,
        min_ess=min_ess,
        divergences=int(divergences),
        attack_rate_sd=attack_rate_sd,
        warnings=thin_data(task),
        fitted=fitted,
        mobility_only=mobility_only,
        attack_rate_by_round=tuple(_rounded(arrays["attack_rate_by_round"]).tolist()),
        blood_samples=int(np.nansum(usable_samples[FIRST_FITTED_DAY - 1 :])),
        deaths=None if np.isnan(task.series.deaths).all() else int(np.nansum(task.series.deaths)),
    )
    return county_result(task.county, arrays["draws"], arrays["contacts"], fit)
