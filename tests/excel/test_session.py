"""Searches on an open workbook, which LibreOffice calculates, with Windows' and a Mac's values."""

import math
from types import SimpleNamespace

import openpyxl
import pytest
from openpyxl.workbook.defined_name import DefinedName

from tests.support import live_office
from xlthermo.errors import InputError
from xlthermo.excel import books, dialogs, seeking, solving
from xlthermo.excel.live import session
from xlthermo.xlsx.solver_model import Constraint, SolverModel

pytestmark = pytest.mark.slow

#: Equal to 1, by a function that LibreOffice has and the engine lacks.
BEYOND_THE_ENGINE = '(CELL("row",Z1))'
IN_PROCESS, THROUGH_EXCEL = "in process, and confirmed", "own recalculation"


@pytest.fixture(scope="module")
def office(tmp_path_factory):
    if not live_office.is_available():
        pytest.skip("LibreOffice or python3-uno is not installed")
    with live_office.Office(tmp_path_factory.mktemp("live")) as office:
        yield office


@pytest.fixture
def opened(office, tmp_path, monkeypatch):
    """Opens a workbook."""
    opened_books = []

    def opened(cells, model=None, *, mac=False, name=None, protected=False, merged=None):
        workbook = openpyxl.Workbook()
        sheet = workbook.active
        sheet.protection.sheet = protected
        if merged:
            sheet.merge_cells(merged)
        for address, value in cells.items():
            sheet[address] = value
        for key, formula in (model.defined_names() if model else {}).items():
            sheet.defined_names[key] = DefinedName(key, attr_text=formula, hidden=True)
        path = tmp_path / f"model{len(opened_books)}.xlsx"
        workbook.save(path)
        if mac:
            monkeypatch.setattr(dialogs, "sys", SimpleNamespace(platform="darwin"))
            monkeypatch.setattr(books, "MAC_OFFICE_FOLDER", tmp_path)
        opened_books.append(live_office.Book(office, path, mac=mac, name=name))
        return opened_books[-1]

    return opened


def sought(book, *asked):
    """How the answer was reached."""
    live = session.Session(book)
    seeking.run(live, seeking.Seek(*asked))
    return live.route


def solved(book):
    """The report on the saved model."""
    live = session.Session(book)
    model = SolverModel.from_names(live.live.names("Sheet"))
    return "\n".join([*solving.run(live, model).lines(), live.route])


def values(book, address):
    return [x for row in book.app.office("values", "Sheet", address) for x in row]


def product_mix(factor="1", constraints=()):
    """The optimum is 36 at (2, 6), and the shadow prices are 0, 1.5 and 1."""
    cells = {"B1": f"=(3*A1+5*A2)*{factor}", "B2": "=2*A2", "B3": "=3*A1+2*A2", "C2": 12, "C3": 18}
    limits = [
        Constraint("Sheet!$A$1", "<=", "Sheet!$C$2/3"),
        Constraint("Sheet!$B$2:$B$3", "<=", "Sheet!$C$2:$C$3"),
        *constraints,
    ]
    changing = ("Sheet!$A$1", "Sheet!$A$2")
    return cells, SolverModel("Sheet!$B$1", "max", changing, tuple(limits), non_negative=True)


@pytest.mark.parametrize("mac", [False, True], ids=["Windows", "macOS"])
@pytest.mark.parametrize(
    ("factor", "name", "route"),
    [
        ("1", None, IN_PROCESS),
        (BEYOND_THE_ENGINE, None, THROUGH_EXCEL),
        ("1", "old.xls", THROUGH_EXCEL),
    ],
)
class TestEveryRoute:
    def test_goal_seek_from_a_blank_cell_that_gives_an_error(
        self, opened, mac, factor, name, route
    ):
        book = opened({"B1": f"=1/A1^3*{factor}"}, mac=mac, name=name)
        report = sought(book, "B1", "-2.5", "A1")
        assert values(book, "A1:B1") == pytest.approx([-math.cbrt(0.4), -2.5], rel=1e-14)
        assert route in report
        assert (book.app.recalculations < 5) == (route == IN_PROCESS)

    def test_solver_runs_the_saved_model(self, opened, mac, factor, name, route):
        book = opened(*product_mix(factor), mac=mac, name=name)
        report = solved(book)
        assert values(book, "A1:A2") == pytest.approx([2, 6])
        # Formulas that cannot be read prove nothing.
        assert report.startswith("Optimal" if route == IN_PROCESS else "Best found: optimal if")
        assert "shadow price 1.5" in report
        assert route in report


def test_a_column_with_bounds(opened):
    cells = {f"B{n}": f"=A{n}^2" for n in (1, 2, 3)} | {"C1": 4, "C2": 9, "C3": 2, "A1": 1}
    book = opened(cells)
    sought(book, "B1:B3", "C1:C3", "A1:A3", None, "0")
    assert values(book, "A1:A3") == pytest.approx([-2, -3, -math.sqrt(2)], rel=1e-15)


def test_a_residual_near_zero_is_confirmed(opened):
    book = opened({"A1": 1, "B1": "=1E+9*(EXP(A1)-3*SIN(A1)-4.1)"})
    assert IN_PROCESS in sought(book, "B1", "0", "A1")
    assert values(book, "B1") == pytest.approx([0], abs=1e-5)


def test_excel_has_the_last_word(opened, monkeypatch):
    """The copy agrees with the open sheet at the start, and not at the answer."""
    copy_of = session._saved_copy
    wrong = copy_of(opened({"A1": 0, "B1": "=2*A1"}))
    monkeypatch.setattr(session, "_saved_copy", lambda *_: wrong)
    book = opened({"A1": 0, "B1": "=4*A1"})
    report = sought(book, "B1", "8", "A1")
    assert values(book, "A1:B1") == [2, 8]
    assert "Excel gives another value for Sheet!B1" in report


@pytest.mark.parametrize("factor", ["1", BEYOND_THE_ENGINE])
def test_failure_restores_the_cells(opened, factor):
    cells, model = product_mix(factor, [Constraint("Sheet!$B$1", ">=", "40")])
    book = opened(cells | {"A1": 1.5}, model)
    report = solved(book)
    assert report.startswith("Infeasible")
    assert "B1 >= 40" in report
    assert values(book, "A1:B2") == [1.5, 4.5, "", 0]


def test_a_fault_in_excel_restores_the_cells(opened, monkeypatch):
    book = opened({"A1": 3, "B1": f"=EXP(A1)*{BEYOND_THE_ENGINE}"})
    calculate = book.app.calculate

    def fail_once():
        calculate()
        if book.app.recalculations == 12:
            raise live_office.OfficeError("busy")

    monkeypatch.setattr(book.app, "calculate", fail_once)
    with pytest.raises(live_office.OfficeError):
        sought(book, "B1", "1000", "A1")
    assert values(book, "A1") == [3]


@pytest.mark.parametrize(
    ("cells", "options", "answers", "cause"),
    [
        *[
            ({"B1": "=A1+A2"}, {**fault, **route}, ["B1", "4", "A2"], cause)
            for fault, cause in [
                ({"protected": True}, "is locked"),
                ({"merged": "A1:A2"}, "merged"),
            ]
            for route in [{}, {"name": "old.xls"}, {"name": "old.xls", "mac": True}]
        ],
        ({"A1": "=1+1"}, {"name": "old.xls"}, ["B1", "4", "A1"], "holds a formula"),
        ({"B1": "=A1+RAND()"}, {}, ["B1", "4", "A1"], "changes with each recalculation"),
        ({}, {}, ["B1", "4", "A2"], "does not depend"),
        ({}, {}, ["B1", "four", "A1"], "four"),
    ],
)
def test_refusals(opened, cells, options, answers, cause):
    book = opened({"A1": 1, "B1": "=2*A1", **cells}, **options)
    before = book.sheets.active.range("A1:B2").formula
    with pytest.raises(InputError, match=cause):
        sought(book, *answers)
    assert book.sheets.active.range("A1:B2").formula == before


def test_a_negative_limit_that_cannot_be_traced_is_refused(opened):
    cells, model = product_mix("1", [Constraint("Sheet!$A$1", ">=", "-Sheet!$C$2")])
    with pytest.raises(InputError, match="cannot tell whether"):
        solved(opened(cells, model, name="old.xls"))


def test_the_stand_in_uses_the_names_of_xlwings():
    import xlwings

    used = {
        xlwings.App: "api macro status_bar",
        xlwings.Book: "app name names sheets",
        xlwings.Sheet: "api book name names range",
        xlwings.Range: "address api formula merge_area raw_value sheet",
        xlwings.Name: "name refers_to",
    }
    assert not [
        (kind, n) for kind, names in used.items() for n in names.split() if not hasattr(kind, n)
    ]
    assert xlwings.Range.raw_value.fset
