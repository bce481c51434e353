"""Retune the factors of anticipation, and say whether the result beats the shipped ones.

python -m benchmarks.tuning [--rounds 60] [--days 24] [--evaluations 1e5]

The method is SPSA (Spall 1992) on the factors' logarithms: each round moves all of them at once, up
and down, and tries both on the same new days. The days are generated ones and, if they are under
$DVRPLAB_DATA, Kilby's maps with new releases. Kilby's own releases are never used.
"""

import argparse
import math
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import asdict, fields
from typing import Any

import numpy as np
from scipy import stats

import dvrplab
from benchmarks.measuring import kilby_hindsight
from optim.lns import Lns
from optim.lns.factors import Factors

NUDGE = 0.25  # how far a round moves each logarithm, to either side
GAIN = 2.0  # how far it then steps, for each unit of slope
LONGEST_STEP = 0.08  # so that one unlucky round cannot throw the factors far
REJECTION_COST = 5.0  # rejecting 1% of the requests counts as driving 5% further

Day = dict[str, Any]
Score = Callable[[Factors, Sequence[Day]], np.ndarray]


def days_from(random: np.random.Generator, count: int, maps: Sequence[str]) -> list[Day]:
    def pick(*choices: Any) -> Any:
        return choices[random.integers(len(choices))]

    days = []
    for number in range(count):
        day = {"seed": int(random.integers(2**32)), "t_co": pick(0.5, 0.5, 0.7)}
        arrivals = pick("steady", "steady", "peaks", "bursts")
        if maps and number % 2:
            day |= {"instance": pick(*maps), "redraw": {"arrivals": arrivals}}
        else:
            day["generate"] = {
                "requests": pick(50, 100, 150),
                "places": pick("uniform", "clustered", "mixed"),
                "sizes": pick("equal", "uniform", "skewed"),
                "arrivals": arrivals,
            }
        days.append(day)
    return days


def factors_at(logarithms: np.ndarray) -> Factors:
    values = zip(fields(Factors), np.exp(logarithms).tolist(), strict=True)
    return Factors(**{f.name: round(v) if f.type is int else v for f, v in values})


def tuned(score: Score, rounds: Iterable[Sequence[Day]], random: np.random.Generator) -> Factors:
    """Return the mean of the second half of the way, which is steadier than its end."""
    way = [np.log(list(asdict(Factors()).values()))]
    for days in rounds:
        signs = random.choice([-1, 1], len(way[-1]))
        up, down = (score(factors_at(way[-1] + side * NUDGE * signs), days) for side in (1, -1))
        slope = (up - down).mean() / (2 * NUDGE)
        way.append(way[-1] - np.clip(GAIN * slope, -LONGEST_STEP, LONGEST_STEP) * signs)
    return factors_at(np.mean(way[len(way) // 2 :], axis=0))


def cost_of(factors: Factors, day: Day, evaluations: int) -> float:
    """Return the logarithm of the distance, so that days of any size weigh the same."""
    optimizer = Lns(evaluations=evaluations).with_factors(factors)
    summary = dvrplab.run(day | {"optimizer": optimizer}, threads=1).summary
    return math.log(summary["distance"]) + REJECTION_COST * (1 - summary["share_served"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--rounds", type=int, default=60)
    parser.add_argument("--days", type=int, default=24, help="in each round; 8 times as many judge")
    parser.add_argument("--evaluations", type=float, default=1e5, help="for each day")
    given, random = parser.parse_args(), np.random.default_rng(1)
    try:
        maps = list(kilby_hindsight())
    except dvrplab.InputError:
        maps = []
        print("Kilby's maps were not found, so all days are generated.")

    with ProcessPoolExecutor() as pool:

        def score(factors: Factors, days: Sequence[Day]) -> np.ndarray:
            runs = [pool.submit(cost_of, factors, day, int(given.evaluations)) for day in days]
            return np.array([run.result() for run in runs])

        rounds = (days_from(random, given.days, maps) for _ in range(given.rounds))
        found, fresh = tuned(score, rounds, random), days_from(random, 8 * given.days, maps)
        changes = score(found, fresh) - score(Factors(), fresh)

    for name, value in asdict(found).items():
        print(f"{name}: {value:.3g} (shipped {getattr(Factors(), name):g})")
    margin = stats.sem(changes) * stats.t.ppf(0.975, len(changes) - 1)
    verdict = "Take them." if changes.mean() + margin < 0 else "Keep the shipped ones."
    print(f"On {len(fresh)} fresh days the cost changes by {changes.mean():+.2%} ± {margin:.2%}.")
    print(verdict)


if __name__ == "__main__":
    main()
