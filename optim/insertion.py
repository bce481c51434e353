"""Cheapest feasible insertion, as an optimizer of its own."""

from collections.abc import Sequence

from optim.kernels.problem import problem_of
from optim.profit import profitable
from optim.protocol import Plan, Snapshot
from optim.repair import extended
from optim.support import EVERYTHING
from optim.workload import vehicle_prices


class Insertion:
    """Put each new request where it adds least. Only missing roads make it move the others."""

    supported_features = EVERYTHING

    def plan(self, snapshot: Snapshot) -> Plan:
        routes = [vehicle.route for vehicle in snapshot.vehicles]
        unplanned = snapshot.unplanned
        if not unplanned:
            return Plan(routes)
        if snapshot.known.is_simple:
            return Plan(extended(snapshot, problem_of(snapshot)), evaluations=len(unplanned))
        return Plan(_extended_at_least_cost(snapshot), evaluations=len(unplanned))


def _extended_at_least_cost(snapshot: Snapshot) -> list[Sequence[int]]:
    """Prices and fleets are known to `lns`, whose search begins with just this insertion."""
    from optim.lns.solver import Solver

    per_vehicle = vehicle_prices(snapshot)
    earlier = {stop for vehicle in snapshot.vehicles for stop in vehicle.route}
    return profitable(snapshot, Solver(snapshot, {}, per_vehicle).routes(), per_vehicle, earlier)
