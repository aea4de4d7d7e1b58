"""Water and steam by IAPWS-IF97: 0 to 800 °C up to 100 MPa, and on to 2000 °C up to 50 MPa."""

from typing import Annotated

import numpy as np

from xlthermo.core.arguments import Choice, Number
from xlthermo.core.relation import Topic
from xlthermo.core.results import UnitBy
from xlthermo.physics.shared import works
from xlthermo.physics.steam.if97 import regions
from xlthermo.physics.steam.if97.lookup import Tables, is_served, unknown_pair
from xlthermo.physics.steam.if97.state import KELVIN, State
from xlthermo.recording.checks import require
from xlthermo.recording.evaluate import all_of
from xlthermo.recording.expr import Expr, Values
from xlthermo.recording.flow import each, whole_subroutine

relation = Topic("Water and steam", source=works.IAPWS_IF97)

_TABLES = Tables()
_find, _kind = _TABLES.find, _TABLES.kind

_Pressure = Annotated[Values, _kind("p")]
_BoilingPressure = Annotated[Values, _kind("p", saturated=True)]
_Temperature = Annotated[Values, _kind("t")]
_Enthalpy = Annotated[Values, _kind("h")]
_Entropy = Annotated[Values, _kind("s")]
_Dryness = Annotated[Values, _kind("x", help="dryness, the vapour's share of the mass")]
_InletPressure = Annotated[Values, _kind("p", help="absolute pressure at the inlet")]
_InletEnthalpy = Annotated[Values, _kind("h", help="specific enthalpy at the inlet")]
_OutletPressure = Annotated[Values, _kind("p", help="absolute pressure at the outlet")]
_Efficiency = Annotated[Values, Number("", "isentropic efficiency", at_least=0, at_most=1)]

_WANTED = ("h", "s", "v", "rho", "u", "cp", "cv", "w", "mu", "nu", "k", "pr", "beta", "x", "t", "p")
_UNITS = {name: _TABLES.unit(name) for name in ("p", "t", "h", "s", "x", "v", "rho")}
_WANTED_UNITS = {name: _TABLES.unit(name) for name in _WANTED}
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
_WANTED_IN_WORDS = {**_IN_WORDS, "viscosity": "mu", "conductivity": "k", "prandtl": "pr"}
_KNOWN = {
    (name, saturated): _kind(name, saturated=saturated)
    for name in _UNITS
    for saturated in (False, True)
}


@relation("kJ/kg", closed_form=False)
def steam_h_pt(p: _Pressure, t: _Temperature) -> Values:
    """Specific enthalpy of water or steam from pressure and temperature.

    On the saturation line these two do not fix the state: use STEAM_H_PX.

    >>> round(steam_h_pt(3, 26.85), 6)
    115.331273
    """
    return _find("h", p=p, t=t)


@relation("kJ/(kg·K)", closed_form=False)
def steam_s_pt(p: _Pressure, t: _Temperature) -> Values:
    """Specific entropy of water or steam from pressure and temperature.

    On the saturation line these two do not fix the state: use STEAM_S_PX.

    >>> round(steam_s_pt(30, 426.85), 8)
    5.17540298
    """
    return _find("s", p=p, t=t)


@relation("m³/kg", closed_form=False)
def steam_v_pt(p: _Pressure, t: _Temperature) -> Values:
    """Specific volume of water or steam from pressure and temperature.

    On the saturation line these two do not fix the state: use STEAM with x.

    >>> round(steam_v_pt(0.0035, 426.85), 7)
    92.3015898
    """
    return _find("v", p=p, t=t)


@relation("°C", closed_form=False)
def steam_t_ph(p: _Pressure, h: _Enthalpy) -> Values:
    """Temperature of water or steam from pressure and enthalpy.

    Wet steam is at the saturation temperature.

    >>> round(steam_t_ph(3, 975.542239), 5)
    226.85
    """
    return _find("t", p=p, h=h)


@relation("kJ/(kg·K)", closed_form=False)
def steam_s_ph(p: _Pressure, h: _Enthalpy) -> Values:
    """Specific entropy of water or steam from pressure and enthalpy.

    >>> round(steam_s_ph(3, 975.542239), 6)
    2.580419
    """
    return _find("s", p=p, h=h)


@relation("", closed_form=False)
def steam_x_ph(p: _Pressure, h: _Enthalpy) -> Values:
    """Dryness of steam from pressure and enthalpy.

    Water gives 0 and superheated steam 1. From the critical pressure up there is no dryness.

    >>> round(steam_x_ph(1, 2500), 4)
    0.8624
    """
    return _find("x", p=p, h=h)


@relation("°C", closed_form=False)
def steam_t_ps(p: _Pressure, s: _Entropy) -> Values:
    """Temperature of water or steam from pressure and entropy.

    Wet steam is at the saturation temperature.

    >>> round(steam_t_ps(30, 5.17540298), 5)
    426.85
    """
    return _find("t", p=p, s=s)


@relation("kJ/kg", closed_form=False)
def steam_h_ps(p: _Pressure, s: _Entropy) -> Values:
    """Specific enthalpy of water or steam from pressure and entropy.

    >>> round(steam_h_ps(30, 5.17540298), 3)
    2631.495
    """
    return _find("h", p=p, s=s)


@relation("", closed_form=False)
def steam_x_ps(p: _Pressure, s: _Entropy) -> Values:
    """Dryness of steam from pressure and entropy.

    Water gives 0 and superheated steam 1. From the critical pressure up there is no dryness.

    >>> round(steam_x_ps(1, 6), 4)
    0.8684
    """
    return _find("x", p=p, s=s)


@relation("kJ/kg", closed_form=False)
def steam_h_px(p: _BoilingPressure, x: _Dryness) -> Values:
    """Specific enthalpy of wet steam from pressure and dryness.

    x = 0 is boiling water and x = 1 dry saturated steam.

    >>> round(steam_h_px(1, 1), 2)
    2777.12
    """
    return _find("h", p=p, x=x)


@relation("kJ/(kg·K)", closed_form=False)
def steam_s_px(p: _BoilingPressure, x: _Dryness) -> Values:
    """Specific entropy of wet steam from pressure and dryness.

    x = 0 is boiling water and x = 1 dry saturated steam.

    >>> round(steam_s_px(1, 1), 3)
    6.585
    """
    return _find("s", p=p, x=x)


@relation("MPa", closed_form=False)
def steam_p_hs(h: _Enthalpy, s: _Entropy) -> Values:
    """Pressure of water or steam from enthalpy and entropy.

    In liquid water it is sensitive: 0.1 kJ/kg moves it by about 0.1 MPa.

    >>> round(steam_p_hs(2631.49474, 5.17540298), 4)
    30.0
    """
    return _find("p", h=h, s=s)


@relation("°C", closed_form=False)
def steam_tsat(p: _BoilingPressure) -> Values:
    """Saturation temperature of water.

    >>> round(steam_tsat(1), 6)
    179.885632
    """
    return regions.tsat(p)


@relation("MPa", closed_form=False)
def steam_psat(t: Annotated[Values, _kind("t", saturated=True)]) -> Values:
    """Saturation pressure of water.

    >>> round(steam_psat(226.85), 8)
    2.63889776
    """
    return regions.psat(t)


@relation("kJ/kg", closed_form=False)
def steam_latent_heat(p: _BoilingPressure) -> Values:
    """Heat of vaporisation of water.

    r = h″ − h′.

    >>> round(steam_latent_heat(1), 2)
    2014.44
    """
    return _find("h", p=p, x=1.0) - _find("h", p=p, x=0.0)


@relation(
    UnitBy("property", _WANTED_UNITS),
    closed_form=False,
    open_choices=True,
    source=(works.IAPWS_IF97, works.IAPWS_TRANSPORT),
    checked=works.COOLPROP,
)
def steam(
    property: Annotated[str, Choice("what to find", _WANTED, _WANTED_IN_WORDS)],
    name1: Annotated[str, Choice("first known quantity", tuple(_UNITS), _IN_WORDS)],
    value1: Annotated[Values, Number("", "its value", unit_by=("name1", _UNITS))],
    name2: Annotated[str, Choice("second known quantity", tuple(_UNITS), _IN_WORDS)],
    value2: Annotated[Values, Number("", "its value", unit_by=("name2", _UNITS))],
) -> Values:
    """Any property of water or steam from two known quantities.

    Give p with t, h, s, x, v or rho; t with x, v or rho; or h with s, v or rho; in either order.

    Units: p MPa; t °C; h and u kJ/kg; s, cp and cv kJ/(kg·K); v m³/kg; rho kg/m³; speed of sound
    w m/s; viscosity mu Pa·s and nu m²/s; conductivity k W/(m·K); expansivity beta 1/K. The dryness
    x and the Prandtl number pr have none.

    Wet steam has no cp, cv, w, mu, nu, k, pr or beta: ask at x = 0 or x = 1. Above 900 °C the
    equations of viscosity and conductivity are extrapolated.

    >>> round(steam("cp", "p", 3, "t", 26.85), 8)
    4.17301218
    """
    if not any(isinstance(word, Expr) for word in (property, name1, name2)):
        return _find(property, **_checked(name1, value1, name2, value2))

    # A LAMBDA first finds the state and then reads it, and so needs no formula for each triple.
    def from_pair(first: str, second: str) -> State:
        pair = sorted([(first, value1), (second, value2)], key=lambda known: known[0])
        return _state(*pair[0], *pair[1])

    names = tuple(_UNITS)
    state = each(name1, names, lambda a: each(name2, names, lambda b: from_pair(a, b)))
    has_x = (name1 == "x") | (name2 == "x")
    return each(property, _WANTED, lambda wanted: _TABLES.read(state, wanted, has_x=has_x))


@whole_subroutine
def _state(name1: str, value1: Values, name2: str, value2: Values) -> State:
    return _TABLES.state(**_checked(name1, value1, name2, value2))


def _checked(name1: str, value1: Values, name2: str, value2: Values) -> dict[str, Values]:
    if not is_served(name1, name2):
        raise unknown_pair(name1, name2)
    known = {name1: value1, name2: value2}
    for name, value in known.items():
        kind = _KNOWN[name, "x" in known]
        if isinstance(value, Expr):
            require(all_of(kind.tests(value)), "")
        else:
            kind.accept(name, value)
    return known


@relation("kJ/kg", closed_form=False)
def steam_exergy(
    p: _Pressure,
    h: _Enthalpy,
    t_ambient: Annotated[Values, _kind("t", help="temperature of the surroundings")] = 20.0,
    p_ambient: Annotated[Values, _kind("p", help="pressure of the surroundings")] = 0.101325,
) -> Values:
    """Specific flow exergy of water or steam.

    e = h − h₀ − T₀(s − s₀), where h₀ and s₀ are those of water in the surroundings.

    >>> round(steam_exergy(3, 975.542239), 1)
    222.0
    """
    h_ambient, s_ambient = _TABLES.find_all(("h", "s"), p=p_ambient, t=t_ambient)
    return h - h_ambient - (t_ambient + KELVIN) * (_find("s", p=p, h=h) - s_ambient)


@relation(
    "kJ/kg",
    closed_form=False,
    source=(works.PLANTS.at("section 1.5"), works.IAPWS_IF97),
    checked=works.COOLPROP,
)
def steam_expansion_work(
    p_in: _InletPressure,
    h_in: _InletEnthalpy,
    p_out: _OutletPressure,
    efficiency: _Efficiency = 1.0,
) -> Values:
    """Work of a kilogram of steam in a turbine stage.

    l = η(h₁ − h₂ₛ), where h₂ₛ is the enthalpy at the outlet pressure and the inlet entropy. Times
    the flow in kg/s, it is the power in kW.

    >>> round(steam_expansion_work(10, 3375, 0.005, 0.85), 1)
    1158.9
    """
    require(
        p_out <= p_in,
        "p_out = {out} MPa must be at most p_in = {inlet} MPa",
        out=p_out,
        inlet=p_in,
    )
    drop = h_in - _find("h", p=p_out, s=_find("s", p=p_in, h=h_in))
    return efficiency * np.where(p_out < p_in, np.maximum(drop, 0.0), 0.0)


@relation(
    "kJ/kg",
    closed_form=False,
    source=(works.PLANTS.at("section 1.5"), works.IAPWS_IF97),
    checked=works.COOLPROP,
)
def steam_expansion_h(
    p_in: _InletPressure,
    h_in: _InletEnthalpy,
    p_out: _OutletPressure,
    efficiency: _Efficiency = 1.0,
) -> Values:
    """Specific enthalpy of steam after a turbine stage.

    h₂ = h₁ − η(h₁ − h₂ₛ). STEAM_T_PH and STEAM_X_PH then give the temperature and the dryness.

    >>> round(steam_expansion_h(10, 3375, 0.005, 0.85), 1)
    2216.1
    """
    return h_in - steam_expansion_work(p_in, h_in, p_out, efficiency)
