"""The units of plant logs and data sheets. The sizes are worked out here from their definitions."""

import pytest

from tests.core.spellings import BTU, CAL, FOOT, GALLON, INCH, POUND, PSI, G
from xlthermo.core.arguments import Number
from xlthermo.core.units import is_unit, parse_quantity
from xlthermo.errors import InputError
from xlthermo.physics.conversion import to_unit

SCF = FOOT**3 * 273.15 / (273.15 + (60 - 32) / 1.8)
ONE = [
    ("psi/100ft|psi/100 ft|psi per 100 ft|PSI/100'|psi/(100 ft)", "Pa/m", PSI / (100 * FOOT)),
    ("bar/100m|бар/100 м|бар на 100 м|MPa/1000 m|bar/100 m", "Pa/m", 1000),
    ("in. w.c./100 ft|inH2O/100ft", "Pa/m", 1000 * G * INCH / (100 * FOOT)),
    ("ft/100ft|m/100 m", "", 0.01),
    ("$/1,000 lb|$/1000lb|$/klb", "$/kg", 1 / (1000 * POUND)),
    ("#/hr|#/h|# / HR", "kg/h", POUND),
    ("k#/hr", "kg/h", 1000 * POUND),
    ("Btu/#", "J/kg", BTU / POUND),
    ("MGD|mgd|MMgal/d", "m³/d", 1e6 * GALLON),
    ("IMGD", "m³/d", 4546.09),
    ("MLD|thousand m³/d|тыс. м3/сут", "m³/d", 1000),
    ("MMm3/d|million m3/d", "m³/d", 1e6),
    ("cubic km|куб. км", "m³", 1e9),
    ("mm3/s", "m³/s", 1e-9),
    ("USRT|usrt", "W", 12000 * BTU / 3600),
    ("daPa|даПа|DAPA", "Pa", 10),
    ("daN/cm2", "bar", 1),
    ("kWe|kWth|kWt|kWel|kW(e)|kW (th)|kW_th|kWr|KWE|kW th|кВт(э)|кВт (тепл.)", "W", 1e3),
    ("MWe|MWth|MWt|МВт(т)|МВт(ел)", "W", 1e6),
    ("kWhe|kWh_th", "kJ", 3600),
    ("kNm3/h|kNm³/h|KNM3/HR|тыс. нм3/ч", "Nm³/h", 1000),
    ("Sm3/h|Sm³/h", "Nm³/h", 273.15 / 288.15),
    ("MMscfd|MMSCFD|MMscf/d", "Nm³/d", 1e6 * SCF),
    ("toe|т н.э.|т н.е.|тнэ|TOE", "GJ", 41.868),
    ("ktoe|тыс. т н.э.", "GJ", 41868),
    ("tce|т у.т.|т.у.т.|т у. т.|тут|т у.п.|т ум. пал.", "GJ", 7 * CAL),
    ("кг у.т./Гкал|kgce/Gcal", "", 0.007),
    ("г у.т./кВт·ч|г у.п./(кВт·год)", "kJ/kWh", 7 * CAL),
    ("MMkcal/h", "kW", 1163),
]


@pytest.mark.parametrize(("spelled", "unit", "size"), ONE, ids=range(len(ONE)))
def test_what_a_plant_writes(spelled, unit, size):
    found = {text: parse_quantity(f"2 {text}", unit) for text in spelled.split("|")}
    assert found == pytest.approx(dict.fromkeys(found, 2 * size), rel=1e-9)


@pytest.mark.parametrize(
    ("spelled", "unit"),
    [
        ("km3/h|km³/h|KM3/HR|км3/ч|km^3/d|Mm3/h|Mm³/d|MM3/H|mm3/d|Mgal/d|Mcf/h", "m³/s"),
        ("km3|Mm3", "m³"),
        ("MNm3/h|MSm3/d|Mscf/h|MSCFD", "Nm³/h"),
        ("Mt/h|tpd|M#/hr", "kg/s"),
        ("Mg/l", "kg/m³"),
    ],
)
def test_a_prefix_with_two_meanings_is_refused(spelled, unit):
    for text in spelled.split("|"):
        with pytest.raises(InputError, match="ambiguous"):
            parse_quantity(f"2 {text}", unit)
        with pytest.raises(InputError, match="ambiguous"):
            to_unit(2, unit, text)


def test_no_range_decides_what_km3_means():
    with pytest.raises(InputError, match=r"thousand m³ or cubic km|cubic km or thousand m³"):
        Number("m³/s", at_most=100).parse("flow", "2 km3/h")


def test_a_number_sign_alone_is_no_unit():
    assert not any(map(is_unit, ["#", "wt", "We", "100 m"]))
