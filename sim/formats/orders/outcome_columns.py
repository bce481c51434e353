"""The columns that say what really happened: who served each order, and when."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from sim.formats.orders.columns import column_named, ignored_columns
from sim.formats.orders.contents import content_of, distinct_values
from sim.formats.orders.ends import has_two_places
from sim.formats.orders.names import joined, stem_and_unit
from sim.formats.reading import Hints
from sim.formats.table import Table

TIMED_ROLES = ("done", "arrival", "pickup_done", "pickup_arrival")
OUTCOME_ROLES = ("vehicle", *TIMED_ROLES)

_STAMP = "at time timestamp datetime ts on date -"
_WHO = "courier driver rider vehicle van truck technician"
_DELIVERED = "done completed completion complete delivered finished finish served fulfilled signed"
_PICKED_UP = "pickedup picked collected pickupdone pickupcompleted actualpickup pickup"

# In order of preference: `delivery_time` may be a plan, and a bare `vehicle` its type.
_NAMES = {
    "vehicle": [
        *joined(_WHO, "id no number nr code name"),
        *joined("delivered completed served", "by"),
        *joined(_WHO, "-"),
        *("assignedto", "licenseplate", "licenceplate", "plate"),
    ],
    "done": [
        *joined(f"{_DELIVERED} pod droppedoff deliverydone deliverycompleted", _STAMP),
        *joined("actualdelivery actualdropoff actualcompletion actualfinish actualend", _STAMP),
        *joined("delivery dropoff", "at time timestamp datetime ts"),
    ],
    "arrival": joined(
        "arrival arrived arrive actualarrival deliveryarrival dropoffarrival checkin", _STAMP
    ),
    "pickup_done": [name for name in joined(_PICKED_UP, _STAMP) if name != "pickup"],
    "pickup_arrival": joined("pickuparrival pickuparrived arrivedatpickup", _STAMP),
}


def named_outcomes(table: Table, hints: Hints) -> dict[str, int]:
    return {
        role: column_named(table, name, f"columns.{role}")
        for role, name in hints.columns.items()
        if role in OUTCOME_ROLES
    }


def setting_aside(outcomes: Mapping[str, int], table: Table, hints: Hints) -> Hints:
    """Return the hints by which the orders themselves are read, without these columns."""
    columns = {role: name for role, name in hints.columns.items() if role not in OUTCOME_ROLES}
    ignore = [*hints.ignore, *(table.header[column] for column in outcomes.values())]
    return replace(hints, columns=columns, ignore=ignore)


def find_outcomes(
    table: Table, named: Mapping[str, int], columns: Mapping[str, int], hints: Hints
) -> dict[str, int]:
    """Add the columns with usual names to those that are `named`. `columns` have other roles."""
    taken = {*columns.values(), *named.values(), *ignored_columns(table, hints)}
    free = [column for column in range(len(table.header)) if column not in taken]
    found = dict(named)
    for role in OUTCOME_ROLES:
        if role not in found:
            fitting = (c for c in _called(role, table, free) if _fits(role, table, c, columns))
            if (column := next(fitting, None)) is not None:
                found[role] = column
    if not has_two_places(columns):  # a pickup is then the order's only stop
        for role in ("done", "arrival"):
            if (column := found.pop(f"pickup_{role}", None)) is not None:
                found.setdefault(role, column)
    return {role: found[role] for role in OUTCOME_ROLES if role in found}


def _called(role: str, table: Table, free: list[int]) -> Iterator[int]:
    stems = [(stem_and_unit(table.header[column])[0], column) for column in free]
    return (column for name in _NAMES[role] for stem, column in stems if stem == name)


def _fits(role: str, table: Table, column: int, columns: Mapping[str, int]) -> bool:
    """Numbers pass for times only beside releases that are numbers too, and if they are no flag."""
    content = content_of(table, column)
    if role == "vehicle" or content != "numbers":
        return content in (("text", "numbers") if role == "vehicle" else ("times",))
    is_plain = "release" in columns and content_of(table, columns["release"]) == "numbers"
    return is_plain and bool(distinct_values(table, column) - {"0", "1"})
