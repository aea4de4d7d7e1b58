"""The VBA source of the add-in: the modules in vba/, and a wrapper for each function."""

import functools
import re
from collections.abc import Sequence
from pathlib import Path

from openpyxl.utils import FORMULAE

from xlthermo.core.relation import Relation
from xlthermo.errors import InputError
from xlthermo.functions import cell_parameters

_FOLDER = Path(__file__).parent / "vba"
_GENERATED = "XlthermoFunctions"
#: On a Mac a wrapper could only give #N/A, and might hide the LAMBDA of its name. Without it a
#: call keeps its text and shows #NAME?, which no IFNA takes for a missing value.
_WINDOWS_ONLY = "Option Explicit\n\n#If Mac Then\n#Else"

_LONGEST_NAME = 255
_LONGEST_LINE = 1023
_MOST_ARGUMENTS = 60

# The reserved identifiers of the VBA language specification, MS-VBAL 3.3.5.2, and "Local".
_RESERVED = """
    abs addressof and any array as attribute boolean byref byte byval call case cbool cbyte ccur
    cdate cdbl cdec cdecl cint circle clng clnglng clngptr close const csng cstr currency cvar
    cverr date debug decimal declare defbool defbyte defcur defdate defdbl defdec defint deflng
    deflnglng deflngptr defobj defsng defstr defvar dim do doevents double each else elseif empty
    end endif enum eqv erase event exit false fix for friend function get global gosub goto if imp
    implements in input inputb int integer is lbound len lenb let like lineinput local lock long
    longlong longptr loop lset me mod new next not nothing null on open option optional or
    paramarray preserve print private pset public put raiseevent redim rem resume return rset scale
    seek select set sgn shared single spc static stop string sub tab then to true type typeof
    ubound unlock until variant wend while with withevents write xor
"""
# Excel's functions that are newer than openpyxl's list, but for those with a dot or three letters.
_NEWER_FUNCTIONS = """
    acot acoth aggregate arabic arraytotext base bitand bitlshift bitor bitrshift bitxor bycol byrow
    choosecols chooserows combina concat coth csch days decimal drop encodeurl expand filter
    filterxml formulatext gamma gauss groupby hstack ifna image isformula isomitted isoweeknum
    lambda makearray maxifs minifs munit numbervalue pduration percentof permutationa pivotby
    randarray reduce regexextract regexreplace regextest scan sech sequence sheet sheets sort sortby
    switch take textafter textbefore textjoin textsplit tocol torow translate trimrange unichar
    unicode unique valuetotext vstack webservice wrapcols wraprows xlookup xmatch
    cot csc ifs let map phi rri sec xor
"""
_IDENTIFIER = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
_ADDRESS = re.compile(r"[A-Z]{1,3}\d+|R\d*(C\d*)?|C\d*", re.IGNORECASE)


def modules(functions: Sequence[Relation], xlwings_version: str) -> dict[str, str]:
    """Each module's source by its name, with the line ends that VBA stores."""
    sources = {
        name: source.replace("XLWINGS_VERSION", xlwings_version)
        for name, source in _written().items()
    }
    sources[_GENERATED] = "\n".join([_WINDOWS_ONLY, *map(wrapper, functions), "#End If\n"])
    return {name: source.replace("\n", "\r\n") for name, source in sources.items()}


def wrapper(function: Relation) -> str:
    """The VBA function that a cell calls. A name that VBA or Excel cannot take is refused."""
    parameters = cell_parameters(function)
    names = [_argument(parameter.name, function) for parameter in parameters]
    declared = [
        f"Optional {name}" if parameter.optional else name
        for name, parameter in zip(names, parameters, strict=True)
    ]
    lines = [
        f"Public Function {function.name}({', '.join(declared)})",
        f'    {function.name} = XlthermoCall("{function.name}", Array({", ".join(names)}))',
        "End Function\n",
    ]
    fault = _name_fault(function.name) or _arguments_fault(names)
    if fault or max(map(len, lines)) > _LONGEST_LINE:
        raise InputError(f"{function.name} cannot be a worksheet function: {fault or 'too long'}")
    return "\n".join(lines)


def _argument(name: str, function: Relation) -> str:
    """Cells pass arguments by position, so a taken name can simply get an underscore."""
    taken = {*_RESERVED.split(), function.name.lower(), "xlthermocall"}
    return f"{name}_" if name.lower() in taken else name


def _name_fault(name: str) -> str:
    if not _IDENTIFIER.fullmatch(name) or len(name) > _LONGEST_NAME:
        return "a name is a Latin letter, then letters, digits and underscores, 255 at most"
    if name.lower() in _RESERVED.split():
        return "it is a reserved word of VBA"
    if _ADDRESS.fullmatch(name):
        return "it reads as a cell's address"
    if name.upper() in FORMULAE or name.lower() in _NEWER_FUNCTIONS.split():
        return "Excel has a function of that name"
    if name.lower() in _used_words():
        return "the add-in's own VBA uses that name"
    return ""


def _arguments_fault(names: list[str]) -> str:
    for name in names:
        if not _IDENTIFIER.fullmatch(name):
            return f"its argument {name} must be a Latin letter, then letters, digits, underscores"
    if len({name.lower() for name in names}) < len(names):
        return "two of its arguments differ only in case"
    if len(names) > _MOST_ARGUMENTS or len(",".join(names)) > _LONGEST_NAME:
        return "it may have 60 arguments, whose names take 255 characters together"
    return ""


@functools.cache
def _written() -> dict[str, str]:
    paths = sorted(path for path in _FOLDER.iterdir() if path.suffix in (".bas", ".cls"))
    return {path.stem: path.read_text(encoding="ascii") for path in paths}


@functools.cache
def _used_words() -> frozenset[str]:
    """The names that a public function could clash with, or hide from the other modules."""
    code = re.sub(r"\"[^\"\n]*\"|'.*|\.\w+", " ", "\n".join(_written().values()))
    return frozenset(map(str.lower, [*_IDENTIFIER.findall(code), *_written(), _GENERATED]))
