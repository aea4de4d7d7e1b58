"""A number written as a date, a time or a duration."""

import re

from xlthermo.engine.excel_functions._base import require
from xlthermo.engine.excel_functions.dates import LAST_DAY, date_parts, day_of_week
from xlthermo.engine.excel_functions.format_codes import Section, Token
from xlthermo.engine.typed import MONTHS, SECONDS_A_DAY
from xlthermo.engine.values import DATE_SHIFT, WRONG_TYPE, digits

_DAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_SECONDS_IN = {"h": 3600, "m": 60, "s": 1}


def written_date(value: float, section: Section) -> str:
    """`value` by a section that has codes of dates or times."""
    tokens = _with_decimals(section.tokens)
    decimals = max([len(x.spelled) - 1 for x in tokens if x.kind == "decimals"], default=0)
    require(decimals <= 3 and all(token.kind != "digit" for token in tokens), WRONG_TYPE)
    require(0 <= value < LAST_DAY + 1 - DATE_SHIFT.get(), WRONG_TYPE)
    # It is rounded to the second, or to the decimals shown. All larger units are cut off.
    day, ticks = int(value), int(digits(value % 1 * SECONDS_A_DAY * 10**decimals) + 0.5)
    seconds, fraction = divmod(ticks, 10**decimals)
    seconds += day * SECONDS_A_DAY
    codes = [token.spelled.lower() for token in tokens if token.kind == "date"]
    pieces, place = [], 0
    for kind, spelled in tokens:
        if kind == "date":
            pieces.append(_part(seconds, codes, place, spelled))
            place += 1
        elif kind == "decimals":
            pieces.append(f".{fraction:0{decimals}d}"[: len(spelled)])
        else:
            pieces.append(spelled)
    return "".join(pieces)


def _with_decimals(tokens: tuple[Token, ...]) -> list[Token]:
    """The tokens with the ".00" of "ss.00" as one."""
    joined: list[Token] = []
    for token in tokens:
        last = joined[-1] if joined else Token("", "")
        if token == ("digit", "0") and (last == ("sign", ".") or last.kind == "decimals"):
            joined[-1] = Token("decimals", last.spelled + "0")
        else:
            joined.append(token)
    return joined


def _part(seconds: int, codes: list[str], place: int, spelled: str) -> str:
    """What the code at `place` among the `codes` shows of a moment in `seconds`."""
    code = codes[place]
    day, of_day = divmod(seconds, SECONDS_A_DAY)
    hour, width = of_day // 3600, min(len(code), 2)
    if code[0] == "[":
        return str(seconds // _SECONDS_IN[code[1]]).zfill(len(code) - 2)
    if code[0] == "a":
        return (spelled if code == "a/p" else spelled.upper()).split("/")[hour >= 12]
    if code[0] == "h":
        has_twelve_hours = any(other[0] == "a" for other in codes)
        return str((hour % 12 or 12) if has_twelve_hours else hour).zfill(width)
    if code[0] == "s":
        return str(of_day % 60).zfill(width)
    if _is_minutes(codes, place):
        return str(of_day // 60 % 60).zfill(width)
    year, month, day_of_month = date_parts(day)
    if code[0] == "y":
        return str(year) if len(code) > 2 else f"{year % 100:02d}"
    if len(code) <= 2:
        return str(day_of_month if code[0] == "d" else month).zfill(width)
    name = _DAYS[day_of_week(day)] if code[0] == "d" else MONTHS[month - 1]
    return name[:3] if len(code) == 3 else name[0] if code == "mmmmm" else name


def _is_minutes(codes: list[str], place: int) -> bool:
    """An "m" or "mm" means minutes after the hours or beside the seconds, and else the month."""
    before, after = codes[place - 1] if place else "", "".join(codes[place + 1 : place + 2])
    follows_seconds = before[:1] == "s" and not {"m", "mm"} & set(codes[:place])
    is_beside = re.match(r"\[?h", before) or re.match(r"\[?s", after) or follows_seconds
    return codes[place] in ("m", "mm") and bool(is_beside)
