"""What a study may do in each case before it reads the results: run Solver, or a Goal Seek."""

import dataclasses
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal, NamedTuple

from xlthermo import solving
from xlthermo.engine.recalc import some
from xlthermo.errors import InputError, NoSolutionError, UnknownNameError
from xlthermo.optimize import Progress
from xlthermo.solving import Limit, Sheet, Solved, Term
from xlthermo.solving.problem import SheetProblem
from xlthermo.solving.sheet import cells_of, changing_cells, terms_of
from xlthermo.studies.freshness import solver_checks
from xlthermo.studies.model import Model
from xlthermo.studies.statement import Cells, Line
from xlthermo.xlsx.addresses import Cell
from xlthermo.xlsx.anchoring import absolute, unquoted
from xlthermo.xlsx.captions import Captions
from xlthermo.xlsx.solver_model import Constraint, SolverModel

OnProgress = Callable[[Progress], bool | None] | None
Method = Literal["auto", "local", "global"]

_METHODS: dict[str, Method] = {"auto": "auto", "local": "local", "global": "global"}
_GOALS = {"max": "Maximise", "min": "Minimise"}
_RELATIONS = {"<=": "At most", "=": "Equal to", ">=": "At least"}
_RELATIONS |= {"int": "Integer", "bin": "Binary", "dif": "All different"}
_SIGNS = {"<=": "≤", ">=": "≥", "=": "="}
_NON_NEGATIVE, _RELAXED = "non-negative", "ignore integer constraints"

_SEEK_ROLES = ("Goal Seek", "By changing", "Lower bound", "Upper bound")
_SOLVE_ROLES = ("Solve", *_GOALS.values(), "Bring to", "By changing", *_RELATIONS.values())
_SOLVE_ROLES += ("Option", "Method", "Time limit", "Solver seed")
#: The roles of the lines that state an action.
ROLES = tuple(dict.fromkeys([*_SEEK_ROLES, *_SOLVE_ROLES]))


class Outcome(NamedTuple):
    """How an action ended. `binding` has the inequalities that hold with no slack."""

    found: bool
    status: str
    message: str = ""
    binding: tuple[Limit, ...] = ()


class Prepared(NamedTuple):
    """An action that has been checked against a model, and is ready to send to a worker.

    `terms` is all that it reads, and `results` the references to report if the user names none.
    """

    action: "Solve | Seek"
    changing: list[Cell]
    terms: list[Term]
    results: list[str]


@dataclass(frozen=True)
class Solve:
    """Run Solver: on the model that is saved in `sheet`, or on the one that `model` states.

    Without a `sheet`, that is the active one, or else the only one that has a model.
    """

    model: SolverModel | None = None
    _: KW_ONLY
    sheet: str | None = None
    method: Method | None = None
    time_limit: float | None = None
    seed: int = 0

    def prepare(self, model: Model) -> Prepared:
        """Check the action, and spell its references out."""
        if self.time_limit is not None and not self.time_limit > 0:
            raise InputError(f"the time limit must be above 0 seconds, not {self.time_limit:g}")
        sheet, stated = (self.sheet, self.model) if self.model else model.solver_model(self.sheet)

        def spelled(text: str) -> str:
            return model.formula(text, sheet)

        stated = dataclasses.replace(
            stated,
            objective=stated.objective and spelled(stated.objective),
            changing=tuple(map(spelled, stated.changing)),
            constraints=tuple(
                Constraint(spelled(each.left), each.relation, spelled(each.right))
                for each in stated.constraints
            ),
        )
        posed = SheetProblem(model.sheet, stated)
        results = [str(cell) for cell in (posed.objective, *posed.cells) if cell]
        action = dataclasses.replace(self, model=stated, sheet=sheet)
        return Prepared(
            action, posed.cells, [*posed.terms, *(x.area for x in posed.cells)], results
        )

    def solved(self, sheet: Sheet, progress: OnProgress) -> Solved:
        """Solve the model of a prepared action, and leave the answer in `sheet`."""
        assert self.model
        options: dict[str, Any] = {"time_limit": self.time_limit, "seed": self.seed}
        return solving.solve(sheet, self.model, method=self.method, progress=progress, **options)

    def apply(self, sheet: Sheet, progress: OnProgress) -> Outcome:
        """As `solved`, for one case of many."""
        solved = self.solved(sheet, progress)
        solution = solved.solution
        if not solution.found:
            return Outcome(False, solution.status, solution.message)
        message = solution.message if solution.stopped else ""
        if solution.degrees_of_freedom:
            message = f"one of many equally good answers, which differ in {some(solved.free_cells)}"
        binding = (x for x in solved.limits if x.state.binding and x.state.relation != "=")
        return Outcome(True, solution.status, message, tuple(binding))

    def lines(self, model: Model, saved: SolverModel | None = None) -> list[Line]:
        """The lines that state it. `saved` is the model of `sheet`, if it is yet to be saved."""
        if self.model is None:
            sheet, saved = (
                (self.sheet, saved) if self.sheet and saved else model.solver_model(self.sheet)
            )
            lines = [_saved_model_line(model, sheet, saved)]
        else:
            prepared = self.prepare(model).action
            assert isinstance(prepared, Solve) and prepared.model
            lines = _model_lines(model, prepared.model)
        time_limit = self.time_limit or (self.model and self.model.time_limit)
        options = {"Method": self.method, "Time limit": time_limit, "Solver seed": self.seed}
        return lines + [Line(role, setting=value) for role, value in options.items() if value]


@dataclass(frozen=True)
class Seek:
    """Bring `cell` to the value `to` by changing `by`. `to` and the bounds may be references."""

    cell: str
    to: str | float
    by: str
    _: KW_ONLY
    lower: str | float | None = None
    upper: str | float | None = None

    def prepare(self, model: Model) -> Prepared:
        """Check the action."""
        sheet = model.sheet
        cells = cells_of(sheet, self.cell, "the cell to set")
        changing = list(changing_cells(sheet, [self.by]))
        if len(cells) != len(changing):
            raise InputError(f"{self.cell} and {self.by} must have as many cells each")
        terms: list[Term] = [cell.area for cell in cells]
        for given in (self.to, self.lower, self.upper):
            terms += terms_of(sheet, given, "the Goal Seek") if isinstance(given, str) else []
        sheet.verify(terms)
        lower, upper = (_setting("" if x is None else x) for x in (self.lower, self.upper))
        if isinstance(lower, float) and isinstance(upper, float) and not lower <= upper:
            raise InputError(f"the lower bound {lower:g} is above the upper bound {upper:g}")
        if not all(sheet.depends(terms[: len(cells)], changing)):
            raise InputError(f"{self.cell} does not depend on {self.by}")
        return Prepared(self, changing, terms, [self.by])

    def apply(self, sheet: Sheet, progress: OnProgress) -> Outcome:
        """Seek, and leave the answer in `sheet`."""
        bounds: dict[str, Any] = {"lower": self.lower, "upper": self.upper}
        try:
            solving.seek(sheet, self.cell, self.to, self.by, progress=progress, **bounds)
        except NoSolutionError as error:
            return Outcome(False, "no solution", str(error))
        return Outcome(True, "solved")

    def lines(self, model: Model) -> list[Line]:
        """The lines that state it."""
        bounds = {"Lower bound": self.lower, "Upper bound": self.upper}
        return [
            Line("Goal Seek", self.cell, _setting(self.to)),
            Line("By changing", self.by),
            *(Line(role, "", _setting(x)) for role, x in bounds.items() if x is not None),
        ]


def action_of(lines: Sequence[Line]) -> Solve | Seek | None:
    """The action that those of `lines` state whose role is among `ROLES`."""
    lines = [line for line in lines if line.role in ROLES]
    last = {line.role: line for line in lines}
    if not lines:
        return None
    if "Goal Seek" not in last:
        _allow(lines, _SOLVE_ROLES, "Solver")
        return _solve_of(lines, last)
    _allow(lines, _SEEK_ROLES, "Goal Seek")
    goal, by = last["Goal Seek"], [line for line in lines if line.role == "By changing"]
    if len(by) != 1 or not goal.text or len(last) != len(lines):
        raise InputError("a Goal Seek needs one value to reach, and one line 'By changing'")
    lower, upper = (last[x].text or None if x in last else None for x in _SEEK_ROLES[2:])
    return Seek(goal.reference, goal.text, by[0].reference, lower=lower, upper=upper)


def limit_words(captions: Captions, limit: Limit) -> str:
    """A constraint by the names of its cells, such as "steam ≤ capacity"."""
    state = limit.state
    left, _, right = state.name.partition(f" {state.relation} ")
    if limit.cell:
        left = captions.of(limit.cell).short
    if limit.right_cell:
        caption = captions.of(limit.right_cell)
        is_named = caption.name or (caption.label and caption.label != left)
        right = caption.short if is_named else limit.right_cell.address
    return f"{left} {_SIGNS[state.relation]} {right}"


def _allow(lines: Sequence[Line], roles: Sequence[str], action: str) -> None:
    for line in lines:
        if line.role not in roles:
            raise InputError(f"the line {line.role!r} does not go with {action}")


def _setting(given: str | float) -> float | Cells:
    try:
        return float(given)
    except ValueError:
        return Cells(str(given))


def _saved_model_line(model: Model, sheet: str, saved: SolverModel) -> Line:
    """Its reference tells whose model is meant, so it must be a cell of that sheet."""
    named = (model.formula(text, sheet) for text in (saved.objective, *saved.changing) if text)
    cells = [area.first for text in named for area in model.sheet.areas(text) or ()]
    cell = next((cell for cell in cells if cell.sheet == sheet), Cell(sheet, 1, 1))
    checks = solver_checks(model, sheet, saved)
    words = "Meet the constraints"
    if saved.objective:
        goal = saved.goal
        caption = model.captions.of(cells[0]).full
        words = f"{_GOALS[goal]} {caption}" if isinstance(goal, str) else f"{caption} = {goal:g}"
    return Line("Solve", absolute(cell.area), "the sheet's Solver model", words, checks)


def _model_lines(model: Model, stated: SolverModel) -> list[Line]:
    lines = []
    if stated.objective and isinstance(stated.goal, str):
        lines.append(Line(_GOALS[stated.goal], stated.objective))
    elif stated.objective:
        lines.append(Line("Bring to", stated.objective, stated.goal))
    for text in stated.changing:
        lines += (Line("By changing", absolute(x)) for x in model.sheet.areas(text) or ())
    for each in stated.constraints:
        lines.append(
            Line(_RELATIONS[each.relation], each.left, each.right and _setting(each.right))
        )
    options = {_NON_NEGATIVE: stated.non_negative, _RELAXED: stated.relaxed}
    return lines + [Line("Option", setting=option) for option, is_on in options.items() if is_on]


def _solve_of(lines: Sequence[Line], last: dict[str, Line]) -> Solve:
    method = last["Method"].text.lower() if "Method" in last else ""
    if method and method not in _METHODS:
        raise UnknownNameError.among("method", method, _METHODS)
    solve = Solve(
        method=_METHODS.get(method),
        time_limit=last["Time limit"].number if "Time limit" in last else None,
        seed=last["Solver seed"].whole_number if "Solver seed" in last else 0,
    )
    if "Solve" in last:
        _allow(lines, ("Solve", "Method", "Time limit", "Solver seed"), "the saved Solver model")
        sheet = unquoted(last["Solve"].reference.rpartition("!")[0])
        return dataclasses.replace(solve, sheet=sheet or None)
    return dataclasses.replace(solve, model=_model_of(lines))


def _model_of(lines: Sequence[Line]) -> SolverModel:
    goals = [line for line in lines if line.role in (*_GOALS.values(), "Bring to")]
    changing = tuple(line.reference for line in lines if line.role == "By changing")
    if goals[1:] or not changing:
        raise InputError("a Solver model needs a line 'By changing', and at most one objective")
    goal: Literal["max", "min"] | float = "min"
    for line in goals:
        goal = (
            line.number if line.role == "Bring to" else "max" if line.role == "Maximise" else goal
        )
    options = [line.text.lower() for line in lines if line.role == "Option" and line.text]
    for option in options:
        if option not in (_NON_NEGATIVE, _RELAXED):
            raise UnknownNameError.among("option", option, (_NON_NEGATIVE, _RELAXED))
    relations = {role: relation for relation, role in _RELATIONS.items()}
    return SolverModel(
        goals[0].reference if goals else None,
        goal,
        changing,
        tuple(
            Constraint(x.reference, relations[x.role], x.text) for x in lines if x.role in relations
        ),
        non_negative=_NON_NEGATIVE in options,
        relaxed=_RELAXED in options,
    )
