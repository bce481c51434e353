"""One search over one snapshot: into the kernels' memory, through the annealing, and out again."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from optim.budget import Allowance
from optim.kernels.jit import records
from optim.kernels.neighbours import nearest
from optim.kernels.problem import Problem, problem_of
from optim.kernels.random_numbers import random_state
from optim.kernels.segments import FIELDS
from optim.lns.anneal import anneal
from optim.lns.memory import (
    LAYERS,
    NOWHERE,
    OWN,
    ROWS,
    Demand,
    Extras,
    Marks,
    Node,
    Search,
    Terms,
    Tour,
)
from optim.lns.prices import Prices, longest_leg
from optim.lns.vans import breaks_of, needs_of, stands_apart, usable_vehicles, vans_of
from optim.missing_roads import completed
from optim.protocol import Snapshot
from sim.model.instance import DEPOT
from sim.model.routes import trim
from sim.model.segment import Segment

NEIGHBOURS = 64
HOTTEST = 1.5  # the first temperature of a long search, in mean legs
COLDEST = 0.015  # the last one
MOVES_A_REQUEST_FOR_FULL_HEAT = 1000


class Solver:
    """Starts from the vehicles' routes. `weights` sets the terms that cost more than distance.

    A request that is released after the snapshot's time is not set off for until then.
    `per_vehicle` is the part of each type's price that a new route has to earn.
    """

    def __init__(
        self,
        snapshot: Snapshot,
        weights: Mapping[str, float],
        per_vehicle: Sequence[float] | None = None,
    ) -> None:
        problem, self.evaluations = problem_of(snapshot), 0
        self._prices, self._per_vehicle = Prices.of(snapshot), per_vehicle
        weights = {**weights, **(self._prices.weights() if self._prices else {})}
        day = snapshot.known
        self._start(snapshot, problem, weights)
        # The kernels add one request at a time, which missing roads may not allow.
        if self._terms["unplanned"] and day.travel.has_shortcuts and day.has_plain_fleet:
            inserted = self.routes()
            if (routes := completed(snapshot, problem, inserted)) != inserted:
                pairs = zip(snapshot.vehicles, routes, strict=True)
                vehicles = tuple(replace(vehicle, route=tuple(route)) for vehicle, route in pairs)
                self._start(replace(snapshot, vehicles=vehicles), problem, weights)

    def _start(self, snapshot: Snapshot, problem: Problem, weights: Mapping[str, float]) -> None:
        self._snapshot = snapshot
        self._vehicles = usable_vehicles(snapshot)
        self._search = _search_of(snapshot, problem, self._vehicles, weights)
        self._terms: Any = self._search.terms  # outside kernels, a record goes by field names
        if self._prices:
            vehicles = [snapshot.vehicles[index] for index in self._vehicles]
            self._prices.enter(self._search, vehicles, self._per_vehicle)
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
        following, stops = search.best_next.tolist(), search.demands["stop"].tolist()
        routes: list[list[int]] = [[] for _ in self._snapshot.vehicles]
        for vehicle, (node, tail) in zip(
            self._vehicles, search.tours[["head", "tail"]].tolist(), strict=True
        ):
            while (node := following[node]) != tail:
                routes[vehicle].append(stops[node])
            # A break that falls on a knife's edge may come out otherwise in the evaluator.
            own = self._snapshot.vehicles[vehicle]
            if routes[vehicle] and (view := self._snapshot.view(own)).has_duty_rules:
                routes[vehicle] = list(trim(view, own.start, routes[vehicle]))
        return routes

    def _link(self, routes: Sequence[Sequence[int]]) -> None:
        search = self._search
        node_of = {stop: node for node, stop in enumerate(self._snapshot.pending)}
        reloads = iter(range(self._terms["first_reload"], len(search.nodes)))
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
        search.nodes["tour"][nodes] = search.demands["earlier_tour"][nodes] = owners
        reloading = nodes[nodes >= self._terms["first_reload"]]
        search.nodes["place"][reloading] = search.vans["depot"][search.nodes["tour"][reloading]]
        search.kept_nodes[:] = search.nodes


def _search_of(
    snapshot: Snapshot, problem: Problem, vehicles: list[int], weights: Mapping[str, float]
) -> Search:
    pending, requests, count = problem.pending, len(problem.pending), len(vehicles)
    first_reload = requests + 2 * count
    size = first_reload + (2 * requests + count if problem.reloads else 0)
    starts = problem.start_stop[vehicles]
    day, own = snapshot.known, [snapshot.vehicles[index] for index in vehicles]
    away, is_mixed = sum(map(stands_apart, own)), len(day.views) > 1
    vans, needs = vans_of(day, own), needs_of(snapshot, own, size)

    nodes, tours, demands = records(Node, size), records(Tour, count), records(Demand, size)
    nodes["tour"] = demands["earlier_tour"] = NOWHERE
    demands["stop"][: requests + count] = np.concatenate([pending, starts])
    nodes["place"] = problem.roads.places[demands["stop"]]
    demands["worth"] = _unplanned_cost(snapshot, weights)
    tours["head"] = requests + np.arange(count)
    tours["tail"] = tours["head"] + count
    tours["ready"], tours["carried"] = problem.start_time[vehicles], problem.start_load[vehicles]
    nodes["place"][tours["tail"]] = vans["end"]
    nodes["place"][tours["head"][starts == DEPOT]] = vans["depot"][starts == DEPOT]

    terms = records(Terms, 1)
    settings = {
        "requests": requests,
        "first_reload": first_reload,
        "next_reload": first_reload,
        "first_idle": count if is_mixed else away,
        "idle_hint": count if is_mixed else away,
        "is_mixed": is_mixed,
        "has_needs": len(needs) > 0,
        "further_units": len(day.units[1:]),
        "late_by": day.late_by,
        "reloads": problem.reloads,
        "is_plain": _is_plain(snapshot) and not weights.get("waiting_cost"),
        "has_shortcuts": snapshot.known.travel.has_shortcuts,
        "capacity": problem.limits.load,
        "time_warp": problem.limits.time_warp,
        "closes": problem.closes,
        "looks_ahead": bool(weights.get("overflow_cost") or weights.get("early_cost")),
    }
    for name, value in {**settings, **weights}.items():
        terms[name] = value
    # Memory that is never written costs nothing, so a plain day does not pay for the other layers.
    segments = np.empty((len(LAYERS), size, FIELDS))
    segments[OWN, :requests], segments[OWN, requests:] = (
        problem.segments[pending],
        problem.segments[DEPOT],
    )
    stops = Segment(*segments[OWN].T)
    demands["size"], demands["service"] = stops.load, stops.duration
    return Search(
        roads=problem.roads,
        terms=terms[0],
        demands=demands,
        nodes=nodes,
        tours=tours,
        vans=vans,
        kept_nodes=records(Node, size),
        kept_tours=records(Tour, count),
        marks=records(Marks, count),
        segments=segments,
        extras=None if day.is_simple else Extras(needs, breaks_of(day)),
        best_next=np.zeros(size, dtype=np.int64),
        neighbours=nearest(problem.roads, demands["stop"][: requests + away], NEIGHBOURS),
        lists=np.zeros((len(ROWS), size + requests + count + 1), dtype=np.int64),
        keys=np.zeros(size),
        random=random_state(snapshot.seed),
    )


def _is_plain(snapshot: Snapshot) -> bool:
    day = snapshot.known
    is_foreseen = any(day.request_at[stop].release > snapshot.time for stop in snapshot.pending)
    is_timed = day.with_windows or is_foreseen or day.travel.durations is not None
    return day.has_plain_fleet and not is_timed


def _unplanned_cost(snapshot: Snapshot, weights: Mapping[str, float]) -> float:
    """Return more than serving one request can cost, so that serving comes before distance."""
    waiting = weights.get("waiting_cost", 0.0) * snapshot.known.day_length
    return 100 * (longest_leg(snapshot) + waiting + weights.get("move_cost", 0.0)) + 1
