"""Numbers as people and spreadsheets write them."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from kenyadash.data.decoding import quoted
from kenyadash.data.tabular.excel import UNSAVED_FORMULA

# "None" and "nil" are not here: their writer may well mean zero.
_UNKNOWN = re.compile(r"|#?n[./]?a\.?|nan|null|unknown|missing|[-–—−.]{1,3}", re.IGNORECASE)
_SPACED_THOUSANDS = re.compile(r"[+-]?\d{1,3}(?:[ \u00a0\u2009\u202f'’]\d{3})+(?:[.,]\d+)?")
# Too many decimals to be a group of thousands. A file of draws has a million such numbers.
_PLAIN_DECIMAL = re.compile(r"-?[0-9]{1,20}\.[0-9]{4,}")
_WRITTEN_WITH = {
    point: re.compile(
        rf"[+-]?(?:(?:\d++|[1-9]\d{{0,2}}(?:[{group}]\d{{3}})++)(?:[{point}]\d*+)?|[{point}]\d++)"
        r"(?:[eE][+-]?\d++)?"
    )
    for point, group in (".,", ",.")
}


class Column(NamedTuple):
    """What a column's distinct texts mean. `problems` go by a text's position."""

    values: list[float]
    problems: dict[int, str]
    notes: list[str]


def _reading(text: str, point: str) -> float | None:
    """The value of `text` if `point` is the decimal mark and the other mark groups thousands."""
    if not _WRITTEN_WITH[point].fullmatch(text):
        return None
    value = float(text.replace("," if point == "." else ".", "").replace(",", "."))
    return value if math.isfinite(value) else None


def _tidy(text: str) -> str:
    text = text.replace("−", "-").removeprefix("'")
    return re.sub(r"[^\d.,+-]", "", text) if _SPACED_THOUSANDS.fullmatch(text) else text


def _not_a_number(text: str) -> str:
    if text == UNSAVED_FORMULA:
        return "this formula has no saved result. Open the workbook in Excel and save it again."
    return f"{quoted(text)} is not a number. Write a number, or leave it blank if it is unknown."


def parse_numbers(texts: Sequence[str], semicolons: bool, whole: bool) -> Column:
    """Read one column's distinct texts, NaN where unknown.

    "1,234" and "1.234" can each be read in two ways. The column's other values decide, then the
    need for a `whole` number, then `semicolons`, which go with a decimal comma.
    """
    column = Column([math.nan] * len(texts), {}, [])
    two_ways: dict[int, dict[str, float]] = {}
    proof: dict[str, int] = {}
    for position, text in enumerate(texts):
        if text.isdecimal() and len(text) < 20:
            column.values[position] = float(text)
        elif _PLAIN_DECIMAL.fullmatch(text):
            column.values[position] = float(text)
            proof.setdefault(".", position)
        elif not _UNKNOWN.fullmatch(text):
            text = _tidy(text)
            readings = {
                point: value for point in ".," if (value := _reading(text, point)) is not None
            }
            if not readings:
                column.problems[position] = _not_a_number(texts[position])
            elif len(set(readings.values())) == 2:
                two_ways[position] = readings
            else:
                point, column.values[position] = readings.popitem()
                if not readings:
                    proof.setdefault(point, position)
    for position, readings in two_ways.items():
        text = texts[position]
        mark = "," if "," in text else "."
        if len(proof) == 1:
            [point] = proof
        elif proof or (whole and mark == "." and not semicolons):
            small, large = sorted(readings.values(), key=abs)
            column.problems[position] = (
                f"{quoted(text)} could be {small:g} or {large:g}. "
                "Write it as a plain number, without a separator for thousands."
            )
            continue
        else:
            point = {",": ".", ".": ","}[mark] if whole else "," if semicolons else "."
            if semicolons and not column.notes:
                column.notes.append(f"{quoted(text)} was read as {readings[point]:g}")
        column.values[position] = readings[point]
    return column
