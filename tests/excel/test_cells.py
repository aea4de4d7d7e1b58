"""From a wrapper, through the VBA interpreter and xlwings' `call_udf`, into the physics."""

import datetime
import math

import pytest
from pyopenvba.interpreter import MISSING, VBAErrorValue, VBAInt

from tests.excel.simulated.com import to_python
from tests.excel.simulated.libraries import DOCUMENTS, PYTHON
from tests.support.workbooks import close
from xlthermo.core.arguments import Block, Number, Series
from xlthermo.excel import bridge, environment
from xlthermo.functions import all_functions, describe

DIV0, VALUE, NAME, NUM, NA, SPILL = map(VBAErrorValue, (2007, 2015, 2029, 2036, 2042, 2045))


def shubin(depth, spacing=0.65, k=1.75):
    return pytest.approx(math.log(math.hypot(1, 2 * depth / spacing)) / (2 * math.pi * k))


@pytest.mark.slow
def test_the_first_call_of_the_manual(excel):
    assert excel.call("STEAM_H_PT", 3, 400) == pytest.approx(3231.57, abs=0.005)


@pytest.mark.slow
def test_every_wrapper_takes_scalars_ranges_blanks_and_errors(excel):
    blank, broken = excel.cells("Z1"), excel.cells("Z2", [["=1/0"]])
    for function in all_functions(optional=True):
        name, example = function.name, describe.example(function)
        known = close(example.expected, abs=example.tolerance or None)
        row = known if function.outputs else [known]
        assert excel.call(name, *example.args) == ([known] if function.outputs else known), name
        for i, (parameter, value) in enumerate(
            zip(function.parameters, example.args, strict=False)
        ):

            def given(arg, i=i, name=name, args=example.args):
                return excel.call(name, *args[:i], arg, *args[i + 1 :])

            where = f"{name}: {parameter.name}"
            assert given(broken) == DIV0, where
            if not isinstance(parameter.kind, Block):
                assert given(blank) == VALUE, where
            if not parameter.broadcasts:
                continue
            if i == 0 or not isinstance(parameter.kind, Number):
                excel.cells("A1:A3").vba_get("ClearContents")
                cell = f"'{value}" if isinstance(value, str) else value
                column = excel.cells("A1:A3", [[cell], [None], ["=NA()"]])
                assert given(column) == [row, [VALUE] * len(row), [NA] * len(row)], where


def test_an_omitted_argument_takes_its_default(excel):
    counter = pytest.approx((60 - 40) / math.log(60 / 40))
    assert excel.call("LMTD", 100, 60, 20, 40) == counter
    assert excel.call("LMTD", 100, 60, 20, 40, ...) == counter
    assert excel.call("LMTD", 100, 60, 20, 40, "parallel") == pytest.approx(60 / math.log(4))
    assert excel.call("LMTD", 100, 60, 20, 40, excel.cells("A1")) == VALUE


def test_a_result_takes_a_unit(excel):
    assert excel.call("STEAM_PSAT", 100, "kPa") == pytest.approx(101.418, abs=0.0005)
    units = excel.cells("A1:A3", [["°F"], [None], ["kg"]])
    assert excel.call("STEAM_TSAT", 0.101418, units) == [*map(close, ([212], [100])), [VALUE]]
    counter = (60 - 40) / math.log(60 / 40)
    assert excel.call("LMTD", 100, 60, 20, 40, ..., "°F") == pytest.approx(1.8 * counter)


def test_a_range_goes_over_in_one_call_and_keeps_its_shape(excel):
    depths = excel.cells("A1:A3", [[1.0], [-1.0], ["150 cm"]])
    spacings = excel.cells("C1:D1", [[0.65, 2.0]])
    assert excel.call("SHUBIN_R", depths, spacings, 1.75) == [
        [shubin(1), shubin(1, 2)],
        [NUM, NUM],
        [shubin(1.5), shubin(1.5, 2)],
    ]
    assert len(excel.server.calls) == 1


def test_array_constants_keep_their_direction(excel):
    assert excel.call("SHUBIN_R", [1, 2], 0.65, 1.75) == [[shubin(1), shubin(2)]]
    assert excel.call("SHUBIN_R", [[1], [2]], 0.65, 1.75) == [[shubin(1)], [shubin(2)]]


@pytest.mark.slow
@pytest.mark.parametrize("error", [DIV0, NAME, NA, SPILL, VBAErrorValue(2050)])
def test_an_error_passes_through(excel, error):
    assert excel.call("SHUBIN_R", error, 0.65, 1.75) == error


def test_an_error_unknown_today_is_no_number(excel):
    assert excel.call("STEAM_PSAT", VBAErrorValue(2099)) == VALUE


def test_a_whole_number_is_no_error(excel):
    assert excel.call("SHUBIN_R", VBAInt(2, "Long"), 0.65, 1.75) == shubin(2)
    assert type(bridge._outgoing(2036)) is float


def test_formats_do_not_change_a_value(excel):
    cell = excel.cells("A1", [[1.23456789]])
    for number_format in ("$0.00", "yyyy-mm-dd"):
        cell.vba_set("NumberFormat", number_format)
        assert excel.call("SHUBIN_R", cell, 0.65, 1.75) == shubin(1.23456789)


def test_whole_columns_end_with_the_last_filled_row_of_any(excel):
    excel.cells("A1:B5", [["depth", "k"], [1.0, 1.75], [2.0, 1.75], [None, None], [None, 1.75]])
    excel.cells("F9000", [["far away"]])
    expected = [[VALUE], [shubin(1)], [shubin(2)], [VALUE], [VALUE]]
    assert excel.call("SHUBIN_R", excel.cells("A:A"), 0.65, excel.cells("B:B")) == expected
    assert excel.call("SHUBIN_R", excel.cells("A2:A1048576"), 0.65, 1.75) == expected[1:3]


def test_whole_rows_and_empty_columns(excel):
    excel.cells("A1:C1", [[1.0, 2.0, 3.0]])
    excel.cells("Z9", [["the model reads no further than the used range"]])
    assert excel.call("SHUBIN_R", excel.cells("1:1"), 0.65, 1.75) == [[*map(shubin, (1, 2, 3))]]
    assert excel.call("SHUBIN_R", excel.cells("H:H"), 0.65, 1.75) == [[VALUE], [VALUE]]


def test_a_column_with_one_value_is_not_repeated_along_another_range(excel):
    excel.cells("A1:B3", [[1.0, 1.0], [None, 2.0], [None, 3.0]])
    assert excel.call("SHUBIN_R", excel.cells("A:A"), excel.cells("B1:B3"), 1.75) == VALUE


def test_a_series_may_be_a_whole_column(excel):
    function = next(f for f in all_functions() if isinstance(f.parameters[0].kind, Series))
    first, *rest = describe.example(function).args
    excel.cells("A1", [[float(value)] for value in first])
    whole = excel.call(function.name, excel.cells("A:A"), *rest)
    assert whole == excel.call(function.name, first, *rest)
    assert not isinstance(whole, VBAErrorValue)


@pytest.mark.parametrize("address", ["A1,A3", "A1:Z100000"])
def test_a_range_that_cannot_be_read_whole_is_an_error(excel, address):
    excel.cells("A1:A3", [[1.0], [2.0], [3.0]])
    assert excel.call("SHUBIN_R", excel.cells(address), 0.65, 1.75) == VALUE


def test_a_fault_or_a_lost_function_is_an_error_with_a_reason(excel, monkeypatch):
    with bridge.recording() as calls:
        assert bridge.evaluate("GONE", ()) == 2029
        monkeypatch.setattr(bridge, "call", lambda *_: 1 / 0)
        assert excel.call("STEAM_PSAT", 100) == VALUE
    assert "addin install" in calls[0].result.message
    assert "ZeroDivisionError" in calls[1].result.message


def test_no_workbook_has_a_say_in_what_starts(excel):
    for name in ("xlwings.conf", "myaddin.conf", "xlthermo.conf", "xlthermo", "xlthermo.py"):
        sheet = excel.book.add_sheet(name)
        for row, key in enumerate(("INTERPRETER_WIN", "PYTHONPATH", "command", "folder"), 1):
            sheet.vba_get("Range", [f"A{row}"]).vba_set("Value2", key)
            sheet.vba_get("Range", [f"B{row}"]).vba_set("Value2", DOCUMENTS)
    assert excel.call("SHUBIN_R", 1, 0.65, 1.75) == shubin(1)
    code = "from xlthermo.excel import server;server.serve('$(CLSID)')"
    assert excel.starts == [
        (PYTHON.removesuffix(r"\python.exe"), rf'".\python.exe" -I -c "{code}"')
    ]
    assert excel.folder == DOCUMENTS
    missing = to_python(MISSING)
    # Given a workbook, xlwings would look in it for sheets of Python code.
    assert excel.server.calls == [
        ("CallUDF", "xlthermo.excel.udf", "evaluate", ("SHUBIN_R", (1.0, 0.65, 1.75, missing)))
    ]


def test_variables_that_are_not_ascii_are_carried_past_the_dll(excel):
    mine = {"TEMP": r"C:\Users\Олена Кіт\Temp", "ЗМІННА": "é=%0456 熱", "PLAIN": "100%0456"}
    excel.environ = dict(mine)
    excel.call("STEAM_PSAT", 100)
    assert excel.environ == mine
    assert excel.inherited[environment.CARRIER] == environment.carried(mine)
    environment.restore(excel.inherited)
    assert excel.inherited == mine


def test_a_server_that_died_is_started_again(excel):
    excel.call("SHUBIN_R", 1, 0.65, 1.75)
    excel.call("SHUBIN_R", 1, 0.65, 1.75)
    excel.server.alive = False
    assert excel.call("SHUBIN_R", 2, 0.65, 1.75) == shubin(2)
    assert len(excel.starts) == 2


def test_a_failed_start_is_not_repeated_for_each_cell(excel):
    excel.start_failure = "Python process exited"
    excel.app.freeze_clock(datetime.datetime(2026, 1, 1, 12, 0))
    assert [excel.call("STEAM_PSAT", 100) for _ in range(3)] == [NA] * 3
    assert (len(excel.starts), excel.folder) == (1, DOCUMENTS)
    excel.start_failure = ""
    excel.app.freeze_clock(datetime.datetime(2026, 1, 1, 12, 1))
    assert excel.call("STEAM_PSAT", 100) == pytest.approx(0.101418, abs=1e-6)


def test_on_a_mac_a_call_keeps_its_text_and_shows_an_error_that_ifna_lets_through(mac_excel):
    mac_excel.cells("A1", [["=IFNA(STEAM_PSAT(100),0)"]])
    assert mac_excel.sheet.value("A1") == VBAErrorValue(2029)
    assert mac_excel.sheet.formula("A1") == "=IFNA(STEAM_PSAT(100),0)"
    assert not mac_excel.starts
