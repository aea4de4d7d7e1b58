"""Finding a workbook's calls to the add-in, and freeing them of their link."""

import re
from collections.abc import Collection, Iterator

from xlthermo.core.relation import Relation
from xlthermo.engine.addin_calls import bare_formula
from xlthermo.functions import all_functions
from xlthermo.xlsx import SavedWorkbook
from xlthermo.xlsx.editor import Parts
from xlthermo.xlsx.editor.markup import attribute, element

_TOKEN = re.compile(
    r"""
    "(?:[^"]|"")*"
    | (?P<file>'(?:[^']|'')*'!|(?:\[[^\[\]]*\])?[\w.]*!)?(?P<name>[^\W\d][\w.]*)(?P<call>\()?
    | '(?:[^']|'')*'
    | \[\d+\](?=[\w.:]*!)
    | \[(?:'.|[^\[\]'])*\]
    """,
    re.VERBOSE,
)
_PREFIX_OR_TEXT = re.compile(r'("[^"]*")|_xlop\.([\w.]+)|_xl(?:fn|ws|pm)\.')


def typed(formula: str) -> str:
    """A formula of a file as Excel shows it, and as it takes it from VBA.

    >>> typed('_xlfn.LAMBDA(_xlpm.t,_xlop.unit,_xlpm.t&"_xlpm.")')
    '=LAMBDA(t,[unit],t&"_xlpm.")'
    """
    return "=" + _PREFIX_OR_TEXT.sub(lambda x: f"[{x[2]}]" if x[2] else x[1] or "", formula)


_TYPED_TEXT = re.compile(r'\s*"([^"]*)"\s*,')


def words(formula: str) -> set[str]:
    """The names and functions that `formula` mentions, in capitals."""
    return {token["name"].upper() for token in _TOKEN.finditer(formula) if token["name"]}


def first_texts(formula: str, function: str) -> Iterator[str | None]:
    """For each use of `function`, its first argument if that is typed text, and otherwise None."""
    for token in _TOKEN.finditer(formula) if function in formula.upper() else ():
        if token["name"] and bare_formula(token["name"] + "(").upper() == f"{function}(":
            typed = token["call"] and _TYPED_TEXT.match(formula, token.end())
            yield typed[1] if typed else None


class Calls:
    """How the formulas of `book` call the add-in.

    `links` maps the number of each link to the name of its file. A call through a link to another
    file than the add-in is not ours, and neither is a bare name that the workbook defines itself.
    """

    def __init__(self, book: SavedWorkbook) -> None:
        parts = Parts(book.package)
        references = element("externalReference").finditer(parts[parts.main])
        self._ids = {i: attribute(found, "id") for i, found in enumerate(references, 1)}
        self.links = {number: _file(book, number) for number in self._ids}
        self.foreign = {n: file for n, file in self.links.items() if "xlthermo" not in file.lower()}
        ours = all_functions(optional=True, lambda_only=True)
        self._ours = {function.name.upper(): function for function in ours}
        self._own = {name.upper() for _, name in book.names} | (book.vba_functions or set())

    def functions(self, formula: str) -> list[Relation]:
        """The add-in's functions that `formula` calls."""
        return [function for token in _TOKEN.finditer(formula) if (function := self._called(token))]

    def unlink(self, parts: Parts) -> None:
        """Leave each call its bare name, and drop the links to the add-in that nothing uses."""
        parts.rewrite(lambda formula: _TOKEN.sub(self._bare, formula))
        if len(self.links) == len(self.foreign):
            return
        used = {number for *_, formula in parts.formulas() for number in _links(formula)}
        unused = set(self.links) - set(self.foreign) - used
        for number in unused:
            parts.delete(parts.main, "externalReference", "id", self._ids[number])
            parts.unlink(parts.main, self._ids[number])
        if unused == set(self.links):
            parts[parts.main] = element("externalReferences").sub("", parts[parts.main])
        parts.rewrite(lambda formula: _renumbered(formula, unused))

    def _called(self, token: re.Match[str]) -> Relation | None:
        if not token["call"] or _link(token) in self.foreign:
            return None
        name = bare_formula(token[0])[:-1].upper()
        is_bare = len(name) == len(token[0]) - 1
        return None if is_bare and name in self._own else self._ours.get(name)

    def _bare(self, token: re.Match[str]) -> str:
        function = self._called(token)
        return f"{function.name}(" if function else token[0]


def _file(book: SavedWorkbook, number: int) -> str:
    linked = book.linked(number)
    return (linked and linked.file) or "another file"


def _link(token: re.Match[str]) -> int | None:
    """The number of the link that a token begins with. `Table[2]` is a column, and no link."""
    found = re.match(r"'?\[(\d+)\]", token[0])
    is_column = token[0].endswith("]") and not re.match(r"[\w.:]*!", token.string[token.end() :])
    return int(found[1]) if found and not is_column else None


def _links(formula: str) -> Iterator[int]:
    return (number for token in _TOKEN.finditer(formula) if (number := _link(token)))


def _renumbered(formula: str, dropped: Collection[int]) -> str:
    """A link is known by its place among the links, so those after a dropped one move up."""

    def moved(token: re.Match[str]) -> str:
        if not (number := _link(token)):
            return token[0]
        new = number - sum(other < number for other in dropped)
        return token[0].replace(f"[{number}]", f"[{new}]", 1)

    return _TOKEN.sub(moved, formula) if "[" in formula else formula
