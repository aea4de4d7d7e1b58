import ht
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from xlthermo.errors import InputError, OutOfRangeError
from xlthermo.functions import call, find
from xlthermo.physics import conduction as walls
from xlthermo.physics import conduction_variable_k as variable

layers = st.lists(
    st.tuples(st.floats(0.002, 0.5), st.floats(0.02, 50), st.floats(-8e-4, 5e-3)),
    min_size=1,
    max_size=6,
)
temperatures = st.floats(-50, 1100)


@pytest.mark.slow
@given(layers, temperatures, temperatures, st.floats(0.01, 3))
def test_a_pipe_wall_agrees_with_ht(layers, t_inner, t_outer, d):
    thicknesses, k, _ = map(list, zip(*layers, strict=True))
    expected = ht.cylindrical_heat_transfer(t_inner, t_outer, 1e18, 1e18, d, thicknesses, k)
    wall = (t_inner, t_outer, d, thicknesses, k)
    assert walls.pipe_wall_q(*wall) == pytest.approx(expected["Q"])
    faces = pytest.approx(expected["Ts"], abs=1e-8)
    assert walls.pipe_wall_t_interface(np.arange(len(k) + 1), *wall) == faces
    assert walls.pipe_wall_t(np.cumsum([0, *thicknesses]), *wall) == faces


def test_a_plane_wall_is_straight_within_each_layer():
    wall = (100, 0, [0.1, 0.0, 0.2, 0.1], [1, 7, 0.5, 0.2])  # R = 0.1, 0, 0.4 and 0.5
    assert walls.plane_wall_q(*wall) == pytest.approx(100)
    assert walls.plane_wall_t_interface(range(5), *wall) == pytest.approx([100, 90, 90, 50, 0])
    assert walls.plane_wall_t([0.05, 0.2, 0.35, 0.4], *wall) == pytest.approx([95, 70, 25, 0])


def integrated(t_inner, q, layers, area):
    """The temperature at the middle and the end of each layer, from Fourier's law itself."""
    start, t, points = 0.0, t_inner, {}
    for thickness, k, b in layers:
        xs = [start + thickness / 2, start + thickness]
        path = solve_ivp(
            lambda x, t, k=k, b=b: -q / (area(x) * k * (1 + b * t)),
            (start, xs[1]),
            [t],
            "DOP853",
            xs,
            rtol=1e-11,
            atol=1e-11,
        )
        points |= dict(zip(xs, path.y[0], strict=True))
        start, t = xs[1], path.y[0, -1]
    return list(points), list(points.values())


@pytest.mark.slow
@given(layers, temperatures, temperatures, st.sampled_from([None, 0.05, 1.2]))
def test_a_variable_conductivity_obeys_fouriers_law(layers, t_inner, t_outer, d):
    wall = (t_inner, t_outer, *([d] if d else []), *map(list, zip(*layers, strict=True)))
    q = (variable.pipe_wall_q_variable_k if d else variable.plane_wall_q_variable_k)(*wall)
    xs, expected = integrated(t_inner, q, layers, lambda x: np.pi * (d + 2 * x) if d else 1)
    assert expected[-1] == pytest.approx(t_outer, abs=1e-5)
    t = (variable.pipe_wall_t_variable_k if d else variable.plane_wall_t_variable_k)(xs, *wall)
    assert t == pytest.approx(expected, abs=1e-5)


def test_a_conductivity_need_only_be_positive_in_its_own_layer():
    layers = [(0.5, 0.1, 0.0), (0.01, 0.5, -0.002)]  # the second would not conduct at 500 °C
    q = variable.plane_wall_q_variable_k(1200, 20, *zip(*layers, strict=True))
    assert integrated(1200, q, layers, lambda _: 1)[1][-1] == pytest.approx(20)


def test_ranges_of_temperatures_spill():
    q = call(find("PLANE_WALL_Q_VARIABLE_K"), [[[100], [20], [None], [-900]], 20, 0.5, 2, 0.01])
    assert [q[0][0], q[1][0]] == pytest.approx([2 * 1.6 * 80 / 0.5, 0])
    assert [q[2][0].code, q[3][0].code] == ["#VALUE!", "#NUM!"]


def test_a_source_is_balanced_by_both_surfaces():
    step, half = 1e-7, 0.2
    near, face = walls.plate_source_t([half - step, -half], 80, 2 * half, 0.5, 1000)
    assert face == 80
    assert 0.5 * (near - face) / step == pytest.approx(walls.plate_source_q(half, 1000), rel=1e-5)


@pytest.mark.parametrize(
    ("function", "args", "error", "words"),
    [
        (walls.plane_wall_t, (0.31, 9, 0, [0.1, 0.2], [1, 1]), OutOfRangeError, "0.3 m thick"),
        (walls.plane_wall_t_interface, (3, 9, 0, [1, 2], [1, 1]), OutOfRangeError, "at most 2"),
        (walls.plane_wall_q, (9, 0, [0.1, 0.2], [1]), InputError, "one of each per layer"),
        (walls.plane_wall_q, (9, 0, [0], [1]), OutOfRangeError, "no finite value"),
        (walls.plate_source_t, (0.3, 80, 0.4, 1, 1), OutOfRangeError, "outside the plate"),
        (variable.plane_wall_q_variable_k, (900, 0, [1], [1], [-0.002]), OutOfRangeError, "b = "),
        (variable.plane_wall_q_variable_k, (9, 0, [0], [1], [0]), OutOfRangeError, "all 0"),
        (variable.plane_layer_t, (1, 100, 1e6, 1, 0.01), OutOfRangeError, "cannot pass"),
        (walls.fuel_rate, (1000, 18000, 85), OutOfRangeError, "at most 1"),
    ],
)
def test_impossible_walls_are_refused(function, args, error, words):
    with pytest.raises(error, match=words):
        function(*args)
