"""The fluids, properties and pairs that are not built in, from the extra `fluids`: CoolProp."""

import contextlib
import functools
from collections.abc import Callable

import numpy as np
import scipy

from xlthermo.errors import InputError
from xlthermo.physics.fluids._blends import blend_state
from xlthermo.physics.fluids.names import BLEND, LIQUID, coolprop
from xlthermo.physics.shared.quantities import ABSOLUTE_ZERO
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Values

#: CoolProp's name for each quantity, and the size of our unit in its SI one.
_QUANTITIES = {
    "h": ("Hmass", 1e3),
    "s": ("Smass", 1e3),
    "v": ("Dmass", 1),
    "rho": ("Dmass", 1),
    "u": ("Umass", 1e3),
    "cp": ("Cpmass", 1e3),
    "cv": ("Cvmass", 1e3),
    "w": ("speed_of_sound", 1),
    "mu": ("viscosity", 1),
    "k": ("conductivity", 1),
    "pr": ("Prandtl", 1),
    "x": ("Q", 1),
    "t": ("T", 1),
    "p": ("P", 1e6),
    "t_freeze": ("T_freeze", 1),
}
_TRANSPORT = ("mu", "k", "pr")
_OF_ONE_PHASE = ("cp", "cv", "w", *_TRANSPORT)


def look_up(
    name: str, wanted: str, name1: str, value1: Values, name2: str, value2: Values
) -> Values:
    """The property `wanted` of the fluid that CoolProp calls `name`, in the worksheet's units."""
    values = np.broadcast_arrays(value1, value2)
    found = np.empty(values[0].shape)
    faults = np.full(found.shape, "", object)
    for i in np.ndindex(found.shape):
        given = dict([_to_si(name1, values[0][i]), _to_si(name2, values[1][i])])
        try:
            found[i] = _property(name, wanted, given)
        except ValueError as error:
            faults[i] = _reason(error)
    require(faults == "", "{fault}", fault=faults)
    if wanted == "t":
        return found + ABSOLUTE_ZERO
    return 1 / found if wanted == "v" else found / _QUANTITIES[wanted][1]


def _to_si(quantity: str, value: Values) -> tuple[str, float]:
    key, size = _QUANTITIES[quantity]
    if quantity == "t":
        return key, float(value - ABSOLUTE_ZERO)
    return key, float(1 / value if quantity == "v" else value * size)


def _reason(error: ValueError) -> str:
    return " ".join(str(error).partition(" : Props")[0].split())[:160]


def freezing_point(name: str) -> float:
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
    return get(_QUANTITIES[quantity][0])


def _state(name: str, given: dict[str, float]) -> Callable[[str], float]:
    if name.startswith(LIQUID) and "Dmass" in given:
        given = {"P": given["P"], "T": _liquid_temperature(name, given["Dmass"])}
    first, second = given.items()
    return lambda key: float(coolprop().PropsSI(key, *first, *second, name))


def _liquid_temperature(name: str, density: float) -> float:
    """CoolProp's own search starts below a brine's freezing point, and fails."""
    low, high, p = _limits(name)
    with contextlib.suppress(InputError):
        low = max(low, freezing_point(name))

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
