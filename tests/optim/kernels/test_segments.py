"""The compiled mirror must agree with the rules of `sim`."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from optim.insertion import insert
from optim.kernels import roads
from optim.kernels.jit import kernel
from optim.kernels.problem import problem_of
from optim.kernels.segments import assess
from optim.protocol import Snapshot, Vehicle
from sim.model import routes as rules
from sim.model.policy import Policy
from tests.days import days, travels


@kernel
def compiled_assess(problem, route):
    return assess(problem, 0, route)


def snapshot_of(day, vehicle):
    pending = tuple(range(1, len(day.at)))
    return Snapshot(day.opens, pending, (vehicle,), 1, math.inf, 1, day, Policy())


@given(travels(6))
def test_legs_agree(travel):
    mirror, places = roads.roads_of(travel), np.arange(6)
    for among, leg in (
        (roads.distances_among, travel.distance),
        (roads.durations_among, travel.duration),
    ):
        expected = [[leg(a, b) for b in places] for a in places]
        assert among(mirror, places) == pytest.approx(np.array(expected), rel=1e-12)


@settings(max_examples=500)
@given(days(most=5), st.data())
def test_feasibility_and_length_agree(day, data):
    stops = data.draw(st.permutations(range(0 if day.fleet.reloads else 1, len(day.at))))
    stops = stops[: data.draw(st.integers(0, 4))]
    vehicle = Vehicle(stops[0] if stops else 0, day.opens, data.draw(st.sampled_from([0.0, 4.0])))
    route = rules.tidy(vehicle.place, stops[1:])
    problem = problem_of(snapshot_of(day, vehicle))
    length, late, over = compiled_assess(problem, np.array(route, dtype=np.int64))
    assert (late == over == 0) == rules.is_feasible(day, vehicle.start, route)
    if route:
        *_, last, _ = rules.timetable(day, vehicle.start._replace(time=day.closes), route)
        free = rules.after(day, vehicle.start._replace(time=day.closes), route)
        assert free == pytest.approx((last.place, last.finish, last.load))
    assert length == pytest.approx(rules.route_length(day, vehicle.place, route))


@settings(max_examples=300)
@given(days(most=6))
def test_insertion_finds_the_cheapest_feasible_gap(day):
    vehicle, route = Vehicle(0, day.opens, 0.0), []
    snapshot = snapshot_of(day, vehicle)
    for place in snapshot.pending:
        ways = [[place], [0, place], [place, 0]]
        tries = ([*route[:i], *way, *route[i:]] for i in range(len(route) + 1) for way in ways)
        lengths = [snapshot.length(vehicle, t) for t in tries if snapshot.feasible(vehicle, t)]
        [route] = insert(problem_of(snapshot), [route], [place])
        assert snapshot.feasible(vehicle, route)
        assert (place in route) == bool(lengths)
        assert not lengths or snapshot.length(vehicle, route) == pytest.approx(min(lengths))
