"""The bill with as many vehicles as the dispatcher likes, against the best fixed fleet.

python -m benchmarks.fleet_size [--evaluations N]

The best fixed fleet is picked for each day afterwards, from dispatching both with and without the
prices. Ever smaller fleets are tried, until rejections have made one dearer by a vehicle. The seeds
are not those that the dispatcher was tuned on.
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import numpy as np

import dvrplab
from benchmarks.measuring import data_file

COSTS = {"per_vehicle": 80, "per_distance": 0.4, "per_rejection": 50}
SEEDS, AMPLE = range(101, 109), 40
KINDS: dict[str, dict[str, Any]] = {
    "60 requests": {"generate.requests": 60},
    "150 requests": {"generate.requests": 150},
    "100, late cut-off": {"generate.requests": 100, "t_co": 0.8},
    "100 with windows": {"generate": {"requests": 100, "window": [0.15, 0.3]}, "t_co": 0.7},
}


def bill(keys: dict[str, Any], seed: int, vehicles: int, is_priced: bool) -> tuple[float, int]:
    settings = {"fleet.vehicles": vehicles} | ({"costs": COSTS} if is_priced else {})
    summary = dvrplab.run(keys, settings, seed=seed, threads=1).summary
    amounts = (summary["vehicles_used"], summary["distance"], summary["rejected"])
    return float(np.dot(amounts, list(COSTS.values()))), summary["vehicles_used"]


def one_day(keys: dict[str, Any], seed: int) -> tuple[float, float, float]:
    free, used = bill(keys, seed, AMPLE, True)
    fixed = np.inf
    for size in range(used + 1, 0, -1):
        own = min(bill(keys, seed, size, is_priced)[0] for is_priced in (True, False))
        fixed = min(fixed, own)
        if own > fixed + COSTS["per_vehicle"]:
            break
    return free, fixed, bill(keys, seed, AMPLE, False)[0]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--evaluations", type=float)
    budget = {"optimizer.evaluations": parser.parse_args().evaluations}
    kinds = KINDS | {"Shanghai": {"instance": str(data_file("pickups-shanghai.csv"))}}
    with ProcessPoolExecutor(2) as pool:
        for name, keys in kinds.items():
            free, fixed, blind = np.array(
                list(pool.map(one_day, [keys | budget] * len(SEEDS), SEEDS))
            ).T
            print(
                f"{name}: {free.mean():.0f} against {fixed.mean():.0f} "
                f"({free.mean() / fixed.mean() - 1:+.1%}, at worst {max(free / fixed) - 1:+.1%}); "
                f"{blind.mean():.0f} by distance alone",
                flush=True,
            )


if __name__ == "__main__":
    main()
