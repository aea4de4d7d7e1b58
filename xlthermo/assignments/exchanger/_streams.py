"""A stream's inputs, with the limits of its fluid. `prefix` tells rating's names from sizing's."""

from typing import Any

import numpy as np

from xlthermo.assignments.exchanger._model import Side
from xlthermo.core.arguments import Number
from xlthermo.layout import Cell, Page
from xlthermo.physics.shared.quantities import temperature

_PRIMES = {"in": "′", "out": "″"}
_SATURATED_WITHIN = 0.1  # K; wider than the error of the table


def pressure(page: Page, side: Side, prefix: str, given: Any) -> tuple[Cell, Cell]:
    """The pressure, and water's saturation temperature at it, which goes below the table."""
    name, kind = f"p_{side.name}", Number("MPa", at_least=0.001, at_most=4)
    p = page.input(prefix + name, f"p_{{{side.number}}}", kind, given, label=name)
    page.require(~side.medium.is_gas | (p <= 1), "refusal.gas_pressure", name=p.name, p=p)
    tables, name = side.medium.tables, f"{prefix}t_sat_{side.name}"
    equation = page.book.text("equation.table", x=p.symbol)
    symbol = f"t_{{s{side.number}}}"
    return p, tables.page.step(name, symbol, "°C", tables.t_sat(p), equation=equation, digits=2)


def temperature_input(
    page: Page, side: Side, prefix: str, end: str, given: Any, t_sat: Cell
) -> Cell:
    """The temperature at the `end` "in" or "out"."""
    name, symbol = f"t_{side.name}_{end}", f"t{_PRIMES[end]}_{{{side.number}}}"
    t = page.input(prefix + name, symbol, temperature(), given, label=name)
    t.digits = 2
    if side.name == "hot":
        saturated = ~side.steam | (abs(t - t_sat) <= _SATURATED_WITHIN)
        fields = {"name": t.name, "t": t, "t_sat": np.round(t_sat, 2), "p": f"{prefix}p_hot"}
        page.require(saturated, "refusal.not_saturated", **fields)
    require_in_range(page, side, t, t_sat)
    return t


def require_in_range(page: Page, side: Side, t: Cell, t_sat: Cell) -> None:
    """Refuse a temperature at which the fluid boils, freezes or has no properties."""
    low, high, fields = side.medium.low, side.medium.high, {"name": t.name, "t": np.round(t, 2)}
    page.require(~side.water | (t < t_sat), "refusal.boils", t_sat=np.round(t_sat, 1), **fields)
    page.require((t >= low) & (t <= high), "refusal.beyond_table", low=low, high=high, **fields)


def mass_flow(page: Page, side: Side, prefix: str, given: Any, label: Any = None) -> Cell:
    name, symbol = f"mass_flow_{side.name}", f"G_{{{side.number}}}"
    return page.input(prefix + name, symbol, Number("kg/s", above=0), given, label=label or name)
