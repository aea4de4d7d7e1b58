"""A workbook whose inputs, results and charts are in SI or in US units. Its working is in SI."""

import dataclasses
import functools
from collections.abc import Iterable, Mapping
from typing import Any

from xlthermo.assignments.framework.case import Case
from xlthermo.core.arguments import Number
from xlthermo.core.units import conversion
from xlthermo.layout import Axis, Cell, Page, Table
from xlthermo.layout.inputs import is_number
from xlthermo.recording.expr import Span, Values, where

_US = {
    "°C": "°F",
    "K": "Δ°F",
    "1/K": "1/°F",
    "mm": "in",
    "m": "ft",
    "m/s": "mph",
    "MPa": "psig",
    "kPa": "psia",
    "kW": "kBtu/h",
    "W/m": "Btu/(h·ft)",
    "W/(m·K)": "Btu·in/(h·ft²·°F)",
    "kJ/kg": "Btu/lb",
    "kg/h": "lb/h",
    "g/kg": "gr/lb",
    "m³/h": "cfm",
    "m³/kg": "ft³/lb",
    "Nm³/h": "scf/h",
    "$/GJ": "$/MMBtu",
    "$/m³": "$/ft³",
    "$/m²": "$/ft²",
    "t/h": "klb/h",
    "$/t": "$/klb",
    "MWh/year": "MMBtu/year",  # of heat, as is the next
    "$/MWh": "$/MMBtu",
    "$/(m·year)": "$/(ft·year)",
}
#: Cubic feet at 60 °F in a cubic metre at 0 °C, both at one atmosphere.
_SCF = 37.3258
_LIMITS = ("above", "at_least", "below", "at_most")


@functools.cache
def _to_us(unit: str, us: str) -> tuple[float, float]:
    if unit == "Nm³/h":
        return _SCF, 0
    factor, offset = conversion(unit.replace("$", "1"), us.replace("$", "1"))
    return float(f"{factor:.12g}"), float(f"{offset:.12g}")


class Units:
    """Each `unit` and `kind` that it takes is the SI one. `working` is the page of the steps.

    `own` gives the US unit for further SI units, or in place of the usual one.
    """

    def __init__(self, case: Case, own: Mapping[str, str] | None = None) -> None:
        self._us_units = {**_US, **(own or {})}
        self.us, self._book = case.request.units == "us", case.book
        self.working = case.book.page("page.working")
        self.working.title("page.working")
        if self.us:
            self.working.note("about.si")

    @functools.cached_property
    def _converted(self) -> Page:
        page = self._book.page("page.units", last=True)
        page.title("page.units")
        return page

    def converts(self, unit: str) -> bool:
        return self.us and unit in self._us_units

    def name(self, unit: str) -> str:
        """The unit that is shown."""
        return self._us_units[unit] if self.converts(unit) else unit

    def words(self, unit: str) -> str:
        """The same, for a sentence."""
        return self._book.text.unit(self.name(unit))

    def shown(self, unit: str, value: Values) -> Values:
        """An SI value in the unit that is shown."""
        if not self.converts(unit):
            return value
        factor, offset = _to_us(unit, self.name(unit))
        return value * factor + offset if offset else value * factor

    def si(self, unit: str, value: Values) -> Values:
        """A `value` as the sheet shows it, converted back to the SI `unit`."""
        if not self.converts(unit):
            return value
        factor, offset = _to_us(unit, self.name(unit))
        return (value - offset if offset else value) / factor

    def kind(self, kind: Number) -> Number:
        """`kind` with the unit that is shown, and its limits in that unit."""
        if not self.converts(kind.unit):
            return kind
        limits: dict[str, Any] = {
            key: round(float(self.shown(kind.unit, limit)), 8)
            for key in _LIMITS
            if (limit := getattr(kind, key)) is not None
        }
        return dataclasses.replace(kind, unit=self.name(kind.unit), hint="", **limits)

    def default(self, unit: str, value: float | tuple[float, float]) -> float:
        """A pair gives a round number in each system; one SI value is rounded to three digits."""
        if isinstance(value, tuple):
            return value[self.us]
        return float(f"{self.shown(unit, value):.3g}") if self.converts(unit) else value

    def input(
        self,
        page: Page,
        name: str,
        symbol: str,
        kind: Number,
        default: Any,
        *,
        share: bool = False,
        label: Any = None,
    ) -> Cell:
        """An input on `page`; the result is its SI value. A `share` is shown in %.

        Its `label` is by default its name. In US units, NAME_us comes first, if there is one.
        """
        label = label or name
        shown = f"{name}_us" if self.us and f"{name}_us" in self._book.text else label
        given = self.default(kind.unit, default)
        cell = page.input(name, symbol, self.kind(kind), given, label=shown)
        if share:
            cell.digits = "0.0%"
        if not self.converts(kind.unit):
            return cell
        value = self.si(kind.unit, cell)
        return self._converted.step(
            f"{name}_si", symbol, kind.unit, value, equation="", label=label
        )

    def step(self, name: str, symbol: str, unit: str, value: Values, **options: Any) -> Cell:
        """A step of the working. Its plain name is kept for the result that is shown."""
        own = f"{name}_si" if self.converts(unit) else name
        return self.working.step(own, symbol, unit, value, **{"label": name, **options})

    def results(self, page: Page, *steps: Cell) -> None:
        """Show `steps` as results. `book.results` then has them by their plain names."""
        page.results(*map(self._result, steps))

    def _result(self, step: Cell) -> Cell:
        if not self.converts(step.unit):
            return step
        name, value = step.name.removesuffix("_si"), self.shown(step.unit, step)
        value = where(is_number(step), value, step)
        look: dict[str, Any] = {"equation": "", "digits": step.digits, "label": step.label}
        return self._converted.step(name, step.symbol, self.name(step.unit), value, **look)

    def column(
        self,
        table: Table,
        label: Any,
        symbol: str,
        unit: str,
        values: Iterable[Any],
        **options: Any,
    ) -> Span:
        """A column of SI `values` in the unit that is shown."""
        shown = [self.shown(unit, value) for value in values]
        return table.column(label, symbol, self.name(unit), shown, **options)

    def axis(self, label: Any, unit: str, **options: Any) -> Axis:
        return Axis(label, self.name(unit), **options)
