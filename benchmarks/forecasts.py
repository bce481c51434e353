"""What a forecast gains: on the EURO Meets NeurIPS days, on real logs, and on Kilby's days.

python -m benchmarks.forecasts euro TOOL [--evaluations N] [--seconds S] [--no-history]
python -m benchmarks.forecasts real [--days 8]
python -m benchmarks.forecasts kilby [--seeds 5]

TOOL is euro_day.py, which writes each day and scores its schedule. Days run side by side, each on
one thread, and the time is the CPU time of a whole run, after compiling.
"""

import argparse
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from datetime import date, timedelta
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import dvrplab
from benchmarks.measuring import best_published_means, data_file, kilby_hindsight, with_margin

EURO_DAYS, KILBY_PAST_DAYS = 10, 10
JILIN = {"read.where.region_id": 31, "optimizer.evaluations": 1e5}
MEALS = {"promise": 35, "fleet.returns": False, "optimizer.evaluations": 2e4}
REAL: dict[str, tuple[str, date, dict[str, Any]]] = {
    "Jilin, parcels due in 3 hours": (
        "deliveries-jilin.csv.gz",
        date(2022, 9, 12),
        JILIN | {"loading": "per_request", "promise": 180, "slice_length": 30, "t_co": 1},
    ),
    "Jilin, stock aboard": ("deliveries-jilin.csv.gz", date(2022, 9, 12), JILIN),
    "Helsinki, 6 couriers": (
        "meals-helsinki.csv.gz",
        date(2020, 9, 14),
        MEALS | {"fleet.vehicles": 6},
    ),
}


def euro_day(tool: Path, settings: dict[str, Any], row: int) -> tuple[int, float]:
    with tempfile.TemporaryDirectory() as folder:
        command, scenario = [sys.executable, str(tool)], Path(folder, "day.yaml")
        subprocess.run([*command, "write", str(row), folder], check=True, capture_output=True)
        began = time.process_time()
        dvrplab.run(scenario, settings, out=Path(folder, "run"), threads=1)
        seconds = time.process_time() - began
        scoring = [*command, "score", str(row), str(Path(folder, "run", "schedule.csv"))]
        return int(subprocess.run(scoring, check=True, capture_output=True).stdout), seconds


def real_day(name: str, later: int) -> list[float]:
    file, first, keys = REAL[name]
    day = first + timedelta(later)
    written = day.isoformat() if "helsinki" in file else f"{day:%m-%d}"
    figures = []
    for history in ("none", "earlier"):
        own = keys | {"date": written, "forecast": {"history": history}}
        summary = dvrplab.run(data_file(file), own, threads=1).summary
        assert not summary["violations"]
        figures += [summary["distance"] / summary["served"], summary["share_served"]]
    return figures


def kilby_day(name: str, seeds: int) -> list[float]:
    """Return the mean distance without a forecast, and with a kinder one than any fleet has.

    Its past days have today's very customers, at other times.
    """
    with tempfile.TemporaryDirectory() as folder:
        for day in range(KILBY_PAST_DAYS):
            dvrplab.generate(name, {"redraw": True}, seed=day, out=Path(folder, f"{day}.json"))
        runs = [
            [dvrplab.run(name, keys, seed=seed, threads=1).summary for seed in range(1, seeds + 1)]
            for keys in ({}, {"forecast.history": f"{folder}/*.json"})
        ]
    assert not any(run["rejected"] or run["violations"] for own in runs for run in own)
    return [float(np.mean([run["distance"] for run in own])) for own in runs]


def on_kilby(pool: ProcessPoolExecutor, seeds: int) -> None:
    known, published = kilby_hindsight(), best_published_means()
    means = np.array(list(pool.map(partial(kilby_day, seeds=seeds), known))).T
    for name, own in zip(("Without a forecast", "With one"), means, strict=True):
        gap, beaten = own / [*known.values()] - 1, own < [published[day] for day in known]
        print(f"{name}: sum {own.sum():,.0f}, gap {gap.mean():.2%}, {beaten.sum()} beaten")
    print(f"The change in distance: {with_margin(means[1] / means[0] - 1)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("which", choices=["euro", "real", "kilby"])
    parser.add_argument("tool", type=Path, nargs="?")
    parser.add_argument("--evaluations", type=float)
    parser.add_argument("--seconds", type=float)
    parser.add_argument("--no-history", action="store_true")
    parser.add_argument("--days", type=int, default=8)
    parser.add_argument("--seeds", type=int, default=5)
    given = parser.parse_args()
    budget = {"optimizer.evaluations": given.evaluations, "optimizer.seconds": given.seconds}
    settings = {key: value for key, value in budget.items() if value}
    settings |= {"forecast.history": "none"} if given.no_history else {}
    if given.which == "euro":
        euro_day(given.tool, {"optimizer.evaluations": 1e3}, 0)
    with ProcessPoolExecutor(2) as pool:
        if given.which == "euro":
            days = pool.map(partial(euro_day, given.tool, settings), range(EURO_DAYS))
            costs, seconds = np.array(list(days)).T
            print(f"{costs.mean():,.0f} at {seconds.mean():.1f} s, at most {seconds.max():.1f} s")
            print(*costs.astype(int))
            return
        if given.which == "kilby":
            on_kilby(pool, given.seeds)
            return
        for name in REAL:
            days = np.array(list(pool.map(partial(real_day, name), range(given.days))))
            distance, served = days[:, 2] / days[:, 0] - 1, days[:, 3] - days[:, 1]
            print(
                f"{name}: km an order {with_margin(distance)}; served {days[:, 1].mean():.1%}, "
                f"{with_margin(served)}",
                flush=True,
            )


if __name__ == "__main__":
    main()
