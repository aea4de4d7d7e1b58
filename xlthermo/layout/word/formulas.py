"""An equation's text, such as R = ln(D/d)/(2·π·λ_{s}), as a tree of fractions, roots and scripts.

Equations that are derived from formulas and those that an assignment words itself share this one
spelling. A / binds as it does in arithmetic; letters that touch, as in 2π, are one factor.
What follows a no-break space is a unit, and stays as it is.
"""

import re
from dataclasses import dataclass, field

from xlthermo.layout.numerals import RAISED
from xlthermo.layout.paper import NO_BREAK

_LOWERED = "₀₁₂₃₄₅₆₇₈₉"
_PLAIN = str.maketrans(RAISED + _LOWERED + "⁻", "0123456789" * 2 + "−")
_LETTER = rf"(?:(?![{RAISED}{_LOWERED}])[^\W\d_]|[\u0300-\u036f])"
_FUNCTION = "(?:ln|lg|exp|sin|cos|tan|tg|ctg|cot|sinh|cosh|tanh|coth|Re|Im) (?=[^\\W\\d_](?![a-z]))"
_TOKEN = re.compile(
    rf"{NO_BREAK}.*|[_^]\{{|\d+(?:[.,]\d+)?|[⁻{RAISED}]+|[{_LOWERED}]+|{_FUNCTION}|{_LETTER}+[′″*]*"
    r"| ?[=+−<>≤≥≠≈→] ?|[;,:] |.",
    re.DOTALL,
)
_CLOSING = {"(": ")", "[": "]", "|": "|", "⌊": "⌋", "⌈": "⌉"}
TIMES = "·"
_SUMS = ("Σ", "∫")


@dataclass
class Brackets:
    """With empty signs, it only holds its parts together."""

    opening: str
    closing: str
    inside: "Line"


@dataclass
class Scripted:
    """A base with a subscript, a superscript or both."""

    base: "Part"
    below: "Line" = field(default_factory=list)
    above: "Line" = field(default_factory=list)


@dataclass
class Fraction:
    """A numerator over a denominator."""

    above: "Line"
    below: "Line"


@dataclass
class Root:
    """A square root."""

    inside: "Line"


Part = str | Brackets | Scripted | Fraction | Root
Line = list[Part]


def parse(text: str) -> Line:
    """The parts of `text`. What has no meaning here, such as a stray bracket, stays as text."""
    return _sequence(_TOKEN.findall(text)[::-1], "", fractions=True)


def is_operand(part: Part) -> bool:
    """Whether `part` is a number, a symbol or a compound, and no sign or space."""
    return not isinstance(part, str) or part[0].isalnum()


def _sequence(tokens: list[str], end: str, *, fractions: bool) -> Line:
    """The parts up to the token `end`. `tokens` has the next one last."""
    parts: Line = []
    while tokens:
        # A | that follows an operand closes; any other opens.
        if tokens[-1] == end and (end != "|" or (parts and is_operand(parts[-1]))):
            tokens.pop()
            break
        token = tokens[-1]
        is_script = token in ("_{", "^{", "^") or token[0] in f"⁻{RAISED}{_LOWERED}"
        if is_script and parts:
            parts[-1] = _scripted(parts[-1], tokens)
        else:
            parts.append(_primary(tokens, fractions))
    return _with_fractions(parts) if fractions else parts


def _primary(tokens: list[str], fractions: bool) -> Part:
    token = tokens.pop()
    if token in _CLOSING and _CLOSING[token] in tokens:
        inside = _sequence(tokens, _CLOSING[token], fractions=fractions)
        return Brackets(token, _CLOSING[token], inside)
    if token == "√" and tokens:
        inner = _primary(tokens, fractions)
        if tokens and tokens[-1] == "_{":
            inner = _scripted(inner, tokens)
        return Root(_bare([inner]))
    return token


def _scripted(base: Part, tokens: list[str]) -> Scripted:
    token = tokens.pop()
    script: Line = [token.translate(_PLAIN)]
    if token.endswith("{"):
        script = _sequence(tokens, "}", fractions=False)
    elif token == "^" and tokens:
        exponent = _primary(tokens, fractions=False)
        if tokens and tokens[-1] == "_{":
            exponent = _scripted(exponent, tokens)
        script = _bare([exponent])
    if token[0] in f"_{_LOWERED}":
        return Scripted(base, below=script)
    if isinstance(base, Scripted) and not base.above:
        return Scripted(base.base, base.below, script)
    return Scripted(base, above=script)


def _bare(parts: Line) -> Line:
    """Without the round brackets that a fraction's bar or a root's makes needless."""
    only = parts[0] if len(parts) == 1 else None
    return only.inside if isinstance(only, Brackets) and only.opening == "(" else parts


def _with_fractions(parts: Line) -> Line:
    """a·b/c·d is (a·b over c)·d, and a/b/c is a over b·c."""
    done: Line = []
    rest = parts[::-1]
    while rest:
        part = rest.pop()
        if part != "/" or not done or not is_operand(done[-1]):
            done.append(part)
            continue
        below: Line = []
        while rest and is_operand(rest[-1]):
            below.append(rest.pop())
        start = len(done)
        while start and _is_factor(done[start - 1]):
            start -= 1
        start += start < len(done) and done[start] == TIMES
        above, previous = done[start:], done[-1]
        if below and isinstance(previous, Fraction):
            previous.below = [*_as_factor(previous.below), TIMES, *below]
        elif below and not _is_ambiguous(above, below):
            done[start:] = [Fraction(_bare(above), _bare(below))]
        else:
            done += [part, *below]
    return done


def _is_factor(part: Part) -> bool:
    return part == TIMES or (is_operand(part) and not isinstance(part, Fraction))


def _as_factor(parts: Line) -> Line:
    is_product = all(part == TIMES or is_operand(part) for part in parts)
    return parts if is_product else [Brackets("(", ")", parts)]


def _is_ambiguous(above: Line, below: Line) -> bool:
    """Whether a bar might mislead: Σδ/λ is a sum of fractions, and "и/или" is no fraction."""

    def letters(parts: Line) -> list[str]:
        bases = (part.base if isinstance(part, Scripted) else part for part in parts)
        return [base for base in bases if isinstance(base, str)]

    sums = [any(x.startswith(_SUMS) for x in letters(side)) for side in (above, below)]
    is_whole_sum = above[0] in _SUMS and isinstance(above[-1], Brackets)
    has_words = re.search("[а-яіїє]{2}", " ".join(letters([*above, *below])))
    return bool(has_words) or (sums == [True, False] and not is_whole_sum)
