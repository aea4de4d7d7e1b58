"""A boiler's heat balance from its flue-gas readings, by the method of losses."""

from typing import Any

from xlthermo.assignments._plant import for_engineers
from xlthermo.assignments._plant.units import Units
from xlthermo.assignments.boiler._figures import draw, losses_chart, sensitivity_charts
from xlthermo.assignments.boiler._fuel import fuel_of
from xlthermo.assignments.boiler._losses import Balance, Boiler, heat_balance
from xlthermo.assignments.boiler._water import water_side
from xlthermo.assignments.framework.case import Case
from xlthermo.core.arguments import Number
from xlthermo.layout import Cell, Page
from xlthermo.physics import combustion
from xlthermo.physics.combustion import balance
from xlthermo.physics.combustion.fuels import Fuel, fits, is_rated
from xlthermo.physics.humid_air import relative_humidity
from xlthermo.physics.humid_air.mixture import humidity_ratio
from xlthermo.physics.shared import works
from xlthermo.physics.shared.constants import AIR_MOLAR_MASS, ATMOSPHERE
from xlthermo.physics.vapour import vapour_psat
from xlthermo.recording.expr import Values, where

_MEASURED = Number("kJ/kg", at_least=0, at_most=150_000)
_LOSS = Number("", at_least=0, at_most=0.2, hint="1 % is 0.01")
_CO = Number("ppm", at_least=0, at_most=20_000)
#: The most CO of a burner that is well set, ppm.
_CO_SOUND = 200


def declare(case: Case) -> None:
    book, page = case.book, case.front_page("page.boiler")
    figures, units = book.page("charts"), Units(case)
    helper = book.page("page.data", helper=True)
    helper.title("page.data")

    page.section("section.readings")
    o2 = units.input(page, "o2_dry", "O₂", combustion.O2_DRY, 0.03, share=True)
    co = units.input(page, "co_dry", "CO", _CO, 30)
    page.require(2e6 * o2 >= co, "refusal.rich")
    t_flue = units.input(page, "t_flue", "t_{e}", combustion.T_FLUE, (220, 430))
    t_air = units.input(page, "t_air", "t_{a}", combustion.T_AIR, 20)
    page.require(t_flue >= t_air, "refusal.cold")
    rh = units.input(page, "rh_air", "φ", relative_humidity(), 0.5, share=True)
    page.section("section.boiler")
    shell = units.input(page, "loss_shell", "q_{s}", _LOSS, 0.01, share=True)
    ash = units.input(page, "loss_ash", "q_{u}", _LOSS, 0, share=True)
    water = water_side(page, helper, units)
    page.section("section.fuel")
    page.note("about.fuel")
    fuel, lhv = _heating_values(page, units, fuel_of(page, units.working, helper))

    units.working.section("section.balance")
    air = units.step("air_least", "n_{a}", "kmol/kg", balance.least_air(fuel))
    page.require((air > 1e-6) & (lhv > 0), "refusal.inert")
    gas = units.step("gas_least", "n_{g}", "kmol/kg", balance.least_dry_gas(fuel, air))
    w_air = humidity_ratio(rh * vapour_psat(t_air), 1e6 * ATMOSPHERE)
    w_air = units.step("w_air", "w", "kg/kg", w_air, equation="")
    boiler = Boiler(fuel, lhv, air, gas, co / 1e6, t_air, w_air, shell, ash, water)
    found = heat_balance(boiler, o2, t_flue, units.step)
    page.require(found.efficiency > 0, "refusal.lost")
    on_hhv = found.efficiency * lhv / fuel.hhv
    on_hhv = units.step("efficiency_hhv", "η_{H}", "", on_hhv, digits=4)
    page.require(found.gas.h2o > 1e-6 * found.gas.wet, "refusal.dry")
    t_dew = units.step("t_dew", "t_{d}", "°C", balance.dew_point(found.gas), equation="", digits=1)
    flows = _flows(units, boiler, found)

    page.section("section.losses")
    losses = _loss_table(page, boiler, found)
    page.section("results")
    stack = found.stack
    for share in (found.efficiency, on_hhv, stack, found.excess):
        share.digits = "0.00%"
    shown: Any = (found.efficiency, on_hhv, stack, found.excess, t_dew, fuel.hhv, lhv, water.useful)
    units.results(page, *shown, *flows, water.flash)
    page.verdict(co <= _CO_SOUND, "good.co", book.text("bad.co", most=_CO_SOUND))
    page.verdict((fuel.s < 1e-6) | (t_flue >= t_dew + 90), "good.acid", "bad.acid")

    figures.title("charts")
    draw(figures.sketch(rows=13), figures)
    figures.chart(losses_chart(page, *losses), rows=15)
    figures.chart(*sensitivity_charts(helper, units, boiler, o2, t_flue, t_dew, stack))
    percents = {"lhv": 100 * found.efficiency, "hhv": 100 * on_hhv, "excess": 100 * found.excess}
    book.conclude("concluded.efficiency", stack=100 * stack, **percents)
    book.conclude(
        "concluded.fuel",
        heat=book.results["heat_useful"],
        heat_unit=units.words("kW"),
        flow=book.results["fuel_flow"],
        flow_unit=units.words("kg/h"),
    )


def _heating_values(page: Page, units: Units, fuel: Fuel) -> tuple[Fuel, Cell]:
    """A measured value comes before that of the composition."""
    page.heights[page.row] = 6
    page.row += 1
    high = units.input(page, "hhv_measured", "Q_{H}′", _MEASURED, 0)
    low = units.input(page, "lhv_measured", "Q_{L}′", _MEASURED, 0)
    page.require(high * low == 0, "refusal.both")
    page.require(is_rated(fuel) | (high + low > 0), "refusal.unrated")
    latent = balance.LATENT_HEAT * balance.water_formed(fuel)
    latent = units.step("heat_latent", "ΔQ", "kJ/kg", latent)
    hhv = where(high > 0, high, where(low > 0, low + latent, fuel.hhv))
    hhv = units.step("hhv", "Q_{H}", "kJ/kg", hhv, digits=0)
    # A value in MJ/kg or per m³ would otherwise pass.
    page.require(fits(hhv, fuel) | (high + low == 0), "refusal.far")
    return fuel._replace(hhv=hhv), units.step("lhv", "Q_{L}", "kJ/kg", hhv - latent, digits=0)


def _flows(units: Units, boiler: Boiler, found: Balance) -> list[Cell]:
    step, fuel = units.step, boiler.fuel
    units.working.section("section.flows")
    flow = 3600 * boiler.water.useful / (found.efficiency * boiler.lhv)
    flow = step("fuel_flow", "B", "kg/h", flow)
    volume = where(fuel.moles > 0, balance.MOLAR_VOLUME * fuel.moles * flow, "–")
    air = AIR_MOLAR_MASS * (1 + found.excess) * boiler.least_air * flow
    return [
        flow,
        step("fuel_volume", "", "Nm³/h", volume, equation=""),
        step("air_flow", "G_{a}", "kg/h", air),
        step("flue_flow", "V_{f}", "Nm³/h", balance.MOLAR_VOLUME * found.gas.wet * flow),
        step("carbon_dioxide", "G_{CO₂}", "kg/h", balance.CO2_MOLAR_MASS * fuel.c * flow),
        step("condensate", "G_{c}", "kg/h", found.condensate * flow, digits=1),
    ]


def _loss_table(page: Page, boiler: Boiler, found: Balance) -> tuple[Any, Any, Any]:
    """The losses' names, and their percentages of the lower and of the higher value."""
    ratio, text = boiler.lhv / boiler.fuel.hhv, page.book.text
    on_lhv = {key: (-100 if key == "latent" else 100) * x for key, x in found.losses.items()}
    on_lhv["useful"] = 100 * found.efficiency
    table = page.table(len(on_lhv), numbered=True, wrap=False)
    names = table.column("column.loss", "", "", [text(f"loss.{key}") for key in on_lhv], span=5)
    look: dict[str, Any] = {"digits": 2, "span": 3}
    lower = table.column("basis.lhv", "", "%", on_lhv.values(), **look)
    on_hhv: list[Values] = [
        x * ratio + 100 * (1 - ratio) if key == "latent" else x * ratio
        for key, x in zip(on_lhv, lower, strict=True)
    ]
    return names[:-1], lower[:-1], table.column("basis.hhv", "", "%", on_hhv, **look)[:-1]


ASSIGNMENT = for_engineers("boiler", declare, sources=(works.IAPWS_IF97,))
