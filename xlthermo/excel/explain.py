"""Why the selected cell shows an error, in words."""

from dataclasses import dataclass
from typing import Any

from xlthermo.excel import bridge, links, package
from xlthermo.excel.bridge import LoggedCall
from xlthermo.excel.dialogs import on_mac, run_macro
from xlthermo.functions import CellError, cell_parameters, describe, find

NEEDS_WINDOWS = "Cells can call the add-in's functions only in Excel for Windows."
OUT_OF_DATE = (
    "the add-in is from another version of xlthermo: close Excel and run `xlthermo addin install`"
)

_MEANINGS = {
    "#NULL!": "Two ranges are separated by a space, and do not cross.",
    "#DIV/0!": "Something is divided by zero or by a blank cell.",
    "#VALUE!": "An argument is missing or of the wrong kind, such as text in place of a number.",
    "#REF!": "The formula refers to a cell that has been deleted.",
    "#NAME?": "A name is misspelled, or a piece of text lacks its quotes.",
    "#NUM!": "A calculation has no real result, or one that is too large.",
    "#N/A": "A value was looked up and not found, or is not available.",
    "#SPILL!": "The result needs more cells, and they are not empty or lie in a table.",
    "#CALC!": "The result is an empty array, or an array of arrays.",
}


@dataclass(frozen=True)
class Selected:
    """A cell, at `offset` in the block of `shape` that its formula fills."""

    address: str
    code: str
    offset: tuple[int, int]
    shape: tuple[int, int]
    formula: str


def explain(book: Any) -> str:
    """Have Excel calculate the active cell again, and listen to the calls that it makes."""
    with bridge.recording() as calls:
        answer = run_macro(book, "XlthermoInspect")
    if not answer:
        return "Select a cell that shows an error."
    address, *numbers, formula = answer.split("/", 6)
    error, row, column, height, width = map(int, numbers)
    if not error:
        return f"{address} shows no error."
    code = bridge.ERRORS.get(error, "an error")
    cell = Selected(address, code, (row, column), (height, width), formula)
    return f"{address} shows {code}\n\n{_reason(book, cell, calls)}"


def is_out_of_date(book: Any) -> bool:
    """Whether the add-in that Excel has loaded was built by another version of the package."""
    contents = run_macro(book, "XlthermoSetting", "contents")
    return bool(contents != package.fingerprint(has_xsteam(book)))


def has_xsteam(book: Any) -> bool:
    """Whether the add-in that Excel has loaded has XSteam's names."""
    return bool(run_macro(book, "XlthermoSetting", "xsteam") == "yes")


def _reason(book: Any, cell: Selected, calls: list[LoggedCall]) -> str:
    if not cell.formula:
        return "It was typed or pasted as a value: the cell has no formula."
    names = links.called(cell.formula)
    if names and not calls:
        if is_out_of_date(book):
            return f"The call did not reach Python, and {OUT_OF_DATE}."
        if all(run_macro(book, "XlthermoIsDefined", name) for name in names):
            return _of_lambdas(names, cell)
        if on_mac():
            return NEEDS_WINDOWS
    failures = [(call, error) for call in calls if (error := _error_in(call.result, cell))]
    for call, error in failures:
        if error.message:
            return f"{call.name}: {error.message}."
    for call, _ in failures:
        for parameter, value in zip(cell_parameters(find(call.name)), call.args, strict=False):
            if _error_in(value, cell):
                return (
                    f"{call.name} passes on the error in its argument {parameter.name}. "
                    "Select the cell that it comes from, and ask again."
                )
    if cell.code == "#NAME?" and (unbound := set(names) - {call.name for call in calls}):
        name = min(unbound)
        cure = "Press Repair links."
        if find(name).optional:
            cure += " XSteam's names also need `xlthermo addin install --xsteam`."
        return f"Excel has not bound {name} to the add-in. {cure}"
    meaning = _MEANINGS.get(cell.code, "")
    return f"{meaning} It does not come from an xlthermo function in this cell.".strip()


def _of_lambdas(names: list[str], cell: Selected) -> str:
    """A LAMBDA's call does not come to Python, so only what it takes can be told."""
    if cell.code not in ("#NUM!", "#VALUE!"):
        return _MEANINGS.get(cell.code, "")
    lines = []
    for name in names:
        lines.append(f"In this workbook {name} is a LAMBDA. Check its arguments:")
        lines += (f"  {p.name}: {describe.argument_help(p)}" for p in cell_parameters(find(name)))
    return "\n".join(lines)


def _error_in(value: Any, cell: Selected) -> CellError | None:
    """The error with the cell's code: at the cell's own place, if `value` fills the same block."""
    items = [value]
    if isinstance(value, list):
        if (len(value), len(value[0])) == cell.shape:
            items = [value[cell.offset[0]][cell.offset[1]]]
        else:
            items = [item for row in value for item in row]
    return next((x for x in items if isinstance(x, CellError) and x.code == cell.code), None)
