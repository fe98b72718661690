"""Estimates with their ranges, as points."""

import math
from collections.abc import Sequence
from datetime import date
from typing import Any

from kenyadash.charts.description import Positions, Series
from kenyadash.charts.theme import Style


def points(
    name: str,
    x: Positions,
    values: Sequence[tuple[Any, ...]],
    style: Style,
    x_end: Sequence[date] | None = None,
    notes: Sequence[str] | None = None,
) -> Series:
    """Each of `values` starts with its central value and ends with its range, which may be None."""
    y, lower, upper = (
        [math.nan if value[part] is None else value[part] for value in values]
        for part in (0, -2, -1)
    )
    return Series(name, x, y, lower, upper, "points", style, x_end, notes)
