"""CoolProp's fluids: refrigerants, ammonia, gases, oils and brines. It needs the extra `fluids`."""

import contextlib
import functools
from collections.abc import Callable
from typing import Annotated

import numpy as np
import scipy

from xlthermo.core.arguments import Choice, Number, Text
from xlthermo.core.relation import Topic
from xlthermo.core.results import UnitBy
from xlthermo.errors import InputError
from xlthermo.physics.fluids._blends import blend_state
from xlthermo.physics.fluids._names import BLEND, LIQUID, coolprop, coolprop_name
from xlthermo.physics.shared import works
from xlthermo.physics.shared.quantities import ABSOLUTE_ZERO
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Values

relation = Topic("Other fluids")

#: Each quantity's unit, CoolProp's name for it, and the size of our unit in its SI one.
_QUANTITIES = {
    "h": ("kJ/kg", "Hmass", 1e3),
    "s": ("kJ/(kg·K)", "Smass", 1e3),
    "v": ("m³/kg", "Dmass", 1),
    "rho": ("kg/m³", "Dmass", 1),
    "u": ("kJ/kg", "Umass", 1e3),
    "cp": ("kJ/(kg·K)", "Cpmass", 1e3),
    "cv": ("kJ/(kg·K)", "Cvmass", 1e3),
    "w": ("m/s", "speed_of_sound", 1),
    "mu": ("Pa·s", "viscosity", 1),
    "k": ("W/(m·K)", "conductivity", 1),
    "pr": ("", "Prandtl", 1),
    "x": ("", "Q", 1),
    "t": ("°C", "T", 1),
    "p": ("MPa", "P", 1e6),
    "t_freeze": ("°C", "T_freeze", 1),
}
_RESULTS = {name: unit for name, (unit, _, _) in _QUANTITIES.items()}
_UNITS = {name: _RESULTS[name] for name in ("p", "t", "h", "s", "x", "rho", "v")}
_PAIRS = [
    *(("p", other) for other in ("t", "h", "s", "x", "rho", "v")),
    *(("t", other) for other in ("x", "rho", "v")),
    *(("h", other) for other in ("s", "rho", "v")),
]
_IN_WORDS = {
    "pressure": "p",
    "temperature": "t",
    "enthalpy": "h",
    "entropy": "s",
    "dryness": "x",
    "quality": "x",
    "volume": "v",
    "density": "rho",
}
_WANTED_IN_WORDS = {
    **_IN_WORDS,
    "viscosity": "mu",
    "conductivity": "k",
    "prandtl": "pr",
    **dict.fromkeys(["freezing point", "freezing", "freeze", "tfreeze"], "t_freeze"),
}
_TRANSPORT = ("mu", "k", "pr")
_OF_ONE_PHASE = ("cp", "cv", "w", *_TRANSPORT)


@relation(UnitBy("property", _RESULTS), python_only=True, source=works.COOLPROP_DATA)
def fluid(
    name: Annotated[str, Text('such as "R134a", "R448A", "ammonia" or "ethylene glycol 30%"')],
    property: Annotated[str, Choice("what to find", tuple(_RESULTS), _WANTED_IN_WORDS)],
    name1: Annotated[str, Choice("first known quantity", tuple(_UNITS), _IN_WORDS)] = "t",
    value1: Annotated[Values, Number("", "its value", unit_by=("name1", _UNITS))] = None,
    name2: Annotated[str, Choice("second known quantity", tuple(_UNITS), _IN_WORDS)] = "p",
    value2: Annotated[Values, Number("", "its value", unit_by=("name2", _UNITS))] = None,
) -> Values:
    """Any property of a refrigerant, blend, gas, oil or brine from two known quantities.

    The source is CoolProp. The quantities and their units are those of STEAM. A brine's freezing
    point, t_freeze, needs no known quantity. For a blend, x = 0 is the bubble point and x = 1 the
    dew point. Enthalpy and entropy count from CoolProp's reference state for the fluid. A state
    beyond the fluid's equation is an error. It needs the extra: pip install "xlthermo[fluids]".

    >>> round(fluid("R134a", "p", "t", 0, "x", 1), 4)
    0.2928
    """
    if not isinstance(name, str):
        raise TypeError("FLUID runs CoolProp, which no formula can")
    known = coolprop_name(name)
    if property == "t_freeze":
        return _freezing_point(known) + ABSOLUTE_ZERO
    if value1 is None or value2 is None:
        raise InputError(f"{property} needs two known quantities: name1, value1, name2, value2")
    if (name1, name2) not in _PAIRS and (name2, name1) not in _PAIRS:
        raise InputError(
            f"{name1} and {name2} do not fix the state: give p with t, h, s, x, rho or v; "
            "t with x, rho or v; or h with s, rho or v"
        )
    values = np.broadcast_arrays(value1, value2)
    found = np.empty(values[0].shape)
    faults = np.full(found.shape, "", object)
    for i in np.ndindex(found.shape):
        given = dict([_to_si(name1, values[0][i]), _to_si(name2, values[1][i])])
        try:
            found[i] = _property(known, property, given)
        except ValueError as error:
            faults[i] = _reason(error)
    require(
        faults == "",
        f"{known.removesuffix(BLEND)} has no {property} at {name1} = {{a}} {_UNITS[name1]}".strip()
        + f" and {name2} = {{b}} {_UNITS[name2]}".rstrip()
        + ": {fault}",
        a=value1,
        b=value2,
        fault=faults,
    )
    if property == "t":
        return found + ABSOLUTE_ZERO
    return 1 / found if property == "v" else found / _QUANTITIES[property][2]


def _to_si(quantity: str, value: Values) -> tuple[str, float]:
    _, key, size = _QUANTITIES[quantity]
    if quantity == "t":
        return key, float(value - ABSOLUTE_ZERO)
    return key, float(1 / value if quantity == "v" else value * size)


def _reason(error: ValueError) -> str:
    return " ".join(str(error).partition(" : Props")[0].split())[:160]


def _freezing_point(name: str) -> float:
    """In kelvins. For a solution without that curve, CoolProp gives 0 or infinity."""
    if "[" not in name:
        raise InputError(f'{name} is no brine: t_freeze takes one such as "ethylene glycol 30%"')
    try:
        found = float(coolprop().PropsSI("T_freeze", "T", _limits(name)[1], "P", 5e6, name))
    except ValueError as error:
        raise InputError(f"{name} has no freezing point: {_reason(error)}") from None
    if not 150 < found < 300:
        raise InputError(f"CoolProp has no freezing point for {name}")
    return found


def _property(name: str, quantity: str, given: dict[str, float]) -> float:
    """One value in SI units. CoolProp would extrapolate, and give -1 for a dryness."""
    if not 0 < given.get("Dmass", 1) < np.inf:
        raise ValueError("the density must be above 0")
    if name.startswith(LIQUID) and "P" not in given:
        raise ValueError("a liquid's state is given by p with t, h, s or rho")
    get = blend_state(name, given) if name.endswith(BLEND) else _state(name, given)
    t_min, t_max, p_max = _limits(name)
    if not t_min - 1e-6 <= get("T") <= t_max + 1e-6:
        low, high = t_min + ABSOLUTE_ZERO, t_max + ABSOLUTE_ZERO
        raise ValueError(f"its equation holds from {low:.6g} to {high:.6g} °C")
    if not 0 < get("P") <= p_max:
        raise ValueError(f"the pressure must be above 0 and at most {p_max / 1e6:.6g} MPa")
    get("Dmass")  # CoolProp hands back a given quantity without checking that the state exists
    dryness = -1 if name.startswith(LIQUID) else get("Q")
    if quantity == "x" and not 0 <= dryness <= 1:
        raise ValueError("the state is of one phase")
    if quantity in _OF_ONE_PHASE and 1e-9 < dryness < 1 - 1e-9:
        raise ValueError("the state is of two phases; take x = 0 or x = 1")
    if quantity in _TRANSPORT and name.endswith(BLEND) and get("Dmolar") > get("rhomolar_reducing"):
        raise ValueError("CoolProp's estimate for a liquid blend can be out by a factor of two")
    return get(_QUANTITIES[quantity][1])


def _state(name: str, given: dict[str, float]) -> Callable[[str], float]:
    if name.startswith(LIQUID) and "Dmass" in given:
        given = {"P": given["P"], "T": _liquid_temperature(name, given["Dmass"])}
    first, second = given.items()
    return lambda key: float(coolprop().PropsSI(key, *first, *second, name))


def _liquid_temperature(name: str, density: float) -> float:
    """CoolProp's own search starts below a brine's freezing point, and fails."""
    low, high, p = _limits(name)
    with contextlib.suppress(InputError):
        low = max(low, _freezing_point(name))

    def excess(t: float) -> float:
        return float(coolprop().PropsSI("Dmass", "T", t, "P", p, name) - density)

    if excess(low) * excess(high) > 0:
        raise ValueError("no one temperature within its equation gives that density")
    return float(scipy.optimize.brentq(excess, low, high, xtol=1e-10))


@functools.lru_cache(maxsize=256)
def _limits(name: str) -> tuple[float, float, float]:
    """The lowest and highest temperature, K, and the highest pressure, Pa."""
    get = coolprop().PropsSI
    return get("Tmin", name), get("Tmax", name), 1e8 if LIQUID in name else get("pmax", name)
