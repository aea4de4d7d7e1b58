"""A year as twelve monthly means."""

import numpy as np

from xlthermo.errors import InputError
from xlthermo.physics.shared.buildings import MONTH_DAYS
from xlthermo.recording.expr import Values, where

#: Heating is on while the daily mean outdoors is below this, °C.
HEATING_BELOW = 8


def require_a_year(t_months: Values) -> None:
    """Refuse any number of months but twelve."""
    if len(t_months) != 12:
        raise InputError(f"t_months has {len(t_months)} values: give all twelve months")


def heated_part(t_months: Values, month: int, t_start: Values) -> tuple[Values, Values]:
    """The days of `month`, counted from 0, that are colder than `t_start`, and their mean.

    The temperature runs straight through the month's mean, as steeply as between its neighbours.
    """
    half = abs(t_months[(month + 1) % 12] - t_months[month - 1]) / 4
    low, high = t_months[month] - half, t_months[month] + half
    share = where(high <= t_start, 1, where(low >= t_start, 0, (t_start - low) / (2 * half)))
    return MONTH_DAYS[month] * share, (low + np.minimum(high, t_start)) / 2
