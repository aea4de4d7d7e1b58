"""A live seek, and its two formulas: the one that solves, and the one that checks it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from xlthermo.engine import Engine, syntax
from xlthermo.engine.dependants import Readers
from xlthermo.engine.syntax import Call
from xlthermo.errors import InputError
from xlthermo.sharing.live.chain import Gatherer, NotCarriedError, stacked
from xlthermo.sharing.live.naming import Namer
from xlthermo.sharing.live.spelling import Speller, address, calls_in, constant, function_name
from xlthermo.xlsx.addresses import Cell
from xlthermo.xlsx.captions import Captions

Kind = Literal["root", "min", "max", "system"]

SOLVERS: dict[Kind, str] = {
    "root": "SEEK",
    "min": "SEEK_MIN",
    "max": "SEEK_MAX",
    "system": "SEEK_SYSTEM",
}
MOST_EQUATIONS = 20

SOLVED = "Solved"
OUT_OF_DATE = "Out of date: a formula was edited. Run xlthermo refresh."
NO_SOLUTION = "No solution was found for these inputs"
REPLACED = "No longer live: the formula was typed over"

#: Excel's limits on a formula.
_LONGEST, _DEEPEST = 8192, 64
#: The copy is current while it differs from the sheet by less than this share of its value, or
#: than moving the answer by this share would make it. A LAMBDA and the add-in agree more closely.
_SAME = "1E-7"
#: An answer that misses a bound by this share of its start is on the bound.
_ROUNDING = 1e-12
#: Stands for the copy of the model in a formula that is yet to be filled in.
_MODEL = "0"


@dataclass(frozen=True)
class LiveSeek:
    """The `unknowns` change so that the `outputs` meet a goal, are least or greatest, or are 0.

    Each output is a formula whose references name their sheets. `formula` stands in the changing
    cell, or for a system on the sheet of live seeks. `state` says there whether it is current.
    """

    kind: Kind
    unknowns: tuple[Cell, ...]
    outputs: tuple[str, ...]
    formula: str = ""
    state: str = ""

    @property
    def home(self) -> str | None:
        """The sheet that the references in `formula` need not name."""
        return None if self.kind == "system" else self.unknowns[0].sheet

    def call(self) -> Call | None:
        """The call of its solver in `formula`, which the user may have wrapped in more."""
        calls = calls_in(self.formula) if self.formula else ()
        return next((x for x in calls if function_name(x) == SOLVERS[self.kind] and x.args), None)

    def arguments(self) -> list[str]:
        """The solver's arguments after the model."""
        call = self.call()
        return [Speller().text(arg) for arg in call.args[1:]] if call else []

    def with_solution(self, numbers: Sequence[float]) -> str:
        """A system's formula as if its solver had found `numbers`."""
        call = self.call()
        assert call
        return _Replacing(call, _column(numbers)).text(syntax.parse(self.formula))


def one_unknown(kind: Kind, unknown: Cell, output: str, arguments: Sequence[str]) -> LiveSeek:
    """A root or an optimum whose model is yet to be gathered."""
    return LiveSeek(kind, (unknown,), (output,), f"{SOLVERS[kind]}({_MODEL},{','.join(arguments)})")


def system(
    start: Mapping[Cell, float],
    residuals: Sequence[str],
    lower: Mapping[Cell, str],
    upper: Mapping[Cell, str],
) -> LiveSeek:
    """The same for equations. A solution beyond one of the bounds is no solution."""
    starts = [float(f"{x:.6g}") for x in start.values()]
    formula = f"{SOLVERS['system']}({_MODEL},{_column(starts)})"
    if lower or upper:
        found, tests, values = "_xlpm.solution", [], []
        for place, (cell, x) in enumerate(zip(start, starts, strict=True), 1):
            own = value = f"INDEX({found},{place},1)"
            margin = constant(float(f"{_ROUNDING * (abs(x) or 1):.0e}"))
            if cell in lower:
                tests.append(f"{own}+{margin}>={lower[cell]}")
                value = f"MAX({lower[cell]},{value})"
            if cell in upper:
                tests.append(f"{own}-{margin}<={upper[cell]}")
                value = f"MIN({upper[cell]},{value})"
            values.append(value)
        within = f"IF(AND({','.join(tests)}),{stacked('VSTACK', values)},#NUM!)"
        formula = f"_xlfn.LET({found},{formula},{within})"
    return LiveSeek("system", tuple(start), tuple(residuals), formula)


@dataclass
class Model:
    """A workbook in which `terms` have been traced, to gather seeks from.

    `functions` collects those of ours that the copies call, each with a cell that calls it.
    """

    engine: Engine
    terms: Sequence[str]
    functions: dict[str, Cell] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for term in self.terms:
            self.engine.add(term)
        self.engine.read(())
        self._readers = Readers(self.engine.calculator.all_reads())
        self._captions = Captions(self.engine.book)

    def typed(self, text: str, unknowns: Sequence[Cell], home: str | None) -> tuple[str, bool]:
        """A formula of the engine's sheet as `home` spells it, and whether it follows `unknowns`.

        One that does is given with every sheet named, and its cells as they are.
        """
        sheet = self.engine.sheet
        written, follows = self._gatherer(unknowns, home).formula(text, sheet)
        if follows:
            namer = Namer(self.engine.book, self._captions, short=True)
            written = Gatherer(self.engine.book, unknowns, (), None, namer).formula(text, sheet)[0]
        return written, follows

    def gathered(self, seek: LiveSeek) -> LiveSeek:
        """`seek` with a fresh copy of the model in it. All else in its formula stays."""
        call = seek.call()
        assert call
        for short in (False, True):
            model = self._copy(seek, seek.home, short)
            whole = f"{SOLVERS[seek.kind]}({','.join([model, *seek.arguments()])})"
            formula = _Replacing(call, whole).text(syntax.parse(seek.formula))
            state = _state(seek, self._copy(seek, None, short))
            if max(len(formula), len(state)) < _LONGEST:
                break
        else:
            reason = (
                f"needs {max(len(formula), len(state))} characters, and Excel allows {_LONGEST}"
            )
            raise NotCarriedError(seek.unknowns[0], reason)
        if max(_depth(formula), _depth(state)) > _DEEPEST:
            reason = f"would nest over {_DEEPEST} functions, which is Excel's limit"
            raise NotCarriedError(seek.unknowns[0], reason)
        return replace(seek, formula=formula, state=state)

    def _copy(self, seek: LiveSeek, home: str | None, short: bool) -> str:
        gatherer = self._gatherer(seek.unknowns, home, short=short)
        try:
            text = gatherer.function(seek.outputs, on_a_column=seek.kind == "system")
        except syntax.UnsupportedError as error:
            raise NotCarriedError(seek.unknowns[0], f"feeds a cell that {error}") from None
        if not gatherer.reaches_unknowns:
            watched = ", ".join(seek.outputs).replace("$", "")
            raise InputError(f"{watched} does not depend on {seek.unknowns[0]}")
        self.functions = gatherer.functions | self.functions
        return text

    def _gatherer(
        self, unknowns: Sequence[Cell], home: str | None, *, short: bool = False
    ) -> Gatherer:
        book, follows = self.engine.book, self._readers.reach(unknowns)[0]
        return Gatherer(book, unknowns, follows, home, Namer(book, self._captions, short=short))


class _Replacing(Speller):
    def __init__(self, call: Call, replacement: str) -> None:
        self._call, self._replacement = call, replacement

    def call(self, node: Call) -> str:
        return self._replacement if node == self._call else super().call(node)


def _state(seek: LiveSeek, model: str) -> str:
    """A formula that compares the copy, at the answer, with the sheet's own cells."""
    copy, answer, value = "_xlpm.the_copy", "_xlpm.the_answer", "_xlpm.its_value"
    cells = [address(cell.area) for cell in seek.unknowns]
    # Unequal steps, since equal ones would leave a balance of flows as it is.
    uneven = _column([round(math.sqrt(n + 1), 3) for n in range(len(cells))])
    step = f"{_SAME}*(ABS({answer})+({answer}=0))" + f"*{uneven}" * bool(cells[1:])
    allowed = f"{_SAME}*ABS({value})+IFERROR(ABS({copy}({answer}+{step})-{value}),0)"
    agrees = f"AND(ABS({value}-({stacked('VSTACK', seek.outputs)}))<={allowed})"
    names = f"{copy},{model},{answer},{stacked('VSTACK', cells)},{value},{copy}({answer})"
    current = f'IF(IFERROR(_xlfn.LET({names},{agrees}),FALSE),"{SOLVED}","{OUT_OF_DATE}")'
    is_live = ",".join(f"_xlfn.ISFORMULA({cell})" for cell in cells)
    return f'IF(AND({is_live}),IF(ISERROR({cells[0]}),"{NO_SOLUTION}",{current}),"{REPLACED}")'


def _column(numbers: Sequence[float]) -> str:
    return "{" + ";".join(map(constant, numbers)) + "}"


def _depth(formula: str) -> int:
    """How deep its functions are nested. Plain brackets do not count."""
    depth, level = 0, [syntax.parse(formula)]
    while calls := [call for node in level for call in _outer_calls(node)]:
        depth, level = depth + 1, [arg for call in calls for arg in call.args]
    return depth


def _outer_calls(node: syntax.Node) -> list[Call]:
    if isinstance(node, Call):
        return [node]
    inner = getattr(node, "args", None) or getattr(node, "operands", ())
    return [call for child in inner for call in _outer_calls(child)]
