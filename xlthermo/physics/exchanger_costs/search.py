"""Searching for the cheapest exchanger, by SciPy and by the course's coordinate descent."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from xlthermo.optimize.descent import coordinate_descent
from xlthermo.optimize.sqp import Smooth, slsqp
from xlthermo.physics.exchanger_costs.sectional import SLACK, Design, Exchanger
from xlthermo.recording.expr import Values

#: The widest shell tried, over the least that holds the bundle.
_ROOMIEST = 30
_START_ROOMINESS = 1.2
#: The cost has a kink where turbulence ends, so SLSQP's differences stay this share clear of it.
_CLEARANCE = 1e-6
#: Missing a limit by 1 % adds this many per cent to the cost that the descent sees.
_PENALTY = 100
#: The descent's steps as shares of the variables: at first, and for a whole number of tubes.
_FIRST_STEP, _LATER_STEP = 0.1, 0.02
#: The share of the cost at whose gain SLSQP ends, and the descent.
_TOLERANCE, _DESCENT_TOLERANCE = 1e-11, 1e-5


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
        designs = [self._slsqp(relaxed, (n, n)) for n in _whole_numbers_beside(relaxed.tubes)]
        return min(filter(self.keeps_limits, designs), key=self.cost, default=None)

    def by_descent(self) -> Design:
        """Steps of the bore, the velocity and the shell in turn. It may end outside the limits.

        The tubes are first counted in fractions. Rounding them at every step would make the cost a
        staircase, on which a design with few tubes finds no way down. Then the bore and the shell
        are stepped again for the whole numbers on either side.
        """
        exchanger = self.exchanger

        def relaxed(d: float, velocity: float, roominess: float) -> Design:
            return exchanger.design(d, max(exchanger.velocity(d, 1) / velocity, 1), roominess)

        self.cost(self.start)
        d, _, roominess = point = self._descended(relaxed, self._middle, _FIRST_STEP)
        designs = []
        for tubes in _whole_numbers_beside(relaxed(*point).tubes):

            def whole(d: float, roominess: float, tubes: float = tubes) -> Design:
                return exchanger.design(d, tubes, roominess)

            designs.append(whole(*self._descended(whole, (d, roominess), _LATER_STEP)))
        return min(designs, key=self._penalised)

    def _descended(
        self, design: Callable[..., Design], start: Sequence[float], step: float
    ) -> list[float]:
        """The best arguments of `design`, which run from the bore to the roominess.

        A step that would pass a bound of either ends on it.
        """
        terms = self.exchanger.terms

        def bounded(point: Sequence[float]) -> list[float]:
            d, *others, roominess = point
            return [float(min(max(d, terms.d_min), terms.d_max)), *others, max(roominess, 1)]

        def cost(point: Sequence[float]) -> float:
            return self._penalised(design(*bounded(point))) if min(point) > 0 else math.inf

        steps = [-step * x for x in start]
        return bounded(coordinate_descent(cost, start, steps, tolerance=_DESCENT_TOLERANCE))

    def _penalised(self, design: Design) -> float:
        cost, margins = self._evaluate(design)
        return float(cost * (1 + _PENALTY * np.sum(np.maximum(1 - margins, 0))))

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

        found = slsqp(
            Smooth(lambda x: math.log(self.cost(design(x)))),
            np.log(np.clip([start.d_tube, start.tubes, roominess], *bounds.T)),
            *np.log(bounds).T,
            non_negative=[Smooth(spare)],
            tolerance=_TOLERANCE,
        )
        return design(found)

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


def _whole_numbers_beside(count: Values) -> list[int]:
    return sorted({math.floor(count), math.ceil(count)})
