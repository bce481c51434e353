"""An instance as plain data, for a log's header or a .json file. Nothing is lost."""

import math
from dataclasses import asdict, replace
from typing import Annotated, Any, Literal, NotRequired, cast

import numpy as np
from pydantic import Field
from typing_extensions import TypedDict

from sim import limits
from sim.errors import InputError
from sim.log.fleet_data import FleetData, fleet_data_of, fleet_faults, fleet_from, needs_fleet_data
from sim.log.history_data import HistoryData, history_data_of, history_from
from sim.log.plain_values import Amount, Count, Number, Place, Positive, or_else
from sim.log.street_data import ProfileData, profile_data_of, with_profiles
from sim.model.costs import Costs
from sim.model.fleet import VehicleType
from sim.model.instance import DEPOT_ID, Instance, Loading, simple_day
from sim.model.request import Order, Request, Stop, flattened
from sim.model.travel import Floats, Rounding, Travel


class DeliveryData(TypedDict):
    """The second stop of a pair."""

    place: Place
    service: Amount
    earliest: Number | None
    latest: Number | None


class RequestColumns(TypedDict):
    """One entry a request in each list. A null leaves that side of the window open.

    `place` is a row of the travel data. Without it, the requests have a row each, in their order.
    `kind` is that of the first stop. A pickup is for the depot, unless it has a `delivery`.
    """

    id: Annotated[list[str], Field(max_length=limits.REQUESTS)]
    size: list[Amount]
    service: list[Amount]
    release: list[Number]
    earliest: list[Number | None]
    latest: list[Number | None]
    place: NotRequired[list[Place]]
    value: NotRequired[list[Amount]]
    further_sizes: NotRequired[list[list[Amount]]]
    skills: NotRequired[list[list[str]]]
    depot: NotRequired[list[str | None]]
    kind: NotRequired[list[Literal["pickup", "delivery"]]]
    delivery: NotRequired[list[DeliveryData | None]]


class CostData(TypedDict):
    """A price of 0 is none."""

    per_vehicle: Amount
    per_owned_vehicle: Amount
    per_distance: Amount
    per_hour: Amount
    per_driving_hour: Amount
    per_overtime_hour: Amount
    per_late_hour: Amount
    per_waiting_hour: Amount
    per_rejection: Amount


class TravelData(TypedDict):
    """A row for each place; row 0 is the depot's. A null in a matrix is an unreachable pair."""

    coordinates: list[tuple[Number, Number]] | None
    geographic: bool
    distances: list[list[Amount | None]] | None
    durations: list[list[Amount | None]] | None
    speed: Positive
    detour: Positive
    rounding: Rounding
    profiles: NotRequired[Annotated[list[ProfileData], Field(min_length=1)]]


class InstanceData(TypedDict):
    """The day before any cut-off. `vehicles` and `capacity` are null where there is no limit.

    It has either those two and `reloads`, or a `fleet`.
    """

    name: str
    opens: Number
    closes: Number
    clock: bool
    vehicles: NotRequired[Count | None]
    capacity: NotRequired[Positive | None]
    reloads: NotRequired[bool]
    fleet: NotRequired[FleetData]
    loading: Loading
    assumptions: list[str]
    requests: RequestColumns
    travel: TravelData
    costs: NotRequired[CostData]
    history: NotRequired[HistoryData]


_FIELDS = ("id", "size", "service", "release", "earliest", "latest")
_PLAIN_FLEET = ("vehicles", "capacity", "reloads")
NEEDS = ("further_sizes", "skills", "depot")


def data_of(instance: Instance) -> dict[str, Any]:
    """Return data for orjson, which writes arrays as lists and infinities as null."""
    orders = [flattened(request, request.stops[0]) for request in instance.requests]
    columns = {name: [getattr(order, name) for order in orders] for name in _FIELDS}
    names = [name for name in TravelData.__annotations__ if name != "profiles"]
    travel = {name: getattr(instance.travel, name) for name in names}
    if instance.travel.profile:
        travel["profiles"] = profile_data_of(instance.travel)
    has_fleet = needs_fleet_data(instance)
    if has_fleet or not instance.legs.has_own_places:
        columns["place"] = [int(request.stops[0].place) for request in instance.requests]
    if instance.has_pickups:
        columns["kind"] = [order.kind for order in orders]
    if instance.has_pairs:
        columns["delivery"] = [_delivery_data(request) for request in instance.requests]
    if instance.has_values:
        columns["value"] = [request.value for request in instance.requests]
    if has_fleet:
        fleet = {"fleet": fleet_data_of(instance)}
        needs = {name: [getattr(r, name) for r in instance.requests] for name in NEEDS}
        needs["skills"] = [sorted(skills) for skills in needs["skills"]]
        columns |= {name: column for name, column in needs.items() if any(column)}
    else:
        fleet = {name: getattr(instance.vehicle_type, name) for name in _PLAIN_FLEET}
    return {
        "name": instance.name,
        "opens": instance.opens,
        "closes": instance.closes,
        "clock": instance.clock,
        **fleet,
        "loading": instance.loading,
        "assumptions": instance.assumptions,
        "requests": columns,
        "travel": {
            name: np.ascontiguousarray(value) if isinstance(value, np.ndarray) else value
            for name, value in travel.items()
        },
        **({"costs": asdict(instance.costs)} if instance.costs else {}),
        **({"history": history_data_of(instance.history)} if instance.history else {}),
    }


def _delivery_data(request: Request) -> dict[str, Any] | None:
    if not request.is_pair:
        return None
    return {name: getattr(request.stops[1], name) for name in DeliveryData.__annotations__}


def instance_from(data: InstanceData, where: object) -> Instance:
    """Build an instance from data whose types have been validated."""
    columns, roads = data["requests"], data["travel"]
    ids = columns["id"]
    if missing := [key for key in _PLAIN_FLEET if (key in data) == ("fleet" in data)]:
        raise InputError(f"{where}: the instance needs either `{missing[0]}` or `fleet`")
    try:
        orders = _orders(columns)
        own = columns.get("place", range(1, len(ids) + 1))
        deliveries = [_delivery_from(row) if row else None for row in columns.get("delivery", ())]
        given = roads["coordinates"] or roads["distances"] or roads["durations"] or ()
        places = len(given) if "place" in columns else len(ids) + 1
        if len(own) != len(ids) or ("delivery" in columns and len(deliveries) != len(ids)):
            raise ValueError(own)
        travel = Travel(
            _array(roads["coordinates"], (places, 2)),
            roads["geographic"],
            _array(roads["distances"], (places, places)),
            _array(roads["durations"], (places, places)),
            roads["speed"],
            roads["detour"],
            roads["rounding"],
        )
    except ValueError:
        raise InputError(f"{where}: the instance's lists differ in length") from None
    seconds = [stop for stop in deliveries if stop]
    last_place = max((*own, *(stop.place for stop in seconds)), default=0)
    if "profiles" in roads:
        travel = with_profiles(travel, roads["profiles"], where)
    faults = {
        "has neither coordinates nor distances": not (roads["coordinates"] or roads["distances"]),
        "has a place that is not a row of its travel data": last_place >= places,
        "repeats an id, or uses `depot` as one": len({DEPOT_ID, *ids}) <= len(ids),
        "closes no later than it opens": data["closes"] <= data["opens"],
        "has a window that ends before it starts": any(
            work.latest < work.earliest for works in (orders, seconds) for work in works
        ),
        "has a `delivery` for a request whose `kind` is not pickup": any(
            stop and order.kind != "pickup" for order, stop in zip(orders, deliveries, strict=False)
        ),
    }
    _refuse(faults, where)
    day = simple_day(
        data["name"],
        orders,
        travel,
        data["opens"],
        data["closes"],
        VehicleType(
            data.get("vehicles"), data.get("capacity") or math.inf, data.get("reloads", True)
        ),
        places=own,
        costs=Costs(**data["costs"]) if "costs" in data else None,
        loading=data["loading"],
        clock=data["clock"],
        assumptions=tuple(data["assumptions"]),
    )
    if seconds:
        both = zip(day.requests, deliveries, strict=True)
        day = replace(day, requests=tuple(r.at((*r.stops, s)) if s else r for r, s in both))
    if "fleet" in data:
        day = replace(day, **fleet_from(data["fleet"]))
    has_other_hours = (day.opens, day.closes) != (data["opens"], data["closes"])
    _refuse(fleet_faults(day, places) | {"has other hours than its depots": has_other_hours}, where)
    if "history" in data:
        day = replace(day, history=history_from(data["history"], day, places, where))
    # A file may have rows that no request uses.
    may_have_more = "place" in columns or "fleet" in data or seconds
    return day.among(range(1, len(day.stops))) if may_have_more else day


def _delivery_from(data: DeliveryData) -> Stop:
    window = or_else(data["earliest"], -math.inf), or_else(data["latest"], math.inf)
    return Stop("delivery", data["place"], data["service"], *window)


def _orders(columns: RequestColumns) -> tuple[Order, ...]:
    count = len(columns["id"])
    return tuple(
        Order(*row)
        for row in zip(
            *map(cast(dict[str, Any], columns).__getitem__, _FIELDS[:4]),
            [or_else(time, -math.inf) for time in columns["earliest"]],
            [or_else(time, math.inf) for time in columns["latest"]],
            columns.get("value", [0.0] * count),
            map(tuple, columns.get("further_sizes", [[]] * count)),
            map(frozenset, columns.get("skills", [frozenset()] * count)),
            columns.get("depot", [None] * count),
            columns.get("kind", ["delivery"] * count),
            strict=True,
        )
    )


def _refuse(faults: dict[str, bool], where: object) -> None:
    if fault := next((fault for fault, holds in faults.items() if holds), None):
        raise InputError(f"{where}: the instance {fault}")


def _array(rows: list[Any] | None, shape: tuple[int, int]) -> Floats | None:
    if rows is None:
        return None
    values = np.array(rows, dtype=np.float64)
    if values.shape != shape:
        raise ValueError(values.shape)
    return np.where(np.isnan(values), math.inf, values)
