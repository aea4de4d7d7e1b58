"""An assignment's workbook whose optimum follows its inputs and its variant picker."""

from xlthermo.engine import Engine
from xlthermo.errors import InputError
from xlthermo.layout import Book
from xlthermo.sharing.live.copies import made_live
from xlthermo.solving.sheet import number
from xlthermo.xlsx import SavedWorkbook
from xlthermo.xlsx.editor import Editor


def with_live_optima(assignment: str, book: Book, content: bytes) -> bytes:
    """`content`, the file of `book`, with a formula in each of its changing cells."""
    if not book.live_models:
        if any(page.model for page in book.pages):
            raise InputError(
                f"the optimum of {assignment} has several variables, which no formula can keep "
                "solved: leave out --live, and run `xlthermo solve` after a change"
            )
        return content  # it has no optimum, so all of it follows the inputs already
    engine = Engine.open(content)
    cells = [engine.cell(text) for model in book.live_models for text in model.changing]
    answers = {cell: number(engine.book.stored(cell)) for cell in cells}
    live = made_live(
        content,
        None,
        answers,
        lambda poser: [seek for model in book.live_models for seek in poser.solver(model)],
    )
    # The report has its own check of the optimum, and prints nothing about the tool.
    editor = Editor(SavedWorkbook.open(live.content))
    editor.hide_sheet(live.sheet)
    return editor.content()
