"""The user's line list, as rows of values in the workbook's units."""

import re
from collections.abc import Mapping
from typing import Any

from xlthermo.assignments._plant.sizes import NOMINAL, outer_diameter
from xlthermo.assignments._plant.units import Units
from xlthermo.assignments.framework.case import Case
from xlthermo.assignments.pipe_insulation._materials import Materials
from xlthermo.core.arguments import Number
from xlthermo.errors import InputError
from xlthermo.tables import Column, Record
from xlthermo.tables.headers import Heading

#: What a list says of a bare pipe, in place of a material.
_BARE = re.compile(r"(?i)no?|none|nil|bare|n/?a|uninsulated|нет|немає|без .*")
#: Line lists often give the purpose of the insulation by a code this short, such as H or PP.
_LONGEST_CODE = 3
_OF_INSULATION = ("insul", "lagg", "isol", "изол", "ізол")
_A_YEAR = re.compile(r"(?i) ?(/|per |на |в ) ?(a|y|yr|year|annum|рік|год)$")


class _Hours(Column):
    """The hours are those of a year, so "h/yr" is their unit as much as "h" is."""

    def unit_under(self, heading: Heading) -> str | None:
        unit = super().unit_under(heading)
        return unit and _A_YEAR.sub("", unit)


def read_lines(
    case: Case, units: Units, kinds: Mapping[str, Number], materials: Materials, most: int
) -> list[dict[str, Any]]:
    """The rows of the file given with `--table`. `kinds` are its columns of numbers, in SI."""
    path = case.user_table()
    assert path
    texts = [_column(case, name) for name in ("line", "insulation", "material", *NOMINAL)]
    numbers = [_column(case, name, units.kind(kind)) for name, kind in kinds.items()]
    records = case.read_table(path, [*texts, *numbers])
    if len(records) > most:
        raise InputError(f"{path.name} has {len(records)} lines; a workbook takes {most}")
    if all(record["thickness"] is None for record in records):
        if insulated := next(filter(_says_it_is_insulated, records), None):
            raise InputError(
                f"{insulated.place}: the line has the insulation {insulated['insulation']!r} and "
                "no thickness: add a column thickness, with 0 for a bare pipe"
            )
        case.warnings.append(f"{path.name} gives no thickness, so each line is taken as bare")
    for record in records:
        try:
            if record["d_pipe"] is None:
                record["d_pipe"] = round(float(units.shown("mm", _outer_mm(record, units))), 4)
            if _only_repeats_its_material(record, materials):
                record.update(k_insulation=None, b_insulation=None)
            record["insulation"] = _insulation(case, record, materials, path.name)
        except InputError as error:
            raise InputError(f"{record.place}: {error}") from None
    return list(records)


def _column(case: Case, name: str, kind: Number | None = None) -> Column:
    text = case.book.text
    also = [word for words in text.spellings(f"also.{name}") for word in words.split("; ")]
    return (_Hours if name == "hours" else Column)(
        name,
        kind,
        aliases=[*text.spellings(f"column.{name}"), *text.spellings(name), *also],
        required=name in ("length", "t_fluid"),
        # A line with no diameter is refused, and what the user has set is no default.
        has_default=name != "d_pipe" and name not in case.book.overrides,
        hints=_OF_INSULATION if name == "thickness" else (),
    )


def _outer_mm(record: Record, units: Units) -> float:
    column = next((column for column in NOMINAL if record[column]), None)
    if column is None:
        raise InputError("a line needs its outer diameter d_pipe, or its size as DN or NPS")
    return 1000 * outer_diameter(column, record[column], record.units[column], us=units.us)


def _says_it_is_insulated(record: Record) -> bool:
    return bool(record["insulation"]) and not _BARE.fullmatch(record["insulation"])


def _only_repeats_its_material(record: Record, materials: Materials) -> bool:
    """A workbook of ours shows each material's k and b beside its name, and may be read again."""
    name, k, b = (record[key] for key in ("insulation", "k_insulation", "b_insulation"))
    return None not in (name, k, b) and materials.is_listed(name, k, b)


def _insulation(case: Case, record: Record, materials: Materials, file: str) -> str | None:
    """The insulation that the row names, if it needs one: a line's own conductivity comes first.

    A column headed just "material" may as well be the pipe's, so an unknown name there is no error.
    """
    name = record["insulation"] or record["material"]
    if record["k_insulation"] is not None or not name or _BARE.fullmatch(name):
        return None
    try:
        return materials.accept("insulation", name)
    except InputError as error:
        is_a_name = len(record["insulation"] or "") > _LONGEST_CODE
        if is_a_name and "k_insulation" not in case.book.overrides:
            raise InputError(f"{error} (for another material, give k_insulation)") from None
    note = f"{file}: {name!r} is no known insulation, so its lines take the site's"
    if note not in case.warnings:
        case.warnings.append(note)
    return None
