import math

import pytest

from optim.protocol import Plan
from sim.model.disruptions import Breakdown, Disruptions
from sim.model.policy import Policy
from tests.days import day_of, on_roads
from tests.running import Hasty, InOrder, lived

EAGER = Policy(commitment="eager", n_ts=10)
PARCELS = day_of((10, 0), (20, 0), loading="per_request")


def served_by(result):
    return {event["request"]: (event["vehicle"], event["t"]) for event in result.of("unload_end")}


def test_parcels_in_a_stranded_vehicle_are_delivered_by_no_other():
    result = lived(PARCELS, EAGER, InOrder(), breakdowns={1: Breakdown(5, math.inf)})
    assert (result.summary["served"], result.summary["rejections"]) == (0, {"stranded": 2})
    assert result.summary["violations"] == []


def test_a_repaired_vehicle_delivers_the_parcels_that_it_holds():
    result = lived(PARCELS, EAGER, InOrder(), breakdowns={1: Breakdown(5, 30)})
    assert served_by(result) == {"r1": (1, 40), "r2": (1, 50)}
    assert (result.summary["distance"], result.summary["violations"]) == (40, [])


def test_a_parcel_of_a_later_trip_is_still_at_the_depot():
    class TwoTrips(InOrder):
        def plan(self, snapshot):
            return super().plan(snapshot) if snapshot.time else Plan([(1, 0, 2)], commit={0: 3})

    result = lived(PARCELS, EAGER, TwoTrips(), breakdowns={1: Breakdown(5, math.inf)})
    assert served_by(result) == {"r2": (2, 30)}
    assert result.summary["rejections"] == {"stranded": 1}


@pytest.mark.parametrize(("repair", "cancelled_at"), [(math.inf, 3), (30, 3), (30, 20)])
def test_a_cancelled_parcel_is_neither_stranded_nor_delivered(repair, cancelled_at):
    draws = {"breakdowns": {1: Breakdown(5, repair)}, "cancellations": {2: cancelled_at}}
    result = lived(PARCELS, EAGER, InOrder(), **draws)
    assert served_by(result) == ({} if math.isinf(repair) else {"r1": (1, 40)})
    assert (result.summary["cancelled"], result.summary["distance"]) == (1, 20)


def test_a_vehicle_stranded_after_its_last_stop_is_towed_home():
    result = lived(day_of((10, 0)), EAGER, breakdowns={1: Breakdown(20, math.inf)})
    assert (result.summary["served"], result.summary["distance"]) == (1, 20)


def test_a_tow_takes_the_roads_that_there_are():
    ring = on_roads(day_of((0, 0), (0, 0), vehicles=1), {(0, 1): 3, (1, 2): 4, (2, 0): 5})
    result = lived(ring, EAGER, InOrder(), breakdowns={1: Breakdown(1, math.inf)})
    assert result.summary["distance"] == 12


@pytest.mark.parametrize("vehicles", [None, 40])
def test_vehicles_that_are_never_needed_count_as_no_breakdown(vehicles):
    day = day_of(*[(1, 0, {"size": 0})] * 40, vehicles=vehicles)
    result = lived(day, EAGER, None, Disruptions(breakdown_share=1, repair_share=1))
    assert result.summary["vehicles_used"] == result.summary["breakdowns"] == 1
    assert len(result.of("breakdown")) == (vehicles or 1)


def test_a_breakdown_at_the_depot_counts_if_the_fleet_runs_short():
    result = lived(day_of((10, 0), vehicles=1), breakdowns={1: Breakdown(5, math.inf)})
    assert (result.summary["rejections"], result.summary["breakdowns"]) == ({"no_vehicle": 1}, 1)


def test_a_vehicle_under_repair_gets_no_second_trip_if_the_fleet_has_no_reloads():
    stops = (10, 0, {"release": 5}), (10, 0, {"release": 15})
    day = day_of(*stops, vehicles=1, reloads=False, loading="per_request")

    result = lived(day, EAGER, Hasty(), breakdowns={1: Breakdown(1, 30)})
    assert (served_by(result), result.summary["violations"]) == ({"r1": (1, 41)}, [])
