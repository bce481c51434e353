"""The kernels must agree with the evaluator as Python runs it."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from optim.kernels import roads
from optim.kernels.jit import kernel
from optim.kernels.neighbours import nearest
from optim.kernels.problem import problem_of
from optim.kernels.segments import assess, keeps_limits
from optim.protocol import Snapshot, Vehicle
from optim.repair import insert
from sim.model import routes
from sim.model.legs import Legs
from sim.model.policy import Policy
from sim.model.travel import Travel
from tests.days import days, travels


@kernel
def compiled_verdict(problem, route):
    length, whole = assess(problem, 0, route)
    return length, keeps_limits(whole, problem.limits)


def snapshot_of(day, vehicle):
    pending = tuple(range(1, len(day.stops)))
    return Snapshot(day.opens, pending, (vehicle,), 1, math.inf, 1, day, Policy())


@given(travels(6), st.lists(st.integers(0, 5), min_size=6, max_size=9))
def test_legs_agree(travel, places):
    mirror, stops = roads.roads_of(Legs(travel, places)), np.arange(len(places))
    for among, leg in (
        (roads.distances_among, travel.distance),
        (roads.durations_among, travel.duration),
    ):
        expected = [[leg(a, b) for b in places] for a in places]
        assert among(mirror, stops) == pytest.approx(np.array(expected), rel=1e-12)


@given(st.lists(st.integers(0, 7), min_size=1, max_size=40), st.integers(1, 12))
def test_each_stop_has_its_nearest_neighbours_where_places_are_shared(places, count):
    legs = Legs(Travel(np.array([(place**2, 0.0) for place in range(8)])), places)
    stops = np.arange(len(places))
    for stop, found in enumerate(nearest(roads.roads_of(legs), stops, count)):
        apart = legs.distances_between(stop, stops)
        assert (stop in found, len(set(found))) == (True, len(found))
        assert apart[found].tolist() == sorted(apart)[:count]


@settings(max_examples=500)
@given(days(most=5), st.data())
def test_feasibility_and_length_agree(day, data):
    stops = data.draw(st.permutations(range(0 if day.vehicle_type.reloads else 1, len(day.stops))))
    stops = stops[: data.draw(st.integers(0, 4))]
    vehicle = Vehicle(stops[0] if stops else 0, day.opens, data.draw(st.sampled_from([0.0, 4.0])))
    route = routes.tidy(vehicle.place, stops[1:])
    problem = problem_of(snapshot_of(day, vehicle))
    length, is_feasible = compiled_verdict(problem, np.array(route, dtype=np.int64))
    assert is_feasible == routes.is_feasible(day, vehicle.start, route)
    assert length == pytest.approx(routes.route_length(day, vehicle.place, route))


@settings(max_examples=300)
@given(days(most=6))
def test_insertion_finds_the_cheapest_feasible_gap(day):
    vehicle, route = Vehicle(0, day.opens, 0.0), []
    snapshot = snapshot_of(day, vehicle)
    for stop in snapshot.pending:
        ways = [[stop], [0, stop], [stop, 0]]
        tries = ([*route[:i], *way, *route[i:]] for i in range(len(route) + 1) for way in ways)
        lengths = [snapshot.length(vehicle, t) for t in tries if snapshot.feasible(vehicle, t)]
        [route] = insert(problem_of(snapshot), [route], [stop])
        assert snapshot.feasible(vehicle, route)
        assert (stop in route) == bool(lengths)
        assert not lengths or snapshot.length(vehicle, route) == pytest.approx(min(lengths))
