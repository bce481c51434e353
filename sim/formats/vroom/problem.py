"""A VROOM problem as a day with a clock, priced so that its cost is VROOM's."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby
from pathlib import Path

import numpy as np

from sim.errors import InputError
from sim.files.text import stem
from sim.formats.reading import NO_CUT_OFF, Reading
from sim.formats.vroom.keys import Job, Problem, Shipment, Task, Vehicle, parsed, unsupported
from sim.formats.vroom.places import Places
from sim.formats.vroom.setups import with_setups
from sim.model.costs import Costs
from sim.model.fleet import Break, Depot, VehicleType
from sim.model.instance import Instance
from sim.model.request import Request, Stop, StopKind
from sim.model.segment import TIME_TOLERANCE
from sim.model.travel import Travel

SECONDS_A_DAY = 86_400
_FIRST_TIMESTAMP = 365 * SECONDS_A_DAY  # smaller times count from the start of the plan
_TIME_TO_GET_THERE = 6 * 3600  # before the first window, for a vehicle without a shift
_NO_END = 2**32 - 1  # VROOM's own end of a window that has none
# The format fixes its units, so a long day or stop is no slip of them.
_DEFAULTS = NO_CUT_OFF | {"insist": ["long_day", "long_stops"]}


@dataclass(frozen=True)
class VroomReading(Reading):
    """Also has what it takes to read a solution of the problem."""

    vehicle_ids: tuple[int, ...] = ()
    midnight: float = 0.0
    """The file's time, in seconds, at which the day's clock shows 00:00."""
    has_own_times: bool = False
    tasks: Mapping[tuple[str, int], tuple[str, bool]] = field(default_factory=dict)
    """By a task's type and id, its request and whether it is the second stop of that."""
    shiftless: frozenset[int] = frozenset()
    """The vehicles that have no `time_window`."""


def read_vroom(text: str, path: Path) -> Reading:
    problem = parsed(Problem, text, path)
    if not (problem.jobs or problem.shipments):
        raise InputError(f"{path}: jobs: there are none, and no shipments")
    listed = {
        "vehicles": [vehicle.id for vehicle in problem.vehicles],
        "jobs": [job.id for job in problem.jobs],
        "shipments' pickups": [shipment.pickup.id for shipment in problem.shipments],
        "shipments' deliveries": [shipment.delivery.id for shipment in problem.shipments],
    }
    for key, ids in listed.items():
        for commonest, uses in Counter(ids).most_common(1):
            if uses > 1:
                raise InputError(f"{path}: {key}: the id {commonest} is repeated")
    reading = _reading(problem, path, _midnight(problem, _TIME_TO_GET_THERE))
    if reading.midnight and reading.shiftless:
        midnight = _midnight(problem, 60 * _work_before_a_window(reading.instance))
        return _reading(problem, path, midnight) if midnight < reading.midnight else reading
    return reading


def _reading(problem: Problem, path: Path, midnight: float) -> VroomReading:
    parts, ids = _Parts(problem, path, midnight), tuple(v.id for v in problem.vehicles)
    each = [parts.vehicle(v, f"vehicles[{n}]") for n, v in enumerate(problem.vehicles)]
    requests = [parts.job(job, f"jobs[{n}]") for n, job in enumerate(problem.jobs)]
    requests += [parts.shipment(s, f"shipments[{n}]") for n, s in enumerate(problem.shipments)]
    travel, assumed = parts.places.travel(any(v.costs.per_km for v in problem.vehicles))
    opens, closes = _hours(
        each, requests, travel, sum(t.setup for t in problem.tasks().values()) / 60
    )
    costs = Costs(**dict(each[0].prices))
    if len({kind.prices for kind in each}) == 1:
        each = [replace(kind, prices=()) for kind in each]
    depots = [Depot(place, opens, closes, name) for place, name in parts.depots.items()]
    instance = Instance(
        stem(path),
        tuple([replace(request, release=opens) for request in requests]),
        travel,
        tuple(depots) if len(depots) > 1 else (replace(depots[0], name="depot"),),
        _types(each, ids, (opens, closes), len(depots) > 1),
        costs,
        clock=True,
        units=tuple(f"load_{n}" for n in range(1, parts.units + 1)) if parts.units > 1 else (),
    )
    instance = with_setups(instance, problem.tasks(), path)
    if setup := instance.vehicle_types[0].setup_time:
        assumed["fleet.setup_time"] = (
            f"A setup takes {setup:g} minutes and is paid as driving, which in VROOM it is not"
        )
    tasks = {("job", job.id): (str(job.id), False) for job in problem.jobs}
    for shipment, request in zip(problem.shipments, requests[len(problem.jobs) :], strict=True):
        tasks["pickup", shipment.pickup.id] = request.id, False
        tasks["delivery", shipment.delivery.id] = request.id, True
    return VroomReading(
        instance,
        "VROOM",
        _DEFAULTS,
        assumed,
        vehicle_ids=ids,
        midnight=parts.midnight,
        has_own_times=travel.durations is not None,
        tasks=tasks,
        shiftless=frozenset(v.id for v in problem.vehicles if v.time_window is None),
    )


def _work_before_a_window(day: Instance) -> float:
    """Return the most minutes that a vehicle can spend before it first meets a window."""
    everywhere = np.unique([*day.legs.places, *(depot.place for depot in day.depots)])
    slowest = min(kind.speed_factor for kind in day.vehicle_types)
    setup = day.vehicle_types[0].setup_time
    free, longest = 0.0, 0.0
    for stop in day.stops[1:]:
        drive = day.travel.durations_between(everywhere, stop.place).max() / slowest + setup
        if math.isinf(stop.earliest):
            free += drive + stop.service
        longest = max(longest, drive)
    return free + longest + max(sum(b.length for b in k.breaks) for k in day.vehicle_types)


def _midnight(problem: Problem, lead: float) -> float:
    """Return the last midnight before any work, if times are timestamps; else 0.

    A vehicle without a shift may begin `lead` seconds before the first window.
    """
    vehicles = problem.vehicles
    starts = [vehicle.time_window[0] for vehicle in vehicles if vehicle.time_window]
    if len(starts) < len(vehicles):
        windows = [window for task in problem.tasks().values() for window in task.time_windows]
        windows += [window for v in vehicles for rest in v.breaks for window in rest.time_windows]
        starts += [window[0] - lead for window in windows]
    first = min(starts, default=0.0)
    return first - first % SECONDS_A_DAY if first >= _FIRST_TIMESTAMP else 0.0


class _Parts:
    """Turns vehicles and jobs into the model's. The first vehicle's start must come first."""

    def __init__(self, problem: Problem, path: Path, midnight: float) -> None:
        self.path, self.places = path, Places(problem, path)
        self.depots: dict[int, str] = {}
        self.units = len(problem.vehicles[0].capacity)
        self.midnight = midnight
        # Loads that only grow along a route, or only shrink, are limited alike.
        has_deliveries = any(any(job.delivery or job.amount) for job in problem.jobs)
        self._collection: StopKind = "pickup" if has_deliveries or problem.shipments else "delivery"

    def _error(self, key: str, problem: str) -> InputError:
        return InputError(f"{self.path}: {key}: {problem}")

    def _window(self, windows: Sequence[tuple[float, float] | None]) -> tuple[float, float]:
        if not windows or windows[0] is None:
            return -math.inf, math.inf
        first, last = windows[0]
        closes = math.inf if last >= _NO_END else (last - self.midnight) / 60
        return (first - self.midnight) / 60, closes

    def _loads(self, amounts: list[float], key: str) -> list[float]:
        if len(amounts) != self.units:
            problem = f"has {len(amounts)} amounts, and the first capacity has {self.units}"
            raise self._error(key, problem)
        return amounts

    def job(self, job: Job, key: str) -> Request:
        delivered, is_collected = job.delivery or job.amount, any(job.pickup)
        if is_collected and any(delivered):
            feature = unsupported("a job with both a `pickup` and a `delivery`")
            raise self._error(key, f"{feature}; make it two jobs at one place")
        stop = self._stop(job, self._collection if is_collected else "delivery", key)
        name, amounts = ("pickup", job.pickup) if is_collected else ("delivery", delivered)
        return self._request(str(job.id), (stop,), amounts, job.skills, f"{key}.{name}")

    def shipment(self, shipment: Shipment, key: str) -> Request:
        """Its id has a word in front, since a job may have the same number."""
        stops = (
            self._stop(shipment.pickup, "pickup", f"{key}.pickup"),
            self._stop(shipment.delivery, "delivery", f"{key}.delivery"),
        )
        name = f"shipment_{shipment.pickup.id}"
        return self._request(name, stops, shipment.amount, shipment.skills, f"{key}.amount")

    def _stop(self, task: Task, kind: StopKind, key: str) -> Stop:
        place = self.places.number(task.location, task.location_index, f"{key}.location")
        return Stop(kind, place, task.service / 60, *self._window(task.time_windows))

    def _request(
        self, name: str, stops: tuple[Stop, ...], amounts: list[float], skills: list[int], key: str
    ) -> Request:
        size, *further = self._loads(amounts or [0.0] * self.units, key) or [0.0]
        return Request(name, 0.0, size, stops, 0.0, tuple(further), frozenset(map(str, skills)))

    def vehicle(self, vehicle: Vehicle, key: str) -> VehicleType:
        has_end = vehicle.end is not None or vehicle.end_index is not None
        if vehicle.start is not None or vehicle.start_index is not None:
            start = self.places.number(vehicle.start, vehicle.start_index, f"{key}.start")
        elif has_end:
            start = self.places.anywhere(vehicle.end, key)
        else:
            raise self._error(key, "needs a start or an end")
        end = self.places.number(vehicle.end, vehicle.end_index, f"{key}.end") if has_end else start
        capacities = self._loads(vehicle.capacity, f"{key}.capacity") or [math.inf]
        shift, costs = self._window([vehicle.time_window]), vehicle.costs
        return VehicleType(
            capacity=capacities[0],
            reloads=False,
            depot=self.depots.setdefault(start, f"depot_{len(self.depots) + 1}"),
            further_capacities=tuple(capacities[1:]),
            # VROOM keeps two decimals of the factor on its travel times.
            speed_factor=100 / math.floor(100 / vehicle.speed_factor + 0.5),
            shift=shift,
            breaks=self._breaks(vehicle, shift, key),
            skills=frozenset(map(str, vehicle.skills)),
            returns=has_end,
            end_place=None if end == start else end,
            prices=(
                ("per_distance", costs.per_km),
                ("per_driving_hour", costs.per_hour),
                ("per_vehicle", costs.fixed),
            ),
        )

    def _breaks(self, vehicle: Vehicle, shift: tuple[float, float], key: str) -> tuple[Break, ...]:
        """VROOM takes them in order and within the shift, which narrows their windows."""
        breaks, free = [], max(shift[0], 0.0)
        for rest in vehicle.breaks:
            earliest, latest = self._window(rest.time_windows)
            breaks.append(Break(rest.service / 60, max(earliest, free), latest))
            free = breaks[-1].earliest + breaks[-1].length
            if breaks[-1].earliest > latest + TIME_TOLERANCE or free > shift[1] + TIME_TOLERANCE:
                problem = "does not fit in the vehicle's time_window, in the order given"
                raise self._error(f"{key}.breaks[{len(breaks) - 1}]", problem)
        return tuple(breaks)


def _over_by(due: float, breaks: Sequence[Break]) -> tuple[Break, ...]:
    """Return the breaks that take time, each over by the last start of the next."""
    narrowed = []
    for length, earliest, latest in reversed(breaks):
        due = max(min(latest, due - length), earliest)
        narrowed.append(Break(length, earliest, due))
    return tuple(rest for rest in reversed(narrowed) if rest.length)


def _hours(
    vehicles: Sequence[VehicleType], requests: Sequence[Request], travel: Travel, setups: float
) -> tuple[float, float]:
    """Return the hours that hold every shift. One without an end gets so long that none binds."""
    opens = max(min(kind.shift[0] for kind in vehicles), 0.0)
    closes = max(kind.shift[1] for kind in vehicles)
    if math.isfinite(closes):
        return opens, closes
    stops = [stop for request in requests for stop in request.stops]
    times = [time for stop in stops for time in (stop.earliest, stop.latest)]
    times += [time for kind in vehicles for time in kind.shift]
    times += [time for kind in vehicles for rest in kind.breaks for time in rest[1:]]
    if travel.durations is not None:
        longest_leg = travel.durations.max()
    else:
        longest_leg = 2 * travel.durations_between(0, np.arange(len(travel.points))).max()
    work = setups + sum(stop.service for stop in stops)
    work += (len(stops) + 1) * longest_leg / min(kind.speed_factor for kind in vehicles)
    work += max(sum(rest.length for rest in kind.breaks) for kind in vehicles)
    return opens, math.floor(max(filter(math.isfinite, [opens, *times])) + work) + 1.0


def _types(
    each: Sequence[VehicleType], ids: Sequence[int], hours: tuple[float, float], has_depots: bool
) -> tuple[VehicleType, ...]:
    """Each run of vehicles that are alike becomes a type, named after the first one's id."""
    types, first = [], 0
    runs = [(kind, len(list(run))) for kind, run in groupby(each)]
    for kind, count in runs:
        shift = max(kind.shift[0], hours[0]), min(kind.shift[1], hours[1])
        own = replace(
            kind,
            vehicles=count,
            name=f"vehicle_{ids[first]}" if len(runs) > 1 else "",
            depot=kind.depot if has_depots else None,
            shift=VehicleType().shift if shift == hours else shift,
            breaks=_over_by(shift[1], kind.breaks),
        )
        types.append(own)
        first += count
    return tuple(types)
