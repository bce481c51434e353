"""The docks of the depots, where vehicles queue to load."""

import simpy
from simpy.resources.resource import Request

from agents.world import World
from sim.log.records import LOADING


class Docks:
    """First come, first served. A fork begins with docks and queues as its past left them."""

    def __init__(self, world: World) -> None:
        self._day = world.day
        self._resources = {
            depot.name: simpy.Resource(world.clock, depot.docks)
            for depot in world.day.depots
            if depot.docks
        }
        self._requests: dict[int, Request] = {}
        vehicles = world.state.vehicles
        loading = [number for number, vehicle in vehicles.items() if vehicle.activity is LOADING]
        for number in (*loading, *world.state.queueing):
            self.request(number)

    def request(self, number: int) -> Request | None:
        """Return a vehicle's claim to a dock, made if it has none; None where there is no limit."""
        if number not in self._requests and (resource := self._resource_of(number)):
            self._requests[number] = resource.request()
        return self._requests.get(number)

    def leave(self, number: int) -> None:
        """Free a vehicle's dock, or its place in the queue."""
        if (request := self._requests.pop(number, None)) and (docks := self._resource_of(number)):
            request.cancel()
            docks.release(request)

    def _resource_of(self, number: int) -> simpy.Resource | None:
        return self._resources.get(self._day.view_of(number - 1).depot.name)
