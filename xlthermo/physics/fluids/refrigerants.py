"""The refrigerants whose equations of state are built in, as rows of data."""

import functools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from xlthermo import data
from xlthermo.recording.expr import Expr, Values
from xlthermo.recording.flow import branch
from xlthermo.recording.let import digits
from xlthermo.recording.program import called, written


@dataclass(frozen=True, eq=False)
class Refrigerant:
    """One row of the table fluids/refrigerants, which explains its columns."""

    row: data.Row

    @property
    def name(self) -> str:
        """As the manual writes it."""
        return str(self.row["fluid"])

    @functools.cached_property
    def terms(self) -> dict[str, list[data.Row]]:
        """The terms of its equation, by their kind."""
        found: dict[str, list[data.Row]] = {}
        for term in data.load("fluids/terms").rows:
            if term["fluid"] == self.name:
                found.setdefault(term["kind"], []).append(term)
        return found

    @functools.cached_property
    def curves(self) -> dict[str, list[float]]:
        """The polynomials that follow its saturation line."""
        rows = (row.values() for row in data.load("fluids/curves").rows)
        return {curve: rest for fluid, curve, *rest in rows if fluid == self.name}

    @property
    def is_blend(self) -> bool:
        """Whether it boils over a range of temperatures."""
        return "dew" in self.terms

    @functools.cached_property
    def p_reducing(self) -> float:
        """ρ·R·T at the reducing density and temperature, in MPa."""
        return float(self.row["rho_reducing"] * self.row["r"] * self.row["t_reducing"] / 1000)

    def reduced(self, column: str) -> float:
        """One of its temperatures or pressures, over the reducing one."""
        unit = self.row["t_reducing"] if column.startswith("t_") else self.p_reducing
        return float(self.row[column] / unit)


@functools.cache
def refrigerants() -> tuple[Refrigerant, ...]:
    """All of them."""
    return tuple(map(Refrigerant, data.load("fluids/refrigerants").rows))


def in_line(numbers: list[float]) -> Values:
    """A constant row that stands in the LAMBDA itself; or its one number, if all are the same.

    A `ConstantRow` would get a hidden name, and each name slows every call in IronCalc.
    """
    if len(set(numbers)) == 1:
        return numbers[0]
    return written("{{" + ",".join(map(digits, numbers)) + "}}")


@dataclass(frozen=True)
class Among:
    """Some refrigerants. It is no tuple, so that a subroutine takes it as one argument."""

    items: tuple[Refrigerant, ...]


class Chosen(NamedTuple):
    """The refrigerant at `place`, from 1, `among` some.

    In Python there is just one, so the generated code has its numbers written in. In a LAMBDA the
    place is a symbol, so that one search serves all refrigerants.
    """

    among: Among
    place: Values = 1

    def value(self, of: Callable[[Refrigerant], Any]) -> Values:
        """A constant of the refrigerant."""
        row = in_line(list(map(of, self.among.items)))
        return called("INDEX", row, 1, self.place) if isinstance(row, Expr) else row

    def run(self, function: Callable[..., Any], *args: Any) -> Any:
        """`function(refrigerant, *args)`."""
        *others, last = self.among.items
        cases = ((self.place == i, function, one, *args) for i, one in enumerate(others, 1))
        return branch(*cases, (True, function, last, *args))

    def if_blend(self, function: Callable[..., Any], *args: Any) -> list[tuple[Any, ...]]:
        """The cases of a `branch` that give `function(refrigerant, *args)` for a blend."""
        places = enumerate(self.among.items, 1)
        return [(self.place == i, function, one, *args) for i, one in places if one.is_blend]
