"""Places that cannot be what was meant."""

import numpy as np
from numpy.typing import NDArray

from sim.model.instance import DEPOT, Instance
from sim.model.middle import middle_of
from sim.model.rejection import is_within_reach
from sim.model.travel import Floats, Travel
from sim.plausibility.evidence import Evidence

# On the globe, a place is stray if it is this far out, and so many times as far as the next one.
_FAR_KM = 80.0
_GAP_ON_A_GLOBE = 5.0
# Beyond this, being so many times the typical distance out is enough.
_VERY_FAR_KM = 500.0
_TIMES_THE_TYPICAL = 20.0
# A plane has no unit, and benchmark maps have tight clusters far apart.
_GAP_ON_A_PLANE = 30.0
_DEPOT_GAP_ON_A_PLANE = 100.0
_CLUSTER = 3  # so many close together are no longer a chance pair
_FEW_PLACES = 5
_WIDEST_TOWN_DEGREES = 3.0


def degrees_on_a_plane(evidence: Evidence) -> str | None:
    coordinates = evidence.day.legs.coordinates
    if "read.coordinate_unit" not in evidence.assumed or coordinates is None:
        return None
    places = coordinates[1:]
    extent, middle = np.ptp(places, axis=0).max(), np.median(places, axis=0)
    is_on_the_globe = abs(places).max() <= 180 and abs(places).max(axis=0).min() <= 90
    is_a_town = 0 < extent < min(_WIDEST_TOWN_DEGREES, abs(middle).max() / 5)
    if not (is_on_the_globe and is_a_town and (places != places.round(1)).any()):
        return None
    return (
        f"{evidence.file}: x and y lie close round {middle[0]:g} and {middle[1]:g}, and look like "
        "degrees. Name them as columns: {lon: ..., lat: ...}, or give their read.coordinate_unit"
    )


def far_outlier(evidence: Evidence) -> str | None:
    day, travel = evidence.day, evidence.day.travel
    if travel.coordinates is None or travel.distances is not None:
        return None
    reach = distances_from_the_middle(day)
    stray = strays(reach[1:], travel.geographic) + 1
    if (
        evidence.is_one_of_many_days
        and len(reach) <= _FEW_PLACES
        and "depot.at" in evidence.assumed
    ):
        # A quiet day has no middle to speak of, and the depot is that of the whole log.
        reach = day.legs.distances_between(DEPOT, np.arange(len(reach))) / travel.detour
        stray = np.flatnonzero(reach > _VERY_FAR_KM) if travel.geographic else stray
    rest = np.delete(reach, [DEPOT, *stray]).max(initial=0)
    if not travel.geographic and len(reach) - len(stray) <= _FEW_PLACES:
        # Among so few it may be meant, and one that is out of reach shows as a rejection.
        reached = (s for s in stray if is_within_reach(day, day.first_stop(s), day.opens))
        stray = np.fromiter(reached, dtype=np.int64)
    depot_limit = max(_VERY_FAR_KM, _GAP_ON_A_GLOBE * rest)
    if not travel.geographic:
        is_judged = evidence.is_order_log and rest and len(reach) > _CLUSTER
        depot_limit = _DEPOT_GAP_ON_A_PLANE * rest if is_judged else np.inf
    if not len(stray) and reach[DEPOT] <= depot_limit:
        return None
    stop = int(stray[reach[stray].argmax()]) if len(stray) else DEPOT
    unit, (x, y) = " km" if travel.geographic else "", travel.coordinates[day.stops[stop].place]
    spot = f"lat {y:g}, lon {x:g}" if travel.geographic else f"x {x:g}, y {y:g}"
    more = f", as are {len(stray) - 1:,} more" if len(stray) > 1 else ""
    others = f", and the rest are within {rest:,.4g}{unit}" if rest else ""
    cure = "Correct it, or leave it out" if stop else "Correct it or the orders, or give depot.at"
    return (
        f"{evidence.name(day.order_at[stop].id)}, at {spot}, is {reach[stop]:,.0f}{unit} from the "
        f"middle{more}{others}. Its place is probably wrong. "
        f"{cure}"
    )


def distances_from_the_middle(day: Instance) -> Floats:
    """Return how far the depot, and then each request, is from the middle of the requests."""
    travel = day.travel
    assert day.legs.coordinates is not None
    middle = middle_of(day.legs.coordinates[1:], travel.geographic)
    centre = Travel(middle[None], travel.geographic).points
    chords = np.linalg.norm(travel.points[day.legs.places] - centre, axis=1)
    if not travel.geographic:
        return chords
    diameter = 2 * np.linalg.norm(centre)
    return diameter * np.arcsin(np.minimum(chords / diameter, 1))


def strays(reach: Floats, geographic: bool) -> NDArray[np.int64]:
    """Return the indexes of the places beyond a wide gap, with most places inside it."""
    ordered = np.sort(reach)
    inner, outer = ordered[len(reach) // 2 : -1], ordered[len(reach) // 2 + 1 :]
    if geographic:
        is_beyond = outer > np.maximum(_GAP_ON_A_GLOBE * inner, _FAR_KM)
        is_beyond |= outer > max(_TIMES_THE_TYPICAL * np.median(reach), _VERY_FAR_KM)
    else:
        is_beyond = (outer > _GAP_ON_A_PLANE * inner) & (inner > 0) & (len(reach) > _CLUSTER)
    return np.flatnonzero(reach >= outer[is_beyond].min(initial=np.inf))
