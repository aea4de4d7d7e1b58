"""The reference values as live cells: IF97's own series for regions 1, 2 and 4, or add-in calls."""

import functools
from collections.abc import Callable

import numpy as np

from xlthermo.assignments.fluid_properties._course import expansion
from xlthermo.assignments.fluid_properties._steps import Step, newton
from xlthermo.layout import PageSet, Verbatim
from xlthermo.physics import gases, steam
from xlthermo.physics.steam.if97 import coefficients, regions
from xlthermo.physics.steam.if97.regions import R
from xlthermo.physics.steam.if97.state import KELVIN
from xlthermo.recording.expr import Values, sheet_form, where

_ATMOSPHERE = 0.101325
_P_BORDER = 16.529  # MPa: above it, region 3 lies between water and steam
_MARGIN = 0.01  # K: keeps a state off the saturation line
_SERIES = {
    "water": (coefficients.REGION_1, "γ = Σ n·(7.1 − p/16.53)^{I}·(1386/T − 1.222)^{J}"),
    "ideal": (coefficients.REGION_2_IDEAL, "γ_{0} = ln p + Σ n·(540/T)^{J}"),
    "residual": (coefficients.REGION_2_RESIDUAL, "γ = γ_{0} + Σ n·p^{I}·(540/T − 0.5)^{J}"),
}


class Reference:
    """A method that takes a `step` puts there the cells that its plain formula needs."""

    def __init__(self, book: PageSet) -> None:
        self._book = book

    @functools.cached_property
    def _columns(self) -> dict[str, list[Values]]:
        """I, J and n of each series, on a page that is added when a formula first needs it."""
        page = self._book.page("page.if97", last=True)
        page.title("if97.title")
        page.note("if97.about")
        columns: dict[str, list[Values]] = {}
        for name, (terms, equation) in _SERIES.items():
            page.section(f"if97.{name}")
            page.note(Verbatim(equation))
            table = page.table(len(terms), numbered=True)
            i, j, n = zip(*terms, strict=True)
            columns[name] = [
                table.column("if97.exponent", "I", "", i, span=2),
                table.column("if97.exponent", "J", "", j, span=2),
                table.column("if97.coefficient", "n", "", n, span=3, digits="0.0000000000000E+00"),
            ]
        return columns

    def _sum(self, series: str, x: Values, y: Values, dx: int = 0, dy: int = 0) -> Values:
        """Σ n·xᴵ·yᴶ, or its derivative by x or by y."""
        i, j, n = self._columns[series]
        if series != "ideal":
            n = n * i * x ** (i - 1) if dx else n * x**i
        return np.sum(n * j * y ** (j - 1) if dy else n * y**j)

    def water(self, name: str, p: Values, t: Values) -> Values:
        """The "h", "s" or "v" of region 1."""
        x, y = 7.1 - p / 16.53, 1386 / (t + KELVIN) - 1.222
        if name == "v":
            return -R * (t + KELVIN) / 16530 * self._sum("water", x, y, dx=1)
        h = R * 1386 * self._sum("water", x, y, dy=1)
        return h if name == "h" else h / (t + KELVIN) - R * self._sum("water", x, y)

    def vapour(self, name: str, p: Values, t: Values) -> Values:
        """The "h", "s" or "v" of region 2."""
        tau = 540 / (t + KELVIN)
        if name == "v":
            return R / 1000 * (t + KELVIN) * (1 / p + self._sum("residual", p, tau - 0.5, dx=1))
        slope = self._sum("ideal", p, tau, dy=1) + self._sum("residual", p, tau - 0.5, dy=1)
        if name == "h":
            return R * 540 * slope
        gibbs = np.log(p) + self._sum("ideal", p, tau) + self._sum("residual", p, tau - 0.5)
        return R * (tau * slope - gibbs)

    def _either(self, call: Values, form: Callable[[], Values]) -> Values:
        return call if self._book.addin else sheet_form(call, form())

    def of_state(self, name: str, p: Values, t: Values, *, liquid: bool = False) -> Values:
        functions = {"h": steam.steam_h_pt, "s": steam.steam_s_pt, "v": steam.steam_v_pt}
        series = self.water if liquid else self.vapour
        return self._either(functions[name](p, t), lambda: series(name, p, t))

    def steam_u(self, p: Values, t: Values) -> Values:
        return self._either(
            steam.steam("u", "p", p, "t", t),
            lambda: self.vapour("h", p, t) - 1000 * p * self.vapour("v", p, t),
        )

    def exergy(self, p: Values, t: Values, t_ambient: Values) -> Values:
        def form() -> Values:
            h, s = (self.vapour(n, p, t) - self.water(n, _ATMOSPHERE, t_ambient) for n in "hs")
            return h - (t_ambient + KELVIN) * s

        return self._either(steam.steam_exergy(p, self.of_state("h", p, t), t_ambient), form)

    def tsat(self, p: Values) -> Values:
        return self._either(steam.steam_tsat(p), lambda: regions.saturation_temperature(p))

    def psat(self, t: Values) -> Values:
        return self._either(steam.steam_psat(t), lambda: regions.saturation_pressure(t))

    def saturated(self, step: Step, name: str, x: int, t: Values) -> Values:
        series = self.vapour if x else self.water
        return self._either(
            steam.steam(name, "t", t, "x", x),
            lambda: series(name, step("p_saturation", "p_{s}", "MPa", self.psat(t)), t),
        )

    def _t_from(self, step: Step, name: str, p: Values, value: Values, lowest: Values) -> Values:
        """From the coldest steam Newton's method rises to the root and cannot leave region 2."""
        return newton(step, "t", "°C", lambda t: self.vapour(name, p, t) - value, lowest, lowest)

    def t_from_h(self, step: Step, p: Values, h: Values) -> Values:
        return self._either(
            steam.steam_t_ph(p, h), lambda: self._t_from(step, "h", p, h, coldest_steam(step, p))
        )

    def h_from_s(self, step: Step, p: Values, s: Values) -> Values:
        return self._either(
            steam.steam_h_ps(p, s),
            lambda: self.vapour("h", p, self._t_from(step, "s", p, s, coldest_steam(step, p))),
        )

    def p_from_h(self, step: Step, t: Values, h: Values) -> Values:
        """No worksheet function takes t and h, so this one uses the series with the add-in too."""
        start = densest_steam(step, t)
        return newton(step, "p", "MPa", lambda p: self.vapour("h", p, t) - h, start, 0.1)

    def work(self, step: Step, p: Values, t: Values, p_out: Values, efficiency: Values) -> Values:
        h_in = self.of_state("h", p, t)

        def form() -> Values:
            h = step("h_steam", "h", "kJ/kg", h_in)
            s = step("s_steam", "s", "kJ/(kg·K)", self.vapour("s", p, t))
            boils = step("t_saturation", "t_{s}", "°C", self.tsat(p_out))
            ends = {
                (name, x): series(name, p_out, boils)
                for name in "hs"
                for x, series in enumerate((self.water, self.vapour))
            }
            superheated = self.vapour("h", p_out, self._t_from(step, "s", p_out, s, boils))
            return expansion(step, h, s, ends, superheated, efficiency)

        return self._either(steam.steam_expansion_work(p, h_in, p_out, efficiency), form)

    def air_t(self, step: Step, h: Values) -> Values:
        return self._either(gases.air_t_h(h), lambda: _gas_t(step, gases.air_h, h))

    def flue_gas_t(self, step: Step, h: Values, *gas: Values) -> Values:
        return self._either(
            gases.flue_gas_t_h(h, *gas),
            lambda: _gas_t(step, lambda t: gases.flue_gas_h(t, *gas), h),
        )


def _gas_t(step: Step, enthalpy: Callable[[Values], Values], h: Values) -> Values:
    return newton(step, "t", "°C", lambda t: enthalpy(t) - h, h / 1.2, 0, iterations=3)


def coldest_steam(step: Step, p: Values) -> Values:
    """The low end of region 2 at `p`."""
    edge = where(p <= _P_BORDER, regions.saturation_temperature(p), regions.border23_temperature(p))
    return step("t_coldest", "t_{min}", "°C", edge + _MARGIN)


def densest_steam(step: Step, t: Values) -> Values:
    """The high end of region 2 at `t`, or 25 MPa."""
    boiling, border = regions.saturation_pressure(t), regions.border23_pressure(t)
    return step("p_highest", "p_{max}", "MPa", np.minimum(where(t <= 350, boiling, border), 25))


def hottest_water(p: Values) -> Values:
    """The high end of region 1 at `p`."""
    return where(p <= _P_BORDER, regions.saturation_temperature(p), 350) - _MARGIN
