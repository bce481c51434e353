"""Solomon's format for routing with time windows."""

import re
from pathlib import Path

import numpy as np

from sim import limits
from sim.errors import InputError
from sim.formats.reading import NO_CUT_OFF, Reading
from sim.formats.sections import Sections, content_lines
from sim.formats.vrplib_files import assumed_rounding
from sim.instance import Fleet, Instance, Request
from sim.travel import Travel

# Li and Lim's files are numbers alone: a line for the fleet, then nine a node.
_LI_AND_LIM = re.compile(r"\s*(\d+[ \t]+){2}\d+[ \t]*\n\s*(-?\d+[ \t]+){8}\d+[ \t]*\n")


def is_solomon(text: str) -> bool:
    head = text[:5000]
    return bool(
        re.search(r"(?im)^\s*NUMBER +\t*CAPACITY\s*$", head.expandtabs()) or _LI_AND_LIM.match(head)
    )


def read_solomon(text: str, path: Path) -> Reading:
    if _LI_AND_LIM.match(text):
        raise InputError(
            f"{path}: has paired pickups and deliveries, which dvrplab cannot simulate"
        )
    file, lines = Sections(path), list(content_lines(text))
    heading = next((i for i, (_, line) in enumerate(lines) if line.upper().startswith("NUMBER")), 0)
    rows = lines[heading + 1 : heading + 2] + [
        (number, line)
        for number, line in lines[heading + 2 :]
        if not line.upper().startswith("CUST")
    ]
    if len(rows) < 2:
        raise InputError(f"{path}: has no fleet or no depot; is the file cut off?")
    limits.at_most(len(rows) - 2, limits.REQUESTS, "requests", path)
    line, fleet = rows[0]
    words = fleet.split()
    file.numbers(line, fleet, "the fleet", 2)
    file.values = {"NUMBER": (line, words[0]), "CAPACITY": (line, words[1])}
    file.sections = {"the customer table": (rows[1][0], rows[1:])}
    customers = file.rows("the customer table", 6)
    requests = []
    for (line, _), (name, (_, _, size, ready, due, service)) in zip(
        rows[1:], customers.items(), strict=True
    ):
        if due < ready or min(size, service) < 0:
            fault = "a window that ends before it starts" if due < ready else "a negative figure"
            raise file.error(line, f"customer {name} has {fault}")
        requests.append(Request(str(name), size, service, 0.0, ready, due))
    depot = requests.pop(0)
    travel = Travel(np.array([row[:2] for row in customers.values()]), rounding="one_decimal")
    vehicles, capacity = file.count("NUMBER", 1, limits.VEHICLES), file.positive("CAPACITY")
    instance = Instance(
        lines[heading - 2][1] if heading >= 2 else path.stem,
        tuple(requests),
        travel,
        opens=depot.earliest,
        closes=depot.latest,
        fleet=Fleet(vehicles, capacity or np.inf, reloads=False),
    )
    return Reading(instance, "Solomon", NO_CUT_OFF, assumed_rounding(travel))
