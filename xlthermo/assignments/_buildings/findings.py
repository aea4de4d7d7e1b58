"""Results and verdicts, gathered from each check to be shown together."""

from typing import Any

from xlthermo.layout import Book, Cell, Page, paper
from xlthermo.recording.expr import Values, where


class Findings:
    """A verdict `key` is labelled verdict.KEY_good or verdict.KEY_bad, and named KEY_check."""

    def __init__(self, book: Book) -> None:
        self._book = book
        self.results: list[Cell] = []
        self._verdicts: list[tuple[str, Values, dict[str, Any]]] = []
        self._moot: dict[str, Values] = {}

    def add(self, key: str, holds: Values, /, **fields: Any) -> None:
        self._verdicts.append((key, holds, fields))

    def moot(self, key: str, condition: Values) -> None:
        """While `condition` holds there is nothing to judge, and verdict.KEY_moot says so."""
        self._moot[key] = condition

    def show(self, page: Page) -> None:
        page.section("results")
        page.results(*self.results)
        page.section("conclusion")
        for key, holds, fields in self._verdicts:
            good, bad = (
                self._book.say(f"verdict.{key}_{end}", **fields) for end in ("good", "bad")
            )
            if key in self._moot:
                good = where(self._moot[key], self._book.text(f"verdict.{key}_moot"), good)
            flag = page.verdict(holds, good, bad, name=f"{key}_check")
            room = 0.9 * page.width_of(1, page.columns)  # for either wording, and longer numbers
            lines = max(paper.lines(self._book.value(words), room) for words in (good, bad))
            page.heights[flag.row] = 13 * lines + 3
