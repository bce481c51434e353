"""The columns that got no role. Each is asked about, refused by name, or said to be left out."""

from collections.abc import Iterator, Mapping

from sim.errors import InputError
from sim.formats.orders.columns import MEANINGS, ignored_columns
from sim.formats.orders.contents import Content, content_of, distinct_values, has_dates
from sim.formats.orders.coordinate_columns import DEPOT_WORDS
from sim.formats.orders.ends import End, end_of, has_two_places, roles_at
from sim.formats.orders.names import NAMES, ROLE_OF, axis_of, key_of, stem_and_unit, words_of
from sim.formats.orders.pair_columns import STOP_ROLES
from sim.formats.reading import Hints
from sim.formats.table import Table

_TIMES: set[Content] = {"times", "dates", "numbers"}
# The words of a header that suggest a role, and what its cells must then hold.
_SIGNS: dict[str, tuple[str, set[Content]]] = {
    "service": ("service unload unloading dwell handling onsite", {"numbers", "times"}),
    "window_end": ("deadline due latest promise promised sla until before closes close", _TIMES),
    "window_start": ("earliest ready opens open", _TIMES),
    "window": ("window slot timeslot tw appointment", {"windows", "times", "numbers"}),
    "release": (
        "created creation create placed ordered received released release accepted accept booked "
        "booking submitted purchased",
        {"times"},
    ),
}
_LOADS = {*NAMES["size"], "item", "parcel", "package", "pallet", "mass", "lbs", "m3", "cbm"}
_LOADS |= {"boxes", "cartons", "cases", "crates", "litres", "liters", "tonnes", "tons"}
_NO_MEASURES = {"id", "no", "nr", "code", "type", "level", "price", "cost", "fee", "rate", "flag"}
_WISHES = {"requested", "scheduled", "planned", "preferred", "target", "desired", "appointment"}
_OUTCOMES = {"actual", "gps", "delivered", "delivery", "pickup", "picked", "dropoff", "done", "eta"}
_OUTCOMES |= {"finish", "finished", "complete", "completed", "completion", "arrival", "arrived"}
_OUTCOMES |= {"departure", "departed", "estimated", "updated", "modified", "exported", "cancelled"}
_OUTCOMES |= {"served", "fulfilled", "signed", "pod", "dropped", "collected", "arrive", "checkin"}
_ORIGINS = {"pick", "pickup", "origin", "from", "source", "src", "sender", "restaurant"}
_DESTINATIONS = {"delivery", "dropoff", "drop", "destination", "dest", "dst", "to", "target"}
_PLACE_WORDS = {
    "id",
    "site",
    "location",
    "loc",
    "place",
    "node",
    "point",
    "stop",
    "station",
    "zone",
}
_PLACE_WORDS |= {"address", "code", "postcode", "zip", "name", "index", "off", "up"}
_DATED = ("release", "date", "window", "pickup_window")
_SKILLS = {"skill", "skills", "refrigerated", "requires", "hazmat"}
_LEFT_OUT = {
    "priorities": {"priority", "urgency"},
    "the value of orders": {"value", "prize", "revenue", "profit"},
    "who really served each order": {"vehicle", "courier", "driver", "van", "truck", "rider"},
}


def load_columns(table: Table, columns: Mapping[str, int], hints: Hints) -> tuple[str, ...]:
    """Return the headers that a capacity could be meant for, if that is open to doubt."""
    if "size" in hints.columns or hints.units:
        return ()
    others = [table.header[c] for c in _spare(table, columns, hints) if _is_load(table, c)]
    chosen = [table.header[columns["size"]]] if "size" in columns else []
    return (*chosen, *others) if others else ()


def review_spare_columns(table: Table, columns: Mapping[str, int], hints: Hints) -> list[str]:
    """Raise for a column that would change the answer. Return a note on each kind of the rest."""
    spare = list(_spare(table, columns, hints))
    if not ({"lat", "x"} & hints.columns.keys() or has_two_places(columns)):
        _refuse_pairs(table, spare)
    kinds: dict[str, list[str]] = {}
    for column in spare:
        _refuse_features(table, column, columns)
        kinds.setdefault(_kind(table, column, columns), []).append(table.header[column])
    return [f"{kind}: {', '.join(names)} (columns)." for kind, names in sorted(kinds.items())]


def _spare(table: Table, columns: Mapping[str, int], hints: Hints) -> Iterator[int]:
    used = {*columns.values(), *ignored_columns(table, hints)}
    filters = set(map(key_of, hints.where))
    for column, name in enumerate(table.header):
        if name and column not in used and key_of(name) not in filters:
            yield column


def _is_load(table: Table, column: int) -> bool:
    words = set(words_of(table.header[column]))
    is_named = _LOADS & words or ROLE_OF.get(stem_and_unit(table.header[column])[0]) == "size"
    is_measure = not words & (_NO_MEASURES | {"time", "duration", "capacity"})
    return bool(is_named) and is_measure and content_of(table, column) == "numbers"


def _refuse_pairs(table: Table, spare: list[int]) -> None:
    def ends(signs: set[str], least: int) -> list[str]:
        return [
            table.header[column]
            for column in spare
            if (words := set(words_of(table.header[column]))) & signs
            and words <= signs | _PLACE_WORDS
            and content_of(table, column) in ("numbers", "text")
            and len(distinct_values(table, column)) >= least
        ]

    # Orders that all come from one place are deliveries from a depot.
    origins, destinations = ends(_ORIGINS, min(len(table.rows), 2)), ends(_DESTINATIONS, 1)
    if origins and destinations:
        raise InputError(
            f"{table.path}: has two places an order, in '{origins[0]}' and '{destinations[0]}', "
            "and coordinates for at most one. For pairs, give the coordinates of both, or a matrix "
            "with these labels in place of any; to visit one place an order, list these columns "
            "in read.ignore."
        )


def _refuse_features(table: Table, column: int, columns: Mapping[str, int]) -> None:
    name, words = table.header[column], set(words_of(table.header[column]))
    problem, cure = "", "list the column in read.ignore"
    if words & _SKILLS and distinct_values(table, column) - {"0", "no", "n", "false"}:
        problem = (
            "Skills count only once vehicles have some. Give fleet.skills or a type's, and name "
            "the column as columns.skills or after its skill; or"
        )
    elif words & DEPOT_WORDS and words <= DEPOT_WORDS | _PLACE_WORDS - {"zone", "location", "loc"}:
        if len(distinct_values(table, column)) > 1 and "depot" not in columns:
            problem = (
                "Several depots need their places. Give them under `depots`, and name the column "
                "as columns.depot; or keep one with read.where, or"
            )
    elif words & {"2", "second"} and words & {"window", "tw", "slot", "earliest", "latest"}:
        is_filled = distinct_values(table, column)
        problem = "Several windows for one stop cannot be simulated;" if is_filled else ""
    if problem:
        raise InputError(f"{table.path}, column '{name}': {problem} {cure}.")


def _kind(table: Table, column: int, columns: Mapping[str, int]) -> str:
    name, content = table.header[column], content_of(table, column)
    words = set(words_of(name))
    role = _suggested_role(words, content)
    end = end_of(name)[0] if role in STOP_ROLES and has_two_places(columns) else None
    own = _as_seen_from(end, columns) if has_two_places(columns) else columns
    if role and not _is_filled(table, role, own) and _could_matter(table, column, role):
        role = f"{end}_{role}" if end else role
        raise InputError(
            f"{table.path}, column '{name}': this looks like {MEANINGS[role]}. If it is, name it "
            f"as columns.{role}; if it plays no part, list it in read.ignore."
        )
    if _is_load(table, column):
        return "Loads that are not counted"
    if content in ("times", "windows", "dates") or role:
        return "Times that are not used"
    if axis_of(name):
        return "Places that are not visited"
    left_out = (what for what, signs in _LEFT_OUT.items() if words & signs)
    return f"The model leaves out {what}" if (what := next(left_out, "")) else "Not used"


def _as_seen_from(end: End | None, columns: Mapping[str, int]) -> dict[str, int]:
    """A window without an end is the delivery's."""
    if end == "pickup":
        columns = {role: c for role, c in columns.items() if not role.startswith("window")}
    return roles_at(end or "delivery", columns)


def _suggested_role(words: set[str], content: Content) -> str | None:
    if content == "windows":
        return "window"
    if words & (_NO_MEASURES | {"actual", "gps", "estimated"}):
        return None
    signed = (
        r for r, (signs, kinds) in _SIGNS.items() if content in kinds and words & {*signs.split()}
    )
    role = next(signed, None)
    if role == "window" or (role is None and content == "times"):
        if words & {"start", "from", "begin", "after"}:
            return "window_start"
        if words & {"end", "to", "by", *_WISHES}:
            return "window_end"
    if role or words & _OUTCOMES:
        return role
    # In another language, only the cells tell.
    return {"times": "release", "dates": "date"}.get(content)


def _is_filled(table: Table, role: str, columns: Mapping[str, int]) -> bool:
    if role == "date":
        timed = (c for name, c in columns.items() if name.startswith(_DATED))
        return any(has_dates(table, column) for column in timed)
    if role == "window":
        return any(name.startswith("window") for name in columns)
    return role in columns or (role.startswith("window") and "window" in columns)


def _could_matter(table: Table, column: int, role: str) -> bool:
    values = distinct_values(table, column)
    return len(values) > 1 if role == "date" else bool(values - {"0", "1"})
