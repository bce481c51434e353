"""The headers by which the columns of an order log are known."""

import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache

from sim.formats.reading import DurationUnit


def joined(firsts: str, lasts: str) -> list[str]:
    """Return every first word joined to every last one; a dash stands for no word."""
    return [(a + b).replace("-", "") for a in firsts.split() for b in lasts.split()]


_WINDOW = "window timewindow tw slot timeslot deliverywindow pickupwindow deliveryslot"
_STAMP = "- time at timestamp datetime on date"

# In order of preference. Coordinates are found in pairs, by their words.
NAMES: dict[str, list[str]] = {
    "id": [
        *joined("order request -", "id"),
        *joined("order request job task stop shipment parcel", "id no number nr ref -"),
        *("reference", "ref", "customerid", "custno", "no", "number", "customer", "name"),
    ],
    "release": [
        *joined("release released accept accepted ordered created received placed", _STAMP),
        *joined("requested booked orderplaced ordercreated orderreceived available", _STAMP),
        *joined("order request call creation booking", "time timestamp datetime date"),
        *("timestamp", "datetime", "time"),
    ],
    "date": ["date", *joined("delivery service pickup shift route", "date"), "day"],
    "size": [
        *("size", "demand", "load", "quantity", "qty", "weight", "volume", "parcels", "packages"),
        *("pallets", "units", "items", "pieces", "kg", "ordersize"),
    ],
    "service": [
        *joined("service unloading unload handling dwell", "- time duration"),
        *("stoptime", "stopduration", "duration"),
    ],
    "window_start": [
        *joined(_WINDOW, "start from open opens begin earliest early"),
        *joined("earliest ready", "- time arrival start delivery"),
        *("notbefore", "deliverfrom", "deliveryfrom", "deliverafter", "starttime", "start", "from"),
    ],
    "window_end": [
        *joined(_WINDOW, "end to close closes until latest late"),
        *joined("latest due", "- time arrival start delivery date by at"),
        *("deadline", "notafter", "deliverby", "deliverto", "deliveryto", "endtime", "end", "to"),
    ],
    "window": _WINDOW.split(),
}
# These may as well hold towns or addresses, so they get a role only if the labels are needed.
PLACE_NAMES = {
    *joined("place location loc site node", "- id code no nr number ref key label name index"),
    *joined("address point matrix", "id label index"),
    *joined("delivery customer", "place location site node placeid locationid siteid nodeid"),
}
ROLE_OF = {name: role for role, names in NAMES.items() for name in names}
# These say so little that any other name for the role wins over them.
VAGUE = {"timestamp", "datetime", "time", "duration", "day"}
VAGUE |= {"starttime", "start", "from", "endtime", "end", "to"}

_AXES = {
    "lat": "latitude|lat",
    "lon": "longitude|long|lon|lng",
    "x": "easting|xcoordinate|xcoord|coordx|x",
    "y": "northing|ycoordinate|ycoord|coordy|y",
}
_PLACE = "customer delivery order stop pickup dropoff drop dest destination location gps origin"
_PLACE += " venue restaurant user from to start end src dst"
_UNIT = re.compile(
    r"(.+?)(seconds|secs?|s|minutes|mins?|hours|hrs?|h|kg|lbs?|m3|km|m|deg|utc|gmt|local)"
)
_DURATION_UNITS: dict[DurationUnit, str] = {
    "seconds": "s|sec(ond)?s?",
    "minutes": "m|min(ute)?s?|m?mss",
    "hours": "h|h(ou)?rs?|h?hmm(ss)?",
}


def key_of(name: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", name).casefold()))


@lru_cache(maxsize=1024)
def words_of(name: str) -> tuple[str, ...]:
    """Split `pickupLat2`, `PICKUP_LAT_2` and the like into the same words."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", name))
    return tuple(re.findall(r"m3\b|[^\W\d_]+|\d+", spaced.casefold()))


@lru_cache(maxsize=1024)
def stem_and_unit(name: str) -> tuple[str, str]:
    if key_of(name) in ROLE_OF:
        return key_of(name), ""
    if bracketed := re.fullmatch(r"(.*?)[(\[](.*)[)\]]", name):
        return key_of(bracketed[1]), key_of(bracketed[2])
    unit = _UNIT.fullmatch(key_of(name))
    return (unit[1], unit[2]) if unit else (key_of(name), "")


def duration_unit_of(name: str) -> DurationUnit | None:
    """Return the unit that a header such as `service_sec` names."""
    stem, unit = stem_and_unit(name)
    if stem not in ROLE_OF and "(" not in name:  # the `s` of `Stops` is no unit
        unit = "".join(words_of(name)[-1:])
    return next((u for u, forms in _DURATION_UNITS.items() if re.fullmatch(forms, unit)), None)


def is_utc(name: str) -> bool:
    return key_of(name).endswith(("utc", "gmt")) or words_of(name)[:1] in (("utc",), ("gmt",))


@lru_cache(maxsize=1024)
def axis_of(name: str) -> tuple[str, tuple[str, ...]] | None:
    """Return the axis that a header names, and its other words: whose place it is."""
    words = [w for w in words_of(re.sub(r"[(\[].*[)\]]$", "", name)) if w not in ("deg", "km", "m")]
    for axis, forms in _AXES.items():
        if glued := re.fullmatch(f"({_PLACE.replace(' ', '|')})?({forms})(deg)?", "".join(words)):
            return axis, (glued[1],) if glued[1] else ()
        if len(rest := [word for word in words if not re.fullmatch(forms, word)]) < len(words):
            return axis, tuple(rest)
    return None


def header_score(names: list[str], mapped: Mapping[str, str]) -> int:
    wanted = set(map(key_of, mapped.values()))
    return sum(
        key_of(name) in wanted
        or stem_and_unit(name)[0] in ROLE_OF
        or ((axis := axis_of(name)) is not None and len(axis[1]) < 3)
        for name in names
    )
