"""ContDVRP (Okulewicz 2016): a continuous search over cluster centres, in parallel services."""

import math
from dataclasses import dataclass
from functools import cache
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from optim.budget import Allowance, Budgeted
from optim.flat_map import spots_of
from optim.kernels.problem import Problem, problem_of
from optim.protocol import Plan, Snapshot
from optim.repair import finished, insert
from optim.thesis.contdvrp.prediction import final_fleet, with_artificial_requests
from optim.thesis.contdvrp.second_phase import reorder
from optim.thesis.contdvrp.transfer import Layout, Memory, scattered
from optim.thesis.sequencing import sequenced
from optim.thesis.swarm.moves import DE, PSO, Population
from optim.thesis.swarm.search import Searcher, best_of, population_of
from optim.thesis.swarm.slots import slots_for
from optim.thesis.tree import kruskal

DEFAULT_EVALUATIONS = 1_000_000
# Table 8.1. Other budgets keep the ratio of iterations to members, as in Appendix A.3.
_ITERATIONS_A_MEMBER = {"pso": 140 / 22, "de": 195 / 16}
_MEMBERS = {"pso": 22, "de": 16}


@dataclass(kw_only=True)
class ContDVRP(Budgeted):
    method: Literal["pso", "de"] = "pso"
    k: Annotated[int, Field(ge=1, le=16)] = 2
    services: Annotated[int, Field(ge=1, le=256)] = 8
    population: Annotated[int, Field(ge=4, le=2000)] | None = None
    encoding: Literal["centroids", "ai"] = "centroids"
    second_phase: Annotated[float, Field(ge=0, le=0.9)] = 0.0
    tree_seed: bool = True
    direct_transfer: bool = True
    recovered_transfer: bool = True
    artificial_requests: bool = False
    fleet_penalty: bool = False
    kruskal_stop: bool = False

    def __post_init__(self) -> None:
        self._searcher, self._memory = Searcher(), Memory()

    def plan(self, snapshot: Snapshot) -> Plan:
        allowance = self.allowance(snapshot.budget_share, DEFAULT_EVALUATIONS)
        fleet = final_fleet(snapshot) if self.fleet_penalty or self.kruskal_stop else 0
        imagined = with_artificial_requests(snapshot) if self.artificial_requests else snapshot
        problem = problem_of(snapshot)
        routes, evaluations = self._assign(
            imagined,
            problem if imagined is snapshot else problem_of(imagined),
            fleet,
            allowance.times(1 - self.second_phase),
        )
        routes = [[p for p in route if p < len(snapshot.known.stops)] for route in routes]
        if self.second_phase:
            rest = allowance.times(self.second_phase)
            routes, more = reorder(snapshot, problem, routes, self._searcher, self._method, rest)
            routes, evaluations = sequenced(problem, routes, from_scratch=False), evaluations + more
        # While a prediction shapes the plan, a shorter one is not a better one.
        remembers = self.direct_transfer or self.recovered_transfer
        by_distance = remembers and imagined is snapshot and not (fleet and self.fleet_penalty)
        return Plan(finished(snapshot, problem, routes, or_shorter=by_distance), evaluations)

    @property
    def _method(self) -> int:
        return PSO if self.method == "pso" else DE

    def _assign(
        self, snapshot: Snapshot, problem: Problem, fleet: int, allowance: Allowance
    ) -> tuple[list[list[int]], int]:
        """The first phase (Algorithm 8.4)."""
        random = np.random.default_rng(snapshot.seed)
        earlier = [vehicle.route for vehicle in snapshot.vehicles]
        if self.tree_seed:
            heuristic = kruskal(snapshot, problem, fleet if self.kruskal_stop else 0)
        else:
            shuffled = random.permutation(problem.pending).tolist()
            heuristic = list(insert(problem, [()] * len(earlier), shuffled))
        target = fleet if self.fleet_penalty else 0
        remembers = self.direct_transfer or self.recovered_transfer
        slots = slots_for(
            snapshot, problem, [heuristic, earlier] if remembers else [heuristic], target
        )
        spots, has_ranks = spots_of(snapshot.known), self.encoding == "ai"
        encoding = slots.encoding(spots, k=self.k, has_ranks=has_ranks, fleet_target=target)

        layout = Layout(self._memory, slots, spots, self.k, has_ranks, random)
        seeds = []
        if any(earlier) and self.direct_transfer:
            seeds.append(layout.direct(earlier))
        if any(earlier) and self.recovered_transfer:
            seeds.append(layout.recovered(earlier))
        seeds.append(layout.recovered(heuristic))
        services = allowance.shares(self.services)
        vectors = scattered(seeds, layout.radius, (services, self._members(allowance)), random)

        @cache
        def population(service: int) -> Population:
            return population_of(self._method, vectors[service], (snapshot.seed, service))

        evaluations = self._searcher.run_new(
            slots.problem, encoding, population, services, allowance
        )
        best = best_of([population(service) for service in range(services)])
        layout.remember(best)
        routes = slots.by_vehicle(self._searcher.routes(slots.problem, encoding, best))
        return [list(route) for route in routes], evaluations

    def _members(self, allowance: Allowance) -> int:
        if self.population or allowance.is_seconds:
            return self.population or _MEMBERS[self.method]
        ideal = math.sqrt(allowance.amount / self.services / _ITERATIONS_A_MEMBER[self.method])
        return min(max(round(ideal), 4), 2000)
