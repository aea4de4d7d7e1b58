"""The fluid in its given state, and that state's place in the correlation's range."""

import numpy as np

from xlthermo.assignments import _schemes
from xlthermo.assignments.fluid_properties._results import Comparison
from xlthermo.assignments.fluid_properties._tasks import INPUTS, Task
from xlthermo.layout import PageSet, Sketch
from xlthermo.layout.sketch import COLD, HOT

_LEFT, _RIGHT, _LEVEL = 290, 470, 62


def draw(sketch: Sketch, book: PageSet, found: Comparison, task: Task | None) -> None:
    """A template has no one `task`, and so only general symbols."""
    given = [INPUTS[name].symbol for name in task.domain.inputs] if task else ["p", "t", "…"]
    wanted = f"{found.course.symbol} = ?"
    if task and "p_out" in task.domain.inputs:
        _stage(sketch, wanted)
    else:
        _cylinder(sketch, given, wanted)

    swept = INPUTS[task.domain.swept].symbol if task else "x"
    sketch.line((_LEFT - 20, _LEVEL), (_LEFT, _LEVEL), style="thin")
    sketch.arrow((_RIGHT, _LEVEL), (_RIGHT + 20, _LEVEL), style="thin")
    sketch.box((_LEFT, _LEVEL - 5), (_RIGHT, _LEVEL + 5), colour=COLD)
    for x, end in ((_LEFT, "min"), (_RIGHT, "max")):
        sketch.label((x, _LEVEL - 6), f"{swept}_{{{end}}}", side="below")
    sketch.label(((_LEFT + _RIGHT) / 2, _LEVEL - 24), book.text("part.range"), side="below")
    place = sketch.known(sketch.keep(found.sweep.place), 0.5)
    at = sketch.keep(_LEFT + (_RIGHT - _LEFT) * np.clip(place, -0.1, 1.1))
    sketch.arrow((at, _LEVEL + 35), (at, _LEVEL + 6), colour=HOT)
    sketch.label((at, _LEVEL + 35), swept)


def _cylinder(sketch: Sketch, given: list[str], wanted: str) -> None:
    """A kilogram of the fluid under a piston."""
    sketch.line((60, 120), (60, 15), (170, 15), (170, 120))
    sketch.box((63, 92), (167, 102), style="thin")
    sketch.lines(*([(x, 92), (x + 8, 102)] for x in range(67, 160, 11)))
    sketch.line((115, 102), (115, 130))
    sketch.label((115, 68), *given, side="center")
    sketch.label((115, 40), wanted, side="center")


def _stage(sketch: Sketch, wanted: str) -> None:
    _schemes.machine(sketch, 80, 70, "η")
    sketch.arrow((30, 110), (80, 110), (80, 82), colour=HOT)
    sketch.arrow((140, 44), (140, 15), colour=HOT)
    sketch.arrow((140, 70), (200, 70), style="thin")
    sketch.label((52, 111), "p", "t")
    sketch.label((140, 28), "p_{2}", side="right")
    sketch.label((172, 72), wanted)
