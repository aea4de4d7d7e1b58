"""Two buried pipes: the insulation that meets the norms, what it saves, and the soil around it."""

import numpy as np

from xlthermo.assignments.buried_pipes import _field, _inputs, _sketch
from xlthermo.assignments.framework.case import Assignment, Case
from xlthermo.layout import Cell, Page
from xlthermo.physics import buried_pipes as physics
from xlthermo.physics.shared import works
from xlthermo.recording.expr import where

_R = "m·K/W"
#: Turns a thickness, m, into a loss, W/m, so that a bare pipe below its norm has no residual.
_BARE_WEIGHT = 10_000


def declare(case: Case) -> None:
    page = case.front_page()
    text = case.book.text
    sketch = page.sketch(rows=15)
    given = _inputs.declare(case, page)

    page.section("section.soil")
    h = page.step(
        "depth_effective",
        "h_{e}",
        "m",
        physics.effective_depth(given.depth, given.k_soil, given.alpha),
        equation=text("equation.depth_effective"),
    )
    t_ambient = page.step(
        "t_ambient",
        "t_{0}",
        "°C",
        where(given.depth <= physics.SHALLOW_DEPTH, given.t_air, given.t_ground),
        equation=text("equation.t_ambient"),
        digits=1,
    )
    r0 = page.step("r_coupling", "R_{0}", _R, physics.shubin_r(h, given.spacing, given.k_soil))

    def soil(name: str, symbol: str, diameter: Cell) -> Cell:
        simplified = h / diameter > physics.SIMPLIFIED_ABOVE
        return page.step(
            name,
            symbol,
            _R,
            physics.forchheimer_r(h, diameter, given.k_soil, simplified),
            equation=text("equation.forchheimer", d=diameter.symbol),
        )

    def losses(prefix: str, mark: str, resistances: list[Cell]) -> list[Cell]:
        (t1, t2), (r1, r2) = given.t_water, resistances
        pair = physics.twin_pipe_losses(t1, t2, t_ambient, r1, r2, r0)
        return [
            page.step(f"{prefix}_{pipe}", f"q_{{{mark}{i}}}", "W/m", q, digits=2)
            for (i, pipe), q in zip(_inputs.PIPES.items(), pair, strict=True)
        ]

    page.section("section.insulated")
    numbers = (
        *given.diameters,
        given.depth,
        given.spacing,
        *given.t_water,
        t_ambient,
        given.k_insulation,
        given.k_soil,
        *given.norms,
        given.alpha,
    )
    optimum = physics.twin_pipe_thicknesses(*(cell.value for cell in numbers))
    thicknesses = [
        page.changing(f"thickness_{pipe}", f"δ_{{{i}}}", "m", value, digits=5)
        for (i, pipe), value in zip(_inputs.PIPES.items(), optimum, strict=True)
    ]
    outers, resistances = [], []
    for (i, pipe), d, thickness in zip(
        _inputs.PIPES.items(), given.diameters, thicknesses, strict=True
    ):
        outer = page.step(f"outer_{pipe}", f"D_{{{i}}}", "m", d + 2 * thickness)
        layer = page.step(
            f"r_insulation_{pipe}",
            f"R_{{i{i}}}",
            _R,
            physics.pipe_layer_r(d, thickness, given.k_insulation),
        )
        ground = soil(f"r_soil_{pipe}", f"R_{{s{i}}}", outer)
        outers.append(outer)
        resistances.append(page.step(f"r_{pipe}", f"R_{{{i}}}", _R, layer + ground))
    q = losses("q", "", resistances)
    q_total = page.step("q_total", "q", "W/m", q[0] + q[1], digits=2)
    _solver_model(page, given, thicknesses, outers, q)

    page.section("section.bare")
    bare = [
        soil(f"r_bare_{pipe}", f"R_{{b{i}}}", d)
        for (i, pipe), d in zip(_inputs.PIPES.items(), given.diameters, strict=True)
    ]
    q_bare = losses("q_bare", "b", bare)
    q_bare_total = page.step("q_bare_total", "q_{b}", "W/m", q_bare[0] + q_bare[1], digits=2)
    q_saved = page.step("q_saved", "Δq", "W/m", q_bare_total - q_total, digits=2)

    page.section("results")
    page.results(*thicknesses, *q, *q_bare, q_saved)
    for pipe, thickness, loss, norm in zip(
        _inputs.PIPES.values(), thicknesses, q, given.norms, strict=True
    ):
        fields = {"pipe": text(f"pipe.{pipe}"), "q": np.round(loss, 1), "norm": np.round(norm, 1)}
        insulated = text("verdict.insulated", mm=np.round(1000 * thickness, 1), **fields)
        met = where(thickness > 1e-7, insulated, text("verdict.bare", **fields))
        page.verdict(loss <= norm + 0.01, met, text("verdict.over", **fields))
    saving = {"saved": np.round(q_saved, 1), "bare": np.round(q_bare_total, 1)}
    page.verdict(q_saved > 1e-6, text("verdict.saving", **saving), "verdict.no_saving")

    _sketch.draw(sketch, given, outers, thicknesses)
    warmest = _field.declare(case.book, _field.Pipes(given, h, t_ambient, outers, q))
    mm = [np.round(1000 * thickness, 1) for thickness in thicknesses]
    book = case.book
    norms = {"norm1": given.norms[0], "norm2": given.norms[1]}
    book.conclude("concluded.thickness", mm1=mm[0], mm2=mm[1], q1=q[0], q2=q[1], **norms)
    share = np.round(100 * q_saved / q_bare_total, 1)
    book.conclude("concluded.saving", bare=q_bare_total, q=q_total, saved=q_saved, share=share)
    book.conclude("concluded.soil", t0=t_ambient, **warmest)


def _solver_model(
    page: Page, given: _inputs.Inputs, thicknesses: list[Cell], outers: list[Cell], q: list[Cell]
) -> None:
    """The course's least squares (3.22), extended so that a norm is an upper limit."""
    gap = page.step("gap", "g", "m", given.spacing - (outers[0] + outers[1]) / 2, digits=4)
    page.guard(gap.row, [gap >= -1e-9])
    cover = page.step(
        "cover", "c", "m", given.depth - np.maximum(outers[0], outers[1]) / 2, digits=4
    )
    page.guard(cover.row, [cover > 0])
    residuals = [
        page.step(
            f"residual_{pipe}",
            f"ε_{{{i}}}",
            "W/m",
            np.maximum(loss - norm, -thickness * _BARE_WEIGHT),
            digits=4,
        )
        for (i, pipe), loss, norm, thickness in zip(
            _inputs.PIPES.items(), q, given.norms, thicknesses, strict=True
        )
    ]
    objective = page.step(
        "objective", "Ω", "(W/m)²", residuals[0] ** 2 + residuals[1] ** 2, digits=6
    )
    limits = [(cell, ">=", 0) for cell in (*thicknesses, gap, cover)]
    page.solver("min", objective, thicknesses, limits, current=objective < 1e-4)
    met = [(residual, "=", 0) for residual in residuals]
    page.stays_solved(0.0, None, thicknesses, [*met, *limits[: len(thicknesses)]])


ASSIGNMENT = Assignment("buried-pipes", declare, sources=(works.BURIED_PIPES,))
