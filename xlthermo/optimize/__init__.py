"""Root finding and optimisation over plain callables."""

from xlthermo.optimize._problem import ConstraintState, Problem, Solution, VariableState
from xlthermo.optimize._scalar import Extremum, maximise, minimise
from xlthermo.optimize._seek import Root, goal_seek
from xlthermo.optimize._solve import solve
from xlthermo.optimize._watch import Progress

__all__ = [
    "ConstraintState",
    "Extremum",
    "Problem",
    "Progress",
    "Root",
    "Solution",
    "VariableState",
    "goal_seek",
    "maximise",
    "minimise",
    "solve",
]
