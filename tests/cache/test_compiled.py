"""Numba's cache, tried on a one-line kernel whose own folder cannot be written to."""

import os
import subprocess
import sys
import tempfile
from types import SimpleNamespace

import pytest

from kenyadash.cache.folders import is_writable

PROGRAM = """
import subprocess, sys
from pathlib import Path
from numba import njit
from kenyadash.cache import compiled
compiled._PACKAGE = Path(__file__).parent
compiled.prepare_kernel_cache(Path(sys.argv[1]))

@njit(cache=True)
def double(x):
    return 2 * x

print(double(21), "loaded" if double.stats.cache_hits else "compiled", flush=True)
if child_cache_dir := sys.argv[2:]:
    subprocess.run([sys.executable, __file__, *child_cache_dir], check=True)
"""


@pytest.fixture
def start(tmp_path):
    (tmp_path / "program.py").write_text(PROGRAM)
    # A file in place of a folder stops root from writing there too.
    blocked = tmp_path / "__pycache__"
    blocked.touch()
    variables = {name: text for name, text in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    variables |= {"HOME": str(blocked), "XDG_CACHE_HOME": str(blocked), "TMPDIR": str(tmp_path)}

    def start(*cache_dirs, **more):
        command = [sys.executable, tmp_path / "program.py", *cache_dirs]
        return subprocess.check_output(command, env=variables | more, text=True).strip()

    return start


@pytest.mark.slow
def test_kernels_are_kept_in_the_cache_folder_and_replaced_when_damaged(start, tmp_path):
    assert start(tmp_path / "cache") == "42 compiled"
    files = list((tmp_path / "cache" / "kernels").rglob("*.nb?"))
    assert files
    for path in files:
        path.write_bytes(b"damaged")
    assert start(tmp_path / "cache") == "42 compiled"
    assert start(tmp_path / "cache") == "42 loaded"


@pytest.mark.slow
def test_without_a_cache_folder_they_are_kept_among_the_temporary_files(start, tmp_path):
    nowhere = tmp_path / "__pycache__" / "cache"
    assert start(nowhere, NUMBA_CACHE_DIR=str(nowhere)) == "42 compiled"
    assert start(nowhere) == "42 loaded"


@pytest.mark.slow
def test_kernels_run_with_nowhere_at_all_to_keep_them(start, tmp_path):
    (tmp_path / f"kenyadash-{os.geteuid()}").touch()
    assert start(tmp_path / "__pycache__" / "cache") == "42 compiled"


@pytest.mark.slow
def test_a_child_process_uses_its_parents_kernels(start, tmp_path):
    assert start(tmp_path / "cache", tmp_path / "other") == "42 compiled\n42 loaded"


def test_a_folder_that_refuses_is_tried_only_once(tmp_path, monkeypatch):
    tried = []

    def refuse(path, *args, **options):
        tried.append(path)
        assert len(tried) == 1
        raise PermissionError

    with monkeypatch.context() as as_on_windows:
        as_on_windows.setattr(os, "open", refuse)
        as_on_windows.setattr(tempfile, "_os", SimpleNamespace(**vars(os) | {"name": "nt"}))
        assert not is_writable(tmp_path)
    assert tried
    assert is_writable(tmp_path)
    assert not list(tmp_path.iterdir())
