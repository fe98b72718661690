"""Text that fits its box.

PowerPoint shrinks text only while someone types in it, so the size is chosen here, from Arial's
widths. They are rounded up, because the server need not have the font to measure.
"""

import copy
import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from pptx.dml.color import RGBColor
from pptx.enum.text import MSO_ANCHOR, MSO_AUTO_SIZE, PP_ALIGN
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls
from pptx.util import Pt

from kenyadash.charts.theme import INK
from kenyadash.exports.deck.geometry import Box

MUTED = "#55616d"
_LINE = 1.2
# Fonts that stand in for Arial in other scripts are taller.
_LINE_OTHER_SCRIPTS = 1.45
_INDENT = 1.0
_SMALLEST = 8
_EMS = {
    **dict.fromkeys("ijl'’|", 0.24),
    **dict.fromkeys(" ftI.,:;!/[]\\", 0.28),
    **dict.fromkeys('r()-"', 0.36),
    **dict.fromkeys("cksvxyzJ", 0.5),
    **dict.fromkeys("abdeghnopqu0123456789L–", 0.56),
    **dict.fromkeys("+−=<>", 0.6),
    **dict.fromkeys("ABCDEFGHKNOPQRSTUVXYZw", 0.75),
}
_WIDEST = 1.05


class Paragraph(NamedTuple):
    """`scale` multiplies the box's font size, and `gap` is the space above it in ems."""

    text: str
    scale: float = 1
    bold: bool = False
    colour: str = INK
    bullet: bool = False
    gap: float = 0.6


def heading(text: str, colour: str = INK) -> Paragraph:
    return Paragraph(text, bold=True, colour=colour, gap=0.9)


def bullets(texts: Sequence[str], gap: float = 0.6) -> list[Paragraph]:
    return [Paragraph(text, bullet=True, gap=gap) for text in texts]


def rgb(colour: str) -> RGBColor:
    return RGBColor.from_string(colour.removeprefix("#").upper())


@lru_cache(maxsize=4096)
def ems(text: str, bold: bool = False) -> float:
    return sum(_EMS.get(mark, _WIDEST) for mark in text) * (1.08 if bold else 1)


def shortened(text: str, most_ems: float) -> str:
    """Cut in the middle, because names that are alike tend to differ at the end."""
    if ems(text) <= most_ems:
        return text
    for kept in range(len(text) - 1, 1, -1):
        head, tail = text[: kept - kept // 3], text[len(text) - kept // 3 :]
        # Whole words, where there are spaces to cut at.
        short = f"{head.rpartition(' ')[0] or head} … {tail.partition(' ')[2] or tail}"
        if ems(short) <= most_ems:
            return short
    return "…"


def _line_count(paragraph: Paragraph, room: float) -> int:
    lines, used, space = 1, 0.0, ems(" ", paragraph.bold)
    for word in paragraph.text.split(" "):
        width = ems(word, paragraph.bold)
        if used and used + width > room:
            lines, used = lines + 1, 0.0
        broken = max(math.ceil(width / room) - 1, 0)
        lines, used = lines + broken, used + width - broken * room + space
    return lines


def height(paragraphs: Sequence[Paragraph], width: float, size: float) -> float:
    total = 0.0
    for position, paragraph in enumerate(paragraphs):
        points = size * paragraph.scale
        room = width / points - (_INDENT if paragraph.bullet else 0)
        is_latin = max(paragraph.text, default="") < "\u2600"
        line = _LINE if is_latin else _LINE_OTHER_SCRIPTS
        total += _line_count(paragraph, room) * line * points
        total += paragraph.gap * size if position else 0
    return total


def fitting_size(paragraphs: Sequence[Paragraph], box: Box, largest: float) -> float:
    size = largest
    while size > _SMALLEST and height(paragraphs, box.width, size) > box.height:
        size -= 0.5
    return size


def solid_fill(colour: str) -> str:
    return f'<a:solidFill><a:srgbClr val="{rgb(colour)}"/></a:solidFill>'


def elements(xml: str) -> list[Any]:
    """New DrawingML elements. The library's setters take many times as long to build them."""
    return list(copy.deepcopy(_parsed(xml)))


@lru_cache(maxsize=512)
def _parsed(xml: str) -> Any:
    return parse_xml(f"<a:ext {nsdecls('a')}>{xml}</a:ext>")


def fill(
    frame: Any, paragraphs: Sequence[Paragraph], size: float, align: PP_ALIGN = PP_ALIGN.LEFT
) -> None:
    """`frame` must be empty."""
    for position, paragraph in enumerate(paragraphs):
        target = (frame.add_paragraph() if position else frame.paragraphs[0])._p
        gap = Pt(paragraph.gap * size if position else 0)
        indent = Pt(_INDENT * size) if paragraph.bullet else 0
        mark = '<a:buChar char="•"/>' if indent else "<a:buNone/>"
        points = Pt(round(2 * size * paragraph.scale) / 2)
        properties, run = elements(
            f'<a:pPr algn="{align.xml_value}" marL="{indent}" indent="{-indent}">'
            f'<a:spcBef><a:spcPts val="{gap.centipoints}"/></a:spcBef>{mark}</a:pPr>'
            f'<a:r><a:rPr sz="{points.centipoints}" b="{paragraph.bold:d}">'
            f"{solid_fill(paragraph.colour)}</a:rPr><a:t/></a:r>"
        )
        # The library escapes it, control characters too.
        run.text = paragraph.text
        replaced = 0 if target.pPr is None else 1
        target[:replaced] = properties, run


def write(
    shape: Any,
    box: Box,
    paragraphs: Sequence[Paragraph],
    largest: float,
    anchor: MSO_ANCHOR = MSO_ANCHOR.TOP,
    align: PP_ALIGN = PP_ALIGN.LEFT,
    padding: float = 0,
) -> None:
    """Fill a shape that covers `box`, at the largest size that fits."""
    frame = shape.text_frame
    frame.word_wrap, frame.auto_size, frame.vertical_anchor = True, MSO_AUTO_SIZE.NONE, anchor
    frame.margin_left = frame.margin_right = frame.margin_top = frame.margin_bottom = Pt(padding)
    fill(frame, paragraphs, fitting_size(paragraphs, box.inset(padding), largest), align)
