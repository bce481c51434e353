"""The vehicles of a search: which take part, and what the kernels know of each."""

import math
from collections.abc import Sequence
from itertools import groupby

import numpy as np

from optim.kernels.jit import Records, records
from optim.kernels.problem import on_duty
from optim.kernels.roads import Roads, least_pace
from optim.lns.memory import NOWHERE, Van
from optim.protocol import Snapshot, Vehicle
from sim.model.instance import DEPOT, Instance
from sim.model.segment import limits_of
from sim.model.travel import Floats


def usable_vehicles(snapshot: Snapshot) -> list[int]:
    """Return those that stand apart, then each type's others by when they can leave."""
    vehicles, in_service = snapshot.vehicles, on_duty(snapshot)
    usable = [index for index in in_service if stands_apart(vehicles[index])]
    home = sorted(
        (index for index in in_service if not stands_apart(vehicles[index])),
        key=lambda index: (vehicles[index].type, vehicles[index].time),
    )
    unplanned = len(snapshot.pending) - sum(p != DEPOT for v in vehicles for p in v.route)
    for _, group in groupby(home, key=lambda index: vehicles[index].type):
        alike = list(group)
        busy = [index for index in alike if vehicles[index].route]
        spare = [index for index in alike if not vehicles[index].route]
        spare = spare[: unplanned + 4 + len(busy) // 4]
        usable += sorted(busy + spare, key=lambda index: vehicles[index].time)
    return usable


def stands_apart(vehicle: Vehicle) -> bool:
    """A type's vehicles at the depot are alike but for their time, unless their past counts."""
    return vehicle.place != DEPOT or not _is_unused(vehicle)


def _is_unused(vehicle: Vehicle) -> bool:
    return vehicle.paid_until is None and vehicle.duty.began is None


def vans_of(day: Instance, vehicles: Sequence[Vehicle], roads: Roads) -> Records[Van]:
    """Return them as on a day without costs."""
    vans, types = records(Van, len(vehicles)), np.array([v.type for v in vehicles], dtype=np.int64)
    first_break = np.cumsum([0, *[len(kind.breaks) for kind in day.vehicle_types]])
    by_type = [_of_type(view) for view in day.views]
    for name in by_type[0]:
        vans[name] = np.array([figures[name] for figures in by_type])[types]
    rows = [day.travel.each.index(view.travel) * len(view.travel.points) for view in day.views]
    vans["rows"] = np.array(rows)[types]
    vans["type"], vans["distance_cost"] = types, 1.0
    vans["least_pace"] = least_pace(roads) * vans["slowness"]
    vans["starts_home"] = [vehicle.place == DEPOT for vehicle in vehicles]
    vans["is_unused"] = [_is_unused(vehicle) for vehicle in vehicles]
    if not day.has_plain_fleet:
        vans["standing_since"] = [vehicle.duty.standing_since for vehicle in vehicles]
        vans["next_break"] = first_break[types] + [vehicle.duty.breaks for vehicle in vehicles]
        vans["breaks_end"] = first_break[types + 1]
        began = np.array([math.inf if v.duty.began is None else v.duty.began for v in vehicles])
        vans["closes"] = np.minimum(vans["closes"], began + vans["longest"])
        vans["longest"] = np.where(np.isinf(began), vans["longest"], math.inf)
        vans["is_timed"] = vans["next_break"] < vans["breaks_end"]
        vans["alike_until"] = _alike_until(vehicles)
    return vans


def _of_type(view: Instance) -> dict[str, float]:
    kind, depot = view.vehicle_type, view.depot
    end = depot.place if kind.end_place is None else kind.end_place
    return {
        "depot": depot.place,
        "end": end if kind.returns else NOWHERE,
        "reloads": kind.reloads,
        "has_duty": view.has_working_time_rules,
        "capacity": limits_of(kind.capacity, share_of_tolerance=0.5).load,
        "closes": view.ends,
        "longest": kind.max_duration,
        "slowness": 1 / kind.speed_factor,
        "loading": depot.loading_time,
        "setup": kind.setup_time,
    }


def _alike_until(vehicles: Sequence[Vehicle]) -> list[int]:
    ends: list[int] = []
    keys = (index if stands_apart(v) else (v.type,) for index, v in enumerate(vehicles))
    for _, group in groupby(keys):
        count = len(list(group))
        ends += [len(ends) + count] * count
    return ends


def breaks_of(day: Instance) -> Floats:
    breaks = [pause for kind in day.vehicle_types for pause in kind.breaks]
    return np.array(breaks, dtype=np.float64).reshape(-1, 3)


def needs_of(snapshot: Snapshot, vehicles: Sequence[Vehicle], nodes: int) -> Floats:
    """Return `Search.needs`, which has no rows if no request needs anything."""
    day = snapshot.known
    if day.has_plain_fleet:
        return np.zeros((0, 0))
    requests, units = [day.request_at[stop] for stop in snapshot.pending], len(day.units[1:])
    if not (units or any(request.skills or request.depot for request in requests)):
        return np.zeros((0, 0))
    needs = np.zeros((nodes, units + len(day.views)))
    for node, request in enumerate(requests):
        needs[node, units:] = [not view.may_serve(request) for view in day.views]
        if request.stops[0].kind == "delivery":
            needs[node, :units] = request.further_sizes
    for head, vehicle in enumerate(vehicles, len(requests)):
        needs[head, : len(vehicle.duty.loads)] = vehicle.duty.loads
        most = day.vehicle_types[vehicle.type].further_capacities
        needs[head + len(vehicles), :units] = [limits_of(limit, 0.5).load for limit in most]
    return needs
