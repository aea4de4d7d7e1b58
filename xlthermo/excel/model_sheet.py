"""The sheet on which Solve shows a Solver model, and from which it reads the user's changes.

Column A gives each row its role; a row with none has the role of the row above, so rows may be
inserted. A reference is a real formula, as on a study's sheet: `=Plant!$B$2` for one cell, and
`=COUNTA(Plant!$B$2:$B$9)` for several, which a bare reference would spill.
"""

import contextlib
import dataclasses
import io
import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any, Literal, NamedTuple

from xlthermo.errors import InputError
from xlthermo.excel.interview import in_a1
from xlthermo.excel.numbers import Separators
from xlthermo.layout import styles
from xlthermo.layout.writer import new_workbook
from xlthermo.solving import Sheet, storing
from xlthermo.xlsx import Value
from xlthermo.xlsx.addresses import Cell
from xlthermo.xlsx.anchoring import anchored, sheet_prefix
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

_GOALS = {"Max": "max", "Min": "min", "Value Of": "value"}
_METHODS = {"GRG Nonlinear": "grg", "Simplex LP": "simplex", "Evolutionary": "evolutionary"}
_YES_NO = {"Yes": True, "No": False}
_RELATIONS = {relation: relation for relation in RELATIONS}
_OTHER_SPELLINGS = {"≤": "<=", "≥": ">=", "==": "=", "integer": "int", "binary": "bin"}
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
_SEVERAL = re.compile(r"COUNTA\((.*)\)", re.IGNORECASE)
_LIST_ITEM = re.compile(r"""(?:'[^']*'|\([^()]*\)|[^,])+""")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(E[+-]?\d+)?", re.IGNORECASE)
#: A hidden cell with the shortest formula that counts, from which the notes learn what COUNTA is
#: called in the user's language.
_SAMPLE = "$H$1"


class Entry(NamedTuple):
    """What one cell of the sheet holds: its `formula` as Excel gives it, and its value."""

    cell: Cell
    formula: str
    value: Value


def settled(model: SolverModel, sheet: Sheet) -> SolverModel:
    """`model` in one spelling, so that two models are equal if they mean the same."""

    def spelled(text: str) -> str:
        return repr(float(text)).removesuffix(".0") if _NUMBER.fullmatch(text) else text

    with contextlib.suppress(InputError):  # Solver's model may name deleted cells; show it as it is
        model = storing.anchored(sheet, model)
    return dataclasses.replace(
        model,
        changing=tuple(area for text in model.changing for area in _LIST_ITEM.findall(text)),
        constraints=tuple(
            Constraint(each.left, each.relation, spelled(each.right)) for each in model.constraints
        ),
    )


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
        self._choice(GOAL, _GOALS, "value" if is_value else model.goal)
        self._number(TARGET, model.goal if is_value else None)
        self.row += 1
        self._references(CHANGING, [*model.changing, *[""] * _SPARE_AREAS])
        self.row += 1
        self._constraints([*model.constraints, *[Constraint("", "")] * _SPARE_CONSTRAINTS])
        self.row += 1
        self._choice(METHOD, _METHODS, model.engine)
        self._choice(NON_NEGATIVE, _YES_NO, model.non_negative)
        self._choice(RELAXED, _YES_NO, model.relaxed)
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
            self._drop_down(2, _RELATIONS, each.relation)
            self._say(f'=TRIM({left}&" "&C{self.row + 1}&" "&{right})', str(each))

    def _reference(self, column: int, text: str) -> str:
        """Write one. Gives a formula for its address, which stays true when the user edits it."""
        sheet = self.sheet
        if not text:
            sheet.write_blank(self.row, column, None, self.looks["one"])
        elif _NUMBER.fullmatch(text):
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


class EntryError(InputError):
    """Something on the sheet that cannot be read, and the `cell` that holds it."""

    def __init__(self, cell: Cell, reason: str) -> None:
        super().__init__(f"{cell.address} of the sheet {cell.sheet}: {reason}")
        self.cell = cell


class Reader:
    """The sheet as the user has left it, from the `COLUMNS` entries of each of its `rows`.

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
        kind = self._chosen(self._first(GOAL), _GOALS)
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
            self._chosen(self._first(NON_NEGATIVE), _YES_NO),
            self._chosen(self._first(METHOD), _METHODS),
            self._chosen(self._first(RELAXED), _YES_NO),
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
            kind = self._chosen(relation, _RELATIONS)
            is_comparison = kind in ("<=", "=", ">=")
            if is_comparison and not right.formula:
                raise EntryError(right.cell, "give the constraint's right side")
            yield Constraint(self._cells(left), kind, self._term(right) if is_comparison else "")

    def _cells(self, entry: Entry) -> str:
        text = self._term(entry)
        if _NUMBER.fullmatch(text):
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
        if text and not _NUMBER.fullmatch(text):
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
