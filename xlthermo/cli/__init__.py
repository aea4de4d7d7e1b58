"""The command line: argument parsing and printing only.

A command imports what it needs when it runs, so that `--help` starts quickly.
"""

import atexit
import gc
import importlib
import pkgutil
import sys
from collections.abc import Sequence
from typing import Annotated, NoReturn

import typer

from xlthermo import __version__
from xlthermo.cli import _console
from xlthermo.cli._values import accept_negative_values
from xlthermo.errors import NoSolutionError, XlthermoError


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"xlthermo {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool,
        typer.Option("--version", help="Show the version.", callback=_show_version, is_eager=True),
    ] = False,
) -> None:
    """Thermal engineering for people who live in Excel.

    Exit status: 0 for success, 1 for no solution, 2 for bad input.
    """


def _application() -> typer.Typer:
    app = typer.Typer(
        callback=_root,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "terminal_width": 100},
    )
    for module in pkgutil.iter_modules(__path__):
        if not module.name.startswith("_"):
            importlib.import_module(f"{__name__}.{module.name}").register(app)
    accept_negative_values(app)
    return app


def main(args: Sequence[str] | None = None) -> NoReturn:
    """Run the command line and exit."""
    _console.prepare()
    if args is None:
        _console.restart_in_utf8()
        # A workbook is many small objects that all live to the end of the process: looking for
        # garbage among them, as it runs and again as it exits, takes a sixth of the time.
        gc.set_threshold(3_000_000 if sys.argv[1:2] == ["recalc"] else 200_000)
        atexit.register(gc.freeze)
    if not (sys.argv[1:] if args is None else args):
        args = ["--help"]
    try:
        status = _application()(args, prog_name="xlthermo", standalone_mode=False)
    except XlthermoError as error:
        _fail(str(error), 1 if isinstance(error, NoSolutionError) else 2)
    except typer.TyperException as error:
        _fail(error.format_message(), 2)
    except typer.Abort:
        _fail("interrupted", 130)
    except OSError as error:
        _fail(str(error), 2)
    sys.exit(status if isinstance(status, int) else 0)


def _fail(message: str, status: int) -> NoReturn:
    print(f"xlthermo: {' '.join(message.split())}", file=sys.stderr)
    sys.exit(status)
