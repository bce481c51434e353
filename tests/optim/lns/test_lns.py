from dataclasses import replace

import numpy as np
import pytest

import dvrplab
from optim.budget import Allowance
from optim.forecast import growth
from optim.lns import haste
from optim.lns.anticipation import Anticipation
from optim.lns.factors import Factors
from optim.lns.orientation import oriented
from optim.lns.solver import Solver
from optim.protocol import Snapshot, Vehicle
from sim.model.costs import Costs
from sim.model.policy import Policy
from tests.days import day_of
from tests.running import events_in

DAY = {"generate.requests": 60, "t_co": 0.7, "n_ts": 20, "optimizer.evaluations": 6000}


def mean(metric, **keys):
    keys = {key.replace("__", "."): value for key, value in keys.items()}
    return np.mean([dvrplab.run(DAY, keys, seed=seed).summary[metric] for seed in range(10)])


def test_anticipation_shortens_days():
    assert mean("distance") < 0.99 * mean("distance", optimizer__anticipation=False)


def test_a_cost_for_moves_calms_the_plan():
    assert mean("plan_change", optimizer__move_cost=20) < mean("plan_change") / 3


def test_a_cost_for_waiting_buys_quick_service():
    assert mean("waiting_mean", optimizer__waiting_cost=0.05) < mean("waiting_mean") / 2


def test_a_larger_buffer_still_sends_vehicles_out_earlier():
    assert mean("waiting_mean", t_ac=0.2) < mean("waiting_mean", t_ac=0.1) < mean("waiting_mean")


def anticipated(snapshot):
    return Anticipation.of(snapshot, Factors())


def snapshot_at(time, stops, **policy):
    return Snapshot(time, (), (), 1, time + 1, 0, day_of(*stops), Policy(**policy))


def test_growth_follows_the_cut_off_convention():
    stops = [(1, 1)] * 6 + [(1, 1, {"release": 5})] * 2
    assert growth(snapshot_at(10, stops, t_co=0.7)) == pytest.approx(60 / 40)
    assert growth(snapshot_at(10, stops, after_cut_off="refuse")) == pytest.approx(4 * 2 / 8)
    assert growth(snapshot_at(50, stops)) == 0


def test_arrivals_far_from_the_known_requests_do_not_support_anticipation():
    def support(offset):
        early, late = np.random.default_rng(0).uniform(0, 10, (2, 20, 2))
        stops = [*early, *((x + offset, y, {"release": 5}) for x, y in late)]
        return anticipated(snapshot_at(10, map(tuple, stops))).support

    assert support(0) > 0.9
    assert support(30) < 0.2


ROW = [(x, 5) for x in range(1, 7)]
AT_DEPOT = Vehicle(0, 10, 0)


def test_a_route_with_spare_room_keeps_more_time_in_hand_unless_the_cut_off_is_at_closing():
    def reserve(capacity, t_co):
        snapshot = snapshot_at(10, ROW, t_co=t_co)
        roomier = replace(snapshot, known=day_of(*ROW, capacity=capacity))
        return anticipated(roomier).reserve(AT_DEPOT, range(1, 7))

    assert reserve(40, t_co=0.5) > reserve(20, t_co=0.5) > reserve(6, t_co=0.5) > 0
    assert reserve(40, t_co=1) == reserve(20, t_co=1)


@pytest.mark.parametrize("route", [[1, 2, 3, 4, 5], [5, 4, 3, 2, 1]])
def test_a_route_starts_where_its_stops_lie_close_together(route):
    close = [(10, y, {"service": 10}) for y in (10, 11, 12)]
    apart = [(x, y, {"service": 10}) for x, y in ((0, 25), (-10, 10))]
    day = day_of(*close, *apart, closes=200, capacity=np.inf)
    expected = anticipated(replace(snapshot_at(60, ROW), known=day))
    assert oriented(expected, Vehicle(0, 60, 0), route) == [1, 2, 3, 4, 5]


def test_a_route_starts_with_its_small_loads():
    stops = [(10, 10, {"size": 7}), (0, 20), (-10, 10)]
    assert oriented(anticipated(snapshot_at(10, stops)), AT_DEPOT, [1, 2, 3]) == [3, 2, 1]


@pytest.mark.parametrize("carried", [0, 1], ids=["fits", "too heavy"])
def test_full_vehicles_exchange_the_long_ends_of_crossing_routes_if_the_loads_fit(carried):
    # Two rows of 61 places that come close in the middle, where the planned routes change sides.
    row = [(1 + abs(step - 30.5), 100 - step) for step in range(61)]
    stops = [(-x, y) for x, y in row] + row[:-1] + [(*row[-1], {"size": 1 - carried})]
    day = day_of(*stops, closes=1e3, capacity=60, reloads=False)
    west, east = list(range(2, 62)), list(range(63, 123))
    first, second = (*west[:30], *east[30:]), (*east[:30], *west[30:])
    vehicles = Vehicle(1, 0, carried, first), Vehicle(62, 0, 0, second)
    snapshot = Snapshot(0, (*west, *east), vehicles, 1, 1, 1, day, Policy())
    solver = Solver(snapshot, {})
    solver.improve(Allowance(5000))
    routes = solver.routes()
    assert all(map(snapshot.feasible, vehicles, routes))
    assert sorted(routes[0] + routes[1]) == west + east
    assert (routes == [west, east]) == (not carried)


def test_a_charge_for_haste_shortens_days_with_windows(monkeypatch):
    def total():
        day = {"generate": {"requests": 60, "window": [0.15, 0.3]}, "optimizer.evaluations": 6000}
        return sum(dvrplab.run(day, seed=seed).summary["distance"] for seed in range(30))

    charged = total()
    monkeypatch.setattr(haste, "WITH_SINGLE_STOPS", haste.Haste(0.0, 1.0))
    assert charged < total()


def test_a_short_search_does_without_a_vehicle_that_its_work_has_spread_into():
    # Three routes of eight, on a circle far from the depot, fit two vans of twelve.
    ring = [(300 + 20 * np.cos(a), 20 * np.sin(a)) for a in np.linspace(0, 6, 24)]
    day = replace(
        day_of(*ring, closes=1e3, capacity=12, reloads=False), costs=Costs(per_vehicle=80)
    )
    vehicles = [Vehicle(0, 0, 0, tuple(range(first, first + 8))) for first in (1, 9, 17)]
    snapshot = Snapshot(0, tuple(range(1, 25)), tuple(vehicles), 1, 1, 1, day, Policy(t_co=0))
    solver = Solver(snapshot, {})
    solver.improve(Allowance(2))
    assert sorted(map(len, solver.routes())) == [0, 12, 12]


def test_doing_without_a_vehicle_never_costs_a_request_that_has_no_price():
    # The van on the road has room for one more, and the last is too heavy for any.
    stops = (1, 1), (2, 1), (3, 1), (4, 1, {"size": 9})
    day = replace(day_of(*stops, capacity=2, reloads=False), costs=Costs(per_vehicle=1e4))
    vehicles = Vehicle(1, 0, 1, (2,), paid_until=0), Vehicle(0, 0, 0, (3,))
    solver = Solver(Snapshot(0, (2, 3, 4), vehicles, 1, 1, 1, day, Policy(t_co=0)), {})
    solver.improve(Allowance(20))
    assert sorted(stop for route in solver.routes() for stop in route) == [2, 3]


def test_between_equals_an_idle_vehicle_is_taken_over_a_reload():
    assert mean("reloads", fleet={"vehicles": 30, "capacity": 60}) == 0


@pytest.mark.parametrize(
    "keys",
    [{}, {"loading": "per_request"}, {"generate.window": 0.2}, {"fleet.vehicles": 2}],
    ids=str,
)
def test_hindsight_respects_releases_and_beats_the_dispatcher(keys):
    live = dvrplab.run(DAY, keys).summary
    best = dvrplab.hindsight(DAY, keys | {"optimizer.evaluations": 5e4}, out="day").summary
    assert best["violations"] == dvrplab.replay("day").summary["violations"] == []
    assert (-best["served"], best["distance"]) < (-live["served"], live["distance"])
    assert events_in("day")[0]["hindsight"]
