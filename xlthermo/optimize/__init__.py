"""Root finding and optimisation over plain callables."""

from xlthermo.optimize._error_bars import ErrorBars, error_bars
from xlthermo.optimize._least_squares import LeastSquares, Loss, least_squares
from xlthermo.optimize._problem import ConstraintState, Problem, Solution, VariableState
from xlthermo.optimize._scalar import Extremum, maximise, minimise
from xlthermo.optimize._seek import Root, StoppedError, goal_seek
from xlthermo.optimize._solve import solve
from xlthermo.optimize._watch import Progress

__all__ = [
    "ConstraintState",
    "ErrorBars",
    "Extremum",
    "LeastSquares",
    "Loss",
    "Problem",
    "Progress",
    "Root",
    "Solution",
    "StoppedError",
    "VariableState",
    "error_bars",
    "goal_seek",
    "least_squares",
    "maximise",
    "minimise",
    "solve",
]
