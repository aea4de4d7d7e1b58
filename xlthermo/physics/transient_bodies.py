"""A body of given sizes that is put into a fluid: its temperatures, its heat and its times.

A bar, a brick and a billet are where two or three plates, or a cylinder and a plate, cross, and
their θ is the product of those bodies' θ.
"""

import math
from typing import Annotated, NamedTuple

import numpy as np

from xlthermo.core.arguments import Choice, Number, Series
from xlthermo.core.results import UnitBy
from xlthermo.errors import InputError, NoSolutionError
from xlthermo.physics.shared import works
from xlthermo.physics.shared.quantities import Conductivity, temperature
from xlthermo.physics.transient import Diffusivity, Time, relation
from xlthermo.physics.transient.shapes import CYLINDER, PLATE, SPHERE, Shape, time_to_reach
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Values


class _Body(NamedTuple):
    shapes: tuple[Shape, ...]
    sizes: str


_BODIES = {
    "plate": _Body((PLATE,), "its thickness"),
    "cylinder": _Body((CYLINDER,), "its diameter"),
    "sphere": _Body((SPHERE,), "its diameter"),
    "bar": _Body((PLATE, PLATE), "the two sides of its section"),
    "brick": _Body((PLATE, PLATE, PLATE), "its three sides"),
    "billet": _Body((CYLINDER, PLATE), "its diameter and its length"),
}
#: What the size, to the power of the shape's dimensions, is multiplied by to give the volume.
_FILLING = {PLATE: 1.0, CYLINDER: math.pi / 4, SPHERE: math.pi / 6}
_HEAT_PER = {"plate": "kJ/m²", "cylinder": "kJ/m", "bar": "kJ/m"}

Body = Annotated[str, Choice("the body; a cylinder and a bar are long", tuple(_BODIES))]
Sizes = Annotated[
    Values,
    Series(
        "m",
        "whole thickness or diameter; 2 sides of a bar, 3 of a brick; diameter, length of a billet",
        above=0,
        per="direction",
    ),
]
Positions = Annotated[
    Values,
    Series(
        "",
        "for each size, 0 at the centre to 1 on the surface; the centre if left out",
        at_least=0,
        at_most=1,
        per="direction",
    ),
]
TInitial = Annotated[Values, temperature("uniform temperature of the body at first")]
TFluid = Annotated[Values, temperature("temperature of the fluid")]
Alpha = Annotated[
    Values, Number("W/(m²·K)", "heat transfer coefficient of all faces", at_least=0, infinite=True)
]


@relation("°C", closed_form=False, source=works.CONDUCTION.at("equations (2.6) to (2.9)"))
def transient_t(
    time: Time,
    t_initial: TInitial,
    t_fluid: TFluid,
    body: Body,
    sizes: Sizes,
    k: Conductivity,
    diffusivity: Diffusivity,
    alpha: Alpha,
    positions: Positions = None,
) -> Values:
    """Temperature in a plate, cylinder, sphere, bar, brick or billet that cools or warms.

    t = t_fluid + (t_initial − t_fluid)·θ.

    >>> round(transient_t(3600, 250, 20, "plate", [0.28], 45.4, 12.5e-6, 60), 2)
    178.66
    """
    theta = _theta(body, sizes, _point(sizes, positions), diffusivity * time, alpha / k)
    return t_fluid + (t_initial - t_fluid) * theta


@relation("°C", closed_form=False, source=works.CONDUCTION.at("section 2.3"))
def transient_t_mean(
    time: Time,
    t_initial: TInitial,
    t_fluid: TFluid,
    body: Body,
    sizes: Sizes,
    k: Conductivity,
    diffusivity: Diffusivity,
    alpha: Alpha,
) -> Values:
    """Mean temperature of a plate, cylinder, sphere, bar, brick or billet that cools or warms.

    >>> round(transient_t_mean(1000, 120, 20, "bar", [0.2, 0.2], 40, 1e-5, 400), 1)
    42.1
    """
    theta = _theta(body, sizes, [None] * len(sizes), diffusivity * time, alpha / k)
    return t_fluid + (t_initial - t_fluid) * theta


@relation(
    UnitBy("body", dict.fromkeys(_BODIES, "kJ") | _HEAT_PER),
    closed_form=False,
    source=works.CONDUCTION.at("section 2.3"),
)
def transient_heat(
    time: Time,
    t_initial: TInitial,
    t_fluid: TFluid,
    body: Body,
    sizes: Sizes,
    k: Conductivity,
    diffusivity: Diffusivity,
    alpha: Alpha,
) -> Values:
    """Heat that a body has given up, kJ; negative if it warms. Per m² of a plate (both faces
    together) and per metre of a cylinder or bar.

    Q = ρcV(t_initial − t_mean), with ρc = λ/a.

    >>> round(transient_heat(1000, 120, 20, "plate", [0.2], 40, 1e-5, 400), -2)
    42400.0
    """
    t_mean = transient_t_mean(time, t_initial, t_fluid, body, sizes, k, diffusivity, alpha)
    volume = math.prod(
        _FILLING[shape] * size**shape.dimensions
        for shape, size in zip(_BODIES[body].shapes, sizes, strict=True)
    )
    return k / diffusivity * volume * (t_initial - t_mean) / 1000


@relation("s", closed_form=False, source=works.CONDUCTION.at("equations (2.6) to (2.9)"))
def transient_time(
    t_target: Annotated[Values, temperature("temperature to be reached")],
    t_initial: TInitial,
    t_fluid: TFluid,
    body: Body,
    sizes: Sizes,
    k: Conductivity,
    diffusivity: Diffusivity,
    alpha: Alpha,
    positions: Positions = None,
) -> Values:
    """Time in which a point of a plate, cylinder, sphere, bar, brick or billet reaches t_target.

    >>> round(transient_time(178.66, 250, 20, "plate", [0.28], 45.4, 12.5e-6, 60), -1)
    3600.0
    """
    theta = np.where(t_target == t_initial, 1, (t_target - t_fluid) / (t_initial - t_fluid))
    require(
        (theta > 0) & (theta <= 1),
        "t_target = {t} °C is never reached: it must lie between t_initial = {start} °C and "
        "t_fluid = {end} °C, which is only approached",
        NoSolutionError,
        t=t_target,
        start=t_initial,
        end=t_fluid,
    )
    require(
        (alpha > 0) | (theta == 1),
        "t_target = {t} °C is never reached: at alpha = 0 no heat passes the surface",
        NoSolutionError,
        t=t_target,
    )
    point = _point(sizes, positions)
    spread = time_to_reach(theta, lambda *args: _theta(body, sizes, point, *args), alpha / k)
    return spread / diffusivity


def _point(sizes: Values, positions: Values) -> Values:
    return [0.0] * len(sizes) if positions is None else positions


def _theta(body: str, sizes: Values, point: Values, spread: Values, transfer: Values) -> Values:
    """θ after aτ = `spread` with α/λ = `transfer`. A position of None stands for the mean."""
    shapes, wanted = _BODIES[body]
    if len(sizes) != len(shapes):
        raise InputError(f"sizes has {len(sizes)} of {len(shapes)} values: a {body} needs {wanted}")
    return math.prod(
        shape.theta(transfer * size / 2, spread / (size / 2) ** 2, position)
        for shape, size, position in zip(shapes, sizes, point, strict=True)
    )
