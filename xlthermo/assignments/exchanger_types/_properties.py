"""The tables of the liquids and vapours, each on a sheet. The gases have formulas."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from xlthermo import data
from xlthermo.layout.notation import looked_up
from xlthermo.layout.page import PageSet
from xlthermo.physics.shared import works
from xlthermo.physics.steam import steam, steam_tsat
from xlthermo.recording.expr import Values, index, match

_COLUMNS = {
    "t": ("t", "°C"),
    "key": ("", ""),
    "p": ("p", "MPa"),
    "rho": ("ρ", "kg/m³"),
    "cp": ("c", "kJ/(kg·K)"),
    "h": ("h", "kJ/kg"),
    "mu": ("μ", "Pa·s"),
    "k": ("λ", "W/(m·K)"),
    "pr": ("Pr", ""),
    "latent": ("r", "kJ/kg"),
    "rho_vapour": ("ρ″", "kg/m³"),
    "mu_vapour": ("μ″", "Pa·s"),
}
_WATER_T = np.array([0.02, *range(5, 341, 5)])
#: Superheated steam is tabulated on these isobars, MPa, at these superheats, K.
ISOBARS = (0.1, 0.2, 0.5, 1, 2, 3, 4, 5, 6, 8, 10, 12, 14)
SUPERHEATS = (0, 5, 10, 20, 30, 45, 60, 80, 100, 130, 160, 200, 250, 300, 400)
_ISOBAR_KEY = 1000


class PropertyTable:
    """A fluid's table. Between its rows, each property is linear in its logarithm."""

    def __init__(self, book: PageSet, fluid: str) -> None:
        page = book.page(f"substance.{fluid}", column_width=13, last=True)
        page.title(f"substance.{fluid}")
        page.note(f"about.{fluid}")
        book.also_used.append(
            works.IAPWS_IF97 if fluid in ("water", "steam") else works.COOLPROP_DATA
        )
        self.numbers = _numbers(fluid)
        table = page.table(len(self.numbers["rho"]))
        self._columns = {
            name: table.column(
                f"property.{name}" if name == "key" else name,
                *_COLUMNS[name],
                [float(f"{x:.6g}") for x in values],
                digits="General",
            )
            for name, values in self.numbers.items()
        }

    def at(self, name: str, t: Values) -> Values:
        """A property of the liquid, or of the saturated vapour."""
        return looked_up(self._between(name, "t", t), _COLUMNS[name][0], t)

    def t_sat(self, p: Values) -> Values:
        (p0, p1), (t0, t1) = self._rows("p", p, "t")
        return looked_up(t0 + (t1 - t0) * np.log(p / p0) / np.log(p1 / p0), "t", p)

    def superheated(self, name: str, p: Values, superheat: Values) -> Values:
        """A property of steam, between the two isobars beside `p`."""
        isobars = list(ISOBARS)
        i = match(p, isobars[:-1], exact=False)
        p0, p1 = index(isobars, i), index(isobars, i + 1)
        y0, y1 = (self._between(name, "key", _ISOBAR_KEY * n + superheat) for n in (i, i + 1))
        value = y0 * (y1 / y0) ** (np.log(p / p0) / np.log(p1 / p0))
        return looked_up(value, _COLUMNS[name][0], p, superheat)

    def _between(self, name: str, by: str, x: Values) -> Values:
        (x0, x1), (y0, y1) = self._rows(by, x, name)
        return y0 * (y1 / y0) ** ((x - x0) / (x1 - x0))

    def _rows(self, by: str, x: Values, name: str) -> list[list[Values]]:
        i = match(x, self._columns[by][:-1], exact=False)
        return [[index(self._columns[c], i), index(self._columns[c], i + 1)] for c in (by, name)]


def _numbers(fluid: str) -> Mapping[str, Any]:
    if fluid == "water":
        liquid = {x: steam(x, "t", _WATER_T, "x", 0) for x in ("p", "rho", "cp", "mu", "k", "pr")}
        vapour = {f"{x}_vapour": steam(x, "t", _WATER_T, "x", 1) for x in ("rho", "mu")}
        latent = steam("h", "t", _WATER_T, "x", 1) - steam("h", "t", _WATER_T, "x", 0)
        return {"t": _WATER_T, **liquid, "latent": latent, **vapour}
    if fluid == "steam":
        number, superheat = (
            x.ravel() for x in np.meshgrid(range(len(ISOBARS)), SUPERHEATS, indexing="ij")
        )
        p = np.array(ISOBARS)[number]
        t = steam_tsat(p) + np.maximum(superheat, 0.01)
        values = {x: steam(x, "p", p, "t", t) for x in ("h", "rho", "mu", "k", "pr")}
        return {"key": _ISOBAR_KEY * (number + 1) + superheat, "p": p, "t": t, **values}
    table = data.load("exchangers/oil" if fluid == "oil" else "exchanger_types/ammonia")
    columns = {name: table[name] for name in table.columns}
    return columns | {"pr": 1000 * table["cp"] * table["mu"] / table["k"]}
