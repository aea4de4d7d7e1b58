"""Excel's number formats: reading a workbook's, choosing one, and showing a number in one."""

import datetime
import math
import re
from collections.abc import Iterable

from xlthermo.functions import CellError
from xlthermo.xlsx.sheet import Value
from xlthermo.xlsx.workbook import SavedWorkbook

GENERAL = "General"
SCIENTIFIC = "0.000E+00"

#: The formats that a file gives by their number alone. Those of money differ from region to region.
_BUILT_IN = {
    1: "0",
    2: "0.00",
    3: "#,##0",
    4: "#,##0.00",
    9: "0%",
    10: "0.00%",
    11: "0.00E+00",
    **dict.fromkeys((5, 6, 37, 38, 41, 42), "#,##0"),
    **dict.fromkeys((7, 8, 39, 40, 43, 44), "#,##0.00"),
    **dict.fromkeys((14, 15, 16, 17), "yyyy-mm-dd"),
    18: "h:mm",
    19: "h:mm:ss",
    20: "h:mm",
    21: "h:mm:ss",
    22: "yyyy-mm-dd h:mm",
}
_LITERAL = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].')
_DIGITS = re.compile(r"[#0?][#0?,]*(?:\.(?P<places>[#0?]*))?(?P<power>[Ee][+-])?")
_JUST_OVER = 1 + 4e-16
_SIGNIFICANT = 4
_MOST_PLACES = 10
_DAY_ZERO = datetime.datetime(1899, 12, 30)
_LAST_DAY = 2_958_465


def formats_of(book: SavedWorkbook) -> list[str]:
    """The number format of each of the workbook's cell styles."""
    package = book.package
    links = package.links(package.main_part).values()
    parts = [link.part for link in links if link.kind == "styles"]
    if not parts:
        return []
    root = package.tree(parts[0])
    codes = {str(number): code for number, code in _BUILT_IN.items()}
    for item in root.iterfind("{*}numFmts/{*}numFmt"):
        codes[item.get("numFmtId", "")] = item.get("formatCode", GENERAL)
    styles = root.iterfind("{*}cellXfs/{*}xf")
    return [codes.get(style.get("numFmtId", ""), GENERAL) for style in styles]


def is_percent(code: str) -> bool:
    """Whether the format shows a fraction as a percentage."""
    return "%" in _bare(code)


def is_date(code: str) -> bool:
    """Whether the format shows a date or a time."""
    return bool(re.search("[dhmsy]", _bare(code), re.IGNORECASE))


def fitting(code: str, values: Iterable[Value], step: float = 0.0) -> str:
    """The format in which to show `values` of a cell whose own format is `code`.

    That is `code` itself, unless it is General, which shows up to 11 digits, or it would hide a
    difference of `step`.

    >>> fitting("General", [1234.5678, 3.14159]), fitting("General", [20.0, 22.5])
    ('0.0', '0.0')
    >>> fitting("0.0%", [0.85]), fitting("0.0%", [0.85], step=0.0002)
    ('0.0%', '0.00%')
    """
    if is_date(code):
        return code
    numbers = [x for x in values if type(x) is float and math.isfinite(x)]
    digits = _DIGITS.search(_bare(code))
    if not digits:
        return _automatic(numbers, step)
    if digits["power"] or not step:
        return code
    needed = _places(step * (100 if is_percent(code) else 1))
    if needed <= len(digits["places"] or ""):
        return code
    if needed > _MOST_PLACES:
        return SCIENTIFIC
    return _fixed(needed, groups="," in digits[0]) + "%" * is_percent(code)


def shown(value: Value, code: str = GENERAL) -> str:
    """`value` much as Excel shows it in the format `code`, without the format's own words.

    >>> shown(0.89212, "0.0%"), shown(1234.5, '#,##0.00 "EUR"'), shown(2 / 3)
    ('89.2%', '1,234.50', '0.6667')
    """
    if isinstance(value, CellError):
        return value.code
    if isinstance(value, bool):
        return str(value).upper()
    if not isinstance(value, float | int):
        return value or ""
    if is_date(code) and 0 <= value <= _LAST_DAY:
        moment = _DAY_ZERO + datetime.timedelta(minutes=round(value * 24 * 60))
        return moment.strftime("%H:%M" if value < 1 else "%Y-%m-%d" + " %H:%M" * bool(value % 1))
    digits = _DIGITS.search(_bare(code)) or _DIGITS.search(_automatic([value], 0.0))
    assert digits
    places, percent = len(digits["places"] or ""), is_percent(code)
    kind = f".{places}E" if digits["power"] else f"{',' * (',' in digits[0])}.{places}f"
    # Excel rounds a half away from zero, and Python to the even digit.
    return format(value * (100 if percent else 1) * _JUST_OVER, f"z{kind}") + "%" * percent


def _bare(code: str) -> str:
    """The format of positive numbers, without its words, colours and padding."""
    return _LITERAL.sub("", code).partition(";")[0].lower().replace("general", "")


def _automatic(numbers: list[float], step: float) -> str:
    """Four digits of the largest number, or fewer if every number ends before that."""
    largest = max(map(abs, numbers), default=0.0)
    if largest and not 1e-4 <= largest < 1e11:
        return SCIENTIFIC
    places = max(_places(largest) + _SIGNIFICANT - 1, 0) if largest else 0
    if smallest := min((abs(x) for x in numbers if abs(x) > 1e-5 * largest), default=0.0):
        places = max(places, _places(smallest) + 1)
    places = min(max(places, _places(step) if step else 0), _MOST_PLACES)
    while places and all(math.isclose(round(x, places - 1), x, rel_tol=1e-13) for x in numbers):
        places -= 1
    return _fixed(places, groups=largest >= 1e5)


def _places(size: float) -> int:
    """The decimal place of the first digit of `size`: 2 for 0.03, and -1 for 30."""
    return -math.floor(math.log10(size) + 1e-9)


def _fixed(places: int, *, groups: bool) -> str:
    return "#,##" * groups + "0" + ("." + "0" * places if places > 0 else "")
