"""The line list: the example's or the user's rows, as a table of inputs."""

from typing import Any

from xlthermo.assignments._plant.units import Units
from xlthermo.assignments.framework.case import Case
from xlthermo.assignments.pipe_insulation._materials import OWN, Materials
from xlthermo.core.arguments import Number
from xlthermo.errors import InputError
from xlthermo.layout import Page, Table, Verbatim
from xlthermo.physics import insulation
from xlthermo.physics.convection import EMISSIVITY
from xlthermo.physics.shared.plants import HOURS
from xlthermo.physics.shared.quantities import conductivity
from xlthermo.recording.expr import Span, Values

MOST_LINES = 200

#: Each column's symbol and SI range.
COLUMNS = {
    "d_pipe": ("d", Number("mm", at_least=5, at_most=3000)),
    "length": ("L", Number("m", at_least=0)),
    "t_fluid": ("t_{f}", insulation.T_FLUID),
    "thickness": ("δ", Number("mm", at_least=0, at_most=600)),
    "k_insulation": ("λ", conductivity()),
    "b_insulation": ("b", Number("1/K", above=-0.1, below=0.1)),
    "t_air": ("t_{a}", insulation.T_AIR),
    "wind": ("w", insulation.WIND),
    "emissivity": ("ε", EMISSIVITY),
    "hours": ("τ", HOURS),
}
#: The columns that a line takes from the site unless it has its own, with the site's defaults.
OF_THE_SITE: dict[str, Any] = {
    "k_insulation": 0.045,
    "b_insulation": 0,
    "t_air": 20,
    "wind": 0,
    "emissivity": 0.9,
    "hours": 8000,
}
#: A pair is a round value in SI and in US units.
_EXAMPLE: tuple[dict[str, Any], ...] = (
    {"d_pipe": (114.3, 4.5), "length": 120, "t_fluid": 180, "thickness": (50, 2)},
    {"d_pipe": (60.3, 2.375), "length": 15, "t_fluid": 180, "thickness": 0},
    {"d_pipe": (48.3, 1.9), "length": 90, "t_fluid": 90, "thickness": (20, 1)},
    {"d_pipe": (219.1, 8.625), "length": 200, "t_fluid": 250, "thickness": (60, 2.5)}
    | {"k_insulation": 0.055, "t_air": 10, "wind": 4, "emissivity": 0.1},
    {"d_pipe": (88.9, 3.5), "length": 60, "t_fluid": 70, "thickness": (80, 3), "hours": 4500},
    {"d_pipe": (60.3, 2.375), "length": 80, "t_fluid": 6, "thickness": (10, 0.5)}
    | {"k_insulation": 0.036, "t_air": 30, "hours": 3000},
)
#: By the number of the line.
_EXAMPLE_INSULATIONS = {1: "mineral wool", 2: "mineral wool", 3: "glass wool"}
_SPARE: dict[str, Any] = {"d_pipe": (114.3, 4.5), "length": 0, "t_fluid": 20, "thickness": 0}


def line_list(
    case: Case, page: Page, units: Units, materials: Materials
) -> tuple[Span, dict[str, Span]]:
    """The lines' names; and `insulation` and each of `COLUMNS`, in the units that are shown."""
    book, rows = case.book, _rows(case, units, materials)
    table = page.table(len(rows), numbered=True, wrap=False)
    names = [Verbatim(row.get("line") or f"{i}") for i, row in enumerate(rows, 1)]
    tags = table.inputs("line", "", None, names, span=2, label="column.line")
    columns: dict[str, Any] = {}

    def default(name: str, i: int) -> Values:
        """What line `i` has if it gives nothing: its material's value, or else the site's."""
        site = book.names.get(name, 0)
        if name == "k_insulation":
            return materials.k(columns["insulation"][i], site)
        if name == "b_insulation":
            return materials.b(columns["insulation"][i], columns["k_insulation"][i], site)
        return site

    for name, (symbol, kind) in COLUMNS.items():
        if name == "k_insulation":
            columns["insulation"] = _insulations(page, table, rows, materials)
        values = [default(name, i) if x.get(name) is None else x[name] for i, x in enumerate(rows)]
        shown = units.kind(kind)
        columns[name] = table.inputs(name, symbol, shown, values, label=f"column.{name}")
    for line in zip(*(columns[x] for x in ("insulation", "k_insulation", "t_fluid")), strict=True):
        materials.require_range(page, *line)
    cell: Any
    for cell in columns["thickness"]:
        # A thickness in metres would pass for a very thin one.
        sound = (cell == 0) | (units.si("mm", cell) >= 1)
        page.guard(cell.row, [sound])
        if not book.value(sound):
            raise InputError(
                f"{cell.name} = {cell.value} {cell.unit} is no insulation: check its unit"
            )
    return tags, columns


def _rows(case: Case, units: Units, materials: Materials) -> list[dict[str, Any]]:
    """The user's lines or the example's, cut or filled up to the number that `lines` sets."""
    if case.user_table():
        from xlthermo.assignments.pipe_insulation._file import read_lines

        kinds = {name: kind for name, (_, kind) in COLUMNS.items()}
        rows = read_lines(case, units, kinds, materials, MOST_LINES)
    else:
        rows = _example(case, units)
    kind = Number("", at_least=1, at_most=MOST_LINES, whole=True)
    count = int(kind.accept("lines", case.book.overrides.take("lines", len(rows)).value))
    spare = {name: units.default(COLUMNS[name][1].unit, x) for name, x in _SPARE.items()}
    return [*rows, *[spare] * (count - len(rows))][:count]


def _example(case: Case, units: Units) -> list[dict[str, Any]]:
    """Its materials give way to an insulation that the user sets for the whole site."""
    is_set = any(x in case.book.overrides for x in ("insulation", "k_insulation", "b_insulation"))
    return [
        {name: units.default(COLUMNS[name][1].unit, value) for name, value in row.items()}
        | {"line": case.book.text(f"example.line_{i}")}
        | {"insulation": None if is_set else _EXAMPLE_INSULATIONS.get(i)}
        for i, row in enumerate(_EXAMPLE, 1)
    ]


def _insulations(
    page: Page, table: Table, rows: list[dict[str, Any]], materials: Materials
) -> Span:
    """The column of materials. A line that gives its own conductivity has none."""
    book = page.book

    def material(number: int, row: dict[str, Any]) -> Values:
        if row.get("k_insulation") is not None or f"k_insulation_{number}" in book.overrides:
            return OWN
        return row.get("insulation") or book.names["insulation"]

    names = [material(number, row) for number, row in enumerate(rows, 1)]
    cells: Any = table.inputs("insulation", "", None, names, span=2, label="column.insulation")
    for cell in cells:
        materials.offer(page, cell)
    return Span(cells.items)
