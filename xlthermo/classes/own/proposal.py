"""Drafting the sheet of settings from a workbook's formulas."""

import contextlib
import dataclasses
import math
import os
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from xlthermo.assignments.framework.case import Request
from xlthermo.assignments.framework.own_variants import VariantTable
from xlthermo.classes._files import PROPOSED, is_signed
from xlthermo.classes._rules import words
from xlthermo.classes._solution import USUAL_SHARE
from xlthermo.classes._task import Which
from xlthermo.classes.own.handouts import failed
from xlthermo.classes.own.labelling import caption_of
from xlthermo.classes.own.model import Model, by_cell
from xlthermo.classes.own.references import References, tool_sheets
from xlthermo.classes.own.settings import (
    Answer,
    Input,
    Line,
    Settings,
    lines_of,
    settings_sheet,
    sheet_of,
)
from xlthermo.classes.own.task import OwnTask, handout_suffix
from xlthermo.classes.own.variants import USUAL_SPREAD, Variants
from xlthermo.classes.own.working import LOOK_UP, Working, copies, echoes, searches_of
from xlthermo.core.files import write_atomically
from xlthermo.engine import Engine
from xlthermo.errors import InputError, XlthermoError
from xlthermo.functions import CellError
from xlthermo.tables.files import read_grids
from xlthermo.xlsx import SavedWorkbook, scrubbing
from xlthermo.xlsx.addresses import Cell, column_letters, quoted
from xlthermo.xlsx.editor import Editor, Name

_MOST_INPUTS, _MOST_ANSWERS = 40, 30
#: A formula with so many copies is a table, as for a chart, and not a result.
_TABLE_ROWS = 5
#: A range of up to so many numbers is a list of inputs, such as a wall's layers.
_SHORT_LIST = 12
#: A whole number up to this with no unit is a count, and is not varied.
_LARGEST_COUNT = 12
#: Constants of nature and of conversion, which are not varied.
_CONSTANTS = (math.pi, 9.81, 273.15, 5.67, 5.67e-8, 8.314, 8314, 101325, 3600, 8760)


@dataclass(frozen=True)
class Proposal:
    """The settings that were drafted for a workbook.

    `inputs` and `answers` are the cells' names, and `notes` say what to look at. The sheet `title`
    has the `lines`, and is the only one of the workbook in `sheet`. It needs the new `names`, with
    which it follows cells that had none when rows are inserted. `file` is the copy that has both.
    """

    inputs: list[str]
    answers: list[str]
    notes: list[str]
    title: str
    lines: list[Line]
    sheet: bytes
    names: list[Name]
    file: Path | None = None


def has_settings(workbook: str | os.PathLike[str]) -> bool:
    """Whether a workbook has a sheet of settings."""
    return settings_sheet(SavedWorkbook.open(workbook)) is not None


def assign(
    workbook: str | os.PathLike[str],
    output: str | os.PathLike[str] | None = None,
    *,
    answers: Sequence[str] = (),
    table: str | os.PathLike[str] | None = None,
    lang: str = "en",
    encoding: str | None = None,
) -> Proposal:
    """Draft the settings of a solved `workbook`, and write a copy with them to `output`, if given.

    The answers are the `answers`, or else the formulas that the working ends in. A `table` of
    variants is copied into the sheet, once each of them has been solved.
    """
    book, text = SavedWorkbook.open(workbook), words(lang.strip().lower())
    if output is not None:
        _refuse_as_copy(Path(output), Path(workbook), Path(table) if table else None)
    if sheet := settings_sheet(book):
        raise InputError(
            f"{Path(workbook).name} has its settings already: edit the sheet {quoted(sheet)}, "
            "or delete it to start afresh"
        )
    references, notes = References(book, None), list[str]()
    asked = list(by_cell(references, list(map(Answer, answers))))
    asked = asked or _final_results(book, references.names, notes)
    working = Working(book, asked)
    given = _inputs(working, notes)
    rows: list[list[Any]] = []
    if table:
        request = Request(table=Path(table), encoding=encoding)
        notes += _try_variants(OwnTask(Path(workbook), request, list(map(str, asked))))[1]
        found = VariantTable(read_grids(Path(table), encoding), Path(table).name)
        variants = Variants(found, book, references, {})
        given = [*variants.inputs, *(cell for cell in given if cell not in variants.inputs)]
        rows = [[x, *map(variants.values(x).get, variants.inputs)] for x in variants.names()]
    names = _names(book, references, [*given, *asked])
    inputs = {cell: _input(working, asked, cell, names[cell], vary=not table) for cell in given}
    marked = {x: Answer(names[x], *caption_of(book, x)[:2], share=USUAL_SHARE) for x in asked}
    Model(book, None, {}, marked)  # it refuses an answer that holds no formula

    engine = working.engine_with({})
    values = {name: engine.value(cell) for cell, name in names.items()}
    for name in (name for name, value in values.items() if type(value) is CellError):
        raise InputError(f"{name} is an error in the workbook as it stands: mend it first")
    headings = [names[cell] for cell in given][: len(rows[0]) - 1 if rows else None]
    settings = Settings(list(inputs.values()), list(marked.values()))
    lines = list(lines_of(settings, values, [headings, *rows], text.lang))
    title = str(text("settings.sheet"))
    new = [
        Name(name, f"{quoted(cell.sheet)}!${column_letters(cell.column)}${cell.row}")
        for cell, name in names.items()
        if cell not in references.names
    ]
    proposal = Proposal(
        [names[cell] for cell in given],
        [names[cell] for cell in asked],
        list(dict.fromkeys(notes)),
        title,
        lines,
        sheet_of(lines, title),
        new,
    )
    if output is None:
        return proposal
    editor = Editor(book)
    editor.define(proposal.names)
    editor.add_sheets(proposal.sheet)
    write_atomically(output, editor.content(comment=PROPOSED))
    return dataclasses.replace(proposal, file=Path(output))


def try_settings(workbook: str | os.PathLike[str]) -> tuple[int, list[str]]:
    """Solve each variant in a workbook's settings. Returns their count, and notes on the settings.

    If any cannot be solved, the error lists them.
    """
    return _try_variants(OwnTask(Path(workbook), Request(), ()))


def _refuse_as_copy(output: Path, workbook: Path, table: Path | None) -> None:
    if output.suffix.lower() != (suffix := handout_suffix(workbook)):
        raise InputError(f"cannot write {output}: the name must end in {suffix}")
    if output.exists() and table and table.exists() and output.samefile(table):
        raise InputError(f"cannot write {output}: it is the table that is being read")
    try:
        is_edited = has_settings(output) and not is_signed(output, PROPOSED)
    except InputError:
        return
    if is_edited:
        raise InputError(f"{output} has settings that were edited, so it is not replaced")


def _try_variants(task: OwnTask) -> tuple[int, list[str]]:
    names, failures = task.variants.names() if task.variants else [], list[str]()
    for name in {task.data_of(name): name for name in reversed(names or [""])}.values():
        try:
            task.solution(Which(name))
        except XlthermoError as error:
            failures.insert(0, f"variant {name}: {error}" if name else str(error))
    if failures:
        raise failed(failures)
    return len(names), list(dict.fromkeys(task.notes))


def _final_results(book: SavedWorkbook, named: Collection[Cell], notes: list[str]) -> list[Cell]:
    """What Solver finds, the formulas that no other reads, and the few that have names."""
    engine, searches = Engine(SavedWorkbook(book.package)), searches_of(book)
    engine.load_all()
    changing = [cell for search in searches for cell in search.changing]
    counts, hidden = copies(engine), _unseen(book)
    unfit = {*engine.faults(), *echoes(book, changing)}
    # Where Solver seeks a value, the objective is the same in every variant.
    unfit |= {x.objective for x in searches if x.objective and not isinstance(x.model.goal, str)}
    reads = {x: y for x, y in engine.calculator.all_reads().items() if x.sheet not in hidden}
    single = {x: areas for x, areas in reads.items() if counts[x] < _TABLE_ROWS} or reads
    fit = [
        cell
        for cell, value in zip(single, engine.read(single), strict=True)
        if cell not in unfit and type(value) is not CellError and value not in (None, "")
    ]
    numbers = [cell for cell in fit if isinstance(engine.read([cell])[0], float)] or fit
    areas = {area for cell in numbers for area in single[cell]}
    cells, ranges = {x.first for x in areas if x.size == 1}, [x for x in areas if x.size > 1]
    found = {x for x in numbers if x not in cells and not any(area.holds(x) for area in ranges)}
    if len(chosen := set(numbers).intersection(named)) <= _SHORT_LIST:
        found |= chosen
    found |= {*changing, *(x.objective for x in searches if x.objective in numbers and x.objective)}
    if not found:
        raise InputError(f"{book.package.label} has no formula that could be an answer")
    return _first(book, found, _MOST_ANSWERS, "answers", notes)


def _inputs(working: Working, notes: list[str]) -> list[Cell]:
    """The numbers that the working reads, but for those in tables that it looks up."""
    book, hidden = working.book, _unseen(working.book)
    found = set()
    for cell, areas in working.reads.items():
        formula = book.formula(cell)
        most = 1 if formula and LOOK_UP.search(formula.text) else _SHORT_LIST
        found |= {place for area in areas if area.size <= most for place in area.cells()}
    numbers = {
        x for x in found if type(working.constants.get(x)) is float and x.sheet not in hidden
    }
    return _first(book, numbers - set(working.changing), _MOST_INPUTS, "inputs", notes)


def _unseen(book: SavedWorkbook) -> list[str]:
    """The sheets that a blank handout leaves out."""
    return [*scrubbing.hidden_sheets(Editor(book)), *tool_sheets(book)]


def _first(
    book: SavedWorkbook, cells: Collection[Cell], most: int, what: str, notes: list[str]
) -> list[Cell]:
    if len(cells) > most:
        notes.append(f"only the first {most} of {len(cells)} possible {what} are listed")
    return sorted(cells, key=lambda x: (book.sheet_names.index(x.sheet), x.row, x.column))[:most]


def _names(book: SavedWorkbook, references: References, cells: list[Cell]) -> dict[Cell, str]:
    """Each cell's own name, or a new one from the first words of its label."""
    taken, names = {name for _, name in book.names} | set(book.tables), {}
    for cell in cells:
        stem = "_".join(
            re.findall(r"[^\W\d_²³¹][^\W²³¹]*", caption_of(book, cell).label)[:4]
        ).lower()
        # A short word could be an address, and a plain one the name of a function.
        stem = stem if "_" in stem else f"{stem or 'cell'}_{cell.address.lower()}"
        options = (stem, *(f"{stem}_{number}" for number in range(2, len(cells) + len(taken) + 2)))
        names[cell] = references.names.get(cell) or next(x for x in options if x not in taken)
        taken.add(names[cell].lower())
    return names


def _input(working: Working, asked: list[Cell], cell: Cell, name: str, *, vary: bool) -> Input:
    """With a range around its value, if it is a measure and the answers can be had at both ends."""
    label, unit, _ = caption_of(working.book, cell)
    value = working.book.stored(cell)
    if not (vary and isinstance(value, float) and value) or name.lower() == "variant":
        return Input(name, label, unit)
    is_count = not unit and value.is_integer() and abs(value) <= _LARGEST_COUNT
    if is_count or any(math.isclose(value, x, rel_tol=1e-3) for x in _CONSTANTS):
        return Input(name, label, unit)
    step = 10.0 ** math.floor(math.log10(abs(value) * USUAL_SPREAD / 2))
    reach = step * math.floor(abs(value) * USUAL_SPREAD / step + 1e-9)
    low, high = (float(f"{value + sign * reach:.12g}") for sign in (-1, 1))
    whole = {"": 1.0, "%": 100.0}.get(unit, math.inf)  # an efficiency stays under it
    high = min(high, whole) if value <= whole else high
    with contextlib.suppress(XlthermoError):
        ends = [working.engine_with({cell: x}).read(asked) for x in (low, low + step, high)]
        if not any(type(result) is CellError for results in ends for result in results):
            return Input(name, label, unit, low, high, float(f"{step:.12g}"))
    return Input(name, label, unit)
