"""Exchangers whose cold stream boils: in a pool around the tubes, or inside them."""

import numpy as np

from xlthermo.assignments.exchanger_types import _tubes
from xlthermo.assignments.exchanger_types._banks import Duct
from xlthermo.assignments.exchanger_types._condensing import InTubes
from xlthermo.assignments.exchanger_types._sheet import Sheet
from xlthermo.assignments.exchanger_types._streams import Balance, Stream
from xlthermo.physics import two_phase
from xlthermo.physics.exchangers import lmtd
from xlthermo.physics.shared.constants import GRAVITY
from xlthermo.recording.expr import Values, where

#: Below this Froude number, the liquid no longer wets the top of a level tube.
_WET_ALL_ROUND = 0.05
#: The resistance of a condensing and a boiling film, m²·K/W: the first approximation.
_USUAL_FILMS = 2e-4


def submerged(s: Sheet) -> Values:
    """Steam condenses, or only cools, in U-tubes under boiling water."""
    balance = Balance(s)
    steam, pool = balance.hot, balance.cold
    dt = balance.counterflow()
    _, d = s.choose("velocity_hot", "d_outer")
    count = _tubes.divide(steam)
    wall = _tubes.wall(steam, pool)

    def alpha(flux: Values) -> Values:
        return two_phase.water_boiling_alpha(flux, pool["p"])

    if steam.changes_phase:
        film, inward = InTubes(steam), d / s["d_inner"]

        def improved(q: Values) -> Values:
            return dt / (_tubes.inner_resistance(s, film.at(q * inward)) + 1 / alpha(q))

        flux = s.settle("flux", dt / (wall + _USUAL_FILMS), improved)
        rest = s.step("r_rest", _tubes.inner_resistance(s, film.alpha(flux * inward)))
    else:
        rest = s.step("r_rest", _tubes.inner_resistance(s, _tubes.alpha(steam)))
        flux = s.settle("flux", 0.8 * dt / rest, lambda q: dt / (rest + 1 / alpha(q)))
    area = _tubes.size(s, 1 / pool.step("alpha", alpha(flux)) + rest)
    steam.lose(_tubes.friction(steam, s.step("path", area / (np.pi * d * count))))
    return _tubes.price(s, count)


def evaporator(s: Sheet) -> Values:
    """A pump feeds a finned air cooler with several times the refrigerant that boils in it."""
    balance = Balance(s)
    air, liquid = balance.hot, balance.cold
    balance.counterflow()
    duct = Duct(air, liquid)
    froude = s.step("froude", liquid["velocity"] ** 2 / (GRAVITY * s["d_inner"]))
    # Liu and Winterton's factor on the convection, which at these fluxes is nearly all of α.
    wet = s.step("wet_factor", where(froude < _WET_ALL_ROUND, froude ** (0.1 - 2 * froude), 1))
    flux = duct.settle_flux("flux", lambda q: wet * _in_tubes(liquid, q))
    alpha = liquid.step("alpha", wet * _in_tubes(liquid, flux), numbers=False)
    _tubes.size(s, duct.with_inner_film(alpha))
    vapour = s["dryness"] * liquid["mass_flow"] / liquid["rho_vapour"]
    liquid.lose(_tubes.friction(liquid, duct.lay_out()), vapour, numbers=False)
    return _tubes.price(s, s["parallel"])


def economiser(s: Sheet) -> Values:
    """In counterflow, the water is heated to saturation in one zone and boils in a second."""
    balance = Balance(s)
    gas, water, boiling = balance.hot, balance.cold, Stream(s, "boiling", "boiling_water")
    t_sat = water["t_sat"]
    balance.saturated(boiling, t_sat)
    share = s.step("zone_share", s["dryness"] * water["latent"] / water["dh"])
    between = s.step("t_between", gas["t_in"] - share * (gas["t_in"] - gas["t_out"]))
    s.require_above("t_between", t_sat.name)
    dt_heating = s.step("dt_heating", lmtd(between, gas["t_out"], water["t_in"], t_sat))
    dt_boiling = boiling.step("dt_log", lmtd(gas["t_in"], between, t_sat, t_sat))
    dt = s.step("dt_mean", 1 / ((1 - share) / dt_heating + share / dt_boiling))

    duct = Duct(gas, water)
    heating = duct.resistance + _tubes.inner_resistance(s, _tubes.alpha(water))
    first = s.step("area_heating", (1 - share) * s["duty"] * heating / dt_heating)
    # The inner film is a hundredth of the resistance, so the flux is known without it.
    flux = s.step(
        "flux", dt_boiling / (duct.resistance + s["r_wall"]) * s["d_outer"] / s["d_inner"]
    )
    alpha = boiling.step("alpha", _in_tubes(boiling, flux), numbers=False)
    resistance = duct.resistance + _tubes.inner_resistance(s, alpha)
    second = boiling.step("area", share * s["duty"] * resistance / dt_boiling)
    area = s.step("area", first + second)
    s.step("u", s["duty"] / (area * dt))
    path = duct.lay_out()
    wet = s.step("dp_wet", _tubes.friction(boiling, path * second / area), numbers=False)
    water.lose(_tubes.friction(water, path * first / area) + wet)
    return _tubes.price(s, s["parallel"])


def _in_tubes(liquid: Stream, flux: Values) -> Values:
    """α at the mean dryness."""
    s = liquid.sheet
    flow = s["mass_flux_cold"], s["dryness"] / 2, s["d_inner"]
    fluid = liquid["rho"], liquid["rho_vapour"], liquid["mu"], liquid["k"], liquid["pr"]
    return two_phase.flow_boiling_alpha(flux, *flow, *fluid, liquid.p_reduced, liquid.molar_mass)
