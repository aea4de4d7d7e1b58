"""Reading a text as a number, a date or a time, as Excel does in `"1,000"+0` or `">1-Mar-2024"`.

What Excel reads depends on the regional settings, which a file does not record. The readings here
are those of the United States, and each says how far other regions may differ.
"""

import datetime
import enum
import functools
import math
import re
from typing import NamedTuple

#: Day numbers count from here. As in Excel, 1900 has a 29 February, which is day 60.
DAY_ZERO = datetime.date(1899, 12, 30).toordinal()
LEAP_DAY = 60
SECONDS_A_DAY = 86_400
MONTHS = (
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
)  # fmt: skip


class Region(enum.IntEnum):
    """What Excel may make of a text in another region."""

    SAME = 0
    #: It may not read it where we do, or the reverse.
    MAY_DIFFER = 1
    #: It is likely to read another number, as for "1,5" or "2/3/2024".
    DECIDES = 2


class Reading(NamedTuple):
    """`number` is None if the text spells none. A date is counted from 1900."""

    number: float | None
    region: Region = Region.SAME
    is_date: bool = False
    is_time: bool = False


_UNSIGNED = r"(?:\d+\.?\d*|\.\d+)(?:[Ee][+-]?\d+)?"
_PLAIN = re.compile(rf" *([+-]?{_UNSIGNED}) *(%?) *", re.ASCII)
_GROUPED = re.compile(r"(?<![\d.,])[1-9]\d{0,2}(?:,\d{3})+(?![\d,])", re.ASCII)
_DRESSED = re.compile(
    rf"(?:[$€] *)?(?P<sign>[-+(]?) *(?:[$€] *)?(?P<number>{_UNSIGNED}) *"
    r"(?P<unit>[€%]?)(?P<end>\)?)",
    re.ASCII,
)
_FRACTION = re.compile(r"(-?)(\d{1,15}) (\d{1,4})/([1-9]\d{0,3})", re.ASCII)
_TIME = re.compile(
    r"(?:^| +)(?P<hours>\d{1,4})(?=:| [AP])(?::(?P<minutes>\d{0,4})(?::(?P<seconds>\d{1,4}))?"
    r"(?P<fraction>\.\d+)?)?(?: (?P<half>[AP])M?)?$",
    re.ASCII | re.IGNORECASE,
)
_DAY, _MONTH, _NAME = r"(?P<day>\d\d?)", r"(?P<month>\d\d?)", r"(?P<month>[A-Za-z]{3,9})"
_YEAR, _FULL_YEAR = r"(?P<year>\d{4}|\d\d?)", r"(?P<year>\d{4})"
#: Without a year it is the present one, so that the day on which Excel computed it decides too.
_DATES = [
    (re.compile(layout, re.ASCII), region)
    for layout, region in (
        (f"{_FULL_YEAR}[-/]{_MONTH}[-/]{_DAY}", Region.SAME),
        (f"{_DAY}[-/ ]?{_NAME}[-/ ]?{_YEAR}", Region.MAY_DIFFER),
        (f"{_NAME} {_DAY}, {_YEAR}", Region.MAY_DIFFER),
        (f"{_NAME}[-/ ]{_FULL_YEAR}", Region.MAY_DIFFER),
        (f"{_FULL_YEAR}[-/]{_MONTH}", Region.MAY_DIFFER),
        (f"{_MONTH}[-/]{_FULL_YEAR}", Region.MAY_DIFFER),
        (f"{_MONTH}[-/]{_DAY}(?:[-/]{_YEAR})?", Region.DECIDES),
        (f"{_DAY}[-/ ]{_NAME}", Region.DECIDES),
        (f"{_NAME}[-/ ]{_DAY}", Region.DECIDES),
    )
]
#: Only digits and signs, or a date with a word for its month, in any language.
_FOREIGN = re.compile(
    r"[-+\d\s.,'’/:%()$€£¥₴₽]+(?:[Ee][+-]?\d+| ?[AaPp][Mm])?"
    r"|\d\d?[-./ ]+[^\W\d]{3,}[-./ ]+(?:\d\d|\d{4})(?: [\d:]+)?"
)
_FIRST_YEAR_OF_TWO_DIGITS = 1930


def plain_number(text: str) -> float | None:
    """The number in a text such as "-1.5E3" or "5%", which has no groups and no currency."""
    match = _PLAIN.fullmatch(text)
    if not (match and math.isfinite(number := float(match[1]))):
        return None
    return number / 100 if match[2] else number


@functools.lru_cache(maxsize=4096)
def reading(text: str) -> Reading:
    """What Excel takes `text` for where it needs a number.

    >>> [reading(text).number for text in ("1,000.5", "1-Mar-2024", "18:00", "DN50")]
    [1000.5, 45352.0, 0.75, None]
    """
    if (number := plain_number(text)) is not None:
        return Reading(number)
    if not any(map(str.isdigit, text)):
        return Reading(None)
    # A space may lead a number, but not a date.
    found = _amount(text.strip(" ")) or _moment(text.rstrip(" "))
    if found:
        return found
    if _moment(text.strip(" ")):
        return Reading(None, Region.MAY_DIFFER)
    return Reading(None, Region.DECIDES if _FOREIGN.fullmatch(text.strip()) else Region.SAME)


def day_number(year: int, month: int, day: int) -> int:
    """Excel's number of a day. The month and the day may run over into the next."""
    years, month = divmod(month - 1, 12)
    first = datetime.date(year + years, month + 1, 1).toordinal() - DAY_ZERO
    return first - (first <= LEAP_DAY) + day - 1


def _amount(text: str) -> Reading | None:
    """A number with groups of digits, a currency, brackets for its sign, or a fraction."""
    if match := _FRACTION.fullmatch(text):
        size = int(match[2]) + int(match[3]) / int(match[4])
        return Reading(-size if match[1] else size, Region.MAY_DIFFER)
    match = _DRESSED.fullmatch(_GROUPED.sub(lambda x: x[0].replace(",", ""), text))
    if not match or (match["sign"] == "(") != bool(match["end"]):
        return None
    number = plain_number(match["number"] + match["unit"].strip("€"))
    if number is None or sum(map(text.count, "$€%")) > 1:
        return None
    may_be_decimal_comma = text.count(",") == 1 and "." not in text
    return Reading(
        -number if match["sign"] in ("-", "(") else number,
        Region.DECIDES if may_be_decimal_comma else Region.MAY_DIFFER,
    )


def _moment(text: str) -> Reading | None:
    """A date, a time, or a date and then a time."""
    match = _TIME.search(text)
    if not match:
        return _date(text)
    time = _time(match)
    if not time or not match.start():
        return time
    date = _date(text[: match.start()])
    if not date or date.number is None or time.number is None:
        return None
    return Reading(date.number + time.number, max(date.region, time.region), True, True)


def _time(match: re.Match[str]) -> Reading | None:
    hours, minutes, seconds = (float(match[x] or 0) for x in ("hours", "minutes", "seconds"))
    if match["fraction"] and not match["seconds"]:  # "12:30.5" is in minutes and seconds
        hours, minutes, seconds = 0.0, hours, minutes
    overflows = (hours >= 24) + (minutes >= 60) + (seconds >= 60)
    if overflows > (0 if match["half"] else 1) or (match["half"] and hours > 12):
        return None
    if match["half"]:
        hours = hours % 12 + (12 if match["half"] in "Pp" else 0)
    total = hours * 3600 + minutes * 60 + seconds + float(match["fraction"] or 0)
    is_unusual = match["half"] or match["fraction"] or match.string[0] == " "
    region = Region.MAY_DIFFER if is_unusual else Region.SAME
    return Reading(total / SECONDS_A_DAY, region, is_time=True)


def _date(text: str) -> Reading | None:
    for layout, region in _DATES:
        if match := layout.fullmatch(text):
            parts = match.groupdict()
            year = int(parts.get("year") or datetime.date.today().year)
            if year < 100 and len(parts["year"]) <= 2:
                year = _FIRST_YEAR_OF_TWO_DIGITS + (year - _FIRST_YEAR_OF_TWO_DIGITS) % 100
            month, day = _month(parts["month"]), int(parts.get("day") or 1)
            if year >= 1900 and 1 <= month <= 12 and 1 <= day <= _days_in(year, month):
                return Reading(float(day_number(year, month, day)), region, is_date=True)
    return None


def _days_in(year: int, month: int) -> int:
    return 31 if month == 12 else day_number(year, month + 1, 1) - day_number(year, month, 1)


def _month(spelled: str) -> int:
    """The number of a month from its digits or the start of its English name, or else 0."""
    if spelled.isdigit():
        return int(spelled)
    return next((i for i, name in enumerate(MONTHS, 1) if name.startswith(spelled.title())), 0)
