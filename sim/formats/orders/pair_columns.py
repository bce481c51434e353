"""The columns that a log of pairs has for each end: labels, windows and service times."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from sim.errors import InputError
from sim.formats.orders.contents import content_of, distinct_values
from sim.formats.orders.ends import ENDS, End, end_of, label_rank, role_at_an_end
from sim.formats.orders.names import key_of, words_of
from sim.formats.table import Table

PLACE_ROLES = ("place", "lat", "lon", "x", "y")
STOP_ROLES = (*PLACE_ROLES, "service", "window_start", "window_end", "window")
PAIR_ROLES = tuple(f"{end}_{role}" for end in ENDS for role in STOP_ROLES)


def label_pair(table: Table, free: Iterable[int], mapped: Mapping[str, int]) -> dict[str, int]:
    """Return the likeliest column of labels for each end; nothing unless both have one."""
    ranked: dict[End, list[tuple[int, int]]] = {end: [] for end in ENDS}
    for column in free:
        found = label_rank(table.header[column])
        if found and content_of(table, column) in ("numbers", "text"):
            ranked[found[0]].append((found[1], column))
    labels = {f"{end}_place": min(found)[1] for end, found in ranked.items() if found}
    labels |= {role: mapped[role] for role in ("pickup_place", "delivery_place") if role in mapped}
    return labels if len(labels) == len(ENDS) else {}


def has_several_origins(table: Table, column: int) -> bool:
    """Orders that all come from one place are deliveries from a depot, unless it is a pair's."""
    is_meant = key_of(table.header[column]) == "pickupplace"
    return is_meant or len(distinct_values(table, column)) >= min(len(table.rows), 2)


def candidates_at_ends(
    table: Table, free: Iterable[int], places: Mapping[str, int]
) -> dict[str, list[int]]:
    """Return the columns that have a name of a window or a service time at either end."""
    found: defaultdict[str, list[int]] = defaultdict(list)
    starts = any("start" in words_of(table.header[column]) for column in places.values())
    for column in free:
        name = table.header[column]
        is_start = starts and key_of(name) == "starttime"  # beside `start_lat`
        if not (named := ("pickup", "window_start") if is_start else role_at_an_end(name)):
            continue
        (end, role), content = named, content_of(table, column)
        if content == "windows" and role != "service":
            role = "window"
        if content != "text" or role == "window":
            found[f"{end}_{role}"].append(column)
    # Alone, `delivery_duration` is how long the whole of it took.
    services = [role for role in found if role.endswith("_service")]
    if len(services) == 1:
        own = (c for c in found.pop(services[0]) if end_of(table.header[c])[1][:1] != ("duration",))
        found |= {services[0]: kept} if (kept := list(own)) else {}
    return dict(found)


def with_both_places(table: Table, columns: dict[str, int]) -> dict[str, int]:
    """Return a pair's columns, where a place without an end is the delivery's."""
    for role in PLACE_ROLES:
        if (
            role in columns
            and columns.setdefault(f"delivery_{role}", columns[role]) != columns[role]
        ):
            raise InputError(
                f"columns.{role}: {table.path} has two places an order, so name this column as "
                f"columns.pickup_{role} or columns.delivery_{role}"
            )
        columns.pop(role, None)
        having = [end for end in ENDS if f"{end}_{role}" in columns]
        if len(having) == 1:
            [other] = {*ENDS} - {*having}
            raise InputError(
                f"{table.path}: has '{table.header[columns[f'{having[0]}_{role}']]}' for the "
                f"{having[0]}, and nothing like it for the {other}. Name that column as "
                f"columns.{other}_{role}."
            )
    return columns


def with_one_place(table: Table, columns: dict[str, int]) -> dict[str, int]:
    """Refuse a key of a pair's end on a log that has no pairs."""
    for role in columns:
        if role in PAIR_ROLES:
            raise InputError(
                f"columns.{role}: is for pairs, and {table.path} has one place an order. Name the "
                f"column as columns.{role.partition('_')[2]}; or name both places, as "
                "columns.pickup_lat and columns.delivery_lat or the like."
            )
    return columns
