"""`hindsight` on real fleets: beside PyVRP on its instances, and beside pyvroom on random ones."""

import argparse
import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from functools import partial
from math import inf
from pathlib import Path
from statistics import fmean
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import dvrplab
from benchmarks.measuring import data_file
from benchmarks.vroom_problems import random_problem, solved_by_pyvroom

FILES = (
    *("HFVRP/X101-FSMFD", "HFVRP/X110-HD", "HFVRP/X115-HVRP", "MDVRPTW/PR11A", "MDVRPTW/PR17A"),
    *("SDVRPTW/PR01", "SDVRPTW/PR02", "SDVRPTW/PR07", "PCVRPTW/C1_10_4"),
)
# A family's rounding in PyVRP, and how many of PyVRP's units then make one of the cost.
IN_PYVRP = {
    "HFVRP": ("exact", 100_000),
    "MDVRPTW": ("exact", 1000),
    "SDVRPTW": ("exact", 1000),
    "PCVRPTW": ("dimacs", 10),
}
SIZES = (20, 40, 60)  # jobs


class Outcome(NamedTuple):
    cost: float
    unserved: int
    seconds: float


def _hindsight(source: Path, seconds: float, seed: int) -> dict[str, Any]:
    dvrplab.hindsight(source, {"optimizer.evaluations": 100}, threads=1)  # loads the kernels
    summary = dvrplab.hindsight(
        source, {"optimizer.seconds": seconds}, seed=seed, threads=1
    ).summary
    assert not summary["violations"], summary["violations"]
    return summary


def _pyvrp_cost(source: Path, rounding: str, seconds: float, seed: int) -> float:
    import pyvrp
    from pyvrp.stop import MaxRuntime

    problem = pyvrp.read(source, rounding)
    return pyvrp.solve(problem, MaxRuntime(seconds), seed, display=False).cost()


def gaps_on(name: str, seconds: float, seed: int) -> tuple[float, float]:
    """Return our gap to the best known and PyVRP's; infinite for no plan that serves all."""
    source, (rounding, unit) = data_file(f"{name}.vrp"), IN_PYVRP[name.split("/")[0]]
    best = dvrplab.check(source, source.with_suffix(".sol"))["cost"]
    summary = _hindsight(source, seconds, seed)
    is_whole = summary["share_served"] == 1 or summary["cost_rejections"]
    ours, theirs = summary["cost"] if is_whole else inf, inf
    # PyVRP's local search can fail to return, so it gets a process that can be ended.
    with multiprocessing.Pool(1) as child, suppress(multiprocessing.TimeoutError):
        theirs = child.apply_async(_pyvrp_cost, (source, rounding, seconds, seed)).get(seconds + 20)
    return ours / best - 1, theirs / unit / best - 1


def outcomes_on(seed: int, seconds: float) -> tuple[Outcome, Outcome]:
    """Return ours and pyvroom's."""
    with TemporaryDirectory() as folder:
        problem, began = random_problem(seed, SIZES[seed % len(SIZES)]), time.perf_counter()
        source, solution = solved_by_pyvroom(problem, Path(folder))
        took, theirs = time.perf_counter() - began, dvrplab.check(source, solution)
        assert not theirs["violations"], theirs["violations"]
        ours = _hindsight(source, seconds, seed)
    return (
        Outcome(ours["cost"], ours["requests"] - ours["served"], ours["seconds_optimizer"]),
        Outcome(theirs["cost"], theirs["requests"] - theirs["served"], took),
    )


def beside_pyvrp(pool: ProcessPoolExecutor, names: list[str], seconds: float, seed: int) -> None:
    print(f"Above the best known, at {seconds:g} s\n{'file':18}{'hindsight':>10}{'PyVRP':>10}")
    rows = []
    found = pool.map(partial(gaps_on, seconds=seconds, seed=seed), names)
    for name, (ours, theirs) in zip(names, found, strict=True):
        rows.append((ours, theirs))
        print(f"{name:18}{ours:>10.2%}{theirs:>10.2%}", flush=True)
    for label, own in (("mean", rows), ("where both answer", [r for r in rows if max(r) < inf])):
        print(f"{label:18}" + "".join(f"{fmean(gaps):>10.2%}" for gaps in zip(*own, strict=True)))


def beside_pyvroom(pool: ProcessPoolExecutor, problems: int, seconds: float) -> None:
    pairs = list(pool.map(partial(outcomes_on, seconds=seconds), range(problems)))
    # Serving fewer costs less, so costs compare only where both serve as many.
    alike = [pair for pair in pairs if pair[0].unserved == pair[1].unserved]
    print(f"Means over {problems} random problems; on {len(alike)}, both serve as many")
    print(f"{'':12}{'cost':>10}{'unserved':>10}{'seconds':>10}{'cost on those':>15}")
    for side, name in enumerate(("hindsight", "pyvroom")):
        cost, unserved, took = map(fmean, zip(*(pair[side] for pair in pairs), strict=True))
        fair = fmean([pair[side].cost for pair in alike] or [float("nan")])
        print(f"{name:12}{cost:>10,.0f}{unserved:>10.2f}{took:>10.1f}{fair:>15,.0f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=("pyvrp", "pyvroom"))
    parser.add_argument("--seconds", type=float, default=30, help="for each solver on each file")
    parser.add_argument("--files", nargs="+", choices=FILES, default=list(FILES))
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--problems", type=int, default=30, help="how many random ones")
    parser.add_argument("--problem-seconds", type=float, default=2, help="for hindsight on each")
    options = parser.parse_args()
    with ProcessPoolExecutor(2) as pool:
        if options.only != "pyvroom":
            beside_pyvrp(pool, options.files, options.seconds, options.seed)
        if options.only != "pyvrp":
            beside_pyvroom(pool, options.problems, options.problem_seconds)


if __name__ == "__main__":
    main()
