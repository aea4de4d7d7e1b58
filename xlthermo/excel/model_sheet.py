"""The sheet on which Solve shows a Solver model. `model_reading` reads the user's changes.

Column A gives each row its role; a row with none has the role of the row above, so rows may be
inserted. A reference is a real formula, as on a study's sheet: `=Plant!$B$2` for one cell, and
`=COUNTA(Plant!$B$2:$B$9)` for several, which a bare reference would spill.
"""

import io
import re
from collections.abc import Callable, Sequence
from typing import Any

from xlthermo.layout import styles
from xlthermo.layout.writer import new_workbook
from xlthermo.xlsx.anchoring import sheet_prefix
from xlthermo.xlsx.solver_model import RELATIONS, Constraint, SolverModel

TITLE = "Solver model"
#: A name of this sheet: a cell of the sheet whose model it shows.
MODEL_OF = "xlthermo_model_of"
#: The roles, the cells, the relations and the right sides are read; a note follows them.
COLUMNS = 4

OBJECTIVE, GOAL, TARGET = "Set objective", "To", "Value of"
CHANGING, CONSTRAINTS = "By changing cells", "Subject to"
METHOD, NON_NEGATIVE, RELAXED = "Solving method", "Variables non-negative", "Ignore integers"
TIME_LIMIT, RESULT = "Time limit, s", "Last result"

GOALS = {"Max": "max", "Min": "min", "Value Of": "value"}
METHODS = {"GRG Nonlinear": "grg", "Simplex LP": "simplex", "Evolutionary": "evolutionary"}
YES_NO = {"Yes": True, "No": False}
RELATION_WORDS = {relation: relation for relation in RELATIONS}
_SPARE_AREAS, _SPARE_CONSTRAINTS = 2, 6
_WIDTHS = (22, 16, 9, 14, 66)
_HOW = (
    "To name cells, type = in a yellow cell and point at them, or type their address.",
    "Insert rows if you need more. Then press Solve again. Data > Solver has the same model.",
)
_NOTES = {
    TARGET: 'Only for "Value Of".',
    METHOD: "Evolutionary searches globally. With the others, a linear model is recognised.",
    NON_NEGATIVE: "Yes keeps each changing cell with no lower bound of its own at 0 or more.",
    RELAXED: "Yes solves as if int, bin and dif did not ask for whole numbers.",
    TIME_LIMIT: "Empty for none. Esc also stops a search, and offers its best point.",
}
NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(E[+-]?\d+)?", re.IGNORECASE)
#: A hidden cell with the shortest formula that counts, from which the notes learn what COUNTA is
#: called in the user's language.
_SAMPLE = "$H$1"


def workbook(
    model: SolverModel, sheet: str, title: str, is_several: Callable[[str], bool]
) -> bytes:
    """A file with the sheet `title`, which shows the `settled` model of `sheet`.

    `is_several` tells whether a reference or a formula gives more than one value.
    """
    file = io.BytesIO()
    with new_workbook(file, TITLE) as book:
        _Writer(book, title, is_several).write(model, sheet)
        book.define_name(sheet_prefix(title) + MODEL_OF, f"={sheet_prefix(sheet)}$A$1")
    return file.getvalue()


class _Writer:
    def __init__(self, book: Any, title: str, is_several: Callable[[str], bool]) -> None:
        self.sheet, self.row = book.add_worksheet(title), 4
        self.is_several = is_several

        def look(style: str, **changes: Any) -> Any:
            return book.add_format(styles.FONT | styles.STYLES[style] | changes)

        self.looks = {
            "title": look("title", text_wrap=False),
            "how": look("note", text_wrap=False),
            "note": look("note", indent=1, text_wrap=False),
            "role": look("plain", bold=True),
            "one": look("input", text_wrap=False),
            "several": look("input", text_wrap=False, num_format='0" filled"'),
            "choice": look("input_text", text_wrap=False, align="center", num_format="@"),
        }

    def write(self, model: SolverModel, of_sheet: str) -> None:
        self._set_up(of_sheet)
        self._references(OBJECTIVE, [model.objective or ""])
        is_value = not isinstance(model.goal, str)
        self._choice(GOAL, GOALS, "value" if is_value else model.goal)
        self._number(TARGET, model.goal if is_value else None)
        self.row += 1
        self._references(CHANGING, [*model.changing, *[""] * _SPARE_AREAS])
        self.row += 1
        self._constraints([*model.constraints, *[Constraint("", "")] * _SPARE_CONSTRAINTS])
        self.row += 1
        self._choice(METHOD, METHODS, model.engine)
        self._choice(NON_NEGATIVE, YES_NO, model.non_negative)
        self._choice(RELAXED, YES_NO, model.relaxed)
        self._number(TIME_LIMIT, model.time_limit)
        self.row += 1
        self._role(RESULT)

    def _set_up(self, of_sheet: str) -> None:
        sheet = self.sheet
        for column, width in enumerate(_WIDTHS):
            sheet.set_column(column, column, width)
        sheet.set_column("F:H", None, None, {"hidden": True})
        sheet.write_formula(_SAMPLE.replace("$", ""), "=COUNTA(A1)", None, 1)
        sheet.write_string(0, 0, f"Solver model of {of_sheet}", self.looks["title"])
        sheet.write_column(1, 0, _HOW, self.looks["how"])
        sheet.hide_gridlines(2)
        sheet.set_paper(9)  # A4
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)

    def _role(self, role: str) -> None:
        self.sheet.write_string(self.row, 0, role, self.looks["role"])
        if role in _NOTES:
            self.sheet.write_string(self.row, COLUMNS, _NOTES[role], self.looks["note"])

    def _choice(self, role: str, options: dict[str, Any], chosen: object) -> None:
        self._role(role)
        self._drop_down(1, options, next(word for word, x in options.items() if x == chosen))
        self.row += 1

    def _drop_down(self, column: int, options: dict[str, Any], word: str) -> None:
        self.sheet.write_string(self.row, column, word, self.looks["choice"])
        rule = {"validate": "list", "source": list(options)}
        self.sheet.data_validation(self.row, column, self.row, column, rule)

    def _number(self, role: str, value: object) -> None:
        self._role(role)
        self.sheet.write(self.row, 1, value, self.looks["one"])
        self.row += 1

    def _references(self, role: str, references: Sequence[str]) -> None:
        self._role(role)
        for reference in references:
            self._say(f"={self._reference(1, reference)}", reference)

    def _constraints(self, constraints: Sequence[Constraint]) -> None:
        self._role(CONSTRAINTS)
        for each in constraints:
            left, right = self._reference(1, each.left), self._reference(3, each.right)
            self._drop_down(2, RELATION_WORDS, each.relation)
            self._say(f'=TRIM({left}&" "&C{self.row + 1}&" "&{right})', str(each))

    def _reference(self, column: int, text: str) -> str:
        """Write one. Gives a formula for its address, which stays true when the user edits it."""
        sheet = self.sheet
        if not text:
            sheet.write_blank(self.row, column, None, self.looks["one"])
        elif NUMBER.fullmatch(text):
            sheet.write_number(self.row, column, float(text), self.looks["one"])
        elif "#REF!" in text.upper():  # Excel might refuse it as a formula
            sheet.write_string(self.row, column, text, self.looks["one"])
        elif self.is_several(text):
            sheet.write_formula(self.row, column, f"=COUNTA({text})", self.looks["several"])
        else:
            sheet.write_formula(self.row, column, f"={text}", self.looks["one"])
        cell, helper = (f"{letters[column // 2]}{self.row + 1}" for letters in ("BD", "FG"))
        sheet.write_formula(helper, f'=IFERROR(_xlfn.FORMULATEXT({cell}),"="&{cell})', None, "")
        start = f'FIND("(",_xlfn.FORMULATEXT({_SAMPLE}))'
        is_counted = f"LEFT({helper},{start})=LEFT(_xlfn.FORMULATEXT({_SAMPLE}),{start})"
        inside = f"MID({helper},{start}+1,LEN({helper})-{start}-1)"
        return f'SUBSTITUTE(IF({is_counted},{inside},MID({helper},2,LEN({helper}))),"$","")'

    def _say(self, formula: str, value: str) -> None:
        shown = value.replace("$", "").strip()
        self.sheet.write_formula(self.row, COLUMNS, formula, self.looks["note"], shown)
        self.row += 1
