"""How the state takes in a plan."""

import pytest
from hypothesis import given, settings

from sim.log.state import ImpossibleEventError, State
from tests.days import chances, day_of, slow_policies
from tests.pairs import Restless, busy_pair_days
from tests.running import lived


def released(count):
    state = State(day_of(*[(1, 0)] * count))
    for request in state.day.requests:
        state.apply({"t": 0.0, "event": "release", "request": request.id})
    return state


def plan(state, routes):
    named = {
        str(number): [f"r{stop}" if stop else "depot" for stop in route]
        for number, route in routes.items()
    }
    state.apply({"t": 0.0, "event": "plan", "routes": named, "evaluations": 0})


@pytest.mark.parametrize("order", [(1, 2), (2, 1)])
def test_requests_change_vehicle_whichever_route_comes_first(order):
    state, routes = released(6), {1: (1, 0, 4, 0, 6), 2: (5, 2)}
    plan(state, {1: (1, 2, 3), 2: (4, 5)})
    plan(state, {number: routes[number] for number in order})
    assert state.carrier == {1: 1, 4: 1, 6: 1, 2: 2, 5: 2}
    assert state.plan_changes == [2 / 4]


@pytest.mark.parametrize(
    ("routes", "fault"),
    [
        ({2: [1]}, "r1 is not free"),
        ({2: [1], 1: [2, 1]}, "r1 is not free"),
        ({1: [], 2: [1], 3: [1]}, "r1 is not free"),
        ({2: [1], 1: [], 3: [1]}, "r1 is not free"),
        ({2: [1], 3: [1], 1: []}, "r1 is not free"),
        ({2: [3], 3: [3]}, "r3 is not free"),
        ({2: [3, 0, 4, 0, 3]}, "a request twice"),
        ({2: [3, 301]}, "has no request r301"),
        ({2: range(3, 302)}, "has no request r301"),
    ],
)
def test_a_plan_that_cannot_be_is_refused(routes, fault):
    state = released(300)
    plan(state, {1: (1, 2)})
    with pytest.raises(ImpossibleEventError, match=fault):
        plan(state, routes)


def test_a_large_plan_gives_each_vehicle_its_own_stops():
    state = released(300)
    routes = {3: tuple(range(300, 100, -1)), 1: (), 2: (*range(1, 50), 0, *range(50, 101))}
    plan(state, routes)
    assert {number: vehicle.route for number, vehicle in state.vehicles.items()} == routes


@settings(max_examples=40)
@given(busy_pair_days(), slow_policies, chances)
def test_the_count_of_pairs_with_a_vehicle_is_kept_up(day, policy, disruptions):
    result = lived(day, policy, Restless(), disruptions)
    state = State(result.day)
    for event in result.events:
        state.apply(event)
        assert len(state.carrier) - len(state._carried_pairs) == state.count(state.carrier)
