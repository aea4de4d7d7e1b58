"""What the exchanger has to do: the heat balance, and the streams as the correlations take them."""

from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

import numpy as np

from xlthermo.assignments._plant.units import Units
from xlthermo.assignments.exchanger_design import _fluids
from xlthermo.assignments.exchanger_design._steps import Rows, Step, notation
from xlthermo.assignments.exchanger_design._streams import TEMPERATURE, FluidTable, Stream
from xlthermo.core.arguments import Number
from xlthermo.errors import InputError
from xlthermo.layout import Cell, Page
from xlthermo.physics.shared.quantities import ABSOLUTE_ZERO
from xlthermo.recording.expr import Values, where

_FLOW = Number("kg/s", above=0, at_most=1e4)
#: What may fix a duty, each with its default in SI and in US units.
_TERMS = {
    "duty": (Number("kW", above=0, at_most=1e7), (1000, 3500)),
    "flow_hot": (_FLOW, (10, 80_000)),
    "t_hot_out": (TEMPERATURE, (60, 140)),
    "flow_cold": (_FLOW, (12, 95_000)),
    "t_cold_out": (TEMPERATURE, (45, 115)),
}
#: Approximations of an outlet temperature, on which the mean heat capacity depends a little.
_APPROXIMATIONS = 5
#: A water fouls as a warm one does if the other stream is above this, in °C.
_WARM = 115


class Flow(NamedTuple):
    """A stream at its mean temperature, in kg/s, kg/m³, kJ/(kg·K), mPa·s and W/(m·K).

    `mu_ratio` is a liquid's viscosity over that at the wall, and 1 for a gas.
    """

    flow: Values
    rho: Values
    cp: Values
    mu: Values
    k: Values
    prandtl: Values
    mu_ratio: Values


class Service(NamedTuple):
    """The duty in kW and both streams. If the hot one condenses, `hot` is its vapour.

    `condensate` is then the ρ, μ, λ and latent heat of its film, in the units of FLUID.
    """

    duty: Values
    hot: Flow
    cold: Flow
    t_wall: Values
    condensate: tuple[Values, Values, Values, Values] | None


class Streams:
    """Both streams, and those of the duty, the flows and the outlets that are `known`."""

    def __init__(self, page: Page, units: Units, *, plates: bool, rating: bool) -> None:
        self.hot, self.cold = (Stream(page, units, side, plates=plates) for side in ("hot", "cold"))
        page.section("section.duty")
        page.side_note("about.rating" if rating else "about.duty")
        self.known: dict[str, Cell] = {}
        given = [name for name in _TERMS if name in page.book.overrides]
        names = self._to_rate(given) if rating else self._to_size(given)
        for name in (name for name in _TERMS if name in names):
            symbol = notation(page.book.text, name).symbol
            self.known[name] = units.input(page, name, symbol, *_TERMS[name])
        if self.hot.vapour and "t_hot_in" in page.book.overrides:
            raise InputError("a vapour enters saturated: give p_hot, and no t_hot_in")
        t_hot = _WARM if self.hot.vapour else self.hot.t_in.value
        # Not the cold outlet, so that an exchanger is rated with the fouling that it was sized for.
        t_cold = t_hot if t_hot >= _WARM else (t_hot + self.cold.t_in.value) / 2
        for stream, warmest in ((self.hot, t_hot), (self.cold, t_cold)):
            stream.add_fouling(units, warmest, plates=plates)

    def _to_rate(self, given: Collection[str]) -> set[str]:
        flows = {"flow_cold"} if self.hot.vapour else {"flow_hot", "flow_cold"}
        if surplus := [name for name in given if name not in flows]:
            raise InputError(
                f"rating finds {surplus[0]}, so it cannot be set: give "
                f"{' and '.join(sorted(flows))}, or leave out the dimensions to have one picked"
            )
        return flows

    def _to_size(self, given: Collection[str]) -> set[str]:
        """Three terms fix a duty, unless they are all of one stream. Defaults fill them up."""

        def is_too_much(names: set[str]) -> bool:
            sides = ({"duty", f"flow_{x}", f"t_{x}_out"} for x in ("hot", "cold"))
            return len(names) > 3 or names in sides

        fixed = {"t_hot_out"} if self.hot.vapour else set()
        if fixed & set(given):
            raise InputError(
                "a vapour leaves as saturated condensate: give p_hot, and no t_hot_out"
            )
        names = fixed | set(given)
        if is_too_much(names):
            raise InputError(
                f"{', '.join(given)} fix the heat balance twice: leave one of them out"
            )
        for name in ("t_hot_out", "t_cold_out", "flow_cold" if fixed else "flow_hot", "flow_cold"):
            if not is_too_much(names | {name}):
                names.add(name)
        return names - fixed

    def tabulate(self, helper: Page, working: Page, step: Step) -> None:
        """Give the streams their properties, and a vapour its temperature."""
        hot, cold = self.hot, self.cold
        if hot.vapour:
            own_hot = hot.fluids(cold)
            self._vapour = self._saturated(helper, working)
            hot.t_in = step("t_hot_in", self._vapour["t_in"] + ABSOLUTE_ZERO)
            self._latent = step("latent", self._vapour["latent"])
        working.require(hot.t_in > cold.t_in, "refusal.inlets", t=np.round(hot.t_in, 1))
        own = own_hot if hot.vapour else hot.fluids(cold), cold.fluids(hot)
        table = FluidTable(helper, [*map(_fluids.listed, _fluids.LISTED), *own[0], *own[1]])
        for stream, fluids in zip((hot, cold), own, strict=True):
            stream.tabulate(helper, table, fluids)

    def _saturated(self, helper: Page, working: Page) -> dict[str, Values]:
        low, high, terms, _ = self.hot.saturation
        p, told = self.hot.p, {"fluid": self.hot.name, "p": "p_hot", "low": low, "high": high}
        working.require((p >= low) & (p <= high), "refusal.pressure", **told)
        helper.section("section.vapour")
        table = helper.table(_fluids.TERMS)
        columns = {key: table.column(f"quantity.{key}", "", "", x) for key, x in terms.items()}
        return {key: _fluids.evaluated(x, low, high, p) for key, x in columns.items()}

    def balance(self, helper: Page, working: Page, step: Step) -> dict[str, Values]:
        """All five terms of the heat balance, from the three that are known."""
        terms: dict[str, Values] = dict(self.known)
        streams = (self.hot, self.cold)
        for end in (terms[key] for key in ("t_hot_out", "t_cold_out") if key in terms):
            self._require_between(working, end)
        heats: dict[str, Values] = {}  # that a kilogram gives or takes, in kJ
        for stream in streams:
            side, t_out = stream.side, terms.get(f"t_{stream.side}_out")
            if stream.vapour:
                heats[side], terms["t_hot_out"] = self._latent, stream.t_in
            elif t_out is not None:
                stream.require_range(working, t_out)
                terms[f"cp_{side}"] = step(f"cp_{side}", stream.mean_cp(t_out))
                change = stream.t_in - t_out if stream.is_hot else t_out - stream.t_in
                heats[side] = terms[f"cp_{side}"] * change
        if "duty" not in terms:
            side = next(side for side in heats if f"flow_{side}" in terms)
            terms["duty"] = step("duty", terms[f"flow_{side}"] * heats[side])
        for stream in streams:
            flow = f"flow_{stream.side}"
            if flow not in terms:
                terms[flow] = step(flow, terms["duty"] / heats[stream.side])
            elif stream.side not in heats:
                terms |= _outlet(helper, step, stream, terms["duty"], terms[flow])
                self._require_between(working, terms[f"t_{stream.side}_out"])
                stream.require_range(working, terms[f"t_{stream.side}_out"])
        return terms

    def _require_between(self, page: Page, t_out: Any) -> None:
        low, high = self.cold.t_in, self.hot.t_in
        told = {"t": np.round(t_out, 1), "low": np.round(low, 1), "high": np.round(high, 1)}
        name = t_out.name.removesuffix("_si")
        page.require((t_out > low) & (t_out < high), "refusal.outlet", name=name, **told)

    def assumed(self, step: Step, t_hot_out: Values, t_cold_out: Values) -> dict[str, Values]:
        """The terms of the balance in a rating, if the streams were to leave so."""
        terms: dict[str, Values] = {**self.known, "t_hot_out": t_hot_out, "t_cold_out": t_cold_out}
        for stream in (self.cold,) if self.hot.vapour else (self.hot, self.cold):
            name = f"cp_{stream.side}"
            terms[name] = step(name, stream.mean_cp(terms[f"t_{stream.side}_out"]))
        terms["duty"] = terms["flow_cold"] * terms["cp_cold"] * (t_cold_out - self.cold.t_in)
        if self.hot.vapour:
            terms["flow_hot"] = self.vapour_for(terms["duty"])
        return terms

    def vapour_for(self, duty: Values) -> Values:
        """The flow that condenses."""
        return duty / self._latent

    def service(self, step: Step, terms: Mapping[str, Values]) -> Service:
        """The streams at their mean temperatures, and at an estimate of the wall's."""
        flows, weights, means = [], [], []
        for stream in (self.hot, self.cold):
            side = stream.side
            t = step(f"t_mean_{side}", (stream.t_in + terms[f"t_{side}_out"]) / 2)
            if stream.vapour:
                rho, cp, mu, k = (stream.at(key, t) for key in _fluids.PROPERTIES)
                mu = 1000 * mu
            else:
                rho, cp = step(f"rho_{side}", stream.at("rho", t)), terms[f"cp_{side}"]
                mu = step(f"mu_{side}", 1000 * stream.at("mu", t))
                k = step(f"k_{side}", stream.at("k", t))
            flows.append((terms[f"flow_{side}"], rho, cp, mu, k))
            # How film coefficients compare at the same velocity head, by Nu ~ Re^0.6·Pr^⅓.
            weights.append((k**2 * cp) ** (1 / 3) * rho**0.3 / mu**0.27)
            means.append(t)
        t_wall = step("t_wall", means[1] + (means[0] - means[1]) / (1 + weights[1] / weights[0]))

        def completed(stream: Stream, flow: Values, *properties: Values) -> Flow:
            rho, cp, mu, k = properties
            prandtl = step(f"prandtl_{stream.side}", cp * mu / k)
            ratio = where(stream.is_gas, 1, mu / (1000 * stream.at("mu", t_wall)))
            return Flow(flow, rho, cp, mu, k, prandtl, step(f"mu_ratio_{stream.side}", ratio))

        cold = completed(self.cold, *flows[1])
        if not self.hot.vapour:
            return Service(terms["duty"], completed(self.hot, *flows[0]), cold, t_wall, None)
        rho, mu = step("rho_hot", self._vapour["rho"]), step("mu_hot", 1000 * self._vapour["mu"])
        rho_film, mu_film, k_film = (
            self.hot.at(key, (means[0] + t_wall) / 2) for key in ("rho", "mu", "k")
        )
        vapour = Flow(terms["flow_hot"], rho, 1, mu, 1, 1, 1)  # only its pressure drop is needed
        condensate = rho_film, mu_film, k_film, self._latent
        return Service(terms["duty"], vapour, cold, t_wall, condensate)


def _outlet(
    helper: Page, step: Step, stream: Stream, duty: Values, flow: Values
) -> dict[str, Values]:
    """The outlet temperature and the mean heat capacity of a stream whose flow is known."""

    def outlet(cp: Values) -> Values:
        change = duty / (flow * cp)
        return stream.t_in - change if stream.is_hot else stream.t_in + change

    cp_name, t_name = f"cp_{stream.side}", f"t_{stream.side}_out"
    rows, t_out = Rows(helper, "section.approximations"), stream.t_in
    for number in range(1, _APPROXIMATIONS):
        put = rows.row(number)
        t_out = put(t_name, outlet(put(cp_name, stream.mean_cp(t_out))))
    cp = step(cp_name, stream.mean_cp(t_out))
    return {cp_name: cp, t_name: step(t_name, outlet(cp))}
