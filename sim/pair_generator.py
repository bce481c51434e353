"""Generated days of pairs: couriers' work across an area, and meals from a few restaurants."""

import math
from dataclasses import replace

import numpy as np

from sim.generator import Recipe, generate, places_of
from sim.model.instance import DEPOT, Instance
from sim.model.request import Stop
from sim.model.travel import Floats, Travel
from sim.random_streams import Stream, stream

SERVICE = 2.0  # at each stop
RESTAURANTS = 12
PREPARATION = 10.0  # minutes, on average
_MEAL_HOURS = {"opens": 10 * 60.0, "closes": 23 * 60.0}
_BICYCLE_KMH = 20.0
_NEIGHBOURHOOD = 0.15  # how far customers scatter from their restaurant, as a share of the side
_ORDERING = 0.85  # the share of the day in which requests come in
_TIME_TO_REACT = 0.02  # the share of the day that a window has to spare, at the least


def couriers(recipe: Recipe, seed: int) -> Instance:
    """Return pairs whose two places are drawn as those of deliveries are, each on its own."""
    return _paired(recipe, places_of(replace(recipe, requests=2 * recipe.requests), seed), seed)


def meals(recipe: Recipe, restaurants: int, seed: int) -> Instance:
    """Return pairs from restaurants, some more popular than others, to customers near them."""
    pickups = ordered_from(restaurant_sites(recipe, restaurants, seed), recipe.requests, seed)
    deliveries = customers_near(pickups, recipe.area, stream(seed, Stream.PLACES, 4))
    day = _paired(recipe, np.hstack([pickups, deliveries]).reshape(-1, 2).round(4), seed)
    travel = replace(day.travel, speed=_BICYCLE_KMH / 60)
    return replace(day, travel=travel, clock=True).with_hours(**_MEAL_HOURS)


def restaurant_sites(recipe: Recipe, count: int, seed: int) -> Floats:
    sites = places_of(replace(recipe, requests=count), recipe.town_or(seed))
    return sites * (1 - 2 * _NEIGHBOURHOOD)


def ordered_from(sites: Floats, requests: int, seed: int) -> Floats:
    """Return each request's restaurant. The first sites are the most popular."""
    popularity = np.cumsum(1 / np.sqrt(np.arange(1, len(sites) + 1)))
    draws = stream(seed, Stream.PLACES, 3).random(requests) * popularity[-1]
    return sites[np.searchsorted(popularity, draws)]


def customers_near(pickups: Floats, area: float, random: np.random.Generator) -> Floats:
    scatter = random.normal(0, _NEIGHBOURHOOD, pickups.shape)
    return np.clip(pickups + scatter * area, -area / 2, area / 2)


def _paired(recipe: Recipe, places: Floats, seed: int) -> Instance:
    """`places` has each request's pickup and then its delivery."""
    day = generate(recipe, seed)
    requests = tuple(
        request.at((Stop("pickup", 2 * n + 1, SERVICE), Stop("delivery", 2 * n + 2, SERVICE)))
        for n, request in enumerate(day.requests)
    )
    return replace(day, requests=requests, travel=Travel(np.vstack([[0.0, 0.0], places])))


def with_times(
    day: Instance, preparation: float, widths: tuple[float, float] | None, seed: int
) -> Instance:
    """Give each pair times that a vehicle from the depot can keep, if the day allows.

    Releases move up so that the last can be served. A pickup is ready after half to one and a half
    times `preparation`. With `widths`, the delivery is due within such a share of the day.
    """
    draws = stream(seed, Stream.WINDOWS).random((len(day.requests), 2)).tolist()
    duration, spare, requests = day.legs.duration, _TIME_TO_REACT * day.day_length, []
    for request, (wide, slow) in zip(day.requests, draws, strict=True):
        stop, (pickup, delivery) = day.stop_of[request.id], request.stops
        cooking, direct = preparation * (0.5 + slow), pickup.service + duration(stop, stop + 1)
        least = max(duration(DEPOT, stop), cooking) + direct + spare
        last = day.closes - duration(stop + 1, DEPOT) - delivery.service
        release = day.opens + (request.release - day.opens) * _ORDERING
        release = max(min(release, last - least), day.opens)
        due = math.inf
        if widths:
            width = (widths[0] + wide * (widths[1] - widths[0])) * day.day_length
            due = release + max(width, least)
        stops = (
            replace(
                pickup, earliest=release + cooking if cooking else -math.inf, latest=due - direct
            ),
            replace(delivery, latest=due),
        )
        requests.append(replace(request, release=release, stops=stops))
    return replace(day, requests=tuple(requests))
