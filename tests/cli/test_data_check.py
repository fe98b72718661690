import json

import pytest
from typer.testing import CliRunner

from kenyadash.cli import build_app
from kenyadash.core.errors import InputError


@pytest.fixture
def check(tmp_path):
    def run(rows, *options):
        (tmp_path / "counts.csv").write_text("date;county;pcr_positive;deaths\n" + rows)
        arguments = ["data", "check", str(tmp_path / "counts.csv"), *options]
        return CliRunner().invoke(build_app(), arguments)

    return run


ROWS = "01/02/2021;Lamu;3;\n02/02/2021;Lamu;4;\n01/02/2021;047;1200;0\n"


def test_for_people(check):
    lines = [" ".join(line.split()) for line in check(ROWS).stdout.splitlines()]
    assert {"Lamu 7 unknown", "Total 1,207 0"} <= set(lines)
    assert lines[3].endswith("to 2 February 2021")
    assert any("Day first was assumed" in line for line in lines)
    assert lines[-1].endswith("give --date-order month.")


def test_for_programs(check):
    summary = json.loads(check(ROWS, "--json").stdout)
    assert summary["totals"] == {
        "Lamu": {"pcr_positive": 7},
        "Nairobi": {"pcr_positive": 1200, "deaths": 0},
    }
    assert (summary["kind"], summary["last_date"]) == ("plain", "2021-02-02")


def test_a_program_gets_its_error_as_json(check):
    result = check("01/02/2021;Lamu;-3;\n", "--json")
    assert isinstance(result.exception, InputError)
    assert "row 2" in json.loads(result.stdout)["error"]
