"""Solver: running a model on a sheet, and the report."""

import dataclasses
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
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
_CELLS_SHOWN = 12
_RANGE = ("allowable_increase", "allowable_decrease")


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
        solution = self.solution
        if solution.degrees_of_freedom and not self._optimises:
            return f"not determined: {solution.message}, but by many other values too"
        return f"{solution.status}: {solution.message}"

    @property
    def _optimises(self) -> bool:
        return self.objective is not None and isinstance(self.model.goal, str)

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
        return [*notes, *self._uniqueness()]

    def _uniqueness(self) -> Iterator[str]:
        solution = self.solution
        if count := solution.degrees_of_freedom:
            freedom = f"{count} degree{'s' * (count > 1)} of freedom"
            free = some(self.free_cells, _CELLS_SHOWN)
            if self._optimises:
                yield f"the optimum is not unique: it has {freedom}, with {free} free to move"
            else:
                yield (
                    f"the answer is not unique: there are fewer independent equations than "
                    f"unknowns, which leaves {freedom}, with {free} free to move; "
                    f"fix {count} of them, or add as many equations"
                )
        if redundant := solution.redundant:
            subject = "equations {} follow" if redundant[1:] else "equation {} follows"
            yield f"the redundant {subject.format(some(redundant, _CELLS_SHOWN))} from the others"
        if shared := [state.name for state in solution.binding if state.price_is_unique is False]:
            yield (
                f"the shadow price is not unique for {some(shared)}: more limits bind than it "
                "takes to fix the answer, so a rise and a fall change the objective differently"
            )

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
            "variables": [self._variable(*item) for item in self.variables.items()],
            "start_objective": _number_or_none(self.start_objective),
            "degrees_of_freedom": solution.degrees_of_freedom,
            "free_cells": list(solution.free),
            "redundant_equations": list(solution.redundant),
            "binding": [state.name for state in solution.binding],
            "conflicts": list(solution.conflicts),
            "warnings": self.warnings(),
            "method": solution.method,
            "stopped": solution.stopped,
            "evaluations": solution.evaluations,
            "seconds": solution.seconds,
        }

    def _variable(self, cell: Cell, state: optimize.VariableState) -> dict[str, Any]:
        entry = {
            "cell": str(cell),
            "start": _number_or_none(self.starts.get(cell)),
            "value": state.value,
            "reduced_cost": state.reduced_cost,
        }
        if state.objective_coefficient is not None:
            entry |= {
                key: _finite(getattr(state, key)) for key in ("objective_coefficient", *_RANGE)
            }
        return {**entry, "bounds": list(map(_as_dict, state.bounds))}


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
    if state.shadow_price is None:
        return state.name
    remark = ", not unique" if state.price_is_unique is False else ""
    return f"{state.name}  (shadow price {state.shadow_price:.7g}{remark})"


def _as_dict(state: optimize.ConstraintState) -> dict[str, Any]:
    """What does not apply is left out, so that null in a range can mean "no limit"."""
    entry = {**vars(state), "slack": state.slack}
    optional = (*_RANGE, "price_of_increase", "price_of_decrease")
    return {key: _finite(x) for key, x in entry.items() if x is not None or key not in optional}


def _number_or_none(value: Value) -> float | None:
    return value if type(value) is float else None


def _finite(value: Any) -> Any:
    """JSON has no NaN and no infinity."""
    return None if isinstance(value, float) and not math.isfinite(value) else value
