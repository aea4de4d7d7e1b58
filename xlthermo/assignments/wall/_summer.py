"""Summer: how much of the day's heat wave reaches the inner surface."""

from typing import Any

import numpy as np

from xlthermo.assignments._buildings.findings import Findings
from xlthermo.assignments.wall._inputs import Inputs
from xlthermo.layout import Cell, Page
from xlthermo.physics import thermal_stability as physics
from xlthermo.physics.thermal_stability import waves as _waves
from xlthermo.recording.expr import Span, excel, where

#: The norms ask for the check from this July mean, °C, and below this inertia.
_HOT_JULY, _LIGHT_WALL = 21, 4
_Y = "W/(m²·K)"


def declare(page: Page, given: Inputs, inertia: Cell, found: Findings) -> None:
    text, weather, t_july = page.book.text, given.weather, given.t_months[6]
    y, faces, wave = _layer_by_layer(page, given)
    page.section("section.summer")
    alpha = page.step("alpha_summer", "α_{s}", _Y, physics.summer_alpha(weather["wind_july"]))
    outdoors = physics.summer_amplitude(
        weather["dt_daily"], given.absorptance, weather["sun_max"], weather["sun_mean"], alpha
    )
    outside = page.step("amplitude_outside", "A_{e}", "K", outdoors, digits=1)
    product = excel("PRODUCT", np.prod, faces)
    damping = page.step(
        "damping",
        "ν",
        "",
        _waves.estimated_damping(inertia, product, y[-1], alpha),
        equation=text("equation.damping"),
        digits=1,
    )
    air = _waves.outdoor_air(wave, alpha)
    exact = page.step("damping_exact", "ν′", "", np.hypot(*air), digits=1)
    lag = page.step(
        "lag_hours",
        "ε",
        "h",
        _waves.lag_hours(*air, inertia),
        digits=1,
        equation="24·arg(t + q/α_{s})/(2π)",
    )
    # The estimate can be a quarter too high, so it must not pass a wall on its own.
    damped = outside / np.minimum(damping, exact)
    inside = page.step("amplitude_inside", "A_{i}", "K", damped, digits=3)
    limit = page.step(
        "amplitude_allowed",
        "A_{n}",
        "K",
        physics.summer_amplitude_limit(t_july),
        digits=2,
        equation=text("equation.amplitude_allowed"),
    )
    found.results += [damping, exact, lag, inside, limit]
    page.book.conclude(
        "concluded.summer",
        outside=np.round(outside, 1),
        inside=np.round(inside, 2),
        lag=np.round(lag, 1),
        norm=limit,
    )
    binding = (t_july >= _HOT_JULY) & (inertia < _LIGHT_WALL)
    found.add(
        "summer",
        inside <= limit,
        a=np.round(inside, 2),
        norm=np.round(limit, 2),
        scope=where(binding, text("verdict.binding"), text("verdict.not_binding")),
    )


def _layer_by_layer(page: Page, given: Inputs) -> tuple[Span, Span, _waves.Wave]:
    """Each layer's Y and factor in the estimate, and the exact wave on the outer surface."""
    layers, alpha = given.layers, given.alpha_inside
    page.section("section.wave")
    page.note("about.wave")
    table = page.table(len(layers.r), numbered=True)

    def absorption(above: list[Cell]) -> object:
        i = len(above)
        return physics.layer_absorption(layers.r[i], layers.s[i], above[-1] if above else alpha)

    y = table.column("column.y", "Y", _Y, absorption, digits=2, span=2)
    factors = map(_waves.face_damping, layers.s, [alpha, *y], y)
    faces = table.column("column.face", "f", "", factors, digits=3, span=2)
    x = table.column("column.half_depth", "x", "", map(_waves.half_depth, layers.inertia), digits=3)
    # Each of the four parts needs all four of the row above, so their formulas are filled in after.
    columns = [
        table.column(f"column.{part}", symbol, unit, [""] * len(x), digits=2)
        for part, symbol, unit in zip(
            _waves.Wave._fields, ("Re t", "Im t", "Re q", "Im q"), ("", "", _Y, _Y), strict=True
        )
    ]
    wave = _waves.Wave(1, 0, alpha, 0)
    for i, cells in enumerate(zip(*columns, strict=True)):
        formulas = _waves.through_layer(wave, layers.r[i], layers.s[i], x[i])
        for cell, formula in zip(cells, formulas, strict=True):
            cell.definition, cell.role, cell.style = formula, "table", "number"
        wave = _waves.Wave(*cells)
    page.book.forget_values()
    # An unused row only hands the wave on.
    for r, *others in zip(layers.r, y, *columns, strict=True):
        places: list[Any] = others
        page.folded |= set() if page.book.value(r) else {cell.row for cell in places}
    return y, faces, wave
