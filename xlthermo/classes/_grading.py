"""Where a student's work goes wrong, what merely follows from that, and the grade.

Each mistake costs one result: the one where it was made, or else the first that it spoils. The
other wrong results earn their marks if they follow rightly from the student's own values.
"""

import functools
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from xlthermo.classes._slips import FORGOTTEN_KELVIN, Slip, slips_of
from xlthermo.classes._solution import Optimum, Run, Solution, is_near, is_numeric

#: A slip of 273 K is recognised to this many kelvins, however wide the tolerance.
_SHIFT_ERROR = 5
#: With so many slips to try, one fits a single number by chance unless it must fit this closely.
_CLOSE_FIT = 1e-3
#: Slips are tried in so many inputs at most, which bounds the time for a large workbook.
_MOST_SOURCES = 30
#: An optimum is compared with the points that lie these shares of each variable away.
_NEIGHBOURS = (0.05, 0.15, 0.4)


@dataclass
class Cause:
    """A step or a result that does not follow from the student's earlier values.

    Those give `expected`. `slip` is the kind of a common slip that explains the difference. It is
    `repeated` if that slip is the one that an earlier cause was charged for.
    """

    name: str
    found: Any
    expected: Any
    slip: str = ""
    repeated: bool = False


@dataclass
class Diagnosis:
    """The `causes` in the order of work, and the wrong results that have `followed` from them."""

    causes: list[Cause] = field(default_factory=list)
    followed: set[str] = field(default_factory=set)


def grade(solution: Solution, asked: Collection[str], lost: Collection[str]) -> float:
    """The share of the weights of the `asked` results that is not `lost`."""
    total = sum(map(solution.weight, asked))
    return round((total - sum(map(solution.weight, lost))) / total, 6)


def slip_between(solution: Solution, name: str, found: Any, expected: Any) -> str:
    """The kind of slip that turns `expected` into `found`, or ""."""
    if not (isinstance(found, float) and is_numeric(expected) and found and expected):
        return ""
    for slip in slips_of(solution.quantity(name)):
        meant = slip.undone(found)
        is_close = not slip.shift or abs(meant - expected) < _SHIFT_ERROR
        if is_close and solution.allows(name, meant, expected):
            return slip.kind
    return ""


def diagnose(
    solution: Solution,
    written: Mapping[str, Any],
    answers: Mapping[str, Any],
    wrong: Collection[str],
    slipped: Mapping[str, Cause],
    try_out: Callable[[str, Mapping[str, float]], Any],
) -> Diagnosis:
    """Trace the `wrong` ones among `answers` back to their causes.

    `written` has what stands in the cells of the working, in the order of work. `slipped` are the
    inputs that the student has retyped with a slip. `try_out` gives a quantity by the student's own
    formulas when some cells are changed, or None if it is not worked out from them.
    """
    return _Work(solution, written, answers, wrong, slipped, try_out).diagnosis()


class _Work:
    """One student's numbers."""

    def __init__(
        self,
        solution: Solution,
        written: Mapping[str, Any],
        answers: Mapping[str, Any],
        wrong: Collection[str],
        slipped: Mapping[str, Cause],
        try_out: Callable[[str, Mapping[str, float]], Any],
    ) -> None:
        self.solution, self.slipped, self.try_out = solution, slipped, try_out
        #: The last word on each quantity, which for a result is its answer.
        self.stated = {name: answers.get(name, x) for name, x in written.items()}
        self.wrong = [name for name in self.stated if name in wrong]
        self.off = [
            name
            for name, found in self.stated.items()
            if found is not None
            and (name in wrong if name in answers else not solution.allows(name, found))
        ]
        self.retyped = {name: cause.found for name, cause in slipped.items()}
        self.numbers = _numbers(self.stated) | self.retyped
        for optimum in solution.optima:  # a ratio, say, from the pressure that was given for it
            for trial in solution.trials(optimum, self.stated)[:1]:
                self.numbers = trial | self.numbers
        self.working = self.numbers | _numbers(written)
        self.causes_of = functools.cache(lambda name: solution.causes([name]))

    def diagnosis(self) -> Diagnosis:
        causes, unknown = self._causes()
        supposed = self._explain_by_hidden_slip(causes)
        searched = self._wrong_optima(causes, supposed)
        lost = {*unknown, *searched, *(x.name for x in causes if not x.repeated)} & {*self.wrong}
        charged = {cause.slip for cause in causes if cause.name in lost}
        for cause in [*self.slipped.values(), *causes]:
            if cause.name in self.wrong or cause.repeated or (cause.slip and cause.slip in charged):
                continue
            spoilt = (x for x in self.wrong if x not in lost and self._spoils(cause.name, x))
            if (first := next(spoilt, None)) is not None:
                lost.add(first)
                charged.add(cause.slip)
        answered = [name for name in self.wrong if self.stated[name] is not None]
        followed = set(answered) - (lost or set(answered[:1]))
        return Diagnosis([*causes, *map(self._missed_optimum, searched)], followed)

    def _causes(self) -> tuple[list[Cause], list[str]]:
        """What does not follow; and what cannot be told to, as its formula then has no value."""
        solution = self.solution
        # Later steps may have used an answer or its step, and the right values rounded or not.
        only_off = {
            name: x
            for name, x in self.working.items()
            if name in self.off or solution.quantity(name).role != "worked"
        }
        runs = [solution.rerun(x) for x in _distinct([self.working, self.numbers, only_off])]
        causes, unknown = [], []
        for name in self.off:
            found = self.stated[name]
            if solution.quantity(name).role == "searched":
                continue
            expected = runs[0](name)
            # A zero makes zeros of the later steps with any formula, which shows nothing.
            if found != 0 and any(solution.allows(name, found, run(name)) for run in runs):
                continue
            if expected is None or solution.allows(name, found, expected):
                unknown.append(name)
            else:
                slip = slip_between(solution, name, found, expected)
                causes.append(Cause(name, found, expected, slip))
        return causes, unknown

    def _explain_by_hidden_slip(self, causes: list[Cause]) -> dict[str, float]:
        """Look for one slip inside the formulas, or in a step that was not written down.

        Those `causes` that it explains are marked with it. Returns the values that it supposes.
        """
        open_causes = [x for x in causes if not x.slip and isinstance(x.found, float) and x.found]
        best: tuple[list[Cause], str, dict[str, float]] = [], "", {}
        for slip, supposed in self._suppositions([x.name for x in open_causes[:1]]):
            run = self.solution.rerun(self.working | supposed)
            if not self.solution.allows(*_judged(open_causes[0], run)):
                continue
            fitting = [x for x in open_causes if self.solution.allows(*_judged(x, run))]
            is_sure = fitting[1:] or is_near(run(fitting[0].name), fitting[0].found, _CLOSE_FIT)
            if is_sure and len(fitting) > len(best[0]):
                best = fitting, slip.kind, supposed
                if len(fitting) == len(open_causes):
                    break
        for number, cause in enumerate(best[0]):
            cause.slip, cause.repeated = best[1], number > 0
        return best[2]

    def _suppositions(self, names: Sequence[str]) -> Iterator[tuple[Slip, dict[str, float]]]:
        """Each slip in each input of `names`; and first, every temperature left in °C."""
        solution = self.solution
        sources = [
            quantity
            for quantity in (solution.quantity(x) for name in names for x in self.causes_of(name))
            if (quantity.role == "given" or quantity.unit in ("K", "°C"))
            and isinstance(quantity.value, float | int)
            and quantity.name not in names
        ][:_MOST_SOURCES]
        for unit in ("K", "°C"):
            warm = {x.name: FORGOTTEN_KELVIN.made(x.value) for x in sources if x.unit == unit}
            if len(warm) > 1:
                yield FORGOTTEN_KELVIN, warm
        for source in sources:
            for slip in slips_of(source):
                if slip.made(source.value) != source.value:
                    yield slip, {source.name: slip.made(source.value)}

    def _wrong_optima(self, causes: list[Cause], supposed: dict[str, float]) -> list[str]:
        """The searched results that are not even right for the student's own formulas."""
        solution = self.solution
        searched = [name for name in self.off if solution.quantity(name).role == "searched"]
        for optimum in solution.optima:
            feeding = solution.causes(optimum.objectives)
            faults = [x for x in causes if x.name in feeding and not (supposed and x.slip)]
            trials = solution.trials(optimum, self.stated)
            if (faults or supposed or self.retyped) and trials:
                model = functools.partial(self._with_faults, faults, self.retyped | supposed)
                if self._is_optimum(optimum, trials[0], model):
                    searched = [name for name in searched if not optimum.finds(name)]
        return searched

    def _with_faults(
        self, faults: list[Cause], fixed: dict[str, float], point: dict[str, float]
    ) -> dict[str, float]:
        """The changes that give the student's model at `point`.

        A wrong formula is taken to be off by the same factor anywhere.
        """
        changes = fixed | point
        for fault in faults:
            value = self.solution.rerun(changes)(fault.name)
            if all(isinstance(x, float) for x in (value, fault.found, fault.expected)):
                changes[fault.name] = value * fault.found / (fault.expected or 1)
        return changes

    def _is_optimum(
        self,
        optimum: Optimum,
        point: dict[str, float],
        model: Callable[[dict[str, float]], dict[str, float]],
    ) -> bool:
        """Whether `point` meets the student's target, or has no better neighbour.

        That is judged by their own formulas if they have them, or else by the `model` of those.
        """
        solution, objective = self.solution, optimum.objectives[0]
        nudged = {name: x * (1 + _NEIGHBOURS[0]) for name, x in point.items()}
        is_live = self.try_out(objective, nudged) not in (None, self.try_out(objective, point))

        def run_at(place: dict[str, float]) -> Run:
            if is_live:
                return lambda name: self.try_out(name, place)
            changes = model(place)
            run = solution.rerun(changes)
            return lambda name: changes[name] if name in changes else run(name)

        if solution.reaches_best(optimum, run_at(point)):
            return True
        here = run_at(point)(objective)
        if optimum.objectives[1:] or optimum.goal not in ("max", "min") or not is_numeric(here):
            return False
        sense = 1 if optimum.goal == "max" else -1
        for name, x in point.items():
            least = 2 * solution.step_of(optimum, name)  # the course's search may be one step off
            for move in (sign * max(by * abs(x), least) for by in _NEIGHBOURS for sign in (1, -1)):
                place = point | {name: x + move}
                there = run_at(place)(objective)
                is_better = is_numeric(there) and sense * (there - here) > optimum.share * abs(here)
                if is_better and solution.is_feasible(model(place)):
                    return False
        return True

    def _missed_optimum(self, name: str) -> Cause:
        found, right = self.stated[name], self.solution.quantity(name).value
        return Cause(name, found, right, slip_between(self.solution, name, found, right))

    def _spoils(self, cause: str, result: str) -> bool:
        """Whether `result` is computed from `cause`, or searched for with it."""
        goals = [name for x in self.solution.optima if x.finds(result) for name in x.objectives]
        return any(cause in self.causes_of(name) for name in (result, *goals))


def _numbers(values: Mapping[str, Any]) -> dict[str, float]:
    return {name: value for name, value in values.items() if isinstance(value, float)}


def _distinct(items: list[dict[str, float]]) -> list[dict[str, float]]:
    return [item for number, item in enumerate(items) if item not in items[:number]]


def _judged(cause: Cause, run: Run) -> tuple[str, Any, Any]:
    return cause.name, cause.found, run(cause.name)
