"""A search in parts or as twins: the books of the whole, and the same bytes on any threads."""

import math
from pathlib import Path

import numpy as np
import pytest

import dvrplab
from optim.budget import Allowance
from optim.kernels.threads import thread_limit
from optim.lns.partition import owners, parts_wanted
from optim.lns.solver import Solver
from optim.protocol import Snapshot, Vehicle
from sim.model.policy import Policy
from tests.days import day_of
from tests.optim.lns.searches import current_routes


def solver_of(requests, vehicles, side_by_side=True, **keys):
    places = np.random.default_rng(1).uniform(-50, 50, (requests, 2))
    day = day_of(*map(tuple, places), **{"closes": 1e3, "capacity": 10} | keys)
    fleet, pending = (Vehicle(0, 0, 0),) * vehicles, tuple(range(1, requests + 1))
    snapshot = Snapshot(0, pending, fleet, 1, math.inf, 1, day, Policy())
    return snapshot, Solver(snapshot, {}, side_by_side=side_by_side)


def length(snapshot, routes):
    return sum(snapshot.length(snapshot.vehicles[0], route) for route in routes)


@pytest.mark.parametrize(
    ("requests", "capacity", "parts"), [(200, 10, 1), (400, 10, 2), (1300, 10, 8), (1300, 50, 2)]
)
def test_parts_are_few_hundred_requests_with_tours_enough(requests, capacity, parts):
    _, solver = solver_of(requests, 200, capacity=capacity, closes=1e4)
    assert parts_wanted(solver.annealing.search) == parts


def test_parts_are_even_and_lie_close_together():
    _, solver = solver_of(1300, 200)
    solver.improve(Allowance(2e4))
    search = solver.annealing.search
    owner = owners(search, 8, np.random.default_rng(1))[:1300]
    assert np.ptp(np.bincount(owner)) <= 30
    assert (owner[search.neighbours[:, 1:10]] == owner[:, None]).mean() > 0.5  # 1/8 by chance


@pytest.mark.parametrize(
    ("requests", "vehicles", "moves", "keys"),
    [
        (80, 20, 2e4, {}),
        (1300, 200, 1.2e5, {}),
        (1300, 200, 1500, {}),
        (1300, 40, 2e4, {"reloads": True}),
        (1300, 100, 2e4, {"reloads": False}),
    ],
    ids=["twins", "parts", "some parts", "reloads", "too few vehicles"],
)
def test_the_whole_keeps_its_books_and_can_go_on_alone(requests, vehicles, moves, keys):
    snapshot, solver = solver_of(requests, vehicles, **keys)
    annealing, first = solver.annealing, solver.routes()
    for random in (np.random.default_rng(1), None):
        assert annealing.cool(Allowance(moves), random=random) == moves
        routes = annealing.routes()
        stops = [stop for route in routes for stop in route if stop]
        assert len(stops) == len(set(stops)) == sum(bool(stop) for r in first for stop in r)
        assert all(map(snapshot.feasible, snapshot.vehicles, routes))
        assert length(snapshot, routes) < length(snapshot, first)
        left_out = (requests - len(stops)) * annealing.search.demands["worth"][0]
        assert annealing.best_cost() - left_out == pytest.approx(length(snapshot, routes))
        for _, route, tour, _ in current_routes(annealing):
            assert tour["cost"] == pytest.approx(length(snapshot, [route]))


def test_many_parts_give_the_same_routes_on_any_number_of_threads():
    found = []
    for threads in (1, 2):
        with thread_limit(threads):
            _, solver = solver_of(2600, 300)
            solver.improve(Allowance(3e4))
        found.append(solver.routes())
    assert found[0] == found[1]


def test_parts_find_routes_as_short_as_the_whole_does():
    found = []
    for side_by_side in (True, False):
        snapshot, solver = solver_of(1300, 200, side_by_side)
        solver.improve(Allowance(1.5e5))
        found.append(length(snapshot, solver.routes()))
    assert found[0] < 1.005 * found[1]


@pytest.mark.parametrize("keys", [{}, {"generate.window": 0.3}], ids=["plain", "windows"])
def test_a_large_day_gives_the_same_bytes_on_any_number_of_threads(keys):
    day = {"generate.requests": 900, "n_ts": 6, "optimizer.evaluations": 4e4}
    for threads in (1, 2, 5):
        assert not dvrplab.run(day, keys, threads=threads, out=str(threads)).summary["violations"]
    assert len({Path(f"{threads}/events.jsonl").read_bytes() for threads in (1, 2, 5)}) == 1


def radial_bound(snapshot, capacity):
    """Each request needs its share of a drive there and back."""
    legs = snapshot.known.legs
    return sum(2 * legs.distance(0, stop) for stop in snapshot.pending) / capacity


def test_the_first_routes_of_a_large_day_are_compact():
    snapshot, solver = solver_of(4000, 200, capacity=25, closes=1e4)
    assert sorted(stop for route in solver.routes() for stop in route) == [*snapshot.pending]
    assert length(snapshot, solver.routes()) < 1.7 * radial_bound(snapshot, 25)


def test_strays_come_back_from_other_parts():
    snapshot, solver = solver_of(6000, 700, closes=1e4)
    solver.improve(Allowance(6e4))
    routes = solver.routes()
    sound, used = length(snapshot, routes), [route for route in routes if len(route) > 5]
    for one, other in np.random.default_rng(1).permutation(len(used))[:200].reshape(-1, 2):
        used[one][3], used[other][3] = used[other][3], used[one][3]
    solver.annealing.start(routes)
    harm = length(snapshot, routes) - sound
    assert parts_wanted(solver.annealing.search) == 32
    solver.improve(Allowance(3e4))
    assert length(snapshot, solver.routes()) - sound < 0.18 * harm  # parts alone leave 0.29


@pytest.mark.parametrize("is_seconds", [False, True])
@pytest.mark.parametrize("side_by_side", [False, True])
def test_a_spent_budget_leaves_the_first_routes(side_by_side, is_seconds):
    _, solver = solver_of(20, 5, side_by_side)
    first = solver.routes()
    solver.improve(Allowance(0, is_seconds))
    assert (solver.routes(), solver.evaluations) == (first, 0)
