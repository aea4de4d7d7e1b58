"""The cheapest design, found on the sheet's own formulas."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from xlthermo.layout import Cell
from xlthermo.optimize.sqp import Smooth, slsqp, with_central_slopes
from xlthermo.recording.evaluate import Evaluator, what_if
from xlthermo.recording.expr import Op, RelationCall, Values, Variable

#: Points along each variable in the first grid, and in each closer look.
_GRID, _CLOSER, _LOOKS = 49, 13, 3
#: The search stays this share inside the limits, so that rounding cannot break them.
_CLEARANCE = 1e-8
#: The step of a difference and the gain at which SLSQP ends, as shares, and its most steps.
_DIFFERENCE, _TOLERANCE, _MOST_STEPS = 1e-6, 1e-13, 40


class Model:
    """The steps that follow from the `variables`, as formulas that check no range.

    The limits keep the optimum inside the correlations; a point on the way need not be.
    """

    def __init__(self, variables: Sequence[Cell], working: Sequence[Cell]) -> None:
        self.variables = list(variables)
        self.formulas: dict[Cell, Values] = {}
        #: The cells that each formula refers to.
        self.uses: dict[Cell, set[Cell]] = {}
        self._fixed: dict[Any, Any] = {}
        for cell in working:
            used: set[Cell] = set()
            formula = _unchecked(cell.definition, used, {})
            free = {x for x in used if x in self.formulas or any(x is v for v in variables)}
            if free:
                self.formulas[cell], self.uses[cell] = formula, used
                self._fixed |= {x: x for x in used - free}

    def repeat(self, cell: Cell, others: Mapping[Cell, Any]) -> Values:
        """The formula of `cell` on `others`, which stand for the variables and earlier steps."""
        return what_if(self.formulas[cell], {**self._fixed, **others})

    def least(self, cost: Cell, slacks: Sequence[Cell], bounds: Values) -> tuple[Values, Values]:
        """The best point within `bounds`, and its `slacks`, which should be 1 or more.

        Grids find the deepest valley, steps in a correlation and all, and SLSQP its floor. If no
        point keeps the limits, this is the one that comes nearest.
        """
        copies: dict[Cell, Any] = {x: Variable(x.name) for x in self.variables}
        for cell in self.formulas:
            copies[cell] = Variable(cell.name, self.repeat(cell, copies))
        known = {cell: cell.value for cell in self._fixed}

        def logs(x: Values) -> Values:
            """Those of the cost and the slacks, at the logarithms of points."""
            points = np.clip(np.exp(x).T, bounds[:, :1], bounds[:, 1:])
            value = Evaluator(
                known | dict(zip(map(copies.get, self.variables), points, strict=True))
            )
            with np.errstate(all="ignore"):
                found = np.log([np.broadcast_to(value(copies[c]), len(x)) for c in (cost, *slacks)])
            return np.where(np.isfinite(found).all(axis=0), found, -1e3)

        def best_of(x: Values) -> Values:
            found = logs(x)
            return x[np.lexsort((found[0], -np.minimum(found[1:].min(axis=0), 0)))[0]]

        low, high = box = np.log(bounds).T
        best = low
        for count in (_GRID, *[_CLOSER] * _LOOKS):
            grid = np.stack(np.meshgrid(*np.linspace(box[0], box[1], count).T), -1).reshape(
                -1, len(low)
            )
            best = best_of(np.vstack([grid, best]))
            reach = 2 * (box[1] - box[0]) / (count - 1)
            box = np.clip([best - reach, best + reach], low, high)
        best = best_of(np.array([_polished(logs, best, low, high), best]))
        point = np.clip(np.exp(best), *bounds.T)
        point = np.where(best < low + 1e-9, bounds[:, 0], point)
        return np.where(best > high - 1e-9, bounds[:, 1], point), np.exp(logs(best[None])[1:, 0])


def _polished(logs: Callable[[Values], Values], start: Values, low: Values, high: Values) -> Values:
    cost, slacks = with_central_slopes(logs, low, high, _DIFFERENCE)
    inside = Smooth(lambda x: slacks.values(x) - _CLEARANCE, slacks.slopes)
    return slsqp(
        cost, start, low, high, non_negative=[inside], tolerance=_TOLERANCE, most_steps=_MOST_STEPS
    )


def _unchecked(node: Any, used: set[Cell], done: dict[Any, Any]) -> Values:
    """`node` with each relation written out. The cells that it refers to join `used`."""
    if isinstance(node, Cell):
        used.add(node)
    if not isinstance(node, Op | RelationCall):
        return node
    if node not in done:
        if isinstance(node, RelationCall):
            done[node] = _unchecked(node.body, used, done)
        else:
            done[node] = Op(node.name, [_unchecked(x, used, done) for x in node.args], node.compute)
    return done[node]
