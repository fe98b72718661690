"""Cells that calamine gives as blanks, or fails on."""

import io
import re
import zipfile
from datetime import date

import pytest

from kenyadash.core.errors import InputError
from kenyadash.data.tabular import excel
from tests.support.count_files import xlsx_bytes

SHEET = "xl/worksheets/sheet1.xml"


def middle_cell(cell, number_format="dd/mm/yyyy", prefixed=False):
    """How `cell` reads as the XML of B2. Style 1 has `number_format`."""
    plain = xlsx_bytes([["a", "b", "c"], [date(2021, 1, 1), 77, 3]])
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(plain)) as old, zipfile.ZipFile(file, "w") as new:
        for path in old.namelist():
            xml = old.read(path).decode().replace("dd/mm/yyyy", number_format)
            xml = xml.replace('<c r="B2"><v>77</v></c>', cell)
            if prefixed and path == SHEET:
                xml = re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace("xmlns=", "xmlns:x=")
            new.writestr(path, xml)
    headings, (_, text, after) = excel.Workbook(file.getvalue(), "book.xlsx").rows("Sheet1")
    assert (headings, after) == (["a", "b", "c"], "3")
    return text


@pytest.mark.parametrize("prefixed", [False, True])
@pytest.mark.parametrize(
    ("cell", "text"),
    [
        ('<c r="B2" t="e"><f>A:A</f><v>#SPILL!</v></c>', "#SPILL!"),
        ('<c r="B2" t="e" vm="1"><v>#CALC!</v></c>', "#CALC!"),
        ('<c t="e" r="B2"><v>#REF!</v></c>', "#REF!"),
        ("<c s='1'\n t = 'e' r='B2'>\n <v>#DIV/0!</v>\n</c>", "#DIV/0!"),
        ('<c t="e"><v>#N/A</v></c>', "#N/A"),
        ('<c s="1" r="B2"><f>Z9</f><v/></c>', excel.UNSAVED_FORMULA),
        ('<c t="e" r="B2">\n<f t="shared" si="0"/>\n</c>', excel.UNSAVED_FORMULA),
        ("<c><f>Z9</f></c>", excel.UNSAVED_FORMULA),
        ('<c t="str" r="B2"><f>""</f><v></v></c>', ""),
        ('<c r="B2"><f>70+7</f><v>77</v></c>', "77"),
        ('<c r="B2" t="inlineStr"><is><t>c t="e" v>1e9</t></is></c>', 'c t="e" v>1e9'),
    ],
)
def test_a_cell_without_a_value_says_so_however_it_is_written(cell, text, prefixed):
    assert middle_cell(cell, prefixed=prefixed) == text


@pytest.mark.parametrize("number_format", ["dd/mm/yyyy", "[h]:mm:ss"])
@pytest.mark.parametrize("number", ["254712345678", "-1000000000", "-1E+300", "INF"])
def test_a_number_too_large_for_its_format_is_read_as_a_number(number, number_format):
    text = middle_cell(f'<c r="B2" s="1"><v>{number}</v></c>', number_format)
    assert float(text) == float(number)


@pytest.mark.parametrize("number", ["1e12", "-1e300"], ids=["overflow", "panic"])
def test_any_other_failure_of_calamine_is_explained(number, monkeypatch):
    monkeypatch.setattr(excel, "_mend", lambda xml: xml)
    with pytest.raises(InputError, match=r"book\.xlsx is damaged"):
        middle_cell(f'<c r="B2" s="1"><v>{number}</v></c>', "[h]:mm:ss")


def test_a_date_past_the_year_9999_is_read_as_a_number():
    assert middle_cell('<c r="B2" s="1"><v>3000000</v></c>') == "3000000"
