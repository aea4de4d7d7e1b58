import functools

import ht
import pytest
from CoolProp.CoolProp import PropsSI

from tests.support.workbooks import cells, close, edited, load, named
from xlthermo.assignments import make, template
from xlthermo.errors import InputError

HEADER = "t_hot_in,t_hot_out,t_cold_in,t_cold_out,mass_flow_hot,mass_flow_cold"
RUN = "70,50,10,29,0.1,0.1"


@pytest.fixture
def reduce(tmp_path):
    def reduce(content, **options):
        path = tmp_path / ("runs.xlsx" if isinstance(content, bytes) else "runs.csv")
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return make("exchanger-test", table=path, **options)

    return reduce


def water(key, t):
    return PropsSI(key, "T", t + 273.15, "P", 101325, "Water")


def test_the_example_is_labelled_and_gives_back_the_k_it_was_simulated_with():
    workbook = make("exchanger-test")
    simulated = [k for k in (1100, 850, 944, 620) for _ in range(3)] + [19, 28]
    found = [workbook.results[f"u_{i}"] for i in range(1, 15)]
    assert found == pytest.approx(simulated, rel=0.02)  # the readings carry noise
    assert ["simulated" in warning for warning in workbook.warnings] == [True]


def test_one_run_against_coolprop_and_ht(reduce):
    workbook = reduce(f"{HEADER},power,area\n{RUN},9 kW,0.5")
    given, taken = (0.1 * (water("H", a) - water("H", b)) for a, b in ((70, 50), (29, 10)))
    dt = ht.LMTD(70, 50, 10, 29)
    expected = {"duty": taken, "dt_mean": dt, "ua": taken / dt, "u": taken / dt / 0.5}
    found = {name.removesuffix("_1"): value for name, value in workbook.results.items()}
    losses = found.pop("loss"), found.pop("loss_exchanger")
    assert found == pytest.approx(expected, rel=1e-3)
    assert losses == pytest.approx((9000 - taken, given - taken), abs=1e-3 * given)
    assert not workbook.warnings


@pytest.mark.parametrize(
    ("arrangement", "name"),
    [
        ("", "counterflow"),
        ("Прямоток", "parallel"),
        ("shell", "S&T"),
        ("crossflow", "crossflow, mixed Cmin"),
    ],
)
def test_each_arrangement_gives_back_its_conductance(reduce, arrangement, name):
    rise = 60 * ht.effectiveness_from_NTU(1.5, 0.4, name, 1)
    run = f"80,{80 - 0.4 * rise},20,{20 + rise},0.06,0.1,air,{arrangement}"
    results = reduce(f"{HEADER},cold_fluid,arrangement\n{run}").results
    air = 0.1 * PropsSI("C", "T", 293.15 + rise / 2, "P", 101325, "Air")
    assert results["ua_1"] == pytest.approx(1.5 * air, rel=1e-3)


def test_a_table_as_a_laboratory_keeps_it(reduce):
    litres = [f"{6000 / water('D', t):.5f}".replace(".", ",") for t in (50, 10)]
    text = (
        "Протокол випробувань\n\n"
        "Апарат;t1 вх, K;t1 вих;t2 вх;t2 вих;Витрата гарячої води, л/хв;Cold flow (l/min);"
        "Площа, см²;Примітка\n"
        f"А*;343,15;50;10;29;{';'.join(litres)};5000;перший\n"
        f";343,15;50;10;29;{';'.join(litres)};;\n"
        "Середнє;343,15;50;10;29;6;6;5000;\n"
    )
    workbook, plain = reduce(text), reduce(f"{HEADER}\n{RUN}\n{RUN}", inputs={"area": 0.5})
    assert workbook.results == pytest.approx(plain.results, rel=3e-3)
    assert [workbook.inputs[name] for name in ("connection_2", "mode_2")] == ["А*", "2"]


def comparison(book):
    """The rows of the table of k by mode and connection."""
    rows = [row[1:4] for row in book.worksheets[1].iter_rows(values_only=True)]
    top = next(i for i, row in enumerate(rows) if row[1] == "k, W/(m²·K)" == row[2])
    return [[value or None for value in row] for row in rows[top + 1 : top + 3]]


@pytest.mark.parametrize("lang", ["en", "ru"])
@pytest.mark.parametrize(("name", "unit"), [("volume_flow", "м³"), ("mass_flow", "т")])
def test_a_flow_per_hod_is_per_hour_in_any_language(reduce, name, unit, lang):
    def duty(per):
        flows = f"{name}_hot [{unit}/{per}],{name}_cold [{unit}/{per}]"
        table = f"t_hot_in,t_hot_out,t_cold_in,t_cold_out,{flows}\n70,50,10,29,0.36,0.36"
        return reduce(table, lang=lang).results["duty_1"]

    assert duty("год") == duty("ч") == pytest.approx(0.1 * 4186 * 19, rel=2e-3)


@pytest.mark.slow
def test_the_comparison_averages_by_name(reduce, libreoffice):
    lines = [("A*", 1, 1), ("a*", 1, 2), ("AB", 1, 4), ("AB", "=2", 8)]
    text = f"connection,mode,area,{HEADER}\n" + "".join(f"{a},{b},{c},{RUN}\n" for a, b, c in lines)
    workbook = reduce(text)
    ua, content = workbook.results["ua_1"], workbook.to_bytes()
    expected = close([["1", 0.75 * ua, ua / 4], ["=2", None, ua / 8]])
    assert comparison(load(content, values=True)) == expected
    retyped, renamed = libreoffice.recalculate(
        edited(content, mode_1=1), edited(content, connection_1="C")
    )
    assert comparison(retyped) == expected
    marks = [[row[0] for row in book.worksheets[1].values] for book in (retyped, renamed)]
    assert ["!" in column for column in marks] == [False, True]


@pytest.mark.slow
def test_a_template_takes_new_runs_and_is_read_back(reduce, libreoffice):
    blank = template("exchanger-test", lang="ru")
    empty = {name: None for name in blank.inputs if name != "tolerance"}
    run = {"t_hot_in_16": 70, "t_hot_out_16": 50, "t_cold_in_16": 10, "t_cold_out_16": 29}
    run |= {"volume_flow_hot_16": 0.36, "volume_flow_cold_16": 0.36, "area_16": 0.5}
    typed = functools.partial(edited, blank.to_bytes(), **empty | run)
    good, *spoilt = libreoffice.recalculate(
        typed(), typed(t_cold_in_16=None), typed(t_cold_out_16=75), typed(area_16="big")
    )
    duty = 1e-4 * water("D", 10) * (water("H", 29) - water("H", 10))
    assert named(good, "u_16").value == pytest.approx(
        duty / 0.5 / ht.LMTD(70, 50, 10, 29), rel=1e-3
    )
    assert [named(book, "status").value[0] for book in (good, *spoilt)] == list("!✗✗✗")
    assert not [x for x in cells(good).values() if str(x).startswith(("#", "Эти показания"))]
    read_back = reduce(typed())
    assert read_back.results["u_1"] == pytest.approx(named(good, "u_16").value)
    assert not read_back.warnings
    assert "simulated" in reduce(blank.to_bytes()).warnings[0]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f"{HEADER}\n{RUN}", "has kF but no k"),
        (f"{HEADER},area\n70,50,10,29,0.1,0.2,1", "differs by up to"),
        (f"{HEADER},area,power\n{RUN},1,3000", "one phase of three"),
    ],
)
def test_warnings(reduce, text, words):
    (warning,) = reduce(text).warnings
    assert words in warning


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"{HEADER}\n{RUN}\n70,50,10,75,0.1,0.1", "row 3: the temperatures cross"),
        (f"{HEADER},arrangement\n70,50,10,55,0.1,0.1,parallel", "row 2: the temperatures cross"),
        (f"{HEADER},arrangement\n70,20,10,60,0.1,0.1,cross", "row 2: no crossflow"),
        (f"{HEADER},arrangement\n70,20,10,60,0.1,0.1,shell", "row 2: shells = 1 cannot"),
        (f"{HEADER}\n50,70,10,29,0.1,0.1", "row 2: t_hot_out = 70 °C must be below"),
        (f"{HEADER}\n70,50,-5,29,0.1,0.1", "for air, set cold_fluid"),
        (f"{HEADER}\n{RUN}\n70,50,10,29,,0.1", "row 3: mass_flow_hot is empty"),
        (f"{HEADER},cold_fluid\n{RUN},oil", "row 2: unknown cold_fluid 'oil'"),
        (f"{HEADER.replace('mass', 'volume')}\n{RUN}", "add its unit to the heading"),
        ("t_hot_in,t_hot_out,t_cold_in,t_cold_out\n70,50,10,29", "no hot flow"),
        (HEADER + f"\n{RUN}" * 201, "at most 200"),
        (f"unit,{HEADER}" + "".join(f"\nu{i},{RUN}" for i in range(11)), "at most 10"),
    ],
    ids=range(12),
)
def test_refusals(reduce, text, cause):
    with pytest.raises(InputError, match=cause):
        reduce(text)
