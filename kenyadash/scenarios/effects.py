"""What a fit says about the effects of real events, and about reporting."""

from collections.abc import Mapping
from datetime import date

import numpy as np

from kenyadash.bundle.posterior import REFERENCE_DATE, Bundle
from kenyadash.core.counties import Place
from kenyadash.core.dates import index_of
from kenyadash.core.intervals import STATISTICS, Band, Estimate, summarise
from kenyadash.core.memo import cache_per_owner
from kenyadash.models.county_model import CountyModel, Effect
from kenyadash.models.runs import Source
from kenyadash.scenarios.engine import Collector, Paired
from kenyadash.scenarios.service import Service


@cache_per_owner(16)
def typical(bundle: Bundle, effect: Effect) -> float:
    """The median over counties of an effect's mean."""
    return float(np.median([effect.read(draws).mean() for draws in bundle.draws.values()]))


def share_reported(service: Service, place: Place, when: date = date.max) -> Estimate:
    """Expected positive tests for each infection up to `when`, or the end of the place's data."""
    content, _ = service.cache.get_or_compute(
        service.key("share reported so far", place.name),
        lambda: _share_reported(service, place).tobytes(),
    )
    so_far = Band(*np.frombuffer(content).reshape(len(STATISTICS), -1))
    return so_far.at(min(index_of(when), len(so_far.mean) - 1))


class _ReportedShare(Collector):
    share: np.ndarray

    def __init__(self, model: CountyModel, place: Place) -> None:
        self._outputs = [model.outputs[name] for name in ("cases", "infections")]
        self.places, self.sources = [place], [output.source for output in self._outputs]

    def see_place(self, place: Place, values: Mapping[Source, Paired]) -> None:
        cases, infections = (
            output.finish(values[output.source].baseline).cumsum(axis=0, dtype=float)
            for output in self._outputs
        )
        self.share = summarise(cases / np.maximum(infections, np.finfo(float).tiny))


def _share_reported(service: Service, place: Place) -> np.ndarray:
    collector = _ReportedShare(service.model, place)
    until = min(service.bundle.own_data_end(place) or REFERENCE_DATE, service.model.last_date)
    service.run(service.baseline(until), collector)
    return collector.share
