"""Where a vehicle comes from, and where on the map it has been."""

from collections.abc import Iterable

from sim.log.records import Visit
from sim.model.instance import DEPOT, Instance


def type_and_depot(day: Instance, number: int) -> dict[str, str]:
    """Name a vehicle's type and its depot, each only on a day that has several."""
    view, names = day.view_of(number - 1), {}
    if len(day.vehicle_types) > 1:
        names["type"] = view.vehicle_type.name
    if len(day.depots) > 1:
        names["depot"] = view.depot.name
    return names


def trail_of(view: Instance, visits: Iterable[Visit]) -> list[int]:
    """Return the place of its depot, and then of each visit. An open route ends where it is."""
    kind, trail = view.vehicle_type, [view.depot.place]
    for visit in visits:
        if visit.stop == DEPOT and not kind.returns:
            trail.append(trail[-1])
        elif visit.stop == DEPOT and kind.end_place is not None:
            trail.append(kind.end_place)
        else:
            trail.append(view.stops[visit.stop].place)
    return trail
