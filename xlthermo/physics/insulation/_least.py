"""The thinnest insulation that holds a surface at a given temperature."""

import numpy as np

from xlthermo.errors import NoSolutionError
from xlthermo.physics.conduction_variable_k import layer_mean_k
from xlthermo.physics.humid_air import humid_air
from xlthermo.physics.insulation._layers import Body, require_conducting
from xlthermo.physics.insulation.surface import require_covered
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Values, where
from xlthermo.recording.flow import branch, subroutine
from xlthermo.recording.roots import root

#: The thickest insulation that is taken or sought, m.
THICKEST = 2.0


def dry_limit(t_fluid: Values, t_air: Values, rh: Values) -> Values:
    """The dew point; or the fluid's own temperature, where that is dry."""
    return np.maximum(humid_air("tdp", "t", t_air, "rh", rh), t_fluid)


@subroutine
def least_thickness(t_fluid: Values, t_limit: Values, k: Values, b: Values, body: Body) -> Values:
    """0 where the bare surface is no further from the air's temperature than `t_limit`."""
    bare = where(t_fluid >= body.around.t, t_fluid <= t_limit, t_fluid >= t_limit)
    return branch((bare, 0.0), (True, _needed, t_fluid, t_limit, k, b, body))


def _needed(t_fluid: Values, t_surface: Values, k: Values, b: Values, body: Body) -> Values:
    t_air = body.around.t
    require(
        (t_surface - t_air) * (t_fluid - t_air) > 0,
        "no insulation brings the surface to {t} °C: it stays between t_fluid and t_air",
        NoSolutionError,
        t=t_surface,
    )
    require_covered(t_surface, t_air)
    require_conducting(b, t_fluid, t_air)
    drops = (t_fluid - t_surface) / (t_surface - t_air)
    task = (t_surface, layer_mean_k(t_fluid, t_surface, k, b), drops, body)
    require(
        _surplus(THICKEST, *task) >= 0,
        f"a surface at {{t}} °C takes more than {THICKEST:g} m of insulation",
        NoSolutionError,
        t=t_surface,
    )
    return root(_surplus, *task, low=0.0, high=THICKEST, what="the thickness")


@subroutine
def _surplus(thickness: Values, t_surface: Values, k: Values, drops: Values, body: Body) -> Values:
    """The layer's resistance over the film's, less the ratio of the `drops` that they must take."""
    return body.resistance(0, thickness, k) * body.film(t_surface, thickness) - drops
