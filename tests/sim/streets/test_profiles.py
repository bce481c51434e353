"""Each of OpenStreetMap's rules for ways and barriers, on a block with a short cut."""

import pytest

from tests.maps import BLOCK, LONG, ROUND, SHORT, metres, osm, routing

OPEN, CLOSED, FORWARD, BACKWARD = (SHORT, SHORT), (LONG, LONG), (SHORT, LONG), (LONG, SHORT)


def across(file):
    return tuple(metres(file, BLOCK["w"], BLOCK["e"], profile) for profile in ("van", "bicycle"))


@pytest.mark.parametrize(
    ("tags", "van", "bicycle"),
    [
        ("", OPEN, OPEN),
        ("access=no", CLOSED, CLOSED),
        ("access=private", CLOSED, CLOSED),
        ("access=permissive", OPEN, OPEN),
        ("access=unknown", OPEN, OPEN),
        ("access=no, bicycle=yes", CLOSED, OPEN),
        ("access=no, vehicle=yes", OPEN, OPEN),
        ("access=yes, vehicle=no", CLOSED, CLOSED),
        ("vehicle=no, motor_vehicle=yes", OPEN, CLOSED),
        ("motor_vehicle=agricultural;forestry", CLOSED, OPEN),
        ("motor_vehicle=yes, motorcar=no", CLOSED, OPEN),
        ("motorcar=no, goods=yes", OPEN, OPEN),
        ("hgv=no", OPEN, OPEN),
        ("motor_vehicle:backward=no", FORWARD, OPEN),
        ("access=destination", CLOSED, CLOSED),
        ("motor_vehicle=delivery", CLOSED, OPEN),
        ("bicycle=use_sidepath", OPEN, CLOSED),
        ("highway=footway", CLOSED, CLOSED),
        ("highway=footway, access=yes", CLOSED, CLOSED),
        ("highway=footway, bicycle=yes", CLOSED, OPEN),
        ("highway=cycleway", CLOSED, OPEN),
        ("highway=path", CLOSED, OPEN),
        ("highway=track", CLOSED, OPEN),
        ("highway=steps", CLOSED, CLOSED),
        ("highway=construction", CLOSED, CLOSED),
        ("highway=trunk, motorroad=yes", OPEN, CLOSED),
        ("highway=service, service=emergency_access", CLOSED, CLOSED),
        ("maxheight=2.1", CLOSED, OPEN),
        ("maxheight=7'6\"", CLOSED, OPEN),
        ("maxheight=default, maxweight=3.5", OPEN, OPEN),
        ("maxweight=2000 kg", CLOSED, OPEN),
        ("oneway=yes", FORWARD, FORWARD),
        ("oneway=-1", BACKWARD, BACKWARD),
        ("oneway=reversible", CLOSED, CLOSED),
        ("oneway=alternating", OPEN, OPEN),
        ("junction=roundabout", FORWARD, FORWARD),
        ("junction=circular", FORWARD, FORWARD),
        ("junction=roundabout, oneway=no", OPEN, OPEN),
        ("highway=motorway", FORWARD, CLOSED),
        ("highway=motorway, oneway=no", OPEN, CLOSED),
        ("oneway=yes, oneway:bicycle=no", FORWARD, OPEN),
        ("oneway:bicycle=-1", OPEN, BACKWARD),
        ("oneway=yes, cycleway=opposite_lane", FORWARD, OPEN),
        ("oneway=yes, cycleway:left=lane, cycleway:left:oneway=-1", FORWARD, OPEN),
        ("oneway=yes, cycleway:right=lane", FORWARD, FORWARD),
    ],
)
def test_a_way_is_used_as_its_tags_allow(tags, van, bicycle):
    assert across(osm(BLOCK, ROUND | {"amb": tags})) == (van, bicycle)


@pytest.mark.parametrize(
    ("tags", "van", "bicycle"),
    [
        ("barrier=bollard", CLOSED, OPEN),
        ("barrier=bollard, motor_vehicle=yes", OPEN, OPEN),
        ("barrier=gate", OPEN, OPEN),
        ("barrier=gate, access=private", CLOSED, CLOSED),
        ("barrier=gate, locked=yes", CLOSED, CLOSED),
        ("barrier=lift_gate", CLOSED, OPEN),
        ("barrier=toll_booth", OPEN, OPEN),
        ("barrier=height_restrictor, maxheight=2", CLOSED, OPEN),
        ("barrier=stile", CLOSED, CLOSED),
    ],
)
def test_a_barrier_stops_those_that_it_is_for(tags, van, bicycle):
    assert across(osm(BLOCK, ROUND | {"amb": ""}, {"m": tags})) == (van, bicycle)


@pytest.mark.parametrize(
    ("tags", "there"),
    [
        ("access=destination", 150),
        ("highway=pedestrian, motor_vehicle=delivery", 150),
        ("access=private", 100),
    ],
)
def test_a_street_for_local_traffic_leads_to_its_own_addresses(tags, there):
    file = osm(BLOCK, ROUND | {"amb": tags})
    assert metres(file, BLOCK["w"], (50, 0)) == (there, there)
    assert metres(file, BLOCK["a"], BLOCK["b"]) == (600, 600)


def test_a_lift_gate_opens_for_those_behind_it():
    file = osm(BLOCK, {"wacd": "", "amb": ""}, {"m": "barrier=lift_gate"})
    assert metres(file, BLOCK["w"], BLOCK["b"]) == (300, 300)


@pytest.mark.parametrize(
    ("tags", "forward", "backward"),
    [
        ("", 30, 30),
        ("maxspeed=50", 50, 50),
        ("maxspeed=20 mph", 32.2, 32.2),
        ("maxspeed=10 knots", 18.5, 18.5),
        ("maxspeed=walk", 6, 6),
        ("maxspeed=none", 130, 130),
        ("maxspeed=signals", 30, 30),
        ("maxspeed=0", 30, 30),
        ("maxspeed=60;40", 40, 40),
        ("maxspeed=IT:urban", 50, 50),
        ("maxspeed=DE:rural", 100, 100),
        ("maxspeed=DE:zone:20", 20, 20),
        ("maxspeed:type=GB:nsl_single", 96.6, 96.6),
        ("maxspeed=50, maxspeed:backward=20", 50, 20),
    ],
)
def test_a_van_drives_at_seven_tenths_of_the_limit(tags, forward, backward):
    found = routing(osm({"a": (0, 0), "b": (1000, 0)}, {"ab": tags}), (0, 0), (1000, 0))
    speeds = 36_000 / found.times[[0, 1], [1, 0]]
    assert speeds == pytest.approx([0.7 * forward, 0.7 * backward], rel=0.005)


@pytest.mark.parametrize(("tags", "speed"), [("maxspeed=80", 15), ("bicycle=dismount", 6)])
def test_a_bicycle_has_its_own_pace(tags, speed):
    file = osm({"a": (0, 0), "b": (1000, 0)}, {"ab": tags})
    assert routing(file, (0, 0), (1000, 0), profile="bicycle").times[0, 1] == 36_000 / speed


def test_a_leg_is_the_quickest_way_and_has_that_way_s_length():
    assert across(osm(BLOCK, ROUND | {"amb": "maxspeed=5"})) == (CLOSED, CLOSED)
