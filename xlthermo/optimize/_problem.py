"""What the solver is asked, and what it answers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

Vector = NDArray[np.float64]
Mask = NDArray[np.bool_]
Method = Literal["auto", "local", "global"]
Status = Literal["optimal", "locally optimal", "best found", "infeasible", "unbounded", "stopped"]


@dataclass(frozen=True)
class Problem:
    """A model with its goal and constraints.

    `evaluate(x)` returns the objective, the left sides of all constraints and their right sides.
    NaN in any of them means that the model gives an error at `x`. `relations` has "<=", "=" or
    ">=" for each constraint. `goal` is "max", "min", the value to reach, or None if the
    constraints are all that matters.

    `integer`, `binary` and each group of `all_different` hold indices of variables. A group of
    n variables takes the values 1 to n, each once. The names are used in messages.

    The rest is what the caller knows of the model's inside, which no evaluation can reveal.
    `switch` names a part that may not be linear, such as an IF or an EXP. Such a part can act
    where no probe meets it, so the model is then never called optimal for looking linear.
    `linear` says that the model is known to be linear, which saves most probes. `landmarks` are
    numbers in the model at which something may happen, and a global search tries them. If the
    objective rises and falls with a sum of squares, `residuals(x)` returns what is squared.
    `effort` is about the number of operations in one evaluation: the dearer the model, the
    sooner a search ends once it has stopped gaining.
    """

    evaluate: Callable[[Vector], tuple[float, ArrayLike, ArrayLike]]
    start: ArrayLike
    goal: Literal["max", "min"] | float | None = "min"
    relations: Sequence[str] = ()
    lower: ArrayLike = -np.inf
    upper: ArrayLike = np.inf
    integer: Sequence[int] = ()
    binary: Sequence[int] = ()
    all_different: Sequence[Sequence[int]] = ()
    variable_names: Sequence[str] = ()
    constraint_names: Sequence[str] = ()
    switch: str = ""
    linear: bool = False
    landmarks: Sequence[float] = ()
    residuals: Callable[[Vector], ArrayLike] | None = None
    effort: float = 1.0


@dataclass(frozen=True)
class ConstraintState:
    """A constraint or a bound at the answer.

    `shadow_price` is the change of the objective per unit of the right side: the Lagrange
    multiplier, in a nonlinear model. There is none with whole-number variables or at a kink.

    A linear model's price holds while the right side rises by up to `allowable_increase` or falls
    by up to `allowable_decrease`. Infinity means no limit, and None that there is no such range.

    Where more constraints meet than it takes to fix the answer, `price_is_unique` is false. The
    objective then changes at one rate, `price_of_increase`, as the right side rises, and at
    another, `price_of_decrease`, as it falls. An infinite one means that no point is feasible.
    """

    name: str
    left: float
    relation: str
    right: float
    satisfied: bool
    binding: bool
    shadow_price: float | None = None
    allowable_increase: float | None = None
    allowable_decrease: float | None = None
    price_is_unique: bool | None = None
    price_of_increase: float | None = None
    price_of_decrease: float | None = None

    @property
    def slack(self) -> float:
        """How far the left side is from the right: 0 if binding, and negative if broken."""
        gap = abs(self.left - self.right)
        return 0.0 if self.binding else gap if self.satisfied else -gap


@dataclass(frozen=True)
class VariableState:
    """A variable at the answer, with its stated `bounds`, whether they bind or not.

    `reduced_cost` is the change of the objective per unit by which the variable is forced up. It
    is 0 unless a bound binds, and None where there are no shadow prices.

    In a linear model the answer stays optimal while the `objective_coefficient` rises by up to
    `allowable_increase` or falls by up to `allowable_decrease`. Infinity means no limit.
    """

    name: str
    value: float
    bounds: tuple[ConstraintState, ...] = ()
    reduced_cost: float | None = None
    objective_coefficient: float | None = None
    allowable_increase: float | None = None
    allowable_decrease: float | None = None


@dataclass(frozen=True)
class Solution:
    """The answer. Unless `found`, `x` only shows where the search ended.

    "stopped" means that the search was cut short before it met a feasible point. `conflicts`
    names the constraints that make a model infeasible. `bounds` holds the binding bounds of the
    variables, with reduced costs as their shadow prices.

    `degrees_of_freedom` counts the independent ways in which `x` can move and be as good an
    answer, and `free` names the variables that move then. It is 0 if the answer is the only one
    nearby, and None if that was not examined. `redundant` names the equations that follow from
    those before them.
    """

    status: Status
    message: str
    x: Vector
    objective: float | None
    method: str
    constraints: tuple[ConstraintState, ...]
    bounds: tuple[ConstraintState, ...]
    conflicts: tuple[str, ...]
    evaluations: int
    seconds: float
    stopped: Literal["time limit", "cancelled"] | None
    variables: tuple[VariableState, ...] = ()
    degrees_of_freedom: int | None = None
    free: tuple[str, ...] = ()
    redundant: tuple[str, ...] = ()

    @property
    def found(self) -> bool:
        """Whether `x` meets every constraint and is worth keeping."""
        return self.status in ("optimal", "locally optimal", "best found")

    @property
    def binding(self) -> tuple[ConstraintState, ...]:
        """The constraints and bounds that hold with no slack."""
        return tuple(state for state in (*self.constraints, *self.bounds) if state.binding)
