import pytest
from typer.main import get_command
from typer.testing import CliRunner

from kenyadash.cli import build_app


def paths(command, *path):
    yield path
    for name, inner in getattr(command, "commands", {}).items():
        yield from paths(inner, *path, name)


@pytest.mark.slow
def test_every_command_has_its_help_and_names_an_unknown_option():
    app = build_app()
    found = list(paths(get_command(app)))
    assert ("data", "check") in found
    for path in found:
        shown, refused = (
            CliRunner().invoke(app, [*path, flag]) for flag in ("--help", "--nothing")
        )
        assert (shown.exit_code, refused.exit_code) == (0, 2), path
        assert "Usage" in shown.output
        assert "No such option" in refused.output
    assert CliRunner().invoke(app, ["simulate"]).exit_code == 2
