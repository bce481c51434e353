"""The columns that say what really happened: who served each order, and when."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import replace

from sim.formats.orders.columns import column_named, ignored_columns
from sim.formats.orders.contents import content_of, distinct_values, is_missing
from sim.formats.orders.ends import has_two_places
from sim.formats.orders.names import joined, stem_and_unit
from sim.formats.reading import Hints
from sim.formats.sheets import unguarded
from sim.formats.table import Table, as_text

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


def vehicle_names(table: Table, column: int | None) -> list[str]:
    """Return each row's vehicle, as it is first spelt. `ANN`, `Ann.` and `ann` are one."""
    cells = ("" if column is None else cells[column] for _, cells in table.rows)
    texts = ["" if is_missing(cell) else unguarded(as_text(cell)) for cell in cells]
    first: dict[str, str] = {}
    names = {text: first.setdefault(_spelling(text), text) for text in dict.fromkeys(texts)}
    if others := [text for text, name in names.items() if text != name]:
        table.notes.append(
            f"Vehicles that are spelt in several ways count once: '{others[0]}' is "
            f"'{names[others[0]]}' (columns.vehicle)."
        )
    return [names[text] for text in texts]


def _spelling(name: str) -> str:
    plain = " ".join(unicodedata.normalize("NFKC", name).casefold().split())
    return re.sub(r"^(\d+)\.0$", r"\1", plain).rstrip(".")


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
