"""VRPLIB instances."""

import math
import re
from collections.abc import Callable
from pathlib import Path

import numpy as np

from sim import limits
from sim.errors import InputError
from sim.files.text import stem
from sim.formats.reading import NO_CUT_OFF, Reading
from sim.formats.rounding import TOO_CLOSE, loses_legs, usually_rounded
from sim.formats.sections import Sections, has_key, read_sections
from sim.formats.vrplib_fleet import FLEET_KEYS, has_rich_fleet, read_fleet
from sim.model.fleet import Depot
from sim.model.instance import Instance
from sim.model.request import Order, placed
from sim.model.travel import ROUNDING_GUARD, Floats, Rounding, Travel

_KNOWN = {
    *("NAME", "TYPE", "DIMENSION", "SERVICE_TIME", "NODE_COORD_TYPE"),
    *("EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "EDGE_WEIGHT_SECTION", "NODE_COORD_SECTION"),
    *("DISPLAY_DATA_TYPE", "DISPLAY_DATA_SECTION", "DEMAND_SECTION", "DEPOT_SECTION"),
    *("SERVICE_TIME_SECTION", "TIME_WINDOW_SECTION", "RELEASE_TIME_SECTION"),
    *("PRIZE_SECTION", "SCALE", *FLEET_KEYS),
}
_FEATURES = {
    "PICKUP": "paired pickups and deliveries",
    "PD": "paired pickups and deliveries",
    "RELOADS": "a limit on reloads",
    "BACKHAUL": "backhauls",
    "VRPB": "backhauls",
    "GROUP": "groups of which one request is served",
    "DISTANCE": "a limit on a route's length",
    "OVRP": "open routes",
}
_TYPE = re.compile(r"(A?C|MT|D|HF|MD|SD|PC)?VRP(TW)?R?|")
# The model takes a value of 0 for none, which would make serving come first.
_LEAST_PRIZE = 1e-9
_FREE_TO_REJECT = "A request with a prize of 0 may be rejected at no cost."
_NAMED_ROUNDINGS: dict[tuple[str, float], Rounding] = {
    ("EUC_2D", 1): "nearest",
    ("FLOOR_2D", 10): "one_decimal",
}

# A column-wise triangle lists the same numbers as the opposite row-wise one.
_TRIANGLES: dict[str, Callable[[int], tuple[np.ndarray, ...]]] = {
    **dict.fromkeys(("LOWER_ROW", "UPPER_COL"), lambda n: np.tril_indices(n, -1)),
    **dict.fromkeys(("UPPER_ROW", "LOWER_COL"), lambda n: np.triu_indices(n, 1)),
    **dict.fromkeys(("LOWER_DIAG_ROW", "UPPER_DIAG_COL"), np.tril_indices),
    **dict.fromkeys(("UPPER_DIAG_ROW", "LOWER_DIAG_COL"), np.triu_indices),
}


def is_vrplib(text: str) -> bool:
    return has_key(text, r"(DIMENSION|EDGE_WEIGHT_TYPE)\s*:")


def read_vrplib(text: str, path: Path) -> Reading:
    file = read_sections(text, path)
    _refuse_unknown_problems(file)
    nodes = file.count("DIMENSION", 1, limits.REQUESTS + 1)
    if nodes is None:
        raise InputError(f"{path}: has no DIMENSION")
    all_ids = _node_ids(file, nodes)
    depots = _depots(file, all_ids)
    clients = [node for node in all_ids if node not in depots]
    ids, first = [*depots, *clients], len(depots)

    sizes = file.column("DEMAND_SECTION", ids, 0.0, least=0)
    services = file.column("SERVICE_TIME_SECTION", ids, file.number("SERVICE_TIME") or 0.0, least=0)
    if "SERVICE_TIME_SECTION" in file.sections and any(services[:first]):
        raise InputError(f"{path}: has a service time at the depot, which dvrplab cannot simulate")
    releases = file.column("RELEASE_TIME_SECTION", ids, 0.0, least=0)
    has_windows = "TIME_WINDOW_SECTION" in file.sections or "TW" in file.text("TYPE").upper()
    windows = [[0.0, math.inf]] * first + [[-math.inf, math.inf]] * len(clients)
    if has_windows:
        windows = file.table("TIME_WINDOW_SECTION", ids, 2).tolist()
    has_prizes = "PRIZE_SECTION" in file.sections or file.text("TYPE").upper().startswith("PC")
    prizes = file.table("PRIZE_SECTION", ids, 1, least=0)[:, 0].tolist() if has_prizes else []
    fleet, is_rich = read_fleet(file, depots, clients), has_rich_fleet(file)

    def order(row: int) -> Order:
        times = services[row], releases[row], windows[row][0], windows[row][1]
        value = max(prizes[row], _LEAST_PRIZE) if has_prizes else 0.0
        skills = fleet.skills.get(ids[row], frozenset())
        return Order(str(ids[row]), sizes[row], *times, value, skills=skills)

    usual: Rounding = "one_decimal" if has_windows else "nearest"
    travel, assumed = _travel(file, ids, all_ids, "three_decimals" if is_rich else usual)
    instance = Instance(
        file.text("NAME") or stem(path),
        tuple([placed(order(row), row) for row in range(first, nodes)]),
        travel,
        tuple(
            Depot(row, windows[row][0], windows[row][1], str(node) if first > 1 else "depot")
            for row, node in enumerate(depots)
        ),
        fleet.types,
        fleet.costs if is_rich or has_prizes else None,
        loading="per_request" if "RELEASE_TIME_SECTION" in file.sections else "bulk",
        assumptions=fleet.assumptions + ((_FREE_TO_REJECT,) if 0 in prizes[first:] else ()),
    )
    return Reading(instance, "VRPLIB", NO_CUT_OFF, assumed)


def _node_ids(file: Sections, nodes: int) -> list[int]:
    """Return the ids in a matrix's order: counting up, or as listed if they are not a count."""
    listed = list(file.rows("DEMAND_SECTION", 1))
    first = 0 if 0 in listed else 1
    if all(first <= node < first + nodes for node in listed):
        return list(range(first, first + nodes))
    if len(listed) != nodes:
        problem = f"DEMAND_SECTION has {len(listed)} rows, and DIMENSION is {nodes}"
        raise file.error(file.sections["DEMAND_SECTION"][0], problem)
    if "NODE_COORD_SECTION" in file.sections:
        located = list(file.rows("NODE_COORD_SECTION", 2))
        return located if set(located) == set(listed) else listed
    return listed


def _refuse_unknown_problems(file: Sections) -> None:
    kind = file.text("TYPE").upper()
    if not _TYPE.fullmatch(kind):
        feature = next((f" ({f})" for word, f in _FEATURES.items() if word in kind), "")
        problem = f"TYPE {kind}{feature} is not something that dvrplab can simulate"
        raise file.error(file.values["TYPE"][0], problem)
    file.refuse_others(_KNOWN, _FEATURES)


def _depots(file: Sections, ids: list[int]) -> list[int]:
    if "DEPOT_SECTION" not in file.sections and file.has_end:
        return ids[:1]
    lines = file.lines("DEPOT_SECTION")
    depots = [n for at, text in lines for n in file.numbers(at, text, "DEPOT_SECTION") if n != -1]
    if not depots or len(set(depots).intersection(ids)) != len(depots):
        problem = "DEPOT_SECTION must name one of the nodes, or several once each"
        raise file.error(file.sections["DEPOT_SECTION"][0], problem)
    return list(map(int, depots))


def _travel(
    file: Sections, ids: list[int], all_ids: list[int], usual: Rounding
) -> tuple[Travel, dict[str, str]]:
    """Return the roads, and what was assumed of them.

    SCALE, from LKH-3, is the steps to a unit that legs are rounded to. It changes no unit.
    """
    kind, scale = file.text("EDGE_WEIGHT_TYPE").upper(), file.number("SCALE", least=1) or 1.0
    if kind == "EXPLICIT":
        limits.at_most(len(ids), limits.MATRIX_PLACES, "places in a matrix", file.path)
        drawn = [s for s in ("NODE_COORD_SECTION", "DISPLAY_DATA_SECTION") if s in file.sections]
        row_of = {node: row for row, node in enumerate(all_ids)}
        order = [row_of[node] for node in ids]
        matrix = _matrix(file, len(ids))[np.ix_(order, order)]
        return Travel(file.table(drawn[0], ids, 2) if drawn else None, distances=matrix), {}
    if kind not in ("EUC_2D", "EXACT_2D", "CEIL_2D", "FLOOR_2D"):
        raise InputError(
            f"{file.path}: EDGE_WEIGHT_TYPE is '{kind}', and dvrplab reads EUC_2D, EXACT_2D, "
            "CEIL_2D, FLOOR_2D and EXPLICIT"
        )
    places = file.table("NODE_COORD_SECTION", ids, 2)
    if kind == "EXACT_2D":
        return Travel(places), {}
    if kind == "EUC_2D" and "SCALE" not in file.values:
        return usually_rounded(places, usual)
    if kind != "CEIL_2D" and loses_legs(places, (0.5 if kind == "EUC_2D" else 1) / scale):
        return Travel(places), TOO_CLOSE
    if (kind, scale) in _NAMED_ROUNDINGS:
        return Travel(places, rounding=_NAMED_ROUNDINGS[kind, scale]), {}
    limits.at_most(len(ids), limits.MATRIX_PLACES, "places in a matrix", file.path)
    steps = scale * np.hypot(*(axis[:, None] - axis for axis in places.T))
    if kind == "CEIL_2D":
        whole = np.abs(np.ceil(steps - ROUNDING_GUARD))
    else:
        whole = np.floor(steps + (0.5 if kind == "EUC_2D" else ROUNDING_GUARD))
    return Travel(places, distances=whole / scale), {}


def _matrix(file: Sections, nodes: int) -> Floats:
    name, layout = "EDGE_WEIGHT_SECTION", file.text("EDGE_WEIGHT_FORMAT").upper()
    if layout != "FULL_MATRIX" and layout not in _TRIANGLES:
        choices = ", ".join(["FULL_MATRIX", *_TRIANGLES])
        raise InputError(f"{file.path}: EDGE_WEIGHT_FORMAT is '{layout}'; choose from {choices}")
    rows = [np.array(file.numbers(line, text, name)) for line, text in file.lines(name)]
    weights = np.concatenate([[], *rows])
    side = nodes + (1 if "DIAG" in layout else -1)
    expected = nodes * nodes if layout == "FULL_MATRIX" else nodes * side // 2
    if len(weights) != expected or (weights < 0).any():
        problem = f"{name} needs {expected} numbers, none negative, and has {len(weights)}"
        raise file.error(file.sections[name][0], problem)
    if layout == "FULL_MATRIX":
        matrix = weights.reshape(nodes, nodes)
    else:
        matrix = np.zeros((nodes, nodes))
        matrix[_TRIANGLES[layout](nodes)] = weights
        matrix += matrix.T
    np.fill_diagonal(matrix, 0)
    return matrix
