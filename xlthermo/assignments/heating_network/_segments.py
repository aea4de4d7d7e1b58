"""The list of segments: the example's or the user's rows, as a table of inputs."""

from typing import Any, NamedTuple

from xlthermo.assignments._plant.units import Units
from xlthermo.assignments.heating_network._catalogue import (
    LAYOUTS,
    PAIR,
    TWIN,
    Catalogue,
    casing_wall,
    stock,
)
from xlthermo.core.arguments import Choice, Number
from xlthermo.errors import InputError
from xlthermo.layout import Cell, Labels, Page, Verbatim
from xlthermo.layout.inputs import is_number
from xlthermo.recording.expr import Values, match, where

MOST_SEGMENTS = 500

#: Each column of numbers, with its symbol and its SI range.
COLUMNS = {
    "dn": ("", Number("", at_least=20, at_most=1000, whole=True)),
    "series": ("", Number("", at_least=1, at_most=3, whole=True)),
    "length": ("L", Number("m", at_least=0)),
    "k_insulation": ("λ_{i}", Number("W/(m·K)", at_least=0.005, at_most=0.3)),
    "d_pipe": ("d", Number("mm", at_least=15, at_most=1200)),
    "d_casing": ("D", Number("mm", at_least=40, at_most=2000)),
    "casing_wall": ("s", Number("mm", at_least=0, at_most=30)),
    "spacing": ("b", Number("mm", at_least=20, at_most=10_000)),
    "depth": ("h", Number("m", at_least=0.2, at_most=20)),
}
#: A pipe's own diameter may be this many times that of its DN, and still take that DN's casings.
_LIKE_ITS_DN = (0.5, 1.2)
_EXAMPLE: tuple[dict[str, Any], ...] = (
    {"dn": 250, "length": 600, "layout": PAIR},
    {"dn": 150, "length": 900},
    {"dn": 100, "length": 750},
    {"dn": 65, "length": 1100, "layout": TWIN, "series": 2},
    {"dn": 40, "length": 800, "layout": TWIN, "series": 2},
    {"dn": 25, "length": 1500},
)
_SPARE = {"dn": 50, "length": 0}

Row = dict[str, Any]


class Segment(NamedTuple):
    """One row of inputs, in the units that are shown."""

    name: Cell
    is_twin: Values
    dn: Cell
    series: Cell
    length: Cell
    k_insulation: Cell
    d_pipe: Cell
    d_casing: Cell
    casing_wall: Cell
    spacing: Cell
    depth: Cell


def layout_kind(text: Labels) -> Choice:
    """A layout, under any of its names in any language."""
    aliases = {
        word: layout
        for layout in LAYOUTS
        for key in (f"layout_options.{layout}", f"also.{layout}")
        for words in text.spellings(key)
        for word in words.split("; ")
    }
    return Choice("", LAYOUTS, aliases)


def example_rows(page: Page, units: Units) -> list[Row]:
    """Its layouts and series give way to those that the user sets for the whole network."""
    book, rows = page.book, []
    largest_twin = max(size["dn"] for size in stock().rows if size["twin_1"])
    for number, row in enumerate(_EXAMPLE, 1):
        is_settable = {"series": True, "layout": row["dn"] <= largest_twin}
        own = {k: x for k, x in row.items() if not (k in book.overrides and is_settable.get(k))}
        own["length"] = units.default("m", row["length"])
        rows.append(own | {"segment": book.text(f"example.segment_{number}")})
    return rows


def segment_list(page: Page, units: Units, catalogue: Catalogue, rows: list[Row]) -> list[Segment]:
    """The table of `rows`, cut or filled up to the number that `segments` sets.

    What a row does not give is a formula: the network's value, or a size from the catalogue.
    """
    book, site = page.book, page.book.names
    kind = Number("", at_least=1, at_most=MOST_SEGMENTS, whole=True)
    count = int(kind.accept("segments", book.overrides.take("segments", len(rows)).value))
    rows = [*rows, *[_SPARE] * (count - len(rows))][:count]
    table = page.table(count, numbered=True, wrap=False)
    tags = [Verbatim(row.get("segment") or f"{i}") for i, row in enumerate(rows, 1)]
    names = table.inputs("segment", "", None, tags, span=3, label="column.segment")
    given = [row.get("layout") or site["layout"] for row in rows]
    twins = _offer_layouts(
        page, table.inputs("layout", "", None, given, span=2, label="column.layout")
    )
    cells: dict[str, Any] = {}

    def default(name: str, i: int) -> Values:
        if name == "d_pipe":
            return units.shown("mm", catalogue.size("d_pipe", cells["dn"][i]))
        if name == "d_casing":
            casing = catalogue.casing(cells["dn"][i], twins[i], cells["series"][i])
            if not book.value(casing) and f"d_casing_{i + 1}" not in book.overrides:
                raise InputError(
                    f"segment {i + 1}: twin pipes of DN {cells['dn'][i].value:g} are not in the "
                    "catalogue; give its d_casing, or make its layout pair"
                )
            return units.shown("mm", casing)
        if name == "casing_wall":
            return units.shown("mm", casing_wall(units.si("mm", cells["d_casing"][i])))
        if name == "spacing":
            within = cells["d_pipe"][i] + units.shown("mm", catalogue.size("gap", cells["dn"][i]))
            return where(twins[i], within, cells["d_casing"][i] + site["casing_gap"])
        if name == "depth" and rows[i].get("cover") is not None:
            return rows[i]["cover"] + units.shown("m", units.si("mm", cells["d_casing"][i]) / 2000)
        return site[name]

    for name, (symbol, kind) in COLUMNS.items():
        values = [default(name, i) if x.get(name) is None else x[name] for i, x in enumerate(rows)]
        cells[name] = table.inputs(name, symbol, units.kind(kind), values, label=f"column.{name}")
        if name == "dn":
            _require_stock_sizes(page, catalogue, cells[name])
    for name in ("d_pipe", "d_casing", "casing_wall", "spacing", "depth"):
        for cell in cells[name]:
            cell.digits = 2 if units.us or name == "depth" else 1
    segments = [Segment(*row) for row in zip(names, twins, *cells.values(), strict=True)]
    for number, segment in enumerate(segments, 1):
        _require_a_buildable_section(page, units, catalogue, number, segment)
    return segments


def _offer_layouts(page: Page, cells: Any) -> list[Values]:
    """Give each cell its list to pick from. The result says of each whether it is twin."""
    text = page.book.text
    kind, shown = layout_kind(text), {key: text(f"layout_options.{key}") for key in LAYOUTS}
    for cell in cells:
        if not isinstance(cell.definition, Cell):
            cell.definition = shown[kind.accept(cell.name, cell.definition)]
        page.validations.append((cell, list(shown.values())))
        page.guard(cell.row, [(cell == shown[PAIR]) | (cell == shown[TWIN])])
    return [cell == shown[TWIN] for cell in cells]


def _require_stock_sizes(page: Page, catalogue: Catalogue, cells: Any) -> None:
    sizes = stock()["dn"]
    for cell in cells:
        if cell.value not in sizes:
            listed = ", ".join(f"{size:g}" for size in sizes)
            raise InputError(f"{cell.name} = {cell.value:g} is no stock size: they are {listed}")
        page.guard(cell.row, [is_number(match(cell, catalogue.dns))])


def _require_a_buildable_section(
    page: Page, units: Units, catalogue: Catalogue, number: int, segment: Segment
) -> None:
    """Refuse it now, and mark its row if an edit spoils it."""
    ratio = units.si("mm", segment.d_pipe) / catalogue.size("d_pipe", segment.dn)
    bore = segment.d_casing - 2 * segment.casing_wall
    taken = where(segment.is_twin, segment.spacing + segment.d_pipe, segment.d_pipe)
    apart = where(segment.is_twin, segment.d_pipe, segment.d_casing)
    tests = {
        "d_pipe does not fit its dn": (ratio >= _LIKE_ITS_DN[0]) & (ratio <= _LIKE_ITS_DN[1]),
        "the pipes overlap: spacing is between their axes": segment.spacing >= apart,
        "d_casing leaves no room for insulation": bore > taken,
        "the casing is not buried: depth is that of its axis": (
            units.si("m", segment.depth) > units.si("mm", segment.d_casing) / 2000
        ),
    }
    for fault, holds in tests.items():
        if not page.book.value(holds):
            raise InputError(f"segment {number} ({segment.name.value}): {fault}")
    page.guard(segment.name.row, list(tests.values()))
