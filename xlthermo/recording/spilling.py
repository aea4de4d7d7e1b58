"""The helpers with which a LAMBDA on single values takes ranges, as `functions.call` does.

MAP cannot set a row against a column, so the cells are fetched by their places.
"""

import functools
from collections.abc import Sequence

from xlthermo.recording.expr import Values
from xlthermo.recording.helpers import helper
from xlthermo.recording.program import helper_call

#: The cell of `a` that stands against row i and column j. A blank, or no `a`, becomes "".
#: Excel's ROWS and INDEX may refuse a single value that is no reference.
AT = helper(
    "at",
    'LAMBDA(a,i,j,IF(ISOMITTED(a),"",LET(x,IF(IFERROR(ROWS(a)*COLUMNS(a),1)>1,'
    "INDEX(a,MIN(i,ROWS(a)),MIN(j,COLUMNS(a))),IF(ISERROR(INDEX(a,1,1)),a,INDEX(a,1,1))),"
    'IF(ISBLANK(x),"",x))))',
)
_FILLED = helper("filled", 'LAMBDA(a,SUMPRODUCT((a<>"")*1))')  # or the first error among them
_COUNT = helper("count", f"LAMBDA(a,IF(IFERROR(MIN(ROWS(a),COLUMNS(a)),1)>1,0,{_FILLED}(a)))")
#: How many numbers `a` has if it has nothing else, or else 0. IronCalc's COUNT passes over arrays.
ALL_NUMBERS = helper(
    "numbers",
    "LAMBDA(a,IFERROR(REDUCE(0,a,LAMBDA(n,x,IF(ISNUMBER(x),n+1,#VALUE!))),0))",
)
# An argument's own error comes first. Whatever else went wrong is #VALUE! or #NUM!.
_ERROR = helper(
    "error", "LAMBDA(e,given,IF(ISERROR(given),given,IF(ERROR.TYPE(e)=3,#VALUE!,#NUM!)))"
)


def count(cells: Values) -> Values:
    """How many cells of a row or a column are filled; 0 for a rectangle."""
    return helper_call(_COUNT, cells)


def spill(
    cell: str, args: Sequence[str], whole: Sequence[str], callbacks: Sequence[str], outputs: int
) -> str:
    """The formula that calls the helper `cell` on each cell of `args`, and on the `whole` ranges.

    An error in one of those is the whole call's. The LAMBDAs `callbacks` are passed on last.
    """
    names = [f"v_{i}" for i in range(1, len(args) + len(whole) + 1)]
    own, kept = names[: len(args)], names[len(args) :]
    text = f"{cell}({','.join([*names, *callbacks])})"
    if args:
        function = f"LAMBDA({','.join(own)},{text})" if whole or callbacks else cell
        several = [str(outputs)] if outputs else []
        text = f"{_spill(len(args), bool(outputs))}({','.join([function, *several, *args])})"
    if not whole:
        return text
    bound = ",".join(f"{name},{given}" for name, given in zip(kept, whole, strict=True))
    errors = "+".join(f"{_FILLED}({name})" for name in kept)
    return f"LET({bound},v_0,{errors},IF(ISERROR(v_0),v_0,{text}))"


@functools.cache
def _spill(arity: int, several: bool) -> str:
    names = [f"a_{i}" for i in range(1, arity + 1)]
    listed = ",".join(names)
    guarded = f"LAMBDA(f,{listed},LET(y,f({listed}),IFERROR(y,{_ERROR}(y,{'&'.join(names)}))))"
    guarded = helper(f"result_{arity}", guarded)

    def at(i: str, j: str) -> str:
        return f"{guarded}(f,{','.join(f'{AT}({name},{i},{j})' for name in names)})"

    sizes = [",".join(f"IFERROR({side}({x}),1)" for x in names) for side in ("ROWS", "COLUMNS")]
    table = f"MAKEARRAY(n,m,LAMBDA(i,j,{at('i', 'j')}))"
    if several:
        down = f"MAKEARRAY(n,k,LAMBDA(i,j,INDEX({at('i', '1')},1,j)))"
        along = f"MAKEARRAY(k,m,LAMBDA(i,j,INDEX({at('1', 'j')},1,i)))"
        table = f"IF(m=1,{down},IF(n=1,{along},#VALUE!))"
    fit = "SUMPRODUCT((ns>1)*(ns<n)+(ms>1)*(ms<m))=0"
    return helper(
        f"spill_{arity}",
        f"LAMBDA(f,{'k,' * several}{listed},LET(ns,HSTACK({sizes[0]}),ms,HSTACK({sizes[1]}),"
        f"n,MAX(ns),m,MAX(ms),IF(n*m=1,{at('1', '1')},IF({fit},{table},#VALUE!))))",
    )
