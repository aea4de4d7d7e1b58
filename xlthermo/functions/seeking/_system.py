"""SEEK_SYSTEM: a damped Newton's method, scaled so that no unknown's or equation's unit matters.

A LAMBDA's loop carries one array, so the state is a matrix of three columns: the unknowns, their
residuals, and in each row the status.
"""

from typing import Any

import numpy as np

from xlthermo.errors import NoSolutionError
from xlthermo.functions.seeking._line import SMALLEST, is_less, is_zero
from xlthermo.recording import matrices, rows
from xlthermo.recording.callbacks import column_at
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Values, where
from xlthermo.recording.flow import branch, entry, subroutine

_FAILED, _GOING, _SOLVED = -1.0, 0.0, 1.0
#: Each try multiplies the start by one of these. All but the first also move it off any symmetry.
_TRIES = (1, 1, 10, 0.1, -1, 1e4, 1e-4, 1e9, 1e-9)
_STEPS, _CUTS, _CUT = 80, 30, 0.25  # Newton steps; how often and by how much one is shortened
_NUDGE = 1e-6  # of an unknown, for the derivatives
_DWINDLED = 1e-3  # of its start: an unknown below this may be on its way to 0
_SINGULAR = 1e8  # an entry of the scaled inverse, beyond which the derivatives' rounding decides
#: Of each unknown: a step that ends the search, and one that will do when the steps have run out.
_SETTLED, _NOISY = 1e-10, 1e-9
_LEAST_SIZE = 1e-4  # of its start, or of 1: the size against which an unknown near 0 is judged
_NEAR = 1e-6  # a step this short is taken untested, because rounding may decide the test


def solved(f: Any, start: Values) -> Values:
    """The column at which `f` gives zeros."""

    def attempt(_: Values, n: Values) -> Values:
        wobble = where(n == 1, 0, 0.3) * np.sin(n * matrices.counting(start)) * _sizes(start)
        return _newton(f, entry(_TRIES, n) * (start + wobble))

    first = _state(start, start, _FAILED)
    end = rows.until(lambda state: _status(state) == _SOLVED, attempt, first, len(_TRIES))
    require(_status(end) == _SOLVED, "no solution was found from this start", NoSolutionError)
    return matrices.column(end, 1)


def _state(x: Values, residuals: Values, status: Values) -> Values:
    return matrices.side_by_side(x, residuals, 0 * matrices.counting(x) + status)


def _status(state: Values) -> Values:
    return rows.greatest(matrices.column(state, 3))


def _sizes(x: Values) -> Values:
    return where(is_zero(x), 1.0, abs(x))


def _all_within(values: Values, limits: Values) -> Values:
    return rows.greatest(np.sign(abs(values) - limits)) <= 0


@subroutine
def _newton(f: Any, start: Values) -> Values:
    """The state in which the search from `start` ends."""
    residuals, typical = column_at(f, start), _sizes(start)
    first = _state(start, residuals, where(matrices.has_error(residuals), _FAILED, _GOING))

    def step(state: Values, n: Values) -> Values:
        x, residuals = matrices.column(state, 1), matrices.column(state, 2)
        return _stepped(f, x, residuals, typical, n == _STEPS)

    return rows.until(lambda state: _status(state) != _GOING, step, first, _STEPS)


@subroutine
def _stepped(f: Any, x: Values, residuals: Values, typical: Values, is_last: Values) -> Values:
    """The state after one step."""
    size = where(is_less(abs(x), _DWINDLED * typical), typical, abs(x))
    jacobian = _jacobian(f, x, residuals, size)
    weight = matrices.product(abs(jacobian), size)
    inverse = matrices.inverse(jacobian * matrices.transposed(size) / weight)
    failed = _state(x, residuals, _FAILED)

    def correction(residuals: Values) -> Values:
        """Newton's step for these residuals, as shares of `size`."""
        return -matrices.product(inverse, residuals / weight)

    def shortened(full: Values) -> Values:
        """Deuflhard's test: the step from the new point must be shorter than the one to it."""
        length = rows.total(abs(full))

        def trial(_: Values, n: Values) -> Values:
            moved = x + _CUT ** (n - 1) * full * size
            vanishes = is_less(abs(moved), 10 * _NUDGE * abs(x)) & is_less(abs(x), size)
            moved = where(vanishes, 0.0, moved)
            found = column_at(f, moved)
            further = correction(found)
            is_better = branch(
                (matrices.has_error(further), False),
                (True, lambda: (length < _NEAR) | is_less(rows.total(abs(further)), length)),
            )
            return _state(moved, found, where(is_better, _GOING, _FAILED))

        return rows.until(lambda state: _status(state) == _GOING, trial, failed, _CUTS)

    def onwards() -> Values:
        full = correction(residuals)
        # An unknown whose value is 0 has no digits to settle, so its equations' terms are asked.
        terms = matrices.product(abs(jacobian), abs(x))
        is_rounding = _all_within(full, _SETTLED) & _all_within(residuals, 1e-13 * terms)
        step = full * size
        has_settled = _all_within(step, _SETTLED * abs(x)) | is_rounding
        least = _LEAST_SIZE * where(typical < 1, typical, 1.0)
        own = where(is_less(abs(x), least), least, abs(x))
        is_over = has_settled | (is_last & _all_within(step, _NOISY * own))
        return branch((is_over, _verified, f, x + step, own), (True, shortened, full))

    is_singular = branch(
        (matrices.has_error(inverse), True), (True, lambda: rows.greatest(abs(inverse)) > _SINGULAR)
    )
    return branch((is_singular, failed), (True, onwards))


@subroutine
def _jacobian(f: Any, x: Values, residuals: Values, size: Values) -> Values:
    """The derivatives. An unknown that has dwindled is nudged by its own size too.

    That is the better nudge for the equations that feel it. In the others it is lost in rounding.
    """
    coarse = _differences(f, x, residuals, _NUDGE * size)
    own = where(is_less(abs(x), SMALLEST / _NUDGE), size, abs(x))

    def refined() -> Values:
        fine = _differences(f, x, residuals, _NUDGE * own)
        rounding = 1e-12 * (matrices.product(abs(fine), abs(x)) + abs(residuals))
        return where(is_less(rounding, abs(fine) * matrices.transposed(_NUDGE * own)), fine, coarse)

    return branch((_all_within(size, own), coarse), (True, refined))


@subroutine
def _differences(f: Any, x: Values, residuals: Values, nudges: Values) -> Values:
    """Forward differences; backward ones for an unknown that is at the edge of f's range."""

    def column(j: Values) -> Values:
        nudge = where(matrices.counting(x) == j, nudges, 0.0)

        def towards(direction: float) -> Values:
            moved = x + direction * nudge
            return (column_at(f, moved) - residuals) / rows.total(moved - x)

        forward = towards(1.0)
        return branch((matrices.has_error(forward), towards, -1.0), (True, forward))

    return matrices.square(column, x)


@subroutine
def _verified(f: Any, x: Values, size: Values) -> Values:
    """The last state. The residuals must die away towards `x` from behind as well.

    A jump just ahead of `x` makes the forward derivatives huge, and so the step falsely short.
    """
    residuals = column_at(f, x)
    way = 10 * _NUDGE * size * (1 + np.sin(matrices.counting(x)) / 2)  # uneven, lest it cancel
    behind = column_at(f, x - way)
    holds = branch(
        (matrices.has_error(residuals), False),
        (matrices.has_error(behind), True),
        (True, lambda: _all_within(residuals, 1e-3 * abs(behind))),
    )
    return _state(x, residuals, where(holds, _SOLVED, _FAILED))
