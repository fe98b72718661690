"""Charts and key figures."""

from collections.abc import Sequence
from typing import Any

import orjson
from dash import html

from kenyadash.charts.description import Chart
from kenyadash.charts.maps import MapChart
from kenyadash.charts.payload import payload
from kenyadash.core.wording import Interval, Unit, central, named_interval


def chart_card(
    chart: Chart | MapChart,
    *,
    wide: bool = False,
    date_parameter: str | None = None,
    picked_store: str | None = None,
    said: Sequence[str] = (),
    presented_last: bool = False,
    tallest: int | None = None,
) -> html.Figure:
    """A chart or map with its table view, downloads and presentation view.

    To change it, replace it. A map's slider keeps its position in the address's `date_parameter`.
    A click on a county opens that county's page, or else puts its name in the `dcc.Store` with the
    id `picked_store`. A `wide` card spans its grid.

    Sentences of the caption's note that the page has `said` already show only in its pictures.
    A card that is `presented_last` leaves the others their numbers in `?present=`. `tallest`
    limits the plot's height on the page, in pixels; a map may be 1.7 times that.
    """
    content = {**payload(chart), "dateParameter": date_parameter, "pickedStore": picked_store}
    content |= {"said": list(said), "presentedLast": presented_last, "tallest": tallest}
    kind = "chart map" if isinstance(chart, MapChart) else "chart"
    return _figure(content, f"{kind} wide" if wide else kind)


def outlining(map_card: html.Figure, counties: Sequence[str]) -> html.Figure:
    """The same map with other counties outlined, in a tenth of the time that making it takes."""
    content = orjson.loads(getattr(map_card, "data-chart")) | {"highlight": list(counties)}
    return _figure(content, map_card.className)  # type: ignore[attr-defined]


def _figure(content: dict[str, Any], kind: str) -> html.Figure:
    text = orjson.dumps(content, option=orjson.OPT_SERIALIZE_NUMPY).decode()
    attributes: dict[str, Any] = {"data-chart": text, "aria-label": content["caption"]["title"]}
    return html.Figure(className=kind, **attributes)


def chart_grid(*children: Any, **properties: Any) -> html.Div:
    """Two columns where there is room for them, and otherwise one."""
    return html.Div(list(children), className="chart-grid", **properties)


def figure_lines(
    value: Interval | str, unit: Unit = "number", *, note: str = "", signed: bool = False
) -> dict[str, str]:
    """The words of a key figure, by their class."""
    if isinstance(value, str):
        large, ends = value, ""
    else:
        large = central(value, unit, signed=signed)
        ends = named_interval(value, unit, signed=signed)
    return {"key-value": large, "key-interval": ends, "key-note": note}


def key_figure(
    label: str,
    value: Interval | str,
    unit: Unit = "number",
    *,
    note: str = "",
    signed: bool = False,
) -> html.Div:
    """One large number with its 95% interval, or one large piece of text."""
    lines = figure_lines(value, unit, note=note, signed=signed)
    details = [html.Dd(text, className=name) for name, text in lines.items() if text]
    return html.Div([html.Dt(label), *details], className="key-figure")


def key_figures(*figures: html.Div) -> html.Dl:
    return html.Dl(list(figures), className="key-figures")
