"""The parts that pages are built from. Their styles and behaviour are in assets/core."""

from kenyadash.web.components.address import address_output, address_store
from kenyadash.web.components.cards import (
    chart_card,
    chart_grid,
    figure_lines,
    key_figure,
    key_figures,
)
from kenyadash.web.components.fields import (
    attributes,
    button,
    choices,
    controls,
    field,
    place_picker,
)
from kenyadash.web.components.plain import plain
from kenyadash.web.components.tables import Cell, data_table, estimate_cell
from kenyadash.web.components.text import badge, fold, notice, page_header, section

__all__ = [
    "Cell",
    "address_output",
    "address_store",
    "attributes",
    "badge",
    "button",
    "chart_card",
    "chart_grid",
    "choices",
    "controls",
    "data_table",
    "estimate_cell",
    "field",
    "figure_lines",
    "fold",
    "key_figure",
    "key_figures",
    "notice",
    "page_header",
    "place_picker",
    "plain",
    "section",
]
