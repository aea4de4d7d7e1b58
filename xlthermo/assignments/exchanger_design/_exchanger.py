"""What the two types of exchanger share: their wall, their stock, and what is asked of them."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, NamedTuple

import numpy as np

from xlthermo import data
from xlthermo.assignments._plant.units import Units
from xlthermo.assignments.exchanger_design._service import Service, Streams
from xlthermo.assignments.exchanger_design._steps import Step
from xlthermo.assignments.framework.case import Case
from xlthermo.core.arguments import Number
from xlthermo.errors import InputError, NoSolutionError
from xlthermo.layout import Cell, Page, Sketch
from xlthermo.physics.materials import METAL
from xlthermo.recording.expr import Span, Values, excel, index, match
from xlthermo.tables import Column

PRICE = Number("$", at_least=0, at_most=1e8)
#: In place of the price of an exchanger that does not do the duty.
UNFIT = "–"
_MOST_IN_STOCK = 20

#: An exchanger's dimensions, by the names of their cells.
Geometry = dict[str, Values]
#: The hot inlet and outlet, and the cold inlet and outlet, in °C.
Ends = tuple[Values, Values, Values, Values]


class Rated(NamedTuple):
    """How an exchanger performs. `in_range` is whether each correlation holds.

    `resistances` are those of the hot film, the wall, the fouling and the cold film, and
    `streams` has the velocity, reynolds, alpha and dp of each stream, as in alpha_hot.
    """

    area: Values
    u: Values
    resistances: Sequence[Values]
    streams: Mapping[str, Values]
    in_range: Values


class Need(NamedTuple):
    """A duty to size for: the four end temperatures, and UA in counterflow with its margin, W/K."""

    service: Service
    ends: Ends
    ua: Values


class Exchanger(ABC):
    """A type of exchanger. Making one adds its inputs to `page`."""

    #: The inputs that describe an exchanger that exists, each with its symbol, kind and default.
    DIMENSIONS: ClassVar[Mapping[str, tuple[str, Number, Any]]]
    #: The cells that describe the exchanger on its datasheet.
    SHOWN: ClassVar[Sequence[str]]

    def __init__(self, case: Case, page: Page, units: Units, streams: Streams, metal: str) -> None:
        self.case, self.units, self.streams = case, units, streams
        self._metal = page.choice("metal", METAL, metal)

    def given(self, page: Page) -> Geometry:
        """The inputs of an exchanger that is to be rated."""
        return {name: self.units.input(page, name, *x) for name, x in self.DIMENSIONS.items()}

    def conductivity(self, helper: Page, step: Step) -> Values:
        """That of the metal, midway between the inlet temperatures, as METAL_K gives it."""
        rows = data.load("materials/metals").rows
        helper.section("metal")
        table = helper.table(len(rows))
        row = match(self._metal, table.column("metal", "", "", [x["name"] for x in rows], span=2))
        t = np.clip((self.streams.hot.t_in + self.streams.cold.t_in) / 2, -50, 300)
        k0, k1, k2 = (
            index(table.column("", f"λ_{{{i}}}", "", [x[f"k{i}"] for x in rows]), row)
            for i in range(3)
        )
        return step("k_wall", k0 + (k1 + k2 * t) * t)

    @abstractmethod
    def prepare(self, helper: Page, step: Step) -> None:
        """Add the steps that depend on neither the duty nor the exchanger's size."""

    @abstractmethod
    def rate(self, step: Step, geometry: Geometry, service: Service) -> Rated:
        """How `geometry` performs in `service`."""

    @abstractmethod
    def correction(self, geometry: Geometry, ends: Ends) -> Values:
        """The factor on the mean temperature difference of counterflow."""

    @abstractmethod
    def effectiveness(self, geometry: Geometry, ntu: Values, ratio: Values) -> Values:
        """The duty over the most that the streams could exchange."""

    @abstractmethod
    def judge(self, page: Page, cells: Mapping[str, Cell]) -> None:
        """Add the findings that concern this type."""

    @abstractmethod
    def draw(self, sketch: Sketch) -> None:
        """The scheme."""


class Stock:
    """The sizes that can be bought: a table of inputs on `page`, from `--table` or the default.

    `sizes` has each one's values in SI units.
    """

    def __init__(
        self, case: Case, page: Page, units: Units, default: str, kinds: Mapping[str, Number]
    ) -> None:
        self._page, text = page, case.book.text
        rows: Sequence[Mapping[str, Any]] = [
            {
                name: _to_six_digits(units.shown(kind.unit, row[name]))
                for name, kind in kinds.items()
            }
            for row in data.load(f"exchanger_design/{default}").rows
        ]
        if path := case.user_table():
            columns = [
                Column(name, units.kind(kind), aliases=_headings(case, name))
                for name, kind in kinds.items()
            ]
            rows = case.read_table(path, columns)
            if not 0 < len(rows) <= _MOST_IN_STOCK:
                raise InputError(f"{path.name} has {len(rows)} sizes: give 1 to {_MOST_IN_STOCK}")
        self._table = page.table(len(rows), numbered=True, wrap=False)
        cells = {
            name: self._table.inputs(
                f"stock_{name}",
                "",
                units.kind(kind),
                [row[name] for row in rows],
                label=text(f"stock.{name}"),
                span=3 if len(kinds) < 3 else 2 if name == "plates_most" else 1,
            )
            for name, kind in kinds.items()
        }
        self.sizes = [
            {name: units.si(kinds[name].unit, column[i]) for name, column in cells.items()}
            for i in range(len(rows))
        ]

    def cheapest(self, prices: Span, ranks: Span, refusal: str) -> Values:
        """The place of the least of `ranks`. Each size has the same number of offers in `prices`.

        If an edit leaves no offer, the place is an error, and so is every result.
        """
        page, each = self._page, len(prices) // len(self.sizes)
        offers = [prices[i : i + each] for i in range(0, len(prices), each)]
        best = [excel("IF", np.where, _count(x) > 0, _least(x), UNFIT) for x in offers]
        self._table.column("stock.best", "", "$", best, digits=0, span=3)
        if not page.book.value(_count(ranks)):
            raise NoSolutionError(page.book.text.english(refusal))
        page.check(_count(ranks) > 0, "good.stock", "bad.stock")
        return match(_least(ranks), ranks)


def _headings(case: Case, name: str) -> list[str]:
    text = case.book.text
    also = [word for words in text.spellings(f"also.{name}") for word in words.split("; ")]
    return [*text.spellings(f"stock.{name}"), *also]


def _to_six_digits(value: Values) -> float:
    return float(f"{value:.6g}")


def _numbers(values: Values) -> list[float]:
    return [float(x) for x in values if np.asarray(x).dtype.kind != "U"]


def _count(offers: Values) -> Values:
    return excel("COUNT", lambda x: len(_numbers(x)), offers)


def _least(offers: Values) -> Values:
    return excel("MIN", lambda x: min(_numbers(x), default=0), offers)
