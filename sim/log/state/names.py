"""Finding the stops of a large plan by their requests' ids."""

from collections.abc import Collection, Mapping
from functools import cached_property
from itertools import accumulate, chain, pairwise

import numpy as np
from numpy.typing import NDArray

_MANY = 200  # names; with fewer, calling NumPy costs more than it saves


class StopFinder:
    """A dictionary of many thousand ids outgrows the processor's cache, and each look-up then
    waits for memory four times. A sorted array of their 64-bit hashes is an eighth of its size.
    """

    def __init__(self, stop_of: Mapping[str, int]) -> None:
        self._stop_of = stop_of

    def routes(self, named: Collection[list[str]]) -> list[tuple[int, ...]]:
        """Raises KeyError for an unknown id."""
        ends = [0, *accumulate(map(len, named))]
        if ends[-1] >= _MANY and self._table is not None:
            hashes, stops = self._table
            wanted = np.fromiter(map(hash, chain.from_iterable(named)), np.int64, ends[-1])
            order = wanted.argsort()  # a search in order is several times as quick
            rows = np.empty_like(order)
            rows[order] = hashes[:-1].searchsorted(wanted[order])
            if np.array_equal(hashes[rows], wanted):
                found = tuple(stops[rows].tolist())
                return [found[begin:end] for begin, end in pairwise(ends)]
        return [tuple(map(self._stop_of.__getitem__, names)) for names in named]

    @cached_property
    def _table(self) -> tuple[NDArray[np.int64], NDArray[np.int64]] | None:
        """The hashes in order, and their stops; None if two ids have the same."""
        hashes = np.fromiter(map(hash, self._stop_of), np.int64)
        order = hashes.argsort()
        stops = np.fromiter(self._stop_of.values(), np.int64)
        return (hashes[order], stops[order]) if np.diff(hashes[order]).all() else None
