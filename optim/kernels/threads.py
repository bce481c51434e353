"""Real threads for independent searches. Kernels release the GIL."""

import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import TypeVar

from sim.errors import InputError

MOST_THREADS = 256

Task = TypeVar("Task")
Result = TypeVar("Result")

_limit: ContextVar[int | None] = ContextVar("threads", default=None)


@contextmanager
def thread_limit(threads: int | None) -> Iterator[None]:
    """Use so many threads inside the block. None means NUMBA_NUM_THREADS, else every core."""
    if threads is not None and threads < 1:
        raise InputError(f"threads: {threads} is out of range; give 1 or more")
    token = _limit.set(threads)
    try:
        yield
    finally:
        _limit.reset(token)


def thread_count() -> int:
    from numba import config

    return _limit.get() or config.NUMBA_NUM_THREADS


def in_parallel(work: Callable[[Task], Result], tasks: Sequence[Task]) -> list[Result]:
    """Return the results in the order of the tasks, whatever the number of threads."""
    available = thread_count()
    threads = min(available, len(tasks))
    if threads <= 1:
        return [work(task) for task in tasks]
    waiting, results = iter(list(enumerate(tasks))), {}

    def take_tasks() -> None:
        try:
            with thread_limit(max(available // threads, 1)):  # for tasks that are divided again
                for index, task in waiting:
                    results[index] = work(task)
        finally:
            deque(waiting, maxlen=0)  # after a failure or Ctrl-C, no thread begins another

    helpers = [_helpers(os.getpid()).submit(take_tasks) for _ in range(threads - 1)]
    take_tasks()
    for helper in helpers:
        helper.result()
    return [results[index] for index in range(len(tasks))]


@cache
def _helpers(_process: int) -> ThreadPoolExecutor:
    """Threads last, since a new one takes longer to get a core than an epoch's search takes."""
    return ThreadPoolExecutor(MOST_THREADS, "dvrplab")
