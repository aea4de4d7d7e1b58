"""What the plant engineer's workbooks share."""

from collections.abc import Callable

from xlthermo.assignments.framework.case import Assignment, Case, only_example
from xlthermo.core.sources import Work


def for_engineers(
    name: str,
    declare: Callable[[Case], None],
    table: str = "",
    sources: tuple[Work, ...] = (),
    lambdas: tuple[str, ...] = (),
) -> Assignment:
    """An assignment of no course and with no variants, in SI or in US units."""
    return Assignment(
        name,
        declare,
        variants="example",
        parse_variant=only_example,
        shared_labels=("_plant",),
        table=table,
        units=("si", "us"),
        course=False,
        sources=sources,
        lambdas=lambdas,
    )
