"""Some of a search's tours and requests, copied out as a search of their own, and back again."""

from typing import Any

import numpy as np

from optim.kernels.jit import records
from optim.kernels.problem import Ints
from optim.kernels.random_numbers import RandomState
from optim.kernels.roads import tabulated_among
from optim.lns.memory import (
    DELIVERY,
    ELSEWHERE,
    NOWHERE,
    ROWS,
    UNPLANNED,
    UNSAVED,
    Marks,
    Pickups,
    Search,
)
from sim.model.instance import DEPOT

_LINKS = "next", "previous", "closer"


class Division:
    """`members[p]` are the nodes of part p, in the whole's order. `rank` is their number there."""

    def __init__(self, whole: Search, owner: Ints, parts: int) -> None:
        self.whole, self.owner, self.rank = whole, owner, np.empty_like(owner)
        order, ends = np.argsort(owner, kind="stable"), np.bincount(owner, minlength=parts).cumsum()
        self.members = np.split(order, ends[:-1])
        for members in self.members:
            self.rank[members] = np.arange(len(members))


class Part:
    """It touches only its members' rows of the whole, so a division's parts need no lock."""

    def __init__(self, division: Division, index: int, random: RandomState) -> None:
        self._division, self._index = division, index
        self.members = members = division.members[index]
        whole: Any = division.whole
        self._first_head = first_head = int(whole.terms["requests"])
        bounds = first_head, len(whole.neighbours), first_head + len(whole.tours)
        requests, placed, first_tail = members.searchsorted(bounds).tolist()
        self._requests, self._tours = requests, members[requests:first_tail] - first_head
        count = len(self._tours)

        nodes, demands = whole.nodes.take(members), whole.demands.take(members)
        for link in _LINKS:
            nodes[link] = division.rank[nodes[link]]
        nodes["tour"] = self._own_tours(nodes["tour"])
        demands["earlier_tour"] = self._own_tours(demands["earlier_tour"])
        tours, vans = whole.tours.take(self._tours), whole.vans.take(self._tours)
        tours["head"] = np.arange(requests, first_tail)
        tours["tail"] = tours["head"] + count
        vans["alike_until"] = self._tours.searchsorted(vans["alike_until"])
        terms = np.array([whole.terms])
        terms["requests"], terms["first_reload"] = requests, first_tail + count
        terms["first_idle"] = self._tours.searchsorted(whole.terms["first_idle"])
        terms["visit"] = terms["cost"] = terms["best_cost"] = terms["unsaved"] = 0
        # A neighbour in another part gives way to the first head, which no move takes out.
        near = whole.neighbours[members[:placed]]
        is_own = division.owner[near] == index
        segments = whole.segments.take(members, axis=1)
        self.search = Search(
            roads=whole.roads,
            terms=terms[0],
            demands=demands,
            nodes=nodes,
            tours=tours,
            vans=vans,
            kept_nodes=np.empty_like(nodes),
            kept_tours=np.empty_like(tours),
            marks=records(Marks, count),
            segments=segments,
            kept_segments=None if whole.kept_segments is None else np.empty_like(segments),
            extras=whole.extras and whole.extras._replace(needs=self._rows(whole.extras.needs)),
            pickups=whole.pickups and self._pickups(whole.pickups),
            best_next=nodes["next"].copy(),
            neighbours=np.where(is_own, division.rank[near], requests),
            lists=np.empty((len(ROWS), len(members) + first_tail + 1), dtype=np.int64),
            keys=np.empty(len(members)),
            random=random,
        )
        self._places: Ints | None = None
        self._tabulate()
        resume(self.search)

    def write_back(self) -> None:
        """Put its current routes into the whole, which must then `resume`."""
        whole: Any = self._division.whole
        own: Any = self.search
        nodes, tours, members = own.nodes, own.tours, self.members
        for link in _LINKS:
            nodes[link] = members.take(nodes[link], mode="clip")
        nodes["tour"] = np.append(self._tours, NOWHERE)[nodes["tour"]]
        if self._places is not None:
            nodes["place"] = np.append(self._places, NOWHERE)[nodes["place"]]
        tours["head"], tours["tail"] = members[tours["head"]], members[tours["tail"]]
        whole.nodes.put(members, nodes)
        whole.tours.put(self._tours, tours)
        if own.kept_segments is not None:
            whole.segments[:, members] = own.segments

    def best_next(self) -> Ints:
        """Return what follows each member in its best routes. Off a tour, that means nothing."""
        return self.members.take(self.search.best_next, mode="clip")

    def _own_tours(self, tours: Ints) -> Ints:
        heads, division = tours + self._first_head, self._division
        is_own = division.owner[heads] == self._index
        own = np.where(is_own, division.rank[heads] - self._requests, ELSEWHERE)
        return np.where(tours == NOWHERE, NOWHERE, own)

    def _rows(self, by_node: Any) -> Any:
        return by_node.take(self.members, axis=0) if len(by_node) else by_node

    def _pickups(self, whole: Pickups) -> Pickups:
        cargo = self._rows(whole.cargo)
        partners = cargo["partner"]
        partners[:] = np.where(partners == NOWHERE, NOWHERE, self._division.rank[partners])
        return Pickups(cargo, self._rows(whole.amounts), whole.gaps[: self._requests + 1].copy())

    def _tabulate(self) -> None:
        """A part may have few enough places for a table of its legs, where the whole has not."""
        search = self.search
        roads, nodes, vans = search.roads, search.nodes, search.vans
        if len(roads.distances) or len(roads.durations):
            return
        columns = nodes["place"], vans["depot"], vans["end"]
        stops = np.append(DEPOT, search.demands["stop"][search.demands["stop"] != DEPOT])
        places = np.unique(np.concatenate([*columns, roads.places[stops]]))
        places = places[places != NOWHERE]
        if (own := tabulated_among(roads, stops, places)) is None:
            return
        for column in columns:
            column[:] = np.where(column == NOWHERE, NOWHERE, places.searchsorted(column))
        search.demands["stop"][search.demands["stop"] != DEPOT] = np.arange(1, len(stops))
        self.search, self._places = search._replace(roads=own), places


def resume(search: Search) -> None:
    """Work a search's lists and hints out from its nodes and tours, which were set from outside."""
    terms: Any = search.terms
    requests, first_idle = int(terms["requests"]), int(terms["first_idle"])
    is_loose = search.nodes["tour"][:requests] == NOWHERE
    search.demands["is_listed"][:requests] = is_loose
    if search.pickups is not None:  # a pair goes by its pickup
        is_delivery = search.pickups.cargo["role"][:requests] == DELIVERY
        search.demands["is_listed"][:requests] |= is_delivery
        is_loose &= ~is_delivery
    loose, used = np.flatnonzero(is_loose), np.flatnonzero(search.tours["requests"])
    search.lists[UNPLANNED, : len(loose)], terms["unplanned"] = loose, len(loose)
    terms["idle_hint"], terms["next_reload"] = first_idle, terms["first_reload"]
    terms["tours_in_use"] = max(first_idle, used[-1] + 1 if len(used) else 0)
    search.kept_nodes[:], search.kept_tours[:] = search.nodes, search.tours
    if search.kept_segments is not None:
        search.kept_segments[:] = search.segments


def mark_unsaved(search: Search) -> None:
    """Note that any tour may differ from the best solution."""
    terms: Any = search.terms
    terms["unsaved"] = count = len(search.tours)
    search.lists[UNSAVED, :count], search.marks["is_unsaved"][:] = np.arange(count), 1
