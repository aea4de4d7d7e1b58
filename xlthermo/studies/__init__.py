"""Reports, sweeps, fits and uncertainty on a user's own workbook.

    sweep = Sweep(["price=20 to 60 step 5"], ["thickness", "cost"], each=Solve())
    sweep.run(Model.open("pipe.xlsx")).as_dict()     # the numbers
    add("pipe.xlsx", sweep).content                  # a copy with the study's sheet
    refresh("studied.xlsx").content                  # a copy with every study run again

A `Study` is a small value that runs on a `Model` and gives a `Result`. The result lays itself out
as pages of plain data (`page`, `composing`), which `writing` turns into sheets. A sheet states its
study in lines (`statement`), from which the study is read back.
"""

from xlthermo.studies.actions import Seek, Solve
from xlthermo.studies.case_tables import CaseTable
from xlthermo.studies.cores import Cores
from xlthermo.studies.fit import Fit
from xlthermo.studies.model import Model
from xlthermo.studies.report import Report
from xlthermo.studies.spreads import Correlation, Spread
from xlthermo.studies.study import Result, Study
from xlthermo.studies.sweep import Sweep
from xlthermo.studies.uncertainty import Uncertainty
from xlthermo.studies.values import Vary
from xlthermo.studies.workbook import Copy, add, refresh

__all__ = [
    "CaseTable",
    "Copy",
    "Cores",
    "Correlation",
    "Fit",
    "Model",
    "Report",
    "Result",
    "Seek",
    "Solve",
    "Spread",
    "Study",
    "Sweep",
    "Uncertainty",
    "Vary",
    "add",
    "refresh",
]
