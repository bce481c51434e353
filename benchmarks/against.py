"""This checkout beside another, such as an earlier release: on the Kilby days, and with windows.

python -m benchmarks.against FOLDER [--seeds 3] [--optimizers lns contdvrp]

The two take turns day by day on one thread, each in a process of its own, so both meet the same
noise. The time is that process's CPU time for a whole run, after compiling.
"""

import argparse
import json
import os
import subprocess
import sys
from itertools import product
from pathlib import Path

import numpy as np
from scipy import stats

from benchmarks.measuring import data_file, kilby_hindsight

WINDOWS = [
    {"generate": {"requests": 100, "window": [0.15, 0.3], "seed": seed}, "fleet.vehicles": 40}
    for seed in range(1, 9)
]

# Only the public API is used, since that is all that two releases have in common.
_RUNNER = """
import json, sys, time, dvrplab
for line in sys.stdin:
    day, optimizer, seed = json.loads(line)
    began = time.process_time()
    summary = dvrplab.run(day, {"optimizer": optimizer}, seed=seed, threads=1).summary
    assert summary["rejected"] == 0 and not summary["violations"]
    print(json.dumps([summary["distance"], time.process_time() - began]), flush=True)
"""


class Checkout:
    def __init__(self, folder: Path) -> None:
        self._child = subprocess.Popen(
            [sys.executable, "-P", "-c", _RUNNER],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            env=os.environ | {"PYTHONPATH": str(folder.resolve()), "OPENBLAS_NUM_THREADS": "1"},
        )

    def run(self, day: str | dict[str, object], optimizer: str, seed: int) -> list[float]:
        print(json.dumps([day, optimizer, seed]), file=self._child.stdin, flush=True)
        return json.loads(self._child.stdout.readline())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--optimizers", nargs="+", default=["lns", "contdvrp"])
    given = parser.parse_args()
    if not (given.folder / "dvrplab").is_dir():
        raise SystemExit(f"{given.folder}: is not a checkout of dvrplab")
    sides = Checkout(Path(__file__).parents[1]), Checkout(given.folder)
    kinds = {"Kilby": [str(data_file(name)) for name in kilby_hindsight()], "windows": WINDOWS}
    for optimizer, (kind, files) in product(given.optimizers, kinds.items()):
        for side in sides:
            side.run(files[0], optimizer, 0)
        days = [(file, seed) for seed in range(1, given.seeds + 1) for file in files]
        runs = np.array(
            [[side.run(file, optimizer, seed) for side in sides] for file, seed in days]
        )
        (ours, our_time), (theirs, their_time) = runs.sum(axis=0) / given.seeds
        changes = runs[:, 0, 0] / runs[:, 1, 0] - 1
        margin = stats.sem(changes) * stats.t.ppf(0.975, len(changes) - 1)
        print(
            f"{optimizer}, {kind}: sum {ours:,.0f} against {theirs:,.0f} ({changes.mean():+.2%} ± "
            f"{margin:.2%} a day), {our_time:.1f} s against {their_time:.1f} s "
            f"({our_time / their_time:.2f}x)",
            flush=True,
        )


if __name__ == "__main__":
    main()
