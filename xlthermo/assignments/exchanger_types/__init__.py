"""The cheapest design of each of 26 types of exchanger."""

import re

from xlthermo.assignments.exchanger_types import (
    _banks,
    _boiling,
    _built,
    _condensing,
    _contact,
    _oil_coolers,
    _optimum,
    _plates,
    _regenerator,
    _sketches,
    _stock,
    _task,
)
from xlthermo.assignments.exchanger_types._sheet import Sheet
from xlthermo.assignments.exchanger_types._task import FIRST_SHOWN, TYPES
from xlthermo.assignments.framework.case import Assignment, Case
from xlthermo.assignments.framework.variants import EXAMPLE, whole
from xlthermo.errors import UnknownNameError
from xlthermo.physics.shared import works
from xlthermo.recording.expr import Values

#: The working of each kind, which gives its price; its sketch; and the designs that can be built.
_KINDS = {
    "heater": (_condensing.heater, _sketches.shell, _stock.heater),
    "oil_cooler": (_oil_coolers.cooler, _sketches.shell, _stock.oil_cooler),
    "plain_bank": (_banks.bank, _sketches.bank, _stock.bank),
    "finned_bank": (_banks.bank, _sketches.bank, _stock.bank),
    "plates": (_plates.pack, _sketches.plates, _stock.plates),
    "spiral": (_plates.spiral, _sketches.spiral, _stock.spiral),
    "submerged": (_boiling.submerged, _sketches.kettle, _stock.submerged),
    "evaporator": (_boiling.evaporator, _sketches.bank, _stock.bank),
    "boiling_economiser": (_boiling.economiser, _sketches.bank, _stock.bank),
    "regenerator": (_regenerator.rotor, _sketches.rotor, _stock.regenerator),
    "deaerator": (_contact.deaerator, _sketches.trays, _stock.deaerator),
    "tower": (_contact.tower, _sketches.tower, _stock.tower),
}


def parse_variant(text: str) -> str:
    """The usual spelling of the task's number."""
    found = re.fullmatch(r"(?:[№#] ?)?0*([1-9][0-9]?)", whole(text))
    if found and int(found[1]) <= TYPES:
        return found[1]
    raise UnknownNameError(
        f"unknown variant {text[:40]!r}; give {EXAMPLE} or the number of a task, from 1 to {TYPES}"
    )


def declare(case: Case) -> None:
    page = case.front_page()
    sheet = _task.state(case, page)
    work, draw, propose = _KINDS[sheet.kind.name]
    sketch = page.sketch(says=f"says.{sheet.kind.name}", rows=12)
    _task.inputs(case, sheet)
    _costs(sheet, work(sheet))
    model, curves = _optimum.declare(sheet)
    _built.declare(sheet, model, curves, propose)
    draw(sketch, sheet)


def _costs(s: Sheet, price: Values) -> None:
    """The course's criterion (3.16): the yearly charge on the capital, and the electricity."""
    s.page.section("section.cost")
    price = s.step("price", price)
    power = s.step("power", sum(s.pumping))
    capital = s.step("cost_capital", (s["capital_rate"] + s["depreciation_rate"]) * price)
    running = s.step("cost_running", s["price_electricity"] * power * s["hours"] / 1000)
    s.step("cost", capital + running)


ASSIGNMENT = Assignment(
    "exchanger-types",
    declare,
    f"{EXAMPLE} (which is {FIRST_SHOWN}), or the number of a task, from 1 to {TYPES}",
    parse_variant,
    shared_labels=("_exchangers", "_plant_optimisation"),
    sources=(works.PLANTS,),
)
