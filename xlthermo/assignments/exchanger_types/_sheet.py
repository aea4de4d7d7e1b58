"""The page as the families write on it: quantities by name, with their notation from a table.

A name may hold a stream, as in `velocity_hot`. An input NAME_min or NAME_max limits the cell NAME.
"""

import functools
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from xlthermo import data
from xlthermo.core.arguments import Number
from xlthermo.layout import Cell, Given, Page
from xlthermo.layout.iteration import Iteration
from xlthermo.layout.sweeps import study_page
from xlthermo.recording.expr import Values

_STREAMS = {"hot": "1", "cold": "2", "boiling": "b"}
_LIMITS = ("min", "max")
#: Each approximation cuts the error to a quarter or less.
_APPROXIMATIONS = 4


@dataclass(frozen=True)
class Kind:
    """How a task is worked. `inside` is the stream in the tubes, and `form` their arrangement."""

    name: str
    table: str
    fluids: Mapping[str, str]
    inside: str
    form: str


class Sheet:
    """`working` is every step in order, and `pumping` the power that each pressure drop takes."""

    def __init__(self, page: Page, kind: Kind) -> None:
        self.page, self.book, self.kind = page, page.book, kind
        self.variables: list[Cell] = []
        self.working: list[Cell] = []
        self.pumping: list[Values] = []
        #: Ratios that are 1 once the approximations have settled.
        self.closing: list[Values] = []

    def __getitem__(self, name: str) -> Cell:
        return self.book.names[name]

    def __contains__(self, name: str) -> bool:
        return name in self.book.names

    def get(self, name: str, otherwise: Values) -> Values:
        return self.book.names.get(name, otherwise)

    def input(self, name: str, given: Given) -> Cell:
        """An input, within the range that the table of quantities has for it."""
        row, symbol, label = self._notation(name)
        limits = {key: row[key] for key in ("above", "at_least", "at_most")}
        whole = row["digits"] == "whole"
        kind = Number(row["unit"] or "", whole=whole, **limits)
        return self.page.input(name, symbol, kind, given, label=label)

    def step(self, name: str, value: Values, **shown: Any) -> Cell:
        """A step. `shown` is for `Page.step`."""
        row, symbol, label = self._notation(name)
        digits = row["digits"]
        digits = int(digits) if isinstance(digits, float) else digits and "0.000E+00"
        cell = self.page.step(
            name, symbol, row["unit"] or "", value, digits=digits, label=label, **shown
        )
        self.working.append(cell)
        return cell

    def constant(self, name: str, value: float) -> Cell:
        """A property that the method takes as known, on its own line where it is first used."""
        if name not in self:
            self.step(name, value, equation="").role = "given"
        return self[name]

    def choose(self, *names: str) -> list[Cell]:
        """Open the design with its variables. They hold a stand-in until the search has run."""
        self.page.section("section.design")
        for name in names:
            row, symbol, label = self._notation(name)
            low, digits = self[f"{name}_min"].value, int(row["digits"])
            cell = self.page.changing(
                name, symbol, row["unit"] or "", low, digits=digits, label=label
            )
            self.variables.append(cell)
        return self.variables

    def settle(self, name: str, guess: Values, improved: Callable[[Values], Values]) -> Cell:
        """The value that `improved` leaves as it is, by approximations on a sheet of their own."""
        row, symbol, label = self._notation(name)
        page = study_page(self.book, "approximations")
        passes = Iteration([guess])
        for i in range(1, _APPROXIMATIONS + 1):
            (value,) = passes.by_substitution()
            cell = page.step(
                f"{name}_try_{i}", symbol, row["unit"], value, label=label, equation=""
            )
            self.working.append(cell)
            passes.record([cell], [improved(cell)])
        words = self.book.text("by_approximation")
        found = self.step(name, passes.last.found[0], equation=words, numbers=False)
        self.closing.append(improved(found) / found)
        return found

    def bounds(self, variable: Cell) -> tuple[Cell, Cell]:
        return self[f"{variable.name}_min"], self[f"{variable.name}_max"]

    @functools.cached_property
    def trials(self) -> Page:
        """The helper sheet on which the designs of stock sizes are tried."""
        return study_page(self.book, "trials", last=True)

    def tried(self, size: Cell, value: Values) -> Cell:
        """A stock value of `size`, as a cell of that sheet."""
        name = f"built_size_{len(self.trials.steps) + 1}"
        return self.trials.step(name, size.symbol, size.unit, value, label=size.label, equation="")

    @functools.cached_property
    def in_a_row(self) -> Cell:
        """The tubes in one row of a bank, at the optimum."""
        count = self["width"] / (self["pitch_across"] * self["d_outer"])
        return self.trials.step(
            "optimum_in_a_row", "n_{1}", "", count, digits=1, label="in_a_row", equation=""
        )

    def require_above(self, name: str, other: str) -> None:
        value, limit = self[name], self[other]
        fields = {"name": name, "other": other, "value": value, "limit": limit}
        self.page.require(value > limit, "refusal.order", **fields)

    def limits(self) -> list[tuple[Cell, str, Cell]]:
        """Each limited cell, the side of its limit, and the limit."""
        return [
            (self[name[:-4]], name[-3:], cell)
            for name, cell in self.book.inputs.items()
            if name[-3:] in _LIMITS
        ]

    def _notation(self, name: str) -> tuple[data.Row, str, Any]:
        text, words = self.book.text, name.split("_")
        marks = [word for word in words if word in (*_STREAMS, *_LIMITS) or word.isdigit()]
        row = _quantities()["_".join(word for word in words if word not in marks)]
        base, _, subscript = row["symbol"].partition("_")
        subscript = " ".join(filter(None, [subscript, *(_STREAMS.get(x, x) for x in marks)]))
        label = text(row["name"])
        for mark in marks:
            label = text("of.point" if mark.isdigit() else f"of.{mark}", what=label, point=mark)
        symbol = f"{base}_{{{subscript}}}" if subscript else base
        return row, symbol, text(name) if name in text else label


def quantity(name: str) -> str:
    """`name` without its stream."""
    return "_".join(word for word in name.split("_") if word not in _STREAMS)


def section_of(diameter: Values) -> Values:
    """The area of a circle."""
    return np.pi * diameter**2 / 4


@functools.cache
def _quantities() -> dict[str, data.Row]:
    return {row["name"]: row for row in data.load("exchanger_types/quantities").rows}
