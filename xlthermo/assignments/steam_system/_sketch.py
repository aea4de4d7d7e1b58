"""The scheme of the plant, with the symbols of its flows."""

from xlthermo.assignments.steam_system._inputs import MARK, Plant
from xlthermo.layout import Labels, Sketch
from xlthermo.layout.sketch import COLD, HOT

_TOP, _BOTTOM, _LEFT, _RIGHT = 250, 90, 95, 400
_TURBINE, _LETDOWN, _FLASH, _THROUGH = 180, 260, 365, 120


def draw(sketch: Sketch, text: Labels, plant: Plant) -> None:
    """The headers lie one below another, and the water side is at the bottom."""
    count = len(plant.headers)
    heights = [_TOP - (_TOP - _BOTTOM) * i / max(count - 1, 1) for i in range(count)]
    for header, y in zip(plant.headers, heights, strict=True):
        mark = MARK[header.level]
        sketch.arrow((_LEFT, y), (_RIGHT + 25, y), colour=HOT)
        sketch.label((_RIGHT + 25, y), text(f"place.{header.level}"), f"D_{{{mark}}}", side="right")
    for drop, high, low in zip(plant.drops, heights, heights[1:], strict=False):
        lower, middle = MARK[drop.lower.level], (high + low) / 2
        both = MARK[drop.upper.level] + lower
        _turbine(sketch, _TURBINE, high, middle, low, f"G_{{{both}}}")
        _letdown(sketch, high, low, f"G_{{v{both}}}", f"W_{{{lower}}}")
        sketch.arrow((_RIGHT, high), (_RIGHT, middle), (_FLASH + 10, middle), colour=COLD)
        sketch.box((_FLASH - 10, middle - 14), (_FLASH + 10, middle + 14), f"F_{{{lower}}}")
        sketch.arrow((_FLASH, middle - 14), (_FLASH, low), colour=HOT)
    if plant.through:
        _turbine(sketch, _THROUGH, _TOP, (_TOP + heights[1]) / 2, _BOTTOM, "G_{13}")

    sketch.box((5, _TOP - 25), (65, _TOP + 15), text("sketch.boiler"))
    sketch.line((65, _TOP), (_LEFT, _TOP), colour=HOT)
    sketch.label((80, _TOP), "D_{b}")
    sketch.line((_TURBINE, _TOP), (_TURBINE, _TOP + 32), (210, _TOP + 32), colour=HOT)
    corners = [(210, _TOP + 25), (210, _TOP + 39), (238, _TOP + 47), (238, _TOP + 17)]
    sketch.line(*corners, corners[0])
    sketch.arrow((238, _TOP + 32), (270, _TOP + 32), colour=HOT)
    sketch.label((270, _TOP + 32), text("sketch.condenser"), "G_{k}", side="right")

    lowest = heights[-1]
    sketch.box((150, 12), (250, 48), text("sketch.deaerator"))
    sketch.arrow((215, lowest), (215, 48), colour=HOT)
    sketch.label((215, 68), "G_{d}", side="right")
    sketch.arrow((_RIGHT, lowest), (_RIGHT, 38), (250, 38), colour=COLD)
    sketch.label((330, 38), text("sketch.condensate"))
    sketch.arrow((300, 20), (250, 20), colour=COLD)
    sketch.label((300, 20), text("sketch.makeup"), side="right")
    sketch.arrow((150, 20), (18, 20), (18, _TOP - 25), colour=COLD)
    sketch.label((85, 20), "W", side="below")
    sketch.arrow((52, _TOP - 25), (52, 68), colour=COLD)
    sketch.box((42, 30), (62, 68), "F_{b}")
    sketch.arrow((62, 40), (150, 40), colour=HOT)
    if plant.drops:
        sketch.arrow((310, lowest), (310, lowest - 22), colour=HOT, style="thin")
        sketch.label((310, lowest - 16), text("sketch.vent"), side="right")


def _turbine(sketch: Sketch, x: float, high: float, y: float, low: float, symbol: str) -> None:
    sketch.line((x, high), (x, y + 13), colour=HOT)
    corners = [(x - 7, y + 13), (x + 7, y + 13), (x + 15, y - 13), (x - 15, y - 13)]
    sketch.line(*corners, corners[0])
    sketch.arrow((x, y - 13), (x, low), colour=HOT)
    sketch.label((x + 11, y + 4), symbol, side="right")


def _letdown(sketch: Sketch, high: float, low: float, steam: str, water: str) -> None:
    """A valve, and the spray after it."""
    x, y = _LETDOWN, (high + low) / 2 + 10
    sketch.line((x, high), (x, y + 9), colour=HOT)
    corners = [(x - 6, y + 9), (x + 6, y + 9), (x - 6, y - 9), (x + 6, y - 9)]
    sketch.line(*corners, corners[0])
    sketch.arrow((x, y - 9), (x, low), colour=HOT)
    sketch.label((x + 6, y + 4), steam, side="right")
    sketch.arrow((x + 35, y - 24), (x, y - 24), colour=COLD, style="thin")
    sketch.label((x + 35, y - 24), water, side="right")
