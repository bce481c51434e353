"""What the requests known at opening look like, in a few numbers (thesis 7.1)."""

import math
import warnings
from collections.abc import Sequence

import numpy as np

from optim.flat_map import spots_of
from sim.model.instance import Instance
from sim.model.travel import Floats

NAMES = (*(f"{figure}_{of}" for of in "xys" for figure in ("mu", "sd", "skew")), "nc")

MOST_CLUSTERS = 10
REFERENCE_SETS = 10
_MOST_POINTS = 300


def features(day: Instance, known: Sequence[int]) -> dict[str, float]:
    """Describe the requests at the stops `known`, scaled by the box of all the day's places.

    Besides NAMES, `k_gap` is the number of clusters, and `m_v` that of the loads.
    """
    if not known:
        return dict.fromkeys((*NAMES, "k_gap", "m_v"), 0.0)
    spots = spots_of(day)
    scaled = ((spots - spots.min(axis=0)) / np.maximum(np.ptp(spots, axis=0), 1e-12))[list(known)]
    sizes = np.array([day.request_at[stop].size for stop in known]) / day.vehicle_type.capacity
    clusters, loads = gap_statistic(scaled), max(math.ceil(sizes.sum() - 1e-9), 1)
    figures = (*_moments(scaled[:, 0]), *_moments(scaled[:, 1]), *_moments(sizes))
    named = dict(zip(NAMES, (*figures, abs(1 - loads / clusters)), strict=True))
    return named | {"k_gap": clusters, "m_v": loads}


def known_at_opening(day: Instance) -> list[int]:
    """Return the first stop of each such request."""
    return [day.stop_of[request.id] for request in day.requests if request.release <= day.opens]


def _moments(values: Floats) -> tuple[float, float, float]:
    """Return the mean, the sample deviation and the plain skew."""
    mean, spread = float(values.mean()), float(values.std())
    if spread < 1e-12:
        return mean, 0.0, 0.0
    return mean, float(values.std(ddof=1)), float(((values - mean) ** 3).mean()) / spread**3


def gap_statistic(points: Floats) -> int:
    """Return the number of clusters by the rule of Tibshirani, Walther and Hastie (2001)."""
    random = np.random.default_rng(0)
    points = random.permutation(np.unique(points, axis=0))[:_MOST_POINTS]
    references = random.uniform(
        points.min(axis=0), points.max(axis=0), (REFERENCE_SETS, *points.shape)
    )
    most, earlier_gap = max(min(MOST_CLUSTERS, len(points) - 1), 1), -math.inf
    for k in range(1, most + 1):
        expected = np.array([_log_scatter(reference, k, random) for reference in references])
        gap = expected.mean() - min(_log_scatter(points, k, random) for _ in range(5))
        if earlier_gap >= gap - expected.std() * math.sqrt(1 + 1 / REFERENCE_SETS):
            return k - 1
        earlier_gap = gap
    return most


def _log_scatter(points: Floats, k: int, random: np.random.Generator) -> float:
    from scipy.cluster.vq import kmeans2

    with warnings.catch_warnings(action="ignore"):  # an empty cluster is just a poor try
        centres, labels = kmeans2(points, k, minit="++", seed=random)
    return math.log(((points - centres[labels]) ** 2).sum() + 1e-300)
