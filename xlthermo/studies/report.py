"""Solver's reports: the Answer and Sensitivity sheets."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

from xlthermo.errors import InputError
from xlthermo.solving import Solved
from xlthermo.studies import actions
from xlthermo.studies.actions import Solve
from xlthermo.studies.model import Model
from xlthermo.studies.page import Page
from xlthermo.studies.report_pages import Reports
from xlthermo.studies.statement import Line, with_roles
from xlthermo.studies.study import Result, Study
from xlthermo.xlsx.addresses import Cell


@dataclass(frozen=True)
class Reported(Result):
    """The reports on `solved`, which `solve` has found and left in `model`."""

    solve: Solve
    solved: Solved
    model: Model = field(repr=False, compare=False)
    warnings: Sequence[str] = ()

    @property
    def changes(self) -> Mapping[Cell, float]:
        return self.solved.values

    @property
    def failure(self) -> str:
        return "" if self.solved.solution.found else self.solved.headline

    def lines(self) -> list[str]:
        tables = [] if self.failure else Reports(self.model, self.solved).lines()
        return [*self.solved.lines(), *tables, *[""] * bool(tables)]

    def as_dict(self) -> dict[str, Any]:
        return self.solved.as_dict()

    def pages(self, model: Model, names: Sequence[str]) -> list[Page]:
        return Reports(model, self.solved).pages(self.solve.lines(model, self.solved.model), names)


@dataclass(frozen=True)
class Report(Study):
    """Solve a model, and report its answer and how that depends on each limit."""

    solve: Solve = field(default_factory=Solve)

    sheet_names = ("Answer", "Sensitivity")
    changes_model = True

    def run(self, model: Model) -> Reported:
        """Solve, and leave the answer in the model."""
        action = self.solve.prepare(model).action
        assert isinstance(action, Solve)
        solved = action.solved(model.sheet, model.progress)
        return Reported(self.solve, solved, model, model.notes())

    @classmethod
    def from_lines(cls, lines: Sequence[Line]) -> Self:
        action = actions.action_of(with_roles(lines, actions.ROLES))
        if not isinstance(action, Solve):
            raise InputError("no line states a Solver model")
        return cls(action)
