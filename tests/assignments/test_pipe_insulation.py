"""The line list, against `ht`'s correlations with CoolProp's air."""

import math

import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

from tests.support import insulation
from xlthermo import assignments
from xlthermo.cli.assignments import make
from xlthermo.engine import Engine
from xlthermo.errors import InputError
from xlthermo.physics.materials import insulation_k
from xlthermo.xlsx.editor import Editor

pytestmark = pytest.mark.slow

STOCK = (10, 20, 30, 40, 50, 60, 70, 80, 100, 120, 140, 160, 180, 200, 250, 300)
LIST = """Line list of the north yard
Tag;DN;Length, m;Temperature, °C;Thickness, mm;λ;b;Ambient;Wind;Emissivity
=S-1;100;120;180;50;0,045;;;5;0,1
Oil;300,0;40;420;0;0,04;0,004;-10;;
Brine;25;10;-25;9;0,034;;28;;
"""
#: The diameter and thickness in mm, and then the other arguments of `insulation.pipe`.
LINES = [
    (114.3, 50, {"t_fluid": 180, "t_air": 20, "k": 0.045, "wind": 5, "emissivity": 0.1}),
    (323.8, 0, {"t_fluid": 420, "t_air": -10, "k": 0.04, "b": 0.004}),
    (33.4, 9, {"t_fluid": -25, "t_air": 28, "k": 0.034}),
]


def listed(folder, text, **options):
    (folder / "lines.csv").write_text(text, encoding="utf-8")
    return assignments.make("pipe-insulation", table=folder / "lines.csv", **options)


@pytest.fixture(scope="module")
def yard(tmp_path_factory):
    return listed(tmp_path_factory.mktemp("yard"), LIST)


@pytest.mark.parametrize("row", [1, 2, 3])
def test_each_row_has_its_loss_and_the_stock_size_that_costs_least(yard, row):
    d, now, line = LINES[row - 1]
    hot = line["t_fluid"] > line["t_air"]
    worth = (12 if hot else 15) * 8000 * 3600 / 1e9

    def solved(mm):
        return insulation.pipe(diameter=d / 1000, thickness=mm / 1000, **line)

    def capital(mm):
        outer = (d + 2 * mm) / 1000
        return 500 * math.pi / 4 * (outer**2 - (d / 1000) ** 2) + 40 * math.pi * outer

    states = {mm: solved(mm) for mm in (now, *STOCK)}
    best = min(STOCK, key=lambda mm: worth * abs(states[mm][0]) + 0.15 * capital(mm))
    # Air at 28 °C and 80 % has its dew point at 24.2 °C.
    least = next(mm for mm in STOCK if (states[mm][1] <= 60 if hot else states[mm][1] >= 24.2))
    proposed = max(now, best, least)
    saving = worth * (abs(states[now][0]) - abs(states[proposed][0]))
    is_kept = now >= least and saving < 0.15 * capital(proposed)
    expected = {
        "q": states[now][0],
        "t_surface": states[now][1],
        "thickness_economic": best,
        "thickness_least": least,
        "q_proposed": states[now if is_kept else proposed][0],
        "investment": 0 if is_kept else capital(proposed) * yard.inputs[f"length_{row}"],
        "saving": 0 if is_kept else saving * yard.inputs[f"length_{row}"],
    }
    assert {k: yard.results[f"{k}_{row}"] for k in expected} == pytest.approx(expected, rel=3e-3)


def test_it_says_which_lines_burn_or_sweat(yard):
    assert [words[-6:] for words in yard.warnings] == ["No. 2.", "No. 3."]


def test_a_table_in_us_units_gives_the_same_loss_in_either_workbook(tmp_path):
    text = "NPS,Length (ft),Temperature (°F),Thickness (in),k (W/(m·K))\n4,100,356,1.9685,0.045\n"
    si, us = (listed(tmp_path, text, units=units) for units in ("si", "us"))
    assert si.results["q_1"] == pytest.approx(67.0, abs=0.05)
    assert us.results["q_1"] == pytest.approx(67.0 * 1.04002, abs=0.05)
    assert us.results["t_surface_1"] == pytest.approx(31.1 * 1.8 + 32, abs=0.1)
    assert us.results["loss_total"] == pytest.approx(6.968, abs=0.01)
    assert (us.units["q_1"], us.units["thickness_economic_1"]) == ("Btu/(h·ft)", "in")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("size,length,temperature\n20,1,90\n", "may be a DN or inches"),
        ("length,temperature\n1,90\n", "row 2.*needs its outer diameter"),
        ("DN,length,temperature\n110,1,90\n", "row 2.*no pipe has the size"),
        ("OD,length,temperature\n0.1143,1,90\n", "out of range"),
        ("OD,length,temperature,thickness\n114,1,90,0.05\n", "check its unit"),
        ("OD,length,temperature\n" + "114,1,90\n" * 201, "takes 200"),
        (
            "DN,length,temperature,insulation,thickness\n50,1,90,straw,40\n",
            "row 2.*unknown insulation",
        ),
        ("DN,length,temperature,insulation,thickness\n50,1,180,PUR,40\n", "range of polyurethane"),
        ("DN,length,temperature,insulation\n50,1,90,rockwool\n", "rockwool. and no thickness"),
    ],
    ids=range(9),
)
def test_a_doubtful_list_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        listed(tmp_path, text)


def loss_with(material, t_fluid, diameter, thickness):
    """W/m in still air at 20 °C, with λ(t) integrated by quadrature."""
    outer = diameter + 2 * thickness

    def conducted(t):
        integral = quad(lambda x: insulation_k(material, x), t, t_fluid)[0]
        return 2 * math.pi * integral / math.log(outer / diameter)

    def surplus(t):
        return conducted(t) - math.pi * outer * insulation.surface_flux(t, 20, outer, 0, 0.9)

    return conducted(brentq(surplus, *sorted((20, t_fluid))))


NAMED = """Tag,OD (mm),Length (m),Temperature (°C),Thickness (mm),Insulation,k (W/(m·K))
thin,114.3,1,550,20,Rockwool,
cold,60.3,1,-30,30,спінений каучук,
own,114.3,1,180,50,mineral wool,0.045
"""


@pytest.mark.parametrize(("units", "factor"), [("si", 1), ("us", 1.04002)])
def test_a_named_insulation_conducts_as_its_curve_says(tmp_path, units, factor):
    results = listed(tmp_path, NAMED, units=units, lang="uk", inputs={"t_air": "20 °C"}).results
    expected = [
        loss_with("mineral wool", 550, 0.1143, 0.02),
        loss_with("elastomeric foam", -30, 0.0603, 0.03),
        insulation.pipe(180, 20, 0.1143, 0.05, 0.045)[0],
    ]
    assert [results[f"q_{i}"] / factor for i in (1, 2, 3)] == pytest.approx(expected, rel=1e-3)


def test_a_material_can_be_picked_or_typed_over_in_the_sheet():
    workbook = assignments.make("pipe-insulation", inputs={"lines": 1})
    assert workbook.results["q_1"] == pytest.approx(
        loss_with("mineral wool", 180, 0.1143, 0.05), rel=1e-3
    )
    engine = Engine.open(workbook.to_bytes())

    def loss_after(name, value):
        editor = Editor(engine.book)
        editor.enter({engine.cell(name): value})
        return Engine.open(editor.content()).value("q_1")

    expected = loss_with("cellular glass", 180, 0.1143, 0.05)
    assert loss_after("insulation_1", "cellular glass") == pytest.approx(expected, rel=1e-3)
    constant = insulation.pipe(180, 20, 0.1143, 0.05, 0.05)[0]
    assert loss_after("k_insulation_1", 0.05) == pytest.approx(constant, rel=1e-3)


def test_what_is_set_for_the_site_holds_for_the_example_too():
    def loss(**inputs):
        return assignments.make("pipe-insulation", inputs={"lines": 1, **inputs}).results["q_1"]

    constant = insulation.pipe(180, 20, 0.1143, 0.05, 0.05)[0]
    assert [loss(k_insulation=0.05), loss(k_insulation_1=0.05)] == pytest.approx(
        [constant] * 2, 1e-3
    )
    expected = loss_with("calcium silicate", 180, 0.1143, 0.05)
    assert [loss(insulation="calsil"), loss(insulation_1="calsil")] == pytest.approx(
        [expected] * 2, 1e-3
    )


def test_only_work_that_pays_is_in_the_headline(tmp_path):
    """A bare steam line pays, a well-lagged one is kept, and a seldom used one only burns."""
    text = "DN,length,temperature,thickness,hours\n50,10,180,0,\n100,10,180,50,\n50,10,90,0,20\n"
    found = listed(tmp_path, text).results
    assert found["saving_1"] > 0.15 * found["investment_1"] > 0
    assert found["thickness_economic_2"] > 50
    assert (found["thickness_proposed_2"], found["investment_2"], found["saving_2"]) == (50, 0, 0)
    assert found["q_proposed_2"] == found["q_2"]
    assert 0 < found["saving_3"] < 0.15 * found["investment_3"]
    assert found["t_surface_proposed_3"] < 60
    for name in ("saving", "investment"):
        assert found[f"{name}_total"] == found[f"{name}_1"]
        assert found[f"{name}_needed"] == found[f"{name}_3"]


def test_the_command_prints_the_totals_and_not_each_line(tmp_path, capsys):
    make("pipe-insulation", settings=["lines=1"], output=tmp_path / "lines.xlsx")
    printed = capsys.readouterr().out
    assert "saving_total" in printed and "q_1" not in printed


def test_a_code_or_the_pipes_own_material_is_only_noted(tmp_path):
    text = (
        "DN,length,temperature,thickness,Insulation,Material\n40,1,180,50,HC,\n40,1,180,50,,steel"
    )
    workbook = listed(tmp_path, text)
    constant = insulation.pipe(180, 20, 0.0483, 0.05, 0.045)[0]
    assert [workbook.results[f"q_{i}"] for i in (1, 2)] == pytest.approx([constant] * 2, rel=1e-3)
    assert sum("no known insulation" in note for note in workbook.warnings) == 2
