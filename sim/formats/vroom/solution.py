"""A VROOM solution as the stops that each vehicle claims."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from pathlib import Path

from sim.errors import InputError
from sim.formats.reading import Reading
from sim.formats.vroom.keys import Route, Solution, Step, parsed
from sim.formats.vroom.problem import VroomReading
from sim.log.verification import Claim, Claims, view_for
from sim.model.instance import DEPOT, DEPOT_ID, Instance

_TASKS = ("job", "pickup", "delivery")


def read_vroom_solution(text: str, path: Path, day: Instance, reading: Reading | None) -> Claims:
    if not isinstance(reading, VroomReading):
        raise InputError(
            f"{path}: is JSON, and a VROOM solution needs its VROOM problem as the day"
        )
    solution = parsed(Solution, text, path)
    numbers = {name: str(number) for number, name in enumerate(reading.vehicle_ids, 1)}
    routes: dict[str, list[Claim]] = {}
    for index, route in enumerate(solution.routes):
        where = f"{path}: routes[{index}]"
        if route.vehicle not in numbers or numbers[route.vehicle] in routes:
            raise InputError(f"{where}: vehicle {route.vehicle} is repeated, or not in the problem")
        made = [
            _claim(s.type, _id(s), reading, day, where) for s in route.steps if s.type in _TASKS
        ]
        claims = [*made, Claim(DEPOT_ID)]
        if _has_times_of_the_day(route, reading):
            view = view_for(day, numbers[route.vehicle])
            claims = list(_timed(route.steps, made, view, reading.midnight))
        routes[numbers[route.vehicle]] = claims if made else []
    unassigned = [
        _claim(
            task.type or _type_of(task.id, reading), task.id, reading, day, f"{path}: unassigned"
        )
        for task in solution.unassigned
    ]
    cost = solution.summary.cost
    stated = None if cost is None else Decimal(int(cost) if cost.is_integer() else str(cost))
    return Claims(routes, stated, frozenset(claim.request for claim in unassigned))


def _id(step: Step) -> int | None:
    return step.job if step.id is None else step.id


def _type_of(task: int, reading: VroomReading) -> str:
    """Older solutions do not say what an unassigned task is."""
    return next((kind for kind in _TASKS if (kind, task) in reading.tasks), "job")


def _claim(kind: str, task: int | None, reading: VroomReading, day: Instance, where: str) -> Claim:
    request, is_second = reading.tasks.get((kind, -1 if task is None else task), ("", False))
    if request not in day.stop_of:
        raise InputError(f"{where}: the problem has no {kind} {task}")
    return Claim(request, is_second=is_second)


def _has_times_of_the_day(route: Route, reading: VroomReading) -> bool:
    """A routing server's are for other roads. A route that nothing ties down begins at time 0."""
    arrivals = [step.arrival for step in route.steps if step.arrival is not None]
    is_adrift = route.vehicle in reading.shiftless and min(arrivals, default=0) < reading.midnight
    return reading.has_own_times and len(arrivals) == len(route.steps) and not is_adrift


def _timed(
    steps: Sequence[Step], made: Sequence[Claim], view: Instance, midnight: float
) -> Iterator[Claim]:
    """A break lies within the way to the next stop, since VROOM may take it during a drive."""
    depart: float | None = None
    rest, here, claims = 0.0, DEPOT, iter(made)
    for step in steps:
        assert step.arrival is not None
        arrive = (step.arrival - midnight) / 60
        start = arrive + step.waiting_time / 60
        finish = None if step.service is None else start + (step.setup + step.service) / 60
        if step.type == "start":
            depart = arrive
        elif step.type == "break":
            rest += (step.waiting_time + (step.service or 0.0)) / 60
        elif step.type in _TASKS:
            claim = next(claims)
            stop = claim.stop_on(view)
            setup = view.vehicle_type.setup_time if view.legs.leg(here, stop)[1] else 0.0
            times = depart, arrive + setup, start + setup, finish
            yield Claim(claim.request, True, *times, rest, claim.is_second)
            depart, rest, here = finish, 0.0, stop
        else:
            yield Claim(DEPOT_ID, True, depart, arrive, rest=rest)
            return
    yield Claim(DEPOT_ID)
