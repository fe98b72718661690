"""An empty 16:9 deck whose master and theme carry our look, so that added slides match."""

import re
from typing import Any

from pptx import Presentation
from pptx.enum.shapes import PP_PLACEHOLDER
from pptx.enum.text import MSO_ANCHOR
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls
from pptx.util import Pt

from kenyadash.charts import theme
from kenyadash.exports.deck import geometry
from kenyadash.exports.deck.geometry import Box

FONT = "Arial"
NAVY = "#12304f"
TITLE_SIZE = 26
OPENING, CONTENT, TITLE_ONLY = "Title Slide", "Title and Content", "Title Only"

_BOXES = {
    PP_PLACEHOLDER.TITLE: geometry.TITLE,
    PP_PLACEHOLDER.BODY: geometry.BODY,
    PP_PLACEHOLDER.FOOTER: geometry.FOOTER,
    PP_PLACEHOLDER.SLIDE_NUMBER: geometry.SLIDE_NUMBER,
    PP_PLACEHOLDER.CENTER_TITLE: geometry.OPENING_TITLE,
    PP_PLACEHOLDER.SUBTITLE: geometry.SUBJECT,
}
_THEME_COLOURS = {
    "dk2": NAVY,
    **{f"accent{n}": style.colour for n, style in enumerate([*theme.STYLES, theme.BASELINE], 1)},
}


def place(shape: Any, box: Box) -> None:
    shape.left, shape.top, shape.width, shape.height = box.lengths


def empty_deck() -> Any:
    deck: Any = Presentation()
    deck.slide_width, deck.slide_height = Pt(geometry.WIDTH), Pt(geometry.HEIGHT)
    del deck.element.sldSz.attrib["type"]
    for layout in list(deck.slide_layouts):
        if layout.name not in (OPENING, CONTENT, TITLE_ONLY):
            deck.slide_layouts.remove(layout)
    for holder in (deck.slide_master, *deck.slide_layouts):
        _arrange(holder)
    _style_master(deck.slide_master)
    _add_band(deck.slide_layouts.get_by_name(OPENING))
    # The library's own blank slide, which a file manager would show as this deck's picture.
    package = deck.part.package
    for key, relationship in list(package._rels.items()):
        if relationship.reltype == RELATIONSHIP_TYPE.THUMBNAIL:
            package.drop_rel(key)
    return deck


def list_notes_master(deck: Any) -> None:
    """The library adds the part but leaves it out of presentation.xml, where Keynote looks."""
    link = deck.part.relate_to(deck.notes_master.part, RELATIONSHIP_TYPE.NOTES_MASTER)
    deck.element.sldMasterIdLst.addnext(
        parse_xml(
            f'<p:notesMasterIdLst {nsdecls("p", "r")}><p:notesMasterId r:id="{link}"/>'
            "</p:notesMasterIdLst>"
        )
    )


def _add_band(layout: Any) -> None:
    """As XML, because the library adds no shapes to a layout. It goes behind the placeholders."""
    left, top, width, height = geometry.BAND.lengths
    band = parse_xml(
        f'<p:sp {nsdecls("p", "a")}><p:nvSpPr><p:cNvPr id="99" name="Band"/><p:cNvSpPr/>'
        f'<p:nvPr userDrawn="1"/></p:nvSpPr><p:spPr><a:xfrm><a:off x="{left}" y="{top}"/>'
        f'<a:ext cx="{width}" cy="{height}"/></a:xfrm><a:prstGeom prst="rect"><a:avLst/>'
        '</a:prstGeom><a:solidFill><a:schemeClr val="tx2"/></a:solidFill></p:spPr></p:sp>'
    )
    layout.shapes[0].element.addprevious(band)


def _arrange(holder: Any) -> None:
    for shape in list(holder.placeholders):
        kind = shape.placeholder_format.type
        if kind == PP_PLACEHOLDER.DATE:
            shape.element.getparent().remove(shape.element)
        elif kind in _BOXES:
            place(shape, _BOXES[kind])
            shape.text_frame.margin_left = shape.text_frame.margin_right = 0
        if kind == PP_PLACEHOLDER.TITLE:
            shape.text_frame.vertical_anchor = MSO_ANCHOR.BOTTOM


def _style_master(master: Any) -> None:
    (title,) = master.element.xpath("p:txStyles/p:titleStyle/a:lvl1pPr")
    title.set("algn", "l")
    for font in master.element.xpath("p:txStyles/p:titleStyle/a:lvl1pPr/a:defRPr"):
        font.attrib.update({"sz": str(100 * TITLE_SIZE), "b": "1"})
    for colour in master.element.xpath("p:txStyles/p:titleStyle//a:schemeClr"):
        colour.set("val", "tx2")
    for font in master.element.xpath("p:txStyles/p:bodyStyle/*/a:defRPr"):
        font.set("sz", "1600")

    part = master.part.part_related_by(RELATIONSHIP_TYPE.THEME)
    xml = part.blob.decode().replace('<a:latin typeface="Calibri"', f'<a:latin typeface="{FONT}"')
    for name, value in _THEME_COLOURS.items():
        xml = re.sub(rf'(<a:{name}>\s*<a:srgbClr val=")\w+', rf"\g<1>{value[1:].upper()}", xml)
    part.blob = xml.encode()
