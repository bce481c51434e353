"""The second phase: a search over the ranks of each route by itself (thesis Algorithm 8.5)."""

import numpy as np

from optim.budget import Allowance
from optim.kernels.problem import Problem
from optim.protocol import Snapshot
from optim.thesis.swarm.search import Searcher, best_of, population_of
from optim.thesis.swarm.slots import Slots

MEMBERS = 22
_TOO_SHORT_TO_GAIN = 3  # 2-opt has already solved these


def reorder(
    snapshot: Snapshot,
    problem: Problem,
    routes: list[list[int]],
    searcher: Searcher,
    method: int,
    allowance: Allowance,
) -> tuple[list[list[int]], int]:
    """Return the routes in the best order found, and the evaluations made."""
    long = [index for index, route in enumerate(routes) if len(route) > _TOO_SHORT_TO_GAIN]
    routes, evaluations = list(routes), 0
    for index in long:
        route, random = routes[index], np.random.default_rng([snapshot.seed, index])
        alone = problem._replace(
            pending=np.array(route, dtype=np.int64),
            start_stop=problem.start_stop[[index]],
            start_time=problem.start_time[[index]],
            start_load=problem.start_load[[index]],
        )
        encoding = Slots(snapshot, [index], 1, alone).encoding(has_ranks=True)
        encoding = encoding._replace(improves=False)
        ranks = np.arange(len(route)) + random.uniform(-2, 2, (MEMBERS, len(route)))
        ranks[0] = np.arange(len(route))
        population = [population_of(method, ranks.astype(np.float32), (snapshot.seed, index))]
        evaluations += searcher.run(alone, encoding, population, allowance.times(1 / len(long)))
        routes[index] = searcher.routes(alone, encoding, best_of(population))[0]
    return routes, evaluations
