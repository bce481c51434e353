"""Which column of an order log holds what, by its header and its cells."""

from collections import defaultdict
from collections.abc import Mapping

from sim.errors import InputError, suggestion
from sim.formats.orders.contents import content_of, distinct_values
from sim.formats.orders.coordinate_columns import coordinate_columns
from sim.formats.orders.ends import has_two_places
from sim.formats.orders.names import (
    NAMES,
    PLACE_NAMES,
    ROLE_OF,
    VAGUE,
    key_of,
    stem_and_unit,
)
from sim.formats.orders.needs import LOAD, columns_of_needs
from sim.formats.orders.pair_columns import (
    PAIR_ROLES,
    PLACE_ROLES,
    candidates_at_ends,
    has_several_origins,
    label_pair,
    with_both_places,
    with_one_place,
)
from sim.formats.reading import Hints
from sim.formats.table import Table
from sim.model.instance import DEPOT_ID

ROLES = (
    *("id", "place", "lat", "lon", "x", "y", "release", "release_date", "date", "size", "service"),
    *("window_start", "window_end", "window", "value", "skills", "depot", *PAIR_ROLES),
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
MEANINGS |= {
    role: f"{MEANINGS[usual]} at the {end}"
    for role in PAIR_ROLES
    for end, _, usual in [role.partition("_")]
    if usual in MEANINGS
}
_PREFIXES = ("", "pickup_", "delivery_")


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
    places = {role: c for role, c in columns.items() if role.rpartition("_")[2] in PLACE_ROLES}
    places |= coordinate_columns(table, free, places)
    places |= _labels_of_pairs(table, [c for c in free if c not in columns.values()], places, hints)
    is_paired = has_two_places(places)
    columns = (with_both_places if is_paired else with_one_place)(table, columns | places)
    free = [column for column in free if column not in columns.values()]
    candidates = candidates_at_ends(table, free, places) if is_paired else {}
    if is_paired:
        # `duration` is then the trip's, and `from` or `to` a place.
        at_ends = {column for found in candidates.values() for column in found}
        vague = {c for c in free if stem_and_unit(table.header[c])[0] in ("duration", "from", "to")}
        free = [c for c in free if c not in at_ends and not (c in vague and _is_untimed(table, c))]
    candidates |= _candidates(table, free)
    for end in _PREFIXES:
        if {f"{end}window_start", f"{end}window_end"} & hints.columns.keys():
            candidates.pop(f"{end}window", None)
        if f"{end}window" in hints.columns:
            candidates.pop(f"{end}window_start", None)
            candidates.pop(f"{end}window_end", None)
    for role, found in candidates.items():
        if role not in columns:
            columns[role] = _best(table, role, found)
    for end in _PREFIXES:
        _settle_windows(table, columns, end)
    return {role: columns[role] for role in (*ROLES, *sorted(columns)) if role in columns}


def _is_untimed(table: Table, column: int) -> bool:
    is_length = stem_and_unit(table.header[column])[0] == "duration"
    return is_length or content_of(table, column) != "times"


def _labels_of_pairs(
    table: Table, free: list[int], places: Mapping[str, int], hints: Hints
) -> dict[str, int]:
    """Labels count beside two sets of coordinates if they are needed, or in place of any."""
    is_named = bool({"pickup_place", "delivery_place"} & places.keys())
    if "place" in places and not has_two_places(places):
        return {}
    named = {"delivery_place": places["place"], **places} if "place" in places else places
    labels = label_pair(table, [c for c in free if c not in places.values()], named)
    if is_named or not labels:
        return labels
    if has_two_places(places):
        has_signs = any(DEPOT_ID in distinct_values(table, column) for column in labels.values())
        return labels if hints.has_matrix or has_signs else {}
    may_pair = hints.may_pair_labels and not places
    return labels if may_pair and has_several_origins(table, labels["pickup_place"]) else {}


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


def _settle_windows(table: Table, columns: dict[str, int], end: str) -> None:
    window = f"{end}window"
    edges = [role for role in (f"{window}_start", f"{window}_end") if role in columns]
    if window not in columns or not edges:
        return
    if len(edges) == 2 or content_of(table, columns[window]) != "windows":
        del columns[window]
    elif content_of(table, columns[edges[0]]) == "dates":
        columns.setdefault("date", columns.pop(edges[0]))
    else:
        raise _rivals(table, columns[window], columns[edges[0]], window)
