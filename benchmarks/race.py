"""Races against the full grid of the shipped study `grid`: how many runs, and how good a pick.

Each race takes the same 30 seeds in another order, and so reuses the grid's runs. A folder that is
given as the argument keeps them for the next time.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np

import dvrplab

ORDERS, SEEDS, LEVEL = 10, 30, 0.98


def main(folder: Path) -> None:
    print("aim | runs: mean, most | above the grid's best: mean, most | within 1% | overturned")
    for aim in ("cost", "distance", "waiting_mean"):
        keys = {"goal.minimize": aim, "keep_logs": False}
        grid = dvrplab.study("grid", keys | {"goal.race": False}, out=folder)
        rows = list(grid.rows("summary"))
        best = min(row[f"{aim}_mean"] for row in rows if row["share_served_mean"] >= LEVEL)
        shares, excesses, overturned = [], [], 0
        for order in range(ORDERS):
            seeds = 1 + np.random.default_rng(order).permutation(SEEDS)
            race = dvrplab.study("grid", keys | {"sweep.seed": seeds.tolist()}, out=folder)
            assert race.recommended is not None
            [row] = (row for row in rows if race.recommended["setting"].items() <= row.items())
            overturned += "Failed on fresh seeds" in " ".join(race.finding)
            shares.append(race.runs / grid.runs)
            holds = row["share_served_mean"] >= LEVEL
            excesses.append(row[f"{aim}_mean"] / best - 1 if holds else np.inf)
        print(
            f"{aim} | {np.mean(shares):.0%}, {max(shares):.0%} of {grid.runs} | "
            f"{np.mean(excesses):.2%}, {max(excesses):.2%} | "
            f"{sum(excess <= 0.01 for excess in excesses)} of {ORDERS} | {overturned}"
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1] if sys.argv[1:] else scratch))
