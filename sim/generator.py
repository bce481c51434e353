"""Generated days, and new releases or a new volume for an existing one.

Places, sizes, releases and windows each have their own stream, drawn request by request, so a
change to one setting leaves the rest of the day as it was.
"""

import itertools
import math
import re
import zlib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from sim.limits import MATRIX_PLACES
from sim.model.fleet import VehicleType
from sim.model.instance import DEPOT, Instance, simple_day
from sim.model.middle import unwrapped, wrapped
from sim.model.request import Order
from sim.model.travel import Floats, Travel
from sim.random_streams import Stream, stream

Kind = Literal["deliveries", "couriers", "meals"]
Places = Literal["uniform", "clustered", "mixed"]
Arrivals = Literal["steady", "peaks", "bursts"]
Sizes = Literal["equal", "uniform", "skewed"]

OPENS, CLOSES = 0.0, 600.0
# A full route takes over half of the day, so vehicles must leave while requests still come.
SERVICE, CAPACITY, MEAN_SIZE, LARGEST_SIZE = 10.0, 250.0, 10.0, 160.0
CLUSTERS, BURSTS = 6, 8


@dataclass(frozen=True, slots=True)
class Recipe:
    """`area` is the side of a square around the depot; `window` the least and most of a day.

    `town` is the seed of what stays from day to day, such as clusters; None for the day's own.
    """

    requests: int = 150
    places: Places = "mixed"
    sizes: Sizes = "uniform"
    area: float = 50.0
    window: tuple[float, float] | None = None
    town: int | None = None

    def town_or(self, seed: int) -> int:
        return seed if self.town is None else self.town


def generate(recipe: Recipe, seed: int) -> Instance:
    """Return places and sizes. Releases, windows and the fleet follow once the hours are final."""
    places = np.vstack([[0.0, 0.0], places_of(recipe, seed)])
    sizes = _sizes(recipe, seed).tolist()
    requests = tuple(Order(str(n), size, SERVICE) for n, size in enumerate(sizes, 1))
    return simple_day(
        "generated", requests, Travel(places), OPENS, CLOSES, VehicleType(None, CAPACITY)
    )


def places_of(recipe: Recipe, seed: int) -> Floats:
    count = recipe.requests
    draws = stream(seed, Stream.PLACES, 0).random((count, 4))
    centres = stream(recipe.town_or(seed), Stream.PLACES, 1).uniform(-0.38, 0.38, (CLUSTERS, 2))
    scatter = stream(seed, Stream.PLACES, 2).normal(0, 0.05, (count, 2))
    clustered = np.clip(centres[(draws[:, 2] * CLUSTERS).astype(int)] + scatter, -0.5, 0.5)
    share = {"uniform": 0.0, "mixed": 0.5, "clustered": 1.0}[recipe.places]
    places = np.where(draws[:, 3:] < share, clustered, draws[:, :2] - 0.5)
    return np.round(places * recipe.area, 4)


def _sizes(recipe: Recipe, seed: int, *keys: int) -> Floats:
    random = stream(seed, Stream.SIZES, *keys)
    if recipe.sizes == "equal":
        return np.full(recipe.requests, MEAN_SIZE)
    if recipe.sizes == "uniform":
        return np.floor(1 + (2 * MEAN_SIZE - 1) * random.random(recipe.requests))
    sizes = MEAN_SIZE * random.lognormal(-0.5, 1.0, recipe.requests)
    return np.clip(np.round(sizes), 1, LARGEST_SIZE)


def with_loads(day: Instance, recipe: Recipe, means: Mapping[str, float], seed: int) -> Instance:
    """Give each request a load in each unit. They are drawn as sizes are, each on its own."""
    columns = [
        (_sizes(recipe, seed, *[_key(unit)][:index]) * mean / MEAN_SIZE).round(9).tolist()
        for index, (unit, mean) in enumerate(means.items())
    ]
    requests = tuple(
        replace(request, size=size, further_sizes=tuple(further))
        for request, size, *further in zip(day.requests, *columns, strict=True)
    )
    return replace(day, requests=requests, units=tuple(means))


def with_skills(day: Instance, shares: Mapping[str, float], seed: int) -> Instance:
    """Let each request need each skill with the chance of its share."""
    needs = {
        skill: stream(seed, Stream.SKILLS, _key(skill)).random(len(day.requests)) < share
        for skill, share in shares.items()
    }
    requests = tuple(
        replace(request, skills=frozenset(skill for skill in needs if needs[skill][index]))
        for index, request in enumerate(day.requests)
    )
    return replace(day, requests=requests)


def _key(name: str) -> int:
    return zlib.crc32(name.encode())


def with_releases(
    day: Instance, arrivals: Arrivals, dod: float | None, t_co: float, seed: int
) -> Instance:
    """Spread releases over the day; or, given `dod`, release that share before the cut-off."""
    count = len(day.requests)
    shares, lots = stream(seed, Stream.RELEASES, 0).random((count, 2)).T
    shares = _shaped(1 - shares, arrivals, seed)  # never 0, which would be known at opening
    if dod is not None:
        is_dynamic = np.argsort(np.argsort(lots)) < round(dod * count)
        shares = np.where(is_dynamic, shares * t_co, 0.0)
    times = (day.opens + shares * day.day_length).tolist()
    requests = (replace(r, release=time) for r, time in zip(day.requests, times, strict=True))
    return replace(day, requests=tuple(requests))


def _shaped(quantiles: Floats, arrivals: Arrivals, seed: int) -> Floats:
    """Turn even shares of the period into shares with the pattern's density."""
    if arrivals == "steady":
        return quantiles
    grid = np.linspace(0, 1, 4001)
    if arrivals == "peaks":
        centres, width, background = np.array([0.25, 0.7]), 0.06, 0.4
    else:
        centres = stream(seed, Stream.RELEASES, 1).uniform(0.02, 0.98, BURSTS)
        width, background = 0.004, 0.2
    bumps = np.exp(-0.5 * ((grid[1:, None] - centres) / width) ** 2).sum(axis=1)
    density = background + (1 - background) * bumps / bumps.mean()
    return np.interp(quantiles, np.cumsum([0, *density]) / density.sum(), grid)


def with_windows(day: Instance, widths: tuple[float, float], seed: int) -> Instance:
    """Give each request a window that opens once a vehicle could be there, if the day allows."""
    draws = stream(seed, Stream.WINDOWS).random((len(day.requests), 2)).tolist()
    requests = []
    for stop, (request, (wide, late)) in enumerate(zip(day.orders, draws, strict=True), 1):
        width = (widths[0] + wide * (widths[1] - widths[0])) * day.day_length
        last = day.closes - day.legs.duration(stop, DEPOT) - request.service - width
        first = min(request.release + day.legs.duration(DEPOT, stop), last)
        earliest = max(first + late * (last - first), day.opens)
        requests.append(replace(request, earliest=earliest, latest=earliest + width))
    return day.with_orders(requests)


def suitable_fleet(recipe: Recipe, day: Instance) -> int:
    """Return enough vehicles to do the expected work in under half of the day, and two spare."""
    volume = recipe.requests * _share_of_a_vehicle(day)
    # Daganzo's (1984) estimate of a tour, plus the way out and back for each load.
    distance = 0.75 * recipe.area * (math.sqrt(recipe.requests) + volume)
    service = sum(request.service for request in day.orders[:1]) * recipe.requests
    work = distance * day.travel.detour / day.travel.speed + service
    by_time = work / (0.45 * day.day_length) * (1.3 if recipe.window else 1.0)
    return min(math.ceil(max(by_time, 1.1 * volume)) + 2, max(recipe.requests, 1))


def _share_of_a_vehicle(day: Instance) -> float:
    """Return what a typical request takes of a vehicle, in the unit that is scarcest."""
    kind = day.vehicle_type
    if not day.units or not day.requests:
        return MEAN_SIZE / (kind.capacity or math.inf)
    means = np.mean([(r.size, *r.further_sizes) for r in day.requests], axis=0).tolist()
    pairs = zip(means, (kind.capacity, *kind.further_capacities), strict=True)
    return float(max(mean / (capacity or math.inf) for mean, capacity in pairs))


def with_volume(day: Instance, volume: float, seed: int) -> Instance:
    """Keep a random share of the requests, or add repeats of them.

    A repeat has its original's size, window and release. It lies a little way from it, or at the
    same place of a matrix.
    """
    count, wanted = len(day.requests), round(len(day.requests) * volume)
    firsts = np.array([s for s in range(1, len(day.stops)) if day.first_stop(s) == s], np.int64)
    order = np.resize(firsts[stream(seed, Stream.VOLUME, 0).permutation(count)], wanted)
    scaled = day.among([*sorted(order[:count].tolist()), *order[count:].tolist()])
    requests, taken = list(scaled.requests), set(day.stop_of)
    for index in range(count, wanted):
        name = f"{requests[index].id}+{index // count}"
        while name in taken:
            name += "+"
        taken.add(name)
        requests[index] = replace(requests[index], id=name)
    scaled, travel = replace(scaled, requests=tuple(requests)), scaled.travel
    if wanted <= count:
        return scaled
    first = day.fleet_places
    numbers = itertools.count(first)
    apart = tuple(r.at(tuple([replace(s, place=next(numbers)) for s in r.stops])) for r in requests)
    rows = [*range(first), *scaled.legs.places[1:].tolist()]
    if travel.distances is not None or travel.durations is not None:
        if not day.legs.has_own_places or len(scaled.stops) > MATRIX_PLACES:
            return scaled
        # A copy of its row for each repeat keeps the day within version 1 of the log.
        history = scaled.history and scaled.history.among(rows)
        return replace(scaled, requests=apart, travel=travel.among(rows), history=history)
    assert travel.coordinates is not None
    places, kept = travel.coordinates[rows], first + len(day.stops) - 1
    spread = unwrapped(places) if travel.geographic else places
    spacing = spread[:kept].std(axis=0) / math.sqrt(count)
    scatter = stream(seed, Stream.VOLUME, 1).normal(size=(len(rows) - kept, 2)) * spacing
    places = np.vstack([places[:kept], places[kept:] + scatter])
    travel = replace(travel, coordinates=wrapped(places) if travel.geographic else places)
    return replace(scaled, requests=apart, travel=travel)


def original_of(repeat: str) -> str:
    """Return the id of the request that `with_volume` repeated under this one."""
    return re.sub(r"\+\d+\+*$", "", repeat)
