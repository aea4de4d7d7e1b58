"""A polynomial by Horner's scheme, on numbers, arrays and symbols."""

from collections.abc import Sequence

from xlthermo.recording.expr import Values


def polynomial(coefficients: Sequence[Values], x: Values) -> Values:
    """The polynomial whose `coefficients` go with rising powers of `x`."""
    total = coefficients[-1]
    for coefficient in coefficients[-2::-1]:
        total = total * x + coefficient
    return total
