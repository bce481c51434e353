"""What `lns` does with a forecast, on days that can be worked out on paper."""

from dataclasses import replace

import numpy as np
import pytest

from optim.kernels.threads import thread_limit
from optim.lns import Lns
from sim.model.costs import Costs
from sim.model.fleet import Depot, VehicleType
from sim.model.history import History, PastDay
from sim.model.instance import Instance
from sim.model.policy import Policy
from sim.model.request import Request, Stop
from sim.model.travel import Travel
from tests.running import lived

EVERY_50 = Policy(t_co=1.0, n_ts=8, t_ac=0.0, after_cut_off="refuse")


def day_with(today, past, vehicles=None, **more):
    """A request is (x, y, release, latest), and may have a value after that."""

    def laid_out(rows):
        requests = [
            Request(str(n), release, 1.0, (Stop("delivery", n, 0.0, latest=latest),), *value)
            for n, (_, _, release, latest, *value) in enumerate(rows, 1)
        ]
        return tuple(requests), Travel(np.array([(0.0, 0.0), *[row[:2] for row in rows]], float))

    earlier, places = laid_out(past)
    history = History((PastDay(earlier),) * 3, places) if past else None
    fleet = (vehicles or VehicleType(reloads=False),)
    return Instance("", *laid_out(today), (Depot(0, 0.0, 400.0),), fleet, history=history, **more)


def outcome(day, policy=EVERY_50):
    run = lived(day, policy, Lns(evaluations=20_000))
    assert not run.summary["violations"]
    return run


def test_a_parcel_waits_for_a_later_one_next_door_and_else_leaves_with_the_trip_that_must():
    urgent, patient, next_door = (40, 0, 0, 45), (40, 30, 0, 300), (40, 31, 50, 300)
    elsewhere = (-40, 0, 50, 300)

    def distance(later, expected):
        day = day_with([urgent, patient, later], [urgent, patient, expected], loading="per_request")
        return outcome(day).summary["distance"]

    assert distance(next_door, next_door) == pytest.approx(80 + 50 + 1 + np.hypot(40, 31))
    assert distance(next_door, elsewhere) == pytest.approx(120 + 2 * np.hypot(40, 31))
    assert distance(elsewhere, elsewhere) == pytest.approx(120 + 80)


def test_a_cheap_request_gives_way_to_the_dear_one_that_usually_comes():
    cheap, dear = (10, 0, 0, 40, 30.0), (0, 10, 50, 90, 500.0)
    van, costs = VehicleType(1, capacity=1, reloads=False), Costs(per_distance=1)
    blind = outcome(day_with([cheap, dear], [], van, costs=costs)).summary
    warned = outcome(day_with([cheap, dear], [cheap, dear], van, costs=costs)).summary
    assert (blind["cost"], warned["cost"]) == pytest.approx((20 + 500, 20 + 30))


def test_a_vehicle_sets_off_early_if_what_usually_comes_would_else_be_lost():
    far, later = (60, 0, 0, 125), [(60, 10, 50, 75), (60, -10, 50, 99)]
    policy, van = replace(EVERY_50, replan_on=("request",)), VehicleType(1)
    blind = outcome(day_with([far, *later], [], van), policy).summary
    warned = outcome(day_with([far, *later], [far, *later], van), policy).summary
    assert (blind["served"], warned["served"]) == (1, 3)


def test_an_idle_vehicle_waits_where_the_next_request_is_within_reach():
    known = [(0, 10, 0, 15), (0, 200, 0, 5), (45, 0, 0, 5)]
    later, policy = (46, 0, 100, 110), replace(EVERY_50, replan_on=("request",))
    blind = outcome(day_with([*known, later], [], VehicleType(2)), policy).summary
    warned = outcome(day_with([*known, later], [*known, later], VehicleType(2)), policy).summary
    assert (blind["served"], warned["served"]) == (1, 2)


@pytest.mark.parametrize("loading", ["bulk", "per_request"])
@pytest.mark.parametrize("vehicles", [2, None])
def test_futures_give_the_same_day_on_any_number_of_threads(loading, vehicles):
    random = np.random.default_rng(1)

    def rows():
        releases = np.sort(random.uniform(0, 250, 40)).round() * (np.arange(40) > 5)
        return [(*random.uniform(-30, 30, 2), time, time + 110) for time in releases.tolist()]

    day = day_with(rows(), rows(), VehicleType(vehicles, 8), loading=loading)
    with thread_limit(1):
        alone = outcome(day).events
    with thread_limit(2):
        assert outcome(day).events == alone
