"""The commands, from a copy that has nowhere for Numba to write, run by a user with no home."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from numba.core.caching import UserProvidedCacheLocator

pytestmark = pytest.mark.slow
CHECKOUT = Path(__file__).resolve().parents[2]
# As in a container that is run under a user number with no account.
PROGRAM = """
import pwd, sys
def no_such_user(number):
    raise KeyError(number)
pwd.getpwuid = no_such_user
from kenyadash.cli import main
"""


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    install, scratch = tmp_path_factory.mktemp("install"), tmp_path_factory.mktemp("scratch")
    for name in ("assets", "geo", "precomputed"):
        (install / name).symlink_to(CHECKOUT / name)
    package = install / "kenyadash"
    shutil.copytree(CHECKOUT / "kenyadash", package, ignore=shutil.ignore_patterns("__pycache__"))
    kernels = scratch / f"kenyadash-{os.geteuid()}" / ".cache" / "kenyadash" / "kernels"
    for marker in package.rglob("__init__.py"):
        # A file in place of a folder stops root from writing there too.
        marker.with_name("__pycache__").touch()
        # Lent, to save compiling them all again.
        lent = kernels / UserProvidedCacheLocator.get_suitable_cache_subpath(marker)
        lent.mkdir(parents=True)
        for path in (CHECKOUT / marker.parent.relative_to(install)).glob("__pycache__/*.nb[ic]"):
            shutil.copy(path, lent)
    variables = {"PYTHONPATH": str(install), "TMPDIR": str(scratch), "OPENBLAS_NUM_THREADS": "1"}

    def run(*arguments, program="main()"):
        command = [sys.executable, "-c", PROGRAM + program, *arguments]
        return subprocess.run(command, cwd=scratch, env=variables, capture_output=True, text=True)

    return run


def test_a_scenario_is_simulated(run, tmp_path):
    scenario, out = tmp_path / "scenario.json", tmp_path / "results.csv"
    scenario.write_text('{"alpha_transmissibility_percent": 0}')
    done = run("simulate", scenario, "--place", "Lamu", "--out", out)
    assert done.returncode == 0, done.stderr
    assert "Lamu" in out.read_text()


def test_any_command_can_then_load_the_sampler_and_so_can_its_workers(run):
    program = """
import subprocess
loading = "import kenyadash.fitting.sampler, kenyadash.models.catalogue"
try:
    main()
except SystemExit:
    subprocess.run([sys.executable, "-c", loading], check=True)
    exec(loading)
"""
    done = run("fit", "--help", program=program)
    assert done.returncode == 0, done.stderr
