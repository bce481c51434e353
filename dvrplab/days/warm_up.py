"""Compiling an optimizer before the day starts, so that no budget or timing includes it.

Which kernels a day needs depends on what is known at each epoch. So a throwaway optimizer is taken
through a few of the day's own requests, among them the first of each kind.
"""

from collections.abc import Hashable
from contextlib import suppress
from dataclasses import replace

from agents.planner import Planner
from agents.simulation import Simulation
from dvrplab.progress import compile_notice
from dvrplab.scenario.optimizers import Choice, is_safe
from dvrplab.scenario.setup import Setup
from optim.budget import Budgeted
from optim.protocol import Optimizer, OptimizerError, Plan, Snapshot
from optim.support import refuse_unsupported
from sim.errors import InputError
from sim.model.history import PastDay
from sim.model.instance import Instance
from sim.model.policy import Policy, in_release_order
from sim.model.request import Request

_REQUESTS = 12  # of the day, and of its past
_SLICES = 6
_MOVES_FOR_FUTURES = 8000  # with fewer, parcels are sent without drawing any

_warm: set[Hashable] = set()


def warm_up(
    choice: Choice, setup: Setup, progress: bool = False, *, hindsight: bool = False
) -> None:
    """Do so for a built-in optimizer, once in each process for each kind of day."""
    options = {k: v for k, v in choice.described().items() if k not in ("evaluations", "seconds")}
    if not is_safe(options):
        return
    day, policy = setup.instance, replace(setup.policy, n_ts=_SLICES, slice_length=None, latency=0)
    firsts = _first_of_each_kind(day, policy)
    key = (repr(options), hindsight, policy.commitment, *_traits(day), *firsts)
    if key in _warm:
        return
    day = _sample(day, [*firsts.values()])
    # The day itself will say what is wrong, in its own words.
    with compile_notice(choice.name, progress), suppress(InputError, OptimizerError):
        optimizer = _with_least_budget(choice, day).build()
        refuse_unsupported(optimizer, choice.name, day)
        if hindsight:
            from optim.lns.hindsight import best_day

            best_day(in_release_order(day, policy), policy, Budgeted(evaluations=1), 0)
        for each in () if hindsight else getattr(optimizer, "candidates", lambda: [optimizer])():
            simulation = Simulation(day, replace(policy, replan_on=("request",)))
            simulation.dispatch(Planner(_InAHurry(each)))
    _warm.add(key)


def _with_least_budget(choice: Choice, day: Instance) -> Choice:
    """Not every search goes by its snapshot's share of the budget."""
    if choice.name == "lns" and day.loading == "per_request":
        least = {"evaluations": _MOVES_FOR_FUTURES, "seconds": None}
        return replace(choice, options={**choice.options, **least})
    if not {"evaluations", "seconds"} & choice.options.keys():
        return choice
    return replace(choice, options={**choice.options, "evaluations": 1, "seconds": None})


def _first_of_each_kind(day: Instance, policy: Policy) -> dict[Hashable, Request]:
    """Return them in the order in which they become known."""
    last = policy.last_release(day) if policy.after_cut_off == "known_at_start" else day.closes
    firsts: dict[Hashable, Request] = {}
    for request in sorted(day.requests, key=lambda r: day.opens if r.release > last else r.release):
        stops = request.stops
        kind = stops[0].kind, len(stops), any(map(day.has_window, stops))
        firsts.setdefault((*kind, bool(request.skills or request.depot)), request)
    return firsts


def _traits(day: Instance) -> tuple[Hashable, ...]:
    travel, is_limited = day.travel, day.numbering.size is not None
    lacks = (part is None for part in (travel.distances, travel.durations, day.history))
    return day.is_simple, day.has_plain_fleet, day.loading, is_limited, *lacks


def _sample(day: Instance, firsts: list[Request]) -> Instance:
    """A limited fleet is cut down too, since futures are drawn where vehicles run short."""
    spread = day.requests[:: len(day.requests) // _REQUESTS + 1]
    day = day.among(sorted({day.stop_of[request.id] for request in (*firsts, *spread)}))
    if (history := day.history) is not None:
        past = max((each.requests for each in history.days), key=len)
        few = PastDay(past[:: len(past) // _REQUESTS + 1])
        day = replace(day, history=history.of_days([few]))
    types = [replace(kind, vehicles=kind.vehicles and 1) for kind in day.vehicle_types]
    return replace(day, vehicle_types=tuple(types))


class _InAHurry:
    def __init__(self, optimizer: Optimizer) -> None:
        self._optimizer = optimizer

    def plan(self, snapshot: Snapshot) -> Plan:
        return self._optimizer.plan(replace(snapshot, budget_share=1e-12))
