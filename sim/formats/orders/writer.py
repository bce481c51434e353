"""Writing a day as an order log."""

import math
from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path

from sim.clock import format_time
from sim.errors import InputError
from sim.formats.orders.ends import ENDS
from sim.formats.orders.pair_columns import PLACE_ROLES, STOP_ROLES
from sim.formats.sheets import write_csv
from sim.log.schedule import Row
from sim.model.instance import DEPOT, DEPOT_ID, Instance
from sim.model.request import Order


def write_orders(
    instance: Instance, path: Path, labels: Sequence[str] | None = None, delimiter: str = ","
) -> None:
    """Write an order log. Its first row, `depot`, has the first depot's place, hours and loading.

    `labels` has the label of each stop's place, by which the log finds its matrix again.
    """
    columns = _columns(instance, path, labels)
    write_csv(path, tuple(columns), zip(*columns.values(), strict=True), delimiter)


def write_outcomes(day: Instance, schedule: Iterable[Row], path: Path, date: str | None) -> None:
    """Write a day as an operation would export it: each order, who served it, and when.

    It has no service times and no row for the depot, so that the files of many days can be joined.
    """
    if day.legs.coordinates is None:
        raise InputError(f"{path}: an order log needs coordinates; export the schedule instead")
    made = {(row.request, row.kind): row for row in schedule if row.finish is not None}
    columns = {
        name: cells[1:]
        for name, cells in _columns(day, path, None).items()
        if not name.endswith("service") and any(cell != "" for cell in cells[1:])
    }
    axes = ("lon", "lat") if day.travel.geographic else ("x", "y")
    for axis, value in zip(axes, day.legs.coordinates[DEPOT].tolist(), strict=True):
        columns[f"depot_{axis}"] = [value] * len(day.requests)
    if date:
        columns["date"] = [date] * len(day.requests)
    firsts, lasts = ([made.get((r.id, r.stops[i].kind)) for r in day.requests] for i in (0, -1))
    columns["vehicle"] = [row.vehicle if row else "" for row in firsts]
    for prefix, rows in (("pickup_", firsts), ("", lasts))[not day.has_pairs :]:
        columns[f"{prefix}arrival"] = [_spelt(row.arrive if row else None, day) for row in rows]
        columns[f"{prefix}done"] = [_spelt(row.finish if row else None, day) for row in rows]
    write_csv(path, tuple(columns), zip(*columns.values(), strict=True))


def _spelt(time: float | None, day: Instance) -> str | float:
    if time is None or math.isinf(time):
        return ""
    return format_time(time, clock=True, seconds=True) if day.clock else time


def _columns(
    instance: Instance, path: Path, labels: Sequence[str] | None
) -> dict[str, Sequence[object]]:
    places: dict[str, Sequence[object]] = {"place": labels} if labels else {}
    if (coordinates := instance.legs.coordinates) is not None:
        axes = ("lon", "lat") if instance.travel.geographic else ("x", "y")
        places |= zip(axes, coordinates.T.tolist(), strict=True)
    if not places:
        raise InputError(f"{path}: an order log needs coordinates; write .json instead")

    spell = partial(_spelt, day=instance)
    home = instance.depots[0]
    rows = [Order(DEPOT_ID, 0, home.loading_time or 0, home.opens, home.opens, home.closes)]
    rows += instance.orders
    size, *further = instance.units or ("size",)
    columns: dict[str, Sequence[object]] = {
        "id": [r.id for r in rows],
        **places,
        "release": [spell(max(r.release, instance.opens)) for r in rows],
        size: [r.size for r in rows],
        **{u: [0, *(r.further_sizes[i] for r in rows[1:])] for i, u in enumerate(further)},
        "service": [r.service for r in rows],
        "window_start": [spell(r.earliest) for r in rows],
        "window_end": [spell(r.latest) for r in rows],
    }
    optional: dict[str, Sequence[object]] = {
        "value": [r.value or "" for r in rows],
        "skills": [";".join(sorted(r.skills)) for r in rows],
        "depot": [r.depot or "" for r in rows],
    }
    columns |= {name: cells for name, cells in optional.items() if any(cells)}
    return _a_row_a_request(instance, columns) if instance.has_pickups else columns


def _a_row_a_request(
    day: Instance, by_stop: dict[str, Sequence[object]]
) -> dict[str, Sequence[object]]:
    """Give each end its own columns. The depot's row has its figures in the pickup's."""
    firsts = list(day.stop_of.values())
    stops = {"pickup": {DEPOT: DEPOT}, "delivery": {}}
    for stop in range(1, len(day.stops)):
        stops[day.stops[stop].kind][day.first_stop(stop)] = stop
    kinds = ["pair" if day.partners[stop] else day.stops[stop].kind for stop in firsts]
    columns: dict[str, Sequence[object]] = {"id": [], "kind": kinds}
    columns |= {
        n: [cells[s] for s in firsts] for n, cells in by_stop.items() if n not in STOP_ROLES
    }
    for end in ENDS:
        for name in filter(STOP_ROLES.__contains__, by_stop):
            cells, absent = by_stop[name], DEPOT_ID if name in PLACE_ROLES else ""
            own = stops[end]
            columns[f"{end}_{name}"] = [cells[own[s]] if s in own else absent for s in firsts]
    return columns
