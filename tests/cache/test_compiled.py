"""Numba's cache, tried on a one-line kernel whose own folder cannot be written to."""

import os
import subprocess
import sys

import pytest

PROGRAM = """
import sys
from pathlib import Path
from numba import njit
from kenyadash.cache import compiled
compiled._PACKAGE = Path(__file__).parent / "__pycache__"
compiled.prepare_kernel_cache(Path(sys.argv[1]))

@njit(cache=True)
def double(x):
    return 2 * x

print(double(21), "loaded" if double.stats.cache_hits else "compiled")
"""


@pytest.fixture
def start(tmp_path):
    (tmp_path / "program.py").write_text(PROGRAM)
    # A file in place of a folder stops root from writing there too.
    blocked = tmp_path / "__pycache__"
    blocked.touch()
    variables = {name: text for name, text in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    variables |= {"HOME": str(blocked), "XDG_CACHE_HOME": str(blocked)}

    def start(cache_dir):
        command = [sys.executable, tmp_path / "program.py", cache_dir]
        return subprocess.check_output(command, env=variables, text=True).strip()

    return start


def test_kernels_are_kept_in_the_cache_folder_and_replaced_when_damaged(start, tmp_path):
    assert start(tmp_path / "cache") == "42 compiled"
    files = list((tmp_path / "cache" / "kernels").rglob("*.nb?"))
    assert files
    for path in files:
        path.write_bytes(b"damaged")
    assert start(tmp_path / "cache") == "42 compiled"
    assert start(tmp_path / "cache") == "42 loaded"


def test_kernels_run_without_any_cache_folder(start, tmp_path):
    assert start(tmp_path / "__pycache__" / "cache") == "42 compiled"
