"""Legs on streets: against Routino's in Monaco, and their time and memory on a large grid.

Give the grids' numbers of nodes as arguments. The default two take a few minutes.
"""

import csv
import math
import os
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import osmium
from osmium.osm import mutable

from benchmarks.measuring import command, data_file, fastest, sets
from dvrplab.scenario.draft import draft_of
from dvrplab.scenario.setup import gather

PLACES = 1000
BLOCK = 0.0009  # degrees; 100 m at the equator
BLOCKS_A_WAY = 10


def against_routino(folder: Path) -> None:
    legs = list(csv.DictReader(data_file("monaco-legs.csv").read_text().splitlines()))
    rows = [f"{leg[f'{end}_lat']},{leg[f'{end}_lon']}" for leg in legs for end in ("from", "to")]
    (folder / "legs.csv").write_text("\n".join(["lat,lon", *rows]))
    _, reading = gather(draft_of(folder / "legs.csv", {"travel.streets": "monaco.osm.pbf"}))
    ours = [reading.instance.legs.distance(2 * i + 1, 2 * i + 2) for i in range(len(legs))]
    ratios = np.array(ours) / [float(leg["km"]) for leg in legs]
    print(
        f"Monaco: the median leg is {np.median(ratios):.2f} times Routino's, and "
        f"{np.mean((ratios >= 0.9) & (ratios <= 1.3)):.0%} of {len(legs)} are within 0.9 to 1.3"
    )


def ways_of(side: int) -> Iterator[tuple[list[int], dict[str, str]]]:
    """Every node is a junction. One street in ten is a main road, and two are one-way."""
    ids = np.arange(1, side * side + 1).reshape(side, side)
    for number, street in [*enumerate(ids.tolist()), *enumerate(ids.T.tolist())]:
        tags = {"highway": "residential" if number % 10 else "primary"}
        tags |= {3: {"oneway": "yes"}, 6: {"oneway": "-1"}}.get(number % 10, {})
        for first in range(0, side - 1, BLOCKS_A_WAY):
            yield street[first : first + BLOCKS_A_WAY + 1], tags


def write_grid(side: int, path: Path) -> None:
    """Where main roads cross, one left turn in four is banned."""
    ending, leaving = {}, {}
    with osmium.SimpleWriter(path) as writer:
        for index in range(side * side):
            spot = 10 + index % side * BLOCK, index // side * BLOCK
            writer.add_node(mutable.Node(id=index + 1, location=spot))
        for way, (nodes, tags) in enumerate(ways_of(side), 1):
            writer.add_way(mutable.Way(id=way, nodes=nodes, tags=tags))
            if nodes[1] == nodes[0] + 1:
                ending[nodes[-1]] = way
            else:
                leaving[nodes[0]] = way
        for number, node in enumerate(sorted(ending.keys() & leaving.keys())[::4], 1):
            members = [("w", ending[node], "from"), ("n", node, "via"), ("w", leaving[node], "to")]
            tags = {"type": "restriction", "restriction": "no_left_turn"}
            writer.add_relation(mutable.Relation(id=number, members=members, tags=tags))


def on_a_grid(nodes: int, folder: Path) -> float:
    side, orders = math.ceil(math.sqrt(nodes)), folder / f"{nodes}.csv"
    write_grid(side, grid := folder / f"{nodes}.osm.pbf")
    width = (side - 1) * BLOCK
    places = np.random.default_rng(1).uniform((0, 10), (width, 10 + width), (PLACES - 1, 2))
    np.savetxt(orders, places, "%.6f", ",", header="lat,lon", comments="")
    began = os.times()
    _, first, _, memory = command("inspect", orders, *sets(travel__streets=grid))
    busy = sum(os.times()[2:4]) - sum(began[2:4])
    again = command("inspect", orders, *sets(travel__streets=grid)).seconds
    legs = fastest(lambda: gather(draft_of(orders, {"travel.streets": str(grid)})))
    print(
        f"{side * side:,} nodes and {PLACES:,} places: `inspect` takes {first:.1f} s ({busy:.1f} s "
        f"of CPU) and {memory:,.0f} MB the first time, and {again:.1f} s from the cache, of which "
        f"{legs:.2f} s is reading the orders and their legs",
        flush=True,
    )
    return first


def main(folder: Path, sizes: list[int]) -> None:
    os.environ["DVRPLAB_CACHE"] = str(folder / "cache")
    against_routino(folder)
    first, *later = [on_a_grid(nodes, folder) for nodes in sizes]
    for nodes, seconds in zip(sizes[1:], later, strict=True):
        print(f"{nodes / sizes[0]:g} times the nodes take {seconds / first:.1f} times as long")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch), [*map(int, sys.argv[1:])] or [200_000, 2_000_000])
