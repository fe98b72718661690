"""Edits a copy of the package between runs, as a developer or an upgrade in place does."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import kenyadash

TOY = {
    "__init__.py": "",
    "rates.py": "RATE = 2",
    "unrelated.py": "OTHER = 1",
    "steps/__init__.py": "from .. import rates\nSTEP = 10 * rates.RATE",
    "kernel.py": """
from numba import njit
from kenyadash.models.toy.steps import STEP

@njit(cache=True)
def advance(x):
    return x + STEP
""",
}
PROGRAM = """
from kenyadash.models.toy.kernel import advance
print(advance(1), "loaded" if advance.stats.cache_hits else "compiled")
"""


@pytest.mark.slow
def test_a_kernel_is_compiled_again_only_when_something_that_it_imports_changes(tmp_path):
    package, ignored = tmp_path / "kenyadash", shutil.ignore_patterns("__pycache__")
    shutil.copytree(Path(kenyadash.__file__).parent, package, ignore=ignored)
    toy = package / "models" / "toy"
    (toy / "steps").mkdir(parents=True)
    for name, source in TOY.items():
        (toy / name).write_text(source)

    def run():
        # Python's own cache can miss an edit that keeps a file's size and second.
        command = [sys.executable, "-B", "-c", PROGRAM]
        variables = os.environ | {"PYTHONPATH": str(tmp_path)}
        return subprocess.check_output(command, cwd=tmp_path, env=variables, text=True).strip()

    assert run() == "21 compiled"
    (toy / "unrelated.py").write_text("OTHER = 2")
    assert run() == "21 loaded"
    (toy / "rates.py").write_text("RATE = 3")
    assert run() == "31 compiled"
