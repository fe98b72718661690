"""The `kenyadash` command."""

import importlib
import pkgutil
import sys

import typer

from kenyadash.errors import InputError


def build_app() -> typer.Typer:
    app = typer.Typer(
        help="COVID-19 in Kenya's 47 counties: serve the dashboard, run scenarios and fit models.",
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
    )
    app.callback()(lambda: None)
    for module in pkgutil.iter_modules(__path__):
        commands = importlib.import_module(f"{__name__}.{module.name}")
        if hasattr(commands, "register"):
            commands.register(app)
    return app


def main() -> None:
    try:
        build_app()(prog_name="kenyadash")
    except InputError as error:
        sys.exit(f"Error: {error}")
    except OSError as error:
        sys.exit(
            f"Error: {error.strerror}: {error.filename}" if error.filename else f"Error: {error}"
        )
