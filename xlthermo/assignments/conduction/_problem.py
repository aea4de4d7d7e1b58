"""One problem as it is being written: where its cells go, and what they are called."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Protocol

from xlthermo.assignments.framework.variants import VariantRow
from xlthermo.core.arguments import Number
from xlthermo.layout import Cell, Given, Labels, Page, Sketch
from xlthermo.layout.canvas import COLUMNS
from xlthermo.recording.expr import Values

#: The row of a table that is worked out with its numbers: the first may be at τ = 0.
WORKED = 1
_DECIMALS = {"": 5, "m": 4, "mm": 1, "W/m²": 1}


@dataclass
class Problem:
    """`working` takes the roots and the points of the charts. `stated` are the inputs that the
    problem gives in its text, not in its table. A template holds every problem, so there each
    defined name has a `prefix`; `inputs` and `answers` are by the names without it.
    """

    number: int
    page: Page
    working: Page
    row: VariantRow
    stated: Mapping[str, float | Given]
    prefix: str = ""
    #: In a template, the condition that another assignment is picked.
    passed_over: Values | None = None
    inputs: dict[str, Cell] = field(default_factory=dict)
    answers: dict[str, Cell] = field(default_factory=dict)
    #: The sentences of a report's conclusions, each a label and its fields.
    conclusions: list[tuple[str, dict[str, Any]]] = field(default_factory=list)

    @property
    def text(self) -> Labels:
        return self.page.book.text

    def input(self, name: str, symbol: str, kind: Number, label: str = "") -> Cell:
        """An input from the problem's text or from its table."""
        given = self.stated[name] if name in self.stated else self.row[name]
        if not isinstance(given, Given):
            given = Given(given, "origin.stated")
        self.inputs[name] = self.page.input(
            self.prefix + name, symbol, kind, given, label=label or name
        )
        return self.inputs[name]

    def step(
        self, name: str, symbol: str, unit: str, value: Values, label: Any = None, **look: Any
    ) -> Cell:
        """A named step of the working."""
        label = name if label is None else label
        return self.page.step(self.prefix + name, symbol, unit, value, label=label, **look)

    def results(self, *cells: Cell) -> None:
        """Repeat steps as answers."""
        self.page.results(*cells)
        self._record(*cells)

    def results_in(self, column: Any, label: str, **fields: Any) -> None:
        """Count a named column as answers. `label` words each, with its row's number as {i}."""
        for i, cell in enumerate(column, 1):
            cell.label = self.text(label, i=i, quantity=cell.label, **fields)
            self.page.book.results[cell.name] = cell
        self._record(*column)

    def sketch(self, kind: str, rows: int = 10, /, **fields: Any) -> Sketch:
        """Room for the drawing, above the sentence `says.sketch_KIND`."""
        return self.page.sketch(says=self.text(f"says.sketch_{kind}", **fields), rows=rows)

    def say(self, key: str, /, **fields: Any) -> Any:
        """The sentence `says.KEY`, for a chart."""
        return self.page.book.say(f"says.{key}", **fields)

    def conclude(self, key: str, /, **fields: Any) -> None:
        """Add the sentence `concluded.KEY` to a report."""
        self.conclusions.append((f"concluded.{key}", fields))

    def working_section(self, label: str, **fields: Any) -> None:
        """Open a part of the working page."""
        topic = self.text(label, **fields)
        self.working.section(self.text("section.working", number=self.number, topic=topic))

    def _record(self, *cells: Cell) -> None:
        self.answers |= {cell.name.removeprefix(self.prefix): cell for cell in cells}


class WideTable:
    """A numbered table whose `columns` share the page's width, the narrower ones first."""

    def __init__(self, problem: Problem, rows: int, columns: int) -> None:
        self._table = problem.page.table(rows, numbered=True, wrap=False)
        self._prefix = problem.prefix
        self._spans = ((COLUMNS + i) // columns for i in range(columns))

    def column(
        self, label: Any, symbol: str, unit: str, values: Iterable[Any], name: str = ""
    ) -> Any:
        """The next column. With a `name`, its cells are named as the problem's."""
        digits, span = _DECIMALS.get(unit, 2), next(self._spans)
        if span == 1 and not unit:
            digits = 3 if symbol.startswith("Fo") else 4
        named = name and self._prefix + name
        return self._table.column(label, symbol, unit, values, digits=digits, span=span, name=named)


class Kind(Protocol):
    """A kind of problem, with what tells one of its problems from the others."""

    def statement(self, problem: Problem) -> Any:
        """What is given and what is asked, in words."""

    def declare(self, problem: Problem) -> None:
        """The inputs, steps, answers and charts."""
