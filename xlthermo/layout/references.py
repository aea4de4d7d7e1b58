"""The works from which a calculation's relations are taken."""

from collections.abc import Iterable
from typing import Any

from xlthermo.core.sources import Work
from xlthermo.layout.canvas import Cell, NamedCells
from xlthermo.layout.equations import citations
from xlthermo.recording.expr import Expr, Op, RelationCall, Span


def works_used(book: NamedCells, formulas: Iterable[Any], *, follow: bool = True) -> list[Work]:
    """The works that the relations in `formulas` cite, in the order of their first use.

    A branch that the present inputs do not take is not used. With `follow`, the cells that the
    formulas refer to count too.
    """
    found: dict[Work, None] = {}
    seen: set[Expr] = set()
    waiting = list(formulas)[::-1]
    while waiting:
        node = waiting.pop()
        if not isinstance(node, Expr) or node in seen:
            continue
        seen.add(node)
        if isinstance(node, RelationCall):
            found.update(dict.fromkeys(citation.work for citation in citations(node)))
            waiting += [node.body, *node.args]
        elif isinstance(node, Op):
            test = book.value(node.args[0]) if node.name == "IF" else None
            waiting += [node.args[1 if test else 2]] if isinstance(test, bool) else node.args[::-1]
        elif follow and isinstance(node, Span):
            waiting += node.items
        elif follow and isinstance(node, Cell):
            waiting.append(node.definition)
    return list(found)
