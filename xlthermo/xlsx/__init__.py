"""A saved .xlsx file: its parts, cells, names and Solver model, and patching a copy of it."""

from xlthermo.xlsx.sheet import Formula, SavedSheet, Value
from xlthermo.xlsx.workbook import ExcelTable, SavedWorkbook

__all__ = ["ExcelTable", "Formula", "SavedSheet", "SavedWorkbook", "Value"]
