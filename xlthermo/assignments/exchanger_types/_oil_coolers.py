"""Shell-and-tube oil coolers: the Bell–Delaware method, step by step, for Re above 100."""

import numpy as np

from xlthermo.assignments.exchanger_types import _tubes
from xlthermo.assignments.exchanger_types._sheet import Sheet, section_of
from xlthermo.assignments.exchanger_types._streams import Balance, Stream
from xlthermo.layout import Cell
from xlthermo.physics import shell_side
from xlthermo.physics.exchangers import lmtd_f
from xlthermo.recording.expr import Values

_ALONG = shell_side.PITCHES["triangular"][0]
#: The share of the bundle's circle that the lanes between the passes leave to the tubes.
_FILLED = 0.9


def cooler(s: Sheet) -> Values:
    balance = Balance(s)
    oil, water = balance.hot, balance.cold
    s.page.require(s["passes"] % 2 == 0, "refusal.even", value=s["passes"])
    balance.corrected(lmtd_f(*oil.ends, *water.ends))
    t_wall = s.step("t_wall", water["t_mean"] + s["dt_wall"])
    s.require_above("t_mean_hot", "t_wall")
    s.page.require(t_wall >= 20, "refusal.cold_wall", value=t_wall)
    at_wall = s.step(
        "viscosity_factor", (oil["mu"] / balance.table("oil").at("mu", t_wall)) ** 0.14
    )

    s.choose("velocity_cold", "spacing_ratio")
    count = s.step("tubes", s["passes"] * _tubes.divide(water))
    inner = _tubes.alpha(water)
    _shell(oil, count)
    outer = _film(oil, at_wall)
    _tubes.wall(water, oil)
    area = _tubes.size(s, 1 / outer + _tubes.inner_resistance(s, inner))
    length = s.step("length", area / (np.pi * s["d_outer"] * count))
    oil.lose(_drop(oil, s.step("baffles", length / s["spacing"] - 1), at_wall))
    water.lose(_tubes.friction(water, s["passes"] * length))
    return _tubes.price(s, count)


def _shell(oil: Stream, count: Cell) -> None:
    """The shell that holds the tubes, and its sections."""
    s = oil.sheet
    d, cut, pitch = s["d_outer"], s["baffle_cut"], s["pitch_ratio"] * s["d_outer"]
    centres = s.step("d_centres", pitch * np.sqrt(4 * _ALONG * count / (np.pi * _FILLED)))
    shell = s.step("d_shell", centres + d + s["gap_bundle"])
    spacing = s.step("spacing", s["spacing_ratio"] * shell)
    share = s.step("window_share", shell_side.shell_window_share(shell, centres, cut))
    cross = s.step("area_cross", spacing * (s["gap_bundle"] + centres * (1 - 1 / s["pitch_ratio"])))
    window = shell_side.shell_window_share(1, 1, cut) * section_of(shell)
    s.step("area_window", window - count * share * section_of(d))
    s.step("leak_shell", shell * s["gap_baffle"] / 2 * (np.pi - np.arccos(1 - 2 * cut)))
    s.step("leak_tubes", np.pi / 4 * s["gap_tube"] * (2 * d + s["gap_tube"]) * count * (1 - share))
    s.step("rows", shell * (1 - 2 * cut) / (_ALONG * pitch))
    s.step("rows_window", 0.8 * (shell * cut - (shell - centres) / 2) / (_ALONG * pitch))
    oil.step("velocity", oil["mass_flow"] / (oil["rho"] * cross))


def _film(oil: Stream, at_wall: Cell) -> Cell:
    s = oil.sheet
    reynolds = _tubes.reynolds(oil, s["d_outer"])
    factors = {
        ("colburn", "friction_hot"): shell_side.shell_ideal_bank(reynolds, s["pitch_ratio"]),
        ("j_leak", "r_leak"): shell_side.shell_leakage(
            s["leak_shell"], s["leak_tubes"], s["area_cross"]
        ),
        ("j_bypass", "r_bypass"): shell_side.shell_bypass(
            s["spacing"] * s["gap_bundle"] / s["area_cross"], reynolds
        ),
    }
    for names, values in factors.items():
        for name, value in zip(names, values, strict=True):
            s.step(name, value)
    window = s.step("j_window", 1.27 - 1.44 * s["window_share"])
    ideal = s["colburn"] * reynolds * oil["pr"] ** (1 / 3) * at_wall
    return _tubes.film(oil, ideal * window * s["j_leak"] * s["j_bypass"], s["d_outer"])


def _drop(oil: Stream, baffles: Cell, at_wall: Cell) -> Values:
    s = oil.sheet
    head = oil["rho"] * oil["velocity"] ** 2
    rows = (baffles - 1) * s["rows"] * s["r_leak"] + 2 * (s["rows"] + s["rows_window"])
    across = s.step("dp_across", 2 * oil["friction"] * head * rows * s["r_bypass"] / at_wall)
    turn = (1 + 0.3 * s["rows_window"]) * head * s["area_cross"] / s["area_window"]
    return across + s.step("dp_windows", baffles * turn * s["r_leak"])
