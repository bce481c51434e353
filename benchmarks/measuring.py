"""What the benchmarks share."""

import csv
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy import stats

from dvrplab.scenario.files import find_file


def fastest(work: Callable[[], object], rounds: int = 3) -> float:
    """Return the seconds of the quickest round, since noise only ever adds."""
    seconds = []
    for _ in range(rounds):
        began = time.perf_counter()
        work()
        seconds.append(time.perf_counter() - began)
    return min(seconds)


def with_margin(shares: np.ndarray, decimals: int = 1) -> str:
    """Spell their mean in percent, with its 95% interval if there are several."""
    mean = f"{shares.mean():+.{decimals}%}"
    if len(shares) < 2:
        return mean
    return f"{mean} ± {stats.sem(shares) * stats.t.ppf(0.975, len(shares) - 1):.{decimals}%}"


class Finished(NamedTuple):
    output: str
    seconds: float
    cpu_seconds: float
    megabytes: float


def command(*arguments: object, checkout: Path | None = None, **environment: str) -> Finished:
    """Run dvrplab in a new process, from this checkout or another."""
    line = [sys.executable, "-P", "-m", "dvrplab", *map(str, arguments)]
    environment["PYTHONPATH"] = str((checkout or Path(__file__).parents[1]).resolve())
    with tempfile.TemporaryFile("w+") as output:
        began = time.perf_counter()
        child = subprocess.Popen(
            line, stdout=output, stderr=subprocess.DEVNULL, env=os.environ | environment
        )
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - began
        if status:
            raise SystemExit(f"failed: {' '.join(line)}")
        output.seek(0)
        cpu_seconds = usage.ru_utime + usage.ru_stime
        return Finished(output.read(), seconds, cpu_seconds, usage.ru_maxrss / 1024)


def sets(**keys: object) -> list[str]:
    """Spell keys as `--set` arguments; a double underscore stands for a dot."""
    return [f"--set={key.replace('__', '.')}={value}" for key, value in keys.items()]


def data_file(name: str) -> Path:
    return find_file(name, Path())


def _rows(name: str) -> list[dict[str, str]]:
    return list(csv.DictReader(data_file(name).read_text().splitlines()))


def kilby_hindsight() -> dict[str, float]:
    """Return the best distance known with hindsight, by the file name of each instance."""
    return {f"{r['instance']}D.vrp": float(r["distance"]) for r in _rows("kilby-hindsight.csv")}


def best_published_means() -> dict[str, float]:
    rows = sorted(_rows("kilby-published.csv"), key=lambda row: -float(row["mean"] or "inf"))
    return {f"{row['instance']}D.vrp": float(row["mean"] or "inf") for row in rows}
