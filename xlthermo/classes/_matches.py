"""Answers that are another variant's, or a classmate's."""

import contextlib
import dataclasses
import functools
import re
from collections.abc import Callable, Iterable, Iterator

from xlthermo.assignments.framework.case import Assignment, Request
from xlthermo.assignments.framework.making import declare
from xlthermo.assignments.framework.variants import EXAMPLE
from xlthermo.classes._judging import Judged
from xlthermo.classes._solution import Solution, is_numeric
from xlthermo.errors import XlthermoError
from xlthermo.physics.building_tables.cities import cities

#: Numbers that differ by less than this share are one number, rounded differently.
_ROUNDED = 0.002
#: The share of the answers that must agree, and the least count of them that were wrong.
_MOST, _FEWEST = 0.75, 2
#: So many variants are all solved, once for the class. More are estimated from the template.
_FEW_VARIANTS, _LIKELIEST = 40, 4


def classmates(one: Judged, others: Iterable[Judged]) -> tuple[str, ...]:
    """The files of other students with answers that independent work is unlikely to share."""
    same_owner = (one.mark.student, one.mark.variant)
    return tuple(
        other.mark.file.name
        for other in others
        if other is not one
        and (not one.mark.student or (other.mark.student, other.mark.variant) != same_owner)
        and (_has_mistakes_of(one, other) or _has_digits_of(one, other))
    )


def _has_mistakes_of(one: Judged, other: Judged) -> bool:
    wrong = [m.name for m in one.mark.wrong if one.answers.get(m.name)]
    shared = [name for name in wrong if _agree(one, other, name, _ROUNDED)]
    if len(shared) == len(wrong) == 1:
        return shared[0] in one.by_hand and _agree(one, other, shared[0], 1e-12)
    return len(shared) >= max(_FEWEST, _MOST * len(wrong))


def _has_digits_of(one: Judged, other: Judged) -> bool:
    """Every answer is the same to its last digit, and some were typed or are far from round."""
    if len(one.answers) < 3 or not all(_agree(one, other, name, 1e-12) for name in one.answers):
        return False
    return any(
        name in one.mark.typed or len(f"{one.answers[name]:.12g}".strip("-0.")) > 8
        for name in one.by_hand - one.exact
    )


def _agree(one: Judged, other: Judged, name: str, share: float) -> bool:
    first, second = one.answers[name], other.answers.get(name)
    return second is not None and abs(first - second) <= share * abs(first)


class Variants:
    """Finds the variant whose answers a student gave. `solve` gives a variant's solution."""

    def __init__(
        self,
        assignment: Assignment,
        request: Request,
        listed: Iterable[str],
        solve: Callable[[str], Solution],
    ) -> None:
        self._assignment, self._request, self._solve = assignment, request, solve
        self._listed = list(dict.fromkeys(listed))
        self._solved: dict[str, dict[str, object]] = {}

    def of(self, judged: Judged) -> str:
        """The variant, or "". Live formulas on the right inputs are no other variant's."""
        mark = judged.mark
        wrong = [m.name for m in mark.wrong if m.name in judged.answers]
        if len(wrong) < _FEWEST or not (mark.changed or judged.by_hand.intersection(wrong)):
            return ""
        distances = {}
        for variant in self._candidates(judged):
            with contextlib.suppress(XlthermoError):
                solution = self._solve(variant)
                answers = {k: x for k, x in judged.answers.items() if k in solution.asked}
                right = answers.keys() - set(solution.wrong(answers))
                enough = len(right.intersection(wrong)) >= max(_FEWEST, _MOST * len(wrong))
                if enough and len(right) >= _MOST * len(judged.answers):
                    values = {name: solution.asked[name].value for name in answers}
                    distances[variant] = round(_distance(answers, values), 9)
        return min(distances, key=distances.__getitem__, default="")

    def _candidates(self, judged: Judged) -> list[str]:
        own = judged.mark.variant
        theirs = judged.answers | {
            m.name: m.found for m in judged.mark.changed if is_numeric(m.found)
        }
        row = re.fullmatch(r"(\d+)[.,–-]\d", own)  # the rows of one of several tables
        variants = [f"{row[1]}.{i}" for i in range(1, 10)] if row else self._all
        few = len(variants) <= _FEW_VARIANTS or self._request.table or self._template is None

        def distance(variant: str) -> float:
            values = self._values(variant) if few else self._estimates(variant, theirs)
            return round(_distance(theirs, values), 9)

        # Variants with the same data come out equal, and the first stands for them all.
        by_distance = {distance(variant): variant for variant in reversed(variants)}
        return [by_distance[key] for key in sorted(by_distance)[:_LIKELIEST]]

    def _values(self, variant: str) -> dict[str, object]:
        """Its inputs and results; none if it has no solution."""
        if variant not in self._solved:
            self._solved[variant] = {}
            with contextlib.suppress(XlthermoError):
                book = self._solve(variant).book
                self._solved[variant] = {
                    k: x.value for k, x in (book.inputs | book.results).items()
                }
        return self._solved[variant]

    def _estimates(self, variant: str, theirs: dict[str, float]) -> dict[str, object]:
        """The values that `theirs` would have in the variant, with their own optima."""
        assert self._template is not None
        names = self._template.book.names
        cells = {name: names[name] for name in theirs if name in names}
        searched = {cell: theirs[name] for name, cell in cells.items() if cell.role == "changing"}
        value = self._template.rerun(searched | {names["variant"]: self._usual(variant)})
        return {name: value(cell) for name, cell in cells.items()}

    @functools.cached_property
    def _template(self) -> Solution | None:
        """In a template, another variant is another value of one cell: far quicker than solving."""
        try:
            book = declare(self._assignment.name, dataclasses.replace(self._request, template=True))
        except XlthermoError:
            return None
        return Solution(self._assignment.name, book.book, 0)

    @functools.cached_property
    def _all(self) -> list[str]:
        """The class's variants, and then every other one that the assignment takes."""
        found: dict[str, str] = {}
        for variant in (*self._listed, *([] if self._request.table else self._guesses())):
            found.setdefault(self._usual(variant), variant)
        return [variant for usual, variant in found.items() if usual]

    def _guesses(self) -> Iterator[str]:
        yield EXAMPLE
        yield from (f"{number:02}" for number in range(100))
        yield from re.findall(r"[a-z]+(?:-[a-z]+)+", self._assignment.variants)
        yield from (str(row["name_en"]) for row in cities().rows)

    def _usual(self, variant: str) -> str:
        """Its usual spelling, or "" if it is none of the course's."""
        try:
            return variant if variant == EXAMPLE else self._assignment.parse_variant(variant)
        except XlthermoError:
            return variant if self._request.table else ""


def _distance(answers: dict[str, float], values: dict[str, object]) -> float:
    """The sum of the relative differences, each at most 1."""
    return sum(
        abs(x - value) / max(abs(x), abs(value), 1e-300) if isinstance(value, float | int) else 1
        for name, x in answers.items()
        for value in [values.get(name)]
    )
