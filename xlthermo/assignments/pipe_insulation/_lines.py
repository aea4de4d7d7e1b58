"""The line list: the example's or the user's rows, as a table of inputs."""

import re
from typing import Any

from xlthermo.assignments._plant.units import Units
from xlthermo.assignments.framework.case import Case
from xlthermo.core.arguments import Number
from xlthermo.errors import InputError
from xlthermo.layout import Page, Verbatim
from xlthermo.physics import insulation
from xlthermo.physics.convection import EMISSIVITY
from xlthermo.physics.piping import pipe_size
from xlthermo.physics.shared.plants import HOURS
from xlthermo.physics.shared.quantities import conductivity
from xlthermo.recording.expr import Span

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
_SPARE: dict[str, Any] = {"d_pipe": (114.3, 4.5), "length": 0, "t_fluid": 20, "thickness": 0}
_NOMINAL = {"dn": "DN", "nps": "NPS ", "size": ""}


def line_list(case: Case, page: Page, units: Units) -> tuple[Span, dict[str, Span]]:
    """The lines' names, and each of `COLUMNS` in the units that are shown."""
    book = case.book
    rows = _from_file(case, units) if case.user_table() else _example(case, units)
    kind = Number("", at_least=1, at_most=MOST_LINES, whole=True)
    count = int(kind.accept("lines", book.overrides.take("lines", len(rows)).value))
    spare = {name: units.default(COLUMNS[name][1].unit, x) for name, x in _SPARE.items()}
    rows = [*rows, *[spare] * (count - len(rows))][:count]
    table = page.table(count, numbered=True, wrap=False)
    names = [Verbatim(row.get("line") or f"{i}") for i, row in enumerate(rows, 1)]
    tags = table.inputs("line", "", None, names, span=3, label="column.line")
    columns = {}
    for name, (symbol, kind) in COLUMNS.items():
        values = [book.names.get(name, 0) if row.get(name) is None else row[name] for row in rows]
        shown = units.kind(kind)
        columns[name] = table.inputs(name, symbol, shown, values, label=f"column.{name}")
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


def _example(case: Case, units: Units) -> list[dict[str, Any]]:
    return [
        {name: units.default(COLUMNS[name][1].unit, value) for name, value in row.items()}
        | {"line": case.book.text(f"example.line_{i}")}
        for i, row in enumerate(_EXAMPLE, 1)
    ]


def _from_file(case: Case, units: Units) -> list[dict[str, Any]]:
    from xlthermo.tables import Column

    path, text = case.user_table(), case.book.text
    assert path

    def column(name: str, kind: Number | None = None) -> Column:
        also = [word for words in text.spellings(f"also.{name}") for word in words.split("; ")]
        aliases = [*text.spellings(f"column.{name}"), *text.spellings(name), *also]
        return Column(name, kind, aliases=aliases, required=name in ("length", "t_fluid"))

    numbers = [column(name, units.kind(kind)) for name, (_, kind) in COLUMNS.items()]
    records = case.read_table(path, [*map(column, ("line", *_NOMINAL)), *numbers])
    if len(records) > MOST_LINES:
        raise InputError(f"{path.name} has {len(records)} lines; a workbook takes {MOST_LINES}")
    for record in records:
        if record["d_pipe"] is None:
            try:
                record["d_pipe"] = round(float(units.shown("mm", 1000 * _outer(record, units))), 4)
            except InputError as error:
                raise InputError(f"{record.place}: {error}") from None
    if all(record["thickness"] is None for record in records):
        case.warnings.append(f"{path.name} gives no thickness, so each line is taken as bare")
    return list(records)


def _outer(record: dict[str, Any], units: Units) -> float:
    """The outer diameter, m, from a nominal size."""
    key = next((key for key in _NOMINAL if record[key]), None)
    if key is None:
        raise InputError("a line needs its outer diameter d_pipe, or its size as DN or NPS")
    size = re.sub(r"[.,]0+$", "", record[key])
    if key == "size" and not units.us and size.isdigit():
        raise InputError(f"the size {size} may be a DN or inches: write DN{size} or NPS {size}")
    return float(
        pipe_size(size if re.match(r"[^\W\d]{2}", size) else _NOMINAL[key] + size, "STD")[0]
    )
