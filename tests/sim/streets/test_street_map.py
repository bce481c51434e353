"""Reading a map, snapping to it, and the cache."""

import bz2
import gzip
import os
import re
from pathlib import Path

import osmium
import pytest

from sim.errors import InputError
from sim.streets import cache, street_map
from sim.streets.geometry import Area
from sim.streets.street_map import StreetMap
from tests.maps import BLOCK, LONG, ROUND, SHORT, degrees, metres, osm, routing

ENDS = BLOCK["w"], BLOCK["e"]


def one_way(name="town.osm"):
    return osm(BLOCK, ROUND | {"amb": "oneway=yes"}, name=name)


def as_pbf(content):
    with osmium.SimpleWriter("made.osm.pbf", overwrite=True) as writer:
        osmium.apply(osmium.io.FileBuffer(content, "osm"), writer)
    return Path("made.osm.pbf").read_bytes()


def nodes_last(content):
    start, top, *items, end = content.splitlines()
    return b"\n".join([start, top, *items[::-1], end])


@pytest.mark.parametrize(
    "saved",
    [
        as_pbf,
        gzip.compress,
        bz2.compress,
        nodes_last,
        lambda content: re.sub(rb'(id|ref)="', rb'\1="-', content),
        lambda content: content.decode().replace("UTF-8", "UTF-16").encode("utf-16"),
    ],
)
def test_a_map_is_read_however_it_was_saved_or_named(saved):
    Path("export").write_bytes(saved(Path(one_way()).read_bytes()))
    assert metres("export", *ENDS) == (SHORT, LONG)


@pytest.mark.parametrize(
    ("spoilt", "message"),
    [
        (lambda content: content[:-40], "is cut off or damaged"),
        (lambda content: as_pbf(content)[:-20], "is cut off or damaged"),
        (lambda content: gzip.compress(content)[:-30], "is cut off or damaged"),
        (lambda content: content.replace(b'lat="0.0', b'lat="x'), "is cut off or damaged"),
        (lambda content: b"", "is not an OpenStreetMap file"),
        (lambda content: b"<!DOCTYPE html><html>Not found</html>", "is not an OpenStreetMap file"),
        (lambda content: gzip.compress(b"id,lat,lon\n"), "is not an OpenStreetMap file"),
    ],
)
def test_a_file_that_is_no_whole_map_is_refused(spoilt, message):
    Path("bad.osm.pbf").write_bytes(spoilt(Path(one_way()).read_bytes()))
    with pytest.raises(InputError, match=f"bad.osm.pbf: {message}"):
        metres("bad.osm.pbf", *ENDS)


def test_a_way_breaks_at_a_node_that_the_extract_lacks():
    assert metres(osm(BLOCK, ROUND | {"am?b": ""}), *ENDS) == (LONG, LONG)


def test_a_place_moves_to_the_nearest_point_of_a_street():
    found = routing(one_way(), (30, -25), (170, 10), (210, 50))
    assert found.moved == pytest.approx([25, 10, 10], abs=0.2)
    assert found.lengths.ravel() / 10 == pytest.approx(
        [0, 140, 220, 660, 0, 80, 580, 720, 0], abs=0.3
    )


@pytest.mark.parametrize(
    "ways",
    [
        {"xy": ""},
        {"axy": "oneway=yes"},
        {"axyb": "highway=footway"},
        {"axyb": "highway=motorway"},
        {"axyb": "tunnel=yes"},
    ],
)
def test_no_place_moves_to_a_street_where_a_van_cannot_come_stop_and_leave(ways):
    file = osm(BLOCK | {"x": (50, -80), "y": (150, -80)}, ROUND | {"amb": ""} | ways)
    assert routing(file, BLOCK["w"], (100, -70)).moved[1] == pytest.approx(70, abs=0.2)


def test_a_day_on_an_island_keeps_to_the_island():
    nodes = BLOCK | {"x": (0, -600), "y": (200, -600)}
    assert metres(osm(nodes, ROUND | {"xy": ""}), (0, -600), (150, -600)) == (150, 150)


def test_only_the_streets_around_the_places_are_read():
    nodes = BLOCK | {"x": (9_000, 0), "y": (20_000, 0), "z": (30_000, 0)}
    file = Path(osm(nodes, ROUND | {"ex": "", "xyz": ""}))
    network = StreetMap(file, Area.around(degrees(*ENDS))).network("van")
    assert network.lanes.length[::2].sum() / 10 == pytest.approx(LONG + 8_700, abs=1)


@pytest.mark.parametrize("slow_way", [{}, {"aijklb": ""}])
def test_more_is_read_where_the_way_leads_round_a_bay(slow_way):
    """Without the far road, the two shores are apart, or joined by a longer zigzag."""
    nodes = {
        "a": (0, 0),
        "b": (0, 900),
        "p": (7000, 0),
        "q": (8000, 0),
        "r": (8000, 900),
        "s": (7000, 900),
    }
    nodes |= {"i": (-2900, -2900), "j": (2900, -2900), "k": (-2900, 2900), "l": (2900, 2900)}
    assert metres(osm(nodes, {"apqrsb": ""} | slow_way), (0, 0), (0, 900)) == (16_900, 16_900)


@pytest.fixture
def work(monkeypatch):
    """Lists each reading of a map and each search. No network stays in memory."""
    done = []
    for name in ("read_network", "route"):
        real = getattr(street_map, name)
        monkeypatch.setattr(street_map, name, lambda *a, n=name, f=real: done.append(n) or f(*a))
    monkeypatch.setattr(street_map, "_network", street_map._network.__wrapped__)
    return done


def entries():
    return sorted(Path(os.environ["DVRPLAB_CACHE"]).iterdir())


def test_the_cache_goes_by_content(work):
    assert metres(one_way(), *ENDS) == metres(one_way("copy.osm"), *ENDS) == (SHORT, LONG)
    assert work == ["read_network", "route"]
    assert metres("town.osm", BLOCK["a"], BLOCK["b"]) == (200, 600)
    assert work[2:] == ["route"]
    assert metres(osm(BLOCK, ROUND | {"amb": "oneway=-1"}), *ENDS) == (LONG, SHORT)


@pytest.mark.parametrize(
    "damage", [lambda b: b"", lambda b: b[:-9], lambda b: b[:200] + b"\7" * 9 + b[209:]]
)
def test_a_damaged_entry_is_made_again(work, damage):
    metres(one_way(), *ENDS)
    whole = [entry.read_bytes() for entry in entries()]
    for entry in entries():
        entry.write_bytes(damage(entry.read_bytes()))
    assert metres("town.osm", *ENDS) == (SHORT, LONG)
    assert (len(work), [entry.read_bytes() for entry in entries()]) == (4, whole)


def test_a_cache_that_cannot_be_written_only_costs_time(monkeypatch):
    monkeypatch.setenv("DVRPLAB_CACHE", f"{one_way()}/cache")
    assert metres("town.osm", *ENDS) == (SHORT, LONG)


def test_a_full_cache_drops_what_was_used_longest_ago(monkeypatch):
    metres(one_way(), *ENDS)
    old = entries()
    for entry in old:
        os.utime(entry, (0, 0))
    monkeypatch.setattr(cache, "MOST_BYTES", max(entry.stat().st_size for entry in old))
    metres("town.osm", BLOCK["a"], BLOCK["b"])
    assert len(entries()) == 1
    assert entries()[0] not in old
