"""Answers that are another variant's, or a classmate's.

An honest method must never earn such a remark. So right answers are no evidence, nor are those that
come from a common slip or from a search that stopped elsewhere: many students arrive at the same.
"""

import collections
import contextlib
import functools
from collections.abc import Hashable, Mapping, Sequence

import numpy as np

from xlthermo.classes._judging import Judged
from xlthermo.classes._roster import name_of
from xlthermo.classes._solution import Solution, is_numeric
from xlthermo.classes._task import Task, Which
from xlthermo.classes._workers import Workers, collecting_once
from xlthermo.errors import XlthermoError

#: A variant's inputs and results by name. It is empty if the variant has no solution.
Values = Mapping[str, object]

#: Numbers that differ by less than these shares are one number, rounded differently or not at all.
_ROUNDED, _SAME_DIGITS = 0.002, 1e-12
#: The share of the answers that must agree, and the least count of them that were wrong.
_MOST, _FEWEST = 0.75, 2
#: A number with more significant digits than this was not written down by hand.
_HANDWRITTEN = 8
#: A student's answers are tried against so many of the nearest variants.
_LIKELIEST = 4
#: A variant is not tried if the answers are further from it than this share, on average.
_TOO_FAR = 0.3
#: For more students than this, solving every variant once is quicker than estimating it for each.
_FEW_SUSPECTS = 8


def values_of(solution: Solution) -> Values:
    """What `other_variants` compares answers with."""
    return {name: x.value for name, x in (solution.inputs | solution.asked).items()}


def classmates(judged: Sequence[Judged]) -> list[tuple[str, ...]]:
    """For each file, those of other students that share more than independent work would."""
    names = list(dict.fromkeys(name for one in judged for name in one.answers))
    table = np.array([[one.answers.get(name, np.nan) for name in names] for one in judged])
    found: list[dict[int, None]] = [{} for _ in judged]
    for i, one in enumerate(judged):
        if not (one.unexplained and one.answers):
            continue
        with np.errstate(all="ignore"):
            wrong = [names.index(x.name) for x in one.mark.wrong if one.answers.get(x.name)]
            is_near = abs(table[:, wrong] / table[i, wrong] - 1) <= _ROUNDED
        for j in np.flatnonzero(is_near.any(axis=1)).tolist():
            other = judged[j]
            is_same_student = one.mark.student and _owner(one) == _owner(other)
            if i != j and not is_same_student:
                if _has_mistakes_of(one, other) or _has_digits_of(one, other):
                    found[i][j] = None
                if _has_digits_of(other, one):
                    found[j][i] = None
    files = [name_of(one.mark.file) for one in judged]
    return [tuple(files[j] for j in sorted(others)) for others in found]


def _owner(one: Judged) -> tuple[str, str]:
    return one.mark.student, one.mark.variant


def _has_mistakes_of(one: Judged, other: Judged) -> bool:
    wrong = [m.name for m in one.mark.wrong if one.answers.get(m.name)]
    shared = [name for name in wrong if _agree(one, other, name, _ROUNDED)]
    if len(shared) == len(wrong) == 1:
        return shared[0] in one.by_hand and _agree(one, other, shared[0], _SAME_DIGITS)
    return len(shared) >= max(_FEWEST, _MOST * len(wrong))


def _has_digits_of(one: Judged, other: Judged) -> bool:
    """Every answer is the same to its last digit, and some were typed or are far from round."""
    if len(one.answers) < 3 or not all(_agree(one, other, x, _SAME_DIGITS) for x in one.answers):
        return False
    return any(
        name in one.mark.typed or len(f"{one.answers[name]:.12g}".strip("-0.")) > _HANDWRITTEN
        for name in one.by_hand - one.exact
    )


def _agree(one: Judged, other: Judged, name: str, share: float) -> bool:
    first, second = one.answers[name], other.answers.get(name)
    return second is not None and abs(first - second) <= share * abs(first)


def other_variants(
    task: Task,
    judged: Sequence[Judged],
    listed: Sequence[str],
    known: dict[Hashable, Values],
    workers: Workers,
) -> list[str]:
    """For each file, the variant whose answers it gives in place of its own, or "".

    `listed` are the class's variants, and `known` the values of those solved so far, by their data.
    """
    suspects = [i for i, one in enumerate(judged) if _is_suspect(one)]
    rivals_of = functools.cache(lambda variant: task.rivals(variant, listed))
    data_of = functools.cache(task.data_of)
    estimated: dict[tuple[int, str], Values] = {}
    unknown: dict[Hashable, str] = {}
    for i in suspects:
        for variant in rivals_of(judged[i].mark.variant):
            if data_of(variant) not in known:
                theirs = _numbers(judged[i])
                guess = task.estimate(variant, theirs) if len(suspects) <= _FEW_SUSPECTS else None
                if guess is None:
                    unknown[data_of(variant)] = variant
                else:
                    estimated[i, variant] = guess
    for variant, values in workers.run(functools.partial(_solve, task), list(unknown.values())):
        known[data_of(variant)] = values

    trials: dict[str, dict[int, Judged]] = collections.defaultdict(dict)
    for i in suspects:
        theirs, own = _numbers(judged[i]), judged[i].mark.variant
        # Variants with the same answers come out equal, and the first stands for them all.
        by_distance = {
            _distance(theirs, estimated.get((i, x)) or known.get(data_of(x), {})): x
            for x in reversed(rivals_of(own))
            if data_of(x) != data_of(own)
        }
        for distance in sorted(x for x in by_distance if x <= _TOO_FAR)[:_LIKELIEST]:
            trials[by_distance[distance]][i] = judged[i]
    fits = collections.defaultdict(list)
    for variant, distances in workers.run(functools.partial(_try, task), list(trials.items())):
        for i, distance in distances.items():
            fits[i].append((distance, variant))
    return [min(fits[i])[1] if i in fits else "" for i in range(len(judged))]


def _is_suspect(one: Judged) -> bool:
    """Live formulas on the right inputs are no other variant's, however wrong they are."""
    wrong = [m.name for m in one.mark.wrong if m.name in one.answers]
    has_other_inputs = any(not mistake.slip for mistake in one.mark.changed)
    has_typed_ones = len(one.unexplained.intersection(one.mark.typed)) >= _FEWEST
    return len(wrong) >= _FEWEST and (has_other_inputs or has_typed_ones)


def _numbers(one: Judged) -> dict[str, float]:
    return one.answers | {m.name: m.found for m in one.mark.changed if is_numeric(m.found)}


def _solve(task: Task, variant: str) -> tuple[str, Values]:
    with collecting_once(), contextlib.suppress(XlthermoError):
        return variant, values_of(task.solution(Which(variant)))
    return variant, {}


def _try(task: Task, trial: tuple[str, dict[int, Judged]]) -> tuple[str, dict[int, float]]:
    """Those students whose answers are right for the variant, with how far off they are."""
    variant, students = trial
    with collecting_once(), contextlib.suppress(XlthermoError):
        # No variable holds the solution, so the block's end can free it.
        return variant, _fitting(task.solution(Which(variant)), students)
    return variant, {}


def _fitting(solution: Solution, students: Mapping[int, Judged]) -> dict[int, float]:
    distances = {}
    for i, one in students.items():
        wrong = [m.name for m in one.mark.wrong if m.name in one.answers]
        answers = {name: x for name, x in one.answers.items() if name in solution.asked}
        right = answers.keys() - set(solution.wrong(answers))
        is_enough = len(right.intersection(wrong)) >= max(_FEWEST, _MOST * len(wrong))
        if is_enough and len(right) >= _MOST * len(one.answers):
            distances[i] = _distance(answers, values_of(solution))
    return distances


def _distance(answers: Mapping[str, float], values: Values) -> float:
    """The mean of the relative differences, each at most 1."""
    differences = [
        min(abs(x - value) / max(abs(x), abs(value), 1e-300), 1)
        if isinstance(value := values.get(name), float | int)
        else 1
        for name, x in answers.items()
    ]
    return round(sum(differences) / len(differences), 9)
