"""A solver for the optimizer `command`, with the standard library alone: cheapest insertion."""

import json
import math
import sys
from typing import Any

Json = dict[str, Any]


def or_else(value: float | None, otherwise: float = math.inf) -> float:
    return otherwise if value is None else value


def length(question: Json, vehicle: Json, route: list[int]) -> float:
    """Return the distance along a route and home; infinity if that breaks a rule."""
    here, time, load, total = vehicle["place"], or_else(vehicle["time"]), vehicle["load"], 0.0
    for index in [*route, 0]:
        place = question["places"][index]
        total += or_else(question["distances"][here][index])
        time += or_else(question["durations"][here][index])
        time = max(time, or_else(place["earliest"], time))
        load = load + place["size"] if index else 0.0
        if time > or_else(place["latest"]) or load > or_else(question["capacity"]):
            return math.inf
        here, time = index, time + place["service"]
    return total if time <= question["closes"] else math.inf


def answer(question: Json) -> Json:
    routes = [vehicle["route"] for vehicle in question["vehicles"]]
    planned = {place for route in routes for place in route}
    for place in (place for place in question["pending"] if place not in planned):
        offers = []
        for index, (vehicle, route) in enumerate(zip(question["vehicles"], routes, strict=True)):
            before = length(question, vehicle, route)
            for gap in range(len(route) + 1):
                longer = [*route[:gap], place, *route[gap:]]
                if (after := length(question, vehicle, longer)) < math.inf:
                    offers.append((after - before, index, longer))
        if offers:
            _, index, routes[index] = min(offers)
    return {"routes": routes}


for line in sys.stdin:
    print(json.dumps(answer(json.loads(line))), flush=True)
