"""How many people are infected at a time. Below one, R(t) describes no real epidemic."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from kenyadash.core.counties import Place
from kenyadash.core.dates import day_of
from kenyadash.core.intervals import Band, summarise
from kenyadash.models.runs import Source
from kenyadash.scenarios.engine import Paired, Question
from kenyadash.scenarios.scenario import Scenario
from kenyadash.scenarios.service import Service


class Infected(NamedTuple):
    """The median over draws on each day, from day 1."""

    baseline: np.ndarray
    scenario: np.ndarray


class InfectedCollector(Question):
    """Fills `values`, which is (places, the fields of `Infected`, days)."""

    def __init__(self, scenario: Scenario, places: Sequence[Place]) -> None:
        self.places, self.sources = places, [scenario.county_model.infected]
        self.values = np.zeros((len(places), 2, day_of(scenario.end)), np.float32)
        self.key = "people infected", scenario.identity(), [place.name for place in places]

    def content(self) -> bytes:
        return self.values.tobytes()

    def see_place(self, place: Place, values: Mapping[Source, Paired]) -> None:
        paired = values[self.sources[0]]
        medians = self.values[self.places.index(place)]
        medians[:] = Band(*summarise(paired.baseline)).median
        if paired.scenario is not paired.baseline:
            medians[1] = Band(*summarise(paired.scenario)).median


def people_infected(
    service: Service, scenario: Scenario, places: Sequence[Place]
) -> dict[str, Infected]:
    """By place name."""
    collector, names = InfectedCollector(scenario, places), [place.name for place in places]
    content, _ = service.ask(scenario, collector)
    values = np.frombuffer(content, np.float32).reshape(collector.values.shape)
    return {name: Infected(*pair) for name, pair in zip(names, values, strict=True)}
