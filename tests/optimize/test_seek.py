import math
import time
from math import atan, cos, exp, floor, log, pi, sin, sqrt, tan, tanh

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.seek_cases import CASES
from xlthermo.errors import InputError, NoSolutionError
from xlthermo.optimize import goal_seek


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case.formula}={case.target}")
def test_hard_cases_to_machine_precision(case):
    root = goal_seek(case.function, case.target, case.start)
    assert root.x == pytest.approx(case.root, rel=1e-14, abs=0)
    assert root.value == case.function(root.x)
    assert root.evaluations < 300


ROOTS = {
    "blank start": (log, 1, None, math.e),
    "start in an error region": (lambda x: sqrt(x - 1000), 3, -5, 1009),
    "across an error region": (lambda x: x + 0 * sqrt(x * x - 100), 20, -30, 20),
    "at the edge of an error region": (lambda x: sqrt(2 - x * x), 0, 1, sqrt(2)),
    "narrow valid region": (lambda x: sqrt(1 - (x - 500.3) ** 2), 0.6, 0, 499.5),
    "narrow bump": (lambda x: exp(-((x - 777) ** 2)), exp(-4), 0, 775),
    "beside a pole": (lambda x: 1 / (x - 5), 1e6, 0, 5.000001),
    "beyond a pole": (tan, -1, 1.5, 3 * pi / 4),
    "beyond a jump": (lambda x: x if x < 5 else 20 - x, 7, 4, 13),
    "close pair": (lambda x: (x - 7.1) * (x - 7.1001), 0, 0, 7.1),
    "nearest of many": (sin, 0, 1000, 318 * pi),
    "nearest is behind": (lambda x: (x - 1) * (x - 10), 0, 5.4, 1),
    "nearest of three": (lambda x: (x - 70) * (x - 90) * (x - 110), 0, 0, 70),
    "end of a flat stretch": (lambda x: max(0, 100 - x), 0, 1, 100),
    "start on a flat stretch": (lambda x: max(0, 100 - x), 0, 150, 150),
    "step that hits": (floor, 5, 0, 5),
    "rounded result": (lambda x: round(x, 6), 0.5, 0, 0.5),
    "tiny target beside an underflow": (
        lambda x: exp(-1 / sqrt(x - 7e4) ** 2),
        1e-30,
        0,
        7e4 + 1 / log(1e30),
    ),
    "switch": (lambda x: float(x >= 12.5), 1, 0, 12.5),
    "vertical tangent": (lambda x: math.cbrt(x * x - 2), 0, 1, sqrt(2)),
    "kink": (lambda x: abs(x * x - 2), 0, 1, sqrt(2)),
    "huge": (log, 600, 1, exp(600)),
    "tiny": (log, -600, 1, exp(-600)),
    "zero": (lambda x: x * x, 0, 3, 0),
    "zero, blurred": (cos, 1, 1, 0),
    "root beyond a tail": (lambda x: (x + 900) * exp(-abs(x) / 2) * (1 + (x < 0)), 0, 800, -900),
    "not the limit at zero": (lambda x: x * log(x), 0, 0.3, 1),
    "constant": (lambda x: 4, 4, 2, 2),
}


@pytest.mark.parametrize("name", ROOTS)
def test_finds_the_root(name):
    function, target, start, expected = ROOTS[name]
    assert goal_seek(function, target, start).x == pytest.approx(expected, rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("function", "target", "start", "expected"),
    [
        (lambda x: (x - pi) ** 2, 0, 0, pi),
        (lambda x: (x * x - 2) ** 2, 0, 1, sqrt(2)),
        (lambda x: x * x - 2.2 * x + 1.21, 0, 5, 1.1),
        (lambda x: (x - pi) ** 2 + 5, 5, 100, pi),
        (lambda x: (x - pi) ** 4 + 5, 5, 100, pi),
        (lambda x: (x - pi) ** 6 + 5, 5, 100, pi),
        (sin, 1, 0, pi / 2),
        (lambda x: x * exp(-x), exp(-1), 7, 1),
    ],
)
def test_multiple_roots(function, target, start, expected):
    # Rounding in the function blurs a double root to the square root of machine precision.
    assert goal_seek(function, target, start).x == pytest.approx(expected, rel=5e-8)


NO_ROOTS = {
    "pole": (lambda x: 1 / (x - pi), 0, 1),
    "pole between floats": (lambda x: 1 / (x * x - 2), 0, 1),
    "many poles": (lambda x: 1 / cos(x), 0, 1),
    "jump": (lambda x: x if x < 5 else x + 1, 5.5, 1),
    "small jump": (lambda x: x if x < 5 else x + 1e-6, 5 + 5e-7, 1),
    "stairs": (floor, 2.5, 0),
    "cents": (lambda x: round(x, 2), 1234.565, 0),
    "underflow": (lambda x: exp(-x), 0, 1),
    "start in the underflow": (lambda x: exp(-x), 0, 1000),
    "underflow on both sides": (lambda x: exp(-x * x), 0, 1),
    "underflow in the middle": (lambda x: exp(-x * x) + exp(-((x - 100) ** 2)), 0, 1),
    "Arrhenius": (lambda x: 1e13 * exp(-20000 / x), 0, 300),
    "Arrhenius on a base": (lambda x: 1 + exp(-3 / x), 1, 1),
    "saturation": (lambda x: 1 - exp(-x), 1, 1),
    "saturation as a residual": (lambda x: 1 - exp(-x) - 1, 0, 1),
    "tanh": (lambda x: tanh(x / 9305.72), 1, 0),
    "atan": (atan, pi / 2, 0),
    "hyperbola": (lambda x: x / (1 + x), 1, 1),
    "hyperbola as a residual": (lambda x: x / (1 + x) - 1, 0, 1),
    "overflow": (lambda x: 1 / (1 + x * x), 0, 1),
    "cancellation": (lambda x: sqrt(x + 1) - sqrt(x), 0, 1),
    "noisy tail": (lambda x: x * sin(1 / x), 1, 1),
    "near miss": (lambda x: (x - 1) ** 2 + 1e-14, 0, 3),
    "near miss at zero": (lambda x: x * x + 1e-20, 0, 3),
    "out of reach": (sin, 1.000001, 0),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", NO_ROOTS)
def test_reports_no_false_root(name):
    with pytest.raises(NoSolutionError):
        goal_seek(*NO_ROOTS[name])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("function", "cause"),
    [
        (lambda x: math.nan, "an error for every input"),
        (lambda x: 7, "stays at 7"),
        (lambda x: 1 if x > 3 else -1, "jumps past it at 3"),
        (lambda x: (x - 2) ** 2 + 1, "nearest result is 1, at 2"),
        (exp, "only tends to it"),
    ],
)
def test_failure_names_its_cause(function, cause):
    with pytest.raises(NoSolutionError, match=cause):
        goal_seek(function, 0, 1)


powers = st.floats(-12, 12).map(lambda power: 10**power)
signs = st.sampled_from([-1, 1])
shifts = st.floats(-300, 300)
starts = st.floats(-30, 30)

#: Shapes with one root: function, target, root.
SHAPES = [
    (lambda u: u**3, 8, 2),
    (exp, 1e6, log(1e6)),
    (log, -5, exp(-5)),
    (atan, 1, tan(1)),
    (lambda u: 1 / u, 4, 0.25),
    (lambda u: sqrt(1 - u), 0.001, 0.999999),
    (lambda u: max(0, u - 100), 5, 105),
    (lambda u: (u - 0.3) ** 2, 0, 0.3),
    (lambda u: abs(u - 0.3), 0, 0.3),
    (lambda u: tanh(u - 40), 0.5, 40 + math.atanh(0.5)),
]
ROOTLESS = [
    (lambda u: 1 / u, 0),
    (exp, 0),
    (tanh, 1),
    (lambda u: u + (u > 0.3), 0.8),
    (lambda u: u * u + 1e-6, 0),
    (lambda u: u / (1 + abs(u)), 1),
]


@pytest.mark.slow
@pytest.mark.parametrize("shape", SHAPES)
@settings(max_examples=25)
@given(powers, powers, signs, shifts, starts)
def test_shifted_and_scaled_families(shape, width, height, sign, shift, start):
    function, target, root = shape
    found = goal_seek(
        lambda x: sign * height * function(x / width - shift),
        sign * height * target,
        width * (shift + start),
    )
    assert found.x / width - shift == pytest.approx(root, abs=1e-12)


@pytest.mark.slow
@settings(max_examples=15)
@given(st.sampled_from(ROOTLESS), powers, powers, shifts, starts)
def test_shifted_and_scaled_families_without_a_root(shape, width, height, shift, start):
    function, target = shape
    with pytest.raises(NoSolutionError):
        goal_seek(lambda x: height * function(x / width - shift), height * target, width * start)


def test_bounds_choose_the_root_and_are_never_left():
    tried = []

    def square(x):
        tried.append(x)
        return x * x

    assert goal_seek(square, 4, 1, lower=-10, upper=0).x == -2
    assert goal_seek(square, 4, -9, lower=-2, upper=-1).x == -2
    with pytest.raises(NoSolutionError):
        goal_seek(square, 4, lower=-1.5, upper=0)
    assert -10 <= min(tried) <= max(tried) <= 0


@pytest.mark.parametrize(
    "options", [{"target": math.nan}, {"lower": 2, "upper": 1}, {"time_limit": 0}]
)
def test_bad_input(options):
    with pytest.raises(InputError):
        goal_seek(sin, **options)


def test_cancel_and_time_limit():
    with pytest.raises(NoSolutionError, match="cancelled"):
        goal_seek(exp, 5, progress=lambda progress: True)
    with pytest.raises(NoSolutionError, match="time limit"):
        goal_seek(lambda x: time.sleep(0.01) or 1, 5, time_limit=0.03)
