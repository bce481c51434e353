"""Days on which some requests can be reached, or left, only through others."""

import math
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

import dvrplab
from agents.simulation import Simulation
from optim.budget import Budgeted
from optim.kernels.problem import problem_of
from optim.lns.hindsight import best_day
from optim.protocol import Snapshot, Vehicle
from optim.registry import BUILT_IN
from optim.repair import repair
from sim.model.fleet import VehicleType
from sim.model.instance import simple_day
from sim.model.policy import Policy
from sim.model.request import Order
from sim.model.travel import Travel
from tests.running import built, lived

METHODS = ["insertion", "lns", "hindsight"]


def day_on(*ways, vehicles=1, capacity=math.inf, reloads=True, closes=1000.0, **fields):
    """Build a day whose only roads, each of length 1, lead along these ways."""
    places = 1 + max(map(max, ways))
    matrix = np.where(np.eye(places), 0, math.inf)
    for way in ways:
        matrix[way[:-1], way[1:]] = 1
    requests = tuple(
        Order(f"r{place}", 1.0, **{k: v[place] for k, v in fields.items() if place in v})
        for place in range(1, places)
    )
    fleet = VehicleType(vehicles, capacity, reloads)
    return simple_day("test", requests, Travel(distances=matrix), 0.0, closes, fleet)


def outcome(day, method):
    policy = Policy(t_co=1, n_ts=10)
    if method == "hindsight":
        simulation = Simulation(day, policy)
        simulation.play(*best_day(simulation.ledger.day, policy, Budgeted(evaluations=2000), 1))
        summary = simulation.ledger.summary()
    else:
        summary = lived(day, policy, built(method, 2000)).summary
    assert summary["violations"] == []
    return summary["served"], summary["distance"]


@pytest.mark.parametrize("name", [*(name for name in BUILT_IN if name != "command"), "hindsight"])
def test_a_one_way_ring_is_driven_round(name):
    Path("orders.csv").write_text("id,size\nmill,2\nfarm,1\ninn,3\n")
    Path("km.csv").write_text(
        ",depot,mill,farm,inn\ndepot,0,,1,\nmill,1,0,,\nfarm,,,0,1\ninn,,1,,0"
    )
    keys = {"travel.distances": "km.csv", "depot.closes": 100, "optimizer.evaluations": 200}
    if name == "hindsight":
        summary = dvrplab.hindsight("orders.csv", keys).summary
    else:
        summary = dvrplab.run("orders.csv", keys | {"optimizer.name": name}).summary
    assert (summary["served"], summary["distance"], summary["violations"]) == (3, 4, [])


LONG = [0, *(np.random.default_rng(0).permutation(150) + 1).tolist(), 0]
TWO_RINGS = [0, 2, 1, 0], [0, 5, 3, 4, 0]
FORK = [0, 1, 2, 3, 0], [1, 4, 0]
CASES = {
    "a long ring": (day_on(LONG), 150, 151),
    "a ring with a shortcut": (day_on([0, 4, 3, 2, 1, 0], [4, 0]), 4, 5),
    "a stop with roads of its own": (day_on([0, 1, 2, 3, 4, 5, 0], [0, 3, 0]), 5, 6),
    "a stop that is in the way": (day_on([0, 1, 2, 0], [0, 1, 0], [0, 2, 3, 4, 1]), 4, 5),
    "two rings and two vehicles": (day_on(*TWO_RINGS, vehicles=2, reloads=False), 5, 7),
    "two rings and a reload": (day_on(*TWO_RINGS, capacity=3), 5, 7),
    "two rings and no reload": (day_on(*TWO_RINGS, reloads=False), 3, 4),
    "a ring that is too heavy": (day_on(*TWO_RINGS, capacity=2), 2, 3),
    "a ring that is too long": (day_on(*TWO_RINGS, vehicles=2, closes=3.5), 2, 3),
    "a fork": (day_on(*FORK, vehicles=2), 3, 4),
    "a fork with a missed window": (day_on(*FORK, earliest={2: 50}, latest={3: 40}), 2, 3),
    "a dead end": (day_on([0, 1, 2, 0], [1, 3, 4, 5]), 2, 3),
    "a late release on the ring": (day_on([0, 1, 2, 3, 0], release={2: 400}), 3, 4),
}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("case", CASES)
def test_as_many_are_served_as_the_roads_and_rules_allow(case, method):
    day, served, distance = CASES[case]
    assert outcome(day, method) == (served, distance)


@pytest.mark.parametrize("method", METHODS)
def test_roads_can_be_missing_from_the_durations_alone(method):
    day = day_on([0, 2, 1, 3, 0])
    square = np.array([(0, 0), (5, 5), (5, 0), (0, 5)], dtype=float)
    travel = Travel(square, durations=day.travel.distances)
    assert outcome(replace(day, travel=travel), method) == (3, 20)


def sparse_day(seed, requests, vehicles, windows):
    """Hide a full route for each vehicle among as many roads again, drawn at random."""
    random = np.random.default_rng(seed)
    routes = np.array_split(random.permutation(requests) + 1, vehicles)
    ways = [[0, *route.tolist(), 0] for route in routes]
    others = [random.choice(requests + 1, 2, replace=False).tolist() for _ in range(requests)]
    starts = {p: step for way in ways for step, (_, p) in enumerate(pairwise(way)) if windows}
    return day_on(
        *ways,
        *others,
        vehicles=vehicles,
        capacity=len(routes[0]),
        reloads=False,
        earliest={place: 500 + step - 2 for place, step in starts.items()},
        latest={place: 500 + step + 2 for place, step in starts.items()},
    )


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("windows", [False, True])
@pytest.mark.parametrize(("requests", "vehicles"), [(12, 1), (18, 3)])
def test_routes_hidden_in_a_sparse_matrix_are_found(requests, vehicles, windows, method):
    for seed in range(4):
        day = sparse_day(seed, requests, vehicles, windows)
        assert outcome(day, method) == (requests, requests + vehicles)


def test_the_repair_finds_another_way_round_a_stop_that_is_gone():
    day = day_on([0, 1, 2, 3, 4, 0], [2, 5, 6, 4])
    on_the_road = Vehicle(1, 10, 1)
    snapshot = Snapshot(10, (2, 4, 5, 6), (on_the_road,), 1, 20, 0.1, day, Policy())
    assert repair(snapshot, problem_of(snapshot), [[2, 4]]) == [[2, 5, 6, 4]]


def test_insertion_moves_nothing_on_a_day_with_every_road():
    # The heavy request comes first and fills the vehicle, though two light ones would fit.
    day = day_on(*([a, b, a] for a in range(4) for b in range(a)), capacity=2, reloads=False)
    day = replace(day, requests=(replace(day.requests[0], size=2.0), *day.requests[1:]))
    assert outcome(day, "insertion") == (1, 2)
