"""Refrigerants, brines and oils: thirteen built in, and the rest from CoolProp."""

import functools
from collections.abc import Callable, Collection
from typing import Annotated, Any

import numpy as np

from xlthermo.core.arguments import Choice, Number, Text
from xlthermo.core.relation import Topic
from xlthermo.core.results import UnitBy
from xlthermo.errors import InputError, OutOfRangeError, XlthermoError
from xlthermo.physics.fluids import _coolprop, _in_a_formula, _properties, liquids, names
from xlthermo.physics.fluids._states import NearCriticalError
from xlthermo.physics.fluids.names import BuiltIn, built_in
from xlthermo.physics.fluids.refrigerants import Among, Chosen, Refrigerant
from xlthermo.physics.shared import works
from xlthermo.physics.shared.quantities import ABSOLUTE_ZERO
from xlthermo.recording.arms import in_program
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Expr, Values
from xlthermo.recording.flow import branch

relation = Topic("Other fluids")

_RESULTS = {
    "h": "kJ/kg",
    "s": "kJ/(kg·K)",
    "v": "m³/kg",
    "rho": "kg/m³",
    "u": "kJ/kg",
    "cp": "kJ/(kg·K)",
    "cv": "kJ/(kg·K)",
    "w": "m/s",
    "mu": "Pa·s",
    "k": "W/(m·K)",
    "pr": "",
    "x": "",
    "t": "°C",
    "p": "MPa",
    "t_freeze": "°C",
}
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

_NAME = 'such as "R134a", "R448A", "ammonia" or "ethylene glycol 30%"'


def _only(given: Collection[str]) -> tuple[str, Callable[..., Values]] | None:
    """The built-in fluids that are `given`, in words, and a LAMBDA's body that has no others."""
    named = {found[0] for found in map(built_in, given) if found}
    fluids = [fluid for fluid in names.all_built_in() if fluid in named]
    if not fluids:
        return None
    words = ", ".join(fluid.name for fluid in fluids)
    return words, functools.partial(_in_a_formula.recorded, fluids)


@relation(
    UnitBy("property", _RESULTS),
    closed_form=False,
    open_choices=True,
    source=works.COOLPROP_DATA.at("the equations of state, with the paper of each"),
    checked=works.COOLPROP,
)
def fluid(
    name: Annotated[str, Text(_NAME, narrows=_only)],
    property: Annotated[str, Choice("what to find", tuple(_RESULTS), _WANTED_IN_WORDS)],
    name1: Annotated[str, Choice("first known quantity", tuple(_UNITS), _IN_WORDS)] = "t",
    value1: Annotated[Values, Number("", "its value", unit_by=("name1", _UNITS))] = None,
    name2: Annotated[str, Choice("second known quantity", tuple(_UNITS), _IN_WORDS)] = "p",
    value2: Annotated[Values, Number("", "its value", unit_by=("name2", _UNITS))] = None,
) -> Values:
    """Any property of a refrigerant, blend, gas, oil or brine from two known quantities.

    The quantities and their units are those of STEAM. A brine's freezing point, t_freeze, needs no
    known quantity. For a blend, x = 0 is the bubble point and x = 1 the dew point. Enthalpy and
    entropy count from CoolProp's reference state. A state beyond the fluid's equation is an error.

    Built in, and so in the LAMBDA, are R134a, R32, R290, R600a, ammonia, CO2, R1234yf, R1234ze(E)
    and R410A, from p with t, h, s or x, or t with x, but without mu, k and pr; and ethylene glycol,
    propylene glycol, Therminol 66 and Therminol VP-1, from p with t, h or s. All else needs
    CoolProp: pip install "xlthermo[fluids]".

    >>> round(fluid("R134a", "p", "t", 0, "x", 1), 4)
    0.2928
    """
    if any(isinstance(word, Expr) for word in (name, property, name1, name2)):
        fluids = names.all_built_in()
        return _in_a_formula.recorded(fluids, name, property, name1, value1, name2, value2)
    own = built_in(name)
    if property == "t_freeze":
        return _freezing_point(name, own) + ABSOLUTE_ZERO
    if value1 is None or value2 is None:
        raise InputError(f"{property} needs two known quantities: name1, value1, name2, value2")
    if (name1, name2) not in _PAIRS and (name2, name1) not in _PAIRS:
        raise InputError(
            f"{name1} and {name2} do not fix the state: give p with t, h, s, x, rho or v; "
            "t with x, rho or v; or h with s, rho or v"
        )
    known = name1, value1, name2, value2
    ordered = known if (name1, name2) in _PAIRS else (name2, value2, name1, value1)
    try:
        return _look_up(name, own, property, *ordered)
    except OutOfRangeError as error:
        if in_program():
            raise
        raise _explained(error, own[0].name if own else name, property, *known) from None


def _freezing_point(name: str, own: tuple[BuiltIn, float] | None) -> Values:
    if own is None:
        return _coolprop.freezing_point(_in_coolprop(name, f"the fluid {name[:40]!r}"))
    substance, strength = own
    if isinstance(substance, Refrigerant):
        raise InputError(f'{name} is no brine: t_freeze takes one such as "ethylene glycol 30%"')
    return liquids.freezing_point(substance, strength)


def _in_coolprop(name: str, what: str) -> str:
    """CoolProp's name for the fluid, which is asked because `what` is not built in."""
    if in_program():
        raise InputError("generated code leaves CoolProp to the relation itself")
    names.require_coolprop(what)
    return names.coolprop_name(name)


def _look_up(
    name: str,
    own: tuple[BuiltIn, float] | None,
    wanted: str,
    first: str,
    a: Values,
    second: str,
    b: Values,
) -> Values:
    """From the built-in equation if there is one, and from CoolProp otherwise."""

    def by_coolprop(what: str, a: Values, b: Values) -> Values:
        return _coolprop.look_up(_in_coolprop(name, what), wanted, first, a, second, b)

    if own is None:
        return by_coolprop(f"the fluid {name[:40]!r}", a, b)
    (substance, strength), pair = own, first + second
    if not isinstance(substance, Refrigerant):
        if wanted in liquids.PROPERTIES and pair in ("pt", "ph", "ps"):
            return liquids.look_up(substance, strength, wanted, a, second, b)
    elif wanted in _properties.PROPERTIES and pair in ("pt", "ph", "ps", "px", "tx"):

        def by_equation(a: Values, b: Values) -> Values:
            try:
                return _properties.look_up(Chosen(Among((substance,))), wanted, first, a, second, b)
            except NearCriticalError as error:
                if not names.has_coolprop():
                    raise
                is_near = _faults(error, a, b) != ""
            return branch((is_near, by_coolprop, "", a, b), (True, by_equation, a, b))

        return by_equation(*(a, b) if in_program() else (x[()] for x in np.broadcast_arrays(a, b)))
    return by_coolprop(f"{wanted} of {substance.name} from {first} and {second}", a, b)


def _faults(error: XlthermoError, a: Values, b: Values) -> Any:
    """The message of `error` for each element of `a` and `b` that it concerns, and "" elsewhere."""
    faults = np.full(np.broadcast(a, b).shape, "", object)
    if error.elements is None or error.size != faults.size:
        faults[...] = str(error)
    else:
        faults.flat[list(error.elements)] = list(error.elements.values())
    return faults


def _explained(
    error: XlthermoError, name: str, wanted: str, name1: str, a: Values, name2: str, b: Values
) -> XlthermoError:
    """`error`, which gives only a reason, with the fluid and the state before that reason."""
    faults = _faults(error, a, b)
    state = f"{name1} = {{a}} {_UNITS[name1]}".strip(), f"{name2} = {{b}} {_UNITS[name2]}".strip()
    message = f"{{name}} has no {wanted} at {' and '.join(state)}: {{fault}}"
    try:
        require(faults == "", message, name=name, a=a, b=b, fault=faults)
    except OutOfRangeError as explained:
        return explained
    return error
