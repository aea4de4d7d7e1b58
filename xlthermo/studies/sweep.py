"""A sweep: the model's results over the values of one or more inputs, or over a table of cases."""

import itertools
import math
import os
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Self

from xlthermo.errors import InputError
from xlthermo.solving import Term
from xlthermo.solving.sheet import terms_of
from xlthermo.studies import actions
from xlthermo.studies.actions import Seek, Solve
from xlthermo.studies.case_tables import CaseTable, read_cases
from xlthermo.studies.cases import Case, Job, run_cases
from xlthermo.studies.model import Model
from xlthermo.studies.statement import Line, with_roles
from xlthermo.studies.study import Study
from xlthermo.studies.sweep_result import Swept
from xlthermo.studies.sweep_table import Input
from xlthermo.studies.values import MAX_CASES, Vary
from xlthermo.xlsx import Value
from xlthermo.xlsx.captions import Caption

MAX_SEARCHES = 10_000
MAX_RESULTS = 2_000_000

_ROLES = ("Vary", "Case input", "Case name", "Watch", *actions.ROLES)


@dataclass(frozen=True)
class Sweep(Study):
    """Report the cells in `watch` for every combination of the values in `over`.

    An item of `over` is a `Vary`, or text such as "price=20 to 60 step 5". In its place, `cases`
    gives a table: a file (in the `encoding`, if that cannot be detected), a range or a `CaseTable`.
    `each` is done in each case before the cells are read. With it, `watch` may be left empty.
    """

    over: Sequence[Vary | str] = ()
    watch: Sequence[str] = ()
    _: KW_ONLY
    cases: CaseTable | str | os.PathLike[str] | None = None
    encoding: str | None = None
    each: Solve | Seek | None = None

    sheet_names = ("Sweep",)

    def run(self, model: Model) -> Swept:
        """Run every case. One that fails is kept, and says why."""
        if bool(self.over) == (self.cases is not None):
            raise InputError("give the values to try with either --over or --cases")
        prepared = self.each.prepare(model) if self.each else None
        watched = model.watched(self.watch or (prepared.results if prepared else ()))
        table = self.cases
        if table is not None and not isinstance(table, CaseTable):
            terms = [*(cell.area for cell in watched.cells), *(prepared.terms if prepared else ())]
            table = read_cases(model, table, terms, self.encoding)
        typed = [self.over] if isinstance(self.over, str) else self.over
        varied = (
            table.columns if table else [Vary.parse(x) if isinstance(x, str) else x for x in typed]
        )
        captions = model.inputs([vary.reference for vary in varied])
        inputs = [
            _input(model, *pair, blanks=bool(table)) for pair in zip(varied, captions, strict=True)
        ]
        rows = _rows(inputs, len(watched.cells), together=bool(table), searches=bool(prepared))
        for caption in captions:
            if caption.cell in watched.cells and model.sheet.formula_cells(caption.cell.area):
                raise InputError(f"{caption} is a result, so it cannot also be an input")
        job = Job.of(model, captions, watched.cells, prepared)
        warnings = [*(table.notes if table else ()), *model.unused(captions, job.terms)]
        return Swept(
            inputs=inputs,
            watched=watched,
            each=self.each,
            rows=rows,
            cases=_run(model, job, captions, rows),
            is_table=bool(table),
            names=_names(model, table.names, len(rows)) if table and table.names else None,
            terms=[*job.terms, *(term for each in inputs for term in each.terms)],
            captions=model.captions,
            warnings=[*warnings, *model.notes()],
        )

    @classmethod
    def from_lines(cls, lines: Sequence[Line]) -> Self:
        lines = with_roles(lines, _ROLES)
        over, columns, names = ([_vary(x) for x in lines if x.role == role] for role in _ROLES[:3])
        watch = tuple(line.reference for line in lines if line.role == "Watch" and line.reference)
        table = CaseTable(tuple(columns), names[0] if names else None) if columns else None
        return cls(tuple(over), watch, cases=table, each=actions.action_of(lines))


def _vary(line: Line) -> Vary:
    values = line.setting if isinstance(line.setting, tuple) else line.text
    if line.role == "Case name":
        return Vary(line.words or "Case", values)
    if not (line.reference and values):
        raise InputError(f"the line {line.role!r} needs a cell and its values")
    return Vary(line.reference, values)


def _input(model: Model, vary: Vary, caption: Caption, *, blanks: bool) -> Input:
    (current,) = model.values([caption.cell])
    values = [x for x in vary.resolve(model, caption, current) if blanks or x is not None]
    if all(value is None for value in values):
        raise InputError(f"{caption} is given no values")
    terms: list[Term] = []
    if isinstance(vary.values, str) and vary.is_range(model, current):
        terms = terms_of(model.sheet, vary.values, "the values")
    return Input(vary, caption, values, terms)


def _rows(
    inputs: Sequence[Input], outputs: int, *, together: bool, searches: bool
) -> list[tuple[Value, ...]]:
    """Each case's values. In a grid, the last input changes fastest."""
    columns = [each.values for each in inputs]
    count = len(columns[0]) if together else math.prod(map(len, columns))
    if together and any(len(column) != count for column in columns):
        raise InputError("the columns of the table of cases differ in length")
    limit = MAX_SEARCHES if searches else MAX_CASES
    if count > limit:
        with_what = " with Solver or Goal Seek" * searches
        raise InputError(f"that is {count:,} cases, and the limit{with_what} is {limit:,}")
    if (cells := count * (len(inputs) + outputs)) > MAX_RESULTS:
        raise InputError(
            f"the table would have {cells:,} numbers, and the limit is {MAX_RESULTS:,}"
        )
    rows = list(zip(*columns, strict=True) if together else itertools.product(*columns))
    while all(value is None for value in rows[-1]):  # a range with room to grow
        rows.pop()
    return rows


def _names(model: Model, names: Vary, count: int) -> Input:
    values, terms = names.values, list[Term]()
    if isinstance(values, str):
        terms = terms_of(model.sheet, values, "the names of the cases")
        values = tuple(model.evaluate(values, "the names of the cases"))
    cell = model.cell("A1", "a cell").cell
    first = terms[0].first if terms and not isinstance(terms[0], str) else None
    caption = Caption(cell, label=names.reference)
    if first:
        caption = Caption(first, "", names.reference, "", model.captions.number_format(first))
    return Input(names, caption, [*values, *[None] * count][:count], terms)


def _run(
    model: Model, job: Job, inputs: Sequence[Caption], rows: Sequence[tuple[Value, ...]]
) -> list[Case]:
    """A row with a blank is not run: the model would take the blank for 0."""
    whole = [row for row in rows if None not in row]
    results = iter(list(run_cases(model, job, whole, len(whole))))
    return [
        job.failed("error", f"it has no value for {inputs[row.index(None)].short}")
        if None in row
        else next(results)
        for row in rows
    ]
