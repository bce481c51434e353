"""A day whose orders are at the places that a column of their log names."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sim.errors import InputError
from sim.formats.labels import loosely
from sim.formats.place_matrices import Heading
from sim.formats.reading import COORDINATE_DECIMALS, PlaceColumn
from sim.model.instance import DEPOT, DEPOT_ID, Instance
from sim.model.request import placed


class SharedDay(NamedTuple):
    """`first_stops` has the first stop at each of the day's places."""

    day: Instance
    first_stops: list[int]

    def one_order_a_place(self) -> Instance:
        return self.day.among(self.first_stops[1:])

    def labels(self, column: PlaceColumn, heading: Heading) -> list[str]:
        ids = (self.day.request_at[stop].id for stop in self.first_stops)
        return [label_in(heading, column, name) for name in ids]


def label_in(heading: Heading, column: PlaceColumn, name: str) -> str:
    """Return the label of an order or the depot. `depot` stands for whatever the depot's is."""
    label = column.labels.get(name, "")
    if name != DEPOT_ID and (label.lower() != DEPOT_ID or label in heading.labels):
        return label
    own = column.labels.get(DEPOT_ID, "")
    if own and own.lower() != DEPOT_ID:
        return own
    usual = (DEPOT_ID, column.depot_id) if heading.is_labelled else ("0",)
    return next((label for label in usual if label in heading.labels), DEPOT_ID)


def fault_in(column: PlaceColumn, headings: Sequence[Heading], name: str) -> str | None:
    """Say why an order, or the depot, has no place."""
    if fault := column.own_fault(name):
        return fault
    for heading in headings:
        label = label_in(heading, column, name)
        if heading.labels.index(label) is not None:
            continue
        if not heading.is_labelled:
            return column.fault(
                name,
                f"{heading.path} has no labels, and '{label}' is not the number of one of its "
                f"rows, 0 to {heading.side - 1}. Give a CSV with labels for its rows and columns.",
            )
        if label == DEPOT_ID == name and label not in heading.labels:
            return (
                f"{heading.path}: has no label `depot`, after its corner cell. Give the depot that "
                f"label, or give {column.path} a row with the id `depot` and the depot's label in "
                f"'{column.header}'."
            )
        return column.fault(name, f"{heading.path} {heading.labels.why_not(label)}")
    return None


def shared(day: Instance, column: PlaceColumn, headings: Sequence[Heading]) -> SharedDay:
    """Join the places of a day that has one for each order.

    Orders share a place if the matrices have one row for them; without any, if their labels and
    coordinates are the same.
    """
    ids, spots = [request.id for request in day.request_at], day.travel.coordinates
    for name in ids:
        if fault := fault_in(column, headings, name):
            raise InputError(fault)
    if spots is not None and column.depot_at is not None:
        spots = np.vstack([column.depot_at, spots[1:]])
    rounded = None if spots is None else spots.round(COORDINATE_DECIMALS).tolist()
    first_stop: dict[Hashable, int] = {}
    firsts = []
    for stop, name in enumerate(ids):
        key: Hashable = tuple([h.labels.index(label_in(h, column, name)) for h in headings])
        if not headings:
            key = stop and (loosely(column.labels[name]), *(rounded[stop] if rounded else ()))
        firsts.append(first := first_stop.setdefault(key, stop))
        is_located = first != DEPOT or column.depot_at is not None
        if rounded and is_located and rounded[stop] != rounded[first]:
            raise InputError(column.conflict(name, column.rows.get(ids[first])))
    first_stops = list(first_stop.values())
    place_of = {stop: place for place, stop in enumerate(first_stops)}
    pairs = zip(day.orders, firsts[1:], strict=True)
    requests = tuple([placed(order, place_of[first]) for order, first in pairs])
    travel = replace(day.travel, coordinates=spots).among(first_stops)
    return SharedDay(replace(day, requests=requests, travel=travel), first_stops)
