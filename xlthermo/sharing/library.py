"""The workbook that carries every LAMBDA, with live examples and a list of the functions."""

import io
import itertools
from typing import Any

from xlthermo.functions import all_functions, describe, groups
from xlthermo.functions.lambdas import as_lambda
from xlthermo.layout import paper
from xlthermo.layout.chart_cache import with_filled_caches
from xlthermo.layout.styles import FONT, STYLES
from xlthermo.layout.writer import new_workbook
from xlthermo.recording.helpers import stored
from xlthermo.sharing.copies import with_library
from xlthermo.sharing.showcase import add_showcase, write_call

_TITLE = "xlthermo functions with nothing installed"
#: In pixels.
_COLUMNS = {"Function": 270, "Result": 270, "Arguments": 440, "Example": 250, "First result": 100}
_LINE, _PADDING = 15, 10


def build(*, xsteam: bool = False) -> bytes:
    """The .xlsx file; with `xsteam`, XSteam's names are in it too."""
    file = io.BytesIO()
    workbook = new_workbook(file, _TITLE)
    start, listing = map(workbook.add_worksheet, ("Start", "Functions"))
    add_showcase(workbook, start, _TITLE)
    _list_functions(workbook, listing)
    for sheet in workbook.worksheets():
        sheet.hide_gridlines(2)
        sheet.set_paper(9)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 1 if sheet is start else 0)
    workbook.close()
    return with_filled_caches(with_library(file.getvalue(), xsteam=xsteam).content)


def _list_functions(workbook: Any, sheet: Any) -> None:
    look = {name: workbook.add_format(FONT | style) for name, style in STYLES.items()}
    last = len(_COLUMNS) - 1
    for column, (heading, width) in enumerate(_COLUMNS.items()):
        sheet.set_column_pixels(column, column, width)
        sheet.write_string(0, column, heading, look["heading"])
    rows = itertools.count(1)
    functions = filter(as_lambda, all_functions(lambda_only=True))
    for group, members in groups.grouped(functions).items():
        row = next(rows)
        heading = f"{group.title}. {group.note}" if group.note else group.title
        sheet.merge_range(row, 0, row, last, heading, look["section"])
        for function, row in zip(members, rows, strict=False):
            formula = describe.example(function).formula
            arguments = (f"{p.name}: {describe.argument_help(p)}" for p in function.parameters)
            texts = describe.signature(function), describe.summary(function), "\n".join(arguments)
            lines = 1
            for column, (text, width) in enumerate(
                zip((*texts, formula), _COLUMNS.values(), strict=False)
            ):
                sheet.write_string(row, column, text, look["text"])
                lines = max(lines, paper.lines(text, width - _PADDING))
            sheet.set_row(row, _LINE * lines + 2)
            spills = isinstance(describe.example(function).expected, list)
            first = stored(f"=INDEX({formula[1:]},1,1)" if spills else formula)
            write_call(sheet, row, last, first, look["number"])
    sheet.freeze_panes(1, 0)
    sheet.repeat_rows(0)
