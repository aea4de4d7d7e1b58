"""Excel's functions. Those that take or give references, or skip an argument, are in `forms`."""

from xlthermo.engine.excel_functions import (
    arithmetic,
    arrays,
    criteria,
    dates,
    distributions,
    engineering,
    finance,
    formats,
    logic,
    lookups,
    regression,
    statistics,
    texts,
    units,
)
from xlthermo.engine.excel_functions._base import EXCEL_FUNCTIONS, ExcelFunction

_FORMS = """AGGREGATE ANCHORARRAY BYCOL BYROW CHOOSE COLUMN COLUMNS IF IFERROR IFNA IFS INDEX
    INDIRECT ISFORMULA ISOMITTED ISREF LAMBDA LET MAKEARRAY MAP MULTIPLE.OPERATIONS OFFSET REDUCE
    ROW ROWS SCAN SINGLE SUBTOTAL SWITCH TABLE XLOOKUP"""

#: Every function of Excel that can be evaluated.
KNOWN = frozenset([*EXCEL_FUNCTIONS, *_FORMS.split()])

#: How far Excel's own result may be off, where it approximates or stops iterating early.
INEXACT = dict.fromkeys(("BESSELI", "BESSELJ", "BESSELK", "BESSELY", "IRR", "RATE", "XIRR"), 2e-7)

__all__ = [
    "EXCEL_FUNCTIONS",
    "INEXACT",
    "KNOWN",
    "ExcelFunction",
    "arithmetic",
    "arrays",
    "criteria",
    "dates",
    "distributions",
    "engineering",
    "finance",
    "formats",
    "logic",
    "lookups",
    "regression",
    "statistics",
    "texts",
    "units",
]
