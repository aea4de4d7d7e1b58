"""What each student's copy begins as: the lecturer's file, without what students must not see."""

import bisect
import dataclasses
import math
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from xlthermo.classes.own.model import Model
from xlthermo.classes.own.references import PLAIN_RANGE, study_sheets, tool_sheets
from xlthermo.core.relation import RELATIONS
from xlthermo.engine import Engine
from xlthermo.engine.dependants import dependants
from xlthermo.engine.recalc import some
from xlthermo.errors import InputError
from xlthermo.recording.helpers import helpers_in
from xlthermo.xlsx import SavedWorkbook, scrubbing
from xlthermo.xlsx.addresses import Cell
from xlthermo.xlsx.editor import Editor, Name

#: A number with so many significant digits does not equal a result by chance.
_TELLING_DIGITS = 5
#: A text is pointed out if it quotes an answer to so many.
_QUOTED_DIGITS = 3
_NUMBER = re.compile(r"-?\d+(?:[.,]\d+)?(?:E[+-]?\d+)?", re.IGNORECASE)
_LIBRARY_SEAL = re.compile(r"\[xlthermo \w+\]$")


@dataclass(frozen=True)
class Master:
    """The file's `content`. A blank one has empty cells for the `echoes`, which repeat inputs.

    `notes` say what was left out, and what the lecturer should look at.
    """

    content: bytes
    is_blank: bool
    echoes: Sequence[Cell] = ()
    notes: Sequence[str] = ()


def filled_master(model: Model) -> Master:
    """The solved workbook without its settings, which have everybody's variants, or studies."""
    editor = Editor(model.working.book)
    editor.define(model.landmarks.anchors())
    if gone := [*filter(None, [model.settings_sheet]), *study_sheets(editor.book)]:
        scrubbing.remove_sheets(editor, gone)
        scrubbing.drop_unused_strings(editor)
    return Master(editor.content(), is_blank=False)


def blank_master(model: Model, answers: Iterable[Any]) -> Master:
    """The workbook with no trace of its working.

    `answers` are those of the class, in case the lecturer keeps a copy of them in the workbook.
    """
    book, editor = model.working.book, Editor(model.working.book)
    hidden = [x for x in scrubbing.hidden_sheets(editor) if x != model.settings_sheet]
    added = [sheet for sheet in tool_sheets(book) if sheet not in hidden]
    for name in model.answers:
        if model.cells[name].sheet in (*hidden, *added):
            kind = "hidden sheet" if model.cells[name].sheet in hidden else "sheet of xlthermo's"
            raise InputError(f"the answer {name} is on a {kind}, which students never get")
    gone = [*hidden, *added, *filter(None, [model.settings_sheet])]
    formulas = {cell for sheet in book.sheet_names for cell, _ in book.sheet(sheet).formulas()}
    worked = (formulas - model.echoes.keys()) | set(model.working.changing)
    results = _Numbers([*answers, *_values(book, worked)])
    needed = {*model.working.constants, *model.given}
    pasted, unseen = [], []
    for sheet in (sheet for sheet in book.sheet_names if sheet not in gone):
        is_hidden = scrubbing.hidden_cells(editor, sheet)
        for place, saved in book.sheet(sheet).cells.items():
            cell = Cell(sheet, *place)
            if saved.value is None or saved.formula or cell in needed:
                continue
            if is_hidden(cell):
                unseen.append(cell)
            elif isinstance(saved.value, float) and results.has(repr(saved.value), _TELLING_DIGITS):
                pasted.append(cell)
    # A formula that repeats one of those would hand it on.
    doubtful = {*pasted, *unseen, *(x for x in _constants(book, gone) if x not in needed)}
    spoilt = dependants(model.echoes, doubtful)
    echoes = [cell for cell in model.echoes if cell not in spoilt and cell.sheet not in gone]

    emptied = {cell for cell in (*formulas, *worked, *pasted, *unseen) if cell.sheet not in gone}
    editor.enter(dict.fromkeys(emptied))
    library = _library(editor.names())
    kept = library | _harmless_names(editor.names(), book)
    editor.undefine(lambda name: name not in kept)
    editor.define(dataclasses.replace(name, comment="") for name in kept - library)
    editor.define(model.landmarks.anchors())
    scrubbing.remove_sheets(editor, gone)
    editor.undefine(lambda name: "#REF!" in name.formula)
    had_comments = scrubbing.scrub(editor, emptied, set(model.given))

    unread = [cell for cell in needed if cell.sheet in hidden]
    notes = [
        f"left out the hidden sheets {some(hidden)}" * bool(hidden),
        f"left out xlthermo's sheets {some(added)}" * bool(added),
        f"the working reads {some(sorted(unread))}, which students do not get" * bool(unread),
        f"emptied what looks like a copy of a result: {some(pasted)}" * bool(pasted),
        f"emptied what stood in hidden rows or columns: {some(unseen)}" * bool(unseen),
        "left out the comments and notes on cells" * had_comments,
        "the macros are handed out as they are: see that they give nothing away"
        * bool(editor.parts.linked(editor.parts.main, "vbaProject")),
        *_quotations(editor, _Numbers(_values(book, [model.cells[x] for x in model.answers]))),
    ]
    return Master(editor.content(), True, echoes, list(filter(None, notes)))


class _Numbers:
    """Tells whether a number, as it is written, is one of some values rounded."""

    def __init__(self, values: Iterable[Any]) -> None:
        self._sorted = sorted(abs(x) for x in values if isinstance(x, float))

    def has(self, written: str, least_digits: int) -> bool:
        number = abs(float(written.replace(",", ".")))
        digits = len(re.sub(r"\D", "", f"{number:.14e}".partition("e")[0]).rstrip("0"))
        if digits < least_digits:
            return False
        half_a_digit = max(
            0.51 * 10.0 ** (math.floor(math.log10(number)) - digits + 1), 1e-9 * number
        )
        nearest = bisect.bisect_left(self._sorted, number - half_a_digit)
        return nearest < len(self._sorted) and self._sorted[nearest] <= number + half_a_digit


def _values(book: SavedWorkbook, cells: Collection[Cell]) -> list[Any]:
    """As they are stored; or computed, in a file that a script has written without values."""
    engine = Engine(SavedWorkbook(book.package))
    missing = [cell for cell in cells if not book.stored(cell)]
    engine.load(cell.area for cell in missing)
    return [*map(book.stored, cells), *engine.read(missing)]


def _constants(book: SavedWorkbook, sheets: Collection[str]) -> Iterator[Cell]:
    for sheet in (sheet for sheet in sheets if sheet in book.parts):
        cells = book.sheet(sheet).cells.items()
        yield from (
            Cell(sheet, *at) for at, x in cells if isinstance(x.value, float) and not x.formula
        )


def _library(names: list[Name]) -> set[Name]:
    """Our functions as LAMBDAs, with their helpers: students need them to do the work."""
    by_name = {name.name.lower(): name for name in names}
    pending = [x for x in names if _LIBRARY_SEAL.search(x.comment) or x.name in RELATIONS]
    found = set(pending)
    while pending:
        helpers = {by_name[x] for x in helpers_in(pending.pop().formula) if x in by_name}
        pending += helpers - found
        found |= helpers
    return found


def _harmless_names(names: list[Name], book: SavedWorkbook) -> set[Name]:
    """Those of ranges, and the constants that formulas use. Solver's tell how to solve it."""
    formulas = {x.text for sheet in book.sheet_names for _, x in book.sheet(sheet).formulas()}
    used = set(re.findall(r"[\w.]+", " ".join([*formulas, *book.names.values()]).lower()))
    ranges = {x for x in names if not PLAIN_RANGE.sub("", x.formula).strip(",")}
    constants = {x for x in names if _NUMBER.fullmatch(x.formula) and x.name.lower() in used}
    return {name for name in ranges | constants if not name.name.lower().startswith("solver_")}


def _quotations(editor: Editor, answers: _Numbers) -> Iterator[str]:
    """A text is the lecturer's own wording, so it stays, and is only pointed out."""
    for text in dict.fromkeys(scrubbing.texts(editor)):
        if any(answers.has(number, _QUOTED_DIGITS) for number in _NUMBER.findall(text)):
            yield f"this text may give an answer away, and stays: {text[:80]!r}"
