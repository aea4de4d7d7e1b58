"""The helper sheet: each line's surface temperature, and the stock thickness that costs least.

One estimate of the film ranks all the stock. The best and its two neighbours are then solved
nearly enough to compare them.
"""

import functools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xlthermo.layout import Page, Table
from xlthermo.layout.iteration import along_rows
from xlthermo.physics.buried_pipes import pipe_layer_r
from xlthermo.physics.conduction_variable_k import layer_mean_k
from xlthermo.physics.insulation.surface import Air, Surroundings, air_at, film_t, pipe_film
from xlthermo.physics.materials import mean_square
from xlthermo.recording.expr import Span, Values, index, match, where

#: Stands for the least thickness, m, where no stock is enough.
NONE_ENOUGH = 9
#: The columns of the list that a `Pipe` starts with.
OF_A_PIPE = ("d_pipe", "t_fluid", "k_insulation", "b_insulation", "t_air", "wind", "emissivity")
_TRIALS = 5


class Pipe(NamedTuple):
    """A line in m and °C. `worth` is the yearly cost of 1 W; `t_limit`, its surface's limit.

    Its insulation conducts as λ = k·(1 + b·t) + c·t², with c in mW/(m·K³).
    """

    d: Values
    t_fluid: Values
    k: Values
    b: Values
    t_air: Values
    wind: Values
    emissivity: Values
    worth: Values
    t_limit: Values
    c: Values

    @property
    def around(self) -> Surroundings:
        return Surroundings(self.t_air, self.wind, self.emissivity)

    def resistance(self, thickness: Values, t_surface: Values) -> Values:
        """Of a metre of the insulation, m·K/W."""
        linear = layer_mean_k(self.t_fluid, t_surface, self.k, self.b)
        mean_k = linear + self.c * mean_square(self.t_fluid, t_surface) / 1000
        return pipe_layer_r(self.d, thickness, mean_k)

    def film(self, air: Air, t_surface: Values, outer: Values) -> Values:
        """What a metre of the surface gives to the air for each kelvin, W/(m·K)."""
        return np.pi * outer * pipe_film(air, t_surface, outer, self.around)


class Prices(NamedTuple):
    """Of a m³ of insulation and a m² of its jacket; and the yearly share of them."""

    insulation: Values
    jacket: Values
    rate: Values

    def capital(self, d: Values, thickness: Values) -> Values:
        """For a metre of pipe."""
        material = thickness * (d + thickness) * self.insulation
        return np.pi * (material + (d + 2 * thickness) * self.jacket)


class Solved(NamedTuple):
    """Columns: the thickness, the loss in W/m, the surface, and the yearly cost of a metre."""

    thickness: Span
    q: Span
    t_surface: Span
    cost: Span


class Workings:
    """The tables of `page`. `stock` holds the thicknesses on sale, in m and rising."""

    def __init__(self, page: Page, stock: Span, prices: Prices) -> None:
        self.page, self.stock, self.prices = page, stock, prices
        self._settled: list[Values] = []

    @property
    def settled(self) -> Values:
        """Whether the last two trials of every surface agree."""
        return functools.reduce(lambda a, b: a & b, self._settled)

    def solve(
        self,
        label: str,
        pipes: Sequence[Pipe],
        thicknesses: Sequence[Values],
        trials: int = _TRIALS,
        airs: Sequence[Air] = (),
    ) -> Solved:
        """A trial is the logarithm of the surface's share of the whole temperature difference.

        With `airs`, the air's properties are held at those, and the answer is an estimate.
        """
        table = self._table(label, len(pipes))
        thickness = table.column("column.thickness", "δ", "m", thicknesses)
        outer = [pipe.d + 2 * x for pipe, x in zip(pipes, thickness, strict=True)]
        outers = table.column("d_outer", "D", "m", outer)
        films: list[Span] = []

        def surfaces(logs: Span) -> Span:
            ts = (
                p.t_air + np.exp(y) * (p.t_fluid - p.t_air)
                for p, y in zip(pipes, logs, strict=True)
            )
            return table.column("column.t_surface", "t_{s}", "°C", ts)

        def improved(logs: Span) -> list[Values]:
            ts = surfaces(logs)
            rows = zip(pipes, airs or _air(table, pipes, ts), ts, outers, strict=True)
            films.append(
                table.column("film", "", "W/(m·K)", [p.film(a, t, d) for p, a, t, d in rows])
            )
            return [
                -np.log(1 + pipe.resistance(x, t) * film)
                for pipe, x, t, film in zip(pipes, thickness, ts, films[-1], strict=True)
            ]

        start = [where(x > 0, -2, 0) for x in thickness]
        tried, logs = along_rows(table, improved, start, trials).last
        if not airs:
            ratios = [np.exp(abs(a - b)) for a, b in zip(tried, logs, strict=True)]
            self._settled.append(np.max(table.column("trial.ratio", "", "", ratios)) < 1.001)
        ts = surfaces(logs)
        losses = [film * (t - p.t_air) for p, film, t in zip(pipes, films[-1], ts, strict=True)]
        qs = table.column("column.q", "q", "W/m", losses)
        costs = [
            pipe.worth * abs(q) + where(x > 0, self.charge(pipe, x), 0)
            for pipe, q, x in zip(pipes, qs, thickness, strict=True)
        ]
        return Solved(thickness, qs, ts, table.column("cost.total", "", "$/(m·year)", costs))

    def choose(self, pipes: Sequence[Pipe]) -> tuple[Span, Span]:
        """Each line's economic thickness, and the least that keeps its surface within its limit."""
        stock, table = self.stock, self._table("section.ranking", len(pipes))
        airs = _air(table, pipes, [pipe.t_limit for pipe in pipes])

        def across(label: str, rows: list[list[Values]]) -> list[Span]:
            columns = [table.column(label, "", "", column) for column in zip(*rows, strict=True)]
            return [Span(row) for row in zip(*columns, strict=True)]

        films = across(
            "film",
            [
                [p.film(air, p.t_limit, p.d + 2 * x) for x in stock]
                for p, air in zip(pipes, airs, strict=True)
            ],
        )
        rows = [
            [(p, *pair) for pair in zip(stock, row, strict=True)]
            for p, row in zip(pipes, films, strict=True)
        ]
        costs = across("cost.total", [[self._estimate(*case) for case in row] for row in rows])
        enough = across(
            "column.thickness_least", [[_if_enough(*case) for case in row] for row in rows]
        )
        places = [np.clip(match(np.min(row), row), 2, len(stock) - 1) for row in costs]
        middle = table.column("trial.best", "", "", places, digits=0)
        options = [self.solve("section.bare", pipes, [0.0] * len(pipes), 1)] + [
            self.solve(f"section.{label}", pipes, [index(stock, x + step) for x in middle], 2, airs)
            for label, step in (("thinner", -1), ("likeliest", 0), ("thicker", 1))
        ]
        table = self._table("section.choice", len(pipes))
        costs = across(
            "cost.total", [list(row) for row in zip(*(x.cost for x in options), strict=True)]
        )
        sizes = across(
            "column.thickness",
            [list(row) for row in zip(*(x.thickness for x in options), strict=True)],
        )
        best = [
            index(row, match(np.min(cost), cost)) for row, cost in zip(sizes, costs, strict=True)
        ]
        least = [
            where(pipe.t_limit == pipe.t_fluid, 0, np.min(row))
            for pipe, row in zip(pipes, enough, strict=True)
        ]
        return (
            table.column("column.thickness_economic", "", "m", best),
            table.column("column.thickness_least", "", "m", least),
        )

    def _table(self, label: str, rows: int) -> Table:
        self.page.section(label)
        return self.page.table(rows, numbered=True, wrap=False)

    def charge(self, pipe: Pipe, thickness: Values) -> Values:
        """The yearly cost of a metre's insulation."""
        return self.prices.rate * self.prices.capital(pipe.d, thickness)

    def _estimate(self, pipe: Pipe, thickness: Values, film: Values) -> Values:
        q = abs(pipe.t_fluid - pipe.t_air) / (pipe.resistance(thickness, pipe.t_limit) + 1 / film)
        return pipe.worth * q + self.charge(pipe, thickness)


def _if_enough(pipe: Pipe, thickness: Values, film: Values) -> Values:
    """At its limit, the surface must give off at least what the insulation lets through."""
    passed = (pipe.t_fluid - pipe.t_limit) / pipe.resistance(thickness, pipe.t_limit)
    spare = (film * (pipe.t_limit - pipe.t_air) - passed) * (pipe.t_fluid - pipe.t_air)
    return where(spare >= 0, thickness, NONE_ENOUGH)


def _air(table: Table, pipes: Sequence[Pipe], surfaces: Values) -> list[Air]:
    means = [film_t(t, pipe.t_air) for pipe, t in zip(pipes, surfaces, strict=True)]
    ts = table.column("t_film", "t_{m}", "°C", means)
    airs = [air_at(t) for t in ts]
    columns = (
        table.column(label, "", unit, [air[i] for air in airs], digits=digits)
        for i, label, unit, digits in (
            (1, "k_air", "W/(m·K)", 4),
            (2, "nu_air", "m²/s", "0.000E+00"),
            (3, "prandtl", "", 3),
        )
    )
    return [Air(*row) for row in zip(ts, *columns, strict=True)]
