"""VROOM's `setup`: time at the start of a task, unless the vehicle is already at its place."""

import math
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np

from sim.errors import InputError
from sim.formats.vroom.keys import Task, unsupported
from sim.model.instance import Instance


def with_setups(day: Instance, tasks: dict[str, Task], path: Path) -> Instance:
    """At a place of its own, a task's setup is service. That of shared places is `setup_time`.

    A setup time ends the drive, and VROOM's setup follows the wait for a window. So it moves each
    window, which is exact only where a task can never be the second at its place.
    """
    if not any(task.setup for task in tasks.values()):
        return day
    uses = Counter([stop.place for stop in day.stops[1:]] + [depot.place for depot in day.depots])
    shared = [key for key, s in zip(tasks, day.stops[1:], strict=True) if uses[s.place] > 1]
    first = max(shared, key=lambda key: tasks[key].setup, default=None)
    common = 0.0 if first is None else tasks[first].setup / 60

    def refusal(key: str, feature: str) -> InputError:
        return InputError(f"{path}: {key}: {unsupported(feature)}")

    if first and common and not _drives_show_places(day):
        raise refusal(first, "`setup` at a shared place, where other places are 0 seconds apart,")
    orders = []
    for (key, task), order, stop in zip(tasks.items(), day.orders, day.stops[1:], strict=True):
        is_shared, rest = uses[stop.place] > 1, task.setup / 60 - common
        if is_shared and rest:
            raise refusal(key, f"a `setup` other than that of {first}, both at shared places,")
        if is_shared and common and (order.earliest > day.opens or order.latest < math.inf):
            raise refusal(key, "`setup` at a shared place, together with a window,")
        if order.service + rest < 0:
            raise refusal(key, f"a task shorter than the `setup` at the shared place of {first}")
        shift = 0.0 if is_shared else common
        earliest, latest = order.earliest + shift, order.latest + shift
        orders.append(
            replace(order, service=order.service + rest, earliest=earliest, latest=latest)
        )
    types = tuple(replace(kind, setup_time=common) for kind in day.vehicle_types)
    return replace(day.with_orders(orders), vehicle_types=types)


def _drives_show_places(day: Instance) -> bool:
    """Tell whether a drive takes time exactly if it leads to another place, as with coordinates."""
    if (durations := day.travel.durations) is None:
        return True
    is_elsewhere = ~np.eye(len(durations), dtype=np.bool_)
    return bool(((durations > 0) == is_elsewhere)[:, day.legs.places[1:]].all())
