"""DrawingML for stacked areas behind lines, on a date axis, which python-pptx cannot write.

Elements are in the schema's order, which PowerPoint enforces. Every switch is spelt out, because
programs disagree on what a missing one means.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Literal, NamedTuple
from xml.sax.saxutils import escape, quoteattr

import numpy as np
from pptx.oxml.ns import nsdecls
from xlsxwriter.utility import xl_col_to_name

from kenyadash.charts import theme
from kenyadash.exports.deck.chart_data import ValueAxis
from kenyadash.exports.spreadsheets import serial_number

SHEET = "Data"
LABEL_SIZE = 10
NO_FILL = "<a:noFill/>"
NO_LINE = f"<c:spPr><a:ln>{NO_FILL}</a:ln></c:spPr>"
NO_MARKER = '<c:marker><c:symbol val="none"/></c:marker>'

_AXES = '<c:axId val="1"/><c:axId val="2"/>'
_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_TICK_WIDTH = 54
_GRID = "#e1e6eb"
_DASHES = {"dot": "sysDot", "dashdot": "dashDot", "longdash": "lgDash"}
_MARKERS = {"triangle-up": "triangle"}


@dataclass(eq=False)
class Column:
    """Column `number` of the sheet, whose first column holds the dates. NaN is an empty cell."""

    number: int
    heading: str
    values: np.ndarray

    @cached_property
    def digits(self) -> list[str | None]:
        """To seven figures. Many columns are mostly empty or level, so each value is done once."""
        known = np.isfinite(self.values)
        distinct, which = np.unique(self.values[known], return_inverse=True)
        digits = np.full(len(known), None)
        digits[known] = np.array([_seven_figures(x) for x in distinct.tolist()], object)[which]
        return digits.tolist()


class Plotted(NamedTuple):
    """`look` is the XML between a series' name and its data."""

    column: Column
    look: str
    in_legend: bool = False


def _seven_figures(value: float) -> str:
    digits = f"{value:.7g}"
    # Millions are written out.
    return f"{float(digits):.10g}" if "+" in digits else digits


def _escaped(text: str) -> str:
    return escape(_NOT_XML.sub("\ufffd", text))


def _set(**values: object) -> str:
    return "".join(f'<c:{name} val="{value}"/>' for name, value in values.items())


def solid(colour: str, opacity: float = 1) -> str:
    alpha = f'<a:alpha val="{round(100_000 * opacity)}"/>' if opacity < 1 else ""
    return f'<a:solidFill><a:srgbClr val="{colour[1:].upper()}">{alpha}</a:srgbClr></a:solidFill>'


def area(fill: str) -> str:
    return f"<c:spPr>{fill}<a:ln>{NO_FILL}</a:ln></c:spPr>"


def line(colour: str, points: float, dash: theme.Dash = "solid") -> str:
    pattern = f'<a:prstDash val="{_DASHES.get(dash, dash)}"/><a:round/>'
    return f'<c:spPr><a:ln w="{round(12700 * points)}">{solid(colour)}{pattern}</a:ln></c:spPr>'


def marker(style: theme.Style, size: int) -> str:
    symbol, _, hollow = _MARKERS.get(style.marker, style.marker).partition("-")
    paint = f"{solid('#ffffff' if hollow else style.colour)}<a:ln>{solid(style.colour)}</a:ln>"
    return f"<c:marker>{_set(symbol=symbol, size=size)}<c:spPr>{paint}</c:spPr></c:marker>"


def _font(size: int, colour: str = theme.INK) -> str:
    return f'<a:pPr><a:defRPr sz="{100 * size}" b="0">{solid(colour)}</a:defRPr></a:pPr>'


def _text(size: int, colour: str = theme.INK) -> str:
    body = '<a:bodyPr rot="0" vert="horz" wrap="none"/><a:lstStyle/>'
    return f'<c:txPr>{body}<a:p>{_font(size, colour)}<a:endParaRPr lang="en-GB"/></a:p></c:txPr>'


def name_label(side: Literal["l", "r"], colour: str, ground: str = "") -> str:
    shown = _set(dLblPos=side, showLegendKey=0, showVal=0, showCatName=0, showSerName=1)
    fill = area(solid(ground) if ground else NO_FILL)
    others = _set(showPercent=0, showBubbleSize=0)
    return f"<c:dLbls>{fill}{_text(LABEL_SIZE, colour)}{shown}{others}</c:dLbls>"


def error_bars(above: Column, below: Column, colour: str) -> str:
    kind = _set(errDir="y", errBarType="both", errValType="cust", noEndCap=1)
    sizes = f"<c:plus>{_numbers(above)}</c:plus><c:minus>{_numbers(below)}</c:minus>"
    return f"<c:errBars>{kind}{sizes}{line(colour, 1)}</c:errBars>"


def stem(length: float, look: str) -> str:
    kind = _set(errDir="y", errBarType="minus", errValType="fixedVal", noEndCap=1, val=length)
    return f"<c:errBars>{kind}{look}</c:errBars>"


def _numbers(column: Column, number_format: str = "General") -> str:
    letter, count = xl_col_to_name(column.number), len(column.values)
    cells = enumerate(column.digits)
    points = "".join([f'<c:pt idx="{row}"><c:v>{x}</c:v></c:pt>' for row, x in cells if x])
    return (
        f"<c:numRef><c:f>{SHEET}!${letter}$2:${letter}${count + 1}</c:f><c:numCache>"
        f"<c:formatCode>{number_format}</c:formatCode>{_set(ptCount=count)}{points}"
        "</c:numCache></c:numRef>"
    )


def _series(position: int, plotted: Plotted, dates: str, ending: str = "") -> str:
    column = plotted.column
    return (
        f"<c:ser>{_set(idx=position, order=position)}<c:tx><c:strRef>"
        f"<c:f>{SHEET}!${xl_col_to_name(column.number)}$1</c:f><c:strCache>{_set(ptCount=1)}"
        f'<c:pt idx="0"><c:v>{_escaped(column.heading)}</c:v></c:pt></c:strCache></c:strRef></c:tx>'
        f"{plotted.look}<c:cat>{dates}</c:cat><c:val>{_numbers(column)}</c:val>{ending}</c:ser>"
    )


def _date_axis(days: int, most_ticks: int) -> str:
    step, unit, form = 7, "days", "d mmm yyyy"
    if days > 50:
        step = next((x for x in (1, 2, 3, 4, 6) if days / 30.4 / x <= most_ticks), 12)
        unit, form = "months", "mmm yyyy"
    return (
        f"<c:dateAx>{_set(axId=1)}<c:scaling>{_set(orientation='minMax')}</c:scaling>"
        f'{_set(delete=0, axPos="b")}<c:numFmt formatCode="{form}" sourceLinked="0"/>'
        f"{_set(majorTickMark='none', minorTickMark='none', tickLblPos='low')}"
        f"{line(theme.GREY, 0.75)}{_text(11)}"
        f"{_set(crossAx=2, crosses='autoZero', auto=0, lblOffset=100, baseTimeUnit='days')}"
        f"{_set(majorUnit=step, majorTimeUnit=unit)}</c:dateAx>"
    )


def _value_axis(axis: ValueAxis, label: str) -> str:
    title = (
        '<c:title><c:tx><c:rich><a:bodyPr rot="-5400000" vert="horz"/><a:lstStyle/>'
        f'<a:p>{_font(12)}<a:r><a:rPr lang="en-GB" sz="1200" b="0"/><a:t>{_escaped(label)}</a:t>'
        f"</a:r></a:p></c:rich></c:tx>{_set(overlay=0)}</c:title>"
    )
    return (
        f"<c:valAx>{_set(axId=2)}"
        f"<c:scaling>{_set(orientation='minMax', max=axis.highest, min=axis.lowest)}</c:scaling>"
        f"{_set(delete=0, axPos='l')}<c:majorGridlines>{line(_GRID, 0.75)}</c:majorGridlines>"
        f'{title}<c:numFmt formatCode={quoteattr(axis.number_format)} sourceLinked="0"/>'
        f"{_set(majorTickMark='none', minorTickMark='none', tickLblPos='nextTo')}"
        f"{NO_LINE}{_text(12)}"
        f"{_set(crossAx=1, crosses='autoZero', crossBetween='midCat', majorUnit=axis.step)}"
        "</c:valAx>"
    )


def chart_space(
    dates: Sequence[date],
    areas: Sequence[Plotted],
    lines: Sequence[Plotted],
    axis: ValueAxis,
    label: str,
    plot_width: float,
    workbook_link: str,
) -> bytes:
    serials = np.array([serial_number(when) for when in dates], float)
    calendar = _numbers(Column(0, "Date", serials), "yyyy\\-mm\\-dd")
    axes = _date_axis(len(dates), int(plot_width / _TICK_WIDTH)) + _value_axis(axis, label)
    behind = "".join(_series(n, plotted, calendar) for n, plotted in enumerate(areas))
    if behind:
        kind = _set(grouping="stacked", varyColors=0)
        behind = f"<c:areaChart>{kind}{behind}{_AXES}</c:areaChart>"
    in_front = "".join(
        _series(n, plotted, calendar, _set(smooth=0)) for n, plotted in enumerate(lines, len(areas))
    )
    unlisted = "".join(
        f"<c:legendEntry>{_set(idx=n, delete=1)}</c:legendEntry>"
        for n, plotted in enumerate([*areas, *lines])
        if not plotted.in_legend
    )
    legend = f"<c:legend>{_set(legendPos='b')}{unlisted}{_set(overlay=0)}{_text(11)}</c:legend>"
    legend *= any(plotted.in_legend for plotted in [*areas, *lines])
    return (
        "<?xml version='1.0' encoding='UTF-8' standalone='yes'?>\n"
        f"<c:chartSpace {nsdecls('c', 'a', 'r')}>{_set(date1904=0, roundedCorners=0)}"
        f"<c:chart>{_set(autoTitleDeleted=1)}<c:plotArea><c:layout/>{behind}"
        f"<c:lineChart>{_set(grouping='standard', varyColors=0)}{in_front}{_set(marker=1)}{_AXES}"
        f"</c:lineChart>{axes}{area(NO_FILL)}"
        f"</c:plotArea>{legend}{_set(plotVisOnly=1, dispBlanksAs='gap')}</c:chart>{area(NO_FILL)}"
        f'<c:externalData r:id="{workbook_link}">{_set(autoUpdate=0)}</c:externalData>'
        "</c:chartSpace>"
    ).encode()
