"""The heat balance: each stream's flow and properties, and the mean temperature difference."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from xlthermo.assignments.exchanger_types._properties import ISOBARS, SUPERHEATS, PropertyTable
from xlthermo.assignments.exchanger_types._sheet import Sheet
from xlthermo.layout import Cell
from xlthermo.layout.notation import looked_up
from xlthermo.physics import gases
from xlthermo.physics.exchangers import hx_effectiveness, lmtd
from xlthermo.physics.two_phase import WATER_CRITICAL_PRESSURE
from xlthermo.recording.expr import Expr, Values

#: The critical pressure, MPa, and the molar mass, kg/kmol.
_CONSTANTS = {"water": (WATER_CRITICAL_PRESSURE, 18.015), "ammonia": (11.363, 17.031)}
_TRANSPORT = ("rho", "mu", "k", "pr")


@dataclass(frozen=True)
class Stream:
    """One side's cells by their names without the side: `stream["rho"]` is rho_hot, say."""

    sheet: Sheet
    side: str
    fluid: str

    def __getitem__(self, name: str) -> Cell:
        return self.sheet[self.named(name)]

    def __contains__(self, name: str) -> bool:
        return self.named(name) in self.sheet

    def named(self, name: str) -> str:
        return f"t_{self.side}{name[1:]}" if name in ("t_in", "t_out") else f"{name}_{self.side}"

    def step(self, name: str, value: Values, **shown: Any) -> Cell:
        return self.sheet.step(self.named(name), value, **shown)

    @property
    def substance(self) -> str:
        return "ammonia" if "ammonia" in self.fluid else "oil" if self.fluid == "oil" else "water"

    @property
    def changes_phase(self) -> bool:
        return self.fluid.startswith(("condensing", "boiling"))

    @property
    def ends(self) -> tuple[Cell, Cell]:
        """The temperatures that drive the heat, at its inlet and outlet."""
        if self.changes_phase:
            return self["t_sat"], self["t_sat"]
        return self["t_in"], self["t_out" if "t_out" in self else "t_sat"]

    @property
    def p_reduced(self) -> Values:
        p = self.sheet["p_hot" if self.side == "hot" else "p_cold"]
        return p / self.sheet.constant("p_critical", _CONSTANTS[self.substance][0])

    @property
    def molar_mass(self) -> Cell:
        return self.sheet.constant("molar_mass", _CONSTANTS[self.substance][1])

    def lose(self, dp: Values, volume: Values | None = None, **shown: Any) -> None:
        """The pressure drop. A vapour's is priced as the work that would make it good."""
        if volume is None:
            volume = self["mass_flow"] / self["rho_vapour" if self.changes_phase else "rho"]
        machine = "eta_pump" if self.fluid.endswith(("water", "oil")) else "eta_fan"
        self.sheet.pumping.append(volume * self.step("dp", dp, **shown) / self.sheet[machine])


class Balance:
    """Works out `hot`, `cold` and their logarithmic mean difference, as steps."""

    def __init__(self, s: Sheet) -> None:
        self.sheet = s
        self._tables: dict[str, PropertyTable] = {}
        s.page.section("section.balance")
        self.hot, self.cold = (Stream(s, side, fluid) for side, fluid in s.kind.fluids.items())
        for stream in (self.hot, self.cold):
            stream.step("mass_flow", s["duty"] / (1000 * stream.step("dh", self._heat(stream))))
        (hot_in, hot_out), (cold_in, cold_out) = self.hot.ends, self.cold.ends
        s.require_above(hot_in.name, cold_out.name)
        s.require_above(hot_out.name, cold_in.name)
        self.log_mean = lmtd(hot_in, hot_out, cold_in, cold_out)

    def counterflow(self) -> Cell:
        """The mean difference of counterflow, or of any flow if a stream changes its phase."""
        return self._log_mean("dt_mean")

    def corrected(self, factor: Values) -> Cell:
        s = self.sheet
        log_mean = s["dt_log"] if "dt_log" in s else self._log_mean("dt_log")
        return s.step("dt_mean", log_mean * s.step("correction", factor))

    def crossflow(self, crossings: Values) -> Cell:
        """Crossings that follow each other in counterflow. The larger stream is mixed in each."""
        s = self.sheet
        if self.hot.changes_phase or self.cold.changes_phase:
            return self.counterflow()
        ntu, ratio = self.transfer_units()
        one = s.step("effectiveness_pass", hx_effectiveness(ntu / crossings, ratio))
        left = 1 + np.log(1 - one * ratio) / ratio
        s.page.require(left > 0, "refusal.crossflow")
        return self.corrected(-ntu / (crossings * np.log(left)))

    def transfer_units(self) -> tuple[Cell, Cell]:
        """Those of counterflow, and the ratio of the heat capacity rates."""
        s, hot, cold = self.sheet, self.hot, self.cold
        changes = hot["t_in"] - hot["t_out"], cold["t_out"] - cold["t_in"]
        ntu = s.step("ntu", np.maximum(*changes) / self._log_mean("dt_log"))
        return ntu, s.step("capacity_ratio", np.minimum(*changes) / np.maximum(*changes))

    def table(self, fluid: str) -> PropertyTable:
        if fluid not in self._tables:
            self._tables[fluid] = PropertyTable(self.sheet.book, fluid)
        return self._tables[fluid]

    def saturated(self, stream: Stream, t: Cell) -> None:
        """The properties of both phases at the saturation temperature `t`."""
        moving = stream.side in (self.sheet.kind.inside, "boiling")
        for name in (*_TRANSPORT, *(("rho_vapour", "mu_vapour") if moving else ())):
            stream.step(name, self.table(stream.substance).at(name, t))

    def _log_mean(self, name: str) -> Cell:
        (hot_in, hot_out), (cold_in, cold_out) = self.hot.ends, self.cold.ends
        a, b = hot_in - cold_out, hot_out - cold_in
        equal = abs(self.sheet.book.value(a - b)) < 1e-3
        shown = None if equal else (a - b) / np.log(a / b)
        return self.sheet.step(name, self.log_mean, numbers=shown)

    def _heat(self, stream: Stream) -> Values:
        """What a kilogram gives or takes, kJ. Its properties become steps on the way."""
        s = self.sheet
        if "p" in stream and stream.fluid != "air":
            self._saturation(stream)
        if stream.changes_phase:
            return self._phase_change(stream)
        warm, cool = stream.ends if stream.side == "hot" else stream.ends[::-1]
        s.require_above(warm.name, cool.name)
        t = stream.step("t_mean", (warm + cool) / 2)
        if stream.fluid == "steam":
            return self._steam(stream, warm, cool, t)
        if stream.fluid in ("air", "flue_gas", "wet_gas"):
            return self._gas(stream, warm, cool, t)
        table = self.table(stream.substance)
        for end in (warm, cool):
            self._require_within(end, *table.numbers["t"][[0, -1]])
        for name in ("cp", *_TRANSPORT):
            stream.step(name, table.at(name, t))
        heat = stream["cp"] * (warm - cool)
        if stream.fluid == "steaming_water":
            return heat + s["dryness"] * stream.step("latent", table.at("latent", warm))
        return heat

    def _saturation(self, stream: Stream) -> None:
        table = self.table(stream.substance)
        limits = table.numbers["p"][[1, -2]]
        if stream.fluid == "steam":
            limits = ISOBARS[0], ISOBARS[-1]
        self._require_within(stream["p"], *limits)
        stream.step("t_sat", table.t_sat(stream["p"]))

    def _phase_change(self, stream: Stream) -> Values:
        s, t = self.sheet, stream["t_sat"]
        if stream.side == "hot" or s.kind.inside == "cold":
            self.saturated(stream, t)
        latent = stream.step("latent", self.table(stream.substance).at("latent", t))
        if "t_in" in stream:
            s.require_above(stream["t_in"].name, t.name)
            return latent + s["cp_vapour"] * (stream["t_in"] - t)
        return s["dryness"] * latent if "dryness" in s else latent

    def _steam(self, stream: Stream, warm: Cell, cool: Cell, t: Cell) -> Values:
        table, p, t_sat = self.table("steam"), stream["p"], stream["t_sat"]
        self.sheet.require_above(cool.name, t_sat.name)
        self._require_within(warm, t_sat, t_sat + SUPERHEATS[-1])
        for name in _TRANSPORT:
            stream.step(name, table.superheated(name, p, t - t_sat))
        return table.superheated("h", p, warm - t_sat) - table.superheated("h", p, cool - t_sat)

    def _gas(self, stream: Stream, warm: Cell, cool: Cell, t: Cell) -> Values:
        prefix = "air" if stream.fluid == "air" else "flue_gas"
        for end in (warm, cool):
            self._require_within(end, *getattr(gases, f"{prefix.upper()}_RANGE"))

        def of(name: str, symbol: str, at: Cell) -> Values:
            more = [stream["p"]] if name == "rho" and "p" in stream else []
            return looked_up(getattr(gases, f"{prefix}_{name}")(at, *more), symbol, at, *more)

        for name, symbol in zip(_TRANSPORT, ("ρ", "μ", "λ", "Pr"), strict=True):
            stream.step(name, of(name, symbol, t))
        if stream.fluid != "wet_gas":
            return of("h", "h", warm) - of("h", "h", cool)
        s = self.sheet
        self._require_within(cool, 1, 90)
        left = s.step("moisture_out", self.saturated_moisture(cool))
        s.require_above("moisture", "moisture_out")
        return wet_enthalpy(warm, s["moisture"]) - wet_enthalpy(cool, left)

    def saturated_moisture(self, t: Values) -> Values:
        """Of flue gas at 1 atm, whose dry part has 30 kg/kmol."""
        p = self.table("water").at("p", t)
        return 0.6 * p / (0.101325 - p)

    def _require_within(self, cell: Cell, low: Values, high: Values) -> None:
        low, high = (x if isinstance(x, Expr) else float(f"{x:.3g}") for x in (low, high))
        fields = {"name": cell.name, "value": cell, "low": low, "high": high, "unit": cell.unit}
        self.sheet.page.require((cell >= low) & (cell <= high), "refusal.range", **fields)


def wet_enthalpy(t: Values, moisture: Values) -> Values:
    """Of wet flue gas, kJ per kg of the dry gas, from water at 0 °C."""
    return t + moisture * (2501 + 1.88 * t)
