import numpy as np
import pytest
from fluids import isentropic_T_rise_compression, isentropic_work_compression

from xlthermo.errors import OutOfRangeError
from xlthermo.physics.machines import (
    compressor_power,
    heating_curve,
    heating_curve_limited,
    pump_power,
)


def test_a_pump_in_us_units():
    # Brake horsepower is gpm·ft/(3960·η).
    assert pump_power(500 * 6.30902e-5, "100 ft", "75 %", 998.2) / 745.7 == pytest.approx(
        500 * 100 / (3960 * 0.75), rel=2e-3
    )


@pytest.mark.parametrize("stages", [1, 3])
def test_a_compressor_against_fluids(stages):
    p_stage = 2e5 * 12 ** (1 / stages)
    work = isentropic_work_compression(300, 1.3, 0.95, 2e5, p_stage, eta=0.8)
    t_out = isentropic_T_rise_compression(300, 2e5, p_stage, 1.3, 0.8) - 273.15
    assert compressor_power(2, 0.2, 2.4, 26.85, 0.8, stages, 1.3, 16, 0.95) == pytest.approx(
        (stages * work * 2 / 0.016, t_out), rel=1e-6
    )


def test_the_heating_curve_keeps_the_radiators_in_balance():
    assert heating_curve(-20, -20, 80, 60) == pytest.approx((80, 60))
    assert heating_curve(20, -20, 80, 60) == pytest.approx((20, 20))
    supply, back = heating_curve(4, -20, 80, 60)
    assert supply - back == pytest.approx(0.4 * 20)
    assert (((supply + back) / 2 - 20) / 50) ** 1.3 == pytest.approx(0.4)


def test_the_150_70_schedule():
    load = 18 / 44
    expected = 18 + 64.5 * load**0.8 + 67.5 * load, 18 + 64.5 * load**0.8 - 12.5 * load
    assert heating_curve(0, -26, 150, 70, 18, 1.25, 95) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("args", "cause"), [((-30, -20, 80, 60), "off the curve"), ((0, -20, 60, 80), "must rise")]
)
def test_refusals(args, cause):
    with pytest.raises(OutOfRangeError, match=cause):
        heating_curve(*args)


def test_every_hour_of_a_year_runs_through_the_limited_curve():
    outside = np.linspace(-32, 36, 8760)
    supply, back = heating_curve_limited(outside, -20, 90, 50, 65, 35)
    load = np.clip((20 - outside) / 40, 0, 1)
    radiators = 20 + 50 * load ** (1 / 1.3)
    assert supply == pytest.approx(np.maximum(radiators + 20 * load, 65))
    assert back == pytest.approx(np.maximum(radiators - 20 * load, 35))
    assert heating_curve_limited(30, -20, 90, 50, 65) == pytest.approx((65, 20))


@pytest.mark.parametrize("least", [(95,), (10,), (65, 55), (40, 45)])
def test_a_least_temperature_off_the_curve_is_refused(least):
    with pytest.raises(OutOfRangeError, match="_least = "):
        heating_curve_limited(0, -20, 90, 50, *least)
