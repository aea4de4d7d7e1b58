"""Properties of heat carriers in a workbook: one table to interpolate in, or the add-in's calls.

The fluids stand one below another, and a row's key is its temperature plus its fluid's offset. So
one short formula serves whichever fluid a cell names.
"""

from __future__ import annotations

import dataclasses
import functools
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from xlthermo import data
from xlthermo.layout import Page
from xlthermo.layout.notation import looked_up
from xlthermo.physics import gases
from xlthermo.physics.steam import steam, steam_latent_heat, steam_psat, steam_tsat
from xlthermo.recording.expr import Span, Values, index, interp, match, where

_ATMOSPHERE = 0.101325  # MPa
_OFFSETS = {"water": 0, "oil": 1000, "air": 2000, "flue_gas": 4000}
_HOT_GAS = [*range(0, 100, 25), *range(100, 400, 50), *range(400, 1701, 100)]
_NODES = {
    "water": [*np.arange(0, 20, 2.5).tolist(), *range(20, 256, 5)],
    "air": [-50, -25, *_HOT_GAS],
    "flue_gas": _HOT_GAS,
}
#: The symbol, unit and number format of each column.
_COLUMNS: dict[str, tuple[str, str, int | str]] = {
    "v": ("v", "m³/kg", 6),
    "cp": ("c_{p}", "kJ/(kg·K)", 4),
    "k": ("λ", "W/(m·K)", 4),
    "mu": ("μ", "Pa·s", "0.000E+00"),
    "pr": ("Pr", "", 3),
}


class FluidTables:
    """The table of `fluids`, on `page`. Water comes first. `flue_gas` is its composition."""

    def __init__(self, page: Page, fluids: Sequence[str], flue_gas: Sequence[Values] = ()) -> None:
        self.page, self.addin, self._flue_gas = page, page.book.addin, flue_gas
        rows = [(fluid, t) for fluid in fluids for t in _temperatures(fluid)]
        table = page.table(len(rows))
        names = [page.book.text(f"fluid_name.{fluid}") for fluid, _ in rows]
        table.column("property.fluid", "", "", names, span=2)
        self._t = table.column("property.t", "t", "°C", [t for _, t in rows])
        self._keys = table.column("property.key", "", "", [_OFFSETS[f] + t for f, t in rows])
        self._columns: dict[str, Span] = {}
        for quantity, (symbol, unit, digits) in _COLUMNS.items():
            values = [x for fluid in fluids for x in self._tabulated(fluid, quantity)]
            label = f"property.{quantity}"
            self._columns[quantity] = table.column(label, symbol, unit, values, digits=digits)
        p = steam_psat(np.array(_NODES["water"]))
        rest = [None] * (len(rows) - len(p))
        pressures = table.column("property.p_sat", "p_{s}", "MPa", [*p, *rest], digits=6)
        heats = [*steam_latent_heat(np.maximum(p, 0.000611657)), *rest]
        latent = table.column("property.latent", "r", "kJ/kg", heats, digits=1)
        self._water_t, self._p_sat, self._latent = (
            Span(column.items[: len(p)]) for column in (self._t, pressures, latent)
        )

    def t_sat(self, p: Values) -> Values:
        """The saturation temperature of water: linear in ln p between the rows."""
        if self.addin:
            return steam_tsat(p)
        i = match(p, self._p_sat[:-1], exact=False)
        (p0, p1), (t0, t1) = ([index(x, i), index(x, i + 1)] for x in (self._p_sat, self._water_t))
        return t0 + (t1 - t0) * np.log(p / p0) / np.log(p1 / p0)

    def latent_heat(self, p: Values, t_sat: Values) -> Values:
        """The heat of condensation of steam, kJ/kg."""
        heat = steam_latent_heat(p) if self.addin else interp(t_sat, self._water_t, self._latent)
        return looked_up(heat, "r", t_sat)

    def interpolated(self, quantity: str, key: Values) -> Values:
        """Linear between the rows; in the logarithm for what varies as viscosity does."""
        column = self._columns[quantity]
        if quantity not in ("mu", "pr"):
            return interp(key, self._keys, column)
        i = match(key, self._keys[:-1], exact=False)
        (x0, x1), (y0, y1) = ([index(x, i), index(x, i + 1)] for x in (self._keys, column))
        return y0 * (y1 / y0) ** ((key - x0) / (x1 - x0))

    def exact(self, fluid: str, quantity: str, t: Values) -> Values:
        """From the worksheet functions. Water is saturated liquid, and a gas is at 1 atm."""
        if fluid == "oil":
            return self.interpolated(quantity, _OFFSETS[fluid] + t)
        if fluid == "water":
            return steam(quantity, "t", t, "x", 0)
        function = getattr(gases, f"{fluid}_{'rho' if quantity == 'v' else quantity}")
        value = function(t, *self._flue_gas) if fluid == "flue_gas" else function(t)
        return 1 / value if quantity == "v" else value

    def _tabulated(self, fluid: str, quantity: str) -> list[Any]:
        if fluid == "flue_gas":  # formulas, which follow the composition
            return [self.exact(fluid, quantity, t) for t in self._t[-len(_HOT_GAS) :]]
        if fluid != "oil":
            return list(self.exact(fluid, quantity, np.array(_NODES[fluid], float)).tolist())
        oil = data.load("exchangers/oil")
        derived = {"v": 1 / oil["rho"], "pr": 1000 * oil["cp"] * oil["mu"] / oil["k"]}
        return list((derived[quantity] if quantity in derived else oil[quantity]).tolist())


@dataclasses.dataclass(frozen=True)
class Medium:
    """A stream's fluid: the first of `tests` that holds, or else water.

    A temperature outside `low` to `high` is taken at that limit: the caller checks what it must.
    """

    tables: FluidTables
    tests: Mapping[str, Values]
    offset: Values
    low: Values
    high: Values

    @classmethod
    def of(cls, tables: FluidTables, tests: Mapping[str, Values]) -> Medium:
        """The medium, with its offset and limits as formulas on `tests`."""
        low, high = (_pick(tests, lambda f, i=i: _temperatures(f)[i]) for i in (0, -1))
        return cls(tables, tests, _pick(tests, _OFFSETS.get), low, high)

    @property
    def is_gas(self) -> Values:
        tests = [test for fluid, test in self.tests.items() if fluid != "oil"]
        return functools.reduce(lambda a, b: a | b, tests) if tests else False

    def get(self, quantity: str, t: Values) -> Values:
        """cp, k, mu or pr at the temperature `t`."""
        symbol = self.tables.page.book.text.flat(_COLUMNS[quantity][0])
        return looked_up(self._at(quantity, t), symbol, t)

    def _at(self, quantity: str, t: Values) -> Values:
        t = np.clip(t, self.low, self.high)
        if self.tables.addin:
            return _pick(self.tests, lambda fluid: self.tables.exact(fluid, quantity, t))
        return self.tables.interpolated(quantity, self.offset + t if self.tests else t)

    def density(self, t: Values, p: Values | None = None) -> Values:
        """In kg/m³; a gas's at the pressure `p`, or at 1 atm."""
        compression = 1 if p is None else where(self.is_gas, p / _ATMOSPHERE, 1)
        return looked_up(compression / self._at("v", t), "ρ", t, *([] if p is None else [p]))


def _pick(tests: Mapping[str, Values], value: Callable[..., Values]) -> Values:
    picked = value("water")
    for fluid, test in reversed(list(tests.items())):
        picked = where(test, value(fluid), picked)
    return picked


def _temperatures(fluid: str) -> list[float]:
    nodes: list[float] = _NODES.get(fluid) or data.load("exchangers/oil")["t"].tolist()
    return nodes
