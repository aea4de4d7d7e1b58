"""The values that an input takes in a sweep, from what the user typed."""

import math
import re
from dataclasses import dataclass
from decimal import Decimal

from xlthermo.core.units import convert, read_number
from xlthermo.errors import InputError
from xlthermo.functions import CellError
from xlthermo.studies.model import Model
from xlthermo.xlsx import Value
from xlthermo.xlsx.captions import Caption
from xlthermo.xlsx.number_formats import is_percent

MAX_CASES = 100_000

_USUAL_POINTS = 11
_ASSIGNMENT = re.compile(r"((?:'[^']*'|[^=])+?)\s*=\s*(.+)", re.DOTALL)
_SPAN = re.compile(
    r"(?:from\s+)?(?P<first>[-+−.\d][^;]*?)\s+to\s+(?P<last>[^;]+?)"
    r"(?:,?\s+(?:step|by)\s+(?P<step>[^;]+)|,?\s+in\s+(?P<points>\d{1,12})\s+(?P<log>log\s+)?points)?",
    re.IGNORECASE,
)
_PLAIN_NUMBER = re.compile(r"[-+]?\d{1,15}(?:\.\d+)?")
_FORMS = 'a span such as "20 to 60 step 5", a list such as "1;2;5", or a range of cells'


@dataclass(frozen=True)
class Vary:
    """An input and its values: a span, a list or a range as typed, or the values themselves."""

    reference: str
    values: str | tuple[Value, ...]

    @classmethod
    def parse(cls, text: str) -> "Vary":
        """
        >>> Vary.parse("price = 20 to 60 step 5")
        Vary(reference='price', values='20 to 60 step 5')
        """
        return cls(*split_assignment(text, f"--over takes CELL=VALUES, with {_FORMS}"))

    def is_range(self, model: Model, current: Value) -> bool:
        """Whether the values are read from the workbook, for a cell that now holds `current`."""
        text = self.values
        if not isinstance(text, str) or ";" in text or _SPAN.fullmatch(text):
            return False
        if isinstance(current, str | bool):  # for which one word may be the value itself
            is_name = model.book and any(name == text.lower() for _, name in model.book.names)
            return bool(is_name or re.search(r"^=|[!:\[]", text))
        return not re.match(r"[-+−]?[.,]?\d[^!]*$", text)

    def resolve(self, model: Model, caption: Caption, current: Value) -> list[Value]:
        """The values for the cell `caption`, which now holds `current`. None is a blank."""
        text = self.values
        if not isinstance(text, str):
            given = [float(x) if type(x) is int else x for x in text]
        elif self.is_range(model, current):
            try:
                given = model.evaluate(text, f"the values of {caption.short}")
            except InputError as error:
                raise InputError(f"the values of {caption} must be {_FORMS}: {error}") from error
        elif span := _SPAN.fullmatch(text):
            return [*_span(span, caption)]
        else:
            given = [item.strip() for item in text.split(";") if item.strip()]
        return [value_for(caption, current, value) for value in given]


def split_assignment(text: str, usage: str) -> tuple[str, str]:
    """The two sides of "REF=TEXT". `usage` starts the message if there are not two."""
    if match := _ASSIGNMENT.fullmatch(text.strip()):
        return match[1], match[2]
    raise InputError(f"{usage}, not {text!r}")


def value_for(caption: Caption, current: Value, value: Value) -> Value:
    """`value` as it goes into a cell that holds `current`: a cell of numbers takes no text."""
    if isinstance(value, CellError) or (type(value) is float and not math.isfinite(value)):
        found = value.code if isinstance(value, CellError) else value
        raise InputError(f"one of the values of {caption} is {found}")
    if not isinstance(value, str):
        return value
    if not value.strip():
        return None
    if isinstance(current, bool) and value.lower() in ("true", "false"):
        return value.lower() == "true"
    if isinstance(current, str):
        wants_text = caption.number_format == "@" or _PLAIN_NUMBER.fullmatch(current)
        return value if wants_text or not _PLAIN_NUMBER.fullmatch(value) else float(value)
    try:
        return number_for(caption, value)
    except InputError:
        if current is None and not re.match(r"[-+−.]?\d", value):
            return value
        raise


def number_for(caption: Caption, text: str, *, difference: bool = False) -> float:
    """The number in `text`, in the cell's own unit. A `difference` takes no offset with it.

    >>> from xlthermo.xlsx.addresses import Cell
    >>> flue = Caption(Cell("S", 1, 1), unit="°C")
    >>> number_for(flue, "392 °F"), number_for(flue, "9 °F", difference=True)
    (200.0, 5.0)
    """
    try:
        number, unit = read_number(text)
        if not math.isfinite(number):
            raise InputError(f"{text!r} is not a number")
        if unit == "%" and (caption.unit != "%" or is_percent(caption.number_format)):
            return float(Decimal(repr(number)) / 100)
        if unit in ("", caption.unit):
            return number
        if not caption.unit:
            raise InputError(f"no unit stands beside the cell, so {text!r} cannot be converted")
        zero = convert(0.0, unit, caption.unit) if difference else 0.0
        return float(f"{convert(number, unit, caption.unit) - zero:.12g}")
    except InputError as error:
        hint = "; separate the values by semicolons" if text.count(",") > 1 else ""
        raise InputError(f"a value of {caption}: {error}{hint}") from error


def _span(span: re.Match[str], caption: Caption) -> list[float]:
    """In decimal arithmetic, so that three steps of 0.1 make 0.3, as if it had been typed."""
    ends = [span["first"], span["last"], span["step"] or "1"]
    try:  # "20 to 60 bar step 5" is all in bar
        unit = next(filter(None, (read_number(text)[1] for text in ends)), "")
        ends = [text if read_number(text)[1] else f"{text} {unit}" for text in ends]
    except InputError as error:
        raise InputError(f"the values of {caption} must be {_FORMS}: {error}") from error
    first, last = (Decimal(repr(number_for(caption, text))) for text in ends[:2])
    if span["step"]:
        step = Decimal(repr(number_for(caption, ends[2], difference=True)))
        if not step or (step < 0 and first < last):
            raise InputError(f"a step of {span['step']} never leads from {first} to {last}")
        step = abs(step).copy_sign(last - first)
        count = int((last - first) / step + Decimal("1e-9")) + 1
    else:
        count = int(span["points"] or _USUAL_POINTS)
        if count < 2:
            raise InputError(f"a span has at least 2 points, and that of {caption} has {count}")
        step = (last - first) / (count - 1)
    if count > MAX_CASES:
        raise InputError(f"{caption} has {count:,} values, and the limit is {MAX_CASES:,} cases")
    if not span["log"]:
        return [float(f"{first + i * step:.15g}") + 0.0 for i in range(count)]
    if first * last <= 0:
        raise InputError(f"log points need ends of the same sign, not {first} and {last}")
    ratio = float(last / first)
    return [float(f"{float(first) * ratio ** (i / (count - 1)):.13g}") for i in range(count)]
