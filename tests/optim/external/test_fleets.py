"""Plug-ins, commands and PyVRP on days with real fleets."""

import json
from dataclasses import replace

import jsonschema
import pytest
from hypothesis import given, settings

import dvrplab
from dvrplab import InputError, schemas
from examples.farthest import FarthestFirst
from optim.external.command.messages import has_types, places_in, question
from optim.external.pyvrp_peer.translation import Translation
from optim.protocol import Plan, Snapshot, Vehicle
from optim.support import UNDECLARED, refuse_unsupported
from sim.model.costs import Costs
from sim.model.duty import Duty
from sim.model.fleet import Break, Depot, VehicleType
from sim.model.policy import Policy
from tests.days import day_of, policies
from tests.fleets import fleet_days
from tests.running import built, lived

COLD = frozenset({"cold"})
VAN = VehicleType(1, 10.0, name="van", further_capacities=(2.0,), skills=COLD)
BIKE = VehicleType(1, 4.0, False, "bike", "east", (1.0,), 0.5, (10.0, 150.0), returns=False)
ONE = {"further_sizes": (1.0,)}
DAY = replace(
    day_of((10, 0, ONE), (40, 0, ONE), (30, 0, ONE | {"skills": COLD}), (50, 0, ONE)),
    depots=(Depot(0, 0.0, 200.0, "west"), Depot(4, 0.0, 200.0, "east", loading_time=5.0)),
    vehicle_types=(VAN, BIKE),
    units=("weight", "volume"),
)
AT_HOME = van, bike = Vehicle(0, 0.0, 0.0), Vehicle(0, 10.0, 0.0, type=1)


def snapshot_of(day=DAY, vehicles=AT_HOME, pending=(1, 2, 3)):
    return Snapshot(0.0, pending, vehicles, 1, 10.0, 1.0, day, Policy())


def asked(snapshot, declared=()):
    budget = {"evaluations": None, "seconds": None}
    by_type = has_types(snapshot.known, declared)
    return json.loads(question(snapshot, places_in(snapshot), budget, True, by_type))


def test_a_snapshot_answers_for_the_vehicle_that_is_named():
    snapshot = snapshot_of()
    assert [snapshot.position(0, vehicle) for vehicle in AT_HOME] == [(0, 0), (50, 0)]
    assert [snapshot.distance(2, 0, vehicle) for vehicle in AT_HOME] == [40, 0]
    assert [snapshot.duration(0, 2, vehicle) for vehicle in AT_HOME] == [40, 25]
    assert snapshot.rules(bike)[:6] == ("bike", "east", 10, 150, 4, (1,))
    assert (snapshot.distance(1, 2), snapshot.position(1)) == (30, (10, 0))


@pytest.mark.parametrize(
    "call",
    [
        lambda snapshot: snapshot.capacity,
        lambda snapshot: snapshot.reloads,
        lambda snapshot: snapshot.closes,
        lambda snapshot: snapshot.position(0),
        lambda snapshot: snapshot.distance(0, 1),
        lambda snapshot: snapshot.duration(1, 2),
    ],
)
def test_a_figure_in_which_vehicles_differ_needs_a_vehicle(call):
    with pytest.raises(ValueError, match=r"differ in that figure, so use snapshot\..*vehicle"):
        call(snapshot_of())


def test_a_command_is_told_each_types_own_figures():
    message = asked(snapshot_of(replace(DAY, costs=Costs(per_distance=1))))
    jsonschema.validate(message, json.loads(schemas.schema_file("question").read_text()))
    assert message["protocol_version"] == 2
    assert not message.keys() & {"capacity", "closes", "reloads", "distances", "costs"}
    first, second = message["types"]
    assert (first["distances"][0], second["durations"][0]) == ([0, 10, 40, 30], [0, 85, 25, 45])
    assert [row[0] for row in second["distances"]] == [0] * 4
    assert (second["position"], second["end_position"], second["closes"]) == ([50, 0], None, 150)
    assert [place["types"] for place in message["places"][1:]] == [[0, 1], [0, 1], [0]]
    assert [vehicle["type"] for vehicle in message["vehicles"]] == [0, 1]


def test_skills_that_a_command_knows_nothing_of_leave_it_version_1():
    snapshot = snapshot_of(day_of((1, 1)).with_vehicles(skills=COLD), (van,), (1,))
    assert asked(snapshot) == asked(snapshot_of(day_of((1, 1)), (van,), (1,)))
    assert asked(snapshot)["protocol_version"] == 1
    assert asked(snapshot, ["skills"])["types"][0]["skills"] == ["cold"]


@pytest.mark.parametrize(
    ("routes", "is_feasible"),
    [
        ([[1, 3], [2]], True),
        ([[1, 2], [3]], False),  # the bike is not cooled
        ([[3], [2, 1]], False),  # it has room for one
        ([[1, 3, 2], []], False),
        ([[3, 2, 0, 1], []], True),
    ],
)
def test_pyvrp_finds_feasible_what_is(routes, is_feasible):
    snapshot = snapshot_of()
    assert all(map(snapshot.feasible, AT_HOME, routes)) == is_feasible
    assert Translation(snapshot, routes).start.is_feasible() == is_feasible


@pytest.mark.parametrize(("began", "most"), [(None, 20), (0.0, 50)])
def test_pyvrp_counts_a_duration_from_when_work_began(began, most):
    for longest in (most - 1, most):
        day = day_of((10, 0)).with_vehicles(max_duration=longest)
        snapshot = snapshot_of(day, (Vehicle(0, 30.0, 0.0, duty=Duty(began=began)),), (1,))
        assert Translation(snapshot, [[1]]).start.is_feasible() == (longest == most)


def test_pyvrp_ranks_plans_by_each_types_own_prices():
    own = (("per_vehicle", 9.0), ("per_distance", 0.1), ("per_hour", 13.0))
    costs = Costs(80, per_distance=0.4, per_hour=22, per_driving_hour=9, per_rejection=50)
    day = replace(DAY, vehicle_types=(VAN, replace(BIKE, prices=own)), costs=costs)
    snapshot, ours, theirs = snapshot_of(day), [], []
    for routes in ([[], []], [[1, 3], [2]], [[], [1]], [[3, 2, 0, 1], []], [[], [2]]):
        ours.append(
            sum(map(snapshot.cost, AT_HOME, routes)) - 50 * len({*routes[0], *routes[1]} - {0})
        )
        plan = Translation(snapshot, routes).start
        paid = plan.fixed_vehicle_cost() + plan.distance_cost() + plan.duration_cost()
        theirs.append(paid + plan.uncollected_prizes())
    rates = [(b - theirs[0]) / a for a, b in zip(ours[1:], theirs[1:], strict=True)]
    assert rates == pytest.approx([rates[0]] * 4, rel=0.01)


def test_pyvrp_refuses_breaks_by_name():
    day = day_of((1, 1)).with_vehicles(breaks=(Break(5, 10, 20),))
    with pytest.raises(InputError, match="needs breaks"):
        refuse_unsupported(built("pyvrp"), "pyvrp", day)


def test_pyvrp_finds_the_shortest_plan_of_a_mixed_fleet():
    assert built("pyvrp").plan(snapshot_of()).routes in ([[1, 3], [2]], [[3, 1], [2]])


@settings(max_examples=40)
@given(day=fleet_days(), policy=policies)
def test_pyvrp_and_the_example_break_no_rule_and_lose_no_request(day, policy):
    unbroken = tuple(replace(kind, breaks=()) for kind in day.vehicle_types)
    for_pyvrp = replace(day, vehicle_types=unbroken, late_by=0.0)
    for own, optimizer in (day, FarthestFirst()), (for_pyvrp, built("pyvrp", 100)):
        summary = lived(own, policy, optimizer).summary
        assert summary["violations"] == []
        assert summary["served"] + summary["rejected"] == len(day.requests)


@pytest.mark.parametrize("optimizer", [FarthestFirst, {"name": "pyvrp", "evaluations": 50}])
def test_they_pass_the_check(optimizer):
    assert dvrplab.check_optimizer(optimizer) == []


@pytest.mark.parametrize(
    ("feature", "day"),
    {
        "vehicle_types": "two types of vehicle",
        "several_depots": "vehicles at the second of two depots",
        "several_loads": "two units of load",
        "shifts": "a short shift",
        "max_duration": "a longest duration",
        "breaks": "a long break",
        "skills": "a skill that all have",
        "open_routes": "routes that do not return",
        "loading_time": "loading at one dock",
        "late_by": "planned lateness",
        "setup_time": "a setup time",
        "pairs": "every disruption, with pairs and collections",
    }.items(),
)
def test_the_check_tries_a_day_for_each_declared_feature(feature, day):
    class Boasting:
        supported_features = (*UNDECLARED, feature)

        def plan(self, snapshot):
            return Plan([] if snapshot.known.has_plain_fleet else [[-1]])

    assert any(fault.startswith(day) for fault in dvrplab.check_optimizer(Boasting))
