"""Drawing figures on several cores.

The workers are forks, as a new interpreter would take longer to start than a report takes to draw, and as a chart's
`draw` cannot be pickled. Where forking is not safe, the jobs run one after another in this process.
"""

import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from typing import Any, TypeVar

Result = TypeVar("Result")

_MAX_WORKERS = 4  # the longest figure of a report takes about a quarter of the time of them all
_inherited_jobs: list[Callable[[], Any]] = []  # in a worker


@contextmanager
def started(jobs: Sequence[Callable[[], Result]], min_jobs: int = 3) -> Iterator[list[Callable[[], Result]]]:
    """Start the jobs. Each function given waits for one of them, and returns its result or raises its error.

    Fewer than `min_jobs` are not worth a fork, and each is then run by its function.
    """
    count = min(cores := _usable_cores(), _MAX_WORKERS, len(jobs))
    if cores < 2 or len(jobs) < min_jobs:
        yield list(jobs)
        return
    pool, futures = None, list[Future[Result]]()
    try:
        try:
            pool = ProcessPoolExecutor(count, multiprocessing.get_context("fork"), _start_worker, (jobs,))
            futures = [pool.submit(_run_job, number) for number in range(len(jobs))]
        except (OSError, NotImplementedError, BrokenExecutor):  # no processes or no semaphores to be had
            futures = []
        yield [_waiter(future, job) for future, job in zip(futures, jobs, strict=False)] or list(jobs)
    finally:
        if pool:
            pool.shutdown(cancel_futures=True)


def _usable_cores() -> int:
    """One, unless this is the only thread at work: a lock that another holds would stay locked in a fork."""
    this = threading.current_thread()
    alone = this is threading.main_thread() and all(other.daemon for other in threading.enumerate() if other != this)
    if sys.platform != "linux" or not alone or multiprocessing.current_process().daemon:
        return 1
    return len(os.sched_getaffinity(0))


def _waiter(future: Future[Result], job: Callable[[], Result]) -> Callable[[], Result]:
    def wait() -> Result:
        try:
            return future.result()
        except BrokenExecutor:  # a worker was killed, perhaps for its memory
            return job()

    return wait


def _start_worker(jobs: Sequence[Callable[[], Any]]) -> None:
    _inherited_jobs[:] = jobs
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl-C
    sys.stdout = sys.stderr = os.fdopen(2, "w", closefd=False)  # not through the progress bar, whose lock may be held
    gc.freeze()  # or each collection would walk, and so copy, all that was inherited
    gc.set_threshold(max(gc.get_threshold()[0], 50_000))
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """A worker holds its parent's lock on the folder, so it must not outlive a parent that is killed."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _run_job(number: int) -> Any:
    return _inherited_jobs[number]()
