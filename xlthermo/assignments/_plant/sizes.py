"""A pipe's outer diameter from its nominal size, as line lists write that."""

import re

from xlthermo.core.units import convert, is_unit, read_number
from xlthermo.errors import InputError
from xlthermo.physics.piping import pipe_size

#: The columns that hold a nominal size. A `bore` is a DN, but in Britain it may be in inches.
NOMINAL = ("dn", "nps", "bore", "size")

_METRIC, _INCHES = "DN", "NPS"
#: What a word before or after a size says of it. NB, the nominal bore, says nothing.
_WORDS = {"dn": _METRIC, "ду": _METRIC, "dy": _METRIC, "nps": _INCHES, "nb": "", "nominal": ""}
_ANY_WORD = "|".join(_WORDS)
_WORDED = re.compile(rf"(?:({_ANY_WORD})[ .=-]*)?(.*?)(?: ?({_ANY_WORD}))?", re.IGNORECASE)
#: Below this, a nominal bore is as likely to be in inches as in mm: in SI, and in US units.
_LEAST_SURE_DN, _LEAST_SURE_DN_US = 15, 50


def outer_diameter(column: str, text: str, heading_unit: str, *, us: bool) -> float:
    """The outer diameter, m, for the `text` in one of the `NOMINAL` columns.

    What the cell states comes first, then the heading's unit, and last the column's name.

    >>> [outer_diameter("dn", x, "", us=False) for x in ("150", '6"', "150 mm", "NPS 6")]
    [0.1683, 0.1683, 0.1683, 0.1683]
    """
    parts = _WORDED.fullmatch(text)
    assert parts
    system = _WORDS.get((parts[1] or parts[3] or "").lower(), "")
    size, unit = _number_and_unit(parts[2])
    if not (system or unit):
        system = _WORDS.get(heading_unit.lower(), "")
        unit = "" if heading_unit.lower() in _WORDS else heading_unit
    if unit:
        size, by_unit = _in_mm_or_inches(size, unit)
        if system not in ("", by_unit):
            raise InputError(f"the size {text} is both a DN and in inches: write one of them")
        system = by_unit
    system = system or _by_the_column(column, size, us=us)
    try:
        return float(pipe_size(f"{system}{size:g}", "STD")[0])
    except InputError:
        raise InputError(
            f"no pipe has the size {system} {size:g}; an outer diameter belongs under d_pipe or OD"
        ) from None


def _number_and_unit(text: str) -> tuple[float, str]:
    """A fraction, such as 1-1/2, is always in inches."""
    if re.fullmatch(r"(\d+[ -])?\d/\d|\d* ?[¼-¾⅛-⅞]", text):
        text += " in"
    return read_number(text, decimal_comma=True)


def _in_mm_or_inches(size: float, unit: str) -> tuple[float, str]:
    if not is_unit(unit):
        raise InputError(f"{unit!r} is no unit of a nominal size: write mm or in")
    if convert(1, unit, "in") == 1:
        return size, _INCHES
    return round(convert(size, unit, "mm"), 6), _METRIC


def _by_the_column(column: str, size: float, *, us: bool) -> str:
    """The system of a bare number."""
    if column in ("dn", "nps"):
        return _WORDS[column]
    if not size.is_integer() or (us and column == "size"):
        return _INCHES
    if column == "bore" and size >= (_LEAST_SURE_DN_US if us else _LEAST_SURE_DN):
        return _METRIC
    raise InputError(
        f"the size {size:g} may be a DN or inches: write DN{size:g} or NPS {size:g}, "
        "or add mm or in to the heading"
    )
