"""One search on several cores, with the same result on any number of them.

A large search goes in rounds. Each divides the tours anew, and anneals every part by itself. A part
fits the processor's cache, so that pays even on one core. A small search would lose too many of its
moves between tours. It is annealed twice instead, with half the moves each, which finds as much.

A new request whose neighbours' tours are full strays onto a distant one. Among many parts it would
seldom meet those neighbours again, so a round begins with moves on the whole, at its longest legs.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from optim.kernels.problem import Ints
from optim.kernels.random_numbers import RandomState
from optim.kernels.threads import in_parallel
from optim.lns.anneal import IMPROVEMENT, anneal
from optim.lns.memory import Search, requests_in
from optim.lns.partition import owners, parts_wanted
from optim.lns.parts import Division, Part, mark_unsaved, resume

MOVES_A_REQUEST = 10  # in a round; with more, the same borders stand for too long
# Copying takes as long as a few moves a request. With less to spend, some parts sit a round out,
FEWEST_MOVES_A_REQUEST = 4
FEWEST_MOVES = 500  # and with less than this, nothing is copied.
# The moves for strays: from so many parts on, this share, each at the longest of so many legs.
FEWEST_PARTS_FOR_STRAYS, SHARE_FOR_STRAYS, LEGS_DRAWN = 8, 0.15, 128


class _Outcome(NamedTuple):
    """A part's changes in cost, to its last routes and to its best."""

    change: float
    best_change: float
    members: Ints
    best_next: Ints


def round_size(search: Search) -> int:
    return MOVES_A_REQUEST * requests_in(search)


def anneal_side_by_side(
    search: Search, moves: int, hottest: float, coldest: float, random: np.random.Generator
) -> int:
    """Like `anneal`."""
    if moves < FEWEST_MOVES:
        return anneal(search, moves, hottest, coldest)
    if (parts := parts_wanted(search)) == 1:
        return _as_twins(search, moves, (hottest, coldest), random)
    rounds = max(round(moves / round_size(search)), 1)
    heats = np.geomspace(hottest, coldest, rounds + 1).tolist()
    made = 0
    for number, count in enumerate(_shares(moves, rounds)):
        if parts >= FEWEST_PARTS_FOR_STRAYS:
            first = _fetch_strays(search, math.ceil(SHARE_FOR_STRAYS * count), heats[number])
            made, count = made + first, count - first
        made += _in_parts(search, parts, count, (heats[number], heats[number + 1]), random)
    return made


def _fetch_strays(whole: Search, moves: int, heat: float) -> int:
    terms: Any = whole.terms
    terms["rivals"] = LEGS_DRAWN - 1
    made = anneal(whole, moves, heat, heat)
    terms["rivals"] = 0
    return made


def _in_parts(
    whole: Search, parts: int, moves: int, heats: tuple[float, float], random: np.random.Generator
) -> int:
    division = Division(whole, owners(whole, parts, random), parts)
    afforded = parts * moves / (FEWEST_MOVES_A_REQUEST * requests_in(whole))
    picked = random.permutation(parts)[: max(int(afforded), 2)].tolist()
    states, shares = _random_states(random, len(picked)), _shares(moves, len(picked))

    def search(index: int) -> tuple[_Outcome, int]:
        part = Part(division, picked[index], states[index])
        has_work = requests_in(part.search) and len(part.search.tours) and shares[index]
        made = anneal(part.search, shares[index], *heats) if has_work else 0
        outcome = _outcome(part)
        part.write_back()
        return outcome, made

    outcomes, made = zip(*in_parallel(search, range(len(picked))), strict=True)
    _go_on(whole, sum(outcome.change for outcome in outcomes), outcomes)
    return sum(made)


def _as_twins(
    whole: Search, moves: int, heats: tuple[float, float], random: np.random.Generator
) -> int:
    division = Division(whole, np.zeros(len(whole.nodes), dtype=np.int64), 1)
    states, shares = _random_states(random, 2), _shares(moves, 2)

    def search(index: int) -> tuple[Part, _Outcome]:
        twin = Part(division, 0, states[index])
        anneal(twin.search, shares[index], *heats)
        return twin, _outcome(twin)

    found = in_parallel(search, range(2))
    twin, last = min(found, key=lambda pair: pair[1].change)
    twin.write_back()
    _go_on(whole, last.change, [min((each for _, each in found), key=lambda o: o.best_change)])
    return moves


def _outcome(part: Part) -> _Outcome:
    terms: Any = part.search.terms
    return _Outcome(terms["cost"], terms["best_cost"], part.members, part.best_next())


def _go_on(whole: Search, change: float, bests: Sequence[_Outcome]) -> None:
    """Keep the books of a whole that its parts have been written back to."""
    terms: Any = whole.terms
    best_cost = terms["cost"] + sum(outcome.best_change for outcome in bests)
    if best_cost < terms["best_cost"] - IMPROVEMENT:
        terms["best_cost"], whole.best_next[:] = best_cost, whole.nodes["next"]
        for outcome in bests:
            whole.best_next[outcome.members] = outcome.best_next
    terms["cost"] += change
    resume(whole)
    mark_unsaved(whole)


def _shares(total: int, count: int) -> list[int]:
    return [(total + index) // count for index in range(count)]


def _random_states(random: np.random.Generator, count: int) -> RandomState:
    """Each fills two cache lines, so that searches on different threads never share one."""
    return random.integers(2**64, size=(count, 16), dtype=np.uint64)
