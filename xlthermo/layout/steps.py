"""A step's second row: its equation in symbols and, beside it, with the numbers put in."""

import math
import re
from dataclasses import dataclass, field
from typing import Any

from xlthermo.layout import equations, paper
from xlthermo.layout.canvas import Canvas, Cell
from xlthermo.layout.labels import Verbatim
from xlthermo.layout.numerals import joined
from xlthermo.layout.substitution import substituted
from xlthermo.recording.expr import Expr, RelationCall

_STARTS_WITH_WORDS = re.compile(r"[^\W\d_]{4,}[ ,:;]|[А-ЯІЇЄа-яіїє]|(?:At|By|As|In|The) ")
_HAS_LEFT_SIDE = re.compile(r"[^ ]+ = ")
_PADDING, _GROWTH = 6, 30  # pixels


@dataclass
class Step:
    """The working of one `cell`. A line that works out a cell of a table has the `number` 0.

    The cell `equation` holds None if its text is to be derived: from `told`, or else from the
    step's formula. `numbers` is the formula whose numbers are shown, if that is another; False
    shows none. A worked line has its result after its `ending`.
    """

    cell: Cell
    number: int
    equation: Cell | None = None
    numbers: Any = None
    told: Any = None
    ending: str = ""
    #: The cell with the numbers put in, and the cells that the equation may name.
    substitution: Cell | None = field(default=None, init=False)
    operands: list[Cell] = field(default_factory=list, init=False)

    @property
    def rows(self) -> list[int]:
        """The row of its title, if it has a number, and that of its equation."""
        title = [self.cell.row] if self.number else []
        return title if self.equation is None else [*title, self.equation.row]

    def write_out(self) -> None:
        """Fill the row in. The formulas and the digits of all cells are final now."""
        if self.equation is None:
            return
        page = self.equation.sheet
        book: Any = page.book
        formula = self.cell.definition if self.numbers is None else self.numbers
        if self.equation.definition is None:
            told = self.told if isinstance(self.told, Expr) else self.cell.definition
            derived = self._derive(self.equation, told)
            formula = derived if formula is told else formula
        if book.text.for_document:
            self.operands = [
                *equations.operands(formula),
                *equations.operands(self.cell.definition),
            ]
        text = self.equation.definition
        is_whole = (
            not isinstance(text, str)
            or _STARTS_WITH_WORDS.match(text)
            or _HAS_LEFT_SIDE.match(text)
        )
        if self.number and self.cell.symbol and not is_whole:
            self.equation.definition = f"{self.cell.symbol} = {text}"
        numbers = None
        if isinstance(formula, Expr) and not page.helper:
            numbers = substituted(
                formula, book.numerals, book.value if book.text.for_document else None
            )
        if self.ending:
            start = ("= ",) if numbers is None else (numbers, self.ending)
            space = paper.NO_BREAK if book.text.for_document else " "
            unit = f"{space}{book.text.unit(self.cell.unit)}".rstrip()
            numbers = joined(*start, book.numerals.text(self.cell), unit)
        span = page.columns - 1
        if numbers is not None:
            texts = (book.value(x) for x in (self.equation.definition, numbers))
            left, right = (max(map(paper.width, text.split("\n"))) + _PADDING for text in texts)
            span = _split(page, left, right + _GROWTH)
        self.equation.span = span
        self.substitution = page.put(
            self.equation.row, 1 + span, numbers, "numbers", span=page.columns - span, role="echo"
        )

    def _derive(self, target: Cell, told: Any) -> Any:
        """Write the equation of `told`. Returns the formula as the equation shows it."""
        book = target.sheet.book
        # A document's inputs cannot change, so it need show only the branch that is taken.
        found = equations.equation(told, book.text, book.value if book.text.for_document else None)
        unshown = {call.relation.name: call for call in found.unshown}
        methods = dict.fromkeys(filter(None, map(_method, unshown.values())))
        named = book.text("maths.method", source="; ".join(methods)) if methods else ""
        target.definition = found.text + named
        for name in unshown:
            target.sheet.side_note(book.text("maths.unshown", name=Verbatim(name)), target.row)
        return found.formula


def is_in_words(equation: str) -> bool:
    """Whether a step's equation is only a remark, such as "By the table of properties"."""
    return bool(_STARTS_WITH_WORDS.match(equation)) and "=" not in equation


def _method(call: RelationCall) -> str:
    """The authors, or the short title, of the first book or paper that the relation cites."""
    titles = (citation.work.title for citation in equations.citations(call))
    named = (title for title in titles if not title.startswith("The course"))
    return re.split(r",|'s ", next(named, ""))[0]


def _split(page: Canvas, left: float, right: float) -> int:
    """The columns for an equation `left` pixels wide, beside numbers that are `right` wide.

    It makes the row lowest, and of equal choices is the nearest to the middle.
    """
    last = page.columns

    def cost(span: int) -> tuple[int, int]:
        lines = max(left / page.width_of(1, span), right / page.width_of(span + 1, last))
        return math.ceil(lines * (1 if lines <= 1 else 1.15)), abs(span - last // 2)

    return min(range(2, last - 1), key=cost)
