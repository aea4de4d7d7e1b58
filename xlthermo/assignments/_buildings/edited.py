"""An edited workbook that is given as the table: what was typed into its inputs counts too."""

import dataclasses
import zipfile
from collections.abc import Collection
from typing import TYPE_CHECKING, Any

from xlthermo.assignments.framework.case import Case, Request
from xlthermo.assignments.framework.making import declare
from xlthermo.assignments.framework.variants import EXAMPLE
from xlthermo.errors import InputError
from xlthermo.layout.notation import SheetFormulas
from xlthermo.recording.expr import Expr

if TYPE_CHECKING:
    from xlthermo.engine import Engine


def carry_over(case: Case, columns: Collection[str]) -> None:
    """Take the inputs from the user's file, if it is a workbook that has them by name.

    `columns` belong to the table of entries, which is read by its headings instead.
    """
    path = case.user_table()
    if path is None or not _is_xlsx(path):
        return
    from xlthermo.engine import Engine

    file = Engine.open(path)
    if not all((None, name) in file.book.names for name in ("status", "variant", "city")):
        return
    generated = _generated(case.assignment.name)

    def value(name: str) -> Any:
        if name.rpartition("_")[0] in columns or (name == "city" and case.variant != EXAMPLE):
            return None
        typed = _typed(file, name, generated.get(name, []))
        if name == "city" and typed is None:
            picked = _typed(file, "variant", [])
            return None if str(picked).casefold() == EXAMPLE else picked
        return typed

    case.book.overrides.from_table = value


def _is_xlsx(path: Any) -> bool:
    if not zipfile.is_zipfile(path):
        return False
    with zipfile.ZipFile(path) as archive:
        return "content.xml" not in archive.namelist()


def _generated(assignment: str) -> dict[str, list[Any]]:
    """The outline of the formula that a template gives each input, plain and for the add-in."""
    outlines: dict[str, list[Any]] = {}
    for name, cell in declare(assignment, Request(template=True)).book.inputs.items():
        for addin in (False, True) if isinstance(cell.definition, Expr) else ():
            formulas = SheetFormulas(cell.sheet)
            formulas.addin = addin
            outlines.setdefault(name, []).append(_outline(formulas.of(cell)))
    return outlines


def _outline(formula: str) -> Any:
    """A formula but for its addresses and its words, which differ with the layout and language."""
    from xlthermo.engine import syntax

    def outline(node: Any) -> Any:
        if isinstance(node, syntax.Reference):
            return "address"
        if isinstance(node, syntax.Constant) and isinstance(node.value, str):
            return "words"
        if isinstance(node, syntax.Name):
            return node.name.rpartition(".")[2].casefold()  # a call may be bound to the add-in
        if dataclasses.is_dataclass(node):
            return [outline(getattr(node, field.name)) for field in dataclasses.fields(node)]
        return [outline(item) for item in node] if isinstance(node, tuple) else node

    try:
        return outline(syntax.parse(formula))
    except syntax.UnsupportedError:
        return formula


def _typed(file: "Engine", name: str, generated: list[Any]) -> Any:
    """The value of the cell `name`, unless it is absent or still holds its `generated` formula."""
    if "#REF!" in file.book.names.get((None, name), "#REF!"):
        return None
    cell = file.cell(name)
    formula, value = file.book.formula(cell), file.book.stored(cell)
    if formula and _outline(formula.text) in generated:
        return None
    if not isinstance(value, str | float):
        raise InputError(f"the workbook's input {name} ({cell}) has no value")
    return value
