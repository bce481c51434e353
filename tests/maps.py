"""Small OpenStreetMap files for tests, on the equator. Places are in metres east and north."""

from pathlib import Path
from xml.sax.saxutils import quoteattr

import numpy as np

from sim.streets.geometry import KM_A_DEGREE, Area
from sim.streets.street_map import StreetMap

# A short cut from a to b, and a way round that is three times as long. w and e lie beyond them.
BLOCK = {"w": (-100, 0), "a": (0, 0), "m": (100, 0), "b": (200, 0), "e": (300, 0)}
BLOCK |= {"c": (0, 200), "d": (200, 200)}
ROUND = {"wa": "", "acdb": "", "be": ""}
SHORT, LONG = 400, 800  # from w to e


def degrees(*spots):
    """Return longitudes and latitudes."""
    return (np.array(spots, dtype=float) / 1000 / KM_A_DEGREE + (10, 0)).round(7)


def _tags(text):
    pairs = dict(tag.split("=", 1) for tag in text.split(", ") if tag)
    return "".join(f"<tag k={quoteattr(k)} v={quoteattr(v)}/>" for k, v in pairs.items())


def osm(nodes, ways, barriers=None, restrictions=(), name="town.osm"):
    """A way is the names of its nodes, and a restriction its from, via and to with its tags."""
    node_id = {node: n for n, node in enumerate(nodes, 1)}
    way_id = {way: n for n, way in enumerate(ways, 1)}
    lines = ['<?xml version="1.0" encoding="UTF-8"?>', '<osm version="0.6">']
    for node, (lon, lat) in zip(nodes, degrees(*nodes.values()), strict=True):
        tags = _tags((barriers or {}).get(node, ""))
        lines.append(f'<node id="{node_id[node]}" lat="{lat:.7f}" lon="{lon:.7f}">{tags}</node>')
    for way, tags in ways.items():
        refs = "".join(f'<nd ref="{node_id.get(node, 9999)}"/>' for node in way)
        lines.append(f'<way id="{way_id[way]}">{refs}{_tags(f"highway=residential, {tags}")}</way>')
    for number, (*parts, tags) in enumerate(restrictions, 1):
        members = "".join(
            f'<member type="{"way" if part in way_id else "node"}" '
            f'ref="{(node_id | way_id)[part]}" role="{role}"/>'
            for part, role in zip(parts, ["from", *["via"] * (len(parts) - 2), "to"], strict=True)
        )
        lines.append(
            f'<relation id="{number}">{members}{_tags(f"type=restriction, {tags}")}</relation>'
        )
    Path(name).write_text("\n".join([*lines, "</osm>", ""]))
    return name


def routing(file, *spots, profile="van"):
    places = degrees(*spots)
    return StreetMap(Path(file), Area.around(places)).routing(profile, places)


def metres(file, origin, target, profile="van"):
    """Return the length of the leg there, and of the one back."""
    lengths = routing(file, origin, target, profile=profile).lengths / 10
    return round(lengths[0, 1]), round(lengths[1, 0])


def grid(side=6, name="town.osm"):
    """Blocks of 200 m. Rows are one-way by turns, and cycleways cross the blocks on a diagonal."""
    nodes = {(x, y): (200 * x, 200 * y) for x in range(side) for y in range(side)}
    ways = {tuple((x, y) for y in range(side)): "" for x in range(side)}
    for y in range(side):
        ways[tuple((x, y) for x in range(side))] = f"oneway={'yes' if y % 2 else '-1'}"
    ways[tuple((x, x) for x in range(side))] = "highway=cycleway"
    return osm(nodes, ways, name=name)


def orders(*spots, name="orders.csv", **columns):
    """The first place is the depot's."""
    ids = ["depot", *(f"A{n}" for n in range(1, len(spots)))]
    table = {"id": ids, "lon": degrees(*spots)[:, 0], "lat": degrees(*spots)[:, 1]}
    table |= {header: ["", *cells] for header, cells in columns.items()}
    rows = [table, *zip(*table.values(), strict=True)]
    Path(name).write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
    return name
