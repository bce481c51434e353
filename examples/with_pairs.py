"""A plug-in that takes pairs too: put each new request's stops where they add least."""

from collections.abc import Iterator

from dvrplab import Plan, Snapshot


class WithPairs:
    supported_features = (
        "capacity", "windows", "per_request", "matrix_only", "missing_roads", "costs",
        "vehicle_types", "several_depots", "several_loads", "shifts", "max_duration", "breaks",
        "skills", "open_routes", "loading_time", "late_by", "setup_time", "pairs",
    )  # fmt: skip

    def plan(self, snapshot: Snapshot) -> Plan:
        routes = [list(vehicle.route) for vehicle in snapshot.vehicles]
        for place in snapshot.unplanned:
            partner = snapshot.partner(place)
            if partner and snapshot.request(place).kind == "delivery":
                continue  # it goes in with its pickup
            offers = [
                (snapshot.cost(vehicle, longer) - snapshot.cost(vehicle, route), index, longer)
                for index, (vehicle, route) in enumerate(
                    zip(snapshot.vehicles, routes, strict=True)
                )
                for longer in insertions(route, place, partner)
                if snapshot.feasible(vehicle, longer)
            ]
            if offers and min(offers)[0] <= snapshot.worth(place):
                _, index, routes[index] = min(offers)
        return Plan(routes, evaluations=len(snapshot.unplanned))


def insertions(route: list[int], place: int, delivery: int | None) -> Iterator[list[int]]:
    for gap in range(len(route) + 1):
        if delivery is None:
            yield [*route[:gap], place, *route[gap:]]
            continue
        for later in range(gap, len(route) + 1):
            yield [*route[:gap], place, *route[gap:later], delivery, *route[later:]]
