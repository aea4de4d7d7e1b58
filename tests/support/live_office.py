"""A live LibreOffice sheet behind the part of xlwings' interface that the add-in uses.

It answers as xlwings' source shows that Excel does, through COM or through Apple events.
"""

import json
import re
import subprocess
from pathlib import Path
from types import SimpleNamespace

import openpyxl
from openpyxl.worksheet.cell_range import CellRange

from tests.support.libreoffice import PROGRAM

SYSTEM_PYTHON = "/usr/bin/python3"
_COM_NUM_ERROR = -2146826252
_MISSING_VALUE = object()


class OfficeError(Exception):
    pass


def is_available():
    probe = [SYSTEM_PYTHON, "-c", "import uno"]
    found = PROGRAM and Path(SYSTEM_PYTHON).exists()
    return bool(found) and subprocess.run(probe, capture_output=True).returncode == 0


class Office:
    """A LibreOffice process with one open document. `uno_server.Calc` lists the calls."""

    def __init__(self, folder):
        script = Path(__file__).with_name("uno_server.py")
        self._process = subprocess.Popen(
            [SYSTEM_PYTHON, "-I", script, PROGRAM, (Path(folder) / "profile").as_uri()],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            encoding="utf-8",
        )

    def __call__(self, *request):
        print(json.dumps(request), file=self._process.stdin, flush=True)
        reply = json.loads(self._process.stdout.readline())
        if "error" in reply:
            raise OfficeError(reply["error"])
        return reply["result"]

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._process.communicate(timeout=60)


class Book:
    """`name` may end in .xls, and a copy is then saved in that format."""

    def __init__(self, office, path, *, mac=False, name=None):
        self.name = name or path.name
        self.app = App(office, mac, self)
        self.sheets = Sheets(Sheet(self, title) for title in office("open", str(path)))
        saved = openpyxl.load_workbook(path)
        self.sheets.active = self.sheets[saved.active.title]
        self.names = _names("", saved)
        for sheet in self.sheets:
            sheet.names = _names(f"{sheet.name}!", saved[sheet.name])
            self.names += sheet.names
            sheet.saved = saved[sheet.name]


def _names(prefix, owner):
    return [
        SimpleNamespace(name=prefix + name, refers_to=f"={defined.value}")
        for name, defined in owner.defined_names.items()
    ]


def _api(app, **members):
    """The `api` of an xlwings object with these members, which have their Mac names here."""
    if app.mac:
        members = {name: SimpleNamespace(get=lambda x=x: x) for name, x in members.items()}
    else:
        members = {name.title().replace("_", ""): x for name, x in members.items()}
    return SimpleNamespace(**members)


class Sheets(list):
    def __getitem__(self, name):
        return next(sheet for sheet in self if sheet.name == name)


class App:
    """`journal` has the cells as they were, which in Excel the add-in's VBA keeps."""

    status_bar = False

    def __init__(self, office, mac, book):
        self.office, self.mac, self._book = office, mac, book
        self.journal, self.recalculations = [], 0
        self.api = SimpleNamespace()
        if mac:
            self.api.evaluate = lambda name: book.sheets.active.evaluate(name)
            self.api.run_VB_macro = lambda name, timeout, **args: self.macro(name)(*args.values())

    def calculate(self):
        self.recalculations += 1
        self.office("calculate")

    def macro(self, name):
        return {
            "XlthermoHold": lambda: self.office("automatic", False),
            "XlthermoRelease": lambda: self.office("automatic", True),
            "XlthermoCalculate": self.calculate,
            "XlthermoWorksheet": lambda _: self._book.sheets.active.name,
            "XlthermoSaveCopy": lambda _, path: not self.office("save_copy", path),
            "XlthermoNoteCells": self._note,
            "XlthermoRestoreCells": self._restore,
        }[name.removeprefix("xlthermo.xlam!")]

    def _note(self, _, sheet, address):
        self.journal.append((sheet, address, self.office("values", sheet, address)))
        return len(self.journal) - 1

    def _restore(self, mark):
        for entry in reversed(self.journal[mark:]):
            self.office("write", *entry)

    def native(self, value):
        if value is None:
            return _MISSING_VALUE if self.mac else _COM_NUM_ERROR
        return None if value == "" and not self.mac else value


class Sheet:
    def __init__(self, book, name):
        self.book, self.name = book, name

    @property
    def api(self):
        return _api(
            self.book.app, evaluate=self.evaluate, protect_contents=self.saved.protection.sheet
        )

    def range(self, address):
        return Range(self, address)

    def evaluate(self, formula):
        return self.book.app.native(self.book.app.office("evaluate", self.name, formula))


class Range:
    def __init__(self, sheet, address):
        self.sheet, self._app = sheet, sheet.book.app
        self.address = re.sub(r"\$?([A-Z]+)\$?(\d+)", r"$\1$\2", address)
        self._area = CellRange(address)

    def _ask(self, what, *args):
        return self._app.office(what, self.sheet.name, self.address, *args)

    def _shaped(self, rows):
        if len(rows) == len(rows[0]) == 1:
            return rows[0][0]
        if self._app.mac:
            return rows if rows[1:] else rows[0]
        return tuple(map(tuple, rows))

    @property
    def api(self):
        values = self._shaped([list(map(self._app.native, row)) for row in self._ask("values")])
        merged = any(not area.isdisjoint(self._area) for area in self.sheet.saved.merged_cells)
        locked = self.sheet.saved.cell(self._area.min_row, self._area.min_col).protection.locked
        return _api(self._app, value2=values, merge_cells=merged, locked=locked)

    @property
    def merge_area(self):
        found = (x.coord for x in self.sheet.saved.merged_cells if x.issuperset(self._area))
        return Range(self.sheet, next(found, self.address))

    @property
    def formula(self):
        return self._shaped(self._ask("formulas"))

    def _enter(self, values):
        self._ask("write", values if isinstance(values, list) else [[values]])

    raw_value = property(fset=_enter)
