"""Tables that sort in the browser and scroll inside their own frame."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from dash import html

from kenyadash.wording import Interval, Unit, central, interval


class Cell(NamedTuple):
    """`value` is what a number sorts by. `detail` is set smaller. `href` makes it a link."""

    text: str
    value: float | None = None
    detail: str = ""
    href: str = ""


def estimate_cell(estimate: Interval, unit: Unit, *, signed: bool = False) -> Cell:
    ends = interval(estimate.lower, estimate.upper, unit, signed=signed)
    return Cell(central(estimate, unit, signed=signed), estimate.mean, ends)


def _cell(cell: Any, is_heading: bool) -> html.Th | html.Td:
    content, attributes = cell, {}
    if isinstance(cell, Cell):
        content = html.A(cell.text, href=cell.href) if cell.href else cell.text
        if cell.detail:
            content = [content, " ", html.Small(cell.detail)]
        if cell.value is not None:
            attributes["data-value"] = f"{cell.value:.8g}"
    properties: dict[str, Any] = attributes
    return (
        html.Th(content, scope="row", **properties)
        if is_heading
        else html.Td(content, **properties)
    )


def data_table(
    caption: str, headings: Sequence[str], rows: Iterable[Sequence[Any]], *, sortable: bool = False
) -> html.Div:
    """Each row's first cell is its heading. A cell is text, a component or a `Cell`."""
    head = [
        html.Th(html.Button(heading, type="button") if sortable else heading, scope="col")
        for heading in headings
    ]
    body = [html.Tr([_cell(cell, at == 0) for at, cell in enumerate(row)]) for row in rows]
    table = html.Table(
        [html.Caption(caption), html.Thead(html.Tr(head)), html.Tbody(body)],
        className="sortable" if sortable else None,
    )
    label: dict[str, Any] = {"aria-label": caption}
    return html.Div(table, className="table-frame", role="region", tabIndex=0, **label)
