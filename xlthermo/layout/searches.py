"""SEEK, SEEK_MIN or SEEK_MAX in a cell, for an assignment that has it among its `lambdas`."""

from collections.abc import Callable
from typing import Any

from xlthermo.layout.notation import Pattern
from xlthermo.recording.expr import Values, Variable
from xlthermo.recording.formula import FormulaWriter

_UNKNOWN = "_xlpm.sought"


def searched(
    search: Callable[..., Any],
    function: Callable[..., Values],
    *cells: Values,
    between: tuple[Values, Values],
    goal: Values = None,
) -> Values:
    """The x that `search` finds for `function(x, *cells)`. Only `seek` takes a `goal`.

    `function` must not close over cells. A step with this formula needs an `equation` in words.
    """
    limits = between if goal is None else (goal, *between)
    places = [f"{{{i}}}" for i in range(len(cells) + len(limits))]
    body = function(Variable(_UNKNOWN), *map(Variable, places[: len(cells)]))
    of_x = f"_xlfn.LAMBDA({_UNKNOWN},{_AsCalls().text(body)})"

    def found(*values: Any) -> Any:
        return search(lambda x: function(x, *values[: len(cells)]), *values[len(cells) :])

    formula = f"{search.__name__.upper()}({of_x},{','.join(places[len(cells) :])})"
    return Pattern(formula, [*cells, *limits], found)


class _AsCalls(FormulaWriter):
    """A relation with no closed form is called by its name."""

    def call(self, node: Any) -> Any:
        return self.named_call(node) if node.body is None else self.write(node.body)

    def constant(self, value: Any) -> Any:
        text, rank = super().constant(value)
        return text.replace("{", "{{").replace("}", "}}"), rank  # a pattern's fields are in braces
