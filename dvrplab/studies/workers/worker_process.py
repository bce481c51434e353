"""A child process that runs jobs one at a time, so that a crash takes one run with it."""

import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path

from dvrplab.studies.workers.jobs import Job, Outcome, work
from dvrplab.studies.workers.plug_in_code import install

# How long a process that is told to stop may take to end its own children.
PATIENCE_SECONDS = 2

_ONE_THREAD = dict.fromkeys(("NUMBA_NUM_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
# It does not import the user's script again, so a script needs no `__main__` guard.
_START = f"""\
import os, signal, sys
signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what Ctrl-C ends
pipes = os.dup(0), os.dup(1)
os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
os.dup2(2, 1)  # what a plug-in prints must not mix with the answers
_, parent, *sys.path[:] = sys.argv
del sys.argv[1:]
from {__name__} import serve
serve(*pipes, int(parent))
"""


class WorkerProcess:
    """`code` is from `PlugInCode.packed`. `close` may be called while another thread runs a job."""

    def __init__(self, code: bytes = b"") -> None:
        self.code = code
        self._process: subprocess.Popen[bytes] | None = None
        self._reading = b""
        self._lock, self._is_closed = threading.Lock(), False

    def run(self, job: Job) -> Outcome:
        """A job whose process dies gets one more try."""
        for _ in range(2):
            with self._lock:
                if self._is_closed:
                    return Outcome({}, "the study was stopped")
                is_new = self._process is None
                process = self._process = self._process or _start()
            assert process.stdin is not None and process.stdout is not None
            # The process keeps the last day that it was sent.
            is_known = not is_new and job.reading == self._reading
            self._reading = job.reading
            try:
                if is_new:
                    pickle.dump(self.code, process.stdin)
                pickle.dump(job._replace(reading=b"") if is_known else job, process.stdin)
                process.stdin.flush()
                return pickle.load(process.stdout)
            except (OSError, EOFError, ValueError, pickle.UnpicklingError):
                self._stop()
        status = process.wait()
        cause = signal.strsignal(-status) if status < 0 else f"exit status {status}"
        return Outcome({}, f"its worker died twice ({cause})")

    def close(self) -> None:
        self._is_closed = True
        self._stop()

    def _stop(self) -> None:
        with self._lock:
            process, self._process = self._process, None
        if process is None:
            return
        process.terminate()
        with suppress(subprocess.TimeoutExpired):
            process.wait(PATIENCE_SECONDS)
        process.kill()
        process.wait()
        for pipe in filter(None, (process.stdin, process.stdout)):
            with suppress(OSError):
                pipe.close()


def _start() -> "subprocess.Popen[bytes]":
    return subprocess.Popen(
        [sys.executable, "-P", "-c", _START, str(os.getpid()), *map(str, sys.path)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | _ONE_THREAD,
    )


def serve(jobs_pipe: int, outcomes_pipe: int, parent: int) -> None:
    """Answer jobs until told to stop. This is the child's side."""
    # An exception unwinds the run, which ends the programs that its optimizer started.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if os.name == "posix":
        threading.Thread(target=_leave_with, args=(parent,), daemon=True).start()
        # A plug-in's forks must not hold the pipes open, or a crash would go unnoticed.
        os.register_at_fork(after_in_child=lambda: _forget(jobs_pipe, outcomes_pipe))
    jobs, outcomes, reading = os.fdopen(jobs_pipe, "rb"), os.fdopen(outcomes_pipe, "wb"), b""
    with (
        suppress(EOFError, BrokenPipeError, KeyboardInterrupt),
        tempfile.TemporaryDirectory() as folder,
    ):
        install(pickle.load(jobs), Path(folder))
        while True:
            job: Job = pickle.load(jobs)
            reading = job.reading or reading
            outcome = work(job._replace(reading=reading))
            sys.stdout.flush()
            pickle.dump(outcome, outcomes)
            outcomes.flush()
    os._exit(0)  # without waiting for a plug-in's threads


def _forget(*pipes: int) -> None:
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    with Path(os.devnull).open("r+b") as nothing:
        for pipe in pipes:
            os.dup2(nothing.fileno(), pipe, inheritable=False)


def _leave_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.5)
    os.kill(os.getpid(), signal.SIGTERM)
    time.sleep(PATIENCE_SECONDS)
    os._exit(1)
