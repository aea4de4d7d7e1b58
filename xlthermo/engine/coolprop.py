"""The worksheet functions of CoolProp's add-in for Excel, on the CoolProp package."""

import importlib.util
import math
import re
from typing import Any

from xlthermo.engine.excel_functions import ExcelFunction
from xlthermo.engine.syntax import UnsupportedError
from xlthermo.engine.values import WRONG_TYPE

#: The share by which the results of two versions of CoolProp may differ.
ACCURACY = 1e-4

#: The other back ends load libraries or write tables to disk.
_BACK_ENDS = {"HEOS", "INCOMP", "IF97", "SRK", "PR"}
#: What the old `Props` counts in kPa, kJ and kW.
_IN_THOUSANDS = re.compile(
    r"[PHSUCOGAL]|C0|(?:[HSUG]|Cp|Cv|Cp0)(?:mass|molar)|conductivity|p_?(?:crit|critical|triple|m..)",
    re.IGNORECASE,
)


def require(name: str) -> None:
    """Refuse a call of `name` if the CoolProp package is not installed."""
    if not importlib.util.find_spec("CoolProp"):
        raise UnsupportedError(f'calls {name}, which needs: pip install "xlthermo[fluids]"')


def _call(name: str, *args: Any) -> Any:
    for arg in args:
        back_end = re.match(r"(.*)::|(REFPROP)", arg, re.DOTALL) if isinstance(arg, str) else None
        if back_end and (back_end[1] or back_end[2]) not in _BACK_ENDS:
            raise UnsupportedError(f"asks CoolProp for {arg}, whose back end is not supported")
    from CoolProp import CoolProp

    try:
        result = getattr(CoolProp, name)(*args)
    except (ValueError, RuntimeError):
        return WRONG_TYPE
    is_sound = math.isfinite(result) if isinstance(result, float) else ":" not in result
    return result if is_sound else WRONG_TYPE


def _scale(quantity: str) -> float:
    if quantity.startswith("d("):
        raise UnsupportedError("asks the old Props for a derivative, which is not supported")
    return 1000.0 if _IN_THOUSANDS.fullmatch(quantity) else 1.0


def _props(output: str, first: str, x: float, second: str, y: float, fluid: str) -> Any:
    result = _call("PropsSI", output, first, x * _scale(first), second, y * _scale(second), fluid)
    return result / _scale(output) if isinstance(result, float) else result


def _props1(first: str, second: str) -> Any:
    """The fluid and the quantity may come in either order."""
    result = _call("PropsSI", first, second)
    return result if isinstance(result, float) else _call("PropsSI", second, first)


def _state(output: str, first: str, x: float, second: str, y: float, fluid: str) -> Any:
    return _call("PropsSI", output, first, x, second, y, fluid)


def _phase(first: str, x: float, second: str, y: float, fluid: str) -> Any:
    return _call("PhaseSI", first, x, second, y, fluid)


def _humid(output: str, first: str, x: float, second: str, y: float, third: str, z: float) -> Any:
    return _call("HAPropsSI", output, first, x, second, y, third, z)


FUNCTIONS = {
    name: ExcelFunction(name, function, pattern)
    for name, function, pattern in (
        ("PROPSSI", _state, "ttntnt"),
        ("PROPS1SI", _props1, "tt"),
        ("PHASESI", _phase, "tntnt"),
        ("HAPROPSSI", _humid, "ttntntn"),
        ("PROPS", _props, "ttntnt"),
    )
}
