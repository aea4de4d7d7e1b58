"""The fuel: a short list of components and shares, looked up in a table of all that are known."""

from typing import Any

import numpy as np

from xlthermo.core.arguments import Number
from xlthermo.errors import InputError
from xlthermo.layout import Labels, Page, Verbatim
from xlthermo.layout.canvas import NamedCells
from xlthermo.physics.combustion.fuels import (
    CARBON,
    Fuel,
    catalogue,
    component,
    composition,
    in_analysis,
    is_whole,
)
from xlthermo.recording.expr import index, lookup, where

_ROWS = 7
_SHARE = Number("%", at_least=0, at_most=102)
#: The symbol and the unit of each field of a `Fuel`.
_FIELDS = {
    **{atom: (f"n_{{{atom.upper()}}}", "kmol/kg") for atom in "chons"},
    "moisture": ("", "kg/kg"),
    "ash": ("", "kg/kg"),
    "hhv": ("Q_{0}", "kJ/kg"),
    "moles": ("", "kmol/kg"),
}
_NOT_PRINTED = ("moisture", "ash", "moles")


def fuel_of(page: Page, working: Page, helper: Page) -> Fuel:
    """Its inputs go on `page`. The result holds steps."""
    shown, spellings = _names(page.book.text)
    names, shares = _inputs(page, shown, spellings)
    helper.section("section.known")
    table = helper.table(len(shown), numbered=True)
    listed = table.column("column.component", "", "", list(shown.values()), span=2)
    page.validations += [(cell, listed) for cell in names]
    known = [
        table.column(f"part.{key}", *_FIELDS[key], column)
        for key, column in zip(Fuel._fields, zip(*shown, strict=True), strict=True)
    ]
    order = list(shown)
    others = [order.index(in_analysis(fuel, catalogue())) + 1 for fuel in order]
    analysed = table.column("column.analysed", "", "", others)
    helper.row += 1
    table = helper.table(len(spellings))
    words = table.column("column.component", "", "", map(Verbatim, spellings), span=2)
    rows = [order.index(fuel) + 1 for fuel in spellings.values()]
    numbers = table.column("heading.number", "", "", rows)

    helper.section("section.fuel")
    table = helper.table(len(names), numbered=True)
    found = [
        where(share > 0, lookup(name, words, numbers), 1)
        for name, share in zip(names, shares, strict=True)
    ]
    places = table.column("heading.number", "", "", found, digits=0)
    analysis = np.sum(shares * (places == order.index(CARBON) + 1)) > 0
    found = [where(analysis, index(analysed, i), i) for i in places]
    places = table.column("column.analysed", "", "", found, digits=0)
    parts = {
        key: table.column(f"part.{key}", *_FIELDS[key], [index(column, i) for i in places])
        for key, column in zip(Fuel._fields, known, strict=True)
    }
    pairs = list(zip(shares, parts["moles"], strict=True))
    masses = table.column("column.mass", "", "kg", [x * Fuel(moles=n).weight for x, n in pairs])
    gases = np.sum(table.column("column.gas", "", "%", [where(n > 0, x, 0) for x, n in pairs]))
    page.require((gases == 0) | (gases > np.sum(shares) - 1e-9), "refusal.mixed")
    working.section("section.fuel")
    return Fuel(
        **{
            key: (helper if key in _NOT_PRINTED else working).step(
                f"mixed_{key}",
                *_FIELDS[key],
                np.sum(masses * column) / np.sum(masses),
                equation="",
                label=f"part.{key}",
            )
            for key, column in parts.items()
        }
    )


def _names(text: Labels) -> tuple[dict[Fuel, str], dict[str, Fuel]]:
    """Each fuel's name in the drop-down list, and what every spelling stands for."""
    # In a cell, "#2 oil" would look like an error.
    spellings = {name: fuel for name, fuel in catalogue().items() if name[0] != "#"}
    shown: dict[Fuel, str] = {}
    for key in text.under("fuel_options"):
        fuel = component(text.english(key))
        shown[fuel] = text(key)
        spellings |= dict.fromkeys(text.spellings(key), fuel)
    # The rest go by their chemical formula.
    for name in sorted(spellings, key=lambda name: not name[0].isupper()):
        shown.setdefault(spellings[name], Verbatim(name))
    return shown, spellings


def _inputs(page: Page, shown: dict[Fuel, str], spellings: dict[str, Fuel]) -> tuple[Any, Any]:
    book = page.book
    items = _items(book, spellings)
    table = page.table(len(items), numbered=True, wrap=False)
    given, amounts = [Verbatim(name) for name, _ in items], [share for _, share in items]
    names: Any = table.inputs("fuel", "", None, given, span=5, label="column.component")
    shares: Any = table.inputs("share", "", _SHARE, amounts, span=2, label="column.share")
    for name, share in zip(names, shares, strict=True):
        typed = str(name.value or "").strip()
        if typed:
            name.definition = Verbatim(typed) if typed in spellings else shown[component(typed)]
        elif share.value:
            raise InputError(f"{share.name} is given, but {name.name} names no component")
    book.forget_values()
    page.require(is_whole(np.sum(shares)), "refusal.total", total=np.sum(shares))
    return names, shares


def _items(book: NamedCells, spellings: dict[str, Fuel]) -> list[tuple[str, float]]:
    """`fuel`, a name or a composition as the worksheet functions take it, fills all the rows."""
    typed = str(book.overrides.take("fuel", book.text("fuel_options.natural_gas")).value).strip()
    items = [(typed, 100.0)] if typed in spellings else composition(typed)
    if sum(share for _, share in items) < 2:
        items = [(name, round(100 * share, 10)) for name, share in items]
    return items + [("", 0.0)] * (_ROWS - len(items))
