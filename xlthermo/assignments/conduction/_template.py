"""The template: a sheet for each assignment, and a picker that reaches all of their variants."""

from collections.abc import Callable
from typing import Any

from xlthermo.assignments.conduction import _course, _nomograms
from xlthermo.assignments.conduction._body import NOT_APPLICABLE
from xlthermo.assignments.conduction._course import ASSIGNMENTS, FIRST_VARIANT, ROWS
from xlthermo.assignments.conduction._problem import Problem
from xlthermo.assignments.framework.case import Case
from xlthermo.assignments.framework.variants import EXAMPLE
from xlthermo.layout import Book, Cell, Page, Verbatim
from xlthermo.layout.canvas import Area
from xlthermo.layout.inputs import is_number
from xlthermo.layout.numerals import joined
from xlthermo.recording.expr import Values, concat, excel, match, where

Cells = dict[str, Cell]


def declare(case: Case, front: Page) -> None:
    """Every assignment's sheet shows the picked row of its own tables, and says which that is."""
    book, text = case.book, case.book.text
    front.note("note.template")
    number, row = _picked(front, case.picker)
    working = _course.working_page(book)
    inputs: list[Cells] = []
    answers: list[Cells] = []
    solved: list[tuple[Problem, Problem]] = []
    for own in ASSIGNMENTS:
        page = book.page(Verbatim(own))
        page.title(text("assignment_title", number=own, row=row))
        page.marked.append(Area(page.row, 0, page.row, 0))
        page.wide(book.names["status"], "statement").role = "echo"
        page.note(where(number == own, text("note.picked"), text("note.not_picked")))
        variant = (10 * own + row) / 10
        steady, transient = _course.declare(
            case, own, variant, page, working, f"task{own}_", number != own
        )
        inputs.append(steady.inputs | transient.inputs)
        answers.append(steady.answers | transient.answers)
        solved.append((steady, transient))
    for alike in zip(*solved, strict=True) if case.request.report else ():
        book.conclude(_chosen(number, list(map(_concluded, alike))))
    _list_answers(front, number, answers)
    _nomograms.declare(book, working)
    _name_picked(book, number, inputs, answers)


def _concluded(problem: Problem) -> Values:
    book = problem.page.book
    sentences = (book.say(label, **fields) for label, fields in problem.conclusions)
    words = joined(*(part for sentence in sentences for part in (sentence, " ")))
    book.aside.row += 1
    return book.aside.put(book.aside.row - 1, 1, words, "plain", role="echo")


def _picked(page: Page, picker: Cell) -> tuple[Cell, Cell]:
    """The assignment and the row. Both are errors unless the picker names a variant: a number such
    as 7.3 does, in any locale, and a date does not."""
    typed = excel("TRIM", str.strip, concat(picker, ""))
    for mark in ",-":
        typed = excel("SUBSTITUTE", str.replace, typed, mark, ".")
    read = page.step(
        "picked_variant", "", "", where(typed == EXAMPLE, FIRST_VARIANT, typed), equation=""
    )
    point = excel("FIND", lambda mark, text: text.index(mark) + 1, ".", read)
    parts = {
        "picked_assignment": (excel("LEFT", _left, read, point - 1), len(ASSIGNMENTS)),
        "picked_row": (excel("MID", _mid, read, point + 1, 40), ROWS),
    }
    number, row = (
        page.step(
            name, "", "", match(_whole(part), list(range(1, count + 1))), equation="", digits=0
        )
        for name, (part, count) in parts.items()
    )
    words = page.book.text("verdict.picked", number=number, row=row)
    page.check(is_number(number + row), words, "verdict.not_a_variant", name="variant_check")
    return number, row


def _list_answers(page: Page, number: Cell, answers: list[Cells]) -> None:
    """The picked variant's answers, in as many rows as the longest list of them needs."""
    text, lists = page.book.text, [list(own.values()) for own in answers]
    page.section("results")
    table = page.table(max(map(len, lists)))

    def column(heading: str, part: Callable[[Cell], Any], **look: Any) -> None:
        rows = ([part(own[i]) if i < len(own) else "" for own in lists] for i in range(table.rows))
        table.column(heading, "", "", [_chosen(number, options) for options in rows], **look)

    column("heading.quantity", lambda cell: cell.label, span=7)
    column("heading.value", lambda cell: cell, digits=2, span=2)
    column("heading.unit", lambda cell: text.unit(cell.unit), span=2)


def _name_picked(book: Book, number: Cell, inputs: list[Cells], answers: list[Cells]) -> None:
    """A page with the picked variant's cells, named as in its filled workbook."""
    page = book.page("names", column_width=14, last=True)
    page.title("names_title")
    page.note("note.names")
    known = [given | found for given, found in zip(inputs, answers, strict=True)]
    names = sorted({name for cells in known for name in cells})
    table = page.table(len(names))
    table.column("column.name", "", "", names, span=3)
    values = [
        _chosen(number, [cells.get(name, NOT_APPLICABLE) for cells in known]) for name in names
    ]
    column: Any = table.column("heading.value", "", "", values, digits="General")
    units = [
        _chosen(number, [book.text.unit(c[name].unit) if name in c else "" for c in known])
        for name in names
    ]
    table.column("heading.unit", "", "", units)
    for name, cell in zip(names, column, strict=True):
        book.name(cell, name)
        cell.role = "echo"
        if name in answers[number.value - 1]:
            cell.unit = answers[number.value - 1][name].unit
            book.results[name] = cell


def _chosen(number: Cell, options: list[Any]) -> Values:
    return excel("CHOOSE", lambda i, *items: items[i - 1], number, *options)


def _whole(digits: Values) -> Values:
    return excel("VALUE", int, digits)


def _left(text: str, count: float) -> str:
    return text[: int(count)]


def _mid(text: str, start: float, count: int) -> str:
    return text[int(start) - 1 :][:count]
