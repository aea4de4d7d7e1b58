"""Heaters and condensers: a vapour condenses on a bundle of tubes that carry water."""

from collections.abc import Callable

import numpy as np

from xlthermo.assignments.exchanger_types import _tubes
from xlthermo.assignments.exchanger_types._sheet import Sheet
from xlthermo.assignments.exchanger_types._streams import Balance, Stream
from xlthermo.layout import Cell
from xlthermo.physics.tubes import tube_condensation_alpha
from xlthermo.physics.two_phase import vertical_condensation_alpha
from xlthermo.recording.expr import Values

#: Of a film of water or ammonia, W/(m²·K): the first approximation.
_USUAL_ALPHA = 8000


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
