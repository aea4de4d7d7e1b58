"""A variant's right answers, and how far from them an honest method may land.

`Solution` is all that marking knows of an assignment. `_course` makes one from a workbook of ours,
and `own.model` from a lecturer's.
"""

import abc
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from xlthermo.classes._rules import words
from xlthermo.tables.grids import is_empty

#: The relative tolerance of a result that has no other.
USUAL_SHARE = 0.01
#: A value is as good as the optimum if the objective differs from the best by this share at most.
FLAT_SHARE = 0.001
#: What two programs that compute one formula may differ by.
_ROUNDING = 1e-9
#: What an answer loses when it is written down to four digits, on top of its method's error.
_FOUR_DIGITS = 5e-4
#: The most that a tolerance may be, as a share, after it has been scaled to a student's own value.
_WIDEST_SCALED = 0.05
#: By which rounded values may miss a constraint.
_SLACK = 0.01

#: Gives the value of a quantity by its name, or None if it has none.
Run = Callable[[str], Any]


@dataclass(frozen=True)
class Quantity:
    """A cell of the solved workbook. It is `given`, `searched` for by Solver, or `worked` out.

    One that `is_whole` is rounded, so a small change of the inputs need not move it.
    """

    name: str
    label: str
    unit: str
    value: Any
    role: Literal["given", "searched", "worked"]
    is_whole: bool = False


@dataclass(frozen=True)
class Optimum:
    """Quantities that are found by a search, by name. `marking.toml` explains the fields."""

    variables: Sequence[str]
    objectives: Sequence[str]
    goal: str = ""
    share: float = FLAT_SHARE
    step: float = 0
    stepped: str = ""
    any_design: bool = False

    def finds(self, name: str) -> bool:
        """Whether `name` is one of the variables, or stands for one."""
        return name in self.variables or name == self.stepped


class Solution(abc.ABC):
    """One variant, solved. A relative `override` takes the place of every rule of tolerance."""

    lang: str
    override: float | None
    #: What the handout gives, and the results that are marked.
    inputs: dict[str, Quantity]
    asked: dict[str, Quantity]
    optima: Sequence[Optimum]
    #: Results from whose accepted values later ones may follow, as they may from an optimum.
    carried: Sequence[str] = ()

    @abc.abstractmethod
    def quantity(self, name: str) -> Quantity:
        """An input, a step or a result."""

    @abc.abstractmethod
    def rerun(self, changes: Mapping[str, Any]) -> Run:
        """The workbook with other values in some cells.

        Asked for one of those cells, it gives what should stand there in view of the others, unless
        Solver searches for that cell. So one run tells for each of a student's steps whether it
        follows from the earlier ones.
        """

    @abc.abstractmethod
    def causes(self, names: Iterable[str]) -> list[str]:
        """`names`, and the inputs and steps that they are computed from, in the order of work."""

    @abc.abstractmethod
    def is_feasible(self, changes: Mapping[str, Any]) -> bool:
        """Whether the constraints of its Solver models hold after `changes`."""

    @abc.abstractmethod
    def tolerance_rule(self, name: str) -> tuple[float, str, float]:
        """A number's tolerance in its unit, the label of the reason, and the amount in that."""

    def weight(self, name: str) -> float:
        """What the result counts for in the grade."""
        return 1

    def other_methods(self) -> Sequence["Solution"]:
        """The same variant by each other method that passes."""
        return ()

    def release(self) -> None:  # noqa: B027
        """Let go of the workbook. Nothing may be asked after this."""

    def tolerance(self, name: str) -> float:
        """How far from the right number an answer may be, in its unit."""
        return self.tolerance_rule(name)[0]

    def reason(self, name: str) -> str:
        """Why the tolerance is what it is, in the workbook's language."""
        text = words(self.lang)
        _, key, amount = self.tolerance_rule(name)
        reasons = [text(f"method.{key}", amount=shown(amount, self.lang))]
        for optimum in self.optima if self.override is None else ():
            if optimum.finds(name) and optimum.any_design:
                reasons.append(text("method.design"))
            elif optimum.finds(name):
                names, share = ", ".join(optimum.objectives), shown(100 * optimum.share, self.lang)
                reasons.append(text("method.flat", objective=names, amount=share))
        return "; ".join(reasons)

    def allows(self, name: str, found: Any, expected: Any = ...) -> bool:
        """Whether `found` is near enough to the right value, or to `expected` in its place."""
        if expected is None:
            return False
        expected = self.quantity(name).value if expected is ... else expected
        if isinstance(expected, str | None):
            return same_words(found, expected)
        if not isinstance(found, float | bool):
            return False
        rounding = _FOUR_DIGITS if self.override is None else _ROUNDING
        room = self._room(name, expected) + rounding * max(abs(expected), abs(found))
        return bool(abs(found - expected) <= room)

    def wrong(self, answers: Mapping[str, Any]) -> list[str]:
        """The names of those `answers` that no honest method gives.

        They may include the student's values of searched cells that are not asked for.
        """
        missed = self.wrong_by_this_method(answers)
        for other in self.other_methods() if missed else ():
            also = other.wrong_by_this_method(answers)
            missed = [name for name in missed if name in also]
        return missed

    def wrong_by_this_method(self, answers: Mapping[str, Any]) -> list[str]:
        """Those that are neither right, nor right for the student's own accepted optimum."""
        missed = [k for k, x in answers.items() if k in self.asked and not self.allows(k, x)]
        if not missed or self.override is not None:
            return missed
        own: dict[str, float] = {}
        for optimum in self.optima:
            own |= self._accepted(optimum, answers)
        for name in self.carried:
            if name not in missed and isinstance(answers.get(name), float):
                own[name] = answers[name]
        if not own:
            return missed
        follows = self.rerun(own)
        # Any feasible design passes, so its objective is where a poor one loses its mark.
        strict = {name for x in self.optima if x.any_design for name in x.objectives}
        return [
            name
            for name in missed
            if name in strict or not self.allows(name, answers[name], follows(name))
        ]

    def trials(self, optimum: Optimum, values: Mapping[str, Any]) -> list[dict[str, float]]:
        """The points that a student's `values` name: by the variables, and by the stepped one."""
        direct = {name: x for name in optimum.variables if isinstance(x := values.get(name), float)}
        found = [direct] if direct else []
        if isinstance(stepped := values.get(optimum.stepped), float):
            scale = stepped / self.quantity(optimum.stepped).value
            found.append({name: self.quantity(name).value * scale for name in optimum.variables})
        return found

    def step_of(self, optimum: Optimum, name: str) -> float:
        """How far one step of the course's search moves the quantity `name`."""
        if not optimum.finds(name):
            return 0
        if not optimum.stepped:
            return optimum.step
        scale = self.quantity(name).value / self.quantity(optimum.stepped).value
        return float(abs(optimum.step * scale))

    def reaches_best(self, optimum: Optimum, run: Run) -> bool:
        """Whether each objective in `run` is as good as the best one."""
        return all(
            is_near(run(name), self.quantity(name).value, optimum.share)
            for name in optimum.objectives
        )

    def _room(self, name: str, expected: float) -> float:
        """The tolerance, in proportion to `expected` if that is a value of the student's own."""
        right = self.quantity(name)
        if not is_numeric(right.value):
            return USUAL_SHARE * abs(expected)
        room = self.tolerance(name)
        if right.unit == "°C" or not right.value or abs(expected - right.value) <= room:
            return room
        scaled = room * abs(expected / right.value)
        return float(min(scaled, max(room, _WIDEST_SCALED * abs(expected))))

    def _accepted(self, optimum: Optimum, answers: Mapping[str, Any]) -> dict[str, float]:
        """The student's values of the variables, if they are as good as the method finds."""
        for trial in self.trials(optimum, answers):
            if all(self.allows(name, x) for name, x in trial.items()):
                return trial
            is_design = optimum.any_design and len(trial) == len(optimum.variables)
            is_good = is_design or self.reaches_best(optimum, self.rerun(trial))
            if is_good and self.is_feasible(trial):
                return trial
        return {}


def is_numeric(value: Any) -> bool:
    """Whether a cell's value is a number."""
    return not isinstance(value, str | None)


def is_near(found: Any, best: float, share: float) -> bool:
    """Whether `found` is a number within a `share` of `best`."""
    return is_numeric(found) and bool(abs(found - best) <= share * abs(best))


def holds(left: Any, relation: str, right: Any) -> bool:
    """Whether two values meet one of Solver's relations, as far as rounded values can."""
    if not is_numeric(left):
        return False
    if relation in ("int", "bin"):
        return bool(abs(left - round(left)) < 1e-6 and (relation == "int" or round(left) in (0, 1)))
    if not is_numeric(right):
        return False
    excess = {"<=": left - right, ">=": right - left}.get(relation, abs(left - right))
    return bool(excess <= _SLACK * abs(right) + _ROUNDING)


def same_words(found: Any, expected: str | None) -> bool:
    """A result that does not apply may be written as any dash, or left empty."""

    def plain(value: Any) -> str:
        text = f"{value:.15g}" if isinstance(value, float) else str(value or "")
        text = " ".join(text.split()).casefold()
        return "" if is_empty(text) else text

    return plain(found) == plain(expected)


def shown(value: Any, lang: str) -> str:
    """A value for a sentence, with the language's decimal mark."""
    if isinstance(value, str | bool):
        return str(value)
    text = f"{value:.0f}" if 1e5 <= abs(value) < 1e15 else f"{value:.5g}"
    return text.replace("-", "−").replace(".", "." if lang == "en" else ",")
