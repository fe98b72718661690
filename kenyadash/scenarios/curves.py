"""A scenario's daily results beside its baseline, summarised over draws."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from kenyadash.core.counties import Place
from kenyadash.core.dates import dates_until, day_of
from kenyadash.core.intervals import STATISTICS, Band, summarise
from kenyadash.models.outputs import Step
from kenyadash.models.runs import Source
from kenyadash.scenarios.county_runs import Baseline
from kenyadash.scenarios.engine import Paired, Question
from kenyadash.scenarios.scenario import Scenario

KINDS = ("baseline", "scenario", "difference")


@dataclass(frozen=True, eq=False)
class Curves:
    """`values` is (places, `KINDS`, measures, `STATISTICS`, days), from day 1."""

    scenario: Scenario
    places: tuple[Place, ...]
    measures: tuple[str, ...]
    values: np.ndarray
    from_cache: bool

    @property
    def dates(self) -> list[date]:
        return dates_until(self.scenario.end)

    def band(self, place: Place, measure: str, kind: str = "scenario") -> Band:
        position = self.places.index(place), KINDS.index(kind), self.measures.index(measure)
        return Band(*self.values[position])


class CurveCollector(Question):
    """Fills `values`, in the layout of `Curves.values`."""

    def __init__(
        self,
        baseline: Baseline,
        scenario: Scenario,
        places: Sequence[Place],
        measures: Sequence[str],
    ) -> None:
        self._baseline, self.places, self.measures = baseline, places, tuple(measures)
        self._outputs = [scenario.county_model.outputs[name] for name in measures]
        self.sources = [output.source for output in self._outputs]
        shape = len(places), len(KINDS), len(measures), len(STATISTICS), day_of(scenario.end)
        self.values = np.zeros(shape, np.float32)
        self.key = "curves", scenario.identity(), [place.name for place in places], self.measures

    def content(self) -> bytes:
        return self.values.tobytes()

    def see_place(self, place: Place, values: Mapping[Source, Paired]) -> None:
        # Measures share their first steps: deaths so far are the running total of deaths.
        done: dict[tuple[Source, tuple[Step, ...]], Paired] = {}
        for position, (measure, source, steps) in enumerate(self._outputs):
            paired = values[source]
            for taken, step in enumerate(steps, start=1):
                paired = done.setdefault((source, steps[:taken]), paired.after(step))
            out = self.values[self.places.index(place), :, position]
            self._summarise(paired, ("curve", place.name, measure.name, out.shape[-1]), out)

    def _summarise(self, paired: Paired, key: Hashable, out: np.ndarray) -> None:
        baseline, scenario, difference = out
        baseline[:] = scenario[:] = self._baseline.summary(key, lambda: summarise(paired.baseline))
        if paired.shared_days < out.shape[-1]:
            changed = slice(paired.shared_days, None)
            after = paired.scenario[changed]
            scenario[:, changed] = summarise(after)
            difference[:, changed] = summarise(after - paired.baseline[changed])
