"""The places of past days: their coordinates, or their rows in today's matrix."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from dvrplab.formatting import counted
from dvrplab.scenario.matrix_files import MatrixFiles
from sim.errors import InputError
from sim.formats.place_matrices import Heading
from sim.formats.reading import PlaceColumn, Reading
from sim.formats.shared_places import label_in
from sim.formats.split_pairs import pickup_name
from sim.model.history import History, PastDay, renumbered
from sim.model.instance import DEPOT_ID, Instance
from sim.model.request import Request
from sim.model.travel import Travel

MOST_PLACES = 3_000  # of a matrix, for all past days together


class Dated(NamedTuple):
    path: Path
    date: str
    age: int | None
    reading: Reading


def history_of(days: Sequence[tuple[Instance, int | None]]) -> History:
    """Return the history of days that have coordinates, each given with its age."""
    numbers: dict[Hashable, int] = {}
    past = []
    for day, age in days:
        assert day.travel.coordinates is not None
        spots = [*map(tuple, day.travel.coordinates.tolist())]
        past.append(_past_day(day.requests, age, numbers, spots.__getitem__))
    coordinates = np.array([*numbers], dtype=np.float64).reshape(-1, 2)
    return History(tuple(past), Travel(coordinates, days[0][0].travel.geographic))


def _past_day(
    requests: Iterable[Request],
    age: int | None,
    numbers: dict[Hashable, int],
    key: Callable[[int], Hashable],
) -> PastDay:
    in_order = sorted(requests, key=lambda request: request.release)
    return PastDay(tuple([renumbered(r, numbers, key) for r in in_order]), age)


def by_coordinates(days: list[Dated]) -> History:
    _need_coordinates(days, days[-1].reading.instance.travel.geographic)
    return history_of([(day.reading.instance, day.age) for day in days])


def _need_coordinates(days: list[Dated], geographic: bool) -> None:
    for day in days:
        if (travel := day.reading.instance.travel).coordinates is None:
            raise InputError(
                f"{day.path} has no coordinates, so its orders cannot be placed. Give coordinates "
                "for all days; or order logs with a column of places (columns.place), and a matrix "
                "with those labels."
            )
        if travel.geographic != geographic:
            raise InputError(
                f"{day.path} has {'lat and lon' if travel.geographic else 'x and y'}, and other "
                "days have not. Give all days the same kind of coordinates."
            )


def by_labels(
    days: list[Dated], today: Reading, files: MatrixFiles, notes: list[str]
) -> tuple[History, list[Dated]]:
    """Return the history on today's matrix, and the days that it has."""
    headings, travel = [*files.headings.values()], today.instance.travel
    if travel.coordinates is not None:
        if not all(day.reading.place_columns for day in days):  # as a run's log has none
            return by_coordinates(days), days
        _need_coordinates(days, travel.geographic)
    labelled = _within_the_limit([_Labelled(day, today, headings) for day in days], notes)
    _refuse_another_town(labelled, headings[0], notes)
    numbers: dict[Hashable, int] = {}
    past = [_past_day(d.requests, d.day.age, numbers, d.labels.__getitem__) for d in labelled]
    own = _labels_of(today.instance, {**today.places})
    legs, places = files.between([own[0], *map(str, numbers), *own.values()], days[-1].path)
    at_labels, rows = places[1 : len(numbers) + 1], places[len(numbers) + 1 :]
    if travel.coordinates is not None:
        spots = np.zeros((max(places) + 1, 2))  # today has those of its own places
        for day in labelled:
            for place, label in day.labels.items():
                if label in numbers:
                    spots[at_labels[numbers[label]]] = day.coordinates[place]
        legs = replace(legs, coordinates=spots, geographic=travel.geographic)
    history = History((), legs, tuple(rows))
    return history.of_days(past, at_labels.__getitem__), [each.day for each in labelled]


def _labels_of(day: Instance, labels: dict[str, str]) -> dict[int, str]:
    """Return the label of each place, in the order of the places."""
    found = {depot.place: depot.name for depot in day.depots[1:]}
    found[day.depots[0].place] = labels.get(DEPOT_ID, DEPOT_ID)
    for request in day.requests:
        names = (pickup_name(request.id), request.id)[-len(request.stops) :]
        for stop, name in zip(request.stops, names, strict=True):
            found.setdefault(stop.place, labels[name])
    return dict(sorted(found.items()))


class _Labelled:
    """A past day with the label of each place. `requests` are those that the matrices have."""

    def __init__(self, day: Dated, today: Reading, headings: list[Heading]) -> None:
        self.day, instance, depot = day, day.reading.instance, today.places[DEPOT_ID]
        column = _column(day, today, headings[0])
        names = {name: label_in(headings[0], column, name) for name in _names(instance)}
        names = {name: depot if label == DEPOT_ID else label for name, label in names.items()}
        self.labels = _labels_of(instance, names)
        del self.labels[instance.depots[0].place]
        self.unknown = {
            label
            for label in {*self.labels.values()}
            if any(heading.labels.index(label) is None for heading in headings)
        }
        self.requests = [
            request
            for request in instance.requests
            if all(self.labels[stop.place] not in self.unknown for stop in request.stops)
        ]
        self.coordinates = np.asarray(instance.travel.coordinates)


def _names(day: Instance) -> list[str]:
    pickups = [pickup_name(request.id) for request in day.requests if request.is_pair]
    return [*pickups, *[request.id for request in day.requests]]


def _column(day: Dated, today: Reading, heading: Heading) -> PlaceColumn:
    """Return the column that has today's header, or else most of the matrix's labels."""
    if not (columns := day.reading.place_columns):
        raise InputError(
            f"{day.path} has no column of places, and {heading.path} goes by those of "
            f"'{today.matrix_column}'. Give past days as order logs with that column."
        )
    if same := [column for column in columns if column.header == today.matrix_column]:
        return same[0]
    ids = [request.id for request in day.reading.instance.requests]
    return max(columns, key=lambda c: sum(c.labels[name] in heading.labels for name in ids))


def _within_the_limit(days: list[_Labelled], notes: list[str]) -> list[_Labelled]:
    labels: set[str] = set()
    for kept, day in enumerate(reversed(days)):
        labels |= {*day.labels.values()} - day.unknown
        if kept and len(labels) > MOST_PLACES:
            older = counted(len(days) - kept, "older day")
            notes.append(f"It leaves out {older}, to stay within {MOST_PLACES:,} places")
            return days[-kept:]
    return days


def _refuse_another_town(days: list[_Labelled], heading: Heading, notes: list[str]) -> None:
    count = sum(len(each.day.reading.instance.requests) for each in days)
    if lost := count - sum(len(each.requests) for each in days):
        first = next(each for each in days if each.unknown)
        where = f"at places that {heading.path.name} lacks, such as '{min(first.unknown)}'"
        if 2 * lost > count:
            raise UnknownPlacesError(
                f"{first.day.path} seems to be of another town: {lost:,} of {count:,} past orders "
                f"are {where}. Give past days of this town, or a matrix that has their places."
            )
        notes.append(f"It leaves out {counted(lost, 'order')} {where}")


class UnknownPlacesError(InputError):
    """Most past orders are at places that today's matrix does not have."""
