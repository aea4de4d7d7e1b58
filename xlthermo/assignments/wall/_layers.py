"""The layers as the user lists them, and the properties that are used for each."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from xlthermo import data
from xlthermo.assignments._buildings import entries
from xlthermo.assignments._buildings.entries import Entry, Field, own_or, zero_as_blank
from xlthermo.assignments._buildings.listing import NONE, Listing
from xlthermo.assignments.framework.case import Case
from xlthermo.core.arguments import Number
from xlthermo.errors import InputError, UnknownNameError
from xlthermo.layout import Page, Table
from xlthermo.layout.inputs import is_number
from xlthermo.physics.air_leakage import layer_air_r
from xlthermo.physics.building_tables.catalogue import catalogue
from xlthermo.physics.shared.buildings import PERMEABILITY, THICKNESS
from xlthermo.physics.shared.quantities import conductivity
from xlthermo.physics.surface_films import air_gap_r
from xlthermo.physics.thermal_stability import heat_absorption
from xlthermo.recording.expr import Span, Values, where

_ROWS = range(8, 31)
_MINERAL_CP = 0.84  # kJ/(kg·K), for a material of the user's own
_OWN_NEEDS = ("k", "rho", "permeability")

FIELDS = (
    Field("material", required=True, span=4, aliases=("layer material",)),
    Field(
        "thickness",
        "δ",
        Number("m", above=0, at_most=THICKNESS.at_most, hint=THICKNESS.hint),
        required=True,
        aliases=("δ", "d", "layer thickness", "товщина шару", "толщина слоя"),
    ),
    Field(
        "k",
        "λ",
        conductivity(),
        aliases=("λ", "λa", "λb", "λа", "λб", "lambda", "thermal conductivity"),
    ),
    Field("rho", "ρ", Number("kg/m³", above=0), aliases=("ρ", "щільність")),
    Field(
        "cp",
        "c",
        Number("kJ/(kg·K)", above=0, at_most=20, hint="840 J/(kg·K) is 0.84"),
        aliases=("c", "heat capacity"),
    ),
    Field(
        "permeability",
        "μ",
        PERMEABILITY,
        span=2,
        aliases=("μ", "mu", "vapour permeability", "vapor permeability"),
    ),
    Field("r_air", "R_{a}", Number("m²·h·Pa/kg", at_least=0), aliases=("опір повітрю",)),
)
_EXAMPLE = (
    {"material": "lime-sand mortar", "thickness": 0.02},
    {"material": "solid brick", "thickness": 0.38},
    {"material": "mineral wool slab", "thickness": 0.1},
    {"material": "cement-sand mortar", "thickness": 0.015},
)


@dataclass(frozen=True)
class Layers:
    """Columns with a cell for each row of the table. An unused row holds zeros."""

    material: Span
    thickness: Span
    resistivity: Span
    r: Span
    s: Span
    inertia: Span
    r_vapour: Span
    r_air: Span
    #: The inputs, which are blank in an unused row.
    typed_thickness: Span


def declare(case: Case, page: Page, materials: Listing, condition: Values) -> Layers:
    rows = entries.read(case, "layer", FIELDS, _EXAMPLE, _ROWS)
    listed = [_identify(entry, materials) for entry in rows if entry.used]
    page.section("section.layers")
    page.side_note("about.layers")
    given = entries.declare(page, FIELDS, rows)
    for cell in given["material"]:
        materials.offer(cell)

    page.section("section.properties")
    used = _properties(page, given, materials, condition)
    lang = case.book.text.lang
    for row in {row["name_en"]: row for row in listed if row and row[f"note_{lang}"]}.values():
        page.side_note(
            "about.material", page.row - 1, material=materials.shown(row), note=row[f"note_{lang}"]
        )
    page.section("section.resistances")
    return _resistances(page, given, used)


def _identify(entry: Entry, materials: Listing) -> data.Row | None:
    """The listed material that `entry` names, which it then spells as the sheet does."""
    try:
        row = catalogue("material", "materials")[entry["material"]]
    except UnknownNameError as error:
        missing = [name for name in _OWN_NEEDS if entry[name] is None]
        if not missing:
            return None
        raise UnknownNameError(
            f"{entry.place}: {error} (a material of your own needs {', '.join(missing)})"
        ) from None
    if row["k_b"] is None and entry["k"] is None and entry["thickness"] > 0.3:
        raise InputError(f"{entry.place}: an air gap may be at most 0.3 m wide")
    entry["material"] = materials.shown(row)
    return row


def _properties(
    page: Page, given: dict[str, Span], materials: Listing, condition: Values
) -> dict[str, Span]:
    """The user's own values, or else the listed ones."""
    names = given["material"]
    table = _named_rows(page, names)
    found = [where(name == "", "", materials.position(name)) for name in names]
    positions = table.column("column.position", "", "", found, digits=0)

    def listed(key: str, i: int) -> Values:
        if key not in ("k", "cp"):
            return materials.value(key, positions[i])
        return where(condition == "A", listed(f"{key}_a", i), listed(f"{key}_b", i))

    def defaults(i: int) -> dict[str, Any]:
        thickness, known = given["thickness"][i], is_number(positions[i])
        gap, coating = listed("k_b", i) == NONE, listed("permeability", i) == NONE
        leak = layer_air_r(thickness, listed("r_air", i), listed("r_air_thickness", i))
        return {
            "thickness": NONE,
            "k": where(gap, thickness / air_gap_r(thickness), listed("k", i)),
            "rho": listed("rho", i),
            "cp": where(known, listed("cp", i), _MINERAL_CP),
            "permeability": where(
                coating, thickness / listed("r_vapour", i), listed("permeability", i)
            ),
            "r_air": where(known, leak, 0),
        }

    otherwise, used = [defaults(i) for i in range(len(names))], {}
    for field, decimals in zip(FIELDS[1:], (4, 3, 0, 2, 4, 0), strict=True):
        assert field.kind
        values = [
            where(name == "", 0, own_or(own, default[field.name]))
            for name, own, default in zip(names, given[field.name], otherwise, strict=True)
        ]
        label = "column.used_thickness" if field.required else field.name
        look: dict[str, Any] = {"digits": zero_as_blank(decimals), "span": field.span}
        used[field.name] = table.column(
            label, field.symbol, field.kind.unit, values, guard=True, **look
        )
    name: Any
    for i, name in enumerate(names):
        page.guard(name.row, [is_number(used[key][i]) for key in _OWN_NEEDS])
    return used


def _named_rows(page: Page, names: Span) -> Table:
    table = page.table(len(names), numbered=True, wrap=False)
    table.column("material", "", "", [where(name == "", "", name) for name in names], span=3)
    return table


def _resistances(page: Page, given: dict[str, Span], used: dict[str, Span]) -> Layers:
    names = given["material"]
    table = _named_rows(page, names)
    thickness, k, rho, cp = (used[key] for key in ("thickness", "k", "rho", "cp"))

    def column(key: str, symbol: str, unit: str, values: Any, decimals: int, span: int = 1) -> Span:
        values = [where(d > 0, value, 0) for d, value in zip(thickness, values, strict=True)]
        return table.column(
            f"column.{key}", symbol, unit, values, digits=zero_as_blank(decimals), span=span
        )

    def each(formula: Any, *columns: Span) -> list[Values]:
        return [formula(*cells) for cells in zip(*columns, strict=True)]

    solid = each(lambda own, heat: where(heat > 0, 1 / own, 0), k, cp)
    resistivity = column("resistivity", "1/λ", "m·K/W", solid, 2)
    r = column("r", "R", "m²·K/W", each(lambda d, own: d / own, thickness, k), 3, span=2)
    s = column("s", "s", "W/(m²·K)", each(heat_absorption, k, rho, cp), 2, span=2)
    inertia = column("inertia", "D", "", each(lambda a, b: a * b, r, s), 2)
    passing = each(lambda d, own: d / own, thickness, used["permeability"])
    r_vapour = column("r_vapour", "Z", "m²·h·Pa/mg", passing, 3, span=2)
    row = int(np.argmax(page.book.value(thickness)))
    page.note("about.worked", row=row + 1)
    equations = ("R = δ/λ", "s = √(2·π·λ·ρ·c·1000/86400)", "D = R·s", "Z = δ/μ")
    for found, equation in zip((r, s, inertia, r_vapour), equations, strict=True):
        page.worked(found[row], equation)
    typed = given["thickness"]
    return Layers(names, thickness, resistivity, r, s, inertia, r_vapour, used["r_air"], typed)
