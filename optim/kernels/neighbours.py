"""Each stop's nearest others, in memory that is linear where there is no matrix."""

from itertools import chain, islice

import numpy as np

from optim.kernels.problem import Ints
from optim.kernels.roads import Roads
from optim.kernels.threads import thread_count

_ROWS_AT_ONCE = 512
_FEWEST_FOR_THREADS = 4000


def nearest(roads: Roads, stops: Ints, count: int) -> Ints:
    """Return, for each of `stops`, the indexes of the nearest ones in order, itself among them."""
    places, count = roads.places[stops], min(count, len(stops))
    distinct, group = np.unique(places, return_inverse=True)
    if len(distinct) > len(stops) - count:
        return _nearest_places(roads, places, count)
    # Where many stops share places, only the places are compared.
    members = np.split(np.argsort(group, kind="stable"), np.cumsum(np.bincount(group))[:-1])
    found = np.empty((len(stops), count), dtype=np.int64)
    near = _nearest_places(roads, distinct, min(count, len(distinct))).tolist()
    for index, own in enumerate(members):
        kin = min(len(own), count)
        found[own, :kin] = own[(np.arange(len(own))[:, None] + np.arange(kin)) % len(own)]
        others = chain.from_iterable(members[other] for other in near[index] if other != index)
        found[own, kin:] = list(islice(others, count - kin))
    return found


def _nearest_places(roads: Roads, places: Ints, count: int) -> Ints:
    if not len(roads.distances):
        from scipy.spatial import KDTree

        points = roads.points[places]
        tree, found = KDTree(points), np.empty((len(places), count), dtype=np.int64)
        # In the tree's own order, one query finds in the cache what the last one left there.
        order, workers = tree.indices, thread_count() if len(places) > _FEWEST_FOR_THREADS else 1
        found[order] = tree.query(points[order], k=range(1, count + 1), workers=workers)[1]
        return found
    found = np.empty((len(places), count), dtype=np.int64)
    for first in range(0, len(places), _ROWS_AT_ONCE):
        rows = places[first : first + _ROWS_AT_ONCE]
        apart = np.minimum(roads.distances[rows][:, places], roads.distances[:, rows][places].T)
        # The index breaks ties in the lowest bits: NumPy's quickest sort orders equal keys
        # differently from one processor to the next.
        keys = (apart + 0.0).view(np.int64) >> 20 << 20 | np.arange(len(places))
        found[first : first + _ROWS_AT_ONCE] = np.sort(keys, axis=1)[:, :count] & (2**20 - 1)
    return found
