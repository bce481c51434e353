"""Which column of an order log holds what."""

import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache

from sim.errors import InputError, suggestion
from sim.formats.table import Table


def _joined(firsts: str, lasts: str) -> list[str]:
    """Return every first word joined to every last one; a dash stands for no word."""
    return [(a + b).replace("-", "") for a in firsts.split() for b in lasts.split()]


_PLACE = "- customer delivery order stop pickup dropoff drop dest destination location gps"
_WINDOW = "window timewindow tw slot timeslot deliverywindow pickupwindow"
_STAMP = "- time at timestamp datetime on date"

# In order of preference.
NAMES: dict[str, list[str]] = {
    "id": [
        *_joined("order request -", "id"),
        *_joined("order request job task stop shipment parcel", "id no number nr ref -"),
        *("reference", "ref", "customerid", "custno", "no", "number", "customer", "name"),
    ],
    "lat": _joined(_PLACE, "lat latitude"),
    "lon": _joined(_PLACE, "lon lng long longitude"),
    "x": _joined("- location", "x xcoord xcoordinate coordx easting"),
    "y": _joined("- location", "y ycoord ycoordinate coordy northing"),
    "release": [
        *_joined("release released accept accepted ordered created received placed", _STAMP),
        *_joined("requested booked orderplaced ordercreated orderreceived available", _STAMP),
        *_joined("order request call creation booking", "time timestamp datetime"),
        *("timestamp", "datetime", "time"),
    ],
    "date": ["date", *_joined("delivery service pickup order", "date"), "day"],
    "size": [
        *("size", "demand", "load", "quantity", "qty", "weight", "volume", "parcels", "packages"),
        *("pallets", "units", "items", "pieces", "kg", "ordersize"),
    ],
    "service": [
        *_joined("service unloading unload handling dwell", "- time duration"),
        *("stoptime", "stopduration", "duration"),
    ],
    "window_start": [
        *_joined(_WINDOW, "start from open opens begin earliest early"),
        *_joined("earliest ready", "- time arrival start delivery"),
        *("notbefore", "deliverfrom", "deliveryfrom", "deliverafter", "starttime", "start", "from"),
    ],
    "window_end": [
        *_joined(_WINDOW, "end to close closes until latest late"),
        *_joined("latest due", "- time arrival start delivery date by"),
        *("deadline", "notafter", "deliverby", "deliverto", "deliveryto", "endtime", "end", "to"),
    ],
    "window": _WINDOW.split(),
}
_ROLE_OF = {name: role for role, names in NAMES.items() for name in names}
_UNIT = re.compile(
    r"(.+?)(seconds|secs?|s|minutes|mins?|hours|hrs?|h|kg|lbs?|m3|km|m|deg|utc|local)"
)
MINUTES_IN = {"s": 1 / 60, "m": 1.0, "h": 60.0}


def _key(name: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", name).casefold()))


@lru_cache(maxsize=1024)
def _stem_and_unit(name: str) -> tuple[str, str]:
    if _key(name) in _ROLE_OF:
        return _key(name), ""
    if bracketed := re.fullmatch(r"(.*?)[(\[](.*)[)\]]", name):
        return _key(bracketed[1]), _key(bracketed[2])
    unit = _UNIT.fullmatch(_key(name))
    return (unit[1], unit[2]) if unit else (_key(name), "")


def minutes_per_unit(name: str) -> float | None:
    """Return the length in minutes of the unit that a header such as `service_sec` names."""
    unit = _stem_and_unit(name)[1]
    is_time = re.fullmatch(r"s|sec(ond)?s?|m|min(ute)?s?|h|h(ou)?rs?", unit)
    return MINUTES_IN[unit[0]] if is_time else None


def header_score(names: list[str], mapped: Mapping[str, str]) -> int:
    wanted = set(map(_key, mapped.values()))
    return sum(_key(name) in wanted or _stem_and_unit(name)[0] in _ROLE_OF for name in names)


def find_columns(table: Table, mapped: Mapping[str, str]) -> dict[str, int]:
    """Return the column of each role. The scenario's `columns` come first, then the usual names."""
    keys, header = [_key(name) for name in table.header], table.header
    columns = {}
    for role, name in mapped.items():
        if _key(name) not in keys:
            hint = suggestion(name, filter(None, header))
            raise InputError(f"{table.path}: has no column '{name}' for columns.{role}. {hint}")
        columns[role] = header.index(name) if name in header else keys.index(_key(name))
    stems = ["" if i in columns.values() else _stem_and_unit(n)[0] for i, n in enumerate(header)]
    for role, names in NAMES.items():
        found = [index for index, stem in enumerate(stems) if _ROLE_OF.get(stem) == role]
        if found and role not in columns:
            found.sort(key=lambda index: names.index(stems[index]))
            _refuse_rivals(table, role, [header[i] for i in found])
            columns[role] = found[0]
    is_planar = "x" in mapped or not {"lat", "lon"} <= columns.keys()
    unused = {"lat", "lon"} if is_planar and {"x", "y"} <= columns.keys() else set()
    unused |= set() if is_planar else {"x", "y"}
    unused |= {"window"} if {"window_start", "window_end"} & columns.keys() else set()
    return {role: columns[role] for role in NAMES if role in columns and role not in unused}


def _refuse_rivals(table: Table, role: str, names: list[str]) -> None:
    if len(names) < 2:
        return
    both = f"{table.path}: has both '{names[0]}' and '{names[1]}'"
    if _key(names[0]) == _key(names[1]):
        raise InputError(f"{both}. Rename one of them.")
    if role == "lat":
        raise InputError(
            f"{both}. Paired pickups and deliveries cannot be simulated; to visit one place an "
            "order, name its columns in the scenario, as columns: {lat: ..., lon: ...}"
        )
