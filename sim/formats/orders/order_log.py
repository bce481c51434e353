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
from sim.clock import format_time
from sim.errors import InputError
from sim.files.text import stem
from sim.formats.moments import label
from sim.formats.orders.amounts import SERVICE_MINUTES, Amounts
from sim.formats.orders.columns import ROLES, find_columns
from sim.formats.orders.contents import is_missing
from sim.formats.orders.locator import Locator
from sim.formats.orders.lookalikes import load_columns
from sim.formats.orders.money import Values
from sim.formats.orders.names import header_score
from sim.formats.orders.needs import LOAD, Needs
from sim.formats.orders.places import Places
from sim.formats.orders.rows import kept_rows
from sim.formats.orders.times import OrderTimes, Times
from sim.formats.reading import NO_CUT_OFF, ORDER_LOG, Hints, Reading
from sim.formats.table import read_table
from sim.model.fleet import VehicleType
from sim.model.instance import DEPOT_ID, Instance, simple_day
from sim.model.middle import middle_of
from sim.model.request import Order
from sim.model.travel import Floats, Travel

CITY_KMH = 30.0
ROAD_DETOUR = 1.3

# By date. A day with a bad row has the error's text, and does not stop the other days.
Days = dict[str, Reading | str]


class _Orders(NamedTuple):
    orders: tuple[Order, ...]
    places: Floats | None
    hours: tuple[float, float]
    notes: tuple[str, ...]


class OrderLog:
    def __init__(self, path: Path, hints: Hints) -> None:
        score = partial(header_score, mapped=hints.columns)
        table = read_table(path, hints, score, limits.REQUESTS + 1)
        columns = find_columns(table, hints)
        self._places = Places(table, columns, hints)
        others = ("id", "place", "value", "skills", "depot")
        figures = [c for r, c in columns.items() if r not in others and "date" not in r]
        table.learn_decimal_mark(figures)
        whole = table
        table, self._ids, self._listing = kept_rows(table, columns, hints)
        if not self._listing.kept:
            raise InputError(f"{path}: has a header but no orders")
        self._table, self._columns, self._hints = table, columns, hints
        self._depot = self._ids.index(DEPOT_ID) if DEPOT_ID in self._ids else None
        self._locator = Locator(whole, table, self._ids, columns, self._places, hints)
        self._times = OrderTimes(table, columns, hints, self._depot)
        self._amounts = Amounts(table, columns, hints, self._times.clock)
        self._needs = Needs(table, columns, hints)
        self._values = Values(table, columns["value"], hints) if "value" in columns else None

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
        assumed = self._assumed()
        depot = self._depot_place(together.places, assumed)
        whole = self._instance(together, depot)
        common = Reading(
            whole,
            ORDER_LOG,
            NO_CUT_OFF,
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
            rows = {order.id: row_of[order.id] for order in found.orders}
            places = self._locator.labels_of([*rows])
            day_alone = self._instance(found, depot)
            days[date] = replace(common, instance=day_alone, rows=rows, places=places)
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
        orders = tuple(map(self._order, indexes, self._times.on(day, indexes, notes)))
        hours = -math.inf, math.inf
        if self._depot is not None:
            hours = self._times.hours(self._depot, day)
        places = self._locator.orders(indexes)
        return _Orders(orders, places, hours, tuple(notes))

    def _order(self, index: int, times: Times) -> Order:
        row, clock = self._table.rows[index], self._times.clock
        if times.latest < times.earliest:
            raise self._table.error(
                row[0],
                None,
                f"the window ends at {format_time(times.latest, clock)}, before it starts at "
                f"{format_time(times.earliest, clock)}. Swap the two; or, if the day runs past "
                "midnight, give depot.opens and depot.closes.",
            )
        size, service = self._amounts.size(row), self._amounts.service(row)
        value = self._values.of(row) if self._values else 0.0
        return Order(self._ids[index], size, service, *times, value, *self._needs.of(row))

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
        day = simple_day(
            name,
            found.orders,
            travel,
            *found.hours,
            fleet,
            clock=clock,
            assumptions=notes,
            units=units,
        )
        return day.with_hours(
            loading_time=self._loading_time() if self._hints.has_loading_time else 0.0
        )

    def _assumed(self) -> dict[str, str]:
        columns, clock = self._columns, self._times.clock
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
        if "service" not in columns:
            takes = f"{SERVICE_MINUTES:g} minutes" if clock else "no time"
            assumed["service_time"] = f"Each stop takes {takes}"
        elif self._amounts.service_note:
            assumed["read.service_unit"] = self._amounts.service_note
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
        return assumed

    def _loading_time(self) -> float:
        if self._depot is None:
            return 0.0
        return self._amounts.service(self._table.rows[self._depot], absent=0.0)

    def _blank_cells(self, indexes: list[int]) -> Iterator[str]:
        """An empty window is no limit, as anyone would read it. Other blanks are worth a word."""
        table = self._table
        meanings = {
            "release": "are known at opening",
            "size": "have size 1",
            "service": "take the default service time",
            "value": "have no value of their own",
            **{LOAD + unit: f"have no {unit}" for unit in self._hints.units[1:]},
        }
        for role, meaning in meanings.items():
            if (column := self._columns.get(role)) is None:
                continue
            if blank := [i for i in indexes if is_missing(table.rows[i][1][column])]:
                yield (
                    f"Orders with an empty '{table.header[column]}' {meaning}: {len(blank):,} in "
                    f"all, the first being {self._ids[blank[0]]} on row {table.rows[blank[0]][0]}."
                )


def _together(days: list[_Orders]) -> _Orders:
    places = [day.places for day in days if day.places is not None]
    orders = tuple(order for day in days for order in day.orders)
    return _Orders(orders, np.vstack(places) if places else None, days[0].hours, ())
