"""The planner against Brand et al. (2020), and against an independent implementation's values."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from kenyadash.cache import NoCache
from kenyadash.data.studies.outbreak import read_outbreak_inputs
from kenyadash.models.outbreak.calibration import carried_over_r0, first_cases
from kenyadash.models.outbreak.parameters import ASYMPTOMATIC_INFECTIOUSNESS as LEVELS
from kenyadash.models.outbreak.parameters import (
    CHINA_RADIUS,
    CONTACT_BANDS,
    RELATIVE_SYMPTOMATIC_RATES,
)
from kenyadash.planner.plan import Plan
from kenyadash.planner.service import Planner

BUILT_IN, REGIONS, COUNTIES = "built-in", "authors-regions", "authors-counties"
TABLE_1 = np.array(
    [(1.78, 1.44, 2.14), (3.03, 2.46, 3.65), (3.33, 2.70, 4.01),
     (3.42, 2.78, 4.12), (3.46, 2.81, 4.17)]
)  # fmt: skip
# Median millions of cases, percent infected and peak day, by infectiousness and case isolation.
TABLE_2 = {
    (0.1, False): (1.02, 88.4, 65), (0.25, False): (0.915, 89.0, 58),
    (0.5, False): (0.89, 89.1, 56), (1, False): (0.87, 89.0, 56),
    (0, True): (0, 0, 5), (0.1, True): (0.94, 85.8, 68), (0.25, True): (0.88, 87.9, 60),
    (0.5, True): (0.87, 88.5, 57), (1, True): (0.86, 88.8, 56),
}  # fmt: skip
TABLE_2_LIMITS = (0.05, 2.5, 12)
MEAN_FIELD = {
    (REGIONS, False): [(1.230, 64.8, 149), (1.019, 88.5, 63), (0.915, 89.0, 57),
                       (0.884, 89.0, 56), (0.871, 89.0, 55)],
    (REGIONS, True): [(0, 0, 4), (0.944, 85.8, 67), (0.889, 88.1, 58),
                      (0.871, 88.6, 56), (0.864, 88.8, 55)],
    (BUILT_IN, False): [(1.207, 57.2, 151), (1.022, 88.3, 66), (0.915, 89.0, 59),
                        (0.883, 89.1, 58), (0.869, 89.1, 57)],
    (BUILT_IN, True): [(0, 0, 4), (0.945, 85.9, 70), (0.888, 88.2, 60),
                       (0.870, 88.7, 58), (0.862, 88.9, 57)],
}  # fmt: skip


@pytest.fixture(scope="module")
def authors(shared):
    shared.require("data/kenyacov/contacts.csv")
    return Planner(read_outbreak_inputs(shared / "data"), NoCache())


@pytest.fixture
def planner(request, inputs):
    return Planner({}, NoCache()) if inputs == BUILT_IN else request.getfixturevalue("authors")


def figures(forecast, statistic="median"):
    spreads = (forecast.symptomatic_cases, forecast.attack_rate, forecast.peak_day)
    return np.array([getattr(spread, statistic) for spread in spreads]) * (1e-6, 100, 1)


@pytest.mark.parametrize(
    ("inputs", "normal", "distanced", "carriers"),
    [
        (
            REGIONS,
            (1.783, 3.025, 3.330, 3.417, 3.457),
            (0.618, 0.726, 0.737, 0.739, 0.739),
            [18, 152, 200, 215, 223],
        ),
        (
            BUILT_IN,
            (1.754, 3.065, 3.399, 3.494, 3.538),
            (0.614, 0.725, 0.734, 0.734, 0.734),
            [13, 170, 242, 266, 277],
        ),
    ],
)
def test_reproduction_numbers_and_first_cases(planner, inputs, normal, distanced, carriers):
    kenya = planner.input_sets[inputs]
    for contacts, expected in (
        (kenya.normal_contacts, normal),
        (0.5 * kenya.distanced_contacts, distanced),
    ):
        found = [carried_over_r0(contacts, level) for level in LEVELS]
        assert found == pytest.approx(expected, abs=0.0006)
    first = np.array([first_cases(kenya.normal_contacts, level) for level in LEVELS])
    assert first[:, 0].sum(axis=1).tolist() == carriers
    assert first[:, 1].sum(axis=1).tolist() == first[:, 1, 6].tolist() == [1, 3, 4, 4, 4]


@pytest.mark.parametrize("inputs", [BUILT_IN, REGIONS, COUNTIES])
def test_table_1(planner, inputs):
    central = [carried_over_r0(planner.input_sets[inputs].normal_contacts, one) for one in LEVELS]
    ends = np.outer(central, stats.gamma.ppf((0.025, 0.975), 100, scale=0.01))
    if inputs == BUILT_IN:
        assert central == pytest.approx(TABLE_1[:, 0], rel=0.023)
    else:
        assert central == pytest.approx(TABLE_1[:, 0], abs=0.01)
        assert np.abs(ends - TABLE_1[:, 1:]).max().round(3) <= 0.011


@pytest.mark.parametrize(("inputs", "isolation"), MEAN_FIELD)
def test_mean_field_runs(planner, inputs, isolation):
    for level, expected in zip(LEVELS, MEAN_FIELD[inputs, isolation], strict=True):
        plan = Plan(asymptomatic_infectiousness=level, case_isolation=isolation, inputs=inputs)
        assert (abs(figures(planner.preview(plan)) - expected) <= (0.003, 0.1, 1)).all(), level


# Evenly spread parameters make the median of 20 runs steadier than that of 40 plain ones.
@pytest.mark.slow
@pytest.mark.parametrize(("level", "isolation"), TABLE_2)
@pytest.mark.parametrize("inputs", [BUILT_IN, REGIONS])
def test_table_2(planner, inputs, level, isolation):
    plan = Plan(asymptomatic_infectiousness=level, case_isolation=isolation, inputs=inputs, runs=20)
    forecast, _ = planner.forecast(plan)
    assert (abs(figures(forecast) - TABLE_2[level, isolation]) <= TABLE_2_LIMITS).all()


@pytest.mark.slow
@pytest.mark.parametrize("inputs", [COUNTIES, REGIONS])
def test_table_2_intervals(planner, inputs):
    forecast, _ = planner.forecast(Plan(inputs=inputs, runs=100))
    published = {
        "median": TABLE_2[0.25, False],
        "lower": (0.78, 82.5, 43),
        "upper": (1.02, 92.8, 85),
    }
    for statistic, expected in published.items():
        assert (abs(figures(forecast, statistic) - expected) <= TABLE_2_LIMITS).all(), statistic


@pytest.mark.slow
@pytest.mark.parametrize("inputs", [BUILT_IN, REGIONS])
def test_when_only_cases_infect_many_outbreaks_die_out(planner, inputs):
    forecast, _ = planner.forecast(Plan(asymptomatic_infectiousness=0, inputs=inputs, runs=100))
    assert 0.3 <= forecast.chance_of_dying_out <= 0.8
    assert forecast.symptomatic_cases.upper == pytest.approx(1.4e6, abs=0.05e6)
    assert forecast.attack_rate.lower < 1e-5
    assert forecast.if_it_takes_off.attack_rate.median > 0.5


@pytest.mark.slow
@pytest.mark.parametrize("inputs", [BUILT_IN, REGIONS])
def test_the_epidemic_returns_after_90_days_of_every_measure(planner, inputs):
    days = {"start_day": 0, "end_day": 90}
    plan = Plan(case_isolation=True, distancing=days, movement_restriction=days, inputs=inputs)
    forecast, _ = planner.forecast(plan)
    assert forecast.daily_cases.median[89] == 0
    assert forecast.rebound.chance > 0.9
    assert forecast.rebound.if_it_rebounds.symptomatic_cases.median == pytest.approx(
        0.89e6, abs=0.05e6
    )
    assert forecast.rebound.if_it_rebounds.peak_day.median == pytest.approx(162, abs=12)


@pytest.mark.parametrize("level", LEVELS)
def test_symptom_rates_and_calibration_agree_with_chinas_data(shared, level):
    table = pd.read_csv(shared / "data/kenyacov/contacts.csv").query("country == 'China'")

    def matrix(setting):
        wide = table[table.setting == setting].pivot(
            index="age", columns="contact_age", values="contacts_per_day"
        )
        bands = [*CONTACT_BANDS, "75+"]
        return wide.loc[bands, bands].to_numpy() * [*[1] * 15, 0.7927, 1 - 0.7927]

    rates = RELATIVE_SYMPTOMATIC_RATES[level]
    weights = 0.9 * rates + level * (1 - 0.9 * rates)
    radius = np.abs(np.linalg.eigvals(matrix("all") * weights)).max()
    assert CHINA_RADIUS[level] == pytest.approx(radius, rel=2e-4)

    values, vectors = np.linalg.eig(matrix("home").T * (rates + level * (1 - rates)))
    by_decade = np.add.reduceat(rates * abs(vectors[:, abs(values).argmax()]), range(0, 17, 2))
    confirmed = np.array([416, 549, 3619, 7600, 8571, 10008, 8583, 3918, 1408])
    assert by_decade / by_decade.sum() == pytest.approx(
        confirmed / confirmed.sum(), abs=0.008 if level else 0.014
    )
