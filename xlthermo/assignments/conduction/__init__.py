"""Heat conduction: fifteen assignments, each a steady and a transient problem with five rows."""

import re

from xlthermo.assignments.conduction import _course, _template
from xlthermo.assignments.conduction._course import ASSIGNMENTS, FIRST_VARIANT, ROWS
from xlthermo.assignments.framework.case import Assignment, Case
from xlthermo.assignments.framework.variants import EXAMPLE
from xlthermo.errors import UnknownNameError
from xlthermo.physics.shared import works

_VARIANTS = f"an assignment and a row of its tables, from 1.1 to {len(ASSIGNMENTS)}.{ROWS}"


def parse_variant(text: str) -> str:
    """The usual spelling of "7.3", "7,3" or "7-3". A user's own table may have rows up to 9."""
    found = re.fullmatch(r"0?([1-9][0-9]?) ?[.,–-] ?([1-9])", text)
    if found and int(found[1]) in ASSIGNMENTS:
        return f"{found[1]}.{found[2]}"
    message = f"unknown variant {text[:40]!r}; give {EXAMPLE} or {_VARIANTS}, such as 7.3"
    if re.fullmatch(r"\D{0,6}([0-9]+|[0-9]{2,}[ /–-][0-9]{2,})", text):
        message += "; the course has no rule that turns a record-book number into a variant"
    raise UnknownNameError(message)


def declare(case: Case) -> None:
    variant = FIRST_VARIANT if case.variant == EXAMPLE else case.variant
    number, row = map(int, variant.split("."))
    if row > ROWS and not case.request.table:
        raise UnknownNameError(f"unknown variant {variant!r}; the tables have rows 1 to {ROWS}")
    front = case.front_page()
    if case.request.template:
        _template.declare(case, front)
        return
    working = _course.working_page(case.book)
    for problem in _course.declare(case, number, float(variant), front, working):
        for label, fields in problem.conclusions:
            case.book.conclude(label, **fields)


ASSIGNMENT = Assignment(
    "conduction",
    declare,
    f"{EXAMPLE} (which is 1.1), or {_VARIANTS}",
    parse_variant,
    sources=(works.CONDUCTION,),
)
