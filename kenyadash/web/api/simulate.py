"""POST /api/v1/simulate."""

import io
from datetime import date
from functools import partial
from typing import Any

import numpy as np
from flask import Response
from pydantic import BaseModel, Field

from kenyadash.core.dates import index_of
from kenyadash.core.intervals import STATISTICS
from kenyadash.models.catalogue import MODELS
from kenyadash.models.county_model import CountyModel
from kenyadash.scenarios.curves import KINDS, Curves
from kenyadash.scenarios.hospitals import capacity_of, has_hospitals
from kenyadash.scenarios.service import Service, Services
from kenyadash.web.api.answers import json_answer, to_json
from kenyadash.web.api.capacity import CapacityAnswer, capacity_answer
from kenyadash.web.api.route import Route
from kenyadash.web.api.simulate_request import SimulateRequest
from kenyadash.web.context import Context
from kenyadash.web.hosting.compression import LARGE_BYTES, choose_encoding, encode, set_encoded
from kenyadash.web.hosting.heap import hand_back_free_memory

# Roughly, for one place and measure: twelve numbers of ten characters.
_BYTES_A_DAY = 120
# Writing such an answer is a worker's peak of memory, so room is made for it first.
_HUGE_BYTES = 16_000_000


class DailyBand(BaseModel):
    """One value for each date. `lower` and `upper` bound the central 95% of the draws."""

    mean: list[float]
    median: list[float]
    lower: list[float]
    upper: list[float]


class PlaceResults(BaseModel):
    """Bands by measure. The difference is scenario minus baseline, taken draw by draw."""

    baseline: dict[str, DailyBand]
    scenario: dict[str, DailyBand]
    difference: dict[str, DailyBand]


class SimulateAnswer(BaseModel):
    """Results by place."""

    dates: list[date]
    results: dict[str, PlaceResults]
    capacity: CapacityAnswer | None = Field(
        None, description="It is left out unless the scenario gives a `capacity`."
    )


def _written(service: Service, body: SimulateRequest, curves: Curves) -> bytes:
    """A `SimulateAnswer`, written straight from the arrays: it may hold three million numbers."""
    dates, answer = body.dates, io.BytesIO()
    days = np.array([index_of(when) for when in dates])
    # A place at a time: all at once takes three times the answer's size in memory.
    answer.write(b'{"dates":%b,"results":{' % to_json(dates))
    for position, place in enumerate(curves.places):
        results = {
            kind: {
                measure: dict(zip(STATISTICS, band, strict=True))
                for measure, band in zip(curves.measures, by_measure, strict=True)
            }
            for kind, by_measure in zip(KINDS, curves.values[position].take(days, -1), strict=True)
        }
        answer.writelines([b"," if position else b"", to_json(place.name), b":", to_json(results)])
    answer.write(b"}")
    if capacity_of(body.scenario):
        capacity = capacity_answer(service, body.scenario, curves.places[0])
        answer.write(b',"capacity":%b' % to_json(capacity))
    answer.write(b"}")
    return answer.getvalue()


def _simulate(services: Services, body: SimulateRequest) -> Response:
    service = services[body.model.name]
    places, measures, dates = body.found_places, body.found_measures, body.dates
    size = len(places) * len(measures) * len(dates) * _BYTES_A_DAY
    if size <= LARGE_BYTES:
        curves = service.curves(body.scenario, places, measures)
        return json_answer(_written(service, body, curves), curves.from_cache)

    # Writing and compressing megabytes takes as long as simulating, so keep the finished answer.
    encoding, was_simulated = choose_encoding(is_large=True), False

    def write() -> bytes:
        nonlocal was_simulated
        curves = service.curves(body.scenario, places, measures)
        was_simulated = not curves.from_cache
        if size > _HUGE_BYTES:
            hand_back_free_memory()
        return encode(_written(service, body, curves), encoding)

    names = [place.name for place in places]
    asked = body.scenario.identity(), repr(capacity_of(body.scenario))
    key = service.key("answer", *asked, names, measures, body.on, encoding)
    content, _ = service.cache.get_or_compute(key, write)
    return set_encoded(json_answer(b"", not was_simulated), content, encoding)


def _measures(model: CountyModel) -> str:
    lines = (f"- `{m.name}` ({m.unit}): {m.label}" for m, *_ in model.outputs.values())
    return "\n".join([f"The measures of `{model.name}`:\n", *lines])


def _example_scenario(model: CountyModel) -> dict[str, Any]:
    beds = {"capacity": {"beds": 2000, "icu_beds": 200}} if has_hospitals(model) else {}
    lockdown = {"start": "2021-03-01", "change_percent": -20}
    return {"model": model.name, "mobility": [lockdown], **beds}


def routes(context: Context) -> list[Route]:
    measures = "\n\n".join(map(_measures, MODELS.values()))
    return [
        Route(
            "POST",
            "simulate",
            "Run a scenario against the fitted baseline",
            partial(_simulate, context.services),
            SimulateRequest,
            SimulateAnswer,
            description=f"The header X-Cache says `hit` or `miss`, of `results`.\n\n{measures}",
            example={
                "scenario": _example_scenario(context.model),
                "places": ["Kenya", "Nairobi"],
                "measures": ["attack_rate", "rt"],
                "on": ["2021-06-01"],
            },
        )
    ]
