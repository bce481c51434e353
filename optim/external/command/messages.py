"""The lines that pass to and from a `command` optimizer. These types generate their schema."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Annotated, Any, Literal, NotRequired

import numpy as np
import orjson
from pydantic import Field, TypeAdapter, ValidationError
from typing_extensions import TypedDict

from optim.kernels.roads import distances_among, durations_among, roads_of
from optim.protocol import OptimizerError, Plan, Snapshot
from sim import limits
from sim.model.instance import DEPOT

PROTOCOL_VERSION = 1
PROTOCOL_VERSION_WITH_COSTS = 2
Count = Annotated[int, Field(ge=0)]


class Place(TypedDict):
    """`id` stays the same all day. A null leaves that side of the window open.

    Version 2 adds `release`, and `worth`: what a rejection costs, or null if serving comes first.
    """

    id: int
    position: tuple[float, float] | None
    size: float
    service: float
    earliest: float | None
    latest: float | None
    release: NotRequired[float]
    worth: NotRequired[float | None]


class VehicleAtEnd(TypedDict):
    """A vehicle at the end of its committed stops. `time` is null if it is out of service.

    Version 2 adds `paid_until`, up to when its hours are on the bill; null while it is unused.
    """

    place: int
    time: float | None
    load: float
    route: list[int]
    paid_until: NotRequired[float | None]


class Prices(TypedDict):
    """The scenario's `costs`. An hour is 60 units of time."""

    per_vehicle: float
    per_owned_vehicle: float
    per_distance: float
    per_hour: float
    per_driving_hour: float
    per_overtime_hour: float
    per_late_hour: float
    per_waiting_hour: float
    per_rejection: float


class Question(TypedDict):
    """Places are indexes into `places`, where 0 is the depot. A null matrix entry has no road.

    A day with `costs` is asked in version 2, and any other in version 1.
    """

    protocol_version: Literal[1, 2]
    time: float
    next_plan: float | None
    closes: float
    capacity: float | None
    reloads: bool
    seed: int
    evaluations: float | None
    seconds: float | None
    places: list[Place]
    pending: list[int]
    vehicles: list[VehicleAtEnd]
    costs: NotRequired[Prices]
    distances: NotRequired[list[list[float | None]]]
    durations: NotRequired[list[list[float | None]]]


class Answer(TypedDict):
    """A route for each vehicle, and how many leading stops of each to commit at once."""

    routes: list[list[Count]]
    evaluations: NotRequired[Count]
    commit: NotRequired[list[Count]]


_ANSWER = TypeAdapter(Answer)


def places_in(snapshot: Snapshot) -> list[int]:
    standing = (vehicle.place for vehicle in snapshot.vehicles)
    return list(dict.fromkeys([DEPOT, *snapshot.pending, *standing]))


def question(
    snapshot: Snapshot, places: list[int], budget: Mapping[str, float | None], matrices: bool
) -> bytes:
    index = {place: number for number, place in enumerate(places)}
    figures = ("size", "service", "earliest", "latest")
    message: dict[str, Any] = {
        "protocol_version": PROTOCOL_VERSION,
        **{
            key: getattr(snapshot, key)
            for key in ("time", "next_plan", "closes", "capacity", "reloads", "seed")
        },
        **{key: day and day * snapshot.budget_share for key, day in budget.items()},
        "places": [
            {"id": place, "position": snapshot.position(place)}
            | {key: getattr(snapshot.request(place), key) for key in figures}
            for place in places
        ],
        "pending": [index[place] for place in snapshot.pending],
        "vehicles": [
            {
                "place": index[v.place],
                "time": v.time,
                "load": v.load,
                "route": [index[p] for p in v.route],
            }
            for v in snapshot.vehicles
        ],
    }
    if costs := snapshot.known.costs:
        message |= {"protocol_version": PROTOCOL_VERSION_WITH_COSTS, "costs": asdict(costs)}
        for place, entry in zip(places, message["places"], strict=True):
            entry["release"] = snapshot.request(place).release if place else snapshot.known.opens
            entry["worth"] = snapshot.worth(place) if place else 0.0
        for vehicle, entry in zip(snapshot.vehicles, message["vehicles"], strict=True):
            entry["paid_until"] = vehicle.paid_until
    if matrices:
        limits.at_most(len(places), limits.MATRIX_PLACES, "places", "optimizer.matrices")
        roads, among = roads_of(snapshot.known.legs), np.array(places)
        message["distances"] = distances_among(roads, among)
        message["durations"] = durations_among(roads, among)
    # orjson writes infinity as null.
    return orjson.dumps(message, option=orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_APPEND_NEWLINE)


def plan_from(line: bytes, places: list[int]) -> Plan:
    try:
        answer = _ANSWER.validate_json(line, strict=True)
    except ValidationError as error:
        fault, said = error.errors()[0], line[:80].decode(errors="replace").strip()
        problem = " ".join([".".join(map(str, fault["loc"])), fault["msg"]]).strip()
        raise OptimizerError(
            f"the command answered {said!r}, which is no plan ({problem})"
        ) from None
    if (largest := max((p for route in answer["routes"] for p in route), default=0)) >= len(places):
        raise OptimizerError(f"its plan has {largest}, which is not one of the places")
    routes = [[places[index] for index in route] for route in answer["routes"]]
    commit = {vehicle: count for vehicle, count in enumerate(answer.get("commit", ())) if count}
    return Plan(routes, answer.get("evaluations", 0), commit)
