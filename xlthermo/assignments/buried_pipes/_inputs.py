"""The inputs, with the choices that the course leaves to the student and its tables for them."""

import functools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from xlthermo import data
from xlthermo.assignments.framework.case import Case
from xlthermo.assignments.framework.variants import VariantRow
from xlthermo.core.arguments import Choice, Number
from xlthermo.errors import InputError
from xlthermo.layout import Book, Cell, Given, Page
from xlthermo.physics import buried_pipes as physics
from xlthermo.physics.shared.quantities import conductivity, length, temperature
from xlthermo.recording.expr import Span, Values, index, interp, match, sheet_form, where

PIPES = {1: "supply", 2: "return"}
_INSULATIONS = "buried_pipes/insulations"


@dataclass(frozen=True)
class Inputs:
    """The lists hold the supply pipe's cell, then the return pipe's."""

    diameters: list[Cell]
    depth: Cell
    spacing: Cell
    t_water: list[Cell]
    t_ground: Cell
    t_air: Cell
    alpha: Cell
    k_insulation: Cell
    k_soil: Cell
    norms: list[Cell]


def declare(case: Case, page: Page) -> Inputs:
    geometry = case.row("buried_pipes/geometry", title="table.geometry")
    conditions = case.row("buried_pipes/conditions", title="table.conditions")
    tables = _reference_tables(case.book)

    page.section("inputs")
    diameters = [
        page.input(f"d_{pipe}", f"d_{{{i}}}", length(), geometry[f"d_{pipe}"])
        for i, pipe in PIPES.items()
    ]
    depth = page.input("depth", "h", length(), geometry["depth"])
    page.require(
        depth > np.maximum(diameters[0], diameters[1]) / 2, "refusal.above_ground", depth=depth
    )
    spacing = page.input("spacing", "b", length(), geometry["spacing"])
    mean = (diameters[0] + diameters[1]) / 2
    page.require(spacing >= mean, "refusal.overlap", spacing=spacing, mean=mean)
    t_water = [
        page.input(f"t_{pipe}", f"t_{{{i}}}", temperature(), conditions[f"t_{pipe}"])
        for i, pipe in PIPES.items()
    ]
    t_ground = page.input("t_ground", "t_{g}", temperature(), conditions["t_ground"])
    t_air = page.input("t_air", "t_{a}", temperature(), Given(t_ground, "origin.t_air"))
    alpha = page.input(
        "alpha", "α", Number("W/(m²·K)", above=0), Given(physics.SURFACE_ALPHA, "origin.alpha")
    )

    k_soil, k_insulation = _conductivities(case, page, conditions, tables, t_water)
    norms = []
    for (i, pipe), d in zip(PIPES.items(), diameters, strict=True):
        name = f"q_norm_{pipe}"
        looked_up = sheet_form(
            physics.pipe_loss_norm(d, pipe), interp(d, tables["diameter"], tables[f"{pipe}_90"])
        )
        given = conditions.get(name, Given(looked_up, "origin.norm"))
        norms.append(page.input(name, f"q_{{n{i}}}", Number("W/m", above=0), given))
    return Inputs(
        diameters, depth, spacing, t_water, t_ground, t_air, alpha, k_insulation, k_soil, norms
    )


def _conductivities(
    case: Case, page: Page, conditions: VariantRow, tables: dict[str, Span], t_water: list[Cell]
) -> tuple[Cell, Cell]:
    """The soil's and the insulation's: as stated, or else from a material of the tables."""
    overrides = case.book.overrides

    def pick(name: str, given: Given) -> Values:
        """A choice among the rows of a table: the row's number."""
        options = [row[name] for row in data.load(f"buried_pipes/{name}s").rows]
        page.choice(name, Choice("", options), given)
        return match(case.book.names[name], tables[name])

    @functools.cache
    def soil() -> Values:
        return pick("soil", conditions["soil"])

    def of_soil() -> Given:
        return Given(index(tables["k_high"], soil()), "origin.k_soil")

    def of_insulation() -> Given:
        wet = index(tables["moisture_factor"], soil())
        hottest, limits = np.maximum(t_water[0], t_water[1]), tables["t_max"]
        first, second, third = (row["insulation"] for row in data.load(_INSULATIONS).rows)
        best = where(hottest <= limits[0], first, where(hottest <= limits[1], second, third))
        material = pick("insulation", Given(best, "origin.insulation"))
        limit = index(limits, material)
        page.require(hottest <= limit, "refusal.too_hot", t=hottest, limit=limit)
        factor = page.input(
            "moisture_factor",
            "K",
            Number("", at_least=1, at_most=1.15),
            Given(where(index(tables["absorbs"], material) == 1, wet, 1), "origin.moisture_factor"),
        )
        return Given(index(tables["k"], material) * factor, "origin.k_insulation")

    def declare(name: str, symbol: str, of_tables: Callable[[], Given], *choices: str) -> Cell:
        chosen = [choice for choice in choices if choice in overrides]
        if name in overrides and chosen:
            raise InputError(f"set {name} or {chosen[0]}, not both: {name} is used as it is")
        if name in overrides:
            given = None
        elif chosen:
            given = of_tables()
        elif case.request.template or conditions.values[name] is None:
            given = conditions.get(name, of_tables())
        else:
            given = conditions[name]
        return page.input(name, symbol, conductivity(), given)

    return (
        declare("k_soil", "λ_{s}", of_soil, "soil"),
        declare("k_insulation", "λ_{i}", of_insulation, "insulation", "moisture_factor"),
    )


def _reference_tables(book: Book) -> dict[str, Span]:
    """The course's tables 1 to 3 on a page of their own: their columns by name."""
    page = book.page("tables", last=True)
    page.title("tables")
    columns = {}
    for name, units in (
        ("insulations", {"insulation": "", "k": "W/(m·K)", "t_max": "°C", "absorbs": ""}),
        (
            "norms",
            {
                "bore": "mm",
                "diameter": "m",
                "supply_65": "W/m",
                "return_65": "W/m",
                "supply_90": "W/m",
                "return_90": "W/m",
            },
        ),
        ("soils", {"soil": "", "k_low": "W/(m·K)", "k_high": "W/(m·K)", "moisture_factor": ""}),
    ):
        rows = data.load(f"buried_pipes/{name}").rows
        page.section(f"table.{name}")
        table = page.table(len(rows), numbered=True)
        for column, unit in units.items():
            values = [row[column] for row in rows]
            named = isinstance(values[0], str)
            if named:
                values = [book.text(f"{column}_options.{value}") for value in values]
            span = 5 if named else 2 if name != "norms" or column != "bore" else 1
            columns[column] = table.column(f"column.{column}", "", unit, values, span=span)
        page.note(f"about.{name}")
    return columns
