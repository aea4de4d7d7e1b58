"""Heat that passes layers of λ = λ₀(1 + bt) and then the surface's film."""

from typing import Any, NamedTuple

import numpy as np

from xlthermo.physics.buried_pipes import pipe_layer_r
from xlthermo.physics.insulation.surface import (
    Surroundings,
    pipe_alpha,
    require_covered,
    wall_alpha,
)
from xlthermo.recording import rows
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Values
from xlthermo.recording.flow import repeat, subroutine, total
from xlthermo.recording.roots import root

_STEPS = 4  # along a line


class Body(NamedTuple):
    """A pipe of the diameter `size`, or a wall of that size if it has a `facing`.

    A pipe's heat flows are per metre, and a wall's per square metre. `row` holds the thickness, λ₀
    and b of each layer in turn. In a program it is one symbol, so that one LAMBDA serves any
    number of layers.
    """

    size: Values
    facing: Any
    around: Surroundings
    layers: Values = 0.0
    row: Any = ()

    def covered(self, thicknesses: Values, k: Values, b: Values) -> "Body":
        """The same body under these layers, the inner first."""
        slopes = [0.0] * len(k) if b is None else b
        row = [x for layer in zip(thicknesses, k, slopes, strict=True) for x in layer]
        return self._replace(layers=float(len(k)), row=rows.packed(row))

    def layer(self, n: Values) -> list[Values]:
        """The thickness, λ₀ and b of the layer `n`, from 1."""
        return [rows.item(self.row, place) for place in (3 * n - 2, 3 * n - 1, 3 * n)]

    def resistance(self, under: Values, thickness: Values, k: Values) -> Values:
        """Of a layer that lies on the depth `under` of others."""
        if self.facing is None:
            return pipe_layer_r(self.size + 2 * under, thickness, k)
        return thickness / k

    def film(self, t_surface: Values, depth: Values) -> Values:
        """What the surface over this `depth` of layers gives off for each kelvin."""
        if self.facing is None:
            outer = self.size + 2 * depth
            return np.pi * outer * pipe_alpha(t_surface, outer, self.around)
        return wall_alpha(t_surface, self.size, self.around, self.facing)


@subroutine
def solve(t_fluid: Values, body: Body) -> tuple[Values, Values]:
    """The heat lost for each kelvin between the fluid and the air, and the surface temperature."""

    def thickness(n: Values) -> Values:
        own, _, b = body.layer(n)
        require_conducting(b, t_fluid, body.around.t)
        return own

    dt, depth = t_fluid - body.around.t, total(thickness, count=body.layers)
    # The surface's share of dt keeps its digits however thick the insulation is.
    share = root(_missing, dt, depth, body, low=0.0, high=1.0, tolerance=1e-15)
    t_surface = body.around.t + share * dt
    require_covered(t_surface, body.around.t)
    return share * body.film(t_surface, depth), t_surface


@subroutine
def _missing(share: Values, dt: Values, depth: Values, body: Body) -> Values:
    """How much warmer the fluid would have to be, for the surface to take this share of `dt`."""
    t_surface = body.around.t + share * dt
    q = body.film(t_surface, depth) * share * dt

    def inwards(state: Any, n: Values) -> tuple[Values, Values]:
        drop, left = state
        thickness, k, b = body.layer(body.layers + 1 - n)
        across = q * body.resistance(left - thickness, thickness, k)
        return drop + _drop(t_surface + drop, across, b), left - thickness

    return (share - 1) * dt + repeat(inwards, (0.0, depth), times=body.layers)[0]


def _drop(t_outer: Values, drop_at_k_zero: Values, b: Values) -> Values:
    """The fall in temperature across a layer. Where λ would reach 0, it just keeps growing."""
    outer = np.maximum(1 + b * t_outer, 1e-3)
    inner = np.sqrt(np.maximum(outer**2 + 2 * b * drop_at_k_zero, 0))
    return 2 * drop_at_k_zero / (outer + inner)


def require_conducting(b: Values, t_fluid: Values, t_air: Values) -> None:
    require(
        np.minimum(b * t_fluid, b * t_air) > -0.999,
        "b = {b} 1/K makes k·(1 + bt) fall to 0 between t_fluid and t_air",
        b=b,
    )


@subroutine
def cooling(dt: Values, reach: Values, pipe: Body) -> Values:
    """How far a fluid cools from `dt` above the air. `reach` is the length over G·cp."""
    decay = repeat(_runge_kutta, 0.0, dt, reach, pipe, times=_STEPS)
    return -dt * np.expm1(-np.minimum(decay, 50))


def _runge_kutta(decay: Values, n: Values, dt: Values, reach: Values, pipe: Body) -> Values:
    """One step of ln(dt at the inlet / dt here). The steps start short, where the loss is high."""
    step = reach * (2 * n - 1) / _STEPS**2

    def slope(at: Values) -> Values:
        return step * solve(pipe.around.t + dt * np.exp(-np.minimum(at, 15)), pipe)[0]

    first = slope(decay)
    second = slope(decay + first / 2)
    third = slope(decay + second / 2)
    return decay + (first + 2 * (second + third) + slope(decay + third)) / 6
