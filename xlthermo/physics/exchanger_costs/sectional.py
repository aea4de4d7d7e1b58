"""A counterflow shell-and-tube exchanger of like sections, with water on both sides.

The hot water flows in the tubes and the cold along them, in a shell with no baffles. The duty and
the four temperatures are fixed, so the flows are too; the sections add up to the area needed.
"""

from typing import NamedTuple

import numpy as np

from xlthermo.physics.exchangers import hx_u
from xlthermo.physics.shared.plants import Step, unrecorded
from xlthermo.physics.steam import steam
from xlthermo.physics.tubes import filonenko_friction, mikheev_nu, tube_dp, tube_re
from xlthermo.recording.expr import Values

#: Mikheev's equation holds between these Reynolds numbers.
RE_LEAST, RE_MOST = 1e4, 5e6
#: n points of a triangular grid of pitch s always fit a circle 1.05·s·√n across.
_PACKING = 1.05
#: A limit that is missed by less than this share is kept.
SLACK = 1e-7


class Water(NamedTuple):
    """In kg/m³, kJ/(kg·K), Pa·s and W/(m·K)."""

    rho: Values
    cp: Values
    mu: Values
    k: Values
    pr: Values


def water(t: Values) -> Water:
    """Liquid at its saturation pressure."""
    return Water(*(steam(name, "t", t, "x", 0) for name in Water._fields))


class Design(NamedTuple):
    """The four variables. `velocity` is that in the tubes."""

    d_tube: Values
    d_shell: Values
    velocity: Values
    tubes: Values


class Terms(NamedTuple):
    """Construction, prices and limits. The course gives the first eight; the rest are assumed."""

    price_area: Values = 1000
    price_electricity: Values = 0.85
    hours: Values = 7000
    capital_rate: Values = 0.12
    k_wall: Values = 48
    section_length: Values = 2
    zeta: Values = 4
    eta_pump: Values = 0.85
    depreciation_rate: Values = 0.08
    thickness_wall: Values = 0.001
    pitch_ratio: Values = 1.25
    bundle_factor: Values = 1
    d_min: Values = 0.012
    d_max: Values = 0.04
    velocity_min: Values = 0.3
    velocity_max: Values = 3


class Flow(NamedTuple):
    """What the limits apply to, besides the design."""

    d_shell_least: Values
    velocity_shell: Values
    reynolds_hot: Values
    reynolds_cold: Values
    d_hydraulic: Values


class Exchanger(NamedTuple):
    """The task: `duty` in W, flows in kg/s, and the waters at their mean temperatures."""

    duty: Values
    lmtd: Values
    flow_hot: Values
    flow_cold: Values
    hot: Water
    cold: Water
    pr_wall: Values
    terms: Terms

    def velocity(self, d_tube: Values, tubes: Values) -> Values:
        """The velocity at which these tubes carry the duty."""
        return self.flow_hot / (self.hot.rho * tubes * np.pi * d_tube**2 / 4)

    def least_shell(self, d_tube: Values, tubes: Values) -> Values:
        """A shell that is sure to hold the bundle."""
        outer = d_tube + 2 * self.terms.thickness_wall
        return outer * (_PACKING * self.terms.pitch_ratio * np.sqrt(tubes) + 1)

    def design(self, d_tube: Values, tubes: Values, roominess: Values) -> Design:
        """The design that carries the duty, in a shell `roominess` times the least."""
        shell = roominess * self.least_shell(d_tube, tubes)
        return Design(d_tube, shell, self.velocity(d_tube, tubes), tubes)

    def flow(self, design: Design, step: Step = unrecorded) -> Flow:
        """The two streams' velocities and Reynolds numbers."""
        d, shell, velocity, tubes = design
        outer = step("d_outer", d + 2 * self.terms.thickness_wall)
        least = step("d_shell_least", self.least_shell(d, tubes))
        free = np.pi / 4 * (shell**2 - self.terms.bundle_factor * tubes * outer**2)
        free = step("area_shell", free)
        hydraulic = step("d_hydraulic", 4 * free / (np.pi * (shell + tubes * outer)))
        outside = step("velocity_shell", self.flow_cold / (self.cold.rho * free))
        re_hot = step("reynolds_hot", tube_re(velocity, d, self.hot.rho, self.hot.mu))
        re_cold = step("reynolds_cold", tube_re(outside, hydraulic, self.cold.rho, self.cold.mu))
        return Flow(least, outside, re_hot, re_cold, hydraulic)

    def margins(self, design: Design, flow: Flow) -> list[Values]:
        """Each limit on the flow as a ratio, which is at least 1 where the limit is kept."""
        terms = self.terms
        return [
            design.velocity / terms.velocity_min,
            terms.velocity_max / design.velocity,
            terms.velocity_max / flow.velocity_shell,
            flow.reynolds_hot / RE_LEAST,
            flow.reynolds_cold / RE_LEAST,
        ]

    def cost(self, design: Design, flow: Flow, step: Step = unrecorded) -> Values:
        """The yearly cost. A search may try flow that is not turbulent; `margins` rules it out."""
        terms = self.terms
        sides = {
            "hot": (self.hot, design.velocity, design.d_tube, flow.reynolds_hot),
            "cold": (self.cold, flow.velocity_shell, flow.d_hydraulic, flow.reynolds_cold),
        }
        alphas, frictions = [], []
        for side, (fluid, _, d, reynolds) in sides.items():
            turbulent = np.clip(reynolds, RE_LEAST, RE_MOST)
            nusselt = step(f"nusselt_{side}", mikheev_nu(turbulent, fluid.pr, self.pr_wall))
            alphas.append(step(f"alpha_{side}", nusselt * fluid.k / d))
            frictions.append(step(f"friction_{side}", filonenko_friction(turbulent)))
        u = step("u_overall", hx_u(terms.thickness_wall, terms.k_wall, *alphas))
        area = step("area", self.duty / (u * self.lmtd))
        perimeter = np.pi * (design.d_tube + terms.thickness_wall) * design.tubes
        length = step("length", area / perimeter)
        zeta = terms.zeta * step("sections", length / terms.section_length)
        powers = []
        for (side, (fluid, velocity, d, _)), friction, mass_flow in zip(
            sides.items(), frictions, (self.flow_hot, self.flow_cold), strict=True
        ):
            drop = step(f"dp_{side}", tube_dp(velocity, d, length, fluid.rho, friction, zeta))
            powers.append(mass_flow * drop / fluid.rho)
        pumps = step("power_pumps", sum(powers) / terms.eta_pump)
        rate = terms.capital_rate + terms.depreciation_rate
        capital = step("cost_capital", rate * terms.price_area * area)
        running = step("cost_running", terms.price_electricity * pumps / 1000 * terms.hours)
        return step("cost_best", capital + running)


def mass_flow(duty: Values, cp: Values, change: Values) -> Values:
    """The flow, kg/s, that carries `duty` when its temperature moves by `change`."""
    return duty / (1000 * cp * change)
