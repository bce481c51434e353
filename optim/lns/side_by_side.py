"""One search on several cores, with the same result on any number of them.

It goes in rounds. Each divides the tours anew, and anneals every part by itself. A move in a part
has fewer tours to look through, so that pays even on one core. Where there are too few tours to
divide, two copies of the whole are annealed, and the better one goes on.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from optim.kernels.problem import Ints
from optim.kernels.threads import in_parallel
from optim.lns.anneal import IMPROVEMENT, anneal
from optim.lns.memory import Search
from optim.lns.partition import owners, parts_wanted
from optim.lns.parts import Division, Part, mark_unsaved, resume

MOVES_A_REQUEST = 40  # in a round
SHORTEST_ROUND = 4000  # moves, if there are so many
# Copying takes as long as a few moves a request. With less to spend, some parts sit a round out,
FEWEST_MOVES_A_REQUEST = 4
FEWEST_MOVES = 500  # and with less than this, nothing is copied.


class _Outcome(NamedTuple):
    """A part's changes in cost, to its last routes and to its best."""

    change: float
    best_change: float
    members: Ints
    best_next: Ints


def round_size(search: Search) -> int:
    return max(MOVES_A_REQUEST * int(search.terms["requests"]), SHORTEST_ROUND)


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
    return sum(
        _in_parts(search, parts, count, (heats[number], heats[number + 1]), random)
        for number, count in enumerate(_shares(moves, rounds))
    )


def _in_parts(
    whole: Search, parts: int, moves: int, heats: tuple[float, float], random: np.random.Generator
) -> int:
    division = Division(whole, owners(whole, parts, random), parts)
    afforded = parts * moves / (FEWEST_MOVES_A_REQUEST * whole.terms["requests"])
    picked = random.permutation(parts)[: max(int(afforded), 2)].tolist()
    states, shares = _random_states(random, len(picked)), _shares(moves, len(picked))

    def search(index: int) -> tuple[_Outcome, int]:
        part = Part(division, picked[index], states[index])
        has_work = part.search.terms["requests"] and len(part.search.tours) and shares[index]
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


def _random_states(random: np.random.Generator, count: int) -> Any:
    """Each fills two cache lines, so that searches on different threads never share one."""
    return random.integers(2**64, size=(count, 16), dtype=np.uint64)
