"""Condensation: on the tubes of heaters and condensers, and inside level tubes."""

from collections.abc import Callable

import numpy as np

from xlthermo.assignments.exchanger_types import _tubes
from xlthermo.assignments.exchanger_types._sheet import Sheet
from xlthermo.assignments.exchanger_types._streams import Balance, Stream
from xlthermo.layout import Cell
from xlthermo.physics.shared import works
from xlthermo.physics.shared.constants import GRAVITY
from xlthermo.physics.tubes import tube_condensation_alpha
from xlthermo.physics.two_phase import flow_condensation_alpha, vertical_condensation_alpha
from xlthermo.recording.expr import Values, where

#: Of a film of water or ammonia, W/(m²·K): the first approximation.
_USUAL_ALPHA = 8000
#: Chato's α = 0.555·(g·ρ²·λ³·r/(μ·d·Δt))^¼ has this factor, 0.555^(4/3), once Δt is put as q/α.
_CHATO = 0.456
#: Below this Reynolds number at the inlet, a vapour is too slow to drive its condensate.
_SLOW_VAPOUR = 35000


def heater(s: Sheet) -> Values:
    balance = Balance(s)
    vapour, water = balance.hot, balance.cold
    balance.counterflow()
    _, d = s.choose("velocity_cold", "d_outer")
    count = s.step("tubes", s["passes"] * _tubes.divide(water))
    alpha = _tubes.alpha(water)
    _tubes.wall(water, vapour)
    rest = s.step("r_rest", _tubes.inner_resistance(s, alpha))
    if s.kind.form == "vertical":
        outer = falling_film(vapour, s["film_height"], rest)
    else:
        # The mean number of tubes above one another in a round bundle.
        rows = s.step("column", np.maximum(2 / 3 * np.sqrt(count), 1))
        liquid = _condensate(vapour)
        outer = _film(vapour, rest, lambda dt: tube_condensation_alpha(d, dt, *liquid, rows))
    area = _tubes.size(s, 1 / outer + rest)
    length = s.step("length", area / (np.pi * d * count))
    water.lose(_tubes.friction(water, s["passes"] * length))
    return _tubes.price(s, count)


class InTubes:
    """A vapour that condenses inside level tubes, by the greater of two film coefficients.

    Slow vapour lets the film run down the wall into a stream at the bottom (Chato). Fast vapour
    drives it along the tube (Shah, at half the dryness).
    """

    def __init__(self, vapour: Stream) -> None:
        self._vapour, s = vapour, vapour.sheet
        s.book.also_used.append(works.BERGMAN)
        flow, bore = vapour["mass_flux"], s["d_inner"]
        reynolds = s.step("reynolds_vapour", flow * bore / vapour["mu_vapour"])
        liquid = vapour["mu"], vapour["k"], vapour["pr"]
        driven = flow_condensation_alpha(flow, 0.5, bore, *liquid, vapour.p_reduced)
        self._driven = s.step("alpha_driven", where(reynolds > _SLOW_VAPOUR, driven, 0))

    def at(self, flux: Values) -> Values:
        """α at the heat `flux` on the inner surface."""
        return np.maximum(self._draining(flux), self._driven)

    def alpha(self, flux: Values) -> Cell:
        """The same, as steps."""
        draining = self._vapour.sheet.step("alpha_draining", self._draining(flux))
        return self._vapour.step("alpha", np.maximum(draining, self._driven))

    def _draining(self, flux: Values) -> Values:
        rho, mu, k, heat = _condensate(self._vapour)
        bore = self._vapour.sheet["d_inner"]
        return _CHATO * k * (GRAVITY * rho**2 * 1000 * heat / (mu * bore * flux)) ** (1 / 3)


def falling_film(vapour: Stream, height: Values, rest: Cell) -> Cell:
    """α of the condensate on an upright surface, behind which lies the resistance `rest`."""
    liquid = *_condensate(vapour), vapour["pr"]
    return _film(vapour, rest, lambda dt: vertical_condensation_alpha(height, dt, *liquid))


def _film(vapour: Stream, rest: Cell, alpha: Callable[[Values], Values]) -> Cell:
    s = vapour.sheet
    whole = s["dt_mean"]
    guess = whole / (1 + _USUAL_ALPHA * rest)
    dt = s.settle("dt_film", guess, lambda dt: whole / (1 + alpha(dt) * rest))
    return vapour.step("alpha", alpha(dt))


def _condensate(vapour: Stream) -> tuple[Cell, Cell, Cell, Cell]:
    """A superheated vapour's whole heat stands for the latent one."""
    return vapour["rho"], vapour["mu"], vapour["k"], vapour["dh"]
