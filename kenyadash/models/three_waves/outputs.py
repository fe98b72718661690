"""The measures that this model gives, from the solver's rows."""

from collections.abc import Iterable
from functools import partial

import numpy as np

from kenyadash.models import measures
from kenyadash.models.delays import delayed, pcr_kernel
from kenyadash.models.measures import Measure
from kenyadash.models.outputs import at_most_one, output, running_total
from kenyadash.models.runs import Run, Source
from kenyadash.models.sampling import group_positivity
from kenyadash.models.three_waves.observation import reporting_ramp
from kenyadash.models.three_waves.parameters import ALPHA_DAY
from kenyadash.models.transmission import kernel
from kenyadash.models.transmission.outputs import (
    BY_GROUP,
    HIGHER_SHARE,
    NEWLY_ATTACKED,
    OF_THE_EPIDEMIC,
    higher_size,
    lower_size,
    per_100k,
    until_antibodies,
    until_death,
)

_POSITIVITY = Measure(
    "positivity",
    "Expected share of PCR tests that are positive (counties weighted by population)",
    "proportion",
    "percent",
    "people",
)


def _as_reported(daily: np.ndarray) -> np.ndarray:
    return reporting_ramp(len(daily)).astype(daily.dtype)[:, None] * daily


def _weighted_infections(run: Run, lower: np.ndarray, higher: np.ndarray) -> np.ndarray:
    total = run.per_draw(lower) * run[kernel.INFECTIONS_LOWER]
    total += run.per_draw(higher) * run[kernel.INFECTIONS_HIGHER]
    return total


def _boost(run: Run, factor: np.ndarray) -> np.ndarray:
    boost = np.ones((run.days, len(factor)), run.values.dtype)
    boost[ALPHA_DAY - 1 :] = factor
    return boost


def _cases(run: Run) -> np.ndarray:
    draws = run.draws
    detected = _weighted_infections(run, draws.detection_lower, draws.detection_higher)
    return _boost(run, draws.detection_boost) * delayed(detected, pcr_kernel())


def _positivity(run: Run) -> np.ndarray:
    draws = run.draws
    boost = _boost(run, draws.bias_boost)
    lower, higher = (
        # Reinfections within the PCR window would otherwise count one person twice.
        group_positivity(
            np.minimum(delayed(run[row], pcr_kernel()), size), size, boost * run.per_draw(bias)
        )
        for row, size, bias in (
            (kernel.INFECTIONS_LOWER, lower_size(run), draws.test_bias_lower),
            (kernel.INFECTIONS_HIGHER, higher_size(run), draws.test_bias_higher),
        )
    )
    tested_lower = run.per_draw(draws.tested_share_lower)
    return tested_lower * lower + (1 - tested_lower) * higher


def _fatal(run: Run) -> np.ndarray:
    return _weighted_infections(run, run.draws.fatality_lower, run.draws.fatality_higher)


FATAL_INFECTIONS = Source(BY_GROUP, _fatal, is_of_the_day=True)
_REPORTED = until_death, _as_reported
OUTPUTS = {
    each.measure.name: each
    for each in (
        *OF_THE_EPIDEMIC,
        output(measures.SEROPREVALENCE, NEWLY_ATTACKED, until_antibodies, at_most_one),
        output(
            measures.SEROPREVALENCE_FADING,
            NEWLY_ATTACKED,
            partial(until_antibodies, fading=True),
            at_most_one,
        ),
        output(measures.CASES, Source(BY_GROUP, _cases), _as_reported),
        output(_POSITIVITY, Source(BY_GROUP, _positivity), at_most_one),
        output(measures.REPORTED_DEATHS, FATAL_INFECTIONS, *_REPORTED),
        output(measures.CUMULATIVE_REPORTED_DEATHS, FATAL_INFECTIONS, *_REPORTED, running_total),
        output(
            measures.REPORTED_DEATHS_PER_100K, per_100k(FATAL_INFECTIONS), *_REPORTED, running_total
        ),
        output(measures.DEATHS, FATAL_INFECTIONS, until_death),
        output(measures.CUMULATIVE_DEATHS, FATAL_INFECTIONS, until_death, running_total),
        HIGHER_SHARE,
    )
}


def rows_for(names: Iterable[str]) -> set[int]:
    """The solver's rows that a run needs for these measures."""
    return {row for name in names for row in OUTPUTS[name].source.rows}
