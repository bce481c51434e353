"""Laying the streets of a scenario's map under a day."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from dvrplab.scenario.depots import with_places
from dvrplab.scenario.files import find_file
from dvrplab.scenario.profiles import profiles_of
from dvrplab.scenario.schema import Scenario
from sim import limits
from sim.default_hours import extremes
from sim.errors import InputError
from sim.file_names import escaped
from sim.formats.reading import Reading
from sim.model.instance import Instance
from sim.model.middle import middle_of
from sim.model.streets import Profile
from sim.model.travel import Floats, Travel
from sim.plausibility.places import strays
from sim.streets.geometry import Area, in_space
from sim.streets.routing import Routing
from sim.streets.street_map import FARTHEST_MOVE, OffTheMapError, StreetMap

_KEY = "(travel.streets)."
_OUTDATED = (_KEY, "(travel.detour).", "(fleet.speed).")  # among the notes of a run's log
_SAMPLED_PLACES = 40  # of a log of several days, for its typical speed
_WELL_OFF = 100.0  # metres; how many places are so far from a street is worth a word
USUAL_KMH = {"van": 30.0, "bicycle": 15.0}  # of a day that has no leg


def with_streets(reading: Reading, scenario: Scenario, folder: Path) -> Reading:
    """The days of one file share the area that is read, and their typical speed."""
    _refuse_other_places(reading.instance.travel, scenario)
    day = at_distinct_places(with_places(_without_legs(reading.instance), scenario))
    places, path = _places(day), find_file(scenario.travel.streets or "", folder)
    all_days = reading.all_days and with_places(reading.all_days, scenario)
    others = places if all_days is None else _without_strays(_places(all_days))
    street_map = StreetMap(path, Area.around(np.vstack([places, others])))
    profiles, name = profiles_of(scenario.fleet, day), _namer(day, reading.rows)
    routings = {}
    for profile in profiles:
        try:
            routings[profile] = street_map.routing(profile, places)
        except OffTheMapError as error:
            raise _off_the_map(error.moved, day, name, profile, scenario) from None
    if all_days is None:
        speeds = {p: typical_speed(routings[p], p, day.fleet_places) for p in profiles}
    else:
        speeds = {p: _speed_of_many(street_map, p, others[day.fleet_places :]) for p in profiles}
        all_days = _extremes_on_streets(all_days, street_map, speeds)
    notes = [note for note in day.assumptions if not note.endswith(_OUTDATED)]
    notes += [_note_on_moves(routings[p].moved, name, p, path) for p in profiles]
    day = replace(on_streets(day, routings, speeds), assumptions=tuple(notes))
    assumed = {key: note for key, note in reading.assumed.items() if key != "travel.detour"}
    assumed["fleet.speed"] = note_on_speeds(day)
    return replace(reading, instance=day, all_days=all_days, assumed=assumed)


def at_distinct_places(day: Instance) -> Instance:
    """Let all that have the same coordinates share a place. The depots and ends come first."""
    day, numbers = day.among(range(1, len(day.stops))), dict[tuple[float, ...], int]()
    new = [numbers.setdefault(tuple(spot), len(numbers)) for spot in _places(day).tolist()]
    limits.at_most(len(numbers), limits.MATRIX_PLACES, limits.IN_A_MATRIX, "travel.streets")
    return replace(
        day,
        travel=Travel(np.array([*numbers]), geographic=True),
        requests=tuple(
            r.at(tuple(replace(stop, place=new[stop.place]) for stop in r.stops))
            for r in day.requests
        ),
        depots=tuple(replace(depot, place=new[depot.place]) for depot in day.depots),
        vehicle_types=tuple(
            kind if kind.end_place is None else replace(kind, end_place=new[kind.end_place])
            for kind in day.vehicle_types
        ),
    )


def on_streets(
    day: Instance, routings: Mapping[Profile, Routing], speeds: Mapping[Profile, float]
) -> Instance:
    """`speeds` are in km/h. Legs are rounded, which halves what they take up in a log."""
    first, *others = (
        Travel(
            _places(day),
            geographic=True,
            distances=np.round(routing.lengths / 10_000, 3),
            durations=np.round(routing.times / 600, 3),
            speed=speeds[profile] / 60,
            profile=profile,
            streets=routing.streets,
        )
        for profile, routing in routings.items()
    )
    return replace(day, travel=replace(first, others=tuple(others)))


def typical_speed(routing: Routing, profile: Profile, depots: int = 0) -> float:
    """Return the median leg's km/h. Depots are left out, so that moving one leaves it as it is."""
    for first in (depots, 0):
        lengths, times = routing.lengths[first:, first:], routing.times[first:, first:]
        if (is_leg := (times > 0) & (lengths > 0)).any():
            return max(round(3.6 * float(np.median(lengths[is_leg] / times[is_leg])), 1), 0.1)
    return USUAL_KMH[profile]


def note_on_speeds(day: Instance) -> str:
    speeds = " and ".join(f"{60 * own.speed:g} km/h by {own.profile}" for own in day.travel.each)
    unit = "" if day.clock else ", and a unit of time is a minute"
    return f"By the map's speed limits, the typical leg is driven at {speeds}{unit}"


def _places(day: Instance) -> Floats:
    assert day.travel.coordinates is not None
    return day.travel.coordinates


def _without_legs(day: Instance) -> Instance:
    """The first depot gets a place to itself, so that moving it moves no order."""
    places = _places(day)
    requests = tuple(
        r.at(tuple(replace(stop, place=stop.place or len(places)) for stop in r.stops))
        for r in day.requests
    )
    travel = Travel(np.vstack([places, places[:1]]), geographic=True)
    return replace(day, requests=requests, travel=travel)


def _refuse_other_places(travel: Travel, scenario: Scenario) -> None:
    if travel.coordinates is None or not travel.geographic:
        raise InputError(
            f"travel.streets: needs places in latitude and longitude, and {scenario.instance} has "
            "none. If its x and y are degrees, set read.coordinate_unit to degrees."
        )
    if travel.profile is None and (travel.distances is not None or travel.durations is not None):
        raise InputError(f"travel.streets: {scenario.instance} has its own matrix; remove one")


def _without_strays(places: Floats) -> Floats:
    """An order in another country spoils its own day alone."""
    reach = np.linalg.norm(in_space(places) - in_space(middle_of(places, True)[None]), axis=1)
    return np.delete(places, strays(reach / 1000, geographic=True), axis=0)


def _speed_of_many(street_map: StreetMap, profile: Profile, places: Floats) -> float:
    distinct = np.unique(places, axis=0)
    sample = distinct[:: len(distinct) // _SAMPLED_PLACES + 1]
    if len(sample):
        sample = sample[street_map.moved(profile, sample) <= FARTHEST_MOVE]
    if not len(sample):
        return USUAL_KMH[profile]
    return typical_speed(street_map.routing(profile, sample), profile)


def _extremes_on_streets(
    all_days: Instance, street_map: StreetMap, speeds: Mapping[Profile, float]
) -> Instance:
    """Return the orders that decide the default hours, of those that are on the map."""
    profile = next(iter(speeds))
    is_near = street_map.moved(profile, _places(all_days)) <= FARTHEST_MOVE
    near = [
        all_days.stop_of[r.id] for r in all_days.requests if all(is_near[s.place] for s in r.stops)
    ]
    few = at_distinct_places(extremes(all_days.among(near)))
    day = on_streets(few, {profile: street_map.routing(profile, _places(few))}, speeds)
    return replace(day, travel=day.travel.without_streets())


def _namer(day: Instance, rows: Mapping[str, int]) -> Callable[[int], str]:
    def name(place: int) -> str:
        for depot in day.depots:
            if depot.place == place:
                return f"the depot {depot.name}" if len(day.depots) > 1 else "the depot"
        for request in day.requests:
            if any(stop.place == place for stop in request.stops):
                row = f" on row {rows[request.id]}" if request.id in rows else ""
                return f"order {request.id}{row}"
        return "the end of a route"

    return name


def _note_on_moves(moved: Floats, name: Callable[[int], str], profile: Profile, path: Path) -> str:
    count = int((moved > _WELL_OFF).sum())
    more = f", and {count:,} moved over {_WELL_OFF:g} m" if count > 1 else ""
    return (
        f"Each place is moved to the nearest street of {escaped(path.name)} that a {profile} can "
        f"use. The farthest, {name(int(moved.argmax()))}, moved {moved.max():,.0f} m{more} {_KEY}"
    )


def _off_the_map(
    moved: Floats, day: Instance, name: Callable[[int], str], profile: Profile, scenario: Scenario
) -> InputError:
    far, file = np.flatnonzero(moved > FARTHEST_MOVE), scenario.travel.streets
    orders = far[far >= day.fleet_places]
    lon, lat = _places(day)[place := int(orders[0] if len(orders) else far[0])]
    spot = f"at lat {lat:g}, lon {lon:g}"
    if len(far) == len(moved):
        return InputError(
            f"{file}: has no roads near the orders, or none that a {profile} can drive there and "
            f"back on. In {scenario.instance}, {name(place)} is {spot}. Give an extract that "
            "covers them, and see that latitude and longitude are not swapped."
        )
    more = f" So far out are {len(far):,} places in all." if len(far) > 1 else ""
    cure = "Correct its place, leave it out" if len(orders) else "Give its place, as `at`"
    return InputError(
        f"{scenario.instance}: {name(place)}, {spot}, is {moved[place] / 1000:,.1f} km from the "
        f"nearest connected street of {file} that a {profile} can use, and the limit is "
        f"{FARTHEST_MOVE / 1000:g} km.{more} {cure}, or give a larger extract."
    )
