"""Which column of an order log holds what, by its header and its cells."""

from collections import defaultdict
from collections.abc import Mapping

from sim.errors import InputError, suggestion
from sim.formats.orders.contents import content_of, distinct_values
from sim.formats.orders.names import (
    NAMES,
    PLACE_NAMES,
    ROLE_OF,
    VAGUE,
    axis_of,
    key_of,
    stem_and_unit,
)
from sim.formats.orders.needs import LOAD, columns_of_needs
from sim.formats.reading import Hints
from sim.formats.table import Table

ROLES = (
    *("id", "place", "lat", "lon", "x", "y", "release", "release_date", "date", "size", "service"),
    *("window_start", "window_end", "window", "value", "skills", "depot"),
)
MEANINGS = {
    "release": "the time of ordering",
    "release_date": "the date of ordering",
    "date": "the day of delivery",
    "size": "the load",
    "service": "the service time",
    "window_start": "the start of a window",
    "window_end": "a deadline",
    "window": "a window",
}
DEPOT_WORDS = {"depot", "warehouse", "hub"}
# A place with one of these words is where a vehicle or a scanner was, not where it had to go.
_TRACKING = {"gps", "actual", "scan", "scanned", "courier", "driver", "rider", "vehicle", "pod"}


def column_named(table: Table, name: str, key: str) -> int:
    keys = [key_of(title) for title in table.header]
    if name in table.header:
        return table.header.index(name)
    if key_of(name) not in keys:
        hint = suggestion(name, filter(None, table.header))
        raise InputError(f"{table.path}: has no column '{name}' for {key}. {hint}")
    return keys.index(key_of(name))


def find_columns(table: Table, hints: Hints) -> dict[str, int]:
    """Return the column of each role. The scenario's `columns` come first, then the usual names.

    `depot_lat` and the like are there too, where each row repeats its depot's place.
    """
    columns = {
        role: column_named(table, name, f"columns.{role.replace(LOAD, 'loads.')}")
        for role, name in hints.columns.items()
    }
    taken = {*columns.values(), *ignored_columns(table, hints)}
    free = [column for column in range(len(table.header)) if column not in taken]
    columns |= columns_of_needs(table, free, hints)
    columns |= _coordinate_columns(table, free, columns)
    candidates = _candidates(table, [c for c in free if c not in columns.values()])
    if {"window_start", "window_end"} & hints.columns.keys():
        candidates.pop("window", None)
    if "window" in hints.columns:
        candidates.pop("window_start", None)
        candidates.pop("window_end", None)
    for role, found in candidates.items():
        if role not in columns:
            columns[role] = _best(table, role, found)
    _settle_windows(table, columns)
    return {role: columns[role] for role in (*ROLES, *sorted(columns)) if role in columns}


def ignored_columns(table: Table, hints: Hints) -> set[int]:
    return {column_named(table, name, "read.ignore") for name in hints.ignore}


def label_columns(table: Table, columns: Mapping[str, int], hints: Hints) -> list[int]:
    """Return the column that is named as `place`, or else those that may be it."""
    if "place" in columns:
        return [columns["place"]]
    taken = {*columns.values(), *ignored_columns(table, hints)}
    return [
        c for c, name in enumerate(table.header) if c not in taken and key_of(name) in PLACE_NAMES
    ]


def _candidates(table: Table, free: list[int]) -> dict[str, list[int]]:
    """Return the columns that have a name of each role, with the cells having the last word."""
    stems = {column: stem_and_unit(table.header[column])[0] for column in free}
    named = sorted(
        (column for column in free if stems[column] in ROLE_OF),
        key=lambda column: NAMES[ROLE_OF[stems[column]]].index(stems[column]),
    )
    found: defaultdict[str, list[int]] = defaultdict(list)
    contents = {column: content_of(table, column) for column in named}
    timed = {ROLE_OF[stems[column]] for column in named if contents[column] == "times"}
    for column in named:
        role, content = ROLE_OF[stems[column]], contents[column]
        if content == "windows" and (role.startswith("window") or stems[column] in VAGUE):
            role = "window"
        elif content == "dates" and role == "release":
            role = "release_date"
        elif content == "dates" and role.startswith("window") and role in timed:
            role = "date"  # `due date` beside `due time`
        elif content == "times" and stems[column] == "date" and "release" not in timed:
            role = "release"
        elif content == "numbers" and stems[column] == "orderdate":
            role = "release_date"
        elif content == "text" and (stems[column] in VAGUE or stems[column] == "service"):
            continue  # a weekday, the address of `to`, or a level of service
        found[role].append(column)
    return found


def _best(table: Table, role: str, found: list[int]) -> int:
    """Of several, take the only one that is clear and filled in; else ask."""
    names = [table.header[column] for column in found]
    if len(found) > 1 and key_of(names[0]) == key_of(names[1]):
        raise InputError(f"{table.path}: has both '{names[0]}' and '{names[1]}'. Rename one.")
    if role in ("id", "date"):
        return found[0]
    filled = [column for column in found if content_of(table, column) != "nothing"] or found
    clear = [c for c in filled if stem_and_unit(table.header[c])[0] not in VAGUE] or filled
    first = clear[0]
    # Which load counts is asked later, and only if there is a capacity.
    for other in clear[1:] if role != "size" else ():
        if any(cells[first] != cells[other] for _, cells in table.rows):
            raise _rivals(table, first, other, role)
    return first


def _rivals(table: Table, first: int, second: int, role: str) -> InputError:
    return InputError(
        f"{table.path}: both '{table.header[first]}' and '{table.header[second]}' could be "
        f"{MEANINGS[role]}. Name the one that counts as columns.{role}, or the other in "
        "read.ignore."
    )


def _settle_windows(table: Table, columns: dict[str, int]) -> None:
    edges = [role for role in ("window_start", "window_end") if role in columns]
    if "window" not in columns or not edges:
        return
    if len(edges) == 2 or content_of(table, columns["window"]) != "windows":
        del columns["window"]
    elif content_of(table, columns[edges[0]]) == "dates":
        columns.setdefault("date", columns.pop(edges[0]))
    else:
        raise _rivals(table, columns["window"], columns[edges[0]], "window")


def _coordinate_columns(table: Table, free: list[int], mapped: Mapping[str, int]) -> dict[str, int]:
    owners: defaultdict[tuple[str, ...], dict[str, int]] = defaultdict(dict)
    for column in free:
        if (found := axis_of(table.header[column])) is None:
            continue
        axis, owner = found
        if axis in owners[owner]:
            both = f"'{table.header[owners[owner][axis]]}' and '{table.header[column]}'"
            raise InputError(f"{table.path}: has both {both}. Rename one of them.")
        owners[owner][axis] = column
    is_planar = bool({"x", "y"} & mapped.keys())
    for axes in (("x", "y"),) if is_planar else (("lat", "lon"), ("x", "y")):
        wanted = [axis for axis in axes if axis not in mapped]
        places = {o: {a: c[a] for a in wanted} for o, c in owners.items() if c.keys() >= {*wanted}}
        depots = [c for o, c in owners.items() if DEPOT_WORDS & {*o} and c.keys() >= {*axes}]
        stops = [found for owner, found in places.items() if not DEPOT_WORDS & {*owner}]
        if stops or not wanted:
            depot = {f"depot_{axis}": depots[0][axis] for axis in axes} if depots else {}
            return (_one_place(table, stops) if wanted else {}) | depot
    return {}


def _one_place(table: Table, places: list[dict[str, int]]) -> dict[str, int]:
    def is_target(place: dict[str, int]) -> bool:
        column = next(iter(place.values()))
        _, owner = axis_of(table.header[column]) or ("", ())
        return not _TRACKING & {*owner} and bool(distinct_values(table, column))

    first, *others = list(filter(is_target, places)) or places
    if others:
        a, b = (table.header[next(iter(place.values()))] for place in (first, others[0]))
        keys = ", ".join(f"{axis}: ..." for axis in first)
        raise InputError(
            f"{table.path}: has two places an order, in '{a}' and '{b}'. Paired pickups and "
            "deliveries cannot be simulated; to visit one place an order, name its columns in the "
            f"scenario, as columns: {{{keys}}}"
        )
    return first
