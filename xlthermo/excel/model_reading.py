"""Reading a Solver model back from the sheet that `model_sheet` wrote, after the user's edits."""

import contextlib
import dataclasses
import re
from collections.abc import Iterator, Sequence
from typing import Any, Literal, NamedTuple

from xlthermo.errors import InputError
from xlthermo.excel.interview import in_a1
from xlthermo.excel.model_sheet import (
    CHANGING,
    CONSTRAINTS,
    GOAL,
    GOALS,
    METHOD,
    METHODS,
    NON_NEGATIVE,
    NUMBER,
    OBJECTIVE,
    RELATION_WORDS,
    RELAXED,
    TARGET,
    TIME_LIMIT,
    YES_NO,
)
from xlthermo.excel.numbers import Separators
from xlthermo.solving import Sheet, storing
from xlthermo.xlsx import Value
from xlthermo.xlsx.addresses import Cell
from xlthermo.xlsx.anchoring import anchored
from xlthermo.xlsx.solver_model import Constraint, SolverModel

_OTHER_SPELLINGS = {"≤": "<=", "≥": ">=", "==": "=", "integer": "int", "binary": "bin"}
_SEVERAL = re.compile(r"COUNTA\((.*)\)", re.IGNORECASE)
_LIST_ITEM = re.compile(r"""(?:'[^']*'|\([^()]*\)|[^,])+""")


class Entry(NamedTuple):
    """What one cell of the sheet holds: its `formula` as Excel gives it, and its value."""

    cell: Cell
    formula: str
    value: Value


def settled(model: SolverModel, sheet: Sheet) -> SolverModel:
    """`model` in one spelling, so that two models are equal if they mean the same."""

    def spelled(text: str) -> str:
        return repr(float(text)).removesuffix(".0") if NUMBER.fullmatch(text) else text

    with contextlib.suppress(InputError):  # Solver's model may name deleted cells; show it as it is
        model = storing.anchored(sheet, model)
    return dataclasses.replace(
        model,
        changing=tuple(area for text in model.changing for area in _LIST_ITEM.findall(text)),
        constraints=tuple(
            Constraint(each.left, each.relation, spelled(each.right)) for each in model.constraints
        ),
    )


class EntryError(InputError):
    """Something on the sheet that cannot be read, and the `cell` that holds it."""

    def __init__(self, cell: Cell, reason: str) -> None:
        super().__init__(f"{cell.address} of the sheet {cell.sheet}: {reason}")
        self.cell = cell


class Reader:
    """The sheet as the user has left it, from the four entries of each of its `rows`.

    `sheet` is the one that has the model.
    """

    def __init__(
        self, rows: Sequence[Sequence[Entry]], separators: Separators, sheet: Sheet
    ) -> None:
        self._sheet = sheet
        self._separators, self._corner = separators, rows[0][0].cell
        self._rows: dict[str, list[Sequence[Entry]]] = {}
        role = ""
        for first, *others in rows:
            role = " ".join(first.formula.split()).casefold() or role
            self._rows.setdefault(role, []).append(others)

    def cell(self, role: str) -> Cell:
        """The first cell that the user fills for `role`."""
        return self._first(role).cell

    def model(self) -> SolverModel:
        """The model, with its references as they stand. It may still lack its changing cells."""
        kind = self._chosen(self._first(GOAL), GOALS)
        target = self._number(self._first(TARGET)) if kind == "value" else 0.0
        if target is None:
            raise EntryError(self.cell(TARGET), "give the value to reach")
        goal: Literal["max", "min"] | float = target if kind == "value" else kind
        seconds = self._number(self._first(TIME_LIMIT))
        if seconds is not None and seconds <= 0:
            raise EntryError(self.cell(TIME_LIMIT), "the time limit must be above 0")
        return SolverModel(
            self._cells(self._first(OBJECTIVE)) or None,
            goal,
            tuple(filter(None, (self._cells(row[0]) for row in self._of(CHANGING)))),
            tuple(self._constraints()),
            self._chosen(self._first(NON_NEGATIVE), YES_NO),
            self._chosen(self._first(METHOD), METHODS),
            self._chosen(self._first(RELAXED), YES_NO),
            seconds,
        )

    def _of(self, role: str) -> list[Sequence[Entry]]:
        if role.casefold() not in self._rows:
            raise EntryError(
                self._corner,
                f'the row "{role}" is gone. Delete this sheet, and press Solve for a new one',
            )
        return self._rows[role.casefold()]

    def _first(self, role: str) -> Entry:
        return self._of(role)[0][0]

    def _constraints(self) -> Iterator[Constraint]:
        for left, relation, right in self._of(CONSTRAINTS):
            if not (left.formula or right.formula):
                continue
            if not left.formula:
                raise EntryError(left.cell, "name the cells that this constraint limits")
            kind = self._chosen(relation, RELATION_WORDS)
            is_comparison = kind in ("<=", "=", ">=")
            if is_comparison and not right.formula:
                raise EntryError(right.cell, "give the constraint's right side")
            yield Constraint(self._cells(left), kind, self._term(right) if is_comparison else "")

    def _cells(self, entry: Entry) -> str:
        text = self._term(entry)
        if NUMBER.fullmatch(text):
            raise EntryError(entry.cell, "it needs cells, not a number: type = and point at them")
        return text

    def _term(self, entry: Entry) -> str:
        text = self._text(entry)
        try:
            if text:
                self._sheet.areas(text)
        except InputError as error:
            raise EntryError(entry.cell, str(error)) from None
        return text

    def _text(self, entry: Entry) -> str:
        """A reference, a formula or a number. A cell that another has spilled into is empty."""
        text = entry.formula.strip()
        if "#REF!" in text.upper():
            raise EntryError(entry.cell, "the cells that it named were deleted")
        if text.startswith("=") and text != entry.value:
            text = text.lstrip("=+@")
            if anchored(text, "a") != anchored(text, "b"):
                raise EntryError(entry.cell, "point at cells of the model, not of this sheet")
            several = _SEVERAL.fullmatch(text)
            return several[1] if several and _is_balanced(several[1]) else text
        if text and isinstance(entry.value, float):
            return repr(entry.value)
        try:
            return in_a1(self._separators.plain(text.removeprefix("=")))
        except InputError as error:
            raise EntryError(entry.cell, str(error)) from None

    def _number(self, entry: Entry) -> float | None:
        if entry.formula and isinstance(entry.value, float):
            return entry.value
        text = self._text(entry)
        if text and not NUMBER.fullmatch(text):
            raise EntryError(entry.cell, f"it needs a number, not {entry.formula}")
        return float(text) if text else None

    @staticmethod
    def _chosen(entry: Entry, options: dict[str, Any]) -> Any:
        word = entry.formula.strip().casefold()
        for option, meaning in options.items():
            if option.casefold() == _OTHER_SPELLINGS.get(word, word):
                return meaning
        raise EntryError(entry.cell, f"choose from {', '.join(options)}")


def _is_balanced(text: str) -> bool:
    """False for the inside of such as COUNTA(A1:A9)/COUNTA(B1:B9)."""
    depth = 0
    for letter in re.sub(r"""'[^']*'|"[^"]*\"""", "", text):
        depth += (letter == "(") - (letter == ")")
        if depth < 0:
            return False
    return True
