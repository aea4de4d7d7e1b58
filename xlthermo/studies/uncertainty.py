"""An uncertainty study: how far the results can be trusted, given how well the inputs are known."""

import contextlib
import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Self

import numpy as np

from xlthermo.errors import InputError, NoSolutionError
from xlthermo.solving.sheet import terms_of
from xlthermo.studies import actions, spreads
from xlthermo.studies.actions import Seek, Solve
from xlthermo.studies.cases import Case, Job, run_cases
from xlthermo.studies.model import Model
from xlthermo.studies.propagation import Budget, Sampled, sampled
from xlthermo.studies.spreads import Array, Correlation, Distribution, Spread
from xlthermo.studies.statement import Line, with_roles
from xlthermo.studies.study import Study
from xlthermo.studies.uncertainty_figures import Output, Uncertain
from xlthermo.studies.uncertainty_result import Propagated
from xlthermo.xlsx.captions import Caption
from xlthermo.xlsx.number_formats import is_percent, shown

MAX_SAMPLES = 1_000_000
MAX_SEARCHED_SAMPLES = 100_000
MAX_INPUTS = 200
MAX_NUMBERS = 20_000_000

_FEWEST_SAMPLES = 10
#: By what is done in each sample: the usual number of samples; the step of a derivative, in
#: standard deviations; and the share of a result below which a difference is rounding.
_EFFORT = {type(None): (10_000, 0.01, 1e-12), Seek: (2_000, 0.01, 1e-9), Solve: (200, 0.05, 1e-6)}
_LARGEST = 1e100  # so that no square or sum of squares overflows
_LEAST_STEP = 1e-7  # of the input's value
_ROLES = ("Spread", "Correlate", "With", "Watch", "Samples", "Seed", *actions.ROLES)


@dataclass(frozen=True)
class Uncertainty(Study):
    """Carry the `spreads` of inputs through to the cells in `watch`.

    A spread is a `Spread`, or text such as "flow=1.5%"; a correlation likewise, as "t1,t2=0.8".
    `samples` is the size of the Monte Carlo run, and 0 leaves it out. `each` is done in each
    sample before the cells are read.
    """

    spreads: Sequence[Spread | str]
    watch: Sequence[str] = ()
    _: KW_ONLY
    correlations: Sequence[Correlation | str] = ()
    samples: int | None = None
    seed: int = 0
    each: Solve | Seek | None = None

    sheet_names = ("Uncertainty",)

    def run(self, model: Model) -> Propagated:
        """Propagate to first order about the inputs' means, and then by Monte Carlo."""
        given = [Spread.parse(x) if isinstance(x, str) else x for x in self.spreads]
        pairs = [Correlation.parse(x) if isinstance(x, str) else x for x in self.correlations]
        usual, step, noise = _EFFORT[type(self.each)]
        count = usual if self.samples is None else self.samples
        prepared = self.each.prepare(model) if self.each else None
        watched = model.watched(self.watch or (prepared.results if prepared else ()))
        self._check_size(count, len(given), len(watched.cells))
        captions = model.inputs([spread.reference for spread in given])
        job = Job.of(model, captions, watched.cells, prepared)
        inputs = [
            Uncertain(x, c, x.resolve(model, c)) for x, c in zip(given, captions, strict=True)
        ]
        correlation = spreads.correlation_matrix(model, captions, pairs)
        warnings = [*model.unused(captions, job.terms), *_remarks(model, inputs)]
        shapes = [each.distribution for each in inputs]
        budgets = _first_order(model, job, inputs, watched.captions, correlation, step)
        runs: list[Sampled | None] = [None] * len(budgets)
        if count:
            drawn = spreads.samples(shapes, correlation, count, self.seed)
            runs = _monte_carlo(model, job, shapes, drawn, budgets, noise, warnings)
        outputs = list(map(Output, watched.captions, budgets, runs))
        warnings += (output.disagreement() for output in outputs if output.agrees is False)
        read = [
            term for x in given if x.cells for term in terms_of(model.sheet, x.cells, "a spread")
        ]
        return Propagated(
            inputs=inputs,
            correlations=pairs,
            watched=watched,
            outputs=outputs,
            samples=count,
            seed=self.seed,
            each=self.each,
            terms=[*job.terms, *read],
            warnings=[*warnings, *model.notes()],
        )

    @classmethod
    def from_lines(cls, lines: Sequence[Line]) -> Self:
        lines = with_roles(lines, _ROLES)
        given, firsts, seconds, watch, samples, seeds = (
            [line for line in lines if line.role == role] for role in _ROLES[:6]
        )
        if not all(line.reference and line.text for line in given):
            raise InputError("each line 'Spread' needs a cell and a setting")
        if len(firsts) != len(seconds):
            raise InputError("each line 'Correlate' needs a line 'With' below it")
        pairs = zip(firsts, seconds, strict=True)
        return cls(
            tuple(Spread(line.reference, line.text) for line in given),
            tuple(line.reference for line in watch if line.reference),
            correlations=tuple(Correlation(a.reference, b.reference, a.number) for a, b in pairs),
            samples=samples[-1].whole_number if samples else None,
            seed=seeds[-1].whole_number if seeds else 0,
            each=actions.action_of(lines),
        )

    def _check_size(self, samples: int, inputs: int, outputs: int) -> None:
        if not inputs:
            raise InputError('name an uncertain input with --spread, such as "t_flue=2"')
        if inputs > MAX_INPUTS:
            raise InputError(f"{inputs} inputs have a spread, and the limit is {MAX_INPUTS}")
        most = MAX_SEARCHED_SAMPLES if self.each else MAX_SAMPLES
        most = min(most, MAX_NUMBERS // (inputs + outputs))
        if samples and not _FEWEST_SAMPLES <= samples <= most:
            raise InputError(
                f"this study takes {_FEWEST_SAMPLES} to {most:,} samples, which is the limit, "
                f"or 0 for no Monte Carlo run; not {samples:,}"
            )
        if self.seed < 0:
            raise InputError(f"the seed must not be negative, but is {self.seed}")


def _remarks(model: Model, inputs: Sequence[Uncertain]) -> list[str]:
    """Where a spread may not mean what the user thinks."""
    remarks = []
    values = model.values([each.caption.cell for each in inputs])
    for (_, caption, shape), value in zip(inputs, values, strict=True):
        if shape.is_relative and (is_percent(caption.number_format) or caption.unit == "%"):
            points = shape.sd * (100 if is_percent(caption.number_format) else 1)
            remarks.append(
                f"the percentage for {caption} is taken of its value, which gives a standard "
                f"deviation of {shown(points)} percentage points"
            )
        if type(value) is float and not math.isclose(value, shape.mean, rel_tol=1e-9):
            remarks.append(
                f"{caption} holds {shown(value)}, but the results are for the mean of its "
                f"spread, {shown(shape.mean)}"
            )
    return remarks


def _first_order(
    model: Model,
    job: Job,
    inputs: Sequence[Uncertain],
    outputs: Sequence[Caption],
    correlation: Array,
    step: float,
) -> list[Budget]:
    """By central differences; or by a difference to one side, at the edge of a range."""
    means = np.array([each.distribution.mean for each in inputs])
    sds = np.array([each.distribution.sd for each in inputs])
    for i in np.flatnonzero(~(abs(means) + sds < _LARGEST)).tolist():
        raise InputError(f"the value or the spread of {inputs[i].caption} is too large")
    steps = np.maximum(step * sds, _LEAST_STEP * np.where(means == 0, sds == 0, abs(means)))
    rows = [means, *(means + np.diag(steps)), *(means - np.diag(steps))]
    cases = list(run_cases(model, job, (row.tolist() for row in rows), len(rows), "derivative"))
    if cases[0].failed:
        error = InputError if cases[0].status == "error" else NoSolutionError
        raise error(f"there is no result at the inputs' own values: {cases[0].message}")
    for caption, value in zip(outputs, cases[0].outputs, strict=True):
        if type(value) is not float or abs(value) >= _LARGEST:
            raise InputError(f"the watched cell {caption} must hold a number, below {_LARGEST:g}")
    middle, above, below = np.split(np.array(list(map(_numbers, cases))), [1, 1 + len(inputs)])
    sides = np.array([above - middle, middle - below]) / steps[:, None]
    for i in np.flatnonzero(np.isnan(sides).all(axis=0).any(axis=1)).tolist():
        reason = cases[1 + i].message or "a watched cell holds no number"
        raise InputError(f"there is no result when {inputs[i].caption} changes a little: {reason}")
    slopes = np.nanmean(sides, axis=0) + 0.0
    return [
        Budget.of(float(y), x, sds, correlation) for y, x in zip(middle[0], slopes.T, strict=True)
    ]


def _monte_carlo(
    model: Model,
    job: Job,
    shapes: Sequence[Distribution],
    drawn: Array,
    budgets: Sequence[Budget],
    noise: float,
    warnings: list[str],
) -> list[Sampled | None]:
    """Each output's samples. Those that failed are added to `warnings`."""
    count = len(drawn)
    results, reason = np.empty((count, len(budgets))), ""
    rows = (row.tolist() for row in drawn)
    with contextlib.closing(run_cases(model, job, rows, count, "sample")) as cases:
        for i, case in enumerate(cases):
            results[i] = _numbers(case)
            reason = reason or case.message * case.failed
    if failed := int(np.isnan(results).any(axis=1).sum()):
        warnings.append(
            f"{failed:,} of {count:,} samples ({100 * failed / count:.3g} %) left the model's "
            "range and have no result, so the Monte Carlo figures describe only the rest; "
            f"the first: {reason or 'a watched cell holds no number'}"
        )
    drawn -= [shape.mean for shape in shapes]
    return [
        sampled(column, each.value + drawn @ each.sensitivities, noise * abs(each.value))
        for column, each in zip(results.T, budgets, strict=True)
    ]


def _numbers(case: Case) -> list[float]:
    return [x if type(x) is float and abs(x) < _LARGEST else math.nan for x in case.outputs]
