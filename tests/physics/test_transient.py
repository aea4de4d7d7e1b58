import numpy as np
import pytest
from numpy.polynomial import chebyshev
from scipy import integrate, linalg, special

from xlthermo.errors import InputError, NoSolutionError, OutOfRangeError
from xlthermo.physics import transient
from xlthermo.physics import transient_bodies as bodies

SHAPES = {"plate": 0, "cylinder": 1, "sphere": 2}  # the power of X in the area
every_shape = pytest.mark.parametrize("shape", SHAPES)


def function(shape, name):
    return getattr(transient, f"{shape}_{name}")


# The first roots in the course's appendix, without its misprinted rows.
PRINTED = {
    "plate": {
        0: 0, 0.01: 0.0998, 0.02: 0.1410, 0.04: 0.1987, 0.06: 0.2425, 0.08: 0.2791, 0.1: 0.3111,
        0.2: 0.4328, 0.3: 0.5218, 0.4: 0.5932, 0.5: 0.6533, 0.6: 0.7051, 0.7: 0.7506, 0.8: 0.7910,
        0.9: 0.8274, 1: 0.8603, 2: 1.0769, 3: 1.1925, 4: 1.2646, 5: 1.3138, 6: 1.3496, 7: 1.3766,
        8: 1.3978, 9: 1.4149, 10: 1.4289, 20: 1.4961, 40: 1.5325, 50: 1.5400, 60: 1.5451,
        80: 1.5514, np.inf: 1.5708,
    },
    "cylinder": {
        0: 0, 0.01: 0.1412, 0.04: 0.2814, 0.06: 0.3438, 0.08: 0.3960, 0.1: 0.4417, 0.2: 0.6170,
        0.3: 0.7465, 0.4: 0.8516, 0.5: 0.9408, 0.6: 1.0184, 0.7: 1.0873, 0.8: 1.1490, 0.9: 1.2048,
        1: 1.2558, 2: 1.5994, 3: 1.7887, 4: 1.9081, 5: 1.9898, 6: 2.0490, 7: 2.0937, 8: 2.1286,
        9: 2.1566, 10: 2.1795, 30: 2.3261, 40: 2.3455, 50: 2.3572, 60: 2.3651, 80: 2.3750,
        100: 2.3809, np.inf: 2.4048,
    },
}  # fmt: skip


@pytest.mark.parametrize("shape", PRINTED)
def test_the_printed_first_roots(shape):
    roots = function(shape, "eigenvalue")(list(PRINTED[shape]))
    assert roots == pytest.approx(list(PRINTED[shape].values()), abs=1e-4)  # the last digit


@every_shape
def test_each_root_solves_its_equation_and_none_is_skipped(shape):
    biot, n = np.logspace(-9, 9, 73), np.arange(1, 61)[:, None]
    mu = function(shape, "eigenvalue")(biot, n)
    order = (SHAPES[shape] - 1) / 2
    f0, f1 = special.jv(order, mu), special.jv(order + 1, mu)
    assert np.abs((mu * f1 - biot * f0) / np.hypot(mu, biot) / np.hypot(f0, f1)).max() < 1e-12
    assert np.all(((n - 1) * np.pi <= mu) & (mu <= n * np.pi))
    assert np.diff(mu, axis=0).min() > 1.5


def collocated(power, biot, fourier, nodes=48):
    """θ(X) by Chebyshev collocation of the heat equation, on the skin that has felt the fluid."""
    inner = max(0.0, 1 - 12 * np.sqrt(fourier))
    z = -np.cos(np.pi * np.arange(nodes) / (nodes - 1))
    x = inner + (1 - inner) * (z + 1) / 2
    to_series = np.linalg.inv(chebyshev.chebvander(z, nodes - 1))
    slope = chebyshev.chebvander(z, nodes - 2) @ chebyshev.chebder(to_series) * 2 / (1 - inner)
    laplace = (slope @ slope)[1:-1] + power / x[1:-1, None] * slope[1:-1]
    ends = np.array([slope[0], slope[-1] / biot + np.eye(nodes)[-1]])
    first, last = -np.linalg.solve(ends[:, [0, -1]], ends[:, 1:-1])
    whole = np.vstack([first, np.eye(nodes - 2), last])
    theta = whole @ linalg.expm(laplace @ whole * fourier).sum(axis=1)
    return chebyshev.Chebyshev(to_series @ theta, domain=[inner, 1])


@pytest.mark.slow
@every_shape
@pytest.mark.parametrize("biot", [1e-4, 0.1, 1, 7, 300, 1e6, np.inf])
def test_theta_and_its_mean_agree_with_a_numerical_solution(shape, biot):
    power = SHAPES[shape]
    for fourier in (1e-6, 3e-5, 1e-3, 0.00499, 0.005, 0.04, 0.3, 2):
        solution = collocated(power, biot, fourier)
        inner = solution.domain[0]
        x = np.linspace(inner, 1, 25)
        assert function(shape, "theta")(biot, fourier, x) == pytest.approx(solution(x), abs=1e-8)
        weight = (power + 1) * solution.identity(solution.domain) ** power
        mean = inner ** (power + 1) + (solution * weight).integ(lbnd=inner)(1)
        assert function(shape, "theta_mean")(biot, fourier) == pytest.approx(mean, abs=1e-8)


@every_shape
def test_the_limits(shape):
    theta = function(shape, "theta")
    assert np.all(theta([[0], [1], [np.inf]], 0, [0, 0.5, 1]) == 1)
    assert np.all(theta(0, [1e-6, 1, 1e300]) == 1)
    assert theta("inf", 0.1, 1) == pytest.approx(0, abs=1e-15)
    assert theta(1, 1e300) == 0
    assert theta(1e-12, 1e12) == pytest.approx(np.exp(-1 - SHAPES[shape]))  # a lumped body
    assert theta(1e10, 1e-20, 1) == pytest.approx(special.erfcx(1))  # a half-space


@every_shape
def test_an_array_gives_what_its_elements_give(shape):
    biot, fourier, x = np.ix_([0, 0.3, 40, np.inf], [0, 1e-4, 0.05, 3], [0, 0.7, 1])
    theta = function(shape, "theta")
    assert theta(biot, fourier, x) == pytest.approx(
        np.vectorize(theta)(biot, fourier, x), abs=1e-13
    )


@every_shape
def test_the_fourier_number_to_reach_theta(shape):
    biot, theta, x = np.ix_([1e-5, 0.4, 900], [1e-9, 0.1, 0.9, 0.99999], [0, 0.6, 1])
    fourier = function(shape, "fourier")(biot, theta, x)
    assert function(shape, "theta")(biot, fourier, x) / theta == pytest.approx(1, rel=1e-9)
    assert function(shape, "fourier")([0, 5, np.inf], [1, 1, 0.5], 1).tolist() == [0, 0, 0]


STEEL = (40, 1e-5, 400)  # λ, a and α: Bi = 1 and Fo = τ/1000 s on a half-size of 0.1 m


def test_bodies_are_products_of_numerical_solutions():
    plate, thin = collocated(0, 1, 0.2), collocated(0, 0.5, 0.8)
    for body, sizes, point, theta in (
        ("sphere", [0.2], [0.5], collocated(2, 1, 0.2)(0.5)),
        ("bar", [0.2, 0.1], [0, 1], plate(0) * thin(1)),
        ("brick", [0.1, 0.2, 0.2], [0.5, 1, 0], thin(0.5) * plate(1) * plate(0)),
        ("billet", [0.2, 0.1], [1, 0], collocated(1, 1, 0.2)(1) * thin(0)),
    ):
        t = 900 - 880 * theta
        assert bodies.transient_t(200, 20, 900, body, sizes, *STEEL, point) == pytest.approx(t)
        assert bodies.transient_time(t, 20, 900, body, sizes, *STEEL, point) == pytest.approx(200)


@pytest.mark.parametrize(
    ("body", "area"), [("plate", 2), ("cylinder", np.pi * 0.2), ("sphere", np.pi * 0.04)]
)
def test_the_heat_given_up_has_passed_the_surface(body, area):
    def flow(root):  # over √τ, in which the surface's temperature is smooth
        excess = bodies.transient_t(root**2, 120, 20, body, [0.2], *STEEL, [1]) - 20
        return 400 * area * excess * 2 * root / 1000

    passed, _ = integrate.fixed_quad(flow, 0, np.sqrt(700), n=60)
    assert bodies.transient_heat(700, 120, 20, body, [0.2], *STEEL) == pytest.approx(passed)


@pytest.mark.parametrize(
    ("body", "sizes", "volume"),
    [("brick", [1, 2, 3], 6), ("billet", [2, 3], 3 * np.pi), ("bar", [2, 3], 6)],
)
def test_in_the_end_a_body_has_taken_up_its_whole_capacity(body, sizes, volume):
    assert bodies.transient_heat(1e9, 20, 30, body, sizes, *STEEL) == pytest.approx(-4e4 * volume)


@pytest.mark.parametrize(
    ("function", "args", "error", "words"),
    [
        (transient.plate_theta, (-1, 1), OutOfRangeError, "biot = -1"),
        (transient.plate_theta, (1, 1, 1.1), OutOfRangeError, "position = 1.1"),
        (transient.plate_fourier, (0, 0.5), NoSolutionError, "never reached"),
        (bodies.transient_time, (20, 90, 20, "plate", 1, *STEEL), NoSolutionError, "approached"),
        (bodies.transient_time, (95, 90, 20, "plate", 1, *STEEL), NoSolutionError, "between"),
        (bodies.transient_time, (50, 90, 20, "plate", 1, 1, 1, 0), NoSolutionError, "alpha = 0"),
        (bodies.transient_t, (1, 90, 20, "brick", [1, 1], *STEEL), InputError, "three sides"),
        (bodies.transient_t, (1, 90, 20, "bar", [1, 1], *STEEL, [1]), InputError, "direction"),
    ],
)
def test_what_has_no_answer_is_refused(function, args, error, words):
    with pytest.raises(error, match=words):
        function(*args)
