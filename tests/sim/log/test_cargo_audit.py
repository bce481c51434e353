"""The audit and the fold on days with pairs, each shown events that no run would write."""

from dataclasses import replace

import pytest

from sim.log.audit import Audit
from sim.log.events import naming
from sim.log.state import ImpossibleEventError, State
from sim.model.policy import Policy
from tests.days import day_of
from tests.pairs import line_day

# Stops 1 and 2, 3 and 4 are pairs, 5 is a delivery from the depot, and 6 a collection.
DAY = line_day(
    *[(*ends, {"size": 6}) for ends in [(1, 2), (3, 4), (None, 5), (6, None)]], closes=999
)


def tour(day, vehicle, stops, time=0):
    for stop in stops:
        for kind in ("depart", "arrive", "unload_start", "unload_end")[: 4 if stop else 2]:
            time += 10 * (kind == "arrive")
            yield {"t": time, "event": kind, "vehicle": vehicle, **naming(day, stop)}


def violations(day, *events):
    audit = Audit(day, Policy(t_co=1))
    for event in events:
        audit.see(event)
    return [text.split(" (at ")[0] for text in audit.violations]


@pytest.mark.parametrize(
    ("routes", "expected"),
    [
        ([(5, 1, 2, 3, 4, 6, 0)], []),
        ([(6, 0, 1, 2, 0)], []),
        ([(2,)], ["pair: vehicle 1 makes the delivery of r1 before its pickup"]),
        ([(1,), (2,)], ["pair: vehicle 2 makes the delivery of r1, which vehicle 1 picked up"]),
        ([(1, 2, 2)], ["3.7 served once: vehicle 1 serves the delivery of r1 again"]),
        ([(1, 2), (1,)], ["3.7 served once: vehicle 2 makes the pickup of r1 again"]),
        ([(1, 0)], ["pair: vehicle 1 ends its trip with r1 aboard"]),
        ([(1, 3)], ["3.8 capacity: vehicle 1 carries 12 of 10 at the pickup of r2"]),
        ([(6, 1)], ["3.8 capacity: vehicle 1 carries 12 of 10 at the pickup of r1"]),
        ([(1, 2, 5)], ["3.8 capacity: vehicle 1 carries 12 of 10 on its way to r3"]),
    ],
)
def test_the_audit_follows_each_pair_and_load(routes, expected):
    tours = [tour(DAY, number, route, 100 * number) for number, route in enumerate(routes, 1)]
    assert violations(DAY, *[event for own in tours for event in own]) == expected


def test_each_unit_of_load_is_followed():
    requests = tuple(replace(request, size=1, further_sizes=(2,)) for request in DAY.requests)
    day = replace(DAY, requests=requests, units=("kg", "m3")).with_vehicles(further_capacities=(3,))
    assert violations(day, *tour(day, 1, (1, 2, 3, 4, 6))) == []
    assert violations(day, *tour(day, 1, (1, 3))) == [
        "3.8 capacity: vehicle 1 carries 4 of 3 in m3 at the pickup of r2"
    ]


@pytest.mark.parametrize(
    ("event", "message"),
    [
        ({"event": "cancel"}, "has picked up r1, which is then cancelled"),
        ({"event": "reject", "reason": "stranded"}, "has picked up r1, which is then rejected"),
        (
            {"event": "breakdown", "vehicle": 1, "until": None, "requests": ["r1"]},
            "breaks down with r1 aboard, and the log says otherwise",
        ),
    ],
)
def test_cargo_does_not_vanish(event, message):
    events = (*tour(DAY, 1, (1,)), {"t": 10, "request": "r1", **event})
    assert violations(DAY, *events) == [f"pair: vehicle 1 {message}"]


def test_a_pair_that_is_only_picked_up_is_not_served():
    day = line_day((1, 2))
    assert violations(day, *tour(day, 1, (1,)), {"event": "end"})[-1].endswith("r1 is not served")


def test_the_setup_time_is_part_of_the_way():
    day = day_of((8, 0))
    assert violations(day.with_vehicles(setup_time=2), *tour(day, 1, (1, 0))) == []
    assert violations(day.with_vehicles(setup_time=3), *tour(day, 1, (1, 0))) == [
        "3.5 travel time: vehicle 1 reaches r1 too soon"
    ]


def plan(**routes):
    return {"event": "plan", "routes": {k[1:]: v for k, v in routes.items()}, "evaluations": 0}


@pytest.mark.parametrize(
    ("event", "message"),
    [
        (plan(v1=[]), "r1 must stay with vehicle 1"),
        (plan(v1=[], v2=["r1"]), "r1 must stay with vehicle 1"),
        (plan(v1=["r1", "r1"]), "a request twice"),
        (plan(v2=["r2"]), "only one of the two stops of r2"),
        ({"event": "commit", "vehicle": 2, **naming(DAY, 2)}, "vehicle 2 does not pick r1 up"),
        ({"event": "commit", "vehicle": 2, **naming(DAY, 4)}, "vehicle 2 does not pick r2 up"),
        ({"event": "commit", "vehicle": 2, "request": "r2"}, "needs the `kind` of its stop at r2"),
        ({"event": "reject", "request": "r1", "reason": "no_vehicle"}, "r1 is committed"),
        ({"event": "cancel_too_late", "request": "r1"}, "r1 is not aboard"),
    ],
)
def test_the_fold_refuses_to_part_a_pair(event, message):
    state = State(DAY)
    releases = [{"event": "release", "request": name} for name in ("r1", "r2")]
    pickup = {"event": "commit", "vehicle": 1, **naming(DAY, 1)}
    for earlier in (*releases, plan(v1=["r1", "r1"]), pickup):
        state.apply({"t": 0, **earlier})
    with pytest.raises(ImpossibleEventError, match=message):
        state.apply({"t": 0, **event})
