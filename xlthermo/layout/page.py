"""A page as the course would set it out: inputs, numbered steps, tables, charts and verdicts."""

from __future__ import annotations

import bisect
import dataclasses
import functools
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal

from xlthermo.core.arguments import Choice, Number
from xlthermo.core.sources import Work
from xlthermo.errors import OutOfRangeError
from xlthermo.layout import notation, paper
from xlthermo.layout.canvas import (
    COLUMNS,
    FAILED,
    NOTED,
    PASSED,
    Area,
    Canvas,
    Cell,
    NamedCells,
    Role,
)
from xlthermo.layout.charts import Chart, is_named
from xlthermo.layout.inputs import accept_number, is_number
from xlthermo.layout.labels import Labels, Verbatim
from xlthermo.layout.numerals import Numerals
from xlthermo.layout.overrides import Given
from xlthermo.layout.sketch import Sketch
from xlthermo.layout.steps import Step
from xlthermo.layout.table import Table, grid
from xlthermo.recording.evaluate import conditions
from xlthermo.recording.expr import Expr, Span, Values, excel, lookup, match, where
from xlthermo.xlsx.solver_model import Constraint, SolverModel

#: The height of a chart that has no legend, in rows.
_CHART_ROWS = 13


class PageSet(NamedCells):
    """The pages of one workbook, in order."""

    def __init__(self, text: Labels, addin: bool, overrides: Mapping[str, Any]) -> None:
        super().__init__(text, addin, overrides)
        self.pages: list[Page] = []
        self._places: list[int] = []
        self.numerals = Numerals(lambda: self.aside)
        #: A report's conclusions, each a label and its fields.
        self.conclusions: list[tuple[Any, dict[str, Any]]] = []
        #: A report's references, by their numbers.
        self.references: dict[Work, int] = {}
        #: Works that the calculation uses, though no relation of it cites them.
        self.also_used: list[Work] = []
        #: What `Page.stays_solved` was told.
        self.live_models: list[SolverModel] = []

    def conclude(self, label: Any, /, **fields: Any) -> None:
        """Add a paragraph to a report's conclusions, as `say` words it."""
        self.conclusions.append((label, fields))

    def page(
        self,
        label: Any,
        *,
        helper: bool = False,
        last: bool = False,
        landscape: bool = False,
        columns: int = COLUMNS,
        column_width: float = 11,
    ) -> Page:
        """A new worksheet. Helper sheets follow those that print; a `last` one follows them all."""
        page = Page(
            self,
            self.text(label),
            helper=helper or last,
            landscape=landscape,
            columns=columns,
            column_width=column_width,
        )
        place = 2 if last else int(helper)
        self.pages.insert(bisect.bisect(self._places, place), page)
        bisect.insort(self._places, place)
        return page

    @functools.cached_property
    def aside(self) -> Page:
        """The helper sheet with the sketches' points and the texts of quoted numbers."""
        page = self.page("page.aside", last=True)
        page.title("page.aside")
        page.note("about.aside")
        return page

    def say(self, label: str, /, **fields: Any) -> Any:
        """The label with live numbers in its {fields}, each to the digits that its cell shows."""

        def spelled(field: Any) -> Any:
            numeric = isinstance(field, Expr) and (
                not isinstance(self.value(field), str) or bool(getattr(field, "unit", ""))
            )
            return self.numerals.text(field) if numeric else field

        words = self.text(label, **{name: spelled(field) for name, field in fields.items()})
        return self.text.flat_in(words)


class Page(Canvas):
    """Each call adds below the last. A `label` is a key, `Verbatim` text or a text formula."""

    book: PageSet
    _heading = ""  # of the lines just above, if there are any
    _lines = 0
    footer = True

    @functools.cached_property
    def captions(self) -> list[Cell]:
        """The cell under each of `charts`."""
        return []

    @functools.cached_property
    def steps(self) -> list[Step]:
        """The steps and the worked lines, in order."""
        return []

    @functools.cached_property
    def charts(self) -> list[tuple[Area, Chart]]:
        """Each chart, with the cells that it covers."""
        return []

    def title(self, label: Any) -> None:
        """The page's title."""
        self.keep(self.row, self.row + 2)
        self.wide(self.book.text(label), "title")

    def section(self, label: Any) -> None:
        """A band that opens a part of the page."""
        self.heights[self.row] = 8
        self.row += 1
        self.keep(self.row - 1, self.row + 2, always=True)
        self.wide(self.book.text(label), "section")

    def note(self, label: Any, /, **fields: Any) -> Cell:
        """A paragraph. The label LABEL_side, if there is one, is a side note to it."""
        self.side_note(self.book.text.beside(label, **fields))
        return self.wide(self.book.text(label, **fields), "note")

    def wide(self, content: Any, style: str) -> Cell:
        """A row that is as wide as the page."""
        self._heading = ""
        self.row += 1
        return self.put(self.row - 1, 0, content, style, span=self.columns + 1)

    def input(self, name: str, symbol: str, kind: Number, given: Any, *, label: Any = None) -> Cell:
        """A numeric input. `given` is a `Given` or a bare value; the user may override it."""
        cell = self._input(name, symbol, kind.unit, self.book.overrides.take(name, given), label)
        accept_number(cell, name, kind)
        return cell

    def choice(self, name: str, kind: Choice, given: Any, *, label: Any = None) -> Values:
        """An input picked from a list; the result is a formula that gives the chosen option.

        The list shows the labels `NAME_options.OPTION`, where there are any.
        """
        text, options = self.book.text, list(kind.options)
        keys = [f"{name}_options.{option}" for option in options]
        shown = [text(key) if key in text else o for key, o in zip(keys, options, strict=True)]
        aliases = {s: o for key, o in zip(keys, options, strict=True) for s in text.spellings(key)}
        kind = dataclasses.replace(kind, aliases={**aliases, **(kind.aliases or {})})
        taken = self.book.overrides.take(name, given)
        option = taken.value if isinstance(taken.value, Expr) else kind.accept(name, taken.value)
        value = lookup(option, options, shown)
        cell = self._input(name, "", None, dataclasses.replace(taken, value=value), label)
        self.validations.append((cell, shown))
        self.guard(cell.row, [is_number(match(cell, shown))])
        return cell if shown == options else lookup(cell, shown, options)

    def text_input(self, name: str, given: Given, suggestions: Span) -> Cell:
        """A name that is typed or picked from `suggestions`. The caller applies the overrides."""
        cell = self._input(name, "", None, given, None)
        self.validations.append((cell, suggestions))
        self.suggested.add(cell)
        return cell

    def step(
        self,
        name: str,
        symbol: str,
        unit: str,
        value: Values,
        *,
        equation: Any = None,
        numbers: Values | None = None,
        digits: int | str | None = None,
        label: Any = None,
    ) -> Cell:
        """A named formula. Its equation is derived from it, unless `equation` gives other text.

        `numbers` is the formula to show in its place, in symbols and with the numbers put in; with
        False, no numbers are shown.
        """
        cell = self._line("equation", name, symbol, unit, equation, value, "step", label)
        cell.digits = "auto" if digits is None else digits
        self.guard(cell.row, conditions(value))
        if numbers is not None:
            self.steps[-1].numbers = self.steps[-1].told = numbers
        return cell

    def show_as(self, step: Cell, numbers: Values) -> None:
        """The `numbers` of a step that is there already. They may quote the step itself."""
        next(line for line in self.steps if line.cell is step).numbers = numbers

    def worked(
        self, cell: Any, equation: Any, numbers: Values | None = None, *, cut: bool = False
    ) -> None:
        """A line that works out one `cell` of a table. `numbers` may be a series that is `cut`."""
        self._heading = ""
        written = self.put(self.row, 1, equation, "equation")
        self.steps.append(Step(cell, 0, written, numbers, ending=" + … = " if cut else " = "))
        self.keep(self.row - 1, self.row)
        self.row += 1

    def changing(
        self,
        name: str,
        symbol: str,
        unit: str,
        value: Values,
        *,
        digits: int | None = None,
        label: Any = None,
    ) -> Cell:
        """An optimised cell: it holds a number. `Book.assign` changes it."""
        origin = self.book.text("origin.optimised")
        cell = self._line("equation", name, symbol, unit, origin, float(value), "changing", label)
        self.side_note(self.book.text.beside("origin.optimised"), cell.row)
        cell.style, cell.digits = "changing", "auto" if digits is None else digits
        return cell

    def results(self, *cells: Cell) -> None:
        """Repeat named cells as results. `make --json` reports them."""
        self.keep(self.row, self.row + len(cells))
        value = self.columns - 1
        for cell in cells:
            self.put(self.row, 0, None, "result_text")
            self.put(self.row, 1, cell.label, "result_text", span=value - 2)
            self.put(self.row, value - 1, cell.symbol, "result_symbol")
            self.put(self.row, value, cell, "result", role="echo", digits=cell.digits)
            self.put(self.row, value + 1, self.book.text.unit(cell.unit), "result_unit")
            self.book.results[cell.name] = cell
            self.row += 1
        self._heading = ""

    def verdict(self, holds: Values, good: Any, bad: Any, *, name: str = "") -> Cell:
        """An engineering verdict in words: green when it `holds`, else amber."""
        return self._statement(holds, good, bad, NOTED, name)

    def check(self, holds: Values, good: Any, bad: Any, *, name: str = "") -> Cell:
        """A condition without which the results are void: red, and reported at the book's top."""
        return self._statement(holds, good, bad, FAILED, name)

    def require(self, holds: Values, label: str, /, **fields: Any) -> None:
        """Refuse the inputs with the message `label` unless `holds`; mark the last row if later
        edits break it."""
        if not self.book.value(holds):
            values = {name: self.book.value(field) for name, field in fields.items()}
            raise OutOfRangeError(self.book.text.english(label, **values))
        self.guard(self.row - 1, [holds])

    def solver(
        self,
        goal: Literal["max", "min"] | float,
        objective: Cell,
        changing: Sequence[Cell],
        constraints: Sequence[tuple[Any, ...]] = (),
        *,
        current: Values,
        name: str = "optimum_check",
    ) -> None:
        """Store the page's Solver model, and check that its optimum is still `current`."""
        self.store_model(goal, objective, changing, constraints)
        self.sheet_only.add(self.row)
        self.check(current, "status.current", "status.stale", name=name)

    def store_model(
        self,
        goal: Literal["max", "min"] | float,
        objective: Cell,
        changing: Sequence[Cell],
        constraints: Sequence[tuple[Any, ...]] = (),
    ) -> None:
        """Store the page's one Solver model, with no check of its optimum.

        A constraint is (cell, "<=" or "=" or ">=", cell or number), or (cell, "int" or "bin").
        """
        self.model = _solver_model(goal, objective, changing, constraints)

    def stays_solved(
        self,
        goal: Literal["max", "min"] | float,
        objective: Cell | None,
        changing: Sequence[Cell],
        constraints: Sequence[tuple[Any, ...]] = (),
    ) -> None:
        """Say how `--live` is to solve the `changing` cells by a formula.

        That is an optimum in one cell between bounds, or as many equations as cells.
        """
        self.book.live_models.append(_solver_model(goal, objective, changing, constraints))

    def table(self, rows: int, *, numbered: bool = False, wrap: bool = True) -> Table:
        """Room for a table of `rows` rows. One whose rows are read whole must not `wrap`."""
        self._heading = ""
        return Table(self, rows, numbered=numbered, wrap=wrap)

    def grid(
        self,
        corner: str,
        across: Sequence[Any],
        down: Sequence[Any],
        formula: Callable[[Cell, Cell], Values],
        *,
        digits: int | str,
        colour_map: bool = False,
    ) -> tuple[Span, Span, list[Span]]:
        """`formula` of each value `across` and each value `down`: those two, and the columns."""
        self._heading = ""
        return grid(self, corner, across, down, formula, digits, colour_map=colour_map)

    def chart(self, *charts: Chart, rows: int = 0) -> None:
        """One chart across the page, or two side by side, each above its sentence."""
        legend = max(sum(map(is_named, chart.lines)) for chart in charts) > 1
        rows = rows or _CHART_ROWS + legend * 2 * len(charts)
        top, whole = self.row + 1, self.width_of(0, self.columns)
        self.heights[self.row] = 6
        edges = [self.span_for(0, whole * i / len(charts) - 25) for i in range(1, len(charts))]
        edges = [0, *edges, self.columns + 1]
        for chart, left, right in zip(charts, edges, edges[1:], strict=False):
            self.charts.append((Area(top, left, top + rows - 1, right - 1), chart))
            self.captions.append(self.put(top + rows, left, None, "caption", span=right - left))
        self.keep(self.row, top + rows, always=True)
        self.row = top + rows + 1
        self._heading = ""

    def sketch(
        self, title: Any = "sketch.title", says: Any = "says.sketch", rows: int = 14
    ) -> Sketch:
        """Room for a drawing, which may be made later, once its cells are there."""
        width = self.width_of(0, self.columns) * paper.ON_PAPER
        sketch = Sketch(self.book.aside, width, rows * paper.ROW)
        self.chart(sketch.chart(title, says), rows=rows)
        return sketch

    def _input(self, name: str, symbol: str, unit: str | None, given: Given, label: Any) -> Cell:
        text = self.book.text
        cell = self._line(
            "origin", name, symbol, unit, text(given.origin), given.value, "input", label
        )
        self.side_note(text.beside(given.origin), cell.row)
        self.side_note(
            given.note if isinstance(given.note, Expr) else Verbatim(given.note), cell.row
        )
        # Text has no unit, and takes the unit's column too.
        cell.style, cell.span = ("input_text", 2) if unit is None else ("input", 1)
        self.guard(cell.row, conditions(given.value))
        return cell

    def _line(
        self,
        heading: str,
        name: str,
        symbol: str,
        unit: str | None,
        source: Any,
        value: Any,
        role: Role,
        label: Any,
    ) -> Cell:
        """A numbered line. An origin stands in it, and an equation in a second row.

        An equation of None is derived when the book is finished, and one of "" has no row.
        """
        text, symbols = self.book.text, self.columns - 2
        middle = (symbols + 1) // 2
        if self._heading != heading:
            spans = {"number": 1, "quantity": symbols - 1}
            if heading == "origin":
                spans |= {"quantity": middle - 1, "origin": symbols - middle}
            column = 0
            for key, span in (spans | {"symbol": 1, "value": 1, "unit": 1}).items():
                worded = "steps" if (key, heading) == ("quantity", "equation") else key
                self.put(self.row, column, text(f"heading.{worded}"), "heading", span=span)
                column += span
            self.keep(self.row, self.row + 1, always=True)
            self.row += 1
        self._heading = heading
        self._lines += 1
        row, title = self.row, text(name if label is None else label)
        worked = heading == "equation" and (isinstance(source, Expr) or source != "")
        self.put(row, 0, self._lines, "step_index" if worked else "index")
        if heading == "origin":
            self.put(row, 1, title, span=middle - 1)
            self.put(row, middle, source, "origin", span=symbols - middle)
        else:
            self.put(row, 1, title, "step_text" if worked else "text", span=symbols - 1)
        self.put(row, symbols, symbol, "symbol")
        if unit is not None:
            self.put(row, symbols + 2, text.unit(unit), "unit")
        cell = self.put(row, symbols + 1, value, "number", role=role, name=name)
        cell.label, cell.symbol, cell.unit = title, symbol, unit or ""
        self.row += 1 + worked
        self.side_note(text.beside(name if label is None else label), row)
        if heading == "equation":
            self.steps.append(Step(cell, self._lines))
        if worked:
            self.put(row + 1, 0, None, "step_margin")
            self.steps[-1].equation = self.put(row + 1, 1, source, "equation")
            self.keep(row, row + 1, always=True)
        return cell

    def _statement(self, holds: Values, good: Any, bad: Any, mark: str, name: str) -> Cell:
        text = self.book.text
        sign = excel("IFERROR", lambda value, _: value, where(holds, PASSED, mark), FAILED)
        if self._heading:  # the lines that it judges stand just above
            self.keep(self.row - 1, self.row)
        flag = self.put(self.row, 0, sign, "mark", role="check", name=name)
        words = where(flag == PASSED, text(good), text(bad))
        if mark != FAILED:
            words = where(flag == FAILED, text("status.bad"), words)
        self.put(self.row, 1, words, "statement", span=self.columns, role="check")
        if text.beside(good) or text.beside(bad):
            failing = where(flag == mark, text.beside(bad), "")
            self.side_note(where(flag == PASSED, text.beside(good), failing))
        self.marked.append(Area(self.row, 0, self.row, self.columns))
        self.row += 1
        self._heading = ""
        return flag


def _solver_model(
    goal: Literal["max", "min"] | float,
    objective: Cell | None,
    changing: Sequence[Cell],
    constraints: Sequence[tuple[Any, ...]],
) -> SolverModel:
    def side(item: Any) -> str:
        return notation.reference(item) if isinstance(item, Expr) else f"{item:.15g}"

    return SolverModel(
        objective=None if objective is None else side(objective),
        goal=goal,
        changing=tuple(map(side, changing)),
        constraints=tuple(Constraint(side(c[0]), c[1], *map(side, c[2:])) for c in constraints),
    )
