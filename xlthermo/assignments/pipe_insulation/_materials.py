"""The insulations that a line may name: their sheet, and a line's look-ups in it.

A material's λ = k·(1 + b·t) + c·t². Its k and b stand in the line's own cells of the list, so that
the user may type over them. The material counts for as long as the line has its k.
"""

import dataclasses
import math
from typing import Any

from xlthermo.assignments._plant.units import Units
from xlthermo.errors import InputError, OutOfRangeError
from xlthermo.layout import Book, Cell, Page
from xlthermo.layout.inputs import is_number
from xlthermo.layout.overrides import Given
from xlthermo.physics.materials import INSULATION, INSULATIONS
from xlthermo.recording.expr import Span, Values, lookup, match, where

#: The choice of a line that has no named material, and takes its k and b as they are typed.
OWN = "own"


class Materials:
    """The sheet of insulations, in the workbook's language and units."""

    def __init__(self, book: Book, units: Units) -> None:
        self._book = book
        keys = {
            name: f"insulations.{name.replace(' ', '_')}" for name in (OWN, *INSULATION.options)
        }
        self._shown = {name: str(book.text(key)) for name, key in keys.items()}
        aliases = {word: name for name, key in keys.items() for word in book.text.spellings(key)}
        self._choice = dataclasses.replace(
            INSULATION, options=list(keys), aliases={**aliases, **(INSULATION.aliases or {})}
        )
        page = book.page("page.materials", last=True)
        page.title("page.materials")
        page.note("about.materials")
        table = page.table(len(INSULATIONS.rows), wrap=False)
        names = [self._shown[name] for name in INSULATION.options]
        self._names = table.column("column.insulation", "", "", names, span=2)

        def column(label: str, symbol: str, unit: str, si: Any, digits: int) -> Span:
            return units.column(table, label, symbol, unit, si.tolist(), digits=digits)

        k, rise = INSULATIONS["k0"], INSULATIONS["k1"] / INSULATIONS["k0"]
        self._k = column("column.k_insulation", "λ", "W/(m·K)", k, 4)
        self._b = column("column.b_insulation", "b", "1/K", rise, 5)
        self._c = column("pipe.curvature", "c", "mW/(m·K³)", 1000 * INSULATIONS["k2"], 7)
        self._t_min = column("pipe.t_min", "", "°C", INSULATIONS["t_min"], 0)
        self._t_max = column("pipe.t_max", "", "°C", INSULATIONS["t_max"], 0)

    def accept(self, name: str, typed: Any) -> str:
        """A material in any of its spellings, as the sheet shows it."""
        return self._shown[self._choice.accept(name, typed)]

    def is_listed(self, typed: str, k: float, b: float) -> bool:
        """Whether `k` and `b` are just those of the material `typed`, as our own list has them."""
        try:
            name = self.accept("insulation", typed)
        except InputError:
            return False
        return any(
            self._book.value(listed) == name
            and math.isclose(self._book.value(its_k), k)
            and math.isclose(self._book.value(its_b), b)
            for listed, its_k, its_b in zip(self._names, self._k, self._b, strict=True)
        )

    def site_input(self, page: Page) -> Cell:
        """The input `insulation`, which each line takes unless it has its own."""
        given = self._book.overrides.take("insulation", OWN)
        shown = Given(self.accept("insulation", given.value), given.origin)
        cell = page.text_input("insulation", shown, self._names)
        page.validations.pop()  # the list of `offer` also has the choice of no material
        self.offer(page, cell)
        return cell

    def offer(self, page: Page, cell: Cell) -> None:
        """Give the input `cell` its list to pick from, and its spelling of what the user set."""
        if isinstance(cell.definition, str):
            cell.definition = self.accept(cell.name, cell.definition)
        page.validations.append((cell, list(self._shown.values())))
        page.guard(cell.row, [where(self._is_own(cell), True, is_number(match(cell, self._names)))])

    def k(self, material: Values, otherwise: Values) -> Values:
        """The conductivity at freezing."""
        return where(self._is_own(material), otherwise, lookup(material, self._names, self._k))

    def b(self, material: Values, k: Values, otherwise: Values) -> Values:
        """The relative rise of the conductivity per degree."""
        return where(self._counts(material, k), lookup(material, self._names, self._b), otherwise)

    def c(self, material: Values, k: Values) -> Values:
        """The factor of t², in mW/(m·K³) whatever the units shown."""
        return where(self._counts(material, k), lookup(material, self._names, self._c), 0)

    def require_range(self, page: Page, material: Cell, k: Values, t_fluid: Cell) -> None:
        """Refuse a line that is too hot or too cold for its material; mark one that is made so."""
        low, high = (lookup(material, self._names, ends) for ends in (self._t_min, self._t_max))
        holds = where(self._counts(material, k), (t_fluid >= low) & (t_fluid <= high), True)
        page.guard(t_fluid.row, [holds])
        value = self._book.value
        if not value(holds):
            raise OutOfRangeError(
                f"{t_fluid.name} = {t_fluid.value:g} {t_fluid.unit} is out of the range of "
                f"{material.value}, {value(low):.0f} to {value(high):.0f} {t_fluid.unit}: name "
                "another insulation, or give k_insulation"
            )

    def _is_own(self, material: Values) -> Values:
        return material == self._shown[OWN]

    def _counts(self, material: Values, k: Values) -> Values:
        return where(self._is_own(material), False, k == lookup(material, self._names, self._k))
