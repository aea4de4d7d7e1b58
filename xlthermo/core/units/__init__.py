"""Numbers as people type them: "10 bar", "400 °F", "0,273 м", "0.9 kcal/(m·h·°C)".

The spellings are read here, strictly; what each unit amounts to comes from Pint.
"""

import math
import re
from collections.abc import Callable

from xlthermo.core.units.common import COMMON, Spelling, spellings
from xlthermo.core.units.converting import Conversion, WrongKindError, conversion, convert
from xlthermo.core.units.numbers import read_number
from xlthermo.core.units.reading import readings
from xlthermo.errors import InputError, format_number

__all__ = [
    "COMMON",
    "Conversion",
    "Spelling",
    "WrongKindError",
    "conversion",
    "convert",
    "format_number",
    "in_language",
    "is_unit",
    "language_of",
    "parse_quantity",
    "read_number",
    "spellings",
]

#: Rare units that are common symbols.
_SYMBOLS = {"a", "а", "r", "p", "р", "п", "st", "ст", "gr", "ps", "cv", "tr", "rt", "mt", "kp", "-"}
#: Units that are people on a roster.
_NAMES = {"Pascal", "Паскаль", "Kelvin", "Newton", "Miles", "Stokes", "Watt", "Watts", "Ton", "Gal"}
_HOUR_OR_YEAR = re.compile(r"(?i)(?<![^\W\d])(?<!Вт[·⋅∙*. -])год(?![^\W\d])")


def parse_quantity(
    text: str,
    unit: str,
    *,
    decimal_comma: bool = False,
    possible: Callable[[float], bool] = math.isfinite,
) -> float:
    """The number in `text`, converted to `unit`. A bare number is taken to be in `unit`.

    The unit "°C" is a temperature and "K" a temperature difference. "1,250" could mean two things
    and is refused, unless the caller knows that the comma is a `decimal_comma`. So is "5 mw",
    unless only one of its two values is `possible`.

    >>> parse_quantity("0,273 м", "mm"), round(parse_quantity("10 barg", "MPa"), 6)
    (273.0, 1.101325)
    """
    value, given = read_number(text, decimal_comma=decimal_comma)
    return convert(value, given, unit, possible) if given else value


def is_unit(text: str) -> bool:
    """Whether `text` is a unit that `convert` knows, and not more likely a symbol or a name."""
    rather = text.casefold() in _SYMBOLS or text in _NAMES
    return bool(text) and not rather and bool(readings(text))


def in_language(text: str, language: str | None) -> str:
    """`text` with "год" made plain: it is an hour in Ukrainian and a year in Russian.

    Text that is neither a unit nor a quantity stays as it is.

    >>> in_language("36 т/год", "uk"), in_language("36 т/год", "ru"), in_language("т/год", "en")
    ('36 т/h', '36 т/year', 'т/год')
    """
    word = {"uk": "h", "ru": "year"}.get(language or "")
    if not word or "год" not in text.casefold():
        return text
    try:
        unit = read_number(text, decimal_comma=True)[1]
    except InputError:
        unit = text
    return _HOUR_OR_YEAR.sub(word, text) if readings(unit) else text


def language_of(text: str) -> str | None:
    """ "uk" or "ru", if `text` has letters of just one of the two alphabets."""
    own = {"uk": "(?i)[іїєґ]", "ru": "(?i)[ыэъё]"}
    found = [language for language, letters in own.items() if re.search(letters, text)]
    return found[0] if len(found) == 1 else None
