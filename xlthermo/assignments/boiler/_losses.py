"""The heat balance of a kilogram of fuel: once as steps, and again for each point of a chart."""

import itertools
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from xlthermo.assignments.boiler._water import Water
from xlthermo.layout import Page
from xlthermo.physics.combustion import balance
from xlthermo.physics.combustion.fuels import WATER_MOLAR_MASS, Fuel
from xlthermo.recording.expr import Span, Values

#: Gives a cell to a value, from its name, symbol, unit and the value itself.
Keep = Callable[..., Values]


class Boiler(NamedTuple):
    """All but the two readings that the charts vary. Amounts are in kmol per kg of fuel."""

    fuel: Fuel
    lhv: Values
    least_air: Values
    least_gas: Values
    co_dry: Values
    t_air: Values
    w_air: Values
    shell: Values
    ash: Values
    water: Water


class Balance(NamedTuple):
    """`losses` are shares of the lower value. That of `latent` is what condensing gives back."""

    excess: Any
    gas: balance.FlueGas
    condensate: Values
    losses: dict[str, Values]
    stack: Any
    efficiency: Any


def heat_balance(boiler: Boiler, o2_dry: Values, t_flue: Values, keep: Keep) -> Balance:
    """BOILER_EFFICIENCY, step by step."""
    fuel, lhv, water = boiler.fuel, boiler.lhv, boiler.water
    o2 = keep("o2_burnt", "O₂′", "", balance.o2_burnt_out(o2_dry, boiler.co_dry), digits=4)
    excess = balance.excess_from_o2(boiler.least_gas, boiler.least_air, o2)
    excess = keep("excess", "e", "", excess, digits=4)
    found = balance.products(fuel, boiler.least_air, excess, boiler.w_air)._asdict()
    symbols = {"ro2": "n_{RO₂}", "h2o": "n_{H₂O}", "o2": "n_{O₂}", "n2": "n_{N₂}"}
    gas = balance.FlueGas(
        *(keep(f"gas_{key}", symbols[key], "kmol/kg", x) for key, x in found.items())
    )

    def warming(name: str, symbol: str, shares: Sequence[Values]) -> Values:
        return keep(
            name, symbol, "kJ/kg", balance.warming(t_flue, boiler.t_air, *shares), equation=""
        )

    def loss(name: str, symbol: str, share: Values) -> Values:
        return keep(f"loss_{name}", symbol, "", share, digits=4)

    dry_mass = keep("mass_dry", "m_{g}", "kg/kg", gas.dry_mass)
    dry = warming("warming_dry", "Δh_{g}", gas.dry_shares)
    vapour = warming("warming_vapour", "Δh_{v}", balance.VAPOUR)
    condensate = balance.condensate(gas, t_flue)
    condensate = keep("water_condensed", "m_{c}", "kg/kg", condensate, equation="", digits=3)
    losses = {
        "dry": loss("dry", "q_{g}", dry_mass * dry / lhv),
        "vapour": loss("vapour", "q_{v}", WATER_MOLAR_MASS * gas.h2o * vapour / lhv),
        "latent": loss("latent", "q_{c}", balance.condensation_heat(condensate, t_flue) / lhv),
        "co": loss("co", "q_{CO}", balance.unburnt_heat(gas, boiler.co_dry) / lhv),
    }
    stack = loss(
        "stack", "q_{f}", losses["dry"] + losses["vapour"] + losses["co"] - losses["latent"]
    )
    left = 1 - stack - boiler.shell - boiler.ash
    drained = loss("blowdown", "q_{b}", left * water.drained / (water.useful + water.drained))
    losses |= {"ash": boiler.ash, "shell": boiler.shell, "blowdown": drained}
    efficiency = keep("efficiency_lhv", "η_{L}", "", left - drained, digits=4)
    return Balance(excess, gas, condensate, losses, stack, efficiency)


def stack_losses(page: Page, boiler: Boiler, readings: Sequence[tuple[Values, Values]]) -> Span:
    """The stack loss on the lower value for each oxygen and flue temperature: a row of steps."""
    top = page.row

    def row(number: int, o2_dry: Values, t_flue: Values) -> Any:
        columns = itertools.count(1)

        def keep(name: str, symbol: str, unit: str, value: Values, **_: Any) -> Values:
            column = next(columns)
            if number == 1:
                page.put(top, column, symbol, "symbol_heading")
            return page.put(top + number, column, value, "number", role="table", digits=4)

        return heat_balance(boiler, o2_dry, t_flue, keep).stack

    page.row += len(readings) + 2
    return Span([row(number, *reading) for number, reading in enumerate(readings, 1)])
