"""Vehicles that an optimizer sends to wait somewhere."""

import json
import random
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dvrplab
from optim.protocol import OptimizerError, Plan
from sim.log.verification import verify
from sim.model.costs import Costs
from sim.model.disruptions import Breakdown
from sim.model.policy import Policy
from tests.agents.test_pair_properties import Watched, check_loads, check_pairs
from tests.days import chances, day_of, days, slow_policies
from tests.fleets import fleet_days, without_docks
from tests.pairs import Restless, busy_pair_days, line_day, pair_days
from tests.running import Greedy, claims_of, events_in, lived, pasts_of

EAGER = Policy(t_co=1, n_ts=10, commitment="eager")


class Sending(Greedy):
    """Plans nothing before `until`, and sends vehicles off at the given times."""

    def __init__(self, orders, until=0.0):
        self._orders, self._until, self.seen = orders, until, {}

    def plan(self, snapshot):
        self.seen[snapshot.time] = snapshot.vehicles
        routes = super().plan(snapshot).routes if snapshot.time >= self._until else []
        return Plan(routes, wait_at=self._orders.get(snapshot.time, {}))


class Roaming(Restless):
    """Also sends most vehicles without a route to any place, and often leaves new work pending."""

    def plan(self, snapshot):
        rng, vehicles = random.Random(snapshot.seed), snapshot.vehicles
        plan = super().plan(snapshot) if rng.random() < 0.6 else Plan([v.route for v in vehicles])
        places = range(len(snapshot.known.stops))
        wait_at = {
            index: rng.choice(places if snapshot.rules(vehicle).reloads else places[1:])
            for index, (vehicle, route) in enumerate(zip(vehicles, plan.routes, strict=True))
            if not any(route) and rng.random() < 0.7
        }
        return replace(plan, wait_at=wait_at)


def test_a_vehicle_waits_at_a_pending_stop_without_serving_it_and_the_drive_is_billed():
    day = day_of((15, 0), vehicles=1, costs=Costs(per_distance=2, per_hour=60))
    optimizer = Sending({0: {0: 1}}, until=30)
    result = lived(day, EAGER, optimizer)
    assert [(v.place, v.time) for t in (10, 20) for v in optimizer.seen[t]] == [(1, 15), (1, 20)]
    assert [row[1:] for row in result.schedule[:2]] == [
        ("r1", 0, 15, None, None),
        ("r1", 30, 30, 30, 30),
    ]
    assert [e["event"] for e in result.events if "relocating" in e] == ["depart", "arrive"]
    assert result.summary["violations"] == []
    assert result.summary["cost"] == 2 * 30 + result.schedule[-1].arrive


def test_a_vehicle_goes_back_to_a_served_stop_and_then_to_its_depot():
    day = day_of((5, 0), (8, 0), (1, 0, {"release": 10, "earliest": 90}), vehicles=1)

    class Sender(Sending):
        def plan(self, snapshot):
            self._until = 0 if snapshot.time in (0, 80) else 100
            return super().plan(snapshot)

    result = lived(day, EAGER, Sender({10: {0: 1}, 20: {0: 0}}))
    legs = [(row.request, row.depart, row.arrive) for row in result.schedule[2:5]]
    assert legs == [("r1", 10, 13), ("depot", 20, 25), ("r3", 80, 81)]


@pytest.mark.parametrize(("time", "is_sent"), [(20, True), (30, False)])
def test_a_vehicle_stays_where_it_could_not_be_home_in_time(time, is_sent):
    day = day_of((40, 0), (1, 0), vehicles=1)
    result = lived(day, EAGER, Sending({time: {0: 1}}, until=100))
    assert result.summary["distance"] == 80 * is_sent
    assert result.summary["overtime"] == 0


def test_a_vehicle_that_is_still_on_its_way_is_not_turned_round():
    result = lived(day_of((15, 0), (1, 0)), EAGER, Sending({0: {0: 1}, 10: {0: 2}}, until=30))
    assert [event["request"] for event in result.of("relocate")] == ["r1"]


def test_a_breakdown_does_not_hand_back_the_stop_that_another_vehicle_serves():
    class Both:
        def plan(self, snapshot):
            return Plan([[1]], wait_at={1: 1}) if snapshot.time == 0 else Plan([])

    day, breakdowns = day_of((10, 0, {"earliest": 50}), (1, 0)), {2: Breakdown(5, 10)}
    result = lived(day, EAGER, Both(), breakdowns=breakdowns)
    assert [(e["t"], e["requests"]) for e in result.of("breakdown")] == [(10, [])]
    assert [(e["t"], e["vehicle"]) for e in result.of("unload_end")] == [(50, 1)]


@pytest.mark.parametrize(
    ("day", "orders", "words"),
    [
        (day_of((1, 0), loading="per_request"), {0: {0: 1}}, "only parcels"),
        (day_of((1, 0), (2, 0, {"release": 50})), {0: {0: 2}}, "released stops 1 to 1"),
        (day_of((1, 0)), {0: {0: -1}}, "released stops 1 to 1"),
        (day_of((1, 0), vehicles=1), {0: {1: 1}}, "vehicles are 0 to 0"),
        (day_of((1, 0)), {0: {0: 0.5}}, "whole numbers"),
        (day_of((1, 0)), {20: {0: 1}}, "has a route"),
        (line_day((1, 2), reloads=False), {0: {0: 2}, 10: {0: 0}}, "makes one trip"),
    ],
)
def test_an_order_that_makes_no_sense_is_refused(day, orders, words):
    with pytest.raises(OptimizerError, match=words):
        lived(day, EAGER, Sending(orders, until=20))


def test_a_plain_day_with_a_relocation_is_stored_in_version_2_and_works_with_every_verb(tmp_path):
    keys = {"generate.requests": 6, "n_ts": 10, "fleet.vehicles": 3}
    dvrplab.run(keys | {"optimizer": Sending({})}, out=tmp_path / "still")
    assert events_in(tmp_path / "still")[0]["format_version"] == 1
    run = dvrplab.run(keys | {"optimizer": Sending({0: {2: 1}})}, out=tmp_path / "moved")
    assert dvrplab.run(keys | {"optimizer": Sending({0: {2: 1}})}).schedule == run.schedule
    header, *events = events_in(run.folder)
    [order] = [event for event in events if event["event"] == "relocate"]
    assert header["format_version"] == 2
    replay = dvrplab.replay(run.folder / "events.jsonl", vehicle=3)
    assert replay.schedule == run.schedule
    assert replay.story[0]["text"] == f"is sent to wait at the place of {order['request']}"
    story = dvrplab.replay(run.folder / "events.jsonl", request=order["request"]).story
    assert not any("vehicle 3" in line["text"] for line in story)
    checked = dvrplab.check(keys, run.folder / "schedule.csv")
    assert (checked["violations"], checked["served"]) == ([], 6)
    assert checked["distance"] == pytest.approx(run.summary["distance"])
    assert dvrplab.report(run.folder, out=tmp_path / "page.html").exists()

    damaged = tmp_path / "damaged.jsonl"
    for lines, words in (
        ([header | {"format_version": 1}, *events], "version 1 has no event relocate"),
        ([header, *(e for e in events if e is not order)], "not the next committed stop"),
    ):
        damaged.write_text("".join(json.dumps(line) + "\n" for line in lines))
        with pytest.raises(dvrplab.InputError, match=words):
            dvrplab.replay(damaged)


any_days = (days() | fleet_days() | pair_days() | busy_pair_days()).map(
    lambda day: day if day.has_pickups else replace(day, loading="bulk")
)


@settings(max_examples=100)
@given(any_days, slow_policies, chances, st.integers(0, 99), st.floats(0, 1))
def test_roaming_vehicles_break_no_rule_and_a_fork_goes_the_same_way(
    day, policy, disruptions, seed, share
):
    result = lived(day, policy, Watched(Roaming()), disruptions, seed)
    assert result.summary["violations"] == []
    check_pairs(result.day, result.events)
    check_loads(result.day, result.events)
    driven = sum(e.get("distance", 0) + e.get("towed", 0) for e in result.events)
    assert result.summary["distance"] == pytest.approx(driven)
    rejected = [event["request"] for event in result.of("reject")]
    assert verify(day, policy, claims_of(result), disruptions, seed, rejected).violations == []
    for past in pasts_of(result.events, share):
        assert lived(day, policy, Roaming(), disruptions, seed, past).events == result.events


@settings(max_examples=60)
@given(any_days.map(without_docks), slow_policies, st.integers(0, 99))
def test_roaming_vehicles_keep_their_hours_and_their_schedule_passes(day, policy, seed):
    result = lived(day, policy, Roaming(), seed=seed)
    assert (result.summary["violations"], result.summary["overtime"]) == ([], 0)
    rejected = [event["request"] for event in result.of("reject")]
    verdict = verify(day, policy, claims_of(result), rejected=rejected)
    assert (verdict.violations, verdict.served) == ([], result.summary["served"])
    assert verdict.distance == pytest.approx(result.summary["distance"])
