"""A day with its scenario's depots: their places, their hours and their docks."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from dvrplab.scenario import fleet_keys
from dvrplab.scenario.changes import plain_key
from dvrplab.scenario.schema import Scenario
from dvrplab.scenario.times import end_of, time_of
from sim.clock import format_time
from sim.default_hours import default_closing, default_opening
from sim.errors import InputError, suggestion
from sim.formats.orders.places import fault_of
from sim.model.fleet import Depot, VehicleType
from sim.model.instance import DEPOT_ID, Instance
from sim.model.middle import middle_of
from sim.model.travel import Travel


def keys_of(depot: Depot, scenario: Scenario) -> tuple[str, fleet_keys.Depot]:
    """Return the dotted key of a depot, and what the scenario says there."""
    if not scenario.depots:
        return "depot", scenario.depot
    name = plain_key(depot.name)
    return f"depots.{name}", scenario.depots.get(name, fleet_keys.Depot())


def with_places(day: Instance, scenario: Scenario) -> Instance:
    """The first of `depots` takes the place of a file's only one, unless that has a name."""
    if scenario.depot.at is not None and len(day.depots) > 1:
        names = ", ".join(depot.name for depot in day.depots)
        raise InputError(f"depot.at: this day has the depots {names}; give depots.NAME.at")
    if scenario.depots and [depot.name for depot in day.depots] == [DEPOT_ID]:
        day = _renamed(day, next(iter(scenario.depots)))
    known, depots, travel = [plain_key(d.name) for d in day.depots], list(day.depots), day.travel
    key, first = keys_of(depots[0], scenario)
    if first.at is not None:
        travel = with_depot_at(travel, first.at, key)
        if travel.profile and (travel.points[0] != day.travel.points[0]).any():
            raise InputError(f"{key}.at: to move it on streets, give the map as travel.streets")
    has_matrix = travel.distances is not None or travel.durations is not None
    for name, keys in (scenario.depots or {}).items():
        if name == known[0] or (name in known and keys.at is None):
            continue
        if (
            name in known
            and has_matrix
            and (scenario.travel.has_matrix() or scenario.travel.streets)
        ):
            continue  # it was placed when the matrix was read
        if has_matrix:
            raise InputError(
                f"depots.{name}: the matrix of {scenario.instance} has no row for a new or a moved "
                f"depot. Its depots are {', '.join(known)}."
            )
        travel = with_place_at(travel, keys.at, f"depots.{name}", known)
        assert travel.coordinates is not None
        place = len(travel.coordinates) - 1
        if name in known:
            depots[known.index(name)] = replace(depots[known.index(name)], place=place)
        else:
            depots.append(Depot(place, depots[0].opens, depots[0].closes, name))
    placed = replace(day, travel=travel, depots=tuple(depots))
    return placed if placed.depots == day.depots else placed.among(range(1, len(day.stops)))


def _renamed(day: Instance, name: str) -> Instance:
    return replace(
        day,
        depots=(replace(day.depot, name=name),),
        vehicle_types=tuple(replace(kind, depot=None) for kind in day.vehicle_types),
        requests=tuple(replace(r, depot=name) if r.depot == DEPOT_ID else r for r in day.requests),
    )


def with_depot_at(travel: Travel, at: fleet_keys.Position, key: str = "depot") -> Travel:
    spot = _spot(travel, at, key)
    assert travel.coordinates is not None
    return replace(travel, coordinates=np.vstack([spot, travel.coordinates[1:]]))


def with_place_at(
    travel: Travel, at: fleet_keys.Position | None, key: str, known: list[str]
) -> Travel:
    """Return the roads with one more place, which is the last."""
    if at is None:
        hint = suggestion(key.removeprefix("depots."), known)
        raise InputError(f"{key}.at: a further depot needs a place; give one. {hint}".strip())
    spot = _spot(travel, at, key)
    assert travel.coordinates is not None
    return replace(travel, coordinates=np.vstack([travel.coordinates, spot]))


def _spot(travel: Travel, at: fleet_keys.Position, key: str) -> list[float]:
    axes = ("lon", "lat") if travel.geographic else ("x", "y")
    given, places = at.model_dump(exclude_none=True), travel.coordinates
    if places is None:
        raise InputError(f"{key}.at: this day has no coordinates; its matrix places the depot")
    if given.keys() != set(axes):
        raise InputError(f"{key}.at: this day's places need {{{axes[1]}: ..., {axes[0]}: ...}}")
    spot = [given[axis] for axis in axes]
    others = places[1:] if len(places) > 1 else places  # all may be at the depot
    if travel.geographic and (fault := fault_of(np.array(spot), middle_of(others, True))):
        raise InputError(f"{key}.at: {fault}")
    return spot


def with_hours(
    day: Instance, all_days: Instance | None, scenario: Scenario, notes: list[str]
) -> Instance:
    """Default hours fit `all_days` where there are several, so that each has the same."""
    depots = []
    for depot, same in zip(day.depots, (all_days or day).depots, strict=True):
        fitted = all_days or day
        if not fitted.has_plain_fleet:
            fitted = replace(fitted, depots=(same,), vehicle_types=(VehicleType(),))
        depots.append(_with_hours(depot, fitted, scenario, notes))
    return replace(day, depots=tuple(depots))


def _with_hours(depot: Depot, fitted: Instance, scenario: Scenario, notes: list[str]) -> Depot:
    (key, keys), clock = keys_of(depot, scenario), fitted.clock
    it = f"The depot {depot.name}" if scenario.depots else "The depot"
    opens, closes = depot.opens, depot.closes
    if keys.opens is not None:
        opens = time_of(keys.opens, fitted, f"{key}.opens")
    elif math.isinf(opens):
        opens = min([default_opening(fitted), *_working_times(fitted, scenario)])
        notes.append(f"{it} opens at {format_time(opens, clock)} ({key}.opens).")
    if keys.closes is not None:
        closes = end_of(keys.closes, opens, fitted, f"{key}.closes")
        if closes != time_of(keys.closes, fitted, key):
            notes.append(f"{it} closes on the next day, at {format_time(closes, True)}.")
    elif math.isinf(closes):
        loading = depot.loading_time if keys.loading_time is None else keys.loading_time
        fitted = fitted.with_hours(opens=opens, loading_time=loading)
        closes = default_closing(fitted, for_new_releases=scenario.redraw is not None)
        closes = max([closes, *_working_times(fitted, scenario)])
        notes.append(f"{it} closes at {format_time(closes, clock)} ({key}.closes).")
    if closes - opens < 1e-3:
        first, last = (format_time(time, clock) for time in (opens, closes))
        raise InputError(f"{key}: it closes at {last}, which is not after it opens at {first}")
    return replace(depot, opens=opens, closes=closes)


def _working_times(day: Instance, scenario: Scenario) -> Iterator[float]:
    """Yield the ends of the shifts, or else of the breaks, which default hours leave room for."""
    has_shifts = scenario.fleet.gives("shift")
    for key, keys in scenario.fleet.sections():
        periods = [(f"{key}.shift", keys.shift, 0.0)] if keys.shift else []
        if not has_shifts:
            periods = [(f"{key}.breaks", b.between, b.length) for b in keys.breaks or ()]
        for name, (first, last), length in periods:
            yield (begins := time_of(first, day, name))
            yield end_of(last, begins, day, name) + length


def with_docks(day: Instance, scenario: Scenario) -> Instance:
    depots = []
    for depot in day.depots:
        key, keys = keys_of(depot, scenario)
        loading = depot.loading_time if keys.loading_time is None else keys.loading_time
        if keys.docks and not loading and keys.loading_time is None:
            raise InputError(
                f"{key}.docks: has no effect while loading takes no time; give {key}.loading_time"
            )
        if loading >= depot.closes - depot.opens:
            raise InputError(
                f"{key}.loading_time: {loading:g} is as long as the depot is open, so no vehicle "
                f"could leave{'. It counts minutes' * day.clock}"
            )
        docks = (keys.docks or depot.docks) if loading else None
        depots.append(replace(depot, loading_time=loading, docks=docks))
    return replace(day, depots=tuple(depots))
