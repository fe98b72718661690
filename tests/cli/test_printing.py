import subprocess
import sys

import pytest

from tests.support.server import clean_environment

PROGRAM = r"""
import typer
from kenyadash import cli
from rich.console import Console

words = "\u221220% \u2265 1\u202f000 Mũrang’a \u03b2"
def say(prog_name):
    typer.echo(words)
    Console().print(words)
    raise cli.InputError(words)

cli.build_app = lambda: say
cli.main()
"""


@pytest.mark.parametrize(
    ("encoding", "shown"),
    [
        ("cp1252", r"-20% >= 1 000 Murang’a \u03b2"),
        ("cp437", r"-20% ≥ 1 000 Murang'a \u03b2"),
        ("utf-8", "−20% ≥ 1\u202f000 Mũrang’a β"),
    ],
)
def test_what_an_encoding_lacks_gets_a_stand_in(tmp_path, encoding, shown):
    variables = clean_environment(tmp_path) | {"PYTHONIOENCODING": encoding}
    command = [sys.executable, "-c", PROGRAM]
    done = subprocess.run(command, env=variables, capture_output=True, encoding=encoding)
    assert (done.stdout, done.stderr) == (f"{shown}\n" * 2, f"Error: {shown}\n")
