"""Serving the requests that missing roads let a vehicle reach, or leave, only through others.

Insertion adds one request at a time, and so never starts on a one-way ring. This step adds whole
paths of requests. Where planned stops are in the way, it takes some out and tries again. Serving
the most is as hard as finding a Hamiltonian path, so the effort is bounded.
"""

import numpy as np

from optim.kernels.problem import Problem, served
from optim.missing_roads.network import Network, network_of
from optim.missing_roads.paths import PathSearch
from optim.protocol import Snapshot

# The stops that path searches may try in one call, for each request that could be served.
STEPS_A_REQUEST = 100
# As many again, times this, are spread over the day: hindsight has them all in its one call.
STEPS_A_DAY = 10
# Past so many requests, the effort stops growing.
MOST_REQUESTS = 60
MOST_RUINED_ROUTES = 3


def completed(snapshot: Snapshot, problem: Problem, routes: list[list[int]]) -> list[list[int]]:
    """Return feasible routes, one a vehicle, that serve more than these; or else these."""
    if served(routes) == len(snapshot.pending):
        return routes
    network = network_of(snapshot, problem, routes)
    return routes if network is None else _ruin_and_recreate(network, routes)


def _ruin_and_recreate(network: Network, routes: list[list[int]]) -> list[list[int]]:
    snapshot, wanted = network.snapshot, int(network.is_servable.sum())
    random, search = np.random.default_rng(snapshot.seed), PathSearch(network)
    best = current = search.filled(routes)
    effort = STEPS_A_REQUEST * (1 + STEPS_A_DAY * snapshot.budget_share)
    last_step = search.steps + effort * min(wanted, MOST_REQUESTS)
    search.random = random
    while served(best) < wanted and search.steps < last_step:
        trial = search.mended(*_ruined(current, random))
        if trial is not None and served(trial := search.filled(trial)) >= served(current):
            best, current = max(best, trial, key=served), trial
    return best


def _ruined(
    routes: list[list[int]], random: np.random.Generator
) -> tuple[list[list[int]], dict[int, int]]:
    """Take a string of stops out of a few routes. Return what is left, and where each was cut."""
    routes, cuts = list(routes), {}
    used = [vehicle for vehicle, route in enumerate(routes) if route]
    for vehicle in random.permutation(used)[: random.integers(MOST_RUINED_ROUTES) + 1].tolist():
        route = routes[vehicle]
        # Drawn past both ends, so that a string often takes the start, the end or all.
        middle, back, on = random.integers(len(route), size=3).tolist()
        first, last = max(middle - back, 0), middle + 1 + on
        routes[vehicle], cuts[vehicle] = route[:first] + route[last:], first
    return routes, cuts
