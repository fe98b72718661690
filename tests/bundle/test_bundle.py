import json
from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from kenyadash.bundle.fit_check import fit_check, share_inside
from kenyadash.bundle.posterior import CountyFit, RivalMode, read_bundle, write_bundle
from kenyadash.core.counties import find_places
from kenyadash.core.errors import BundleError
from kenyadash.data.counts.observations import Observations
from kenyadash.models.series import CountySeries
from kenyadash.models.three_waves.predictive import replicate
from tests.support.made_up import made_up_bundle

BUNDLE = made_up_bundle()


@pytest.fixture
def folder(tmp_path):
    write_bundle(tmp_path, BUNDLE)
    return tmp_path


def edit_manifest(folder, change):
    manifest = json.loads((folder / "manifest.json").read_text())
    change(manifest)
    (folder / "manifest.json").write_text(json.dumps(manifest))


def test_a_bundle_reads_back_exactly(folder):
    assert read_bundle(folder).checksum == BUNDLE.checksum


def test_a_write_that_stops_short_leaves_the_old_bundle(folder, monkeypatch):
    replace_file = Path.replace

    def fail_at_the_manifest(source, target):
        if target.name == "manifest.json":
            raise OSError("disk full")
        return replace_file(source, target)

    newer = made_up_bundle(seed=1)
    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", fail_at_the_manifest)
        with pytest.raises(OSError, match="disk full"):
            write_bundle(folder, newer)
    assert read_bundle(folder).checksum == BUNDLE.checksum
    write_bundle(folder, newer)
    assert read_bundle(folder).checksum == newer.checksum
    assert len(list(folder.iterdir())) == 3


def test_a_damaged_or_missing_table_is_named(folder):
    (table,) = folder.glob("draws-*")
    table.write_bytes(table.read_bytes()[:-1])
    with pytest.raises(BundleError, match=f"{table.name} is damaged"):
        read_bundle(folder)
    table.unlink()
    with pytest.raises(BundleError, match=f"Cannot read .*{table.name}"):
        read_bundle(folder)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda manifest: manifest.update(format_version=2, tables=0), "Upgrade kenyadash"),
        (lambda manifest: manifest.clear(), "not a bundle manifest"),
        (lambda manifest: manifest["tables"]["draws"].update(file="../x"), "not a bundle manifest"),
        (lambda manifest: manifest["settings"].update(seed=2), "changed after it was written"),
    ],
)
def test_a_bad_manifest_is_named(folder, change, message):
    edit_manifest(folder, change)
    with pytest.raises(BundleError, match=rf"manifest\.json.*{message}"):
        read_bundle(folder)


def test_weak_fits_say_why():
    sound = {"origin": "fitted", "max_rhat": 1.05, "min_ess": 100, "attack_rate_sd": 0.1}
    assert CountyFit(**sound).weaknesses == []
    rival = RivalMode(log_posterior_gap=2, attack_rate=0.5)
    faults = {"max_rhat": 1.06, "min_ess": 99, "attack_rate_sd": 0.11, "rival_modes": [rival]}
    for name, value in faults.items():
        assert len(CountyFit(**sound | {name: value}).weaknesses) == 1


@pytest.fixture(scope="module")
def observations():
    """Counts drawn from the model itself, with the number of swabs unknown for 100 days."""
    rng, days, tables = np.random.default_rng(0), 420, []
    for county in ("Nairobi", "Kiambu"):
        swabs = np.where(np.arange(days) < 100, np.nan, 300)
        plan = CountySeries(*np.zeros((5, days)))._replace(
            pcr_tests=swabs, sero_tests=np.full(days, 20.0)
        )
        counts = {k: v[:, 0] for k, v in replicate(BUNDLE.posterior(county), plan, rng).items()}
        dates = pd.date_range("2020-02-21", periods=days)
        tables.append(pd.DataFrame(plan._asdict() | counts).assign(date=dates, county=county))
    return Observations(pd.concat(tables))


@pytest.mark.slow
def test_the_models_own_counts_fall_inside_its_intervals_and_doubled_ones_do_not(observations):
    places = find_places(["Nairobi", "Kiambu"])
    assert share_inside(fit_check(BUNDLE, observations, places, "week", repeats=10)) > 0.9
    table = observations.table
    doubled = Observations(table.assign(sero_positive=2 * table.sero_positive + 1))
    check = fit_check(BUNDLE, doubled, places, "week", repeats=10)
    assert share_inside(check[check.stream == "sero_positive"]) < 0.2


def test_the_fit_check_covers_only_what_was_observed_and_fitted(observations):
    fit = CountyFit(origin="fitted", data_end=date(2020, 6, 10), deaths_end=date(2020, 5, 31))
    bundle = replace(BUNDLE, fits=dict.fromkeys(BUNDLE.fits, fit))
    check = fit_check(bundle, observations, find_places(["all"]), "month")
    assert set(check.place) == {"Kenya", "Nairobi", "Kiambu"}
    swabs = check[(check.place == "Kenya") & (check.stream == "pcr_positive")]
    assert list(swabs.start.astype(str)) == ["2020-04-15", "2020-05-01", "2020-06-01"]
    june = observations.table.query("'2020-06-01' <= date <= '2020-06-10'")
    assert swabs.observed.iloc[-1] == june.pcr_positive.sum()
    np.testing.assert_array_equal(swabs.tested, [np.nan, np.nan, 6000])
    assert check[check.stream == "deaths"].end.max() == pd.Timestamp("2020-05-31")
