"""The check values that IAPWS prints for IF97 and for its transport equations. T is in kelvins."""

import numpy as np
import pytest

from xlthermo.physics.steam import steam, steam_psat, steam_t_ph, steam_t_ps, steam_tsat
from xlthermo.physics.steam.if97 import transport
from xlthermo.physics.steam.if97.regions import border23_pressure, border23_temperature
from xlthermo.physics.steam.if97.state import State

# fmt: off
# (T, p): v, h, u, s, cp, w. Regions 1, 2 and 5.
GIBBS = {
    (300, 3): (0.00100215168, 115.331273, 112.324818, 0.392294792, 4.17301218, 1507.73921),
    (300, 80): (0.000971180894, 184.142828, 106.448356, 0.368563852, 4.01008987, 1634.69054),
    (500, 3): (0.0012024180, 975.542239, 971.934985, 2.58041912, 4.65580682, 1240.71337),
    (300, 0.0035): (39.4913866, 2549.91145, 2411.69160, 8.52238967, 1.91300162, 427.920172),
    (700, 0.0035): (92.3015898, 3335.68375, 3012.62819, 10.1749996, 2.08141274, 644.289068),
    (700, 30): (0.00542946619, 2631.49474, 2468.61076, 5.17540298, 10.3505092, 480.386523),
    (1500, 0.5): (1.38455090, 5219.76855, 4527.49310, 9.65408875, 2.61609445, 917.068690),
    (1500, 30): (0.0230761299, 5167.23514, 4474.95124, 7.72970133, 2.72724317, 928.548002),
    (2000, 30): (0.0311385219, 6571.22604, 5637.07038, 8.53640523, 2.88569882, 1067.36948),
}
# (ρ, T): p, h, u, s, cp, w. Region 3.
HELMHOLTZ = {
    (500, 650): (25.5837018, 1863.43019, 1812.26279, 4.05427273, 13.8935717, 502.005554),
    (200, 650): (22.2930643, 2375.12401, 2263.65868, 4.85438792, 44.6579342, 383.444594),
    (500, 750): (78.3095639, 2258.68845, 2102.06932, 4.46971906, 6.34165359, 760.696041),
}
BACKWARD_P_H_T = [
    (3, 500, 391.798509), (80, 500, 378.108626), (80, 1500, 611.041229), (0.001, 3000, 534.433241),
    (3, 3000, 575.373370), (3, 4000, 1010.77577), (5, 3500, 801.299102), (5, 4000, 1015.31583),
    (25, 3500, 875.279054), (40, 2700, 743.056411), (60, 2700, 791.137067), (60, 3200, 882.756860),
]
BACKWARD_P_S_T = [
    (3, 0.5, 307.842258), (80, 0.5, 309.979785), (80, 3, 565.899909), (0.1, 7.5, 399.517097),
    (0.1, 8, 514.127081), (2.5, 8, 1039.84917), (8, 6, 600.484040), (8, 7.5, 1064.95556),
    (90, 6, 1038.01126), (20, 5.75, 697.992849), (80, 5.25, 854.011484), (80, 5.75, 949.017998),
]
SATURATION_T_P = [(300, 0.00353658941), (500, 2.63889776), (600, 12.3443146)]
SATURATION_P_T = [(0.1, 372.755919), (1, 453.035632), (10, 584.149488)]
# fmt: on

# One number, a few and many take three different paths through the power sums.
every_size = pytest.mark.parametrize("ones", [1.0, np.ones(3), np.ones(600)], ids=np.size)


@every_size
@pytest.mark.parametrize(("kelvin", "p"), GIBBS)
def test_regions_1_2_and_5(kelvin, p, ones):
    for name, printed in zip(["v", "h", "u", "s", "cp", "w"], GIBBS[kelvin, p], strict=True):
        assert steam(name, "p", p * ones, "t", kelvin - 273.15) / printed == pytest.approx(1, 1e-8)


@every_size
@pytest.mark.parametrize(("rho", "kelvin"), HELMHOLTZ)
def test_region_3(rho, kelvin, ones):
    t = (kelvin - 273.15) * ones
    p = steam("p", "rho", rho, "t", t)
    for name, printed in zip(["p", "h", "u", "s", "cp", "w"], HELMHOLTZ[rho, kelvin], strict=True):
        assert steam(name, "rho", rho, "t", t) / printed == pytest.approx(1, 1e-8)
        assert steam(name, "p", p, "t", t) / printed == pytest.approx(1, 1e-8)


@pytest.mark.parametrize(
    ("function", "table"), [(steam_t_ph, BACKWARD_P_H_T), (steam_t_ps, BACKWARD_P_S_T)]
)
def test_the_backward_equations_are_within_their_25_mk_of_us(function, table):
    p, known, kelvin = np.transpose(table)
    assert function(p, known) + 273.15 == pytest.approx(kelvin, abs=0.025)


def test_the_saturation_line():
    for kelvin, p in SATURATION_T_P:
        assert steam_psat(kelvin - 273.15) == pytest.approx(p, rel=1e-8)
    for p, kelvin in SATURATION_P_T:
        assert steam_tsat(p) + 273.15 == pytest.approx(kelvin, rel=1e-8)


def test_the_border_of_regions_2_and_3():
    assert border23_pressure(350) == pytest.approx(16.5291643, rel=1e-8)
    assert border23_temperature(16.5291643) == pytest.approx(350, rel=1e-8)


@pytest.mark.parametrize(
    ("kelvin", "rho", "micropascal_seconds"),
    [
        (298.15, 998, 889.735100),
        (298.15, 1200, 1437.649467),
        (433.15, 1, 14.538324),
        (873.15, 600, 77.430195),
        (1173.15, 400, 64.154608),
    ],
)
def test_viscosity(kelvin, rho, micropascal_seconds):
    state = State(*[np.nan] * 10)._replace(t=kelvin - 273.15, v=1 / rho)
    assert 1e6 * transport.viscosity(state) == pytest.approx(micropascal_seconds, abs=1e-6)


@pytest.mark.parametrize(
    ("name", "value", "kelvin", "milliwatts"),
    [
        ("p", 20, 620, 481.485195),
        ("p", 50, 620, 545.038940),
        ("p", 0.3, 650, 52.2311024),
        ("p", 50, 800, 177.709914),
        ("rho", 222, 647.35, 366.879411),
        ("rho", 322, 647.35, 1241.82415),
    ],
)
def test_conductivity_with_its_critical_enhancement(name, value, kelvin, milliwatts):
    assert 1e3 * steam("k", name, value, "t", kelvin - 273.15) == pytest.approx(milliwatts, 1e-7)
