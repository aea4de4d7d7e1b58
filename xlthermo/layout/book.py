"""A declared workbook: its pages, its named cells and their values."""

from __future__ import annotations

import itertools
from collections.abc import Mapping
from typing import Any

from xlthermo.layout.canvas import FAILED, NOTED, PASSED, Area, Cell
from xlthermo.layout.labels import Labels
from xlthermo.layout.notation import SheetFormulas
from xlthermo.layout.page import Page, PageSet
from xlthermo.recording.evaluate import all_of
from xlthermo.recording.expr import Expr, Span, concat, excel, where


class Book(PageSet):
    """With `addin`, relations are written as calls to the add-in's functions."""

    def __init__(
        self, text: Labels, *, addin: bool = False, overrides: Mapping[str, Any] | None = None
    ) -> None:
        super().__init__(text, addin, overrides or {})
        self._banner: Cell | None = None
        #: Each `xlthermo.studies.Study` that is run on the written file, and gets a sheet in it.
        self.studies: list[Any] = []

    def show_helpers(self) -> None:
        """Leave the helper sheets and spare rows in sight, for a book that is to be worked in."""
        for page in self.pages:
            page.folded.clear()
            page.hidden = page.hidden and page is vars(self).get("aside")

    def banner(self, page: Page) -> None:
        """The row that says whether every check in the workbook holds."""
        page.marked.append(Area(page.row, 0, page.row, 0))
        page.sheet_only.add(page.row)
        self._banner = page.wide(None, "statement")
        self._banner.role = "check"
        self.name(self._banner, "status")

    def finish(self) -> None:
        """Refuse overrides that no input took, and write what needed the whole book."""
        self.overrides.refuse_unknown(self.names)
        self._number_figures()
        for page in list(self.pages):
            for step in page.steps:
                step.write_out()
            _fold_spare_rows(page)
        failures, findings = [], []
        for page in self.pages:
            checks = [cell for cell in page.cells if cell.style == "mark"]
            findings += [excel("COUNTIF", _count, Span(checks), NOTED)] if checks else []
            for marks in (checks, self._write_guards(page)):
                if marks:
                    failures.append(excel("COUNTIF", _count, Span(marks), FAILED))
        if self._banner is not None:
            good, noted, bad = (self.text(f"status.{key}") for key in ("good", "noted", "bad"))
            sound = where(sum(findings) == 0, good, noted)
            self._banner.definition = where(sum(failures) == 0, sound, bad)

    def verdicts(self) -> list[tuple[Cell, Cell]]:
        """The mark and the words of each verdict and check."""
        return [
            (mark, words)
            for page in self.pages
            for mark, words in itertools.pairwise(page.cells)
            if mark.style == "mark"
        ]

    def warnings(self) -> list[str]:
        """The words of each verdict and check that does not hold."""
        return [str(words.value) for mark, words in self.verdicts() if mark.value != PASSED]

    def _number_figures(self) -> None:
        figures = (x for page in self.pages for x in zip(page.charts, page.captions, strict=True))
        for number, ((_, chart), caption) in enumerate(figures, 1):
            name = self.text("figure", number=number)
            caption.definition = concat(f"{name} ", self.text(chart.says))

    def _write_guards(self, page: Page) -> list[Cell]:
        """One margin cell per guarded row. A condition is checked where it first appears."""
        formulas, column, marks = SheetFormulas(page), page.width + 1, []
        seen: set[str] = set()
        for row, conditions in sorted(page.guards.items()):
            fresh = {formulas.text(test): test for test in conditions if isinstance(test, Expr)}
            tests = [test for text, test in fresh.items() if text not in seen]
            seen.update(fresh)
            if tests:
                mark = excel("IFERROR", lambda x, _: x, where(all_of(tests), "", FAILED), FAILED)
                marks.append(page.put(row, column, mark, "guard", role="check"))
        page.width = column - 1
        return marks


def _fold_spare_rows(page: Page) -> None:
    """Find the rows that a table keeps for further entries, so that they do not print.

    They are the rows that are blank, and further down those of the same number that hold only 0.
    """
    rows: dict[int, list[Cell]] = {}
    numbers: dict[int, Any] = {}
    for cell in () if page.helper else page.cells:
        if cell.style == "index":
            numbers[cell.row] = cell.value
        else:
            rows.setdefault(cell.row, []).append(cell)
    spare = set()
    for row, cells in sorted(rows.items()):
        if any(cell.role not in ("input", "table", "given") or cell.value for cell in cells):
            continue
        blank = [cell for cell in cells if cell.value in ("", None)]
        if row in numbers and any(cell.role == "input" for cell in blank):
            spare.add(numbers[row])
        is_worked_out = all(cell.role == "table" for cell in cells)
        if (numbers.get(row) in spare and (blank or is_worked_out)) or len(blank) == len(cells):
            page.folded.add(row)


def _count(marks: Any, wanted: str) -> int:
    return list(marks).count(wanted)
