"""Excel's engineering functions: Bessel and error functions, complex numbers, bases and bits."""

import cmath
import functools
import math
import operator
import re
from collections.abc import Callable
from typing import Any

from xlthermo.engine.excel_functions._base import excel_function, require, supply
from xlthermo.engine.excel_functions.distributions import special
from xlthermo.engine.values import (
    DIVISION,
    NO_NUMBER,
    WRONG_TYPE,
    Block,
    Failure,
    doubt,
    number,
    text,
)
from xlthermo.functions import OMITTED
from xlthermo.xlsx import Value

_UNSIGNED = r"(?:\d+\.?\d*|\.\d+)(?:[Ee][+-]?\d+)?"
_COMPLEX = re.compile(rf"[+-]?{_UNSIGNED}|(?:(?:[+-]?{_UNSIGNED})?[+-])?(?:{_UNSIGNED})?[ij]|")
_BASES = {"BIN": (2, "b"), "OCT": (8, "o"), "HEX": (16, "X")}
_PLACES, _BITS = 10, 48


def _bessel(name: str, value: float, order: float) -> Any:
    require(order >= 0)
    return getattr(special(), name)(order // 1, value)


for _name in "IJKY":
    excel_function(f"BESSEL{_name}", "nn")(functools.partial(_bessel, f"{_name.lower()}v"))


@excel_function("ERF", "nv")
def _erf(low: float, high: Any = OMITTED) -> float:
    return math.erf(low) if high is OMITTED else math.erf(number(high)) - math.erf(low)


supply("n", {"ERF.PRECISE": math.erf, "ERFC ERFC.PRECISE": math.erfc})
supply("nn", {"DELTA": lambda x, y=0: int(x == y), "GESTEP": lambda x, y=0: int(x >= y)})


def _complex(value: Value) -> complex:
    require(not isinstance(value, bool), WRONG_TYPE)
    if not isinstance(value, str):
        return complex(number(value))
    require(_COMPLEX.fullmatch(value))
    return complex(value.replace("i", "j") or 0)


@excel_function("COMPLEX", "nnt")
def _spelled(real: float, imaginary: float, suffix: str = "i") -> str:
    require(suffix in ("i", "j", ""), WRONG_TYPE)
    require(math.isfinite(real) and math.isfinite(imaginary))
    if not imaginary:
        return text(real)
    size = text(abs(imaginary))
    sign = "-" if imaginary < 0 else "+" if real else ""
    return (text(real) if real else "") + sign + ("" if size == "1" else size) + (suffix or "i")


def _of_complex(function: Callable[..., Any], *args: Any) -> Any:
    items = []
    for arg in args:
        value = arg.plain() if type(arg) is Block else arg
        if type(value) is not Block:
            items.append(value)  # a blank cell is 0
            continue
        items += [x for x in value.flat if x is not None]
        if type(None) in value.kinds:
            doubt("has a blank among complex numbers, which Excel may count as 0")
    suffixes = {x[-1] for x in items if isinstance(x, str) and x.endswith(("i", "j"))}
    require(len(suffixes) < 2, WRONG_TYPE)
    try:
        result = function(*map(_complex, items))
    except ZeroDivisionError:
        raise Failure(NO_NUMBER) from None
    return _spelled(result.real, result.imag, *suffixes) if type(result) is complex else result


_OF_COMPLEX: dict[str, dict[str, Callable[..., Any]]] = {
    "v": {
        "IMABS": abs,
        "IMAGINARY": lambda z: z.imag,
        "IMCONJUGATE": complex.conjugate,
        "IMCOS": cmath.cos,
        "IMCOSH": cmath.cosh,
        "IMCOT": lambda z: 1 / cmath.tan(z),
        "IMCSC": lambda z: 1 / cmath.sin(z),
        "IMCSCH": lambda z: 1 / cmath.sinh(z),
        "IMEXP": cmath.exp,
        "IMLN": cmath.log,
        "IMLOG10": cmath.log10,
        "IMLOG2": lambda z: cmath.log(z) / math.log(2),
        "IMREAL": lambda z: z.real,
        "IMSEC": lambda z: 1 / cmath.cos(z),
        "IMSECH": lambda z: 1 / cmath.cosh(z),
        "IMSIN": cmath.sin,
        "IMSINH": cmath.sinh,
        "IMSQRT": lambda z: _polar_power(z, 0.5),
        "IMTAN": cmath.tan,
    },
    "(u)": {"IMSUM": lambda *z: sum(z, 0j), "IMPRODUCT": lambda *z: math.prod(z, start=1 + 0j)},
}


def _polar_power(base: complex, exponent: float) -> complex:
    """Through the angle, as in Excel, where the square of i is -1+1.22464679914735E-16i."""
    require(base or exponent > 0)
    return cmath.rect(abs(base) ** exponent, cmath.phase(base) * exponent)


def _argument(value: Value) -> Any:
    """The angle of a complex number. Zero has none."""
    point = _complex(value)
    return cmath.phase(point) if point else DIVISION


for _pattern, _functions in _OF_COMPLEX.items():
    supply(_pattern, {name: functools.partial(_of_complex, f) for name, f in _functions.items()})
excel_function("IMARGUMENT", "v")(_argument)
excel_function("IMDIV", "vv")(lambda x, y: _of_complex(operator.truediv, x, y))
excel_function("IMSUB", "vv")(lambda x, y: _of_complex(operator.sub, x, y))
excel_function("IMPOWER", "vn")(lambda x, n: _of_complex(lambda z: _polar_power(z, n), x))


def _read(source: str, value: Value) -> int:
    """Ten places hold a negative number as its complement."""
    require(not isinstance(value, bool), WRONG_TYPE)
    if source == "DEC":
        return int(number(value))
    base, spelled = _BASES[source][0], text(value) or "0"
    require(len(spelled) <= _PLACES and re.fullmatch("[0-9A-Fa-f]+", spelled))
    require(all(int(digit, 16) < base for digit in spelled))
    whole, span = int(spelled, base), int(base**_PLACES)
    return whole - span * (whole >= span // 2)


def _rebased(source: str, target: str, value: Value, places: Any = OMITTED) -> str:
    require(places is OMITTED or 1 <= int(number(places)) <= _PLACES)
    whole, (base, letter) = _read(source, value), _BASES[target]
    require(-(base**_PLACES) <= 2 * whole < base**_PLACES)
    spelled = format(whole % base**_PLACES, letter)
    if places is OMITTED or whole < 0:
        return spelled
    require(len(spelled) <= int(number(places)))
    return spelled.zfill(int(number(places)))


for _target in _BASES:
    excel_function(f"{_target}2DEC", "v")(functools.partial(_read, _target))
    for _source in {*_BASES, "DEC"} - {_target}:
        excel_function(f"{_source}2{_target}", "vv")(functools.partial(_rebased, _source, _target))


def _bits(value: float) -> int:
    require(0 <= value < 2**_BITS and value % 1 == 0)
    return int(value)


def _shifted(value: float, places: float) -> int:
    require(abs(places) <= 53)
    return _bits(math.ldexp(_bits(value), int(places)) // 1)


supply(
    "nn",
    {
        "BITAND": lambda x, y: _bits(x) & _bits(y),
        "BITOR": lambda x, y: _bits(x) | _bits(y),
        "BITXOR": lambda x, y: _bits(x) ^ _bits(y),
        "BITLSHIFT": _shifted,
        "BITRSHIFT": lambda value, places: _shifted(value, -places),
    },
)
