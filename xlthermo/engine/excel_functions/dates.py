"""Dates and times. As in Excel, the year 1900 has a 29 February, which is day 60."""

import calendar
import datetime
import functools

from xlthermo.engine.excel_functions._base import excel_function, require, supply
from xlthermo.engine.typed import DAY_ZERO, LEAP_DAY, SECONDS_A_DAY, day_number, reading
from xlthermo.engine.values import DATE_SHIFT, WRONG_TYPE, Failure, doubt, number, typed_number
from xlthermo.xlsx import Value

#: 31 December 9999.
LAST_DAY = 2_958_465


def whole_day(serial: float) -> int:
    """The day of a moment, which must lie within Excel's calendar."""
    require(0 <= serial < LAST_DAY + 1 - DATE_SHIFT.get())
    return int(serial)


def date_parts(serial: float) -> tuple[int, int, int]:
    """The year, the month and the day of a moment, to the nearest second."""
    require(serial >= 0)
    day = whole_day(serial + 0.5 / SECONDS_A_DAY) + DATE_SHIFT.get()
    if day in (0, LEAP_DAY):
        return (1900, 2, 29) if day else (1900, 1, 0)
    date = datetime.date.fromordinal(DAY_ZERO + day + (day < LEAP_DAY))
    return date.year, date.month, date.day


def day_of_week(day: int) -> int:
    """From 0 for a Monday to 6 for a Sunday."""
    return (day + DATE_SHIFT.get() + calendar.SATURDAY) % 7


def serial_of(year: int, month: int, day: int) -> int:
    """The workbook's number of a day. The month and the day may run over into the next."""
    return whole_day(day_number(year, month, day) - DATE_SHIFT.get())


@excel_function("DATE", "nnn")
def _date(year: float, month: float, day: float) -> int:
    require(0 <= year < 10_000)
    if (month < 0 and month % 1) or (day < 0 and day % 1):
        doubt("gives DATE a negative fraction, which Excel may round either way")
    return serial_of(int(year) + 1900 * (year < 1900), int(month // 1), int(day // 1))


@excel_function("EOMONTH", "nn")
def _eomonth(start: float, months: float) -> int:
    year, month, _ = date_parts(start)
    return serial_of(year, month + int(months) + 1, 0)


@excel_function("EDATE", "nn")
def _edate(start: float, months: float) -> int:
    year, month, day = date_parts(start)
    return min(serial_of(year, month + int(months), day), _eomonth(start, months))


def _first_weekday(style: int) -> int:
    """The day that starts the week, for a style of WEEKDAY or WEEKNUM."""
    require(style in (1, 2) or 11 <= style <= 17)
    return {1: calendar.SUNDAY, 2: calendar.MONDAY}.get(style, style - 11)


@excel_function("WEEKDAY", "nn")
def _weekday(serial: float, style: float = 1.0) -> int:
    require(serial >= 0)
    day = day_of_week(whole_day(serial + 0.5 / SECONDS_A_DAY))
    return day if int(style) == 3 else (day - _first_weekday(int(style))) % 7 + 1


@excel_function("ISOWEEKNUM", "n")
def _iso_week(serial: float) -> int:
    """A week belongs to the year of its Thursday."""
    day = whole_day(serial)
    thursday = day - day_of_week(day) + calendar.THURSDAY
    if thursday < 1:
        return 52 if not DATE_SHIFT.get() else 53  # the last week of 1899 or of 1903
    return (thursday - serial_of(date_parts(thursday)[0], 1, 1)) // 7 + 1


@excel_function("WEEKNUM", "nv")
def _week(serial: float, style: Value = 1.0) -> int:
    kind, day = int(number(style, 1)), whole_day(serial)
    if kind == 21:
        return _iso_week(serial)
    new_year = serial_of(date_parts(day)[0], 1, 1)
    days_missing = (day_of_week(new_year) - _first_weekday(kind)) % 7  # from the first week
    return (day - new_year + days_missing) // 7 + 1


@excel_function("DATEDIF", "nnt")
def _datedif(start: float, end: float, unit: str) -> int:
    """Whole years, months or days, or in "YM", "YD" and "MD" what is left over of the second."""
    first, last = whole_day(start), whole_day(end)
    require(first <= last and unit.upper() in ("Y", "M", "D", "YM", "YD", "MD"))
    (year, month, day), (end_year, end_month, end_day) = date_parts(first), date_parts(last)
    months = 12 * (end_year - year) + end_month - month - (end_day < day)
    if unit.upper() == "MD":
        return last - serial_of(year, month + months, day)
    if unit.upper() == "YD":
        doubt('has DATEDIF with "YD", which Excel counts in its own way around leap years')
        is_past = (end_month, end_day) >= (month, day)
        return serial_of(year + (not is_past), end_month, end_day) - first
    return {"Y": months // 12, "M": months, "D": last - first, "YM": months % 12}[unit.upper()]


def _typed_moment(wants_date: bool, value: Value) -> float:
    """DATEVALUE and TIMEVALUE take only a text that spells a date, a time or both."""
    require(isinstance(value, str), WRONG_TYPE)
    spelled = str(value).strip(" ")
    found, moment = reading(spelled), typed_number(spelled)
    if moment is None or not (found.is_date or found.is_time):
        raise Failure(WRONG_TYPE)
    return moment // 1 if wants_date else moment % 1


excel_function("DATEVALUE", "v")(functools.partial(_typed_moment, True))
excel_function("TIMEVALUE", "v")(functools.partial(_typed_moment, False))


@excel_function("TIME", "nnn")
def _time(hours: float, minutes: float, seconds: float) -> float:
    total = int(hours) * 3600 + int(minutes) * 60 + int(seconds)
    require(total >= 0 and max(hours, minutes, seconds) < 2**15)
    return total % SECONDS_A_DAY / SECONDS_A_DAY


def _seconds(serial: float) -> int:
    """The whole seconds since midnight."""
    whole_day(serial)
    return int(serial % 1 * SECONDS_A_DAY + 0.5) % SECONDS_A_DAY


@excel_function("NOW", "")
def _now() -> float:
    since = datetime.datetime.now() - datetime.datetime.fromordinal(DAY_ZERO)
    return since.total_seconds() / SECONDS_A_DAY - DATE_SHIFT.get()


excel_function("TODAY", "")(lambda: int(_now()))
excel_function("DAYS", "nn")(lambda end, start: whole_day(end) - whole_day(start))
supply(
    "n",
    {
        "YEAR": lambda serial: date_parts(serial)[0],
        "MONTH": lambda serial: date_parts(serial)[1],
        "DAY": lambda serial: date_parts(serial)[2],
        "HOUR": lambda serial: _seconds(serial) // 3600,
        "MINUTE": lambda serial: _seconds(serial) // 60 % 60,
        "SECOND": lambda serial: _seconds(serial) % 60,
    },
)
