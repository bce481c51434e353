import json
from pathlib import Path

import pytest

import dvrplab
from tests.running import command
from tests.sim.formats.samples import written

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def exported(orders):
    dvrplab.run(written(orders), {"optimizer": "insertion"}, out="day").export("day.geojson")
    return json.loads(Path("day.geojson").read_text())["features"][-1]["geometry"]


@pytest.mark.parametrize("east", [1, -1])
def test_a_route_is_cut_at_the_antimeridian(east):
    depot, stop = [179.99 * east, -16.8], [-179.97 * east, -16.76]
    route = exported(f"id,lon,lat\ndepot,{depot[0]},{depot[1]}\nA,{stop[0]},{stop[1]}\n")
    near, far = ([edge, pytest.approx(-16.79)] for edge in (180 * east, -180 * east))
    assert route["type"] == "MultiLineString"
    assert route["coordinates"] == [[depot, near], [far, stop, far], [near, depot]]


def test_a_stop_on_the_antimeridian_leaves_no_line_round_the_world():
    route = exported("id,lon,lat\ndepot,179.99,10\nA,-180,10\n")
    assert route["coordinates"] == [[[179.99, 10], [180, 10]], [[180, 10], [179.99, 10]]]


def test_another_route_stays_one_line():
    route = exported("id,lon,lat\ndepot,-0.01,51.5\nA,0.01,51.5\n")
    assert route["type"] == "LineString"
    assert route["coordinates"] == [[-0.01, 51.5], [0.01, 51.5], [-0.01, 51.5]]


def test_places_on_a_plane_are_written_with_a_warning():
    with pytest.warns(UserWarning, match="RFC 7946, section 4") as caught:
        route = exported("id,x,y\ndepot,0,0\nA,300,400\n")
    assert route["coordinates"] == [[0, 0], [300, 400], [0, 0]]
    assert caught[0].filename == __file__
    for verb in (("run", "day.csv", "--set", "optimizer=insertion"), ("replay", "day")):
        done = command(*verb, "--export", "p.geojson", "--overwrite", "--json")
        assert done.stderr.splitlines()[-1].startswith("Warning: p.geojson holds x and y on a")
        assert json.loads(done.stdout)["served"] == 1
