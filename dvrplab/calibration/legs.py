"""The stretches between a vehicle's completions, which are all that an order log times."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, fields
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dvrplab.days.observed.timetable import timetable_of
from dvrplab.days.observed.tours import NO_NAME, Call, Tours, is_impossible, is_one_moment
from sim.model.instance import DEPOT, Instance
from sim.model.travel import Floats, Travel

Marks = NDArray[np.bool_]


@dataclass(frozen=True)
class Legs:
    """An entry for each leg, tour by tour. A batch of completions is one leg of several stops."""

    tour: Floats
    begins: Floats
    ends: Floats
    arrival: Floats
    """NaN unless the leg is one drive, and the log says when that ended."""
    stops: Floats
    planned: Floats
    """The service time that the file or the scenario gives its stops."""
    drives: Floats
    """How many lead to another address."""
    length: Floats
    """Its driving time at a speed of 1."""
    loading: Floats
    known: Floats
    """When its first order was placed."""
    opens: Floats
    """When the last of its windows opens."""
    orders: Floats
    """How many it completes."""
    placed: Floats
    """The sum of the times at which those were placed."""
    is_direct: Floats
    """1 unless it leads through the depot, or cannot have been driven."""
    is_sure: Floats
    """1 unless it ends in or follows a batch of several addresses, whose sequence is a guess."""

    def __len__(self) -> int:
        return len(self.tour)

    def __getitem__(self, marks: Marks) -> "Legs":
        return Legs(*(getattr(self, field.name)[marks] for field in fields(self)))

    @property
    def time(self) -> Floats:
        return self.ends - self.begins


class Tour(NamedTuple):
    """The ends of one vehicle's day. `out` and `home` are the lengths from and to the depot."""

    date: str
    vehicle: str
    first_done: float
    last_done: float
    out: float
    home: float


class History:
    """The tours of the days that were added, and their legs."""

    def __init__(self) -> None:
        self.tours: list[Tour] = []
        self._rows: list[tuple[float, ...]] = []

    def add(self, date: str, tours: Tours) -> None:
        day = tours.day
        for name, calls in sorted(tours.calls.items()):
            if name == NO_NAME:
                continue
            first, *others = _stretches(day, calls)
            last = first
            for stretch in others:
                self._rows.append((len(self.tours), *_leg(day, last, stretch)))
                last = stretch
            ways = (DEPOT, calls[0].stop), (calls[-1].stop, DEPOT)
            out, home = (_length(day, *way) for way in ways)
            self.tours.append(Tour(date, name, first.done, last.done, out, home))

    def legs(self) -> Legs:
        return Legs(*np.array(self._rows, dtype=float).reshape(-1, len(fields(Legs))).T)


def has_free_speed(travel: Travel) -> bool:
    """Tell whether `fleet.speed` sets the durations, as it does but for a matrix of them."""
    return travel.durations is None or travel.profile is not None


class _Stretch(NamedTuple):
    way: list[int]
    calls: list[Call]

    @property
    def done(self) -> float:
        """NaN while it ends in a pickup without a time."""
        done = self.calls[-1].done
        return math.nan if done is None else done


def _stretches(day: Instance, calls: list[Call]) -> Iterator[_Stretch]:
    """Split a tour after each completion that the next one does not follow at once."""
    stretch, left = _Stretch([], []), iter(calls)
    for step in timetable_of(day, calls)[:-1]:
        is_timed = bool(stretch.way) and stretch.way[-1] != DEPOT and not math.isnan(stretch.done)
        if is_timed and (step.stop == DEPOT or not is_one_moment(stretch.done, step.finish, day)):
            yield stretch
            stretch = _Stretch([], [])
        stretch.way.append(step.stop)
        if step.stop != DEPOT:
            stretch.calls.append(next(left))
    yield stretch


def _length(day: Instance, origin: int, target: int) -> float:
    if target == DEPOT and not day.vehicle_type.returns:
        return 0.0
    travel, places = day.travel, day.legs.places
    duration = travel.duration(places.item(origin), places.item(target))
    speed = travel.speed if has_free_speed(travel) else 1.0
    return duration * speed if math.isfinite(duration) else 0.0


def _leg(day: Instance, last: _Stretch, stretch: _Stretch) -> tuple[float, ...]:
    way, calls = stretch
    lengths = [_length(day, *ends) for ends in pairwise([last.way[-1], *way])]
    stops = [call.stop for call in calls]
    completed = [day.request_at[stop].release for stop in stops if day.partners[stop] < stop]
    arrival, is_one_drive = calls[0].arrival, not any(lengths[1:])
    is_sound = arrival is not None and arrival >= last.done and is_one_drive
    timed = next(call for call in calls if call.done is not None)
    is_direct = DEPOT not in way and not is_impossible(day, last.calls[-1], timed)
    return (
        last.done,
        stretch.done,
        arrival if arrival is not None and is_sound else math.nan,
        len(stops),
        sum(day.stops[stop].service for stop in stops),
        sum(length > 0 and stop != DEPOT for length, stop in zip(lengths, way, strict=True)),
        sum(lengths),
        day.depot.loading_time * way.count(DEPOT),
        day.request_at[stops[0]].release,
        max(day.stops[stop].earliest for stop in stops),
        len(completed),
        sum(completed),
        is_direct,
        is_one_drive and not any(_length(day, *ends) for ends in pairwise(last.way)),
    )
