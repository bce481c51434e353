"""A generated day in the streets around its depot."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from dvrplab.scenario.depots import with_places
from dvrplab.scenario.files import find_file
from dvrplab.scenario.profiles import profiles_of
from dvrplab.scenario.schema import Generate, Scenario
from dvrplab.scenario.streets import (
    USUAL_KMH,
    at_distinct_places,
    note_on_speeds,
    on_streets,
    typical_speed,
)
from sim import generator, pair_generator
from sim.errors import InputError
from sim.formats.orders.order_log import ROAD_DETOUR
from sim.formats.reading import Reading
from sim.model.instance import Instance, simple_day
from sim.model.middle import wrapped
from sim.model.request import Order
from sim.model.streets import Profile
from sim.model.travel import Floats, Travel
from sim.pair_generator import customers_near, ordered_from, restaurant_sites
from sim.random_streams import Stream, stream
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

    @cached_property
    def snappers(self) -> dict[Profile, Snapper]:
        return {profile: Snapper(network) for profile, network in self.networks.items()}

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "snappers"}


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
    day: Instance,
    town: Reading,
    scenario: Scenario,
    keys: Generate,
    recipe: generator.Recipe,
    seed: int,
) -> Instance:
    """Put a generated day's stops by the town's streets. A past day needs no legs along them."""
    assert isinstance(town, Town)
    frame = town.instance.travel.coordinates
    assert frame is not None and day.travel.coordinates is not None
    snappers = town.snappers
    count, source = len(day.travel.coordinates) - 1, digest_of(town.instance.name, frame)
    restaurants = (keys.restaurants or pair_generator.RESTAURANTS) * (keys.kind == "meals")
    site = _Site([*snappers.values()], frame[0], recipe, seed)
    drawn = cached(
        np.ndarray,
        (source, [*snappers], recipe.places, recipe.area, recipe.town, restaurants, count, seed),
        lambda: site.meals(restaurants) if restaurants else site.places(count),
    )
    day = replace(day, travel=Travel(np.vstack([frame[0], drawn]), geographic=True))
    if recipe.town is not None:
        speed = USUAL_KMH[next(iter(snappers))] / 60
        return replace(day, travel=replace(day.travel, speed=speed, detour=ROAD_DETOUR))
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


@dataclass(frozen=True)
class _Site:
    """Draws places as the generators do, in km from the depot, and keeps those by a street."""

    snappers: list[Snapper]
    depot: Floats
    recipe: generator.Recipe
    seed: int

    def places(self, count: int) -> Floats:
        def draw(many: int) -> Floats:
            return generator.places_of(replace(self.recipe, requests=many), self.seed)

        return _on_the_globe(self._first(count, draw), self.depot)

    def meals(self, restaurants: int) -> Floats:
        """Return each request's restaurant and then its customer."""
        recipe, random = self.recipe, stream(self.seed, Stream.PLACES, 4)
        sites = self._first(restaurants, partial(restaurant_sites, recipe, seed=self.seed))
        pickups = ordered_from(sites, recipe.requests, self.seed)
        deliveries, left = pickups.copy(), np.arange(len(pickups))
        for _ in range(_DRAWS_A_PLACE[-1]):
            if not len(left):
                return _on_the_globe(np.hstack([pickups, deliveries]).reshape(-1, 2), self.depot)
            deliveries[left] = customers_near(pickups[left], recipe.area, random)
            left = left[~self._is_by_a_street(deliveries[left])]
        raise self._too_few_streets()

    def _first(self, count: int, draw: Callable[[int], Floats]) -> Floats:
        for draws in _DRAWS_A_PLACE:
            km = draw(min(max(draws * count, 1000), _MOST_DRAWS))
            if len(km := km[self._is_by_a_street(km)]) >= count:
                return km[:count]
        raise self._too_few_streets()

    def _is_by_a_street(self, km: Floats) -> NDArray[np.bool_]:
        places = _on_the_globe(km, self.depot)
        moved = [snapper.moved_to_reach(self.depot, places) for snapper in self.snappers]
        return np.max(moved, axis=0) <= _BY_A_STREET

    def _too_few_streets(self) -> InputError:
        return InputError(
            f"generate.area: too little of a square of {self.recipe.area:g} km around the depot "
            "has streets. Give the town's size in km, or set generate.places to uniform."
        )


def _on_the_globe(km: Floats, depot: Floats | list[float]) -> Floats:
    degrees = km / KM_A_DEGREE / (math.cos(math.radians(depot[1])), 1)
    return wrapped(depot + degrees.round(6))
