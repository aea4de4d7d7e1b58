"""The helper sheet: wet bulbs, dew points and fog, each settled along a row."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from xlthermo.layout import Page, Table
from xlthermo.layout.iteration import Iteration, along_rows
from xlthermo.physics.humid_air import mixture as air
from xlthermo.physics.shared.constants import KELVIN
from xlthermo.recording.evaluate import all_of
from xlthermo.recording.expr import Span, Values, where

#: About the latent heat of water over its gas constant, K.
_SLOPE = 5400
#: The most by which the last pass may move the temperatures of one table, in K.
_SETTLED = 1e-3


class State(NamedTuple):
    """In °C, kg/kg and kJ/kg."""

    t: Values
    w: Values
    h: Values


class Solver:
    """At the pressure `p`, in Pa."""

    def __init__(self, page: Page, p: Values) -> None:
        self._page, self._p = page, p
        self._iterations: list[Iteration] = []

    @property
    def settled(self) -> Values:
        """The condition that every temperature has been found."""
        return all_of([iteration.settled(_SETTLED) for iteration in self._iterations])

    def wet_bulbs(self, label: str, states: Sequence[State]) -> Span:
        """Of air that holds too much water, it is the temperature of the fog."""
        self._page.section(label)
        table, p = self._page.table(len(states), numbered=True), self._p
        over_ice = [air.saturation_gap(0.0, s.h, s.w, p, False) > 0 for s in states]
        frozen = table.column("column.frozen", "", "", [where(x, 1, 0) for x in over_ice], digits=0)

        def newton(t: Values, state: State, ice: Values) -> Values:
            rise = air.MASS_RATIO * air.LATENT_HEAT * _SLOPE * air.saturation(t) / (t + KELVIN) ** 2
            return t - air.saturation_gap(t, state.h, state.w, p, ice == 1) / (
                air.CP_AIR * p + rise
            )

        found = self._settle(table, lambda ts: map(newton, ts, states, frozen), states, 12)
        kept = [where(ice == 1, np.minimum(t, 0), t) for t, ice in zip(found, frozen, strict=True)]
        return table.column("column.twb", "", "°C", kept)

    def dew_points(self, states: Sequence[State]) -> Span:
        self._page.section("column.tdp")
        table = self._page.table(len(states), numbered=True)
        pressures = [np.log(air.partial_pressure(state.w, self._p)) for state in states]
        logs = table.column("", "ln p_{v}", "", pressures)

        def clapeyron(t: Values, wanted: Values) -> Values:
            return 1 / (1 / (t + KELVIN) + (air.log_saturation(t) - wanted) / _SLOPE) - KELVIN

        return self._settle(table, lambda ts: map(clapeyron, ts, logs), states, 6)

    def _settle(
        self,
        table: Table,
        improved: Callable[[Span], Iterable[Values]],
        states: Sequence[State],
        passes: int,
    ) -> Span:
        """A temperature for each state, starting from its dry bulb."""
        self._iterations.append(along_rows(table, improved, [s.t for s in states], passes))
        found: Span = self._iterations[-1].last.found
        return found
