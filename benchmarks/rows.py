"""The table of results."""

from collections.abc import Iterable
from typing import NamedTuple


class Row(NamedTuple):
    """`met` is None for a figure that has no target."""

    work: str
    result: str
    target: str = ""
    met: bool | None = None


def duration(seconds: float) -> str:
    if seconds < 1:
        return f"{seconds * 1000:.{1 if seconds < 0.01 else 0}f} ms"
    return f"{seconds:,.{1 if seconds < 100 else 0}f} s"


def markdown(rows: Iterable[Row]) -> str:
    verdicts = {True: "met", False: "**missed**", None: ""}
    lines = [f"| {row.work} | {row.result} | {row.target} | {verdicts[row.met]} |" for row in rows]
    return "\n".join(["| work | result | target | verdict |", "|---|---|---|---|", *lines])
