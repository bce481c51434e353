"""Every day of an order log, with one depot for them all."""

import datetime as dt
import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from sim import limits
from sim.errors import InputError
from sim.files.text import stem
from sim.formats.moments import label
from sim.formats.orders.amounts import SERVICE_MINUTES
from sim.formats.orders.columns import ROLES, find_columns
from sim.formats.orders.contents import is_missing
from sim.formats.orders.ends import ENDS, has_two_places, roles_at
from sim.formats.orders.kinds import kind_column
from sim.formats.orders.locator import Locator
from sim.formats.orders.lookalikes import load_columns
from sim.formats.orders.names import header_score
from sim.formats.orders.needs import LOAD
from sim.formats.orders.pair_locator import PairLocator
from sim.formats.orders.pair_notes import assumed_of_pairs
from sim.formats.orders.places import Places
from sim.formats.orders.row_requests import RowRequests, at_own_places
from sim.formats.orders.rows import kept_rows
from sim.formats.orders.times import OrderTimes
from sim.formats.reading import NO_CUT_OFF, ON_DEMAND, ORDER_LOG, Hints, Reading
from sim.formats.table import read_table
from sim.model.fleet import Depot, VehicleType
from sim.model.instance import DEPOT_ID, Instance
from sim.model.middle import middle_of
from sim.model.request import Request
from sim.model.travel import Floats, Travel

CITY_KMH = 30.0
ROAD_DETOUR = 1.3

# By date. A day with a bad row has the error's text, and does not stop the other days.
Days = dict[str, Reading | str]


class _Orders(NamedTuple):
    requests: tuple[Request, ...]
    places: Floats | None
    hours: tuple[float, float]
    notes: tuple[str, ...]


class OrderLog:
    def __init__(self, path: Path, hints: Hints) -> None:
        score = partial(header_score, mapped=hints.columns)
        table = read_table(path, hints, score, limits.REQUESTS + 1)
        columns = find_columns(table, hints)
        self._places = Places(table, roles_at("delivery", columns), hints)
        is_paired = has_two_places(columns)
        others = ("id", "place", "pickup_place", "delivery_place", "value", "skills", "depot")
        figures = [c for r, c in columns.items() if r not in others and "date" not in r]
        table.learn_decimal_mark(figures)
        whole = table
        table, self._ids, self._listing = kept_rows(table, columns, hints)
        if not self._listing.kept:
            raise InputError(f"{path}: has a header but no orders")
        if (kinds := kind_column(table, hints, has_two_places=is_paired)) is not None:
            columns["kind"] = kinds
        self._table, self._columns, self._hints = table, columns, hints
        self._depot = self._ids.index(DEPOT_ID) if DEPOT_ID in self._ids else None
        self._locator = (
            PairLocator(table, self._ids, columns, hints)
            if is_paired
            else Locator(whole, table, self._ids, columns, self._places, hints)
        )
        self._times = OrderTimes(table, columns, hints, self._depot)
        self._requests = RowRequests(table, columns, hints, self._times.clock)

    def days(self) -> Days:
        days: Days = {}
        sound: dict[str, _Orders] = {}
        for day, indexes in self._rows_by_day().items():
            date = label(day) if day else ""
            try:
                sound[date], days[date] = self._orders(day, indexes), ""
            except InputError as error:
                days[date] = str(error)
        if not sound:
            return days
        together = _together(list(sound.values()))
        assumed = self._assumed(together.requests)
        depot = self._depot_place(together.places, assumed)
        whole = self._instance(together, depot)
        common = Reading(
            whole,
            ORDER_LOG,
            ON_DEMAND if whole.has_pairs else NO_CUT_OFF,
            assumed,
            columns={
                role.replace(LOAD, "loads."): self._table.header[column]
                for role, column in self._columns.items()
                if role in ROLES or role.startswith(LOAD)
            },
            loads=load_columns(self._table, self._columns, self._hints),
            all_days=whole if len(days) > 1 else None,
            listing=self._listing,
            place_columns=self._locator.place_columns(together.places, self._listing.depot_label),
        )
        row_of = {name: row for name, (row, _) in zip(self._ids, self._table.rows, strict=True)}
        for date, found in sound.items():
            rows = {request.id: row_of[request.id] for request in found.requests}
            places = self._locator.labels_of([*rows])
            day_alone = self._instance(found, depot)
            days[date] = replace(common, instance=day_alone, rows=rows, places=places, date=date)
        return days

    def _rows_by_day(self) -> dict[dt.date | None, list[int]]:
        days = dict(self._times.days)
        undated = days.pop(None, [])
        if len(days) > 1 and undated:
            row = self._table.rows[undated[0]][0]
            raise self._table.error(row, None, "has no date, in a log of several days")
        ordered = sorted(day for day in days if day)
        return {day: sorted(days[day] + undated) for day in ordered} or {None: undated}

    def _orders(self, day: dt.date | None, indexes: list[int]) -> _Orders:
        notes = [*self._table.notes, *self._blank_cells(indexes), *self._locator.spare_notes]
        requests = tuple(
            self._requests.on(self._table.rows[i], self._ids[i], self._locator.ends(i), times)
            for i, times in zip(indexes, self._times.on(day, indexes, notes), strict=True)
        )
        hours = -math.inf, math.inf
        if self._depot is not None:
            hours = self._times.hours(self._depot, day)
        places = self._locator.orders(indexes)
        return _Orders(requests, places, hours, tuple(notes))

    def _depot_place(self, orders: Floats | None, assumed: dict[str, str]) -> Floats | None:
        if orders is None:
            return None
        geographic, middle = self._places.geographic, middle_of(orders, self._places.geographic)
        if (depot := self._locator.depot(orders, self._locator.in_use)) is not None:
            return depot
        x, y = middle
        spot = f"lat {y:g}, lon {x:g}" if geographic else f"x {x:g}, y {y:g}"
        assumed["depot.at"] = f"The depot is in the middle of the orders, at {spot}"
        return middle

    def _instance(self, found: _Orders, depot: Floats | None) -> Instance:
        clock, geographic = self._times.clock, self._places.geographic
        travel = Travel(
            None if found.places is None or depot is None else np.vstack([depot, found.places]),
            geographic,
            speed=CITY_KMH / 60 if clock else 1.0,
            detour=ROAD_DETOUR if geographic else 1.0,
        )
        name, notes = stem(self._table.path), found.notes
        units = self._hints.units
        fleet = VehicleType(further_capacities=(math.inf,) * len(units[1:]))
        loading = self._loading_time() if self._hints.has_loading_time else 0.0
        home = Depot(0, *found.hours, loading_time=loading)
        requests = tuple(at_own_places(found.requests))
        return Instance(
            name, requests, travel, (home,), (fleet,), clock=clock, assumptions=notes, units=units
        )

    def _assumed(self, requests: tuple[Request, ...]) -> dict[str, str]:
        columns, clock = roles_at("delivery", self._columns), self._times.clock
        assumed = {
            "fleet.vehicles": "There are as many vehicles as needed",
            "fleet.capacity": "Vehicles have no capacity limit",
            "fleet.speed": f"Vehicles drive at {CITY_KMH:g} km/h" if clock else "The speed is 1",
            "loading": (
                "A vehicle on the road can serve an order placed after it left, as with pickups or "
                "bulk goods. Parcels that are loaded at the depot need per_request"
            ),
        }
        if self._places.geographic:
            assumed["travel.detour"] = f"Roads are {ROAD_DETOUR} times the great-circle distance"
        elif "x" in columns:
            unit = "km" if clock else "distances on a plane, in a unit of their own"
            assumed["read.coordinate_unit"] = f"x and y are {unit}"
        if untimed := [end for end in ENDS if "service" not in roles_at(end, self._columns)]:
            takes = f"{SERVICE_MINUTES:g} minutes" if clock else "no time"
            assumed["service_time"] = f"Each {'stop' if untimed[1:] else untimed[0]} takes {takes}"
        if units := {own.service_note or "" for own in self._requests.amounts.values()} - {""}:
            assumed["read.service_unit"] = ", and ".join(sorted(units))
        if "id" not in columns:
            assumed["columns.id"] = "Orders are numbered from 1, down the file"
        if self._locator.in_use and "place" not in columns:
            header = self._locator.in_use.found.header
            assumed["columns.place"] = f"Empty coordinates are those of the same '{header}'"
        if "size" not in columns:
            assumed["columns.size"] = "Each order has size 1"
        if "release" not in columns:
            assumed["columns.release"] = "Every order is known at opening"
        if loading := self._loading_time():
            takes = f"{loading:g}{' minutes' * clock}"
            assumed["depot.loading_time"] = (
                f"Loading takes {takes}, the depot's service time"
                if self._hints.has_loading_time
                else "Loading takes no time, since `insist` sets the depot's service time aside"
            )
        if all(request.stops[0].kind == "pickup" for request in requests):
            del assumed["loading"]
        return assumed | assumed_of_pairs(self._table, self._columns, requests)

    def _loading_time(self) -> float:
        if self._depot is None:
            return 0.0
        row = self._table.rows[self._depot]
        return max(own.service(row, absent=0.0) for own in self._requests.amounts.values())

    def _blank_cells(self, indexes: list[int]) -> Iterator[str]:
        """An empty window is no limit, as anyone would read it. Other blanks are worth a word."""
        table = self._table
        meanings = {
            "release": "are known at opening",
            "size": "have size 1",
            "service": "take the default service time",
            **{f"{end}_service": "take the default service time there" for end in ENDS},
            "value": "have no value of their own",
            **{LOAD + unit: f"have no {unit}" for unit in self._hints.units[1:]},
        }
        for role, meaning in meanings.items():
            if (column := self._columns.get(role)) is None:
                continue
            end = role.removesuffix("_service")
            own = (i for i in indexes if end not in ENDS or end in self._locator.ends(i))
            if blank := [i for i in own if is_missing(table.rows[i][1][column])]:
                yield (
                    f"Orders with an empty '{table.header[column]}' {meaning}: {len(blank):,} in "
                    f"all, the first being {self._ids[blank[0]]} on row {table.rows[blank[0]][0]}."
                )


def _together(days: list[_Orders]) -> _Orders:
    places = [day.places for day in days if day.places is not None]
    requests = tuple(request for day in days for request in day.requests)
    return _Orders(requests, np.vstack(places) if places else None, days[0].hours, ())
