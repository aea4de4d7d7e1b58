"""Operations that need more than the values of their arguments, each with its own compiler."""

from typing import Any

from xlthermo.engine.compiler import Form
from xlthermo.engine.forms import _base, conditions, lambdas, outside, places, totals
from xlthermo.engine.tree import Outside

FORMS: dict[Any, Form] = {
    **_base.FORMS,  # those that `lambdas` and `places` declare
    **conditions.FORMS,
    **totals.FORMS,
    Outside: outside.compiled,
}

__all__ = ["FORMS", "lambdas", "places"]
