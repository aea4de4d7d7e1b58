"""A lecturer's workbook as an assignment: its inputs, its answers and the steps between them."""

import dataclasses
import functools
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Literal, TypeVar

from xlthermo.classes.own.labelling import caption_of
from xlthermo.classes.own.landmarks import Landmarks
from xlthermo.classes.own.references import References
from xlthermo.classes.own.settings import Answer, Input
from xlthermo.classes.own.working import Working, echoes
from xlthermo.engine import Engine
from xlthermo.errors import InputError
from xlthermo.xlsx import SavedWorkbook
from xlthermo.xlsx.addresses import Cell
from xlthermo.xlsx.editor import Editor
from xlthermo.xlsx.package import Package

#: If the working has more cells than this, only its named ones are followed through.
MOST_STEPS = 400

_Item = TypeVar("_Item", Input, Answer)


class Model:
    """`given` are the lecturer's inputs by cell, and `answers` the answers by name.

    `cells` has every quantity by name, in the order of work, and `names` the other way round.
    `causes` has for each the names of those that it is computed from, itself included. `inputs`
    are the names of the given cells, and of the formulas whose values the handout gives: the
    `echoes`. The `picker` is a cell named `variant` by which the workbook looks up its own data,
    unless it is among those that a table or a range has `driven`.
    """

    def __init__(
        self,
        book: SavedWorkbook,
        settings_sheet: str | None,
        given: Mapping[Cell, Input],
        answers: Mapping[Cell, Answer],
        driven: Collection[Cell] = (),
    ) -> None:
        self.settings_sheet = settings_sheet
        self.references = references = References(book, settings_sheet)
        self.working = working = Working(book, answers)
        pickers = (cell for cell, name in references.names.items() if name.lower() == "variant")
        self.picker = next((x for x in pickers if x in working.constants and x not in driven), None)
        if self.picker:
            given = {self.picker: Input(references.names[self.picker]), **given}
        self.given = {cell: item for cell, item in given.items() if not book.formula(cell)}
        self._refuse_unfit(given, answers)
        shown = {*given.keys() - self.given.keys(), *working.looked_up_by(self.picker)}
        self.echoes = echoes(book, [*answers, *working.changing], shown - answers.keys())
        listed = {cell: item.reference for cell, item in given.items()}
        listed |= {cell: item.reference for cell, item in answers.items()}
        objectives = [search.objective for search in working.searches if search.objective]
        read = {x.first for areas in working.reads.values() for x in areas if x.size == 1}
        steps = [*working.reads, *(cell for cell in working.constants if cell in read)]
        if len(steps) > MOST_STEPS:
            steps = [cell for cell in steps if cell in references.names][:MOST_STEPS]
        followed = dict.fromkeys([*listed, *working.changing, *objectives, *steps])
        self.names = {cell: listed.get(cell) or references.name_of(cell) for cell in followed}

        sources: dict[Cell, set[Cell]] = {cell: set() for cell in followed}
        for cell in followed:
            for dependant in working.dependants([cell]):
                sources.get(dependant, set()).add(cell)
        sheets = {sheet: number for number, sheet in enumerate(book.sheet_names)}
        place = {cell: (sheets.get(cell.sheet, -1), cell.row, cell.column) for cell in followed}
        # As the cells stand on the sheets, but each after all that it is computed from.
        order = sorted(
            followed, key=lambda x: (max(map(place.__getitem__, sources[x])), len(sources[x]))
        )
        self.cells = {self.names[cell]: cell for cell in order if cell.sheet in sheets}
        self.causes = {self.names[x]: {self.names[y] for y in sources[x]} for x in order}

        self.answers = {item.reference: item for item in answers.values()}
        varying = working.dependants([*given, *working.changing])
        self.inputs = [
            name
            for name, cell in self.cells.items()
            if cell in given or (cell in self.echoes and cell in varying)
        ]
        self.roles = {name: self._role(cell, cell in varying) for name, cell in self.cells.items()}
        self.captions = {}
        for name, cell in self.cells.items():
            seen, own = caption_of(book, cell), given.get(cell) or answers.get(cell) or Input(name)
            self.captions[name] = own.label or seen.label or name, own.unit or seen.unit

    @functools.cached_property
    def landmarks(self) -> Landmarks:
        """How to find its quantities in a student's file."""
        return Landmarks(self.working.book, self.cells, self.references.names)

    def notes(self) -> Iterator[str]:
        """What the lecturer may not have meant."""
        working = self.working
        searched = [x.objective for x in working.searches if x.objective]
        goals = {*searched, *(self.cells[name] for name in self.answers)}
        # A constraint may read an input that no objective does.
        for cell, item in self.given.items() if not working.searches else ():
            if goals.isdisjoint(working.dependants([cell])):
                yield f"no answer depends on the input {item.reference}"
        for name in self.answers:
            if self.roles[name] == "given" and self.given:
                yield f"the answer {name} depends on no input, so it is the same for everybody"

    def _role(self, cell: Cell, is_varying: bool) -> Literal["given", "searched", "worked"]:
        if cell in self.working.changing:
            return "searched"
        return (
            "worked"
            if is_varying and cell not in self.given and cell not in self.echoes
            else "given"
        )

    def _refuse_unfit(self, given: Collection[Cell], answers: Mapping[Cell, Answer]) -> None:
        working = self.working
        for cell, answer in answers.items():
            if cell in given:
                raise InputError(f"{answer.reference} cannot be both an input and an answer")
            if not (working.book.formula(cell) or cell in working.changing):
                raise InputError(
                    f"the answer {answer.reference} holds no formula, and no saved Solver model "
                    "changes it. If Goal Seek found it, save a Solver model with Value Of instead"
                )
        if not any(answer.weight for answer in answers.values()):
            raise InputError("every answer has the weight 0")
        for cell in self.given.keys() & set(working.changing):
            name = self.given[cell].reference
            raise InputError(f"{name} is a changing cell of the Solver model, so it is no input")
        for cell in (*working.reads, *working.constants):
            if cell.sheet == self.settings_sheet:
                raise InputError(f"the working reads {cell}, but students never get that sheet")


def by_cell(references: References, items: Sequence[_Item]) -> dict[Cell, _Item]:
    """The `items` by their cells. One that is a range becomes one for each cell that is filled."""
    found: dict[Cell, _Item] = {}
    for item in items:
        cells = references.cells(item.reference)
        for cell in references.filled(cells) if cells[1:] else cells:
            if cell in found:
                raise InputError(f"{found[cell].reference} and {item.reference} are the same cell")
            name = references.name_of(cell) if cells[1:] else item.reference
            found[cell] = dataclasses.replace(item, reference=name)
    return found


def with_constant_inputs(book: SavedWorkbook, inputs: Sequence[Cell]) -> SavedWorkbook:
    """The workbook with values in place of any formulas in `inputs`, so that they can be set."""
    formulas = [cell for cell in inputs if book.formula(cell)]
    if not formulas:
        return book
    editor, engine = Editor(book), Engine(SavedWorkbook(book.package))
    editor.enter({cell: engine.value(cell) for cell in formulas})
    return SavedWorkbook(Package(editor.content(), book.package.label))
