"""A relation's NumPy body, the truth for all that is generated from it, and input to try."""

import contextlib
import inspect
import math
from unittest import mock

from xlthermo.core.arguments import Choice, Flag, Number
from xlthermo.core.relation import Relation
from xlthermo.functions import call, describe


def _without_generated_code(relation):
    signature = inspect.signature(relation.function)

    def entry(*args, **kwargs):
        bound = signature.bind(*args, **kwargs)
        bound.apply_defaults()
        return relation.general(*bound.args)

    return entry


@contextlib.contextmanager
def only_numpy():
    """Inside this block no generated code runs, not even for a relation that another one calls."""
    with mock.patch.object(Relation, "entry", property(_without_generated_code)):
        yield


def by_numpy(function, args):
    """`functions.call`, computed by the body."""
    with only_numpy():
        return call(function, args)


def as_cells(args):
    """A list of layers becomes a range."""
    return [[a] if isinstance(a, list) and not isinstance(a[0], list) else a for a in args]


def example_args(function):
    """The example's arguments, and then the defaults up to the first that is None."""
    args = list(describe.example(function).args)
    for parameter in function.parameters[len(args) :]:
        if parameter.default is None or parameter.default == math.inf:
            break
        args.append(parameter.default)
    return args


def near(parameter, value, rng):
    """A value near the example's; now and then a far one, to cross the range checks."""
    kind = parameter.kind
    if isinstance(kind, Choice | Flag):
        return rng.choice(list(kind.options))
    if isinstance(value, list) and isinstance(kind, Number):
        return [near(parameter, item, rng) for item in value]
    if not isinstance(kind, Number) or isinstance(value, str | None) or math.isinf(value):
        return value
    factor = rng.choice([-1, 0.1, 7]) if rng.random() < 0.1 else rng.uniform(0.8, 1.25)
    return round(value * factor) if kind.whole else float(f"{value * factor:.6g}")


def seeded(function, rng):
    """Arguments near the example's."""
    given = zip(function.parameters, example_args(function), strict=False)
    return [near(parameter, value, rng) for parameter, value in given]


def at_the_ends(function):
    """The example with one number moved onto a limit of its range, for each such limit.

    An open limit gives two cases: on it, which is refused, and a little inside.
    """
    args = example_args(function)
    for place, (parameter, value) in enumerate(zip(function.parameters, args, strict=False)):
        kind = parameter.kind
        if not isinstance(kind, Number) or isinstance(value, str):
            continue
        ends = [kind.at_least, kind.at_most, kind.above, kind.below]
        for limit, inwards in ((kind.above, 1), (kind.below, -1)):
            if limit is not None:
                size = abs(limit) or (1 if isinstance(value, list) else abs(value)) or 1
                ends.append(float(f"{limit + inwards * 1e-3 * size:.9g}"))
        for end in (float(f"{end:.15g}") for end in ends if end is not None):
            moved = [end, *value[1:]] if isinstance(value, list) else end
            yield [*args[:place], moved, *args[place + 1 :]]
