"""Laying a snapshot out in the search's memory."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from optim.kernels.jit import records
from optim.kernels.neighbours import nearest
from optim.kernels.problem import Problem
from optim.kernels.random_numbers import random_state
from optim.kernels.segments import FIELDS
from optim.lns.memory import (
    DELIVERY,
    ELSEWHERE,
    LAYERS,
    NOWHERE,
    OWED,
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
from optim.lns.pickups import pickups_of
from optim.lns.prices import longest_leg
from optim.lns.vans import breaks_of, needs_of, stands_apart, vans_of
from optim.protocol import Snapshot
from sim.model.instance import DEPOT
from sim.model.segment import Segment

NEIGHBOURS = 64
FEW_TOURS = 32
FEW_TOURS_FOR_PAIRS = 128  # the tours near a pickup say less about where its pair fits


def search_of(
    snapshot: Snapshot, problem: Problem, vehicles: list[int], weights: Mapping[str, float]
) -> Search:
    pending, requests, count = problem.pending, len(problem.pending), len(vehicles)
    first_reload = requests + 2 * count
    size = first_reload + (2 * requests + count if problem.reloads else 0)
    starts = problem.start_stop[vehicles]
    day, own = snapshot.known, [snapshot.vehicles[index] for index in vehicles]
    away, is_mixed = sum(map(stands_apart, own)), len(day.views) > 1
    vans, needs = vans_of(day, own, problem.roads), needs_of(snapshot, own, size)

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

    if day.has_pickups and weights.get("waiting_cost"):  # only the walk knows who waits for a pair
        vans["is_timed"] = 1

    terms = records(Terms, 1)
    settings = {
        "requests": requests,
        "first_reload": first_reload,
        "next_reload": first_reload,
        "first_idle": count if is_mixed else away,
        "idle_hint": count if is_mixed else away,
        "tours_in_use": count if is_mixed else away,
        "is_mixed": is_mixed,
        "has_needs": len(needs) > 0,
        "further_units": len(day.units[1:]),
        "late_by": day.late_by,
        "few_tours": FEW_TOURS_FOR_PAIRS if day.has_pairs else FEW_TOURS,
        "reloads": problem.reloads and not all(request.is_pair for request in day.requests),
        "is_plain": is_plain(snapshot)
        and not (weights.get("waiting_cost") or "sends_by" in weights),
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
        kept_segments=None if terms["is_plain"] and day.is_simple else np.empty_like(segments),
        extras=None if day.is_simple else Extras(needs, breaks_of(day)),
        pickups=pickups_of(snapshot, own, size),
        best_next=np.zeros(size, dtype=np.int64),
        neighbours=nearest(problem.roads, demands["stop"][: requests + away], NEIGHBOURS),
        lists=np.zeros((len(ROWS), size + requests + count + 1), dtype=np.int64),
        keys=np.zeros(size),
        random=random_state(snapshot.seed),
    )


def is_plain(snapshot: Snapshot) -> bool:
    day = snapshot.known
    is_foreseen = any(day.request_at[stop].release > snapshot.time for stop in snapshot.pending)
    is_timed = day.with_windows or is_foreseen or day.travel.durations is not None
    return day.has_plain_fleet and not is_timed


def _unplanned_cost(snapshot: Snapshot, weights: Mapping[str, float]) -> float:
    """Return more than serving one request can cost, so that serving comes before distance."""
    waiting = weights.get("waiting_cost", 0.0) * snapshot.known.day_length
    return 100 * (longest_leg(snapshot) + waiting + weights.get("move_cost", 0.0)) + 1


def link_routes(
    search: Search, snapshot: Snapshot, vehicles: list[int], routes: Sequence[Sequence[int]]
) -> None:
    """Put the routes of these vehicles on the tours."""
    terms: Any = search.terms
    search.nodes["tour"], terms["idle_hint"] = NOWHERE, terms["first_idle"]
    node_of = {stop: node for node, stop in enumerate(snapshot.pending)}
    reloads = iter(range(terms["first_reload"], len(search.nodes)))
    chain, owners, earlier = [], [], [NOWHERE] * len(node_of)
    tour_of = {index: tour for tour, index in enumerate(vehicles)}
    for index, vehicle in enumerate(snapshot.vehicles):
        for stop in filter(None, vehicle.route):
            earlier[node_of[stop]] = tour_of.get(index, ELSEWHERE)
    ends = search.tours[["head", "tail"]].tolist()
    for tour, (index, (head, tail)) in enumerate(zip(vehicles, ends, strict=True)):
        route = routes[index]
        chain += [head, *[node_of[p] if p != DEPOT else next(reloads) for p in route], tail]
        owners += [tour] * (len(route) + 2)
    nodes = np.array(chain, dtype=np.int64)
    search.nodes["next"][nodes[:-1]] = nodes[1:]
    search.nodes["previous"][nodes[1:]] = nodes[:-1]
    search.nodes["tour"][nodes] = owners
    search.demands["earlier_tour"][: len(earlier)] = earlier
    reloading = nodes[nodes >= terms["first_reload"]]
    search.nodes["place"][reloading] = search.vans["depot"][search.nodes["tour"][reloading]]
    search.kept_nodes[:] = search.nodes


def settle_worth_of_pairs(search: Search) -> None:
    """A pair goes by its pickup, and what is aboard cannot be left out at any price."""
    if search.pickups is not None:
        roles, demands = search.pickups.cargo["role"], search.demands
        demands["worth"][roles == DELIVERY], demands["is_listed"][roles == DELIVERY] = 0.0, 1
        demands["worth"][roles == OWED] = np.inf
