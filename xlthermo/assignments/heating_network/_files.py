"""The user's files: a list of segments, and a year of outdoor temperatures."""

import math
import re
from collections import defaultdict
from pathlib import Path

from xlthermo.assignments._plant.sizes import NOMINAL, outer_diameter
from xlthermo.assignments._plant.units import Units
from xlthermo.assignments.framework.case import Case
from xlthermo.assignments.heating_network._catalogue import nearest_size
from xlthermo.assignments.heating_network._segments import COLUMNS, MOST_SEGMENTS, Row, layout_kind
from xlthermo.assignments.heating_network._year import BIN_HOURS, LEAP_YEAR, T_OUTSIDE, YEAR, Bin
from xlthermo.core.arguments import Number
from xlthermo.errors import InputError
from xlthermo.tables import Column, Record

_COVER = Number("m", at_least=0.1, at_most=20)
#: A nominal size whose pipe is this near a stock one is that one. The standards differ by less.
_SAME_PIPE = 0.05
_SERIES = re.compile(r"(?i)(?:series|серія|серия|s)? ?([123])(?:[.,]0+)?")
#: Fewer rows than this, with no hours, are hardly the hours of a heating season.
_FEWEST_HOURS = 1000
_DAYS_OF_MONTHS = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
#: A table of up to so many rows is shown as it is. A longer one is gathered into bins of 1 K.
_MOST_BINS = 60


def read_segments(case: Case, units: Units, path: Path) -> list[Row]:
    """The rows of a list of segments, in the workbook's units."""
    kinds = {name: kind for name, (_, kind) in COLUMNS.items() if name not in ("dn", "series")}
    texts = [_column(case, name) for name in ("segment", "layout", "series", *NOMINAL)]
    numbers = [_column(case, k, units.kind(x)) for k, x in (kinds | {"cover": _COVER}).items()]
    records = case.read_table(path, [*texts, *numbers])
    if len(records) > MOST_SEGMENTS:
        raise InputError(
            f"{path.name} has {len(records)} segments; a workbook takes {MOST_SEGMENTS}, "
            "so add up the lengths of those that are alike"
        )
    layouts = layout_kind(case.book.text)
    for record in records:
        try:
            _find_size(record, units)
            record["layout"] = record["layout"] and layouts.accept("layout", record["layout"])
            record["series"] = _series(record["series"]) if record["series"] else None
        except InputError as error:
            raise InputError(f"{record.place}: {error}") from None
    for name, assumed in (("layout", "a pair of single pipes"), ("series", "of series 1")):
        unsaid = [x for x in records if not x[name] and (name == "layout" or not x["d_casing"])]
        if unsaid and name not in case.book.overrides:
            case.warnings.append(
                f"{path.name} gives no {name} for {len(unsaid)} of its segments, "
                f"so each of those is taken as {assumed}"
            )
    return list(records)


def read_weather(case: Case, units: Units, path: Path) -> list[Bin]:
    """Outdoor temperatures in the workbook's units, each with its hours."""
    columns = [_column(case, "t_outside", units.kind(T_OUTSIDE)), _column(case, "hours", BIN_HOURS)]
    # A column headed "hour" tells the time. Named here, it is not taken for a misspelt "hours".
    records = case.read_table(path, [*columns, _column(case, "hour")])
    hours = _hours(case, path, records)
    if sum(hours) > LEAP_YEAR + 0.5:
        raise InputError(f"{path.name} covers {sum(hours):g} hours, which is more than a year")
    bins = [Bin(record["t_outside"], x) for record, x in zip(records, hours, strict=True)]
    if len(bins) <= _MOST_BINS:
        return bins
    by_degree: dict[int, list[Bin]] = defaultdict(list)
    for each in bins:
        if each.hours:
            by_degree[math.floor(units.si("°C", each.t_outside))].append(each)
    return [_merged(by_degree[degree]) for degree in sorted(by_degree)] or bins[:1]


def _merged(bins: list[Bin]) -> Bin:
    """At their mean temperature, so that a straight stretch of the curve gives an exact mean."""
    hours = sum(each.hours for each in bins)
    return Bin(round(sum(each.t_outside * each.hours for each in bins) / hours, 3), hours)


def _hours(case: Case, path: Path, records: list[Record]) -> list[float]:
    """The hours for which each row stands."""
    count = len(records)
    if count in (YEAR, LEAP_YEAR):  # a column of hours then only numbers them
        return [1] * count
    if any(record["hours"] is not None for record in records):
        if blank := next((record for record in records if record["hours"] is None), None):
            raise InputError(f"{blank.place}: the hours are missing")
        return [record["hours"] for record in records]
    if count == len(_DAYS_OF_MONTHS):
        case.warnings.append(f"{path.name} is taken as the means of January to December")
        return [24 * days for days in _DAYS_OF_MONTHS]
    if count in (365, 366):
        case.warnings.append(f"{path.name} is taken as the means of {count} days")
        return [24] * count
    if count < _FEWEST_HOURS:
        raise InputError(
            f"{path.name} has {count} temperatures, which are not a year's hours, days or months: "
            "add a column hours"
        )
    return [1] * count


def _column(case: Case, name: str, kind: Number | None = None) -> Column:
    text = case.book.text
    also = [word for words in text.spellings(f"also.{name}") for word in words.split("; ")]
    return Column(
        name,
        kind,
        aliases=[*text.spellings(f"column.{name}"), *also],
        required=name in ("length", "t_outside"),
        # Other unread numbers, such as a flow or the hour of the day, are no cause for refusal.
        has_default=name in ("k_insulation", "d_casing", "depth")
        and name not in case.book.overrides,
    )


def _find_size(record: Record, units: Units) -> None:
    """Fill in the `dn` whose casings the segment takes, and its `d_pipe` if that is not stock."""
    column = next((column for column in NOMINAL if record[column]), None)
    if column:
        outer = 1000 * outer_diameter(column, record[column], record.units[column], us=units.us)
    elif record["d_pipe"] is not None:
        outer = float(units.si("mm", record["d_pipe"]))
    else:
        raise InputError("a segment needs its size as DN or NPS, or its outer diameter d_pipe")
    size = nearest_size(outer)
    record["dn"] = size["dn"]
    if record["d_pipe"] is None and abs(outer / size["d_pipe"] - 1) > _SAME_PIPE:
        record["d_pipe"] = round(float(units.shown("mm", outer)), 4)


def _series(text: str) -> int:
    found = _SERIES.fullmatch(text)
    if not found:
        raise InputError(f"the series must be 1, 2 or 3, not {text!r}")
    return int(found[1])
