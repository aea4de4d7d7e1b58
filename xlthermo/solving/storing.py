"""Storing a model in a workbook, where Excel's Solver and `solve` find it again."""

import dataclasses
import re

from xlthermo.solving.problem import number_last
from xlthermo.solving.sheet import Sheet
from xlthermo.xlsx.anchoring import absolute
from xlthermo.xlsx.editor import Editor, Name
from xlthermo.xlsx.solver_model import Constraint, SolverModel

_CORNER = r"\$?[A-Za-z]{1,3}\$?\d+"
#: A text or a table's brackets, which stay as they are, or else a reference with its sheet if any.
_REFERENCE = re.compile(
    rf""""(?:[^"]|"")*"|\[[^\]]*\]|(?<![\w.$])
    (?P<reference>(?:(?:'(?:[^']|'')+'|[\w.]+)!)?
      (?:{_CORNER}(?::{_CORNER})?|\$?[A-Za-z]{{1,3}}:\$?[A-Za-z]{{1,3}}))(?![\w.(\[!])""",
    re.VERBOSE,
)
#: The names that belong to one model, and would be stale in another.
_OF_ONE_MODEL = re.compile(r"solver_(?:opt|(?:lhs|rel|rhs)\d+)", re.IGNORECASE)


def anchored(sheet: Sheet, model: SolverModel) -> SolverModel:
    """`model` with each reference as Solver writes it: `Sheet1!$B$2` for `B2` or for a name.

    In a defined name, a reference with no dollar signs would move with the selected cell.
    """

    def fixed(text: str) -> str:
        text = text.strip().removeprefix("=")
        if areas := sheet.areas(text):
            return ",".join(map(absolute, areas))
        return _REFERENCE.sub(
            lambda x: fixed(x[0]) if x["reference"] and x[0] != text else x[0], text
        )

    stated = (number_last(each) if each.right else each for each in model.constraints)
    return dataclasses.replace(
        model,
        objective=model.objective and fixed(model.objective),
        changing=tuple(map(fixed, model.changing)),
        constraints=tuple(
            Constraint(fixed(each.left), each.relation, each.right and fixed(each.right))
            for each in stated
        ),
    )


def storing_warnings(sheet: Sheet, model: SolverModel) -> list[str]:
    """What Excel's own Solver will not take of an `anchored` model."""
    return [
        f"Excel's own Solver needs a cell on the left of {constraint}; xlthermo does not"
        for constraint in model.constraints
        if not sheet.areas(constraint.left)
    ]


def store_model(editor: Editor, title: str, model: SolverModel) -> None:
    """Make an `anchored` model that of the sheet `title`. The sheet's other Solver options stay."""
    own = [name.name for name in editor.names() if name.sheet == title]
    editor.undefine(lambda name: name.sheet == title and bool(_OF_ONE_MODEL.fullmatch(name.name)))
    names = model.defined_names(own).items()
    editor.define(Name(name, formula, title, hidden=True) for name, formula in names)
