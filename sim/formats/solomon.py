"""Solomon's format for routing with time windows, and its dynamic form with a release column."""

import re
from pathlib import Path

import numpy as np

from sim import limits
from sim.errors import InputError
from sim.files.text import stem
from sim.formats.reading import NO_CUT_OFF, Reading
from sim.formats.rounding import usually_rounded
from sim.formats.sections import Line, Sections, content_lines
from sim.model.fleet import VehicleType
from sim.model.instance import simple_day
from sim.model.request import Order

_RELEASE = re.compile(r"(?i)AVAIL|RELEASE|REVEAL|(REQUEST|ARRIVAL|APPEAR\w*)[ _.]*TIME")
_USUAL_COLUMNS = re.compile(r"(?i)[XY][ _]?COORD|DEMAND|READY|DUE|SERVICE")
_USUAL_WIDTH = 6  # figures after a customer's number


def is_solomon(text: str) -> bool:
    return bool(re.search(r"(?im)^\s*NUMBER +\t*CAPACITY\s*$", text[:5000].expandtabs()))


def read_solomon(text: str, path: Path) -> Reading:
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
    customers = _customers(file, lines[heading + 2 :])
    orders = []
    for (line, _), (name, (_, _, size, ready, due, service, release)) in zip(
        rows[1:], customers.items(), strict=True
    ):
        if due < ready or min(size, service, release) < 0:
            fault = "a window that ends before it starts" if due < ready else "a negative figure"
            raise file.error(line, f"customer {name} has {fault}")
        orders.append(Order(str(name), size, service, release, ready, due))
    depot = orders.pop(0)
    places = np.array([row[:2] for row in customers.values()])
    travel, assumed = usually_rounded(places, "one_decimal")
    vehicles, capacity = file.count("NUMBER", 1, limits.VEHICLES), file.positive("CAPACITY")
    instance = simple_day(
        lines[heading - 2][1] if heading >= 2 else stem(path),
        tuple(orders),
        travel,
        opens=depot.earliest,
        closes=depot.latest,
        vehicles=VehicleType(vehicles, capacity or np.inf, reloads=False),
    )
    return Reading(instance, "Solomon", NO_CUT_OFF, assumed)


def _customers(file: Sections, lines: list[Line]) -> dict[int, list[float]]:
    """Return each customer's usual figures and then its release, wherever the header has that."""
    name = "the customer table"
    header = " ".join(text for _, text in lines if text.upper().startswith("CUST"))
    line, first = file.lines(name)[0]
    width = len(first.split()) - 1
    if (release := _RELEASE.search(header)) and width != _USUAL_WIDTH:
        usual = [match.start() for match in _USUAL_COLUMNS.finditer(header)]
        at = _USUAL_WIDTH - sum(start > release.start() for start in usual)
        rows = file.rows(name, _USUAL_WIDTH + 1)
        return {key: [*row[:at], *row[at + 1 :], row[at]] for key, row in rows.items()}
    if release:
        raise file.error(line, f"the header has the column {release[0]}, and the rows do not")
    if width == _USUAL_WIDTH + 1:
        problem = "there is an eighth column. If it is the release, head it AVAIL. TIME"
        raise file.error(line, f"{problem}; dvrplab can simulate no other")
    return {key: [*row, 0.0] for key, row in file.rows(name, _USUAL_WIDTH).items()}
