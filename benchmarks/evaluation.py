"""ContDVRP's evaluation against the plain decoder, and two threads against one.

Both decoders get the very vectors that PSO proposes through each of the 21 Kilby days, at the
thesis's budget for one service. The tuned one also gets the cost to beat, as it does in a run.
"""

import time
from collections import Counter
from collections.abc import Callable

import numpy as np
from numba import njit

import dvrplab
from benchmarks import plain_decoder
from benchmarks.measuring import kilby_hindsight
from optim.budget import Allowance
from optim.kernels.jit import kernel
from optim.kernels.problem import Problem
from optim.thesis.contdvrp import ContDVRP
from optim.thesis.swarm.decoder import Encoding, Scratch, evaluate
from optim.thesis.swarm.moves import Population
from optim.thesis.swarm.search import CACHED_ROUTES, Searcher, advance, new_cache, scratch_for


@kernel
def tuned_costs(
    problem: Problem, encoding: Encoding, scratch: Scratch, vectors: np.ndarray, costs: np.ndarray
) -> None:
    """`costs` comes with the bounds, and leaves with the results."""
    for index in range(len(costs)):
        costs[index] = evaluate(problem, encoding, scratch, vectors[index], costs[index])


@njit
def plain_costs(
    problem: Problem,
    encoding: Encoding,
    cache: plain_decoder.Cache,
    vectors: np.ndarray,
    costs: np.ndarray,
) -> None:
    for index in range(len(costs)):
        costs[index] = plain_decoder.evaluate(problem, encoding, cache, vectors[index])


@kernel
def _record(
    problem: Problem,
    encoding: Encoding,
    scratch: Scratch,
    swarm: Population,
    vectors: np.ndarray,
    bounds: np.ndarray,
) -> None:
    for turn in range(len(bounds)):
        member = turn % len(swarm.costs)
        bounds[turn] = swarm.costs[member]
        advance(problem, encoding, scratch, swarm, 1)
        for index in range(vectors.shape[1]):
            vectors[turn, index] = swarm.trial[member, index]


class Comparing(Searcher):
    """Searches as usual, then has both decoders evaluate what was tried, and checks they agree."""

    def __init__(self) -> None:
        super().__init__()
        self.totals: Counter[str] = Counter()
        self._tuned_cache = new_cache()
        self._plain_cache = plain_decoder.new_cache(CACHED_ROUTES)

    def run_new(
        self,
        problem: Problem,
        encoding: Encoding,
        start: Callable[[int], Population],
        services: int,
        budget: Allowance,
    ) -> int:
        assert services == 1
        swarm, count = start(0), int(budget.amount)
        vectors, bounds = np.empty((count, swarm.trial.shape[1]), np.float32), np.empty(count)
        scratch = scratch_for(problem, encoding, self.cache)
        _record(problem, encoding, scratch, swarm, vectors, bounds)
        tuned, plain = bounds.copy(), np.empty(count)
        for name, decode, memory, costs in (
            ("tuned", tuned_costs, scratch_for(problem, encoding, self._tuned_cache), tuned),
            ("plain", plain_costs, self._plain_cache, plain),
        ):
            began = time.perf_counter()
            decode(problem, encoding, memory, vectors, costs)
            self.totals[name] += time.perf_counter() - began
        is_cut = np.isinf(tuned)
        np.testing.assert_allclose(tuned[~is_cut], plain[~is_cut], rtol=1e-9)
        np.testing.assert_array_less(bounds[is_cut], plain[is_cut])
        self.totals.update(evaluations=count, cut_short=int(is_cut.sum()))
        return count


def compared(source: object, evaluations: int = 125_000, **options: int) -> Counter[str]:
    optimizer = ContDVRP(evaluations=evaluations, services=1, **options)
    optimizer._searcher = searcher = Comparing()
    dvrplab.run(source, {"optimizer": optimizer})
    return searcher.totals


def _seconds(name: str, threads: int) -> float:
    run = dvrplab.run(name, {"optimizer": "contdvrp"}, threads=threads)
    return run.summary["seconds_optimizer"]


def main() -> None:
    compared("c50D.vrp", 400)
    totals = sum(map(compared, kilby_hindsight()), Counter())
    tuned, plain = (1e6 * totals[name] / totals["evaluations"] for name in ("tuned", "plain"))
    print(f"An evaluation: {tuned:.2f} us, plain {plain:.2f} us, {plain / tuned:.1f}x")
    seconds: Counter[int] = Counter()
    for name in kilby_hindsight():
        rounds = [{threads: _seconds(name, threads) for threads in (1, 2)} for _ in range(2)]
        seconds.update({threads: min(r[threads] for r in rounds) for threads in (1, 2)})
    print(f"21 days: {seconds[1]:.1f} s on one thread, {seconds[2]:.1f} s on two, ", end="")
    print(f"{seconds[1] / seconds[2]:.2f}x")


if __name__ == "__main__":
    main()
