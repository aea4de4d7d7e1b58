"""Condensation within the wall: the year's balance, and the profile of the worst month."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from xlthermo.assignments._buildings.findings import Findings
from xlthermo.assignments._buildings.listing import NONE
from xlthermo.assignments.wall._inputs import Inputs
from xlthermo.assignments.wall._slices import Planes
from xlthermo.assignments.wall._winter import Winter
from xlthermo.layout import Cell, Page
from xlthermo.physics.condensation import KG_PER_MG, TRACE
from xlthermo.physics.shared.buildings import MONTH_DAYS
from xlthermo.physics.vapour import vapour_pressure, vapour_psat
from xlthermo.recording.expr import Span, Values, index, match, where


@dataclass(frozen=True)
class Moisture:
    """What the charts show: the profile by plane, and the balance by month."""

    month: Cell
    t_design: Span
    t_month: Span
    saturation: Span
    straight: Span
    actual: Span
    #: Whether nothing condenses in the month shown, and otherwise where, in words.
    dry: Values
    place: Values
    excess: Span
    #: The numbers of the months of `held`.
    order: Span
    held: Span


def declare(
    page: Page, working: Page, given: Inputs, winter: Winter, planes: Planes, found: Findings
) -> Moisture:
    ceilings = _ceilings(working, given, winter, planes)
    excess, worst, start = _season(page, working, given, planes, ceilings)
    order, held = _balance(page, working, given, planes, ceilings, start)
    peak = page.step("condensate_peak", "W_{max}", "kg/m²", np.max(held), digits=3)
    left = page.step(
        "condensate_left",
        "W_{12}",
        "kg/m²",
        where(np.min(held) > 0, held[-1], 0),
        digits=3,
        equation=page.book.text("equation.condensate_left"),
        numbers=False,
    )

    page.section("section.profile")
    month = page.step("month_shown", "", "", index(given.month_names, worst), equation="")
    t_mean = page.step(
        "t_shown", "t_{m}", "°C", index(given.t_months, worst), digits=1, equation=""
    )
    working.section("section.profile")
    table = working.table(len(planes.x))
    table.column("column.x", "x", "mm", planes.x, digits=1)
    t_design, t_month = (
        table.column(label, "t", "°C", _temperatures(given, t, planes), digits=2, span=2)
        for label, t in (("column.t_design", winter.t_outside), ("column.t_month", t_mean))
    )
    saturation = table.column("column.saturation", "E", "Pa", map(vapour_psat, t_month), digits=0)
    ceiling = table.column("column.ceiling", "E′", "Pa", _of_month(ceilings, worst), digits=0)
    line = [_straight(ceiling, z, planes) for z in planes.z]
    straight = table.column("column.straight", "e_{0}", "Pa", line, digits=0)
    actual = planes.taut(table, "column.actual", "e", "Pa", ceiling)
    touching = [
        where((e > top - 1e-6) & (free > top + 1e-6), 1, 0)
        for e, top, free in zip(actual, ceiling, straight, strict=True)
    ]
    wet = table.column("column.wet", "", "", touching, digits="0;;", span=2)
    _at_faces(page, planes, (t_design, t_month, saturation, straight, actual))
    rate, x_from, x_to = _zone(page, planes, actual, wet)

    found.results += [rate, x_from, x_to, peak, left]
    depths = {
        key: where(np.sum(wet) > 0, np.round(1000 * x, 0), NONE)
        for key, x in (("start", x_from), ("end", x_to))
    }
    place = where(
        x_from == x_to,
        page.book.text("verdict.plane", start=depths["start"]),
        page.book.text("verdict.zone", **depths),
    )
    found.add("condensation", np.sum(wet) == 0, month=month, place=place)
    allowed = given.condensate_allowed
    found.add("amount", peak <= allowed, peak=np.round(peak, 3), norm=allowed)
    found.add("drying", left == 0, left=np.round(left, 3))
    dry, say = np.sum(wet) == 0, page.book.say
    found.moot("amount", peak == 0)
    found.moot("drying", peak == 0)
    fate = where(left == 0, say("concluded.dries"), say("concluded.stays", left=left))
    condenses = say("concluded.wet", place=place, peak=peak, fate=fate)
    page.book.conclude(where(dry, say("concluded.dry", month=month), condenses))
    profile = t_design, t_month, saturation, straight, actual
    return Moisture(month, *profile, dry, place, excess, order, held)


def _at_faces(page: Page, planes: Planes, profile: Sequence[Span]) -> None:
    """The profile on the inner surface and on the outer face of each layer."""
    table = page.table(len(planes.faces) + 1, wrap=False)
    text = page.book.text
    used = [last > first for first, last in zip(planes.first, planes.last, strict=True)]
    faces = (where(filled, text("column.behind", i=i), "") for i, filled in enumerate(used, 1))
    table.column("column.plane", "", "", [text("column.inner_surface"), *faces], span=3)
    ends = list(zip(used, planes.last, strict=True))
    labels = ("x", "t_design", "t_month", "saturation", "straight", "actual")
    for label, column in zip(labels, (planes.x, *profile), strict=True):
        like: Any = column[0]
        values = [like, *(where(filled, index(column, last + 1), "") for filled, last in ends)]
        span = 2 if label.startswith("t_") else 1
        table.column(
            f"column.{label}", like.symbol, like.unit, values, digits=like.digits, span=span
        )


def _temperatures(given: Inputs, t_outside: Values, planes: Planes) -> list[Values]:
    return [given.t_inside - (given.t_inside - t_outside) * share for share in planes.share]


def _straight(ceiling: Span, z: Values, planes: Planes) -> Values:
    """The vapour pressure at `z` if nothing condensed."""
    return ceiling[0] + (ceiling[-1] - ceiling[0]) * z / planes.z[-1]


def _of_month(columns: list[Span], month: Values) -> list[Values]:
    return [index(Span(row), month) for row in zip(*columns, strict=True)]


def _ceilings(page: Page, given: Inputs, winter: Winter, planes: Planes) -> list[Span]:
    """For each month, the highest possible vapour pressure in each plane."""
    page.section("section.ceilings")
    page.note("about.ceilings")
    table = page.table(len(planes.x), wrap=False)
    columns = []
    for name, t, humidity in zip(
        given.month_names, given.t_months, given.humidity_months, strict=True
    ):
        ceiling = [vapour_psat(own) for own in _temperatures(given, t, planes)]
        ceiling[0] = np.minimum(ceiling[0], winter.p_inside)
        ceiling[-1] = np.minimum(ceiling[-1], vapour_pressure(t, humidity))
        columns.append(table.column(name, "E′", "Pa", ceiling, digits=0))
    return columns


def _season(
    page: Page, working: Page, given: Inputs, planes: Planes, ceilings: list[Span]
) -> tuple[Span, Cell, Cell]:
    """Each month's excess, the number of the month to show, and of that in which it begins."""
    text = page.book.text
    page.section("section.onset")
    table = page.table(12, numbered=True, wrap=False)
    table.column("column.month", "", "", given.month_names, span=3)
    table.column("column.p_outside", "e_{e}", "Pa", [c[-1] for c in ceilings], digits=0, span=4)
    over = [np.sum(np.max(_straight(c, planes.z[1:-1], planes) - c[1:-1])) for c in ceilings]
    excess = table.column("column.excess", "max(e_{0} − E)", "Pa", over, digits=0, span=4)
    greatest, coldest = np.max(excess), match(np.min(given.t_months), given.t_months)
    worst = page.step(
        "month_worst",
        "m_{w}",
        "",
        where(greatest > 0, match(greatest, excess), coldest),
        digits=0,
        equation=text("equation.month_worst"),
        numbers=False,
    )
    back = [
        where((excess[i] > 0) & (excess[i - 1] <= 0), (worst - (i + 1)) % 12, 12) for i in range(12)
    ]
    working.section("section.onset")
    since = working.table(12, numbered=True).column("column.since_onset", "", "", back, span=3)
    start = page.step(
        "month_start",
        "m_{1}",
        "",
        (worst - np.min(since) - 1) % 12 + 1,
        digits=0,
        equation=text("equation.month_start"),
        numbers=False,
    )
    return excess, worst, start


def _balance(
    page: Page, working: Page, given: Inputs, planes: Planes, ceilings: list[Span], start: Cell
) -> tuple[Span, Span]:
    """The numbers of the months from `start` on, and the water held at the end of each."""
    page.section("section.balance")
    table = page.table(12, numbered=True, wrap=False)
    order = table.column(
        "column.number", "", "", [(start + (i - 1)) % 12 + 1 for i in range(12)], digits=0
    )
    names = table.column(
        "column.month", "", "", [index(given.month_names, m) for m in order], span=2
    )
    means = [index(given.t_months, m) for m in order]
    table.column("t_month", "t_{m}", "°C", means, digits=1, span=2)
    lengths = [24 * index(MONTH_DAYS, m) for m in order]
    hours = table.column("column.hours", "Δτ", "h", lengths, digits=0, span=2)

    working.section("section.strings")
    working.note("about.strings")
    lines: list[Span] = []
    for i, (month, length) in enumerate(zip(order, hours, strict=True)):
        if i % 6 == 0:
            strings = working.table(len(planes.x))
        before = lines[-1] if lines else [0] * len(planes.x)
        raised = [p + length * e for p, e in zip(before, _of_month(ceilings, month), strict=True)]
        ceiling = strings.column(names[i], "P′", "Pa·h", raised, digits=0)
        lines.append(planes.taut(strings, names[i], "P", "Pa·h", ceiling))

    water = [KG_PER_MG * planes.bend(line) for line in lines]
    kept = [where(amount > TRACE, amount, 0) for amount in water]
    held = table.column("column.held", "W", "kg/m²", kept, digits=3, span=2, name="condensate")
    gains = [now - before for now, before in zip(held[1:], held, strict=False)]
    table.column("column.gain", "ΔW", "kg/m²", [held[0], *gains], digits=3, span=2)
    return order, held


def _zone(page: Page, planes: Planes, actual: Span, wet: Span) -> tuple[Cell, Cell, Cell]:
    """The rate of condensation in the month shown, and the depths between which it falls."""
    text, some = page.book.text, np.sum(wet) > 0
    rate = page.step(
        "condensation_rate",
        "g",
        "kg/(m²·h)",
        where(some, KG_PER_MG * planes.bend(actual), 0),
        digits=5,
        equation=text("equation.condensation_rate"),
    )
    look = {"equation": text("equation.wet"), "numbers": False}
    edges = {"wet_from": index(planes.x, match(1, wet)), "wet_to": np.sum(np.max(wet * planes.x))}
    x_from, x_to = (
        page.step(name, symbol, "m", where(some, x / 1000, NONE), digits=3, **look)
        for (name, x), symbol in zip(edges.items(), ("x_{1}", "x_{2}"), strict=True)
    )
    return rate, x_from, x_to
