"""`xlthermo addin build`, `install`, `remove` and `doctor`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from xlthermo.errors import InputError

if TYPE_CHECKING:
    from collections.abc import Iterable

    from xlthermo.excel.doctor import Finding

XSteam = Annotated[bool, typer.Option("--xsteam", help="Add XSteam's names, such as h_pT.")]


def register(app: typer.Typer) -> None:
    addin = typer.Typer(callback=_group, invoke_without_command=True, rich_markup_mode=None)
    for command in (install, doctor, remove, build):
        addin.command()(command)
    app.add_typer(addin, name="addin")


def _group(context: typer.Context) -> None:
    """Install, check or build the Excel add-in."""
    if context.invoked_subcommand is None:
        print(context.get_help())


def install(xsteam: XSteam = False) -> None:
    """Install the add-in for this user, tied to this Python."""
    from xlthermo.excel.computer import Computer

    computer = Computer.this()

    from xlthermo.excel.doctor import examine
    from xlthermo.excel.install import install
    from xlthermo.excel.launch import Python

    install(computer, Python.current(), xsteam=xsteam)
    print(f"Installed {computer.addin}")
    _report([finding for finding in examine(computer) if finding.cure])
    if computer.windows:
        print("Start Excel again, and try =STEAM_H_PT(3, 400) or the xlthermo tab.")
    else:
        print("Start Excel again. For functions in cells, press Add LAMBDAs on the xlthermo tab.")


def doctor(
    excel: Annotated[
        bool, typer.Option("--excel", help="Try the functions and buttons in Excel too.")
    ] = False,
) -> None:
    """Check the installed add-in, and print the cure for each problem."""
    from xlthermo.excel.computer import Computer

    computer = Computer.this()

    from xlthermo.excel.doctor import examine

    if not excel:
        _report(examine(computer))
        print("No problem found. To confirm it in Excel, run: xlthermo addin doctor --excel")
        return

    from xlthermo.excel import trial

    _report([*trial.facts(), *examine(computer)])
    print("Excel starts now. Leave it alone until it closes, which takes a few minutes.")
    _report(trial.in_excel(computer))
    print("No problem found.")


def remove() -> None:
    """Remove the add-in."""
    from xlthermo.excel.computer import Computer

    computer = Computer.this()

    from xlthermo.excel.install import remove

    print("\n".join(f"Removed {path}" for path in remove(computer)) or "It is not installed.")


def build(
    output: Annotated[Path, typer.Option("--output", "-o", help="The .xlam to write.")],
    python: Annotated[
        str | None,
        typer.Option(metavar="PATH", help="python.exe on the Windows computer that will use it."),
    ] = None,
    xsteam: XSteam = False,
) -> None:
    """Write the add-in to a file, without Excel."""
    from xlthermo.core.files import write_atomically
    from xlthermo.excel import package
    from xlthermo.excel.launch import Python

    if output.suffix.lower() != ".xlam":
        raise InputError(f"cannot write {output}: the name must end in .xlam")
    pinned = Python.current() if python is None else Python.on_windows(python)
    write_atomically(output, package.build(pinned, xsteam=xsteam))
    print(f"Wrote {output}, which starts {pinned.executable}")
    if python is None and sys.platform != "win32":
        print("Note: for Excel on Windows, give that computer's python.exe with --python.")
    if output.name.lower() != package.FILE_NAME:
        print(f"Note: name it {package.FILE_NAME} before Excel loads it.")


def _report(findings: "Iterable[Finding]") -> None:
    """Print the findings, and end with status 1 if any is a problem."""
    failed = False
    for finding in findings:
        print(f"{'FAIL' if finding.cure else 'ok  '}  {finding.topic}: {finding.text}", flush=True)
        if finding.cure:
            failed = True
            print(f"      Cure: {finding.cure}")
    if failed:
        raise typer.Exit(1)
