"""Follow a tutorial as its reader would: `python -m scripts.tutorials engineer FOLDER`.

The tests and the pictures both start from this. These parts of a page are steps:

- A `console` block. Each line after `$ ` is a command, and the lines below it are what it prints.
- A code block below `<!-- write FILE -->` or `<!-- append FILE -->`.
- A code block below `<!-- read FILE -->`, which is what that file holds by then.
- A table below `<!-- type FILE SHEET -->`, whose columns are the row's number and then A, B and
  so on. A last column headed Shows has the value of the row's cell in column B.
  `<!-- type FILE SHEET from OTHER -->` opens OTHER, and saves it as FILE.
"""

import contextlib
import io
import os
import re
import shlex
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import openpyxl
from openpyxl.styles import Font

from xlthermo.cli import main
from xlthermo.engine import Engine

ROOT = Path(__file__).parent.parent
FOLDER = ROOT / "docs" / "tutorials"

_STEP = re.compile(
    r"^```console\n(?P<console>.*?)^```"
    r"|^<!-- (?P<verb>write|append|read) (?P<file>\S+) -->\n```\w*\n(?P<code>.*?)^```"
    r"|^<!-- type (?P<where>[^\n]+) -->\n(?P<table>(?:\|[^\n]*\n)+)",
    re.MULTILINE | re.DOTALL,
)
_COLUMN_WIDTHS = {"A": 30, "B": 12, "C": 12}


class Outcome(NamedTuple):
    """What a `step` of the page is `said` to show, and what it has `shown`."""

    step: str
    said: str
    shown: str


def follow(name: str, folder: Path) -> Iterator[Outcome]:
    """Take the steps of the tutorial `name` in `folder`, which is empty."""
    if name == "contributor":  # its reader edits the source, so it gets a copy
        for part in ("xlthermo", "tests"):
            shutil.copytree(ROOT / part, folder / part)
        shutil.copy(ROOT / "pyproject.toml", folder)
    for step in _STEP.finditer((FOLDER / f"{name}.md").read_text(encoding="utf-8")):
        if step["console"]:
            for entry in re.split(r"(?m)^\$ ", step["console"])[1:]:
                command, _, said = entry.partition("\n")
                yield Outcome(command, said, _run(command, folder))
        elif step["verb"] == "read":
            held = (folder / step["file"]).read_text(encoding="utf-8-sig")
            yield Outcome(step["file"], step["code"], held)
        elif step["verb"]:
            path = folder / step["file"]
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("a" if step["verb"] == "append" else "w", encoding="utf-8") as file:
                file.write(step["code"])
        else:
            yield from _type(step["table"], folder, *shlex.split(step["where"]))


def _run(command: str, folder: Path) -> str:
    """What the command prints, and its exit status unless that is 0."""
    program, *args = shlex.split(command)
    # Starting Python is most of a command's time, but an edited copy of the source needs it.
    is_edited = (folder / "xlthermo").is_dir()
    printed, status = _start(program, args, folder) if is_edited else _call(args, folder)
    return printed + (f"(exit status {status})\n" if status else "")


def _call(args: list[str], folder: Path) -> tuple[str, object]:
    printed = io.StringIO()
    with (
        contextlib.chdir(folder),
        contextlib.redirect_stdout(printed),
        contextlib.redirect_stderr(printed),
    ):
        try:
            main(args)
        except SystemExit as stop:
            return printed.getvalue(), stop.code


def _start(program: str, args: list[str], folder: Path) -> tuple[str, object]:
    done = subprocess.run(
        [sys.executable, "-m", program, *args],
        cwd=folder,
        env={**os.environ, "PYTHONPATH": str(folder), "PYTHONUTF8": "1"},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    )
    return done.stdout, done.returncode


def _type(table: str, folder: Path, file: str, title: str, *source: str) -> Iterator[Outcome]:
    """Type the table into a sheet, and save it."""
    headings, _, *rows = (
        [cell.strip(" `") for cell in line.strip("|").split("|")] for line in table.splitlines()
    )
    book = openpyxl.load_workbook(folder / source[-1]) if source else _new_book(title)
    said = {}
    for number, *cells in rows:
        for column, text in zip(headings[1:], cells, strict=True):
            if text and column == "Shows":
                said[f"{title}!B{number}"] = text
            elif text:
                is_number = re.fullmatch(r"-?[\d.]+", text)
                cell = book[title][f"{column}{number}"]
                cell.value = float(text) if is_number else text.strip("*")
                if text.startswith("**"):
                    cell.font = Font(name="Calibri", size=11, bold=True)
    (folder / file).parent.mkdir(exist_ok=True)
    book.save(folder / file)
    engine = Engine.open((folder / file).read_bytes())
    for address, text in said.items():
        yield Outcome(address, text, str(engine.value(address)))


def _new_book(title: str) -> openpyxl.Workbook:
    book = openpyxl.Workbook()
    book.active.title = title
    for column, width in _COLUMN_WIDTHS.items():
        book.active.column_dimensions[column].width = width
    return book


if __name__ == "__main__":
    empty = Path(sys.argv[2]).resolve()
    empty.mkdir(parents=True)
    for outcome in follow(sys.argv[1], empty):
        print(f"$ {outcome.step}\n{outcome.shown.rstrip()}")
