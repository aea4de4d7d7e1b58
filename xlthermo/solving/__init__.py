"""Goal Seek and Solver on any sheet that can be written and read: a saved file or a live one."""

from xlthermo.solving.problem import Limit
from xlthermo.solving.saved import EngineSheet, saved_model
from xlthermo.solving.seeking import Sought, seek
from xlthermo.solving.sheet import Sheet, Term
from xlthermo.solving.solver import Solved, solve

__all__ = [
    "EngineSheet",
    "Limit",
    "Sheet",
    "Solved",
    "Sought",
    "Term",
    "saved_model",
    "seek",
    "solve",
]
