"""Whether the shadow prices are the only ones that fit the answer.

Where more limits bind than it takes to fix the answer, one can take over part of another's price.
Each price then has a span. The least cost is convex in the right sides, so it changes at the top
of that span as a right side rises, and at the bottom as it falls.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from xlthermo.optimize._cones import MOST_EXAMINED, cleaned, moving, null_space, open_directions
from xlthermo.optimize._highs import Programme
from xlthermo.optimize._model import TOLERANCE, Prices
from xlthermo.optimize._problem import Mask, Vector
from xlthermo.optimize._tangent import Tangent

#: The most prices whose span is computed, at two linear programmes each.
_MOST_SPANS = 40
_SECONDS = 1


class Spans(NamedTuple):
    """Each has the constraints first, then the variables' bounds. An unknown end is NaN."""

    unique: Mask
    least: Vector
    most: Vector


def price_spans(tangent: Tangent, prices: Prices, equal: Mask) -> Spans | None:
    """None if the model is too large to examine."""
    active, inside = tangent.active, ~(tangent.low | tangent.high)
    if max(active.sum(), inside.sum()) > MOST_EXAMINED:
        return None
    slopes = tangent.slopes[active]
    # The rows' prices may shift in any way that charges nothing to a variable inside its bounds.
    # The prices of the bounds take up the difference.
    shifts = null_space(slopes[:, inside].toarray().T)
    changes = np.zeros((len(active), shifts.shape[1]))
    changes[active] = shifts
    changes = np.vstack([changes, -(slopes.T @ shifts) * ~inside[:, None]])
    # But no price of an inequality may change its sign: `signs * price` stays at most 0.
    signs = np.concatenate([1.0 * ~equal, 1.0 * tangent.high - tangent.low])
    walls = signs[:, None] * changes
    at_zero = ~np.concatenate(tangent.priced())
    directions = open_directions(changes, walls[at_zero])
    if directions is None:
        return None
    unique = ~moving(directions)
    values = np.concatenate(tangent.scaled_prices(prices))
    least, most = np.where(unique, values, np.nan), np.where(unique, values, np.nan)
    room = np.where(at_zero, 0.0, abs(values))
    for i in np.flatnonzero(~unique)[:_MOST_SPANS]:
        least[i] = values[i] - _furthest(-changes[i], walls, room)
        most[i] = values[i] + _furthest(changes[i], walls, room)
    for ends in (least, most):
        ends[abs(ends) < TOLERANCE * abs(values)] = 0
    units = np.concatenate([tangent.units, tangent.scales])
    return Spans(unique, least / units, most / units)


def _furthest(gain: Vector, walls: Vector, room: Vector) -> float:
    """The most that `gain @ t` can be with `walls @ t` at most `room`."""
    kept, unit = moving(walls), room.max() or 1.0
    free = np.full(len(gain), np.inf)
    answer = Programme(
        costs=-cleaned(gain),
        matrix=sparse.csr_array(cleaned(walls[kept])),
        right=room[kept] / unit,
        equal=np.zeros(kept.sum(), dtype=bool),
        lower=-free,
        upper=free,
        whole=np.zeros(len(gain), dtype=bool),
    ).solve(_SECONDS, strict=True, rescale=False)
    if answer.verdict == "optimal" and answer.x is not None:
        return float(gain @ answer.x * unit)
    return np.inf if answer.verdict == "unbounded" else np.nan
