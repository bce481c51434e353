"""What is taken for granted of an order log that has pickups."""

import math
from collections.abc import Mapping, Sequence

from sim.formats.reading import ON_DEMAND
from sim.formats.table import Table
from sim.model.request import Request


def assumed_of_pairs(
    table: Table, columns: Mapping[str, int], requests: Sequence[Request]
) -> dict[str, str]:
    """Return each note by the key that replaces it."""
    headers = {role: f"'{table.header[column]}'" for role, column in columns.items()}
    if not any(request.is_pair for request in requests):
        if "kind" not in columns:
            return {}
        return {"read.ignore": f"A pickup in {headers['kind']} is a collection for the depot"}
    axis = next(axis for axis in ("lat", "x", "place") if f"pickup_{axis}" in columns)
    first, second = headers[f"pickup_{axis}"], headers[f"delivery_{axis}"]
    assumed = {
        f"columns.pickup_{axis}": f"An order is picked up at {first} and delivered at {second}",
        "replan_on": "Each new order is planned at once",
        "n_ts": f"The day has {ON_DEMAND['n_ts']} slices",
        "t_ac": f"The commitment buffer is {ON_DEMAND['t_ac']:.0%} of the day",
        "fleet.returns": "Vehicles end their day at the depot",
    }
    if "kind" in columns:
        assumed["read.ignore"] = (
            f"An order with both places is a pair, whatever its {headers['kind']}"
        )
    for role in ("window", "window_start", "window_end"):
        if role in columns:
            assumed[f"columns.{role}"] = f"{headers[role]} holds for the last stop of an order"
    if "service" in columns and not {"pickup_service", "delivery_service"} & columns.keys():
        assumed["columns.service"] = f"{headers['service']} holds for each stop of an order"
    if all(request.stops[-1].latest == math.inf for request in requests):
        assumed["promise"] = "No delivery has a deadline, so any time before closing will do"
    return assumed
