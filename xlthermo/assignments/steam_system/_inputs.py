"""The plant's inputs, and the states of its steam that do not depend on the flows."""

import itertools
from typing import Any, NamedTuple

from xlthermo.assignments._plant.units import Units
from xlthermo.core.arguments import Choice, Number
from xlthermo.layout import Cell, Page
from xlthermo.layout.notation import looked_up
from xlthermo.physics import steam
from xlthermo.physics.shared.plants import HOURS, efficiency
from xlthermo.recording.expr import Values, where

#: The headers of a plant that has one, two or three, from the highest pressure down.
LEVELS = {1: ("hp",), 2: ("hp", "lp"), 3: ("hp", "mp", "lp")}
#: The subscript of each header's symbols.
MARK = {"hp": "1", "mp": "2", "lp": "3"}

PRESSURE = Number("MPa", at_least=0.105, at_most=20, hint="it is absolute")
FLOW = Number("t/h", at_least=0, at_most=5000)
SHARE = Number("", at_least=0, at_most=1, hint="60 % is 0.6")

#: The example's pressure, demand and returned share. A pair is a round value in SI and in US units.
_HEADERS: dict[str, tuple[Any, ...]] = {
    "hp": ((4.1, 600), (10, 20), 0.7),
    "mp": ((1.1, 150), (25, 55), 0.6),
    "lp": ((0.4, 40), (30, 65), 0.5),
}
#: The most steam that the example's turbine into each header takes.
_TURBINES = {"mp": (40, 90), "lp": (35, 75)}
_WATER = Number("°C", at_least=1, at_most=200)


class Saturation(NamedTuple):
    """A pressure, and the enthalpies of water and of steam that boil at it."""

    p: Values
    h_water: Cell
    h_steam: Cell


class Header(NamedTuple):
    """`demand` is what the processes take, and `returned` the share of it that comes back."""

    level: str
    boiling: Saturation
    demand: Values
    returned: Cell


class Drop(NamedTuple):
    """The two ways from one header to the next: a turbine, and a letdown with a water spray."""

    upper: Header
    lower: Header
    least: Cell
    most: Cell
    efficiency: Cell
    h_sprayed: Cell


class Turbine(NamedTuple):
    """A turbine that takes a set flow from the boiler's header."""

    flow: Cell
    h_exhaust: Cell


class Boiler(NamedTuple):
    h_steam: Cell
    efficiency: Cell
    blowdown: Cell
    #: The share of the blowdown that passes a flash vessel.
    flashed: Cell
    capacity: Cell


class Deaerator(NamedTuple):
    boiling: Saturation
    vent: Cell
    h_makeup: Cell
    h_condensate: Cell


class Prices(NamedTuple):
    """In $/GJ, $/kWh and $/t; and the hours in a year."""

    fuel: Cell
    power: Cell
    water: Cell
    hours: Cell


class Plant(NamedTuple):
    """Flows are in t/h, and enthalpies in kJ/kg."""

    boiler: Boiler
    headers: list[Header]
    drops: list[Drop]
    #: The share of each header's condensate that is flashed into the next header.
    flashed: Values
    #: The turbine from the highest of three headers to the lowest.
    through: Turbine | None
    condensing: Turbine
    condenser: Saturation
    generator: Cell
    deaerator: Deaerator
    prices: Prices


class Reader:
    """Puts the inputs on `page` and the states on the working.

    The example's turbines are there only if the plant `is_example`.
    """

    def __init__(self, page: Page, units: Units, *, is_example: bool) -> None:
        self._page, self._units, self._is_example = page, units, is_example

    def plant(self, levels: tuple[str, ...]) -> Plant:
        page = self._page
        self._units.working.section("section.states")
        page.section("section.headers")
        headers = self._headers(levels)
        top = headers[0].boiling
        flashed = self._share("flash_condensate", "φ_{c}", 1) if len(levels) > 1 else 0
        page.section("section.boiler")
        boiler = self._boiler(top)
        page.section("section.turbines")
        drops = list(itertools.starmap(self._drop, itertools.pairwise(headers)))
        through = None
        if len(levels) == len(MARK):
            through = self._turbine("hp_lp", "13", (8, 18), top, boiler, headers[-1].boiling.p)
        kind = Number("kPa", at_least=2, at_most=100)
        p_condenser = self._input("p_condenser", "p_{k}", kind, (10, 1.5)) / 1000
        condenser = self._saturation("condenser", "k", p_condenser)
        condensing = self._turbine("condensing", "k", (5, 10), top, boiler, p_condenser)
        generator = self._share("efficiency_generator", "η_{g}", 0.95, efficiency())
        page.section("section.deaerator")
        deaerator = self._deaerator(headers[-1].boiling.p)
        page.section("section.prices")
        prices = Prices(
            self._input("price_fuel", "C_{f}", Number("$/GJ", at_least=0), 8),
            self._input("price_power", "C_{e}", Number("$/kWh", at_least=0, at_most=1000), 0.1),
            self._input("price_water", "C_{w}", Number("$/t", at_least=0), 1.5),
            self._input("hours", "τ", HOURS, 8000),
        )
        machines = (through, condensing, condenser, generator)
        return Plant(boiler, headers, drops, flashed, *machines, deaerator, prices)

    def _headers(self, levels: tuple[str, ...]) -> list[Header]:
        headers: list[Header] = []
        for level in levels:
            (pressure, flow, share), mark = _HEADERS[level], MARK[level]
            p = self._input(f"p_{level}", f"p_{{{mark}}}", PRESSURE, pressure, "p", level)
            if headers:
                above = headers[-1]
                self._page.require(
                    p < above.boiling.p, "refusal.order", low=level, high=above.level
                )
            demand = self._input(f"demand_{level}", f"D_{{{mark}}}", FLOW, flow, "demand", level)
            back = self._input(f"return_{level}", f"r_{{{mark}}}", SHARE, share, "return", level)
            back.digits = "0.0%"
            headers.append(Header(level, self._saturation(level, mark, p), demand, back))
        return headers

    def _boiler(self, boiling: Saturation) -> Boiler:
        page, p = self._page, boiling.p
        # A temperature that the user sets must count, so only the example is superheated unasked.
        is_hot = self._is_example or "t_steam" in page.book.overrides
        kinds = Choice("", ("superheated", "saturated"))
        kind = page.choice("steam_kind", kinds, "superheated" if is_hot else "saturated")
        t = self._input("t_steam", "t_{s}", Number("°C", at_least=100, at_most=650), (400, 750))
        is_saturated, t_sat = kind == "saturated", steam.steam_tsat(p)
        t_sat = self._state("t_boiling", "t_{b}", "°C", looked_up(t_sat, "t′", p))
        page.require(is_saturated | (t > t_sat), "refusal.superheat", t=t_sat)
        h = where(is_saturated, boiling.h_steam, looked_up(steam.steam_h_pt(p, t), "h", p, t))
        blowdown = Number("", at_least=0, at_most=0.3, hint="3 % is 0.03")
        return Boiler(
            self._state("h_hp", "h_{1}", "kJ/kg", h, "h", "hp", equation=""),
            self._share("efficiency_boiler", "η_{b}", 0.85, efficiency()),
            self._share("blowdown", "b", 0.03, blowdown),
            self._share("flash_blowdown", "φ_{b}", 1),
            self._input("capacity", "D_{max}", FLOW, (120, 260)),
        )

    def _drop(self, upper: Header, lower: Header) -> Drop:
        way, mark = f"{upper.level}_{lower.level}", MARK[upper.level] + MARK[lower.level]
        size = _TURBINES[lower.level] if self._is_example else 0
        most = self._input(f"turbine_{way}_max", f"G_{{{mark},max}}", FLOW, size, "most", way)
        least = self._input(f"turbine_{way}_min", f"G_{{{mark},min}}", FLOW, 0, "least", way)
        self._page.require(least <= most, "refusal.limits", way=way)
        isentropic = self._efficiency(way, mark, 0.7)
        level, p = lower.level, lower.boiling.p
        kind, symbol = Number("K", at_least=1, at_most=400), f"Δt_{{{MARK[level]}}}"
        superheat = self._input(f"superheat_{level}", symbol, kind, (20, 35), "superheat", level)
        t = looked_up(steam.steam_tsat(p), "t′", p) + superheat
        t = self._state(f"t_sprayed_{level}", f"t_{{v{mark}}}", "°C", t, "t_sprayed", level)
        h = looked_up(steam.steam_h_pt(p, t), "h", p, t)
        h = self._state(f"h_sprayed_{level}", f"h_{{v{mark}}}", "kJ/kg", h, "h_sprayed", level)
        return Drop(upper, lower, least, most, isentropic, h)

    def _turbine(
        self, way: str, mark: str, size: Any, inlet: Saturation, boiler: Boiler, p_out: Values
    ) -> Turbine:
        size = size if self._is_example else 0
        flow = self._input(f"turbine_{way}", f"G_{{{mark}}}", FLOW, size, "turbine", way)
        h = exhaust_h(inlet.p, boiler.h_steam, p_out, self._efficiency(way, mark, 0.7))
        return Turbine(
            flow, self._state(f"h_exhaust_{way}", f"h_{{{mark}}}", "kJ/kg", h, "h_exhaust", way)
        )

    def _deaerator(self, p_lowest: Values) -> Deaerator:
        page = self._page
        kind = Number("MPa", at_least=0.02, at_most=1.5, hint="it is absolute")
        p = self._input("p_deaerator", "p_{d}", kind, (0.12, 3))
        page.require(p <= p_lowest, "refusal.deaerator")
        boiling = self._saturation("deaerator", "d", p)
        t_feed = self._state("t_feed", "t_{d}", "°C", looked_up(steam.steam_tsat(p), "t′", p))
        vent = self._share("vent_share", "a", 0.001, Number("", at_least=0, at_most=0.05))
        enthalpies = []
        for water, mark, usual in (("makeup", "w", (15, 60)), ("condensate", "c", (85, 185))):
            t = self._input(f"t_{water}", f"t_{{{mark}}}", _WATER, usual)
            page.require(t < t_feed, "refusal.water", water=water, t=t_feed)
            h = looked_up(steam.steam_h_pt(p, t), "h", p, t)
            enthalpies.append(self._state(f"h_{water}", f"h_{{{mark}}}", "kJ/kg", h))
        return Deaerator(boiling, vent, *enthalpies)

    def _saturation(self, place: str, mark: str, p: Values) -> Saturation:
        def enthalpy(phase: str, symbol: str, dryness: int) -> Cell:
            h = looked_up(steam.steam_h_px(p, dryness), symbol, p)
            name, marked = f"h_{phase}_{place}", f"{symbol}_{{{mark}}}"
            return self._state(name, marked, "kJ/kg", h, f"h_{phase}", place, equation="")

        return Saturation(p, enthalpy("water", "h′", 0), enthalpy("steam", "h″", 1))

    def _efficiency(self, way: str, mark: str, usual: float) -> Cell:
        name, symbol = f"efficiency_{way}", f"η_{{{mark}}}"
        cell = self._input(name, symbol, efficiency(), usual, "efficiency", way)
        cell.digits = "0.0%"
        return cell

    def _share(self, name: str, symbol: str, usual: float, kind: Number = SHARE) -> Cell:
        return self._units.input(self._page, name, symbol, kind, usual, share=True)

    def _input(self, name: str, symbol: str, kind: Number, usual: Any, *of: str) -> Cell:
        label = label_of(self._page, *of) if of else None
        return self._units.input(self._page, name, symbol, kind, usual, label=label)

    def _state(
        self, name: str, symbol: str, unit: str, value: Values, *of: str, **options: Any
    ) -> Cell:
        label = label_of(self._page, *of) if of else name
        return self._units.step(name, symbol, unit, value, label=label, digits=1, **options)


def label_of(page: Page, quantity: str, place: str) -> Any:
    """The words for a quantity that several headers or turbines have."""
    text = page.book.text
    return text(f"of.{quantity}", place=text(f"place.{place}"))


def exhaust_h(p_in: Values, h_in: Values, p_out: Values, isentropic: Values) -> Values:
    """The enthalpy after a turbine."""
    state = (p_in, h_in, p_out, isentropic)
    return looked_up(steam.steam_expansion_h(*state), "h", *state)
