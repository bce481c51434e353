"""Writing a day as an order log."""

import math
from collections.abc import Sequence
from pathlib import Path

from sim.clock import format_time
from sim.errors import InputError
from sim.formats.sheets import write_csv
from sim.model.instance import DEPOT_ID, Instance
from sim.model.request import Order


def write_orders(
    instance: Instance, path: Path, labels: Sequence[str] | None = None, delimiter: str = ","
) -> None:
    """Write an order log. Its first row, `depot`, has the depot's place and hours.

    `labels` has the label of each stop's place, by which the log finds its matrix again.
    """
    places: dict[str, Sequence[object]] = {"place": labels} if labels else {}
    if (coordinates := instance.legs.coordinates) is not None:
        axes = ("lon", "lat") if instance.travel.geographic else ("x", "y")
        places |= zip(axes, coordinates.T.tolist(), strict=True)
    if not places:
        raise InputError(f"{path}: an order log needs coordinates; write .json instead")

    def spell(time: float) -> str | float:
        if math.isinf(time):
            return ""
        return format_time(time, clock=True, seconds=True) if instance.clock else time

    extra = ("value",) if instance.has_values else ()
    depot = Order(DEPOT_ID, 0, 0, instance.opens, instance.opens, instance.closes)
    rows = (
        (r.id, *place, spell(max(r.release, instance.opens)), r.size, r.service, *window)
        + (r.value or "",) * len(extra)
        for r, *place in zip((depot, *instance.orders), *places.values(), strict=True)
        if (window := (spell(r.earliest), spell(r.latest)))
    )
    header = ("id", *places, "release", "size", "service", "window_start", "window_end")
    write_csv(path, (*header, *extra), rows, delimiter)
