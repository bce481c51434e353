from dataclasses import replace
from types import SimpleNamespace

import pytest

from dvrplab.days.contradictions import contradiction
from optim.protocol import Plan
from sim.model.fleet import Break, VehicleType
from sim.model.policy import Policy
from tests.days import day_of
from tests.running import Greedy, lived
from tests.sim.formats.samples import LI_AND_LIM, day_in

COLD = frozenset({"cold"})
VAN = VehicleType(1, name="van", further_capacities=(9.0,))
FRIDGE = replace(VAN, vehicles=2, name="fridge", skills=COLD)


@pytest.mark.parametrize(
    ("van", "fridge", "fault"),
    [
        ({"shift": (0, 50), "speed_factor": 2}, {"vehicles": 5}, None),
        ({"vehicles": 2}, {}, "vehicle 2 is at work as fridge, and would be van"),
        ({}, {"breaks": (Break(5, 50, 60),)}, "its breaks cannot change"),
        ({}, {"speed_factor": 2}, "has set off at the old speed"),
        ({}, {"further_capacities": (3.0,)}, "more than a capacity of 3"),
        ({"skills": COLD}, {"skills": frozenset()}, "r1, and would lack its skills"),
        ({}, {"skills": frozenset()}, "would have been refused as no_skill"),
    ],
)
def test_a_fork_may_change_only_what_no_vehicle_at_work_relies_on(van, fridge, fault):
    needs = {"skills": COLD, "further_sizes": (2.0,)}
    day = day_of((20, 0, needs), (21, 0, needs), units=("weight", "volume"))
    day, policy = replace(day, vehicle_types=(VAN, FRIDGE)), Policy(n_ts=1, commitment="eager")
    past = [event for event in lived(day, policy, Greedy()).events if event["t"] < 10]
    changed = replace(day, vehicle_types=(replace(VAN, **van), replace(FRIDGE, **fridge)))
    found = contradiction(SimpleNamespace(instance=changed, policy=policy), day, past, 10)
    assert fault in found if fault else found is None


@pytest.mark.parametrize(("capacity", "fault"), [(7.0, False), (6.5, True)])
def test_a_fork_counts_a_pair_only_while_it_is_aboard(capacity, fault):
    day, policy = day_in(LI_AND_LIM, "day.txt"), Policy(n_ts=1, commitment="eager")
    day = day.with_orders(replace(order, size=3.5) for order in day.orders)

    class Nested:
        supported_features = Greedy.supported_features

        def plan(self, snapshot):
            return Plan([(1, 3, 2, 4) if snapshot.unplanned else (), ()])

    past = [event for event in lived(day, policy, Nested()).events if event["t"] < 10]
    setup = SimpleNamespace(instance=day.with_vehicles(capacity=capacity), policy=policy)
    found = contradiction(setup, day, past, 10)
    assert found == ("vehicle 1 is committed to more than a capacity of 6.5" if fault else None)
