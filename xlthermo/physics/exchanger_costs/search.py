"""Searching for the cheapest exchanger, by SciPy and by the course's coordinate descent."""

import math
from collections.abc import Sequence

import numpy as np
import scipy

from xlthermo.optimize.descent import coordinate_descent
from xlthermo.physics.exchanger_costs.sectional import SLACK, Design, Exchanger
from xlthermo.recording.expr import Values

#: The widest shell tried, over the least that holds the bundle.
_ROOMIEST = 30
_START_ROOMINESS = 1.2
#: The cost has a kink where turbulence ends, so SLSQP's differences stay this share clear of it.
_CLEARANCE = 1e-6
#: Missing a limit by 1 % adds this many per cent to the cost that the descent sees.
_PENALTY = 100


class Search:
    """One search. Either method starts from the middle of the limits.

    `history` has an entry for each design evaluated: the least cost so far of one that can be
    built, or infinity.
    """

    def __init__(self, exchanger: Exchanger) -> None:
        self.exchanger, terms = exchanger, exchanger.terms
        self.history: list[float] = []
        self._known: dict[Design, tuple[float, Values]] = {}
        self._middle = (
            (terms.d_min + terms.d_max) / 2,
            (terms.velocity_min + terms.velocity_max) / 2,
            _START_ROOMINESS,
        )
        self.start = self._nearest(self._middle)

    def cost(self, design: Design) -> float:
        """The yearly cost of `design`."""
        return self._evaluate(design)[0]

    def keeps_limits(self, design: Design) -> bool:
        """Whether `design` is allowed."""
        return bool(np.all(self._evaluate(design)[1] >= 1 - SLACK))

    def by_slsqp(self) -> Design | None:
        """The optimum for any number of tubes, then for the whole numbers beside that one."""
        terms = self.exchanger.terms
        most = max(float(self.exchanger.velocity(terms.d_min, 1) / terms.velocity_min), 1)
        relaxed = self._slsqp(self.start, (1, most))
        counts = sorted({math.floor(relaxed.tubes), math.ceil(relaxed.tubes)})
        designs = [self._slsqp(relaxed, (n, n)) for n in counts]
        return min(filter(self.keeps_limits, designs), key=self.cost, default=None)

    def by_descent(self) -> Design:
        """Steps of the bore, the velocity and the shell in turn. It may end outside the limits."""
        terms = self.exchanger.terms

        def penalised(point: Sequence[float]) -> float:
            if not (terms.d_min <= point[0] <= terms.d_max and point[1] > 0 and point[2] >= 1):
                return math.inf
            cost, margins = self._evaluate(self._nearest(point))
            return float(cost * (1 + _PENALTY * np.sum(np.maximum(1 - margins, 0))))

        steps = [-x / 10 for x in self._middle]
        return self._nearest(coordinate_descent(penalised, self._middle, steps))

    def _nearest(self, point: Sequence[float]) -> Design:
        """The design with a bore, nearly a velocity, and a roominess."""
        d, velocity, roominess = point
        tubes = max(round(float(self.exchanger.velocity(d, 1) / velocity)), 1)
        return self.exchanger.design(d, tubes, roominess)

    def _slsqp(self, start: Design, tubes: tuple[float, float]) -> Design:
        """In logarithms, in which the cost and the limits are nearly linear."""
        exchanger = self.exchanger
        bounds = np.array([(exchanger.terms.d_min, exchanger.terms.d_max), tubes, (1, _ROOMIEST)])
        roominess = start.d_shell / exchanger.least_shell(start.d_tube, start.tubes)

        def design(x: Values) -> Design:
            return exchanger.design(*np.clip(np.exp(x), *bounds.T).tolist())

        def spare(x: Values) -> Values:
            return np.log(self._evaluate(design(x))[1]) - _CLEARANCE

        found = scipy.optimize.minimize(
            lambda x: math.log(self.cost(design(x))),
            np.log(np.clip([start.d_tube, start.tubes, roominess], *bounds.T)),
            method="SLSQP",
            bounds=np.log(bounds),
            constraints={"type": "ineq", "fun": spare},
            options={"ftol": 1e-11},
        )
        return design(found.x)

    def _evaluate(self, design: Design) -> tuple[float, Values]:
        """The cost and the margins."""
        if design in self._known:
            return self._known[design]
        flow = self.exchanger.flow(design)
        cost = float(self.exchanger.cost(design, flow))
        margins = np.array(self.exchanger.margins(design, flow))
        allowed = np.all(margins >= 1 - SLACK) and math.isclose(
            design.tubes, np.round(design.tubes)
        )
        self.history.append(min([cost if allowed else math.inf, *self.history[-1:]]))
        self._known[design] = cost, margins
        return cost, margins
