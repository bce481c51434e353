"""The places of a VROOM problem, and the roads between them."""

from pathlib import Path
from typing import Any

import numpy as np

from sim import limits
from sim.errors import InputError
from sim.formats.orders.order_log import CITY_KMH, ROAD_DETOUR
from sim.formats.vroom.keys import Matrices, Point, Problem, unsupported
from sim.model.travel import Floats, Travel

_ANYWHERE = -1  # the start of a vehicle that has none: every way from there has no length


class Places:
    """Numbers the places in the order in which they are asked for."""

    def __init__(self, problem: Problem, path: Path) -> None:
        self._path = path
        self._numbers: dict[int | Point, int] = {}
        self._points: dict[int, Point] = {}
        profiles = sorted({vehicle.profile for vehicle in problem.vehicles})
        if len(profiles) > 1:
            feature = f"having several profiles ({', '.join(profiles)})"
            raise self._error("vehicles", unsupported(feature))
        key = f"matrices.{profiles[0]}"
        if problem.matrices and profiles[0] not in problem.matrices:
            raise self._error(key, "is missing, and the vehicles have that profile")
        given = problem.matrices.get(profiles[0], Matrices(durations=problem.matrix))
        if given.costs is not None:
            raise self._error(f"{key}.costs", unsupported("a matrix of costs"))
        if problem.matrices and given.durations is None:
            raise self._error(f"{key}.durations", "is missing")
        self._seconds = self._matrix(
            given.durations, f"{key}.durations" if problem.matrices else "matrix"
        )
        self._metres = self._matrix(given.distances, f"{key}.distances")
        sizes = [len(matrix) for matrix in (self._seconds, self._metres) if matrix is not None]
        self._size = min(sizes, default=0)

    def _error(self, key: str, problem: str) -> InputError:
        return InputError(f"{self._path}: {key}: {problem}")

    def _matrix(self, rows: list[Any] | None, key: str) -> Floats | None:
        if rows is None:
            return None
        limits.at_most(len(rows), limits.MATRIX_PLACES, "places in a matrix", self._path)
        try:
            matrix = np.array(rows, dtype=np.float64)
        except (TypeError, ValueError):
            matrix = np.empty(0)
        is_square = matrix.shape == (len(rows), len(rows))
        if not (is_square and ((matrix >= 0) & (matrix <= limits.MAGNITUDE)).all()):
            raise self._error(key, "must be a square of numbers, none negative")
        return matrix

    def number(self, point: Point | None, index: int | None, key: str) -> int:
        if not self._size:
            if point is None or not _is_on_the_globe(point):
                raise self._error(key, "must be [lon, lat], since the file has no matrix")
            identity: int | Point = point
        elif index is None or index >= self._size:
            raise self._error(f"{key}_index", f"must be a row of the matrix, below {self._size}")
        else:
            identity = index
        number = self._numbers.setdefault(identity, len(self._numbers))
        if point is not None and _is_on_the_globe(point):
            self._points.setdefault(number, point)
        return number

    def anywhere(self, near: Point | None, key: str) -> int:
        """Return the place of a vehicle without a start. A map shows it `near` there."""
        if not self._size:
            raise self._error(key, unsupported("a route without a start or a matrix"))
        number = self._numbers.setdefault(_ANYWHERE, len(self._numbers))
        if near is not None and _is_on_the_globe(near):
            self._points.setdefault(number, near)
        return number

    def travel(self, needs_lengths: bool) -> tuple[Travel, dict[str, str]]:
        """Return the roads in km and minutes, and what was assumed of them."""
        count = len(self._numbers)
        is_mapped = len(self._points) == count
        coordinates = np.array([self._points[n] for n in range(count)]) if is_mapped else None
        durations, distances = self._among(self._seconds, 60), self._among(self._metres, 1000)
        is_by_map = distances is None and is_mapped and _ANYWHERE not in self._numbers
        assumed = {}
        if durations is None:
            assumed["fleet.speed"] = f"Vehicles drive at {CITY_KMH:g} km/h"
        if is_by_map:
            assumed["travel.detour"] = f"Roads are {ROAD_DETOUR} times the great-circle distance"
        elif distances is None and durations is not None:
            if needs_lengths:
                raise self._error("vehicles", "costs.per_km needs a matrix of distances")
            coordinates = None  # the scenario then turns the durations into distances
            assumed["fleet.speed"] = f"Distances are the durations at {CITY_KMH:g} km/h"
        detour = ROAD_DETOUR if is_by_map else 1.0
        is_geographic = coordinates is not None
        return Travel(
            coordinates, is_geographic, distances, durations, CITY_KMH / 60, detour
        ), assumed

    def _among(self, matrix: Floats | None, unit: float) -> Floats | None:
        if matrix is None:
            return None
        rows = np.array([*self._numbers])
        among = matrix[np.ix_(rows, rows)] / unit
        among[rows == _ANYWHERE] = among[:, rows == _ANYWHERE] = 0.0
        return among


def _is_on_the_globe(point: Point) -> bool:
    return abs(point[0]) <= 180 and abs(point[1]) <= 90
