import functools

import pytest
from CoolProp.CoolProp import PropsSI
from scipy.optimize import brentq

from tests.support.workbooks import cells, edited, load, named
from xlthermo.assignments import make, template
from xlthermo.assignments.framework.case import Request
from xlthermo.assignments.framework.making import declare
from xlthermo.errors import InputError, OutOfRangeError
from xlthermo.recording.evaluate import Evaluator

pytestmark = pytest.mark.slow

NAME = "fluid-properties"
VARIANTS = range(1, 31)
RESULTS = ("value_course", "value_reference", "deviation_max")


@functools.cache
def made(variant):
    return make(NAME, variant)


def water(key, p=None, t=None, **other):
    """IAPWS-95, in MPa, °C and kJ."""
    known = {"P": p and p * 1e6, "T": t and t + 273.15, **other}
    value = PropsSI(
        key, *(x for item in known.items() if item[1] is not None for x in item), "Water"
    )
    return {"D": 1 / value, "T": value - 273.15, "P": value / 1e6}.get(key, value / 1e3)


def air(key, t):
    return PropsSI(key, "P", 101325, "T", t + 273.15, "Air")


def air_h(t):
    return (air("H", t) - air("H", 0)) / 1e3


def stage(p, t, p_out):
    return 0.85 * (water("H", p, t) - water("H", p_out, S=1e3 * water("S", p, t)))


EXPECTED = {
    1: lambda: water("H", 4, 440),
    2: lambda: water("S", 3.5, 435),
    3: lambda: water("D", 1.4, 300),
    4: lambda: water("U", 9, 535),
    5: lambda: water("H", 13, 555) - 84.007 - 293.15 * (water("S", 13, 555) - 0.29646),
    6: lambda: water("T", 1.2, Q=0),
    7: lambda: water("P", t=150, Q=0),
    8: lambda: water("H", t=180, Q=1),
    9: lambda: water("D", t=200, Q=1),
    10: lambda: water("S", t=120, Q=1),
    11: lambda: water("T", 4, H=3300e3),
    12: lambda: brentq(lambda p: water("H", p, 450) - 3270, 1, 20),
    13: lambda: water("H", 1, S=7100),
    14: lambda: water("H", 0.6, 95),
    15: lambda: water("S", 0.6, 130),
    16: lambda: water("D", 10, 160),
    17: lambda: water("H", t=190, Q=0),
    18: lambda: water("S", t=250, Q=0),
    19: lambda: water("D", t=220, Q=0),
    20: lambda: air_h(300),
    22: lambda: brentq(lambda t: air_h(t) - 420, 0, 900),
    24: lambda: air("L", 60),
    26: lambda: air("V", 40),
    29: lambda: air("Prandtl", 150),
    30: lambda: stage(3.5, 435, 0.6),
}
#: The usual boiler table for 13 % CO₂ and 11 % H₂O, which the course's formulas were fitted to.
BOILER_TABLE = {25: 0.057, 27: 93.6e-6, 28: 0.65}


@pytest.mark.parametrize("variant", EXPECTED)
def test_both_values_against_coolprop(variant):
    """The tolerances are IF97's distance from IAPWS-95, and the correlations' own error."""
    results, expected = made(variant).results, EXPECTED[variant]()
    assert results["value_reference"] == pytest.approx(expected, rel=2e-3)
    assert results["value_course"] == pytest.approx(expected, rel=0.012)


@pytest.mark.parametrize("variant", BOILER_TABLE)
def test_the_flue_gas_correlations_follow_the_old_table_and_the_verdict_warns(variant):
    assert made(variant).results["value_course"] == pytest.approx(BOILER_TABLE[variant], rel=0.02)
    assert "use the reference value" in made(variant).warnings[0]


def test_flue_gas_temperature_inverts_its_enthalpy():
    gas = {"share_co2": 0.09, "share_h2o": 0.18}
    forward = make(NAME, 21, inputs=gas).results
    assert abs(forward["deviation"]) < 1
    for key in ("value_course", "value_reference"):
        back = make(NAME, 23, inputs={**gas, "enthalpy": forward[key]})
        assert back.results[key] == pytest.approx(900, abs=1e-8)


@pytest.mark.parametrize(
    ("variant", "inputs"),
    [
        *((variant, {}) for variant in VARIANTS),
        (11, {"pressure": 25, "enthalpy": 2630}),
        (13, {"pressure": 0.001, "entropy": 11.2}),
        (30, {"p_out": 0.004}),
    ],
)
def test_the_sheets_series_give_what_the_functions_give(variant, inputs):
    plain = make(NAME, variant, inputs=inputs) if inputs else made(variant)
    with_addin = make(NAME, variant, inputs=inputs, addin=True)
    assert plain.results == pytest.approx(with_addin.results, rel=1e-8)


def test_with_the_addin_the_reference_is_one_call():
    workbook = load(make(NAME, 11, addin=True).to_bytes())
    assert named(workbook, "value_reference").value == "=STEAM_T_PH(pressure,enthalpy)"


@pytest.mark.parametrize(
    ("variant", "inputs", "message"),
    [
        (1, {"temperature": 200}, r"temperature = 200 °C is out of range: .* from 250\.36"),
        (1, {"pressure": "300 bar"}, "pressure = 30 MPa is out of range"),
        (11, {"enthalpy": 2000}, "enthalpy = 2000 kJ/kg"),
        (14, {"temperature": 170}, r"to 158\.8"),
        (21, {"share_h2o": 11}, "share_h2o = 11 is out of range"),
        (30, {"p_out": 4}, "p_out must be below pressure"),
    ],
)
def test_a_state_outside_the_task_is_refused(variant, inputs, message):
    with pytest.raises(OutOfRangeError, match=message):
        make(NAME, variant, inputs=inputs)


def test_unknown_variants_and_unused_inputs_are_refused():
    for variant in ("0", "31", "1.5", "steam"):
        with pytest.raises(InputError, match="give example or 1 to 30"):
            make(NAME, variant)
    with pytest.raises(InputError, match="unknown input 'pressure'"):
        make(NAME, 20, inputs={"pressure": 1})


def test_the_templates_formulas_follow_the_picker_through_all_variants():
    case = declare(NAME, Request(template=True))
    for variant in VARIANTS:
        expected = [made(variant).results[key] for key in RESULTS[:2]]
        evaluate = Evaluator({case.picker: str(variant)})
        found = [evaluate(case.book.names[key]) for key in RESULTS[:2]]
        assert found == pytest.approx(expected, rel=1e-12), variant


def test_libreoffice_follows_the_picker_and_edits(libreoffice):
    picker, filled = template(NAME).to_bytes(), made(30).to_bytes()
    *valid, water_for_steam = libreoffice.recalculate(
        edited(picker, variant=11, pressure=14),
        edited(filled, pressure=9, temperature=500, p_out=0.005),
        edited(filled, temperature=200),
    )
    expected = [
        make(NAME, 11, inputs={"pressure": 14}),
        make(NAME, 30, inputs={"pressure": 9, "temperature": 500, "p_out": 0.005}),
    ]
    for workbook, wanted in zip(valid, expected, strict=True):
        found = [named(workbook, key).value for key in RESULTS]
        assert found == pytest.approx([wanted.results[key] for key in RESULTS], rel=1e-7)
        assert named(workbook, "status").value[0] in "✓!"
        assert not [value for value in cells(workbook).values() if str(value).startswith("#")]
    assert named(valid[0], "value_reference").offset(0, 1).value == "°C"
    assert named(valid[1], "value_reference").value == pytest.approx(stage(9, 500, 0.005), 1e-3)
    assert named(water_for_steam, "status").value.startswith("✗")
