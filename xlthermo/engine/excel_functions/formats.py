"""Numbers as text, by the formats that mean the same wherever they have a meaning."""

import decimal
import re
from typing import Any

from xlthermo.engine.excel_functions._base import excel_function, not_covered, require
from xlthermo.engine.excel_functions.arithmetic import rounded
from xlthermo.engine.values import DOUBT, WRONG_TYPE, number, text, truth, typed_number
from xlthermo.xlsx import Value

_WORDS = r'(?:"[^"]*"|\\.|[-+()$€°:=<>~ ])*'
_FORMAT = re.compile(
    rf"(?P<before>{_WORDS})(?P<groups>#+,(?=[#0]{{3}}(?![#0])))?(?P<whole>#*0*)"
    rf"(?:\.(?P<places>0*#*))?(?:E(?P<plus>[+-])(?P<power>0+)|(?P<percent> ?%))?(?P<after>{_WORDS})"
)
_ROUNDING = decimal.Context(prec=400, rounding=decimal.ROUND_HALF_UP)


@excel_function("FIXED", "nvv")
def _fixed(value: float, decimals: Value = 2.0, ungrouped: Value = False) -> Value:
    places = int(number(decimals, 2))
    require(places <= 127, WRONG_TYPE)
    layout = "#,##" * (not truth(ungrouped)) + "0" + ("." + "0" * places if places > 0 else "")
    return _text(rounded(decimal.ROUND_HALF_UP, value, places), layout)


@excel_function("TEXT", "vt")
def _text(value: Any, layout: str) -> Value:
    """Only number formats of one section: the letters of dates depend on Excel's language."""
    match = _FORMAT.fullmatch(layout)
    whole, places = (match["whole"], match["places"]) if match else ("", "")
    if not match or not (whole or places) or (match["power"] and (match["groups"] or whole != "0")):
        raise not_covered(f"TEXT with the format {layout!r}")
    if match["groups"] or isinstance(value, str):
        DOUBT.get()(f"has TEXT with the format {layout!r}, whose result depends on the region")
    if isinstance(value, bool) or (isinstance(value, str) and typed_number(value) is None):
        return text(value)
    with decimal.localcontext(_ROUNDING):
        exact = decimal.Decimal(f"{number(value):.15g}") * (100 if match["percent"] else 1)
        count, end = len(places or ""), match["percent"] or ""
        if match["power"]:
            spelled, _, exponent = f"{abs(exact):.{count}E}".partition("E")
            power = int(exponent) if exact else 0
            sign = "-" if power < 0 else match["plus"].strip("-")
            end = f"E{sign}{abs(power):0{len(match['power'])}d}"
        else:
            spelled = f"{abs(exact):.{count}f}"
    first, _, last = spelled.partition(".")
    first = first.lstrip("0").zfill(whole.count("0"))
    first = re.sub(r"\B(?=(?:\d{3})+$)", ",", first) if match["groups"] else first
    last = "" if places is None else "." + last.rstrip("0").ljust(places.count("0"), "0")
    before, after = (re.sub(r'"([^"]*)"|\\(.)', r"\1\2", match[x]) for x in ("before", "after"))
    return "-" * (exact < 0 and bool(spelled.strip("0."))) + before + first + last + end + after
