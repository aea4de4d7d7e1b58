"""Drives a LibreOffice of its own for `live_office`: a JSON request a line in, a reply out.

It runs under the system's Python, which has the `uno` module.
"""

import json
import subprocess
import sys
import time
import uuid
from pathlib import Path

import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException
from com.sun.star.sheet import SolverConstraint

#: By a relation's spelling in a Solver model.
OPERATORS = {"<=": "LESS_EQUAL", "=": "EQUAL", ">=": "GREATER_EQUAL"}
OPERATORS |= {"int": "INTEGER", "bin": "BINARY"}


def options(**values):
    return tuple(PropertyValue(Name=name, Value=value) for name, value in values.items())


class Calc:
    def __init__(self, context):
        self.context = context
        self.desktop = self._service("com.sun.star.frame.Desktop")
        self.document = None

    def _service(self, name):
        return self.context.ServiceManager.createInstanceWithContext(name, self.context)

    def _range(self, sheet, address):
        return self.document.Sheets.getByName(sheet).getCellRangeByName(address)

    def _address(self, sheet, address):
        return self._range(sheet, address).getCellByPosition(0, 0).CellAddress

    def open(self, path):
        if self.document:
            self.document.close(True)
        url = Path(path).as_uri()
        self.document = self.desktop.loadComponentFromURL(url, "_blank", 0, options(Hidden=True))
        self.document.calculateAll()
        return self.document.Sheets.ElementNames

    def save_copy(self, path):
        kind = "MS Excel 97" if path.endswith(".xls") else "Calc MS Excel 2007 XML"
        self.document.storeToURL(Path(path).as_uri(), options(FilterName=kind))

    def values(self, sheet, address):
        """An error is None, and a blank is empty text."""
        return self._range(sheet, address).getDataArray()

    def formulas(self, sheet, address):
        return self._range(sheet, address).getFormulaArray()

    def write(self, sheet, address, rows):
        """Enter values as typed: an apostrophe marks text, and empty text clears."""
        cells = self._range(sheet, address)
        if cells.Spreadsheet.isProtected():
            raise PermissionError("the sheet is protected")
        cells.setDataArray(
            [[x.removeprefix("'") if isinstance(x, str) else x for x in row] for row in rows]
        )

    def evaluate(self, sheet, formula):
        cell = self._range(sheet, "ZZ999")
        cell.Formula = f"={formula.replace('!', '.').replace(',', ';')}"
        self.document.calculate()
        ((value,),) = cell.getDataArray()
        cell.Formula = ""
        return value

    def insert(self, sheet, address):
        """A new row above a cell, and a new column before it."""
        place = self._range(sheet, address)
        cells, where = place.Spreadsheet, place.RangeAddress
        cells.Rows.insertByIndex(where.StartRow, 1)
        cells.Columns.insertByIndex(where.StartColumn, 1)

    def rename(self, sheet, name):
        self._range(sheet, "A1").Spreadsheet.Name = name

    def sweep(self, given, values, watched):
        """Enter each value in the cell `given`, and read the cells `watched`."""
        cell, results = self._range(*given), [self._range(*place) for place in watched]
        rows = []
        for value in values:
            cell.Value = value
            rows.append([result.Value for result in results])
        return rows

    def calculate(self):
        self.document.calculate()

    def automatic(self, *wanted):
        if wanted:
            self.document.enableAutomaticCalculation(*wanted)
        return self.document.isAutomaticCalculationEnabled()

    def goal_seek(self, sheet, cell, target, by):
        """LibreOffice's own Goal Seek: its answer, whether it claims success, and seconds."""
        cells = self._address(sheet, cell), self._address(sheet, by)
        started = time.perf_counter()
        found = self.document.seekGoal(*cells, f"{target:.17g}")
        return found.Result, found.Divergence < 1e300, time.perf_counter() - started

    def solver(self, engine, sheet, objective, maximise, changing, constraints, non_negative):
        """LibreOffice's own Solver: its answer, whether it claims success, and seconds."""
        solver = self._service(f"com.sun.star.comp.Calc.{engine}")
        solver.Document, solver.Maximize = self.document, maximise
        solver.Objective = self._address(sheet, objective)
        solver.Variables = [self._address(sheet, cell) for cell in changing]
        solver.Constraints = [
            SolverConstraint(
                self._address(sheet, left),
                uno.Enum("com.sun.star.sheet.SolverConstraintOperator", OPERATORS[relation]),
                self._address(sheet, right) if isinstance(right, str) else float(right),
            )
            for left, relation, right in constraints
        ]
        solver.setPropertyValue("NonNegative", non_negative)
        if engine == "SwarmSolver":
            solver.setPropertyValue("Timeout", 10_000)
        started = time.perf_counter()
        solver.solve()
        return solver.Solution, solver.Success, time.perf_counter() - started


def connect(pipe, office):
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstanceWithContext(
        "com.sun.star.bridge.UnoUrlResolver", local
    )
    deadline = time.monotonic() + 180
    while office.poll() is None and time.monotonic() < deadline:
        try:
            return resolver.resolve(f"uno:{pipe};StarOffice.ComponentContext")
        except NoConnectException:
            time.sleep(0.2)
    raise TimeoutError("LibreOffice did not start")


def serve(program, profile):
    pipe = f"pipe,name=xlthermo{uuid.uuid4().hex};urp"
    flags = ["--headless", "--norestore", f"--accept={pipe};", f"-env:UserInstallation={profile}"]
    silent = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
    office = subprocess.Popen([program, *flags], **silent)
    try:
        calc = Calc(connect(pipe, office))
        for line in sys.stdin:
            name, *args = json.loads(line)
            try:
                reply = {"result": getattr(calc, name)(*args)}
            except Exception as error:
                reply = {"error": repr(error)}
            print(json.dumps(reply), flush=True)
        if calc.document:
            calc.document.close(True)
        calc.desktop.terminate()
        office.wait(30)
    finally:
        office.terminate()


if __name__ == "__main__":
    serve(*sys.argv[1:])
