"""What can be read off a run, draw by draw, and how counties combine into a larger place."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial

import numpy as np

from kenyadash.models.delays import death_kernel, delayed, pcr_kernel, sero_kernel
from kenyadash.models.two_group import kernel as k
from kenyadash.models.two_group.observation import group_positivity, reporting_ramp
from kenyadash.models.two_group.parameters import ALPHA_DAY
from kenyadash.models.two_group.run import Run

Reading = Callable[[Run], np.ndarray]


@dataclass(frozen=True)
class Measure:
    """`read` gives a county's (days, draws) from the kernel's `rows`.

    Counts add up over counties. A rate has a `weight`, its denominator, and is averaged with it.
    """

    description: str
    rows: tuple[int, ...]
    read: Reading
    weight: Reading | None = None


def _row(row: int) -> Reading:
    return lambda run: run[row]


def _running_total(read: Reading) -> Reading:
    # Single precision would lose a small day's count once the total is large.
    return lambda run: np.cumsum(read(run), axis=0, dtype=np.float64).astype(run.values.dtype)


def _share(read: Reading, of: Reading) -> Reading:
    # Imported infections, which come on top of the population, must not push a share past 1.
    return lambda run: np.minimum(read(run) / of(run), 1)


def _per_100k(read: Reading) -> Reading:
    return lambda run: read(run) * (1e5 / run.model.population)


def _population(run: Run) -> np.ndarray:
    return run.per_draw(np.full(run.model.draw_count, run.model.population))


def _lower_size(run: Run) -> np.ndarray:
    return run.per_draw(run.model.draws.lower_share * run.model.population)


def _higher_size(run: Run) -> np.ndarray:
    return run.per_draw((1 - run.model.draws.lower_share) * run.model.population)


def _higher_share(run: Run) -> np.ndarray:
    return np.tile(_higher_size(run) / _population(run), (run.days, 1))


def _infections(run: Run) -> np.ndarray:
    return run[k.INFECTIONS_LOWER] + run[k.INFECTIONS_HIGHER]


def _weighted_infections(run: Run, lower: np.ndarray, higher: np.ndarray) -> np.ndarray:
    total = run.per_draw(lower) * run[k.INFECTIONS_LOWER]
    total += run.per_draw(higher) * run[k.INFECTIONS_HIGHER]
    return total


def _boost(run: Run, factor: np.ndarray) -> np.ndarray:
    boost = np.ones((run.days, len(factor)), run.values.dtype)
    boost[ALPHA_DAY - 1 :] = factor
    return boost


def _ramp(run: Run) -> np.ndarray:
    return run.per_draw(reporting_ramp(run.days))[:, None]


def _seropositive(run: Run, fading: bool) -> np.ndarray:
    return delayed(run[k.FIRST_INFECTIONS], sero_kernel(run.days, fading))


def _cases(run: Run) -> np.ndarray:
    draws = run.model.draws
    detected = _weighted_infections(run, draws.detection_lower, draws.detection_higher)
    return _boost(run, draws.detection_boost) * _ramp(run) * delayed(detected, pcr_kernel())


def _positivity(run: Run) -> np.ndarray:
    draws = run.model.draws
    boost = _boost(run, draws.bias_boost)
    lower, higher = (
        # Reinfections within the PCR window would otherwise count one person twice.
        group_positivity(
            np.minimum(delayed(run[row], pcr_kernel()), size), size, boost * run.per_draw(bias)
        )
        for row, size, bias in (
            (k.INFECTIONS_LOWER, _lower_size(run), draws.test_bias_lower),
            (k.INFECTIONS_HIGHER, _higher_size(run), draws.test_bias_higher),
        )
    )
    tested_lower = run.per_draw(draws.tested_share_lower)
    return np.minimum(tested_lower * lower + (1 - tested_lower) * higher, 1)


def _deaths(run: Run) -> np.ndarray:
    draws = run.model.draws
    fatal = _weighted_infections(run, draws.fatality_lower, draws.fatality_higher)
    return delayed(fatal, death_kernel())


def _reported_deaths(run: Run) -> np.ndarray:
    return _ramp(run) * _deaths(run)


def _attack_rate(description: str, row: int, size: Reading) -> Measure:
    return Measure(description, (row,), _share(_row(row), size), size)


def _rt(description: str, row: int, infectious: int) -> Measure:
    return Measure(description, (row, infectious), _row(row), _row(infectious))


def _seroprevalence(description: str, fading: bool) -> Measure:
    read = _share(partial(_seropositive, fading=fading), _population)
    return Measure(description, (k.FIRST_INFECTIONS,), read, _population)


def _from_infections(description: str, read: Reading, weight: Reading | None = None) -> Measure:
    return Measure(description, (k.INFECTIONS_LOWER, k.INFECTIONS_HIGHER), read, weight)


MEASURES = {
    "attack_rate": _attack_rate("Share of people infected at least once", k.ATTACKED, _population),
    "attack_rate_lower": _attack_rate(
        "Share of the lower socio-economic group infected at least once",
        k.ATTACKED_LOWER,
        _lower_size,
    ),
    "attack_rate_higher": _attack_rate(
        "Share of the higher socio-economic group infected at least once",
        k.ATTACKED_HIGHER,
        _higher_size,
    ),
    "infections": _from_infections("New infections a day, reinfections included", _infections),
    "infections_lower": _from_infections(
        "New infections a day in the lower group", _row(k.INFECTIONS_LOWER)
    ),
    "infections_higher": _from_infections(
        "New infections a day in the higher group", _row(k.INFECTIONS_HIGHER)
    ),
    "cumulative_infections": _from_infections(
        "Infections so far, reinfections included", _running_total(_infections)
    ),
    "rt": _rt("R(t): people infected by each infected person", k.RT, k.INFECTIOUS),
    "rt_lower": _rt(
        "R(t) of an infected person in the lower group", k.RT_LOWER, k.INFECTIOUS_LOWER
    ),
    "rt_higher": _rt(
        "R(t) of an infected person in the higher group", k.RT_HIGHER, k.INFECTIOUS_HIGHER
    ),
    "seroprevalence": _seroprevalence("Share of people with antibodies", fading=False),
    "seroprevalence_fading": _seroprevalence(
        "Share with antibodies from a first infection, if they fade with a median of one year",
        fading=True,
    ),
    "cases": _from_infections("Expected positive PCR tests a day", _cases),
    "positivity": _from_infections(
        "Expected share of PCR tests that are positive (counties weighted by population)",
        _positivity,
        _population,
    ),
    "reported_deaths": _from_infections(
        "Reported deaths a day, allowing for low reporting before mid-July 2020", _reported_deaths
    ),
    "cumulative_reported_deaths": _from_infections(
        "Reported deaths so far", _running_total(_reported_deaths)
    ),
    "reported_deaths_per_100k": _from_infections(
        "Reported deaths so far, per 100,000 people",
        _per_100k(_running_total(_reported_deaths)),
        _population,
    ),
    "deaths": _from_infections(
        "Deaths a day that would be reported, had reporting been steady throughout", _deaths
    ),
    "cumulative_deaths": _from_infections(
        "Deaths so far that would be reported, had reporting been steady throughout",
        _running_total(_deaths),
    ),
    "higher_share": Measure(
        "Share of people in the higher socio-economic group", (), _higher_share, _population
    ),
}


def rows_for(measures: Iterable[str]) -> set[int]:
    """The kernel rows that a run needs for these measures."""
    return {row for name in measures for row in MEASURES[name].rows}


class Combined:
    """One measure for several counties together, built up draw by draw."""

    def __init__(self, measure: Measure) -> None:
        self._measure = measure
        self._total: np.ndarray | float = 0.0
        self._weight: np.ndarray | float = 0.0

    def add(self, run: Run, values: np.ndarray) -> None:
        """Add a county, whose `values` have already been read from its `run`."""
        if self._measure.weight is None:
            self._total += values
        else:
            weight = self._measure.weight(run)
            self._total += values * weight
            self._weight += weight

    def merge(self, other: "Combined") -> None:
        self._total += other._total
        self._weight += other._weight

    def values(self) -> np.ndarray:
        total = np.asarray(self._total)
        return total if self._measure.weight is None else total / self._weight
