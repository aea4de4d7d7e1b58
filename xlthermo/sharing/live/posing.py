"""From a Goal Seek or a Solver model, with its answer, to the live seeks that say the same."""

from collections.abc import Iterator, Mapping, Sequence

from xlthermo.engine import Engine, syntax
from xlthermo.errors import InputError
from xlthermo.sharing.live import interval, seeks
from xlthermo.sharing.live.seeks import MOST_EQUATIONS, Kind, LiveSeek, Model
from xlthermo.sharing.live.spelling import address, constant
from xlthermo.solving import EngineSheet, Sought
from xlthermo.solving.sheet import cells_of, number, terms_of
from xlthermo.xlsx.addresses import Area, Cell
from xlthermo.xlsx.solver_model import SolverModel

MOST_ROWS = 2_000

_MIRRORED = {"<=": ">=", ">=": "<=", "=": "="}


class Poser:
    """Poses seeks on a workbook whose changing cells hold their `answers`.

    A bound that is not given is chosen within `reach` times the answer, and listed in `chosen`.
    """

    def __init__(self, engine: Engine, answers: Mapping[Cell, float], reach: float) -> None:
        self.engine, self.answers, self.reach = engine, answers, reach
        self.chosen: dict[Cell, tuple[str, str]] = {}

    def goal_seek(
        self, sought: Sought, to: str | float, lower: str | float | None, upper: str | float | None
    ) -> list[LiveSeek]:
        rows = sought.rows
        if len(rows) > MOST_ROWS:
            raise InputError(f"at most {MOST_ROWS} rows can be made live, not {len(rows)}")
        targets = [address(row.cell.area) for row in rows]
        goals, lowers, uppers = (self._each(given, len(rows)) for given in (to, lower, upper))
        model = Model(self.engine, [x for x in (*targets, *goals, *lowers, *uppers) if x])
        return [
            self._root(model, row.by, *texts)
            for row, *texts in zip(rows, targets, goals, lowers, uppers, strict=True)
        ]

    def solver(self, stated: SolverModel) -> list[LiveSeek]:
        """An optimum in one variable, or as many equations as unknowns. Else an `InputError`."""
        sheet = EngineSheet(self.engine)
        cells = (cell for text in stated.changing for cell in cells_of(sheet, text, text))
        unknowns = list(dict.fromkeys(cells))
        rows = list(self._comparisons(stated))
        objective = self._each(stated.objective, 1)[0]
        if objective and not isinstance(stated.goal, str):
            rows.append((objective, "=", constant(float(stated.goal))))
        sides = [side for left, _, right in rows for side in (left, right)]
        model = Model(self.engine, [x for x in (objective, *sides) if x])
        equations, bounds = self._sorted(model, unknowns, rows, stated.non_negative)
        if len(unknowns) == 1:
            limits = [bounds[relation].get(unknowns[0], "") for relation in (">=", "<=")]
            if len(equations) == 1:
                return [self._root(model, unknowns[0], *equations[0], *limits)]
            if not equations and objective and stated.goal in ("min", "max"):
                kind: Kind = "max" if stated.goal == "max" else "min"
                output = model.typed(objective, unknowns, None)[0]
                return [self._bounded(model, kind, unknowns[0], output, [], *limits)]
        if len(equations) != len(unknowns):
            raise _refusal(
                f"it has {len(unknowns)} changing cell(s) and {len(equations)} equation(s)"
            )
        if len(unknowns) > MOST_EQUATIONS:
            raise _refusal(f"it has {len(unknowns)} equations, and the limit is {MOST_EQUATIONS}")
        residuals = [
            _difference(*(model.typed(x, unknowns, None)[0] for x in pair)) for pair in equations
        ]
        start = {cell: self.answers[cell] for cell in unknowns}
        return [seeks.system(start, residuals, bounds[">="], bounds["<="])]

    def _comparisons(self, stated: SolverModel) -> Iterator[tuple[str, str, str]]:
        for constraint in stated.constraints:
            if constraint.relation not in _MIRRORED:
                if stated.relaxed and constraint.relation == "int":
                    continue
                raise _refusal(f"the constraint {constraint} asks for whole numbers")
            count = max(len(self._each(side)) for side in (constraint.left, constraint.right))
            lefts, rights = (self._each(x, count) for x in (constraint.left, constraint.right))
            yield from zip(lefts, [constraint.relation] * count, rights, strict=True)

    def _sorted(
        self,
        model: Model,
        unknowns: list[Cell],
        rows: Sequence[tuple[str, str, str]],
        non_negative: bool,
    ) -> tuple[list[tuple[str, str]], dict[str, dict[Cell, str]]]:
        """The equations, and the unknowns' bounds by their relation."""
        equations = []
        limits: dict[str, dict[Cell, list[str]]] = {">=": {}, "<=": {}}
        for row in rows:
            left, relation, right = row
            if not model.typed(left, unknowns, None)[1]:
                left, relation, right = right, _MIRRORED[relation], left
            limit, moves = model.typed(right, unknowns, None)
            areas = self.engine.areas(left)
            if not model.typed(left, unknowns, None)[1]:
                continue  # no changing cell affects it
            if relation == "=":
                equations.append((left, right))
            elif areas and areas[0].first in unknowns and not moves:
                limits[relation].setdefault(areas[0].first, []).append(limit)
            else:
                shown = " ".join(row).replace("$", "")
                raise _refusal(f"the constraint {shown} is neither an equation nor a fixed bound")
        if non_negative:
            limits[">="] = {cell: ["0"] for cell in unknowns} | limits[">="]
        return equations, {
            relation: {
                cell: f"{tightest}({','.join(texts)})" if texts[1:] else texts[0]
                for cell, texts in limits[relation].items()
            }
            for relation, tightest in ((">=", "MAX"), ("<=", "MIN"))
        }

    def _root(
        self, model: Model, unknown: Cell, target: str, to: str, lower: str, upper: str
    ) -> LiveSeek:
        output = model.typed(target, [unknown], None)[0]
        goal, moves = model.typed(to, [unknown], unknown.sheet)
        if moves:
            output, goal = _difference(output, goal), "0"
        return self._bounded(model, "root", unknown, output, [goal], lower, upper)

    def _bounded(
        self, model: Model, kind: Kind, unknown: Cell, output: str, goal: list[str], *given: str
    ) -> LiveSeek:
        bounds = []
        for text in given:
            written, moves = model.typed(text, [unknown], unknown.sheet) if text else ("", False)
            if moves:
                raise InputError(f"the bound {text} depends on {unknown}, so it cannot stay live")
            bounds.append(written)
        if not all(bounds):
            ends = map(constant, self._around(unknown, output))
            lower, upper = (bound or end for bound, end in zip(bounds, ends, strict=True))
            self.chosen[unknown] = bounds[:] = lower, upper
        return seeks.one_unknown(kind, unknown, output, [*goal, *bounds])

    def _around(self, unknown: Cell, output: str) -> tuple[float, float]:
        def function(x: float) -> float:
            self.engine.set(unknown, x)
            return number(self.engine.compute(output)[0])

        try:
            return interval.around(function, self.answers[unknown], self.reach)
        finally:
            self.engine.reset(unknown)

    def _each(self, given: str | float | None, count: int | None = None) -> list[str]:
        """A formula for each value of `given`; one value serves all `count` rows. None is ""."""
        if not isinstance(given, str):
            return ["" if given is None else constant(float(given))] * (count or 1)
        terms = terms_of(EngineSheet(self.engine), given, given)
        cells = [cell for term in terms if isinstance(term, Area) for cell in term.cells()]
        text = given.strip().removeprefix("=")
        if cells[1:]:
            texts = [address(cell.area) for cell in cells]
        elif not cells and (size := len(self.engine.compute(text))) > 1:
            texts = [f"INDEX({text},{place})" for place in range(1, size + 1)]
        else:
            texts = [text]  # as typed, so that a name stays a name
        return texts * ((count or len(texts)) // len(texts))


def _difference(left: str, right: str) -> str:
    has_operators = isinstance(syntax.parse(right), syntax.Chain)
    return left if right == "0" else f"{left}-({right})" if has_operators else f"{left}-{right}"


def _refusal(reason: str) -> InputError:
    return InputError(
        f"this model cannot be made live: {reason}. A live solve takes an optimum in one changing "
        "cell between bounds, or as many equations as changing cells"
    )
