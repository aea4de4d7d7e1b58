"""The points of a fit: which rows have data, what each weighs, and what the chart runs over."""

import math
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from xlthermo.core.units import parse_quantity
from xlthermo.engine.recalc import some
from xlthermo.engine.trust import shown
from xlthermo.errors import InputError
from xlthermo.functions import CellError
from xlthermo.solving import Term
from xlthermo.solving.sheet import cells_of, flat, terms_of
from xlthermo.studies.model import Model
from xlthermo.xlsx import Value
from xlthermo.xlsx.addresses import Area, Cell
from xlthermo.xlsx.captions import Caption

_NUMBERS = re.compile(r"[-+\d.,;%eE\s]*\d[-+\d.,;%eE\s]*")
#: A column is an input of the model if this share of its cells are.
_MOST = 0.9
#: What people type where a reading is missing.
_MISSING = {"", "-", "–", "—", "n/a", "na"}


@dataclass(frozen=True)
class Points:
    """The rows that have data. `places` are their places among the cells of `model_areas`.

    `x` is what the chart runs over, if the model has one such column. `terms` are all the cells
    that the fit reads.
    """

    model_areas: list[Area]
    places: list[int]
    model_cells: list[Cell]
    data_cells: list[Cell]
    data: list[float]
    sigma: list[float]
    is_weighted: bool
    skipped: list[Cell]
    quantity: Caption
    x: tuple[Caption, list[float]] | None
    terms: list[Term]
    notes: list[str]


def numbers_of(text: str) -> list[Value] | None:
    """The numbers in "2.5" or "0;;1", with None for an empty place; None if it names cells.

    >>> numbers_of("0; ;1e3"), numbers_of("E1")
    ([0.0, None, 1000.0], None)
    """
    if not _NUMBERS.fullmatch(text) or text.strip()[0] in "eE":
        return None
    return [parse_quantity(part, "") if part.strip() else None for part in text.split(";")]


def read_points(
    model: Model,
    formulas: str,
    data: str,
    sigma: str | float | None,
    x: str | None,
    parameters: Collection[Cell],
) -> Points:
    sheet = model.sheet
    computed, measured = cells_of(sheet, formulas, "the model"), cells_of(sheet, data, "the data")
    if len(computed) != len(measured):
        raise InputError(
            f"the model {formulas} has {len(computed)} cell(s) and the data {data} have "
            f"{len(measured)}: give as many of each"
        )
    areas = [term for term in terms_of(sheet, formulas, "the model") if isinstance(term, Area)]
    given = terms_of(sheet, data, "the data")
    if isinstance(sigma, str) and numbers_of(sigma) is None:
        given += terms_of(sheet, sigma, "sigma")
    sheet.verify([*areas, *given])
    if not any(sheet.depends(areas, parameters)):
        raise InputError(f"the model {formulas} does not depend on the parameters")
    if model.engine and any(sheet.depends(given, parameters)) and model.source:
        raise InputError("the data and sigma must not depend on the parameters")

    values = model.values(measured)
    places = [i for i, value in enumerate(values) if _is_reading(measured[i], value)]
    columns = [cells_of(sheet, x, "the chart's axis")] if x else _inputs(model, areas)
    if x and len(columns[0]) != len(computed):
        raise InputError(f"the chart's axis {x} must have as many cells as the model")
    places, notes = _with_inputs(model, places, [] if x else columns)
    if len(places) < len(parameters):
        raise InputError(f"{len(places)} point(s) cannot determine {len(parameters)} parameters")
    filled = {cell for area in areas for cell in sheet.formula_cells(area)} | set(parameters)
    for cell in (computed[i] for i in places if computed[i] not in filled):
        raise InputError(f"the model's cell {cell} has no formula, though its row has data")
    numbers = [value for i in places if isinstance(value := values[i], float)]
    return Points(
        model_areas=areas,
        places=places,
        model_cells=[computed[i] for i in places],
        data_cells=[measured[i] for i in places],
        data=numbers,
        sigma=_sigmas(model, sigma, measured, places, numbers),
        is_weighted=sigma is not None,
        skipped=[measured[i] for i in sorted(set(range(len(measured))) - set(places))],
        quantity=_heading(model, measured),
        x=_axis(model, columns, places),
        terms=[*areas, *given],
        notes=notes,
    )


def _is_reading(cell: Cell, value: Value) -> bool:
    """Whether a cell of the data has a number. One that has neither that nor a gap is an error."""
    if type(value) is float:
        return True
    if value is None or value == CellError("#N/A"):
        return False
    if isinstance(value, str) and value.strip().lower() in _MISSING:
        return False
    raise InputError(
        f"the data's cell {cell} holds {shown(value)}, which is no number: correct it, or clear it "
        "to skip the point"
    )


def _inputs(model: Model, areas: Sequence[Area]) -> list[list[Cell]]:
    """The columns of constants that the model reads row by row; or rows, if it runs across."""
    if areas[1:] or min(areas[0].shape) > 1 or areas[0].size < 2:
        return []
    own, feeding = areas[0], set(model.feeding(areas)[0])
    if own.shape[1] == 1:
        lines = {Area(x.sheet, own.top, x.column, own.bottom, x.column) for x in feeding}
    else:
        lines = {Area(x.sheet, x.row, own.left, x.row, own.right) for x in feeding}
    columns = [list(line.cells()) for line in sorted(lines)]
    whole = (cells for cells in columns if len(feeding.intersection(cells)) >= _MOST * len(cells))
    return [cells for cells in whole if model.sheet.depends(areas, cells)[0]]


def _with_inputs(
    model: Model, places: list[int], columns: Sequence[Sequence[Cell]]
) -> tuple[list[int], list[str]]:
    """A formula takes a blank for 0. That is a gap if the model has one input, and else may be."""
    blanks = {
        i: cells[i]
        for cells in columns
        for i, value in zip(places, model.values([cells[i] for i in places]), strict=True)
        if value is None
    }
    if not blanks:
        return places, []
    if columns[1:]:
        return places, [f"the model takes the blank in {some(blanks.values())} for 0"]
    note = f"the points with a blank in {some(blanks.values())} were skipped"
    return [i for i in places if i not in blanks], [note]


def _sigmas(
    model: Model,
    sigma: str | float | None,
    cells: Sequence[Cell],
    places: Sequence[int],
    data: Sequence[float],
) -> list[float]:
    values: list[Value] = (
        [1.0 if sigma is None else float(sigma)]
        if not isinstance(sigma, str)
        else (numbers_of(sigma) or flat(model.sheet.read(terms_of(model.sheet, sigma, "sigma"))))
    )
    if len(values) not in (1, len(cells)):
        raise InputError(f"sigma has {len(values)} values for {len(cells)} point(s)")
    is_share = isinstance(sigma, str) and sigma.strip().endswith("%")
    found = []
    for place, reading in zip(places, data, strict=True):
        value = values[place % len(values)]
        value = value * abs(reading) if is_share and type(value) is float else value
        if type(value) is not float or not 0 < value < math.inf:
            raise InputError(f"sigma must be above 0, and for {cells[place]} it is {shown(value)}")
        found.append(value)
    return found


def _axis(
    model: Model, columns: Sequence[Sequence[Cell]], places: Sequence[int]
) -> tuple[Caption, list[float]] | None:
    """The one column of numbers that varies from point to point, if there is just one."""
    varying = []
    for cells in columns:
        values = [x for x in model.values([cells[i] for i in places]) if type(x) is float]
        if len(values) == len(places) and len(set(values)) > 1:
            varying.append((_heading(model, cells), values))
    return varying[0] if len(varying) == 1 else None


def _heading(model: Model, cells: Sequence[Cell]) -> Caption:
    """The caption of a whole column, without what belongs to its first row alone."""
    first, last = model.captions.of(cells[0]), model.captions.of(cells[-1])
    label = first.label
    if last.label not in ("", label):  # such as "Run 1 (Flow)" and "Run 9 (Flow)"
        heading = re.search(r"\((.*)\)$", label)
        label = heading[1] if heading else ""
    return replace(first, name="", label=label)
