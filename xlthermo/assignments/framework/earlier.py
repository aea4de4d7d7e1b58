"""Solving an assignment as an earlier release did, to mark one of that release's handouts."""

from xlthermo.assignments.framework.case import Request


class Absent(str):
    """The value of an input that the handout did not have yet."""


def lacks(request: Request, name: str) -> bool:
    """Whether the request is for a handout from before the input `name` was added."""
    return isinstance(request.inputs.get(name), Absent)
