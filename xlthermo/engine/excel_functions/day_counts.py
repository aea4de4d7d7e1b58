"""Counting the days between two dates: working days, and days in years of 360."""

import calendar
from typing import Any

from xlthermo.engine.excel_functions._base import excel_function, require
from xlthermo.engine.excel_functions.dates import date_parts, day_of_week, whole_day
from xlthermo.engine.values import WRONG_TYPE, Block, doubt, number
from xlthermo.functions import OMITTED

Date = tuple[int, int, int]


def _ends_february(date: Date) -> bool:
    year, month, day = date
    return month == 2 and day == (29 if calendar.isleap(year) or year == 1900 else 28)


def _in_months_of_30(start: Date, end: Date, start_day: int, end_day: int) -> int:
    """The days between two dates, once their days of the month have been adjusted."""
    return 360 * (end[0] - start[0]) + 30 * (end[1] - start[1]) + end_day - start_day


@excel_function("DAYS360", "nnb")
def _days360(first: float, last: float, is_european: bool = False) -> int:
    start, end = date_parts(first), date_parts(last)
    start_day = 30 if not is_european and _ends_february(start) else min(start[2], 30)
    end_day = min(end[2], 30) if is_european or start_day == 30 else end[2]
    return _in_months_of_30(start, end, start_day, end_day)


def _american_360(start: Date, end: Date) -> int:
    """As YEARFRAC counts, which differs from DAYS360 at the end of February."""
    start_day, end_day = start[2], end[2]
    if start_day >= 30:
        start_day, end_day = 30, min(end_day, 30)
    elif _ends_february(start):
        start_day, end_day = 30, 30 if _ends_february(end) else end_day
    return _in_months_of_30(start, end, start_day, end_day)


def _actual_year(start: Date, end: Date) -> float:
    """The length of the year for a span of up to a year, or else the mean of those it touches."""
    years = range(start[0], end[0] + 1)
    if len(years) == 2 and end[1:] <= start[1:]:
        has_leap_day = any(calendar.isleap(x) and start <= (x, 2, 29) <= end for x in years)
        return 366 if has_leap_day else 365
    return 365 + calendar.leapdays(years.start, years.stop) / len(years)


@excel_function("YEARFRAC", "nnn")
def _yearfrac(one: float, other: float, basis: float = 0.0) -> float:
    first, last = sorted((whole_day(one), whole_day(other)))
    start, end = date_parts(first), date_parts(last)
    require(0 <= basis < 5)
    match int(basis):
        case 0:
            return _american_360(start, end) / 360
        case 1:
            return (last - first) / _actual_year(start, end)
        case 2:
            return (last - first) / 360
        case 3:
            return (last - first) / 365
    return _days360(first, last, is_european=True) / 360


def _weekend(given: Any) -> set[int]:
    """The days off, with Monday as 0, from Excel's number or a text such as "0000011"."""
    if isinstance(given, str):
        require(len(given) == 7 and set(given) <= set("01"), WRONG_TYPE)
        return {day for day, is_off in enumerate(given) if is_off == "1"}
    code = int(number(given, 1))
    require(1 <= code <= 7 or 11 <= code <= 17)
    if code <= 7:  # 1 is Saturday and Sunday, and each further code is a day later
        return {(calendar.SATURDAY + code - 1) % 7, (calendar.SUNDAY + code - 1) % 7}
    return {(calendar.SUNDAY + code - 11) % 7}


def _holidays(given: Any, weekend: set[int]) -> set[int]:
    """The holidays that do not fall on a weekend."""
    values = [] if given is OMITTED else Block.of(given).flat
    require(bool not in map(type, values), WRONG_TYPE)
    days = {whole_day(number(value)) for value in values if value is not None}
    return {day for day in days if day_of_week(day) not in weekend}


@excel_function("NETWORKDAYS.INTL", "nnva")
def _working_days(start: float, end: float, off: Any = OMITTED, holidays: Any = OMITTED) -> int:
    first, last = sorted((whole_day(start), whole_day(end)))
    weekend = _weekend(off)
    weeks, rest = divmod(last - first + 1, 7)
    count = weeks * (7 - len(weekend))
    count += sum(day_of_week(first + day) not in weekend for day in range(rest))
    count -= sum(first <= day <= last for day in _holidays(holidays, weekend))
    return count if int(start) <= int(end) else -count


@excel_function("WORKDAY.INTL", "nnva")
def _workday(start: float, days: float, off: Any = OMITTED, holidays: Any = OMITTED) -> int:
    day, weekend = whole_day(start), _weekend(off)
    require(len(weekend) < 7, WRONG_TYPE)
    if days < 0 and days % 1:
        doubt("goes back by a fraction of a working day, which Excel may round either way")
    closed, step, left = _holidays(holidays, weekend), 1 if days > 0 else -1, abs(int(days // 1))
    while left:
        day = whole_day(day + step)
        left -= day_of_week(day) not in weekend and day not in closed
    return day


@excel_function("NETWORKDAYS", "nna")
def _working_weekdays(start: float, end: float, holidays: Any = OMITTED) -> int:
    return _working_days(start, end, OMITTED, holidays)


@excel_function("WORKDAY", "nna")
def _working_weekday(start: float, days: float, holidays: Any = OMITTED) -> int:
    return _workday(start, days, OMITTED, holidays)
