"""Excel's functions. Those that take or give references, or skip an argument, are in `forms`."""

import re

from xlthermo.engine.excel_functions import (
    arithmetic,
    arrays,
    criteria,
    dates,
    day_counts,
    distributions,
    engineering,
    finance,
    formats,
    logic,
    lookups,
    regression,
    splitting,
    statistics,
    texts,
    units,
)
from xlthermo.engine.excel_functions._base import EXCEL_FUNCTIONS, ExcelFunction

_FORMS = """AGGREGATE ANCHORARRAY BYCOL BYROW CHOOSE COLUMN COLUMNS DROP FORMULATEXT IF IFERROR
    IFNA IFS INDEX INDIRECT ISFORMULA ISOMITTED ISREF LAMBDA LET MAKEARRAY MAP MULTIPLE.OPERATIONS
    OFFSET REDUCE ROW ROWS SCAN SINGLE SUBTOTAL SWITCH TABLE TAKE XLOOKUP"""

#: Every function of Excel that can be evaluated.
KNOWN = frozenset([*EXCEL_FUNCTIONS, *_FORMS.split()])

#: How far Excel's own result may be off, where it approximates or stops iterating early.
INEXACT = dict.fromkeys(("BESSELI", "BESSELK", "IRR", "RATE", "XIRR"), 2e-7)
INEXACT |= dict.fromkeys(("BESSELJ", "BESSELY"), 1e-5)  # near 8, Excel has five right digits

_TOOLPAK = re.compile(
    r"BESSEL.|IM.+|(BIN|OCT|DEC|HEX)2.+|ERFC?(\.PRECISE)?|(NETWORKDAYS|WORKDAY)(\.INTL)?|COMPLEX"
    r"|CONVERT|CUMIPMT|CUMPRINC|DELTA|EDATE|EFFECT|EOMONTH|FACTDOUBLE|GESTEP|ISEVEN|ISODD|MROUND"
    r"|NOMINAL|QUOTIENT|RANDBETWEEN|SERIESSUM|SQRTPI|WEEKNUM|XIRR|XNPV|YEARFRAC"
)
#: The functions that came from the Analysis ToolPak, which are stricter about their arguments.
TOOLPAK = frozenset(filter(_TOOLPAK.fullmatch, EXCEL_FUNCTIONS))

__all__ = [
    "EXCEL_FUNCTIONS",
    "INEXACT",
    "KNOWN",
    "TOOLPAK",
    "ExcelFunction",
    "arithmetic",
    "arrays",
    "criteria",
    "dates",
    "day_counts",
    "distributions",
    "engineering",
    "finance",
    "formats",
    "logic",
    "lookups",
    "regression",
    "splitting",
    "statistics",
    "texts",
    "units",
]
