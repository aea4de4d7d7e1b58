"""One of our own assignments as a `Task`."""

import dataclasses
import functools
import re
from collections.abc import Collection, Hashable, Iterable, Mapping
from pathlib import Path
from typing import Any

from xlthermo import data
from xlthermo.assignments.framework.case import Request, only_example
from xlthermo.assignments.framework.earlier import Absent
from xlthermo.assignments.framework.making import declare, find
from xlthermo.assignments.framework.variants import EXAMPLE, key_of, record_book
from xlthermo.classes._course_solution import CourseSolution, one_term_form
from xlthermo.classes._roster import Roster, read_roster
from xlthermo.classes._rules import facts, is_among
from xlthermo.classes._task import Task, Which
from xlthermo.classes._varying import Varied
from xlthermo.classes.returned import Returned
from xlthermo.core.units import parse_quantity
from xlthermo.errors import InputError, XlthermoError
from xlthermo.layout.handout import ANSWER
from xlthermo.layout.overrides import DEFINED_AS
from xlthermo.physics.building_tables.cities import cities
from xlthermo.xlsx.addresses import Cell


class CourseTask(Task):
    """`request` has the inputs and the table. `tolerance` takes the place of the usual ones."""

    def __init__(self, name: str, request: Request, tolerance: float | None = None) -> None:
        self._assignment = find(name)  # once, since finding it lists a folder
        self.name, self.request, self.tolerance = self._assignment.name, request, tolerance
        self._varied: tuple[Hashable, Varied] | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.name, self.request, self.tolerance)

    def roster(self, path: Path, encoding: str | None) -> Roster:
        return read_roster(path, self._assignment, encoding)

    def open(self, path: Path) -> Returned:
        return _CourseReturned(path, self.name)

    def solution(self, which: Which) -> CourseSolution:
        absent = facts("marking", self.name).get("absent", {})
        request = dataclasses.replace(
            self.request,
            variant=which.variant,
            inputs={name: Absent(absent[name]) for name in which.lacking}
            | dict(self.request.inputs),
            lang=which.lang,
            units=which.units,
        )
        if not which.seed:
            return CourseSolution(self.name, declare(self.name, request).book, self.tolerance)
        base = which._replace(variant=str(self.data_of(which.variant)), handout="")
        if self._varied is None or self._varied[0] != base:
            self._varied = base, Varied(self.name, request, which.seed)
        return CourseSolution(self.name, self._varied[1].case(which.handout).book, self.tolerance)

    def rivals(self, variant: str, listed: Iterable[str]) -> list[str]:
        if row := re.fullmatch(r"(\d+)[.,–-]\d", variant):  # the rows of one of several tables
            return [f"{row[1]}.{i}" for i in range(1, 10)]
        found: dict[Hashable, str] = {}
        for typed in (*listed, *([] if self.request.table else self._guesses)):
            if self._usual(typed):
                found.setdefault(self.data_of(self._usual(typed)), typed)
        return list(found.values())

    def data_of(self, variant: str) -> Hashable:
        """The rows that it picks: only two digits of a record book count, and digits pair up."""
        if self._assignment.parse_variant is not record_book or self.request.table:
            return variant
        try:
            digits = record_book(variant)
        except InputError:
            return variant
        picked = (
            tuple(row.values())[1:]
            for table in _tables(self.name)
            for row in table.rows
            if row[table.columns[0]] == key_of(table.columns[0], digits)
        )
        return tuple(picked) or digits[-2:]

    def estimate(self, variant: str, theirs: Mapping[str, float]) -> Mapping[str, object] | None:
        """In a template, another variant is another value of one cell. The optima stay theirs."""
        if self.request.table or (template := self._template) is None:
            return None
        names = [name for name in theirs if name in template.book.names]
        own = {name: theirs[name] for name in names if template.quantity(name).role == "searched"}
        run = template.rerun(own | {"variant": self._usual(variant)})
        return {name: run(name) for name in names}

    @functools.cached_property
    def _template(self) -> CourseSolution | None:
        if self._assignment.parse_variant is not record_book:
            return None
        try:
            case = declare(self.name, dataclasses.replace(self.request, template=True))
        except XlthermoError:
            return None
        return CourseSolution(self.name, case.book, 0)

    @functools.cached_property
    def _guesses(self) -> list[str]:
        """Whatever may be a variant of some assignment."""
        found = self._assignment
        if found.parse_variant is only_example:
            return [EXAMPLE]
        numbers = (f"{number:02}" for number in range(100))
        kinds = re.findall(r"[a-z]+(?:-[a-z]+)+", found.variants)
        return [EXAMPLE, *numbers, *kinds, *(str(row["name_en"]) for row in cities().rows)]

    def _usual(self, variant: str) -> str:
        """Its usual spelling, or "" if it is none of the course's."""
        try:
            return variant if variant == EXAMPLE else self._assignment.parse_variant(variant)
        except XlthermoError:
            return variant if self.request.table else ""


@functools.cache
def _tables(assignment: str) -> list[data.DataTable]:
    """The tables of variants that an assignment reads."""
    return declare(assignment, Request("00")).tables


class _CourseReturned(Returned):
    """Each quantity has a defined name, and each result also a line in the Results block."""

    def __init__(self, path: Path, assignment: str) -> None:
        super().__init__(path)
        self._cells: dict[str, Cell | None] = {}
        self._constants: dict[str, dict[int, dict[int, Any]]] = {}
        self._respelled: Mapping[str, str] = {}
        self.student, self.group = self.text("student"), self.text("group")
        self.variant = self.variant or self.text("variant")
        has_block = any(name.endswith(ANSWER) for _, name in self.engine.book.names)
        is_format_1 = self.properties.get("format", "2" if has_block else "1") == "1"
        rules = facts("marking", assignment)
        self._is_format_1, self._added = is_format_1, rules.get("added", ())
        self._respelled = rules.get("respelled", {}).get(self.properties.get("lang"), {})
        self.lacking = tuple(name for name in rules.get("absent", ()) if name not in self)

    def __contains__(self, name: str) -> bool:
        return any((None, x) in self.engine.book.names for x in (name, DEFINED_AS.get(name, name)))

    def cell(self, name: str) -> Cell | None:
        if name not in self._cells:
            self._cells[name] = self.named(name)
        return self._cells[name]

    def text(self, name: str) -> str:
        found = super().text(name)
        return self._respelled.get(found, found)

    def is_asked(self, name: str) -> bool:
        return not (is_among(name, self._added) and (self._is_format_1 or name not in self))

    def answer_cells(self, names: Collection[str]) -> dict[str, Cell | None]:
        """In the Results block, or else in the working."""
        self.prepare(name + end for name in names for end in ("", ANSWER))
        places = {}
        for name in names:
            step = self.cell(name)
            block = self.cell(name + ANSWER) or (step and self._line_like(step))
            options = (block, step, self.cell(one_term_form(name)))
            places[name] = next((x for x in options if self.value(x) is not None), block or step)
        return places

    def number_in(self, text: str, unit: str) -> float:
        """No unit means a pure number here."""
        return parse_quantity(text, unit, decimal_comma=True)

    def _line_like(self, step: Cell) -> Cell | None:
        """The line of the Results block for `step`, in a workbook that has no name for it.

        It has no number, repeats the step's label and symbol, and has its value in the same column.
        """
        own = self._lines(step.sheet).get(step.row, {})
        words = [text for column, text in own.items() if column not in (1, step.column)]
        for sheet in dict.fromkeys([step.sheet, self.engine.book.sheet_names[0]]):
            for row, line in self._lines(sheet).items() if words else ():
                texts = [text for column, text in line.items() if column != step.column]
                if 1 not in line and texts[:1] == words[:1] and set(texts) <= set(words):
                    return Cell(sheet, row, step.column)
        return None

    def _lines(self, sheet: str) -> dict[int, dict[int, Any]]:
        """The constants of a sheet, by row and column."""
        if sheet not in self._constants:
            lines = self._constants[sheet] = {}
            for (row, column), saved in sorted(self.engine.book.sheet(sheet).cells.items()):
                if saved.value is not None and not saved.formula:
                    lines.setdefault(row, {})[column] = saved.value
        return self._constants[sheet]
