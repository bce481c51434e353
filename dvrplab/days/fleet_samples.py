"""A small day for each feature of a fleet or of its requests, on which that feature binds."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from sim.model.fleet import Break
from sim.model.instance import Instance


def fleet_samples(day: Instance) -> Iterator[tuple[str, Instance]]:
    """Yield variants of a plain day, each of which needs as few features as it can."""
    van, depot, length = replace(day.vehicle_type, name="van"), day.depot, day.day_length
    elsewhere = day.stops[1].place

    def at(share: float) -> float:
        return day.opens + share * length

    def with_every_other(**changes: Any) -> Instance:
        orders = enumerate(day.orders)
        return day.with_orders([replace(o, **changes) if i % 2 else o for i, o in orders])

    few = replace(van, vehicles=2)
    bike = replace(few, name="bike", capacity=van.capacity / 4, speed_factor=0.5, reloads=False)
    yield "two types of vehicle", replace(day, vehicle_types=(bike, van))

    depots = depot, replace(depot, place=elsewhere, name="second", closes=at(0.8))
    yield (
        "vehicles at the second of two depots",
        replace(day.with_vehicles(depot="second"), depots=depots),
    )
    types = few, replace(van, name="second van", depot="second")
    yield (
        "two depots",
        replace(with_every_other(depot="second"), depots=depots, vehicle_types=types),
    )

    bulky = day.with_orders([replace(order, further_sizes=(1.0,)) for order in day.orders])
    bulky = replace(bulky, units=("weight", "volume"))
    yield "two units of load", bulky.with_vehicles(further_capacities=(2.0,))

    yield "a short shift", day.with_vehicles(shift=(at(0.3), at(0.7)))
    yield "a longest duration", day.with_vehicles(max_duration=0.3 * length)
    yield "a long break", day.with_vehicles(breaks=(Break(0.2 * length, at(0.65), at(0.7)),))

    cold = frozenset({"cold"})
    chilled, skilled = with_every_other(skills=cold), replace(van, name="cooled", skills=cold)
    yield "a skill that all have", replace(chilled, vehicle_types=(skilled,))
    yield "a skill that some have", replace(chilled, vehicle_types=(few, skilled))

    yield "routes that do not return", day.with_vehicles(returns=False, reloads=False)
    yield "routes that end elsewhere", day.with_vehicles(end_place=elsewhere, reloads=False)
    yield "loading at one dock", day.with_hours(loading_time=0.03 * length, docks=1)
    yield "planned lateness", replace(with_every_other(latest=at(0.4)), late_by=0.2 * length)
    yield "a setup time", day.with_vehicles(setup_time=0.05 * length)


def with_pairs(day: Instance) -> Instance:
    """Make a pair of two requests, a collection of the next, leave the fourth, and so on."""
    requests = []
    for index, request in enumerate(day.requests):
        pickup = replace(request.stops[0], kind="pickup")
        if index % 4 == 1:
            request = request.at((pickup, *day.requests[index - 1].stops))
        elif index % 4 == 2:
            request = request.at((pickup,))
        if index % 4:
            requests.append(request)
    return replace(day, requests=tuple(requests))
