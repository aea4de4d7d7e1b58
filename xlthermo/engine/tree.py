"""The nodes of a resolved formula, which holds for every cell that it is copied to."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from xlthermo.engine.syntax import Edge
from xlthermo.xlsx.addresses import LAST_COLUMN, LAST_ROW, Area, Cell

#: A node of this module, or a constant, an array, a chain or an operation of `syntax`.
Tree = Any


class Place(NamedTuple):
    """A reference. An edge that is not fixed counts from the formula's cell.

    That of a defined name `wraps`: it may leave the sheet on one side and enter on the other.
    """

    sheet: str
    top: Edge
    left: Edge
    bottom: Edge
    right: Edge
    wraps: bool = False

    @classmethod
    def of(cls, area: Area) -> "Place":
        """The reference that means `area` wherever it stands."""
        top, left, bottom, right = (Edge(number, True) for number in area[1:])
        return cls(area.sheet, top, left, bottom, right)

    @property
    def is_cell(self) -> bool:
        """Whether it is one cell wherever it stands."""
        return self.top == self.bottom and self.left == self.right

    @property
    def is_fixed(self) -> bool:
        """Whether it means the same wherever it stands."""
        return self.top.fixed and self.left.fixed and self.bottom.fixed and self.right.fixed

    def at(self, row: int, column: int) -> Area:
        """The area that it means in the cell at `row` and `column`."""
        sheet, (top, fixed_top), (left, fixed_left), (bottom, fixed), (right, fixed_right), _ = self
        # A moving edge is a distance from the cell. It wraps round at the sheet's ends.
        top = top if fixed_top else (top + row - 1) % LAST_ROW + 1
        bottom = bottom if fixed else (bottom + row - 1) % LAST_ROW + 1
        left = left if fixed_left else (left + column - 1) % LAST_COLUMN + 1
        right = right if fixed_right else (right + column - 1) % LAST_COLUMN + 1
        if top > bottom:
            top, bottom = bottom, top
        if left > right:
            left, right = right, left
        return tuple.__new__(Area, (sheet, top, left, bottom, right))  # for speed


class Local(NamedTuple):
    """A LET's variable or a LAMBDA's parameter, by its place among those in scope."""

    slot: int


class Let(NamedTuple):
    """A LET. Each of its `values` becomes the next `Local`, for those after it and the `body`."""

    values: tuple[Tree, ...]
    body: Tree


class Lambda(NamedTuple):
    """A LAMBDA, which takes from `needed` to `most` arguments."""

    needed: int
    most: int
    body: Tree


class Outside(NamedTuple):
    """A call of the add-in's function `name`, or of CoolProp's.

    It stands for a `macro` that has to be checked, or for the unedited LAMBDA that `written` gives.
    If it `stands_in`, the stored value may be that of another program's function.
    """

    name: str
    args: tuple[Tree, ...]
    macro: bool = False
    written: Callable[[], Tree] | None = None
    stands_in: bool = False


@dataclass(eq=False, slots=True)
class Resolved:
    """A formula or a defined name, and what is known of it before any value is.

    Each of `reads` gives an area that it reads in the cell at a row and a column. One with a
    `fault` cannot be evaluated, and an `open_ended` one may read any other cell too. `unknown` is a
    name that is not defined, `links` are the other workbooks whose cached values it takes,
    `macros` the calls that stand in for one, and `inexact` those that Excel only approximates.
    """

    node: Tree = None
    reads: dict[Callable[[int, int], Area | None], None] = field(default_factory=dict)
    names: list["Resolved"] = field(default_factory=list)
    fault: str = ""
    unknown: str = ""
    open_ended: bool = False
    random: bool = False
    reads_clock: bool = False
    inexact: bool = False
    links: frozenset[str] = frozenset()
    macros: frozenset[str] = frozenset()

    def areas(self, cell: Cell) -> list[Area]:
        """Those that it reads when it stands in `cell`."""
        _, row, column = cell
        return [area for read in self.reads if (area := read(row, column))]

    def include_names(self) -> None:
        """Add what is known of the names that it uses, and of those that they use."""
        if not self.names:
            return
        seen = dict.fromkeys(self.names)
        pending = list(seen)
        for name in pending:  # it grows meanwhile
            self.reads |= name.reads
            self.fault, self.unknown = self.fault or name.fault, self.unknown or name.unknown
            self.open_ended |= name.open_ended
            self.random |= name.random
            self.reads_clock |= name.reads_clock
            self.inexact |= name.inexact
            self.links |= name.links
            self.macros |= name.macros
            new = [other for other in dict.fromkeys(name.names) if other not in seen]
            seen.update(dict.fromkeys(new))
            pending += new
