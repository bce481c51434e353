"""Places on a plane, for the methods that think in coordinates."""

import numpy as np

from sim.model.instance import DEPOT, Instance
from sim.model.travel import Floats, Travel


def spots_of(day: Instance) -> Floats:
    """Return each stop on a flat map about the depot, made up from the matrix if need be."""
    return _places_of(day.travel)[day.legs.places]


def _places_of(travel: Travel) -> Floats:
    if travel.coordinates is None:
        assert travel.distances is not None
        return _fast_map(travel.distances)
    return about(travel.coordinates[DEPOT], travel.coordinates, travel.geographic)


def about(depot: Floats, coordinates: Floats, geographic: bool) -> Floats:
    spots = coordinates - depot
    if geographic:
        spots = ((spots + 180) % 360 - 180) * (np.cos(np.radians(depot[1])), 1)
    return spots


def _fast_map(distances: Floats) -> Floats:
    """FastMap (Faloutsos and Lin 1995). Pivots among the first places keep the map steady."""
    pivots = min(len(distances), 20)
    apart = np.minimum(distances[:pivots], distances[:, :pivots].T)
    squares = np.where(np.isfinite(apart), apart, apart[np.isfinite(apart)].max()) ** 2
    spots = np.zeros((len(distances), 2))
    for axis in spots.T:
        a, b = np.unravel_index(squares[:, :pivots].argmax(), (pivots, pivots))
        if squares[a, b] > 1e-12:
            axis[:] = (squares[a] + squares[a, b] - squares[b]) / (2 * np.sqrt(squares[a, b]))
            squares = np.maximum(squares - (axis[:pivots, None] - axis) ** 2, 0)
    return spots - spots[DEPOT]
