"""Where a study's jobs run: in local processes, or on a Dask cluster."""

import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, ThreadPoolExecutor, wait
from functools import lru_cache
from queue import LifoQueue
from typing import Any, Protocol

from dvrplab.studies.workers.jobs import Job, Outcome
from dvrplab.studies.workers.worker_process import WorkerProcess
from sim.errors import InputError, missing_extra

CONNECT_SECONDS = 10
# From this size, a part of a job goes to a cluster once and is shared. Smaller ones go with each
# job, which leaves Dask free to place it anywhere.
SHARED_BYTES = 50_000

_of_thread = threading.local()


class Pool(Protocol):
    def room(self) -> int:
        """Return how many jobs should be under way at once."""

    def submit(self, job: Job) -> "Future[Outcome]": ...

    def close(self) -> None: ...


def run_all(pool: Pool, jobs: Iterator[Job], done: Callable[[Job, Outcome], None]) -> None:
    """Keep the pool busy with few jobs at a time."""
    running: dict[Future[Outcome], Job] = {}
    finished: list[tuple[Job, Outcome]] = []
    while True:
        while len(running) < pool.room() and (job := next(jobs, None)):
            running[pool.submit(job)] = job
        while finished:  # only now, so that no worker waits for the disk
            done(*finished.pop())
        if not running:
            return
        for future in wait(running, timeout=1, return_when=FIRST_COMPLETED).done:
            try:
                outcome = future.result()
            except (Exception, CancelledError) as error:  # Dask has made its own retries by now
                outcome = Outcome({}, f"no worker could run it ({type(error).__name__}: {error})")
            finished.append((running.pop(future), outcome))


class LocalPool:
    def __init__(self, processes: int) -> None:
        self._workers = [WorkerProcess() for _ in range(processes)]
        self._threads = ThreadPoolExecutor(processes)
        self._idle: LifoQueue[WorkerProcess] = LifoQueue()
        for worker in self._workers:
            self._idle.put(worker)

    def room(self) -> int:
        return len(self._workers)

    def submit(self, job: Job) -> "Future[Outcome]":
        return self._threads.submit(self._run, job)

    def _run(self, job: Job) -> Outcome:
        worker = self._idle.get()
        try:
            return worker.run(job)
        finally:
            self._idle.put(worker)

    def close(self) -> None:
        with ThreadPoolExecutor(len(self._workers)) as closers:
            list(closers.map(WorkerProcess.close, self._workers))
        self._threads.shutdown()


class DaskPool:
    """`code` has the plug-ins' modules, for workers that cannot see their files."""

    def __init__(self, address: str, code: bytes) -> None:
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
        # Jobs of one day come together, so only the parts of the last few need keeping.
        self._code, self._shared = code, lru_cache(6)(self._share)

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
        parts = (self._shared(part) for part in (self._code, job.recipe, job.reading))
        return self._executor.submit(_on_cluster, job._replace(recipe=b"", reading=b""), *parts)

    def _share(self, part: bytes) -> Any:
        if len(part) < SHARED_BYTES:
            return part
        # A task, which the scheduler keeps. Scattered data would be lost with its worker.
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            return self._client.submit(bytes, part, pure=False)

    def close(self) -> None:
        self._client.close()


def _on_cluster(job: Job, code: bytes, recipe: bytes, reading: bytes) -> Outcome:
    """Run a job in a child of the Dask worker, so that a crash sets off none of Dask's retries."""
    worker: WorkerProcess | None = getattr(_of_thread, "worker", None)
    if worker is None or worker.code != code:  # a process keeps the modules that it has imported
        if worker is not None:
            worker.close()
        worker = _of_thread.worker = WorkerProcess(code)
    return worker.run(job._replace(recipe=recipe, reading=reading))
