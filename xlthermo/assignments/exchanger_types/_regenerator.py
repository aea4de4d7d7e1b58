"""The rotary regenerator: corrugated sheets turn through the gas and then through the air."""

import numpy as np

from xlthermo.assignments.exchanger_types import _plates
from xlthermo.assignments.exchanger_types._sheet import Sheet
from xlthermo.assignments.exchanger_types._streams import Balance
from xlthermo.physics.exchangers import hx_effectiveness
from xlthermo.recording.expr import Values, where

#: The heat capacity of steel, J/(m³·K).
_STEEL = 3.8e6


def rotor(s: Sheet) -> Values:
    """The area is both faces of all the sheets that are in either stream."""
    balance = Balance(s)
    streams = gas, air = balance.hot, balance.cold
    ntu, ratio = balance.transfer_units()
    wanted = s.step("effectiveness", hx_effectiveness(ntu, ratio))
    least = s.step("capacity_rate", s["duty"] / (ntu * s["dt_log"]))
    s.page.section("section.surface")
    enlargement = _plates.corrugation(s)
    pitch = s["gap"] + enlargement * s["thickness"]
    opening = s.step("opening", s["gap"] / pitch)
    density = s.step("specific_area", 2 * enlargement / pitch)

    s.choose("velocity_hot", "velocity_cold")
    faces = [x.step("face", x["mass_flow"] / (x["rho"] * x["velocity"] * opening)) for x in streams]
    share = s.step("gas_share", faces[0] / (faces[0] + faces[1]))
    films = [_plates.chevron_film(stream) for stream in streams]
    u = s.step("u", s["utilisation"] / (1 / (share * films[0]) + 1 / ((1 - share) * films[1])))
    # Kays and London's allowance for a rotor that warms and cools as it turns.
    metal = s.constant("steel_capacity", _STEEL) * s["thickness"] / 2 * ntu * least / u
    turning = s.step("rotor_ratio", metal * s["speed"] / (60 * least))
    ideal = s.step("effectiveness_fast", wanted / (1 - 1 / (9 * turning**1.93)))
    odds = ideal / (1 - ideal)
    needed = where(ratio > 0.9999, odds, np.log(1 + (1 - ratio) * odds) / (1 - ratio))
    area = s.step("area", s["duty"] / (u * balance.corrected(ntu / needed)))
    height = s.step("height", area / (density * (faces[0] + faces[1])))
    face = s.step("face", (faces[0] + faces[1]) / s["face_share"])
    s.step("d_shell", np.sqrt(4 * face / np.pi))
    gas.lose(_plates.chevron_drop(gas, height))
    air.lose(_plates.chevron_drop(air, height))
    return s["price_area"] * area + s["price_face"] * face
