"""A plate, a long cylinder or a sphere that is put into a fluid, in dimensionless form.

θ = (t − t_fluid) / (t_initial − t_fluid). Bi and Fo are built on the half-thickness or the radius.
"""

from typing import Annotated

import numpy as np

from xlthermo.core.arguments import Number
from xlthermo.core.relation import Topic
from xlthermo.errors import NoSolutionError
from xlthermo.physics.shared import works
from xlthermo.physics.shared.quantities import Conductivity, length
from xlthermo.physics.transient.shapes import CYLINDER, PLATE, SPHERE, Shape, time_to_reach
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Values

relation = Topic("Transient conduction", source=works.BERGMAN)

Biot = Annotated[
    Values,
    Number(
        "",
        'Biot number on the half-thickness or radius; "inf" holds the surface at the fluid\'s t',
        at_least=0,
        infinite=True,
    ),
]
Fourier = Annotated[
    Values, Number("", "Fourier number on the half-thickness or radius", at_least=0)
]
Position = Annotated[Values, Number("", "0 at the centre, 1 on the surface", at_least=0, at_most=1)]
Theta = Annotated[Values, Number("", "(t − t_fluid) / (t_initial − t_fluid)", above=0, at_most=1)]
Order = Annotated[Values, Number("", "which root", at_least=1, at_most=1_000_000, whole=True)]
HalfSize = Annotated[Values, length("half-thickness of a plate, or radius")]
Diffusivity = Annotated[Values, Number("m²/s", "thermal diffusivity, λ/(ρc)", above=0)]
Time = Annotated[Values, Number("s", "time since the body was put into the fluid", at_least=0)]


@relation("", source=works.CONDUCTION.at("equations (2.1) to (2.5)"))
def biot_number(
    half_size: HalfSize,
    k: Conductivity,
    alpha: Annotated[Values, Number("W/(m²·K)", "heat transfer coefficient", at_least=0)],
) -> Values:
    """Biot number.

    Bi = αδ/λ.

    >>> round(biot_number(0.1, 40, 200), 3)
    0.5
    """
    return alpha * half_size / k


@relation("", source=works.CONDUCTION.at("equations (2.1) to (2.5)"))
def fourier_number(time: Time, half_size: HalfSize, diffusivity: Diffusivity) -> Values:
    """Fourier number.

    Fo = aτ/δ².

    >>> round(fourier_number(600, 0.1, 12.5e-6), 3)
    0.75
    """
    return diffusivity * time / half_size**2


@relation("", closed_form=False, source=works.CONDUCTION.at("appendix 1"))
def plate_eigenvalue(biot: Biot, n: Order = 1) -> Values:
    """The n-th root of μ·tan μ = Bi, for a plate.

    >>> round(plate_eigenvalue(1), 4)
    0.8603
    """
    return _eigenvalue(PLATE, biot, n)


@relation("", closed_form=False, source=works.CONDUCTION.at("appendix 1"))
def cylinder_eigenvalue(biot: Biot, n: Order = 1) -> Values:
    """The n-th root of μ·J₁(μ) = Bi·J₀(μ), for a long cylinder.

    >>> round(cylinder_eigenvalue(1), 4)
    1.2558
    """
    return _eigenvalue(CYLINDER, biot, n)


@relation("", closed_form=False)
def sphere_eigenvalue(biot: Biot, n: Order = 1) -> Values:
    """The n-th root of 1 − μ·cot μ = Bi, for a sphere.

    >>> round(sphere_eigenvalue(1), 4)
    1.5708
    """
    return _eigenvalue(SPHERE, biot, n)


@relation("", closed_form=False, source=works.CONDUCTION.at("equations (2.1) to (2.5)"))
def plate_theta(biot: Biot, fourier: Fourier, position: Position = 0) -> Values:
    """θ = (t − t_fluid)/(t_initial − t_fluid) in a plate with fluid on both sides.

    θ = Σ Dₙ·cos(μₙX)·exp(−μₙ²Fo), with Dₙ = 2 sin μₙ / (μₙ + sin μₙ·cos μₙ).

    >>> round(plate_theta(1, 1), 3)
    0.534
    """
    return PLATE.theta(biot, fourier, position)


@relation("", closed_form=False)
def cylinder_theta(biot: Biot, fourier: Fourier, position: Position = 0) -> Values:
    """θ = (t − t_fluid)/(t_initial − t_fluid) in a long cylinder.

    θ = Σ Dₙ·J₀(μₙX)·exp(−μₙ²Fo), with Dₙ = 2J₁(μₙ) / (μₙ(J₀²(μₙ) + J₁²(μₙ))).

    >>> round(cylinder_theta(1, 1), 3)
    0.249
    """
    return CYLINDER.theta(biot, fourier, position)


@relation("", closed_form=False)
def sphere_theta(biot: Biot, fourier: Fourier, position: Position = 0) -> Values:
    """θ = (t − t_fluid)/(t_initial − t_fluid) in a sphere.

    θ = Σ Dₙ·sin(μₙX)/(μₙX)·exp(−μₙ²Fo), with Dₙ = 2(sin μₙ − μₙ cos μₙ) / (μₙ − sin μₙ·cos μₙ).

    >>> round(sphere_theta(1, 1), 3)
    0.108
    """
    return SPHERE.theta(biot, fourier, position)


@relation("", closed_form=False, source=works.CONDUCTION.at("section 2.3"))
def plate_theta_mean(biot: Biot, fourier: Fourier) -> Values:
    """Mean θ of a plate. 1 − θ is the share of its heat that it has given up.

    θ = Σ Dₙ·(sin μₙ / μₙ)·exp(−μₙ²Fo).

    >>> round(plate_theta_mean(1, 1), 3)
    0.47
    """
    return PLATE.theta(biot, fourier, None)


@relation("", closed_form=False)
def cylinder_theta_mean(biot: Biot, fourier: Fourier) -> Values:
    """Mean θ of a long cylinder. 1 − θ is the share of its heat that it has given up.

    θ = Σ Dₙ·(2J₁(μₙ)/μₙ)·exp(−μₙ²Fo).

    >>> round(cylinder_theta_mean(1, 1), 3)
    0.203
    """
    return CYLINDER.theta(biot, fourier, None)


@relation("", closed_form=False)
def sphere_theta_mean(biot: Biot, fourier: Fourier) -> Values:
    """Mean θ of a sphere. 1 − θ is the share of its heat that it has given up.

    θ = Σ Dₙ·(3(sin μₙ − μₙ cos μₙ)/μₙ³)·exp(−μₙ²Fo).

    >>> round(sphere_theta_mean(1, 1), 4)
    0.0836
    """
    return SPHERE.theta(biot, fourier, None)


@relation("", closed_form=False, source=works.CONDUCTION.at("equations (2.1) to (2.5)"))
def plate_fourier(biot: Biot, theta: Theta, position: Position = 0) -> Values:
    """The Fourier number at which a point of a plate reaches θ: the inverse of PLATE_THETA.

    >>> round(plate_fourier(1, 0.534), 2)
    1.0
    """
    return _fourier(PLATE, biot, theta, position)


@relation("", closed_form=False)
def cylinder_fourier(biot: Biot, theta: Theta, position: Position = 0) -> Values:
    """The Fourier number at which a point of a cylinder reaches θ: the inverse of CYLINDER_THETA.

    >>> round(cylinder_fourier(1, 0.249), 2)
    1.0
    """
    return _fourier(CYLINDER, biot, theta, position)


@relation("", closed_form=False)
def sphere_fourier(biot: Biot, theta: Theta, position: Position = 0) -> Values:
    """The Fourier number at which a point of a sphere reaches θ: the inverse of SPHERE_THETA.

    >>> round(sphere_fourier(1, 0.108), 2)
    1.0
    """
    return _fourier(SPHERE, biot, theta, position)


def _eigenvalue(shape: Shape, biot: Values, n: Values) -> Values:
    return np.where((biot == 0) & (n == 1), 0.0, shape.root(biot, n))


def _fourier(shape: Shape, biot: Values, theta: Values, position: Values) -> Values:
    require(
        (biot > 0) | (theta == 1),
        "theta = {theta} is never reached: at biot = 0 no heat passes the surface",
        NoSolutionError,
        theta=theta,
    )
    return time_to_reach(theta, lambda fourier, bi, x: shape.theta(bi, fourier, x), biot, position)
