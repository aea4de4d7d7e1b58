"""The tables and charts of the Answer and Sensitivity sheets."""

import dataclasses
import functools
import math
from collections.abc import Sequence

from xlthermo.solving import Limit, Solved, Term
from xlthermo.solving.sheet import terms_of
from xlthermo.studies.actions import limit_words
from xlthermo.studies.composing import Column, Composer
from xlthermo.studies.model import Model
from xlthermo.studies.page import Chart, Entry, Live, Page, Series
from xlthermo.studies.statement import Line
from xlthermo.studies.study import aligned
from xlthermo.xlsx import Value
from xlthermo.xlsx.addresses import Cell
from xlthermo.xlsx.captions import Caption
from xlthermo.xlsx.number_formats import GENERAL, fitting, shown

_COLUMNS = 9
_NEGLIGIBLE = 1e-7
_MOST_BARS = 20
_ROWS_SHOWN = 30
_NO_LIMIT = "no limit"
_ON_PRICES = (
    "A shadow price is the change in the objective for each unit by which the limit rises. A "
    "reduced cost is that change for each unit by which a cell at its bound is forced up."
)
_ON_RANGES = (
    " A price holds while its limit moves by no more than the allowable increase or decrease. The "
    "answer stays the same while a coefficient does so. Each range is for one change at a time."
)
_ON_MULTIPLIERS = (
    " The model is not linear, so these are Lagrange multipliers: they hold for small changes."
)
_NO_PRICES = (
    "This answer has no shadow prices. They exist only where an objective is maximised or "
    "minimised, no cell must be a whole number, and the model is smooth at the answer. To see "
    "what a limit is worth, sweep it and solve each case."
)


class Reports:
    """The two sheets on `solved`."""

    def __init__(self, model: Model, solved: Solved) -> None:
        self.model, self.solved = model, solved
        self.cells = list(map(model.captions.of, solved.values))
        self.variables = solved.variables
        self.states = list(self.variables.values())
        self.limits = list(solved.limits)
        self.words = [limit_words(model.captions, limit) for limit in self.limits]
        prices = [x.state.shadow_price for x in self.limits] + [x.reduced_cost for x in self.states]
        self.has_prices = any(price is not None for price in prices)
        self.is_linear = any(state.objective_coefficient is not None for state in self.states)

    def pages(self, lines: Sequence[Line], names: Sequence[str]) -> list[Page]:
        """The Answer, which states the study in `lines`, and the Sensitivity."""
        answer = self._answer(Composer(self.model, names[0], "Answer report", _COLUMNS), lines)
        sensitivity = Composer(self.model, names[1], "Sensitivity report", _COLUMNS)
        self._sensitivity(sensitivity)
        return [answer, sensitivity.finish_as_part_of(answer)]

    def lines(self) -> list[str]:
        """The main tables as text."""
        cells = [_texts("Changing cell", list(map(str, self.cells))), *self._starts_and_ends()]
        limits = [_texts("Constraint", self.words), *self._sides(), self._slacks()]
        if self.has_prices:
            cells += self._costs()
            limits += self._prices()
        return [line for table in (cells, limits) if table[0].entries for line in _as_text(table)]

    def _answer(self, page: Composer, lines: Sequence[Line]) -> Page:
        solved = self.solved
        page.state("Answer", lines)
        page.section("What was found")
        page.paragraph(f"{solved.headline[0].upper()}{solved.headline[1:]}.")
        page.warnings(solved.warnings())
        if solved.objective:
            caption = self.model.captions.of(solved.objective)
            ends = [solved.start_objective], [solved.solution.objective]
            page.section("Objective")
            page.table([*self._named(page, [caption]), *_start_and_final([caption], *ends)])
        page.section("Changing cells")
        kinds = _texts("Remark", [self._remark(caption.cell) for caption in self.cells], width=0)
        page.table([*self._named(page, self.cells), *self._starts_and_ends(), kinds])
        shown_cells = self.cells[:_MOST_BARS]
        names = page.aside([caption.heading for caption in shown_cells])
        series = [
            Series(
                name,
                names,
                page.aside([_number(values.get(x.cell)) for x in shown_cells]),
                colour=c,
            )
            for name, values, c in (
                ("Start", solved.starts, "#BFBFBF"),
                ("Final", solved.values, 0),
            )
        ]
        title = (
            "The changing cells" if len(self.cells) <= _MOST_BARS else "The first changing cells"
        )
        page.draw(
            page.chart_room(_bar_rows(names.entries)), Chart(title, "", "", series, kind="bar")
        )
        if self.limits:
            page.section("Constraints")
            status = ["Binding" if x.state.binding else "Not binding" for x in self.limits]
            marks = {i: "marked" for i, limit in enumerate(self.limits) if limit.state.binding}
            states = Column("Status", status, style="quiet", width=0, styles=marks)
            page.table(
                [*self._constraints(page), *self._sides(), self._slacks(), states], repeat=True
            )
        return page.finish(self._terms(), [solved.objective] if solved.objective else [])

    def _sensitivity(self, page: Composer) -> None:
        page.section("How to read it")
        if not self.has_prices:
            page.paragraph(_NO_PRICES)
            return
        assert self.solved.objective
        objective = self.model.captions.of(self.solved.objective)
        code = fitting(objective.number_format, [self.solved.solution.objective])
        final = objective.quantity(self.solved.solution.objective, code)
        page.paragraph(f"The objective is {objective}, which is {final} at the answer.")
        page.paragraph(_ON_PRICES + (_ON_RANGES if self.is_linear else _ON_MULTIPLIERS))
        page.warnings(
            [self._two_prices(i) for i, x in enumerate(self.limits) if _has_two(x)][:_MOST_BARS]
        )
        page.section("Changing cells")
        page.table([*self._named(page, self.cells), self._starts_and_ends()[1], *self._costs()])
        if self.limits:
            page.section("Constraints")
            page.table([*self._constraints(page), *self._sides(), *self._prices()])
        priced = [
            (words, x.state.shadow_price) for words, x in zip(self.words, self.limits, strict=True)
        ]
        if not (priced := [(words, price) for words, price in priced if price]):
            page.paragraph("No constraint has a price: easing one would not improve the objective.")
            return
        largest = sorted(priced, key=lambda pair: -abs(pair[1] or 0))[:_MOST_BARS]
        names, prices = (page.aside(column) for column in zip(*largest, strict=True))
        axis = f"Change in {objective.heading}, for each unit by which the limit rises"
        chart = Chart("Shadow prices", "", axis, [Series("", names, prices)], kind="bar")
        page.row += 1
        page.draw(page.chart_room(_bar_rows(largest)), chart)

    def _terms(self) -> list[Term]:
        model = self.solved.model
        sides = [text for each in model.constraints for text in (each.left, each.right) if text]
        texts = [*model.changing, *filter(None, [model.objective]), *sides]
        return [term for text in texts for term in terms_of(self.model.sheet, text, "the model")]

    def _named(self, page: Composer, cells: Sequence[Caption]) -> list[Column]:
        addresses = [page.address([caption.cell.area]) for caption in cells]
        names = _texts("Name", [caption.full for caption in cells], width=3)
        return [names, Column("Cell", addresses, style="address")]

    def _constraints(self, page: Composer) -> list[Column]:
        addresses = [page.address([x.cell.area]) if x.cell else None for x in self.limits]
        return [
            _texts("Constraint", self.words, width=3),
            Column("Cell", addresses, style="address"),
        ]

    def _starts_and_ends(self) -> list[Column]:
        starts = [self.solved.starts.get(caption.cell) for caption in self.cells]
        return _start_and_final(self.cells, starts, list(self.solved.values.values()))

    def _remark(self, cell: Cell) -> str:
        bounds = self.variables[cell].bounds if cell in self.variables else ()
        sides = {">=": "at its lower bound", "<=": "at its upper bound", "=": "fixed"}
        parts = [sides[bound.relation] for bound in bounds if bound.binding][:1]
        parts += ["not determined"] * (cell in self._free)
        return ", ".join(parts).capitalize()

    @functools.cached_property
    def _free(self) -> set[Cell]:
        return set(self.solved.free_cells)

    @functools.cached_property
    def _limit_formats(self) -> dict[int, str]:
        """A constraint's numbers are in the format of its left side."""
        formats = {}
        for i, (state, cell, _, _) in enumerate(self.limits):
            code = self.model.captions.number_format(cell) if cell else GENERAL
            numbers = [state.right] if state.binding else [state.left, state.right]
            formats[i] = fitting(code, numbers, abs(state.slack))
        return formats

    def _sides(self) -> list[Column]:
        lefts, rights = [x.state.left for x in self.limits], [x.state.right for x in self.limits]
        formats = self._limit_formats
        return [Column("Value", lefts, formats=formats), Column("Limit", rights, formats=formats)]

    def _slacks(self) -> Column:
        return Column("Slack", [x.state.slack for x in self.limits], formats=self._limit_formats)

    def _costs(self) -> list[Column]:
        columns = [_rates("Reduced cost", [x.reduced_cost for x in self.states], "result")]
        if self.is_linear:
            columns += [
                _rates("Objective coefficient", [x.objective_coefficient for x in self.states]),
                _rates("Allowable increase", [x.allowable_increase for x in self.states]),
                _rates("Allowable decrease", [x.allowable_decrease for x in self.states]),
            ]
        return columns

    def _prices(self) -> list[Column]:
        states = [limit.state for limit in self.limits]
        prices = _rates("Shadow price", [x.shadow_price for x in states], "result")
        doubtful = {i: "marked_number" for i, limit in enumerate(self.limits) if _has_two(limit)}
        columns = [dataclasses.replace(prices, styles=doubtful)]
        if self.is_linear:
            columns += [
                _rates("Allowable increase", [x.allowable_increase for x in states]),
                _rates("Allowable decrease", [x.allowable_decrease for x in states]),
            ]
        return columns

    def _two_prices(self, index: int) -> str:
        state = self.limits[index].state
        rising, falling = (
            "not known"
            if x is None
            else shown(x)
            if math.isfinite(x)
            else "none (no point is feasible)"
            for x in (state.price_of_increase, state.price_of_decrease)
        )
        return (
            f"the shadow price of {self.words[index]} is not unique: as the limit rises it is "
            f"{rising}, and as it falls {falling}"
        )


def _has_two(limit: Limit) -> bool:
    return limit.state.price_is_unique is False


def _number(value: Value) -> float | None:
    return value if type(value) is float else None


def _texts(heading: str, texts: Sequence[str], width: int = 1) -> Column:
    return Column(heading, texts, style="text", width=width)


def _start_and_final(
    cells: Sequence[Caption], starts: Sequence[Value], finals: Sequence[Value]
) -> list[Column]:
    """A format that would show a final value as 0 gets more decimals."""
    sizes = [abs(x) if type(x) is float and abs(x) > _NEGLIGIBLE else 0.0 for x in finals]
    each = zip(cells, starts, finals, sizes, strict=True)
    formats = dict(enumerate(fitting(c.number_format, [a, b], size) for c, a, b, size in each))
    return [
        Column("Start", starts, formats=formats),
        Column("Final", finals, style="result", formats=formats),
    ]


def _rates(heading: str, values: Sequence[float | None], style: str = "number") -> Column:
    """Numbers that are in no cell's unit, each to four digits."""
    entries: list[Entry] = [_NO_LIMIT if x is not None and math.isinf(x) else x for x in values]
    formats = {i: fitting(GENERAL, [value]) for i, value in enumerate(values)}
    return Column(heading, entries, style=style, formats=formats)


def _bar_rows(bars: Sequence[object]) -> int:
    """The height of a chart of so many bars."""
    return 9 + len(bars)


def _as_text(table: Sequence[Column]) -> list[str]:
    count = len(table[0].entries)
    rows = [[str(column.heading) for column in table]]
    for i in range(min(count, _ROWS_SHOWN)):
        cells = [(x.entries[i], x.formats.get(i, GENERAL)) for x in table]
        rows.append([shown(x.value if isinstance(x, Live) else x, code) for x, code in cells])
    rest = [f"  and {count - _ROWS_SHOWN} more"] * (count > _ROWS_SHOWN)
    return ["", *aligned(rows, left=[0]), *rest]
