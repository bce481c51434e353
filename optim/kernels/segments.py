"""The compiled mirror of `sim.model.routes`, for requests that are already released."""

from optim.kernels.jit import inline, inner, plain
from optim.kernels.problem import Ints, Problem
from optim.kernels.roads import distance, duration
from sim.model.instance import DEPOT


@inline
def service_start(problem: Problem, origin: int, leave: float, place: int) -> float:
    """Return when unloading starts at `place` for a vehicle that leaves `origin` at `leave`."""
    return max(leave + duration(problem.roads, origin, place), problem.earliest[place])


@inline
def latest_start(problem: Problem, place: int, following: int, due: float) -> float:
    """Return the last start at `place` that keeps its window and reaches `following` by `due`."""
    needed = duration(problem.roads, place, following) + problem.service[place]
    return min(due - needed, problem.latest[place])


@inline
def can_end_with(problem: Problem, here: int, time: float, load: float, place: int) -> bool:
    """Tell whether a vehicle that is free at `here` can serve `place` and still get home."""
    if load + problem.size[place] > problem.capacity:
        return False
    due = latest_start(problem, place, plain(DEPOT), problem.closes)
    return service_start(problem, here, time, place) <= due


@inner
def assess(problem: Problem, vehicle: int, route: Ints) -> tuple[float, float, float]:
    """Return a route's length, lateness and overload. It is feasible when the last two are 0."""
    here, time = problem.start_place[vehicle], problem.start_time[vehicle]
    load = problem.start_load[vehicle]
    length = lateness = overload = 0.0
    for place in route:
        length += distance(problem.roads, here, place)
        begin = service_start(problem, here, time, place)
        if begin > problem.latest[place]:
            lateness += begin - problem.latest[place]
        if place == DEPOT and problem.reloads:
            overload += max(load - problem.capacity, 0.0)
            load = 0.0
        load += problem.size[place]
        here, time = place, begin + problem.service[place]
    length += distance(problem.roads, here, DEPOT)
    if len(route):
        lateness += max(time + duration(problem.roads, here, DEPOT) - problem.closes, 0.0)
        overload += max(load - problem.capacity, 0.0)
    return length, lateness, overload
