import random
import re
import subprocess
import sys
from fractions import Fraction

import pytest

from tests.core.spellings import BTU, CAL, CASES, FOOT, POUND, PSI
from xlthermo.core.arguments import Number
from xlthermo.core.units import COMMON, in_language, is_unit, language_of, parse_quantity, spellings
from xlthermo.errors import InputError


@pytest.mark.parametrize(
    ("text", "unit", "expected"),
    [
        ("10 bar", "MPa", 1.0),
        ("10 barg", "MPa", 1.101325),
        ("10 bar(g)", "MPa", 1.101325),
        ("4 кПа", "MPa", 0.004),
        ("3 mpa", "MPa", 3),
        ("3 mPa", "Pa", 0.003),
        ("1 кгс/см²", "MPa", 0.0980665),
        ("14.5038 psi", "bar", 1.0000018),
        ("760 мм рт. ст.", "Pa", 101325.0144),
        ("400 °F", "°C", 204.444444444),
        ("300 K", "°C", 26.85),
        ("−5 °С", "°C", -5),
        ("18 °F", "K", 10),
        ("10 °C", "K", 10),
        ("273 mm", "m", 0.273),
        ("0,273 м", "m", 0.273),
        ("273MM", "m", 0.273),
        ("1\u00a0250,5", "m", 1250.5),
        ("55 %", "", 0.55),
        ("1 kcal/(m·h·°C)", "W/(m·K)", 1.163),
        ("25 W/m2K", "W/(m²·K)", 25),
        ("4190 J/kgK", "kJ/(kg·K)", 4.19),
        ("36 т/ч", "kg/s", 10),
        ("60 l/min", "m³/s", 0.001),
        ("1e-3", "m", 0.001),
        ("150⁰С", "°C", 150),
        ("10⁰ C", "°C", 10),
        ("10⁰ kW", "W", 1000),
        ("10⁵", "", 1e5),
        ("-10²", "", -100),
        ("10⁶ Па", "MPa", 1),
        ("2·10-5", "", 2e-5),
        ("1.000,5", "", 1000.5),
        ("1.000.000", "", 1e6),
        ("1¹⁄₂", "", 1.5),
        ("-½", "", -0.5),
        ('1-1/2"', "m", 0.0381),
        ("5' 6½\"", "m", 1.6891),
        ("１２ ㎜", "m", 0.012),
        ("5 грн/кВт·год", "UAH/MWh", 5000),
        ("2 1/h", "1/s", 2 / 3600),
        ("1 boiler hp", "W", 33_475 * 1055.056 / 3600),
        ("3.6 $/MWh", "USD/GJ", 1),
        ("70 gr/lb dry air", "kg/kg", 0.01),
        ("50 кДж/кг с.в.", "kJ/kg dry air", 50),
        ("10 г/кг сух. возд.", "kg/kg", 0.01),
        ("1 Btu/h/lb dry air", "W/kg", 2326 / 3600),
        ("114.696 psia", "psig", 114.696 - 101325 / PSI),
    ],
)
def test_converts(text, unit, expected):
    assert parse_quantity(text, unit) == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize(
    ("text", "unit", "cause"),
    [
        ("10 kg", "MPa", "cannot be converted to MPa"),
        ("10 m", "°C", "cannot be converted to °C"),
        ("10 furlongs", "m", "unknown unit 'furlongs'"),
        ("1,250 mm", "m", "ambiguous: write 1.250 or 1250"),
        ("1.2.3", "m", "not a number"),
        ("3 4", "m", "not a number"),
        ("1/2", "", "not a number"),
        ("nan", "m", "not a number"),
        ("1 barg", "Pa", "gauge"),
        ("150 psi", "psig", "gauge or absolute"),
        ("5 $/MWh", "UAH/MWh", "cannot be converted"),
        ("1 psid", "MPa", "a difference"),
        ("5 Δ°F", "°C", "a difference"),
        ("5 мвт", "W", r"мВт \(milli\) or МВт \(mega\)"),
        ("5 Mw", "W", r"mW \(milli\) or MW \(mega\)"),
        ("100 Гкал/год", "W", "hour or year"),
        ("5 MBtu/h", "W", "a thousand.*a million"),
        ("5 ton/h", "kg/s", "tonne or short ton"),
        ("20°", "°C", "°C or °F"),
        ("5 kJ/kg", "m", "cannot be converted"),
        ("5 bar(a)", "Pa·s", "cannot be converted"),
        ("5 Nm³/h", "m³/h", "cannot be converted"),
        ("2.10⁵", "", "not a number"),
        ("11/2 in", "m", "not a number"),
        ("10-20", "", "not a number"),
        ("1e999", "", "not a number"),
        ("0^-1", "", "not a number"),
        ("10⁰", "", "unknown unit"),
        ("10₂", "", "unknown unit"),
        ("5 m②", "m²", "unknown unit"),
        ("5 m 2", "m²", "unknown unit"),
        ("5 %%", "", "unknown unit"),
        ("1 m**9**9**9", "m", "unknown unit"),
        ("1 (((m^9)^9)^9)^9", "m", "unknown unit"),
        ("1 __import__('os')", "m", "unknown unit"),
    ],
)
def test_refuses(text, unit, cause):
    with pytest.raises(InputError, match=cause):
        parse_quantity(text, unit)


def test_seven_hundred_spellings():
    found = {(text, unit): parse_quantity(f"2 {text}", unit) for text, unit, _ in CASES}
    assert found == pytest.approx({(text, unit): value for text, unit, value in CASES}, rel=1e-9)


def test_an_arguments_range_tells_two_readings_apart():
    assert Number("W", at_least=1).parse("q", "5 мвт") == 5e6
    assert Number("h", at_most=8784).parse("hours", "7000 год") == 7000
    with pytest.raises(InputError, match="ambiguous"):
        Number("W", at_least=0).parse("q", "5 мвт")


def test_the_language_tells_an_hour_from_a_year():
    assert [language_of(text) for text in ("Витрата рідини", "Расход воды", "Вода")] == [
        "uk",
        "ru",
        None,
    ]
    assert parse_quantity(in_language("36 т/год", "uk"), "kg/s") == 10
    assert parse_quantity(in_language("8766 кВт·год/год", "ru"), "W") == pytest.approx(1000)
    assert in_language("Учебный год", "ru") == "Учебный год"


def test_symbols_and_names_are_not_taken_for_units():
    assert all(map(is_unit, ["psig", "кгс/см²", "Btu/hr-ft-F", "т/год", "Гкал", "°F"]))
    assert not any(map(is_unit, ["", "x", "R", "a", "Re", "Pr", "ts", "mass", "Pascal", "t_in"]))


@pytest.mark.parametrize("unit", ["MPa", "Pa", "°C", "K", "W", "Pa·s", "W/(m·K)", ""])
def test_the_common_spellings_are_what_the_reader_reads(unit):
    listed = spellings(unit)
    assert len(listed) > 5
    for text, factor, offset, any_case in listed:
        for form in (text, text.lower(), text.upper()) if any_case else [text]:
            assert parse_quantity(f"3 {form}", unit) == pytest.approx(3 * factor + offset)
        assert not (any_case and text.startswith(("MP", "mPa·", "MW", "mW", "МП", "МВт")))


def test_each_common_spelling_is_a_unit():
    assert [text for text in COMMON if not is_unit(text)] == ["R", "TR"]  # more often symbols


@pytest.mark.slow
def test_pint_is_not_loaded_until_a_unit_differs():
    code = """
import sys
from xlthermo import assignments
from xlthermo.core.units import is_unit, parse_quantity
from xlthermo.functions import call, find
assignments.make("buried-pipes", inputs={"depth": "1,6", "spacing": "0.7 м"})
assert call(find("STEAM_TSAT"), [1]) == call(find("STEAM_TSAT"), ["1 МПа", "°С"])
assert is_unit("psig") and parse_quantity("2 Вт/м2К", "W/(m²·K)") == 2
assert "pint" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", code], check=True)


def raised(exponent):
    return str(exponent).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))


def numbers(rng):
    whole, tenths, power = (
        rng.choice([*ends, rng.randint(*ends), rng.randint(*ends)])
        for ends in ((1, 999), (0, 9), (-6, 12))
    )
    decimal = whole + Fraction(tenths, 10)
    mark, group = rng.choice([".,", ",.", ". ", ",\u00a0", ".'"])
    times = rng.choice(["·", "×", "*", " x ", "х", " · "])
    forms = {
        f"{whole}{mark}{tenths}": decimal,
        f"{whole}{group}250{mark}{tenths}": 1000 * whole + 250 + Fraction(tenths, 10),
        f"{whole}{mark}{tenths}E{power}": decimal * Fraction(10) ** power,
        f"{whole}{mark}{tenths}{times}10{raised(power)}": decimal * Fraction(10) ** power,
        f"{whole}{times}10^{power}": whole * Fraction(10) ** power,
        f"10{raised(power)}": Fraction(10) ** power,
        f"{whole}¾": whole + Fraction(3, 4),
        f"{whole} 3/8": whole + Fraction(3, 8),
    }
    text, value = rng.choice(list(forms.items()))
    sign = rng.choice(["", "+", "-", "−"])
    return sign + text, float(-value if sign in ("-", "−") else value)


LATIN = {"": 1, "µ": 1e-6, "m": 1e-3, "c": 1e-2, "h": 100, "k": 1e3, "M": 1e6, "G": 1e9}
CYRILLIC = {"": 1, "мк": 1e-6, "м": 1e-3, "с": 1e-2, "г": 100, "к": 1e3, "М": 1e6, "Г": 1e9}
#: By wanted unit: the units above the slash, and each place below it.
KINDS = {
    "Pa": [{"Pa": 1, "Па": 1, "bar": 1e5, "бар": 1e5, "psi": PSI}],
    "m": [{"m": 1, "м": 1, "ft": FOOT}],
    "W": [{"W": 1, "Вт": 1}],
    "kg/s": [{"g": 1e-3, "г": 1e-3, "t": 1e3, "lb": POUND}, {"s": 1, "с": 1, "h": 3600, "ч": 3600}],
    "J/(kg·K)": [
        {"J": 1, "Дж": 1, "cal": CAL, "Btu": BTU},
        {"kg": 1, "кг": 1, "lb": POUND},
        {"K": 1, "°C": 1, "⁰С": 1, "°F": 5 / 9},
    ],
    "W/(m²·K)": [
        {"W": 1, "Вт": 1},
        {"m2": 1, "м²": 1, "cm^2": 1e-4, "ft²": FOOT**2},
        {"K": 1, "К": 1, "°C": 1, "degF": 5 / 9},
    ],
}


#: In another case these are units of another size, rightly written or in no doubt.
IN_ITS_CASE = re.compile(r"(MW|MJ|MT|МТ|mg|мг|(?i:mm|мм|mbar|мбар))([ /].*)?")


def units(rng):
    wanted = rng.choice(list(KINDS))
    (word, size), *below = (rng.choice(list(one.items())) for one in KINDS[wanted])
    prefix, scale = rng.choice(list((LATIN if word.isascii() else CYRILLIC).items()))
    if prefix + word == "гДж":  # which is how people mistype ГДж
        return units(rng)
    text, size = prefix + word, scale * size
    if below:
        joined = rng.choice(["·", "*", ".", " ", "-", "×", "/", ""]).join(dict(below))
        text += rng.choice(["/{}", " / {}"] + ["/({})"] * ("/" not in joined)).format(joined)
    for _, divisor in below:
        size /= divisor
    return text, wanted, size


@pytest.mark.slow
def test_a_spelling_gives_the_right_value_or_a_refusal():
    rng = random.Random(0)
    for _ in range(1000):
        (digits, value), (text, wanted, size) = numbers(rng), units(rng)
        digits += rng.choice(["", " ", "\u00a0"])
        possible = 1e-3 < abs(value * size) < 1e6  # or the other reading would rightly be taken
        recased = {text.lower(), text.upper().replace("Μ", "µ")}
        for spelled in [text, *sorted(one for one in recased if not IN_ITS_CASE.fullmatch(one))]:
            try:
                found = parse_quantity(digits + spelled, wanted)
            except InputError:
                continue
            if possible or (spelled == text and text not in ("Mm", "Мм", "Mbar", "Мбар")):
                assert found == pytest.approx(value * size, rel=1e-9), digits + spelled


def test_each_form_of_number_is_read():
    rng = random.Random(0)
    for text, value in (numbers(rng) for _ in range(200)):
        assert parse_quantity(f"{text} kW", "W") == pytest.approx(1000 * value), text
