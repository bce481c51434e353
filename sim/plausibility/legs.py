"""Matrices that are in another unit than was thought, or are for other places."""

from dataclasses import replace

import numpy as np

from sim.model.travel import Floats, Travel
from sim.plausibility.evidence import Evidence

_PLACES_COMPARED = 80
_FEWEST_TO_COMPARE = 5  # with fewer, only a gross error tells
_SHORTEST_LEG_KM = 0.05  # below this, rounding and snapping decide a leg's length
_MOST_DETOUR = 10.0
_LEAST_DETOUR = 0.9  # a road is never shorter than the straight line; miles give about 0.8
_LEAST_DETOUR_OF_FEW = 0.1
_MOST_SHORTCUTS = 0.1  # the share of legs that may be well below the straight line
_LEAST_CORRELATION = 0.3
_KMH = (2.0, 200.0)


def disagreement(evidence: Evidence) -> str | None:
    """A benchmark's own matrix is the whole truth, so only the scenario's are held to the map."""
    if not {"travel.distances", "travel.durations", "travel.osrm"} & {*evidence.stated}:
        return None
    day = evidence.day
    travel = sample_of(day.travel, has_depot="depot.at" not in evidence.assumed)
    straight = straight_lines(travel)
    problem = (
        _wrong_length(travel, straight, day.clock)
        or (day.clock and _wrong_speed(travel, straight, "travel.distances" in evidence.stated))
        or _wrong_order(travel, straight)
    )
    return f"travel: {problem}" if problem else None


def sample_of(travel: Travel, *, has_depot: bool) -> Travel:
    matrix = travel.durations if travel.distances is None else travel.distances
    assert matrix is not None
    first = 0 if has_depot or travel.coordinates is None else 1
    return travel.among(
        np.unique(np.linspace(first, len(matrix) - 1, _PLACES_COMPARED).astype(int))
    )


def straight_lines(travel: Travel) -> Floats | None:
    if travel.coordinates is None:
        return None
    bare = replace(travel, distances=None, detour=1.0, rounding="none")
    places = range(len(travel.coordinates))
    return np.array([[bare.distance(a, b) for b in places] for a in places])


def agreement(matrix: Floats, straight: Floats) -> float:
    """Return the correlation of legs with straight lines; 1 where there is nothing to tell by."""
    known = np.isfinite(matrix) & (straight > 0)
    if known.sum() < 3 or not np.ptp(matrix[known]) or np.ptp(straight[known]) < 1e-9:
        return 1.0
    return float(np.corrcoef(matrix[known], straight[known])[0, 1])


def _typical_ratio(above: Floats, below: Floats, least: float) -> float | None:
    known = np.isfinite(above) & np.isfinite(below) & (below > least)
    return float(np.median(above[known] / below[known])) if known.any() else None


def _wrong_length(travel: Travel, straight: Floats | None, clock: bool) -> str | None:
    if travel.distances is None or straight is None or not clock:
        return None
    ratio = _typical_ratio(travel.distances, straight, _SHORTEST_LEG_KM)
    least = _LEAST_DETOUR if len(straight) >= _FEWEST_TO_COMPARE - 1 else _LEAST_DETOUR_OF_FEW
    # A plane's own unit may be anything, so only legs that are too long tell.
    if ratio is None or (least if travel.geographic else 0) <= ratio <= _MOST_DETOUR:
        return None
    cause = "If it is in another unit, such as miles, give travel.distance_unit"
    if ratio > _MOST_DETOUR:
        cause = "If it is in metres, set travel.distance_unit to m"
    times = f"{float(f'{ratio:.2g}'):,g}"
    return f"the legs of the matrix are {times} times what the coordinates give. {cause}"


def _wrong_speed(travel: Travel, straight: Floats | None, has_distances: bool) -> str | None:
    lengths = travel.distances if has_distances or straight is not None else None
    if lengths is None and straight is not None and travel.geographic:
        lengths = straight * travel.detour
    if travel.durations is None or lengths is None:
        return None
    pace = _typical_ratio(travel.durations, lengths, _SHORTEST_LEG_KM)
    if pace is None or 60 / _KMH[1] <= pace <= 60 / _KMH[0]:
        return None
    speed = f"at {60 / pace:,.3g} km/h" if pace else "in no time"
    also = ", and travel.distance_unit" if has_distances and straight is None else ""
    return (
        f"by the durations of the matrix, vehicles drive {speed}. If it is in another unit, such "
        f"as seconds, give travel.duration_unit{also}"
    )


def _wrong_order(travel: Travel, straight: Floats | None) -> str | None:
    matrix = travel.durations if travel.distances is None else travel.distances
    if straight is None or matrix is None or len(straight) < _FEWEST_TO_COMPARE - 1:
        return None
    is_wrong = (
        len(straight) > _FEWEST_TO_COMPARE and agreement(matrix, straight) < _LEAST_CORRELATION
    )
    if travel.geographic and travel.distances is not None:
        is_wrong |= (
            travel.distances < 0.8 * straight - 4 * _SHORTEST_LEG_KM
        ).mean() > _MOST_SHORTCUTS
    if not is_wrong:
        return None
    return (
        "the legs of the matrix disagree with the coordinates. It is probably for other places, or "
        "has them in another order. Label its rows and columns with the ids, or with the places of "
        "columns.place"
    )
