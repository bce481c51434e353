"""The engine against dvrpsim, on the same day under the same trivial policy.

Forty times a day, each new request goes to the end of the next vehicle's route, in turn. Ours
writes its whole log and audits it; dvrpsim has its log off. Neither is charged for the policy, but
each is charged for the view of the state that it gives the policy.
"""

import gc
import logging
import math
import tempfile
import time
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from typing import Any

import dvrpsim
from dvrpsim.utils.order_providers import order_provider

from dvrplab import Plan, Snapshot
from dvrplab.running import dispatching, live
from dvrplab.scenario.draft import draft_of
from dvrplab.scenario.setup import prepare
from sim.instance import Instance

SLICES, REQUESTS_A_VEHICLE, ROUNDS = 40, 10, 9


class InTurn:
    def __init__(self, vehicles: int) -> None:
        self._vehicles, self._turns = vehicles, count()

    def plan(self, snapshot: Snapshot) -> Plan:
        routes = [list(vehicle.route) for vehicle in snapshot.vehicles]
        for place in snapshot.unplanned:
            routes[next(self._turns) % self._vehicles].append(place)
        return Plan(routes, commit={index: len(r) for index, r in enumerate(routes) if r})


class Van(dvrpsim.Vehicle):
    def travel_time(self, origin: Any, destination: Any) -> float:
        return math.hypot(origin.x - destination.x, origin.y - destination.y)

    travel_distance = travel_time


class Peer(dvrpsim.Model):
    """dvrpsim's orders have two ends, so each is picked up and delivered in one visit's place."""

    def __init__(self, day: Instance) -> None:
        super().__init__()
        self._turns, self.policy_seconds, orders = count(), 0.0, []
        for request, (x, y) in zip(day.at, day.travel.coordinates.tolist(), strict=True):
            self.add_location(place := dvrpsim.Location(request.id, x=x, y=y))
            order = dvrpsim.Order(request.id)
            order.pickup_location = order.delivery_location = place
            order.release_date, order.delivery_duration = request.release, request.service
            orders.append(order)
        for number in range(day.fleet.vehicles):
            van = Van(str(number))
            van.initial_location = orders[0].pickup_location
            self.add_vehicle(van)
        self.env.process(order_provider(self, orders[1:]))
        self.env.process(self._slices(day.day_length / SLICES))

    def _slices(self, length: float) -> Iterator[Any]:
        for _ in range(SLICES):
            self.request_for_routing()
            yield self.env.medium_timeout(length)

    def routing_callback(self) -> dict[str, Any]:
        state = self.get_state()
        began, routes, accepted = time.perf_counter(), {}, {}
        for name, order in state["open_orders"].items():
            if order["assigned_vehicle"] is None:
                van = str(next(self._turns) % len(state["vehicles"]))
                routes.setdefault(van, state["vehicles"][van]["next_visits"]).extend(
                    {"location": name, kind: [name]} for kind in ("pickup_list", "delivery_list")
                )
                accepted[name] = {"status": "accepted"}
        self.policy_seconds += time.perf_counter() - began
        return {"vehicles": {v: {"next_visits": r} for v, r in routes.items()}, "orders": accepted}


def one_round(requests: int, log: Path) -> tuple[float, float]:
    vehicles = requests // REQUESTS_A_VEHICLE
    keys = {
        "generate": {"requests": requests, "area": 25},
        "fleet": {"vehicles": vehicles, "capacity": 1e6},
        "commitment": "eager",
        "n_ts": SLICES,
        "optimizer": InTurn(vehicles),
    }
    setup, choice = prepare(draft_of(keys))
    gc.collect()  # so that neither pays for the other's garbage
    with log.open("wb") as file:
        run = live(setup, choice, dispatching(setup, choice), file)
    ours, day = run.summary["seconds_total"] - run.summary["seconds_optimizer"], run._state.day
    served = run.summary["served"]
    del run
    peer = Peer(day)
    gc.collect()
    began = time.perf_counter()
    peer.run()
    theirs = time.perf_counter() - began - peer.policy_seconds
    assert served == len(list(peer.delivered_orders)) == requests
    return ours, theirs


def main() -> None:
    logging.disable(logging.WARNING)
    with tempfile.TemporaryDirectory() as folder:
        for requests in (200, 2_000, 10_000):
            rounds = [one_round(requests, Path(folder, "events.jsonl")) for _ in range(ROUNDS)]
            ours, theirs = map(min, zip(*rounds, strict=True))
            print(f"{requests:>6}: {ours:.3f} s, dvrpsim {theirs:.3f} s, {theirs / ours:.1f}x")


if __name__ == "__main__":
    main()
