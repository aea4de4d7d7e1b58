"""The air handler, against PsychroLib."""

import psychrolib
import pytest

from xlthermo import assignments
from xlthermo.errors import InputError
from xlthermo.physics.humid_air import cooling_coil, humid_air_mix

STATES = ("outdoor", "room", "mixed", "cooled", "heated", "supply")
WINTER = {"t_outdoor": -20, "rh_outdoor": 0.8, "t_room": 21, "rh_room": 0.3, "t_coil": 30}
WINTER |= {"t_heater": 28, "rh_humidifier": 0.25}
DESERT = {"altitude": 5000, "t_outdoor": 60, "rh_outdoor": 0.01, "outdoor_share": 1, "t_coil": 20}


def made(units="si", **inputs):
    workbook = assignments.make("air-handling", inputs=inputs, units=units)
    return workbook.inputs | workbook.results, workbook.warnings


@pytest.mark.slow
@pytest.mark.parametrize(
    ("units", "inputs"), [("si", {}), ("si", WINTER), ("si", DESERT), ("us", {})], ids=range(4)
)
def test_each_state_is_psychrolibs_in_its_own_units(units, inputs):
    found, _ = made(units, **inputs)
    psychrolib.SetUnitSystem(psychrolib.IP if units == "us" else psychrolib.SI)
    p = psychrolib.GetStandardAtmPressure(found["altitude"])
    grains, kilo = (7000, 1) if units == "us" else (1000, 1000)
    try:
        for name in STATES:
            w, twb, tdp, _, h, v, _ = psychrolib.CalcPsychrometricsFromRelHum(
                found[f"t_{name}"], found[f"rh_{name}"], p
            )
            assert found[f"w_{name}"] == pytest.approx(grains * w, rel=1e-4)
            assert found[f"v_{name}"] == pytest.approx(v, rel=1e-4)
            # The Handbook rounds its constants apart in the two systems.
            ours = [found[f"{key}_{name}"] for key in ("twb", "tdp", "h")]
            assert ours == pytest.approx([twb, tdp, h / kilo], abs=0.03 if units == "us" else 0.002)
    finally:
        psychrolib.SetUnitSystem(psychrolib.SI)


def test_the_summer_duties_are_those_of_the_worksheet_functions():
    found, warnings = made()
    t, rh, *_ = humid_air_mix(0.3, 32, 0.55, 0.7, 24, 0.5)
    flow = 10_000 / 3600 / found["v_supply"]
    total, sensible, _, water, _ = cooling_coil(flow, t, rh, 12, 0.95)
    ours = [found[key] for key in ("t_mixed", "cooling", "cooling_sensible", "condensate")]
    assert ours == pytest.approx([t, total / 1000, sensible / 1000, 3600 * water])
    assert found["heating"] == pytest.approx(flow * 1.021 * 4, rel=1e-3)
    assert (found["steam_flow"], warnings) == (0, [])


def test_in_winter_the_heater_and_the_humidifier_make_up_the_enthalpy():
    found, warnings = made(**WINTER)
    assert (found["cooling"], found["condensate"], warnings) == (0, 0, [])
    assert (found["t_supply"], found["rh_supply"]) == pytest.approx((28, 0.25))
    rise = found["mass_flow"] / 3600 * (found["h_supply"] - found["h_mixed"])
    assert found["heating"] + found["humidifying"] == pytest.approx(rise)
    water = found["mass_flow"] * (found["w_supply"] - found["w_mixed"]) / 1000
    assert found["steam_flow"] == pytest.approx(water)


def test_fog_warms_the_mixture_and_is_reported():
    found, warnings = made(**WINTER | {"t_room": 30, "rh_room": 0.9, "outdoor_share": 0.5})
    t, _, w, *_ = humid_air_mix(1, -20, 0.8, 1, 30, 0.9)
    assert (found["t_mixed"], found["w_mixed"]) == pytest.approx((t, 1000 * w))
    assert "fogs" in warnings[0]


def test_cooling_dry_air_only_to_heat_it_is_reported():
    assert "set the coil warmer" in made(**WINTER | {"t_coil": 5})[1][0]


def test_a_humidity_in_per_cent_is_refused():
    with pytest.raises(InputError, match="50 % is"):
        made(rh_room=50)
