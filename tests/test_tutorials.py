"""The tutorials work as they are written, and the numbers that they quote are right."""

import math
import re

import pytest
from CoolProp.CoolProp import PropsSI
from ht import LMTD, Nu_horizontal_cylinder_Churchill_Chu
from scipy.constants import Stefan_Boltzmann, g, zero_Celsius

from scripts.tutorials import FOLDER, follow

NUMBER = r"\d+(?:\.\d+)?"


def rounds_to(quoted, shown):
    """A quoted decimal may have fewer digits. A whole number, such as a count, is exact."""
    decimals = len(quoted.partition(".")[2])
    return abs(float(quoted) - float(shown)) <= (0.501 * 10**-decimals if decimals else 0)


def agrees(said, shown):
    """Whether `shown` is `said`, but for spacing, further digits, and anything at a "..."."""
    parts = re.split(rf"(\s*\.\.\.\s*|{NUMBER})", " ".join(said.split()))
    pattern = "".join(
        re.escape(part) if at % 2 == 0 else ".*?" if "..." in part else f"({NUMBER})"
        for at, part in enumerate(parts)
    )
    found = re.fullmatch(pattern, " ".join(shown.split()))
    numbers = [part for part in parts[1::2] if "..." not in part]
    return bool(found) and all(map(rounds_to, numbers, found.groups()))


def text_of(name):
    return (FOLDER / f"{name}.md").read_text(encoding="utf-8")


def in_bold(name):
    """The results that the prose quotes."""
    return re.findall(rf"\*\*({NUMBER})\*\*", text_of(name))


def test_the_comparison_notices_a_difference():
    assert agrees("x = 1.23 m\n...\nWrote a", "x =  1.2341 m\nmore\nWrote a\n")
    assert not agrees("x = 1.23 m", "x = 1.24 m")
    assert not agrees("2 cells", "3 cells")
    assert not agrees("Wrote a", "Wrote a\n(exit status 2)")


@pytest.mark.slow
@pytest.mark.parametrize("name", ["engineer", "lecturer", "contributor"])
def test_a_tutorial_works_as_written(name, tmp_path):
    outcomes = list(follow(name, tmp_path))
    for step, said, shown in outcomes:
        assert agrees(said, shown), f"{step}\n{shown}"
        assert "exit status 2" not in shown or "exit status 2" in said, f"{step}\n{shown}"
    commands = re.findall(r"(?m)^\$ (.*)", text_of(name))
    assert commands == [outcome.step for outcome in outcomes if outcome.step in commands]
    computed = re.findall(NUMBER, " ".join(outcome.shown for outcome in outcomes))
    assert in_bold(name)
    for quoted in in_bold(name):
        assert any(rounds_to(quoted, number) for number in computed), quoted


def test_the_engineers_thickness_balances_by_other_libraries():
    """What the layer conducts, its surface at 40 °C gives off to air at 25 °C."""
    t_steam, _, thickness, *_ = map(float, in_bold("engineer"))
    boiling = PropsSI("T", "P", 9e5 + 101325, "Q", 0, "Water") - zero_Celsius
    assert t_steam == pytest.approx(boiling, abs=0.05)
    outer, surface, air = 0.219 + 2 * thickness, 40 + zero_Celsius, 25 + zero_Celsius
    film = (surface + air) / 2
    rho, mu, k, pr = (PropsSI(x, "T", film, "P", 101325, "Air") for x in ("D", "V", "L", "Prandtl"))
    grashof = g * (surface - air) / film * outer**3 * (rho / mu) ** 2
    convected = Nu_horizontal_cylinder_Churchill_Chu(pr, grashof) * k / outer * (surface - air)
    radiated = 0.9 * Stefan_Boltzmann * (surface**4 - air**4)
    conducted = 2 * math.pi * 0.0451 * (boiling - 40) / math.log(outer / 0.219)
    assert conducted == pytest.approx(math.pi * outer * (convected + radiated), rel=0.005)


def test_the_lecturers_differences_are_those_of_another_library():
    _, mistaken, right, *_ = in_bold("lecturer")
    assert rounds_to(right, LMTD(100, 70, 10, 55))
    assert rounds_to(mistaken, LMTD(100, 70, 10, 55, counterflow=False))
