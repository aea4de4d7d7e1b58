"""Running many cases on a model, in this process or through an executor.

Every case starts from the model as it was saved. So no case depends on the one before it, and the
results are the same however the cases are shared out.
"""

import collections
import concurrent.futures
import hashlib
import threading
import time
from collections.abc import Generator, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from xlthermo.engine import Engine
from xlthermo.errors import InputError, NoSolutionError
from xlthermo.functions import CellError
from xlthermo.optimize import Progress
from xlthermo.solving import EngineSheet, Limit, Sheet, Term
from xlthermo.solving.sheet import flat
from xlthermo.studies import failures
from xlthermo.studies.actions import OnProgress, Outcome, Prepared, Seek, Solve
from xlthermo.studies.cores import Cores
from xlthermo.studies.model import Model
from xlthermo.xlsx import Value
from xlthermo.xlsx.addresses import Cell
from xlthermo.xlsx.captions import Caption

_REPORT_EVERY = 0.1  # seconds
_BATCH_SECONDS = 0.2  # of work that a worker is sent at once
_BATCHES_UNDER_WAY = 64
_FEWEST_BATCHES = 8
_RECALCULATED = Outcome(True, "ok")

_worker = threading.local()


class CancelledError(NoSolutionError):
    """`progress` has asked a study to stop."""


class Case(NamedTuple):
    """What one case gave. An output that is an error, or has no meaning, is None.

    `status` is "ok" or "error"; after a Goal Seek or Solver, their own. `message` says why a case
    has `failed`, or what else to know of it.
    """

    outputs: tuple[Value, ...]
    status: str
    failed: bool = False
    message: str = ""
    binding: tuple[Limit, ...] = ()


@dataclass(frozen=True)
class Job:
    """What is done in each case: write `inputs`, apply the `action`, and read `outputs`.

    `starts` has the action's changing cells as they were. `guards` are cells that show a mark when
    a value has left its range, each with the words for that.
    """

    inputs: list[Cell]
    outputs: list[Cell]
    action: Solve | Seek | None
    starts: dict[Cell, Value]
    guards: dict[Cell, str]
    terms: list[Term]

    @classmethod
    def of(
        cls,
        model: Model,
        inputs: Sequence[Caption],
        outputs: Sequence[Cell],
        prepared: Prepared | None,
    ) -> "Job":
        """The job, once it is known that the model can be trusted on `outputs`."""
        changing, cells = prepared.changing if prepared else [], [each.cell for each in inputs]
        for each in inputs:
            if each.cell in changing:
                raise InputError(f"{each} cannot be an input, since the search changes it")
        terms = [*(cell.area for cell in outputs), *(prepared.terms if prepared else ())]
        model.sheet.verify(terms)
        starts = dict(zip(changing, model.values(changing), strict=True))
        guards = failures.guards(model, terms, [*cells, *changing])
        return cls(
            cells, list(outputs), prepared.action if prepared else None, starts, guards, terms
        )

    def run(self, sheet: Sheet, values: Sequence[Value], progress: OnProgress = None) -> Case:
        """One case, with `values` in the inputs."""
        sheet.write(dict(zip(self.inputs, values, strict=True)) | self.starts)
        try:
            outcome = self.action.apply(sheet, progress) if self.action else _RECALCULATED
        except InputError as error:
            return self.failed("error", str(error))
        if not outcome.found:
            return self.failed(outcome.status, outcome.message)
        count = len(self.outputs)
        read = flat(sheet.read([cell.area for cell in (*self.outputs, *self.guards)]))
        outputs = tuple(read[:count])
        if fault := failures.fault(sheet, self.outputs):
            return self.failed("error", fault)
        for mark, words in zip(read[count:], self.guards.values(), strict=True):
            if mark == failures.OUT_OF_RANGE:
                return self.failed("error", words)
        for cell, value in zip(self.outputs, outputs, strict=True):
            if type(value) is CellError:
                kept = tuple(None if type(x) is CellError else x for x in outputs)
                return Case(kept, "error", True, failures.cause(sheet, cell, value))
        return Case(outputs, outcome.status, False, outcome.message, outcome.binding)

    def failed(self, status: str, message: str) -> Case:
        """A case with no outputs."""
        return Case((None,) * len(self.outputs), status, True, message)


def run_cases(
    model: Model, job: Job, rows: Iterable[Sequence[Value]], count: int, what: str = "case"
) -> Generator[Case, None, None]:
    """The case of each of the `count` `rows`, in order. Afterwards the model is as it was."""
    reporter, waiting = _Reporter(model.progress, count, what), iter(rows)
    patience = model.executor.patience if isinstance(model.executor, Cores) else 0.0
    with model.restoring([*job.inputs, *job.starts]):
        started = time.monotonic()
        for row in waiting:
            yield job.run(model.sheet, row, reporter.during_search)
            reporter.advance(1)
            if reporter.done == 1 and patience:  # which was slow, as it compiled and imported
                started = time.monotonic()
                continue
            spent = time.monotonic() - started
            each = spent / max(reporter.done - 1, 1)
            is_long = spent >= patience / 20 and each * (count - reporter.done) >= patience
            if model.executor and model.source and is_long:
                size = min(_BATCH_SECONDS / max(each, 1e-6), count / _FEWEST_BATCHES)
                yield from _shared_out(model, job, waiting, max(int(size), 1), reporter)


def _shared_out(
    model: Model, job: Job, rows: Iterator[Sequence[Value]], size: int, reporter: "_Reporter"
) -> Iterator[Case]:
    """Only a few batches are under way at a time, so that the rows need not all be in memory."""
    assert model.executor and model.source
    key = hashlib.sha256(model.source[0] + repr((model.source[1], job.inputs, job.starts)).encode())
    pending = collections.deque[concurrent.futures.Future[list[Case]]]()
    try:
        while True:
            while len(pending) < _BATCHES_UNDER_WAY and (batch := list(islice(rows, size))):
                pending.append(
                    model.executor.submit(_run_batch, key.digest(), model.source, job, batch)
                )
            if not pending:
                return
            while not concurrent.futures.wait([pending[0]], _REPORT_EVERY).done:
                reporter.advance(0)
            cases = pending.popleft().result()
            yield from cases
            reporter.advance(len(cases))
    except concurrent.futures.BrokenExecutor as error:
        raise InputError("a worker stopped before its cases were done: try --jobs 1") from error
    finally:
        for future in pending:
            future.cancel()


def _run_batch(
    key: bytes, source: tuple[bytes, str], job: Job, rows: Sequence[Sequence[Value]]
) -> list[Case]:
    """In a worker, which opens the workbook once for all the batches with the same `key`."""
    if getattr(_worker, "key", None) != key:
        _worker.sheet, _worker.key = EngineSheet(Engine.open(*source)), key
        _worker.sheet.read(job.terms)
    return [job.run(_worker.sheet, row) for row in rows]


class _Reporter:
    def __init__(self, progress: OnProgress, count: int, what: str) -> None:
        self.progress, self.count, self.what = progress, count, what
        self.done = 0
        self.started = self.due = time.monotonic()

    def advance(self, cases: int) -> None:
        self.done += cases
        if self.progress and (now := time.monotonic()) >= self.due:
            self.due = now + _REPORT_EVERY
            stage = f"{self.what} {min(self.done + 1, self.count)} of {self.count}"
            if self.progress(Progress(stage, self.done, now - self.started, None)):
                raise CancelledError("cancelled")

    def during_search(self, _: Progress) -> None:
        self.advance(0)
