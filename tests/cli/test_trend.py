import json
from datetime import date

import numpy as np
import pytest
from pptx import Presentation
from typer.testing import CliRunner

from kenyadash.cli import build_app
from tests.support.known_r import WEEKDAYS, as_csv, epidemic, table

PATTERN = np.resize(WEEKDAYS, 70)
RISING = epidemic(np.full(70, 1.3), 400) * PATTERN
FALLING = epidemic(np.repeat([1.3, 0.7], [56, 14])) * PATTERN
THREE = table(RISING), table(FALLING, "Kisumu"), table(np.zeros(70), "Lamu")


@pytest.fixture
def trend(tmp_path):
    def run(tables, *options):
        (tmp_path / "counts.csv").write_bytes(as_csv(*tables))
        arguments = ["trend", str(tmp_path / "counts.csv"), *map(str, options)]
        return CliRunner().invoke(build_app(), arguments)

    return run


def slide_texts(path):
    return [
        " ".join(shape.text_frame.text for shape in slide.shapes if shape.has_text_frame)
        for slide in Presentation(path).slides
    ]


def test_for_programs(trend):
    answer = json.loads(trend(THREE, "--json").stdout)
    nairobi, kisumu = answer["counties"]["Nairobi"], answer["counties"]["Kisumu"]
    assert nairobi["date"] == nairobi["history"][-1]["date"] == "2025-03-16"
    assert nairobi["rt"]["lower"] < 1.3 < nairobi["rt"]["upper"]
    assert nairobi["doubling_days"]["mean"] == pytest.approx(13.6, abs=0.3)
    assert (kisumu["trend"], kisumu["doubling_days"]) == ("shrinking", None)
    assert list(answer["not_estimated"]) == ["Lamu"]
    assert not any("model" in warning for warning in answer["warnings"])


def test_for_people_with_slides_that_stand_alone(trend, tmp_path):
    printed = " ".join(trend(THREE, "--out", tmp_path / "a.pptx").stdout.split())
    assert printed.startswith("Reported cases in 3 counties together were")
    assert "Lamu too few to say" in printed
    place, counties = slide_texts(tmp_path / "a.pptx")
    assert "16 March 2025" in place
    assert "growing in 1 of 3 counties, and shrinking in 1" in counties
    for text in (printed, place, counties):
        assert "Reports follow infections" in text
        assert "5.5 days" in text


def test_one_county_and_another_disease(trend, tmp_path):
    options = "--county", "nairobi", "--generation-days", 12, "--generation-sd", 4, "--json"
    answer = json.loads(trend(THREE, *options, "--out", tmp_path / "a.pptx").stdout)
    (nairobi,) = answer["counties"].values()
    # For a gamma distribution, R = (1 + rate × scale) ** shape.
    assert nairobi["rt"]["mean"] == pytest.approx((1 + 0.051 * 16 / 12) ** 9, abs=0.03)
    (slide,) = slide_texts(tmp_path / "a.pptx")
    assert "12 days (standard deviation 4)" in slide


@pytest.mark.parametrize("year", [2009, 2024])
def test_any_year(trend, tmp_path, year):
    result = trend([table(RISING, start=date(year, 6, 1))], "--out", tmp_path / "a.pptx")
    assert f"were growing in the 14 days to 9 August {year}" in result.stdout
    assert f"9 August {year}" in slide_texts(tmp_path / "a.pptx")[0]


def test_a_slide_with_no_estimate_says_why(trend, tmp_path):
    trend([table([0] * 12 + [3])], "--out", tmp_path / "a.pptx")
    assert "too few cases in Nairobi to say" in slide_texts(tmp_path / "a.pptx")[0]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--county", "Meru"], "no rows for Meru"),
        (["--generation-days", 0], "from 1 to 30 days"),
        (["--out", "a.pdf"], "ends in .pptx"),
    ],
)
def test_refusals_name_the_cause(trend, options, cause):
    result = trend(THREE, "--json", *options)
    assert result.exit_code == 1
    assert cause in json.loads(result.stdout)["error"]
