"""The inside of tubes, which several families share. U is on the outer surface."""

import numpy as np

from xlthermo.assignments.exchanger_types._sheet import Sheet, section_of
from xlthermo.assignments.exchanger_types._streams import Stream
from xlthermo.layout import Cell
from xlthermo.physics import tubes, two_phase
from xlthermo.recording.expr import Values


def divide(stream: Stream) -> Cell:
    """The number of tubes side by side that carry `stream` at its velocity where it enters."""
    s = stream.sheet
    thinnest = s["d_outer_min" if "d_outer_min" in s else "d_outer"]
    s.page.require(
        thinnest > 2 * s["thickness"], "refusal.bore", name=thinnest.name, value=thinnest
    )
    bore = s.step("d_inner", s["d_outer"] - 2 * s["thickness"])
    rho = stream["rho_vapour" if stream.fluid.startswith("condensing") else "rho"]
    flux = stream.step("mass_flux", rho * stream["velocity"])
    return s.step("parallel", stream["mass_flow"] / (flux * section_of(bore)))


def reynolds(stream: Stream, diameter: Values) -> Cell:
    return stream.step(
        "reynolds", tubes.tube_re(stream["velocity"], diameter, stream["rho"], stream["mu"])
    )


def film(stream: Stream, nusselt: Values, diameter: Values) -> Cell:
    """The Nusselt number and the film coefficient."""
    return stream.step("alpha", stream.step("nusselt", nusselt) * stream["k"] / diameter)


def alpha(stream: Stream) -> Cell:
    """Of turbulent flow in one phase, by the course's equation (3.7)."""
    bore = stream.sheet["d_inner"]
    return film(stream, tubes.mikheev_nu(reynolds(stream, bore), stream["pr"]), bore)


def wall(inside: Stream, outside: Stream, area_ratio: Values = 1) -> Cell:
    """The resistance of the wall and of both deposits."""
    s = inside.sheet
    outer, inner = s["d_outer"], s["d_inner"]
    metal = outer * np.log(outer / inner) / (2 * s["k_wall"])
    within = area_ratio * (metal + inside["r_fouling"] * outer / inner)
    return s.step("r_wall", within + outside["r_fouling"])


def inner_resistance(s: Sheet, alpha: Values, area_ratio: Values = 1) -> Values:
    """That of the wall and the inner film."""
    return s["r_wall"] + area_ratio * s["d_outer"] / (s["d_inner"] * alpha)


def size(s: Sheet, resistance: Values) -> Cell:
    """U, and the area that the duty needs."""
    return s.step("area", s["duty"] / (s.step("u", 1 / resistance) * s["dt_mean"]))


def friction(stream: Stream, path: Values) -> Values:
    """The pressure drop along `path`, with the turns of all passes if it is in one phase."""
    s = stream.sheet
    if stream.changes_phase:
        dryness = 0.5 if stream.side == "hot" else s["dryness"] / 2
        phases = (stream[name] for name in ("rho", "rho_vapour", "mu", "mu_vapour"))
        flux = stream["mass_flux"] if "mass_flux" in stream else s["mass_flux_cold"]
        return two_phase.two_phase_dp(flux, dryness, s["d_inner"], path, *phases)
    factor = stream.step("friction", tubes.filonenko_friction(stream["reynolds"]))
    turns = s.get("passes", 1) * stream["zeta"]
    return tubes.tube_dp(stream["velocity"], s["d_inner"], path, stream["rho"], factor, turns)


def price(s: Sheet, count: Values) -> Values:
    """Of the surface, and of fixing the tubes' ends."""
    return s["price_area"] * s["area"] + s["price_tube"] * count
