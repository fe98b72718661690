"""The `kenyadash` command."""

import importlib
import os
import pkgutil
import sys
from typing import Annotated

import typer

from kenyadash import __version__
from kenyadash.cache.folders import stand_in_for_home
from kenyadash.cli.printing import print_in_any_encoding
from kenyadash.core.errors import InputError
from kenyadash.core.settings import read_settings


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"kenyadash {__version__}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Runs before every command, unless an option's callback has ended the program."""
    from kenyadash.cache.compiled import prepare_kernel_cache

    stand_in_for_home()
    # The other variables are not every command's business, and may be wrong.
    variable = "KENYADASH_CACHE_DIR"
    prepare_kernel_cache(read_settings({variable: os.environ.get(variable, "")}).cache_dir)


def build_app() -> typer.Typer:
    app = typer.Typer(
        help="COVID-19 in Kenya's 47 counties: serve the dashboard, run scenarios and fit models.",
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
    )
    app.callback()(_options)
    for module in pkgutil.iter_modules(__path__):
        commands = importlib.import_module(f"{__name__}.{module.name}")
        if hasattr(commands, "register"):
            commands.register(app)
    return app


def main() -> None:
    print_in_any_encoding()
    try:
        build_app()(prog_name="kenyadash")
    except InputError as error:
        sys.exit(f"Error: {error}")
    except OSError as error:
        sys.exit(
            f"Error: {error.strerror}: {error.filename}" if error.filename else f"Error: {error}"
        )
