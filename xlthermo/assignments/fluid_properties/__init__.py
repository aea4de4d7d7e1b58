"""A property of water, steam, air or flue gas: the course's correlation beside the reference."""

import re
from collections.abc import Iterable

from xlthermo import data
from xlthermo.assignments.fluid_properties import _sketch
from xlthermo.assignments.fluid_properties._reference import Reference
from xlthermo.assignments.fluid_properties._results import Comparison, report
from xlthermo.assignments.fluid_properties._steps import numbered, six_digits
from xlthermo.assignments.fluid_properties._tasks import INPUTS, REPAIRS, TASKS
from xlthermo.assignments.fluid_properties._working import SHARES, Sweep, Working
from xlthermo.assignments.framework.case import Assignment, Case
from xlthermo.assignments.framework.variants import EXAMPLE, VariantRow
from xlthermo.core.arguments import Number
from xlthermo.errors import UnknownNameError
from xlthermo.layout import Cell, Given, Page, Verbatim
from xlthermo.layout.inputs import is_number
from xlthermo.physics.shared import works
from xlthermo.recording.expr import Values, concat, excel, where

_VARIANTS = "fluid_properties/variants"
_ANY_SIZE = "[<0.01]0.0000E+00;[<10]0.00000;0.000"  # a format for whichever property is picked
_TASK = Number("", at_least=1, at_most=len(TASKS), whole=True)


def declare(case: Case) -> None:
    page = case.front_page()
    row = case.row(_VARIANTS, title="table.variants")
    sketch = page.sketch(rows=11)
    page.section("inputs")
    comparison = (_any_task if case.request.template else _one_task)(page, row)
    report(page, comparison)
    _sketch.draw(
        sketch, page.book, comparison, None if case.request.template else TASKS[_number(row)]
    )


def _number(row: VariantRow) -> int:
    return int(_TASK.accept("task", row["task"].value))


def _one_task(page: Page, row: VariantRow) -> Comparison:
    book, number = page.book, _number(row)
    task = TASKS[number]
    page.wide(concat(book.text("wanted"), book.text(f"property.{number}")), "statement")
    inputs = {name: _input(page, name, _given(row, name)) for name in task.domain.inputs}
    side = book.page("page.sweep", helper=True)
    side.title(f"property.{number}")
    working = Working(task, inputs, Reference(book), side)
    _close_inputs(page, working.valid, working.limits)
    page.section("calculation")
    _note_repair(page, number)
    course, reference = working.compare(numbered(page))
    x_title, y_title = _titles(page, number)
    digits = six_digits(reference.value)
    return Comparison(course, reference, working.sweep(), x_title, y_title, digits)


def _any_task(page: Page, row: VariantRow) -> Comparison:
    """Every task is worked out on a page behind, and the picker chooses among their results."""
    book, text = page.book, page.book.text
    wanted = page.wide(None, "statement")
    number = row["task"].value

    def chosen(items: Iterable[Values]) -> Values:
        return excel("CHOOSE", lambda i, *options: options[int(i) - 1], number, *items)

    wanted.definition = concat(text("wanted"), chosen(text(f"property.{n}") for n in TASKS))
    inputs = {}
    for name in INPUTS:
        users = [n for n, task in TASKS.items() if name in task.domain.inputs]
        used, given = is_number(excel("MATCH", _position, number, users, 0)), _given(row, name)
        origin = where(used, text(given.origin), text("origin.unused"))
        inputs[name] = _input(page, name, Given(given.value, origin))

    steps, side = (book.page(f"page.{name}", helper=True) for name in ("working", "sweep"))
    reference = Reference(book)
    steps.title("page.working")
    steps.note("about.working")
    side.title("page.sweep")
    workings, pairs, sweeps = [], [], []
    for n, task in TASKS.items():
        for sheet in (steps, side):
            sheet.section(Verbatim(f"{n}. {text(f'property.{n}')}"))
        _note_repair(steps, n)
        working = Working(task, _copies(steps, n, number == n, inputs), reference, side)
        workings.append(working)
        pairs.append(working.compare(numbered(steps, f"_task{n}")))
        sweeps.append(working.sweep())

    valid = chosen(working.valid for working in workings)
    _close_inputs(page, valid, chosen(working.limits for working in workings))
    page.section("calculation")
    course, exact = (
        page.step(name, symbol, "", chosen(values), equation=text("about.chosen"), digits=_ANY_SIZE)
        for name, symbol, values in zip(
            ("value_course", "value_reference"), ("y", "y*"), zip(*pairs, strict=True), strict=True
        )
    )
    xs, ys, references = (
        [chosen(getattr(each, part)[i] for each in sweeps) for i in range(len(SHARES))]
        for part in ("argument", "course", "reference")
    )
    sweep = Sweep(xs, ys, references, chosen(each.place for each in sweeps))
    steps.section("section.chosen")
    units = [text.unit(task.unit) for task in TASKS.values()]
    x_title, y_title, unit = (
        steps.wide(chosen(texts), "statement")
        for texts in (*zip(*(_titles(page, n) for n in TASKS), strict=True), units)
    )
    return Comparison(course, exact, sweep, x_title, y_title, _ANY_SIZE, unit)


def _close_inputs(page: Page, valid: Values, limits: Values) -> None:
    page.input("tolerance", "δ_{a}", Number("%", above=0), 1)
    good, bad = (page.book.text(f"limits.{word}", limits=limits) for word in ("good", "bad"))
    page.check(valid, good, bad)


def _note_repair(page: Page, number: int) -> None:
    if number in REPAIRS:
        page.side_note(f"repair.{REPAIRS[number]}")


def _copies(page: Page, number: int, picked: Values, inputs: dict[str, Cell]) -> dict[str, Cell]:
    """A task's own inputs: the front page's while it is picked, else those of its variant."""
    own = next(row for row in data.load(_VARIANTS).rows if row["variant"] == number)
    return {
        name: page.step(
            f"{name}_task{number}",
            INPUTS[name].symbol,
            INPUTS[name].unit,
            where(picked, inputs[name], own.get(name) or INPUTS[name].usual),
            equation=page.book.text("inputs"),
            label=name,
            digits="General",
        )
        for name in TASKS[number].domain.inputs
    }


def _position(value: float, items: list[int], _: int) -> int | None:
    return items.index(int(value)) + 1 if value in items else None


def _given(row: VariantRow, name: str) -> Given:
    usual = Given(INPUTS[name].usual)
    return row.get(name, usual) if name in row.values else usual


def _input(page: Page, name: str, given: Given) -> Cell:
    return page.input(name, INPUTS[name].symbol, Number(INPUTS[name].unit), given)


def _titles(page: Page, number: int) -> tuple[str, str]:
    """Of the two axes, with their units."""
    text, task = page.book.text, TASKS[number]
    x, y = (
        Verbatim(", ".join(filter(None, [words, text.unit(unit)])))
        for words, unit in (
            (text(task.domain.swept), INPUTS[task.domain.swept].unit),
            (text.flat(task.symbol), task.unit),
        )
    )
    return x, y


def _variant(typed: str) -> str:
    if not re.fullmatch(r"[0-9]{1,3}", typed) or int(typed) not in TASKS:
        raise UnknownNameError(f"unknown variant {typed[:40]!r}; give {EXAMPLE} or 1 to 30")
    return str(int(typed))


ASSIGNMENT = Assignment(
    "fluid-properties", declare, "example, or 1 to 30", _variant, sources=(works.PLANTS,)
)
