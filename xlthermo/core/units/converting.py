"""From one unit to another: of the ways to read a spelling, the one that fits, or a refusal."""

import functools
import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from xlthermo.core.units.reading import Reading, readings
from xlthermo.core.units.sizes import size, zero
from xlthermo.core.units.words import NEVER_GUESSED, TEMPERATURES
from xlthermo.errors import InputError

#: The sizes that any argument in these units can have. They only tell two readings apart.
_POSSIBLE = {
    "MPa": (1e-6, 2e3),
    "bar": (1e-5, 2e4),
    "Pa": (0, 2e9),
    "m": (0, 1e6),
    "Pa·s": (0, 1e4),
    "W/(m·K)": (0, 1e4),
    "kJ/kg": (1e-2, 2e5),
    "kJ/kg dry air": (1e-2, 2e5),
    "mg/(m·h·Pa)": (0, 1e3),
    "m²·h·Pa/mg": (1e-4, math.inf),
}
#: J/kg of dry air at 0 °F, from which the US charts of humid air count.
_US_DATUM = -1006 * 32 / 1.8
_ENTHALPY = frozenset({("joule", 1), ("kilogram", -1)})


class WrongKindError(InputError):
    """A known unit that measures something else."""


class Conversion(NamedTuple):
    """A value in the wanted unit is `factor` times the value in the given one, plus `offset`."""

    factor: float
    offset: float

    def forth(self, value: Any) -> Any:
        """`value`, which is in the given unit, in the wanted one."""
        return _settled(value * self.factor + self.offset, self.offset)

    def back(self, value: Any) -> Any:
        """`value`, which is in the wanted unit, in the given one."""
        return _settled((value - self.offset) / self.factor, self.offset / self.factor)


_SAME = Conversion(1.0, 0.0)
_Options = dict[Conversion, tuple[Reading, ...]]


def convert(
    value: float, given: str, unit: str, possible: Callable[[float], bool] = math.isfinite
) -> float:
    """`value`, which is in the unit `given`, in `unit`.

    If `given` can be read in two ways, one of them must give a value that is not `possible`.
    """
    options = _options(given, unit)
    if list(options) == [_SAME]:
        return value
    # Fifteen digits, so that 273 mm is 0.273 m and not a neighbour of it.
    found = {float(f"{how.forth(value):.15g}") for how in options}
    words = {word for pair in options.values() for reading in pair for word, _ in reading.chosen}
    if len(found) > 1 and not words & NEVER_GUESSED:
        low, high = _POSSIBLE.get(unit, (0, math.inf))
        found = {x for x in found if low <= abs(x) <= high and possible(x)}
    if len(found) != 1:
        raise _ambiguous(options)
    return found.pop()


def conversion(given: str, unit: str, *, levels: bool = False) -> Conversion:
    """How a value in the unit `given` becomes one in `unit`.

    A `unit` of "K" or "Pa" is a difference, unless `levels` makes it a point on its scale.
    """
    options = _options(given, unit, levels)
    if len(options) > 1:
        raise _ambiguous(options)
    return next(iter(options))


@functools.lru_cache(maxsize=1024)
def _options(given: str, unit: str, levels: bool = False) -> _Options:
    """Each conversion that some reading of the two spellings gives."""
    if given == unit and not levels:
        return {_SAME: ()}
    sources, targets = readings(given), readings(unit)
    shown = unit or "a plain number"
    if not sources:
        raise InputError(f"unknown unit {given[:100]!r}; expected {shown[:100]}")
    if levels and not targets:
        raise InputError(f"unknown unit {unit[:100]!r}")
    pairs = [(source, target) for source in sources for target in targets]
    if _is_plainly_same(pairs):
        return {_SAME: ()}
    options: _Options = {}
    refusal = f"{given!r} cannot be converted to {shown}"
    for source, target in pairs:
        if size(source.powers).kind == size(target.powers).kind:
            difference = _is_difference(source, target, unit, levels)
            if reason := _mismatch(source, target, difference, levels):
                refusal = f"{given!r} cannot be converted to {shown}: {reason}"
            else:
                options.setdefault(_between(source, target, difference), (source, target))
    if not options:
        raise WrongKindError(refusal)
    return options


def _is_plainly_same(pairs: list[tuple[Reading, Reading]]) -> bool:
    """Whether the spellings differ only in their letters and signs, which needs no sizes."""

    def same(source: Reading, target: Reading) -> bool:
        return source.powers == target.powers and source.mark == target.mark

    # A Cyrillic "с" is a second or a degree, and a kilogram may be a force: the kind tells which.
    doubts = {word for pair in pairs for word, _ in _differing(pairs[0], pair)} - {"с", "С"}
    return not doubts and any(same(*pair) for pair in pairs)


def _is_difference(source: Reading, target: Reading, unit: str, levels: bool) -> bool:
    if levels:
        return "difference" in (source.mark, target.mark)
    if target.single in TEMPERATURES:
        return target.single == "kelvin" or target.mark == "difference"
    return unit == "Pa" or target.mark == "difference" or not target.is_pressure


def _mismatch(source: Reading, target: Reading, difference: bool, levels: bool) -> str:
    if difference and {source.mark, target.mark} & {"gauge", "vacuum"}:
        return "a gauge unit is unclear for what may be a difference of pressures"
    if not difference and source.mark == "difference":
        return "it is a difference"
    if not levels and (source.powers, source.mark, target.mark) == (target.powers, "", "gauge"):
        return "it may be gauge or absolute; end it with g or a"
    return ""


def _between(source: Reading, target: Reading, difference: bool) -> Conversion:
    first, second = (
        size(reading.powers).factor * (-1 if reading.mark == "vacuum" else 1)
        for reading in (source, target)
    )
    offset = 0.0 if difference else (zero(source) - zero(target)) / second
    if "dry air" in (source.mark, target.mark) and size(source.powers).kind == size(_ENTHALPY).kind:
        offset = (_datum(source) - _datum(target)) / second
    factor, short = first / second, float(f"{first / second:.12g}")
    exact = math.isclose(factor, short, rel_tol=2e-15)  # most factors are short by definition
    return Conversion(short if exact else factor, float(f"{offset:.15g}") + 0.0)


def _datum(enthalpy: Reading) -> float:
    """Where an enthalpy of humid air starts, J/kg."""
    return _US_DATUM if any("Btu" in name for name, _ in enthalpy.powers) else 0.0


def _settled(value: Any, offset: float) -> Any:
    """Without the digits that an offset leaves, so that 32 °F is 0 °C."""
    if not offset:
        return value
    with np.errstate(over="ignore"):
        rounded = np.round(value, 14 - math.ceil(math.log10(abs(offset))))
    rounded = np.where(np.isfinite(rounded), rounded + 0.0, value)
    return rounded if rounded.ndim else float(rounded)


def _differing(first: tuple[Reading, ...], second: tuple[Reading, ...]) -> list[tuple[str, str]]:
    """The words that `second` reads otherwise than `first`, with what it takes them for."""
    return [
        (word, other.word)
        for a, b in zip(first, second, strict=True)
        for (word, meaning), (_, other) in zip(a.chosen, b.chosen, strict=False)
        if meaning.definition != other.definition
    ]


def _ambiguous(options: _Options) -> InputError:
    first, *others = options.values()
    meanings: dict[str, dict[str, None]] = {}
    for other in others:
        for word, meaning in (*_differing(other, first), *_differing(first, other)):
            meanings.setdefault(word, {})[meaning] = None
    parts = (f"{word!r} may be {' or '.join(map(_named, m))}" for word, m in meanings.items())
    return InputError(f"the unit is ambiguous: {', and '.join(parts)}; write the one that you mean")


def _named(word: str) -> str:
    """A word with its definition, where that says more."""
    definition = readings(word)[0].single if readings(word) else ""
    if word.startswith(("thousand", "million")):
        return word.replace("_", " ")
    if definition.startswith(("milli", "mega")) and definition != word:
        return f"{word} ({'milli' if definition.startswith('milli') else 'mega'})"
    size_in_words = {"1e3": " (a thousand)", "1e6": " (a million)"}.get(definition[:3], "")
    return word.replace("_", " ").replace("deg", "°") + size_in_words
