"""One search in the kernels' memory: from some routes, through the annealing, and out again."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from optim.budget import Allowance
from optim.kernels.problem import Problem, problem_of
from optim.lns.anneal import anneal
from optim.lns.building import link_routes, search_of, settle_worth_of_pairs
from optim.lns.first_order import first_order
from optim.lns.memory import AFTER, FIRST_ORDER, NOWHERE, OWN
from optim.lns.partition import MOST_REQUESTS
from optim.lns.prices import Prices
from optim.lns.side_by_side import anneal_side_by_side, round_size
from optim.lns.vans import usable_vehicles
from optim.protocol import Snapshot
from sim.model.routes import trim
from sim.model.segment import Segment
from sim.model.travel import Floats

HEATS = 1.5, 0.015  # the first temperature of a long search and the last, in mean legs
# An epoch's search over few requests passes its best routes long before it has frozen.
HEATS_WHEN_SMALL = 3.0, 0.05
MOVES_A_REQUEST_FOR_FULL_HEAT = 1000

Mask = NDArray[np.bool_]
Routes = Sequence[Sequence[int]]


@dataclass(frozen=True)
class Task:
    """What every search over one snapshot has in common."""

    snapshot: Snapshot
    problem: Problem
    weights: Mapping[str, float]
    prices: Prices | None
    per_vehicle: Sequence[float] | None


def task_of(
    snapshot: Snapshot, weights: Mapping[str, float], per_vehicle: Sequence[float] | None
) -> Task:
    prices = Prices.of(snapshot)
    weights = {**weights, **(prices.weights() if prices else {})}
    return Task(snapshot, problem_of(snapshot), weights, prices, per_vehicle)


class Annealing:
    """Starts from `routes`, or else from the vehicles' own, and inserts what they lack.

    `vehicles` are the indexes of those that take part; by default, all that could be of use.
    `most_worth` has, for each pending stop, a price at which it may be left out.
    """

    def __init__(
        self,
        task: Task,
        routes: Routes | None = None,
        vehicles: list[int] | None = None,
        most_worth: Floats | None = None,
    ) -> None:
        vehicles = usable_vehicles(task.snapshot) if vehicles is None else vehicles
        self._snapshot, self.vehicles = task.snapshot, vehicles
        self.search = search = search_of(task.snapshot, task.problem, vehicles, task.weights)
        terms: Any = search.terms  # outside kernels, a record goes by field names
        self.terms: Any = terms
        if task.prices:
            own = [task.snapshot.vehicles[index] for index in vehicles]
            task.prices.enter(search, own, task.per_vehicle)
        settle_worth_of_pairs(search)
        if most_worth is not None:
            worth = search.demands["worth"][: len(most_worth)]
            worth[:] = np.minimum(worth, most_worth)
            terms["may_reject"] = terms["is_choosy"] = 1
        self.start([v.route for v in task.snapshot.vehicles] if routes is None else routes)

    def start(self, routes: Routes) -> None:
        """Begin from these routes. One that breaks a rule is taken apart."""
        self._complete(routes)
        tours = self.search.tours
        if (is_broken := np.isinf(tours["cost"]) & (tours["requests"] > 0)).any():
            broken = np.array(self.vehicles)[is_broken].tolist()
            fleet = self._snapshot.vehicles
            sound = [fleet[i].aboard if i in broken else route for i, route in enumerate(routes)]
            self._complete(sound)

    def _complete(self, routes: Routes) -> None:
        link_routes(self.search, self._snapshot, self.vehicles, routes)
        self.search.lists[FIRST_ORDER, : self.terms["requests"]] = first_order(self.search)
        anneal(self.search, 0, 0.0, 0.0)

    def fix(self, sent: Mask, held: Mask, later: float) -> None:
        """From the next `start` on, these parcels leave now, and those no sooner than `later`."""
        self.search.demands["is_sent"][: len(sent)], self.terms["has_sent"] = sent, sent.any()
        columns: Any = Segment(*self.search.segments[OWN].T)
        columns.release[: len(held)][held] = later

    def leave_by(self) -> list[float]:
        """Return the last moment at which each tour could set off, as the tours now are."""
        heads = self.search.segments[AFTER, self.search.tours["head"]]
        return [Segment(*row).latest for row in heads.tolist()]

    def mean_leg(self) -> float:
        requests = self.search.nodes[: self.terms["requests"]]
        legs = requests["leg"][requests["tour"] != NOWHERE]
        return max(float(legs.mean()) if len(legs) else 0.0, 1e-9)

    def best_cost(self) -> float:
        """Return the cost of `routes`, with the worth of what they leave out."""
        search, count = self.search, self.terms["requests"]
        left_out = search.demands["worth"][:count][search.nodes["tour"][:count] == NOWHERE]
        costs = search.tours["cost"]  # that of an empty tour without a road home is infinite
        now = costs[np.isfinite(costs)].sum() + left_out.sum()
        return float(now + self.terms["best_cost"] - self.terms["cost"])

    def cool(
        self,
        allowance: Allowance,
        heats: tuple[float, float] | None = None,
        random: np.random.Generator | None = None,
    ) -> int:
        """Spend the allowance on one cooling, and return the moves made. Heats are in mean legs.

        With `random`, which divides it into parts, the search goes on side by side.
        """
        if not self.vehicles or allowance.amount <= 0:
            return 0
        scale, made = self.mean_leg(), 0
        # A short search could not make up for what a hot start undoes.
        effort = min(allowance.moves / self.terms["requests"] / MOVES_A_REQUEST_FOR_FULL_HEAT, 1.0)
        is_small = random is not None and self.terms["requests"] <= MOST_REQUESTS
        first, last = HEATS_WHEN_SMALL if is_small else HEATS
        hottest = scale * first * math.sqrt(effort)
        coldest = min(scale * last, hottest / 3)
        if heats:
            hottest, coldest = scale * heats[0], scale * heats[1]
        for count, begins, ends in allowance.steps(round_size(self.search) if random else 0):
            hot, cold = (hottest * (coldest / hottest) ** at for at in (begins, ends))
            if random:
                made += anneal_side_by_side(self.search, count, hot, cold, random)
            else:
                made += anneal(self.search, count, hot, cold)
        return made

    def routes(self) -> list[list[int]]:
        """Return the best routes found, one for each of the snapshot's vehicles."""
        search = self.search
        following, stops = search.best_next.tolist(), search.demands["stop"].tolist()
        routes: list[list[int]] = [[] for _ in self._snapshot.vehicles]
        ends = search.tours[["head", "tail"]].tolist()
        for vehicle, (node, tail) in zip(self.vehicles, ends, strict=True):
            while (node := following[node]) != tail:
                routes[vehicle].append(stops[node])
            # A break that falls on a knife's edge may come out otherwise in the evaluator.
            own = self._snapshot.vehicles[vehicle]
            if routes[vehicle] and (view := self._snapshot.view(own)).has_working_time_rules:
                routes[vehicle] = list(trim(view, own.start, routes[vehicle]))
        return routes
