"""The directions in which a point can move without breaking linear conditions."""

import numpy as np
from scipy import linalg, sparse

from xlthermo.optimize._highs import Programme
from xlthermo.optimize._problem import Mask, Vector

#: In rows of length 1, anything smaller is taken for the error of a difference quotient.
NEGLIGIBLE = 1e-7
#: The most rows or columns of a dense matrix whose rank is examined. The time goes as the cube.
MOST_EXAMINED = 2500
_MOST_ENTRIES = 250_000  # in the linear programme that finds the rows which cannot give way
_LONGEST_MOVE = 1e4
_SECONDS = 10


def unit_rows(matrix: Vector) -> Vector:
    """`matrix` with each row of length 1, or 0 if it was."""
    lengths = np.linalg.norm(matrix, axis=1, keepdims=True)
    return np.asarray(matrix / np.where(lengths > 0, lengths, 1))


def null_space(matrix: Vector) -> Vector:
    """Orthonormal columns that span the directions which no row of `matrix` changes along."""
    if not matrix.size:
        return np.eye(matrix.shape[1])
    _, sizes, directions = linalg.svd(matrix, full_matrices=len(matrix) < matrix.shape[1])
    return np.asarray(directions[np.count_nonzero(sizes > NEGLIGIBLE) :].T)


def moving(directions: Vector) -> Mask:
    """The rows in which some column of `directions` is more than error."""
    return np.asarray(np.linalg.norm(directions, axis=1) > 10 * NEGLIGIBLE)


def open_directions(basis: Vector, walls: Vector) -> Vector | None:
    """Orthonormal columns that span all moves `basis @ t` for which `walls @ t` is at most 0.

    A wall usually leaves half of the moves open, which span as much as all do. But walls that face
    each other, as x >= 0, y >= 0 and x + y <= 0 do, act as equations. Those are the walls that no
    move gets clear of. The result is None if there are too many to examine.
    """
    walls = unit_rows(walls[moving(walls)])
    if not walls.size:
        return basis
    if walls.size > _MOST_ENTRIES:
        return None
    count, width = walls.shape
    # The variables are t and a clearance from each wall, of up to 1. Their sum is maximised.
    answer = Programme(
        costs=np.concatenate([np.zeros(width), -np.ones(count)]),
        matrix=sparse.hstack([sparse.csr_array(cleaned(walls)), sparse.eye_array(count)], "csr"),
        right=np.zeros(count),
        equal=np.zeros(count, dtype=bool),
        lower=np.concatenate([np.full(width, -_LONGEST_MOVE), np.zeros(count)]),
        upper=np.concatenate([np.full(width, _LONGEST_MOVE), np.ones(count)]),
        whole=np.zeros(width + count, dtype=bool),
    ).solve(_SECONDS, rescale=False)
    if answer.verdict != "optimal" or answer.x is None:
        return None
    return basis @ null_space(walls[answer.x[width:] < 0.01])


def cleaned(matrix: Vector) -> Vector:
    """`matrix` with 0 for what is only rounding."""
    return np.where(abs(matrix) > 1e-4 * NEGLIGIBLE, matrix, 0.0)
