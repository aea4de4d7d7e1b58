"""The built add-in, running in pyOpenVBA's VBA interpreter and model of Excel.

This adds formulas that call VBA, and `members` adds the members of Excel that the model lacks.
A subclass supplies the libraries that the VBA declares.
"""

import functools
import zlib
from types import SimpleNamespace

import openpyxl
from pyopenvba import ExcelFile
from pyopenvba.apps.excel import ExcelApplication, _names
from pyopenvba.apps.excel._engine_book import ERROR_NUMBERS, scalar
from pyopenvba.formula._calc import evaluator, values
from pyopenvba.interpreter import MISSING, VBAArray, VBAErrorValue, _runtime
from pyopenvba.interpreter._preprocess import strip_directives
from pyopenvba.powerquery import _opc

from tests.excel.simulated.com import to_vba
from tests.excel.simulated.members import Members, Record

YES, NO = 6, 7

_parsed = functools.cache(_runtime.parse_module)  # each test has a new Excel


class Pointer(SimpleNamespace):
    """What StrPtr gives: the `get` and `set` of a variable."""


class Excel(Members):
    """Excel with the add-in open, and a blank workbook whose sheet is `sheet`.

    `replies` are the buttons that the user presses in questions, and after them `reply` is. With
    `addin_wins`, a cell calls the add-in's function rather than a LAMBDA of its name.
    """

    reply, addin_wins = YES, False

    def __init__(self, addin, monkeypatch, mac=False):
        self.app = ExcelApplication.open(addin, with_vba=False)
        self.application, self.vba = self.app.application, self.app.interpreter
        self.addin = self.application._this_workbook = self.app.workbook
        # The model compresses in pure Python, which would be most of the time that a save takes.
        monkeypatch.setattr(_opc, "raw_compress", lambda data: zlib.compress(data, 1)[2:-4])
        monkeypatch.setattr(_runtime, "parse_module", _parsed)
        for name, source in _sources(addin.read_bytes(), addin, mac).items():
            kind = "standard" if name.startswith("Xlthermo") else "document"
            self.app.add_module(source, name=name, kind=kind)
        self.book = self.app.add_workbook()
        self.sheet = self.app.sheet(1)

        self.replies, self.scripts = [], []
        self._bind_libraries(monkeypatch)
        self._bind_formulas(monkeypatch)
        self.stand_in_for_members(monkeypatch)

    def declared(self, declaration, args):
        """The result of a Declare. Each argument has a `get`, and a variable also a `set`."""
        raise NotImplementedError

    def messages(self):
        """A context that lists the text of Python's message boxes."""
        raise NotImplementedError

    def next_reply(self):
        return self.replies.pop(0) if self.replies else self.reply

    def call(self, name, *args):
        """Call a function as a cell does. Lists are array constants, and ... is left out."""
        return self.app.run(name, *map(_from_formula, args))

    def cells(self, address, rows=None):
        """A range of the sheet, after filling it from the top with `rows`."""
        area = self.sheet.sheet.vba_get("Range", [address])
        for i, row in enumerate(rows or [], 1):
            for j, value in enumerate(row, 1):
                if value is not None:
                    area.vba_get("Cells", [i, j]).vba_set("Value2", value)
        return area

    def click(self, request, callback="XlthermoClick"):
        """Press the button with this tag, and give the text of the messages that it showed."""
        self.app.dialogs.clear()
        with self.messages() as shown:
            self.app.run(callback, Record(Tag=request))
        return "\n".join([*shown, *(dialog[1] for dialog in self.app.dialogs)])

    def undo(self):
        """Press Ctrl+Z after a button, and give the text that Excel showed for it."""
        offer, self.undo_offer = self.undo_offer, None
        self.app.run(offer.procedure.removeprefix("'xlthermo.xlam'!"))
        return offer.text

    def is_at_rest(self):
        """Whether Excel calculates, draws and raises events, with its own status bar."""
        settings = ("Calculation", "ScreenUpdating", "EnableEvents", "StatusBar")
        return [*map(self.application.vba_get, settings)] == [-4105, True, True, False]

    def open(self, path):
        """Open a workbook as a user does: with its events, and then an idle moment."""
        book = self.app.open_workbook(path)
        self.properties[book.name] = _custom_properties(path)
        self.app.run("ThisWorkbook.host_WorkbookOpen", book)
        while self.timers:
            self.app.run(self.timers.pop().removeprefix("'xlthermo.xlam'!"))
        return book

    def _bind_libraries(self, monkeypatch):
        original = self.vba._call_name

        def given(node, frame):
            if type(node).__name__ == "Name" and node.name.lower() in frame.locals:
                return self.vba.lookup(node.name, frame, want_slot=True)
            value = self.vba.evaluate(node, frame)
            return value if isinstance(value, Pointer) else SimpleNamespace(get=lambda: value)

        def call_name(callee, args, frame, **options):
            name = callee.name.lower()
            declaration = frame and frame.module.declares.get(name)
            if not declaration and name not in ("strptr", "applescripttask"):
                return original(callee, args, frame, **options)
            args = [given(arg.value, frame) for arg in args]
            if name == "strptr":
                return Pointer(get=args[0].get, set=args[0].set)
            if name == "applescripttask":
                return self.scripts.append(tuple(arg.get() for arg in args)) or ""
            return self.declared(declaration, args)

        monkeypatch.setattr(self.vba, "_call_name", call_name)

    def _bind_formulas(self, monkeypatch):
        """A function that is neither Excel's nor a defined name is sought in the add-in."""
        original = evaluator.Context._call

        def argument(context, node):
            if isinstance(node, evaluator.Missing):
                return MISSING
            value = context.evaluate(node)
            if isinstance(value, values.Reference):
                area = value.area
                sheet = context.book.book.sheet_named(area.sheet)
                corners = (area.top, area.left), (area.bottom, area.right)
                return sheet.vba_get("Range", [sheet.vba_get("Cells", x) for x in corners])
            if isinstance(value, values.CellError):
                return VBAErrorValue(ERROR_NUMBERS[value.code])
            return to_vba(value.rows) if isinstance(value, values.Array) else value

        def call(context, node):
            result = original(context, node)
            if result != values.NAME and not (self.addin_wins and "." not in node.function):
                return result
            procedure, module = self.vba.find_procedure(node.function)
            if not procedure:
                return result
            if len(node.args) < sum(not parameter.optional for parameter in procedure.params):
                return values.VALUE
            result = self.vba.call(procedure, module, [argument(context, x) for x in node.args], {})
            if not isinstance(result, VBAArray):
                return scalar(result)
            items, (low, high) = [*map(scalar, result.items)], result.bounds[0]
            return values.Array([items[row :: high - low + 1] for row in range(high - low + 1)])

        monkeypatch.setattr(evaluator.Context, "_call", call)
        # The model takes a LAMBDA's [optional] parameter for a table's column, and refuses it.
        monkeypatch.setattr(_names, "structured", lambda formula: False)


@functools.cache
def _sources(_content, addin, mac):
    """The modules of the add-in at the path `addin`, as Excel compiles them on that system."""
    with ExcelFile(addin) as file:
        written = {name: file.get_module(name) for name in file.module_names()}
    sources = {}
    for name, whole in written.items():
        source = strip_directives(whole, constants={"Mac": mac})
        # A Mac's MacroOptions lacks it, and one unknown name stops the whole project.
        assert not (mac and "ArgumentDescriptions:=" in source), f"{name} does not compile"
        source = source.replace("WithEvents ", "")  # the tests raise the events
        sources[name] = source.replace("As LongPtr", "As LongLong")
    return sources


def _from_formula(value):
    if isinstance(value, list | tuple):
        return to_vba(_floats(value))
    return MISSING if value is ... else _floats(value)


def _floats(value):
    if isinstance(value, list | tuple):
        return [*map(_floats, value)]
    return float(value) if type(value) is int else value


def _custom_properties(path):
    return openpyxl.load_workbook(path).custom_doc_props.names
