"""The assignments, one module each, and the calls that make their workbooks.

>>> workbook = make("buried-pipes", variant="example")
>>> round(workbook.results["q_saved"], 1)
195.9
"""

from xlthermo.assignments.framework.making import Workbook, make, names, template

__all__ = ["Workbook", "make", "names", "template"]
