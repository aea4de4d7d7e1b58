"""Small relations with known values that use each kind of branch and loop. None is registered."""

from typing import Annotated

import numpy as np

from xlthermo.core.arguments import Number
from xlthermo.core.relation import Relation
from xlthermo.errors import InputError
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Values
from xlthermo.recording.flow import branch, entry, iterate, subroutine, total
from xlthermo.recording.roots import newton, root

X = Annotated[Values, Number("", "a number")]
RELATIONS = {}


def relation(function):
    name = function.__name__
    RELATIONS[name] = Relation(name.upper() + "_OF", function, "", "", (), False, False)
    return RELATIONS[name]


@relation
def lambert(x: X):
    """The w with w·exp(w) = x."""
    return root(lambda w, x: w * np.exp(w) - x, x, low=0, high=10)


@relation
def nested(x: X):
    """The inverse of `lambert`, by a search around its search."""
    return root(lambda y, x: lambert(y) - x, x, low=0, high=1e4)


@relation
def cosine_point(x: X):
    """The y with cos y = x·y, by a function that closes over x."""
    return root(lambda y: np.cos(y) - x * y, low=0, high=2)


@subroutine
def _cube(y):
    return y**3, 3 * y**2


@relation
def cube_root(x: X):
    """For x = 1, the slope at the first guess is 0."""

    def residual(y, x):
        value, slope = _cube(y)
        return value - x, slope

    return newton(residual, x, low=-1, high=10, guess=x - 1, step=1e-9)


@relation
def squares(x: X):
    """1 + 4 + 9 + ... up to x²."""
    return total(lambda n: n * entry(range(1, 51), n), count=np.floor(x))


@relation
def logistic(x: X):
    """The limit of y → x·y·(1 − y), which has none above x = 3."""

    def step(y, _, x):
        new = x * y * (1 - y)
        return new, abs(new - y) < 1e-12

    return iterate(step, 0.4, x, steps=80, what="the population")


def _log(x):
    require(x != 13, "x = {x} is unlucky", x=x)
    return np.log(x)


def _too_large():
    raise InputError("x is too large")


@relation
def pieces(x: X):
    """−x, then ln x, then 100."""
    return branch((x < 1, np.negative, x), (x < 20, _log, x), (x < 1000, 100.0), (True, _too_large))
