"""The `Solution` of one variant of a lecturer's workbook."""

import functools
from collections.abc import Iterable, Mapping
from typing import Any

from xlthermo.classes._solution import USUAL_SHARE, Optimum, Quantity, Run, Solution, holds
from xlthermo.classes.own.model import Model
from xlthermo.errors import InputError, XlthermoError
from xlthermo.functions import CellError
from xlthermo.solving import EngineSheet
from xlthermo.xlsx import Value
from xlthermo.xlsx.addresses import Cell

#: Another optimum passes only if it is as good, as in a linear model with several. Otherwise the
#: lecturer's tolerances alone decide.
_SAME_OPTIMUM = 1e-6
#: An answer that should be zero has no scale. This is Solver's default precision.
_ZERO, _NEAR_ZERO = 1e-12, 1e-6


class OwnSolution(Solution):
    """The `model` with these `inputs`, solved. If an answer is an error, that is raised.

    `fixed` has the values of the inputs and of Solver's changing cells.
    """

    def __init__(
        self, model: Model, inputs: Mapping[Cell, Value], lang: str, tolerance: float | None
    ) -> None:
        self.model, self.lang, self.override = model, lang, tolerance
        working = model.working
        self.fixed = working.solved(inputs)
        engine = working.engine_with(self.fixed)
        self._values = {name: engine.value(model.cells[name]) for name in model.answers}
        for name, value in self._values.items():
            if type(value) is CellError:
                source = working.first_error(self.fixed, model.cells[name])
                raise InputError(f"{name} is {value.code}, which arises in {source}")
        self._values = dict(zip(model.cells, engine.read(model.cells.values()), strict=True))
        self.inputs = {name: self.quantity(name) for name in model.inputs}
        self.asked = {name: self.quantity(name) for name in model.answers}
        self.optima = [
            Optimum(
                [model.names[cell] for cell in search.changing],
                [model.names[search.objective]],
                str(search.model.goal),
                _SAME_OPTIMUM,
            )
            for search in working.searches
            if search.objective
        ]

    def quantity(self, name: str) -> Quantity:
        value, (label, unit) = self._values[name], self.model.captions[name]
        value = None if type(value) is CellError else value
        is_whole = isinstance(value, float) and value.is_integer()
        return Quantity(name, label, unit, value, self.model.roles[name], is_whole)

    def rerun(self, changes: Mapping[str, Any]) -> Run:
        model, values = self.model, self._with(changes)

        @functools.cache
        def run(name: str) -> Any:
            cell = model.cells[name]
            formula = model.working.book.formula(cell)
            if not formula:
                return values[cell] if model.roles[name] == "searched" else self._values[name]
            engine = model.working.engine_with(values)
            (value,) = engine.read([cell])
            if name in changes:
                calculator = engine.calculator
                value = calculator.run(calculator.code_of(cell, formula), cell).filled()[0]
            return None if type(value) is CellError else value

        return run

    def causes(self, names: Iterable[str]) -> list[str]:
        found = set[str]().union(*(self.model.causes[name] for name in names))
        return [name for name in self.model.cells if name in found]

    def is_feasible(self, changes: Mapping[str, Any]) -> bool:
        for search in self.model.working.searches:
            engine = self.model.working.new_engine(search.sheet)
            sheet = EngineSheet(engine)
            sheet.write(values := self._with(changes))
            for item in search.model.constraints:
                try:
                    left, right = (engine.compute(x or "0") for x in (item.left, item.right))
                except XlthermoError:
                    return False
                right = right * len(left) if len(right) == 1 else right
                sides = [(_number(a), _number(b)) for a, b in zip(left, right, strict=False)]
                if item.relation != "dif" and not all(holds(a, item.relation, b) for a, b in sides):
                    return False
            lowest = min(_number(values[cell]) or 0.0 for cell in search.changing)
            if search.model.non_negative and lowest < 0 <= min(self._best(search.changing)):
                return False
        return True

    def tolerance_rule(self, name: str) -> tuple[float, str, float]:
        size, answer = abs(self.quantity(name).value), self.model.answers.get(name)
        share, within = (answer.share, answer.within) if answer else (None, None)
        if self.override is not None:
            share, within = self.override, None
        elif share is None:
            share = USUAL_SHARE if within is None else 0
        if within is None and size < _ZERO:
            within = _NEAR_ZERO
        if within is not None and within >= share * size:
            return within, "within", within
        return share * size, "share", 100 * share

    def weight(self, name: str) -> float:
        return self.model.answers[name].weight

    def _with(self, changes: Mapping[str, Any]) -> dict[Cell, Value]:
        return self.fixed | {self.model.cells[name]: value for name, value in changes.items()}

    def _best(self, cells: list[Cell]) -> list[float]:
        return [_number(self.fixed[cell]) or 0.0 for cell in cells]


def _number(value: Value) -> float | None:
    """A blank counts as zero, as it does for Solver."""
    return 0.0 if value is None else value if isinstance(value, float) else None
