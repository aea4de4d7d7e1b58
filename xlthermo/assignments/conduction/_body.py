"""A body in a fluid: what the transient problems share."""

from __future__ import annotations

import functools
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from xlthermo.assignments.conduction import _series, _sketches
from xlthermo.assignments.conduction._problem import Problem
from xlthermo.assignments.conduction._series import Series, Solid
from xlthermo.core.arguments import Number
from xlthermo.errors import OutOfRangeError
from xlthermo.layout import Cell, Table
from xlthermo.physics.shared.quantities import conductivity, length, temperature
from xlthermo.physics.transient import biot_number, fourier_number
from xlthermo.recording.evaluate import all_of
from xlthermo.recording.expr import Span, Values, where

SECONDS = {"min": 60, "h": 3600}
#: What a cell shows where the course's one-term answer does not apply.
NOT_APPLICABLE = "–"
#: The course takes one term from this Fourier number on, and for a plate below this Biot number.
ONE_TERM_FOURIER, THIN_BIOT = 0.3, 0.1

_USUAL_TERMS = 20
_LEAST_FOURIER = 1e-6
_CURVE_POINTS = 30


class Size(NamedTuple):
    """The input that bounds a body in one direction; `tag` tells that direction's cells."""

    name: str
    symbol: str
    solid: Solid = _series.PLATE
    tag: str = ""


@dataclass(frozen=True)
class Body:
    """`points` are positions along each size. θ is the product over the sizes, to the `power`."""

    name: str
    sizes: tuple[Size, ...]
    points: Mapping[str, tuple[int, ...]]
    power: int = 1


_THROUGH = {"centre": (0,), "surface": (1,)}
_X, _Y, _Z = (Size(f"size_{tag}", f"2δ_{{{tag}}}", tag=tag) for tag in "xyz")
PLATE = Body("plate", (Size("thickness", "2δ"),), _THROUGH)
PLATE_BY_HALF = Body("plate", (Size("half_thickness", "δ"),), _THROUGH)
CYLINDER = Body("cylinder", (Size("diameter", "d", _series.CYLINDER),), _THROUGH)
SQUARE_BAR = Body("square_bar", (Size("side", "2δ"),), {"centre": (0,)}, power=2)
BAR = Body("bar", (_X, _Y), {"centre": (0, 0), "face_x": (1, 0), "face_y": (0, 1), "edge": (1, 1)})
BRICK = Body(
    "brick",
    (_X, _Y, _Z),
    {"centre": (0, 0, 0), "face_x": (1, 0, 0), "face_y": (0, 1, 0), "face_z": (0, 0, 1)},
)
BILLET = Body(
    "billet",
    (Size("diameter", "d", _series.CYLINDER, "r"), Size("length", "l", tag="z")),
    {"centre": (0, 0), "side": (1, 0), "end": (0, 1)},
)


class Direction:
    """One size of a body: its Biot number, its series, and the course's one-term form of that."""

    def __init__(self, immersed: Immersed, size: Size, terms: int) -> None:
        self.size, self._problem = size, immersed.problem
        problem, given = self._problem, self._problem.inputs
        self.half: Any = immersed.half(size)
        if size.solid is _series.CYLINDER:
            self.half = problem.step("radius", "r", "m", self.half)
        elif not isinstance(self.half, Cell):
            halved = problem.text("equation.half", size=size.symbol) if "δ" in size.symbol else None
            self.half = self._step("half_size", "δ", "m", self.half, halved)
        biot = self._step("biot", "Bi", "", biot_number(self.half, given["k"], given["alpha"]))
        self.biot = biot
        problem.working_section(
            f"topic.{size.solid.name}", biot="Bi" + self.suffix.replace("_", " ")
        )
        self.series = Series(problem.working, size.solid, biot, terms)
        symbols = {"mu": self.symbol("μ_{1}"), "biot": biot.symbol}
        equations = [
            problem.text(f"equation.{key}_{size.solid.name}", **symbols) for key in ("mu", "weight")
        ]
        self.mu = self._step("mu_first", "μ_{1}", "", self.series.mu[0], equations[0], 4)
        weight = size.solid.shape.coefficient(self.mu)
        self.weight = self._step("weight_first", "D_{1}", "", weight, equations[1], 4)
        if len(self.series.mu) > 1:  # the worked lines quote the second term too
            self._step(
                "mu_second", "μ_{2}", "", self.series.mu[1], problem.text("equation.mu_second"), 4
            )
            self._step(
                "weight_second",
                "D_{2}",
                "",
                self.series.centre[1],
                problem.text("equation.weight_second"),
                4,
            )
        self.one_term_from: Values = ONE_TERM_FOURIER
        if immersed.thin_form:
            thin = biot < THIN_BIOT
            mu, weight = where(thin, np.sqrt(biot), self.mu), where(thin, 1, self.weight)
            equations = [problem.text(f"equation.{key}_course") for key in ("mu", "weight")]
            self.mu = self._step("mu_course", "μ", "", mu, equations[0], 4)
            self.weight = self._step("weight_course", "D", "", weight, equations[1], 4)
            self.one_term_from = where(thin, 0, ONE_TERM_FOURIER)

    @property
    def suffix(self) -> str:
        return self.size.tag and f"_{self.size.tag}"

    def symbol(self, plain: str) -> str:
        """`plain` with this direction's subscript."""
        if not self.size.tag:
            return plain
        return plain[:-1] + self.size.tag + "}" if "{" in plain else f"{plain}_{{{self.size.tag}}}"

    def label(self, key: str) -> Any:
        text, tag = self._problem.text, self.size.tag
        return text("along", quantity=text(key), tag=tag) if tag else text(key)

    def one_term(self, fourier: Values, position: Values) -> Values:
        """θ at `position` by the first term of the series alone, as the course works it out."""
        theta = self.weight * np.exp(-(self.mu**2 * fourier))
        if isinstance(position, int) and not position:
            return theta
        angle = self.mu if isinstance(position, int) else self.mu * position
        return theta * self.size.solid.shape.f0(angle)

    def show_fourier(self, fourier: Any, time: Values, unit: str) -> None:
        """Work out a Fourier number of a table."""
        equation = f"{fourier.symbol} = a·τ/{self.half.symbol}^{{2}}"
        numbers = self._problem.inputs["diffusivity"] * SECONDS[unit] * time / self.half**2
        self._problem.page.worked(fourier, equation, numbers)

    def show_theta(self, theta: Any, fourier: Any, position: Values) -> None:
        """Work out a θ of a table."""
        mode = "cos" if self.size.solid is _series.PLATE else "J_{0}"
        profile = f"{mode}(μ_{{n}}·X)·"
        if isinstance(position, int):
            profile = f"{mode}(μ_{{n}})·" * position
        equation = f"{theta.symbol} = Σ D_{{n}}·{profile}exp(−μ_{{n}}^{{2}}·{fourier.symbol})"
        numbers = self.series.first_terms(fourier, position)
        self._problem.page.worked(theta, equation, numbers, cut=True)

    def _step(
        self,
        name: str,
        symbol: str,
        unit: str,
        value: Values,
        equation: Any = None,
        digits: Any = None,
    ) -> Cell:
        return self._problem.step(
            name + self.suffix,
            self.symbol(symbol),
            unit,
            value,
            self.label(name),
            equation=equation,
            digits=digits,
        )


class Immersed:
    """A body's inputs and, once `solve` has been called, its directions. Times are in `unit`."""

    def __init__(
        self,
        problem: Problem,
        body: Body,
        unit: str = "min",
        *,
        points: Sequence[str] = (),
        thin: bool = True,
    ) -> None:
        self.problem, self.body, self.unit = problem, body, unit
        named = zip(_sketches.LETTERS, points, strict=False)
        key = " ".join(
            problem.text("says.letter", letter=letter, point=problem.text(f"point.{point}").lower())
            for letter, point in named
        )
        self.sketch = problem.sketch(body.name, 10 if body.name == "plate" else 12, points=key)
        #: Whether the course's form for Bi < 0.1 is on offer.
        self.thin_form = thin and [size.solid for size in body.sizes] == [_series.PLATE]
        sizes = [problem.input(size.name, size.symbol, length()) for size in body.sizes]
        self.t_initial = problem.input("t_initial", "t_{0}", temperature())
        self.t_fluid = problem.input("t_fluid", "t_{f}", temperature())
        self.alpha = problem.input("alpha", "α", Number("W/(m²·K)", above=0))
        self.k = problem.input("k", "λ", conductivity())
        self.diffusivity = problem.input("diffusivity", "a", _DIFFUSIVITY)
        self.diffusivity.digits = "0.000E+00"
        places = [body.points[point] for point in points]
        _sketches.body(self.sketch, body.name, sizes, places, problem.inputs)
        self.directions: list[Direction] = []
        self._terms = _USUAL_TERMS

    def half(self, size: Size) -> Values:
        """The half-thickness or radius."""
        given = self.problem.inputs[size.name]
        return given if size.name == "half_thickness" else given / 2

    def times(self, count: int) -> Span:
        """The moments that the problem asks about, as inputs."""
        kind = Number(self.unit, at_least=0)
        return Span(
            [self.problem.input(f"time_{i}", f"τ_{{{i}}}", kind) for i in range(1, count + 1)]
        )

    def solve(self, times: Iterable[Any] = ()) -> None:
        """The steps up to the roots, with as many terms as the earliest of `times` needs."""
        half = max(self.problem.page.book.value(self.half(size)) for size in self.body.sizes)
        for time in (time for time in times if time.value and not self.problem.page.book.addin):
            seconds = time.value * SECONDS[self.unit]
            fourier = float(fourier_number(seconds, half, self.diffusivity.value))
            if fourier < _LEAST_FOURIER * (1 - 1e-9):
                raise OutOfRangeError(
                    self.problem.text.english(
                        "refusal.too_early", name=time.name, fourier=float(f"{fourier:.3g}")
                    )
                )
            self._terms = max(self._terms, _series.terms_for(fourier))
        self.directions = [Direction(self, size, self._terms) for size in self.body.sizes]
        biots: list[Any] = [direction.biot for direction in self.directions]
        biot = functools.reduce(np.maximum, biots)
        kind = where(
            biot < THIN_BIOT, *map(self.problem.text, ("concluded.thin", "concluded.thick"))
        )
        self.problem.conclude("biots" if self.directions[1:] else "biot", biot=biot, kind=kind)

    def fourier(self, direction: Direction, time: Values) -> Values:
        return fourier_number(SECONDS[self.unit] * time, direction.half, self.diffusivity)

    def time(self, direction: Direction, fourier: Values) -> Values:
        return fourier * direction.half**2 / self.diffusivity / SECONDS[self.unit]

    def t(self, thetas: Sequence[Values]) -> Values:
        """The temperature, from θ in each direction."""
        theta = math.prod(thetas)
        theta = theta**self.body.power if self.body.power > 1 else theta
        return self.t_fluid + (self.t_initial - self.t_fluid) * theta

    def show_t(self, t: Any, thetas: Sequence[Any]) -> None:
        """Work out a temperature of a table."""
        product = "·".join(theta.symbol for theta in thetas)
        product += f"^{{{self.body.power}}}" if self.body.power > 1 else ""
        self.problem.page.worked(t, f"{t.symbol} = t_{{f}} + (t_{{0}} − t_{{f}})·{product}")

    def one_term_t(self, fouriers: Sequence[Values], point: Sequence[Values]) -> Values:
        """The course's temperature at `point`, where it applies."""
        along = list(zip(self.directions, fouriers, point, strict=True))
        applies = all_of([fourier >= direction.one_term_from for direction, fourier, _ in along])
        t = self.t([direction.one_term(fourier, x) for direction, fourier, x in along])
        return where(applies, t, NOT_APPLICABLE)

    def check_terms(self, fouriers: Sequence[Span], also: Sequence[Values] = ()) -> None:
        """The check that the series on the sheet is long enough for every Fourier number."""
        page, text = self.problem.page, self.problem.text
        if page.book.addin:
            return
        least = _series.least_fourier(self._terms)
        enough = [np.sum((column > 0) * (column < least * (1 - 1e-9))) == 0 for column in fouriers]
        fields = {"terms": self._terms, "least": f"{least:.2g}".replace(".", text("decimal_mark"))}
        page.check(
            all_of([*enough, *also]),
            text("verdict.terms", **fields),
            text("verdict.few_terms", **fields),
            name=self.problem.prefix + "series_check",
        )

    def curve(self, end: Values, start: Values = 0) -> tuple[Table, Span, list[Span]]:
        """A table of times for a chart, denser at first: it, the times and their Fo."""
        self.problem.working_section("topic.history")
        table = self.problem.working.table(_CURVE_POINTS + 1)
        least = _series.least_fourier(self._terms)
        earliest = self.time(self.directions[0], least)
        for direction in self.directions[1:]:
            earliest = np.maximum(earliest, self.time(direction, least))
        shares = [round((i / _CURVE_POINTS) ** 2, 4) for i in range(_CURVE_POINTS + 1)]
        if isinstance(start, int):
            moments = [0, *(np.maximum(end * share, earliest) for share in shares[1:])]
        else:
            moments = [np.maximum(start + (end - start) * share, earliest) for share in shares]
        times = table.column("column.time", "τ", self.unit, moments, digits=3)
        fouriers = [
            table.column(
                "column.fourier",
                direction.symbol("Fo"),
                "",
                [self.fourier(direction, time) for time in times],
                digits=4,
            )
            for direction in self.directions
        ]
        return table, times, fouriers


_DIFFUSIVITY = Number(
    "m²/s", above=0, below=0.01, hint="the course's tables list a·10⁶, so their 12.5 is 12.5e-6"
)
