"""Li and Lim's and Sartori and Buriol's files of pairs, which have the same nine figures a node."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from sim import limits
from sim.errors import InputError
from sim.files.text import stem
from sim.formats.reading import NO_CUT_OFF, Reading
from sim.formats.sections import Line, Sections, content_lines
from sim.model.costs import Costs
from sim.model.fleet import Depot, VehicleType
from sim.model.instance import Instance
from sim.model.request import Request, Stop
from sim.model.travel import Floats, Travel

_FIGURE = re.compile(r"[-+]?[\d.]+")
_SARTORI_KEYS = {"NAME", "LOCATION", "COMMENT", "TYPE", "SIZE", "DISTRIBUTION", "DEPOT"}
_SARTORI_KEYS |= {"ROUTE-TIME", "TIME-WINDOW", "CAPACITY", "NODES", "EDGES"}
_NODES = "the table of nodes"


class _Node(NamedTuple):
    line: int
    x: float
    y: float
    demand: float
    earliest: float
    latest: float
    service: float
    pickup: float
    delivery: float


def is_li_and_lim(text: str) -> bool:
    """They are numbers alone: a line for the fleet, and then the depot's."""
    lines = [line.split() for _, line in content_lines(text[:5000])][:2]
    has_shape = len(lines) == 2 and len(lines[0]) in (2, 3) and len(lines[1]) >= len(_Node._fields)
    return has_shape and all(_FIGURE.fullmatch(word) for line in lines for word in line)


def read_li_and_lim(text: str, path: Path) -> Reading:
    """The fleet's third figure is a speed, which the benchmark does not use."""
    file, ((line, fleet), *rows) = Sections(path), content_lines(text)
    file.values = {"the fleet": (line, fleet.split()[0]), "the capacity": (line, fleet.split()[1])}
    file.sections = {_NODES: (line, rows)}
    nodes = _nodes(file, _NODES)
    places = np.array([(node.x, node.y) for node in nodes])
    vehicles = file.count("the fleet", 1, limits.VEHICLES)
    kind = VehicleType(vehicles, file.positive("the capacity") or math.inf, reloads=False)
    longest_leg = float(np.hypot(*np.ptp(places, axis=0)))
    return _reading(file, "Li and Lim", nodes, Travel(places), kind, longest_leg)


def is_sartori(text: str) -> bool:
    return all(re.search(rf"(?im)^\s*{key}", text[:5000]) for key in (r"SIZE\s*:", r"NODES\s*$"))


def read_sartori(text: str, path: Path) -> Reading:
    """The matrix is in minutes, and is both the time and the length of each leg."""
    file = _parts(text, path)
    file.refuse_others(_SARTORI_KEYS, {})
    if file.text("TYPE").upper() not in ("", "PDPTW"):
        raise file.error(file.values["TYPE"][0], "only the TYPE PDPTW is read in this layout")
    size = file.count("SIZE", 1, limits.MATRIX_PLACES)
    for name in ("NODES", "EDGES"):
        if (count := len(file.lines(name))) != size:
            problem = f"{name} has {count} rows, and SIZE is {size}; is the file cut off?"
            raise file.error(file.sections[name][0], problem)
    nodes = _nodes(file, "NODES")
    minutes = np.array([_edges(file, line, len(nodes)) for line in file.lines("EDGES")])
    if not file.has_end:
        raise InputError(f"{path}: does not end with EOF; is the file cut off?")
    if (longest_route := file.positive("ROUTE-TIME")) is not None:
        nodes[0] = nodes[0]._replace(latest=min(nodes[0].latest, nodes[0].earliest + longest_route))
    places = np.array([(node.y, node.x) for node in nodes])  # latitude comes first
    travel = Travel(places, bool((abs(places) <= (180, 90)).all()), minutes, minutes)
    kind = VehicleType(None, file.positive("CAPACITY") or math.inf, reloads=False)
    return _reading(file, "Sartori and Buriol", nodes, travel, kind, float(minutes.max()))


def _parts(text: str, path: Path) -> Sections:
    file = Sections(path)
    rows: list[Line] | None = None
    for line, content in content_lines(text):
        key, colon, value = (part.strip() for part in content.partition(":"))
        if (key := key.upper()) == "EOF":
            return replace(file, has_end=True)
        if key in file.values or key in file.sections:
            raise file.error(line, f"{key} is given twice")
        if key in ("NODES", "EDGES"):
            file.sections[key] = (line, rows := [])
        elif rows is not None:
            rows.append((line, content))
        elif colon and (file.values or key in _SARTORI_KEYS):  # before those, it is a title
            file.values[key] = (line, value)
    return file


def _edges(file: Sections, line: Line, size: int) -> Floats:
    row = np.array(file.numbers(*line, "EDGES", size))
    if row.min() < 0:
        raise file.error(line[0], f"in EDGES, {row.min():g} is below 0")
    return row


def _nodes(file: Sections, name: str) -> list[_Node]:
    limits.at_most(len(file.lines(name)) // 2, limits.REQUESTS, "requests", file.path)
    rows, nodes = file.rows(name, len(_Node._fields) - 1), list[_Node]()
    for (line, _), (number, figures) in zip(file.lines(name), rows.items(), strict=True):
        node = _Node(line, *figures)
        if number != len(nodes):
            raise file.error(line, f"node {len(nodes)} must come next, and this is {number}")
        if node.latest < node.earliest:
            raise file.error(line, f"the window of node {number} ends before it starts")
        if node.service < 0:
            raise file.error(line, f"node {number} has a negative service time")
        nodes.append(node)
    if len(nodes) < 2:
        raise InputError(f"{file.path}: has no pairs; is the file cut off?")
    if any((nodes[0].demand, nodes[0].service, nodes[0].pickup, nodes[0].delivery)):
        raise file.error(nodes[0].line, "the depot can have no demand, service time or partner")
    return nodes


def _pairs(file: Sections, nodes: list[_Node]) -> Iterator[Request]:
    """A pair has its pickup's number as its id, and each node is the place of that number."""
    for number, node in enumerate(nodes[1:], 1):
        if bool(node.pickup) == bool(node.delivery):
            raise file.error(node.line, f"node {number} must name its pickup or else its delivery")
        named = node.pickup or node.delivery
        if named not in range(1, len(nodes)):
            problem = f"node {number} is paired with {named:g}, which is not there"
            raise file.error(node.line, f"{problem}; is the file cut off?")
        other = nodes[int(named)]
        if (other.delivery if node.pickup else other.pickup) != number:
            problem = f"node {number} is paired with {named:g}, which does not name it in return"
            raise file.error(node.line, problem)
        if node.delivery and not 0 <= node.demand == -other.demand:
            problem = f"node {number} picks up {node.demand:g}, and its delivery has the demand"
            raise file.error(node.line, f"{problem} {other.demand:g}; it must put down as much")
        if node.delivery:
            pickup = Stop("pickup", number, node.service, node.earliest, node.latest)
            delivery = Stop("delivery", int(named), other.service, other.earliest, other.latest)
            yield Request(str(number), nodes[0].earliest, node.demand, (pickup, delivery))


def _reading(
    file: Sections,
    kind: str,
    nodes: list[_Node],
    travel: Travel,
    vehicles: VehicleType,
    longest_leg: float,
) -> Reading:
    requests = tuple(_pairs(file, nodes))
    # A pair adds at most three legs to a day.
    price = 10.0 ** math.ceil(math.log10(3 * len(requests) * longest_leg + 1))
    day = Instance(
        file.text("NAME") or stem(file.path),
        requests,
        travel,
        (Depot(0, nodes[0].earliest, nodes[0].latest),),
        (vehicles,),
        Costs(per_vehicle=price, per_distance=1.0),
    )
    aim = f"The aim is fewest vehicles, then distance, so a vehicle costs {price:,.0f}"
    return Reading(day, kind, NO_CUT_OFF, {"costs.per_vehicle": aim})
