"""A whole class: a workbook per student with an answer key, and marking what comes back.

The assignment is one of ours, by its name, or a lecturer's own solved workbook, by its path.
"""

from xlthermo.classes._batch import BatchReport, batch
from xlthermo.classes._marking import check
from xlthermo.classes._marks import Mark, Mistake
from xlthermo.classes.gradebook import MarkedFiles, write_marks
from xlthermo.classes.own.proposal import Proposal, assign, has_settings, try_settings
from xlthermo.classes.returned import workbooks_in

__all__ = [
    "BatchReport",
    "Mark",
    "MarkedFiles",
    "Mistake",
    "Proposal",
    "assign",
    "batch",
    "check",
    "has_settings",
    "try_settings",
    "workbooks_in",
    "write_marks",
]
