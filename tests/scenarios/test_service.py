from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from kenyadash.bundle.posterior import CountyFit
from kenyadash.cache import memory_cache
from kenyadash.core.counties import KENYA, find_place
from kenyadash.core.dates import day_of, index_of
from kenyadash.core.errors import InputError
from kenyadash.core.intervals import summarise
from kenyadash.models.runs import Waning
from kenyadash.models.three_waves.outputs import OUTPUTS, rows_for
from kenyadash.models.three_waves.simulation import simulate
from kenyadash.models.transmission import kernel
from kenyadash.scenarios.presets import PRESETS
from kenyadash.scenarios.scenario import parse_scenario
from kenyadash.scenarios.schedules import county_schedule
from kenyadash.scenarios.service import Service
from tests.support.made_up import made_up_bundle

BUNDLE = made_up_bundle()
LAMU, NAIROBI, BOTH = map(find_place, ["Lamu", "Nairobi", "Lamu + Nairobi"])
BASELINE = parse_scenario({})
LOCKDOWN = PRESETS["spring-lockdown"].scenario


def run_of(scenario, county):
    return simulate(BUNDLE.posterior(county), county_schedule(scenario, county), rows_for(OUTPUTS))


def infections(scenario):
    return sum(OUTPUTS["infections"].read(run_of(scenario, name)) for name in ("Lamu", "Nairobi"))


def test_summaries_are_numpys():
    draws = np.random.default_rng(0).normal(size=(5, 200))
    expected = [draws.mean(axis=1), *np.quantile(draws, [0.5, 0.025, 0.975], axis=1)]
    np.testing.assert_allclose(summarise(draws), expected)


def test_an_unchanged_scenario_is_the_baseline():
    same = parse_scenario({"mobility": [{"start": "2020-05-01", "change_percent": 0}]})
    curves = Service(BUNDLE).curves(same, [BOTH, LAMU], OUTPUTS)
    np.testing.assert_array_equal(curves.values[:, 0], curves.values[:, 1])
    assert not curves.values[:, 2].any()


def test_counties_are_summed_and_differences_taken_draw_by_draw():
    curves = Service(BUNDLE).curves(LOCKDOWN, [BOTH], ["infections"])
    before, after = infections(BASELINE), infections(LOCKDOWN)
    for kind, draws in (("baseline", before), ("scenario", after), ("difference", after - before)):
        np.testing.assert_allclose(
            curves.band(BOTH, "infections", kind), summarise(draws), rtol=1e-5, atol=1e-2
        )


def test_rt_of_several_counties_is_weighted_by_who_is_infectious():
    runs = [run_of(BASELINE, name) for name in ("Lamu", "Nairobi")]
    weights = [run[kernel.INFECTIOUS] for run in runs]
    expected = np.average([run[kernel.RT] for run in runs], axis=0, weights=weights)
    band = Service(BUNDLE).curves(BASELINE, [BOTH], ["rt"]).band(BOTH, "rt")
    np.testing.assert_allclose(band.mean, expected.mean(axis=1), rtol=1e-5)


def test_rt_stays_defined_when_the_epidemic_is_long_gone():
    gone = parse_scenario(
        {"end": "2022-12-31", "mobility": [{"start": "2020-03-01", "change_percent": -90}]}
    )
    curves = Service(BUNDLE).curves(gone, [BOTH], ["rt", "rt_higher"])
    assert np.isfinite(curves.values).all()
    assert 0.02 < curves.band(BOTH, "rt").mean[-1] < 0.05


def test_a_change_in_one_county_leaves_the_others_alone():
    entry = {"start": "2021-03-01", "change_percent": -20, "counties": ["Lamu"]}
    curves = Service(BUNDLE).curves(
        parse_scenario({"mobility": [entry]}), [KENYA, LAMU, NAIROBI], ["cumulative_deaths"]
    )
    kenya, lamu, nairobi = curves.values[:, 2, 0, 0]
    assert not nairobi.any()
    assert np.flatnonzero(lamu)[0] >= index_of(date(2021, 3, 2))
    assert lamu.min() < -0.1
    np.testing.assert_allclose(kenya, lamu, atol=2e-3)


def test_outcomes_count_from_the_first_change():
    outcomes = Service(BUNDLE).outcomes(LOCKDOWN, [BOTH])[BOTH.name]
    first = index_of(date(2021, 3, 1))
    before, after = infections(BASELINE)[first:], infections(LOCKDOWN)[first:]
    assert outcomes.since == date(2021, 3, 1)
    total = after.sum(axis=0, dtype=float) - before.sum(axis=0, dtype=float)
    np.testing.assert_allclose(outcomes.infections.difference, summarise(total), rtol=1e-4)
    peak = summarise(after.max(axis=0))
    np.testing.assert_allclose(outcomes.peak_infections.scenario, peak, rtol=1e-5)
    peak_day = np.median(after.argmax(axis=0)) + day_of(date(2021, 3, 1))
    assert outcomes.peak_day.scenario.median == peak_day


def test_outcomes_agree_with_the_curves_from_the_same_simulation():
    service, measures = Service(BUNDLE, memory_cache()), ["deaths", "attack_rate"]
    curves, outcomes = service.curves_and_outcomes(LOCKDOWN, [BOTH], measures, [BOTH, LAMU])
    for kind in ("baseline", "scenario", "difference"):
        deaths = curves.band(BOTH, "deaths", kind).mean[index_of(date(2021, 3, 1)) :].sum()
        assert getattr(outcomes[BOTH.name].deaths, kind).mean == pytest.approx(deaths, rel=1e-4)
        attack_rate = curves.band(BOTH, "attack_rate", kind).at(-1)
        assert getattr(outcomes[BOTH.name].attack_rate, kind) == pytest.approx(
            attack_rate, abs=1e-6
        )
    assert service.curves(LOCKDOWN, [BOTH], measures).from_cache
    assert outcomes == Service(BUNDLE).outcomes(LOCKDOWN, [BOTH, LAMU])


def test_a_rebound_from_less_than_one_person_is_flagged():
    def rebounds(**fields):
        return Service(BUNDLE).outcomes(parse_scenario(fields), [LAMU])["Lamu"].rebound_counties

    shut = {"start": "2020-04-01", "end": "2020-06-30", "change_percent": -90}
    arrival = {"start": "2020-07-01", "transmissibility_percent": 0, "imported_per_million": 100}
    assert rebounds(mobility=[shut]) == ("Lamu",)
    assert rebounds(mobility=[shut], variants=[arrival]) == ()
    assert rebounds(mobility=[shut | {"end": None}]) == ()
    assert rebounds() == ()


def test_the_cache_ignores_a_name_but_not_the_bundle():
    cache = memory_cache()

    def is_hit(bundle, scenario):
        return Service(bundle, cache).curves(scenario, [LAMU], ["rt"]).from_cache

    assert not is_hit(BUNDLE, LOCKDOWN)
    assert is_hit(BUNDLE, LOCKDOWN.model_copy(update={"name": "Renamed"}))
    assert not is_hit(made_up_bundle(seed=1), LOCKDOWN)


def test_scenarios_honour_the_bundles_waning():
    quick = CountyFit(origin="fitted", waning=Waning(days=60, susceptibility=0.5))
    cache = memory_cache()
    usual, waning = (
        Service(bundle, cache).outcomes(BASELINE, [LAMU])["Lamu"].infections.baseline.mean
        for bundle in (BUNDLE, replace(BUNDLE, fits={**BUNDLE.fits, "Lamu": quick}))
    )
    assert waning > 1.5 * usual


def test_an_unknown_measure_is_refused_by_name():
    with pytest.raises(InputError, match=r"no measure called 'r_t'. Allowed: attack_rate"):
        Service(BUNDLE).curves(BASELINE, [LAMU], ["r_t"])


def test_too_many_measures_of_groups_are_refused():
    with pytest.raises(InputError, match=r"2 groups of counties .* at most 12 measures"):
        Service(BUNDLE).curves(BASELINE, [KENYA, BOTH], OUTPUTS)


def test_one_simulation_answers_the_other_questions_that_the_cache_lacks(monkeypatch):
    service, seen, run = Service(BUNDLE, memory_cache()), [], Service.run

    def noting(self, scenario, *collectors):
        seen.append([each.measures for each in collectors])
        run(self, scenario, *collectors)

    monkeypatch.setattr(Service, "run", noting)
    service.curves(LOCKDOWN, [LAMU], ["rt"])
    asked, *also = (
        service.curve_question(LOCKDOWN, [LAMU], [measure])
        for measure in ("deaths", "rt", "deaths", "infections")
    )
    service.ask(LOCKDOWN, asked, also)
    left = service.curves(LOCKDOWN, [LAMU], ["infections"])
    assert left.from_cache and seen == [[("rt",)], [("deaths",), ("infections",)]]
    assert np.array_equal(
        left.values, Service(BUNDLE).curves(LOCKDOWN, [LAMU], ["infections"]).values
    )
