"""What the board keeps from one epoch to the next is what it would work out anew."""

import gc
import weakref
from dataclasses import replace

import numpy as np
from hypothesis import given, settings

from agents.simulation import Simulation
from optim.protocol import Plan
from sim.model import routes
from sim.model.policy import Policy
from tests.days import day_of, slow_policies
from tests.pairs import Restless, pair_days
from tests.running import lived


class Comparing(Restless):
    def plan(self, snapshot):
        kept, anew = snapshot.known, replace(snapshot.known, travel=replace(snapshot.known.travel))
        for ours, fresh in zip((kept, *kept.views), (anew, *anew.views), strict=True):
            for table in ("stops", "partners", "segments", "request_at"):
                assert getattr(ours, table) == getattr(fresh, table)
            assert np.array_equal(ours.segment_table, fresh.segment_table)
            assert ours.segment_table.base is None
            assert ours.travel._point_list == replace(fresh.travel)._point_list
            for route, last in ours.latest_departures.items():
                assert last == routes.latest_departure(fresh, *route)
        return super().plan(snapshot)


@settings(max_examples=60)
@given(pair_days(), slow_policies)
def test_a_snapshot_has_the_tables_of_its_released_requests_alone(day, policy):
    lived(day, policy, Comparing())


def test_an_earlier_snapshots_day_is_freed_without_the_garbage_collector():
    day = day_of((1, 0), (2, 0, {"release": 10.0})).with_vehicles(speed_factor=2.0)
    simulation = Simulation(day, Policy(n_ts=10))
    gc.disable()
    try:
        simulation.start()
        snapshot = simulation.snapshot
        assert snapshot.feasible(snapshot.vehicles[0], [1])
        held = weakref.ref(snapshot.known), weakref.ref(snapshot.known.travel)
        del snapshot
        for _ in range(3):
            simulation.step(Plan([]))
        assert [ref() for ref in held] == [None, None]
    finally:
        gc.enable()
