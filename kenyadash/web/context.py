"""What pages and routes work with. It never changes. All visitors share the published fit's."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from flask import g, has_request_context

from kenyadash.cache import Cache
from kenyadash.core.memo import cache_per_owner
from kenyadash.data.counts.observations import Observations
from kenyadash.models.county_model import CountyModel
from kenyadash.scenarios.service import Service, Services


@dataclass(frozen=True, eq=False)
class Context:
    """`service` is for the model in view, and `on` gives the same context for another.

    `counts` has the data folder's daily counts by model. `data_dir` is None without a folder.
    `boundaries` is the county GeoJSON to serve. `prefix` starts and ends with a slash.
    `refitted` is empty, unless this is a visitor's own refit: then it is the county's name.
    """

    service: Service
    services: Services
    bundle_dir: Path
    cache_dir: Path
    boundaries: bytes
    boundaries_credit: str
    data_dir: Path | None = None
    counts: Mapping[str, Observations] = field(default_factory=dict)
    prefix: str = "/"
    refitted: str = ""

    @property
    def cache(self) -> Cache:
        return self.service.cache

    @property
    def model(self) -> CountyModel:
        return self.service.model

    @property
    def observations(self) -> Observations | None:
        return self.counts.get(self.model.name)

    def on(self, model_name: object) -> "Context":
        """For callbacks: one from a page that is on the visitor's own refit gets that refit."""
        refit = g.get("refit_in_view") if has_request_context() else None
        in_view: Context = refit() if refit else self
        return in_view.with_model(model_name)

    def with_model(self, model_name: object) -> "Context":
        """Raises `InputError` if there is no such model, or the bundle has no fit of it."""
        service = self.services[str(model_name)]
        return self if service is self.service else _on(self, service)


# Pages cache their parts by context, so each model must always get the same one.
@cache_per_owner(8)
def _on(context: Context, service: Service) -> Context:
    return replace(context, service=service)
