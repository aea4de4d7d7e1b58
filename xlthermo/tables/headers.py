"""Headings: the words that name a column, and the unit that may follow them."""

import functools
import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from xlthermo.core.units import is_unit

_BRACKETED = re.compile(r"\[([^\[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\)")

#: The ways to write or shorten a word of a heading. Russian and Ukrainian words also take endings.
_WORDS = {
    "insulation": r"insul\w*|insln|lagging|[иі]зол\w*|тепло[иі]зол\w*|утепл\w*",
    "thickness": r"thick\w*|thk\w*|thck\w*|то[лв]щ\w*",
    "temperature": r"temp|temps|temperatures?|темп|температур\w*",
    "ambient": r"amb|ambient",
    "diameter": r"dia|diam|diameter|д[иі]ам|д[иі]аметр\w*",
    "length": r"len|lgth|length|дл|длина|довж|довжина",
    "operating": r"op|oper|operating|operation|operational",
    "conductivity": r"conduct|conductivity|теплопров\w*",
    "nominal": r"nom|nominal",
    "": r"of|the",
}


@functools.lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """Letters, digits and % alone, in one case: "П.І.Б." and "піб" are the same."""
    text = unicodedata.normalize("NFKC", text).casefold().replace("ё", "е").replace("ʼ", "")
    if re.search("[а-я]", text):
        text = text.replace("i", "і")  # the Latin letter is often typed for the Ukrainian one
    return re.sub(r"[^\w%]|_", "", text)


@functools.lru_cache(maxsize=4096)
def gist(text: str) -> str:
    """The words of a heading, spelt out and sorted: "Insul. thk" is "Thickness of insulation".

    In a heading with digits or with no known word the order may matter, so it has no gist.
    """
    words = [plain(word) for word in re.split(r"[\s.,_()/-]+", text)]
    if words[0] == "ins":  # further on, it may be inches
        words[0] = "insulation"
    meant = [next((w for w, ways in _WORDS.items() if re.fullmatch(ways, x)), x) for x in words]
    known = set(meant) & set(_WORDS) - {""}
    return " ".join(sorted(filter(None, meant))) if known and not re.search(r"\d", text) else ""


@functools.lru_cache(maxsize=1024)
def _forms(*spellings: str) -> frozenset[str]:
    """What a heading is compared by: each spelling's letters, and its gist."""
    return frozenset(form for text in spellings for form in (plain(text), gist(text)) if form)


@dataclass(frozen=True)
class Heading:
    """The text above a column. In a header of several rows, a symbol or a unit may stand `below`
    it, and words that it shares with its neighbours `above` it, the nearest last.

    One that `continues` has no text of its own: the heading to its left is merged over it.
    """

    text: str
    below: str = ""
    above: tuple[str, ...] = ()
    continues: bool = False

    def __str__(self) -> str:
        return " ".join([*self.above, self.text])

    def unit_if_named(self, spellings: Iterable[str]) -> str | None:
        """None unless this is one of `spellings`; then its unit, which may be ""."""
        wanted = _forms(*spellings)
        for words, unit in _readings(self.text):
            if wanted & _forms(words):
                return unit or self._unit_below(wanted) or self._unit_above()
            for upper, upper_unit in _readings(self.above[-1]) if self.above else ():
                if wanted & _forms(f"{upper} {words}", f"{words} {upper}"):
                    return unit or upper_unit or self._unit_below(wanted) or self._unit_above()
        words, unit = _without_unit(self.below)
        if unit and plain(words) in wanted and re.search(r"[^\W\d_]{4}", words):
            return unit  # the upper row only groups it, as in "Trench" above "depth, cm"
        return "" if plain(self.below) in wanted and "_" in self.below else None

    def readings(self) -> Iterator[tuple[str, str]]:
        """Each way to take it as words, with those above it, and a unit or ""."""
        upper = " ".join(_without_unit(tier)[0] for tier in self.above)
        below = unit_in(self.below) if is_unit(unit_in(self.below)) else ""
        for words, unit in _readings(self.text):
            if not unit or is_unit(unit):
                yield f"{upper} {words}", unit or below or self._unit_above()

    def _unit_above(self) -> str:
        return next(filter(None, (_without_unit(tier)[1] for tier in reversed(self.above))), "")

    def _unit_below(self, wanted: frozenset[str]) -> str:
        """The second row holds a unit, "symbol, unit", a symbol, or the column's name."""
        unit = unit_in(self.below)
        is_symbol = re.fullmatch(r"[Α-ω]\w{0,3}|[A-Za-z]", self.below) and not is_unit(unit)
        return "" if is_symbol or plain(self.below) in wanted else unit


def unit_in(text: str) -> str:
    """The "mm" of "mm", "[mm]", "(mm)" or "δ, mm"."""
    return _unbracketed(text if is_unit(text) else text.partition(", ")[2] or text)


def is_bare_unit(text: str) -> bool:
    """Whether a cell holds a unit and no more."""
    return is_unit(_unbracketed(text))


def _unbracketed(text: str) -> str:
    found = _BRACKETED.fullmatch(text)
    return found[1] or found[2] or "" if found else text


def _without_unit(text: str) -> tuple[str, str]:
    """The "in" of "Hot in" and the "t" of "Water t" are words."""
    pairs = (pair for pair in _readings(text) if is_unit(pair[1]))
    units = (x for x in pairs if text != f"{x[0]} {x[1]}" or x[1] not in ("in", "t", "h", "at"))
    return next(units, (text, ""))


@functools.lru_cache(maxsize=4096)
def _readings(text: str) -> list[tuple[str, str]]:
    """As words alone; then with a unit after a comma or in brackets; then after a space."""
    marked, spaced = [], []
    for gap in re.finditer(r"[ ,]*(?=[(\[])(?<![/·*])|, *|[ _](?:in )?", text[:200]):
        words, unit = text[: gap.start()], _unbracketed(text[gap.end() :])
        if words and unit and ("," in gap[0] or text[gap.end()] in "(["):
            marked.append((words, unit))
        elif words and is_unit(unit) and not gist(unit):  # "thk mm" is no t·h·K·mm
            spaced += [(words, unit), *[(words + " in", unit)] * (gap[0] == " in ")]
    # A unit that is a sign, as the inch's is, would vanish from the words: so it comes first.
    signs = [(w, u) for w, u in (*marked, *spaced) if not plain(u) and is_unit(u)]
    return [*signs, (text, ""), *marked, *spaced]
