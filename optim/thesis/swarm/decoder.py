"""From a vector to routes and their cost (thesis 5.1.3 and 5.2).

A vector has up to three parts, in this order: k centroids for each slot, a slot for each request,
and a rank for each request. A slot is a vehicle that the search may use. Past those come spare
ones, for requests that find no room.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optim.kernels.jit import inline, kernel, plain, unsigned
from optim.kernels.problem import Ints, Problem
from optim.thesis.sequencing import penalised, sequence
from sim.model.travel import Floats

Singles = NDArray[np.float32]
Hashes = NDArray[np.uint64]


class Encoding(NamedTuple):
    """What is fixed through an epoch. Arrays by request follow `problem.pending`.

    `x` and `y` are padded to whole vector registers. `floor` is a distance that a request adds to
    any route, and `reach[slot]` one that no route of that slot with the request is below.
    """

    k: int
    slots: int
    has_slots: bool
    has_ranks: bool
    improves: bool
    fleet_target: int
    x: Singles
    y: Singles
    size: Floats
    request_hash: Hashes
    slot_hash: Hashes
    slot_weight: Floats
    floor: Floats
    reach: Floats


class Scratch(NamedTuple):
    """One search's memory, but for the cache, which all threads share.

    That maps a hash of a slot's start and requests to their cost. It needs no lock: a line holds
    the hash XORed with the cost's bits, so one that is half written is just a miss.
    """

    apart: Singles
    least: Singles
    choice: NDArray[np.int32]
    room: Floats
    hashes: Hashes
    costs: Floats
    counts: Ints
    members: NDArray[np.int32]
    missing: Ints
    path: Ints
    legs: Floats
    cache: Hashes


@inline
def evaluate(
    problem: Problem, encoding: Encoding, scratch: Scratch, vector: Singles, bound: float
) -> float:
    """Return a vector's cost, or infinity once it is sure to be above `bound`.

    A search only asks whether a vector beats another, so most routes of a poor one are never built.
    """
    _prefer(encoding, scratch, vector)
    slots = _assign(problem, encoding, scratch)
    if encoding.has_ranks:
        _order_by_rank(encoding, scratch, vector, slots)
    cache = scratch.cache
    total, used, missing = 0.0, 0, 0
    for slot in range(slots):
        used += scratch.counts[slot] > 0 or problem.start_stop[slot] != 0
        line = _cache_line(scratch, slot)
        bits = cache[line + 1]
        if cache[line] ^ bits == scratch.hashes[slot]:
            scratch.costs[slot] = np.uint64(bits).view(np.float64)
        else:
            scratch.costs[slot] = _lower_bound(encoding, scratch, slot)
            scratch.missing[missing], missing = slot, missing + 1
        total += scratch.costs[slot]
    penalty = max(encoding.fleet_target / max(used, 1), 1.0)  # (7.6)
    for slot in scratch.missing[:missing]:
        if total * penalty > bound * (1 + 1e-9):
            return math.inf
        total -= scratch.costs[slot]
        scratch.costs[slot] = _build_route(problem, encoding, scratch, slot)
        total += scratch.costs[slot]
        line = _cache_line(scratch, slot)
        bits = np.float64(scratch.costs[slot]).view(np.uint64)
        cache[line], cache[line + 1] = scratch.hashes[slot] ^ bits, bits
    # Summed again in one order, so that what happened to be cached cannot show in the last bit.
    total = 0.0
    for slot in range(slots):
        total += scratch.costs[slot]
    return total * penalty


@inline
def _cache_line(scratch: Scratch, slot: int) -> int:
    return 2 * plain(scratch.hashes[slot] & np.uint64(len(scratch.cache) // 2 - 1))


@inline
def _prefer(encoding: Encoding, scratch: Scratch, vector: Singles) -> None:
    """Find each request's first choice. The loops over requests compile to vector instructions."""
    x, y, least, choice = encoding.x, encoding.y, scratch.least, scratch.choice
    if encoding.k == 0:
        for request in range(len(encoding.size)):
            choice[request] = vector[request] if encoding.has_slots else 0
        return
    for request in range(len(x)):
        least[request] = np.inf
    for slot in range(encoding.slots):
        apart, label = scratch.apart[slot], np.int32(slot)
        for pair in range(0, encoding.k, 2):
            first, second = (
                2 * (slot * encoding.k + pair),
                2 * (slot * encoding.k + min(pair + 1, encoding.k - 1)),
            )
            ax, ay, bx, by = vector[first], vector[first + 1], vector[second], vector[second + 1]
            for request in range(len(x)):
                to_a = (x[request] - ax) * (x[request] - ax) + (y[request] - ay) * (y[request] - ay)
                to_b = (x[request] - bx) * (x[request] - bx) + (y[request] - by) * (y[request] - by)
                square = to_a if to_a < to_b else to_b
                if pair:
                    square = square if square < apart[request] else apart[request]
                apart[request] = square
                is_nearer = square < least[request]
                choice[request] = label if is_nearer else choice[request]
                least[request] = square if is_nearer else least[request]


@inline
def _assign(problem: Problem, encoding: Encoding, scratch: Scratch) -> int:
    """Give each request its nearest slot with room, else a spare. Return the slots in play."""
    room, hashes, counts, slots = scratch.room, scratch.hashes, scratch.counts, encoding.slots
    for slot in range(slots):
        room[slot], counts[slot] = problem.limits.load - problem.start_load[slot], 0
        hashes[slot] = encoding.slot_hash[slot]
    for request in range(len(encoding.size)):
        slot, size = unsigned(scratch.choice[request]), encoding.size[request]
        if size > room[slot]:
            other = _next_choice(encoding, scratch, request, slots)
            if other == slots and slots < len(room):
                room[slots], counts[slots], hashes[slots] = (
                    problem.limits.load,
                    0,
                    encoding.slot_hash[slots],
                )
                slots += 1
            slot = unsigned(min(other, slots - 1))
        room[slot] -= size
        hashes[slot] ^= encoding.request_hash[request]
        scratch.members[slot, unsigned(counts[slot])] = request
        counts[slot] += 1
    return slots


@inline
def _next_choice(encoding: Encoding, scratch: Scratch, request: int, slots: int) -> int:
    size, least, nearest = encoding.size[request], np.float32(np.inf), slots
    for slot in range(encoding.slots if encoding.k else 0):
        square = scratch.apart[slot, unsigned(request)]
        square = square if size <= scratch.room[slot] else np.float32(np.inf)
        nearest, least = slot if square < least else nearest, square if square < least else least
    if nearest == slots:
        for slot in range(encoding.slots, slots):
            if size <= scratch.room[slot]:
                return slot
    return nearest


@inline
def _order_by_rank(encoding: Encoding, scratch: Scratch, vector: Singles, slots: int) -> None:
    ranks = vector[len(vector) - len(encoding.size) :]
    for slot in range(slots):
        members, count = scratch.members[slot], scratch.counts[slot]
        for index in range(count):
            scratch.path[index] = members[index]
        # Counting the lower ranks has no branch to mispredict, unlike a sort.
        for index in range(count):
            rank, lower = ranks[unsigned(scratch.path[index])], 0
            for other in range(count):
                rival = ranks[unsigned(scratch.path[other])]
                lower += (rival < rank) | ((rival == rank) & (other < index))
            members[lower] = scratch.path[index]
        mixed = encoding.slot_hash[slot]
        for index in range(count):
            mixed = (mixed ^ encoding.request_hash[members[index]]) * np.uint64(0x9E3779B97F4A7C15)
            mixed ^= mixed >> np.uint64(29)
        scratch.hashes[slot] = mixed


@inline
def _lower_bound(encoding: Encoding, scratch: Scratch, slot: int) -> float:
    floors = farthest = 0.0
    reach = encoding.reach[min(slot, len(encoding.reach) - 1)]
    for request in scratch.members[slot, : scratch.counts[slot]]:
        floors += encoding.floor[unsigned(request)]
        farthest = max(farthest, reach[unsigned(request)])
    return max(floors, farthest)


@inline
def _build_route(problem: Problem, encoding: Encoding, scratch: Scratch, slot: int) -> float:
    path = scratch.path[: scratch.counts[slot] + 2]
    for index in range(len(path) - 2):
        path[index + 1] = problem.pending[scratch.members[slot, index]]
    if encoding.improves:
        cost = sequence(problem, slot, path, scratch.legs, not encoding.has_ranks)
    else:
        cost = penalised(problem, slot, path[1:-1])
    return cost * encoding.slot_weight[slot]


@kernel
def decode(problem: Problem, encoding: Encoding, scratch: Scratch, vector: Singles) -> int:
    """Leave each slot's stops, in driving order, in `scratch.members`; count the slots."""
    _prefer(encoding, scratch, vector)
    slots = _assign(problem, encoding, scratch)
    if encoding.has_ranks:
        _order_by_rank(encoding, scratch, vector, slots)
    for slot in range(slots):
        _build_route(problem, encoding, scratch, slot)
        for index in range(scratch.counts[slot]):
            scratch.members[slot, index] = scratch.path[index + 1]
    return slots
