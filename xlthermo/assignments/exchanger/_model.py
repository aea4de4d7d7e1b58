"""The cells that sizing and rating share."""

from dataclasses import dataclass

from xlthermo.assignments._fluid_tables import FluidTables, Medium
from xlthermo.layout import Cell, Page
from xlthermo.recording.expr import Values, where

#: Stands in a cell whose quantity does not apply, such as the velocity of condensing steam.
NONE = "–"


@dataclass(frozen=True)
class Pages:
    sizing: Page
    rating: Page
    passes: Page
    profiles: Page


@dataclass(frozen=True)
class Side:
    """The hot or the cold side. `number` is its subscript; `steam` and `inside` are conditions."""

    name: str
    number: int
    medium: Medium
    water: Values
    steam: Values
    inside: Values
    fouling: Cell
    zeta: Cell

    def unless_steam(self, value: Values) -> Values:
        return where(self.steam, NONE, value)


@dataclass(frozen=True)
class Bundle:
    """One section's tubes and shell. `passages` are (flow area, diameter) inside and outside."""

    tubes: Cell
    d_inner: Cell
    d_outer: Cell
    length: Cell
    k_wall: Cell
    roughness: Cell
    fin_height: Cell
    fin_thickness: Cell
    fins: Cell
    fin_share: Cell
    finning: Cell
    area: Cell
    passages: tuple[tuple[Cell, Cell], tuple[Cell, Cell]]

    def passage(self, side: Side) -> list[Values]:
        """The flow area and the hydraulic diameter of `side`."""
        return [where(side.inside, *pair) for pair in zip(*self.passages, strict=True)]


@dataclass(frozen=True)
class Unit:
    """The exchanger with its fluids. `counter` and `flue_gas` are conditions."""

    hot: Side
    cold: Side
    bundle: Bundle
    counter: Values
    u_known: Cell
    flue_gas: Values
    share_h2o: Cell
    tables: FluidTables


@dataclass(frozen=True)
class Stream:
    """What enters one side. `t_sat` is water's saturation temperature at the pressure `p`."""

    side: Side
    p: Cell
    t_sat: Cell
    t_in: Cell
    mass_flow: Values
