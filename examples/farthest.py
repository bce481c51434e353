"""A plug-in: put each new request where it adds least, the farthest ones first."""

from dvrplab import Plan, Snapshot


class FarthestFirst:
    supported_features = (
        "capacity", "windows", "per_request", "matrix_only", "missing_roads", "costs",
        "vehicle_types", "several_depots", "several_loads", "shifts", "max_duration", "breaks",
        "skills", "open_routes", "loading_time", "late_by", "setup_time",
    )  # fmt: skip

    def __init__(self, vehicle_cost: float = 0.0) -> None:
        self.vehicle_cost = vehicle_cost

    def plan(self, snapshot: Snapshot) -> Plan:
        from_depot = {p: snapshot.distance(0, p, snapshot.vehicles[0]) for p in snapshot.unplanned}
        routes = [list(vehicle.route) for vehicle in snapshot.vehicles]
        for place in sorted(from_depot, key=from_depot.__getitem__, reverse=True):
            offers = []
            for index, (vehicle, route) in enumerate(zip(snapshot.vehicles, routes, strict=True)):
                is_idle = vehicle.place == 0 and not route
                before = snapshot.cost(vehicle, route) - self.vehicle_cost * is_idle
                for gap in range(len(route) + 1):
                    longer = [*route[:gap], place, *route[gap:]]
                    if snapshot.feasible(vehicle, longer):
                        offers.append((snapshot.cost(vehicle, longer) - before, index, longer))
            if offers and min(offers)[0] <= snapshot.worth(place):
                _, index, routes[index] = min(offers)
        return Plan(routes, evaluations=len(snapshot.unplanned))
