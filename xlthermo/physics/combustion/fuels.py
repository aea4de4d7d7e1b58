"""What a kilogram of a fuel holds, from its name, its gas composition or its ultimate analysis."""

import functools
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from xlthermo import data
from xlthermo.errors import InputError
from xlthermo.physics.combustion._items import Item, Layout, Names, item_at, layout_of
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Expr, Values, where
from xlthermo.recording.flow import branch, computed, entry, iterate, subroutine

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


class _Known(Names):
    """Fuels by their spellings, as tables that a LAMBDA can look in."""

    def __init__(self, by_spelling: dict[str, Fuel]) -> None:
        super().__init__(by_spelling)
        self.by_spelling = by_spelling
        fuels = list(dict.fromkeys(by_spelling.values()))
        self._columns = list(zip(*fuels, strict=True))
        self._rows = [fuels.index(fuel) + 1 for fuel in by_spelling.values()]
        self._in_analysis = [fuels.index(in_analysis(fuel, by_spelling)) + 1 for fuel in fuels]

    def row(self, name: Values) -> Values:
        """The row of the component `name`."""
        place = self.place(name)
        unknown = True, self.refuse, "component of a fuel", name
        return branch((place > 0, entry, self._rows, place), unknown)

    def fuel(self, row: Values, is_analysis: Values = False) -> Fuel:
        """The fuel of a row, as it is meant alone or in an ultimate analysis."""
        return _fuel_in(where(is_analysis, entry(self._in_analysis, row), row), self)

    def column(self, field: int) -> Sequence[float]:
        return self._columns[field]


@subroutine
def _fuel_in(row: Values, known: _Known) -> Fuel:
    return Fuel(*(entry(known.column(i), row) for i in range(len(Fuel._fields))))


def read_fuel(cells: Any) -> Fuel:
    """From one cell with a name or a composition, or from a range of names beside shares."""
    if isinstance(cells, Expr):
        return _read(cells, _known())
    return _remembered(tuple(map(tuple, cells)), _known())


@functools.lru_cache(maxsize=256)
def _remembered(cells: tuple[tuple[Any, ...], ...], known: _Known) -> Fuel:
    return Fuel(*map(float, computed(_read, cells, known)))


@subroutine
def _read(cells: Any, known: _Known) -> Fuel:
    layout = layout_of(cells)
    fuel: Fuel = branch(
        (known.place(layout.text) > 0, lambda: known.fuel(known.row(layout.text))),
        (True, lambda: _mixture(cells, layout, known)),
    )
    return fuel


def catalogue() -> dict[str, Fuel]:
    """The gases, the parts of an analysis and the named fuels, by each spelling."""
    return _known().by_spelling


@functools.cache
def _known() -> _Known:
    known: dict[str, Fuel] = {}

    def add(name: str, also: str | None, fuel: Fuel) -> None:
        known.update(dict.fromkeys([name, *filter(None, (also or "").split(";"))], fuel))

    for row in data.load("combustion/gases").rows:
        add(row["name"], row["also"], _gas(row))
    for name, also in _PARTS.items():
        add(name, also, _part(name.lower()))
    components = computed(_Known, dict(known))
    for row in data.load("combustion/fuels").rows:
        fuel = _remembered(((row["composition"],),), components)
        add(row["name"], row["also"], fuel._replace(hhv=row["hhv"] or fuel.hhv))
    return computed(_Known, known)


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


def composition(text: str) -> list[tuple[str, float]]:
    """The components and shares in `text`. A name alone is 100 of itself."""
    if _known().place(text):
        return [(text, 100.0)]
    cells, items = [[text]], []

    def note(_: Values, item: Item) -> Values:
        items.append((str(item.name), float(item.share)))
        return 0.0

    _folded(note, 0.0, cells, layout_of(cells), _known())
    return items


def component(name: str) -> Fuel:
    """What one name stands for."""
    return Fuel(*map(float, _known().fuel(_known().row(name))))


def _folded(
    add: Callable[[Any, Item], Any], start: Any, cells: Any, layout: Layout, known: _Known
) -> Any:
    """`start` after `add(so_far, item)` for each item that has a share."""

    def step(state: Any, _: Values) -> Any:
        so_far, cursor = state
        item = item_at(cells, layout, cursor, known)
        so_far = branch((item.share >= 0, add, so_far, item), (True, so_far))
        return (so_far, item.following), item.following > layout.end

    return iterate(step, (start, 1.0), steps=layout.end, what="the last component")[0]


def _mixture(cells: Any, layout: Layout, known: _Known) -> Fuel:
    """Gases mix by volume and all else by mass. With carbon among them, it is an analysis."""
    carbon_row = computed(known.row, "C")

    def add_carbon(so_far: Values, item: Item) -> Values:
        return so_far + where(known.row(item.name) == carbon_row, item.share, 0.0)

    def add(sums: Any, item: Item) -> Any:
        (shares, gases, mass, *held), part = sums, known.fuel(known.row(item.name), is_analysis)
        own = item.share * part.weight
        held = [so_far + own * amount for so_far, amount in zip(held, part, strict=True)]
        return shares + item.share, gases + where(part.moles > 0, item.share, 0), mass + own, *held

    is_analysis = _folded(add_carbon, 0.0, cells, layout, known) > 0
    shares, gases, mass, *held = _folded(
        add, (0.0,) * (3 + len(Fuel._fields)), cells, layout, known
    )
    message = "the fuel's shares add up to {shares}: they must make 1, or 100"
    require(is_whole(shares), message, InputError, shares=shares)
    require(
        (gases == 0) | (gases == shares),
        "the fuel has both a gas, which is taken by volume, and a part that is taken by mass: "
        "an ultimate analysis has C, H, O, N, S, moisture and ash",
        InputError,
    )
    return Fuel(*(amount / mass for amount in held))


def in_analysis(fuel: Fuel, known: dict[str, Fuel]) -> Fuel:
    """Beside carbon, "hydrogen" or "H2" is the element by mass and no gas. So are its kin."""
    parts = {"H2": "H", "O2": "O", "N2": "N", "H2O": "moisture"}
    return next((known[part] for gas, part in parts.items() if known[gas] == fuel), fuel)
