"""Excel's functions in the engine: against LibreOffice, and against Excel's documentation."""

import datetime
import re
from pathlib import Path

import openpyxl
import pytest
from openpyxl.utils.datetime import to_excel
from openpyxl.worksheet.formula import ArrayFormula

from tests.support.workbooks import close, saved
from xlthermo.engine import Engine
from xlthermo.engine.excel_functions import EXCEL_FUNCTIONS, KNOWN
from xlthermo.engine.recalc import recalculate
from xlthermo.functions import CellError
from xlthermo.xlsx import SavedWorkbook
from xlthermo.xlsx.addresses import Cell

pytestmark = pytest.mark.slow

DATA = [
    [1, 10, 2.5, "apple", True, "5", 0.1],
    [2, 20, -1.5, "Banana", False, None, 0.2],
    [3, 30, 0, "cherry", None, "x", 0.3],
    [4, 40, 7.25, "apple pie", True, 3, "=1/0"],
    [5, 50, 2.5, None, None, '=""', "=NA()"],
]
LINES = Path(__file__).with_name("formulas.txt").read_text(encoding="utf-8").splitlines()
AS_IN_LIBREOFFICE = [f for line in LINES if line and line[0] != "#" for f in line.split(" | ")]

# LibreOffice 7.4 lacks these, or differs from Excel: it counts TRUE as a number, for one.
AS_DOCUMENTED = {
    "0^0": "#NUM!",
    "0^-1": "#DIV/0!",
    "(-8)^(2/3)": "#NUM!",
    "SQRT(-1)": "#NUM!",
    "COSH(1000)": "#NUM!",
    "PRODUCT(1E200,1E200)": "#NUM!",
    '1E21&"|"&E1': "1E+21|TRUE",
    "{=COUNT(IF(A1:A2>0,H1:H2,FALSE))}": 2,
    'LET(x,VLOOKUP(2,A1:F5,6),x&"|"&ISBLANK(x))': "|TRUE",
    "LET(x,A1>0,SUM(x))": 1,
    "IF(TRUE,F2)": 0,
    "ISEVEN(F2)": True,
    "INDEX(F1:F5,A2)": 0,
    "XLOOKUP(2,A1:A5,F1:F5)": 0,
    'HYPERLINK("#S!A1",D1)&HYPERLINK("a.xlsx")': "applea.xlsx",
    "ROW(B:B)": 1,
    "SUM(A1:F5)": 178.75,
    "COUNT(A1:G5)": 19,
    "SUMPRODUCT(--ISNUMBER(A1:G5))": 19,
    "SUMPRODUCT(A1:A5>2,B1:B5)": 0,
    "SUMXMY2(A1:A5,F1:F5)": 1,
    "INDEX(A1:A5*2,3)": 6,
    "INDEX(A1:A5,9)": "#REF!",
    "VLOOKUP(3,A1:D5,9)": "#REF!",
    'MATCH("3",A1:A5,0)': "#N/A",
    "COUNTIF(F1:F5,5)": 1,
    "COUNTIF(E1:E5,1)": 0,
    'COUNTIF(A1:G5,"*")': 7,
    'SUMIF(A1:A5,">3",G1:G5)': "#DIV/0!",
    "ROUND(BESSELI(1.5,1),6)": 0.981666,
    "ROUND(BESSELK(1.5,1),6)": 0.277388,
    # By the asymptotic series. LibreOffice's polynomials are off in the ninth digit.
    "ROUND(BESSELK(12,0)*1E6,9)": 2.200825397,
    "ROUND(BESSELK(12,1)*1E6,9)": 2.290757465,
    'CONVERT(1,"atm","kPa")': 101.325,
    'CONVERT(1,"kcal","Wh")': 1.163,
    'CONVERT(68,"F","K")': 293.15,
    'CONVERT(2.5,"ft","sec")': "#N/A",
    "XLOOKUP(3,A1:A5,D1:D5)": "cherry",
    'XLOOKUP(9,A1:A5,D1:D5,"none")': "none",
    "XLOOKUP(1,C1:C5,A1:A5,,1,-1)": 5,
    "XLOOKUP(1,C1:C5,A1:A5,,-1)": 3,
    "SUM(XLOOKUP(2,A1:A5,B1:C5))": 18.5,
    "SUM(XLOOKUP(10,A1:C1,A2:C3))": 50,
    "SUM(XLOOKUP({1,3},A1:A5,B1:B5))": 40,
    'XMATCH("*pie",D1:D5,2)': 4,
    'XMATCH("*pie",D1:D5)': "#N/A",
    "SUM(FILTER(A1:B5,C1:C5>0))": 110,
    "SUM(FILTER(A1:C2,A1:C1>2))": 31,
    "FILTER(A1:A5,A1:A5>9,-1)": -1,
    "INDEX(SORT(A1:C5,3,-1),1,2)": 40,
    'ROWS(UNIQUE({"я";"Я";"a"}))': 2,
    "SUM(UNIQUE(C1:C5,,TRUE))": 5.75,
    "INDEX(SEQUENCE(2,3,10,5),2,1)": 25,
    "SUM(SEQUENCE(,3))": 6,
    "SUM(TAKE(A1:B5,-2,1))": 9,
    "SUM(TAKE(A1:B5,,-1))": 150,
    "SUM(DROP(A1:B5,3,-1))": 9,
    "INDEX(HSTACK(A1:A2,7),1,2)": 7,
    "INDEX(VSTACK(A1:B1,7),2,2)": "#N/A",
    "SUM(CHOOSEROWS(A1:B5,1,-1))+SUM(CHOOSECOLS(A1:B5,{1,1}))": 96,
    "INDEX(TOROW(A1:B2,,TRUE),2)&ROWS(TOCOL(F1:G5,3))": "27",
    'IFERROR(FILTER(A1:A5,A1:A5>9),"none")': "none",
    "IFERROR(nosuchname,5)": 5,
    "nosuchname+1": "#NAME?",
    "17.000000000000025-17": 0,  # 7 units in the last place
    "17.000000000000057-17": 2**-44,  # 16
    "(17.000000000000025-17)": 7 * 2**-48,
    "SUM(17.000000000000025,-17)": 0,
    "AGGREGATE(15,6,B1:B5/(A1:A5>2),1)": 30,
    'IMPOWER("i",2)': "-1+1.22464679914735E-16i",
    'IMSUM("1+i","1+j")': "#VALUE!",
    'CONVERT(1,"kPa","mmHg")': 1000 / 133.322,
    "SUM(MAP(A1:A5,B1:B5,LAMBDA(x,y,IF(AND(x>1,y<50),x*y,0))))": 290,
    "SUM(MAP(G1:G5,LAMBDA(x,IFERROR(x,1))))": 2.6,
    "IFERROR(SUM(MAP(A1:A2,LAMBDA(x,x*{1,2}))),-1)": -1,
    "MAP(A1:A2,LAMBDA(x,y,x))": "#VALUE!",
    "REDUCE(1,A1:A5,LAMBDA(product,x,product*x))": 120,
    "REDUCE(,A1:B2,LAMBDA(all,x,all&x))": "110220",
    "SUM(REDUCE(0,A1:A3,LAMBDA(all,x,VSTACK(all,x^2))))": 14,
    "INDEX(SCAN(0,A1:B5,LAMBDA(total,x,total+x)),2,1)": 13,
    "INDEX(BYROW(A1:B5,LAMBDA(line,SUM(line))),3)": 33,
    "INDEX(BYCOL(A1:B5,LAMBDA(line,MAX(line))),1,2)": 50,
    "SUM(BYROW(A1:B5,_xleta.MIN))": 15,
    "INDEX(MAKEARRAY(3,4,LAMBDA(i,j,10*i+j)),2,3)": 23,
    "LET(add,LAMBDA(x,LAMBDA(y,x+y)),plus,add(2),x,9,plus(x))": 11,
    "REDUCE(1,MAP({2;5},LAMBDA(k,LAMBDA(x,k*x))),LAMBDA(v,f,f(v)))": 10,
    "INDEX(HSTACK(LAMBDA(x,x+1),LAMBDA(x,x*7)),1,2)(3)": 21,
    "REDUCE(LAMBDA(x,x),A1:A3,LAMBDA(f,k,LAMBDA(x,f(x)+k)))(10)": 16,
    "LET(twice,LAMBDA(f,x,f(f(x))),twice(IF(A1>0,LAMBDA(y,y*3),LAMBDA(y,y)),2))": 18,
    "SWITCH(2,1,LAMBDA(x,x),2,LAMBDA(x,-x))(4)+IFS(TRUE,LAMBDA(x,x))(1)": -3,
    "TYPE(LAMBDA(x,x))&ISERROR(LAMBDA(x,x)+1)": "128TRUE",
    "MAP(D1,LAMBDA(x,MAX(x,5)))": 5,
    "SUM(MAP(B2:B4,LAMBDA(x,ROW(x)+OFFSET(x,0,-1))))": 18,
    "REDUCE(0,C1:D2,LAMBDA(all,x,SUM(all,x)))": 1,
    'SUM(BYROW(A1:B3,LAMBDA(line,ROW(line)*COUNTIF(line,">2"))))': 9,
    "SUM(BYCOL(B1:C3,LAMBDA(line,COLUMN(line))))": 5,
    "VLOOKUP(40,CHOOSE({1,2},B1:B5,A1:A5),2,TRUE)": 4,
    "VLOOKUP(50,IF({1,0},B1:B5,INDEX(A1:B5,0,1)),2,FALSE)": 5,
    "SUM(IFS(A1>1,A1:A5,TRUE,B1:B5))+SUM(SWITCH(A2,1,B1:B5,A1:A5))": 165,
    "{=SUM(IFS(A1:A5>3,B1:B5,A1:A5>2,1,TRUE,0),SWITCH(A1:A3,1,100,2,200,0))}": 391,
    "{=SUM(N(B1:B5))+SUM(N(+A1:A5))}": 25,
    "N(B3:B5)&T(D1:D5)": "30apple",
    "SUM(F1)&SUM(+F1)": "05",
    "SUM(XLOOKUP(2,A1:A5,B1:B5):XLOOKUP(4,A1:A5,B1:B5))": 90,
    "ROW(XLOOKUP(30,B1:B5,D1:D5))": 3,
    "ISERROR(_xlfn.ANCHORARRAY(A1))&ROWS(_xlfn.ANCHORARRAY(F5))": "TRUE1",
    "{=_xlfn.SINGLE(A3:A5*2)}": 6,
    'TEXT(78.26,"0.0 °C")&TEXT(1/7,"General")': "78.3 °C0.142857143",
    'TEXT(45352,"mm##")': "#VALUE!",
    'TEXTBEFORE("DN50-PN16-A","-",-1)&"|"&TEXTAFTER("DN50-PN16-A","pn",1,1)': "DN50-PN16|16-A",
    'TEXTAFTER("a b",{";"," "})&TEXTBEFORE("ab","x",1,0,1)&TEXTAFTER("ab","x",,,,"?")': "bab?",
    'TEXTAFTER("ab","x")': "#N/A",
    'TEXTJOIN("|",FALSE,TEXTSPLIT("1,,2;3",",",";",TRUE,0,"-"))': "1|2|3|-",
    'COLUMNS(TEXTSPLIT("1,,2",","))&ROWS(TEXTSPLIT("a b.c",,{" ","."}))': "33",
    "CONCAT(EXPAND(A1:B1,2,3,0))": "1100000",
    'DATEVALUE("1 March 2024")&COLUMNS(WRAPROWS(A1:A3,5))': "453523",
    "EXPAND(A1:B2,1)": "#VALUE!",
    "CONCAT(WRAPROWS(A1:A5,2,0),WRAPCOLS(A1:A5,2,0))": "123450135240",
    "SUM(RANDARRAY(2,3,4,4,TRUE))+ROWS(RANDARRAY(5))+(RANDARRAY()<1)": 30,
    "FORMULATEXT(G4)&ISNA(FORMULATEXT(A1))": "=1/0TRUE",
    'COUNTIF(TAKE(A1:B5,-2,1),">4")+ROW(DROP(A1:A5,3))': 5,
    "SUM(FILTER(F1:F5,A1:A5=3))": 0,
    "INDEX(A1:B5,2)": "#REF!",
    'COUNTIF(A1:G5,">"&H1)+COUNTIF(A1:G5,"<="&H1)': 0,
    'COUNTIF(B1:B5,">=20-Jan-1900")&COUNTIF(B1:B5,"<1900-01-30")': "42",
    "XLOOKUP(7.5,{5,7,7,7,9},{1,2,3,4,5},,-1,2)&XMATCH(7,{5,7,7,7,9},0,2)": "42",
    "XMATCH(7,{9,7,7,7,5},0,-2)&XMATCH(7.5,{9,7,7,7,5},-1,-2)": "42",
    'XMATCH(99,{1,"a",TRUE},1)&XMATCH("0",{1,5,TRUE},-1)': "22",
    'XMATCH("a*",D1:D4,2,2)': "#VALUE!",
    "MROUND(6.05,0.1)+MROUND(7.05,0.1)": 13.1,
    "EDATE(45000,E1)": "#VALUE!",
    "SUM(QUOTIENT(+A1:A5,2))": 1,  # in a plain formula, the cell beside it
    "MROUND(,5)": "#N/A",
    'GCD(F1,B2)&LCM({4,"6"})&LCM(F2,3)&LCM(F1:F2)': "51230",
    '" 2024-03-01"+0': "#VALUE!",
    '"(5)"+"1 1/2"+"25:00"*24': 21.5,
    'AND("",TRUE)': True,
    'SMALL("2.5",1)+NORM.S.DIST(0,"true")': 3,
    'SEARCH("~e",D1)': 5,
    "INDEX(SORT(G1:G5,1,-1),1)": "#N/A",
    "DEC2BIN(-3,0)": "#NUM!",
    "SECH(1000)+EXP(-720)": 0,
    "XNPV(-0.1,B1:B2,A1:A2)": "#NUM!",
    "CUMPRINC(0.1,5,100,1.5,3.9,0)-CUMPRINC(0.1,5,100,2,3,0)": 0,
    "_xlfn.SINGLE(B1:B5)": 20,
    "INDEX(A1:C1,2,0)": "#REF!",
    "LARGE(A1:A5,1.2)": 4,
    "MATCH(F2,C1:C5,0)": 3,
    "FACT(5-9E-16)+COMBIN(5-9E-16,2)+GCD(5-9E-16,10)+ISODD(5-9E-16)": 136,
    "CONCAT(SORTBY(A1:A5,C1:C5,-1,B1:B5,-1))&CONCAT(SORTBY(A1:B1,{2,1}))": "45132101",
    "DAYS(3,-1)": "#NUM!",
    'VLOOKUP(F2,{0,"F";60,"D"},2)': "F",
    "XLOOKUP(F2,F1:F5,A1:A5)": 2,
    'XLOOKUP("b",D1:D4,A1:A4,,1)': 2,
    'CONCAT(SORT({"f";"é";"co-op";"_";"coop";"1";"cool";"Z"}))': "_1coolcoopco-opéfZ",
    'AND("ёж"<"жук","ил"<"йод",COUNTIF(D1:D5,">é")=0)': True,
    'CONVERT(1,"ly","km")': 9460730472580.8,
    'ROUND(CONVERT(1,"MeV","pJ"),6)': 0.160218,
    'SUMPRODUCT((D:D="apple")+(D:D=""),1+0*ISBLANK(A:A))': 1 + 1048576 - 4,
    "SUMPRODUCT(INDEX((A:A+1)*{1,2},1048576,2)+1/(A:A+1))": 2 * 1048576 + 1048571 + 1.45,
    "AND(RAND()<1,RANDBETWEEN(3,3)=3,TODAY()>45000,NOW()>=TODAY())": True,
}


def book(formulas):
    workbook = openpyxl.Workbook()
    sheet = workbook.active
    sheet.title = "S"
    for row in DATA:
        sheet.append(row)
    for column, formula in enumerate(formulas, 10):
        cell = sheet.cell(2, column)
        cell.value = (
            ArrayFormula(cell.coordinate, formula[1:-1]) if formula[:2] == "{=" else f"={formula}"
        )
    return saved(workbook)


def computed(formulas):
    engine = Engine.open(book(formulas))
    cells = [Cell("S", 2, column) for column in range(10, 10 + len(formulas))]
    engine.load(cell.area for cell in cells)
    values = map(engine.value, cells)
    return {
        f: x.code if isinstance(x, CellError) else x for f, x in zip(formulas, values, strict=True)
    }


def comparable(value):
    """LibreOffice has its own kinds of error, and openpyxl reads some numbers as dates."""
    if isinstance(value, datetime.datetime | datetime.time):
        return to_excel(value)
    return "error" if str(value).startswith("#") else "" if value is None else value


def test_formulas_give_what_libreoffice_gives(libreoffice):
    (recomputed,) = libreoffice.recalculate(book(AS_IN_LIBREOFFICE))
    expected = dict(
        zip(AS_IN_LIBREOFFICE, (cell.value for cell in recomputed["S"][2][9:]), strict=True)
    )
    differing = {
        formula: (value, expected[formula])
        for formula, value in computed(AS_IN_LIBREOFFICE).items()
        if comparable(value) != close(comparable(expected[formula]), rel=1e-10, abs=0)
    }
    assert not differing, differing


def test_formulas_give_what_excel_documents():
    assert computed(list(AS_DOCUMENTED)) == close(AS_DOCUMENTED, rel=1e-12)


def test_formulas_that_share_only_a_pattern_give_the_same():
    """`recalc` compiles the second of them as a LAMBDA."""
    formulas = [*AS_IN_LIBREOFFICE, *AS_DOCUMENTED]
    result = SavedWorkbook.open(recalculate(SavedWorkbook.open(book(formulas * 2))).content)
    second = [result.stored(Cell("S", 2, 10 + len(formulas) + i)) for i in range(len(formulas))]
    found = {f: getattr(x, "code", x) for f, x in zip(formulas, second, strict=True)}
    assert found == computed(formulas)


def test_every_supported_function_is_tried():
    text = " ".join([*AS_IN_LIBREOFFICE, *AS_DOCUMENTED]).replace("_xlfn.", "")
    tried_elsewhere = {"ISOMITTED", "MULTIPLE.OPERATIONS", "TABLE"}
    assert KNOWN - set(re.findall(r"([A-Z][A-Z0-9.]*)\(", text)) == tried_elsewhere


@pytest.mark.parametrize("name", sorted(KNOWN))
def test_odd_arguments_never_crash(name):
    odd = ["A1", "D1", "F2", "G4", "A1:A5", "A1:G5", "{1,-2}", "-1", "1E300", "", "TRUE"]
    odd += ["LAMBDA(x,x)", "HSTACK(1,LAMBDA(x,x))"]
    count = len(EXCEL_FUNCTIONS[name].kinds(6)) if name in EXCEL_FUNCTIONS else 3
    formulas = [
        f"{name}({','.join(odd[(start + step * i) % len(odd)] for i in range(length))})"
        for start in range(len(odd))
        for step, length in ((0, count), (3, count), (5, max(count - 2, 1)))
    ]
    engine = Engine.open(book(formulas))
    cells = [Cell("S", 2, column) for column in range(10, 10 + len(formulas))]
    engine.load(cell.area for cell in cells)
    assert all(isinstance(x, float | str | bool | CellError) for x in engine.read(cells))


def test_all_of_excels_engineering_functions_are_there():
    bases = ["BIN", "DEC", "HEX", "OCT"]
    complexes = """ABS AGINARY ARGUMENT CONJUGATE COS COSH COT CSC CSCH DIV EXP LN LOG10 LOG2 POWER
        PRODUCT REAL SEC SECH SIN SINH SQRT SUB SUM TAN"""
    others = """BESSELI BESSELJ BESSELK BESSELY BITAND BITLSHIFT BITOR BITRSHIFT BITXOR COMPLEX
        CONVERT DELTA ERF ERF.PRECISE ERFC ERFC.PRECISE GESTEP"""
    names = {f"{a}2{b}" for a in bases for b in bases if a != b} | set(others.split())
    assert names | {f"IM{x}" for x in complexes.split()} <= KNOWN
