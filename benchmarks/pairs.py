"""Pairs: `hindsight` beside PyVRP and pyvroom on static files, and `lns` on the courier days."""

import argparse
import csv
import json
import multiprocessing
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from datetime import timedelta
from functools import partial
from pathlib import Path
from statistics import fmean
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np

import dvrplab
from benchmarks.measuring import data_file
from dvrplab.scenario.draft import draft_of
from dvrplab.scenario.setup import gather, set_up
from sim.model.instance import Instance

FILES = (
    *("lc101", "lr101", "lr201", "lrc101", "lrc201", "lr1_2_1", "lr1_4_1"),
    *("bar-n100-1", "bar-n200-1", "nyc-n100-4", "poa-n100-1"),
)
COURIER_DAYS = 30
# The peers work in whole numbers. Lengths and times are multiplied by this, and durations are
# rounded up. VROOM's costs must fit 32 bits, which leaves it a hundredth.
SCALES = {"pyvrp": 10_000, "pyvroom": 100}
DIFFERENCES = """\
hindsight works on exact legs. PyVRP gets them to 1/10,000 and pyvroom to 1/100, with durations
rounded up. The peers run with their defaults, and a vehicle costs them ten working days of driving;
hindsight also empties routes on purpose. pyvroom may end its deepest search before the limit.
Every answer is measured by `check`, and one that it faults counts as none."""

Routes = list[list[int]]  # of the file's nodes


class Outcome(NamedTuple):
    vehicles: int  # above the best known
    gap: float
    seconds: float


def _files(name: str) -> tuple[Path, Path]:
    """Return an instance, and its best known solution."""
    if name.startswith("l"):
        source = data_file(f"pairs/li-lim/{name}.txt")
        return source, source.with_suffix(".sol")
    source = data_file(f"pairs/sartori/{name}.txt")
    return source, next(source.parent.glob(f"{name}.*_*.txt"))


class _Whole:
    """A day in whole numbers, by its places, which are the file's nodes."""

    def __init__(self, source: Path, scale: int) -> None:
        day: Instance = set_up(*gather(draft_of(source))).instance
        origins, targets = np.indices((len(day.stops), len(day.stops)))
        self.distances = np.rint(day.travel.distances_between(origins, targets) * scale).astype(int)
        durations = day.travel.durations_between(origins, targets) * scale
        self.durations = np.ceil(durations - 1e-6).astype(int)
        self.hours = [round(day.opens * scale), round(day.closes * scale)]
        self.vehicles = day.vehicle_type.vehicles or len(day.requests)
        self.capacity, self.per_vehicle = int(day.vehicle_type.capacity), 10 * self.hours[1]
        self.sizes = [int(request.size) for request in day.requests]
        self.pairs = [
            [
                (
                    stop.place,
                    *(round(t * scale) for t in (stop.earliest, stop.latest, stop.service)),
                )
                for stop in request.stops
            ]
            for request in day.requests
        ]


def _pyvrp_routes(source: Path, seconds: float, seed: int) -> Routes:
    import pyvrp
    from pyvrp.stop import MaxRuntime

    day = _Whole(source, SCALES["pyvrp"])
    opens, closes = day.hours
    data = pyvrp.ProblemData(
        [pyvrp.Location(0, 0) for _ in day.distances],
        [],
        [pyvrp.Depot(0)],
        [pyvrp.VehicleType(day.vehicles, [day.capacity], 0, 0, day.per_vehicle, opens, closes)],
        [day.distances],
        [day.durations],
        shipments=[
            pyvrp.Shipment(pickup[0], delivery[0], *pickup[1:], *delivery[1:], [size])
            for (pickup, delivery), size in zip(day.pairs, day.sizes, strict=True)
        ],
    )
    best = pyvrp.solve(data, MaxRuntime(seconds), seed, collect_stats=False, display=False).best
    return [
        [day.pairs[step.idx][step.is_delivery()][0] for step in route if step.is_shipment()]
        for route in best.routes()
    ]


def _pyvroom_routes(source: Path, seconds: float, _seed: int) -> Routes:
    import vroom

    def step(node: int, earliest: int, latest: int, service: int) -> dict[str, Any]:
        window = [[earliest, latest]]
        return {"id": node, "location_index": node, "service": service, "time_windows": window}

    day = _Whole(source, SCALES["pyvroom"])
    van = {"start_index": 0, "end_index": 0, "capacity": [day.capacity], "time_window": day.hours}
    van["costs"] = {"fixed": day.per_vehicle}
    problem = {
        "vehicles": [{"id": number, **van} for number in range(day.vehicles)],
        "shipments": [
            {"pickup": step(*pickup), "delivery": step(*delivery), "amount": [size]}
            for (pickup, delivery), size in zip(day.pairs, day.sizes, strict=True)
        ],
        "matrices": {"car": {"durations": day.durations.tolist(), "costs": day.distances.tolist()}},
    }
    with TemporaryDirectory() as folder:
        asked, answered = Path(folder, "problem.json"), Path(folder, "solution.json")
        asked.write_text(json.dumps(problem))
        limit = timedelta(seconds=seconds)
        found = vroom.Input.from_json(asked).solve(exploration_level=5, nb_threads=1, timeout=limit)
        found.to_json(answered)
        routes = json.loads(answered.read_text())["routes"]
    ends = ("pickup", "delivery")
    return [[s["id"] for s in route["steps"] if s["type"] in ends] for route in routes]


def _by_peer(
    solver: Callable[..., Routes], source: Path, seconds: float, seed: int, solution: Path
) -> None:
    # PyVRP's local search can fail to return, so a peer gets a process that can be ended.
    with multiprocessing.Pool(1) as child:
        routes = child.apply_async(solver, (source, seconds, seed)).get(2 * seconds + 60)
    lines = (f"Route #{n}: {' '.join(map(str, route))}\n" for n, route in enumerate(routes, 1))
    solution.write_text("".join(lines) or "Route #1:")


def _by_hindsight(source: Path, seconds: float, seed: int, solution: Path) -> None:
    dvrplab.hindsight(source, {"optimizer.seconds": seconds}, seed=seed, threads=1).export(solution)


SOLVERS = {
    "hindsight": _by_hindsight,
    "pyvrp": partial(_by_peer, _pyvrp_routes),
    "pyvroom": partial(_by_peer, _pyvroom_routes),
}


def outcome_on(name: str, solver: str, seconds: float, seed: int) -> Outcome | None:
    """Return None for no answer, or one that breaks a rule or leaves a pair out."""
    source, best_known = _files(name)
    if solver == "hindsight":
        dvrplab.hindsight(source, {"optimizer.evaluations": 100}, threads=1)  # loads the kernels
    with TemporaryDirectory() as folder:
        solution, began = Path(folder, "found.sol"), time.perf_counter()
        try:
            SOLVERS[solver](source, seconds, seed, solution)
        except multiprocessing.TimeoutError:
            return None
        took, found = time.perf_counter() - began, dvrplab.check(source, solution)
    if found["violations"] or found["served"] < found["requests"]:
        return None
    best = dvrplab.check(source, best_known)
    more = found["vehicles_used"] - best["vehicles_used"]
    return Outcome(more, found["distance"] / best["distance"] - 1, took)


def _cells(outcome: Outcome | None) -> str:
    return "{:>+10d}{:>+9.2%}{:>7.1f}".format(*outcome) if outcome else f"{'none':>26}"


def static_files(pool: ProcessPoolExecutor, solvers: list[str], options: Any) -> None:
    names, limits = options.files, {"seconds": options.seconds, "seed": options.seed}
    print(f"Vehicles and distance above the best known, and seconds, at {options.seconds:g} s")
    print(f"{'file':12}" + "".join(f"{solver:>26}" for solver in solvers))
    runs = [[pool.submit(outcome_on, name, s, **limits) for s in solvers] for name in names]
    for name, row in zip(names, runs, strict=True):
        print(f"{name:12}" + "".join(_cells(run.result()) for run in row), flush=True)
    columns = [
        [run.result() for run in column if run.result()] for column in zip(*runs, strict=True)
    ]
    totals = [
        Outcome(sum(o.vehicles for o in c), fmean(o.gap for o in c), fmean(o.seconds for o in c))
        if c
        else None
        for c in columns
    ]
    print(f"{'sum, means':12}" + "".join(map(_cells, totals)))
    print(f"{'over files':12}" + "".join(f"{len(column):>26}" for column in columns))
    print(DIFFERENCES)


def courier_day(name: str, seed: int) -> tuple[float, int, float]:
    """Return the distance, how many requests are not served in time, and the CPU seconds."""
    scenario, day = data_file("pairs/couriers/couriers.yaml"), {"instance": f"{name}.csv"}
    dvrplab.run(scenario, day | {"optimizer.evaluations": 100}, threads=1)  # loads the kernels
    began = time.process_time()
    summary = dvrplab.run(scenario, day, seed=seed, threads=1).summary
    took = time.process_time() - began
    assert not summary["violations"], summary["violations"]
    return summary["distance"], summary["requests"] - summary["served"] + summary["late"], took


def couriers(pool: ProcessPoolExecutor, days: int, seed: int) -> None:
    published = csv.DictReader(data_file("pairs/couriers/published.csv").read_text().splitlines())
    theirs = {row["instance"]: float(row["distance"]) for row in list(published)[:days]}
    distances, missed, took = zip(*pool.map(partial(courier_day, seed=seed), theirs), strict=True)
    print(f"Over {len(theirs)} courier days")
    print(f"mean distance  {fmean(distances):,.1f} km; published {fmean(theirs.values()):,.1f}")
    print(f"all in time    {f'no, {sum(missed)} are late or unserved' if any(missed) else 'yes'}")
    print(f"CPU s a day    {fmean(took):.2f}; at most {max(took):.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parts = [*SOLVERS, "couriers"]
    parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    parser.add_argument("--seconds", type=float, default=30, help="for each solver on each file")
    parser.add_argument("--files", nargs="+", choices=FILES, default=list(FILES))
    parser.add_argument("--days", type=int, default=COURIER_DAYS, help="how many courier days")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--jobs", type=int, default=2, help="how many runs at once, a core each")
    options = parser.parse_args()
    with ProcessPoolExecutor(options.jobs) as pool:
        if solvers := [solver for solver in SOLVERS if solver in options.only]:
            static_files(pool, solvers, options)
        if "couriers" in options.only:
            couriers(pool, options.days, options.seed)


if __name__ == "__main__":
    main()
