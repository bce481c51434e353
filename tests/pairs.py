"""Days with pairs: built by hand, or drawn by Hypothesis."""

import math
import random
from dataclasses import replace

from hypothesis import strategies as st

from optim.protocol import Plan
from optim.support import EVERYTHING
from sim.model.request import Request, Stop
from tests.days import day_of, days
from tests.fleets import fleet_days


@st.composite
def pair_days(draw, most=10):
    """Plain days and fleets' days, whose requests are pairs, collections and deliveries."""
    day = draw(days(most) | fleet_days(most))
    left, requests = list(day.requests), []
    while left:
        request, kind = left.pop(0), draw(st.sampled_from(["pair"] * 4 + ["pickup", "delivery"]))
        pickup = replace(request.stops[0], kind="pickup")
        if kind == "pair" and left:
            stops = sorted([request.stops[0], left.pop(0).stops[0]], key=lambda stop: stop.latest)
            request = request.at((replace(stops[0], kind="pickup"), stops[1]))
        elif kind != "delivery":
            request = request.at((pickup,))
        requests.append(request)
    day = replace(day, requests=tuple(requests))
    return day.among(range(1, len(day.stops)))


@st.composite
def busy_pair_days(draw):
    """Days of `pair_days` with time and room for most requests, so that much is aboard at once."""
    day = draw(pair_days(14).filter(lambda day: len(day.stops) > 6))
    promise = draw(st.sampled_from([0.25, 0.5, math.inf])) * day.day_length

    def eased(request):
        release = day.opens + (request.release - day.opens) / 2
        stops = [
            replace(s, earliest=min(s.earliest, release + 9), latest=math.inf)
            for s in request.stops
        ]
        stops[-1] = replace(stops[-1], latest=release + promise)
        return replace(request, release=release, size=request.size / 2, stops=tuple(stops))

    travel = replace(day.travel, speed=draw(st.sampled_from([2.0, 4.0])))
    return replace(day, requests=tuple(map(eased, day.requests)), travel=travel)


def line_day(*requests, **more):
    """Build a day on a line through the depot, at 0, from (pickup, delivery, {fields}).

    None stands for the depot. `latest` is the last stop's, `pickup_latest` the first's, and
    `service` each one's.
    """
    spots, built = [], []
    for number, (pickup, delivery, *given) in enumerate(requests, 1):
        fields = {"id": f"r{number}", "release": 0.0, "size": 1.0, **(given[0] if given else {})}
        service, stops = fields.pop("service", 0.0), []
        for kind, x, key in ("pickup", pickup, "pickup_latest"), ("delivery", delivery, "latest"):
            if x is not None:
                spots.append((x, 0))
                stops.append(Stop(kind, len(spots), service, latest=fields.pop(key, math.inf)))
        built.append(Request(stops=tuple(stops), **fields))
    return replace(day_of(*spots, **more), requests=tuple(built))


class Restless:
    """Takes plans apart at random, nests and reorders pairs, and has a few stops committed."""

    supported_features = EVERYTHING

    def plan(self, snapshot):
        rng, day, vehicles = random.Random(snapshot.seed), snapshot.known, snapshot.vehicles
        routes = []
        for vehicle in vehicles:
            own = rng.sample(vehicle.aboard, len(vehicle.aboard))
            is_new = rng.random() < 0.5 and snapshot.feasible(vehicle, own)
            routes.append(own if is_new else list(vehicle.route))
        planned = {stop for route in routes for stop in route}
        for stop in snapshot.pending:
            if stop in planned or day.first_stop(stop) != stop:
                continue
            for attempt in range(12):
                index = rng.randrange(min(len(routes), 1 + attempt))
                route, at = routes[index].copy(), 0
                for own in (0,) * (rng.random() < 0.2) + tuple(day.stops_with(stop)):
                    route.insert(at := rng.randint(at, len(route)), own)
                    at += 1
                if snapshot.feasible(vehicles[index], route):
                    routes[index] = route
                    break
        return Plan(routes, commit={i: rng.choice([0, 1, 1, 2]) for i in range(len(routes))})
