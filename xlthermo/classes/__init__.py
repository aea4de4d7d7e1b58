"""A whole class: a workbook per student with an answer key, and marking what comes back."""

from xlthermo.classes._batch import BatchReport, batch
from xlthermo.classes._marking import check
from xlthermo.classes._marks import Mark, Mistake
from xlthermo.classes.gradebook import MarkedFiles, write_marks

__all__ = ["BatchReport", "Mark", "MarkedFiles", "Mistake", "batch", "check", "write_marks"]
