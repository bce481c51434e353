import json
import math

import numpy as np
import pytest

import dvrplab
from dvrplab import InputError
from tests.sim.formats.samples import day_in, written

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
