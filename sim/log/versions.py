"""The versions of logs and instance files: which one a day needs, and how an older one is read.

Version 2 adds shared places (a request's `place`), `costs` and a request's `value`, a breakdown's
`aboard` and `towed`, and the reasons `stranded` and `not_worth_it`. It also adds a `fleet` of types
and depots, with what requests need of it, the events of docks and breaks, a commit's `at` and the
reason `no_skill`; pickups and pairs, with the `kind` of their stops, an `urgent` commit and
`cancel_too_late`; the streets of a map; the event `relocate`, whose drive is `relocating`; and a
forecast's `history`. To add a version, append the step that leads to it, and extend
`version_needed`.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from sim.log.events import Event
from sim.log.fleet_data import needs_fleet_data
from sim.log.instance_data import NEEDS, InstanceData
from sim.model.instance import Instance

_EVENTS_OF_2 = ("queue", "load_start", "load_end", "break", "cancel_too_late", "relocate")


class VersionError(ValueError):
    """A file whose version cannot be read, or that holds more than its version has."""


class _Step(NamedTuple):
    """Takes what one version stored, and returns it as the next version has it."""

    instance: Callable[[InstanceData], InstanceData]
    event: Callable[[Event], Event]


def _instance_1_to_2(data: InstanceData) -> InstanceData:
    if later := data["requests"].keys() & {"place", "value", "kind", "delivery", *NEEDS}:
        raise VersionError(f"version 1 has no requests.{min(later)}")
    if later := data.keys() & {"costs", "fleet", "history"} | data["travel"].keys() & {"profiles"}:
        raise VersionError(f"version 1 has no {min(later)}")
    return data


def _event_1_to_2(event: Event) -> Event:
    """A breakdown stays without `aboard`, which in either version means that nothing is kept."""
    if event["event"] == "breakdown" and (later := event.keys() & {"aboard", "towed"}):
        raise VersionError(f"version 1 has no {min(later)}")
    if event["event"] == "reject" and event["reason"] in ("stranded", "not_worth_it", "no_skill"):
        raise VersionError(f"version 1 has no reason {event['reason']}")
    if event["event"] in _EVENTS_OF_2:
        raise VersionError(f"version 1 has no event {event['event']}")
    if event["event"] == "commit" and (later := event.keys() & {"at", "urgent"}):
        raise VersionError(f"version 1 has no {min(later)}")
    if "kind" in event or "relocating" in event:
        raise VersionError(f"version 1 has no {'kind' if 'kind' in event else 'relocating'}")
    return event


_STEPS = (_Step(_instance_1_to_2, _event_1_to_2),)
NEWEST_VERSION = len(_STEPS) + 1


def version_needed(instance: Instance, *, has_newer_settings: bool = False) -> int:
    """Return the lowest version that holds the day, so that the most releases can open it.

    The settings that version 1 lacks are breakdowns, `slice_length` and `forecast`.
    """
    is_priced = instance.costs is not None or instance.has_values
    is_plain = not needs_fleet_data(instance) and instance.legs.has_own_places
    is_plain &= instance.travel.rounding != "three_decimals" and instance.travel.profile is None
    is_plain &= instance.history is None
    return 2 if has_newer_settings or is_priced or not is_plain else 1


class Upgrade:
    """Brings the parts of a file from its `version` to the newest. `key` is where it says so."""

    def __init__(self, version: Any, what: str, key: str) -> None:
        if type(version) is not int or version < 1:
            raise VersionError(f"the {what} is damaged ({key} must be a whole number from 1)")
        if version > NEWEST_VERSION:
            raise VersionError(
                f"the {what} has format version {version} ({key}), and this dvrplab reads up to "
                f"version {NEWEST_VERSION}. Open it with a newer dvrplab."
            )
        self._steps = _STEPS[version - 1 :]

    def instance(self, data: InstanceData) -> InstanceData:
        for step in self._steps:
            data = step.instance(data)
        return data

    def event(self, event: Event) -> Event:
        for step in self._steps:
            event = step.event(event)
        return event
