"""Finding the worksheet functions: every relation in a module of `xlthermo.physics`, and SEEK."""

import functools
import importlib
import pkgutil

from xlthermo import physics
from xlthermo.core.relation import RELATIONS, Relation
from xlthermo.errors import UnknownNameError


@functools.cache
def _registry() -> dict[str, Relation]:
    for module in pkgutil.iter_modules(physics.__path__, f"{physics.__name__}."):
        if not module.name.rpartition(".")[2].startswith("_"):
            importlib.import_module(module.name)
    importlib.import_module("xlthermo.functions.seeking")
    return dict(sorted(RELATIONS.items(), key=lambda item: (item[1].category, item[0])))


def all_functions(*, optional: bool = False, lambda_only: bool = False) -> list[Relation]:
    """The add-in's functions by category and name; with `optional`, XSteam's names as well.

    With `lambda_only` come also SEEK and its kin, which exist only as named LAMBDAs.
    """
    return [
        function
        for function in _registry().values()
        if (optional or not function.optional) and (lambda_only or not function.lambda_only)
    ]


def find(name: str) -> Relation:
    """The function called `name`, in any case."""
    try:
        return _registry()[name.strip().upper()]
    except KeyError:
        known = (function.name for function in _registry().values())
        raise UnknownNameError.among("function", name, known) from None
