"""Solver: running a model on a sheet, and the report."""

import dataclasses
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from xlthermo import optimize
from xlthermo.engine.recalc import some
from xlthermo.solving.problem import Limit, SheetProblem
from xlthermo.solving.sheet import Sheet, restored_on_failure
from xlthermo.xlsx import Value
from xlthermo.xlsx.addresses import Cell
from xlthermo.xlsx.solver_model import SolverModel

_ITEMS_SHOWN = 30


@dataclass(frozen=True)
class Solved:
    """The outcome. Unless `solution.found`, the changing cells have no new `values`.

    `starts` and `start_objective` are what the cells held before. `limits` has the constraints at
    the answer and then the stated bounds, binding or not, each with its slack and shadow price.
    """

    model: SolverModel
    solution: optimize.Solution
    objective: Cell | None
    values: dict[Cell, float]
    held_at_zero: Sequence[Cell] = ()
    starts: Mapping[Cell, Value] = field(default_factory=dict)
    start_objective: Value = None
    limits: Sequence[Limit] = ()

    @property
    def variables(self) -> dict[Cell, optimize.VariableState]:
        """The changing cells at the answer, with their reduced costs and ranges."""
        return dict(zip(self.values, self.solution.variables, strict=False))

    @property
    def free_cells(self) -> list[Cell]:
        """The changing cells that the model leaves undetermined."""
        free = set(self.solution.free)
        return [cell for cell, state in self.variables.items() if state.name in free]

    @property
    def headline(self) -> str:
        """The status and what it means, in one line."""
        return f"{self.solution.status}: {self.solution.message}"

    def lines(self) -> list[str]:
        """The report in words."""
        solution = self.solution
        lines = [self.headline[0].upper() + self.headline[1:]]
        if not solution.found:
            return lines
        if self.objective and solution.objective is not None:
            goal = self.model.goal
            aim = f"{goal}imum" if isinstance(goal, str) else f"target {goal:.15g}"
            lines.append(f"Objective ({aim}): {self.objective} = {solution.objective:.12g}")
        lines += _listed("Changing cells", [f"{c} = {x:.12g}" for c, x in self.values.items()])
        lines += _listed("Binding constraints", [_described(state) for state in solution.binding])
        lines += [f"Note: {warning}" for warning in self.warnings()]
        cost = f"{solution.evaluations} evaluations in {solution.seconds:.2f} s"
        return [*lines, f"Method: {solution.method}; {cost}"]

    def warnings(self) -> list[str]:
        """What the user may not expect."""
        notes = []
        if self.model.relaxed and any(not item.right for item in self.model.constraints):
            notes.append('whole numbers were not enforced: "Ignore Integer Constraints" is ticked')
        if self.held_at_zero:
            notes.append(
                f"the non-negative option holds {some(self.held_at_zero)} at 0, though a "
                "constraint allows less: only a fixed value on the right of >= lifts the option"
            )
        return notes

    def as_dict(self) -> dict[str, Any]:
        """The report for JSON."""
        solution = self.solution
        return {
            "status": solution.status,
            "message": solution.message,
            "objective": solution.objective if solution.found and self.objective else None,
            "objective_cell": str(self.objective) if self.objective else None,
            "goal": self.model.goal if self.objective else None,
            "changing": {str(cell): x for cell, x in self.values.items()},
            "constraints": list(map(_as_dict, solution.constraints)),
            "bounds": list(map(_as_dict, solution.bounds)),
            "binding": [state.name for state in solution.binding],
            "conflicts": list(solution.conflicts),
            "warnings": self.warnings(),
            "method": solution.method,
            "stopped": solution.stopped,
            "evaluations": solution.evaluations,
            "seconds": solution.seconds,
        }


def solve(
    sheet: Sheet,
    model: SolverModel,
    *,
    method: Literal["auto", "local", "global"] | None = None,
    time_limit: float | None = None,
    progress: Callable[[optimize.Progress], bool | None] | None = None,
    seed: int = 0,
    sensitivity: bool = True,
) -> Solved:
    """Solve `model` and leave the answer in the sheet. Without an answer the cells are restored.

    `method` and `time_limit` follow the model's own options unless they are given. Without
    `sensitivity`, no work is spent on shadow prices, ranges or degrees of freedom.
    """
    posed = SheetProblem(sheet, model)
    with restored_on_failure(sheet, posed.starts):
        solution = optimize.solve(
            posed.problem(),
            method=method or ("global" if model.engine == "evolutionary" else "auto"),
            time_limit=model.time_limit if time_limit is None else time_limit,
            progress=progress,
            seed=seed,
            sensitivity=sensitivity,
        )
        if not solution.found:
            sheet.write(posed.starts)
            if error := posed.first_error():
                message = f"{solution.message}; at the start {error}"
                solution = dataclasses.replace(solution, message=message)
            return Solved(model, solution, posed.objective, {})
        held = posed.held_at_zero(solution.x)
        posed.write(solution.x)
        sheet.verify(posed.terms)
    values = {cell: x + 0.0 for cell, x in zip(posed.cells, solution.x.tolist(), strict=True)}
    before = posed.starts, posed.start_objective()
    return Solved(model, solution, posed.objective, values, held, *before, posed.limits(solution))


def _listed(title: str, items: Sequence[str]) -> list[str]:
    lines = [f"  {item}" for item in items[:_ITEMS_SHOWN]]
    if rest := items[_ITEMS_SHOWN:]:
        lines.append(f"  and {len(rest)} more")
    return [f"{title}:", *lines] if items else []


def _described(state: optimize.ConstraintState) -> str:
    price = state.shadow_price
    return state.name if price is None else f"{state.name}  (shadow price {price + 0.0:.10g})"


def _as_dict(state: optimize.ConstraintState) -> dict[str, Any]:
    return {key: _finite(value) for key, value in dataclasses.asdict(state).items()}


def _finite(value: Any) -> Any:
    """JSON has no NaN and no infinity."""
    return None if isinstance(value, float) and not math.isfinite(value) else value
