import gc
import io
import itertools
import math
import random
import signal
import weakref

import pytest

from tests.support.saved import rewritten, with_macros, with_rows, workbook
from xlthermo.engine import Engine, UntrustedError
from xlthermo.engine.forms import outside
from xlthermo.errors import InputError
from xlthermo.functions import CellError
from xlthermo.xlsx.addresses import Cell

COLUMN = {"A1": 1, "A2": 2, "A3": 4}
# Shubin's resistance for a depth of 1.5, a spacing of 0.65 and a conductivity of 1.75.
SHUBIN = math.log(math.hypot(1, 3 / 0.65)) / (2 * math.pi * 1.75)


def value(formula, cells=COLUMN, **options):
    return Engine.open(workbook({**cells, "H2": formula}, **options)).value("H2")


def test_inputs_override_values_and_formulas():
    engine = Engine.open(
        workbook(
            {"A1": 2, "A2": "=A1*3", "My sheet!B2": "=S!A2+S!C9"},
            names={"total": "'My sheet'!$B$2"},
        )
    )
    assert engine.value("total") == 6
    engine.set("A1", 5.0)
    engine.set("S!C9", 0.5)
    assert engine.value("'my SHEET'!B2") == 15.5
    engine.set("A2", 1.0)
    engine.set("A1", 7.0)
    assert engine.value("My sheet!B2") == 1.5


@pytest.mark.parametrize(
    ("reference", "cause"),
    [
        ("totl", "did you mean 'total'"),
        ("T!A1", "unknown sheet"),
        ("A1:A2", "one cell"),
        ("A1+", "not a cell"),
    ],
)
def test_a_wrong_reference_is_refused(reference, cause):
    with pytest.raises(InputError, match=cause):
        Engine.open(workbook(COLUMN, names={"total": "S!$A$1"})).value(reference)


def test_only_the_cells_that_feed_a_value_are_loaded():
    unrelated = {"C1": "=C1", "C2": "=NOSUCH(A1)", "C3": "=[1]Far!A1", "Other!A1": "=S!A1"}
    content = workbook({**COLUMN, "B1": "=SUM(A1:A2)", **unrelated})
    engine = Engine.open(rewritten(content, lambda _: "not XML", "xl/worksheets/sheet2.xml"))
    assert engine.value("B1") == 3
    assert list(engine.calculator.formulas) == [Cell("S", 1, 2)]
    assert len(engine.calculator.constants) == 2


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("=IFERROR(NOSUCH(1),0)", "NOSUCH, which is not supported"),
        ("=IFERROR(B1+1,0)", "circular"),
        ("=SUM(B1:B5)", "circular"),
        ('=INDIRECT("B"&1)', "circular"),
        ("=[1]Prices!A1", "another workbook"),
        (r"='C:\other.xlam'!LMTD(1,2,3,4)", "another file"),
        ("=1+", "cannot be parsed"),
        ("=MID(A1,2)", "MID with arguments that are not supported"),
        ("=loop", "refers to itself"),
        ("=IFERROR(XMATCH(1,A1:A2,3),0)", "cannot evaluate"),
        ('=IFERROR(TEXT(1,"0 bar"),0)', "cannot evaluate"),
        ('=COUNTIF(A1:A3,">1,5")', "depends on the region"),
        ('=IFERROR(INDIRECT("R1C1",FALSE),0)', "R1C1"),
        ("=SUMPRODUCT(IF(A1:A3>1,1,0))", "no array formula"),
        ("=SUMPRODUCT(C:XFD*2)", "over 10,000,000 cells"),
    ],
)
def test_what_cannot_be_trusted_is_named_even_behind_iferror(formula, cause):
    with pytest.raises(UntrustedError, match=f"S!B1 .*{cause}"):
        value("=IFERROR(B1,0)", {**COLUMN, "B1": formula}, names={"loop": "loop+1"})


def test_precision_as_displayed_is_not_trusted():
    rounding = rewritten(
        workbook({"A1": "=1/3"}),
        lambda xml: xml.replace("<calcPr", '<calcPr fullPrecision="0"'),
        "xl/workbook.xml",
    )
    with pytest.raises(UntrustedError, match="precision as displayed"):
        Engine.open(rounding).value("A1")


def test_dates_may_count_from_1904():
    content = rewritten(
        workbook({"A1": "=DATE(1904,1,3)"}),
        lambda xml: xml.replace("<workbookPr", '<workbookPr date1904="1"'),
        "xl/workbook.xml",
    )
    assert Engine.open(content).value("A1") == 2


def test_a_shared_formula_moves_with_its_cell():
    rows = (
        '<row r="1"><c r="A1"><v>2</v></c>'
        '<c r="B1"><f t="shared" ref="B1:C2" si="0">A1*$A$1+A$1</f></c>'
        '<c r="C1"><f t="shared" si="0"/></c></row>'
        '<row r="2"><c r="A2"><v>5</v></c><c r="B2"><f t="shared" si="0"/></c>'
        '<c r="C2"><f t="shared" si="0"/></c></row>'
    )
    engine = Engine.open(with_rows(rows))
    assert [engine.value(address) for address in ("B1", "C1", "B2", "C2")] == [6, 18, 12, 30]


def test_an_array_formula_fills_its_range_as_excel_does():
    engine = Engine.open(workbook({**COLUMN, "B1:C4": "{=SQRT(A1:A3)}", "D1": "=C3*10"}))
    assert [engine.value(address) for address in ("D1", "C1", "B4")] == [20, 1, CellError("#N/A")]
    engine.set("A3", 9.0)
    assert engine.value("D1") == 30


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("=rate*2", 6),  # the sheet's own name goes first
        ("=Other!rate", 7),
        ("=left_of_me", 11),
        ("=column", 2),  # a plain formula takes the cell in its own row
        ("=SUM(squares)", 21),
        ("=SUM(both)", 5),
        ("=SUM(growing)", 7),
        ("=INDEX(growing,3)", 4),
        ('=SUM(INDIRECT("column"))', 7),
        ("=SUM(S:Other!A1)", 101),
        ("=λ.soil", 1.75),
    ],
)
def test_defined_names(formula, expected):
    names = {
        "rate": "7",
        "S!rate": "3",
        "left_of_me": "S!XFD1",
        "column": "S!$A$1:$A$3",
        "squares": "column^2",
        "both": "S!$A$1,S!$A$3",
        "growing": "OFFSET(S!$A$1,0,0,COUNT(S!$A:$A),1)",
        "λ.soil": "1.75",
    }
    assert value(formula, {**COLUMN, "G2": 11, "Other!A1": 100}, names=names) == expected


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("=SUM(Pipes[Length])", 30),
        ("=SUM(Pipes)", 30 + 3 + 50),
        ("=SUM(Pipes[[Length]:[Loss '#1]])", 33),
        ("=Pipes[[#This Row],[Length]]", 10),
        ("=Pipes[[#Totals],[Flow]]", 50),
        ("=Pipes[[#Headers],[Flow]]", "Flow"),
        ("=ROWS(Pipes[#All])", 4),
        ("=SUBTOTAL(9,C2:C4)", 50),
    ],
)
def test_structured_references(formula, expected):
    def add_table(book):
        flow = {
            "header": "Flow",
            "formula": "=[@Length]*Pipes[[#This Row],[Loss '#1]]",
            "total_function": "sum",
        }
        columns = [{"header": "Length"}, {"header": "Loss #1"}, flow]
        options = {
            "name": "Pipes",
            "columns": columns,
            "data": [[10, 1], [20, 2]],
            "total_row": True,
        }
        book.worksheets()[0].add_table("A1:C4", options)

    assert value(formula, {}, then=add_table) == expected


def test_subtotal_leaves_out_hidden_rows_or_refuses():
    def hide(book):
        book.worksheets()[0].set_row(2, options={"hidden": True})

    assert value("=SUBTOTAL(109,A1:A3)", then=hide) == 3
    with pytest.raises(UntrustedError, match="hidden or filtered"):
        value("=SUBTOTAL(9,A1:A3)", then=hide)


def test_a_computed_reference_follows_its_inputs():
    engine = Engine.open(
        workbook({"A1": 0, "B1": 3, "B2": "=C2*2", "C2": 4, "D1": "=OFFSET(B1,A1,0)+1"})
    )
    assert engine.value("D1") == 4
    engine.set("A1", 1.0)
    assert engine.value("D1") == 9
    engine.set("C2", 10.0)
    assert engine.value("D1") == 21


def test_a_whole_column_sees_an_input_far_below_its_cells():
    engine = Engine.open(workbook({**COLUMN, "B1": '=SUMIF(A:A,">1")', "B2": '=COUNTIF(A:A,"")'}))
    assert (engine.value("B1"), engine.value("B2")) == (6, 2**20 - 3)
    engine.set("A5000", 10.0)
    assert engine.value("B1") == 16


def test_long_and_deep_formulas():
    assert value("=" + "+".join(["A2*A3"] * 1000)) == 8000
    assert value("=" + "1+A1*(" * 60 + "1" + ")" * 60) == 61
    assert value("=" + "".join(f"IF(A3*16={i},{i}," for i in range(1, 65)) + "0" + ")" * 64) == 64
    chain = {f"B{row}": f"=B{row - 1}+1" for row in range(2, 3001)}
    assert value("=B3000", {"B1": 1, **chain}) == 3000


@pytest.mark.parametrize(
    "prefix", ["", "[1]!", "_xll.", "_xludf.", "xlthermo.xlam!", r"'C:\A b\xlthermo.xlam'!"]
)
def test_the_addins_functions(prefix):
    assert value(f'={prefix}shubin_r(1.5,"650 mm",1.75)') == pytest.approx(SHUBIN)


def test_the_addins_functions_take_cells_as_the_addin_does():
    assert value("=SUM(SQRT(SHUBIN_R(1.5,0.65,1.75*A1:A1*{1,4})))") == pytest.approx(
        1.5 * SHUBIN**0.5
    )
    assert value("=SUM(SHUBIN_R(1.5,0.65,A1:A3))") == pytest.approx(SHUBIN * 1.75**2)
    assert value("=LMTD(100,60,20,40,)") == pytest.approx(20 / math.log(1.5))
    assert value("=SHUBIN_R(B9,0.65,1.75)") == CellError("#VALUE!")
    assert value("=SHUBIN_R(-1,0.65,1.75)") == CellError("#NUM!")
    assert value("=SHUBIN_R(1/0,0.65,1.75)") == CellError("#DIV/0!")


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("=SHUBIN_R(1.5,0.65,1.75)", 3.9),  # the workbook's own goes before ours
        ("=[1]!SHUBIN_R(1.5,0.65,1.75)", SHUBIN),
        ("=LMTD(100,60,20,40)+LMTD", 20 / math.log(1.5) + 4),  # a name of a cell is no function
        ("=scaled(3)+scaled(3,10)+scaled(scaled(1),)", 6 + 30 + 4),
        ("=SUM(scaled(A1:A3))", 14),
        ("=scaled()", CellError("#VALUE!")),
        ("=_xlfn.LAMBDA(_xlpm.x,_xlpm.x^2)(A3)", 16),
        (
            "=_xlfn.LET(_xlpm.x,2,_xlpm.f,_xlfn.LAMBDA(_xlpm.y,_xlpm.x*_xlpm.y),_xlpm.x,5,_xlpm.f(_xlpm.x))",
            10,
        ),
        ("=_xlfn.LET(_xlpm.x,1/0,IFERROR(_xlpm.x,3))", 3),
        ("=_xlfn.LET(_xlpm.x,1," + "_xlpm.x,(_xlpm.x+2/_xlpm.x)/2," * 40 + "_xlpm.x)", 2**0.5),
    ],
)
def test_lambdas_and_lets(formula, expected):
    names = {
        "SHUBIN_R": "_xlfn.LAMBDA(_xlpm.a,_xlpm.b,_xlpm.k,_xlpm.a+_xlpm.b+_xlpm.k)",
        "LMTD": "S!$A$3",
        "scaled": "_xlfn.LAMBDA(_xlpm.x,_xlop.by,_xlpm.x*IF(_xlfn.ISOMITTED(_xlpm.by),2,_xlpm.by))",
    }
    result = value(formula, names=names)
    assert result == (expected if isinstance(expected, CellError) else pytest.approx(expected))


def test_a_lambda_may_call_itself_within_the_limit():
    names = {
        "total": "LAMBDA(n,IF(n=0,0,n+SUM(MAP(n-1,total))))",
        "is_even": "LAMBDA(n,IF(n=0,TRUE,is_odd(n-1)))",
        "is_odd": "LAMBDA(n,IF(n<S!$A$1,FALSE,is_even(n-1)))",
    }
    assert value("=total(1023)", names=names) == 1023 * 512
    assert value("=is_even(7)", names=names) is False
    with pytest.raises(UntrustedError, match="over 1024 deep, which is the limit"):
        value("=IFERROR(total(-1),0)", names=names)


@pytest.mark.parametrize(
    "formula",
    [
        "SEQUENCE(10001,1000)",
        "MAKEARRAY(10001,1000,LAMBDA(i,j,1))",
        "SEQUENCE(10001)*SEQUENCE(1,1000)",
        "SEQUENCE(10001)&SEQUENCE(1,1000)",
        "MMULT(SEQUENCE(10001),SEQUENCE(1,1000))",
        "MUNIT(4000)",
        "SUMPRODUCT(J1:AMU10001*1)",
    ],
)
def test_an_array_that_is_too_large_is_refused_with_the_limit(formula):
    with pytest.raises(UntrustedError, match="over 10,000,000 cells, which is the limit"):
        value(f"=ROWS({formula})")


def test_copies_of_a_formula_are_told_from_those_that_only_look_alike():
    draw = random.Random(0)
    numbers = {f"{column}{row}": draw.random() for column in "AB" for row in range(1, 42)}
    formulas, expected = {}, {}
    for row, column in itertools.product(range(1, 41), "DEF"):
        near, factor = row + (draw.random() < 0.2), draw.choice([2, 2, row])
        place = draw.choice([f"A{near}", f"A{near}", f"B{near}", f"$A{near}", f"A${near}", "A3"])
        formulas[f"{column}{row}"] = f'={place}*{factor}+LEN("A{row}%{{}}")+SUM($A$1:$A{row})'
        total = sum(numbers[f"A{above}"] for above in range(1, row + 1))
        found = numbers[place.replace("$", "")] * factor + len(f"A{row}") + 3 + total
        expected[f"{column}{row}"] = pytest.approx(found)
    engine = Engine.open(workbook(numbers | formulas))
    assert {address: engine.value(address) for address in formulas} == expected


def test_changes_in_any_order_give_what_a_fresh_engine_gives():
    cells = {f"A{row}": row for row in range(1, 91)}
    cells |= {f"B{row}": f"=SUM(A$1:A{row})+IF(A{row}>50,B{row + 1},0)" for row in range(1, 91)}
    cells |= {"C1": "=SUM(OFFSET(B1,MOD(A1,9),0,70))", "C2": "=MAX(INDEX(A1:B90,0,2))+C1"}
    cells |= {"C3": "=VLOOKUP(A2,A1:B90,2)+SUM(D:D)", "D1:D2": "{=B3:B4*C2}"}
    content, draw = workbook(cells), random.Random(0)
    engine, wanted = Engine.open(content), [Cell("S", row, 3) for row in (1, 2, 3)]
    engine.load(cell.area for cell in wanted)
    for _ in range(25):
        for _ in range(draw.randint(1, 3)):
            engine.set(
                draw.choice("AAABD") + draw.choice(["1", "2", "70", "95"]), draw.randint(1, 99)
            )
        fresh, asked = Engine.open(content), draw.sample(wanted, draw.randint(1, 3))
        for cell, number in engine.inputs.items():
            fresh.set(cell, number)
        assert engine.read(asked) == list(map(fresh.value, asked))


def test_a_macro_is_never_taken_for_our_function():
    macros = with_macros("Lmtd")

    def damaged(book):
        book.add_vba_project(io.BytesIO(b"nothing"), is_stream=True)

    with pytest.raises(UntrustedError, match="macro of the workbook"):
        value("=LMTD(100,60,20,40)", then=macros)
    with pytest.raises(UntrustedError, match="unreadable macros"):
        value("=SHUBIN_R(1.5,0.65,1.75)", then=damaged)
    assert value("=SHUBIN_R(1.5,0.65,1.75)", then=macros) == pytest.approx(SHUBIN)
    assert value("=[1]!LMTD(100,60,20,40)", then=macros) == pytest.approx(20 / math.log(1.5))


def test_an_interrupt_is_not_lost_and_leaves_the_engine_sound(monkeypatch):
    engine = Engine.open(workbook({"A1": "=IFERROR(A2,0)", "A2": "=LMTD(100,60,20,40)"}))
    with monkeypatch.context() as patch:
        patch.setattr(outside, "call", lambda *_: signal.default_int_handler(signal.SIGINT, None))
        with pytest.raises(KeyboardInterrupt):
            engine.value("A1")
    assert engine.value("A1") == pytest.approx(20 / math.log(1.5))


@pytest.mark.slow
def test_an_engine_is_freed_after_use():
    engine = Engine.open(workbook({"A1": "=SUMPRODUCT(OFFSET(B1,0,0,2))"}))
    assert engine.value("A1") == 0
    book = weakref.ref(engine.book)
    del engine
    gc.collect()
    assert book() is None


def test_a_formula_is_no_copy_of_one_whose_references_would_leave_the_sheet():
    cells = {"A1": 2, "B1": 3, "H2": "=SUM(B1:B1)", "D2": "=SUM(A1:A1)", "E9": "=A1", "E8": "=A0"}
    engine = Engine.open(workbook(cells))
    assert [engine.value(x) for x in ("H2", "D2", "E9", "E8")] == [3, 2, 2, CellError("#NAME?")]
