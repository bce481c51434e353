"""The fast path for plain days must decide as the evaluator does."""

import math
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from optim.budget import Allowance
from optim.lns import building, solver
from optim.protocol import Snapshot, Vehicle
from sim.model.policy import Policy
from tests.days import days


def plain(day):
    orders = (
        replace(o, release=day.opens, earliest=-math.inf, latest=math.inf) for o in day.orders
    )
    return replace(day.with_orders(orders), travel=replace(day.travel, durations=None))


def solved(day, vehicles, pending, *, is_fast, moves=0):
    snapshot = Snapshot(day.opens, pending, vehicles, 1, math.inf, 1, day, Policy())
    assert building.is_plain(snapshot)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(building, "is_plain", lambda _: is_fast)
        search = solver.Solver(snapshot, {})
    if moves:
        search.improve(Allowance(moves))
    routes = search.routes()
    assert all(map(snapshot.feasible, vehicles, routes))
    planned = sum(map(len, routes)) - sum(route.count(0) for route in routes)
    return routes, (planned, pytest.approx(sum(map(snapshot.length, vehicles, routes))))


plain_days = days().filter(lambda day: day.requests).map(plain)


@settings(max_examples=300)
@given(plain_days, st.sampled_from([0.0, 6.0]))
def test_each_request_finds_the_same_gap(day, carried):
    vehicles = (Vehicle(1, day.opens + 5, carried), Vehicle(0, day.opens, 0.0))
    for stop in range(2, len(day.stops)):
        pending = (*(s for vehicle in vehicles for s in vehicle.route if s), stop)
        routes, outcome = solved(day, vehicles, pending, is_fast=True)
        assert solved(day, vehicles, pending, is_fast=False)[1] == outcome
        vehicles = tuple(replace(v, route=tuple(r)) for v, r in zip(vehicles, routes, strict=True))


@settings(max_examples=100)
@given(plain_days)
def test_a_search_on_either_path_keeps_the_rules_and_serves_as_many(day):
    vehicles, pending = (Vehicle(0, day.opens, 0.0),) * 2, tuple(range(1, len(day.stops)))
    fast, full = (solved(day, vehicles, pending, is_fast=f, moves=3000)[1] for f in (True, False))
    assert fast[0] == full[0]
