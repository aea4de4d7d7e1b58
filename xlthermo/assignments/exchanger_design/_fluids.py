"""The fluids as short polynomials, which any Excel evaluates with nothing installed."""

import functools
import re
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np
from numpy.polynomial import polynomial

from xlthermo.errors import InputError, OutOfRangeError
from xlthermo.physics import gases
from xlthermo.physics.fluids import fluid
from xlthermo.physics.fluids.liquids import liquids
from xlthermo.physics.shared.constants import ATMOSPHERE
from xlthermo.physics.shared.quantities import ABSOLUTE_ZERO
from xlthermo.physics.steam import steam
from xlthermo.recording.expr import Span, Values, excel

PROPERTIES = ("rho", "cp", "mu", "k")
TERMS = 8
_NODES = (1 - np.cos(np.linspace(0, np.pi, 15))) / 2
#: The most that a polynomial may differ from the fluid's own equation, as a share.
_FIT_WITHIN = 0.005
#: How far beyond the two inlet temperatures a fluid that is named by the user is fitted, in K.
_SPARE = 20
#: Denser than this, in kg/m³, a fluid counts as a liquid.
_LIQUID_ABOVE = 300
#: Antoine's a, b and c of water, as recalled: p = exp(a/(T + b) − c) in Pa, good to 0.5 K.
_WATER_BOILS = (-3816.44, -46.13, -23.1964)
_WATER_RANGE = (0.01, 250)
_P_LIQUID, _P_GAS = (0.001, 10), (0.001, 2)
#: Below this, in °C, the water of the usual flue gas is near to condensing.
_FLUE_GAS_FROM = 55

_GLYCOLS = [f"{x} glycol {share}%" for x in ("ethylene", "propylene") for share in (20, 30, 40, 50)]
LISTED = ("water", *_GLYCOLS, "Therminol 66", "Therminol VP-1", "air", "flue gas")


class Curves(NamedTuple):
    """The logarithm of each quantity as a polynomial in ln x, for x from `low` to `high`."""

    low: float
    high: float
    terms: Mapping[str, list[float]]
    error: float


class Fluid(NamedTuple):
    """A fluid in one phase, whose `curves` are over its temperature in K.

    They hold between the `pressures`, in MPa. A gas's density is that at the pressure `p_gas`,
    which is 0 for a liquid. `boils` are Antoine's constants, or zeros if the curves end before.
    """

    name: str
    curves: Curves
    pressures: tuple[float, float]
    p_gas: float = 0
    boils: tuple[float, float, float] = (0, 0, 0)


def evaluated(terms: Span, low: Values, high: Values, x: Values) -> Values:
    """The formula for one of `Curves`. Beyond the range it keeps the value at its end."""
    place = np.clip(np.log(x / low) / np.log(high / low), 1e-9, 1)  # Excel refuses 0 to the power 0
    return np.exp(excel("SERIESSUM", _series, place, 0, 1, terms))


def _series(x: Values, _first: int, _step: int, terms: Values) -> Values:
    return polynomial.polyval(x, terms)


def _fitted(find: Callable[[Values], Mapping[str, Values]], low: float, high: float) -> Curves:
    logs = {key: np.log(x) for key, x in find(low * (high / low) ** _NODES).items()}
    terms = {key: polynomial.polyfit(_NODES, y, TERMS - 1).round(8) for key, y in logs.items()}
    error = max(np.abs(polynomial.polyval(_NODES, terms[key]) - y).max() for key, y in logs.items())
    return Curves(low, high, {key: x.tolist() for key, x in terms.items()}, float(error))


def _by_temperature(find: Callable[[str, Values], Values], low: float, high: float) -> Curves:
    """The curves of `find`, which takes a property and a temperature in °C."""

    def properties(kelvins: Values) -> dict[str, Values]:
        t = np.clip(kelvins + ABSOLUTE_ZERO, low, high)
        return {key: find(key, t) for key in PROPERTIES}

    return _fitted(properties, round(low - ABSOLUTE_ZERO, 6), round(high - ABSOLUTE_ZERO, 6))


@functools.cache
def listed(name: str) -> Fluid:
    """One of `LISTED`, over all of its range. Water is taken on its boiling line."""
    if name == "water":
        curves = _by_temperature(lambda key, t: steam(key, "t", t, "x", 0), *_WATER_RANGE)
        return Fluid(name, curves, _P_LIQUID, boils=_WATER_BOILS)
    if name in ("air", "flue gas"):
        stem = name.replace(" ", "_")
        low: float = gases.AIR_RANGE[0] if name == "air" else _FLUE_GAS_FROM
        curves = _by_temperature(lambda key, t: getattr(gases, f"{stem}_{key}")(t), low, 1000)
        return Fluid(name, curves, _P_GAS, p_gas=ATMOSPHERE)
    liquid = next(x for x in liquids() if name.startswith(x.name))
    low, high = (round(liquid.row[end] + ABSOLUTE_ZERO, 2) for end in ("t_min", "t_max"))
    boils = _WATER_BOILS
    if liquid.is_brine:
        low = float(np.ceil(fluid(name, "t_freeze")))
    else:
        boils = (liquid.row["p_a"], liquid.row["p_b"], liquid.row["p_c"])
    curves = _by_temperature(lambda key, t: fluid(name, key, "t", t, "p", 2), low, high)
    return Fluid(name, curves, _P_LIQUID, boils=boils)


def is_brine(name: str) -> bool:
    """Whether it is named with its strength. Its pressure then hardly matters."""
    return "%" in name


def named(name: str, p: float, t_in: float, t_other: float) -> Fluid:
    """Any fluid of FLUID at the pressure `p`, from its inlet towards the other stream's.

    Its range ends where it would freeze, boil or condense, or where its equation ends.
    """

    def find(key: str, t: Values) -> Values:
        return fluid(name, key, "t", t, "p", p)

    inlet = {key: find(key, t_in) for key in PROPERTIES}
    away = _SPARE if t_other > t_in else -_SPARE

    def fit(one: float, other: float) -> Curves:
        return _by_temperature(find, min(one, other), max(one, other))

    far = _farthest(lambda end: fit(t_in, end), t_in, t_other + away)
    if abs(far - t_in) < 0.1:
        raise OutOfRangeError(f"{name} changes its phase, or its equation ends, at {t_in:g} °C")
    curves = fit(_farthest(lambda end: fit(end, far), t_in, t_in - away), far)
    if is_brine(name):
        return Fluid(name, curves, _P_LIQUID, boils=_WATER_BOILS)
    return Fluid(name, curves, (0.99 * p, 1.01 * p), p if inlet["rho"] < _LIQUID_ABOVE else 0)


def _farthest(fit: Callable[[float], Curves], start: float, end: float) -> float:
    """The value nearest to `end`, on the way from `start`, up to which `fit` succeeds."""

    def fits(x: float) -> bool:
        try:
            return fit(x).error <= _FIT_WITHIN
        except InputError:
            return False

    if fits(end):
        return end
    for _ in range(10):
        middle = (start + end) / 2
        start, end = (middle, end) if fits(middle) else (start, middle)
    return start


def vapour_in(name: str) -> str | None:
    """The fluid that condenses, if `name` is "steam" or such as "condensing ammonia"."""
    found = re.fullmatch(r"(?i)(?:condensing|saturated) +(.+)|(steam|пара?)", name.strip())
    if found is None:
        return None
    return "water" if found[2] or found[1].casefold() in ("steam", "water") else found[1]


def condensing(name: str, p: float) -> tuple[Curves, Fluid]:
    """The saturated vapour over its pressure in MPa, round `p`, and its condensate."""
    find = steam if name == "water" else functools.partial(fluid, name)

    def saturated(p: Values) -> dict[str, Values]:
        def at(key: str, x: int) -> Values:
            return find(key, "p", p, "x", x)

        kelvins, latent = at("t", 1) - ABSOLUTE_ZERO, at("h", 1) - at("h", 0)
        return {"t_in": kelvins, "latent": latent, "rho": at("rho", 1), "mu": at("mu", 1)}

    if name == "water":
        return _fitted(saturated, 0.002, 3.9), listed(name)
    t = float(saturated(p)["t_in"]) + ABSOLUTE_ZERO
    if t - find("t", "p", p, "x", 0) > 1:
        raise InputError(f"{name} condenses over a range of temperature: give a pure fluid")
    high = _farthest(lambda end: _fitted(saturated, p / 2, end), p, 2 * p)

    def liquid(low: float, high: float) -> Curves:
        return _by_temperature(lambda key, t: find(key, "t", t, "x", 0), low, high)

    coldest = _farthest(lambda end: liquid(end, t), t, t - 3 * _SPARE)
    warmest = _farthest(lambda end: liquid(coldest, end), t, t + _SPARE)
    return _fitted(saturated, p / 2, high), Fluid(name, liquid(coldest, warmest), (0, 1000))
