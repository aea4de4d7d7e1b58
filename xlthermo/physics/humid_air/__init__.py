"""Humid air from −60 to 200 °C, and what an air handler does to it. Flows are of dry air."""

from typing import Annotated

import numpy as np

from xlthermo.core.arguments import Choice, Number
from xlthermo.core.relation import Topic
from xlthermo.core.results import UnitBy, Units
from xlthermo.physics.humid_air import mixture as air
from xlthermo.physics.humid_air._state import KNOWN, ratio_at, state
from xlthermo.physics.shared import works
from xlthermo.physics.shared.constants import ATMOSPHERE
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Values, where
from xlthermo.recording.flow import branch, each

relation = Topic("Humid air", source=works.ASHRAE, checked=works.PSYCHROLIB)

_WANTED = {**KNOWN, "v": "m³/kg", "rho": "kg/m³", "pv": "Pa"}
_IN_WORDS = {
    **dict.fromkeys(["tdb", "dry bulb", "temperature"], "t"),
    "relative humidity": "rh",
    "humidity ratio": "w",
    "enthalpy": "h",
    "wet bulb": "twb",
    "dew point": "tdp",
}
_WANTED_IN_WORDS = {**_IN_WORDS, "volume": "v", "density": "rho"}


def dry_bulb(help: str = "") -> Number:
    """A temperature of humid air."""
    return Number("°C", help, at_least=air.T_MIN, at_most=air.T_MAX)


def relative_humidity(help: str = "") -> Number:
    """A relative humidity, as a fraction."""
    return Number("", help, at_least=0, at_most=1, hint="50 % is 0.5")


def _flow(help: str) -> Number:
    return Number("kg/s", help, at_least=0)


Pressure = Annotated[
    Values, Number("MPa", "absolute pressure", at_least=0.01, at_most=1.2, hint="1 bar is 0.1 MPa")
]


@relation(UnitBy("property", _WANTED), closed_form=False, open_choices=True)
def humid_air(
    property: Annotated[str, Choice("what to find", tuple(_WANTED), _WANTED_IN_WORDS)],
    name1: Annotated[str, Choice("first known quantity", tuple(KNOWN), _IN_WORDS)],
    value1: Annotated[Values, Number("", "its value", unit_by=("name1", KNOWN))],
    name2: Annotated[str, Choice("second known quantity", tuple(KNOWN), _IN_WORDS)],
    value2: Annotated[Values, Number("", "its value", unit_by=("name2", KNOWN))],
    p: Pressure = ATMOSPHERE,
) -> Values:
    """Any property of humid air from two known quantities.

    Give two of: dry bulb t, wet bulb twb and dew point tdp in °C; relative humidity rh as a
    fraction; humidity ratio w in kg/kg; enthalpy h in kJ/kg. It also gives the volume v in m³/kg,
    the density rho in kg/m³ and the vapour's pressure pv in Pa. w, h and v are per kg of dry air.
    h counts from 0 °C, but in Btu/lb from dry air at 0 °F, as the US charts do.

    The ideal-gas equations of the ASHRAE Handbook, from −60 to 200 °C. Below 0 °C, rh, twb and tdp
    are over ice. Fog is an error.

    >>> round(humid_air("w", "t", 30, "rh", 0.5), 7)
    0.0133102
    """
    pressure = 1e6 * p
    t, w = state(name1, value1, name2, value2, pressure)
    pv = air.partial_pressure(w, pressure)

    def find(wanted: str) -> Values:
        if wanted == "twb":
            found = np.minimum(air.wet_bulb(air.enthalpy(t, w), w, pressure), t)
            return where(name1 == wanted, value1, where(name2 == wanted, value2, found))
        if wanted == "tdp":
            require(
                pv >= air.saturation(float(air.T_FROST_MIN)),
                f"air this dry has no frost point above {air.T_FROST_MIN} °C",
            )
            return np.minimum(air.dew_point(pv), t)
        if wanted == "rh":
            return np.minimum(pv / air.saturation(t), 1)
        v = air.volume(t, w, pressure)
        return {"t": t, "w": w, "h": air.enthalpy(t, w), "v": v, "rho": (1 + w) / v, "pv": pv}[
            wanted
        ]

    return each(property, tuple(_WANTED), find)


@relation(
    Units("°C", "", "kg/kg", KNOWN["h"], "kg/kg"),
    outputs=("t", "rh", "w", "h", "fog"),
    closed_form=False,
)
def humid_air_mix(
    flow1: Annotated[Values, _flow("dry air in the first stream, or its share")],
    t1: Annotated[Values, dry_bulb("its temperature")],
    rh1: Annotated[Values, relative_humidity("its relative humidity")],
    flow2: Annotated[Values, _flow("dry air in the second stream, or its share")],
    t2: Annotated[Values, dry_bulb("its temperature")],
    rh2: Annotated[Values, relative_humidity("its relative humidity")],
    p: Pressure = ATMOSPHERE,
) -> tuple[Values, ...]:
    """The state of two streams of humid air after they mix.

    By the balances of water and heat, on HUMID_AIR's equations. Water that the mixture cannot hold
    falls out as fog, and warms it. t, rh, w and h are those of the air without the fog.

    >>> [round(x, 3) for x in humid_air_mix(1, 5, 0.8, 3, 25, 0.5)]
    [20.038, 0.582, 0.008, 41.706, 0.0]
    """
    require(flow1 + flow2 > 0, "there is no air: flow1 and flow2 are both 0")
    pressure, share = 1e6 * p, flow1 / (flow1 + flow2)
    w1, w2 = (ratio_at(rh * air.saturation(t), pressure) for t, rh in ((t1, rh1), (t2, rh2)))
    water = share * w1 + (1 - share) * w2
    h = share * air.enthalpy(t1, w1) + (1 - share) * air.enthalpy(t2, w2)
    t_clear = air.dry_bulb(h, water)
    rh = air.partial_pressure(water, pressure) / air.saturation(t_clear)
    t, w = branch((rh <= 1, (t_clear, water)), (True, _foggy, h, water, pressure))
    return t, np.minimum(rh, 1), w, air.enthalpy(t, w), np.maximum(water - w, 0)


def _foggy(h: Values, water: Values, p: Values) -> tuple[Values, Values]:
    t = air.wet_bulb(h, water, p)
    return t, air.humidity_ratio(air.saturation(t), p)


@relation(
    Units("W", "W", "W", "kg/s", "kg/kg"),
    outputs=("q", "q_sensible", "q_latent", "condensate", "w_out"),
    closed_form=False,
    checked=works.COOLPROP,
)
def cooling_coil(
    flow: Annotated[Values, _flow("flow of dry air")],
    t_in: Annotated[Values, dry_bulb("temperature of the air that enters")],
    rh_in: Annotated[Values, relative_humidity("its relative humidity")],
    t_out: Annotated[Values, dry_bulb("temperature of the air that leaves")],
    rh_out: Annotated[Values, relative_humidity("its relative humidity, if the coil is wet")] = 1,
    p: Pressure = ATMOSPHERE,
) -> tuple[Values, ...]:
    """The heat that a cooling coil takes from humid air, and its condensate.

    Q = G·(h₁ − h₂ − (w₁ − w₂)·h_water), as in the ASHRAE Handbook, with the water or frost at
    t_out. The air leaves at rh_out, usually 0.9 to 1; if it holds too little water for that, the
    coil stays dry. The sensible part cools the air at the humidity ratio with which it leaves.

    >>> [round(x, 3) for x in cooling_coil(1, 30, 0.5, 10)]
    [34689.075, 20403.838, 14285.237, 0.006, 0.008]
    """
    require(
        t_out <= t_in,
        "t_out = {out} °C must be at most t_in = {inlet} °C",
        out=t_out,
        inlet=t_in,
    )
    pv_in = rh_in * air.saturation(t_in)
    w_in = ratio_at(pv_in, 1e6 * p)
    w_out = air.humidity_ratio(np.minimum(pv_in, rh_out * air.saturation(t_out)), 1e6 * p)
    sensible, latent = (1000 * flow * x for x in air.coil_heats(t_in, w_in, t_out, w_out))
    return sensible + latent, sensible, latent, flow * (w_in - w_out), w_out


@relation("MPa")
def altitude_pressure(
    altitude: Annotated[Values, Number("m", "height above the sea", at_least=-500, at_most=11_000)],
) -> Values:
    """Pressure of the standard atmosphere at an altitude.

    p = 0.101325·(1 − 2.25577·10⁻⁵·z)^5.2559, as in the ASHRAE Handbook.

    >>> round(altitude_pressure(1500), 6)
    0.084556
    """
    return ATMOSPHERE * (1 - 2.25577e-5 * altitude) ** 5.2559
