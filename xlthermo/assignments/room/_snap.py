"""The greatest loss in a cold snap, the course's (5.8) and (5.9)."""

import numpy as np

from xlthermo.assignments._buildings.climate import Climate
from xlthermo.assignments._buildings.entries import zero_as_blank
from xlthermo.assignments._buildings.findings import Findings
from xlthermo.assignments.room._elements import Elements
from xlthermo.assignments.room._heating import Room
from xlthermo.core.arguments import Number
from xlthermo.layout import Cell, Page
from xlthermo.recording.expr import Span, Values, where

#: For a city that is not listed: how far January's mean lies above the coldest five days, and the
#: coldest day below them, K. These are Kyiv's, rounded.
_ABOVE, _BELOW = 16, 4
#: A uniform slab passes a change on with a mean lag of R·c/6. It gives up half of its heat
#: capacity c when the room cools, which is the listed C, so the lag is R·C/3. C is in kJ.
_LAG_HOURS = 3 * 3.6


def declare(page: Page, climate: Climate, room: Room, elements: Elements, found: Findings) -> None:
    """The frost deepens evenly. Windows follow it at once, and each other element with its lag."""
    page.section("section.snap")
    page.note("about.snap")
    t_start = climate.input(page, "t_snap_start", room.t_outside + _ABOVE)
    t_lowest = climate.input(page, "t_snap_lowest", room.t_outside - _BELOW)
    page.require(t_lowest <= t_start, "refusal.no_snap", start=t_start, lowest=t_lowest)
    hours = page.input("snap_hours", "z", Number("h", above=0), 72)

    table = page.table(len(elements.names), numbered=True, wrap=False)
    table.column("element", "", "", elements.names, span=3)

    def column(label: str, symbol: str, unit: str, values: Values, decimals: int) -> Span:
        values = [where(q > 0, x, 0) for q, x in zip(elements.loss, values, strict=True)]
        return table.column(f"column.{label}", symbol, unit, values, digits=zero_as_blank(decimals))

    t_inside, design = room.t_inside, room.t_inside - room.t_outside
    before = column(
        "snap_before", "Q_{0}", "W", [q * (t_inside - t_start) / design for q in elements.loss], 0
    )
    stores = zip(elements.resistance, elements.capacity, strict=True)
    lags = column("snap_lag", "z_{0}", "h", [r * c / _LAG_HOURS for r, c in stores], 1)
    felt = [where(lag > 0, 1 - lag / hours * (1 - np.exp(-hours / lag)), 1) for lag in lags]
    shares = column("snap_share", "χ", "", felt, 3)
    pairs = zip(shares, elements.loss, strict=True)
    more = [share * q * (t_start - t_lowest) / design for share, q in pairs]
    added = column("snap_added", "ΔQ", "W", more, 0)
    peak = [q + extra for q, extra in zip(before, added, strict=True)]
    panes = [where(f > 0, q, 0) for f, q in zip(elements.glazed, peak, strict=True)]
    windows = column("snap_windows", "Q_{w}", "W", panes, 0)
    rest = [q - pane for q, pane in zip(peak, windows, strict=True)]
    others = column("snap_others", "Q_{x}", "W", rest, 0)

    # The element that stores most heat shows the method best.
    row = int(np.argmax(page.book.value(lags)))
    page.note("about.worked", row=row + 1)
    page.worked(before[row], "Q_{0} = Q·(t_{i} − t_{b})/(t_{i} − t_{e})")
    page.worked(lags[row], "z_{0} = R_{0}·C/(3·3.6)")
    page.worked(shares[row], "χ = 1 − z_{0}/z·(1 − exp(−z/z_{0}))")
    page.worked(added[row], "ΔQ = χ·Q·(t_{b} − t_{z})/(t_{i} − t_{e})")

    def flow(name: str, symbol: str, value: Values) -> Cell:
        return page.step(name, symbol, "W", value, digits=0)

    through_windows = flow("q_snap_windows", "ΣQ_{w}", np.sum(windows))
    greatest = flow(
        "q_snap_peak", "Q_{max}", through_windows + flow("q_snap_others", "ΣQ_{x}", np.sum(others))
    )
    envelope = page.book.names["q_envelope"]
    steady = flow("q_snap_steady", "Q′", envelope * (t_inside - t_lowest) / design)
    found.results.append(greatest)
    weather = {"start": t_start, "lowest": t_lowest, "hours": hours}
    page.book.conclude(
        "concluded.snap", peak=greatest, windows=through_windows, steady=steady, **weather
    )
