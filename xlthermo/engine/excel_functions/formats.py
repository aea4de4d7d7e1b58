"""TEXT and FIXED: a value written by a format, as an English Excel writes it."""

import decimal
import operator
import re
from typing import Any

from xlthermo.engine.excel_functions._base import excel_function, not_covered, require
from xlthermo.engine.excel_functions.arithmetic import rounded
from xlthermo.engine.excel_functions.format_codes import Section, Token, sections_of
from xlthermo.engine.excel_functions.format_dates import written_date
from xlthermo.engine.excel_functions.format_numbers import written_number
from xlthermo.engine.values import WRONG_TYPE, doubt, guess, number, text, typed_number
from xlthermo.xlsx import Value

_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    "<>": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}
#: As in "0,00", where the comma is hardly meant to group thousands.
_DECIMAL_COMMA = re.compile(r"[0#],(?![0#]{3}(?![0#]))[0#]|^0,0+$|[0#][.\s]##0")


@excel_function("FIXED", "nvb")
def _fixed(value: float, decimals: Value = 2.0, ungrouped: bool = False) -> Value:
    places = int(number(decimals, 2))
    require(places <= 127, WRONG_TYPE)
    layout = ("0" if ungrouped else "#,##0") + ("." + "0" * places if places > 0 else "")
    return _text(rounded(decimal.ROUND_HALF_UP, value, places), layout)


@excel_function("TEXT", "vv")
def _text(value: Any, given: Any) -> str:
    require(type(given) is not bool, WRONG_TYPE)
    layout = text(given)
    require(len(layout) <= 255, WRONG_TYPE)
    sections = sections_of(layout)
    _note_region(layout, sections)
    for_text = sections[-1] if len(sections) == 4 or sections[-1].has("text") else None
    if isinstance(value, str) and (typed := typed_number(value)) is not None:
        value = typed
    if isinstance(value, str | bool):
        return _filled_in(for_text.tokens, text(value)) if for_text else text(value)
    sections = sections[:-1] if for_text else sections
    section, is_signed = _section_for(number(value), sections or sections_of("General"), layout)
    if section.has("date"):
        return written_date(number(value) if is_signed else abs(number(value)), section)
    written, shows_zero = written_number(abs(number(value)), section)
    return "-" + written if is_signed and number(value) < 0 and not shows_zero else written


def _note_region(layout: str, sections: tuple[Section, ...]) -> None:
    """The letters of dates, and the signs for decimals and thousands, depend on the region."""
    why = f"has TEXT with the format {layout!r}, whose result depends on the region"
    for section in sections:
        may_be_foreign_date = section.has("letter") and not section.has("digit")
        if may_be_foreign_date or _DECIMAL_COMMA.search(section.codes):
            guess(why)
        elif section.has("date") or section.has("letter") or set(",e") & set(section.codes):
            doubt(why)


def _filled_in(tokens: tuple[Token, ...], value: str) -> str:
    return "".join(value if kind in ("text", "general") else spelled for kind, spelled in tokens)


def _section_for(value: float, sections: tuple[Section, ...], layout: str) -> tuple[Section, bool]:
    """The section that writes `value`, and whether a minus sign goes before what it writes.

    Without conditions, the sections are for positive numbers, negative ones and zero.
    """
    if not any(section.condition for section in sections):
        if value < 0 and len(sections) > 1:
            return sections[1], False
        return sections[2 if value == 0 and len(sections) > 2 else 0], True
    if not sections[0].condition:
        raise not_covered(f"TEXT with the format {layout!r}")
    if value < 0:
        guess(f"has TEXT with conditions for a negative number, in the format {layout!r}")
    for place, section in enumerate(sections):
        if not section.condition:
            if place == 1 and len(sections) > 2 and value >= 0:  # the second is for negative ones
                continue
            return section, place != 1 or len(sections) == 2
        sign, bound = section.condition
        if _COMPARISONS[sign](value, bound):
            return section, not (sign in ("<", "<=", "=") and bound <= 0)
    raise not_covered(f"TEXT with a number that meets no condition of the format {layout!r}")
