"""A generated day in the streets around its depot."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from dvrplab.scenario.depots import with_places
from dvrplab.scenario.files import find_file
from dvrplab.scenario.profiles import profiles_of
from dvrplab.scenario.schema import Generate, Scenario
from dvrplab.scenario.streets import at_distinct_places, note_on_speeds, on_streets, typical_speed
from sim import generator
from sim.errors import InputError
from sim.formats.reading import Reading
from sim.model.instance import Instance, simple_day
from sim.model.middle import wrapped
from sim.model.request import Order
from sim.model.streets import Profile
from sim.model.travel import Floats, Travel
from sim.streets.cache import cached, digest_of
from sim.streets.extract import require_osmium
from sim.streets.geometry import KM_A_DEGREE, Area
from sim.streets.network import Network
from sim.streets.routing import Routing, route
from sim.streets.snapping import Snapper
from sim.streets.street_map import FARTHEST_MOVE, WIDEST_KM, StreetMap

_BY_A_STREET = 60.0  # metres; a place that is drawn farther out, as in the sea, is passed over
_DRAWS_A_PLACE = (4, 40, 400)
_MOST_DRAWS = 400_000


@dataclass(frozen=True)
class Town(Reading):
    """The streets, which go along with each run of a study since its places depend on its seed.

    `instance` has the depots, and orders at two corners of the square. Its name is the map's hash.
    """

    networks: Mapping[Profile, Network] = field(default_factory=dict)


def read_town(scenario: Scenario, folder: Path) -> Town:
    require_osmium()
    at, side = scenario.depot_sections()[0].at, (scenario.generate or Generate()).area
    if at is None or at.lat is None or at.lon is None or abs(at.lat) > 85 or abs(at.lon) > 180:
        key = f"depots.{next(iter(scenario.depots))}" if scenario.depots else "depot"
        raise InputError(f"{key}.at: a generated day needs {{lat: ..., lon: ...}} to be on streets")
    if side > WIDEST_KM / 2:
        raise InputError(f"generate.area: on streets it counts km, up to {WIDEST_KM / 2:g}")
    corners = _on_the_globe(side / 2 * np.array([[0, 0], [-1, -1], [1, 1]]), [at.lon, at.lat])
    day = simple_day("", [Order("1"), Order("2")], Travel(corners, True), 0.0, 1.0, clock=True)
    day, path = with_places(day, scenario), find_file(scenario.travel.streets or "", folder)
    assert day.travel.coordinates is not None
    street_map = StreetMap(path, Area.around(day.travel.coordinates))
    networks = {p: street_map.network(p) for p in profiles_of(scenario.fleet, day)}
    for profile in networks:
        moved = street_map.moved(profile, day.travel.coordinates[: day.fleet_places])
        if far := [depot.name for depot in day.depots if moved[depot.place] > FARTHEST_MOVE]:
            raise InputError(
                f"{f'depots.{far[0]}' if scenario.depots else 'depot'}.at: {path} has no roads "
                f"near it that a {profile} can use. Correct it, or give an extract that covers it."
            )
    return Town(replace(day, name=street_map.digest), "generated day", {}, networks=networks)


def in_town(
    day: Instance, town: Reading, scenario: Scenario, recipe: generator.Recipe, seed: int
) -> Instance:
    """Put a generated day's stops by the town's streets."""
    assert isinstance(town, Town)
    frame = town.instance.travel.coordinates
    assert frame is not None and day.travel.coordinates is not None
    snappers = {profile: Snapper(network) for profile, network in town.networks.items()}
    count, source = len(day.travel.coordinates) - 1, digest_of(town.instance.name, frame)
    drawn = cached(
        np.ndarray,
        (source, [*snappers], recipe.places, count, seed),
        lambda: _drawn([*snappers.values()], frame[0], recipe, count, seed),
    )
    day = replace(day, travel=Travel(np.vstack([frame[0], drawn]), geographic=True))
    day = at_distinct_places(with_places(day, scenario))
    places = day.travel.coordinates
    assert places is not None

    def routing(profile: Profile) -> Routing:
        network, snapper = town.networks[profile], snappers[profile]
        sources = source, profile, places
        return cached(Routing, sources, lambda: route(network, places, snapper.snapped(places)))

    routings = {profile: routing(profile) for profile in snappers}
    speeds = {p: typical_speed(routings[p], p, day.fleet_places) for p in routings}
    day, farthest = on_streets(day, routings, speeds), max(r.moved.max() for r in routings.values())
    notes = [
        f"Each place is moved to a street, the farthest by {farthest:,.0f} m (travel.streets)."
    ]
    if "fleet.speed" not in scenario.stated_keys():
        notes.append(f"{note_on_speeds(day)} (fleet.speed).")
    return replace(day, assumptions=tuple(notes))


def _drawn(
    snappers: list[Snapper], depot: Floats, recipe: generator.Recipe, count: int, seed: int
) -> Floats:
    for draws in _DRAWS_A_PLACE:
        many = replace(recipe, requests=min(max(draws * count, 1000), _MOST_DRAWS))
        places = _on_the_globe(generator.places_of(many, seed), depot)
        for snapper in snappers:
            places = places[snapper.moved_to_reach(depot, places) <= _BY_A_STREET]
        if len(places) >= count:
            return places[:count]
    raise InputError(
        f"generate.area: too little of a square of {recipe.area:g} km around the depot has "
        "streets. Give the town's size in km, or set generate.places to uniform."
    )


def _on_the_globe(km: Floats, depot: Floats | list[float]) -> Floats:
    degrees = km / KM_A_DEGREE / (math.cos(math.radians(depot[1])), 1)
    return wrapped(depot + degrees.round(6))
