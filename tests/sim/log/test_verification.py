"""The audit must catch a breach of each constraint."""

from dataclasses import replace

import pytest

from sim.log.verification import Claim, verify
from sim.model.fleet import VehicleType
from sim.model.policy import Policy
from tests.days import day_of

DAY = day_of(
    (10, 0, {"id": "a", "size": 6, "service": 5}),
    (20, 0, {"id": "b", "size": 6, "release": 30, "earliest": 55, "latest": 70}),
)
A, B, HOME = Claim("a"), Claim("b"), Claim("depot")


def broken_rules(*routes, day=DAY, policy=Policy()):  # noqa: B008
    verdict = verify(day, policy, {str(n): route for n, route in enumerate(routes, 1)})
    return {violation.partition(":")[0] for violation in verdict.violations}


def test_sound_schedules_pass():
    verdict = verify(DAY, Policy(), {"1": [A, HOME, B, HOME]})
    assert (verdict.distance, verdict.served, verdict.violations) == (60, 2, [])
    assert not broken_rules([A, HOME], [B, HOME])


@pytest.mark.parametrize(
    ("rule", "routes"),
    [
        ("3.2 depot", ([A], [B, HOME])),
        ("3.3 closing", ([A, Claim("depot", depart=91)], [B, HOME])),
        ("3.4 opening", ([Claim("a", depart=-1), HOME], [B, HOME])),
        ("3.5 travel time", ([Claim("a", depart=0, arrive=9), HOME], [B, HOME])),
        ("3.5 travel time", ([Claim("a", start=10, finish=14), HOME], [B, HOME])),
        ("3.5 travel time", ([Claim("a", arrive=12, start=11), HOME], [B, HOME])),
        ("3.5 travel time", ([A, Claim("depot", depart=14)], [B, HOME])),
        ("3.6 release", ([A, HOME], [Claim("b", depart=29), HOME])),
        ("3.7 served once", ([A, HOME],)),
        ("3.7 served once", ([A, HOME, B, HOME], [A, HOME])),
        ("3.8 capacity", ([A, B, HOME],)),
        ("window", ([A, HOME], [Claim("b", start=54), HOME])),
        ("window", ([A, HOME], [Claim("b", start=71), HOME])),
    ],
)
def test_a_breach_is_caught_as_that_rule_alone(rule, routes):
    assert broken_rules(*routes) == {rule}


def test_the_fleet_is_held_to_its_size_and_its_reloads():
    day = replace(DAY, vehicle_types=(VehicleType(1, 10, reloads=False),))
    assert broken_rules([A, HOME], [B, HOME], day=day) == {"fleet"}
    assert broken_rules([A, HOME, B, HOME], day=day) == {"reload"}


def test_a_parcel_must_be_released_before_its_trip_leaves():
    day = replace(DAY, vehicle_types=(VehicleType(),), loading="per_request")
    assert broken_rules([Claim("a", depart=0), B, HOME], day=day) == {"3.6 release"}
    assert not broken_rules([A, B, HOME], day=day)


def test_a_refused_request_must_not_be_served():
    policy = Policy(t_co=0.2, after_cut_off="refuse")
    assert broken_rules([A, HOME], [B, HOME], policy=policy) == {"cut-off"}
    assert not broken_rules([A, HOME], policy=policy)
