"""How cells look."""

import math
from typing import Any

NAVY, GREY = "#1F3864", "#595959"
FONT = {"font_name": "Calibri", "font_size": 11, "valign": "vcenter"}

_BOX = {"border": 1, "border_color": "#BFBFBF", "text_wrap": True}
_CENTRED = {**_BOX, "align": "center"}
_LEFT = {**_BOX, "align": "left"}
_NUMBER = {**_BOX, "align": "right"}
_HEADING = {**_CENTRED, "bg_color": "#DDE5F2", "font_color": NAVY, "font_size": 10}
_INPUT = {"bg_color": "#FFF9DB", "font_color": "#0000C0"}
_RESULT = {"bg_color": "#EEF3FA"}
_UNDER = {"bottom": 1, "border_color": "#BFBFBF", "text_wrap": True, "align": "left"}
_COVER = {"font_size": 14, "align": "center", "text_wrap": True}

STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 15, "font_color": NAVY, "text_wrap": True},
    "section": {"bold": True, "font_color": "#FFFFFF", "bg_color": NAVY, "indent": 1}
    | {"text_wrap": True},
    "note": {"font_color": GREY, "font_size": 10, "text_wrap": True},
    "side_note": {"font_color": GREY, "font_size": 10, "text_wrap": True}
    | {"italic": True, "valign": "top"},
    "field": {"font_color": GREY, "align": "right"},
    "entry": {"bottom": 1, "bottom_color": GREY, "bold": True, "align": "left", "text_wrap": True},
    "picker": {**_CENTRED, **_INPUT, "bold": True, "num_format": "@"},
    "heading": {**_HEADING, "bold": True},
    "upright": {**_HEADING, "bold": True, "rotation": 90},
    "symbol_heading": _HEADING,
    "map_heading": {**_HEADING, "text_wrap": False, "shrink": True},
    "index": {**_CENTRED, "font_color": GREY},
    "text": _LEFT,
    "symbol": _CENTRED,
    "origin": {**_LEFT, "font_color": GREY, "font_size": 10},
    "step_index": {**_CENTRED, "font_color": GREY, "bottom": 0},
    "step_margin": {**_CENTRED, "top": 0},
    "step_text": {**_LEFT, "bottom": 0},
    "equation": {**_UNDER, "font_color": NAVY},
    "numbers": {**_UNDER, "font_color": NAVY, "right": 1, "indent": 1},
    "unit": _LEFT,
    "number": _NUMBER,
    "map_number": {"align": "center", "shrink": True},
    "plain": {},
    "input": {**_NUMBER, **_INPUT},
    "input_text": {**_LEFT, **_INPUT},
    "changing": {**_NUMBER, "bg_color": "#FCE4D6", "bold": True},
    "result": {**_NUMBER, **_RESULT, "bold": True},
    "result_text": {**_LEFT, **_RESULT},
    "result_symbol": {**_CENTRED, **_RESULT},
    "result_unit": {**_LEFT, **_RESULT},
    "mark": {"align": "center", "bold": True},
    "statement": {"text_wrap": True},
    "caption": {"text_wrap": True, "valign": "top", "italic": True, "indent": 1, "align": "left"},
    "paragraph": {"text_wrap": True, "font_size": 11, "valign": "top"},
    "cover": _COVER,
    "cover_title": {**_COVER, "font_size": 20, "bold": True, "font_color": NAVY},
    "cover_field": {**_COVER, "align": "right", "indent": 1},
    "cover_entry": {**_COVER, "align": "left", "bottom": 1, "bottom_color": GREY},
    "guard": {"align": "center", "bold": True, "font_color": "#C00000"},
}

#: Styles in which _{...} is a subscript and ^{...} a superscript.
SCRIPTED = {
    "symbol",
    "symbol_heading",
    "result_symbol",
    "equation",
    "origin",
    "note",
    "caption",
    "paragraph",
}

GOOD = {"bg_color": "#E2F0D9", "font_color": "#1E5B1E"}
WARNING = {"bg_color": "#FFEB9C", "font_color": "#7F4F00"}
BAD = {"bg_color": "#FFC7CE", "font_color": "#9C0006"}


def decimals(value: float) -> int | str:
    """The count of decimals that shows four digits of `value`, or the format for a far one."""
    size = abs(value)
    if size == 0 or not math.isfinite(size):
        return 3
    if not 1e-4 <= size < 1e9:
        return "0.000E+00"
    return max(0, 3 - math.floor(math.log10(size) + 1e-9))


def number_format(digits: int | str | None, value: Any) -> str:
    """The Excel format for `digits`: a count of decimals, "auto", or a format itself."""
    if digits == "auto":
        digits = None if isinstance(value, str | bool | None) else decimals(value)
    if isinstance(digits, int):
        return "0." + "0" * digits if digits else "0"
    return digits or "General"


def shown(digits: int | str | None, value: Any) -> str:
    """Text as wide as the number `value` is in its format."""
    if digits == "auto":
        digits = decimals(value)
    if isinstance(digits, int):
        return f"{value:.{digits}f}"
    return f"{value:.6g}" if digits in (None, "General") else "-" * (value < 0) + str(digits)[-10:]
