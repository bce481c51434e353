"""A VROOM solution as the stops that each vehicle claims."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from pathlib import Path

from sim.errors import InputError
from sim.formats.reading import Reading
from sim.formats.vroom.keys import Solution, Step, parsed
from sim.formats.vroom.problem import VroomReading
from sim.log.verification import Claim, Claims
from sim.model.instance import DEPOT_ID, Instance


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
        names = [_name(step) for step in route.steps if step.type == "job"]
        _refuse_strangers(names, day, where)
        claims = [Claim(name) for name in (*names, DEPOT_ID)]
        # Times from a routing server are for roads that the day does not have.
        if reading.has_own_times and all(step.arrival is not None for step in route.steps):
            claims = list(_timed(route.steps, reading.midnight))
        routes[numbers[route.vehicle]] = claims if names else []
    unassigned = [str(job.id) for job in solution.unassigned]
    _refuse_strangers(unassigned, day, f"{path}: unassigned")
    cost = solution.summary.cost
    stated = None if cost is None else Decimal(int(cost) if cost.is_integer() else str(cost))
    return Claims(routes, stated, frozenset(unassigned))


def _name(step: Step) -> str:
    return str(step.job if step.id is None else step.id)


def _refuse_strangers(names: Sequence[str], day: Instance, where: str) -> None:
    if strangers := [name for name in names if name not in day.stop_of]:
        raise InputError(f"{where}: the problem has no job {strangers[0]}")


def _timed(steps: Sequence[Step], midnight: float) -> Iterator[Claim]:
    """A break lies within the way to the next stop, since VROOM may take it during a drive."""
    depart: float | None = None
    rest = 0.0
    for step in steps:
        assert step.arrival is not None
        arrive = (step.arrival - midnight) / 60
        start = arrive + step.waiting_time / 60
        finish = None if step.service is None else start + step.service / 60
        if step.type == "start":
            depart = arrive
        elif step.type == "break":
            rest += (step.waiting_time + (step.service or 0.0)) / 60
        elif step.type == "job":
            yield Claim(_name(step), True, depart, arrive, start, finish, rest)
            depart, rest = finish, 0.0
        else:
            yield Claim(DEPOT_ID, True, depart, arrive, rest=rest)
            return
    yield Claim(DEPOT_ID)
