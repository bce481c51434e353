"""The rows of a road matrix that further depots have.

While a matrix is read, each of them stands among the orders, with its name as its id and label.
"""

from dataclasses import replace

from dvrplab.scenario.depots import with_place_at
from dvrplab.scenario.matrix_files import MatrixFiles
from dvrplab.scenario.schema import Scenario
from sim.errors import InputError
from sim.formats.reading import PlaceColumn, Reading
from sim.model.instance import DEPOT_ID, Instance
from sim.model.request import Order, placed


def with_depots_as_orders(reading: Reading, scenario: Scenario, files: MatrixFiles) -> Reading:
    if reading.instance.fleet_places > 1 or len(reading.instance.depots) > 1:
        raise InputError(
            f"travel: {scenario.instance} has its own depots or ends of routes, and a matrix from "
            "another file cannot be matched to them; remove the matrix"
        )
    if not scenario.depots:
        return reading
    first, *further = scenario.depots
    headings = files.headings.values()
    for name in further:
        for key, heading in files.headings.items():
            if key == "osrm":
                raise InputError(
                    f"depots.{name}: a further depot is found by its `at` among the waypoints of "
                    f"{heading.path}, so the reply needs `sources`, and the orders lat and lon"
                )
            if not heading.is_labelled or heading.labels.index(name) is None:
                raise InputError(
                    f"depots.{name}: {heading.path} has no row labelled '{name}'. A further depot "
                    "is found by its name, so give a CSV with labels that has a row and a column "
                    "for it."
                )
        if name in (reading.all_days or reading.instance).stop_of:
            raise InputError(f"depots.{name}: an order or the first depot has this id; rename one")
    labels, listing = {name: name for name in further}, reading.listing
    if headings and all(heading.is_labelled and first in heading.labels for heading in headings):
        labels[DEPOT_ID], listing = first, replace(listing, depot_label=first)
    if not headings and listing.ids:  # a reply of OSRM has a waypoint for each of them too
        listing = replace(listing, ids=(*listing.ids, *further), kept=(*listing.kept, *further))

    def labelled(column: PlaceColumn) -> PlaceColumn:
        return files.once(
            ("depots", column), lambda: replace(column, labels={**column.labels, **labels})
        )

    all_days = reading.all_days
    return replace(
        reading,
        instance=_with_orders(reading.instance, scenario),
        all_days=all_days and files.once("depots", lambda: _with_orders(all_days, scenario)),
        listing=listing,
        place_columns=tuple(map(labelled, reading.place_columns)),
    )


def _with_orders(day: Instance, scenario: Scenario) -> Instance:
    requests, travel = list(day.requests), day.travel
    for name, keys in [*(scenario.depots or {}).items()][1:]:
        if travel.coordinates is not None or keys.at is not None:
            travel = with_place_at(travel, keys.at, f"depots.{name}", [])
        place = len(requests) + 1 if travel.coordinates is None else len(travel.coordinates) - 1
        requests.append(placed(Order(name), place))
    return replace(day, requests=tuple(requests), travel=travel)


def with_orders_as_depots(day: Instance, scenario: Scenario) -> Instance:
    if not scenario.depots or len(scenario.depots) == 1:
        return day
    first, *further = scenario.depots
    stops = {name: day.stop_of[name] for name in further}
    depots = [replace(day.depot, name=first)] + [
        replace(day.depot, name=name, place=day.stops[stop].place, loading_time=0.0)
        for name, stop in stops.items()
    ]
    orders = [stop for stop in range(1, len(day.stops)) if stop not in stops.values()]
    return replace(day, depots=tuple(depots)).among(orders)
