"""The function reference as a workbook, to be searched and filtered."""

import io
import textwrap

from xlthermo.core.relation import Relation
from xlthermo.excel import wizard
from xlthermo.excel._tables import table_sheet
from xlthermo.functions import all_functions, cell_parameters, describe, groups

_WIDTHS = {"Category": 16, "Function": 26, "Gives": 60, "Arguments": 64, "Example": 44}
_TOP = 2
_NOTE = (
    'A range in place of a number spills. A number may carry a unit, as in "10 bar", '
    "and the last argument gives the result in another."
)
_LINE_HEIGHT, _TALLEST_ROW = 15, 409


def build(*, xsteam: bool = False) -> bytes:
    """A row for each function. It holds only text, so it reads the same on macOS."""
    file, functions = (
        io.BytesIO(),
        groups.in_order(all_functions(optional=xsteam, lambda_only=True)),
    )
    with table_sheet(file, "Functions", _WIDTHS, _TOP) as table:
        sheet = table.sheet
        sheet.write_string(1, 0, _NOTE, table.look("note", text_wrap=False))
        plain, bold = (table.look("text", valign="top", bold=bold) for bold in (False, True))
        for row, function in enumerate(functions, _TOP + 1):
            texts = _row(function)
            for column, text in enumerate(texts):
                sheet.write_string(row, column, text, bold if column == 1 else plain)
            lines = max(map(_line_count, texts, _WIDTHS.values()))
            sheet.set_row(row, min(lines * _LINE_HEIGHT + 4, _TALLEST_ROW))
        sheet.autofilter(_TOP, 0, _TOP + len(functions), len(_WIDTHS) - 1)
    return file.getvalue()


def _row(function: Relation) -> list[str]:
    about = [describe.summary(function), *describe.details(function)]
    if function.lambda_only:
        about.append("It exists only as a LAMBDA: press Add LAMBDAs first.")
    group = groups.group_of(function)
    about += [group.note] if group.note else []
    if function.outputs:
        about.append(f"Side by side: {', '.join(function.outputs)}.")
    arguments = (f"{p.name}: {wizard.argument(p, whole=True)}" for p in cell_parameters(function))
    example = describe.example(function)
    shown = f"{example.formula}\ngives {describe.expected(example)}"
    return [group.title, function.name, "\n".join(about), "\n".join(arguments), shown]


def _line_count(text: str, width: int) -> int:
    return sum(len(textwrap.wrap(line, width - 2)) for line in text.splitlines())
