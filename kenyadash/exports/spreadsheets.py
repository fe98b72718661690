"""Workbooks in which text is only ever text: never a formula, a link or a number."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import IO, Any

from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.utility import xl_col_to_name
from xlsxwriter.worksheet import Worksheet

_DAY_ZERO = date(1899, 12, 30).toordinal()


class LongSheet(Worksheet):
    """A row of headings, written as usual, above rows that are added in blocks.

    XlsxWriter spends ten times as long on a cell, so these are kept as XML. A cell here is what
    follows its address, and an empty one is left out. The library's inner methods are used
    nowhere else.
    """

    def __init__(self) -> None:
        super().__init__()
        self.last_row = 0
        self._blocks: list[str] = []

    def number_cells(self, numbers: Iterable[object], style: Format | None = None) -> list[str]:
        """Each is a finite number, its digits, or None."""
        start = f"{_styled(style)}><v>"
        return ["" if number is None else f"{start}{number}</v></c>" for number in numbers]

    def date_cells(self, dates: Iterable[date]) -> list[str]:
        return self.number_cells(map(serial_number, dates), self.default_date_format)

    def text_cell(self, text: str, style: Format | None = None) -> str:
        index = self.str_table._get_shared_string_index(_never_markup(text))
        return f'{_styled(style)} t="s"><v>{index}</v></c>'

    def add_rows(self, columns: Sequence[Sequence[str]]) -> None:
        rows = [str(self.last_row + 2 + row) for row in range(len(columns[0]))]
        parts = [[f'<row r="{row}">' for row in rows]]
        for number, cells in enumerate(columns):
            name, pairs = xl_col_to_name(number), zip(rows, cells, strict=True)
            parts.append([cell and f'<c r="{name}{row}"{cell}' for row, cell in pairs])
        parts.append(["</row>"] * len(rows))
        self._blocks.append("".join(map("".join, zip(*parts, strict=True))))
        self.last_row += len(rows)

    def _write_dimension(self) -> None:
        corner = f"{xl_col_to_name(self.dim_colmax)}{self.last_row + 1}"
        self.fh.write(f'<dimension ref="A1:{corner}"/>')

    def _write_rows(self) -> None:
        super()._write_rows()
        self.fh.writelines(self._blocks)


def serial_number(when: date) -> int:
    return when.toordinal() - _DAY_ZERO


def new_workbook(file: IO[bytes]) -> Workbook:
    # In memory, because the server may have nowhere to write temporary files.
    return Workbook(file, {"in_memory": True, "default_date_format": "yyyy-mm-dd"})


def new_sheet(workbook: Workbook, name: str, kind: type[Worksheet] = Worksheet) -> Any:
    sheet = workbook.add_worksheet(name, kind)
    sheet.add_write_handler(str, _write_text)
    return sheet


def _styled(style: Format | None) -> str:
    return f' s="{style._get_xf_index()}"' if style else ""


def _never_markup(text: str) -> str:
    """XlsxWriter takes text of this shape for its own markup, and would not escape it."""
    return f"{text} " if text.startswith("<r>") and text.endswith("</r>") else text


def _write_text(sheet: Worksheet, row: int, column: int, text: str, *style: Any) -> int:
    return sheet.write_string(row, column, _never_markup(text), *style)
