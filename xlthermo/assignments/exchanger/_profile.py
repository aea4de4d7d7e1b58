"""The temperatures along the hot stream's path, and what those of the wall imply."""

from collections.abc import Sequence

import numpy as np

from xlthermo.assignments.exchanger._model import Unit
from xlthermo.assignments.exchanger._report import State
from xlthermo.assignments.exchanger._working import Steps
from xlthermo.layout import Axis, Chart, Line, Page
from xlthermo.recording.expr import Span, Values, where

_POINTS = 21
_TRIPLE_POINT = 0.000612  # MPa
#: Above this mean temperature, °C, flue gas radiates a noticeable part of its heat.
_RADIATES_ABOVE = 400


def declare(page: Page, step: Steps, title: str, unit: Unit, state: State) -> None:
    """The chart and the verdicts go on `page`, and the table under `title` on that of `step`."""
    hot, cold = state.streams
    drop, rise = hot.t_in - state.outlets[0], state.outlets[1] - cold.t_in
    cold_start = where(unit.counter, state.outlets[1], cold.t_in)
    cold_change = where(unit.counter, -rise, rise)
    step.page.section(title)
    decay = state.transfer.u * state.area * (drop + cold_change) / state.duty
    decay = step("decay", "m", "", np.maximum(decay, -700), "decay")

    table = step.page.table(_POINTS)
    along = table.column("along", "x", "", np.linspace(0, 1, _POINTS).round(6).tolist(), digits=2)
    area = table.column("area_passed", "x·F", "m²", [x * state.area for x in along])
    shares = [
        where(abs(decay) < 1e-6, x, (1 - np.exp(-decay * x)) / (1 - np.exp(-decay))) for x in along
    ]
    passed = table.column("duty_passed", "q", "", shares, digits=3)

    def temperatures(label: str, symbol: str, values: Sequence[Values]) -> Span:
        return table.column(label, symbol, "°C", values, digits=2, span=2)

    t_hot = temperatures("side.hot", "t_{1}", [hot.t_in - q * drop for q in passed])
    t_cold = temperatures("side.cold", "t_{2}", [cold_start + q * cold_change for q in passed])
    walls = [state.transfer.walls(a, b, a - b) for a, b in zip(t_hot, t_cold, strict=True)]
    hot_wall = temperatures("wall.hot", "t_{w1}", [pair[0] for pair in walls])
    cold_wall = temperatures("wall.cold", "t_{w2}", [pair[1] for pair in walls])
    _wall_verdicts(page, unit, state, hot_wall, cold_wall)
    lines = [
        Line("side.hot", area, t_hot, colour=1),
        Line("wall.hot", area, hot_wall, style="dashed", colour=1),
        Line("wall.cold", area, cold_wall, style="dashed", colour=0),
        Line("side.cold", area, t_cold, colour=0),
    ]
    ends = {"first": t_hot[0] - t_cold[0], "last": t_hot[-1] - t_cold[-1]}
    nearer_hot = t_hot[0] - hot_wall[0] < cold_wall[0] - t_cold[0]
    side = where(nearer_hot, *(page.book.text(f"says.nearer_{x}") for x in ("hot", "cold")))
    says = page.book.say("says.profile", side=side, **{k: np.round(x, 1) for k, x in ends.items()})
    axes = Axis("area_passed", "m²", low=0), Axis("property.t", "°C")
    page.chart(Chart("section.profile", *axes, lines, says=says), rows=17)


def _wall_verdicts(page: Page, unit: Unit, state: State, hot_wall: Span, cold_wall: Span) -> None:
    (hot, cold), text = state.streams, page.book.text
    dew_point = unit.tables.t_sat(np.maximum(unit.share_h2o * hot.p, _TRIPLE_POINT))
    boils = unit.cold.water & (np.max(cold_wall) >= cold.t_sat)
    freezes = (unit.hot.water | unit.hot.steam) & (np.min(hot_wall) <= 0)
    wet = unit.flue_gas & (np.min(hot_wall) <= dew_point)
    fault = where(boils, text("verdict.wall_boils"), text("verdict.wall_freezes"))
    page.verdict(
        ~(boils | freezes | wet), "verdict.wall_sound", where(wet, text("verdict.wall_wet"), fault)
    )
    radiates = unit.flue_gas & ((hot.t_in + state.outlets[0]) / 2 > _RADIATES_ABOVE)
    page.verdict(~radiates, "verdict.no_radiation", "verdict.radiation")
