"""Goal Seeks that stay solved. Each expected answer is worked out here, apart from the product."""

import json
import math
import random
from pathlib import Path

import pytest
from CoolProp.CoolProp import PropsSI
from scipy.optimize import brentq

from tests.support.live import ENGINES, computed, edited
from tests.support.saved import SHEET, packed, parts, workbook
from tests.support.schemas import violations
from tests.support.seek_cases import CASES
from tests.support.workbooks import load
from xlthermo.errors import InputError, NoSolutionError
from xlthermo.functions import CellError
from xlthermo.sharing import live_seek, live_solve, renew_live_seeks
from xlthermo.xlsx.solver_model import Constraint, SolverModel

pytestmark = pytest.mark.slow

STATE = "Live seeks!F5"
PIPE = {
    "A1": "Thickness, m",
    "B1": 0.02,
    "A2": "Pipe diameter, m",
    "B2": 0.1,
    "A3": "Temperature difference, K",
    "B3": 120,
    "A4": "Outer diameter, m",
    "B4": "=B2+2*B1",
    "A5": "Resistance",
    "B5": "=LN(B4/B2)/(2*PI()*0.04)",
    "A6": "Heat loss, W/m",
    "B6": "=B3/B5",
    "A7": "Allowed loss, W/m",
    "B7": 40,
}


def thickness(d=0.1, dt=120, loss=40, k=0.04):
    return d / 2 * (math.exp(2 * math.pi * k * dt / loss) - 1)


def ours(content, place, **changes):
    return computed("ours", content, [place], {f"S!{at}": x for at, x in changes.items()})[0]


@pytest.fixture(scope="module")
def pipe():
    return live_seek(workbook(PIPE), "B6", "B7", "B1").content


@pytest.mark.parametrize("engine", ENGINES)
def test_the_answer_follows_the_inputs(pipe, engine):
    found = computed(engine, pipe, ["S!B1", "S!B6", STATE], {"S!B2": 0.3, "S!B7": 25})
    assert found == [pytest.approx(thickness(0.3, loss=25), rel=1e-12), pytest.approx(25), "Solved"]


def test_the_formula_reads_like_the_sheet_and_the_other_cells_stay(run):
    Path("pipe.xlsx").write_bytes(workbook(PIPE))
    status, out, _ = run(
        *[
            "seek",
            "pipe.xlsx",
            "--cell",
            "B6",
            "--to",
            "B7",
            "--by",
            "B1",
            "--live",
            "-o",
            "live.xlsx",
        ]
    )
    assert status == 0 and "S!B1 is sought between" in out
    content = Path("live.xlsx").read_bytes()
    sheet = load(content)["S"]
    formula = sheet["B1"].value.text.replace("_xlpm.", "").replace("_xlfn.", "")
    assert formula.startswith(
        "=SEEK(LAMBDA(thickness,LET(outer_diameter,B2+2*thickness,"
        "resistance,LN(outer_diameter/B2)/(2*PI()*0.04),heat_loss,B3/resistance,heat_loss)),B7,"
    )
    assert {at: sheet[at].value for at in PIPE if at != "B1"} | {"B1": 0.02} == PIPE
    stored = load(content, values=True)
    assert stored["S"]["B1"].value == pytest.approx(thickness(), rel=1e-12)
    assert (stored["S"]["B6"].value, stored["Live seeks"]["F5"].value) == (
        pytest.approx(40),
        "Solved",
    )
    assert violations(Path("live.xlsx")) == []
    assert json.loads(run("recalc", "live.xlsx", "--json", "-o", "same.xlsx")[1])["changed"] in (
        [],
        {},
    )


def test_no_root_is_an_error_and_no_number(pipe):
    assert ours(pipe, "S!B1", B7=-5) == CellError("#NUM!")
    assert ours(pipe, STATE, B7=-5).startswith("No solution")


@pytest.mark.parametrize("engine", ENGINES)
def test_an_edited_formula_shows_and_refresh_renews_it(pipe, engine, run):
    Path("edited.xlsx").write_bytes(stale := edited(pipe, B5="=LN(B4/B2)/(2*PI()*0.05)"))
    assert computed(engine, stale, [STATE])[0].startswith("Out of date")
    rule = next(iter(load(stale)["S"].conditional_formatting))
    assert str(rule.sqref) == "B1" and "outdated" in rule.rules[0].dxf.numFmt.formatCode
    assert run("refresh", "edited.xlsx", "-o", "renewed.xlsx")[0] == 0
    found = computed(engine, Path("renewed.xlsx").read_bytes(), ["S!B1", STATE])
    assert found == [pytest.approx(thickness(k=0.05)), "Solved"]


def test_refreshing_a_current_seek_changes_nothing(pipe):
    before, after = parts(pipe), parts(renew_live_seeks(pipe).content)
    for part in (SHEET, "xl/worksheets/sheet2.xml", "xl/workbook.xml", "xl/styles.xml"):
        assert after[part] == before[part]
    assert renew_live_seeks(workbook(PIPE)) is None


def test_a_plain_seek_puts_a_number_back(pipe, run):
    Path("live.xlsx").write_bytes(pipe)
    assert (
        run(*["seek", "live.xlsx", "--cell", "B6", "--to", "30", "--by", "B1", "-o", "plain.xlsx"])[
            0
        ]
        == 0
    )
    book = load(Path("plain.xlsx").read_bytes())
    assert book["S"]["B1"].value == pytest.approx(thickness(loss=30))
    assert book.sheetnames == ["S"] and not book["S"].conditional_formatting
    assert violations(Path("plain.xlsx")) == []


def test_a_column_row_by_row_with_shared_formulas_and_another_sheet():
    cells = {"Data 1!A1": 0.04}
    for row, d in enumerate((0.05, 0.1, 0.2), 1):
        loss = f"=120*2*PI()*'Data 1'!$A$1/LN(1+2*B{row}/A{row})"
        cells |= {f"A{row}": d, f"B{row}": 0.01, f"C{row}": loss, f"D{row}": 30 + 10 * row}
    found = parts(workbook(cells))
    xml = found[SHEET].replace(b"<f>", b'<f t="shared" ref="C1:C3" si="0">', 1)
    for row in (2, 3):
        xml = xml.replace(b"<f>%s</f>" % cells[f"C{row}"][1:].encode(), b'<f t="shared" si="0"/>')
    content = live_seek(packed(found | {SHEET: xml}), "C1:C3", "D1:D3", "B1:B3").content
    answers = computed("ours", content, ["S!B1", "S!B2", "S!B3"], {"Data 1!A1": 0.03})
    rows = ((0.05, 40), (0.1, 50), (0.2, 60))
    assert answers == pytest.approx([thickness(d, loss=q, k=0.03) for d, q in rows])


@pytest.mark.parametrize("engine", ENGINES)
def test_our_functions_get_their_lambdas(engine):
    cells = {"A1": 1, "A2": "=STEAM_TSAT(A1)", "A3": "=A2-A4", "A4": 20}
    live = live_seek(workbook(cells), "A3", 160, "A1")
    expected = PropsSI("P", "T", 273.15 + 210, "Q", 0, "IF97::Water") / 1e6
    assert computed(engine, live.content, ["S!A1"], {"S!A4": 50}) == [pytest.approx(expected)]


def table(book):
    columns = [{"header": "d"}, {"header": "twice"}]
    book.worksheets()[0].add_table("D1:E3", {"name": "Pipes", "columns": columns})


#: Each has the changing cell A1 and the input A2 = 2, and gives A1·A2 in A9 by some detour.
DETOURS = {
    "a total with a blank and a text": (
        {"B1": "=A1*A2", "B2": "note", "B4": '=IF(A1>1E9,1,"")', "A9": "=AVERAGE(B1:B4)"},
        {},
    ),
    "a whole column": ({"B3": "=A1*A2-7", "B5": 7, "A9": "=SUM(B:B)"}, {}),
    "a look-up": ({"B1": 1, "C1": 5, "B2": 2, "C2": "=A1*A2", "A9": "=VLOOKUP(2,B1:C2,2,0)"}, {}),
    "a product of ranges": (
        {"B1": "=A1", "B2": 3, "C1": "=A2", "C2": 0, "A9": "=SUMPRODUCT(B1:B2,C1:C2)"},
        {},
    ),
    "names": ({"A9": "=product"}, {"x": "S!$A$1", "S!rate": "S!$A$2", "product": "x*S!rate"}),
    "a named LAMBDA": ({"A9": "=times(A2)"}, {"times": "_xlfn.LAMBDA(_xlpm.a,_xlpm.a*S!$A$1)"}),
    "a LET with our name in it": ({"A9": "=_xlfn.LET(_xlpm.cell_A1,A2,A1*_xlpm.cell_A1)"}, {}),
    "a named column, intersected": (
        {"B9": "=A1", "B8": 9, "A9": "=flow*A2"},
        {"flow": "S!$B$8:$B$9"},
    ),
    "an array formula": ({"B1:B2": "{=A1*A1:A2}", "A9": "=B2"}, {}),
    "a row's number": ({"A9": "=A1*A2*ROW()/9*ROWS(A1:A2)/2"}, {}),
    "signs and per cent": ({"B1": "=-A1", "A9": "=-B1^1*A2*100%"}, {}),
    "a table": ({"D2": "=A1", "E2": "=Pipes[[#This Row],[d]]*A2", "A9": "=SUM(Pipes[twice])"}, {}),
    "a sheet named like a cell": ({"Q1!A1": "=S!A1*B1", "Q1!B1": "=S!A2", "A9": "='Q1'!A1"}, {}),
    "more steps than a LET holds": (
        {"B1": "=A1*A2", "A9": "=B140"} | {f"B{n}": f"=B{n - 1}" for n in range(2, 141)},
        {},
    ),
}


@pytest.mark.parametrize("name", DETOURS)
def test_what_sheets_hold_is_carried(name):
    cells, names = DETOURS[name]
    saved = workbook(
        {"A1": 1, "A2": 2} | cells, names=names, then=table if name == "a table" else None
    )
    content = live_seek(saved, "A9", 12, "A1").content
    assert ours(content, "S!A1", A2=5) == pytest.approx(2.4)
    assert ours(content, STATE, A2=5) == "Solved"


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"B1": "=OFFSET(A1,0,0)*2"}, "S!B1 uses OFFSET"),
        ({"B1": '=INDIRECT("A1")*2'}, "S!B1 uses INDIRECT"),
        ({"B1": '=SUMIF(A1:A2,">0")'}, "S!B1 uses SUMIF"),
        ({"B1": "=A1+0*MY_MACRO(1)"}, "S!B1"),
        ({"B1": "=" + "+".join(["A1"] * 2000)}, "Excel allows 8192"),
        ({"B1": "=" + "ABS(" * 62 + "A1" + ")" * 62}, "nest over 64"),
    ],
)
def test_what_cannot_be_carried_is_refused_by_name(cells, message):
    with pytest.raises(InputError, match=message):
        live_seek(workbook({"A1": 1, "A9": "=B1"} | cells), "A9", 12, "A1")


def test_rows_that_need_each_other_are_refused():
    cells = {"A1": 1, "A2": 1, "B1": "=A1+A2/9", "B2": "=A2+A1/9"}
    with pytest.raises(InputError, match="circular"):
        live_seek(workbook(cells), "B1:B2", 5, "A1:A2")


def test_nothing_is_written_if_the_formula_finds_another_root(run):
    Path("waves.xlsx").write_bytes(workbook({"A1": 44, "A2": "=SIN(A1)"}))
    command = [
        "seek",
        "waves.xlsx",
        "--cell",
        "A2",
        "--to",
        "0.5",
        "--by",
        "A1",
        "--live",
        "-o",
        "live.xlsx",
    ]
    status, _, error = run(*command, "--lower", 0, "--upper", 100)
    assert status == 1 and "where the optimiser finds" in error and not Path("live.xlsx").exists()
    assert run(*command)[0] == 0
    assert ours(Path("live.xlsx").read_bytes(), "S!A1") == pytest.approx(math.pi / 6 + 14 * math.pi)


def test_a_target_that_moves_with_the_changing_cell():
    content = live_seek(workbook({"A1": 1, "A2": "=COS(A1)", "A3": 1}), "A2", "A1*A3", "A1").content
    assert ours(content, "S!A1", A3=2) == pytest.approx(brentq(lambda x: math.cos(x) - 2 * x, 0, 1))


def test_a_seek_around_another_is_renewed_with_it():
    cells = {"A1": 1, "A2": "=A1^2", "B1": 3, "B2": "=A1+B1", "C1": 6}
    inner = live_seek(workbook(cells), "A2", "B1", "A1").content
    both = live_seek(inner, "B2", "C1", "B1").content  # √b + b = 6
    assert ours(both, "S!B1", C1=12) == pytest.approx(9)
    assert ours(renew_live_seeks(edited(both, A2="=A1^3")).content, "S!B1", C1=10) == pytest.approx(
        8
    )


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.formula)
def test_the_hard_cases(case):
    live = live_seek(
        workbook({"A1": case.start, "A2": f"={case.formula}"}), "A2", case.target, "A1"
    )
    for engine in ENGINES:
        assert computed(engine, live.content, ["S!A1"]) == [pytest.approx(case.root, rel=1e-9)]


STEPS = [
    ("{x}*{a}", lambda x, y, a: x * a),
    ("SQRT({x})+{y}", lambda x, y, a: math.sqrt(x) + y),
    ("LN(1+{x})*{a}", lambda x, y, a: math.log(1 + x) * a),
    ("IF({x}>{a},2*{x}-{a},{x})", lambda x, y, a: 2 * x - a if x > a else x),
    ("MAX({x},{y}/2)^1.2", lambda x, y, a: max(x, y / 2) ** 1.2),
    ("{x}+{y}/({a}+{y})", lambda x, y, a: x + y / (a + y)),
]


@pytest.mark.parametrize("seed", range(4))
def test_seeded_chains(seed):
    draw, cells = random.Random(seed), {"A1": 1}
    steps = [(draw.choice(STEPS), draw.randint(1, row - 1)) for row in range(2, 12)]
    inputs = {row: round(draw.uniform(0.5, 2), 3) for row in range(2, 12)}
    for row, ((text, _), other) in enumerate(steps, 2):
        cells[f"A{row}"] = "=" + text.format(x=f"A{row - 1}", y=f"A{other}", a=f"Inputs!A{row}")
        cells[f"Inputs!A{row}"] = inputs[row]

    def chain(x, scale):
        values = {1: x}
        for row, ((_, step), other) in enumerate(steps, 2):
            values[row] = step(values[row - 1], values[other], scale * inputs[row])
        return values[11]

    goal = chain(3, 1)
    content = live_seek(workbook(cells), "A11", goal, "A1").content
    moved = {f"Inputs!A{row}": 1.1 * x for row, x in inputs.items()}
    expected = brentq(lambda x: chain(x, 1.1) - goal, 1e-3, 300, xtol=1e-14)
    for engine in ENGINES:
        assert computed(engine, content, ["S!A1"], moved) == [pytest.approx(expected, rel=1e-10)]


COST = {"A1": 1, "A2": 8, "A3": "=A2/A1+2*A1", "A4": 3}


def stated(objective, goal, by, *constraints, **options):
    return SolverModel(objective, goal, (by,), tuple(map(Constraint.parse, constraints)), **options)


@pytest.mark.parametrize("engine", ENGINES)
def test_an_optimum_follows_and_stops_at_its_bound(engine):
    content = live_solve(workbook(COST), stated("A3", "min", "A1", "A1>=0.1", "A1<=A4")).content
    assert computed(engine, content, ["S!A1"], {"S!A2": 4.5}) == [pytest.approx(1.5)]
    assert computed(engine, content, ["S!A1", STATE], {"S!A2": 50}) == [3, "Solved"]
    assert computed(engine, edited(content, A3="=A2/A1+3*A1"), [STATE])[0].startswith("Out of date")


#: Two streams, at 20 and 80 °C, mix to a given flow and temperature.
MIXER = {"A1": 1, "C3": 1, "B1": 10, "B2": 50, "D1": "=A1+C3", "D2": "=(20*A1+80*C3)/D1"}


@pytest.mark.parametrize("engine", ENGINES)
def test_a_balance_stays_solved_and_never_goes_negative(engine):
    model = stated(None, "min", "A1,C3", "D1:D2=B1:B2", non_negative=True)
    content = live_solve(workbook(MIXER), model).content
    found = computed(engine, content, ["S!A1", "S!C3", STATE], {"S!B1": 12, "S!B2": 65})
    assert found == [pytest.approx(3), pytest.approx(9), "Solved"]
    assert computed(engine, content, ["S!A1", "S!C3"], {"S!B2": 95}) == [CellError("#NUM!")] * 2


def test_a_balance_is_renewed_and_can_be_undone(run):
    Path("mixer.xlsx").write_bytes(workbook(MIXER))
    model = ("--by", "A1", "--by", "C3", "--constraint", "D1:D2=B1:B2")
    assert run("solve", "mixer.xlsx", *model, "--live", "-o", "live.xlsx")[0] == 0
    assert violations(Path("live.xlsx")) == []
    assert load(Path("live.xlsx").read_bytes(), values=True)["S"]["C3"].value == pytest.approx(5)
    stale = edited(Path("live.xlsx").read_bytes(), D2="=(20*A1+70*C3)/D1")
    assert ours(stale, STATE).startswith("Out of date")
    assert load(renew_live_seeks(stale).content, values=True)["S"]["C3"].value == pytest.approx(6)
    assert run("solve", "live.xlsx", "-o", "plain.xlsx")[0] == 0
    assert load(Path("plain.xlsx").read_bytes())["S"]["C3"].value == pytest.approx(5)


@pytest.mark.parametrize(
    ("model", "reason"),
    [
        (stated("A3", "min", "A1", "A1>=1", "A1 int"), "whole numbers"),
        (stated("A3", "min", "A1:A2", "A1:A2>=1"), r"2 changing cell\(s\) and 0 equation"),
        (stated("A1", "max", "A1", "A1>=1", "A3<=9"), "neither an equation nor a fixed bound"),
    ],
)
def test_other_models_are_refused_with_the_reason(model, reason):
    with pytest.raises(InputError, match=reason):
        live_solve(workbook(COST), model)


def test_a_seek_with_no_root_is_not_made_live():
    with pytest.raises(NoSolutionError):
        live_seek(workbook({"A1": 1, "A2": "=A1^2"}), "A2", -1, "A1")
