import io
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

from kenyadash.bundle.exchange import export_draws, import_draws
from kenyadash.bundle.posterior import CountyFit, draws_table, read_bundle, write_bundle
from kenyadash.cli import build_app
from kenyadash.core.counties import KENYA
from kenyadash.core.errors import InputError
from kenyadash.data.draws_file import read_draws
from kenyadash.models.runs import Waning
from tests.support.count_files import HEADER, csv_bytes, made_up_rows
from tests.support.made_up import made_up_bundle

BUNDLE = made_up_bundle(draw_count=8)
TABLE = draws_table(BUNDLE)


def run(*arguments):
    words = ["posterior", *map(str, arguments)]
    return CliRunner().invoke(build_app(), words, catch_exceptions=False).stdout


def read(table):
    return read_draws(table.to_csv(index=False).encode(), "draws.csv")


@pytest.mark.slow
def test_export_then_import_is_exact_and_keeps_the_waning(tmp_path):
    fits = BUNDLE.fits | {"Lamu": CountyFit(origin="fitted", waning=Waning(365.25, 0.5))}
    write_bundle(tmp_path / "old", replace(BUNDLE, fits=fits))
    (tmp_path / "counts.csv").write_bytes(csv_bytes([HEADER, *made_up_rows(["Lamu"])]))
    run("export", tmp_path / "draws.csv.gz", "--bundle", tmp_path / "old")
    output = run(
        *["import", tmp_path / "draws.csv.gz", "--out", tmp_path / "new"],
        *["--data", tmp_path / "counts.csv", "--until", "2021-04-18"],
    )
    new = read_bundle(tmp_path / "new")
    pd.testing.assert_frame_equal(draws_table(new), TABLE, check_exact=True)
    assert (new.fits["Lamu"].waning, new.fits["Meru"].waning) == (Waning(365.25, 0.5), Waning())
    assert {fit.origin for fit in new.fits.values()} == {"imported"}
    assert 0 < new.fits["Lamu"].attack_rate_sd < 0.2
    assert new.data_end(KENYA) == date(2021, 4, 18)
    assert "Lamu" in set(new.fit_check["place"])
    assert "Too few draws (8)" in output
    assert all(fit.weaknesses for fit in new.fits.values())


def test_the_usual_waning_adds_no_columns():
    assert list(pd.read_csv(io.BytesIO(export_draws(BUNDLE)))) == list(TABLE)


def test_a_file_from_a_european_spreadsheet():
    table = TABLE.iloc[::-1, ::-1].assign(stored_log_likelihood=-1.5).rename(columns=str.upper)
    content = ("Draws\r\n" + table.to_csv(sep=";", decimal=",")).encode("utf-16")
    file = read_draws(content, "draws.csv")
    pd.testing.assert_frame_equal(
        draws_table(replace(BUNDLE, draws=file.draws)), TABLE, check_exact=True
    )
    assert "'STORED_LOG_LIKELIHOOD'" in file.notes[1]


@pytest.mark.slow
def test_the_authors_draws(shared):
    path = shared / "reference/three-waves/authors_draws.csv.gz"
    expected = pd.read_csv(path).query("county == 'Nairobi'")
    draws = read_draws(path.read_bytes(), path.name).draws
    assert len(draws) == 47
    np.testing.assert_array_equal(draws["Nairobi"].r0, expected["r0"])


@pytest.mark.parametrize(
    ("column", "value", "message"),
    [
        ("r0", 0, "row 5, column 'r0': it must be a number above 0 and at most 7"),
        ("initial_exposed", 0, "above 0"),
        ("lower_share", 1, "row 5, column 'lower_share': it must be a number from 0.5 to 0.999"),
        ("fatality_lower", np.nan, "row 5, column 'fatality_lower'"),
        ("variant_seed", np.inf, "'inf' is not a number"),
        ("draw", 2, "row 5: draw 2 of Baringo is repeated from row 4"),
        ("county", "Baringoo", "Did you mean Baringo"),
    ],
)
def test_a_faulty_cell(column, value, message):
    table = TABLE.copy()
    table.loc[3, column] = value
    with pytest.raises(InputError, match=message):
        read(table)


def test_a_missing_column():
    with pytest.raises(InputError, match="no column for school_factor"):
        read(TABLE.drop(columns="school_factor"))


def test_missing_counties_are_carried_over_and_thinned_openly():
    base = made_up_bundle(draw_count=16, seed=1)
    bundle, warnings = import_draws(read(TABLE.query("county == 'Lamu'")), lambda: base)
    assert (bundle.fits["Lamu"].origin, bundle.fits["Meru"].origin) == ("imported", "carried over")
    np.testing.assert_array_equal(bundle.draws["Lamu"].r0, BUNDLE.draws["Lamu"].r0)
    np.testing.assert_array_equal(bundle.draws["Meru"].r0, base.draws["Meru"].r0[::2])
    assert "1 of the 47 counties" in warnings[0]
    assert "8 evenly spaced ones were kept" in warnings[1]


def test_a_file_that_is_cut_short():
    with pytest.raises(InputError, match="West Pokot has 2 of the 8 draws"):
        import_draws(read(TABLE[:-6]), lambda: BUNDLE)
