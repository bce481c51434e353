import pytest

import dvrplab
from dvrplab.reports.opening import opening_time
from tests.running import SMALL
from tests.sim.formats.samples import written

KEYS = {"optimizer": "insertion", "commitment": "eager", "depot.closes": 1000, "service_time": 0}


def test_it_is_halfway_through_the_work_however_early_that_ends():
    run = dvrplab.run(written("id,x,y\ndepot,0,0\na,10,0\nb,20,0\nc,30,0\n"), KEYS)
    second = run.schedule[1]
    assert opening_time(run._state) == (second.depart + second.arrive) / 2


def test_it_is_when_most_vehicles_are_out():
    morning = "a,10,0,0,1\nb,11,0,0,1\nc,12,0,0,1\nd,13,0,0,1\n"
    evening = "e,0,50,800,9\nf,0,-50,800,9\ng,-50,0,800,9\n"
    orders = written(f"id,x,y,release,size\ndepot,0,0,0,0\n{morning}{evening}")
    run = dvrplab.run(orders, KEYS | {"fleet.capacity": 9, "fleet.reloads": False})
    assert 800 < opening_time(run._state) < 900


@pytest.mark.parametrize("kind", ["deliveries", "couriers", "meals"])
def test_a_vehicle_is_driving_then_even_in_part_of_a_day(kind):
    run = dvrplab.run(SMALL | {"generate.kind": kind, "fleet.returns": False}, out="day")
    first = min(row.depart for row in run.schedule if row.depart < row.arrive)
    for at in (None, first + 0.01):
        then = dvrplab.replay("day", at=opening_time(dvrplab.replay("day", at=at)._state)).state
        assert "driving" in [vehicle["activity"] for vehicle in then["vehicles"]]


def test_a_day_without_a_drive_opens_on_its_rejections():
    run = dvrplab.run(written("id,x,y\ndepot,0,0\nfar,900,0\n"), KEYS | {"insist": True}, out="day")
    then = dvrplab.replay("day", at=opening_time(run._state)).state
    assert then["requests"]["rejected"] == ["far"]
