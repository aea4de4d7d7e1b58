"""A daily temperature wave in a layered wall: Shklover's estimate, and the exact solution.

The complex amplitudes are kept as pairs of reals, so that a sheet can compute them too.
"""

from typing import NamedTuple

import numpy as np

from xlthermo.recording.expr import Values, rounded
from xlthermo.recording.flow import subroutine

_LEAST_INERTIA = 1e-6  # keeps sinh(γ)/γ defined in an air gap


class Wave(NamedTuple):
    """Temperature, K, and inward heat flux, W/m², in a plane, per kelvin at the inner surface."""

    t_real: Values
    t_imaginary: Values
    q_real: Values
    q_imaginary: Values


def face_damping(s: Values, y_behind: Values, y: Values) -> Values:
    """A layer's factor in Shklover's estimate, from the heat absorption Y of its two faces."""
    return (s + y_behind) / (s + y)


def estimated_damping(inertia: Values, faces: Values, y: Values, alpha_outside: Values) -> Values:
    """Shklover's estimate, from the product of the layers' factors and the outer surface's Y."""
    return 0.9 * np.exp(inertia / np.sqrt(2)) * faces * (alpha_outside + y) / alpha_outside


def half_depth(inertia: Values) -> Values:
    """x, such that a layer's γ is x·(1 + i)."""
    return np.maximum(inertia, _LEAST_INERTIA) / np.sqrt(2)


@subroutine
def through_layer(wave: Wave, r: Values, s: Values, x: Values) -> Wave:
    """The wave on a layer's outer face, from that on its inner face.

    t′ = t·cosh γ + q·R·sinh(γ)/γ and q′ = q·cosh γ + t·s·√i·sinh γ.
    """
    cosh = np.cosh(x) * np.cos(x), np.sinh(x) * np.sin(x)
    real, imaginary = np.sinh(x) * np.cos(x), np.cosh(x) * np.sin(x)
    series = r * (real + imaginary) / (2 * x), r * (imaginary - real) / (2 * x)
    shunt = s * (real - imaginary) / np.sqrt(2), s * (real + imaginary) / np.sqrt(2)
    t, q = wave[:2], wave[2:]
    return Wave(*_combined(t, cosh, q, series), *_combined(q, cosh, t, shunt))


def outdoor_air(wave: Wave, alpha_outside: Values) -> tuple[Values, Values]:
    """The outdoor air's complex amplitude, from the wave on the outer surface."""
    return (
        wave.t_real + wave.q_real / alpha_outside,
        wave.t_imaginary + wave.q_imaginary / alpha_outside,
    )


def lag_hours(real: Values, imaginary: Values, inertia: Values) -> Values:
    """The amplitude's phase as a time. Whole turns are counted from its estimate, D/√2."""
    angle = np.arctan2(imaginary, real)
    turns = rounded((inertia / np.sqrt(2) - angle) / (2 * np.pi))
    return 24 * (angle / (2 * np.pi) + turns)


def _combined(a: Values, b: Values, c: Values, d: Values) -> tuple[Values, Values]:
    """a·b + c·d."""
    return (
        a[0] * b[0] - a[1] * b[1] + c[0] * d[0] - c[1] * d[1],
        a[0] * b[1] + a[1] * b[0] + c[0] * d[1] + c[1] * d[0],
    )
