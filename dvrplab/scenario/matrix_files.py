"""A scenario's matrix files, read for a day that has a place for each order or shared ones."""

import hashlib
import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from functools import cached_property, partial
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np

from dvrplab.scenario.depots import with_depot_at
from dvrplab.scenario.files import find_file
from dvrplab.scenario.schema import Scenario
from sim import limits
from sim.errors import InputError
from sim.files.text import open_binary
from sim.formats.matrices import cleaned, in_order, read_matrix
from sim.formats.osrm import read_osrm, size_of_reply
from sim.formats.place_matrices import Heading, heading_of, read_places, rows_of
from sim.formats.reading import KM_IN, MINUTES_IN, Hints, Listing, PlaceColumn, Reading
from sim.formats.shared_places import shared
from sim.model.instance import DEPOT_ID, Instance, simple_day
from sim.model.request import Order
from sim.model.travel import Floats, Travel

# Half a metre and half a second: -1 is a common way to write "no road", in any unit.
_ROUNDING_ERROR = {"distances": 0.0005, "durations": 0.5 / 60}
_LOGS_KEPT = 4

Answer = TypeVar("Answer")
_Figures = tuple[Floats, list[str]]  # with the labels of their places, if they go by any

# A study asks for each day of a long log in turn.
_remembered: dict[Hashable, dict[Hashable, Any]] = {}


def if_it_fits(read: Callable[[], Instance]) -> Instance | None:
    try:
        return read()
    except InputError:
        return None


class MatrixFiles:
    def __init__(self, reading: Reading, scenario: Scenario, folder: Path, hints: Hints) -> None:
        self._reading, self._scenario, self._hints = reading, scenario, hints
        names = {key: getattr(scenario.travel, key) for key in ("osrm", *_ROUNDING_ERROR)}
        self._paths = {key: find_file(name, folder) for key, name in names.items() if name}

    def once(self, question: Hashable, answer: Callable[[], Answer]) -> Answer:
        """Work a thing out once for all the days of a long log."""
        if self._reading.all_days is None:
            return answer()
        answers = _remembered.setdefault(self._identity, {})
        if len(_remembered) > _LOGS_KEPT:
            del _remembered[next(iter(_remembered))]
        if question not in answers:
            answers[question] = answer()
        return cast(Answer, answers[question])

    @cached_property
    def _identity(self) -> Hashable:
        digests = []
        for path in self._paths.values():
            with open_binary(path) as file:
                digests.append((path, hashlib.file_digest(file, "sha256").digest()))
        keys = self._scenario.model_dump_json(include={"travel", "depot", "depots", "read"})
        return self._reading.all_days, keys, *digests

    @cached_property
    def reply_size(self) -> tuple[int, bool]:
        """How many places OSRM's reply has, and whether coordinates tell which is which."""
        side, has_waypoints = self.once("reply", partial(size_of_reply, self._paths["osrm"]))
        return side, has_waypoints and self._reading.instance.travel.geographic

    @cached_property
    def headings(self) -> dict[str, Heading]:
        """The heading of each file, but for a reply that is matched by its waypoints."""
        headings = {}
        for key, path in self._paths.items():
            if key != "osrm":
                headings[key] = self.once(key, partial(heading_of, path, self._hints))
            elif not self.reply_size[1]:
                headings[key] = Heading.numbered(path, self.reply_size[0])
        return headings

    def by_order(self, day: Instance) -> Instance:
        listing, notes = self._reading.listing, list(day.assumptions)
        day = self._with_depot(day)

        def figures(key: str) -> _Figures:
            return read_matrix(self._paths[key], day, listing, self._hints, notes), []

        def arranged(table: Floats) -> Floats:
            return in_order(table, day, listing, self._paths["osrm"], notes)

        travel = self._with_reply(day, listing, arranged, notes, is_depot_known=False)
        return self._with_figures(day, travel, figures, notes)

    def by_place(self, day: Instance, column: PlaceColumn) -> Instance:
        notes, headings = list(day.assumptions), self.headings
        joined = shared(day, column, list(headings.values()))
        where = next(iter(self._paths.values()))
        limits.at_most(len(joined.first_stops), limits.MATRIX_PLACES, "places in a matrix", where)

        def figures(key: str) -> _Figures:
            labels = joined.labels(column, headings[key])
            return read_places(headings[key], labels, self._hints), labels

        def arranged(table: Floats) -> Floats:
            return rows_of(table, headings["osrm"], joined.labels(column, headings["osrm"]))

        places, is_known = self._with_depot(joined.one_order_a_place()), column.depot_at is not None
        travel = self._with_reply(places, Listing(), arranged, notes, is_depot_known=is_known)
        return self._with_figures(joined.day, travel, figures, notes)

    def between(self, labels: Sequence[str], path: Path) -> tuple[Travel, list[int]]:
        """Return the legs between these labels of `path`, and each one's place. 0 is the depot."""
        ids = [DEPOT_ID, *map(str, range(1, len(labels)))]
        column = PlaceColumn(path, "", dict(zip(ids, labels, strict=True)), {})
        day = simple_day("", [*map(Order, ids[1:])], Travel(), 0.0, 1.0)
        day = self.by_place(day, column)
        return day.travel, day.legs.places.tolist()

    @property
    def is_by_labels(self) -> bool:
        """Whether every file finds a place by its label, and none by its coordinates."""
        return self._reading.matrix_column is not None and len(self.headings) == len(self._paths)

    def _with_depot(self, day: Instance) -> Instance:
        at, names = self._scenario.depot_sections()[0].at, self._scenario.depots
        key = f"depots.{next(iter(names))}" if names else "depot"
        return day if at is None else replace(day, travel=with_depot_at(day.travel, at, key))

    def _with_reply(
        self,
        day: Instance,
        listing: Listing,
        arranged: Callable[[Floats], Floats],
        notes: list[str],
        *,
        is_depot_known: bool,
    ) -> Travel:
        if "osrm" not in self._paths:
            return day.travel
        is_depot_known |= self._scenario.depot_sections()[0].at is not None
        is_depot_known |= "depot.at" not in self._reading.assumed
        path = self._paths["osrm"]
        return read_osrm(path, day, listing, arranged, notes, is_depot_known=is_depot_known)

    def _with_figures(
        self, day: Instance, travel: Travel, figures: Callable[[str], _Figures], notes: list[str]
    ) -> Instance:
        roads = self._scenario.travel
        tables: dict[str, Any] = {"distances": travel.distances, "durations": travel.durations}
        scales = KM_IN[roads.distance_unit], MINUTES_IN[roads.duration_unit]
        for key, scale in zip(tables, scales, strict=True):
            if path := self._paths.get(key):
                (matrix, labels), error = figures(key), _ROUNDING_ERROR[key] / scale
                tables[key] = cleaned(matrix, error, path, notes, labels) * scale
        tables = {key: table for key, table in tables.items() if table is not None}
        closed = np.logical_or.reduce([np.isinf(table) for table in tables.values()])
        tables = {key: np.where(closed, math.inf, table) for key, table in tables.items()}
        travel = replace(travel, **tables)
        if travel.distances is not None:
            travel = replace(travel, detour=1.0, rounding="none")
        return replace(day, travel=travel, assumptions=tuple(dict.fromkeys(notes)))
