"""A solver for `command` that plans pairs and mixed fleets by cheapest insertion.

Declare these as its supported_features: capacity, windows, per_request, matrix_only, missing_roads,
vehicle_types, several_depots, several_loads, shifts, skills, open_routes, loading_time, late_by,
setup_time and pairs. With `pairs` among them, every question has `types`.
"""

import json
import math
import sys
from collections.abc import Iterator
from typing import Any

Json = dict[str, Any]


def or_else(value: float | None, otherwise: float = math.inf) -> float:
    return otherwise if value is None else value


def length(question: Json, vehicle: Json, route: list[int]) -> float:
    """Return the distance along a route and home; infinity if that breaks a rule of time."""
    kind = question["types"][vehicle["type"]]
    here, time, total = vehicle["place"], or_else(vehicle["time"]), 0.0
    for index in [*route, 0]:
        place = question["places"][index]
        total += or_else(kind["distances"][here][index])
        time += or_else(kind["durations"][here][index])
        time = max(time, or_else(place["earliest"], time))
        if time > or_else(place["latest"]) + kind["late_by"]:
            return math.inf
        here, time = index, time + place["service"]
    return total if time <= kind["closes"] else math.inf


def fits(question: Json, vehicle: Json, route: list[int]) -> bool:
    """Tell whether a route without reloads keeps every capacity."""
    kind = question["types"][vehicle["type"]]
    has_no_parcels = question["loading"] == "per_request" and vehicle["place"] != 0
    for unit, capacity in enumerate([kind["capacity"], *kind["further_capacities"]]):
        most, now = [vehicle["load"], *vehicle["further_loads"]][unit], vehicle["picked_up"][unit]
        for place in (question["places"][index] for index in route):
            size = [place["size"], *place["further_sizes"]][unit]
            if place["kind"] == "pickup":
                now += size
                most = max(most, now)
            elif place["partner"] is not None:
                now -= size
            elif has_no_parcels:
                return False
            else:  # it has been aboard since the depot
                most += size
        if most > or_else(capacity):
            return False
    return True


def with_stops(route: list[int], stops: list[int], first_gap: int = 0) -> Iterator[list[int]]:
    """Yield each way to put stops into a route in their order."""
    if not stops:
        yield route
        return
    for gap in range(first_gap, len(route) + 1):
        yield from with_stops([*route[:gap], stops[0], *route[gap:]], stops[1:], gap + 1)


def answer(question: Json) -> Json:
    routes = [vehicle["route"] for vehicle in question["vehicles"]]
    for index in question["pending"]:
        place, offers = question["places"][index], []
        is_second = place["kind"] == "delivery" and place["partner"] is not None
        if is_second or any(index in route for route in routes):
            continue
        stops = [index] if place["partner"] is None else [index, place["partner"]]
        for number, (vehicle, route) in enumerate(zip(question["vehicles"], routes, strict=True)):
            before = length(question, vehicle, route)
            for longer in with_stops(route, stops) if vehicle["type"] in place["types"] else ():
                after = length(question, vehicle, longer)
                if after < math.inf and fits(question, vehicle, longer):
                    offers.append((after - before, number, longer))
        if offers:
            _, number, routes[number] = min(offers)
    return {"routes": routes}


for line in sys.stdin:
    print(json.dumps(answer(json.loads(line))), flush=True)
