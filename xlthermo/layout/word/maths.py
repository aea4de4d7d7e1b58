"""Word's own equations (Office Math), broken into lines that fit the page."""

import re

from xlthermo.layout import paper
from xlthermo.layout.word import markup
from xlthermo.layout.word.formulas import (
    TIMES,
    Brackets,
    Fraction,
    Line,
    Part,
    Root,
    Scripted,
    is_operand,
    parse,
)

#: Cambria Math against the letters that `paper` measures, and a script against its base.
_WIDER, _SCRIPT = 1.16, 0.72
#: No line starts with one of these.
_CLOSERS = ")],;" + paper.NO_BREAK
_SIGNS = "=+−<>≤≥≠≈"
#: Variables and numbers. Longer names, such as Re, are upright text, which LibreOffice would
#: otherwise take for its own keywords.
_MATHEMATICS = re.compile(r"[A-Za-zα-ω]|\d+([.,]\d+)?")
#: LibreOffice sets numerators flush left in what starts with text, so this invisible sign leads.
_CENTRED = "<m:r><m:t>\u200b</m:t></m:r>"


def lines(equation: str, room: float, font_size: float) -> list[str]:
    """The XML of each line of `equation`, none wider than `room` points.

    Word would break a long equation by itself, but LibreOffice lets it run off the page.
    """
    ems = room / font_size
    broken = _broken([piece for part in parse(equation) for piece in _narrowed(part, ems)], ems)
    return [f"<m:oMathPara><m:oMath>{_centred(line)}</m:oMath></m:oMathPara>" for line in broken]


def _width(parts: Line) -> float:
    """In ems."""
    return sum(map(_width_of, parts))


def _width_of(part: Part) -> float:
    if isinstance(part, str):
        spaced = 0.5 * (part.strip() in (*_SIGNS, TIMES))
        return paper.width(part.strip() or part, 1) * paper.ON_SCREEN * _WIDER + spaced
    if isinstance(part, Fraction):
        return max(_width(part.above), _width(part.below)) + 0.3
    if isinstance(part, Scripted):
        return _width_of(part.base) + _SCRIPT * max(_width(part.below), _width(part.above))
    return _width(part.inside) + 0.9


def _narrowed(part: Part, room: float) -> Line:
    """A part that is wider than a line, as pieces between which the line can break."""
    if isinstance(part, str) or _width_of(part) <= room - 2:
        return [part]
    pieces: Line
    if isinstance(part, Fraction):
        pieces = [Brackets("(", ")", part.above), "/", Brackets("(", ")", part.below)]
    elif isinstance(part, Root):
        pieces = [Scripted(Brackets("(", ")", part.inside), above=["1/2"])]
    elif isinstance(part, Brackets):
        pieces = [part.opening, *part.inside, part.closing]
    elif isinstance(part.base, Brackets):
        ending = Scripted(part.base.closing, part.below, part.above)
        pieces = [part.base.opening, *part.base.inside, ending]
    else:
        return [part]
    return [narrow for piece in pieces for narrow in _narrowed(piece, room)]


def _broken(parts: Line, room: float) -> list[Line]:
    """A further equation starts a line. Otherwise a line ends before a sign: an = if that leaves
    it well filled, else a + or −, else any."""
    if _width(parts) <= room:
        return [parts]
    for place, part in enumerate(parts[:-1]):
        if part in (", ", "; ") and any(x in ("=", " = ") for x in parts[place:]):
            return [*_broken(parts[: place + 1], room), *_broken(parts[place + 1 :], room)]
    places, used = [], 0.0
    for place, part in enumerate(parts):
        if place and used > room:
            break
        if place > 1 and isinstance(part, str) and not is_operand(part) and part[0] not in _CLOSERS:
            rank = 2 if "=" in part else 1 if part.strip() in ("+", "−", "") else 0
            is_unary = not is_operand(parts[place - 1]) and parts[place - 1] not in (")", "]")
            places += [] if is_unary else [(rank * (used > 0.45 * room), place)]
        used += _width_of(part)
    if not places:
        return [parts]
    _, place = max(places)
    return [parts[:place], *_broken(parts[place:], room)]


def _xml(parts: Line, *, small: bool = False) -> str:
    pieces = []
    for place, part in enumerate(parts):
        if isinstance(part, str):
            # LibreOffice marks a sign that lacks an operand as an error, unless it is text.
            neighbours = parts[place - 1 : place] + parts[place + 1 : place + 2]
            joins = len(neighbours) == 2 and all(map(is_operand, neighbours))
            pieces.append(_text(part, is_sign=joins and not small, small=small))
        else:
            pieces.append(_compound(part, small))
    return "".join(pieces)


def _text(text: str, *, is_sign: bool, small: bool) -> str:
    if is_sign and text.strip() in tuple(_SIGNS):
        return f"<m:r><m:t>{markup.safe(text.strip())}</m:t></m:r>"
    letter = text.rstrip("′″*")
    if _MATHEMATICS.fullmatch(letter) and not (small and letter.isalpha()):
        primes = text[len(letter) :]
        return f"<m:r><m:t>{letter}</m:t></m:r>" + (primes and _upright(primes))
    return _upright(text)


def _upright(text: str) -> str:
    text = markup.safe(text.replace('"', "″"))
    return f'<m:r><m:rPr><m:nor/></m:rPr><m:t xml:space="preserve">{text}</m:t></m:r>'


def _centred(parts: Line) -> str:
    xml = _xml(parts)
    return _CENTRED + xml if re.match(r"(<m:s\w+><m:e>)?<m:r><m:rPr>", xml) else xml


def _compound(part: Brackets | Scripted | Fraction | Root, small: bool) -> str:
    if isinstance(part, Fraction):
        return (
            f"<m:f><m:num>{_centred(part.above)}</m:num><m:den>{_centred(part.below)}</m:den></m:f>"
        )
    if isinstance(part, Scripted):
        tag = "m:s" + "Sub" * bool(part.below) + "Sup" * bool(part.above or not part.below)
        below = f"<m:sub>{_xml(part.below, small=True)}</m:sub>" if "Sub" in tag else ""
        above = f"<m:sup>{_xml(part.above, small=True)}</m:sup>" if "Sup" in tag else ""
        return f"<{tag}><m:e>{_xml([part.base], small=small)}</m:e>{below}{above}</{tag}>"
    inside = f"<m:e>{_xml(part.inside, small=small)}</m:e>"
    if isinstance(part, Root):
        return f'<m:rad><m:radPr><m:degHide m:val="1"/></m:radPr><m:deg/>{inside}</m:rad>'
    signs = f'<m:begChr m:val="{part.opening}"/><m:endChr m:val="{part.closing}"/>'
    return f"<m:d><m:dPr>{signs}</m:dPr>{inside}</m:d>"
