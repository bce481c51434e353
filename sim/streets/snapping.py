"""Moving places to the nearest street that a vehicle can reach, leave and stop on."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from sim.model.streets import Flags, Ints
from sim.model.travel import Floats
from sim.streets.geometry import degrees_of, in_space, metres_along, runs
from sim.streets.network import NO_COMPONENT, Network

# All in metres.
_SPACING = 100.0  # the most between the points by which a street is found
_ON_THE_LINE = 1.5  # a place so near to a motorway or a tunnel is meant to be on it
_TYPICALLY_NEAR = 250.0  # most places are so near to the network that they belong to
_MUCH_NEARER = 50.0
_EXACT_WITHIN = 1100.0  # a place farther out is refused, and a metre or two do not matter

_COMPONENTS_TRIED = 5
_SMALLEST_SHARE = 0.05  # of the largest component's length; anything less is a fragment


class Snaps(NamedTuple):
    """For each place: its line, the share of that line's length before it, and the metres to it."""

    line: Ints
    share: Floats
    moved: Floats


class Snapper:
    def __init__(self, network: Network) -> None:
        self._network = network

    def snapped(self, places: Floats) -> Snaps:
        """Use the largest component, unless the places lie on another, as on an island."""
        network, spots, tried = self._network, in_space(places), []
        is_inner = network.component != NO_COMPONENT
        sizes = np.bincount(network.component[is_inner], network.lanes.length[::2][is_inner] + 1)
        for component in np.argsort(-sizes, kind="stable")[:_COMPONENTS_TRIED]:
            if sizes[component] >= _SMALLEST_SHARE * sizes.max():
                tried.append(self._on(network.component == component, spots))
                if np.median(tried[-1].moved) <= _TYPICALLY_NEAR:
                    return tried[-1]
        return tried[0] if tried else self._nearest(is_inner, spots)

    def moved_to_reach(self, origin: Floats, places: Floats) -> Floats:
        """Return the metres from each place to the component that one at `origin` is in."""
        component = self._network.component
        own = component[self.snapped(origin[None]).line[0]]
        return self._on(component == own, in_space(places)).moved

    def is_cut_off(self, places: Floats, snaps: Snaps) -> bool:
        """Tell whether a place is on streets that might join the others outside the area."""
        network = self._network
        apart = network.leads_out & (network.island != network.island[snaps.line[0]])
        nearest = self._nearest(apart, in_space(places))
        return bool((nearest.moved + _MUCH_NEARER < snaps.moved).any())

    def _on(self, is_usable: Flags, spots: Floats) -> Snaps:
        can_stop = self._network.can_stop
        usual, other = (self._nearest(is_usable & flag, spots) for flag in (can_stop, ~can_stop))
        is_meant = (other.moved < np.minimum(usual.moved, _ON_THE_LINE)) | np.isinf(usual.moved)
        line, share, moved = (np.where(is_meant, *both) for both in zip(other, usual, strict=True))
        return Snaps(line, share, moved)

    @cached_property
    def _points(self) -> Floats:
        return in_space(degrees_of(self._network.lines))

    @cached_property
    def _along(self) -> Floats:
        return metres_along(self._points, self._network.lines.offsets)

    def _nearest(self, is_usable: Flags, spots: Floats) -> Snaps:
        """With no line to go to, each place is infinitely far."""
        count, lines = len(spots), np.flatnonzero(is_usable)
        if not (count and len(lines)):
            return Snaps(np.zeros(count, dtype=np.int64), np.zeros(count), np.full(count, np.inf))
        offsets, points, along = self._network.lines.offsets, self._points, self._along
        place, first = self._candidates(runs(offsets[lines], np.diff(offsets)[lines] - 1)[1], spots)
        step, aside = points[first + 1] - points[first], spots[place] - points[first]
        part = ((aside * step).sum(axis=1) / np.square(step).sum(axis=1).clip(1e-12)).clip(0, 1)
        moved = np.linalg.norm(aside - part[:, None] * step, axis=1)
        order = np.lexsort((first, moved, place))
        best = order[np.searchsorted(place[order], np.arange(count))]
        first, line = first[best], np.searchsorted(offsets, first[best], "right") - 1
        at = along[first] + part[best] * (along[first + 1] - along[first])
        begins, ends = along[offsets[line]], along[offsets[line + 1] - 1]
        return Snaps(line, ((at - begins) / (ends - begins).clip(1e-9)).clip(0, 1), moved[best])

    def _candidates(self, steps: Ints, spots: Floats) -> tuple[Ints, Ints]:
        """Pair each place with the steps that could be its nearest, each by its first point."""
        counts = ((self._along[steps + 1] - self._along[steps]) // _SPACING).astype(np.int64) + 1
        owner, number = runs(np.zeros_like(counts), counts)
        first, part = steps[owner], ((number + 0.5) / counts[owner])[:, None]
        marks = self._points[first] * (1 - part) + self._points[first + 1] * part
        tree = KDTree(marks, balanced_tree=False, compact_nodes=False)
        least = tree.query(spots)[0]
        near = tree.query_ball_point(spots, least + 1 + _SPACING / 2 * (least < _EXACT_WITHIN))
        return np.repeat(np.arange(len(spots)), [*map(len, near)]), first[np.concatenate(near)]
