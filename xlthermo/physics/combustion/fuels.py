"""What a kilogram of a fuel holds, from its name, its gas composition or its ultimate analysis."""

import functools
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from xlthermo import data
from xlthermo.core.arguments import Number
from xlthermo.errors import InputError, UnknownNameError
from xlthermo.recording.expr import Values, where

#: kg/kmol of the atoms that burn, in the order of a `Fuel`'s first fields.
ATOMS = {"c": 12.011, "h": 1.008, "o": 15.999, "n": 14.007, "s": 32.06}
WATER_MOLAR_MASS = 2 * ATOMS["h"] + ATOMS["o"]

_SLACK = 0.02
#: Enthalpy of formation at 25 °C, kJ/mol, of CO₂, liquid water and SO₂.
_CO2, _WATER, _SO2 = -393.474, -285.825, -296.85
#: Channiwala and Parikh's higher heating value: kJ for each kg of a part of the analysis.
_HEAT = {"c": 34910, "h": 117830, "o": -10340, "n": -1510, "s": 10050, "ash": -2110}
_PARTS = {
    "C": "carbon;С",
    "H": "Н",
    "O": "О",
    "N": "",
    "S": "sulphur;sulfur",
    "moisture": "W;M;water;волога;влага",
    "ash": "A;А;зола",
}
#: A formula such as СО2 may have been typed in Cyrillic.
_AS_LATIN = str.maketrans("СНО", "CHO")
_SHARE = r"\d*[.,]?\d+"
_NAME = r"[^\W\d][\w +.-]*?"
_ITEMS = (
    re.compile(rf"(?P<name>{_NAME})[\s:=]+(?P<share>{_SHARE})\s*%?(?:\s*[,;+]\s*|\s+|$)"),
    re.compile(rf"(?P<share>{_SHARE})\s*%?\s*(?P<name>{_NAME})(?:\s*[,;]\s*|\s+\+\s+|$)"),
)


class Fuel(NamedTuple):
    """In one kg: kmol of each atom, those of the moisture included; kg of moisture and of ash;
    the higher heating value in kJ; and kmol of gas, which is 0 for a liquid or a solid."""

    c: Values = 0.0
    h: Values = 0.0
    o: Values = 0.0
    n: Values = 0.0
    s: Values = 0.0
    moisture: Values = 0.0
    ash: Values = 0.0
    hhv: Values = 0.0
    moles: Values = 0.0

    @property
    def weight(self) -> Values:
        """kg in one unit of its share of a mixture: a kmol of a gas, or a kg of the rest."""
        return 1 / where(self.moles > 0, self.moles, 1.0)


def read_fuel(cells: Sequence[Sequence[Any]]) -> Fuel:
    """From one cell with a name or a composition, or from a range of names beside shares."""
    rows = [list(row) for row in cells if not all(map(_is_blank, row))]
    if len(rows) == 1 and len(rows[0]) == 1 and isinstance(rows[0][0], str):
        return _from_text(rows[0][0].strip())
    if len(rows) == 2 and all(isinstance(cell, str | None) for cell in rows[0]):
        across = [list(pair) for pair in zip(*rows, strict=True)]
        if len(across) > 2 or not _is_name(rows[1][0]):
            rows = across
    if not rows or len(rows[0]) != 2:
        raise InputError(
            'fuel must be a name, a composition such as "CH4 95, C2H6 5", or a range of two '
            "columns: the components and their shares"
        )
    if _is_name(rows[0][1]):  # headings
        rows = rows[1:]
    return _mixture([(name, share) for name, share in rows if not _is_blank(share)], catalogue())


@functools.cache
def catalogue() -> dict[str, Fuel]:
    """The gases, the parts of an analysis and the named fuels, by each spelling."""
    known: dict[str, Fuel] = {}

    def add(name: str, also: str | None, fuel: Fuel) -> None:
        known.update(dict.fromkeys([name, *filter(None, (also or "").split(";"))], fuel))

    for row in data.load("combustion/gases").rows:
        add(row["name"], row["also"], _gas(row))
    for name, also in _PARTS.items():
        add(name, also, _part(name.lower()))
    for row in data.load("combustion/fuels").rows:
        fuel = _mixture(_items(row["composition"]), known)
        add(row["name"], row["also"], fuel._replace(hhv=row["hhv"] or fuel.hhv))
    return known


def is_whole(total: Values) -> Values:
    """Whether shares make 1, or 100, nearly enough to be scaled to it."""
    return np.minimum(abs(total - 1), abs(total / 100 - 1)) <= _SLACK + 1e-12


def _gas(row: data.Row) -> Fuel:
    mass = row["molar_mass"] or sum(row[atom] * ATOMS[atom] for atom in ATOMS)
    heat = row["formation"] - row["c"] * _CO2 - row["h"] / 2 * _WATER - row["s"] * _SO2
    return Fuel(*(row[atom] / mass for atom in ATOMS))._replace(
        hhv=1000 * heat / mass, moles=1 / mass
    )


def _part(name: str) -> Fuel:
    if name == "moisture":
        return Fuel(h=2 / WATER_MOLAR_MASS, o=1 / WATER_MOLAR_MASS, moisture=1.0)
    return Fuel(**{name: 1 / ATOMS.get(name, 1), "hhv": _HEAT[name]})


CARBON = _part("c")


def share_of(fuel: Fuel, atom: str) -> Values:
    """Of the mass as fired, without what is in the moisture."""
    of_moisture = {"h": 2, "o": 1}.get(atom, 0) * fuel.moisture / WATER_MOLAR_MASS
    return (getattr(fuel, atom) - of_moisture) * ATOMS[atom]


def is_rated(fuel: Fuel) -> Values:
    """Whether it is a gas, or within the analyses that Channiwala and Parikh fitted."""
    c, h, o, n, s = (share_of(fuel, atom) for atom in "chons")
    dry = 1 - fuel.moisture
    burning = (c <= 0.9225 * dry) & (h >= 0.0043 * dry) & (h <= 0.2515 * dry) & (s <= 0.9408 * dry)
    idle = (o <= 0.5 * dry) & (n <= 0.056 * dry) & (fuel.ash <= 0.714 * dry)
    return (fuel.moles > 0) | (burning & idle)


def fits(hhv: Values, fuel: Fuel) -> Values:
    """Whether a measured heating value can be that of `fuel`, and is not one per m³."""
    return abs(hhv - fuel.hhv) < where(fuel.moles > 0, 0.15, 0.25) * fuel.hhv


@functools.lru_cache(maxsize=256)
def _from_text(text: str) -> Fuel:
    return _find(text, catalogue()) or _mixture(composition(text), catalogue())


def composition(text: str) -> list[tuple[str, float]]:
    """The components and shares in `text`. A name alone is 100 of itself."""
    if _find(text, catalogue()):
        return [(text, 100.0)]
    items = _items(text) if len(text) <= 1000 else []
    if not items:
        raise UnknownNameError.among("fuel", text[:40], catalogue())
    return items


def component(name: str) -> Fuel:
    """What one name stands for."""
    return _component(name, catalogue())


def _component(name: Any, known: dict[str, Fuel]) -> Fuel:
    fuel = _find(str(name), known)
    if fuel is None:
        raise UnknownNameError.among("component of a fuel", str(name or "")[:40], known)
    return fuel


def _items(text: str) -> list[tuple[Any, Any]]:
    """The names and shares in "CH4 95, C2H6 5" or "95% CH4; 5% C2H6"; none if it is neither."""
    for form in _ITEMS:
        items, at = [], 0
        while found := form.match(text, at):
            items.append((found["name"], float(found["share"].replace(",", "."))))
            at = found.end()
        if at == len(text):
            return items
    return []


def _mixture(items: Sequence[tuple[Any, Any]], known: dict[str, Fuel]) -> Fuel:
    parts: list[tuple[str, Fuel, float]] = []
    for name, given in items:
        fuel = _component(name, known)
        share = Number("").parse(f"the share of {name}", given)
        if not share >= 0:
            raise InputError(f"the share of {name} must be at least 0")
        if share:
            parts.append((name, fuel, share))
    total = sum(share for _, _, share in parts)
    if not is_whole(total):
        raise InputError(f"the fuel's shares add up to {total:.6g}: they must make 1, or 100")
    if any(fuel == CARBON for _, fuel, _ in parts):
        parts = [(name, in_analysis(fuel, known), share) for name, fuel, share in parts]
    kinds = {bool(fuel.moles): name for name, fuel, _ in reversed(parts)}
    if len(kinds) > 1:
        raise InputError(
            f"{kinds[True]} is a gas, taken by volume, and {kinds[False]} is taken by mass: "
            "an ultimate analysis has C, H, O, N, S, moisture and ash"
        )
    masses = [share * fuel.weight for _, fuel, share in parts]
    return Fuel(*np.average([fuel for _, fuel, _ in parts], axis=0, weights=masses).tolist())


def in_analysis(fuel: Fuel, known: dict[str, Fuel]) -> Fuel:
    """Beside carbon, "hydrogen" or "H2" is the element by mass and no gas. So are its kin."""
    parts = {"H2": "H", "O2": "O", "N2": "N", "H2O": "moisture"}
    return next((known[part] for gas, part in parts.items() if known[gas] == fuel), fuel)


def spelled(name: str) -> str:
    """One spelling for "Natural gas" and "natural_gas"."""
    digits = name.translate(str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789"))
    return re.sub(r"[\s_-]", "", digits).casefold()


def _find(name: str, known: dict[str, Fuel]) -> Fuel | None:
    wanted = spelled(name), spelled(name.upper().translate(_AS_LATIN))
    return next((fuel for spelling, fuel in known.items() if spelled(spelling) in wanted), None)


def _is_blank(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def _is_name(cell: Any) -> bool:
    return isinstance(cell, str) and not re.match(r"\s*($|[-+]?[.,]?\d)", cell)
