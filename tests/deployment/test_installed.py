"""An installed copy serves the dashboard from outside the checkout."""

import shutil
import site
import subprocess
import sys
import venv
from pathlib import Path

import pytest

from tests.support.callbacks import CALLBACK, opening
from tests.support.server import running_server

pytestmark = pytest.mark.slow
CHECKOUT = Path(__file__).resolve().parents[2]


def run(*command, cwd):
    return subprocess.check_output(command, cwd=cwd, text=True).strip()


def built_wheel(folder):
    # With no flag, `build` makes the wheel from the source archive, so that is checked too.
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, CHECKOUT, cwd=folder)
    (wheel,) = folder.glob("*.whl")
    return wheel


def git_address(folder):
    if not (CHECKOUT / ".git").exists():
        pytest.skip("needs a git checkout")
    return f"git+{CHECKOUT.as_uri()}"


def install(source, folder):
    """A new environment with only kenyadash in it, which borrows this one's libraries."""
    venv.create(folder, symlinks=True)
    python = folder / "bin" / "python"
    (packages,) = folder.glob("lib/python*/site-packages")
    # The .pth files of a folder added this way are not read, so the checkout stays out of reach.
    (packages / "libraries.pth").write_text("\n".join(site.getsitepackages()))
    assert subprocess.run(
        [python, "-c", "import kenyadash"], cwd=folder, capture_output=True
    ).stderr
    options = ["--quiet", "--no-index", "--no-deps", "--no-build-isolation", "--ignore-installed"]
    run(python, "-m", "pip", "install", *options, source, cwd=folder)
    found = run(
        python, "-c", "import kenyadash.core.files as f; print(f.PRECOMPUTED_DIR)", cwd=folder
    )
    assert Path(found).is_relative_to(packages)
    return packages


def lend_compiled_kernels(packages):
    """Saves compiling them all again. Numba ignores any whose source differs."""
    for path in CHECKOUT.glob("kenyadash/**/__pycache__/*.nb[ic]"):
        if (folder := packages / path.parent.relative_to(CHECKOUT)).is_dir():
            shutil.copy(path, folder)


@pytest.mark.parametrize("source", [built_wheel, git_address])
def test_an_installed_copy_serves_every_page(tmp_path, source, head_start, monkeypatch):
    monkeypatch.delenv("PYTHONPATH", raising=False)
    lend_compiled_kernels(install(source(tmp_path), tmp_path / "environment"))
    command = [tmp_path / "environment" / "bin" / "kenyadash", "serve"]
    # The wheel computes everything for itself, which would show a file that it lacks.
    warm = None if source is built_wheel else head_start
    with running_server(command=command, head_start=warm) as server:
        assert "assets/core/" in server.get().text
        assert server.get("assets/start.js").ok
        assert len(server.get("_boundaries.json").json()["features"]) == 47
        for path in (
            "/",
            "/county",
            "/scenarios",
            "/evidence",
            "/outbreak",
            "/your-data",
            "/methods",
        ):
            page = server.post(CALLBACK, json=opening(path))
            assert page.ok, server.log
            assert "no such page" not in page.text and "cannot be opened" not in page.text
        body = {"measures": ["attack_rate"], "on": ["2021-06-01"]}
        kenya = server.post("api/v1/simulate", json=body).json()["results"]["Kenya"]
        assert kenya["baseline"]["attack_rate"]["mean"] == [pytest.approx(0.781, abs=0.04)]
