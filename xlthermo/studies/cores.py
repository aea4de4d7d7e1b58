"""An executor for the computer's cores, which a short study never starts."""

import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import Executor, Future
from typing import Any

_MOST_WORKERS = 16


class Cores(Executor):
    """A pool of `workers` processes; by default one for each core.

    Starting them takes about a second. So a study uses them only for cases that would take more
    than `patience` seconds without.
    """

    def __init__(self, workers: int | None = None, patience: float = 2.0) -> None:
        self.workers = workers or min(_usable_cores(), _MOST_WORKERS)
        self.patience = patience if self.workers > 1 else float("inf")
        self._pool: Executor | None = None

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        if self._pool is None:
            import multiprocessing
            from concurrent.futures import ProcessPoolExecutor

            # A fork would copy HiGHS without its threads, and then wait for them.
            context = multiprocessing.get_context("spawn")
            self._pool = ProcessPoolExecutor(self.workers, context, _start_worker)
        return self._pool.submit(fn, *args, **kwargs)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        if self._pool:
            self._pool.shutdown(wait, cancel_futures=cancel_futures)


def _start_worker() -> None:
    """A worker ends on Ctrl+C with no traceback, and does not outlive a parent that is killed."""
    import multiprocessing

    def follow_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_DFL)
    threading.Thread(target=follow_parent, daemon=True).start()


def _usable_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1
