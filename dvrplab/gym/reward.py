"""What an episode has cost so far."""

import math

from sim.log.ledger import Ledger
from sim.model.instance import DEPOT, Instance
from sim.model.pricing import route_cost
from sim.model.routes import Start

LONE_TRIPS = 2  # a rejection without a price costs so many of the day's dearest trips for one


def cost_so_far(ledger: Ledger, rejection_cost: float) -> float:
    """Return the bill, or else the distance, and `rejection_cost` for each that it leaves free."""
    day, summary = ledger.day, ledger.summary()
    rejected = (day.request_at[stop] for stop in ledger.state.rejections)
    unpriced = sum(not day.prices.of_rejecting(request) for request in rejected)
    return summary.get("cost", summary["distance"]) + rejection_cost * unpriced


def default_rejection_cost(day: Instance) -> float:
    """Return a cost that makes serving a request worth a vehicle of its own."""
    trips = (
        route_cost(view, Start(DEPOT, max(request.release, view.starts), 0.0), None, stops)
        for request in day.requests
        for stops in [day.stops_with(day.stop_of[request.id])]
        for view in day.views
        if view.may_serve(request)
    )
    return LONE_TRIPS * max(filter(math.isfinite, trips), default=0.0) or 1.0
