"""What a cell shows, as the text of a document: with the language's decimal mark."""

import re
from typing import Any

from xlthermo.layout import styles
from xlthermo.layout.canvas import Cell, NamedCells
from xlthermo.layout.notation import Pattern
from xlthermo.layout.numerals import raised
from xlthermo.recording.expr import Expr, Op

_JOINS = ("&", "CONCATENATE")
#: The digits in an Excel format: its decimals, and then a power of ten or a per cent sign.
_DIGITS = re.compile(r"[#,]*0+(?:\.([0#]+))?(E\+00)?")


def words(book: NamedCells, node: Any) -> str:
    """A text or a text formula. Only what is a number in it takes a decimal comma: "2.13" may
    be a section."""
    if isinstance(node, Cell):
        return words(book, node.definition)
    if isinstance(node, Op) and node.name in _JOINS:
        return "".join(words(book, part) for part in node.args)
    if isinstance(node, Op) and node.name == "IF":
        return words(book, node.args[1 if book.value(node.args[0]) else 2])
    value = book.value(node) if isinstance(node, Expr) else node
    if not isinstance(value, str | None):
        return _marked(book, _general(value, 12))
    return _marked(book, value or "") if isinstance(node, Pattern) else value or ""


def shown(cell: Cell) -> str:
    """A cell in its number format."""
    book, value = cell.sheet.book, cell.value
    if isinstance(value, str | None):
        return words(book, cell)
    return _marked(book, formatted(value, styles.number_format(cell.digits, value)))


def formatted(value: float, form: str) -> str:
    """A number in one of our Excel formats, but with a real minus sign and power of ten.

    >>> formatted(0.352, "0.0%"), formatted(-2.697e-5, "0.000E+00"), formatted(0, "0.0;-0.0;")
    ('35.2\\xa0%', '−2.697·10⁻⁵', '')
    """
    sections = form.split(";")
    if value == 0 and sections[2:] and not _DIGITS.search(sections[2]):
        return sections[2].strip('"')
    digits = _DIGITS.search(sections[0])
    if not digits:
        return _general(value, 6)
    decimals, percent = len(digits[1] or ""), "%" in sections[0]
    if digits[2]:
        return _with_power(f"{value:.{decimals}e}") if value else "0"
    text = f"{value * (100 if percent else 1):.{decimals}f}"
    if "#" in (digits[1] or ""):
        text = text.rstrip("0").removesuffix(".")
    return (text if float(text) else text.lstrip("-")).replace("-", "−") + "\u00a0%" * percent


def in_sentence(label: str) -> str:
    """A label with a small first letter, unless it starts with a name or an abbreviation."""
    is_name = re.match(r"\w+'s |(Reynolds|Prandtl|Nusselt|Biot|Fourier|Grashof|Rayleigh)\b", label)
    return label[:1].lower() + label[1:] if label[1:2].islower() and not is_name else label


def _general(value: float, digits: int) -> str:
    if abs(value) >= 10**digits and abs(value) < 1e12:
        return _with_power(f"{value:.0f}")
    return _with_power(f"{value + 0.0:.{digits}g}")


def _with_power(number: str) -> str:
    mantissa, _, exponent = number.partition("e")
    return mantissa.replace("-", "−") + (f"·10{raised(int(exponent))}" if exponent else "")


def _marked(book: NamedCells, numbers: str) -> str:
    return re.sub(r"(?<=\d)\.(?=\d)", book.text("maths.point"), numbers)
