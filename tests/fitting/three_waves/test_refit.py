"""`kenyadash fit` on a user's file, with the sampler cut short."""

import subprocess
import sys
from datetime import date

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

from kenyadash.bundle.posterior import read_bundle
from kenyadash.cli import build_app
from kenyadash.core.counties import COUNTY_NAMES
from kenyadash.core.errors import BundleError, InputError
from kenyadash.fitting.three_waves import pipeline
from kenyadash.fitting.three_waves.stage_2 import derive_stage_2
from kenyadash.models.runs import Waning
from tests.support.fits import HASTY, synthetic_table, write_table
from tests.support.shipped import shipped_bundle


@pytest.fixture(scope="module")
def shipped():
    return shipped_bundle()


@pytest.fixture
def run_fit(tmp_path, scheduler, monkeypatch):
    real_fit = pipeline.fit
    monkeypatch.setattr(
        pipeline, "fit", lambda request, given: real_fit(request, given._replace(effort=HASTY))
    )

    def run(table, *flags, out=tmp_path / "out"):
        data = write_table(tmp_path / "counts [final].csv", table)
        arguments = ["fit", "--data", data, "--out", out, "--scheduler", scheduler, *flags]
        result = CliRunner().invoke(build_app(), list(map(str, arguments)), catch_exceptions=False)
        assert result.exit_code == 0, result.output
        return read_bundle(out), " ".join(result.output.split())

    return run


def rows(bundle, place, stream):
    check = bundle.fit_check
    return check[(check["place"] == place) & (check["stream"] == stream)].reset_index(drop=True)


@pytest.mark.slow
def test_one_county_gives_a_whole_bundle_with_the_rest_carried_over(run_fit, shipped, tmp_path):
    table = synthetic_table(["Nakuru", "Lamu"], date(2021, 8, 31))
    bundle, printed = run_fit(table, "--county", "NAKURU county", "--until", "2021-07-31")

    fit = bundle.fits["Nakuru"]
    assert (fit.origin, fit.data_end, fit.converged) == ("fitted", date(2021, 7, 31), False)
    assert "past what the model can explain" in fit.warnings[0]
    for name in set(COUNTY_NAMES) - {"Nakuru"}:
        assert bundle.fits[name] == shipped.fits[name].model_copy(update={"origin": "carried over"})
        assert np.array_equal(bundle.draws[name], shipped.draws[name])
    assert bundle.command == (
        "kenyadash fit --data 'counts [final].csv' --out out --county Nakuru --until 2021-07-31"
    )

    pd.testing.assert_frame_equal(rows(bundle, "Lamu", "deaths"), rows(shipped, "Lamu", "deaths"))
    assert rows(bundle, "Nakuru", "deaths")["end"].max() == pd.Timestamp("2021-07-31")
    national = rows(bundle, "Kenya", "deaths")
    counties = bundle.fit_check.query("place != 'Kenya' and stream == 'deaths'")
    assert national["end"].max() == pd.Timestamp("2021-03-31")
    assert national["observed"].sum() == counties.query("end < '2021-04-01'")["observed"].sum()

    saved = " ".join((tmp_path / "out/report.txt").read_text().split())
    assert saved in printed
    for phrase in (
        "Carried over from the previous bundle: 46 counties",
        "Did not pass, and marked on maps: Nakuru",
        "Rival modes",
        "of monthly totals",
        "Nakuru: The data run to 31 July 2021",
        "Nakuru: attack rate",
    ):
        assert phrase in saved
    assert not (tmp_path / "out/.checkpoints").exists()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("missing", "said"),
    [
        (["pcr_tests", "sero_positive", "sero_tests"], "Fitted without blood samples: Nakuru"),
        (["pcr_positive", "pcr_tests"], "Fitted without PCR tests: Nakuru"),
        (["deaths"], "Fitted without deaths: Nakuru"),
    ],
)
def test_a_stream_may_be_missing(run_fit, small_bundle, missing, said):
    bundle, printed = run_fit(synthetic_table(["Nakuru"]).drop(columns=missing), out=small_bundle())
    assert said in printed
    assert bundle.fits["Nakuru"].warnings
    assert np.min(bundle.draws["Nakuru"]) > 0
    streams = {"pcr_positive", "sero_positive", "deaths"} - set(missing)
    assert set(bundle.fit_check["stream"]) == streams
    assert bundle.fits["Lamu"].origin == "imported"


@pytest.mark.slow
def test_deaths_alone_refit_only_the_fatality_rates(run_fit, shipped):
    deaths = synthetic_table(["Lamu"])[["date", "county"]].assign(deaths=[0] * 123 + [1, 2] * 150)
    bundle, printed = run_fit(deaths)
    assert "only fatality rates were fitted: Lamu" in printed
    assert np.array_equal(bundle.draws["Lamu"][:15], shipped.draws["Lamu"][:15])
    assert rows(bundle, "Lamu", "deaths")["mean"].sum() == pytest.approx(450, rel=0.05)
    assert rows(bundle, "Lamu", "pcr_positive").equals(rows(shipped, "Lamu", "pcr_positive"))


@pytest.mark.slow
def test_assumptions_change_the_fit_and_stay_recorded_by_county(run_fit, small_bundle):
    table, out = synthetic_table(["Kwale", "Lamu"]), small_bundle()
    usual, _ = run_fit(table, out=out)
    derived, _ = run_fit(table, "--stage-2-priors", "derived", out=out)
    rural = {name: list(pair) for name, pair in derive_stage_2(derived.draws)["rural"].items()}
    assert derived.settings["derived_stage_2_priors"] == {"Lamu": rural}
    assert np.array_equal(derived.draws["Kwale"].r0, usual.draws["Kwale"].r0)
    assert derived.fits["Lamu"].best_log_posterior != usual.fits["Lamu"].best_log_posterior

    waning = ("--immunity-days", 90, "--waned-susceptibility", 1)
    waned, printed = run_fit(table, "--county", "Kwale", *waning, out=out)
    assert waned.posterior("Kwale").waning == Waning(90, 1)
    assert waned.posterior("Lamu").waning == Waning()
    assert waned.fits["Kwale"].best_log_posterior < usual.fits["Kwale"].best_log_posterior - 5
    assert waned.settings["derived_stage_2_priors"] == {"Lamu": rural}
    assert "National figures therefore mix assumptions" in printed


@pytest.mark.slow
def test_a_damaged_bundle_is_not_carried_over(run_fit, small_bundle):
    out = small_bundle()
    next(out.glob("draws-*")).write_bytes(b"")
    with pytest.raises(BundleError, match="is damaged"):
        run_fit(synthetic_table(["Lamu"]), out=out)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--county", "Nairobbi"], "Did you mean Nairobi"),
        (["--until", "04/05/2021"], "--until: '04/05/2021' is not a date"),
        (["--immunity-days", "0"], "--immunity-days must be from 14"),
        (["--immunity-days", "nan"], "--immunity-days must be from 14"),
        (["--waned-susceptibility", "16"], "for 16%, give 0.16"),
        (["--model", "serology", "--immunity-days", "90"], "applies only to --model three-waves"),
        (["--workers", "2"], "cannot go with --scheduler"),
    ],
)
def test_bad_options_are_named(run_fit, flags, message):
    with pytest.raises(InputError, match=message):
        run_fit(synthetic_table(["Lamu"]), *flags)


@pytest.mark.slow
def test_without_the_extra_the_command_says_what_to_install(tmp_path):
    program = (
        "import sys; sys.modules.update(nutpie=None, dask=None, distributed=None);"
        "from kenyadash.cli import main; main()"
    )
    command = [sys.executable, "-c", program, "fit", "--data", tmp_path, "--out", tmp_path]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 1
    assert result.stderr.startswith("Error: Fitting needs packages that are not installed (nutpie")
