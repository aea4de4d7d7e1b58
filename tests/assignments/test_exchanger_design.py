"""The exchanger's datasheet, against a calculation with CoolProp, ht and fluids."""

import functools
import itertools
import math

import fluids
import ht
import pytest
from CoolProp.CoolProp import PropsSI

from tests.support.made import in_ironcalc, made
from xlthermo import assignments
from xlthermo.engine import Engine
from xlthermo.errors import InputError, NoSolutionError
from xlthermo.physics.shell_side import shell_bell

pytestmark = pytest.mark.slow

NAME = "exchanger-design"
D_OUT, D_IN, PITCH = 0.01905, 0.01575, 0.0238125
SHELL = ("d_shell", "length", "passes", "shells", "baffle_spacing")
PLATE = ("plates", "plate_width", "plate_length", "d_port", "angle", "passes")
COOLPROP = {
    "water": "Water",
    "air": "Air",
    "Therminol 66": "INCOMP::T66",
    "ethylene glycol 30%": "INCOMP::MEG[0.3]",
    "PG 35%": "INCOMP::MPG[0.35]",
    "nitrogen": "Nitrogen",
}
CROSSING = {"t_hot_out": 40, "t_cold_out": 62}
OIL = {"fluid_hot": "Therminol 66", "t_hot_in": 110, "t_hot_out": 60, "flow_hot": 3}
OIL |= {"fluid_cold": "PG 35%", "flow_cold": 9}
GAS = {"fluid_hot": "nitrogen", "p_hot": 1, "t_hot_in": 160, "duty": 150, "flow_hot": 1.2}


class Design:
    """A made workbook's named cells, and its streams by CoolProp."""

    def __init__(self, **inputs):
        self.workbook = assignments.make(NAME, inputs=inputs)
        self.cells = self.workbook._book.names

    def __getitem__(self, name):
        return self.cells[name].value

    def at(self, side, key, t):
        name = COOLPROP[self[f"fluid_{side}"]]
        return PropsSI(key, "T", t + 273.15, "P", 1e6 * self[f"p_{side}"], name)

    def stream(self, side):
        """Flow, ρ, cp, μ, λ and the viscosity at the wall, in SI units."""
        t = (self[f"t_{side}_in"] + self[f"t_{side}_out"]) / 2
        rho, cp, mu, k = (self.at(side, key, t) for key in "DCVL")
        wall = self.at(side, "V", self["t_wall"]) if rho > 100 else mu
        return self[f"flow_{side}"], rho, cp, mu, k, wall

    def heat(self, side):
        ends = [self.at(side, "H", self[f"t_{side}_{end}"]) for end in ("in", "out")]
        return self[f"flow_{side}"] * abs(ends[0] - ends[1]) / 1000

    @property
    def ends(self):
        return [self[f"t_{side}_{end}"] for side in ("hot", "cold") for end in ("in", "out")]


@functools.cache
def design(**inputs):
    return Design(**inputs)


def in_tubes(stream, tubes, passes, length):
    """The film coefficient, the pressure drop in kPa and the velocity."""
    flow, rho, cp, mu, k, wall = stream
    w = flow * passes / (tubes * rho * math.pi / 4 * D_IN**2)
    re, pr = w * D_IN * rho / mu, cp * mu / k
    f = fluids.friction_factor(max(re, 4000))
    fast = ht.turbulent_Gnielinski(max(re, 4000), pr, f) * (1 + (D_IN / length) ** (2 / 3))
    slow = ht.laminar_entry_thermal_Hausen(min(re, 2300), pr, length, D_IN)
    nu = slow + (fast - slow) * min(max((re - 2300) / 1700, 0), 1)
    f = f * (wall / mu) ** 0.14 if re > 2300 else 64 / re * (wall / mu) ** 0.25
    dp = passes * (f * length / D_IN + 4) * rho * w**2 / 2000
    return nu * k / D_IN * (mu / wall) ** 0.11, dp, w


def in_shell(stream, d_shell, length, spacing):
    """The same by SHELL_BELL, which is checked against ht in a test of its own."""
    flow, rho, cp, mu, k, wall = stream
    places = int(0.78 * (d_shell - 0.015 - D_OUT) ** 2 / (0.866 * PITCH**2))
    baffles = int(length / spacing) - 1
    sizes = d_shell, D_OUT, PITCH, spacing, baffles, places
    end = (length - (baffles - 1) * spacing) / 2
    alpha, dp = shell_bell(flow, *sizes, rho, cp / 1000, mu, k, mu_wall=wall, end_spacing=end)
    return alpha, dp / 1000


def overall(found, inner, outer, inside="cold", outside="hot"):
    wall = D_OUT * math.log(D_OUT / D_IN) / (2 * 59)
    tubes = (1 / inner + found[f"fouling_{inside}"]) * D_OUT / D_IN
    return 1 / (tubes + wall + found[f"fouling_{outside}"] + 1 / outer)


def mean_difference(found, passes, shells):
    factor = 1 if passes == 1 else ht.F_LMTD_Fakheri(*found.ends, shells=shells)
    return factor * ht.LMTD(*found.ends), factor


def in_plates(stream, plates, width, length, port, angle, passes):
    """The film coefficient, the pressure drop and its ports' part in kPa, and Re."""
    flow, rho, cp, mu, k, wall = stream
    d = fluids.PlateExchanger(0.00125, 0.009, angle).D_hydraulic
    w = flow / (rho * (plates - 1) / (2 * passes) * 0.0025 * width)
    re = w * d * rho / mu
    alpha = ht.Nu_plate_Martin(re, cp * mu / k, angle, variant="VDI") * k / d
    ports = passes * 1.5 * (flow / (math.pi / 4 * port**2)) ** 2 / (2000 * rho)
    dp = passes * fluids.friction_plate_Martin_VDI(re, angle) * length / d * rho * w**2 / 2000
    return alpha * (mu / wall) ** (1 / 6), dp + ports, ports, re


def pack(found, streams, plates, width, length, *rest):
    """UA, and what `in_plates` gives for each stream."""
    hot, cold = (in_plates(stream, plates, width, length, *rest) for stream in streams)
    fouling = found["fouling_hot"] + found["fouling_cold"]
    u = 1 / (1 / hot[0] + 1 / cold[0] + 0.0005 / 13.9 + fouling)
    enlargement = fluids.plate_enlargement_factor(0.00125, 0.009)
    return u * (plates - 2) * width * length * enlargement, hot, cold


@pytest.mark.parametrize("inputs", [{}, CROSSING, OIL | {"in_tubes": "hot"}, GAS])
def test_a_sized_shell_does_its_duty_within_its_pressure_drops(inputs):
    found = design(**inputs)
    assert [found.heat("hot"), found.heat("cold")] == pytest.approx([found["duty"]] * 2, rel=3e-3)
    inside, outside = ("hot", "cold") if "in_tubes" in inputs else ("cold", "hot")
    d_shell, length, passes, shells, spacing = (found[name] for name in SHELL)
    inner, dp_in, _ = in_tubes(found.stream(inside), found["tubes"], passes, length)
    outer, dp_out = in_shell(found.stream(outside), d_shell / 1000, length, spacing / 1000)
    u = overall(found, inner, outer, inside, outside)
    area = shells * found["tubes"] * math.pi * D_OUT * length
    required = 1000 * found["duty"] / (u * mean_difference(found, passes, shells)[0])
    names = ("u", "area", "area_required", f"dp_{inside}", f"dp_{outside}")
    expected = [u, area, required, shells * dp_in, shells * dp_out]
    assert [found[name] for name in names] == pytest.approx(expected, rel=0.015)
    assert found["margin"] >= 0.1 and max(found["dp_hot"], found["dp_cold"]) <= 50
    assert found["tubes"] % passes == 0
    counted = ht.Ntubes_Phadkeb(d_shell / 1000 - 0.015, D_OUT, PITCH, int(passes))
    assert found["tubes"] == pytest.approx(counted, rel=0.15)


@pytest.mark.parametrize("inputs", [{}, CROSSING])
def test_no_shell_in_stock_is_cheaper(inputs):
    found, prices = design(**inputs), []
    hot, cold = found.stream("hot"), found.stream("cold")
    for i, j, share in itertools.product(range(1, 11), range(1, 5), (1, 0.5, 0.25)):
        d, length = found[f"stock_d_shell_{i}"] / 1000, found[f"stock_length_{j}"]
        spacing = max(math.floor(100 * min(share * d, 40 * D_OUT)) / 100, 0.05)
        try:
            outer, dp_out = in_shell(hot, d, length, spacing)
        except InputError:
            continue
        across = (d - 0.015 - D_OUT) / PITCH
        for passes, shells in itertools.product((1, 2, 4), (1, 2, 3, 4)):
            tubes = (int(0.78 * across**2 / 0.866) - passes // 2 * across) // passes * passes
            inner, dp_in, w = in_tubes(cold, tubes, passes, length)
            area = tubes * math.pi * D_OUT * length
            try:
                dt, factor = mean_difference(found, passes, shells)
            except ValueError:  # so few shells cannot reach the temperatures
                continue
            does = shells * area * overall(found, inner, outer) * dt >= 1100 * found["duty"]
            if does and factor >= 0.75 and w <= 2.5 and shells * max(dp_in, dp_out) <= 50:
                prices.append(shells * (found[f"stock_price_shell_{i}"] + 120 * area))
    assert len(prices) > 10
    assert found["price"] == pytest.approx(min(prices))


@pytest.mark.parametrize("inputs", [{}, {"t_hot_out": 25, "t_cold_out": 84, "dp_max_cold": 30}])
def test_no_plate_pack_in_stock_is_cheaper(inputs):
    found, offers = design(type="plate", **inputs), []
    streams = found.stream("hot"), found.stream("cold")
    needed, limits = 1100 * found["duty"] / ht.LMTD(*found.ends), (50, found["dp_max_cold"])
    for i, angle, passes in itertools.product(range(1, 6), (30, 60), (1, 2, 3)):
        size = [found[f"stock_{x}_{i}"] / 1000 for x in PLATE[1:4]]
        for plates in range(1 + 2 * passes, int(found[f"stock_plates_most_{i}"]) + 1, 2 * passes):
            ua, *sides = pack(found, streams, plates, *size, angle, passes)
            if ua >= needed and all(
                dp <= most and ports <= 0.3 * most and 200 <= re <= 1e4
                for (_, dp, ports, re), most in zip(sides, limits, strict=True)
            ):
                price = found[f"stock_price_frame_{i}"] + plates * found[f"stock_price_plate_{i}"]
                offers.append((price, plates, ua, sides[0][1], sides[1][1]))
                break
    price, plates, *rest = min(offers)
    assert (found["price"], found["plates"]) == (price, plates)
    ua = found["u"] * found["area"]
    assert [ua, found["dp_hot"], found["dp_cold"]] == pytest.approx(rest, rel=0.01)
    assert not found.workbook.warnings


@pytest.mark.parametrize(
    "inputs",
    [
        {"d_shell": 387, "passes": 4, "shells": 2, "fluid_cold": "ethylene glycol 30%"},
        {"d_shell": 305, "passes": 1, "fluid_hot": "air", "p_hot": 0.2, "flow_hot": 0.3},
        {"d_shell": 305, "fluid_cold": "Therminol 66", "flow_cold": 6},
    ],
)
def test_a_rated_shell_follows_the_effectiveness_of_its_arrangement(inputs):
    found = design(in_tubes="cold", **inputs)
    d_shell, length, passes, shells, spacing = (found[name] for name in SHELL)
    hot, cold = found.stream("hot"), found.stream("cold")
    inner, *_ = in_tubes(cold, found["tubes"], passes, length)
    outer, _ = in_shell(hot, d_shell / 1000, length, spacing / 1000)
    ua = overall(found, inner, outer) * shells * found["tubes"] * math.pi * D_OUT * length
    form = {"subtype": "S&T", "n_shell_tube": int(shells)} if passes > 1 else {}
    flows = hot[0], cold[0], hot[2], cold[2]
    expected = ht.effectiveness_NTU_method(*flows, Thi=90, Tci=20, UA=ua, **form)
    assert found["duty"] == pytest.approx(expected["Q"] / 1000, rel=0.01)
    assert [found.heat("hot"), found.heat("cold")] == pytest.approx([found["duty"]] * 2, rel=3e-3)


@pytest.mark.parametrize(("kind", "names"), [("shell-and-tube", SHELL), ("plate", PLATE)])
def test_rating_what_was_sized_gives_the_duty_back_when_fouling_takes_the_margin(kind, names):
    sized = design(type=kind) if kind == "plate" else design()
    fouling = sized["fouling_hot"] + sized["margin"] / sized["u"]
    given = {name: sized[name] for name in (*names, "flow_cold")}
    rated = design(type=kind, fouling_hot=fouling, **given)
    assert rated.ends == pytest.approx([90, 60, 20, 45], abs=0.01)


@pytest.mark.parametrize(
    ("fluid", "name", "p", "size"),
    [("steam", "Water", 0.3, {}), ("condensing R717", "Ammonia", 1.6, {"d_shell": 387})],
)
def test_a_vapour_condenses_by_nusselts_law(fluid, name, p, size):
    found = design(fluid_hot=fluid, p_hot=p, **size)
    t = PropsSI("T", "P", 1e6 * p, "Q", 1, name)
    liquid, vapour = (PropsSI("H", "P", 1e6 * p, "Q", x, name) for x in (0, 1))
    assert found["t_hot_in"] == pytest.approx(t - 273.15, abs=0.02)
    assert found["flow_hot"] * (vapour - liquid) / 1000 == pytest.approx(found.heat("cold"), 3e-3)
    film = (t + found["t_wall"] + 273.15) / 2
    rho, mu, k = (PropsSI(key, "T", film, "Q", 0, name) for key in "DVL")
    drop = 1000 * found["duty"] / found["area"] / found["alpha_shell"]
    single = 0.728 * (9.81 * rho**2 * k**3 * (vapour - liquid) / (mu * D_OUT * drop)) ** 0.25
    rows = 2 / 3 * (found["d_shell"] / 1000 - 0.015 - D_OUT) / PITCH
    assert found["alpha_shell"] == pytest.approx(single / rows ** (1 / 6), rel=0.005)


def test_an_edit_in_the_sheet_picks_again():
    content, names = made(NAME).content, ["price", "tubes", "shells", "u", "dp_hot"]
    expected = [design(**CROSSING)[name] for name in names]
    assert list(in_ironcalc(content, names, **CROSSING).values()) == pytest.approx(expected)
    assert expected[0] > made(NAME).results["price"]


def test_us_units_describe_the_same_exchanger():
    same = {"d_shell": "305 mm", "length": "3.66 m", "baffle_spacing": "150 mm"}
    same |= {"t_hot_in": "90 °C", "t_cold_in": 68, "flow_hot": "10 kg/s", "flow_cold": "12 kg/s"}
    si, us = design(d_shell=305), assignments.make(NAME, inputs=same, units="us").results
    factors = {"duty": 3.41214, "area": 10.7639, "u": 0.17611, "dp_hot": 0.145038}
    expected = {name: si[name] * factor for name, factor in factors.items()}
    assert {name: us[name] for name in factors} == pytest.approx(expected, rel=1e-3)


def test_a_table_gives_the_stock_and_the_study_shows_what_pressure_drop_is_worth(tmp_path):
    table = tmp_path / "stock.csv"
    table.write_text("Our shells\nShell diameter, m;Price\n0,35;4000\n0,5;3000\n", "utf-8")
    workbook = assignments.make(NAME, table=table)
    assert workbook.results["d_shell"] in (350, 500)
    assert workbook.inputs["stock_price_shell_2"] == 3000
    assert "Sweep" in Engine.open(workbook.to_bytes()).book.sheet_names


@pytest.mark.parametrize(
    ("inputs", "words"),
    [
        ({"plates": 61, "fluid_cold": "Therminol 66", "flow_cold": 2}, "outside its range"),
        ({"d_shell": 205, "passes": 4}, "faster than allowed"),
        ({"plates": 11}, "above what is allowed"),
        ({"plates": 61, "t_hot_in": 180, "p_hot": 1.5}, "gaskets"),
        (
            {"d_shell": 305, "fluid_hot": "steam", "p_hot": 2, "p_cold": 0.15, "flow_cold": 20},
            "may boil",
        ),
    ],
)
def test_it_says_what_is_beyond_its_limits(inputs, words):
    assert words in " ".join(design(**inputs).workbook.warnings)


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"t_cold_out": 95}, "between the inlet temperatures"),
        ({"flow_cold": 1, "flow_hot": 10, "t_hot_out": 60}, "between the inlet temperatures"),
        ({"t_hot_in": 15}, "above t_cold_in"),
        ({"t_hot_in": 170}, "in one phase"),
        ({"fluid_cold": "ethylene glycol 20%", "t_cold_in": -15}, "in one phase"),
        ({"fluid_cold": "R134a", "p_cold": 0.8}, "in one phase"),
        ({"fluid_hot": "nitrogen"}, "give p_hot"),
        ({"fluid_hot": "air", "p_hot": 8}, "p_hot is out of range"),
        ({"fluid_hot": "watter"}, "ater"),
        ({"fluid_cold": "steam"}, "no stream may boil"),
        ({"fluid_hot": "steam", "t_hot_in": 150}, "give p_hot"),
        ({"duty": 500, "flow_hot": 3, "t_hot_out": 70}, "twice"),
        ({"passes": 4}, "mode=rating"),
        ({"d_shell": 305, "duty": 500}, "rating finds duty"),
        ({"d_shell": 305, "passes": 3}, "even"),
        ({"d_shell": 305, "tubes": 400}, "fit"),
        ({"plates": 60, "passes": 2}, "equally many"),
        ({"service_cold": "rivr water"}, "river water"),
    ],
)
def test_bad_input_is_refused_with_its_cause(inputs, message):
    with pytest.raises(InputError, match=message):
        assignments.make(NAME, inputs=inputs)


def test_a_duty_beyond_the_stock_has_no_solution():
    with pytest.raises(NoSolutionError, match="in parallel"):
        assignments.make(NAME, inputs={"flow_hot": 5000})
