"""What a van and a bicycle may do, by the OpenStreetMap wiki's Key:access, Key:oneway, Barriers
and Relation:restriction."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

from sim.model.streets import Profile
from sim.streets.speed_limits import WALKING, speed_limit

Tags = Mapping[str, str]


class Access(IntEnum):
    CLOSED = 0
    LOCAL = 1  # for those who cannot otherwise get to or from their place
    OPEN = 2


class Road(NamedTuple):
    """A way as one profile has it. A speed is in km/h, and 0 in a direction that is closed."""

    forward: float
    backward: float
    is_local: bool
    can_stop: bool
    rank: int


_VALUES = {
    **dict.fromkeys(("yes", "designated", "permissive", "official", "dismount"), Access.OPEN),
    **dict.fromkeys(("optional_sidepath", "public"), Access.OPEN),
    **dict.fromkeys(("destination", "delivery", "customers", "discouraged"), Access.LOCAL),
}
_SAYS_NOTHING = ("", "unknown")

# The limit where none is mapped, and the rank on a drawing.
_HIGHWAYS = {
    "motorway": (120, 0),
    "motorway_link": (60, 0),
    "trunk": (80, 0),
    "trunk_link": (50, 0),
    "primary": (50, 0),
    "primary_link": (40, 0),
    "secondary": (50, 1),
    "secondary_link": (40, 1),
    "tertiary": (45, 1),
    "tertiary_link": (40, 1),
    "unclassified": (40, 2),
    "residential": (30, 2),
    "road": (30, 2),
    "living_street": (10, 2),
    "service": (20, 3),
    "track": (20, 3),
    "busway": (30, 3),
    "cycleway": (20, 3),
    "path": (15, 3),
    "bridleway": (10, 3),
    "pedestrian": (10, 3),
    "footway": (10, 3),
}
_MOTORWAYS = frozenset({"motorway", "motorway_link"})
_RESERVED = frozenset({"busway", "bridleway", "pedestrian", "footway"})
_GATES = frozenset(
    {"gate", "swing_gate", "sliding_gate", "bump_gate", "hampshire_gate", "sally_port", "entrance"}
    | {"no", "toll_booth", "border_control", "cattle_grid", "height_restrictor", "arch", "kerb"}
)
_STOP_MOTORS = frozenset(
    {"bollard", "block", "chain", "planter", "jersey_barrier", "bus_trap", "sump_buster"}
    | {"cycle_barrier", "motorcycle_barrier", "lift_gate", "wicket_gate"}
)
_MEASURE = re.compile(r"(\d+(?:[.,]\d+)?) *(m|t|kg|st|lbs|ft|')? *(?:(\d+) *\")?")
_SCALES = {"kg": 0.001, "st": 0.907, "lbs": 0.000454, "ft": 0.3048, "'": 0.3048}


@dataclass(frozen=True)
class Rules:
    """`modes` are the keys that speak of the vehicle, the most specific first."""

    modes: tuple[str, ...]
    highways: Mapping[str, Access]
    barriers: Mapping[str, Access]
    """Any other barrier is closed."""
    share_of_limit: float
    """What junctions and traffic leave of a speed limit."""
    top_speed: float
    size: Mapping[str, float]
    """In metres and tonnes, by the key that limits it."""

    def road(self, tags: Tags) -> Road | None:
        """Return None for a way that cannot be used at all."""
        highway = tags.get("highway", "")
        if highway not in _HIGHWAYS or not self._fits(tags):
            return None
        usual_limit, rank = _HIGHWAYS[highway]
        speeds, is_local = [], False
        for direction, is_allowed in zip(("forward", "backward"), self._flow(tags), strict=True):
            access = self._access_to_way(tags, direction) if is_allowed else Access.CLOSED
            speed = self.share_of_limit * (speed_limit(tags, direction) or usual_limit)
            is_pushed = tags.get(self.modes[0]) == "dismount"
            speeds.append(min(speed, WALKING if is_pushed else self.top_speed) if access else 0.0)
            is_local |= access == Access.LOCAL
        is_underground = tags.get("tunnel", "no") not in ("no", "building_passage")
        can_stop = not (highway in _MOTORWAYS or tags.get("motorroad") == "yes" or is_underground)
        return Road(speeds[0], speeds[1], is_local, can_stop, rank) if any(speeds) else None

    def barrier(self, tags: Tags) -> Access:
        if not self._fits(tags):
            return Access.CLOSED
        usual = self.barriers.get(tags["barrier"], Access.CLOSED)
        if (own := _stated(tags, self.modes)) is not None:
            return own
        if tags.get("locked") == "yes":
            return Access.CLOSED
        general = _stated(tags, ("access",))
        return usual if general is None else general

    def restriction(self, tags: Tags) -> str | None:
        """Return the kind of turn restriction that a relation is for this vehicle, if it is one."""
        kind, _, mode = tags.get("type", "").partition(":")
        if kind != "restriction" or mode not in ("", *self.modes):
            return None
        own = next((tags[key] for m in self.modes if (key := f"restriction:{m}") in tags), None)
        is_excepted = any(m.strip() in self.modes for m in tags.get("except", "").split(";"))
        value = own or ("" if is_excepted else tags.get("restriction", ""))
        return value if value.startswith(("no_", "only_")) else None

    def _access_to_way(self, tags: Tags, direction: str) -> Access:
        usual = self.highways.get(tags["highway"], Access.CLOSED)
        is_barred = "bicycle" in self.modes and tags.get("motorroad") == "yes"
        if is_barred or tags.get("service") == "emergency_access":
            usual = Access.CLOSED
        keys = [key for mode in self.modes for key in (f"{mode}:{direction}", mode)]
        if (own := _stated(tags, keys)) is not None:
            return own
        general = _stated(tags, (f"access:{direction}", "access"))
        if general is None:
            return usual
        # A general permission is for those whom the way is made for, and lets no van on a footway.
        is_for_deliveries = tags["highway"] == "pedestrian" and tags.get("access") == "delivery"
        return general if usual or is_for_deliveries else Access.CLOSED

    def _flow(self, tags: Tags) -> tuple[bool, bool]:
        """Tell whether the vehicle may go forward along a way, and whether backward."""
        is_implied = tags.get("junction") in ("roundabout", "circular")
        is_implied |= tags["highway"] == "motorway"
        own = next((tags[key] for mode in self.modes if (key := f"oneway:{mode}") in tags), None)
        value = own or tags.get("oneway", "yes" if is_implied else "no")
        if value == "reversible":  # its direction goes by the hour
            return False, False
        is_forward, is_backward = value in ("yes", "true", "1"), value in ("-1", "reverse")
        if own is None and "bicycle" in self.modes and _has_contraflow(tags, is_backward):
            return True, True
        return not is_backward, not is_forward

    def _fits(self, tags: Tags) -> bool:
        return all(_measure(tags[key]) >= size for key, size in self.size.items() if key in tags)


def _stated(tags: Tags, keys: tuple[str, ...] | list[str]) -> Access | None:
    """Return what the first of these keys to say anything allows. Of a list, the best counts."""
    for key in keys:
        if (value := tags.get(key, "")) not in _SAYS_NOTHING:
            return max(_VALUES.get(word.strip(), Access.CLOSED) for word in value.split(";"))
    return None


def _has_contraflow(tags: Tags, is_reversed: bool) -> bool:
    against = ("no", "yes" if is_reversed else "-1")
    return any(
        lane.startswith("opposite") or (lane != "no" and tags.get(f"{key}:oneway") in against)
        for key in ("cycleway", "cycleway:left", "cycleway:right", "cycleway:both")
        if (lane := tags.get(key, "separate")) != "separate"
    )


def _measure(value: str) -> float:
    """Return a limit in metres or tonnes. A word, such as `default`, is no limit."""
    if not (found := _MEASURE.fullmatch(value.strip())):
        return float("inf")
    figure = float(found[1].replace(",", ".")) * _SCALES.get(found[2], 1.0)
    return figure + 0.0254 * int(found[3] or 0)


RULES: dict[Profile, Rules] = {
    "van": Rules(
        modes=("goods", "motorcar", "motor_vehicle", "vehicle"),
        highways=dict.fromkeys(_HIGHWAYS.keys() - _RESERVED - {"cycleway", "path"}, Access.OPEN)
        | {"track": Access.LOCAL},
        barriers=dict.fromkeys(_GATES, Access.OPEN) | {"lift_gate": Access.LOCAL},
        share_of_limit=0.7,
        top_speed=100.0,
        size={"maxheight": 2.4, "maxwidth": 2.0, "maxweight": 3.0},
    ),
    "bicycle": Rules(
        modes=("bicycle", "vehicle"),
        highways=dict.fromkeys(_HIGHWAYS.keys() - _RESERVED - _MOTORWAYS, Access.OPEN),
        barriers=dict.fromkeys(_GATES | _STOP_MOTORS, Access.OPEN),
        share_of_limit=0.9,
        top_speed=15.0,
        size={},
    ),
}
