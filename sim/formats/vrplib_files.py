"""VRPLIB instances, with the rounding that each benchmark family is scored by."""

import math
import re
from collections.abc import Callable
from pathlib import Path

import numpy as np

from sim import limits
from sim.errors import InputError
from sim.formats.reading import NO_CUT_OFF, Reading
from sim.formats.sections import Sections, read_sections
from sim.instance import Fleet, Instance, Request
from sim.travel import Floats, Rounding, Travel

_KNOWN = {
    *("NAME", "TYPE", "DIMENSION", "CAPACITY", "VEHICLES", "SERVICE_TIME", "NODE_COORD_TYPE"),
    *("EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "EDGE_WEIGHT_SECTION", "NODE_COORD_SECTION"),
    *("DISPLAY_DATA_TYPE", "DISPLAY_DATA_SECTION", "DEMAND_SECTION", "DEPOT_SECTION"),
    *("SERVICE_TIME_SECTION", "TIME_WINDOW_SECTION", "RELEASE_TIME_SECTION"),
    "VEHICLES_RELOAD_DEPOT_SECTION",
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

# A column-wise triangle lists the same numbers as the opposite row-wise one.
_TRIANGLES: dict[str, Callable[[int], tuple[np.ndarray, ...]]] = {
    **dict.fromkeys(("LOWER_ROW", "UPPER_COL"), lambda n: np.tril_indices(n, -1)),
    **dict.fromkeys(("UPPER_ROW", "LOWER_COL"), lambda n: np.triu_indices(n, 1)),
    **dict.fromkeys(("LOWER_DIAG_ROW", "UPPER_DIAG_COL"), np.tril_indices),
    **dict.fromkeys(("UPPER_DIAG_ROW", "LOWER_DIAG_COL"), np.triu_indices),
}


def is_vrplib(text: str) -> bool:
    return re.search(r"(?im)^\s*(DIMENSION|EDGE_WEIGHT_TYPE)\s*:", text[:5000]) is not None


def read_vrplib(text: str, path: Path) -> Reading:
    file = read_sections(text, path)
    _refuse_unknown_problems(file)
    nodes = file.count("DIMENSION", 1, limits.REQUESTS + 1)
    if nodes is None:
        raise InputError(f"{path}: has no DIMENSION")
    numbered = list(file.rows("DEMAND_SECTION", 1))
    first = 0 if 0 in numbered else 1
    all_ids = list(range(first, first + nodes))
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
    requests = [
        Request(str(node), size, service, release, *window)
        for node, size, service, release, window in zip(
            ids, sizes, services, releases, windows, strict=True
        )
    ]
    vehicles = file.count("VEHICLES", 1, limits.VEHICLES)
    travel = _travel(file, ids, first, "one_decimal" if has_windows else "nearest")
    instance = Instance(
        file.text("NAME") or path.stem,
        tuple(requests[1:]),
        travel,
        opens=windows[0][0],
        closes=windows[0][1],
        fleet=Fleet(vehicles, file.positive("CAPACITY") or math.inf, _reloads(file, vehicles)),
        loading="per_request" if "RELEASE_TIME_SECTION" in file.sections else "bulk",
    )
    return Reading(instance, "VRPLIB", NO_CUT_OFF, assumed_rounding(travel))


def assumed_rounding(travel: Travel) -> dict[str, str]:
    if travel.rounding == "none":
        return {}
    how = "rounded to whole numbers" if travel.rounding == "nearest" else "cut to one decimal"
    return {"rounding": f"Legs are {how}, as this benchmark family is scored"}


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


def _travel(file: Sections, ids: list[int], first: int, rounding: Rounding) -> Travel:
    kind = file.text("EDGE_WEIGHT_TYPE").upper()
    if kind in ("EUC_2D", "EXACT_2D"):
        places = file.table("NODE_COORD_SECTION", ids, 2)
        return Travel(places, rounding=rounding if kind == "EUC_2D" else "none")
    if kind not in ("EXPLICIT", "CEIL_2D", "FLOOR_2D"):
        raise InputError(
            f"{file.path}: EDGE_WEIGHT_TYPE is '{kind}', and dvrplab reads EUC_2D, EXACT_2D, "
            "CEIL_2D, FLOOR_2D and EXPLICIT"
        )
    limits.at_most(len(ids), limits.MATRIX_PLACES, "places in a matrix", file.path)
    if kind == "EXPLICIT":
        drawn = [s for s in ("NODE_COORD_SECTION", "DISPLAY_DATA_SECTION") if s in file.sections]
        order = np.array(ids) - first
        matrix = _matrix(file, len(ids))[np.ix_(order, order)]
        return Travel(file.table(drawn[0], ids, 2) if drawn else None, distances=matrix)
    places = file.table("NODE_COORD_SECTION", ids, 2)
    exact = np.hypot(*(axis[:, None] - axis for axis in places.T))
    return Travel(places, distances=np.ceil(exact) if kind == "CEIL_2D" else np.floor(exact))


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
