"""Dates and times. As in Excel, the year 1900 has a 29 February, which is day 60."""

import calendar
import datetime

from xlthermo.engine.excel_functions._base import excel_function, require, supply
from xlthermo.engine.values import DATE_SHIFT, DAY_ZERO, NO_NUMBER

_LEAP_DAY, _LAST_DAY, _SECONDS = 60, 2_958_465, 86_400


def _parts(serial: float) -> tuple[int, int, int]:
    require(serial >= 0)
    day = int(serial + 0.5 / _SECONDS) + DATE_SHIFT.get()
    if day in (0, _LEAP_DAY):
        return (1900, 2, 29) if day else (1900, 1, 0)
    date = datetime.date.fromordinal(DAY_ZERO + day + (day < _LEAP_DAY))
    return date.year, date.month, date.day


def _serial(year: int, month: int, day: int) -> int:
    years, month = divmod(month - 1, 12)
    first = datetime.date(year + years, month + 1, 1).toordinal() - DAY_ZERO
    serial = first - (first <= _LEAP_DAY) + day - 1
    require(DATE_SHIFT.get() <= serial <= _LAST_DAY)
    return serial - DATE_SHIFT.get()


@excel_function("DATE", "nnn")
def _date(year: float, month: float, day: float) -> int:
    require(year >= 0)
    return _serial(int(year) + 1900 * (year < 1900), int(month // 1), int(day // 1))


@excel_function("EOMONTH", "nn")
def _eomonth(start: float, months: float) -> int:
    year, month, _ = _parts(start)
    return _serial(year, month + int(months) + 1, 0)


@excel_function("EDATE", "nn")
def _edate(start: float, months: float) -> int:
    year, month, day = _parts(start)
    return min(_serial(year, month + int(months), day), _eomonth(start, months))


@excel_function("WEEKDAY", "nn")
def _weekday(serial: float, style: float = 1.0) -> int:
    kind, day = int(style), int(serial) + DATE_SHIFT.get()
    require(serial >= 0 and (1 <= kind <= 3 or 11 <= kind <= 17))
    first = calendar.SUNDAY if kind == 1 else max(kind - 11, calendar.MONDAY)
    return (day + calendar.SATURDAY - first) % 7 + (kind != 3)


@excel_function("TIME", "nnn")
def _time(hours: float, minutes: float, seconds: float) -> float:
    total = int(hours) * 3600 + int(minutes) * 60 + int(seconds)
    require(total >= 0)
    return total % _SECONDS / _SECONDS


def _seconds(serial: float) -> int:
    require(serial >= 0)
    return int(serial % 1 * _SECONDS + 0.5) % _SECONDS


@excel_function("NOW", "")
def _now() -> float:
    since = datetime.datetime.now() - datetime.datetime.fromordinal(DAY_ZERO)
    return since.total_seconds() / _SECONDS - DATE_SHIFT.get()


excel_function("TODAY", "")(lambda: int(_now()))
excel_function("DAYS", "nn")(
    lambda end, start: end // 1 - start // 1 if min(end, start) >= 0 else NO_NUMBER
)
supply(
    "n",
    {
        "YEAR": lambda serial: _parts(serial)[0],
        "MONTH": lambda serial: _parts(serial)[1],
        "DAY": lambda serial: _parts(serial)[2],
        "HOUR": lambda serial: _seconds(serial) // 3600,
        "MINUTE": lambda serial: _seconds(serial) // 60 % 60,
        "SECOND": lambda serial: _seconds(serial) % 60,
    },
)
