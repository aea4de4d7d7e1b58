"""This package's TOML files: the rules of marking and of varying, and the labels."""

import functools
import tomllib
from collections.abc import Iterable, Mapping
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from xlthermo.layout import Labels

_FOLDER = Path(__file__).parent


@functools.cache
def facts(file: str, assignment: str) -> dict[str, Any]:
    """The assignment's part of one of this package's TOML files; empty if it has none."""
    parts = tomllib.loads((_FOLDER / f"{file}.toml").read_text(encoding="utf-8"))
    return dict(parts.get(assignment, {}))


@functools.cache
def words(lang: str) -> Labels:
    """The labels of the answer key, the gradebook and the notes."""
    return Labels(lang, _FOLDER / "labels.toml")


def is_among(name: str, patterns: Iterable[str]) -> bool:
    """Whether one of `patterns`, which may hold * and ?, fits `name`."""
    return any(fnmatchcase(name, pattern) for pattern in patterns)


def value_for(name: str, values: Mapping[str, Any], otherwise: Any = None) -> Any:
    """The value of the first pattern that fits `name`."""
    return next((x for pattern, x in values.items() if fnmatchcase(name, pattern)), otherwise)
