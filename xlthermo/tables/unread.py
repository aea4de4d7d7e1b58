"""The columns of a table that nobody asked for: a note on each, or a refusal.

To pass over a column is harmless, unless it holds an input under a heading that we do not know.
That input would then take its default, and the result would be wrong without a word.
"""

import contextlib
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from xlthermo.core.arguments import Number
from xlthermo.core.units import WrongKindError, conversion
from xlthermo.errors import InputError
from xlthermo.tables.columns import Column, Place
from xlthermo.tables.found import Found
from xlthermo.tables.headers import Heading, plain

_COUNTERS = ("no", "noзп", "noпп", "nr")  # № is "no" when it is plain
#: A heading that starts so is the user's word that the column is not to be read.
_NOTE = re.compile(r"(?i)note|comment|remark|приміт|примеч|комм?ент")
#: An end of a heading that may be no unit, as in "Air in", "Outside t" and "Use per year".
_WORD_OR_UNIT = re.compile(r"\w (?:in|t|h|at|k|(?:per|a|на|в|за) \w+)$")
#: Words that tell what a column with no unit measures, each with a unit of that.
_MEASURES = {
    r"temp|темп": "°C",
    r"press|тиск|давл": "MPa",
    r"flow|витрат|расход": "kg/s",
    r"speed|veloc|швидк|скорос": "m/s",
    r"thick|thk|length|width|height|diam|то[лв]щ|довж|длин|ширин|в[иы]сот|д[иі]ам": "m",
    r"time|hour|hrs|час\b|годин|часо?в|врем": "h",
    r"weight|mass|вага|вес\b|масс?а": "kg",
}
#: Words for numbers that are no physical input at all.
_OTHER_NUMBERS = re.compile(
    r"\b(?:(?:id|rev|sch|dwg|ref|код|рік|год|лист)\b|year|date|built|install|cost|price|budget"
    r"|sched|drawing|sheet|page|revision|code|class|rating|zone|floor|level|elevat|priorit|serial"
    r"|index|item|spec|ціна|цена|варт|стоим|дата|номер|клас|зона|поверх\b|этаж|кресл|черт)"
    r"|\b(?:qty|quantity|count|valve|flange|elbow|fitting|support|кільк|колич|кол-во)"
    r"|\w.* (?:no\b|nr\b|number|#)|№"
)


def unread_notes(table: Found, taken: set[int], matters: Callable[[Any], bool]) -> list[str]:
    """A note on each column that is not `taken`, if one of its cells `matters`."""
    notes = []
    for position, heading in _unread(table, taken):
        if not any(map(matters, table.filled(position))):
            continue
        if str(heading):
            notes.append(f"{table.source}: the column {str(heading)!r} is unknown, and is not used")
        elif not table.grid.generated:
            notes.append(f"{table.source}: column {position + 1} has no heading, and is not used")
    return notes


def refuse_overlooked(table: Found, columns: Sequence[Column], places: Mapping[str, Place]) -> None:
    """Refuse a table in which an unread column could be one that is left to its default."""
    if table.grid.generated:
        return  # its other columns are our own results
    taken = {position for place in places.values() for position in place.positions}
    given = {name for name, place in places.items() if any(map(table.filled, place.positions))}
    defaulted = [c for c in columns if c.has_default and not c.required and c.name not in given]
    for position, heading in _unread(table, taken):
        names = [c.name for c in defaulted if _could_be(table, position, heading, c)]
        if names:
            which = f"the column {str(heading)!r}" if str(heading) else f"column {position + 1}"
            listed = " or ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
            raise InputError(
                f"{table.source}: {which} is unknown, and could be {listed}, which the table does "
                f"not give. If it is, head it {'so' if names[1:] else listed}; if not, start its "
                "heading with 'note'"
            )


def _unread(table: Found, taken: set[int]) -> Iterator[tuple[int, Heading]]:
    """The columns that are not `taken`, but for one that counts the rows."""
    width = max(map(len, table.rows.values()), default=0)
    for position in range(len(table.headings) if table.grid.separator else width):
        heading = table.headings[position] if position < len(table.headings) else Heading("")
        if position not in taken and not _counts_rows(table, position, heading):
            yield position, heading


def _counts_rows(table: Found, position: int, heading: Heading) -> bool:
    """A 1 and a 2 may be inches of insulation, unless they stand first and have no unit."""
    if plain(str(heading)) in _COUNTERS:
        return True
    cells = [str(cell).removesuffix(".0") for cell in table.filled(position)]
    rising = any(cells == [str(n + i) for i in range(len(cells))] for n in (0, 1))
    is_first = not any(map(table.filled, range(position)))
    return rising and not _unit(heading) and (is_first or len(cells) > 2)


def _could_be(table: Found, position: int, heading: Heading, column: Column) -> bool:
    """Whether the heading allows it, and at least half of the numbers are within its range."""
    numbers, words = table.numbers(position), str(heading).casefold()
    if not numbers or _NOTE.match(words):
        return False
    if not words and 2 * len(numbers) < len(table.rows):
        return False  # a jotting beside the table
    is_hinted = any(hint in words for hint in column.hints)
    if is_hinted or column.kind is None:
        return is_hinted
    units = {_unit(heading), ""} if _WORD_OR_UNIT.search(words) else {_unit(heading)}
    return any(
        2 * sum(_fits(table, number, unit, column.kind) for number in numbers) >= len(numbers)
        for unit in units
        if unit or _words_allow(words, column.kind)
    )


def _unit(heading: Heading) -> str:
    return next((unit for _, unit in heading.readings() if unit), "")


def _words_allow(words: str, kind: Number) -> bool:
    measures = [unit for word, unit in _MEASURES.items() if re.search(rf"\b(?:{word})", words)]
    if not measures:
        return not _OTHER_NUMBERS.search(words)
    for unit in measures:
        with contextlib.suppress(WrongKindError):
            conversion(unit, kind.unit)
            return True
    return False


def _fits(table: Found, number: float | str, unit: str, kind: Number) -> bool:
    try:
        kind.accept("", table.quantity(number, unit))
    except InputError as error:
        return "ambiguous" in str(error)  # then one of its readings may fit
    return True
