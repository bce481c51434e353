import math
from collections import Counter
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from optim.insertion import Insertion
from optim.protocol import Plan
from sim.model.disruptions import Disruptions, RushHour
from sim.model.policy import Policy
from sim.model.travel import Travel
from tests.days import chances, day_of, days, policies
from tests.running import built, lived


def test_a_day_worked_out_on_paper():
    """The route a, b takes 10 + 5 + 10 + 5 + 20 = 50, so it must leave by 50.

    With slices of 10 and a buffer of 4, it is held while its slack is at least 14: until 40.
    Then a is committed, since the vehicle sets off for it before 50, and b at the next epoch.
    The cut-off has passed and nothing is pending, so the vehicle goes home from b at once.
    """
    day = day_of(
        (10, 0, {"id": "a", "service": 5}), (20, 0, {"id": "b", "service": 5, "release": 25})
    )

    class InOrderOfRelease:
        def plan(self, snapshot):
            return Plan([snapshot.pending])

    result = lived(day, Policy(n_ts=10), InOrderOfRelease())
    assert [
        (event["t"], event["event"], event.get("request"))
        for event in result.events
        if event["event"] not in ("epoch", "plan")
    ] == [
        (0, "release", "a"),
        (25, "release", "b"),
        (40, "commit", "a"),
        (40, "depart", "a"),
        (50, "arrive", "a"),
        (50, "unload_start", "a"),
        (50, "commit", "b"),
        (55, "unload_end", "a"),
        (55, "depart", "b"),
        (65, "arrive", "b"),
        (65, "unload_start", "b"),
        (70, "unload_end", "b"),
        (70, "depart", "depot"),
        (90, "arrive", "depot"),
        (90, "return", None),
        (100, "end", None),
    ]
    assert result.summary["waiting_mean"] == (50 + 40) / 2
    assert result.summary["utilisation"] == 0.5
    assert [event["t"] for event in result.of("epoch")] == list(range(0, 100, 10))
    assert result.summary["distance"] == 40
    assert result.summary["dod"] == 0.5


def test_eager_vehicles_set_off_at_once():
    result = lived(day_of((10, 0)), Policy(commitment="eager"))
    assert result.schedule == [(1, "r1", 0, 10, 10, 10), (1, "depot", 50, 60, 60, 60)]


def test_a_window_takes_the_place_of_closing_time():
    result = lived(day_of((10, 0, {"earliest": 28, "latest": 35})), Policy(n_ts=10))
    assert result.schedule[0] == (1, "r1", 20, 30, 30, 30)


def test_a_lone_vehicle_reloads():
    day = day_of((10, 0, {"size": 8}), (0, 10, {"size": 8}), vehicles=1)
    result = lived(day)
    assert [row.request == "depot" for row in result.schedule] == [False, True, False, True]
    assert (result.summary["reloads"], len(result.of("reload"))) == (1, 1)


def test_a_parcel_trip_takes_nothing_that_is_released_after_it_left():
    stops = (10, 0), (11, 0, {"release": 5})
    policy = Policy(commitment="eager", n_ts=20)
    assert lived(day_of(*stops), policy).summary["distance"] == 22
    assert lived(day_of(*stops, loading="per_request"), policy).summary["distance"] == 42


@pytest.mark.parametrize(
    ("stop", "policy", "reason"),
    [
        ((5, 0, {"size": 11}), {}, "too_large"),
        ((5, 0, {"release": 60}), {"after_cut_off": "refuse"}, "after_cut_off"),
        ((60, 0), {}, "too_late"),
        ((5, 0, {"release": 60}), {"t_co": 1, "n_ts": 2}, "between_slices"),
        ((-45, 0), {}, "no_vehicle"),
    ],
)
def test_a_request_is_rejected_with_its_reason_and_the_day_goes_on(stop, policy, reason):
    result = lived(day_of((45, 0), stop, vehicles=1), Policy(**policy))
    assert [(e["request"], e["reason"]) for e in result.of("reject")] == [("r2", reason)]
    assert result.summary["served"] == 1


def test_a_request_after_the_cut_off_can_count_as_known_at_opening():
    result = lived(day_of((5, 0, {"release": 60})))
    assert (result.of("release")[0]["t"], result.summary["dod"]) == (0, 0)


def test_a_late_plan_takes_effect_after_its_latency():
    result = lived(
        day_of((5, 0), (6, 0, {"release": 9})), Policy(n_ts=10, latency=1.5, commitment="eager")
    )
    assert [e["t"] for e in result.of("epoch", "plan")][:4] == [0, 15, 15, 30]
    assert result.schedule[0].depart == 15


def test_simultaneous_triggers_make_one_epoch():
    day = day_of((5, 0, {"release": 13}), (6, 0, {"release": 13}), (7, 0, {"release": 50}))
    epochs = lived(day, Policy(n_ts=2, replan_on=("request",))).of("epoch")
    assert [(e["t"], e["triggers"]) for e in epochs] == [
        (0, ["slice"]),
        (13, ["request"]),
        (50, ["slice", "request"]),
    ]


def test_a_plan_may_ask_for_an_earlier_departure():
    class Hasty(Insertion):
        def plan(self, snapshot):
            return Plan(super().plan(snapshot).routes, commit={0: 1})

    assert lived(day_of((5, 0)), optimizer=Hasty()).schedule[0].depart == 0


@settings(max_examples=400)
@given(
    days(),
    policies,
    chances,
    st.sampled_from([0, 0.5, 1, 2.5]),
    st.sampled_from([(), ("request",), ("disruption", "request")]),
    st.integers(0, 9),
)
def test_any_disturbed_day_ends_with_every_request_accounted_for(
    day, policy, disruptions, latency, triggers, seed
):
    policy = replace(policy, latency=latency, replan_on=triggers)
    result = lived(day, policy, built("lns", 100), disruptions, seed)
    assert result.summary["violations"] == []
    assert result.events[-1]["event"] == "end"
    fates = Counter(event["request"] for event in result.of("unload_end", "reject", "cancel"))
    assert fates == Counter(request.id for request in day.requests)
    kinds = [event["event"] for event in result.of("epoch", "plan")]
    assert kinds == ["epoch", "plan"] * (len(kinds) // 2)
    for earlier, later in pairwise(result.schedule):
        if earlier.vehicle == later.vehicle:
            assert later.depart >= (earlier.finish or earlier.arrive)
    loads = Counter()
    for row in result.schedule:
        size = day.order_at[day.stop_of[row.request]].size if row.finish is not None else 0
        loads[row.vehicle] = 0 if row.request == "depot" else loads[row.vehicle] + size
        assert loads[row.vehicle] <= day.vehicle_type.capacity + 1e-9


@pytest.mark.parametrize("name", ["lns", "contdvrp", "tree", "ga", "memso", "acs"])
def test_an_unreleased_request_changes_no_earlier_decision(name):
    rng = np.random.default_rng(3)
    stops = [(*rng.uniform(-20, 20, 2), {"release": 2.0 * n, "size": 3}) for n in range(20)]
    day = day_of(*stops, closes=160.0, vehicles=None)
    places = day.travel.coordinates.copy()
    places[-1] = 70, -9
    other = replace(
        day,
        requests=(*day.requests[:-1], replace(day.requests[-1], size=9)),
        travel=Travel(places),
    )
    first, second = (lived(d, Policy(t_ac=0.4), built(name, 4000)) for d in (day, other))
    before = [[event for event in run.events if event["t"] < 38] for run in (first, second)]
    assert before[0] == before[1]
    assert any(event["event"] == "commit" for event in before[0])
    assert first.schedule != second.schedule


def test_a_snapshot_holds_no_trace_of_the_future():
    seen = []

    class Spy(Insertion):
        def plan(self, snapshot):
            seen.append(snapshot)
            return super().plan(snapshot)

    lived(day_of((9, 9, {"release": 30}), (1, 1, {"id": "2 of 2"})), optimizer=Spy())
    assert seen[0].known.travel.coordinates.tolist() == [[0, 0], [1, 1]]
    assert [request.id for request in seen[0].known.requests] == ["1"]


def test_a_breakdown_hands_requests_back_to_the_dispatcher():
    day = day_of(*[(3 * n, n % 3, {"service": 12}) for n in range(1, 8)], vehicles=6, closes=300.0)
    policy, draws = Policy(commitment="eager", n_ts=6), Disruptions(breakdown_share=0.5)
    handed_on = 0
    for seed in range(30):
        result = lived(day, policy, None, draws, seed)
        servers = {event["request"]: event["vehicle"] for event in result.of("unload_end")}
        for event in result.of("breakdown"):
            handed_on += sum(
                servers.get(r, event["vehicle"]) != event["vehicle"] for r in event["requests"]
            )
            moves = [e["t"] for e in result.of("depart") if e["vehicle"] == event["vehicle"]]
            assert not any(event["t"] < t < (event["until"] or math.inf) for t in moves)
    assert handed_on


def test_lateness_from_disruptions_is_a_metric_and_no_violation():
    slow = Disruptions(rush_hours=(RushHour(0, 1, 0.25),))
    result = lived(day_of((10, 0, {"latest": 20})), Policy(t_co=1, commitment="eager"), None, slow)
    assert (result.summary["lateness_max"], result.summary["overtime"]) == (20, 7.5)
    assert result.summary["violations"] == []
