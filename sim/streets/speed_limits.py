"""Speed limits, as the OpenStreetMap wiki's Key:maxspeed defines them. All are in km/h."""

import re
from collections.abc import Mapping

WALKING = 6.0
NO_LIMIT = 130.0

_MILE = 1.609344
_UNITS = {"": 1.0, "km/h": 1.0, "kmh": 1.0, "kph": 1.0, "mph": _MILE, "knots": 1.852}
_NUMBER = re.compile(r"(\d+(?:\.\d+)?) *([a-z/]*)")
_SIGNED_ZONE = re.compile(r"(?:zone:?)?(\d+)")
_IN_MILES = ("gb", "uk", "us")
_ZONES = {
    "urban": 50.0,
    "rural": 90.0,
    "trunk": 100.0,
    "motorway": 120.0,
    "living_street": 10.0,
    "bicycle_road": 30.0,
    "nsl_restricted": 30 * _MILE,
    "nsl_single": 60 * _MILE,
    "nsl_dual": 70 * _MILE,
}
_OWN_ZONES = {
    **{(country, "urban"): 60.0 for country in ("by", "ru", "uz")},
    **{(country, "rural"): 80.0 for country in ("ch", "dk", "fi", "fr", "nl", "no")},
    **{(country, "rural"): 100.0 for country in ("at", "de")},
    ("se", "rural"): 70.0,
}
_KEYS_OF_ZONES = ("maxspeed:type", "source:maxspeed", "zone:maxspeed", "zone:traffic")


def speed_limit(tags: Mapping[str, str], direction: str) -> float | None:
    """Return the limit `forward` or `backward` along a way; None if its tags do not tell."""
    for key in (f"maxspeed:{direction}", "maxspeed", *_KEYS_OF_ZONES):
        if key in tags:
            limits = [_limit(value.strip()) for value in re.split("[;|]", tags[key].lower())]
            if any(limits):
                return min(filter(None, limits))
    return None


def _limit(value: str) -> float | None:
    if number := _NUMBER.fullmatch(value):
        return float(number[1]) * _UNITS.get(number[2], 0.0)
    country, _, zone = value.partition(":")
    if signed := _SIGNED_ZONE.fullmatch(zone):
        return float(signed[1]) * (_MILE if country in _IN_MILES else 1.0)
    if zone:
        return _OWN_ZONES.get((country, zone), _ZONES.get(zone))
    return {"none": NO_LIMIT, "walk": WALKING}.get(value)
