"""The county map as a group of shapes, one for each county, with its legend."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import orjson
import shapely
from pptx.enum.shapes import MSO_CONNECTOR, MSO_SHAPE
from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls
from pptx.util import Pt

from kenyadash.charts import theme
from kenyadash.charts.maps import BORROWED, MapChart
from kenyadash.core.counties import COUNTY_NAMES
from kenyadash.core.wording import number
from kenyadash.exports.deck.geometry import Box
from kenyadash.exports.deck.slides import WHITE, Slide, add_shape, add_text, describe
from kenyadash.exports.deck.text import Paragraph, elements, rgb, solid_fill

# Too small to read on the map, so each gets a disc of its own, at this longitude and latitude.
_CALLOUTS = {"Vihiga": (34.0, -2.1), "Nairobi": (35.8, -3.2), "Mombasa": (41.2, -3.5)}
_SOUTH_WEST = (33.4, -4.8)
_DISC = 20
_LEGEND_WIDTH = 150
_KEY, _MARK_KEY = 19, 28
_OUTLINE, _CHOSEN, _UNCLEAR = "#7d8893", "#000000", "#d4d4d4"
_NO_CLEAR_DIFFERENCE = "No clear difference"
_POOR_FIT = "Poor fit"
_DOT = 3.5

Rings = list[np.ndarray]


class _Marks(NamedTuple):
    weak: bool = False
    unclear: bool = False
    chosen: bool = False
    poor: bool = False
    borrowed: bool = False


@lru_cache(maxsize=2)
def _outlines(geojson: bytes) -> dict[str, Rings]:
    outlines = {}
    for feature in orjson.loads(geojson)["features"]:
        shape = feature["geometry"]
        polygons = [shape["coordinates"]] if shape["type"] == "Polygon" else shape["coordinates"]
        outlines[feature["id"]] = [np.array(ring)[:, :2] for rings in polygons for ring in rings]
    return outlines


class _Projection:
    """Kenya straddles the equator, so a degree is as long one way as the other."""

    def __init__(self, outlines: Mapping[str, Rings], box: Box) -> None:
        corners = [_SOUTH_WEST]
        points = np.concatenate([corners, *(ring for rings in outlines.values() for ring in rings)])
        (self._west, south), (east, self._north) = points.min(axis=0), points.max(axis=0)
        self._scale = min(box.width / (east - self._west), box.height / (self._north - south))
        self._origin = np.array([box.left, box.top])

    def __call__(self, degrees: Any) -> np.ndarray:
        offsets = (np.asarray(degrees) - (self._west, self._north)) * (1, -1)
        return self._origin + self._scale * offsets


def _marks(chart: MapChart, county: str) -> _Marks:
    marked = chart.weak, chart.unclear, chart.highlight, chart.poor, chart.borrowed
    return _Marks(*(county in names for names in marked))


def _ink_on(colour: str, ink: str) -> str:
    return WHITE if np.dot(rgb(colour), (0.3, 0.59, 0.11)) < 130 else ink


def _paint(shape: Any, colour: str, marks: _Marks) -> None:
    colour = _UNCLEAR if marks.unclear else colour
    fill = solid_fill(colour)
    if marks.weak:
        fill = (
            f'<a:pattFill prst="{"lgGrid" if marks.poor else "wdUpDiag"}">'
            f'<a:fgClr><a:srgbClr val="{rgb(_ink_on(colour, theme.GREY))}"/></a:fgClr>'
            f'<a:bgClr><a:srgbClr val="{rgb(colour)}"/></a:bgClr></a:pattFill>'
        )
    ink, points = (_CHOSEN, 1.5) if marks.chosen else (_OUTLINE, 0.5)
    # In place of the plain fill that `add_shape` ended with.
    shape.element.spPr[-1:] = elements(f'{fill}<a:ln w="{Pt(points)}">{solid_fill(ink)}</a:ln>')


def _add_outline(shapes: Any, rings: Rings) -> Any:
    """Written as XML, because the library's freeform builder is slow on thousands of points."""
    points = np.concatenate(rings)
    corner, size = points.min(axis=0), np.ptp(points, axis=0)
    shape = add_shape(shapes, MSO_SHAPE.RECTANGLE, Box(*corner, *size), WHITE)
    path = ""
    for ring in rings:
        lengths = ((ring - corner) * Pt(1)).astype(int).tolist()
        first, *others = [f'<a:pt x="{x}" y="{y}"/>' for x, y in lengths]
        lines = "".join(f"<a:lnTo>{point}</a:lnTo>" for point in others[:-1])
        path += f"<a:moveTo>{first}</a:moveTo>{lines}<a:close/>"
    outline = parse_xml(
        f"<a:custGeom {nsdecls('a')}><a:avLst/><a:gdLst/><a:ahLst/><a:cxnLst/>"
        f'<a:rect l="0" t="0" r="r" b="b"/><a:pathLst>'
        f'<a:path w="{shape.width}" h="{shape.height}">{path}</a:path></a:pathLst></a:custGeom>'
    )
    properties = shape.element.spPr
    properties.replace(properties.prstGeom, outline)
    return shape


def _value(chart: MapChart, county: str) -> str:
    return number(chart.shown_value(county), chart.scale.unit, signed=chart.scale.signed)


def _add_county(shape: Any, chart: MapChart, county: str) -> None:
    marks = _marks(chart, county)
    _paint(shape, chart.scale.colour(chart.shown_value(county)), marks)
    asides = [_NO_CLEAR_DIFFERENCE] * marks.unclear + [chart.weak_label] * marks.weak
    asides += [_POOR_FIT] * marks.poor + [BORROWED] * marks.borrowed
    describe(shape, county, "; ".join([f"{county}: {_value(chart, county)}", *asides]))


def _add_dot(shapes: Any, at: Any) -> None:
    """So that grey is not the only cue. A pattern of dots will not do: LibreOffice hatches it."""
    dot = Box(at[0] - _DOT / 2, at[1] - _DOT / 2, _DOT, _DOT)
    describe(add_shape(shapes, MSO_SHAPE.OVAL, dot, theme.INK), "Dot", _NO_CLEAR_DIFFERENCE)


def _add_asterisk(shapes: Any, at: Any, on: str) -> None:
    """The mark stands high in its line, so the box hangs below the point."""
    mark = Paragraph("*", bold=True, colour=_ink_on(on, theme.INK))
    add_text(shapes, Box(at[0] - 10, at[1] - 7, 20, 22), [mark], 18, align=PP_ALIGN.CENTER)


@lru_cache(maxsize=len(COUNTY_NAMES))
def _middle(geojson: bytes, county: str) -> np.ndarray:
    """A point well inside the county's largest part, even if that is crescent-shaped."""
    largest = max(map(shapely.Polygon, _outlines(geojson)[county]), key=lambda part: part.area)
    return np.array(shapely.maximum_inscribed_circle(largest, 0.02).coords[0])


def _add_callout(shapes: Any, chart: MapChart, county: str, start: Any, end: Any) -> None:
    line = shapes.add_connector(MSO_CONNECTOR.STRAIGHT, *map(Pt, (*start, *end)))
    line.element.remove(line.element.xpath("p:style")[0])
    line.line.color.rgb, line.line.width = rgb(theme.INK), Pt(0.75)
    describe(line, f"Line to {county}", f"Line to {county}")
    disc = Box(end[0] - _DISC / 2, end[1] - _DISC / 2, _DISC, _DISC)
    _add_county(add_shape(shapes, MSO_SHAPE.OVAL, disc, WHITE), chart, county)
    if county in chart.unclear:
        _add_dot(shapes, end)
    label = Box(end[0] - 32, disc.bottom + 2, 64, 26)
    value = "unclear" if county in chart.unclear else _value(chart, county)
    words = [Paragraph(county, bold=True), Paragraph(value, gap=0)]
    add_text(shapes, label, words, 10, align=PP_ALIGN.CENTER)


def _keys(chart: MapChart) -> Iterator[tuple[str, str, _Marks]]:
    scale = chart.scale
    for label, colour in reversed(list(zip(scale.labels, scale.colours, strict=True))):
        yield label, colour, _Marks()
    if any(name not in chart.values for name in COUNTY_NAMES):
        yield "No estimate", theme.NO_DATA, _Marks()
    if chart.unclear:
        yield _NO_CLEAR_DIFFERENCE, WHITE, _Marks(unclear=True)
    if set(chart.weak) - set(chart.poor):
        yield chart.weak_label, WHITE, _Marks(weak=True)
    if chart.poor:
        yield _POOR_FIT, WHITE, _Marks(weak=True, poor=True)
    if chart.borrowed:
        yield BORROWED, WHITE, _Marks(borrowed=True)
    if chart.highlight:
        chosen = chart.highlight[0] if len(chart.highlight) == 1 else "Chosen counties"
        yield chosen, WHITE, _Marks(chosen=True)


def _add_legend(shapes: Any, box: Box, chart: MapChart) -> None:
    keys, classes = list(_keys(chart)), len(chart.scale.colours)
    heights = np.array([_KEY] * classes + [_MARK_KEY] * (len(keys) - classes), float)
    heights *= min(box.height / heights.sum(), 1)
    for (label, colour, marks), tall in zip(keys, heights.tolist(), strict=True):
        row, box = box.above(tall, gap=0)
        key, words = row.beside(24, gap=7)
        key = key._replace(top=key.top + tall - heights[0], height=heights[0])
        if any(marks):
            words = words._replace(top=words.top + (tall - heights[0]) / 2)
        middle = key.left + key.width / 2, key.top + key.height / 2
        swatch = add_shape(shapes, MSO_SHAPE.RECTANGLE, key, colour)
        _paint(swatch, colour, marks)
        describe(swatch, f"Key: {label}", f"Key for {label}")
        if marks.unclear:
            _add_dot(shapes, middle)
        if marks.borrowed:
            _add_asterisk(shapes, middle, colour)
        add_text(shapes, words, [Paragraph(label)], 11, anchor=MSO_ANCHOR.MIDDLE)


def add_map(slide: Slide, box: Box, chart: MapChart, geojson: bytes, finding: str) -> None:
    """Draws the map under its caption. `finding` goes in its alternative text."""
    caption, outlines = chart.caption, _outlines(geojson)
    box = slide.caption(box, replace(caption, interval="Colours show the mean"))
    picture, legend = box.beside(box.width - _LEGEND_WIDTH, gap=4)
    project = _Projection(outlines, picture.inset(4))
    first = len(slide.shapes)
    # Otherwise the library searches the whole slide for each new shape's id.
    slide.shapes.turbo_add_enabled = True
    # Outlined counties go last, so that no neighbour is painted over their outline.
    for county in sorted(outlines, key=lambda county: county in chart.highlight):
        shape = _add_outline(slide.shapes, [project(ring) for ring in outlines[county]])
        _add_county(shape, chart, county)
    for county in chart.unclear:
        _add_dot(slide.shapes, project(_middle(geojson, county)))
    for county in chart.borrowed:
        is_unclear = county in chart.unclear
        colour = _UNCLEAR if is_unclear else chart.scale.colour(chart.shown_value(county))
        spot = project(_middle(geojson, county)) + np.array([6 * is_unclear, 0])
        _add_asterisk(slide.shapes, spot, colour)
    for county, at in _CALLOUTS.items():
        _add_callout(slide.shapes, chart, county, project(_middle(geojson, county)), project(at))
    _add_legend(slide.shapes, legend, chart)
    # Grouped afterwards, because a group measures all its members again for each one added.
    slide.shapes.turbo_add_enabled = False
    group = slide.shapes.add_group_shape(list(slide.shapes)[first:])
    describe(group, caption.title, f"Map: {caption.title}. {caption.period}. {finding}")
