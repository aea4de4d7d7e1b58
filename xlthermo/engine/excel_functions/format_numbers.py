"""A number written by the placeholders 0, # and ?: plainly, with an exponent or as a fraction."""

import decimal
import fractions
import re
from collections.abc import Sequence

from xlthermo.engine.excel_functions._base import not_covered
from xlthermo.engine.excel_functions.format_codes import Section, Token
from xlthermo.engine.values import doubt

_ROUNDING = decimal.Context(prec=700, rounding=decimal.ROUND_HALF_UP)
#: What each placeholder shows where the number has no digit for it.
_UNFILLED = {"0": "0", "#": "", "?": " "}
_POINT, _COMMA, _PERCENT, _SLASH = (Token("sign", sign) for sign in ".,%/")
_FRACTION = re.compile(r"(?:([0#?]+)( +))?([0#?]+)/([0#?]{1,5}|[1-9]\d*)")
_GENERAL_WIDTH = 11


def written_number(size: float, section: Section) -> tuple[str, bool]:
    """A number that is not negative by a section, and whether its digits round to nothing."""
    tokens = list(section.tokens)
    with decimal.localcontext(_ROUNDING):
        exact = decimal.Decimal(f"{size:.15g}") * 100 ** tokens.count(_PERCENT)
        if section.has("general") and not section.has("digit"):
            shown = [_general(exact) if kind == "general" else x for kind, x in tokens]
            return "".join(shown), False
        if section.has("general") or tokens.count(_POINT) > 1 or ("literal", ":") in tokens:
            raise not_covered(f"TEXT with the format {section.codes!r}")
        if _SLASH in tokens:
            return _as_fraction(exact, section), False
        if section.has("exponent"):
            return _with_exponent(exact, tokens), False
        if not section.has("digit"):
            return "".join(token.spelled for token in tokens), not tokens
        return _plainly(exact, tokens)


def _general(exact: decimal.Decimal) -> str:
    """As a cell with no format shows it: in 11 characters, with an exponent if need be."""
    plain = f"{exact.normalize():f}"
    if len(plain) > _GENERAL_WIDTH and -4 <= exact.adjusted() < _GENERAL_WIDTH:
        places = max(_GENERAL_WIDTH - 1 - len(plain.partition(".")[0]), 0)
        plain = f"{round(exact, places).normalize():f}"
    if len(plain) <= _GENERAL_WIDTH:
        return plain
    mantissa, _, power = f"{exact:.5E}".partition("E")
    return f"{mantissa.rstrip('0').rstrip('.')}E{int(power):+03d}"


def _count(tokens: Sequence[Token]) -> int:
    return sum(token.kind == "digit" for token in tokens)


def _halves(tokens: Sequence[Token]) -> tuple[Sequence[Token], Sequence[Token]]:
    """The tokens before the decimal point, and those from it on."""
    point = tokens.index(_POINT) if _POINT in tokens else len(tokens)
    return tokens[:point], tokens[point:]


def _plainly(exact: decimal.Decimal, given: Sequence[Token]) -> tuple[str, bool]:
    """A comma between placeholders groups the thousands, and one after them divides by 1000."""
    tokens: list[Token] = []
    is_grouped = follows_digit = False
    for place, token in enumerate(given):
        if token != _COMMA or not follows_digit:
            tokens.append(token)
            follows_digit = token.kind == "digit"
        elif _count(_halves(given[place:])[0]):
            is_grouped = _POINT not in tokens
        else:
            exact /= 1000
    before, after = _halves(tokens)
    whole, _, fraction = f"{exact:.{_count(after)}f}".partition(".")
    whole, fraction = whole.lstrip("0"), fraction.rstrip("0")
    written = _whole_part(whole, before, is_grouped=is_grouped)
    decimals = iter(fraction)
    for kind, spelled in after:
        written += next(decimals, _UNFILLED[spelled]) if kind == "digit" else spelled
    return written, not (whole or fraction)


def _whole_part(whole: str, tokens: Sequence[Token], *, is_grouped: bool = False) -> str:
    """The digits fill the placeholders from the right, and the first one takes all that is left."""
    left, pieces, shown = _count(tokens), [], 0
    if not left:
        return "".join(token.spelled for token in tokens) + whole
    for kind, spelled in reversed(tokens):
        if kind != "digit":
            pieces.append(spelled)
            continue
        left -= 1
        taken, whole = (whole[-1:], whole[:-1]) if left else (whole, "")
        for digit in reversed(taken or _UNFILLED[spelled]):
            if is_grouped and shown and shown % 3 == 0:
                pieces.append("," if digit != " " else " ")
            pieces.append(digit)
            shown += 1
    return "".join(reversed(pieces))


def _with_exponent(exact: decimal.Decimal, tokens: Sequence[Token]) -> str:
    """The exponent is a multiple of the number of places before the point, as in ##0.0E+0."""
    at = [token.kind for token in tokens].index("exponent")
    mantissa, letter, sign = tokens[:at], tokens[at].spelled[0], tokens[at].spelled[1]
    step, decimals = map(_count, _halves(mantissa))
    if not (step and _count(tokens[at:])) or any(x.kind == "exponent" for x in tokens[at + 1 :]):
        raise not_covered(f"TEXT with the format {''.join(x.spelled for x in tokens)!r}")
    power = exact.adjusted() // step * step if exact else 0
    if round(exact.scaleb(-power), decimals) >= 10**step:
        power += step
    sign = "-" if power < 0 else sign.strip("-")
    exponent = _whole_part(str(abs(power)), tokens[at + 1 :])
    return _plainly(exact.scaleb(-power), mantissa)[0] + letter + sign + exponent


def _as_fraction(exact: decimal.Decimal, section: Section) -> str:
    """As by "# ?/?", or with a fixed denominator as by "# ??/16"."""
    bare = "".join("\0" * len(x) if kind == "quoted" else x for kind, x in section.tokens)
    match, spelled = _FRACTION.search(bare), "".join(x for _, x in section.tokens)
    if not match or re.search(r"[0#?./,]", bare[: match.start()] + bare[match.end() :]):
        raise not_covered(f"TEXT with the format {spelled!r}")
    doubt("has TEXT with a fraction, for which Excel may find another denominator")
    for_whole, gap, above, below = match.groups("")
    if below[0] in _UNFILLED:
        nearest = fractions.Fraction(exact).limit_denominator(10 ** len(below) - 1)
        numerator, denominator = nearest.as_integer_ratio()
    else:
        numerator, denominator = int(round(exact * int(below), 0)), int(below)
    whole, numerator = divmod(numerator, denominator) if for_whole else (0, numerator)

    def filled(digits: str, placeholders: str) -> str:
        return _whole_part(digits, [Token("digit", x) for x in placeholders])

    part = f"{filled(str(numerator), above)}/{str(denominator).ljust(below.count('?'))}"
    if for_whole and not numerator:
        blank = " " * len(gap + part) if "?" in above + below else ""
        written = filled(str(whole), for_whole) + blank
    else:
        written = filled(str(whole or ""), for_whole) + gap + part
    return spelled[: match.start()] + written + spelled[match.end() :]
