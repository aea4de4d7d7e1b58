"""Banks of plain or finned tubes in a duct, which a gas crosses."""

from collections.abc import Callable

import numpy as np

from xlthermo.assignments.exchanger_types import _tubes
from xlthermo.assignments.exchanger_types._condensing import InTubes
from xlthermo.assignments.exchanger_types._sheet import Sheet
from xlthermo.assignments.exchanger_types._streams import Balance, Stream
from xlthermo.layout import Cell
from xlthermo.physics import fins, gas_radiation, tube_banks
from xlthermo.recording.expr import Values


def bank(s: Sheet) -> Values:
    balance = Balance(s)
    balance.crossflow(s["passes"])
    inside, gas = balance.hot, balance.cold
    if s.kind.inside == "cold":
        inside, gas = gas, inside
    duct = Duct(gas, inside)
    if inside.changes_phase:
        film = InTubes(inside)
        alpha = film.alpha(duct.settle_flux("flux_hot", film.at))
    else:
        alpha = _tubes.alpha(inside)
    _tubes.size(s, duct.with_inner_film(alpha))
    inside.lose(_tubes.friction(inside, duct.lay_out()))
    return _tubes.price(s, s["parallel"])


class Duct:
    """The gas's side, up to the `resistance` of its film. `ratio` is the area over the bare one."""

    def __init__(self, gas: Stream, inside: Stream) -> None:
        self.gas, self.sheet = gas, gas.sheet
        s, d = self.sheet, self.sheet["d_outer"]
        s.page.section("section.surface")
        self._pitches = s["pitch_across"] * d, s["pitch_along"] * d
        self.ratio: Values = 1
        blocking = self._fins() if "d_fin" in s else None
        speeding = tube_banks.tube_bank_velocity(1, d, *self._pitches, s.kind.form, blocking)
        s.step("opening", 1 / speeding, numbers=False)
        if "emissivity" in s:
            self._radiation(inside)
        s.choose(gas.named("velocity"), inside.named("velocity"))
        _tubes.divide(inside)
        _tubes.reynolds(gas, d)
        self.resistance = 1 / (self._finned_film() if "d_fin" in s else self._plain_film())
        _tubes.wall(inside, gas, self.ratio)

    def with_inner_film(self, alpha: Values) -> Values:
        """The whole resistance, on the outer area."""
        return self.resistance + _tubes.inner_resistance(self.sheet, alpha, self.ratio)

    def settle_flux(self, name: str, alpha: Callable[[Values], Values]) -> Cell:
        """The heat flux on the tubes' inner surface, where the film's `alpha` depends on it."""
        s = self.sheet
        inward = self.ratio * s["d_outer"] / s["d_inner"] * s["dt_mean"]
        guess = inward / (2 * self.resistance)
        return s.settle(name, guess, lambda q: inward / self.with_inner_film(alpha(q)))

    def lay_out(self) -> Values:
        """The bank that holds the area, and the gas's pressure drop. Gives a tube's whole path."""
        s, gas = self.sheet, self.gas
        tubes = s["parallel"] * s["passes"]
        length = s.step("length", s["area"] / (self.ratio * np.pi * s["d_outer"] * tubes))
        face = s.step("face", gas["mass_flow"] / (gas["rho"] * gas["velocity"] * s["opening"]))
        rows = s.step("rows", tubes * self._pitches[0] / s.step("width", face / length))
        shape = s["pitch_across"], s["pitch_along"]
        if "d_fin" not in s:
            s.step("zeta_row", tube_banks.tube_bank_zeta(gas["reynolds"], *shape, s.kind.form))
        elif s.kind.form == "staggered":
            s.step("zeta_row", tube_banks.finned_bank_zeta(gas["reynolds"], self.ratio, *shape))
        ends = s["passes"] * gas["zeta"] if "zeta" in gas else 1 + s["opening"] ** 2
        gas.lose((rows * s["zeta_row"] + ends) * gas["rho"] * gas["velocity"] ** 2 / 2)
        return s["passes"] * length

    def _fins(self) -> Values:
        """Their areas. Gives the width that a finned tube blocks."""
        s, (across, along) = self.sheet, self._pitches
        d, fin, thickness = s["d_outer"], s["d_fin"], s["fin_thickness"]
        nearest = along if s.kind.form == "inline" else np.hypot(across / 2, along)
        s.page.require(np.minimum(across, nearest) >= fin, "refusal.fins", value=fin)
        s.require_above("d_fin", "d_outer")
        s.require_above("fin_pitch", "fin_thickness")
        ratio, share = tube_banks.finned_tube_areas(d, fin, thickness, s["fin_pitch"])
        self.ratio = s.step("area_ratio", ratio)
        s.step("fin_share", share)
        # Schmidt's straight fin that is as efficient as the round one.
        s.step("fin_height", (fin - d + thickness) / 2 * (1 + 0.35 * np.log(fin / d)))
        return d + (fin - d) * thickness / s["fin_pitch"]

    def _radiation(self, inside: Stream) -> None:
        s = self.sheet
        beam = s.step("beam", gas_radiation.tube_bank_beam_length(s["d_outer"], *self._pitches))
        t_wall = s.step("t_wall", inside["t_mean"] + s["dt_wall"])
        s.require_above("t_mean_hot", "t_wall")
        alpha = gas_radiation.flue_gas_radiation_alpha(
            self.gas["t_mean"], t_wall, beam, emissivity=s["emissivity"]
        )
        s.step("alpha_radiation", alpha, numbers=False)

    def _plain_film(self) -> Values:
        s, gas = self.sheet, self.gas
        nusselt = tube_banks.tube_bank_nu(
            gas["reynolds"], gas["pr"], s["pitch_across"], s["pitch_along"], s.kind.form
        )
        alpha: Cell = _tubes.film(gas, nusselt, s["d_outer"])
        return alpha + s["alpha_radiation"] if "alpha_radiation" in s else alpha

    def _finned_film(self) -> Values:
        s, gas = self.sheet, self.gas
        nusselt = tube_banks.finned_bank_nu(gas["reynolds"], gas["pr"], self.ratio, s.kind.form)
        alpha = _tubes.film(gas, nusselt, s["d_outer"])
        fin = fins.fin_efficiency(s["fin_height"], s["fin_thickness"], s["k_fin"], alpha)
        whole = fins.surface_efficiency(s.step("eta_fin", fin), s["fin_share"])
        return s.step("eta_surface", whole) * alpha
