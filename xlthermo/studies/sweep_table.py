"""The cases of a sweep, and what can be read from them."""

import functools
import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from xlthermo.engine.recalc import some
from xlthermo.solving import Term
from xlthermo.studies.actions import Seek, Solve, limit_words
from xlthermo.studies.cases import Case
from xlthermo.studies.model import Watched
from xlthermo.studies.statement import typed
from xlthermo.studies.values import Vary
from xlthermo.xlsx import Value
from xlthermo.xlsx.captions import Caption, Captions
from xlthermo.xlsx.number_formats import fitting, shown

_TURNS_TOLD = 6
_OUTPUTS_TOLD = 6
_MOST_TYPED_PLACES = 6
_NOISE = 1e-6  # a search leaves differences of this size


class Input(NamedTuple):
    """An input with its values. `terms` are the cells from which those were read, if any."""

    vary: Vary
    caption: Caption
    values: Sequence[Value]
    terms: Sequence[Term]


@dataclass(frozen=True)
class SweepTable:
    """`rows` has the inputs of each of `cases`. `terms` is all that they were computed from."""

    inputs: list[Input]
    watched: Watched
    each: Solve | Seek | None
    rows: list[tuple[Value, ...]]
    cases: list[Case]
    is_table: bool
    names: Input | None
    terms: list[Term]
    captions: Captions

    @property
    def is_solved(self) -> bool:
        """Whether Solver ran in each case."""
        return isinstance(self.each, Solve)

    @property
    def curves(self) -> int:
        """How many cases share one value of the first input. Each of them is on its own curve."""
        return 1 if self.is_table else math.prod(len(each.values) for each in self.inputs[1:])

    @functools.cached_property
    def turns(self) -> dict[int, int]:
        """The cases in which other constraints bind than in the one before, along a curve."""
        found = {}
        for curve in range(self.curves if self.is_solved else 0):
            solved = [
                i for i in range(curve, len(self.cases), self.curves) if not self.cases[i].failed
            ]
            for before, i in itertools.pairwise(solved):
                if self._binding(before).keys() != self._binding(i).keys():
                    found[i] = before
        return dict(sorted(found.items()))

    def output(self, index: int) -> list[Value]:
        """One watched cell's value in each case."""
        return [case.outputs[index] for case in self.cases]

    def remark(self, index: int) -> str:
        """Why a case failed; or which constraints bind in it. On one curve, only the changes."""
        case = self.cases[index]
        if case.failed:
            return f"{case.status.capitalize()}: {case.message}"
        parts = [case.status] * (case.status == "best found") + [case.message] * bool(case.message)
        if self.curves == 1 and index in self.turns:
            parts.append(self._turn(index))
        elif self.is_solved and (self.curves > 1 or index == self._first_solved):
            parts.append(f"binding: {some(self._binding(index).values()) or 'none'}")
        text = "; ".join(parts)
        return text[:1].upper() + text[1:]

    def findings(self) -> list[str]:
        """Sentences on the whole sweep: what failed, each result's extremes, and the turns."""
        count, failed = len(self.cases), sum(case.failed for case in self.cases)
        done = "solved" if self.each else "computed"
        lines = [f"All {count:,} cases were {done}." if count > 1 else f"The one case was {done}."]
        if failed:
            lines = [f"{failed:,} of {count:,} cases failed. The row of each says why."]
        for index, caption in enumerate(self.watched.captions[:_OUTPUTS_TOLD]):
            numbers = {i: x for i, x in enumerate(self.output(index)) if type(x) is float}
            if len(numbers) > 1:
                lines.append(
                    self._extremes(caption, numbers, self.formats[len(self.inputs) + index])
                )
        if self.is_table or self.curves > 1 or len(self.turns) > _TURNS_TOLD:
            told = f"The binding constraints change in {len(self.turns)} case(s), which are marked."
            return lines + [told] * bool(self.turns)
        for i, before in self.turns.items():
            where = f"{self._case(before)} and {shown(self.rows[i][0], self.formats[0])}"
            lines.append(f"The binding constraints change between {where}; {self._turn(i)}.")
        return lines

    @functools.cached_property
    def formats(self) -> list[str]:
        """The number format of each input, and then of each watched cell."""
        formats = [fitting(x.caption.number_format, x.values, self._step(x)) for x in self.inputs]
        outputs = enumerate(self.watched.captions)
        return formats + [_output_format(caption, self.output(i)) for i, caption in outputs]

    def _step(self, each: Input) -> float:
        """The last decimal place that the typed values need: a format must not round them."""
        numbers = {x for x in each.values if type(x) is float}
        places = max((len(typed(x).partition(".")[2]) for x in numbers), default=0)
        gaps = [b - a for a, b in itertools.pairwise(sorted(numbers))]
        if places <= _MOST_TYPED_PLACES and not any("e" in typed(x) for x in numbers):
            return 10.0**-places
        return 0.0 if self.is_table else min(gaps, default=0.0) / 10

    @functools.cached_property
    def _first_solved(self) -> int:
        return next((i for i, case in enumerate(self.cases) if not case.failed), -1)

    def _binding(self, index: int) -> dict[object, str]:
        """Each binding constraint in words. A bound's name has its number, so that is no key."""
        return {
            (x.cell, x.state.relation) if x.is_bound else x.state.name: limit_words(
                self.captions, x
            )
            for x in self.cases[index].binding
        }

    def _turn(self, index: int) -> str:
        now, before = self._binding(index), self._binding(self.turns[index])
        new = [words for key, words in now.items() if key not in before]
        gone = [words for key, words in before.items() if key not in now]
        parts = {"now binding": new, "no longer binding": gone}
        return "; ".join(f"{what}: {some(items)}" for what, items in parts.items() if items)

    def _case(self, index: int) -> str:
        """Such as "price = 20"."""
        if self.names:
            name = self.names.values[index]
            words = shown(name, self.names.caption.number_format)
            return words if isinstance(name, str) else f"{self.names.caption.label} {words}"
        if self.is_table:
            return f"case {index + 1}"
        each = zip(self.inputs, self.rows[index], self.formats, strict=False)
        return ", ".join(f"{x.caption.short} = {shown(value, code)}" for x, value, code in each)

    def _extremes(self, caption: Caption, numbers: dict[int, float], code: str) -> str:
        low, high = min(numbers, key=numbers.__getitem__), max(numbers, key=numbers.__getitem__)
        least, most = (caption.quantity(numbers[i], code) for i in (low, high))
        if least == most:
            return f"{caption.short} is {least} throughout."
        words = (
            f"{caption.short} runs from {least} ({self._case(low)}) to {most} ({self._case(high)})"
        )
        if self.is_table:
            mean = math.fsum(numbers.values()) / len(numbers)
            words += f", and its mean is {caption.quantity(mean, code)}"
        return words + "."


def _output_format(caption: Caption, values: Sequence[Value]) -> str:
    """The cell's own format, unless that would show every case as the same number."""
    numbers = [x for x in values if type(x) is float]
    spread = max(numbers, default=0.0) - min(numbers, default=0.0)
    is_noise = spread <= _NOISE * max(map(abs, numbers), default=0.0) or spread < _NOISE
    return fitting(caption.number_format, numbers, 0.0 if is_noise else spread / 3)
