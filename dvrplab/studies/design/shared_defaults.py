"""One default depot, and one set of default hours, for the order logs of a study's days."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from dvrplab.scenario.schema import Scenario
from sim.default_hours import extremes
from sim.formats.reading import ORDER_LOG, Reading
from sim.model.instance import Instance
from sim.model.middle import middle_of
from sim.model.travel import Floats, Travel
from sim.plausibility.places import distances_from_the_middle

# Files are of one area if their middles are no further from the middle of all than this many km,
SAME_TOWN_KM = 25.0
# or than this many times the reach of the widest file's orders.
SAME_AREA_REACHES = 2.0
_APART = "The files differ in their area or their kind, so each has its own default depot and hours"


@dataclass(frozen=True)
class SharedDefaults:
    """`all_days` has the orders that decide the hours; None if the files cannot share any."""

    all_days: Instance | None
    depot: Floats | None = None

    def given_to(self, reading: Reading) -> Reading:
        day = reading.instance
        if self.all_days is None:
            noted = replace(day, assumptions=(*day.assumptions, f"{_APART} (depot)."))
            return replace(reading, instance=noted)
        # A file's own hours stay, and with_hours reads them from the day.
        reading = replace(reading, all_days=self.all_days)
        if self.depot is None:
            return reading
        x, y = self.depot
        spot = f"lat {y:g}, lon {x:g}" if day.travel.geographic else f"x {x:g}, y {y:g}"
        note = f"The depot is in the middle of the orders of all files, at {spot}"
        assumed = {**reading.assumed, "depot.at": note}
        return replace(reading, instance=_with_depot(day, self.depot), assumed=assumed)


def shared_defaults(readings: Sequence[Reading], scenario: Scenario) -> SharedDefaults | None:
    """Return None where the scenario and the files leave nothing to draw from the orders."""
    if len(readings) < 2 or any(reading.kind != ORDER_LOG for reading in readings):
        return None
    days, depots = [reading.instance for reading in readings], scenario.depot_sections()
    has_matrix = scenario.travel.has_matrix()
    lacks_place = depots[0].at is None and not has_matrix
    lacks_place &= all("depot.at" in reading.assumed for reading in readings)
    lacks_hours = any(
        (keys.opens is None and math.isinf(day.opens))
        or (keys.closes is None and math.isinf(day.closes))
        for keys in depots
        for day in days
    )
    if not lacks_place and not lacks_hours:
        return None
    if len(set(map(_kind, days))) > 1:
        return SharedDefaults(None)
    # A matrix of all orders would not fit, and the hours rest on a few of each day.
    whole = _together([extremes(day) for day in days] if has_matrix else days)
    if not has_matrix and not _are_of_one_area(days, whole):
        return SharedDefaults(None)
    if not lacks_place:
        return SharedDefaults(extremes(whole))
    return SharedDefaults(extremes(_with_depot(whole, depot := _middle(whole))), depot)


def _kind(day: Instance) -> tuple[object, ...]:
    travel = day.travel
    return day.clock, travel.geographic, travel.coordinates is None, day.fleet_places


def _middle(day: Instance) -> Floats:
    assert day.legs.coordinates is not None
    return middle_of(day.legs.coordinates[1:], day.travel.geographic)


def _with_depot(day: Instance, spot: Floats) -> Instance:
    assert day.travel.coordinates is not None
    coordinates = np.vstack([spot, day.travel.coordinates[1:]])
    return replace(day, travel=replace(day.travel, coordinates=coordinates))


def _are_of_one_area(days: list[Instance], whole: Instance) -> bool:
    middles = Travel(np.array([_middle(day) for day in (whole, *days)]), whole.travel.geographic)
    reach = max(np.quantile(distances_from_the_middle(day)[1:], 0.9) for day in days)
    is_in_km = whole.clock or whole.travel.geographic
    limit = max(SAME_AREA_REACHES * reach, SAME_TOWN_KM * is_in_km)
    return all(middles.distance(0, number) <= limit for number in range(1, len(days) + 1))


def _together(days: list[Instance]) -> Instance:
    """Return the first day with the orders of all. No road leads from one day's to another's."""
    days = [day.among(range(1, len(day.stops))) for day in days]
    first, size = days[0], days[0].fleet_places
    rows, requests = [], []
    for day in days:
        own = 1 + max(stop.place for stop in day.stops) - first.fleet_places
        rows.append(np.r_[: first.fleet_places, size : size + own])
        requests += [
            request.at(tuple(replace(s, place=rows[-1].item(s.place)) for s in request.stops))
            for request in day.requests
        ]
        size += max(own, 0)
    tables: dict[str, Floats] = {}
    for name in ("coordinates", "distances", "durations"):
        if getattr(first.travel, name) is not None:
            is_matrix = name != "coordinates"
            tables[name] = np.full((size, size if is_matrix else 2), np.inf)
            for day, own_rows in reversed(list(zip(days, rows, strict=True))):
                index = np.ix_(own_rows, own_rows) if is_matrix else own_rows
                tables[name][index] = getattr(day.travel, name)
    travel = replace(first.travel, **tables)  # type: ignore[arg-type]
    return replace(first, requests=tuple(requests), travel=travel)
