"""A description as the compact JSON from which the browser draws its figure, table and CSV."""

import math
from collections.abc import Sequence
from dataclasses import asdict
from datetime import date
from typing import Any, cast

import numpy as np

from kenyadash.charts import theme
from kenyadash.charts.description import PART_PERIOD, Chart, Numbers, Positions, Series, runs
from kenyadash.charts.maps import BORROWED, UNDER_ONE, MapChart, Scale
from kenyadash.core.dates import DAY_ZERO
from kenyadash.core.wording import SHARE_LIMITS, Unit, file_stem

_FIGURES = 5
_MOST_DECIMALS = 7
_DAY_ZERO = DAY_ZERO.toordinal()


def payload(chart: Chart | MapChart) -> dict[str, Any]:
    """Dates are day numbers. Unknown values are None."""
    caption = chart.caption
    return {
        **(_map(chart) if isinstance(chart, MapChart) else _chart(chart)),
        "caption": asdict(caption),
        "fileStem": file_stem(caption.title, caption.place),
        "dataEnd": chart.data_end and _position(chart.data_end),
        "sharedOutAfter": chart.shared_out_after and _position(chart.shared_out_after),
    }


def _position(x: date | str | float) -> str | float:
    if isinstance(x, date):
        return x.toordinal() - _DAY_ZERO
    return x if isinstance(x, str) else float(x)


def _positions(xs: Positions) -> list[str | float] | dict[str, float]:
    """Consecutive days, the usual case, are sent as the first one and a count."""
    if len(xs) and isinstance(xs[0], date):
        days = list(map(date.toordinal, cast(Sequence[date], xs)))
        if days == list(range(days[0], days[0] + len(days))):
            return {"first": days[0] - _DAY_ZERO, "count": len(days)}
    return [_position(x) for x in xs]


def _scaled(exact: np.ndarray, factor: float | np.ndarray, unit: Unit) -> np.ndarray:
    """`exact` × `factor`, rounded, but never onto a value at which its wording changes.

    The browser would write 0.9997, sent as 1, as 100%.
    """
    scaled = np.round(exact * factor)
    sent = scaled / factor
    at_edge = (sent == 1) & (unit == "percent")
    if unit == "share":
        at_edge = np.isin(sent, SHARE_LIMITS) | (np.round(1000 * sent, 6) % 10 == 5)
    return scaled + at_edge * np.sign(exact - sent)


def _rounded(values: Numbers | None, unit: Unit) -> list[float | None] | None:
    """Five significant figures, but whole numbers in full."""
    if values is None:
        return None
    exact = np.asarray(values, float)
    known = np.isfinite(exact)
    exact = np.where(known, exact, 0)
    magnitude = np.floor(np.log10(np.maximum(np.abs(exact), 1e-30)))
    factor = 10.0 ** np.clip(_FIGURES - 1 - magnitude, 0, _MOST_DECIMALS)
    rounded = _scaled(exact, factor, unit) / factor
    sent, is_whole = rounded.astype(object), (rounded % 1 == 0) & (np.abs(rounded) < 2**53)
    sent[is_whole], sent[~known] = rounded[is_whole].astype(np.int64), None
    return sent.tolist()


def _series(series: Series, unit: Unit) -> dict[str, Any]:
    return {
        "name": series.name,
        "kind": series.kind,
        **series.style._asdict(),
        "x": _positions(series.x),
        "xEnd": None if series.x_end is None else [_position(x) for x in series.x_end],
        "y": _rounded(series.y, unit),
        "lower": _rounded(series.lower, unit),
        "upper": _rounded(series.upper, unit),
        "notes": None if series.notes is None else list(series.notes),
        "unit": series.unit,
        "partial": None if series.partial is None else list(series.partial),
    }


def _chart(chart: Chart) -> dict[str, Any]:
    return {
        "type": "chart",
        "x": {**asdict(chart.x), "kind": chart.x_kind},
        "y": asdict(chart.y),
        "series": [
            _series(each, each.unit or chart.y.unit) for each in chart.series if len(each.x)
        ],
        "reference": chart.reference and asdict(chart.reference),
        "events": [
            {
                "at": _position(event.at),
                "until": None if event.until is None else _position(event.until),
                "label": event.label,
                "qualifies": event.qualifies,
            }
            for event in chart.events
        ],
        "horizontal": chart.horizontal,
        "offersLog": chart.offers_log,
        "partialLabel": PART_PERIOD,
    }


def _steps(values: float | np.ndarray | None, decimals: int, unit: Unit) -> list[int | None] | None:
    """Changes from one date to the next, in units of the last decimal: mostly one digit each."""
    if values is None:
        return None
    scaled = _scaled(np.atleast_1d(np.asarray(values, float)), 10.0**decimals, unit)
    known = np.isfinite(scaled)
    steps = np.full(len(scaled), None)
    steps[known] = np.diff(scaled[known], prepend=0).astype(np.int64).tolist()
    return steps.tolist()


def _all_steps(chart: MapChart, decimals: int) -> dict[str, list[Any]]:
    unit, values = chart.scale.unit, chart.values
    if chart.dates:
        return {name: [_steps(x, decimals, unit) for x in each] for name, each in values.items()}
    # A single date's are quicker all at once.
    exact = np.array([[np.nan if x is None else x for x in each] for each in values.values()])
    return {
        name: [[int(x)] if math.isfinite(x) else None for x in row]
        for name, row in zip(values, _scaled(exact, 10.0**decimals, unit).tolist(), strict=True)
    }


def _scale(scale: Scale) -> dict[str, Any]:
    return {
        **asdict(scale),
        "signed": scale.signed,
        "decimals": scale.decimals,
        "edgeLabels": scale.edge_labels,
        "noData": theme.NO_DATA,
    }


def _map(chart: MapChart) -> dict[str, Any]:
    scale = chart.scale
    fitted = {each: number for number, each in enumerate(dict.fromkeys(chart.fitted))}
    # A single date is cheap to send finely, and then agrees with tables rounded elsewhere.
    decimals = max(each.decimals for each in (scale, *fitted)) + (0 if chart.dates else 3)
    if scale.signed and not chart.dates:
        # One person in a large county must not be sent as no difference.
        decimals = max(decimals, _MOST_DECIMALS)
    return {
        "type": "map",
        "label": chart.label,
        "scale": _scale(scale),
        "fittedScales": [_scale(each) for each in fitted],
        "fittedByDate": [fitted[each] for each in chart.fitted],
        "decimals": decimals,
        "steps": _all_steps(chart, decimals),
        "weak": dict(chart.weak),
        "weakLabel": chart.weak_label,
        "poor": list(chart.poor),
        "borrowed": list(chart.borrowed),
        "borrowedLabel": BORROWED,
        "underOne": {name: runs(days) for name, days in chart.under_one.items() if days.any()},
        "underOneLabel": UNDER_ONE,
        "unclear": list(chart.unclear),
        "highlight": list(chart.highlight),
        "dates": _positions(chart.dates),
        "shown": chart.shown,
    }
