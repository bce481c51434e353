"""Where a study's jobs run: in spawned local processes, or on a Dask cluster."""

import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from typing import Any, Protocol

from dvrplab.studies.jobs import Job, Outcome, work
from sim.errors import InputError, missing_extra

_ONE_THREAD = dict.fromkeys(("NUMBA_NUM_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
CONNECT_SECONDS = 10


class Pool(Protocol):
    def room(self) -> int:
        """Return how many jobs should be under way at once."""

    def submit(self, job: Job) -> "Future[Outcome]": ...

    def close(self) -> None: ...


def run_all(pool: Pool, jobs: Iterator[Job], done: Callable[[Job, Outcome], None]) -> None:
    """Keep the pool busy with few jobs at a time. A job whose worker dies gets one more try."""
    running: dict[Future[Outcome], tuple[Job, bool]] = {}
    finished: list[tuple[Job, Outcome]] = []
    while True:
        while len(running) < pool.room() and (job := next(jobs, None)):
            running[pool.submit(job)] = job, False
        while finished:  # only now, so that no worker waits for the disk
            done(*finished.pop())
        if not running:
            return
        for future in wait(running, timeout=1, return_when=FIRST_COMPLETED).done:
            job, is_retry = running.pop(future)
            try:
                finished.append((job, future.result()))
            except (Exception, CancelledError) as error:
                if is_retry:
                    finished.append(
                        (job, Outcome({}, f"its worker died twice ({type(error).__name__})"))
                    )
                else:
                    running[pool.submit(job)] = job, True


class LocalPool:
    """Each process has an executor of its own, so a death takes one job with it and no other.

    loky spawns without importing the main module again, so a script needs no `__main__` guard.
    """

    def __init__(self, processes: int) -> None:
        self._lanes: list[tuple[Any, Future[Outcome] | None]] = [(None, None)] * processes

    def room(self) -> int:
        return len(self._lanes)

    def submit(self, job: Job) -> "Future[Outcome]":
        from loky import BrokenProcessPool, ProcessPoolExecutor

        lane = next(i for i, (_, last) in enumerate(self._lanes) if last is None or last.done())
        executor = self._lanes[lane][0]
        while True:
            executor = executor or ProcessPoolExecutor(
                1, initializer=_start_worker, initargs=(os.getpid(),), env=_ONE_THREAD
            )
            try:
                future: Future[Outcome] = executor.submit(work, job)
            except BrokenProcessPool:
                executor.shutdown(wait=False)
                executor = None
            else:
                self._lanes[lane] = executor, future
                return future

    def close(self) -> None:
        for executor, _ in self._lanes:
            if executor is not None:
                executor.shutdown(kill_workers=True)


def _start_worker(parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what Ctrl-C ends
    os.dup2(2, 1)  # what a plug-in prints must not mix with --json

    def leave_with_parent() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=leave_with_parent, daemon=True).start()


class DaskPool:
    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise missing_extra("A study on a cluster", "dask") from None
        try:
            self._client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, RuntimeError) as error:
            raise InputError(f"scheduler: cannot reach {address} ({error})") from None
        self._address, self._executor = address, self._client.get_executor(pure=False)
        self._threads, self._counted = -1, -1.0

    def room(self) -> int:
        if self._client.status != "running":
            raise InputError(
                f"scheduler: lost {self._address}. The same command resumes the study."
            )
        if time.monotonic() > self._counted + 2:
            earlier, self._threads = self._threads, sum(self._client.nthreads().values())
            self._counted = time.monotonic()
            if earlier and not self._threads:
                print(f"Waiting for a worker: dask worker {self._address}", file=sys.stderr)
        return 3 * self._threads + 1

    def submit(self, job: Job) -> "Future[Outcome]":
        self.room()
        return self._executor.submit(work, job)

    def close(self) -> None:
        self._client.close()
