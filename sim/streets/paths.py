"""The course of a leg along the streets, from what its day has kept of the map."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np
from scipy.sparse.csgraph import dijkstra

from sim.model.streets import WHOLE_LINE, Streets
from sim.model.travel import Floats
from sim.streets.geometry import degrees_of, in_space, metres_along
from sim.streets.graph import A_TENTH_OF_A_SECOND, costs_of, graph_of

Leg = tuple[int, int]

# Most legs are short, so a search looks so many minutes ahead before it looks farther.
_HORIZONS = (2.0, 8.0, 32.0, np.inf)


class Paths:
    def __init__(self, streets: Streets) -> None:
        self._streets, arcs = streets, streets.arcs
        used = arcs.tail, arcs.head, streets.starts, streets.ends
        count = int(max(states.max(initial=0) for states in used)) + 1
        self._graph = graph_of(arcs.tail, arcs.head, costs_of(arcs), count)
        self._keys = arcs.tail << 32 | arcs.head
        self.degrees = degrees_of(streets.lines)
        self._along = metres_along(in_space(self.degrees), streets.lines.offsets)

    def arcs_of(self, legs: Iterable[Leg]) -> dict[Leg, list[int]]:
        """Return the arcs between each pair of places, in order. A leg with no way has none."""
        targets: defaultdict[int, list[int]] = defaultdict(list)
        for origin, target in sorted(set(legs)):
            targets[origin].append(target)
        found = {}
        for origin, own in targets.items():
            start, ends = self._streets.starts[origin], self._streets.ends[own]
            for minutes in _HORIZONS:
                limit = minutes * 600 * A_TENTH_OF_A_SECOND
                _, previous = dijkstra(self._graph, True, start, True, limit=limit)
                if (previous[ends] >= 0).all():
                    break
            for target, end in zip(own, ends.tolist(), strict=True):
                states = [end]
                while (state := previous.item(states[-1])) >= 0:
                    states.append(state)
                way = np.array(states[::-1])
                found[origin, target] = self._keys.searchsorted(way[:-1] << 32 | way[1:]).tolist()
        return found

    def course(self, arc: int) -> Floats:
        """Return the longitude and latitude of each point along an arc."""
        arcs, offsets = self._streets.arcs, self._streets.lines.offsets
        rows = slice(offsets[arcs.line[arc]], offsets[arcs.line[arc] + 1])
        points, along = self.degrees[rows], self._along[rows]
        shares = np.array([arcs.begin[arc], arcs.end[arc]]) / WHOLE_LINE
        a, b = along[0] * (1 - shares) + along[-1] * shares
        inner = along[(along > min(a, b)) & (along < max(a, b))]
        stations = [a, *(inner if a < b else inner[::-1]), b]
        return np.column_stack([np.interp(stations, along, axis) for axis in points.T])
