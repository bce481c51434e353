"""A child process that is asked a line at a time, and never outlives its use."""

import ctypes
import os
import shutil
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

from optim.protocol import OptimizerError
from sim.errors import InputError

LONGEST_ANSWER = 64_000_000
_PR_SET_PDEATHSIG = 1


class Child:
    def __init__(self, args: list[str], folder: str) -> None:
        program = shutil.which(args[0]) or shutil.which(Path(folder, args[0]).absolute())
        if program is None:
            raise InputError(
                f"optimizer.args: there is no program '{args[0]}'. Give each argument as an item "
                "of its own, as in [python3, solver.py]; there is no shell."
            )
        self._args, self._folder = [str(Path(program).absolute()), *args[1:]], folder
        self._process: subprocess.Popen[bytes] | None = None

    def ask(self, line: bytes, timeout: float) -> bytes:
        process = self._process = self._process or self._start()
        answers: list[bytes] = []

        def exchange() -> None:
            assert process.stdin is not None and process.stdout is not None
            with suppress(OSError, ValueError):  # it has gone, which the empty answer shows
                process.stdin.write(line)
                process.stdin.flush()
                answers.append(process.stdout.readline(LONGEST_ANSWER))

        # On a thread, since even the write blocks if the child does not read.
        talker = threading.Thread(target=exchange, daemon=True)
        talker.start()
        talker.join(timeout)
        if talker.is_alive():
            raise OptimizerError(f"the command gave no answer within {timeout:g} s; does it flush?")
        if not any(answers):
            with suppress(subprocess.TimeoutExpired):
                raise OptimizerError(f"the command exited with status {process.wait(1)}")
            raise OptimizerError("the command closed its output")
        return answers[0]

    def stop(self, patience: float) -> None:
        """Close the child's input, wait a little, and then end it with all that it started."""
        process, self._process = self._process, None
        if process is None:
            return
        assert process.stdin is not None
        try:
            with suppress(OSError, subprocess.TimeoutExpired):
                if patience:
                    process.stdin.close()
                    process.wait(patience)
        finally:
            with suppress(OSError):
                if sys.platform == "win32":
                    process.kill()
                else:
                    os.killpg(process.pid, signal.SIGKILL)
            process.wait()

    def _start(self) -> "subprocess.Popen[bytes]":
        return subprocess.Popen(
            self._args,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            cwd=self._folder if Path(self._folder).is_dir() else None,  # not on a remote worker
            start_new_session=True,
            preexec_fn=_die_with_parent(),
        )


def _die_with_parent() -> Callable[[], object] | None:
    """Have Linux end the child even when this process is killed outright."""
    if sys.platform != "linux":
        return None
    return partial(ctypes.CDLL(None).prctl, _PR_SET_PDEATHSIG, int(signal.SIGKILL))
