"""The engine against dvrpsim, on the same day under the same trivial policy.

Forty times a day, each new request goes to the end of the next vehicle's route, in turn. Each
order is visited once, and each vehicle ends at the depot. Ours writes its whole log and audits it;
dvrpsim has its log off. Neither is charged for the policy, but each is charged for the view of the
state that it gives the policy.
"""

import gc
import math
import tempfile
import time
from collections.abc import Iterator
from itertools import count, pairwise
from pathlib import Path
from typing import Any, NamedTuple

import dvrpsim
from dvrpsim.utils.logging import LoggingCallback
from dvrpsim.utils.order_providers import order_provider

from dvrplab import Plan, Snapshot
from dvrplab.days.dispatching import simulate
from dvrplab.scenario.draft import draft_of
from dvrplab.scenario.setup import prepare
from sim.model.instance import DEPOT_ID, Instance

SLICES, REQUESTS_A_VEHICLE, ROUNDS = 40, 10, 9


class Work(NamedTuple):
    """What a simulator did in a day. `visits` includes the returns to the depot."""

    served: int
    visits: int
    distance: float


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


class NoLog(LoggingCallback):
    """Formats no message, and skips dvrpsim's set-up of logging, which creates dvrp.log."""

    def _configure_logger(self) -> None:
        pass


class Peer(dvrpsim.Model):
    """dvrpsim's orders have two ends. Each is put aboard when assigned, and so needs one visit."""

    def __init__(self, day: Instance) -> None:
        super().__init__()
        self._turns, self.policy_seconds, orders = count(), 0.0, []
        for request, (x, y) in zip(day.order_at, day.legs.coordinates.tolist(), strict=True):
            self.add_location(place := dvrpsim.Location(request.id, x=x, y=y))
            order = dvrpsim.Order(request.id)
            order.pickup_location = order.delivery_location = place
            order.release_date, order.delivery_duration = request.release, request.service
            orders.append(order)
        for number in range(day.vehicle_type.vehicles):
            van = Van(str(number))
            van.initial_location = orders[0].pickup_location
            self.add_vehicle(van)
        self.env.process(order_provider(self, orders[1:]))
        self.env.process(self._slices(day.day_length / SLICES))

    def _init_logger(self) -> None:
        self.log = NoLog(self)

    def _slices(self, length: float) -> Iterator[Any]:
        for _ in range(SLICES):
            self.request_for_routing()
            yield self.env.medium_timeout(length)

    def routing_callback(self) -> dict[str, Any]:
        state = self.get_state()
        began, vans, routes, accepted = time.perf_counter(), state["vehicles"], {}, {}

        def add_visit(van: str, **visit: Any) -> None:
            routes.setdefault(van, vans[van]["next_visits"]).append(visit)

        for name, order in state["open_orders"].items():
            if order["assigned_vehicle"] is None:
                van = str(next(self._turns) % len(vans))
                self._put_aboard(name, van)
                add_visit(van, location=name, delivery_list=[name])
                accepted[name] = {"status": "accepted"}
        if self.epoch == SLICES:
            for van in vans:
                add_visit(van, location=DEPOT_ID)
        self.policy_seconds += time.perf_counter() - began
        return {"vehicles": {v: {"next_visits": r} for v, r in routes.items()}, "orders": accepted}

    def _put_aboard(self, name: str, number: str) -> None:
        order, van = self.get_order_by_id(name), self.get_vehicle_by_id(number)
        van.carrying_orders.append(order)
        order.pickup(van)

    def work_done(self) -> Work:
        legs = [
            van.travel_distance(a.location, b.location)
            for van in self.vehicles
            for a, b in pairwise(van.previous_visits)
        ]
        return Work(len(list(self.delivered_orders)), len(legs), sum(legs))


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
    with log.open("wb", buffering=1 << 16) as file:
        run = simulate(setup, choice, file)
    ours, day = run.summary["seconds_total"] - run.summary["seconds_optimizer"], run._state.day
    our_work = Work(run.summary["served"], len(run.schedule), run.summary["distance"])
    del run
    peer = Peer(day)
    gc.collect()
    began = time.perf_counter()
    peer.run()
    theirs = time.perf_counter() - began - peer.policy_seconds
    their_work = peer.work_done()
    if our_work.served != requests or not all(map(math.isclose, our_work, their_work)):
        raise SystemExit(f"the two did different work: ours {our_work}, dvrpsim's {their_work}")
    return ours, theirs


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for requests in (200, 2_000, 10_000):
            rounds = [one_round(requests, Path(folder, "events.jsonl")) for _ in range(ROUNDS)]
            ours, theirs = map(min, zip(*rounds, strict=True))
            print(f"{requests:>6}: {ours:.3f} s, dvrpsim {theirs:.3f} s, {theirs / ours:.1f}x")


if __name__ == "__main__":
    main()
