"""The shell-and-tube exchanger: its inputs, and how one of given dimensions performs."""

import functools
from collections.abc import Mapping
from typing import ClassVar

import numpy as np

from xlthermo.assignments._plant.units import Units
from xlthermo.assignments.exchanger_design import _figures
from xlthermo.assignments.exchanger_design._bundle import (
    Build,
    Bundle,
    Crossflow,
    TubeFlow,
    flux_root,
)
from xlthermo.assignments.exchanger_design._exchanger import (
    Ends,
    Exchanger,
    Geometry,
    Rated,
)
from xlthermo.assignments.exchanger_design._service import Flow, Service, Streams
from xlthermo.assignments.exchanger_design._steps import Step, only
from xlthermo.assignments.framework.case import Case
from xlthermo.core.arguments import Choice, Number
from xlthermo.layout import Cell, Page, Sketch
from xlthermo.physics.exchangers import hx_effectiveness, lmtd_f
from xlthermo.physics.shell_side import PITCHES
from xlthermo.recording.expr import Values, where

BORE, LENGTH = Number("mm", at_least=100, at_most=3000), Number("m", at_least=0.3, at_most=15)
_LAYOUT = Choice("", tuple(PITCHES), {"30": "triangular", "45": "rotated square", "90": "square"})


class ShellAndTube(Exchanger):
    """Equal shells in series, each with one pass, segmental baffles and plain tubes."""

    DIMENSIONS: ClassVar = {
        "d_shell": ("D", BORE, (305, 12)),
        "length": ("L", LENGTH, (3.66, 12)),
        "passes": ("z", Number("", at_least=1, at_most=16, whole=True), 2),
        "shells": ("N", Number("", at_least=1, at_most=12, whole=True), 1),
        "baffle_spacing": ("B", Number("mm", at_least=20, at_most=3000), (150, 6)),
    }
    SHOWN = ("shells", "d_shell", "tubes", "length", "passes", "baffles", "baffle_spacing")

    def __init__(self, case: Case, page: Page, units: Units, streams: Streams) -> None:
        super().__init__(case, page, units, streams, "carbon steel")
        self._condenses = bool(streams.hot.vapour)
        # A gas or an oil does better across the tubes than in them.
        is_sluggish = any(word in streams.cold.name for word in ("air", "gas", "Therminol"))
        usual = "hot" if is_sluggish and streams.hot.name == "water" else "cold"
        sides = Choice("", ("cold",) if self._condenses else ("hot", "cold"))
        self._hot_inside = page.choice("in_tubes", sides, usual) == "hot"
        enter = functools.partial(units.input, page)
        self.d_tube = enter("d_tube", "d", Number("mm", at_least=6, at_most=51), (19.05, 0.75))
        self._wall = enter("thickness", "δ", Number("mm", above=0), (1.65, 0.065))
        page.require(3 * self._wall < self.d_tube, "refusal.thick")
        self._ratio = enter("pitch_ratio", "s/d", Number("", at_least=1.2, at_most=1.5), 1.25)
        cut = Number("", at_least=0.15, at_most=0.45, hint="25 % is 0.25")
        self._cut = enter("baffle_cut", "h/D", cut, 0.25, share=True)
        self._gap = enter("gap_bundle", "e", Number("mm", at_least=5, at_most=150), (15, 0.59055))
        self._strips = enter("strips", "N_{s}", Number("", at_least=0, at_most=20, whole=True), 0)
        self._fastest = enter("velocity_max", "[w]", Number("m/s", above=0), (2.5, 8))
        typed = case.book.overrides.take("layout", "triangular").value
        self._layout = _LAYOUT.accept("layout", str(typed))
        page.note(f"layout.{self._layout}")

    def given(self, page: Page) -> Geometry:
        geometry = super().given(page)
        passes = geometry["passes"]
        page.require(500 * geometry["length"] >= geometry["baffle_spacing"], "refusal.baffles")
        page.require((passes == 1) | (passes % 2 == 0), "refusal.passes")
        page.require(geometry["d_shell"] >= self._gap + 4 * self.d_tube, "refusal.narrow")
        if self._condenses:
            page.require(geometry["shells"] == 1, "refusal.condensers")
        if "tubes" in page.book.overrides:
            geometry["tubes"] = page.input("tubes", "n", Number("", at_least=1, whole=True), 0)
            across = (geometry["d_shell"] - self.d_tube) / (self._ratio * self.d_tube) + 1
            fit = (geometry["tubes"] >= passes) & (geometry["tubes"] <= 0.907 * across**2)
            page.require(fit, "refusal.tubes")
        return geometry

    def prepare(self, helper: Page, step: Step) -> None:
        d, hot, cold = self.d_tube, self.streams.hot, self.streams.cold
        bore, pitch = step("d_inner", d - 2 * self._wall), step("pitch", self._ratio * d)
        metres = (d / 1000, bore / 1000, pitch / 1000)
        self.build = Build(*metres, self._layout, self._cut, self._gap / 1000, self._strips)
        k = self.conductivity(helper, step)
        self.r_wall = step("r_wall", d * np.log(d / bore) / (2000 * k))
        inner, outer = self.sides(hot.fouling, cold.fouling)
        self.r_fouling = step("r_fouling", inner * d / bore + outer)
        self.outer_to_inner = d / bore

    def sides(self, hot: Values, cold: Values) -> tuple[Values, Values]:
        """The tubes' and the shell's, from the hot and the cold stream's; and the other way."""
        if self._condenses:
            return cold, hot
        return where(self._hot_inside, hot, cold), where(self._hot_inside, cold, hot)

    def flows(self, step: Step, service: Service) -> tuple[Flow, Flow]:
        """The stream in the tubes and that in the shell."""
        if self._condenses:
            return service.cold, service.hot
        both = zip(*map(self.sides, service.hot, service.cold), strict=True)
        tube, shell = (
            Flow(*(step(f"{name}_{side}", x) for name, x in zip(Flow._fields, values, strict=True)))
            for side, values in zip(("tube", "shell"), both, strict=True)
        )
        return tube, shell

    def area(self, count: Values, length: Values) -> Values:
        return np.pi * self.build.d_tube * count * length

    def is_slow_enough(self, velocity: Values) -> Values:
        is_gas, _ = self.sides(self.streams.hot.is_gas, self.streams.cold.is_gas)
        return is_gas | (velocity <= self._fastest)

    def rate(self, step: Step, geometry: Geometry, service: Service) -> Rated:
        length, passes, shells = (geometry[key] for key in ("length", "passes", "shells"))
        inside, outside = self.flows(only(step, ()), service)
        bundle = Bundle(step, self.build, geometry["d_shell"] / 1000)
        count = geometry["tubes"] if "tubes" in geometry else step("tubes", bundle.tubes(passes))
        area = step("area", shells * self.area(count, length))
        tube = TubeFlow(step, self.build, count, passes, inside)
        alpha_tube = step("alpha_tube", tube.alpha(length))
        spacing = geometry["baffle_spacing"] / 1000
        cross = Crossflow(step, bundle, spacing, outside, condenses=self._condenses)
        baffles = cross.baffles(step, length)
        if service.condensate:
            alpha = bundle.condensing(step, service.condensate) / flux_root(service.duty, area)
        else:
            alpha = cross.alpha(baffles)
        alpha_shell = step("alpha_shell", alpha)
        r_tube, r_shell = self.outer_to_inner / alpha_tube, 1 / alpha_shell
        u = step("u", 1 / (r_tube + self.r_wall + self.r_fouling + r_shell))
        by_side = {
            "velocity": (tube.velocity, step("velocity_shell", cross.velocity)),
            "reynolds": (tube.reynolds, cross.reynolds),
            "alpha": (alpha_tube, alpha_shell),
            "dp": (
                step("dp_tube", shells * tube.dp(length)),
                step("dp_shell", shells * cross.dp(baffles)),
            ),
        }
        streams = {
            f"{name}_{side}": value
            for name, pair in by_side.items()
            for side, value in zip(("hot", "cold"), self.sides(*pair), strict=True)
        }
        r_hot, r_cold = self.sides(r_tube, r_shell)
        holds = cross.in_range & tube.in_range(length)
        return Rated(area, u, (r_hot, self.r_wall, self.r_fouling, r_cold), streams, holds)

    def correction(self, geometry: Geometry, ends: Ends) -> Values:
        if self._condenses:
            return 1
        return where(geometry["passes"] == 1, 1, lmtd_f(*ends, geometry["shells"]))

    def effectiveness(self, geometry: Geometry, ntu: Values, ratio: Values) -> Values:
        several = hx_effectiveness(ntu, ratio, "shell", geometry["shells"])
        return where(geometry["passes"] == 1, hx_effectiveness(ntu, ratio), several)

    def judge(self, page: Page, cells: Mapping[str, Cell]) -> None:
        page.verdict(self.is_slow_enough(cells["velocity_tube"]), "good.velocity", "bad.velocity")

    def draw(self, sketch: Sketch) -> None:
        _figures.shell_and_tube(sketch, self._hot_inside)
