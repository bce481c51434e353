"""A further depot in a reply of OSRM."""

import json

import numpy as np
import pytest

from dvrplab import InputError
from sim.model.travel import Travel
from tests.sim.formats.samples import day_in, written

SPOTS = {"north": (19.94, 50.09), "south": (19.95, 50.0), "a": (19.9, 50.08), "b": (19.99, 50.03)}
ROADS = Travel(np.array([*SPOTS.values()]), geographic=True, detour=1.25)
# No two legs are alike, not even there and back.
KM = {
    (a, b): ROADS.distance(i, j) * (1 + i / 50)
    for i, a in enumerate(SPOTS)
    for j, b in enumerate(SPOTS)
}
ORDERS = "id,lon,lat\na,19.9,50.08\nb,19.99,50.03\n"
SHARING = "id,lon,lat,place\na,19.9,50.08,mill\nb,19.99,50.03,zoo\nc,19.9,50.08,mill\n"
DAYS = """id,lon,lat,release
a,19.9,50.08,2024-06-17 9:00
b,19.99,50.03,2024-06-17 9:30
c,19.9,50.08,2024-06-18 9:00
"""


def day_with(order, log=ORDERS, placed=("north", "south"), waypoints=True, **keys):
    reply = {"distances": [[1000 * KM[a, b] for b in order] for a in order]}
    if waypoints:
        reply["sources"] = [{"location": SPOTS[name], "distance": 2.0} for name in order]
    at = {name: {"at": dict(zip(("lon", "lat"), SPOTS[name], strict=True))} for name in placed}
    depots = {name: {"opens": "8:00"} | at.get(name, {}) for name in ("north", "south")}
    fleet = {"types": {"one": {"depot": "north"}, "two": {"depot": "south"}}}
    file = written(json.dumps(reply), "table.json")
    return day_in(log, travel={"osrm": file}, depots=depots, fleet=fleet, **keys)


@pytest.mark.parametrize("order", ["north south a b", "north a b south", "b south a north"])
@pytest.mark.parametrize(
    "keys",
    [{}, {"placed": ["south"]}, {"log": SHARING}, {"log": DAYS, "date": "2024-06-17"}],
    ids=["plain", "first depot unplaced", "shared places", "several days"],
)
def test_each_depot_gets_the_legs_of_its_waypoint(order, keys):
    day = day_with(order.split(), **keys)
    for view, depot in zip(day.views, ("north", "south"), strict=True):
        found = [view.legs.distance(*leg) for leg in ((0, 1), (1, 0), (0, 2), (1, 2))]
        assert found == pytest.approx(
            [KM[depot, "a"], KM["a", depot], KM[depot, "b"], KM["a", "b"]]
        )
        assert view.travel.coordinates[view.depot.place].tolist() == [*SPOTS[depot]]


@pytest.mark.parametrize(
    ("order", "keys", "message"),
    [
        ("north a b", {}, "km from south"),
        (
            "north south a b",
            {"placed": ["north"]},
            "depots.south.at: a further depot needs a place",
        ),
        ("north south a b", {"waypoints": False}, "depots.south: .* waypoints"),
    ],
)
def test_a_depot_that_cannot_be_found_in_the_reply_is_refused(order, keys, message):
    with pytest.raises(InputError, match=message):
        day_with(order.split(), **keys)
