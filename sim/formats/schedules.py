"""Schedules in and out: schedule.csv, and VRPLIB's .sol."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from decimal import Decimal
from pathlib import Path

from sim import limits
from sim.clock import format_time
from sim.errors import InputError
from sim.files.saving import saving
from sim.files.text import decode, read_bytes
from sim.formats.moments import split_moment
from sim.formats.reading import Hints
from sim.formats.sections import content_lines
from sim.formats.sheets import unguarded, write_csv
from sim.formats.table import WORKBOOK_MAGIC, Cell, Table, as_text, read_table
from sim.log.schedule import Row
from sim.log.verification import Claim
from sim.model.instance import DEPOT, DEPOT_ID, Instance

COLUMNS = Row._fields
_TIMES = COLUMNS[2:]
_ROUTE = re.compile(r"(?im)^[ \t]*route[ \t]*#?[ \t]*(\w*)[ \t]*:(.*)")
_COST = re.compile(r"(?im)^[ \t]*cost[ \t]*[:=]?[ \t]*([0-9]{1,18}(?:\.[0-9]+)?)[ \t\r]*$")


def write_schedule(rows: Sequence[Row], clock: bool, path: Path) -> None:
    def spell(time: float | None) -> str | float | None:
        if time is None:
            return None
        return format_time(time, clock, seconds=True) if clock else round(time, 6)

    write_csv(path, COLUMNS, ((*row[:2], *map(spell, row[2:])) for row in rows))


def write_solution(rows: Sequence[Row], instance: Instance, distance: float, path: Path) -> None:
    """Write a .sol, where requests count from 1 in the instance's order and 0 is a reload."""
    import vrplib

    routes = defaultdict(list)
    for row in rows:
        if row.finish is not None:
            routes[row.vehicle].append(instance.stop_of[row.request])
    trimmed = [route[:-1] if route[-1] == DEPOT else route for route in routes.values()]
    with saving(path) as draft:
        vrplib.write_solution(draft, list(filter(None, trimmed)), {"Cost": round(distance, 6)})


def read_schedule(
    path: Path, instance: Instance, hints: Hints
) -> tuple[dict[str, list[Claim]], Decimal | None]:
    """Return each vehicle's claimed stops in driving order, and the cost that a .sol states."""
    data = read_bytes(path, limits.TABLE_BYTES)
    if not data.startswith(WORKBOOK_MAGIC):
        text, _ = decode(data, path, hints.encoding)
        if _ROUTE.search(text):
            cost = _COST.search(text)
            return _read_solution(text, path, instance), Decimal(cost[1]) if cost else None
    return _read_rows(path, instance, hints), None


def _read_solution(text: str, path: Path, instance: Instance) -> dict[str, list[Claim]]:
    routes: dict[str, list[Claim]] = {}
    for line, content in content_lines(text):
        if match := _ROUTE.fullmatch(content):
            words = match[2].replace(",", " ").split()
            for word in words:
                if not re.fullmatch("[0-9]{1,9}", word) or int(word) > len(instance.requests):
                    known = f"the instance has requests 1 to {len(instance.requests)}"
                    raise InputError(f"{path}, line {line}: '{word}' is not a request; {known}")
            names = [instance.order_at[int(word)].id for word in words]
            routes[str(len(routes) + 1)] = [Claim(name) for name in (*names, DEPOT_ID)]
    return routes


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
    routes = defaultdict(list)
    for row, cells in table.rows:
        if cells[vehicle] == "":
            raise table.error(row, vehicle, "the cell is empty")
        name = _request_named(as_text(cells[request]), spellings)
        if name is None:
            raise table.error(row, request, f"the instance has no request '{cells[request]}'")
        given = {key: _time(table, row, c, cells[c]) for key, c in times.items() if cells[c] != ""}
        passed_by = {"start", "finish"} <= times.keys() and given.keys() == {"depart", "arrive"}
        routes[as_text(cells[vehicle])].append(Claim(name, not passed_by, **given))
    return dict(routes)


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
