"""The lines that pass to and from a `command` optimizer. These types generate their schema."""

from collections.abc import Collection, Mapping
from dataclasses import asdict
from typing import Annotated, Any, Literal, NotRequired

import numpy as np
import orjson
from pydantic import Field, TypeAdapter, ValidationError
from typing_extensions import TypedDict

from optim.external.matrices import matrices_of
from optim.protocol import OptimizerError, Plan, Snapshot
from optim.rules import rules_of
from optim.support import UNDECLARED, lacking
from sim import limits
from sim.model.instance import DEPOT, Instance, Loading
from sim.model.request import StopKind

Count = Annotated[int, Field(ge=0)]


class Place(TypedDict):
    """`id` stays the same all day. A null leaves that side of the window open.

    Version 2 adds `release`, and `worth`: what a rejection costs, or null if serving comes first.
    With `types` come `further_sizes`, and the indexes of the `types` that may serve it.
    With pairs come its `kind`, and the index of its `partner`; null for a request of one stop.
    """

    id: int
    position: tuple[float, float] | None
    size: float
    service: float
    earliest: float | None
    latest: float | None
    release: NotRequired[float]
    worth: NotRequired[float | None]
    further_sizes: NotRequired[list[float]]
    types: NotRequired[list[int]]
    kind: NotRequired[StopKind]
    partner: NotRequired[int | None]


class VehicleAtEnd(TypedDict):
    """A vehicle at the end of its committed stops. `time` is null if it is out of service.

    Version 2 adds `paid_until`, up to when its hours are on the bill; null while it is unused.
    With `types` come the index of its `type`, its `further_loads`, when it `began` work, and since
    when it is standing still, which are null while it is unused, and how many breaks it has taken.
    With pairs come the deliveries `aboard`, which its route must make before any reload, and how
    much it has `picked_up` and still carries, in each unit. `load` and `further_loads` are then
    the most that its trip has held.
    """

    place: int
    time: float | None
    load: float
    route: list[int]
    paid_until: NotRequired[float | None]
    type: NotRequired[int]
    further_loads: NotRequired[list[float]]
    began: NotRequired[float | None]
    standing_since: NotRequired[float | None]
    breaks_taken: NotRequired[int]
    aboard: NotRequired[list[int]]
    picked_up: NotRequired[list[float]]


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


class BreakWindow(TypedDict):
    """A standstill of `length`, from a moment between `earliest` and `latest`."""

    length: float
    earliest: float
    latest: float


class TypeOfVehicle(TypedDict):
    """In its matrices, place 0 is its own depot, at `position`.

    A leg to 0 goes to where its routes end, and a duration from 0 includes `loading_time`.
    The duration of a drive to a stop includes `setup_time`.
    """

    name: str
    depot: str
    position: tuple[float, float] | None
    end_position: tuple[float, float] | None
    speed_factor: float
    opens: float
    closes: float
    capacity: float | None
    further_capacities: list[float | None]
    reloads: bool
    returns: bool
    max_duration: float | None
    breaks: list[BreakWindow]
    skills: list[str]
    loading_time: float
    late_by: float
    setup_time: float
    costs: NotRequired[Prices]
    distances: NotRequired[list[list[float | None]]]
    durations: NotRequired[list[list[float | None]]]


class Question(TypedDict):
    """Places are indexes into `places`, where 0 is the depot. A null matrix entry has no road.

    A day with `costs` or `types` is asked in version 2, and any other in version 1. Each of the
    `types` has its own `closes`, `capacity`, `reloads`, `costs` and matrices, in place of these.
    A solver that declares `pairs` gets `types`, `loading` and the fields of pairs on every day.
    """

    protocol_version: Literal[1, 2]
    time: float
    next_plan: float | None
    closes: NotRequired[float]
    capacity: NotRequired[float | None]
    reloads: NotRequired[bool]
    seed: int
    evaluations: float | None
    seconds: float | None
    places: list[Place]
    pending: list[int]
    vehicles: list[VehicleAtEnd]
    types: NotRequired[list[TypeOfVehicle]]
    loading: NotRequired[Loading]
    costs: NotRequired[Prices]
    distances: NotRequired[list[list[float | None]]]
    durations: NotRequired[list[list[float | None]]]


class Answer(TypedDict):
    """A route for each vehicle, and how many leading stops of each to commit at once.

    `wait_at_ids` has, for each vehicle, null or the `id` of a place to go and wait at. That place
    may be one of an earlier question.
    """

    routes: list[list[Count]]
    evaluations: NotRequired[Count]
    commit: NotRequired[list[Count]]
    wait_at_ids: NotRequired[list[Count | None]]


_ANSWER = TypeAdapter(Answer)


def places_in(snapshot: Snapshot) -> list[int]:
    places = [DEPOT, *snapshot.pending, *(vehicle.place for vehicle in snapshot.vehicles)]
    partners = snapshot.known.partners
    return list(dict.fromkeys([*places, *(partners[place] for place in places)]))


def has_types(known: Instance, declared: Collection[str]) -> bool:
    """Tell whether questions list the types. That holds all day, whatever is released."""
    has_skills = "skills" in declared and any(kind.skills for kind in known.vehicle_types)
    return (
        has_skills or "pairs" in declared or bool(lacking((*UNDECLARED, "costs", "skills"), known))
    )


def question(
    snapshot: Snapshot,
    places: list[int],
    budget: Mapping[str, float | None],
    matrices: bool,
    by_type: bool = False,
    with_pairs: bool = False,
) -> bytes:
    day = snapshot.known
    shared = () if by_type else ("closes", "capacity", "reloads")
    index = {place: number for number, place in enumerate(places)}
    figures = ("size", "service", "earliest", "latest")
    message: dict[str, Any] = {
        "protocol_version": 2 if by_type or day.costs else 1,
        **{key: getattr(snapshot, key) for key in ("time", "next_plan", *shared, "seed")},
        **{key: whole and whole * snapshot.budget_share for key, whole in budget.items()},
        "places": [
            {"id": place, "position": None if by_type and not place else snapshot.position(place)}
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
    if day.costs:
        for place, entry in zip(places, message["places"], strict=True):
            entry["release"] = snapshot.request(place).release if place else day.opens
            entry["worth"] = snapshot.worth(place) if place else 0.0
        for vehicle, entry in zip(snapshot.vehicles, message["vehicles"], strict=True):
            entry["paid_until"] = vehicle.paid_until
    if by_type:
        _add_types(message, snapshot, places, matrices)
    else:
        message |= _prices_and_matrices(day, places, matrices)
    if with_pairs:
        _add_pairs(message, snapshot, index)
    # orjson writes infinity as null.
    return orjson.dumps(message, option=orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_APPEND_NEWLINE)


def _add_types(
    message: dict[str, Any], snapshot: Snapshot, places: list[int], matrices: bool
) -> None:
    day = snapshot.known
    nothing = (0.0,) * len(day.units[1:])
    message["types"] = [
        _limits(view) | _prices_and_matrices(view, places, matrices) for view in day.views
    ]
    for place, entry in zip(places, message["places"], strict=True):
        request = day.request_at[place]
        entry["further_sizes"] = request.further_sizes or nothing
        entry["types"] = [index for index, view in enumerate(day.views) if view.may_serve(request)]
    for vehicle, entry in zip(snapshot.vehicles, message["vehicles"], strict=True):
        loads, began, since, taken, *_ = vehicle.duty
        entry |= {"type": vehicle.type, "further_loads": loads or nothing}
        entry |= {"began": began, "standing_since": since, "breaks_taken": taken}


def _add_pairs(message: dict[str, Any], snapshot: Snapshot, index: Mapping[int, int]) -> None:
    day = snapshot.known
    nothing = (0.0,) * max(len(day.units), 1)
    message["loading"] = day.loading
    for place, entry in zip(index, message["places"], strict=True):
        partner = snapshot.partner(place)
        entry |= {"kind": day.stops[place].kind, "partner": partner and index[partner]}
    for vehicle, entry in zip(snapshot.vehicles, message["vehicles"], strict=True):
        carried = vehicle.duty.aboard
        entry["aboard"] = [index[stop] for stop in vehicle.aboard]
        entry["picked_up"] = carried + nothing[len(carried) :]


def _limits(view: Instance) -> dict[str, Any]:
    kind, home, spots = view.vehicle_type, view.depot.place, view.travel.coordinates
    end = home if kind.end_place is None else kind.end_place
    return rules_of(view)._asdict() | {
        "breaks": [rest._asdict() for rest in kind.breaks],
        "skills": sorted(kind.skills),
        "speed_factor": kind.speed_factor,
        "position": None if spots is None else spots[home].tolist(),
        "end_position": None if spots is None or not kind.returns else spots[end].tolist(),
    }


def _prices_and_matrices(view: Instance, places: list[int], matrices: bool) -> dict[str, Any]:
    figures: dict[str, Any] = {"costs": asdict(view.costs)} if view.costs else {}
    if matrices:
        limits.at_most(len(places), limits.MATRIX_PLACES, "places", "optimizer.matrices")
        figures["distances"], figures["durations"] = matrices_of(view, np.array(places))
    return figures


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
    ids = enumerate(answer.get("wait_at_ids", ()))
    wait_at = {vehicle: place for vehicle, place in ids if place is not None}
    return Plan(routes, answer.get("evaluations", 0), commit, wait_at)
