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
from sim.model.fleet import VehicleType
from sim.model.instance import simple_day
from sim.model.request import Order
from sim.model.travel import ROUNDING_GUARD, Floats, Rounding, Travel

_KNOWN = {
    *("NAME", "TYPE", "DIMENSION", "CAPACITY", "VEHICLES", "SERVICE_TIME", "NODE_COORD_TYPE"),
    *("EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "EDGE_WEIGHT_SECTION", "NODE_COORD_SECTION"),
    *("DISPLAY_DATA_TYPE", "DISPLAY_DATA_SECTION", "DEMAND_SECTION", "DEPOT_SECTION"),
    *("SERVICE_TIME_SECTION", "TIME_WINDOW_SECTION", "RELEASE_TIME_SECTION"),
    *("VEHICLES_RELOAD_DEPOT_SECTION", "SCALE"),
}
_FEATURES = {
    "PICKUP": "paired pickups and deliveries",
    "PD": "paired pickups and deliveries",
    "RELOADS": "a limit on reloads",
    "MD": "several depots",
    "DEPOT": "several depots",
    "BACKHAUL": "backhauls",
    "VRPB": "backhauls",
    "PRIZE": "optional requests with prizes",
    "DISTANCE": "a limit on a route's length",
    "DURATION": "a limit on a route's duration",
    "CAPACITY": "vehicles that differ",
    "VEHICLES": "vehicles that differ",
    "HF": "vehicles that differ",
    "OVRP": "open routes",
}
_TYPE = re.compile(r"(A?C|MT|D)?VRP(TW)?R?|")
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
    depot = _depot(file, all_ids)
    ids = [depot, *(node for node in all_ids if node != depot)]

    sizes = file.column("DEMAND_SECTION", ids, 0.0, least=0)
    services = file.column("SERVICE_TIME_SECTION", ids, file.number("SERVICE_TIME") or 0.0, least=0)
    if "SERVICE_TIME_SECTION" in file.sections and services[0]:
        raise InputError(f"{path}: has a service time at the depot, which dvrplab cannot simulate")
    releases = file.column("RELEASE_TIME_SECTION", ids, 0.0, least=0)
    has_windows = "TIME_WINDOW_SECTION" in file.sections or "TW" in file.text("TYPE").upper()
    windows = [[0.0, math.inf], *[[-math.inf, math.inf]] * (nodes - 1)]
    if has_windows:
        windows = file.table("TIME_WINDOW_SECTION", ids, 2).tolist()
    orders = [
        Order(str(node), size, service, release, *window)
        for node, size, service, release, window in zip(
            ids, sizes, services, releases, windows, strict=True
        )
    ]
    vehicles = file.count("VEHICLES", 1, limits.VEHICLES)
    travel, assumed = _travel(file, ids, all_ids, "one_decimal" if has_windows else "nearest")
    instance = simple_day(
        file.text("NAME") or stem(path),
        tuple(orders[1:]),
        travel,
        opens=windows[0][0],
        closes=windows[0][1],
        vehicles=VehicleType(
            vehicles, file.positive("CAPACITY") or math.inf, _reloads(file, vehicles)
        ),
        loading="per_request" if "RELEASE_TIME_SECTION" in file.sections else "bulk",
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
        placed = list(file.rows("NODE_COORD_SECTION", 2))
        return placed if set(placed) == set(listed) else listed
    return listed


def _refuse_unknown_problems(file: Sections) -> None:
    kind = file.text("TYPE").upper()
    if not _TYPE.fullmatch(kind):
        feature = next((f" ({f})" for word, f in _FEATURES.items() if word in kind), "")
        problem = f"TYPE {kind}{feature} is not something that dvrplab can simulate"
        raise file.error(file.values["TYPE"][0], problem)
    file.refuse_others(_KNOWN, _FEATURES)


def _depot(file: Sections, ids: list[int]) -> int:
    if "DEPOT_SECTION" not in file.sections and file.has_end:
        return ids[0]
    lines = file.lines("DEPOT_SECTION")
    line = file.sections["DEPOT_SECTION"][0]
    depots = [n for at, text in lines for n in file.numbers(at, text, "DEPOT_SECTION") if n != -1]
    if len(depots) > 1:
        raise file.error(line, "there are several depots, and dvrplab can simulate only one")
    if not depots or depots[0] not in ids:
        raise file.error(line, "DEPOT_SECTION must name one of the nodes")
    return int(depots[0])


def _reloads(file: Sections, vehicles: int | None) -> bool:
    name = "VEHICLES_RELOAD_DEPOT_SECTION"
    if name in file.sections and len(file.rows(name, 1)) != vehicles:
        problem = "only some vehicles may reload, and dvrplab cannot simulate vehicles that differ"
        raise file.error(file.sections[name][0], problem)
    return name in file.sections or file.text("TYPE").upper().startswith("MT")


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
