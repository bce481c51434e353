"""Writing a day as an order log."""

import math
from pathlib import Path

from sim.clock import format_time
from sim.errors import InputError
from sim.formats.sheets import write_csv
from sim.model.instance import DEPOT_ID, Instance
from sim.model.request import Order


def write_orders(instance: Instance, path: Path, delimiter: str = ",") -> None:
    """Write an order log. Its first row, `depot`, has the depot's place and hours."""
    places = instance.legs.coordinates
    if places is None:
        raise InputError(f"{path}: an order log needs coordinates; write .json instead")

    def spell(time: float) -> str | float:
        if math.isinf(time):
            return ""
        return format_time(time, clock=True, seconds=True) if instance.clock else time

    depot = Order(DEPOT_ID, 0, 0, instance.opens, instance.opens, instance.closes)
    axes = ("lon", "lat") if instance.travel.geographic else ("x", "y")
    rows = (
        (r.id, *place, spell(max(r.release, instance.opens)), r.size, r.service, *window)
        for r, place in zip((depot, *instance.orders), places.tolist(), strict=True)
        if (window := (spell(r.earliest), spell(r.latest)))
    )
    header = ("id", *axes, "release", "size", "service", "window_start", "window_end")
    write_csv(path, header, rows, delimiter)
