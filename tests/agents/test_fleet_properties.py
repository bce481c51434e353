"""Drawn days with every feature of a fleet and every disruption at once."""

from collections import Counter, defaultdict
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.days import chances, slow_policies
from tests.fleets import fleet_days, without_docks
from tests.playback import played
from tests.running import Greedy, built, lived, pasts_of


def cost_from(day, events):
    """Draw up the bill from the raw events alone."""
    total, tours = 0.0, defaultdict(list)
    for event in events:
        order = day.order_at[day.stop_of[event.get("request", "depot")]]
        if event["event"] == "reject":
            total += order.value or day.costs.per_rejection
        elif event["event"] == "unload_start":
            total += day.costs.per_waiting_hour * (event["t"] - order.release) / 60
            total += day.costs.per_late_hour * max(event["t"] - order.latest, 0) / 60
        elif event["event"] in ("depart", "arrive", "breakdown"):
            tours[event["vehicle"]].append(event)
    for number, tour in tours.items():
        view = day.view_of(number - 1)
        out, back = ([e["t"] for e in tour if e["event"] == kind] for kind in ("depart", "arrive"))
        if out:
            costs, last = view.costs, tour[-1]["t"] if "towed" in tour[-1] else back[-1]
            length = sum(e.get("distance", 0) + e.get("towed", 0) for e in tour)
            total += costs.per_vehicle + costs.per_distance * length
            total += costs.per_hour * (last - out[0]) / 60
            total += costs.per_driving_hour * (sum(back) - sum(out)) / 60
            total += costs.per_overtime_hour * max(back[-1] - view.ends, 0) / 60
    return total


@settings(max_examples=150)
@given(fleet_days(), slow_policies, chances, st.integers(0, 99), st.floats(0, 1))
def test_no_rule_is_broken_no_request_is_lost_and_a_fork_goes_the_same_way(
    day, policy, disruptions, seed, share
):
    if day.costs:
        day = replace(day, costs=replace(day.costs, per_overtime_hour=11.0))
    result = lived(day, policy, Greedy(), disruptions, seed)
    assert result.summary["violations"] == []
    fates = Counter(event["request"] for event in result.of("unload_end", "reject", "cancel"))
    assert fates == Counter(request.id for request in day.requests)
    if day.costs:
        cost = cost_from(result.day, result.events)
        assert result.summary["cost"] == pytest.approx(cost, abs=1e-4)
    for past in pasts_of(result.events, share):
        assert lived(day, policy, Greedy(), disruptions, seed, past).events == result.events


@pytest.mark.parametrize("name", ["lns", "insertion"])
@settings(max_examples=200)
@given(fleet_days(), slow_policies, chances, st.integers(0, 99))
def test_the_built_in_optimizers_keep_every_rule_and_lose_no_request(
    name, day, policy, disruptions, seed
):
    result = lived(day, policy, built(name, 150), disruptions, seed)
    assert result.summary["violations"] == []
    fates = Counter(event["request"] for event in result.of("unload_end", "reject", "cancel"))
    assert fates == Counter(request.id for request in day.requests)


@settings(max_examples=60)
@given(fleet_days().map(without_docks), slow_policies)
def test_an_undisturbed_day_is_never_later_than_it_may_be(day, policy):
    summary = lived(day, policy, Greedy()).summary
    assert summary["violations"] == []
    assert summary["overtime"] == 0
    assert summary["lateness_max"] <= day.late_by + 1e-5


@settings(max_examples=60)
@given(fleet_days().map(without_docks))
def test_fixed_routes_are_driven_as_their_timetable_says(day):
    for _, _, rows, visits in played(day, Greedy()):
        assert [row.finish for row in rows] == pytest.approx([visit.finish for visit in visits])
