import json

import pytest
from typer.testing import CliRunner

from kenyadash.cli import build_app
from kenyadash.core.errors import InputError
from tests.support.count_files import RETURNS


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


def test_a_refusal_names_the_flag_that_settles_it():
    arguments = ["data", "check", str(RETURNS / "part-running-totals.csv"), "--json"]
    refusal = json.loads(CliRunner().invoke(build_app(), arguments).stdout)["error"]
    flag = refusal.split("Give ")[-1].split()[:2]
    assert flag == ["--meaning", "pcr_positive=cumulative"]
    summary = json.loads(CliRunner().invoke(build_app(), [*arguments, *flag]).stdout)
    assert summary["totals"]["Kisumu"]["pcr_positive"] == 1296


def test_flags_for_weeks(check):
    rows = "2021-02-01;Lamu;3;\n"
    summary = json.loads(check(rows, "--json", "--meaning", "weekly", "--week-date", "end").stdout)
    assert summary["periods"] == {
        "pcr_positive": [
            {"days": 7, "counts": 1, "first_date": "2021-01-26", "last_date": "2021-02-01"}
        ]
    }
    assert "weekly sums" in check(rows, "--meaning", "weekly").stdout


@pytest.mark.parametrize("flag", ["--column", "--meaning", "--date-order", "--file-county"])
def test_a_wrong_flag_is_named(check, flag):
    assert str(check(ROWS, flag, "nonsense").exception).startswith(flag)
