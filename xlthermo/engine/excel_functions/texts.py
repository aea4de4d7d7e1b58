"""Text in any alphabet."""

import re
from typing import Any

from xlthermo.engine.excel_functions._base import (
    excel_function,
    not_covered,
    require,
    supply,
    wildcards,
)
from xlthermo.engine.values import LONGEST_TEXT, WRONG_TYPE, Block, doubt, number, text, truth
from xlthermo.functions import OMITTED
from xlthermo.xlsx.addresses import LAST_COLUMN, LAST_ROW, column_letters, quoted


def _count(value: float, least: int = 0) -> int:
    require(value >= least, WRONG_TYPE)
    return int(min(value, LONGEST_TEXT + 1))


def _counted(whole: str) -> str:
    """A text whose characters are about to be counted."""
    if not whole.isascii() and max(whole) > "\uffff":
        doubt("counts characters such as emoji, which most versions of Excel count twice")
    return whole


def _character(code: float, encoding: str | None) -> str:
    require(1 <= code < (256 if encoding else 0x110000) and not 0xD800 <= code < 0xE000, WRONG_TYPE)
    return (encoding and bytes([int(code)]).decode(encoding, "ignore")) or chr(int(code))


supply(
    "t",
    {
        "CLEAN": lambda x: re.sub(r"[\x00-\x1f]", "", x),
        "CODE": lambda x: x[0].encode("cp1252", "replace")[0] if x else WRONG_TYPE,
        "LEN": lambda x: len(_counted(x)),
        "LOWER": lambda x: "".join(letter.lower() for letter in x),
        "PROPER": str.title,
        "TRIM": lambda x: re.sub(" +", " ", x.strip(" ")),
        "UNICODE": lambda x: ord(x[0]) if x else WRONG_TYPE,
        "UPPER": lambda x: "".join(c if len(c.upper()) > 1 or c == "µ" else c.upper() for c in x),
    },
)
supply("n", {"CHAR": lambda x: _character(x, "cp1252"), "UNICHAR": lambda x: _character(x, None)})
excel_function("LEFT", "tn")(lambda x, count=1: _counted(x)[: _count(count)])
excel_function("RIGHT", "tn")(lambda x, count=1: x[max(len(_counted(x)) - _count(count), 0) :])
excel_function("REPT", "tn")(
    lambda x, count: x * _count(min(count, LONGEST_TEXT // (len(x) or 1) + 1))
)
excel_function("MID", "tnn")(
    lambda x, start, count: _counted(x)[_count(start, 1) - 1 :][: _count(count)]
)
excel_function("EXACT", "tt")(lambda first, second: first == second)
excel_function("CONCATENATE", "(t)")(lambda *texts: "".join(texts))
excel_function("HYPERLINK", "tv")(lambda link, *label: label[0] if label else link)
excel_function("VALUE", "v")(lambda x: WRONG_TYPE if type(x) is bool else number(x))


@excel_function("TEXTJOIN", "av(u)")
def _textjoin(marks: Block, skipping: Any, first: Any, *others: Any) -> str:
    skips, between = skipping is OMITTED or truth(skipping), list(map(text, marks.filled()))
    blocks = map(Block.of, (first, *others))
    texts = [text(x) for block in blocks for x in (block.flat if skips else block.filled())]
    head, *rest = [x for x in texts if x or not skips] or [""]
    return head + "".join(between[i % len(between)] + x for i, x in enumerate(rest))


excel_function("CONCAT", "(u)")(lambda *parts: _textjoin(Block([""], 1), True, *parts))


@excel_function("REPLACE", "tnnt")
def _replace(old: str, start: float, count: float, new: str) -> str:
    at = _count(start, 1) - 1
    return _counted(old)[:at] + new + old[at + _count(count) :]


@excel_function("SUBSTITUTE", "tttn")
def _substitute(whole: str, old: str, new: str, *which: float) -> str:
    parts = whole.split(old) if old else [whole]
    if not which:
        require(len(whole) + (len(parts) - 1) * (len(new) - len(old)) <= LONGEST_TEXT, WRONG_TYPE)
        return new.join(parts)
    at = _count(which[0], 1)
    return old.join(parts[:at]) + new + old.join(parts[at:]) if at < len(parts) else whole


@excel_function("FIND", "ttn")
def _find(wanted: str, whole: str, start: float = 1.0) -> Any:
    return _counted(whole).find(wanted, _count(start, 1) - 1) + 1 or WRONG_TYPE


@excel_function("SEARCH", "ttn")
def _search(wanted: str, whole: str, start: float = 1.0) -> Any:
    require(1 <= int(start) <= len(whole) + 1, WRONG_TYPE)
    match = wildcards(wanted).search(_counted(whole), int(start) - 1)
    return match.start() + 1 if match else WRONG_TYPE


@excel_function("NUMBERVALUE", "ttt")
def _numbervalue(spelled: str, point: str = ".", group: str | None = None) -> float:
    point = point[:1] or "."
    group = group[:1] if group else "," * (point != ",")
    whole, mark, fraction = "".join(spelled.split()).partition(point)
    whole = whole.replace(group, "")
    require(point != group and "." not in whole + fraction, WRONG_TYPE)
    plain = whole + "." * bool(mark) + fraction
    digits = plain.rstrip("%")
    return number(digits or 0.0) / 100.0 ** (len(plain) - len(digits))


@excel_function("ADDRESS", "nnvvv")
def _address(
    row: float, column: float, style: Any = 1.0, a1: Any = True, sheet: Any = OMITTED
) -> str:
    kind = int(number(style, 1))
    require(
        1 <= kind <= 4 and 0 < int(row) <= LAST_ROW and 0 < int(column) <= LAST_COLUMN, WRONG_TYPE
    )
    if a1 is not OMITTED and not truth(a1):
        raise not_covered("ADDRESS in R1C1 style")
    prefix = "" if sheet is OMITTED else f"{quoted(text(sheet))}!"
    return f"{prefix}{'$' * (kind % 2)}{column_letters(int(column))}{'$' * (kind < 3)}{int(row)}"
