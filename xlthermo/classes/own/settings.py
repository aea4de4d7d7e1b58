"""A lecturer's settings, and the sheet of the workbook that holds them.

The sheet has a table of inputs, one of answers and one of variants. Each starts at a header row
that is known by its first cell, and ends at the next. Such sheets are stored data: a later release
must read them as this one does.
"""

import io
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from xlthermo.assignments.framework.own_variants import is_variant_heading
from xlthermo.classes._rules import words
from xlthermo.core.units import parse_quantity
from xlthermo.errors import InputError
from xlthermo.layout.styles import FONT, STYLES
from xlthermo.layout.writer import new_workbook
from xlthermo.tables.grids import Grid, Unreadable, append, is_empty, tidy
from xlthermo.tables.headers import plain
from xlthermo.xlsx import SavedWorkbook
from xlthermo.xlsx.addresses import Cell, quoted
from xlthermo.xlsx.editor import Entry

_COMMON = ("label", "unit", "value")
#: The columns of the two lists, by the label of the first.
_COLUMNS = {
    "input": ("input", *_COMMON, "low", "high", "step"),
    "answer": ("answer", *_COMMON, "share", "within", "weight"),
}
_WIDTHS = (26, 40, 12, 14, 14, 14, 14)
_EMPTY_VARIANT_ROWS = 10
_NOTE_HEIGHT = 30  # points, for two lines


@dataclass(frozen=True)
class Input:
    """A cell that the handout gives. `--vary` draws it from `low` to `high`, in whole `step`s."""

    reference: str
    label: str = ""
    unit: str = ""
    low: float | None = None
    high: float | None = None
    step: float | None = None


@dataclass(frozen=True)
class Answer:
    """A cell that is marked. It may be off by a `share` of its value, or by `within`."""

    reference: str
    label: str = ""
    unit: str = ""
    share: float | None = None
    within: float | None = None
    weight: float = 1


@dataclass(frozen=True)
class Settings:
    """`sheet` is the title of the sheet that they were read from, and `variants` its table."""

    inputs: Sequence[Input] = ()
    answers: Sequence[Answer] = ()
    variants: Grid | None = field(default=None, compare=False)
    sheet: str | None = None


def settings_sheet(book: SavedWorkbook) -> str | None:
    """The title of the sheet of settings. It is known by that title, or by its first cell."""
    for sheet in sorted(book.sheet_names, key=lambda title: not _is(title, "sheet")):
        if _is(sheet, "sheet") or _is(book.stored(Cell(sheet, 1, 1)), "title"):
            return sheet
    return None


def read_settings(book: SavedWorkbook) -> Settings:
    """Empty ones, if the workbook has no such sheet."""
    if (sheet := settings_sheet(book)) is None:
        return Settings()
    rows = _rows(book, sheet)
    lists: dict[str, list[dict[str, Any]]] = {kind: [] for kind in _COLUMNS}
    variants: list[list[Any]] = []
    kind, columns = "", {}
    for number, row in enumerate(rows, 1):
        first = row[0] if row else None
        if opened := next((key for key in _COLUMNS if _is(first, key)), ""):
            kind = opened
            columns = {k: i for k in _COLUMNS[kind] for i, x in enumerate(row) if _is(x, k)}
        elif isinstance(first, str) and is_variant_heading(first):
            # A list may name the cell `variant`: with its value, or alone right below another row.
            follows = number > 1 and rows[number - 2][:1] not in ([], [None])
            is_entry = kind in _COLUMNS and (_has_number(row) or (follows and not row[1:]))
            kind = kind if is_entry else "variant"
        if kind in _COLUMNS and not opened and (first is not None or _has_number(row)):
            entry = {key: row[i] for key, i in columns.items() if row[i:] and not is_empty(row[i])}
            lists[kind].append(entry | {"place": f"the sheet {quoted(sheet)}, row {number}"})
        is_remark = first is None and not _has_number(row)
        variants.append(row if kind == "variant" and not is_remark else [])
    has_variants = any(_has_number(row[1:]) or row[1:] for row in list(filter(None, variants))[1:])
    return Settings(
        list(map(_input, lists["input"])),
        list(map(_answer, lists["answer"])),
        Grid(variants, f"the sheet {quoted(sheet)}") if has_variants else None,
        sheet,
    )


def _is(cell: Any, key: str) -> bool:
    """Whether a cell holds the label `key`, in any language."""
    spellings = words("en").spellings(f"settings.{key}")
    return isinstance(cell, str) and plain(cell) in map(plain, spellings)


def _has_number(row: list[Any]) -> bool:
    return any(isinstance(cell, float | Unreadable) for cell in row)


def _rows(book: SavedWorkbook, sheet: str) -> list[list[Any]]:
    """As a `Grid` has them. A link in the first column stands for the cell that it leads to."""
    by_row: dict[int, dict[int, Any]] = {}
    for (row, column), saved in book.sheet(sheet).cells.items():
        value: Any = tidy(saved.value) if isinstance(saved.value, str) else saved.value
        if (
            saved.formula
            and column == 1
            and not set("+*(") & set(saved.formula.text.split("!")[-1])
        ):
            value = saved.formula.text
        elif saved.formula and saved.value is None:
            value = Unreadable("a formula with no stored value: save the file in Excel")
        elif isinstance(value, bool):
            value = str(value).upper()
        elif not isinstance(value, float | str | None):
            value = Unreadable(f"the error {value.code}")
        if value is not None:
            by_row.setdefault(row, {})[column] = value
    rows: list[list[Any]] = []
    for row in range(1, max(by_row, default=0) + 1):
        cells = by_row.get(row, {})
        append(rows, [cells.get(column) for column in range(1, max(cells, default=0) + 1)])
    return rows


def _input(entry: dict[str, Any]) -> Input:
    unit = str(entry.get("unit", ""))
    low, high, step = (_number(entry, key, unit) for key in ("low", "high", "step"))
    if (low is None) != (high is None):
        raise InputError(f"{entry['place']}: give both From and To, or neither")
    if low is not None and high is not None and low > high:
        raise InputError(f"{entry['place']}: From ({low:g}) is above To ({high:g})")
    if step is not None and step <= 0:
        raise InputError(f"{entry['place']}: the step must be above 0")
    return Input(_reference(entry, "input"), str(entry.get("label", "")), unit, low, high, step)


def _answer(entry: dict[str, Any]) -> Answer:
    unit = str(entry.get("unit", ""))
    share, weight = _number(entry, "share", ""), _number(entry, "weight", "")
    within = _number(entry, "within", "K" if unit == "°C" else unit)
    if share is not None and not 0 <= share < 1:
        raise InputError(
            f"{entry['place']}: the tolerance {share:g} must be under 100 %; write 2 % or 0.02"
        )
    if min(within or 0, weight or 0) < 0:
        raise InputError(f"{entry['place']}: neither a tolerance nor a weight can be negative")
    label = str(entry.get("label", ""))
    weight = 1 if weight is None else weight
    return Answer(_reference(entry, "answer"), label, unit, share, within, weight)


def _reference(entry: dict[str, Any], key: str) -> str:
    if not isinstance(entry.get(key), str):
        raise InputError(f"{entry['place']}: its first cell must name a cell of the workbook")
    return str(entry[key]).removeprefix("=")


def _number(entry: dict[str, Any], key: str, unit: str) -> float | None:
    value = entry.get(key)
    try:
        if isinstance(value, Unreadable):
            raise InputError(f"it holds {value.reason}")
        if isinstance(value, str):
            return parse_quantity(value.lstrip("± "), unit, decimal_comma=True)
    except InputError as error:
        heading = words("en")(f"settings.{key}")
        raise InputError(f"{entry['place']}, {heading}: {error}") from None
    return value


@dataclass(frozen=True)
class Line:
    """A row of a new sheet. Its `kind` is title, note, header, input, answer or variant."""

    kind: str
    cells: Sequence[Entry | float | str | None] = ()


def lines_of(
    settings: Settings, values: dict[str, Any], variants: list[list[Any]], lang: str
) -> Iterator[Line]:
    """The sheet for `settings`. `values` are the cells' by reference; `variants` has its header."""
    text = words(lang)

    def explained(kind: str, headings: Sequence[str]) -> list[Line]:
        note = Line("note", [None, text(f"settings.about_{kind}")])
        return [Line("note"), note, Line("header", headings)]

    def shared(item: Input | Answer) -> list[Any]:
        link = Entry(item.reference, values[item.reference])
        return [item.reference, item.label or None, item.unit or None, link]

    yield Line("title", [text("settings.title")])
    yield Line("note", [None, text("settings.about")])
    yield from explained("input", [text(f"settings.{key}") for key in _COLUMNS["input"]])
    yield from (Line("input", [*shared(x), x.low, x.high, x.step]) for x in settings.inputs)
    yield from explained("answer", [text(f"settings.{key}") for key in _COLUMNS["answer"]])
    yield from (Line("answer", [*shared(x), x.share, x.within, x.weight]) for x in settings.answers)
    yield from explained("variant", [text("variant"), *variants[0]])
    empty = [[None] * (1 + len(variants[0]))] * _EMPTY_VARIANT_ROWS
    yield from (Line("variant", row) for row in variants[1:] or empty)


def sheet_of(lines: Sequence[Line], title: str) -> bytes:
    """A workbook with that one sheet, as the editor takes it."""
    file = io.BytesIO()
    workbook = new_workbook(file, title)
    sheet = workbook.add_worksheet(title)
    looks = {name: workbook.add_format(FONT | look) for name, look in STYLES.items()}
    looks["title"].set_text_wrap(False)
    looks["percent"] = workbook.add_format(FONT | STYLES["input"] | {"num_format": "0.0#%"})
    lists = ["input_text", "input_text", "input_text", "number", "input", "input", "input"]
    styles = {"input": lists, "answer": [*lists[:4], "percent", *lists[5:]]}
    others = {"title": "title", "header": "heading", "variant": "input"}
    for column, width in enumerate(_WIDTHS):
        sheet.set_column(column, column, width)
    sheet.set_column(len(_WIDTHS), max(len(_WIDTHS), *(len(x.cells) for x in lines)), _WIDTHS[-1])
    for row, line in enumerate(lines):
        if line.kind == "note" and line.cells:
            sheet.merge_range(row, 1, row, len(_WIDTHS) - 1, line.cells[1], looks["note"])
            sheet.set_row(row, _NOTE_HEIGHT)
            continue
        for column, value in enumerate(line.cells):
            look = looks[others.get(line.kind) or styles[line.kind][column]]
            if isinstance(value, Entry):
                sheet.write_formula(row, column, value.formula, look, value.value)
            elif isinstance(value, str):
                sheet.write_string(row, column, value, look)
            else:
                sheet.write(row, column, value, look)
    sheet.hide_gridlines(2)
    sheet.set_paper(9)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 1)
    workbook.close()
    return file.getvalue()
