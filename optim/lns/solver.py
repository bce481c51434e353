"""One search over one snapshot: into the kernels' memory, through the annealing, and out again."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from optim.budget import Allowance
from optim.kernels.neighbours import nearest
from optim.kernels.problem import Problem, problem_of
from optim.kernels.random_numbers import random_state
from optim.lns.anneal import anneal
from optim.lns.memory import MARKS, NODE, NOWHERE, ROWS, STOP, TERMS, TOUR, Records, Search
from optim.missing_roads import completed
from optim.protocol import Snapshot
from sim.model.instance import DEPOT

NEIGHBOURS = 64
# Temperatures, as shares of the mean leg.
HOTTEST, COLDEST = 1.5, 0.015
MOVES_A_REQUEST_FOR_FULL_HEAT = 1000


class Solver:
    """Starts from the vehicles' routes. `weights` sets the terms that cost more than distance.

    A request that is released after the snapshot's time is not set off for until then.
    """

    def __init__(self, snapshot: Snapshot, weights: Mapping[str, float]) -> None:
        problem, self.evaluations = problem_of(snapshot), 0
        self._start(snapshot, problem, weights)
        # The kernels add one request at a time, which missing roads may not allow.
        if self._search.terms["unplanned"] and snapshot.known.travel.has_shortcuts:
            inserted = self.routes()
            if (routes := completed(snapshot, problem, inserted)) != inserted:
                pairs = zip(snapshot.vehicles, routes, strict=True)
                vehicles = tuple(replace(vehicle, route=tuple(route)) for vehicle, route in pairs)
                self._start(replace(snapshot, vehicles=vehicles), problem, weights)

    def _start(self, snapshot: Snapshot, problem: Problem, weights: Mapping[str, float]) -> None:
        self._snapshot = snapshot
        self._vehicles = _usable_vehicles(snapshot)
        self._search = _search_of(snapshot, problem, self._vehicles, weights)
        self._link([snapshot.vehicles[index].route for index in self._vehicles])
        anneal(self._search, 0, 0.0, 0.0)

    def improve(self, allowance: Allowance) -> None:
        if not self._vehicles:
            return
        search = self._search
        requests = search.nodes[: len(self._snapshot.pending)]
        legs = requests["leg"][requests["tour"] != NOWHERE]
        scale = max(float(legs.mean()) if len(legs) else 0.0, 1e-9)
        # A short search could not make up for what a hot start undoes.
        effort = min(allowance.moves / len(requests) / MOVES_A_REQUEST_FOR_FULL_HEAT, 1.0)
        hottest = scale * HOTTEST * math.sqrt(effort)
        coldest = min(scale * COLDEST, hottest / 3)
        for count, begins, ends in allowance.steps():
            anneal(search, count, *(hottest * (coldest / hottest) ** at for at in (begins, ends)))
            self.evaluations += count

    def routes(self) -> list[list[int]]:
        """Return the best routes found, one for each of the snapshot's vehicles."""
        search = self._search
        following, places = search.best_next.tolist(), search.nodes["place"].tolist()
        routes: list[list[int]] = [[] for _ in self._snapshot.vehicles]
        for vehicle, (node, tail) in zip(
            self._vehicles, search.tours[["head", "tail"]].tolist(), strict=True
        ):
            while (node := following[node]) != tail:
                routes[vehicle].append(places[node])
        return routes

    def _link(self, routes: Sequence[Sequence[int]]) -> None:
        search = self._search
        node_of = {place: node for node, place in enumerate(self._snapshot.pending)}
        reloads = iter(range(search.terms["first_reload"], len(search.nodes)))
        chain, owners = [], []
        for tour, (route, (head, tail)) in enumerate(
            zip(routes, search.tours[["head", "tail"]].tolist(), strict=True)
        ):
            chain += [head, *[node_of[p] if p != DEPOT else next(reloads) for p in route], tail]
            owners += [tour] * (len(route) + 2)
        nodes = np.array(chain, dtype=np.int64)
        search.nodes["next"][nodes[:-1]], search.nodes["previous"][nodes[1:]] = (
            nodes[1:],
            nodes[:-1],
        )
        search.nodes["tour"][nodes] = search.stops["earlier_tour"][nodes] = owners
        search.kept_nodes[:] = search.nodes


def _usable_vehicles(snapshot: Snapshot) -> list[int]:
    """Return those on the road, then those at the depot by when they can leave, with some spare."""
    vehicles, day = snapshot.vehicles, snapshot.known
    in_service = [
        index for index, vehicle in enumerate(vehicles) if vehicle.time <= day.closes + 1e-6
    ]
    away = [index for index in in_service if vehicles[index].place != DEPOT]
    home = sorted(
        (i for i in in_service if vehicles[i].place == DEPOT), key=lambda i: vehicles[i].time
    )
    busy = [index for index in home if vehicles[index].route]
    spare = [index for index in home if not vehicles[index].route]
    unplanned = len(snapshot.pending) - sum(p != DEPOT for v in vehicles for p in v.route)
    spare = spare[: unplanned + 4 + len(busy) // 4]
    return away + sorted(busy + spare, key=lambda index: vehicles[index].time)


def _search_of(
    snapshot: Snapshot, problem: Problem, vehicles: list[int], weights: Mapping[str, float]
) -> Search:
    pending, requests, count = problem.pending, len(problem.pending), len(vehicles)
    first_reload = requests + 2 * count
    size = first_reload + (2 * requests + count if problem.reloads else 0)
    starts = problem.start_place[vehicles]
    away = int(np.count_nonzero(starts))

    nodes, tours = np.zeros(size, NODE), np.zeros(count, TOUR)
    nodes["tour"] = NOWHERE
    nodes["place"][: requests + count] = np.concatenate([pending, starts])
    tours["head"] = requests + np.arange(count)
    tours["tail"] = tours["head"] + count
    tours["ready"], tours["carried"] = problem.start_time[vehicles], problem.start_load[vehicles]
    stops = _stops_of(snapshot, problem, size)

    terms = np.zeros(1, TERMS)[0]
    is_foreseen = bool((stops["release"] > snapshot.time).any())
    is_timed = problem.has_windows or is_foreseen or len(problem.roads.durations) > 0
    settings = {
        "requests": requests,
        "first_reload": first_reload,
        "next_reload": first_reload,
        "first_idle": away,
        "idle_hint": away,
        "reloads": problem.reloads,
        "is_timed": is_timed or bool(weights.get("waiting_cost")),
        "by_trip": snapshot.known.loading == "per_request",
        "capacity": problem.capacity,
        "closes": problem.closes,
        "unplanned_cost": _unplanned_cost(snapshot, problem, weights),
        "looks_ahead": bool(weights.get("overflow_cost") or weights.get("early_cost")),
    }
    for name, value in {**settings, **weights}.items():
        terms[name] = value
    return Search(
        roads=problem.roads,
        terms=terms,
        stops=stops,
        nodes=nodes,
        tours=tours,
        kept_nodes=np.zeros(size, NODE),
        kept_tours=np.zeros(count, TOUR),
        marks=np.zeros(count, MARKS),
        best_next=np.zeros(size, dtype=np.int64),
        neighbours=nearest(problem.roads, nodes["place"][: requests + away], NEIGHBOURS),
        lists=np.zeros((len(ROWS), size + requests + 1), dtype=np.int64),
        keys=np.zeros(size),
        random=random_state(snapshot.seed),
    )


def _stops_of(snapshot: Snapshot, problem: Problem, size: int) -> Records:
    stops, pending = np.zeros(size, STOP), problem.pending
    stops["earlier_tour"], stops["latest"] = NOWHERE, math.inf
    stops["earliest"] = stops["release"] = -math.inf
    for name in ("size", "service", "earliest", "latest"):
        stops[name][: len(pending)] = getattr(problem, name)[pending]
    at = snapshot.known.at
    stops["release"][: len(pending)] = [at[place].release for place in snapshot.pending]
    return stops


def _unplanned_cost(snapshot: Snapshot, problem: Problem, weights: Mapping[str, float]) -> float:
    """Return more than serving one request can cost, so that serving comes before distance."""
    roads = problem.roads
    if snapshot.known.travel.distances is not None:
        longest = np.max(roads.distances, where=np.isfinite(roads.distances), initial=0.0)
    else:
        longest = 2 * roads.detour * np.linalg.norm(np.ptp(roads.points, axis=0))
    waiting = weights.get("waiting_cost", 0.0) * snapshot.known.day_length
    return 100 * (float(longest) + waiting + weights.get("move_cost", 0.0)) + 1
