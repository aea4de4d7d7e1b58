"""A table of cases: a column for each input, headed by its name, its label or its address."""

import difflib
import functools
import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from xlthermo.errors import InputError
from xlthermo.solving import Term
from xlthermo.solving.sheet import terms_of
from xlthermo.studies.model import Model
from xlthermo.studies.statement import typed
from xlthermo.studies.values import Vary, value_for
from xlthermo.tables.files import read_grids
from xlthermo.tables.finding import find_tables
from xlthermo.tables.found import Found
from xlthermo.tables.grids import is_empty
from xlthermo.tables.headers import Heading, plain
from xlthermo.xlsx import Value
from xlthermo.xlsx.addresses import Area
from xlthermo.xlsx.captions import Caption, without_unit

_MOST_LABELLED = 500  # inputs, among whose labels a heading is looked for
_REFERENCE = re.compile(r"(?:.+!)?[\w$.\\]+")
_ADDRESS = re.compile(r"[A-Z]{1,3}\d+", re.IGNORECASE)


@dataclass(frozen=True)
class CaseTable:
    """Inputs that vary together, row by row. `names` calls the rows, and its reference heads them.

    `notes` say what else the table's file holds.
    """

    columns: tuple[Vary, ...]
    names: Vary | None = None
    notes: tuple[str, ...] = field(default=(), compare=False)


def read_cases(
    model: Model, source: str | os.PathLike[str], terms: Sequence[Term], encoding: str | None = None
) -> CaseTable:
    """The table in a file, or in a range of the model whose first row holds the headings.

    A heading that is a label is looked for among the inputs of `terms`.
    """
    finder, path = _Finder(model, terms), Path(source)
    if isinstance(source, str) and not os.path.exists(source) and not path.suffix[1:].isalpha():  # noqa: PTH110
        return _from_range(finder, source)
    tables = find_tables(read_grids(path, encoding), finder.score)
    if not tables:
        raise InputError(
            f"{path.name} has no header row that names an input: head each column with a cell's "
            "defined name, its label or its address"
        )
    best = [table for table in tables if table.score == max(each.score for each in tables)]
    if best[1:]:
        sources = "; ".join(dict.fromkeys(table.source for table in best))
        raise InputError(f"there is more than one table of cases ({sources}): keep one")
    return _from_file(finder, best[0])


@dataclass(frozen=True)
class _Match:
    """A column's input, the reference that stands for it, and the unit of its heading."""

    caption: Caption
    reference: str
    unit: str

    @property
    def is_converted(self) -> bool:
        """Whether the heading's unit can be held against the cell's."""
        return bool(self.caption.unit) or self.unit == "%"


class _Finder:
    """Tells which input a heading names."""

    def __init__(self, model: Model, terms: Sequence[Term]) -> None:
        self.model = model
        self.inputs = model.feeding(terms)[0]
        self.match = functools.cache(self._match)

    @functools.cached_property
    def labelled(self) -> dict[str, list[Caption]]:
        """The inputs by their labels and their names, as `plain` spells those."""
        found: dict[str, list[Caption]] = {}
        for caption in map(self.model.captions.of, self.inputs[:_MOST_LABELLED]):
            for words in {plain(caption.label), plain(caption.name)} - {""}:
                found.setdefault(words, []).append(caption)
        return found

    def score(self, headings: list[Heading]) -> int:
        return sum(bool(self.match(heading)) for heading in headings if heading.text)

    def sort(self, headings: Sequence[Heading], source: str) -> dict[int, _Match]:
        """The columns that name inputs. A heading that nearly names one is an error."""
        matches = {i: match for i, x in enumerate(headings) if x.text and (match := self.match(x))}
        taken = {match.caption.cell for match in matches.values()}
        free = {words: x for words, x in self.labelled.items() if x[0].cell not in taken or x[1:]}
        for heading in (x for i, x in enumerate(headings) if x.text and i not in matches):
            for words, _ in _readings(heading):
                for near in difflib.get_close_matches(plain(words), free, 1, 0.8):
                    options = " or ".join(map(str, free[near]))
                    raise InputError(
                        f"{source}: is the column {heading.text!r} {options}? Rename it"
                    )
        return matches

    def _match(self, heading: Heading) -> _Match | None:
        for words, unit in _readings(heading):
            words = words.strip()
            by_label = self.labelled.get(plain(words), [])
            caption = self._named(words)
            # A heading such as "T1" or "CO2" is also an address, most often by chance.
            if caption and (caption.cell in self.inputs or not _ADDRESS.fullmatch(words)):
                return _Match(caption, words, unit)
            if len(by_label) == 1:
                return _Match(by_label[0], by_label[0].name or str(by_label[0].cell), unit)
            if caption and self.model.values([caption.cell]) != [None]:
                return _Match(caption, words, unit)
        return None

    def _named(self, words: str) -> Caption | None:
        try:
            return self.model.cell(words, "a heading") if _REFERENCE.fullmatch(words) else None
        except InputError:
            return None


def _readings(heading: Heading) -> list[tuple[str, str]]:
    """Each way to take a heading as words and a unit, which may be one of money."""
    return [*heading.readings(), without_unit(heading.text)]


def _from_file(finder: _Finder, table: Found) -> CaseTable:
    matches, notes = finder.sort(table.headings, table.source), table.notes()
    # A scenario may well be called "Average", so only what ends the table is taken for a total.
    last = max(table.rows, default=0)
    notes += [f"{table.place(x)} is left out as a total" for x in table.summaries if x > last]
    rows = []
    for row, cells in sorted((table.rows | table.summaries).items()):
        if row <= last and all(is_empty(cells[i]) for i in matches) and len(table.headings) > 1:
            notes.append(f"{table.place(row)} has no value for any input, and is left out")
        elif row <= last:
            rows.append(row)
    notes += [
        f"no unit stands beside {x.caption}, so its values are taken in {x.unit} as they are"
        for x in matches.values()
        if x.unit and not x.is_converted
    ]
    if not rows:
        raise InputError(f"{table.source} has a header and no rows")
    columns = [
        Vary(match.reference, tuple(_column(finder.model, table, rows, i, match)))
        for i, match in matches.items()
    ]
    others = [
        i
        for i in range(len(table.headings))
        if i not in matches
        and not all(is_empty(table.rows.get(x, [None] * (i + 1))[i]) for x in rows)
    ]
    names = None
    if others and _holds_names(others[0], matches, table.cell(rows[0], others[0])):
        i = others.pop(0)
        called = (_name(table, table.cell(row, i)) for row in rows)
        names = Vary(table.headings[i].text or "Case", tuple(called))
    notes += [_unused(table.source, table.headings[i], i) for i in others]
    return CaseTable(tuple(columns), names, tuple(notes))


def _column(model: Model, table: Found, rows: list[int], i: int, match: _Match) -> list[Value]:
    (current,) = model.values([match.caption.cell])
    values: list[Value] = []
    for row in rows:
        try:
            cell = table.cell(row, i)
            if cell is not None and not isinstance(current, str):
                cell = table.quantity(cell, match.unit if match.is_converted else "")
            values.append(value_for(match.caption, current, cell))
        except InputError as error:
            raise InputError(f"{table.place(row)}: {error}") from error
    return values


def _name(table: Found, cell: float | str | None) -> Value:
    """A case's name; as a number if it is one, like the hour of the year."""
    try:
        number = None if cell is None else table.quantity(cell, "")
    except InputError:
        return cell
    return number if isinstance(number, float) else cell


def _from_range(finder: _Finder, reference: str) -> CaseTable:
    model = finder.model
    try:
        area, *more = terms_of(model.sheet, reference, "the table of cases")
    except InputError as error:
        raise InputError(f"there is no file {reference}, and it is no range: {error}") from error
    if more or not isinstance(area, Area) or area.shape[0] < 2:
        raise InputError(f"{reference} must be one range, with a row of headings and rows below it")
    top = model.evaluate(str(area._replace(bottom=area.top)), "the headings")
    headings = [Heading(typed(value).strip()) for value in top]
    matches = finder.sort(headings, reference)
    if not matches:
        raise InputError(f"no heading in the first row of {reference} names an input")
    below = [
        area._replace(top=area.top + 1, left=x, right=x) for x in range(area.left, area.right + 1)
    ]
    for match in matches.values():
        if match.is_converted and match.unit not in ("", match.caption.unit):
            raise InputError(f"{reference} has {match.caption} in {match.unit}, unlike the model")
    others = [i for i, heading in enumerate(headings) if i not in matches and heading.text]
    names = None
    if others and _holds_names(others[0], matches, model.values([below[others[0]].first])[0]):
        names = Vary(headings[others[0]].text, str(below[others.pop(0)]))
    columns = tuple(Vary(match.reference, str(below[i])) for i, match in matches.items())
    return CaseTable(columns, names, tuple(_unused(reference, headings[i], i) for i in others))


def _holds_names(column: int, matches: dict[int, _Match], first: Value) -> bool:
    """Whether a column that names no input calls the rows: it comes first, or it holds text."""
    return column < min(matches) or (isinstance(first, str) and first[:1].isalpha())


def _unused(source: str, heading: Heading, column: int) -> str:
    which = f"the column {str(heading)!r}" if heading.text else f"column {column + 1}"
    return f"{source}: {which} names no input, and is not used"
