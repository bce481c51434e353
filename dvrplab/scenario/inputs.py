"""Reading the files of a scenario: the instance, which may be a log, and its road matrices."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np

from dvrplab.scenario.files import find_file
from dvrplab.scenario.optimizers import is_safe
from dvrplab.scenario.schema import Roads, Scenario
from sim.errors import InputError
from sim.formats.matrices import read_matrix, read_osrm
from sim.formats.order_columns import MINUTES_IN
from sim.formats.reading import Hints, Reading
from sim.formats.registry import read_instance
from sim.formats.text import open_binary
from sim.log_reader import GZIP_MAGIC, LogReader
from sim.policy import Policy

POLICY_KEYS = tuple(Policy.__dataclass_fields__)
INPUT_KEYS = {"instance", "date", "columns", "read", "travel"}


def hints_of(scenario: Scenario) -> Hints:
    roads = scenario.travel
    return Hints(
        columns=scenario.columns.model_dump(exclude_none=True),
        date=None if scenario.date == "all" else scenario.date,
        has_matrix=bool(roads.distances or roads.durations or roads.osrm),
        **scenario.read.model_dump(),
    )


def read_inputs(scenario: Scenario, folder: Path) -> Reading | None:
    """Return what the files say; None for a generated day."""
    hints = hints_of(scenario)
    if scenario.instance is None:
        if hints.has_matrix:
            raise InputError("travel: a matrix needs an `instance` whose places it connects")
        return None
    path = find_file(scenario.instance, folder)
    reading = _from_log(path) if is_log(path) else read_instance(path, hints)
    if reading.kind != "order log" and (hints.columns or hints.date):
        raise InputError(
            f"{path}: is a {reading.kind} file; `columns` and `date` are for order logs"
        )
    return _with_matrices(reading, scenario.travel, folder, hints) if hints.has_matrix else reading


def is_log(path: Path) -> bool:
    with open_binary(path) as file:
        head = file.read(200)
    return head.startswith(GZIP_MAGIC) or path.suffix == ".jsonl" or b'"event":"header"' in head


def _from_log(path: Path) -> Reading:
    """Take a log's requests, with its settings as the defaults."""
    log = LogReader(path)
    logged = log.header["scenario"]
    defaults = {key: logged[key] for key in (*POLICY_KEYS, "disruptions", "seed") if key in logged}
    if is_safe(logged.get("optimizer")):
        return Reading(log.instance, "log", defaults | {"optimizer": logged["optimizer"]})
    note = "The default optimizer takes the place of the log's, which runs only if named again"
    return Reading(log.instance, "log", defaults, {"optimizer": note})


def _with_matrices(reading: Reading, roads: Roads, folder: Path, hints: Hints) -> Reading:
    ids = [request.id for request in reading.instance.requests]
    all_ids = reading.all_ids or ids
    tables = read_osrm(find_file(roads.osrm, folder), ids, all_ids) if roads.osrm else {}
    scales = {
        "distances": 1.0 if roads.distance_unit == "km" else 1e-3,
        "durations": MINUTES_IN[roads.duration_unit[0]],
    }
    for name, scale in scales.items():
        if file := getattr(roads, name):
            tables[name] = read_matrix(find_file(file, folder), ids, all_ids, hints) * scale
    closed = np.logical_or.reduce([np.isinf(table) for table in tables.values()])
    tables = {name: np.where(closed, math.inf, table) for name, table in tables.items()}
    travel, assumed = reading.instance.travel, dict(reading.assumed)
    if "distances" in tables:
        travel = replace(travel, distances=tables["distances"], detour=1.0, rounding="none")
        assumed.pop("travel.detour", None)
        assumed.pop("rounding", None)
    if "durations" in tables:
        travel = replace(travel, durations=tables["durations"])
        if travel.distances is not None or travel.coordinates is not None:
            assumed.pop("fleet.speed", None)
    return replace(reading, instance=replace(reading.instance, travel=travel), assumed=assumed)
