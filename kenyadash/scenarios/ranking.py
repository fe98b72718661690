"""Which counties had a clearly larger or smaller share infected than Kenya as a whole.

The draws never agree on an order of all 47, so counties are put in groups and not ranked.
"""

from collections.abc import Collection, Mapping
from datetime import date
from typing import NamedTuple

import numpy as np

from kenyadash.bundle.posterior import MOST_ATTACK_RATE_SD, Bundle
from kenyadash.core.counties import COUNTY_NAMES, KENYA, Place
from kenyadash.core.dates import index_of
from kenyadash.core.intervals import STATISTICS, Estimate, summarise
from kenyadash.models.runs import Source
from kenyadash.scenarios.baseline import EVERY_PLACE
from kenyadash.scenarios.engine import Collector, Paired
from kenyadash.scenarios.scenario import EARLIEST_END
from kenyadash.scenarios.service import Service

# A smaller gap can vanish when two shares are written in whole percentages.
_LEAST_GAP = 0.01


class Standing(NamedTuple):
    """Names, in the alphabet's order. A county is `above` or `below` Kenya if the whole 95%
    interval of its gap is, by `least_gap`. Those `left_out` were not compared.
    """

    above: tuple[str, ...]
    below: tuple[str, ...]
    unclear: tuple[str, ...]
    left_out: tuple[str, ...]
    least_gap: float

    @property
    def compares_any(self) -> bool:
        return bool(self.above or self.below or self.unclear)


def standing(service: Service, when: date, left_out: Collection[str] = ()) -> Standing:
    """`left_out` are counties whose own data cannot vouch for their estimate.

    Once the county data have ended, and only Kenya's go on, that is all of them.
    """
    least, shared_out_after = least_gap(service.bundle), service.bundle.shared_out_after(KENYA)
    if shared_out_after and when > shared_out_after:
        return Standing((), (), (), COUNTY_NAMES, least)
    gaps = {name: gap for name, gap in county_gaps(service, when).items() if name not in left_out}
    above = tuple(name for name, gap in gaps.items() if gap.lower > least)
    below = tuple(name for name, gap in gaps.items() if gap.upper < -least)
    unclear = tuple(name for name in gaps if name not in above + below)
    return Standing(above, below, unclear, tuple(n for n in COUNTY_NAMES if n not in gaps), least)


def least_gap(bundle: Bundle) -> float:
    """Counties that were fitted apart have intervals that understate the doubt. Their gap must
    pass the error that a county may have without being called weak."""
    # A refit keeps the draws joint.
    is_one_fit = len({fit.origin for fit in bundle.fits.values()} - {"refitted"}) <= 1
    return _LEAST_GAP if bundle.model.has_joint_draws and is_one_fit else MOST_ATTACK_RATE_SD


def county_gaps(service: Service, when: date) -> dict[str, Estimate]:
    """Each county's share infected less Kenya's, taken draw by draw, so that a doubt which they
    share cancels out."""

    def compute() -> bytes:
        shares = _SharesOn(service, when)
        service.run(service.baseline(max(when, EARLIEST_END)), shares)
        counties = np.array([shares.draws[name] for name in COUNTY_NAMES], float)
        return summarise(counties - shares.draws[KENYA.name]).T.tobytes()

    content, _ = service.cache.get_or_compute(service.key("county gaps", when), compute)
    rows = np.frombuffer(content).reshape(-1, len(STATISTICS)).tolist()
    return {name: Estimate(*row) for name, row in zip(COUNTY_NAMES, rows, strict=True)}


class _SharesOn(Collector):
    def __init__(self, service: Service, when: date) -> None:
        self._output, self._day = service.model.outputs["attack_rate"], index_of(when)
        self.places, self.sources = EVERY_PLACE, [self._output.source]
        self.draws: dict[str, np.ndarray] = {}

    def see_place(self, place: Place, values: Mapping[Source, Paired]) -> None:
        daily = self._output.finish(values[self._output.source].baseline)
        self.draws[place.name] = daily[self._day].copy()
