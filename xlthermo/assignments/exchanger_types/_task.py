"""Which exchanger a variant is, and its inputs."""

from typing import Any

from xlthermo import data
from xlthermo.assignments.exchanger_types._sheet import Kind, Sheet
from xlthermo.assignments.framework.case import Case
from xlthermo.assignments.framework.variants import EXAMPLE, key_formula
from xlthermo.errors import InputError
from xlthermo.layout import Given, Page
from xlthermo.layout.inputs import is_number
from xlthermo.recording.expr import Values, excel, lookup, where

TYPES = 26
#: The task that `example` stands for.
FIRST_SHOWN = 17
_TERMS = {
    "price_electricity": Given(0.85, "origin.course"),
    "hours": Given(7000, "origin.course"),
    "capital_rate": Given(0.12, "origin.course"),
    "depreciation_rate": Given(0.08, "origin.variant"),
}
_MACHINES = {"eta_pump": Given(0.85, "origin.course"), "eta_fan": Given(0.7, "origin.variant")}


def state(case: Case, page: Page) -> Sheet:
    """Name the task. A template's picker reaches the tasks that are worked in the same way."""
    text, number = case.book.text, _number(case)
    kind = _kind(number)
    name = text(f"type.{number}")
    if case.request.template:
        alike = [n for n in range(1, TYPES + 1) if _shape(n) == _shape(number)]
        fits = is_number(excel("MATCH", _place, _key(case), alike, 0))
        listed = ", ".join(map(str, alike))
        words = (text(f"template.{key}", listed=listed) for key in ("fits", "other"))
        page.check(fits, *words, name="variant_check")
        name = where(fits, lookup(_key(case), alike, [text(f"type.{n}") for n in alike]), "")
    page.section(name)
    page.note(f"method.{kind.name}")
    return Sheet(page, kind)


def inputs(case: Case, s: Sheet) -> None:
    """Each value that the task's row has: the duty and the apparatus, the prices, the limits."""
    number = _number(case)
    row = case.row(f"exchanger_types/{s.kind.table}", key=_key(case), title="title")
    own = _columns(number)
    for column in row.table.columns[1:]:
        if column not in own and row.values[column] is not None:
            raise InputError(f"the table gives {column}, which variant {number} does not have")
    prices = [name for name in own if name.startswith("price_")]
    limits = [name for name in own if name.endswith(("_min", "_max"))]
    s.page.section("inputs")
    for name in own:
        if name not in prices + limits:
            s.input(name, row[name])
    s.page.section("section.prices")
    driven = [machine for machine in _MACHINES if machine in _machines(s.kind)]
    terms = {name: row[name] for name in prices} | _TERMS | {m: _MACHINES[m] for m in driven}
    for name, given in terms.items():
        s.input(name, given)
    s.page.section("section.limits")
    for name in limits:
        s.input(name, row[name])
        low = name.removesuffix("_max") + "_min"
        if name.endswith("_max") and low in s:
            s.require_above(name, low)


def _machines(kind: Kind) -> set[str]:
    """What drives the streams that lose pressure. One that fills a shell or a pool loses none."""
    still = {"heater": "hot", "spiral": "hot", "submerged": "cold"}.get(kind.name)
    fluids = [kind.fluids[side] for side in kind.fluids if side != still]
    return {"eta_pump" if fluid.endswith(("water", "oil")) else "eta_fan" for fluid in fluids}


def _number(case: Case) -> int:
    return FIRST_SHOWN if case.variant == EXAMPLE else int(case.variant)


def _key(case: Case) -> Values:
    if not case.request.template:
        return float(_number(case))
    return where(case.picker == EXAMPLE, FIRST_SHOWN, key_formula("variant", case.picker))


def _kind(number: int) -> Kind:
    row = data.load("exchanger_types/types").rows[number - 1]
    fluids = {side: row[side] for side in ("hot", "cold")}
    return Kind(row["kind"], row["table"], fluids, row["inside"] or "", row["form"] or "")


def _columns(number: int) -> list[str]:
    table = data.load(f"exchanger_types/{_kind(number).table}")
    (row,) = (row for row in table.rows if row["variant"] == number)
    return [column for column in table.columns[1:] if row[column] is not None]


def _shape(number: int) -> tuple[Kind, list[str]]:
    return _kind(number), _columns(number)


def _place(value: Any, items: list[int], _: int) -> int | None:
    return items.index(value) + 1 if value in items else None
