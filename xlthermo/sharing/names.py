"""Putting our LAMBDAs among a workbook's defined names, beside the user's own."""

import functools
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from xlthermo.core.relation import Relation
from xlthermo.functions.names import DefinedName, defined_names
from xlthermo.recording.helpers import PREFIX, digest, essence, reached
from xlthermo.sharing.calls import first_texts
from xlthermo.xlsx.editor import Editor, Name

_SEAL = re.compile(r"\[xlthermo (\w+)\]$")


@dataclass
class Outcome:
    """The functions that were `added` or `updated`, and those whose names are `taken`."""

    added: list[str] = field(default_factory=list)
    updated: list[str] = field(default_factory=list)
    taken: list[str] = field(default_factory=list)

    @property
    def renewed(self) -> set[str]:
        """Those added or updated, in capitals."""
        return {name.upper() for name in (*self.added, *self.updated)}


def define(editor: Editor, functions: Iterable[Relation], *, whole: bool = False) -> Outcome:
    """Give the workbook the LAMBDAs of `functions`.

    A name is replaced only if it is an older one of ours that nobody has edited: its comment ends
    in the `digest` that it had then. A function is left out if the user has another use for its
    name, or has edited one of its helpers. Unless they are wanted `whole`, a function such as FLUID
    gets only the data that the workbook's formulas name.
    """
    book = editor.book
    present = {name.name.lower(): name for name in editor.names() if name.sheet is None}
    theirs = {key: name.formula for key, name in present.items()}
    others = {name.lower() for name in (*book.tables, *(book.vba_functions or ()))}
    others |= {name for sheet, name in book.names if sheet}
    if not whole:
        functions = [_narrowed(function, editor, theirs) for function in functions]
    names = {name.name.lower(): name for name in defined_names(functions)}
    ours = {key: name.formula for key, name in names.items()}
    edited = {key for key in ours if essence(theirs.get(key, ours[key])) != essence(ours[key])}

    outcome, wanted = Outcome(), {}
    for key, name in names.items():
        helpers = {} if name.hidden else reached([name.formula], ours)
        if name.hidden or (key in theirs and key not in edited and helpers.keys() <= theirs.keys()):
            continue
        if key in theirs:
            is_free = key not in edited or _is_unedited(present[key], theirs)
        else:
            is_free = key not in others
        if not is_free or edited.intersection(helpers):
            outcome.taken.append(name.name)
            continue
        (outcome.updated if key in theirs else outcome.added).append(name.name)
        wanted[key] = _sealed(name, ours)
        wanted |= {
            helper: Name(names[helper].name, ours[helper], hidden=True)
            for helper in helpers
            if helper not in theirs
        }
    editor.define(wanted.values())
    if outcome.updated:
        _drop_unused_helpers(editor, theirs | {key: name.formula for key, name in wanted.items()})
    return outcome


def _narrowed(function: Relation, editor: Editor, present: Mapping[str, str]) -> Relation:
    """`function` for the texts that its calls start with, if each call has its text typed in.

    A cell may come to hold any name. And a LAMBDA that is `present` must not lose what it has.
    """
    if not function.can_be_narrowed:
        return function
    formulas = (text for _, holder, text in editor.parts.formulas() if PREFIX not in holder)
    texts = {text for formula in formulas for text in first_texts(formula, function.name)}
    if None in texts:
        return function
    narrowed = function.narrowed([text for text in texts if text])
    formula = defined_names([narrowed])[0].formula
    is_same = essence(present.get(function.name.lower(), formula)) == essence(formula)
    return narrowed if is_same else function


def _is_unedited(name: Name, formulas: Mapping[str, str]) -> bool:
    seal = _SEAL.search(name.comment)
    mark = digest(name.formula, formulas)
    return mark in ({seal[1]} if seal else _unsealed())


@functools.cache
def _unsealed() -> frozenset[str]:
    text = Path(__file__).with_name("unsealed.txt").read_text(encoding="utf-8")
    return frozenset(" ".join(line for line in text.splitlines() if line[0] != "#").split())


def _sealed(name: DefinedName, formulas: Mapping[str, str]) -> Name:
    seal = f" [xlthermo {digest(name.formula, formulas)}]"
    return Name(name.name, name.formula, comment=name.comment + seal)


def _drop_unused_helpers(editor: Editor, formulas: Mapping[str, str]) -> None:
    """Those of an older library, which no formula reaches any more."""
    found = editor.parts.formulas()
    starts = (text for _, holder, text in found if not holder.startswith(f"name {PREFIX}"))
    used = reached(starts, formulas)

    def is_unused(name: Name) -> bool:
        key = name.name.lower()
        return key.startswith(PREFIX) and name.hidden and key not in used

    editor.undefine(is_unused)
