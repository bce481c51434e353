import json
import math

import numpy as np
import pytest

import dvrplab
from dvrplab import InputError
from sim.model.travel import Travel
from tests.sim.formats.samples import SPOTS, day_in, log_of, written

ORDERS = "id,release\na,08:00\nb,09:00\n"
RIGHT = [[0, 1.5, 2], [3, 0, math.inf], [5, 6, 0]]


@pytest.mark.parametrize(
    "content",
    [
        "0,1.5,2\n3,0,\n5,6,0\n",
        "0;1,5;2\r\n3;0;inf\r\n5;6;0".encode("utf-16"),
        "0 1.5 2\n3 0 nan\n5 6 0\n",
        "Distances\n,b,Depot,a\na,,3,0\nb,0,5,6\ndepot,2,0,1.5\n",
        "B,A,DEPOT,,note\n2,1.5,0,depot,x\n,0,3,a,y\n0,6,5,b,z\n",
    ],
)
def test_a_matrix_in_csv(content):
    day = day_in(ORDERS, travel={"distances": written(content, "roads.csv")})
    assert day.travel.distances.tolist() == RIGHT
    assert day.travel.duration(0, 2) == 4  # at 30 km/h


def test_a_matrix_in_npy():
    np.save("roads.npy", np.array(RIGHT) * 60)
    day = day_in(ORDERS, travel={"durations": "roads.npy", "duration_unit": "seconds"})
    assert day.travel.durations.tolist() == RIGHT


def test_an_osrm_reply_counts_metres_and_seconds():
    reply = {
        "code": "Ok",
        "distances": [[0, 1500, 2000], [3000, 0, None], [5000, 6000, 0]],
        "durations": [[0, 90, 120], [180, 0, None], [300, 360, 0]],
    }
    travel = day_in(ORDERS, travel={"osrm": written(json.dumps(reply), "table.json")}).travel
    assert travel.distances.tolist() == travel.durations.tolist() == RIGHT


def test_a_request_without_a_road_is_rejected():
    roads = written("0,1,\n1,0,\n,,0\n", "roads.csv")
    summary = dvrplab.run(written(ORDERS), {"travel.distances": roads}).summary
    assert (summary["served"], summary["rejections"]) == (1, {"unreachable": 1})


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("0,1\n1,0\n", "is 2 by 2, and must be 3 by 3"),
        ("0,1,2\n3,0,-4\n5,6,0\n", "from place 2 to place 3 is negative"),
        ("0,1,2\n3,0,4\n5,6", "cut off"),
        (",depot,a,b\ndepot,0,1,5,2\na,3,0,4\nb,5,6,0\n", "row 2: has more cells than the header"),
        (",depot,a\ndepot,0,1\na,1,0\n", "labelled 'b'"),
    ],
)
def test_a_bad_matrix_is_refused(content, message):
    with pytest.raises(InputError, match=message):
        day_in(ORDERS, travel={"distances": written(content, "roads.csv")})


PLACES = [*(spot.split(",") for spot in SPOTS[:5]), ("50.06", "19.94")]
TOWN = log_of("size", *"111111").replace("A6," + SPOTS[5], "depot,50.06,19.94")
LOCATIONS = np.array(PLACES, dtype=float)[:, ::-1]
ROADS = Travel(LOCATIONS, geographic=True, detour=1.25)
KM_AS_IN_FILE = np.array([[ROADS.distance(a, b) for b in range(6)] for a in range(6)])
DEPOT_FIRST = [5, 0, 1, 2, 3, 4]
KM = KM_AS_IN_FILE[np.ix_(DEPOT_FIRST, DEPOT_FIRST)]


def saved(matrix):
    np.savetxt("roads.csv", matrix, delimiter=",")
    return "roads.csv"


def reply_for(order, shift=0.0):
    waypoints = [{"location": (LOCATIONS[i] + shift).tolist(), "distance": 3.0} for i in order]
    metres = KM_AS_IN_FILE[np.ix_(order, order)] * 1000
    return {
        "code": "Ok",
        "distances": metres.tolist(),
        "durations": (metres / 8).tolist(),
        "sources": waypoints,
        "destinations": waypoints,
    }


def with_reply(reply, log=TOWN, **keys):
    return day_in(log, travel={"osrm": written(json.dumps(reply), "table.json")}, **keys)


@pytest.mark.parametrize(
    ("key", "matrix", "message"),
    [
        ("distances", KM * 1000, "1,[23]00 times what the coordinates give.* travel.distance_unit"),
        ("distances", KM / 1.609, "0.78 times .* miles"),
        ("distances", KM * 0, "0 times"),
        ("durations", KM * 120, "drive at 0.52 km/h.* travel.duration_unit"),
        ("durations", KM / 30, "km/h.* travel.duration_unit"),
        ("distances", KM[::-1, ::-1], "disagree with the coordinates"),
    ],
)
def test_a_matrix_that_disagrees_with_the_coordinates_is_refused(key, matrix, message):
    header, *orders, depot = TOWN.splitlines()
    log = "\n".join([header, depot, *orders])
    with pytest.raises(InputError, match=f"{message}.* insist: legs"):
        day_in(log, travel={key: saved(matrix)})


def test_the_unit_of_a_matrix_is_said_until_it_is_given():
    day = day_in(TOWN, travel={"distances": saved(KM)})
    assert "roads.csv is in km (travel.distance_unit)." in day.assumptions
    day = day_in(TOWN, travel={"distances": saved(KM / 1.609344), "distance_unit": "miles"})
    assert day.travel.distances == pytest.approx(KM)
    assert not any("distance_unit" in note for note in day.assumptions)


@pytest.mark.parametrize("matrix", [KM, KM_AS_IN_FILE])
def test_a_matrix_without_labels_may_have_the_depot_where_its_row_is(matrix):
    assert day_in(TOWN, travel={"distances": saved(matrix)}).travel.distances == pytest.approx(KM)


def test_a_matrix_may_label_the_depot_with_the_id_of_its_row():
    log, roads = "id,type\na,shop\n0,depot\nb,shop\n", ",0,a,b\n0,0,1.5,2\na,3,0,\nb,5,6,0\n"
    day = day_in(log, travel={"distances": written(roads, "roads.csv")})
    assert day.travel.distances.tolist() == RIGHT


@pytest.mark.parametrize("order", [DEPOT_FIRST, list(range(6)), [3, 5, 1, 0, 4, 2]])
@pytest.mark.parametrize("log", [TOWN, TOWN.rpartition("depot")[0]], ids=["depot", "no depot"])
def test_an_osrm_reply_is_matched_by_its_waypoints(order, log):
    travel = with_reply(reply_for(order), log).travel
    assert travel.distances == pytest.approx(KM)
    assert travel.coordinates[0].tolist() == [19.94, 50.06]


def test_an_osrm_reply_for_other_places_is_refused():
    with pytest.raises(InputError, match=r"for other places.* travel.osrm"):
        with_reply(reply_for(DEPOT_FIRST, shift=0.3))
    reply = reply_for(DEPOT_FIRST)
    reply["sources"][2]["distance"] = 3.2e6
    with pytest.raises(InputError, match="moved place 3 by 3,200 km"):
        with_reply(reply)


def test_a_hair_below_zero_counts_as_zero_with_a_note():
    reply = reply_for(DEPOT_FIRST)
    reply["distances"][1][2] = -0.7
    day = with_reply(reply)
    assert day.travel.distance(1, 2) == 0
    assert "table.json has figures down to -0.7, which count as 0." in day.assumptions


def test_a_key_without_effect_is_refused():
    reply = reply_for(DEPOT_FIRST)
    del reply["distances"]
    with pytest.raises(InputError, match=r"fleet\.speed: has no effect"):
        with_reply(reply, fleet={"speed": 30})
    keys = {"travel.osrm": "table.json", "optimizer": "insertion"}
    with pytest.raises(InputError, match=r"fleet\.speed: has no effect"):
        dvrplab.study("day.csv", keys | {"sweep": {"fleet.speed": [5, 80]}})
    dvrplab.run("day.csv", keys, out="day")
    with pytest.raises(InputError, match=r"fleet\.speed: has no effect"):
        dvrplab.fork("day", {"fleet.speed": 80}, at="50%")
    with pytest.raises(InputError, match=r"travel\.distance_unit: has no effect"):
        day_in(TOWN, travel={"distance_unit": "m"})


def test_one_matrix_gives_every_day_of_a_long_log_the_same_hours():
    log = "id,release\na,2024-06-17 09:00\nb,2024-06-18 09:00\n"
    travel = {"durations": written("0,10,100\n10,0,90\n100,90,0\n", "roads.csv")}
    days = [day_in(log, date=f"2024-06-{day}", travel=travel) for day in (17, 18)]
    assert [day.travel.duration(0, 1) for day in days] == [10, 100]
    assert days[0].closes == days[1].closes


def test_a_matrix_follows_the_file_though_its_days_are_mixed():
    log = "id,release\na,2024-06-18 09:00\nb,2024-06-17 09:00\n"
    travel = {"durations": written("0,10,100\n10,0,90\n100,90,0\n", "roads.csv")}
    days = [day_in(log, date=f"2024-06-{day}", travel=travel) for day in (18, 17)]
    assert [day.travel.duration(0, 1) for day in days] == [10, 100]
