"""This checkout beside another, such as an earlier release.

python -m benchmarks.against FOLDER [--seeds 1] [--optimizer lns]   Kilby's maps, and windows
python -m benchmarks.against FOLDER --requests 100000               one large day

The two take turns day by day, with their defaults. Each day is a command of its own, and the times
are that whole process's, once its kernels and its sources are compiled.
"""

import argparse
import compileall
import json
from pathlib import Path

import numpy as np

from benchmarks.measuring import command, data_file, kilby_hindsight, sets, with_margin

OURS = Path(__file__).parents[1]


def run(checkout: Path, day: list[str]) -> tuple[float, float, float, float]:
    """Return a day's distance, seconds, CPU seconds and megabytes."""
    done = command("run", "--json", *day, checkout=checkout)
    summary = json.loads(done.output)
    assert summary["rejected"] == 0 and not summary["violations"]
    return summary["distance"], done.seconds, done.cpu_seconds, done.megabytes


def compare(kind: str, days: list[list[str]], warm_up: list[str], other: Path) -> None:
    for checkout in (OURS, other):
        run(checkout, warm_up)
    runs = np.array([[run(checkout, day) for checkout in (OURS, other)] for day in days])
    changes, (ours, theirs) = runs[:, 0, 0] / runs[:, 1, 0] - 1, runs.mean(axis=0)
    print(f"{kind}: distance {with_margin(changes, decimals=2)}")
    for unit, own, rival in zip(("s", "CPU s", "MB"), ours[1:], theirs[1:], strict=True):
        print(f"  {own:.2f} against {rival:.2f} {unit} ({own / rival:.2f}x)", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seeds", type=int, default=1, help="for each of the 21 maps")
    parser.add_argument("--optimizer", default="lns")
    parser.add_argument("--requests", type=int)
    given = parser.parse_args()
    if not (given.folder / "dvrplab").is_dir():
        raise SystemExit(f"{given.folder}: is not a checkout of dvrplab")
    for checkout in (OURS, given.folder):
        for package in ("dvrplab", "agents", "optim", "sim"):
            compileall.compile_dir(checkout / package, quiet=1)
    chosen, brief = sets(optimizer=given.optimizer), sets(optimizer__evaluations=1000)
    if given.requests:
        day, small = (chosen + sets(generate__requests=n) for n in (given.requests, 700))
        compare(f"{given.requests:,} requests", [day], small + brief, given.folder)
        return
    maps = [str(data_file(name)) for name in kilby_hindsight()] * given.seeds
    windows = sets(generate__requests=100, generate__window=[0.15, 0.3], fleet__vehicles=40)
    kinds = {
        "Kilby's maps, redrawn": [[name, *sets(redraw__arrivals="steady")] for name in maps],
        "With windows": [windows] * len(maps),
    }
    for kind, days in kinds.items():
        seeded = [[*day, *chosen, f"--seed={seed}"] for seed, day in enumerate(days, 101)]
        compare(kind, seeded, seeded[0] + brief, given.folder)


if __name__ == "__main__":
    main()
