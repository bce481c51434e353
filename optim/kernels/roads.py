"""The compiled mirror of `sim.model.travel`."""

import math
from typing import NamedTuple, get_args

import numpy as np
from numpy.typing import NDArray

from optim.kernels.jit import inline, inner, kernel, unsigned
from optim.kernels.references import by_reference
from sim.model.legs import Legs
from sim.model.travel import EARTH_DIAMETER_KM, ROUNDING_GUARD, Floats, Rounding

# Up to here a table stays near the processor's cache. Beyond, computing a leg is as quick as
# fetching it, and memory stays linear in the requests.
TABULATED_PLACES = 600

_EXACT, _NEAREST, _THREE_DECIMALS = (
    get_args(Rounding).index(name) for name in ("none", "nearest", "three_decimals")
)


@by_reference
class Roads(NamedTuple):
    """`places` has each stop's row in the rest. A matrix has none where its legs are computed.

    With several profiles, each further one's rows follow those of the first.
    """

    places: NDArray[np.int64]
    points: Floats
    distances: Floats
    inbound: Floats  # `distances` by target, so that the legs to one place lie side by side
    durations: Floats
    speed: float
    detour: float
    rounding: int
    geographic: bool
    symmetric: bool


def roads_of(legs: Legs) -> Roads:
    travel = legs.travel
    roads = Roads(
        places=legs.places,
        points=np.ascontiguousarray(travel.points, dtype=np.float64),
        distances=_matrix([own.distances for own in travel.each]),
        durations=_matrix([own.durations for own in travel.each]),
        inbound=np.empty((0, 0)),
        speed=float(travel.speed),
        detour=float(travel.detour),
        rounding=get_args(Rounding).index(travel.rounding),
        geographic=travel.geographic,
        symmetric=travel.distances is None or np.array_equal(travel.distances, travel.distances.T),
    )
    places = len(roads.points)
    if travel.distances is None and places <= TABULATED_PLACES:
        roads = roads._replace(distances=np.empty((places, places)))
        _tabulate(roads)
    if roads.symmetric and not travel.others:
        return roads._replace(inbound=roads.distances)
    if roads.distances.shape[1] > TABULATED_PLACES:
        return roads
    turned = [None if own.distances is None else own.distances.T for own in travel.each]
    return roads._replace(inbound=_matrix(turned))


def least_pace(roads: Roads) -> float:
    """Return a time for a unit of distance that no leg beats; 0 if that is slow to find."""
    pace = 1 / roads.speed
    if len(roads.durations) > TABULATED_PLACES or (
        len(roads.durations) and not len(roads.distances)
    ):
        return 0.0
    if len(roads.durations):
        with np.errstate(all="ignore"):
            pace = float(np.fmin.reduce(roads.durations / roads.distances, axis=None))
    return pace * (1 - 1e-9) if math.isfinite(pace) else 0.0


def distances_among(roads: Roads, stops: NDArray[np.int64]) -> Floats:
    places = roads.places[stops]
    if len(roads.distances):
        return roads.distances[np.ix_(places, places)]
    among = roads._replace(points=roads.points[places], distances=np.empty((len(places),) * 2))
    _tabulate(among)
    return among.distances


def tabulated_among(
    roads: Roads, stops: NDArray[np.int64], places: NDArray[np.int64]
) -> Roads | None:
    """Return roads without a matrix for some stops and sorted places alone, each numbered anew.

    None if they are too many for a table.
    """
    if len(places) > TABULATED_PLACES:
        return None
    table, rows = np.empty((len(places),) * 2), places.searchsorted(roads.places[stops])
    own = roads._replace(places=rows, points=roads.points[places], distances=table, inbound=table)
    _tabulate(own)
    return own


def rough_distances(roads: Roads, origin: int, places: NDArray[np.int64]) -> Floats:
    """Return finite lengths from one place to others, which are good only for comparing."""
    if len(roads.distances):
        return np.minimum(roads.distances[origin, places], 1e100)
    return np.sqrt(np.square(roads.points[places] - roads.points[origin]).sum(axis=-1))


def durations_among(roads: Roads, stops: NDArray[np.int64]) -> Floats:
    if len(roads.durations):
        return roads.durations[np.ix_(roads.places[stops], roads.places[stops])]
    return distances_among(roads, stops) / roads.speed


@inline
def distance(roads: Roads, origin: int, target: int) -> float:
    """Return the length of the leg between two stops."""
    return distance_between(roads, roads.places[unsigned(origin)], roads.places[unsigned(target)])


@inline
def duration(roads: Roads, origin: int, target: int) -> float:
    return duration_between(roads, roads.places[unsigned(origin)], roads.places[unsigned(target)])


@inline
def distance_between(roads: Roads, origin: int, target: int) -> float:
    """Return the length of the leg between two places."""
    if roads.distances.shape[0]:
        return roads.distances[unsigned(origin), unsigned(target)]
    return _from_coordinates(roads, origin, target)


@inline
def distance_into(roads: Roads, rows: int, origin: int, target: int) -> float:
    """Like `distance_between`, for many legs to one target. `rows` begin a profile's."""
    if roads.inbound.shape[0]:
        return roads.inbound[unsigned(rows + target), unsigned(origin)]
    return distance_between(roads, rows + origin, target)


@inline
def duration_between(roads: Roads, origin: int, target: int) -> float:
    if roads.durations.shape[0]:
        return roads.durations[unsigned(origin), unsigned(target)]
    return distance_between(roads, origin, target) / roads.speed


@inner
def _from_coordinates(roads: Roads, origin: int, target: int) -> float:
    a, b = unsigned(origin), unsigned(target)
    dx, dy = roads.points[a, 0] - roads.points[b, 0], roads.points[a, 1] - roads.points[b, 1]
    dz = roads.points[a, 2] - roads.points[b, 2]
    length = math.sqrt(dx * dx + dy * dy + dz * dz)
    if roads.geographic:
        length = EARTH_DIAMETER_KM * math.asin(min(length / EARTH_DIAMETER_KM, 1.0))
    length *= roads.detour
    if roads.rounding == _EXACT:
        return length
    if roads.rounding == _NEAREST:
        return np.floor(length + 0.5)
    if roads.rounding == _THREE_DECIMALS:
        return np.floor(length * 1000 + 0.5) / 1000
    return np.floor(length * 10 + ROUNDING_GUARD) / 10


@kernel
def _tabulate(roads: Roads) -> None:
    for origin in range(roads.distances.shape[0]):
        for target in range(origin + 1):
            length = _from_coordinates(roads, origin, target)
            roads.distances[origin, target] = roads.distances[target, origin] = length


def _matrix(parts: list[Floats | None]) -> Floats:
    if not (given := [part for part in parts if part is not None]):
        return np.empty((0, 0))
    return np.ascontiguousarray(np.vstack(given) if given[1:] else given[0], dtype=np.float64)
