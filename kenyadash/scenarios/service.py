"""The one service behind pages, API and command line: simulate, summarise, cache."""

from collections.abc import Iterable, Sequence
from datetime import date

import numpy as np
from pydantic import TypeAdapter
from threadpoolctl import threadpool_limits

from kenyadash.bundle.posterior import Bundle
from kenyadash.cache import Cache, NoCache, cache_key
from kenyadash.counties import Place, find_place
from kenyadash.dates import FIRST_DATE, long_date
from kenyadash.errors import InputError
from kenyadash.models.two_group.measures import MEASURES
from kenyadash.models.two_group.parameters import MODEL_VERSION
from kenyadash.scenarios.curves import Curves, compute_curves, curves_shape
from kenyadash.scenarios.outcomes import Outcomes, compute_outcomes
from kenyadash.scenarios.scenario import Scenario
from kenyadash.scenarios.schedules import first_change

BASELINE = Scenario()
# Kenya and every county fit, with room for a few groups. Groups cost memory while they are summed.
MOST_GROUPS = 10
_OUTCOMES = TypeAdapter(dict[str, Outcomes])


class Service:
    def __init__(self, bundle: Bundle, cache: Cache | None = None) -> None:
        self.bundle = bundle
        self.cache = cache or NoCache()
        # Counties already run on every core; BLAS threads on top would only fight them.
        threadpool_limits(1, user_api="blas")

    def key(self, *parts: object) -> str:
        """A cache key for anything derived from this bundle."""
        return cache_key(MODEL_VERSION, self.bundle.checksum, *parts)

    def curves(
        self, scenario: Scenario, places: Iterable[Place], measures: Iterable[str]
    ) -> Curves:
        """Daily baseline, scenario and difference, each with its interval."""
        where, what = _checked_places(places), checked_measures(measures)
        content, from_cache = self.cache.get_or_compute(
            self.key("curves", scenario.identity(), [place.name for place in where], what),
            lambda: compute_curves(self.bundle, scenario, where, what).tobytes(),
        )
        values = np.frombuffer(content, np.float32).reshape(curves_shape(scenario, where, what))
        return Curves(scenario, where, what, values, from_cache)

    def outcomes(
        self, scenario: Scenario, places: Iterable[Place], since: date | None = None
    ) -> dict[str, Outcomes]:
        """Totals and peaks by place name, counted from `since` to the scenario's end.

        By default they count from the scenario's first change, so that an earlier wave which it
        cannot touch does not hide what it does to the peak.
        """
        where = _checked_places(places)
        start = since or first_change(scenario) or FIRST_DATE
        if not FIRST_DATE <= start <= scenario.end:
            raise InputError(
                f"since must be a date from {long_date(FIRST_DATE)} to {long_date(scenario.end)}."
            )
        content, _ = self.cache.get_or_compute(
            self.key("outcomes", scenario.identity(), [place.name for place in where], start),
            lambda: _OUTCOMES.dump_json(compute_outcomes(self.bundle, scenario, where, start)),
        )
        return _OUTCOMES.validate_json(content)

    def warm_up(self) -> None:
        """Compile the kernels, or load them, so that no visitor waits for it."""
        compute_outcomes(self.bundle, BASELINE, [find_place("Nairobi")], FIRST_DATE)


def checked_measures(measures: Iterable[str]) -> tuple[str, ...]:
    names = tuple(dict.fromkeys(measures))
    unknown = [name for name in names if name not in MEASURES]
    if unknown or not names:
        fault = f"there is no measure called '{unknown[0][:60]}'" if unknown else "none was given"
        raise InputError(f"measures: {fault}. Allowed: {', '.join(MEASURES)}.")
    return names


def _checked_places(places: Iterable[Place]) -> tuple[Place, ...]:
    distinct: Sequence[Place] = tuple(dict.fromkeys(places))
    if not distinct:
        raise InputError('places: none was given. Allowed: "Kenya", a county\'s name or "all".')
    if sum(len(place.counties) > 1 for place in distinct) > MOST_GROUPS:
        raise InputError(f"places: at most {MOST_GROUPS} may be groups of counties.")
    return tuple(distinct)
