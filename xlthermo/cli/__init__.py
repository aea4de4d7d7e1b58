"""The command line: argument parsing and printing only.

A command imports what it needs when it runs, so that `--help` starts quickly.
"""

import atexit
import gc
import importlib
import pkgutil
import sys
from collections.abc import Sequence
from typing import Annotated, Any, NoReturn

import typer
from typer.core import TyperGroup

from xlthermo import __version__
from xlthermo.cli import _console
from xlthermo.cli._values import accept_negative_values
from xlthermo.errors import NoSolutionError, XlthermoError

#: The commands as `--help` groups them. One that is not named here ends the first group.
_SECTIONS = {
    "Your workbook": "addin lambdas seek solve sweep uncertainty fit refresh recalc share",
    "The plant": "functions calc list make",
    "Teaching": "assign batch check template",
}


class _Sections(TyperGroup):
    """Lists the commands under headings, each with the whole of its first sentence."""

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        sections = {title: names.split() for title, names in _SECTIONS.items()}
        placed = {name for names in sections.values() for name in names}
        next(iter(sections.values())).extend(name for name in self.commands if name not in placed)
        width = max(map(len, self.commands))
        for title, names in sections.items():
            with formatter.section(title):
                formatter.write_dl(
                    [(x.ljust(width), self.commands[x].get_short_help_str(200)) for x in names]
                )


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
        cls=_Sections,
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
