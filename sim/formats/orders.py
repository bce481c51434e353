"""Order logs: one order a row, in CSV, TSV or a workbook."""

import datetime as dt
import math
import re
from collections.abc import Mapping
from functools import partial
from pathlib import Path

import numpy as np

from sim import limits
from sim.clock import format_time, parse_clock
from sim.errors import InputError
from sim.formats.moments import split_moment
from sim.formats.order_columns import find_columns, header_score, minutes_per_unit
from sim.formats.order_places import missing_places, read_places
from sim.formats.order_times import OrderTimes
from sim.formats.reading import NO_CUT_OFF, Hints, Reading
from sim.formats.sheets import unguarded, write_csv
from sim.formats.table import Cell, Row, Table, as_text, read_table
from sim.instance import DEPOT_ID, Instance, Request
from sim.travel import Travel

CITY_KMH = 30.0
ROAD_DETOUR = 1.3
SERVICE_MINUTES = 5.0
_TOTAL = re.compile(r"((grand |sub)?totals?|sum):?", re.IGNORECASE)


def read_orders(path: Path, hints: Hints) -> Reading:
    score = partial(header_score, mapped=hints.columns)
    table = read_table(path, hints, score, limits.REQUESTS + 1)
    columns = find_columns(table, hints.columns)
    if not (hints.has_matrix or {"lat", "lon"} <= columns.keys() or {"x", "y"} <= columns.keys()):
        raise missing_places(table)
    table.learn_decimal_mark([c for role, c in columns.items() if role not in ("id", "date")])
    ids = _ids(table, columns.get("id"))
    if not set(ids) - {DEPOT_ID}:
        raise InputError(f"{path}: has a header but no orders")
    times = OrderTimes(table, columns, hints)
    today = times.day()
    indexes = [index for index in today if ids[index] != DEPOT_ID]
    assumed = _assumptions(table, columns, times.clock)
    requests = tuple(
        _request(table, columns, table.rows[i], ids[i], today[i], times.clock) for i in indexes
    )

    depot = [ids.index(DEPOT_ID)] if DEPOT_ID in ids else []
    places = read_places(table, columns, [table.rows[index] for index in (*depot, *indexes)])
    if places is not None and not depot:
        places = np.vstack([np.median(places, axis=0), places])
        x, y = places[0]
        spot = f"lat {y:g}, lon {x:g}" if "lat" in columns else f"x {x:g}, y {y:g}"
        assumed["depot.at"] = f"The depot is in the middle of the orders, at {spot}"
    _, opens, closes = today[depot[0]] if depot and depot[0] in today else (None, None, None)
    travel = Travel(
        places,
        geographic="lat" in columns,
        speed=CITY_KMH / 60 if times.clock else 1.0,
        detour=ROAD_DETOUR if "lat" in columns else 1.0,
    )
    instance = Instance(
        path.stem,
        requests,
        travel,
        opens=-math.inf if opens is None else opens,
        closes=math.inf if closes is None else closes,
        clock=times.clock,
        assumptions=(*table.notes, *_blank_cells(table, columns, indexes, ids)),
    )
    names = {role: table.header[column] for role, column in columns.items()}
    all_ids = tuple(name for name in ids if name != DEPOT_ID)
    return Reading(instance, "order log", NO_CUT_OFF, assumed, names, all_ids)


def write_orders(instance: Instance, path: Path, delimiter: str = ",") -> None:
    """Write an order log. Its first row, `depot`, has the depot's place and hours."""
    places = instance.travel.coordinates
    if places is None:
        raise InputError(f"{path}: an order log needs coordinates; write .json instead")

    def spell(time: float) -> str | float:
        if math.isinf(time):
            return ""
        return format_time(time, clock=True, seconds=True) if instance.clock else time

    depot = Request(DEPOT_ID, 0, 0, instance.opens, instance.opens, instance.closes)
    axes = ("lon", "lat") if instance.travel.geographic else ("x", "y")
    rows = (
        (r.id, *place, spell(max(r.release, instance.opens)), r.size, r.service, *window)
        for r, place in zip((depot, *instance.requests), places.tolist(), strict=True)
        if (window := (spell(r.earliest), spell(r.latest)))
    )
    header = ("id", *axes, "release", "size", "service", "window_start", "window_end")
    write_csv(path, header, rows, delimiter)


def _ids(table: Table, column: int | None) -> list[str]:
    if column is None:
        return [str(number) for number in range(1, len(table.rows) + 1)]
    first_row: dict[str, int] = {}
    for row, cells in table.rows:
        name = unguarded(as_text(cells[column]))
        name = DEPOT_ID if name.lower() == DEPOT_ID else name
        if not name:
            raise table.error(row, column, "the id is empty; give the order one, or delete the row")
        if _TOTAL.fullmatch(name):
            raise table.error(row, column, f"'{name}' looks like a sum of the rows; delete the row")
        if name in first_row:
            problem = f"the id '{name}' is on row {first_row[name]} too; give each order its own"
            raise table.error(row, column, f"{problem}, or name another column as columns.id")
        first_row[name] = row
    return list(first_row)


def _request(
    table: Table,
    columns: Mapping[str, int],
    numbered: Row,
    name: str,
    times: list[float | None],
    clock: bool,
) -> Request:
    row, cells = numbered
    release, earliest, latest = times
    if earliest is not None and latest is not None and latest < earliest:
        raise table.error(
            row,
            None,
            f"the window ends at {format_time(latest, clock)}, before it starts at "
            f"{format_time(earliest, clock)}. Swap the two, or add dates if it runs past midnight.",
        )
    amounts = {"size": 1.0, "service": SERVICE_MINUTES if clock else 0.0}
    for role in amounts:
        if role in columns and (cell := cells[columns[role]]) != "":
            read = _duration if role == "service" else Table.number
            amounts[role] = read(table, row, columns[role], cell)
            if amounts[role] < 0:
                raise table.error(
                    row, columns[role], f"the {role} is {cell}; it cannot be negative"
                )
    return Request(
        name,
        amounts["size"],
        amounts["service"],
        release=-math.inf if release is None else release,
        earliest=-math.inf if earliest is None else earliest,
        latest=math.inf if latest is None else latest,
    )


def _duration(table: Table, row: int, column: int, cell: Cell) -> float:
    if isinstance(cell, dt.time | dt.timedelta):
        return split_moment(cell).minutes or 0.0
    if isinstance(cell, str) and (minutes := parse_clock(cell)) is not None:
        return minutes
    return table.number(row, column, cell) * (minutes_per_unit(table.header[column]) or 1.0)


def _assumptions(table: Table, columns: Mapping[str, int], clock: bool) -> dict[str, str]:
    assumed = {
        "fleet.vehicles": "There are as many vehicles as needed",
        "fleet.capacity": "Vehicles have no capacity limit",
        "fleet.speed": f"Vehicles drive at {CITY_KMH:g} km/h" if clock else "The speed is 1",
    }
    if "lat" in columns:
        assumed["travel.detour"] = f"Roads are {ROAD_DETOUR} times the great-circle distance"
    if "service" not in columns:
        takes = f"{SERVICE_MINUTES:g} minutes" if clock else "no time"
        assumed["service_time"] = f"Each stop takes {takes}"
    if "id" not in columns:
        assumed["columns.id"] = "Orders are numbered from 1, down the file"
    if "size" not in columns:
        assumed["columns.size"] = "Each order has size 1"
    if "release" not in columns:
        assumed["columns.release"] = "Every order is known at opening"
    if unused := [n for i, n in enumerate(table.header) if n and i not in columns.values()]:
        assumed["columns"] = f"These columns do not matter: {', '.join(unused)}"
    return assumed


def _blank_cells(
    table: Table, columns: Mapping[str, int], indexes: list[int], ids: list[str]
) -> list[str]:
    """An empty window is no limit, as anyone would read it. Other blanks are worth a word."""
    meanings = {
        "release": "are known at opening",
        "size": "have size 1",
        "service": "take the default service time",
    }
    notes = []
    for role in (role for role in meanings if role in columns):
        if blank := [i for i in indexes if table.rows[i][1][columns[role]] == ""]:
            notes.append(
                f"{len(blank)} orders have an empty '{table.header[columns[role]]}' and "
                f"{meanings[role]}; the first is {ids[blank[0]]}, on row {table.rows[blank[0]][0]}."
            )
    return notes
