"""`kenyadash fit --model first-wave`, on made-up counts whose truth is known."""

import io
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
from rich.console import Console

from kenyadash.bundle.first_wave import load_first_wave
from kenyadash.core.counties import find_county
from kenyadash.core.dates import dates_until, index_of
from kenyadash.core.errors import InputError
from kenyadash.core.files import PRECOMPUTED_DIR
from kenyadash.fitting.first_wave import fit
from kenyadash.fitting.first_wave.county import CountyTask, fit_county
from kenyadash.fitting.first_wave.em import Effort
from kenyadash.fitting.request import FitRequest
from kenyadash.models.first_wave.outputs import simulate
from kenyadash.models.first_wave.parameters import END_DATE, LAST_DAY
from tests.support.first_wave import MOBILITY, made_up_model, made_up_series
from tests.support.study_files import mobility_csv

# Contacts that mobility does not show: a quarter higher around day 110.
CONTACTS = MOBILITY * (1 + 0.25 * np.exp(-(((np.arange(LAST_DAY) - 110) / 15) ** 2)))


@pytest.fixture(scope="module")
def asked(tmp_path_factory):
    data = tmp_path_factory.mktemp("data")
    counts = pd.DataFrame(made_up_series(CONTACTS)._asdict())
    counts.assign(date=dates_until(END_DATE), county="Nairobi").to_csv(data / "a.csv", index=False)
    report = mobility_csv(lambda _, when: 100 * (MOBILITY[max(index_of(when), 0)] - 1))
    (data / "mobility.csv").write_text(report)
    return FitRequest(data, tmp_path_factory.mktemp("out"), console=Console(file=io.StringIO()))


@pytest.fixture(scope="module")
def study(asked):
    fit(asked, Effort(extra_rounds=0, tune=200, draws=400))
    return load_first_wave(asked.out)


@pytest.fixture(scope="module")
def truth():
    return simulate(made_up_model(CONTACTS))


@pytest.mark.slow
def test_the_truth_is_recovered(study, truth):
    result = study.counties["Nairobi"]
    lower, upper = np.quantile(simulate(result.model).attack_rate[-1], [0.025, 0.975])
    assert lower < truth.attack_rate[-1, 0] < upper < lower + 0.1
    assert result.fit.fitted.mean_log_likelihood > result.fit.mobility_only.mean_log_likelihood + 10
    assert result.fatality.mean() == pytest.approx(2e-4, rel=0.15)


@pytest.mark.slow
@pytest.mark.xfail(
    raises=AssertionError,
    strict=True,
    reason="The peak comes 6 days late: under so light a penalty, contact rates follow the noise",
)
def test_the_peak_day_is_recovered(study, truth):
    epidemic = simulate(study.counties["Nairobi"].model)
    assert abs(np.median(epidemic.peak_day) - truth.peak_day[0]) <= 5


@pytest.mark.slow
@pytest.mark.xfail(
    raises=AssertionError,
    strict=True,
    reason="The rate is 15% low: a day's rate follows the noise, and trades against R0 (8% high)",
)
def test_the_hidden_rise_in_contacts_is_recovered(study):
    assert study.counties["Nairobi"].model.contacts[110] == pytest.approx(CONTACTS[110], rel=0.1)


@pytest.mark.slow
def test_other_counties_are_carried_over_and_labelled(study):
    shipped = load_first_wave(PRECOMPUTED_DIR).counties["Lamu"]
    assert np.array_equal(study.counties["Lamu"].model.draws, shipped.model.draws)
    assert [name for name, each in study.counties.items() if each.fit.origin == "fitted"] == [
        "Nairobi"
    ]
    assert "Kenya" not in set(study.fit_check["place"])
    assert set(study.inputs) == {"a.csv", "mobility.csv"}


@pytest.mark.slow
def test_the_same_seed_gives_the_same_draws_however_many_rounds_follow():
    def fitted(extra_rounds):
        effort = Effort(rounds=1, extra_rounds=extra_rounds, tune=30, draws=40)
        task = CountyTask("Nairobi", made_up_series(), MOBILITY, effort)
        return fit_county(task, np.random.default_rng(1))

    first, again = fitted(0), fitted(1)
    (kept,), (same, further) = (each.pop("attack_rate_by_round") for each in (first, again))
    assert all(np.array_equal(first[name], again[name]) for name in first)
    assert kept == same == first["fitted"][0]
    assert 0 < abs(further - kept) < 0.05


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"until": date(2020, 8, 1)}, "--until: the first-wave model always ends on 30 September"),
        ({"counties": (find_county("Lamu"),)}, "no PCR results for Lamu from 19 April"),
    ],
)
def test_refusals(asked, change, message):
    with pytest.raises(InputError, match=message):
        fit(replace(asked, **change))


def test_weekly_sums_are_refused_by_name(asked, tmp_path):
    (tmp_path / "mobility.csv").write_bytes((asked.data / "mobility.csv").read_bytes())
    weeks = [f"2020W{week},Nairobi,{40 + week % 3}" for week in range(20, 30)]
    (tmp_path / "weeks.csv").write_text("\n".join(["Week,County,Cases", *weeks]))
    with pytest.raises(InputError, match=r"weeks\.csv: .* weekly .*--model pandemic"):
        fit(replace(asked, data=tmp_path))
