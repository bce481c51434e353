"""Plug-ins, commands and PyVRP on days with pairs and collections."""

import json
import re
import sys
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import jsonschema
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dvrplab
from dvrplab import InputError, schemas
from examples.with_pairs import WithPairs
from optim.external.command import Command
from optim.external.command.messages import places_in, question
from optim.external.pyvrp_peer.repair import finished_at_a_price
from optim.external.pyvrp_peer.translation import Translation
from optim.protocol import Plan, Snapshot, Vehicle
from optim.registry import BUILT_IN
from optim.support import UNDECLARED, refuse_unsupported
from optim.thesis.instance_features import known_at_opening
from sim.model.costs import Costs
from sim.model.policy import Policy
from sim.model.routes import Start, after
from tests.agents.test_pair_properties import check_loads, check_pairs
from tests.days import chances, day_of, policies
from tests.optim.external.test_fleets import DAY as MIXED_FLEET
from tests.pairs import busy_pair_days, line_day, pair_days
from tests.running import PROJECT, built, lived

SOLVER = PROJECT / "examples/fleet_solver.py"
DECLARED = re.findall(r"\w+", re.search(r"(?s)features:(.*?)\.", SOLVER.read_text())[1])
DECLARED.remove("and")
COMMAND = {"args": [sys.executable, "-S", str(SOLVER)], "supported_features": DECLARED}

# Stops 1 and 2 are a pair, 3 a collection, 4 and 5 a pair, and 6 and 7 come from the depot.
DAY = line_day(
    (10, 30, {"size": 5.0}),
    (5, None, {"size": 2.0}),
    (20, 40, {"size": 4.0}),
    (None, 25, {"size": 3.0}),
    (None, 35, {"size": 1.0}),
    closes=300.0,
)


def under_way(day=DAY, made=(3, 1), pending=(2, 4, 5, 6, 7)):
    """The first vehicle has collected 2 and picked up 5, and the second is at the depot."""
    stop, time, load, duty = after(day, Start(0, 0.0, 0.0), made)
    paid = time if day.costs else None
    vehicles = Vehicle(stop, time, load, duty.owed, paid, duty=duty), Vehicle(0, time, 0.0)
    return Snapshot(time, pending, vehicles, 1, time + 10, 1.0, day, Policy())


def test_a_command_is_told_of_pairs_and_of_what_is_aboard():
    snapshot = under_way(DAY.with_vehicles(setup_time=2.0), (1, 3))
    budget = {"evaluations": None, "seconds": None}
    message = json.loads(question(snapshot, places_in(snapshot), budget, True, True, True))
    jsonschema.validate(message, json.loads(schemas.schema_file("question").read_text()))
    assert (message["protocol_version"], message["loading"]) == (2, "bulk")
    ids = [place["id"] for place in message["places"]]
    told = {p["id"]: (p["kind"], p["partner"] and ids[p["partner"]]) for p in message["places"]}
    assert [told[stop] for stop in (2, 3, 4, 6)] == [
        ("delivery", 1),
        ("pickup", None),
        ("pickup", 5),
        ("delivery", None),
    ]
    busy, idle = message["vehicles"]
    assert ([ids[i] for i in busy["aboard"]], busy["picked_up"]) == ([2], [7])
    assert (idle["aboard"], idle["picked_up"]) == ([], [0])
    [kind] = message["types"]
    assert (kind["setup_time"], kind["durations"][0][ids.index(2)]) == (2, 32)


@pytest.mark.parametrize(
    ("day", "policy", "distance"),
    [
        (line_day((10, 30), (20, 40), (5, None), (None, 25)), Policy(), 80),
        (line_day((None, 10), (20, 30, {"release": 15.0})), Policy(t_co=1), 60),
        (replace(MIXED_FLEET, requests=MIXED_FLEET.requests[:3]), Policy(), 70),
    ],
    ids=["every kind of request", "a pair that comes later", "two types of vehicle"],
)
def test_a_real_child_plans_the_shortest_day(day, policy, distance):
    with closing(Command(**COMMAND)) as solver:
        summary = lived(day, policy, solver).summary
    assert (summary["violations"], summary["rejected"], summary["distance"]) == ([], 0, distance)


def test_the_example_for_fleets_passes_the_check():
    assert dvrplab.check_optimizer({"name": "command", **COMMAND}) == []


def test_a_command_sends_a_vehicle_to_wait_by_a_places_id():
    Path("child.py").write_text(
        "import sys\nfor _ in sys.stdin:\n"
        """    print('{"routes": [], "wait_at_ids": [null, 2]}', flush=True)\n"""
    )
    with closing(Command(args=[sys.executable, "child.py"])) as solver:
        result = lived(day_of((3, 0), (4, 0)), Policy(n_ts=2), solver)
    assert [(e["vehicle"], e["request"]) for e in result.of("relocate")] == [(2, "r2")]


def test_the_check_finds_a_plug_in_that_leaves_pairs_out():
    class Boasting(WithPairs):
        supported_features = (*UNDECLARED, "pairs")

        def plan(self, snapshot):
            return (
                Plan([]) if any(map(snapshot.partner, snapshot.pending)) else super().plan(snapshot)
            )

    [fault] = dvrplab.check_optimizer(Boasting)
    assert fault.startswith("an easy day, with pairs and collections: it leaves")


@pytest.mark.parametrize(
    ("routes", "loading", "is_feasible"),
    [
        ([[2, 4, 5], [6, 7]], "bulk", True),
        ([[4, 2, 5], [6, 7]], "bulk", False),  # 11 aboard
        ([[6, 2, 4, 5], [7]], "bulk", True),
        ([[2, 6, 7], [4, 5]], "bulk", False),  # both were aboard with the 7 so far
        ([[4, 5], [2, 6, 7]], "bulk", False),
        ([[6, 2, 4, 5], [7]], "per_request", False),
        ([[2, 0, 6, 7, 4, 5], []], "per_request", True),
    ],
)
def test_pyvrp_finds_feasible_what_is(routes, loading, is_feasible):
    snapshot = under_way(replace(DAY, loading=loading))
    assert all(map(snapshot.feasible, snapshot.vehicles, routes)) == is_feasible
    translation = Translation(snapshot, routes)
    assert translation.start.is_feasible() == is_feasible
    assert translation.routes(translation.start) == routes


def test_pyvrp_counts_the_worth_of_a_pair_once():
    snapshot = under_way(replace(DAY, costs=Costs(7, per_distance=1, per_rejection=50)))
    ours, theirs = [], []
    for routes in ([[2], []], [[2, 4, 5], []], [[2], [4, 5]], [[6, 2], [7]]):
        served = len({*routes[0], *routes[1]} & {4, 6, 7})
        ours.append(sum(map(snapshot.cost, snapshot.vehicles, routes)) - 50 * served)
        plan = Translation(snapshot, routes).start
        theirs.append(plan.fixed_vehicle_cost() + plan.distance_cost() + plan.uncollected_prizes())
    rates = [(b - theirs[0]) / (a - ours[0]) for a, b in zip(ours[1:], theirs[1:], strict=True)]
    assert rates == pytest.approx([rates[0]] * 3, rel=0.01)


def test_a_delivery_that_pyvrp_puts_after_a_reload_is_not_taken():
    snapshot = under_way()
    routes = finished_at_a_price(snapshot, [[0, 2, 6, 7], [4, 5]])
    assert all(map(snapshot.feasible, snapshot.vehicles, routes))


def test_pyvrp_shortens_the_routes_of_pairs():
    snapshot = replace(under_way(), pending=(2, 4, 5))
    busy, idle = snapshot.vehicles
    snapshot = replace(snapshot, vehicles=(busy, replace(idle, route=(4, 5))))
    assert built("pyvrp").plan(snapshot).routes == [[2, 4, 5], []]


@settings(max_examples=40)
@given(pair_days() | busy_pair_days(), policies, chances, st.integers(0, 99))
def test_pyvrp_and_the_example_keep_pairs_together(day, policy, disruptions, seed):
    unbroken = tuple(replace(kind, breaks=()) for kind in day.vehicle_types)
    for_pyvrp = replace(day, vehicle_types=unbroken, late_by=0.0)
    for own, optimizer in (day, WithPairs()), (for_pyvrp, built("pyvrp", 100)):
        result = lived(own, policy, optimizer, disruptions, seed)
        assert result.summary["violations"] == []
        check_pairs(result.day, result.events)
        check_loads(result.day, result.events)


@pytest.mark.parametrize("name", [name for name, home in BUILT_IN.items() if "thesis" in home])
def test_the_methods_of_the_thesis_refuse_such_days_by_name(name):
    for day, feature in (
        (line_day((1, 2)), "pairs"),
        (line_day((1, None)), "pairs"),
        (day_of((1, 1)).with_vehicles(setup_time=1.0), "setup_time"),
    ):
        with pytest.raises(InputError, match=f"needs {feature} .*, which {name} does not"):
            refuse_unsupported(built(name), name, day)


def test_the_requests_known_at_opening_go_by_their_stops():
    assert known_at_opening(line_day((1, 2), (3, 4, {"release": 9.0}), (None, 5))) == [1, 5]
