"""The room's walls, windows, floor and ceiling: what each loses, absorbs and stores."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from xlthermo.assignments._buildings import entries
from xlthermo.assignments._buildings.entries import Entry, Field, own_or, zero_as_blank
from xlthermo.assignments._buildings.listing import Listing, required_resistances
from xlthermo.assignments.framework.case import Case
from xlthermo.core.arguments import Number
from xlthermo.errors import InputError, UnknownNameError
from xlthermo.layout import Book, Cell, Page
from xlthermo.layout.inputs import is_number
from xlthermo.physics import rooms
from xlthermo.physics.building_tables.catalogue import Catalogue, catalogue
from xlthermo.physics.shared.buildings import resistance
from xlthermo.recording.expr import Span, Values, where

_ROWS = range(10, 61)
_SIDES = ("floor", "ceiling")
_Y, _CAPACITY = "W/(m²·K)", "kJ/(m²·K)"

FIELDS = (
    Field("element", required=True, span=4, aliases=("kind", "type", "вид", "тип", "огородження")),
    Field("area", "F", Number("m²", above=0), required=True, aliases=("F", "A")),
    Field("r_total", "R_{0}", resistance(), aliases=("r", "r0", "thermal resistance")),
    Field("facing", span=2, aliases=("orientation", "direction")),
    Field("exposure", "n", Number("", at_least=0, at_most=1), aliases=("n",)),
    Field("absorption", "Y", Number(_Y, at_least=0), aliases=("y",)),
    Field("capacity", "C", Number(_CAPACITY, at_least=0)),
)
_EXAMPLE = (
    {"element": "wall", "area": 10.8, "r_total": 2.59, "facing": "N"},
    {"element": "wall", "area": 11.4, "r_total": 2.59, "facing": "W"},
    {"element": "window", "area": 3.6, "r_total": 0.5, "facing": "W"},
    {"element": "attic floor", "area": 18, "r_total": 3},
    {"element": "inner wall", "area": 23},
    {"element": "inner floor", "area": 18},
)


@dataclass(frozen=True)
class Elements:
    """Columns with a cell for each row of the table. An unused row holds zeros."""

    names: Span
    area: Span
    resistance: Span
    loss: Span
    #: The area of the elements that store no heat and face outdoors.
    glazed: Span
    uptake: Span
    capacity: Span
    #: The floors' area or the ceilings', whichever is greater.
    plan: Values


class Schedule:
    """The table of inputs, declared before the temperatures that `losses` needs."""

    def __init__(self, case: Case, page: Page) -> None:
        self._kinds, self._facings = _reference(case.book)
        rows = entries.read(case, "element", FIELDS, _EXAMPLE, _ROWS)
        for entry in rows:
            if entry.used:
                self._identify(entry)
        page.section("section.elements")
        page.note("about.elements")
        self._given = entries.declare(page, FIELDS, rows)
        for key, listing in (("element", self._kinds), ("facing", self._facings)):
            cell: Any
            for cell in self._given[key]:
                listing.offer(cell)
                page.guard(cell.row, [(cell == "") | is_number(listing.position(cell))])

    def losses(self, page: Page, t_inside: Cell, t_outside: Cell, alpha: Cell) -> Elements:
        """The table of what follows for each element."""
        given, names = self._given, self._given["element"]
        table = page.table(len(names), numbered=True)
        shown = table.column("element", "", "", [where(n == "", "", n) for n in names], span=3)

        def column(label: str, symbol: str, unit: str, values: Any, decimals: int) -> Span:
            values = [where(n == "", 0, value) for n, value in zip(names, values, strict=True)]
            digits = zero_as_blank(decimals)
            return table.column(label, symbol, unit, values, digits=digits, guard=True)

        def used(field: str, key: str) -> list[Values]:
            listed = (self._kinds.value(key, self._kinds.position(name)) for name in names)
            return list(map(own_or, given[field], listed))

        area = column("column.used_area", "F", "m²", given["area"], 1)
        exposure = column("exposure", "n", "", used("exposure", "exposure"), 2)
        addition = column("column.addition", "β", "", map(self._addition, given["facing"]), 2)
        losses = [
            where(n > 0, rooms.element_heat_loss(f, r, t_inside, t_outside, n, extra), 0)
            for f, r, n, extra in zip(area, given["r_total"], exposure, addition, strict=True)
        ]
        loss = column("column.loss", "Q", "W", losses, 0)
        y = column("absorption", "Y", _Y, used("absorption", "y"), 1)
        uptakes = [
            where(own > 0, rooms.surface_uptake(own, alpha), rooms.window_uptake(r))
            for own, r in zip(y, given["r_total"], strict=True)
        ]
        uptake = column("column.uptake", "B", _Y, uptakes, 2)
        capacity = column("capacity", "C", _CAPACITY, used("capacity", "capacity"), 0)
        panes = [
            where((own == 0) & (n > 0), f, 0) for own, n, f in zip(y, exposure, area, strict=True)
        ]
        glazed = column("column.glazed", "F_{w}", "m²", panes, 1)
        row = int(np.argmax(page.book.value(loss)))
        page.note("about.worked", row=row + 1)
        page.worked(loss[row], "Q = F·(t_{i} − t_{e})·n·(1 + β)/R_{0}")
        page.worked(uptake[row], page.book.text("equation.uptake"))
        return Elements(
            shown, area, given["r_total"], loss, glazed, uptake, capacity, self._plan(shown, area)
        )

    def _plan(self, names: Span, areas: Span) -> Values:
        kinds = self._kinds
        kinds.page.section("section.plan")
        table = kinds.page.table(len(names), numbered=True)
        table.column("element", "", "", names, span=3)
        totals = []
        for side in _SIDES:
            parts = [
                where(name == "", 0, area * kinds.value(side, kinds.position(name)))
                for name, area in zip(names, areas, strict=True)
            ]
            column = table.column(f"column.{side}", "F", "m²", parts, digits=zero_as_blank(1))
            totals.append(np.sum(column))
        return np.maximum(*totals)

    def _addition(self, facing: Values) -> Values:
        listed = self._facings.value("addition", self._facings.position(facing))
        return where(facing == "", 0, listed)

    def _identify(self, entry: Entry) -> None:
        """Check `entry`, and spell its names as the sheet does."""
        try:
            kind = _kinds()[entry["element"]]
            if entry["facing"]:
                entry["facing"] = self._facings.shown(_facings()[entry["facing"]])
        except UnknownNameError as error:
            raise UnknownNameError(f"{entry.place}: {error}") from None
        entry["element"] = self._kinds.shown(kind)
        exposure = kind["exposure"] if entry["exposure"] is None else entry["exposure"]
        y = kind["y"] if entry["absorption"] is None else entry["absorption"]
        if entry["r_total"] is None and (exposure > 0 or y == 0):
            raise InputError(f"{entry.place}: {kind['name_en']!r} needs its resistance")


def _kinds() -> Catalogue:
    return catalogue("element", "elements")


def _facings() -> Catalogue:
    return catalogue("facing", "facings")


def _reference(book: Book) -> tuple[Listing, Listing]:
    page = book.page("tables", last=True)
    page.title("tables")
    page.note("about.kinds")
    kinds = Listing(page, "element", _kinds().rows, name_span=3)
    kinds.table("section.kinds")
    kinds.column("exposure", "exposure", "n", "", span=2)
    kinds.column("y", "absorption", "Y", _Y, span=2)
    kinds.column("capacity", "capacity", "C", _CAPACITY, span=2)
    for side in _SIDES:
        kinds.column(side, f"column.{side}", "", "", [int(r["side"] == side) for r in kinds.rows])
    kinds.finish()
    facings = Listing(page, "facing", _facings().rows, name_span=3)
    facings.table("section.facings")
    facings.column("addition", "column.addition", "β", "", span=2)
    page.note("about.facings")
    facings.finish()
    required_resistances(page, "element", catalogue("construction", "required").rows)
    return kinds, facings
