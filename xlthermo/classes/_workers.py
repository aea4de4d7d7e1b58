"""Spreading a class's jobs over processes."""

import contextlib
import gc
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor, as_completed
from typing import TypeVar

from xlthermo.errors import InputError

_Job = TypeVar("_Job")
_Result = TypeVar("_Result")

_MOST_WORKERS = 61  # Windows' limit

#: Held while a file is half written, so that a worker can stop between two files.
WRITING = threading.Lock()


class Workers(contextlib.ExitStack):
    """Up to `jobs` processes (None for one per core), or the caller's `executor`.

    The processes start when they are first needed, and end with the `with` block.
    """

    def __init__(self, jobs: int | None, executor: Executor | None = None) -> None:
        super().__init__()
        if jobs is not None and jobs < 1:
            raise InputError(f"jobs = {jobs} must be at least 1")
        self._most, self._executor = min(jobs or os.cpu_count() or 1, _MOST_WORKERS), executor

    def run(self, work: Callable[[_Job], _Result], jobs: Sequence[_Job]) -> Iterator[_Result]:
        """What `work` gives for each of `jobs`, in the order in which they end."""
        if self._executor is None and (count := min(self._most, len(jobs))) > 1:
            # Processes need shared memory, which a full disk or a locked-down system may not give.
            with contextlib.suppress(OSError):
                pool = ProcessPoolExecutor(count, initializer=_start_worker)
                self._executor = self.enter_context(pool)
        if self._executor is None:
            return map(work, jobs)
        futures = {self._executor.submit(work, job) for job in jobs}
        return self.enter_context(contextlib.closing(_results(futures)))


@contextlib.contextmanager
def collecting_once(*, nested: bool = False) -> Iterator[None]:
    """A workbook's objects all live until it is done with, so garbage is sought only then.

    If such blocks are `nested` in this one, what outlived them is searched again too.
    """
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        gc.collect(int(nested))
        if was_on:
            gc.enable()


def _results(futures: set[Future[_Result]]) -> Generator[_Result, None, None]:
    try:
        for future in as_completed(futures):
            futures.discard(future)
            yield future.result()
    except BrokenExecutor as error:
        raise InputError(
            f"a worker process stopped ({error}), so the class is incomplete; try fewer jobs"
        ) from error
    finally:
        for future in futures:
            future.cancel()


def _start_worker() -> None:
    """Ctrl+C is the parent's to handle: a worker finishes the file that it is writing."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """A worker whose parent was killed would wait for its next job for ever."""
    if parent := multiprocessing.parent_process():
        parent.join()
        with WRITING:
            os._exit(1)
