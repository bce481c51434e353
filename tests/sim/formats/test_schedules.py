import json
from pathlib import Path

import pytest
import vrplib

import dvrplab
from dvrplab import InputError
from tests.running import SMALL
from tests.sim.formats.samples import ORDERS, VRPLIB, VRPTEST, written

SCHEDULE = """\
vehicle,request,depart,arrive,start,finish
1,2,15,20,20,23
1,1,23,28.41,28.41,30.41
1,depot,30.41,40.81,40.81,40.81
"""


@pytest.mark.parametrize(
    "content",
    [
        SCHEDULE,
        SCHEDULE.replace(",", ";").replace(".", ",").replace("\n", "\r\n").encode("utf-16"),
        "Plan for Monday\n\n" + SCHEDULE.upper().replace(",", " , "),
        "request,vehicle\n2,van\n1,van\ndepot,van\n",
        "Route #1: 2 1\nCost 20.8\n",
    ],
)
def test_a_schedule_is_read_however_it_was_saved(content):
    verdict = dvrplab.check(written(VRPTEST, "day.vrp"), written(content, "plan"))
    assert verdict["distance"] == pytest.approx(5 + 5.408327 + 10.404326)
    assert (verdict["served"], verdict["violations"]) == (2, [])


def test_an_unknown_request_is_bad_input():
    with pytest.raises(
        InputError, match="row 2, column 'request': the instance has no request '9'"
    ):
        dvrplab.check(written(VRPTEST, "day.vrp"), written(SCHEDULE.replace("1,2,", "1,9,")))


@pytest.mark.parametrize("name", ["out.csv", "out.sol"])
@pytest.mark.parametrize("content", [ORDERS, VRPLIB, None], ids=["orders", "vrplib", "reloads"])
def test_an_exported_run_passes_the_check(content, name):
    source = written(content) if content else SMALL | {"fleet": {"vehicles": 2, "capacity": 60}}
    run = dvrplab.run(source)
    run.export(name)
    verdict = dvrplab.check(source, name)
    assert (verdict["violations"], verdict["served"]) == ([], run.summary["requests"])
    assert verdict["distance"] == pytest.approx(run.summary["distance"])


def test_vrplib_reads_our_solution():
    dvrplab.run(written(VRPLIB)).export("out.sol")
    solution = vrplib.read_solution("out.sol")
    assert (sorted(map(sorted, solution["routes"])), solution["cost"]) == ([[1, 3], [2]], 25)


def test_geojson_has_longitude_first():
    dvrplab.run(written(ORDERS)).export("out.geojson")
    features = json.loads(Path("out.geojson").read_text())["features"]
    points = {f["properties"].get("id"): f["geometry"]["coordinates"] for f in features}
    assert points["Café"] == [21.01, 52.21]
    assert points[None][0] == points[None][-1] == points["depot"]


def test_an_id_is_no_formula_in_a_spreadsheet_and_reads_back():
    dvrplab.run(written(ORDERS.replace("B 2", "=1+1")), out="day")
    assert ",'=1+1," in Path("day/schedule.csv").read_text()
    assert dvrplab.check("day.csv", "day/schedule.csv")["served"] == 3
