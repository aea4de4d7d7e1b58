"""The answer key: each student's results and inputs, and on a second sheet their tolerances."""

import contextlib
import io
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from xlsxwriter.exceptions import FileCreateError

from xlthermo.classes._roster import Student
from xlthermo.classes._rules import words
from xlthermo.classes._solution import Solution, is_numeric
from xlthermo.classes._tabulating import Heading, tabulate
from xlthermo.layout.styles import STYLES, number_format
from xlthermo.layout.writer import new_workbook

_WIDTHS = {"student": 32, "group": 12, "variant": 12, "file": 36}
_WIDTH = 17
_STREAMED_ABOVE = 300  # students


@dataclass
class Outcome:
    """What came of the case of some `students`: the `failures`, and what the answer key needs.

    That is, by name: `values` with their `headings`, and the results' `tolerances` and `methods`.
    """

    students: list[Student]
    failures: dict[Student, str] = field(default_factory=dict)
    values: dict[str, Any] = field(default_factory=dict)
    headings: dict[str, str] = field(default_factory=dict)
    tolerances: dict[str, float] = field(default_factory=dict)
    methods: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    @classmethod
    def of(
        cls,
        students: list[Student],
        solution: Solution,
        inputs: Sequence[str],
        results: Sequence[str],
    ) -> "Outcome":
        """That of a solved case."""
        outcome, text = cls(students), words(solution.lang)
        for quantity in map(solution.quantity, (*inputs, *results)):
            title = ", ".join(filter(None, [quantity.label, text.unit(quantity.unit)]))
            outcome.values[quantity.name], outcome.headings[quantity.name] = quantity.value, title
        for name in results:
            if name in solution.asked and is_numeric(outcome.values[name]):
                outcome.tolerances[name] = float(f"{solution.tolerance(name):.3g}")
                outcome.methods[name] = solution.reason(name)
            else:
                key = "exact" if name in solution.asked else "unasked"
                outcome.methods[name] = text(f"method.{key}")
        return outcome


def answer_key(solved: dict[Student, Outcome], lang: str) -> bytes:
    """The workbook. Its first row has the labels and its second the names that `check` uses."""
    if len(solved) > _STREAMED_ABOVE:
        # Streaming saves memory by way of temporary files, for which a full disk has no room.
        with contextlib.suppress(OSError, FileCreateError):
            return _workbook(solved, lang, streamed=True)
    return _workbook(solved, lang, streamed=False)


def _workbook(solved: dict[Student, Outcome], lang: str, *, streamed: bool) -> bytes:
    text, cases = words(lang), list({id(outcome): outcome for outcome in solved.values()}.values())
    results = {name: case.headings[name] for case in cases for name in case.methods}
    titles = results | {name: title for case in cases for name, title in case.headings.items()}

    def rows(names: dict[str, str], of: Callable[[Outcome], dict[str, Any]]) -> Iterator[list[Any]]:
        for s, outcome in solved.items():
            yield [s.name, s.group, s.variant, s.file, *map(of(outcome).get, names)]

    def look(name: str) -> dict[str, Any]:
        first = next(case.values[name] for case in cases if name in case.values)
        if name not in results:
            return {"num_format": number_format(None, first)}
        return {
            "num_format": number_format("auto", first),
            "bg_color": STYLES["result"]["bg_color"],
        }

    def method(name: str) -> str:
        """Each rule that is the widest for some student."""
        reasons = (x for case in cases for x in case.methods.get(name, "").split("; "))
        return "; ".join(sorted(dict.fromkeys(filter(None, reasons)), key=lambda x: len(x) > 45))

    file = io.BytesIO()
    workbook = new_workbook(file, text("answer_key"), streamed=streamed)
    who = [Heading([text(name), name], width) for name, width in _WIDTHS.items()]
    headings = [Heading([title, name], _WIDTH, look(name)) for name, title in titles.items()]
    tabulate(
        workbook, text("answer_key"), who + headings, rows(titles, lambda x: x.values), [56, 15]
    )
    who = [Heading([text(name), "", name], width) for name, width in _WIDTHS.items()]
    headings = [
        Heading(
            [title, method(name), name], _WIDTH + 5, {"num_format": '"±"General', "align": "right"}
        )
        for name, title in results.items()
    ]
    tolerances = rows(results, lambda x: x.tolerances)
    tabulate(workbook, text("tolerances"), who + headings, tolerances, [56, 84, 15])
    workbook.close()
    return file.getvalue()
