"""The workbook that checks the add-in: each function against its known value, and one verdict."""

import io
from collections.abc import Iterator
from typing import Any, NamedTuple

from xlthermo.core.relation import Relation
from xlthermo.excel._tables import TableSheet, table_sheet
from xlthermo.excel.live import native
from xlthermo.functions import CellError, all_functions, call, describe
from xlthermo.functions.lambdas import as_lambda
from xlthermo.layout import styles

_WIDTHS = {"Check": 38, "Formula": 72, "Result": 20, "Known value": 20, "Within": 10, "Outcome": 10}
_TOP = 6
#: Stored as the verdict, so that a viewer which does not calculate cannot show a PASS.
_NOT_RUN = "NOT RUN"
_NOTE = (
    "PASS confirms the add-in. For NOT RUN, enable editing and press F9. For FAIL, select a result "
    "and press Explain error on the xlthermo tab, or run: xlthermo addin doctor"
)


class _Check(NamedTuple):
    title: str
    formula: str
    expected: Any
    tolerance: float = 0.0


# Shubin's ln √(1 + (2h/b)²) / (2πλ) is 0.14135 for h = 1.5, b = 0.65 and λ = 1.75. B5:C5 hold
# λ and λ/2, and D5 is blank. ERROR.TYPE gives 2 for #DIV/0!, 3 for #VALUE! and 6 for #NUM!.
_SAMPLES = (1.75, 0.875)
_BEHAVIOUR = [
    _Check("A range gives a result per cell", "=SUM(SHUBIN_R(1.5, 0.65, B5:C5))", 0.424, 5e-4),
    _Check("A number may carry a unit", '=SHUBIN_R("1500 mm", "65 cm", B5)', 0.141, 5e-4),
    _Check("A result may take a unit", '=STEAM_PSAT(100, "bar")', 1.01418, 5e-6),
    _Check("Out of range is #NUM!", "=ERROR.TYPE(SHUBIN_R(-1, 0.65, B5))", 6),
    _Check("A blank is not zero", "=ERROR.TYPE(SHUBIN_R(1.5, 0.65, D5))", 3),
    _Check("An error passes through", "=ERROR.TYPE(SHUBIN_R(1/0, 0.65, B5))", 2),
]


def build(*, xsteam: bool = False, lambdas: bool = False) -> bytes:
    """The .xlsx file, whose defined name `verdict` is PASS or FAIL. Always the same bytes.

    With `lambdas`, it leaves out the functions that have no LAMBDA.
    """
    functions = [f for f in all_functions(optional=xsteam) if not lambdas or as_lambda(f)]
    checks = [*_BEHAVIOUR, *(check for function in functions for check in _checks(function))]
    file = io.BytesIO()
    with table_sheet(file, "Self-test", _WIDTHS, _TOP) as table:
        table.workbook.set_custom_property("xlthermo.addin", "1", "text")
        _write_verdict(table, len(checks))
        _write_checks(table, checks)
    return file.getvalue()


def read(sheet: Any) -> tuple[str, int, list[str]]:
    """From its open xlwings Sheet: the verdict, the count that passed, and each failure."""
    cells = native.values(sheet.range(f"A1:F{sheet.used_range.shape[0]}"))
    rows = [cells[start : start + len(_WIDTHS)] for start in range(0, len(cells), len(_WIDTHS))]
    checks = rows[_TOP + 1 :]
    failed = [
        f"{formula} gives {result.code if isinstance(result, CellError) else result}, not {known}"
        for _, formula, result, known, _, outcome in checks
        if outcome != "PASS"
    ]
    return str(rows[2][1]), sum(row[-1] == "PASS" for row in checks), failed


def failures(*, xsteam: bool = False) -> list[str]:
    """The functions that miss their known value when Python calls them, without any cell."""
    return [f.name for f in all_functions(optional=xsteam) if not _holds(f)]


def _holds(function: Relation) -> bool:
    result = call(function, describe.example(function).args)
    if isinstance(result, CellError):
        return False
    values = result[0] if isinstance(result, list) else [result]
    checks = list(_checks(function))
    return len(values) == len(checks) and all(
        abs(value - check.expected) <= check.tolerance
        if check.tolerance and isinstance(value, int | float)
        else value == check.expected
        for value, check in zip(values, checks, strict=True)
    )


def _checks(function: Relation) -> Iterator[_Check]:
    """A check for each result. INDEX picks it, so nothing needs to spill."""
    example = describe.example(function)
    rows = [(function.name, example.formula, example.expected)]
    if isinstance(example.expected, list):
        rows = [
            (f"{function.name}: {output}", f"=INDEX({example.formula[1:]}, 1, {number})", value)
            for number, (output, value) in enumerate(
                zip(function.outputs, example.expected, strict=True), 1
            )
        ]
    for title, formula, value in rows:
        exact = isinstance(value, str | bool)
        tolerance = 0 if exact else max(example.tolerance, 1e-12 * abs(value))
        yield _Check(title, formula, value, tolerance)


def _write_verdict(table: TableSheet, count: int) -> None:
    sheet, outcomes = table.sheet, f"F{_TOP + 2}:F{_TOP + 1 + count}"
    label, plain = table.look("text"), table.look("text", align="left")
    sheet.merge_range("A2:F2", _NOTE, table.look("note"))
    sheet.set_row(2, 36)
    sheet.write_string("A3", "Verdict", table.look("text", bold=True))
    complete = f"B4=ROWS({outcomes})"
    verdict = table.look("text", bold=True, font_size=22)
    sheet.write_formula("B3", f'=IF({complete},"PASS","FAIL")', verdict, _NOT_RUN)
    sheet.write_string("A4", f"Checks passed, of {count}", label)
    sheet.write_formula("B4", f'=COUNTIF({outcomes},"PASS")', plain, 0)
    sheet.write_string("A5", "Conductivities for the first checks", label)
    sheet.write_row("B5", _SAMPLES, plain)
    table.workbook.define_name("verdict", "='Self-test'!$B$3")
    for cells in ("B3", outcomes):
        for word, look in (("PASS", styles.GOOD), ("FAIL", styles.BAD)):
            rule = {"type": "cell", "criteria": "==", "value": f'"{word}"'}
            sheet.conditional_format(cells, {**rule, "format": table.workbook.add_format(look)})


def _write_checks(table: TableSheet, checks: list[_Check]) -> None:
    sheet = table.sheet
    text, number, mark = (
        table.look(style, text_wrap=False, shrink=True) for style in ("text", "number", "symbol")
    )
    for row, check in enumerate(checks, _TOP + 1):
        result, known, within = (f"{column}{row + 1}" for column in "CDE")
        test = f"ABS({result}-{known})<={within}" if check.tolerance else f"{result}={known}"
        sheet.write_string(row, 0, check.title, text)
        sheet.write_string(row, 1, check.formula, text)
        sheet.write_formula(row, 2, check.formula, number, _NOT_RUN)
        write = sheet.write_string if isinstance(check.expected, str) else sheet.write
        write(row, 3, check.expected, number)
        sheet.write_number(row, 4, check.tolerance, number)
        outcome = f'=IFERROR(IF({test},"PASS","FAIL"),"FAIL")'
        sheet.write_formula(row, 5, outcome, mark, _NOT_RUN)
    sheet.autofilter(_TOP, 0, _TOP + len(checks), len(_WIDTHS) - 1)
