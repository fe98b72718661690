"""Whether a scenario raises transmission, lowers it or does both, and what else it changes."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from kenyadash.bundle.posterior import Bundle
from kenyadash.core.counties import Place
from kenyadash.core.memo import cache_per_owner
from kenyadash.scenarios.scenario import Scenario
from kenyadash.scenarios.schedules import county_plans, county_schedule

_ROUNDING = 1e-9
_CAUSES = ("by_measures", "by_virus", "by_vaccination")


class Direction(NamedTuple):
    """`restricted_at_end`: movement is still cut, or schools are still shut, on the last day.

    Measures are movement and schools. `changes_virus` is of how the virus spreads, and
    `changes_severity` of how deadly it is. Vaccination is none of these, but `raises` and `lowers`
    count it. A sign is 1 if there is only ever more than there really was, and −1 if only less.
    """

    raises: bool
    lowers: bool
    restricted_at_end: bool
    changes_measures: bool
    changes_virus: bool
    tamed_variants: frozenset[str]
    removed_variants: frozenset[str] = frozenset()
    changes_vaccination: bool = False
    vaccination_sign: int = 0
    changes_severity: bool = False
    severity_sign: int = 0

    @property
    def sign(self) -> int:
        """1 if it only raises transmission, −1 if it only lowers it, and otherwise 0."""
        return self.raises - self.lowers


def _signs(changes: Iterable[np.ndarray]) -> set[int]:
    ends = [end for each in changes for end in (each.min(), each.max())]
    return {1 if end > 0 else -1 for end in ends if abs(end) > _ROUNDING}


def goes_further(bundle: Bundle, place: Place, stronger: Scenario, weaker: Scenario) -> bool:
    """Whether both only ever lower transmission, and `stronger` nowhere and never by less."""
    for county in place.counties:
        posterior = bundle.posterior(county.name)
        more, less = (
            bundle.model.shifts(posterior, county_schedule(scenario, county.name))
            for scenario in (stronger, weaker)
        )
        pairs = [(getattr(more, cause), getattr(less, cause)) for cause in _CAUSES]
        if 1 in _signs(change for a, b in pairs for change in (a - b, b)):
            return False
    return True


@cache_per_owner(32)
def direction(bundle: Bundle, scenario: Scenario, place: Place) -> Direction:
    schedules = {
        c.name: plan.schedule for c, plan in county_plans(scenario, place.counties).items()
    }
    shifts = [bundle.model.shifts(bundle.posterior(name), each) for name, each in schedules.items()]
    measures = _signs(county.by_measures for county in shifts)
    virus = _signs(county.by_virus for county in shifts)
    transmission = measures | virus | _signs(county.by_vaccination for county in shifts)
    doses = _signs(schedule.extra_vaccinated for schedule in schedules.values())
    severity = _signs(county.severity for county in shifts)
    return Direction(
        raises=1 in transmission,
        lowers=-1 in transmission,
        restricted_at_end=-1 in _signs(county.by_measures[-1] for county in shifts),
        changes_measures=bool(measures),
        changes_virus=bool(virus),
        tamed_variants=frozenset().union(*(county.tamed for county in shifts)),
        removed_variants=frozenset().union(*(county.removed for county in shifts)),
        changes_vaccination=bool(doses),
        vaccination_sign=sum(doses),
        changes_severity=bool(severity),
        severity_sign=sum(severity),
    )
