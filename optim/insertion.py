"""Cheapest feasible insertion, as an optimizer of its own."""

from optim.kernels.problem import problem_of
from optim.protocol import Plan, Snapshot
from optim.repair import extended
from optim.support import UNDECLARED


class Insertion:
    """Put each new request where it adds least. Only missing roads make it move the others."""

    supported_features = (*UNDECLARED, "costs")

    def plan(self, snapshot: Snapshot) -> Plan:
        routes = [vehicle.route for vehicle in snapshot.vehicles]
        unplanned = snapshot.unplanned
        if not unplanned:
            return Plan(routes)
        return Plan(extended(snapshot, problem_of(snapshot)), evaluations=len(unplanned))
