"""Calls of SEEK and its kin with their answers, which are all known in closed form."""

import io
import math
import re

import xlsxwriter

from tests.support.seek_cases import CASES
from xlthermo.functions import find
from xlthermo.functions.names import defined_names

NAMES = ("SEEK", "SEEK_MIN", "SEEK_MAX", "SEEK_SYSTEM")
NUM, VALUE = "#NUM!", "#VALUE!"

#: The formula of x, the goal, the interval and the root.
ORDINARY = [
    ("3*x+1", 7, -10, 10, 2),
    ("x^2", 2, 0, 5, math.sqrt(2)),
    ("x^3", 8, -10, 10, 2),
    ("EXP(x)", 10, 0, 10, math.log(10)),
    ("LN(x)", 1, 0.1, 100, math.e),
    ("LN(x)", 1, 0, 100, math.e),
    ("SQRT(x)", 3, -50, 100, 9),
    ("COS(x)", 0, 0, 3, math.pi / 2),
    ("1/x", 4, 0.01, 10, 0.25),
    ("1000*(1+x)^20", 3000, 0, 1, 3 ** (1 / 20) - 1),
    ("5.67E-8*x^4", 1000, 200, 2000, (1000 / 5.67e-8) ** 0.25),
    ("1-EXP(-x)", 0.9, 0, 20, math.log(10)),
    ("70/LN(x/0.1)", 100, 0.11, 1, 0.1 * math.exp(0.7)),
    ("x*(4-x)", 3, 0, 2.5, 1),
    ("x^2", 2, 5, 0, math.sqrt(2)),
    ("SIN(x)", 0, -1, 2, 0),
]
_INTERVALS = [
    (0, 1), (-10, 10), (-1e6, 1e6), (0, 10), (-100, 100), (0, 1), (0, 1000),
    (0, 1), (-1000, 1000), (0, 1e15), (0, 1e6), (0, 1e4), (-1e6, 1e6),
]  # fmt: skip
#: The cases on which Goal Seek struggles, each in a careless interval.
HARD = [
    (case.formula.replace("A1", "x"), case.target, *interval, case.root)
    for case, interval in zip(CASES, _INTERVALS, strict=True)
]
AWKWARD = [
    ("x", 1e-200, -1, 1, 1e-200),
    ("LN(x)", -600, 0, 1, math.exp(-600)),
    ("LN(x)", 600, 0, 1e300, math.exp(600)),
    ("1E-200*(x^2-2)", 0, 0, 3, math.sqrt(2)),
    ("1E+200*(x^2-2)", 0, 0, 3, math.sqrt(2)),
    ("x^2", 4, -1e300, 0, -2),
    ("x^2", 2e-40, 0, 1, math.sqrt(2e-40)),
    ("(x-1.1)^3", 0, -5, 7, 1.1),
    ("(x-1.1)^2", 0, -5, 7, 1.1),
    ("x^2", 0, -5, 7, 0),
    ("ABS(x-0.3)", 0, -5, 7, 0.3),
    ("SQRT(x-0.3)", 0, -5, 7, 0.3),
    ("SQRT(1-x)", 1e-5, 0, 7, 1 - 1e-10),
    ("ASIN(x-40)", 0.5, -100, 100, 40 + math.sin(0.5)),
    ("(x-3)*(x-3.001)", 0, 0, 100, 3),
    ("EXP(-((x-37)^2))", 0.5, 0, 100, 37 - math.sqrt(math.log(2))),
    ("1/(x-1)", 5, -3, 8, 1.2),
    ("TAN(x)", 1, 1, 4.5, 1.25 * math.pi),
    ("IF(x<1,5,x-3)", 0, 0, 10, 3),
    ('IF(x<2,"low",x)', 3, 0, 10, 3),
    ("IF(ABS(x-5)<2,NA(),x)", 8.5, 0, 10, 8.5),
    ("SIGN(x-0.7)*ABS(x-0.7)^(1/3)", 0, 0, 10, 0.7),
    ("x", 1, 1, 2, 1),
    ("x", 2, 1, 2, 2),
    ("x", 1, 1, 1, 1),
]
NO_ROOT = [
    (formula, goal, lower, upper, NUM)
    for formula, goal, lower, upper in [
        ("x^2+1", 0, -10, 10),
        ("(x-1)^2+1E-12", 0, -10, 10),
        ("1/x", 0, -1, 2),
        ("1/(x-0.3)", 0, -1, 2),
        ("TAN(x)", 0, 1, 2),
        ("IF(x>0.3,1,-1)", 0, -1, 2),
        ("INT(x)", 2.5, 0, 10),
        ("x+1E-6*(x>1)", 1.0000005, 0, 3),
        ("x+(x>1)", 1.5, 0, 1e12),
        ("1E+12+100*(x>1)", 1e12 + 50, 0, 3),
        ("SQRT(x)+1E-9", 0, -1, 1),
        ("IF(ABS(x)<1,NA(),x)", 0, -5, 7),
        ("NA()", 0, 0, 1),
        ("HSTACK(x,x)", 1, 0, 3),
        ("x", 3, 0, 2),
        ("x", 2, 1, 1),
    ]
]
#: The formula, the interval, and where the formula is least.
OPTIMA = [
    ("4*x+9/x", 0.1, 10, 1.5),
    ("4*x+9/x", 0, 1e6, 1.5),
    ("(x-2.3)^2", -10, 10, 2.3),
    ("1000+(x-2.3)^2", -10, 10, 2.3),
    ("x^2-4.6*x+5.29", -10, 10, 2.3),
    ("1+x^2", -3, 10, 0),
    ("-x*EXP(-x/2)", 0, 10, 2),
    ("x*LN(x)", -1, 3, 1 / math.e),
    ("1E-200*(4*x+9/x)", 0.1, 10, 1.5),
    ("4E+12*x+9E-12/x", 0, 1, 1.5e-12),
    ("x", 2, 5, 2),
    ("-x", 2, 5, 5),
    ("x^2", 0, 5, 0),
    ("1/x", 0, 5, 5),
    ("-1/x", 1e-300, 5, 1e-300),
    ("5+MAX(3*(x-0.7),0.7-x)", -10, 10, 0.7),
    ("SQRT(x-1.3)", 0, 5, 1.3),
    ("IF(x<1.3,9,x)", 0, 5, 1.3),
    ("MIN((x-2)^2,30*(x-8.2)^2-1)", 0, 10, 8.2),
    ("SIN(x)+x/10", 0, 30, 2 * math.pi - math.acos(-0.1)),
    ("x", 1, 1, 1),
    ("1/(x-0.3)", -1, 2, NUM),
    ("-1/(x-0.3)^2", -1, 2, NUM),
    ("LN(x)", 0, 1, NUM),
    ("LN(ABS(x-0.3))", -1, 2, NUM),
    ("NA()", 0, 1, NUM),
]
#: The residuals in the unknowns a, b and so on, the start, and the solution.
SYSTEMS = [
    ("a+b-5;a*b-6", [1, 4], [2, 3]),
    ("a^2-2", [1], [math.sqrt(2)]),
    ("a+b-1;a-b-1", [5, 5], [1, 0]),
    ("a+b;a-b", [5, 3], [0, 0]),
    ("10*(b-a^2);1-a", [-1.2, 1], [1, 1]),
    ("ATAN(a-50);b-a", [0, 0], [50, 50]),
    ("EXP(a)-1E+15;LN(b)+20", [1, 1], [math.log(1e15), math.exp(-20)]),
    ("1E-12*(a-3E+9*b);1E+12*(b^2-4E-12)", [1000, 1e-5], [6000, 2e-6]),
    ("a^2-1E-30;b-1-a", [1, 1], [1e-15, 1 + 1e-15]),
    ("a+b-1E+12;a-b", [1, 2], [5e11, 5e11]),
    ("a^3+b^3-2;a^3-b^3", [0, 0], [1, 1]),
    ("SQRT(1-a)-0.5;b-a", [1, 1], [0.75, 0.75]),
    ("a^2+1;b", [1, 1], [NUM]),
    ("a+b-1;a+b-2", [1.1, 2.3], [NUM]),
    ("a+b-1;2*a+2*b-2", [1.1, 2.3], [NUM]),
    ("1/(a-1);b", [1.001, 1], [NUM]),
    ("EXP(-a);b", [1, 1], [NUM]),
    ("IF(a>1,1E+6,a-1.5);b", [0.5, 1], [NUM]),
    ("a;b;a+b", [1, 1], [VALUE]),
]


def seek_call(formula, goal, lower, upper, name="SEEK"):
    return f"{name}(LAMBDA(x,{formula}),{goal:.15G},{lower:.15G},{upper:.15G})"


def optimum_call(formula, lower, upper, name="SEEK_MIN"):
    return f"{name}(LAMBDA(x,{formula}),{lower:.15G},{upper:.15G})"


def system_call(residuals, start):
    rows = re.sub(r"\b[a-d]\b", lambda x: f"INDEX(x,{'abcd'.index(x[0]) + 1})", residuals)
    column = ";".join(f"{x:.15G}" for x in start)
    return f"SEEK_SYSTEM(LAMBDA(x,VSTACK({rows.replace(';', ',')})),{{{column}}})"


def library(*others):
    """A workbook with the named LAMBDAs of SEEK, its kin and the functions `others`."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        book.add_worksheet()
        for name in defined_names(map(find, (*NAMES, *others))):
            book.define_name(name.name, f"={name.formula}")
    return file.getvalue()
