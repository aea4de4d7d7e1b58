"""One task worked out: at the given state, and across the range of one of its inputs."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from xlthermo.assignments.fluid_properties._reference import Reference
from xlthermo.assignments.fluid_properties._steps import Grid, Step
from xlthermo.assignments.fluid_properties._tasks import INPUTS, State, Task
from xlthermo.errors import OutOfRangeError
from xlthermo.layout import Cell, Page
from xlthermo.layout.notation import looked_up
from xlthermo.recording.evaluate import all_of
from xlthermo.recording.expr import Values, concat

#: Where the charts' points lie in the range. They are closer where the properties bend most.
SHARES = (0.02, 0.08, 0.17, 0.29, 0.43, 0.57, 0.71, 0.85, 0.99)


@dataclass(frozen=True)
class Sweep:
    """The points of the charts."""

    argument: list[Values]
    course: list[Values]
    reference: list[Values]
    #: Where the given state lies in the range, from 0 to 1.
    place: Values


class Working:
    """It refuses `inputs` outside the task's limits. Cells that only assist go on `page`."""

    def __init__(
        self, task: Task, inputs: Mapping[str, Cell], reference: Reference, page: Page
    ) -> None:
        self._task, self._inputs, self._reference, self._page = task, inputs, reference, page
        self._given = State.of(inputs)
        self._tests: list[Values] = []
        self._limits: list[Values] = []
        for name, limits in task.domain.fixed.items():
            self._limit(name, *limits)
        if "p_out" in inputs:
            self._require("p_out", self._given.p_out < self._given.p, "refusal.no_expansion")
            self._limits += ["; ", "p₂ < p"]
        step, swept = Grid(page, "grid.limits").column(0), INPUTS[task.domain.swept]
        low, high = task.domain.limits(step, reference, self._given)
        self._low = step("low", f"min {swept.symbol}", swept.unit, low)
        self._high = step("high", f"max {swept.symbol}", swept.unit, high)
        self._limit(task.domain.swept, self._low, self._high)
        #: The limits in symbols, and whether the inputs are still within them.
        self.limits = page.wide(concat(*self._limits[1:]), "statement")
        self.valid = all_of(self._tests)

    def _limit(self, name: str, low: Values, high: Values) -> None:
        cell, (symbol, unit, _) = self._inputs[name], INPUTS[name]
        within = (cell >= low) & (cell <= high)
        self._require(name, within, "refusal.range", low=low, high=high, unit=f" {unit}".rstrip())
        plain = self._page.book.text.flat(symbol)
        self._limits += ["; ", np.round(low, 3), f" ≤ {plain} ≤ ", np.round(high, 3)]

    def _require(self, name: str, holds: Values, label: str, /, **fields: Values) -> None:
        """`Page.require`, with the mark beside the input and not beside the page's last row."""
        cell, book = self._inputs[name], self._page.book
        if not book.value(holds):
            values = {key: book.value(field) for key, field in fields.items()}
            raise OutOfRangeError(book.text.english(label, name=name, value=cell.value, **values))
        cell.sheet.guard(cell.row, [holds])
        self._tests.append(holds)

    def compare(self, step: Callable[..., Cell]) -> tuple[Cell, Cell]:
        """The course's value and the reference value at the given state."""
        task = self._task
        course = step("value_course", task.symbol, task.unit, task.course(step, self._given))
        aside = Grid(self._page, "grid.given").column(0)
        exact = task.reference(aside, self._reference, self._given)
        text, symbol = self._page.book.text, f"{task.symbol}*"
        source = text("equation.fit" if task.domain.gas else "equation.if97")
        state = looked_up(exact, text.flat(symbol), *(self._inputs[x] for x in task.domain.inputs))
        return course, step(
            "value_reference", symbol, task.unit, exact, equation=source, numbers=state
        )

    def sweep(self) -> Sweep:
        """Both values across the range."""
        task, name = self._task, self._task.domain.swept
        grid = Grid(self._page, "grid.states")
        points = [
            grid.column(i)(
                name,
                INPUTS[name].symbol,
                INPUTS[name].unit,
                self._low + share * (self._high - self._low),
            )
            for i, share in enumerate(SHARES)
        ]
        states = [State.of({**self._inputs, name: point}) for point in points]
        course = [
            step("value", task.symbol, task.unit, task.course(step, state))
            for step, state in zip(self._columns("grid.course"), states, strict=True)
        ]
        reference = [
            step(
                "value", f"{task.symbol}*", task.unit, task.reference(step, self._reference, state)
            )
            for step, state in zip(self._columns("grid.reference"), states, strict=True)
        ]
        place = (self._inputs[name] - self._low) / (self._high - self._low)
        return Sweep(points, course, reference, place)

    def _columns(self, title: str) -> list[Step]:
        grid = Grid(self._page, title)
        return [grid.column(i) for i in range(len(SHARES))]
