"""PyVRP as an optimizer: each epoch is solved again from the vehicles' committed states."""

from dataclasses import dataclass

from optim.budget import Allowance, Budgeted
from optim.budget_saving import BudgetSaver
from optim.kernels.problem import problem_of
from optim.protocol import Plan, Snapshot
from optim.repair import finished
from optim.support import UNDECLARED
from optim.vehicle_matching import with_earlier_vehicles
from sim.errors import missing_extra

try:
    import pyvrp
    from pyvrp import search, stop
except ImportError:
    raise missing_extra("The optimizer pyvrp", "pyvrp") from None

from optim.external.pyvrp_peer.repair import finished_at_a_price, serving_most
from optim.external.pyvrp_peer.translation import Translation

DEFAULT_EVALUATIONS = 10_000
NEIGHBOURS = 20


@dataclass(kw_only=True)
class PyVrp(Budgeted):
    """An evaluation is one iteration of PyVRP's iterated local search."""

    supported_features = (
        *UNDECLARED, "costs", "vehicle_types", "several_depots", "several_loads", "shifts",
        "max_duration", "skills", "open_routes", "loading_time", "setup_time", "pairs",
    )  # fmt: skip
    unsupported_prices = ("per_waiting_hour",)

    def __post_init__(self) -> None:
        self._saver = BudgetSaver()

    def plan(self, snapshot: Snapshot) -> Plan:
        costs, start = snapshot.known.costs, serving_most(snapshot)
        if not any(start):
            return Plan([])
        solver = _Solver(Translation(snapshot, start), snapshot.seed)
        if costs:
            solver.descend()
        allowance = self.allowance(snapshot.budget_share, DEFAULT_EVALUATIONS)
        routes = with_earlier_vehicles(snapshot, self._saver.search(snapshot, solver, allowance))
        if costs or not snapshot.known.has_plain_fleet:
            return Plan(finished_at_a_price(snapshot, routes), solver.evaluations)
        return Plan(finished(snapshot, problem_of(snapshot), routes), solver.evaluations)


class _Solver:
    """What `pyvrp.solve` puts together, with penalties that suit a short search."""

    def __init__(self, translation: Translation, seed: int) -> None:
        self._translation, self._best, self.evaluations = translation, translation.start, 0
        data, params = translation.data, search.NeighbourhoodParams(num_neighbours=NEIGHBOURS)
        neighbours = search.compute_neighbours(translation.plain_data, params)
        random = pyvrp.RandomNumberGenerator(seed=seed)
        self._local = search.LocalSearch(data, random, neighbours, search.PerturbationManager())
        for operator in search.OPERATORS:
            if operator.supports(data):
                self._local.add_operator(operator(data))
        tuning = pyvrp.PenaltyParams(
            solutions_between_updates=20, min_penalty=1e-3, max_penalty=translation.max_penalty
        )
        self._penalties = pyvrp.PenaltyManager(translation.penalties, tuning)

    def descend(self) -> None:
        """Drop from the start what does not pay, even at an epoch that has no budget."""
        evaluator = self._penalties.max_cost_evaluator()
        found = self._local(self._best, evaluator, exhaustive=True)
        self._best = min(self._best, found, key=evaluator.cost)

    def improve(self, allowance: Allowance) -> None:
        steps = max(int(allowance.amount), 1)
        until = (
            stop.MaxRuntime(allowance.amount) if allowance.is_seconds else stop.MaxIterations(steps)
        )
        expected = allowance.amount * (5000 if allowance.is_seconds else 1)
        params = pyvrp.IteratedLocalSearchParams(history_length=min(int(expected / 20) + 1, 300))
        data = self._translation.data
        ils = pyvrp.IteratedLocalSearch(data, self._penalties, self._local, self._best, params)
        result = ils.run(until, collect_stats=False)
        self._best, self.evaluations = result.best, self.evaluations + result.num_iterations

    def routes(self) -> list[list[int]]:
        return self._translation.routes(self._best)
