"""A fit: the parameters at which the user's formulas come closest to their data."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Self, cast

import numpy as np
from numpy.typing import NDArray

from xlthermo import optimize
from xlthermo.engine.trust import shown
from xlthermo.errors import InputError, NoSolutionError
from xlthermo.optimize import Loss
from xlthermo.solving.sheet import changing_cells, flat, number, restored_on_failure, start_of
from xlthermo.studies.fit_points import Points, numbers_of, read_points
from xlthermo.studies.fit_result import Fitted
from xlthermo.studies.model import Model
from xlthermo.studies.statement import Cells, Line, with_roles
from xlthermo.studies.study import Study
from xlthermo.xlsx.addresses import Cell

MAX_PARAMETERS = 100

#: The lines of a statement that name cells, and those that give a setting, by the field they fill.
_REFERENCES = {"model": "Model", "data": "Data", "x": "Chart over"}
_SETTINGS = {"sigma": "Sigma", "lower": "At least", "upper": "At most"}
_BY, _ABSOLUTE, _LOSS, _SEED = "Parameters", "Absolute", "Loss", "Seed"
_NONE = "none"


@dataclass(frozen=True)
class Fit(Study):
    """Change the cells in `by` until the formulas in `model` come closest to `data`.

    `sigma` is the data's standard deviation: a number, a share such as "2%", or cells. It only
    weighs the points, unless `absolute_sigma` says that it is their true error. A bound is one
    number, a list such as "0;;1" with a place for each parameter, or cells. `x` are the cells
    along the chart's axis, if not those that the model reads.
    """

    model: str
    data: str
    by: Sequence[str]
    _: KW_ONLY
    sigma: str | float | None = None
    absolute_sigma: bool = False
    lower: str | float | None = None
    upper: str | float | None = None
    loss: Loss = "linear"
    x: str | None = None
    seed: int = 0
    time_limit: float | None = None

    sheet_names = ("Fit",)
    changes_model = True

    def run(self, model: Model) -> Fitted:
        """Fit, and leave the parameters in their cells. If the fit fails, they are restored."""
        sheet = model.sheet
        starts = changing_cells(sheet, self._by)
        cells = list(starts)
        if len(cells) > MAX_PARAMETERS:
            raise InputError(f"that is {len(cells)} parameters, and the limit is {MAX_PARAMETERS}")
        if self.absolute_sigma and self.sigma is None:
            raise InputError("--absolute-sigma needs the data's errors: give them with --sigma")
        points = read_points(model, self.model, self.data, self.sigma, self.x, cells)
        lower, upper = self._bounds(model, cells)
        # A parameter of 0 often hides the others from the search, so a blank starts at 1.
        start = np.nan_to_num([start_of(value) for value in starts.values()], nan=1.0)
        formulas = _Formulas(model, cells, points)
        with restored_on_failure(sheet, starts):
            try:
                found = optimize.least_squares(
                    formulas,
                    points.data,
                    start,
                    sigma=points.sigma,
                    lower=lower,
                    upper=upper,
                    loss=self.loss,
                    time_limit=self.time_limit,
                    progress=model.progress,
                    seed=self.seed,
                )
            except NoSolutionError as error:
                raise NoSolutionError(f"{error}{formulas.first_error(start)}") from error
            formulas(found.x)
            sheet.verify(points.terms)
        if not found.settled:
            sheet.write(starts)
        return Fitted(
            statement=self._lines(model),
            parameters=[model.captions.of(cell) for cell in cells],
            start=start.tolist(),
            points=points,
            found=found,
            bars=optimize.error_bars(found, absolute_sigma=self.absolute_sigma),
            absolute_sigma=self.absolute_sigma,
            notes=[*points.notes, *model.notes()],
        )

    @classmethod
    def from_lines(cls, lines: Sequence[Line]) -> Self:
        roles = (*_REFERENCES.values(), _BY, *_SETTINGS.values(), _ABSOLUTE, _LOSS, _SEED)
        lines = with_roles(lines, roles)
        cells = {line.role: line.reference for line in lines}
        given = {line.role: line for line in lines if line.text.lower() not in ("", _NONE)}
        settings = {key: given[role].text for key, role in _SETTINGS.items() if role in given}
        by = tuple(line.reference for line in lines if line.role == _BY and line.reference)
        if not (cells.get("Model") and cells.get("Data") and by):
            raise InputError(f"a fit needs the lines 'Model', 'Data' and {_BY!r}, each with cells")
        answer = given[_ABSOLUTE].text.lower() if _ABSOLUTE in given else "no"
        if answer not in ("yes", "no"):
            raise InputError(f"the line {_ABSOLUTE!r} takes yes or no, not {answer!r}")
        return cls(
            cells["Model"],
            cells["Data"],
            by,
            sigma=settings.get("sigma"),
            absolute_sigma=answer == "yes",
            lower=settings.get("lower"),
            upper=settings.get("upper"),
            loss=cast(Loss, given[_LOSS].text.lower()) if _LOSS in given else "linear",
            x=cells.get(_REFERENCES["x"]) or None,
            seed=given[_SEED].whole_number if _SEED in given else 0,
        )

    @property
    def _by(self) -> Sequence[str]:
        return [self.by] if isinstance(self.by, str) else self.by

    def _lines(self, model: Model) -> list[Line]:
        """The statement. It has a line for each bound and for sigma, to be filled in later."""
        named = {role: getattr(self, key) for key, role in _REFERENCES.items()}
        lines = [Line(role, reference) for role, reference in named.items() if reference]
        lines += [Line(_BY, reference) for reference in self._by]
        for key, role in _SETTINGS.items():
            given = getattr(self, key)
            if isinstance(given, str) and numbers_of(given) is None:
                given = Cells(given)
            lines.append(Line(role, setting=_NONE if given is None else given))
        if self.sigma is not None:
            words = "Whether sigma is the true error"
            lines.append(Line(_ABSOLUTE, "", "yes" if self.absolute_sigma else "no", words))
        lines.append(Line(_LOSS, "", self.loss, "linear, huber, soft_l1 or cauchy"))
        return lines + [Line(_SEED, setting=float(self.seed))] * bool(self.seed)

    def _bounds(self, model: Model, cells: Sequence[Cell]) -> tuple[list[float], list[float]]:
        lower = _bound(model, self.lower, "the lower bound", len(cells), -math.inf)
        upper = _bound(model, self.upper, "the upper bound", len(cells), math.inf)
        for cell, least, most in zip(cells, lower, upper, strict=True):
            if least >= most:
                raise InputError(
                    f"the bounds of {cell}, {least:g} and {most:g}, leave it no room; to hold a "
                    "parameter, leave it out of --by"
                )
        return lower, upper


def _bound(
    model: Model, given: str | float | None, role: str, count: int, none: float
) -> list[float]:
    """A bound for each parameter. A blank is no bound."""
    if not isinstance(given, str):
        return [none if given is None else float(given)] * count
    values = numbers_of(given) or model.evaluate(given, role)
    if len(values) not in (1, count):
        raise InputError(f"{role} has {len(values)} values for {count} parameter(s)")
    for value in values:
        if type(value) is not float and value not in (None, ""):
            raise InputError(f"{role} must be a number, and {given} holds {shown(value)}")
    return [x if type(x) is float else none for x in values] * (count // len(values))


class _Formulas:
    """The model's cells at the points, as a function of the parameters."""

    def __init__(self, model: Model, cells: Sequence[Cell], points: Points) -> None:
        self.sheet, self.cells, self.points = model.sheet, cells, points
        self._written = [math.nan] * len(cells)

    def __call__(self, x: NDArray[np.float64]) -> list[float]:
        new = x.tolist()
        each = zip(self.cells, new, self._written, strict=True)
        self.sheet.write({cell: value for cell, value, before in each if value != before})
        self._written = new
        values = flat(self.sheet.read(self.points.model_areas))
        used = (values[place] for place in self.points.places)
        return [value if type(value) is float else math.nan for value in used]

    def first_error(self, x: NDArray[np.float64]) -> str:
        """Such as ": Sheet1!C5 is #NUM!"."""
        for cell, value in zip(self.points.model_cells, self(x), strict=True):
            if math.isnan(number(value)):
                return f": {cell} is {shown(self.sheet.read([cell.area])[0][0])}"
        return ""
