"""The pandemic model's measures and levers, on the shipped fit."""

from datetime import date

import numpy as np
import pytest

from kenyadash.core.counties import KENYA, find_place
from kenyadash.core.dates import day_of, index_of
from kenyadash.models.pandemic.model import MODEL
from kenyadash.scenarios.scenario import parse_scenario
from kenyadash.scenarios.service import Service
from tests.support.shipped import shipped_bundle

KISUMU = find_place("Kisumu")
START = "2021-06-01"


@pytest.fixture(scope="module")
def service():
    return Service(shipped_bundle(MODEL))


def curves(service, measures, place=KISUMU, **fields):
    return service.curves(parse_scenario({"model": "pandemic", **fields}), [place], measures)


@pytest.mark.slow
def test_kenya_has_the_published_number_of_people_with_a_dose_and_no_lag(service):
    share = curves(service, ["vaccinated"], KENYA).band(KENYA, "vaccinated")
    for when, millions in ((date(2021, 4, 1), 0.17), (date(2022, 6, 1), 12.56)):
        assert share.mean[index_of(when)] * KENYA.population == pytest.approx(1e6 * millions, 1e-4)


def test_the_measures_agree_with_one_another(service):
    found = curves(service, MODEL.outputs)
    mean = {name: found.band(KISUMU, name).mean for name in MODEL.outputs}
    each = mean["cumulative_infections"] / KISUMU.population
    assert mean["infections_per_person"] == pytest.approx(each, rel=1e-4)
    ordered = ("seroprevalence_fading", "seroprevalence", "attack_rate", "infections_per_person")
    assert (np.diff([mean[name] for name in ordered], axis=0) > -1e-5).all()
    before = index_of(date(2021, 3, 21))
    assert mean["antibodies"][:before] == pytest.approx(mean["seroprevalence_fading"][:before])
    assert mean["antibodies"][-1] > mean["seroprevalence_fading"][-1] + 0.02


def test_kisumu_has_its_highest_wave_before_omicron_with_delta(service):
    infections = curves(service, ["infections"], end="2021-10-31").band(KISUMU, "infections")
    assert index_of(date(2021, 5, 15)) < infections.mean.argmax() < index_of(date(2021, 6, 30))


@pytest.mark.parametrize(
    ("fields", "sign"),
    [
        ({"mobility": [{"start": START, "change_percent": -20}]}, -1),
        ({"schools": [{"start": START, "open": False}]}, -1),
        ({"variants": [{"start": START, "transmissibility_percent": 30}]}, 1),
    ],
)
def test_a_lever_acts_from_its_first_day_and_not_before(service, fields, sign):
    change = curves(service, ["rt"], **fields).band(KISUMU, "rt", "difference")
    first = index_of(date.fromisoformat(START))
    assert not np.any([statistic[:first] for statistic in change])
    assert min(sign * change.lower[first], sign * change.upper[first]) > 0


def test_a_weaker_alpha_lowers_the_third_wave(service):
    found = curves(service, ["attack_rate"], alpha_transmissibility_percent=0)
    assert found.band(KISUMU, "attack_rate", "difference").upper[index_of(date(2021, 4, 30))] < 0


def test_every_measure_is_finite_at_the_limits_to_the_end_of_2023(service):
    variant = {"start": START, "transmissibility_percent": 200, "immune_escape_percent": 100}
    mobility = [
        {"start": "2020-03-01", "end": "2021-05-31", "change_percent": -90},
        {"start": START, "change_percent": 50},
    ]
    found = curves(service, MODEL.outputs, end="2023-12-31", variants=[variant], mobility=mobility)
    levels = found.values[:, :2]
    assert levels.shape[-1] == day_of(date(2023, 12, 31))
    assert np.isfinite(levels).all()
    assert levels.min() >= 0
