import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings

from sim.errors import InputError
from sim.formats.native import json_of, read_native
from sim.model.fleet import Break, Depot, VehicleType
from sim.model.instance import Instance
from sim.model.request import Order, placed
from sim.model.travel import Travel
from tests.fleets import fleet_days

DAY = Instance(
    "two depots",
    (placed(Order("a", 1, further_sizes=(2,), skills=frozenset({"cold"}), depot="south"), 2),),
    Travel(np.array([[0.0, 0], [0, 9], [3, 4]])),
    (Depot(0, 0, 100, "north"), Depot(1, 10, 90, "south", 5, 1)),
    (
        VehicleType(name="van", further_capacities=(4,), breaks=(Break(5, 20, 30),)),
        VehicleType(name="bike", further_capacities=(0,), depot="south"),
    ),
    units=("weight", "volume"),
)


def read(content):
    return read_native(content, Path("day.json")).instance


@settings(max_examples=60)
@given(fleet_days())
def test_a_stored_fleet_loses_nothing(day):
    again = read(json_of(day).decode())
    for name in ("requests", "depots", "vehicle_types", "costs", "units", "late_by", "loading"):
        assert getattr(again, name) == getattr(day, name)
    for name in ("coordinates", "distances", "durations"):
        assert np.array_equal(getattr(again.travel, name), getattr(day.travel, name))


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("instance_version", 1, "version 1 has no"),
        ("vehicles", 3, "either `vehicles` or `fleet`"),
        ("closes", 200, "other hours than its depots"),
        ("fleet.types", [], "fleet.types"),
        ("fleet.units", ["weight"], "do not match its units"),
        ("fleet.depots.0.place", 1, "another place than 0"),
        ("fleet.depots.1.place", 3, "not a row"),
        ("fleet.depots.1.name", "north", "repeats the name of a depot"),
        ("fleet.depots.1.loading_time", 0, "docks without a loading time"),
        ("fleet.types.1.name", "van", "repeats the name of a type"),
        ("fleet.types.1.depot", "east", "names a depot"),
        ("fleet.types.1.prices", {"per_hour": 1}, "no costs"),
        ("fleet.types.1.returns", False, "does not return"),
        ("fleet.types.1.shift", [50, 40], "shift that ends before"),
        ("fleet.types.0.breaks.0.latest", 10, "breaks that cannot"),
        ("requests.depot", ["east"], "names a depot"),
        ("requests.skills", [], "differ in length"),
    ],
)
def test_a_damaged_fleet_is_refused(key, value, message):
    section = data = json.loads(json_of(DAY))
    *parents, last = (int(part) if part.isdigit() else part for part in key.split("."))
    for parent in parents:
        section = section[parent]
    section[last] = value
    with pytest.raises(InputError, match=message):
        read(json.dumps(data))
