"""Packs of chevron plates, and the spiral plate heater."""

import numpy as np

from xlthermo.assignments.exchanger_types import _condensing, _tubes
from xlthermo.assignments.exchanger_types._sheet import Sheet
from xlthermo.assignments.exchanger_types._streams import Balance, Stream
from xlthermo.layout import Cell
from xlthermo.physics import channels
from xlthermo.physics.tubes import tube_dp
from xlthermo.recording.expr import Values


def pack(s: Sheet) -> Values:
    """The streams have equally many channels. Water, which is little, makes several passes."""
    balance = Balance(s)
    hot, cold = balance.hot, balance.cold
    passes = s.get("passes", 1)
    if "passes" in s:
        balance.crossflow(1)
    else:
        balance.counterflow()
    _wall(hot, cold)
    w, gap = s.choose("velocity_hot", "gap")
    enlargement = corrugation(s)
    section = gap * s["width"]
    count = s.step("channels", hot["mass_flow"] / (hot["rho"] * w * section))
    cold.step("velocity", passes * cold["mass_flow"] / (cold["rho"] * count * section))
    area = _tubes.size(s, 1 / chevron_film(hot) + s["r_wall"] + 1 / chevron_film(cold))
    length = s.step("length", area / (2 * count * s["width"] * enlargement))
    hot.lose(chevron_drop(hot, length))
    cold.lose(passes * chevron_drop(cold, length))
    return s["price_area"] * area + s["price_plate"] * 2 * count


def corrugation(s: Sheet) -> Cell:
    """The hydraulic diameter. Gives the enlargement of the area."""
    enlargement, _ = channels.chevron_channel(1, s["wave_ratio"])
    cell = s.step("enlargement", enlargement)
    s.step("d_hydraulic", 2 * s["gap"] / cell)
    return cell


def chevron_film(stream: Stream) -> Cell:
    d, angle = stream.sheet["d_hydraulic"], stream.sheet["angle"]
    reynolds = _tubes.reynolds(stream, d)
    friction = stream.step("friction", channels.chevron_friction(reynolds, angle))
    return _tubes.film(stream, channels.leveque(friction, reynolds, stream["pr"], angle), d)


def chevron_drop(stream: Stream, length: Values) -> Values:
    flow = stream["velocity"], stream.sheet["d_hydraulic"], length, stream["rho"]
    return tube_dp(*flow, stream["friction"], stream["zeta"])


def spiral(s: Sheet) -> Values:
    """Water follows one channel, and steam condenses down the upright walls of the other."""
    balance = Balance(s)
    steam, water = balance.hot, balance.cold
    balance.counterflow()
    wall = _wall(steam, water)
    w, gap = s.choose("velocity_cold", "gap")
    width = s.step("width", water["mass_flow"] / (water["rho"] * w * gap))
    d = s.step("d_hydraulic", 2 * gap)
    # That of the widest spiral allowed, which errs on the safe side.
    curvature = s.step("curvature", d / s["d_shell_max"])
    nusselt = channels.spiral_nu(_tubes.reynolds(water, d), water["pr"], curvature)
    rest = s.step("r_rest", wall + 1 / _tubes.film(water, nusselt, d))
    area = _tubes.size(s, 1 / _condensing.falling_film(steam, width, rest) + rest)
    path = s.step("path", area / (2 * width))
    turn = gap + s["gap_steam"] + 2 * s["thickness"]
    s.step("d_shell", np.sqrt(s["d_core"] ** 2 + 4 * turn * path / np.pi))
    water.lose(channels.spiral_dp(water["mass_flow"], gap, width, path, water["rho"], water["mu"]))
    return s["price_area"] * area


def _wall(hot: Stream, cold: Stream) -> Cell:
    s = hot.sheet
    return s.step("r_wall", hot["r_fouling"] + s["thickness"] / s["k_wall"] + cold["r_fouling"])
