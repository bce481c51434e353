"""Dividing a search's tours into parts that lie close together, another way each time."""

import math

import numpy as np

from optim.kernels.problem import Ints
from optim.kernels.roads import Roads, rough_distances
from optim.lns.memory import DELIVERY, NOWHERE, Search, requests_in

MOST_REQUESTS = 300  # in a part, if it has tours enough to divide
FEWEST_TOURS = 8
_SAMPLED = 3  # places say where a tour lies


def parts_wanted(search: Search) -> int:
    """Return a power of two, by the search alone, so that no result depends on the threads."""
    requests, tours = requests_in(search), np.count_nonzero(search.tours["requests"])
    halvings = math.ceil(math.log2(requests / MOST_REQUESTS))
    return 2 ** max(min(halvings, int(tours // FEWEST_TOURS).bit_length() - 1), 0)


def owners(search: Search, parts: int, random: np.random.Generator) -> Ints:
    """Return each node's part. A tour stays whole, and a pair that is on none stays together."""
    nodes, count = search.nodes, len(search.tours)
    requests, first_reload = requests_in(search), requests_in(search) + 2 * count
    # The nodes that have neighbours: the requests, and the heads of tours that stand apart.
    group = nodes["tour"][: len(search.neighbours)].copy()
    if (is_loose := group == NOWHERE).any():
        group[is_loose] = count + _first_of_pair(search, np.flatnonzero(is_loose))
    sizes = np.bincount(group, minlength=count)
    groups = np.flatnonzero(sizes)
    ends = sizes[groups].cumsum()
    picks = ends[:, None] - 1 - random.random((len(groups), _SAMPLED)) * sizes[groups, None] // 1
    places = nodes["place"][np.argsort(group, kind="stable")[picks.astype(np.int64)]]

    # An idle tour lies nowhere, so those are dealt out in turn.
    part_of = (np.arange(len(sizes)) + random.integers(parts)) % parts
    halves = [np.arange(len(groups))]
    while len(halves) < parts:
        halves = [
            whole[half]
            for whole in halves
            for half in _halves(search.roads, places[whole], sizes[groups[whole]], random)
        ]
    for part, half in enumerate(halves):
        part_of[groups[half]] = part

    owner = part_of[nodes["tour"]]
    owner[: len(group)] = part_of[group]
    if len(nodes) > first_reload:
        is_spare = nodes["tour"][first_reload:] == NOWHERE
        wanted = 2 * np.bincount(owner[:requests], minlength=parts)
        wanted += np.bincount(part_of[:count], minlength=parts)
        wanted -= np.bincount(owner[first_reload:][~is_spare], minlength=parts)
        owner[first_reload:][is_spare] = np.repeat(np.arange(parts), wanted)
    return owner


def _first_of_pair(search: Search, nodes: Ints) -> Ints:
    if search.pickups is None:
        return nodes
    cargo = search.pickups.cargo
    return np.where(cargo["role"][nodes] == DELIVERY, cargo["partner"][nodes], nodes)


def _halves(
    roads: Roads, places: Ints, sizes: Ints, random: np.random.Generator
) -> tuple[Ints, Ints]:
    """Divide groups by which of two places, picked by chance, they are nearer to."""
    if len(places) < 2:
        return np.arange(len(places)), np.arange(0)
    first, step = random.random(2) * (len(places), len(places) - 1)
    one, other = places[int(first), 0], places[(int(first) + 1 + int(step)) % len(places), 0]
    side = rough_distances(roads, one, places) - rough_distances(roads, other, places)
    order = np.argsort(side.sum(axis=1), kind="stable")
    before = sizes[order].cumsum()
    cut = 1 + int(np.abs(2 * before[:-1] - before[-1]).argmin())
    return order[:cut], order[cut:]
