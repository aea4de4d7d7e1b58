"""Turning a solved book into a handout: the inputs stay, and the working is left to the student."""

from collections.abc import Callable, Iterable
from typing import Any

from xlthermo.layout.book import Book
from xlthermo.layout.canvas import Cell
from xlthermo.recording.expr import Expr, Op, RelationCall, Span

#: The line of the Results block for the result NAME is named NAME + ANSWER.
ANSWER = "_answer"

_WORKING = ("step", "changing", "recorded", "echo", "check")


def blank(book: Book) -> None:
    """Empty every cell that is worked out from the inputs. Reference tables stay."""
    cells = [cell for page in book.pages for cell in page.cells]
    for cell in cells:
        name = cell.definition.name if isinstance(cell.definition, Cell) else ""
        if cell.style == "result" and name in book.results and name + ANSWER not in book.names:
            book.name(cell, name + ANSWER)
    worked = _reaches(lambda cell: cell.role in _WORKING)
    from_inputs = depends_on_inputs()
    emptied = _reaches(lambda cell: worked(cell) or (cell.role == "table" and from_inputs(cell)))
    given = set(given_inputs(book))
    values = {cell: cell.value if cell in given else None for cell in cells if emptied(cell)}
    for cell, value in values.items():
        cell.definition = value
        cell.digits = None if cell.digits == "auto" else cell.digits
    captions = (caption for page in book.pages for caption in page.captions)
    for number, caption in enumerate(captions, 1):
        if caption in values:
            caption.definition = book.text("figure", number=number)
    book.studies.clear()
    book.show_helpers()
    book.forget_values()


def given_inputs(book: Book) -> list[Cell]:
    """The inputs but those that carry a step's answer on, such as the area that is to be rated."""
    from_steps = _reaches(lambda cell: cell.role in ("step", "changing"))
    return [cell for cell in book.inputs.values() if not from_steps(cell)]


def depends_on_inputs() -> Callable[[Any], bool]:
    """Whether a node is, or is computed from, an input."""
    return _reaches(lambda cell: cell.role == "input")


def feeding(cells: Iterable[Cell]) -> set[Cell]:
    """`cells`, and every cell that they are computed from."""
    found: set[Cell] = set()

    def collect(cell: Cell) -> bool:
        found.add(cell)
        return False

    any(map(_reaches(collect), cells))
    return found


def _reaches(test: Callable[[Cell], bool]) -> Callable[[Any], bool]:
    """Whether a node is, or is computed from, a cell that passes `test`."""
    known: dict[Expr, bool] = {}

    def reaches(node: Any) -> bool:
        if not isinstance(node, Expr):
            return False
        if node not in known:
            if isinstance(node, Cell):
                # A sketch has a stand-in for each answer that it draws.
                known[node] = node.role != "drawn" and (test(node) or reaches(node.definition))
            elif isinstance(node, Span):
                known[node] = any(map(reaches, node.items))
            else:
                known[node] = isinstance(node, Op | RelationCall) and any(map(reaches, node.args))
        return known[node]

    return reaches
