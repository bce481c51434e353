"""Laying a scenario's road matrices over the day that its file gives."""

import math
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from dvrplab.scenario.day import with_depot_at
from dvrplab.scenario.files import find_file
from dvrplab.scenario.schema import Scenario
from sim.errors import InputError
from sim.formats.matrices import cleaned, read_matrix
from sim.formats.osrm import read_osrm
from sim.formats.reading import KM_IN, MINUTES_IN, Hints, Reading
from sim.model.instance import DEPOT, Instance

# Half a metre and half a second: -1 is a common way to write "no road", in any unit.
_ROUNDING_ERROR = {"distances": 0.0005, "durations": 0.5 / 60}


def with_matrices(reading: Reading, scenario: Scenario, folder: Path, hints: Hints) -> Reading:
    day, all_days = reading.instance, None
    if reading.all_days is not None:
        with suppress(InputError):  # the matrices may be for this day alone
            all_days = _on_roads(reading.all_days, reading, scenario, folder, hints)
    if all_days is None:
        day = _on_roads(day, reading, scenario, folder, hints)
    else:
        travel = all_days.among([all_days.stop_of[r.id] for r in day.orders]).travel
        day = replace(day, travel=travel, assumptions=(*day.assumptions, *all_days.assumptions))
    return replace(
        reading, instance=day, all_days=all_days, assumed=_assumed(reading, day, scenario)
    )


def _on_roads(
    day: Instance, reading: Reading, scenario: Scenario, folder: Path, hints: Hints
) -> Instance:
    roads, listing, notes = scenario.travel, reading.listing, list(day.assumptions)
    if scenario.depot.at is not None:
        day = replace(day, travel=with_depot_at(day.travel, scenario.depot.at))
    travel = day.travel
    if roads.osrm:
        is_known = scenario.depot.at is not None or "depot.at" not in reading.assumed
        travel = read_osrm(
            find_file(roads.osrm, folder), day, listing, notes, is_depot_known=is_known
        )
    tables: dict[str, Any] = {"distances": travel.distances, "durations": travel.durations}
    scales = {"distances": KM_IN[roads.distance_unit], "durations": MINUTES_IN[roads.duration_unit]}
    for name, scale in scales.items():
        if file := getattr(roads, name):
            path = find_file(file, folder)
            figures = read_matrix(path, day, listing, hints, notes)
            tables[name] = cleaned(figures, _ROUNDING_ERROR[name] / scale, path, notes) * scale
    tables = {name: table for name, table in tables.items() if table is not None}
    closed = np.logical_or.reduce([np.isinf(table) for table in tables.values()])
    tables = {name: np.where(closed, math.inf, table) for name, table in tables.items()}
    travel = replace(travel, **tables)
    if travel.distances is not None:
        travel = replace(travel, detour=1.0, rounding="none")
    return replace(day, travel=travel, assumptions=tuple(dict.fromkeys(notes)))


def _assumed(reading: Reading, day: Instance, scenario: Scenario) -> dict[str, str]:
    roads, travel, assumed = scenario.travel, day.travel, dict(reading.assumed)
    settled = set()
    if travel.distances is not None:
        settled |= {"travel.detour", "rounding", "read.coordinate_unit"}
    if travel.durations is not None and (
        travel.distances is not None or travel.coordinates is not None
    ):
        settled.add("fleet.speed")
    if "depot.at" in assumed:
        is_moved = (travel.points[DEPOT] != reading.instance.travel.points[DEPOT]).any()
        shown = "where OSRM's reply has it" if is_moved else "amid the orders"
        assumed["depot.at"] = f"The matrix places the depot, and the map shows it {shown}"
    if roads.distances:
        unit = "km" if day.clock else "the day's own unit"
        assumed["travel.distance_unit"] = f"{Path(roads.distances).name} is in {unit}"
    if roads.durations:
        unit = "minutes" if day.clock else "the day's own unit"
        assumed["travel.duration_unit"] = f"{Path(roads.durations).name} is in {unit}"
    return {key: note for key, note in assumed.items() if key not in settled}
