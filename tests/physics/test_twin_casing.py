"""Wallentén's formulas against a numerical solution of the temperature field."""

import pytest

from tests.support import buried_field
from xlthermo.errors import OutOfRangeError
from xlthermo.physics.twin_casing import twin_casing_losses, twin_casing_r

DN50 = (0.0603, 0.0803, 0.2, 0.9, 0.027, 1.6)


def test_the_field_solution_gives_its_check_values():
    assert buried_field.twin(80, 45, 8, *DN50) == pytest.approx([11.735, 2.165], abs=5e-4)
    assert 54.5 / twin_casing_r(*DN50) == pytest.approx(13.9, rel=2e-3)


@pytest.mark.parametrize(
    "section",
    [
        DN50,
        (0.0269, 0.0459, 0.119, 0.6, 0.027, 1.6),
        (0.2191, 0.2641, 0.548, 1, 0.027, 1.6),
        (0.1143, 0.1393, 0.39, 0.6, 0.04, 0.6),
    ],
)
def test_stock_sizes_agree_with_the_field(section):
    found, field = twin_casing_losses(80, 45, 8, *section), buried_field.twin(80, 45, 8, *section)
    assert sum(found) == pytest.approx(sum(field), rel=5e-3)
    assert found[0] - found[1] == pytest.approx(field[0] - field[1], rel=0.075)


def test_the_heat_between_thin_pipes_near_the_surface():
    """The first order is all but exact for them, so the surface's 1 % shows."""
    section = (0.04, 0.16, 0.3, 0.3, 0.4, 1.0)
    field = buried_field.twin(50, -50, 0, *section)
    assert twin_casing_losses(50, -50, 0, *section) == pytest.approx(field, rel=1e-3)


@pytest.mark.parametrize(
    ("section", "cause"),
    [
        ((0.0603, 0.02, 0.2, 0.9, 0.027, 1.6), "between the axes"),
        ((0.0603, 0.0803, 0.14, 0.9, 0.027, 1.6), "no room"),
        ((0.0603, 0.0803, 0.2, 0.1, 0.027, 1.6), "too shallow"),
        ((0.0603, 0.0803, 0.2, 0.9, 1.6, 0.027), "at most k_soil"),
    ],
)
def test_refusals(section, cause):
    with pytest.raises(OutOfRangeError, match=cause):
        twin_casing_losses(80, 45, 8, *section)
