"""Where Excel may give something else than the engine, and where it has stored something else."""

import json

import pytest

from tests.support.saved import rewritten, workbook
from xlthermo.cli import main
from xlthermo.engine import Engine, UntrustedError, trust
from xlthermo.engine.recalc import recalculate
from xlthermo.xlsx import SavedWorkbook
from xlthermo.xlsx.addresses import Cell, whole_sheet


def recalculated(content):
    return recalculate(SavedWorkbook.open(content))


def addresses(cells):
    return [cell.address for cell in cells]


@pytest.mark.parametrize(
    ("formula", "in_america", "elsewhere"),
    [
        ('=IFERROR(VALUE("1,250"),0)', 1250, 1.25),
        ('=IFERROR("2,5"*2,-1)', -1, 5),
        ('=MONTH("2/3/2024")', 2, 3),
        ('=COUNTIF(A1:A1,">2/3/2024")', 1, 7),
        ('=TEXT(2.5,"0,0")', "03", "2,5"),
        ('=TEXT(A1,"TT")', "TT", "20"),
    ],
)
def test_what_the_region_decides_needs_a_stored_value(formula, in_america, elsewhere):
    cells = {"A1": 45342, "B1": formula}
    with pytest.raises(UntrustedError, match="region"):
        Engine.open(workbook(cells)).value("B1")
    assert not recalculated(workbook(cells, stored={"B1": in_america})).warnings()
    content = workbook(cells, stored={"B1": elsewhere})
    result = recalculated(content)
    assert (result.content, addresses(result.kept)) == (content, ["B1"])


def test_a_text_that_is_a_number_nowhere_is_no_doubt():
    assert Engine.open(workbook({"A1": '=IFERROR("DN50"+0,IFERROR("3 bar"+0,7))'})).value("A1") == 7


def test_a_refusal_ends_with_the_input_that_caused_it():
    engine = Engine.open(workbook({"A1": "1,5", "B1": "=A1*2"}))
    with pytest.raises(UntrustedError):
        engine.value("B1")
    engine.set("A1", 1.5)
    assert engine.value("B1") == 3


@pytest.mark.parametrize(
    "formula",
    ["=SUMPRODUCT(--ISODD(A1:A2))", '=LET(x,A1:A2*2,COUNTIF(x,">1"))', "=XMATCH(1,A1:A2,0,2)"],
)
def test_what_excel_does_not_take_is_refused(formula):
    with pytest.raises(UntrustedError):
        Engine.open(workbook({"A1": 2, "A2": 1, "B1": formula})).value("B1")


def test_a_newer_error_is_not_taken_for_the_one_that_stands_in_its_cell():
    content = rewritten(
        workbook({"A1": 7, "B1": "=ERROR.TYPE(A1)"}),
        lambda xml: xml.replace('r="A1"><v>7', 'r="A1" t="e" vm="1"><v>#VALUE!'),
    )
    with pytest.raises(UntrustedError, match="newer error"):
        Engine.open(content).value("B1")


@pytest.mark.parametrize(
    "call",
    [
        'Props("D","T",A2,"P",500,"NoSuchFluid")',
        'IFERROR(PropsSI("D","T",A2,"P",5E5,"NoSuchFluid"),0)',
        'SUM([1]!PropsSI("D","T",A2-900,"P",5E5,"Water"),1)',
        "tsat_p(A2)",
    ],
)
@pytest.mark.slow
def test_a_stand_in_never_replaces_a_number_with_an_error(call):
    cells = {"A1": 300, "A2": "=A1", "B1": f"={call}", "C1": "=B1*2"}
    content = workbook(cells, stored={"A2": 300, "B1": 25, "C1": 50})
    result = recalculated(content)
    assert (result.content, result.errors, addresses(result.kept)) == (content, {}, ["B1", "C1"])
    assert "gives an error here" in result.warnings()[0]


FORMULAS = {"A1": 3, "B1": "=A1*2", "C1": "=B1+1", "D1": "=TODAY()", "E1": "=LMTD(90,60,20,40)"}
EDITED = workbook(FORMULAS, stored={"B1": 4, "C1": 5, "D1": 40000, "E1": "#NAME?"})


def test_a_difference_with_agreeing_inputs_has_a_warning_of_its_own(tmp_path, capsys):
    (tmp_path / "a.xlsx").write_bytes(EDITED)
    with pytest.raises(SystemExit, match="0"):
        main(["recalc", str(tmp_path / "a.xlsx"), "-o", str(tmp_path / "b.xlsx"), "--json"])
    output = capsys.readouterr()
    assert list(json.loads(output.out)["disagreements"]) == ["S!B1"]
    assert "S!B1 holds 4 in the file but computes to 6 from =A1*2" in output.err
    assert "edited without recalculating" in output.err and "differs from Excel" in output.err


def test_a_model_with_such_a_difference_is_not_sent_to_recalc():
    engine = Engine.open(EDITED)
    engine.load([whole_sheet("S")])
    message = str(trust.doubts(engine)[Cell("S", 1, 3)])
    assert "=A1*2" in message and "differs from Excel" in message
    assert "xlthermo recalc" not in message


@pytest.mark.parametrize("mark", ['calcMode="manual"', 'calcCompleted="0"', 'fullCalcOnLoad="1"'])
def test_a_file_that_does_not_claim_to_be_calculated_is_only_stale(mark):
    stale = rewritten(
        EDITED, lambda xml: xml.replace("<calcPr", f"<calcPr {mark}"), "xl/workbook.xml"
    )
    result = recalculated(stale)
    assert Cell("S", 1, 2) in result.replaced and not result.warnings()


def test_a_filled_down_formula_is_shown_as_it_reads_in_its_cell():
    content = workbook(
        {"A1": 1, "A2": 2, "B1": "=_xlfn.CONCAT(A1,$A$1)", "B2": "=2", "C1": "=FORMULATEXT(B2)"},
        stored={"B1": "11", "B2": "x"},
    )
    content = rewritten(
        content,
        lambda xml: xml.replace(
            "<f>_xlfn.CON", '<f t="shared" ref="B1:B2" si="0">_xlfn.CON'
        ).replace("<f>2</f>", '<f t="shared" si="0"/>'),
    )
    assert Engine.open(content).value("C1") == "=CONCAT(A2,$A$1)"
    assert "from =CONCAT(A2,$A$1)," in recalculated(content).warnings()[0]
