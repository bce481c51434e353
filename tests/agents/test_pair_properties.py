"""Drawn days with pairs and every disruption at once, checked from their events."""

from collections import Counter, defaultdict
from itertools import accumulate

import orjson
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sim.formats.native import json_of
from sim.log.instance_data import instance_from
from sim.model.rejection import lost_among
from sim.model.routes import Start
from tests.days import chances, slow_policies
from tests.fleets import without_docks
from tests.pairs import Restless, busy_pair_days, pair_days
from tests.playback import played
from tests.running import Greedy, built, lived, pasts_of

any_days = pair_days() | busy_pair_days() | busy_pair_days()
seeds = st.integers(0, 99)


class Watched:
    """Holds each snapshot to what an optimizer may rely on."""

    def __init__(self, optimizer):
        self._optimizer = optimizer

    def plan(self, snapshot):
        pending, known = set(snapshot.pending), snapshot.known
        assert all(request.release <= snapshot.time for request in known.requests)
        assert all(stop + 1 in pending for stop in pending if known.partners[stop] > stop)
        owed = [stop for stop in snapshot.pending if known.first_stop(stop) not in pending]
        assert owed == sorted(stop for vehicle in snapshot.vehicles for stop in vehicle.aboard)
        for vehicle in snapshot.vehicles:
            assert snapshot.feasible(vehicle, vehicle.route)
            assert set(vehicle.aboard) <= set(vehicle.route)
        return self._optimizer.plan(snapshot)


def check_pairs(day, events):
    """Each request meets one fate, and a pair is delivered once, by the vehicle that has it."""
    pairs = {request.id for request in day.requests if request.is_pair}
    fates, holders, picked_up = Counter(), {}, set()
    for event in events:
        kind, name = event["event"], event.get("request")
        is_pickup = name in pairs and event.get("kind") == "pickup"
        if kind == "unload_start" and is_pickup:
            assert name not in picked_up
            picked_up.add(name)
            holders[name] = event["vehicle"]
        elif kind == "unload_start":
            assert name not in pairs or holders.pop(name) == event["vehicle"]
            fates[name] += 1
        elif kind == "reject" and event["reason"] == "stranded":
            assert name not in pairs or holders.pop(name)
            fates[name] += 1
        elif kind in ("reject", "cancel"):
            assert name not in picked_up
            fates[name] += 1
        elif kind == "cancel_too_late":
            assert name in holders
        elif kind in ("reload", "return", "breakdown"):
            held = {name for name, number in holders.items() if number == event["vehicle"]}
            assert held == pairs.intersection(event.get("aboard", ()))
    assert fates == Counter(request.id for request in day.requests)


def check_loads(day, events):
    trips, made = defaultdict(list), Counter()
    for event in events:
        if event["event"] == "unload_end":
            request = day.request_at[day.stop_of[event["request"]]]
            trips[event["vehicle"], made[event["vehicle"]]].append((request, event.get("kind")))
        elif event["event"] in ("reload", "return"):
            made[event["vehicle"]] += 1
    for (number, _), trip in trips.items():
        own = day.view_of(number - 1).vehicle_type
        for unit, capacity in enumerate((own.capacity, *own.further_capacities)):
            sizes = [((r.size, *r.further_sizes)[unit], kind) for r, kind in trip]
            from_depot = sum(size for size, kind in sizes if kind is None)
            changes = [size if kind == "pickup" else -size for size, kind in sizes]
            assert max(accumulate(changes, initial=from_depot)) <= capacity + 1e-9


@settings(max_examples=150)
@given(
    any_days, slow_policies, chances, seeds, st.sampled_from([Restless, Greedy]), st.floats(0, 1)
)
def test_no_pair_is_delivered_by_another_vehicle_before_its_pickup_or_twice(
    day, policy, disruptions, seed, optimizer, share
):
    result = lived(day, policy, Watched(optimizer()), disruptions, seed)
    summary = result.summary
    assert summary["violations"] == []
    check_pairs(result.day, result.events)
    check_loads(result.day, result.events)
    assert summary["served"] + summary["rejected"] + summary["cancelled"] == len(day.requests)
    for past in pasts_of(result.events, share):
        assert lived(day, policy, optimizer(), disruptions, seed, past).events == result.events


@pytest.mark.parametrize("name", ["lns", "insertion"])
@settings(max_examples=60)
@given(any_days, slow_policies, chances, seeds)
def test_the_built_in_optimizers_keep_pairs_together(name, day, policy, disruptions, seed):
    result = lived(day, policy, built(name, 150), disruptions, seed)
    assert result.summary["violations"] == []
    check_pairs(result.day, result.events)
    check_loads(result.day, result.events)


@settings(max_examples=60)
@given(any_days.map(without_docks), slow_policies, seeds)
def test_an_undisturbed_day_is_never_later_than_it_may_be(day, policy, seed):
    result = lived(day, policy, Watched(Restless()), seed=seed)
    assert result.summary["violations"] == []
    assert result.summary["overtime"] == 0
    assert result.summary["lateness_max"] <= day.late_by + 1e-5
    assert not any("urgent" in event for event in result.of("commit"))


@settings(max_examples=50)
@given(any_days.map(without_docks), seeds)
def test_fixed_routes_are_driven_as_their_timetable_says_and_hold_no_lost_request(day, seed):
    for view, route, rows, visits in played(day, Restless(), seed):
        assert [row.finish for row in rows] == pytest.approx([visit.finish for visit in visits])
        assert [row.kind for row in rows] == [view.stops[visit.stop].kind for visit in visits]
        for made, visit in enumerate(() if view.has_working_time_rules else visits, 1):
            ahead = [stop for stop in route[made:] if stop and view.first_stop(stop) == stop]
            ahead = [stop for stop in ahead if view.request_at[stop].release <= visit.finish]
            if view.loading == "per_request":  # a parcel that is on its way is not pending
                ahead = [stop for stop in ahead if view.stops[stop].kind == "pickup"]
            start = Start(visit.stop, visit.finish, visit.load, visit.duty)
            assert lost_among(view, ahead, [start], filter(None, route[made:])) == []


@settings(max_examples=30)
@given(pair_days())
def test_a_stored_day_comes_back_whole(day):
    back = instance_from(orjson.loads(json_of(day)), "day.json")
    assert (back.requests, back.vehicle_types) == (day.requests, day.vehicle_types)
    assert json_of(back) == json_of(day)
