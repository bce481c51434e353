from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sim.log.verification import verify
from sim.model import rejection
from sim.model.policy import Policy
from sim.model.routes import Start, is_feasible
from tests.days import as_matrix, chances, day_of, days, on_roads, policies, travels
from tests.running import InOrder, lived

RING = {(0, 1): 1, (1, 2): 1, (2, 3): 1, (3, 0): 1}


@settings(max_examples=200)
@given(days().filter(lambda day: not day.travel.has_shortcuts), policies, chances)
def test_the_same_legs_give_the_same_day_as_a_matrix(day, policy, disruptions):
    plain, tabled = (lived(d, policy, None, disruptions) for d in (day, as_matrix(day)))
    assert (tabled.events, tabled.summary) == (plain.events, plain.summary)


def test_a_request_on_a_one_way_ring_is_within_reach():
    day = on_roads(day_of(*[(0, 0)] * 4), RING)
    assert [rejection.is_within_reach(day, p, 96) for p in (1, 2, 3, 4)] == [True] * 3 + [False]
    assert not rejection.is_within_reach(day, 2, 97)
    assert verify(day, Policy(), {}).violations == [
        f"3.7 served once: request r{n} is not served" for n in (1, 2, 3)
    ]


def test_only_a_request_off_the_ring_is_unreachable():
    class Idle:
        def plan(self, snapshot):
            return InOrder().plan(replace(snapshot, vehicles=()))

    day = on_roads(day_of((0, 0), (0, 0, {"latest": 1}), (0, 0), (0, 0)), RING)
    reasons = {e["request"]: e["reason"] for e in lived(day, None, Idle()).of("reject")}
    assert reasons == {
        "r1": "no_vehicle",
        "r2": "too_late",
        "r3": "no_vehicle",
        "r4": "unreachable",
    }


def test_a_later_request_may_open_a_way_and_the_optimizer_is_not_told():
    seen = []

    class Spy(InOrder):
        def plan(self, snapshot):
            seen.append((snapshot.time, snapshot.pending, snapshot.vehicles))
            return super().plan(snapshot)

    day = day_of((0, 0), (0, 0, {"release": 30}))
    served, early = [], []
    for way_home in (1, 500):
        seen.clear()
        roads = on_roads(day, {(0, 1): 1, (1, 2): way_home, (2, 0): 1, (0, 2): 1}, 500)
        served.append(lived(roads, None, Spy()).summary["served"])
        early.append([sight for sight in seen if sight[0] < 30])
    assert served == [2, 1]
    assert early[0] == early[1] != []


@settings(max_examples=300)
@given(days(most=4).filter(lambda day: day.requests), st.data())
def test_no_request_that_some_route_serves_is_lost(day, data):
    # Only a request that has been released can be lost.
    day = day.with_orders(replace(order, release=day.opens) for order in day.orders)
    places = range(1, len(day.stops))
    start = st.builds(
        Start,
        st.sampled_from(places),
        st.sampled_from([day.opens, day.opens + 20]),
        st.sampled_from([0.0, 6.0, 10.0]),
    )
    starts = data.draw(st.sets(start, min_size=1, max_size=3))
    routes = [r for count in range(1, 6) for r in permutations(range(len(day.stops)), count)]
    servable = {p for r in routes if any(is_feasible(day, s, r) for s in starts) for p in r}
    assert servable.isdisjoint(rejection.lost_among(day, places, starts, places))


@given(travels(6))
def test_legs_in_bulk_are_the_single_legs(travel):
    places = np.arange(6)
    assert travel.durations_between(2, places) == pytest.approx(
        [travel.duration(2, place) for place in places]
    )
    assert travel.distances_between(places, 2) == pytest.approx(
        [travel.distance(place, 2) for place in places]
    )
