"""Schedules in and out: schedule.csv, VRPLIB's .sol, and VROOM's solutions."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import groupby
from pathlib import Path

from sim import limits
from sim.clock import format_time
from sim.errors import InputError
from sim.files.saving import save
from sim.files.text import decode, read_bytes
from sim.formats.moments import split_moment
from sim.formats.orders.kinds import KINDS
from sim.formats.orders.names import key_of
from sim.formats.reading import Hints, Reading
from sim.formats.sections import content_lines
from sim.formats.sheets import unguarded, write_csv
from sim.formats.table import WORKBOOK_MAGIC, Cell, Table, as_text, read_table
from sim.log.schedule import Row
from sim.log.verification import Claim, Claims
from sim.model.instance import DEPOT, DEPOT_ID, Instance

COLUMNS = Row._fields
_TIMES = COLUMNS[2:]
_BREAK = "break"
_ROUTE = re.compile(r"(?im)^[ \t]*route[ \t]*#?[ \t]*(\w*)[ \t]*:(.*)")
_COST = re.compile(r"(?im)^[ \t]*cost[ \t]*[:=]?[ \t]*([0-9]{1,18}(?:\.[0-9]+)?)[ \t\r]*$")

Span = tuple[float, float]


def has_kinds(day: Instance) -> bool:
    """Tell whether a day's schedule.csv has the column `kind`."""
    return day.has_pickups or len(day.depots) > 1 or any(k.breaks for k in day.vehicle_types)


def write_schedule(
    rows: Sequence[Row], clock: bool, path: Path, breaks: Mapping[int, Sequence[Span]] | None = None
) -> None:
    """With each vehicle's `breaks`, even if there are none, rows have a `kind`."""

    def spell(time: float | None) -> str | float | None:
        if time is None:
            return None
        return format_time(time, clock, seconds=True) if clock else round(time, 6)

    if breaks is None:
        write_csv(path, COLUMNS, ((*row[:2], *map(spell, row[2:])) for row in rows))
    else:
        kinds = _with_kinds(rows, breaks)
        lines = ((*row[:2], *map(spell, row[2:]), kind) for row, kind in kinds)
        write_csv(path, (*COLUMNS, "kind"), lines)


def _with_kinds(
    rows: Sequence[Row], breaks: Mapping[int, Sequence[Span]]
) -> Iterator[tuple[Row, str]]:
    """A break stands before the first stop whose service, or else arrival, comes after it."""
    for vehicle, own in groupby(rows, lambda row: row.vehicle):
        rests = [Row(vehicle, "", None, None, *span) for span in breaks.get(vehicle, ())]
        for row in own:
            time = max((t for t in (row.depart, row.arrive, row.start) if t is not None), default=0)
            while rests and (rests[0].start or 0.0) < time:
                yield rests.pop(0), _BREAK
            yield row, row.kind
        yield from ((rest, _BREAK) for rest in rests)


def write_solution(rows: Sequence[Row], instance: Instance, cost: float, path: Path) -> None:
    """Write a .sol, where nodes count from 0, the depots first, and a depot is a reload.

    Where vehicles differ, route k is that of vehicle k, and may be empty.
    """
    routes = defaultdict(list)
    for row in rows:
        if row.finish is not None:
            is_second = _is_pair(row.request, instance) and row.kind == "delivery"
            routes[row.vehicle].append(instance.stop_of[row.request] + is_second)
    lines: list[str] = []
    node_of = {stop: node for node, stop in _stops_by_node(instance).items()}
    for vehicle in routes if instance.is_uniform else range(1, max(routes, default=1) + 1):
        stops = routes[vehicle][:-1] if routes[vehicle][-1:] == [DEPOT] else routes[vehicle]
        home = _depot_node(instance, vehicle)
        nodes = [str(home if stop == DEPOT else node_of[stop]) for stop in stops]
        if nodes or not instance.is_uniform:
            lines.append(" ".join([f"Route #{len(lines) + 1}:", *nodes]))
    save(path, "\n".join([*(lines or ["Route #1:"]), f"Cost: {round(cost, 6)}", ""]))


def _is_pair(request: str, day: Instance) -> bool:
    return day.request_at[day.stop_of[request]].is_pair


def _stops_by_node(day: Instance) -> dict[int, int]:
    """A file of pairs numbers its nodes in any order, and each has the place of its number."""
    stops, places = range(1, len(day.stops)), [stop.place for stop in day.stops]
    if day.has_pairs and len(day.depots) == 1 and sorted(places[1:]) == [*stops]:
        return {places[stop]: stop for stop in stops}
    return dict(enumerate(stops, len(day.depots)))


def _depot_node(day: Instance, vehicle: int) -> int:
    return day.depots.index(day.view_of(vehicle - 1).depot)


def read_schedule(
    path: Path, instance: Instance, hints: Hints, reading: Reading | None = None
) -> Claims:
    """`reading` is that of the day's file, which a VROOM solution needs."""
    data = read_bytes(path, limits.TABLE_BYTES)
    if not data.startswith(WORKBOOK_MAGIC):
        text, _ = decode(data, path, hints.encoding)
        if text.lstrip().startswith("{"):
            from sim.formats.vroom.solution import read_vroom_solution

            return read_vroom_solution(text, path, instance, reading)
        if _ROUTE.search(text):
            cost = _COST.search(text)
            return Claims(_read_solution(text, path, instance), Decimal(cost[1]) if cost else None)
    return Claims(_read_rows(path, instance, hints))


def _read_solution(text: str, path: Path, instance: Instance) -> dict[str, list[Claim]]:
    routes: dict[str, list[Claim]] = {}
    first, stops = len(instance.depots), _stops_by_node(instance)
    last, what = first + len(stops) - 1, "stop" if instance.has_pairs else "request"
    for line, content in content_lines(text):
        if not (match := _ROUTE.fullmatch(content)):
            continue
        vehicle = str(len(routes) + 1) if instance.is_uniform else _number(match[1], instance)
        if vehicle is None or vehicle in routes:
            raise InputError(f"{path}, line {line}: {_needs_number(instance)}, once")
        claims = []
        for word in match[2].replace(",", " ").split():
            node = int(word) if re.fullmatch("[0-9]{1,9}", word) else -1
            if not (first <= node <= last or node == _depot_node(instance, int(vehicle))):
                known = f"the instance has {what}s {first} to {last}"
                raise InputError(f"{path}, line {line}: '{word}' is not a {what}; {known}")
            stop = stops.get(node, DEPOT)
            is_second = instance.first_stop(stop) != stop
            claims.append(Claim(instance.request_at[stop].id, is_second=is_second))
        routes[vehicle] = [*claims, Claim(DEPOT_ID)]
    return routes


def _number(text: str, day: Instance) -> str | None:
    """Return a vehicle's number in its plain spelling, if the fleet has it."""
    number = int(text) if re.fullmatch("[0-9]{1,9}", text) else 0
    return str(number) if 1 <= number <= (day.numbering.size or limits.VEHICLES) else None


def _needs_number(day: Instance) -> str:
    most = f" to {day.numbering.size}" if day.numbering.size else ""
    return f"this day's vehicles differ, so each must be given by its number, from 1{most}"


def _read_rows(path: Path, instance: Instance, hints: Hints) -> dict[str, list[Claim]]:
    def score(names: list[str]) -> int:
        return sum(name.lower() in COLUMNS for name in names)

    table = read_table(path, Hints(encoding=hints.encoding), score, 3 * limits.REQUESTS)
    header = [name.lower() for name in table.header]
    if header.count("vehicle") != 1 or header.count("request") != 1:
        raise InputError(
            f"{path}: a schedule needs the columns vehicle and request, once each, and may have "
            f"{', '.join(_TIMES)}; or it is a .sol file with lines such as `Route #1: 3 7`"
        )
    times = {name: header.index(name) for name in _TIMES if name in header}
    table.learn_decimal_mark(list(times.values()))
    spellings = _spellings(instance)
    vehicle, request = header.index("vehicle"), header.index("request")
    routes: dict[str, list[Claim]] = defaultdict(list)
    breaks: dict[str, list[Span]] = defaultdict(list)
    seen: set[str] = set()  # without a `kind`, a pair's first row is its pickup
    for row, cells in table.rows:
        if cells[vehicle] == "":
            raise table.error(row, vehicle, "the cell is empty")
        written = unicodedata.normalize("NFKC", as_text(cells[vehicle]))
        label: str | None = written
        if not instance.is_uniform:
            label = _number(written.removesuffix(".0"), instance)
        if label is None:
            raise table.error(row, vehicle, _needs_number(instance))
        given = {key: _time(table, row, c, cells[c]) for key, c in times.items() if cells[c] != ""}
        kind = key_of(as_text(cells[header.index("kind")])) if "kind" in header else ""
        if kind == _BREAK:
            if {"start", "finish"} <= given.keys():
                breaks[label].append((given["start"], given["finish"]))
            continue
        name = _request_named(as_text(cells[request]), spellings)
        if name is None:
            raise table.error(row, request, f"the instance has no request '{cells[request]}'")
        passed_by = {"start", "finish"} <= times.keys() and given.keys() == {"depart", "arrive"}
        is_second = name in seen and _is_pair(name, instance)
        if kind and name != DEPOT_ID and instance.has_pickups:
            kinds = [stop.kind for stop in instance.request_at[instance.stop_of[name]].stops]
            if KINDS.get(kind) not in kinds:
                problem = f"request {name} has a {' and a '.join(kinds)}, and no '{kind}'"
                raise table.error(row, header.index("kind"), problem)
            is_second = KINDS[kind] != kinds[0]
        seen.add(name)
        routes[label].append(Claim(name, not passed_by, **given, is_second=is_second))
    for label in breaks.keys() & routes.keys():
        routes[label] = [_with_rest(claim, breaks[label]) for claim in routes[label]]
    return dict(routes)


def _with_rest(claim: Claim, breaks: Sequence[Span]) -> Claim:
    if claim.depart is None or claim.arrive is None:
        return claim
    overlaps = (min(end, claim.arrive) - max(start, claim.depart) for start, end in breaks)
    return claim._replace(rest=sum(overlap for overlap in overlaps if overlap > 0))


def _spellings(instance: Instance) -> dict[str, str]:
    """Map each id to itself, and also its form after a spreadsheet has dropped leading zeros."""
    bare = {name: name.lstrip("0") for name in instance.stop_of if name.isdigit()}
    uses = Counter(bare.values())
    shortened = {short: name for name, short in bare.items() if uses[short] == 1 and short}
    return {"0": DEPOT_ID} | shortened | {name: name for name in instance.stop_of}


def _request_named(text: str, spellings: Mapping[str, str]) -> str | None:
    forms = (text, unguarded(text), text.removesuffix(".0"))
    name = next((spellings[form] for form in forms if form in spellings), None)
    return name or (DEPOT_ID if text.lower() == DEPOT_ID else None)


def _time(table: Table, row: int, column: int, cell: Cell) -> float:
    if not isinstance(cell, int | float):
        try:
            if (minutes := split_moment(cell).minutes) is not None:
                return minutes
        except ValueError as error:
            raise table.error(row, column, str(error)) from None
    return table.number(row, column, cell)
