"""The two streams: their inputs, and their properties as formulas."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from xlthermo.assignments._plant.units import Units
from xlthermo.assignments.exchanger_design import _fluids
from xlthermo.assignments.exchanger_design._fluids import LISTED, PROPERTIES, TERMS, Fluid
from xlthermo.core.arguments import Choice, Number
from xlthermo.errors import InputError
from xlthermo.layout import Given, Page
from xlthermo.physics.materials import SERVICE, fouling_r
from xlthermo.physics.shared.quantities import ABSOLUTE_ZERO
from xlthermo.recording.expr import Span, Values, index, match, where

TEMPERATURE = Number("°C", at_least=-150, at_most=1000)
_PRESSURE = Number("MPa", at_least=0.002, at_most=30, hint="it is absolute")
_FOULING = Number("m²·K/W", at_least=0, at_most=0.01)
#: Plates foul far less than the tubes that the tables of fouling are for.
_PLATES_FOUL = 0.2
#: For a word in a fluid's name, the service of FOULING_R that stands in until the user names one.
_SERVICES = {
    "%": "glycol solution",
    "water": "treated cooling water",
    "Therminol": "thermal oil",
    "flue": "natural gas flue gas",
    "air": "compressed air",
}
#: The share of its pressure that a vapour may lose, unless the user says otherwise.
_VAPOUR_LOSES = 0.05
_ANY_OTHER = "refrigerant liquid"


class Stream:
    """The hot or the cold stream. Its inputs go on `page`, and `tabulate` gives it its properties.

    A `vapour` is the name of what condenses, if anything does. Its `t_in` is then a step, which
    the caller adds, and its properties are those of its condensate.
    """

    def __init__(self, page: Page, units: Units, side: str, *, plates: bool) -> None:
        self.side, self.is_hot, self._page = side, side == "hot", page
        self.mark = "1" if self.is_hot else "2"
        overrides, key = page.book.overrides, f"fluid_{side}"
        given = overrides.take(key, "water")
        self.name = self._spelled(key, str(given.value).strip())
        self.vapour = _fluids.vapour_in(self.name)
        if self.vapour and (plates or not self.is_hot):
            raise InputError(page.book.text.english("refusal.vapour"))
        is_known = self.name in LISTED or _fluids.is_brine(self.name) or self.vapour == "water"
        options = [self.name] if self.vapour else list(dict.fromkeys([*LISTED, self.name]))
        page.section(f"section.{side}")
        self.choice = page.choice(key, Choice("", options), "water", label="fluid")
        self.shown_name = page.book.names[key]
        self._is_guess = not is_known and f"p_{side}" not in overrides

        is_gas = self.name in ("air", "flue gas")
        p = (0.11, 1) if is_gas else (0.6, 75)
        self.p = units.input(page, f"p_{side}", f"p_{{{self.mark}}}", _PRESSURE, p)
        self.t_in: Any = None
        if not self.vapour:
            t_in = (90, 195) if self.is_hot else (20, 70)
            self.t_in = units.input(page, f"t_{side}_in", f"t′_{{{self.mark}}}", TEMPERATURE, t_in)
        dp: Any = (3, 0.5) if is_gas else (50, 7)
        if self.vapour:  # it condenses at a lower temperature as it loses pressure
            dp = float(f"{min(10, 1000 * _VAPOUR_LOSES * self.p.value):.2g}")
        self.dp_max = units.input(
            page, f"dp_max_{side}", f"[Δp_{{{self.mark}}}]", Number("kPa", above=0), dp
        )

    def _spelled(self, key: str, typed: str) -> str:
        """The name as `LISTED` has it, if it is there in any language."""
        if not typed:
            raise InputError(f"{key} is empty: name a fluid, such as water")
        for name in LISTED:
            spellings = [name, *self._page.book.text.spellings(f"{key}_options.{name}")]
            if typed.casefold() in map(str.casefold, spellings):
                return name
        return typed

    def add_fouling(self, units: Units, warmest: float, *, plates: bool) -> None:
        """The input of its fouling. By default it is that of the service that the user names, or
        else of a usual one. A water fouls more if it gets warm, as `warmest` says in °C."""
        page, key = self._page, f"service_{self.side}"
        usual = next((x for word, x in _SERVICES.items() if word in self.name), _ANY_OTHER)
        if self.name == "water" and self.is_hot:
            usual = "engine jacket water"  # a closed circuit
        typed = page.book.overrides.take(key, "steam" if self.vapour == "water" else usual).value
        service = SERVICE.accept(key, typed)
        allowance = fouling_r(service, warmest) * (_PLATES_FOUL if plates else 1)
        value = float(f"{units.shown(_FOULING.unit, allowance):.5g}")
        given = Given(value, "origin.plates" if plates else "origin.fouling", service)
        name = f"fouling_{self.side}"
        self.fouling = units.input(page, name, f"R_{{{self.mark}}}", _FOULING, (given, given))
        page.book.names[name].digits = 6

    def fluids(self, other: "Stream") -> list[Fluid]:
        """What the stream's cell may name besides `LISTED`: the fluid that the user has named."""
        if self.name in LISTED:
            return []
        if self.vapour:
            self.saturation, found = _fluids.condensing(self.vapour, self.p.value)
        else:
            facing = other.t_in.value
            found = _fluids.named(self.name, self.p.value, self.t_in.value, facing)
        if self._is_guess:
            raise InputError(f"give p_{self.side}, the pressure of {self.name}")
        return [found._replace(name=f"{self.name} ({self.mark})")]

    def tabulate(self, helper: Page, table: "FluidTable", own: Sequence[Fluid]) -> None:
        """Copy the row of the stream's fluid from `table`, for the formulas to read."""
        key = self.choice
        for found in own:
            key = where(self.choice == self.name, found.name, self.choice)
        self._facts, self._terms = table.picked(helper, f"section.{self.side}", key)
        low, high, self._p_least, self._p_most, self._p_gas, a, b, c = self._facts
        boiling = where(a == 0, high, a / (np.log(1e6 * self.p) + c) - b)
        highest = high if self.vapour else np.minimum(high, boiling)
        limits = helper.table(1)
        self.t_least = limits.column("column.t_least", "", "°C", [low + ABSOLUTE_ZERO])[0]
        self.t_most = limits.column("column.t_most", "", "°C", [highest + ABSOLUTE_ZERO])[0]

    @property
    def is_gas(self) -> Values:
        return self._p_gas > 0

    def at(self, quantity: str, t: Values) -> Values:
        """One of `PROPERTIES` at the temperature `t`, in the units of FLUID."""
        low, high = self._facts[:2]
        value = _fluids.evaluated(self._terms[quantity], low, high, t - ABSOLUTE_ZERO)
        return value * where(self.is_gas, self.p / self._p_gas, 1) if quantity == "rho" else value

    def mean_cp(self, t_out: Values) -> Values:
        """The mean heat capacity from the inlet to `t_out`, by Gauss's rule of two points."""
        ts = (self.t_in + share * (t_out - self.t_in) for share in (0.211325, 0.788675))
        return sum(self.at("cp", t) for t in ts) / 2

    def holds_at(self, t: Values) -> Values:
        """Whether the fluid is known at `t`, and is still in its phase."""
        return (t >= self.t_least - 1e-6) & (t <= self.t_most + 1e-6)

    def require_range(self, page: Page, t_out: Values) -> None:
        """Refuse a pressure, an inlet or an outlet at which the properties do not hold."""
        if self.vapour:
            return
        told: dict[str, Any] = {"fluid": self.name, "p": f"p_{self.side}"}
        within = (self.p >= self._p_least) & (self.p <= self._p_most)
        page.require(within, "refusal.pressure", low=self._p_least, high=self._p_most, **told)
        told |= {"low": np.round(self.t_least, 1), "high": np.round(self.t_most, 1)}
        for end, t in (("in", self.t_in), ("out", t_out)):
            name = f"t_{self.side}_{end}"
            page.require(self.holds_at(t), "refusal.range", name=name, t=np.round(t, 1), **told)


class FluidTable:
    """A row for each fluid on a helper page: its limits, and the terms of its polynomials."""

    _FACTS = ("T_{min}", "T_{max}", "p_{min}", "p_{max}", "p_{0}", "a", "b", "c")

    def __init__(self, helper: Page, fluids: Sequence[Fluid]) -> None:
        helper.section("section.fluids")
        helper.note("about.fluids")
        table = helper.table(len(fluids))
        self._names = table.column("fluid", "", "", [x.name for x in fluids], span=2)
        facts = [(*x.curves[:2], *x.pressures, x.p_gas, *x.boils) for x in fluids]
        self._facts = [
            table.column("", symbol, "", values)
            for symbol, values in zip(self._FACTS, zip(*facts, strict=True), strict=True)
        ]
        self._terms = {
            key: [
                table.column(
                    f"quantity.{key}", str(i), "", [x.curves.terms[key][i] for x in fluids]
                )
                for i in range(TERMS)
            ]
            for key in PROPERTIES
        }

    def picked(self, helper: Page, title: str, name: Values) -> tuple[Span, dict[str, Span]]:
        """The limits and the terms of the fluid `name`, in columns of their own."""
        helper.section(title)
        row = helper.table(1).column("chosen_row", "", "", [match(name, self._names)], digits=0)[0]
        table = helper.table(TERMS)

        def copied(label: str, columns: Sequence[Span]) -> Span:
            return table.column(label, "", "", [index(x, row) for x in columns], digits=5)

        facts = copied("column.limits", self._facts)
        return facts, {key: copied(f"quantity.{key}", x) for key, x in self._terms.items()}
