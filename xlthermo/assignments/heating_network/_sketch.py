"""The two layouts in section, with the symbols of the list of segments."""

from xlthermo.layout import Labels, Sketch
from xlthermo.layout.sketch import COLD, EARTH, HOT

_SURFACE, _AXIS, _PIPE = 140, 72, 12


def draw(sketch: Sketch, text: Labels) -> None:
    """Not to scale."""
    sketch.line((15, _SURFACE), (465, _SURFACE), colour=EARTH)
    hatching = ([(x, _SURFACE), (x - 6, _SURFACE - 6)] for x in range(25, 466, 20))
    sketch.lines(*hatching, colour=EARTH)
    sketch.label((240, _SURFACE - 16), "t_{g}", "λ_{g}", side="below")
    for x, colour in ((100, HOT), (180, COLD)):
        sketch.circle((x, _AXIS), 27)
        sketch.circle((x, _AXIS), _PIPE, colour=colour)
    sketch.circle((355, _AXIS), 42)
    for x, colour in ((338, HOT), (372, COLD)):
        sketch.circle((x, _AXIS), _PIPE, colour=colour)
    for left, right, layout in ((100, 180, "pair"), (338, 372, "twin")):
        sketch.lines(*([(x, _AXIS), (x, 14)] for x in (left, right)), style="hairline")
        sketch.dimension((left, 18), (right, 18), "b", "below")
        sketch.label(((left + right) / 2, _SURFACE + 2), text(f"sketch.{layout}"))
    sketch.lines([(40, _AXIS), (100, _AXIS)], style="hairline")
    sketch.dimension((45, _AXIS), (45, _SURFACE), "h", "left")
    sketch.dimension((220, _AXIS - 27), (220, _AXIS + 27), "D", "right")
    sketch.dimension((412, _AXIS - 42), (412, _AXIS + 42), "D", "right")
    sketch.dimension((180 - _PIPE, _AXIS), (180 + _PIPE, _AXIS), "")
    sketch.label((180, _AXIS + _PIPE - 3), "d")
