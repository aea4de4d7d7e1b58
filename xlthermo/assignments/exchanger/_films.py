"""One pass over the film coefficients and the overall one, at assumed temperatures."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xlthermo.assignments.exchanger._model import Stream, Unit
from xlthermo.assignments.exchanger._working import Steps
from xlthermo.layout import Cell
from xlthermo.physics import tubes
from xlthermo.physics.exchangers import hx_tube_u
from xlthermo.physics.fins import fin_efficiency, surface_efficiency
from xlthermo.recording.expr import Values, where

ALPHA = "W/(m²·K)"


@dataclass(frozen=True)
class Film:
    """The flow on one side."""

    rho: Cell
    velocity: Cell
    reynolds: Cell
    alpha: Cell


@dataclass(frozen=True)
class Transfer:
    """The lists are hot, then cold. `shares` are the films' shares of the whole resistance."""

    films: list[Film]
    shares: list[Cell]
    u: Cell

    def walls(self, t_hot: Values, t_cold: Values, difference: Values) -> list[Values]:
        """The temperatures of the two wetted surfaces."""
        return [t_hot - self.shares[0] * difference, t_cold + self.shares[1] * difference]


def transfer(
    put: Steps,
    unit: Unit,
    streams: Sequence[Stream],
    means: Sequence[Values],
    walls: Sequence[Values],
    latent_heat: Cell,
) -> Transfer:
    """The coefficients at the streams' `means` and the wetted surfaces' temperatures `walls`."""
    bundle, hot, cold = unit.bundle, unit.hot, unit.cold
    films = [
        _film(put, unit, stream, mean, wall, latent_heat)
        for stream, mean, wall in zip(streams, means, walls, strict=True)
    ]
    alpha_in, alpha_out = _inner_and_outer(unit, films[0].alpha, films[1].alpha)
    fouling_in, fouling_out = _inner_and_outer(unit, hot.fouling, cold.fouling)
    fouled = 1 / (1 / alpha_out + fouling_out)
    efficiency = fin_efficiency(bundle.fin_height, bundle.fin_thickness, bundle.k_wall, fouled)
    fin = put("eta_fin", "η_{f}", "", where(bundle.fins > 0, efficiency, 1), "eta_fin")
    surface = put("eta_surface", "η_{0}", "", surface_efficiency(fin, bundle.fin_share))
    gain = surface * bundle.finning
    overall = hx_tube_u(
        bundle.d_inner,
        bundle.d_outer,
        bundle.k_wall,
        alpha_in,
        alpha_out * gain,
        fouling_in,
        fouling_out / gain,
    )
    computed = put("u_computed", "k_{c}", ALPHA, overall, "u_computed")
    bore = bundle.d_inner / bundle.d_outer
    shares = [
        put(
            "share",
            "s_{#}",
            "",
            computed / (film.alpha * where(side.inside, bore, gain)),
            "share",
            side,
        )
        for side, film in zip((hot, cold), films, strict=True)
    ]
    u = put("u", "k", ALPHA, where(unit.u_known > 0, unit.u_known, computed), "u")
    return Transfer(films, shares, u)


def _inner_and_outer(unit: Unit, hot: Values, cold: Values) -> tuple[Values, Values]:
    return where(unit.hot.inside, hot, cold), where(unit.hot.inside, cold, hot)


def _film(
    put: Steps, unit: Unit, stream: Stream, mean: Values, wall: Values, latent_heat: Cell
) -> Film:
    side, bundle = stream.side, unit.bundle
    medium, unless_steam = side.medium, side.unless_steam
    area, diameter = bundle.passage(side)
    t_wall = put("t_wall", "t_{w#}", "°C", wall, f"t_wall_{side.name}", side)
    t = mean
    if side.name == "hot":
        t = put(
            "t_properties",
            "t_{p#}",
            "°C",
            where(side.steam, (mean + t_wall) / 2, mean),
            "t_properties",
            side,
        )
    table = f"table_{side.name}"
    rho = put("rho", "ρ_{#}", "kg/m³", medium.density(t, stream.p), table, side)
    mu = put("mu", "μ_{#}", "Pa·s", medium.get("mu", t), table, side)
    k = put("k", "λ_{#}", "W/(m·K)", medium.get("k", t), table, side)
    pr = put("pr", "Pr_{#}", "", medium.get("pr", t), table, side)
    at_wall = where(medium.is_gas, pr, medium.get("pr", t_wall))
    pr_wall = put("pr_wall", "Pr_{w#}", "", at_wall, "pr_wall", side)
    velocity = put(
        "velocity", "w_{#}", "m/s", unless_steam(stream.mass_flow / (rho * area)), "velocity", side
    )
    reynolds = put(
        "reynolds",
        "Re_{#}",
        "",
        unless_steam(tubes.tube_re(velocity, diameter, rho, mu)),
        "reynolds",
        side,
    )
    nusselt = tubes.tube_nu(reynolds, pr, pr_wall, diameter / bundle.length)
    nusselt = put("nusselt", "Nu_{#}", "", unless_steam(nusselt), "nusselt", side)
    alpha = nusselt * k / diameter
    if side.name == "hot":
        condensing = tubes.tube_condensation_alpha(
            bundle.d_outer, mean - t_wall, rho, mu, k, latent_heat, np.sqrt(bundle.tubes)
        )
        alpha = where(side.steam, condensing, alpha)
    return Film(
        rho, velocity, reynolds, put("alpha", "α_{#}", ALPHA, alpha, f"alpha_{side.name}", side)
    )
