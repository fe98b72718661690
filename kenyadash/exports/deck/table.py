"""Native tables: a heading row, then plain rows with hairlines between them."""

from collections.abc import Sequence
from typing import Any

from pptx.util import Pt

from kenyadash.exports.deck.geometry import Box
from kenyadash.exports.deck.slides import WASH, WHITE, Slide, describe
from kenyadash.exports.deck.template import NAVY
from kenyadash.exports.deck.text import MUTED, Paragraph, elements, fill, height, solid_fill

TableCell = Sequence[Paragraph]

_PLAIN_STYLE = "{2D5ABB26-0587-4C30-8999-92F81FD0307C}"
_RULE = f'<a:lnB w="9525">{solid_fill("#c5ced6")}</a:lnB>'
_SIDE, _ABOVE = 7, 3
_MOST_SPARE = 16
_SMALLEST = 8


def detailed(text: str, detail: str = "", *, bold: bool = False, gap: float = 0) -> TableCell:
    """A value with its interval, or another `detail`, in brackets below it."""
    below = [Paragraph(f"({detail})", 0.8, colour=MUTED, gap=0)] if detail else []
    return [Paragraph(text, bold=bold, gap=gap), *below]


def _row_heights(
    rows: Sequence[Sequence[TableCell]], widths: Sequence[float], size: float
) -> list[float]:
    return [
        2 * _ABOVE + max(height(c, w - 2 * _SIDE, size) for c, w in zip(row, widths, strict=True))
        for row in rows
    ]


def _style(cell: Any, colour: str | None) -> None:
    side, above = str(Pt(_SIDE)), str(Pt(_ABOVE))
    properties = cell._tc.get_or_add_tcPr()
    properties.attrib.update({"marL": side, "marR": side, "marT": above, "marB": above})
    properties.set("anchor", "ctr")
    # The schema wants borders before the fill.
    properties.extend(elements(_RULE + (solid_fill(colour) if colour else "")))


def add_table(
    slide: Slide,
    box: Box,
    name: str,
    headings: Sequence[str],
    rows: Sequence[Sequence[TableCell]],
    shares: Sequence[float],
    *,
    largest: float = 15,
    tinted: Sequence[int] = (),
) -> None:
    """Columns take these `shares` of the width. The rows numbered in `tinted` stand out."""
    header = [[Paragraph(text, 0.9, bold=True, colour=WHITE)] for text in headings]
    cells, widths = [header, *rows], [box.width * share / sum(shares) for share in shares]
    size = largest
    while size > _SMALLEST and sum(_row_heights(cells, widths, size)) > box.height:
        size -= 0.5
    heights = _row_heights(cells, widths, size)
    spare = min((box.height - sum(heights)) / len(cells), _MOST_SPARE)

    frame = slide.shapes.add_table(len(cells), len(widths), *box.lengths)
    describe(frame, name, f"Table: {name}")
    table = frame.table
    table.horz_banding = False
    frame.element.xpath(".//a:tableStyleId")[0].text = _PLAIN_STYLE
    for column, width in zip(table.columns, widths, strict=True):
        column.width = Pt(width)
    for number, (row, contents, points) in enumerate(zip(table.rows, cells, heights, strict=True)):
        row.height = Pt(points + spare)
        for cell, paragraphs in zip(row.cells, contents, strict=True):
            _style(cell, WASH if number - 1 in tinted else None if number else NAVY)
            fill(cell.text_frame, paragraphs, size)
