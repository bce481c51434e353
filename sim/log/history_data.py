"""A day's history as plain data. It is far larger than the day, so its figures are packed."""

import zlib
from itertools import accumulate, pairwise
from typing import Annotated, Any

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field
from typing_extensions import TypedDict

from sim.errors import InputError
from sim.garbage_collector import collecting_seldom
from sim.log.packing import numbers_in, text_of
from sim.log.plain_values import Place
from sim.model.history import PAST_ID, History, PastDay
from sim.model.instance import Instance
from sim.model.request import Request, Stop, StopKind
from sim.model.travel import Floats, Travel

_KINDS: tuple[tuple[StopKind, ...], ...] = (("delivery",), ("pickup",), ("pickup", "delivery"))
_OF_REQUESTS = ("release", "size", "value")
_OF_STOPS = ("place", "service", "earliest", "latest")
_OF_PLACES = ("coordinates", "distances", "durations")


class NeedsData(TypedDict):
    skills: list[str]
    depot: str | None


class HistoryData(TypedDict):
    """Past days, oldest first. `counts` has the number of requests of each.

    `figures` has `release`, `size`, `value`, `kind` (0 a delivery, 1 a collection, 2 a pair),
    `needs` (an index) and `further_sizes` for the requests; `place`, `service`, `earliest` and
    `latest` for their stops; and `coordinates`, `distances` or `durations` for the places, row by
    row. Each is two packed lists: the distinct values as doubles, and each entry's index among them
    in four bytes. Lowest bytes come first, those of all entries together; then zlib, and Base64.
    `rows` has the row of each of today's places, where a matrix has both.
    """

    ages: list[Annotated[int, Field(ge=1, le=10**7)] | None]
    counts: Annotated[list[Place], Field(min_length=1)]
    places: Place
    rows: list[Place] | None
    needs: list[NeedsData]
    figures: dict[str, tuple[str, str]]


def history_data_of(history: History) -> dict[str, Any]:
    requests = [request for day in history.days for request in day.requests]
    stops = [stop for request in requests for stop in request.stops]
    needs: dict[tuple[frozenset[str], str | None], int] = {}
    tables = {n: table for n in _OF_PLACES if (table := getattr(history.travel, n)) is not None}
    figures = {
        **{name: [getattr(request, name) for request in requests] for name in _OF_REQUESTS},
        "kind": [2 if r.is_pair else r.stops[0].kind == "pickup" for r in requests],
        "needs": [needs.setdefault((r.skills, r.depot), len(needs)) for r in requests],
        "further_sizes": [size for request in requests for size in request.further_sizes],
        **{name: [getattr(stop, name) for stop in stops] for name in _OF_STOPS},
        **tables,
    }
    return {
        "ages": [day.age for day in history.days],
        "counts": [len(day.requests) for day in history.days],
        "places": len(next(iter(tables.values()))),
        "rows": history.rows,
        "needs": [{"skills": sorted(skills), "depot": depot} for skills, depot in needs],
        "figures": {name: _packed(values) for name, values in figures.items()},
    }


@collecting_seldom()
def history_from(data: HistoryData, day: Instance, places: int, where: object) -> History:
    """`day` has so many `places`."""
    try:
        figures = {name: _unpacked(*texts) for name, texts in data["figures"].items()}
        requests, ends = _requests(figures, data, day), [0, *accumulate(data["counts"])]
        spans = zip(pairwise(ends), data["ages"], strict=True)
        days = tuple([PastDay(tuple(requests[first:last]), age) for (first, last), age in spans])
        count, rows = data["places"], data["rows"]
        coordinates, distances, durations = (
            figures[name].reshape(count, width) if name in figures else None
            for name, width in zip(_OF_PLACES, (2, count, count), strict=True)
        )
        travel = Travel(coordinates, day.travel.geographic, distances, durations)
        history = History(days, travel, None if rows is None else tuple(rows))
        if ends[-1] == len(requests) and _is_sound(history, count, day.travel, places):
            return history
    except (ValueError, LookupError, OverflowError, zlib.error):
        pass
    raise InputError(f"{where}: the instance's history is damaged")


def _requests(figures: dict[str, Floats], data: HistoryData, day: Instance) -> list[Request]:
    kinds = [_KINDS[int(kind)] for kind in figures["kind"].tolist()]
    places, *times = (figures[name].tolist() for name in _OF_STOPS)
    flat = [kind for own in kinds for kind in own]
    stops = iter([Stop(*row) for row in zip(flat, map(int, places), *times, strict=True)])
    needs = [(frozenset(each["skills"]), each["depot"]) for each in data["needs"]]
    further = figures["further_sizes"].reshape(len(kinds), len(day.units[1:])).tolist()
    columns = (figures[name].tolist() for name in (*_OF_REQUESTS, "needs"))
    return [
        Request(
            PAST_ID, at, size, tuple([next(stops) for _ in own]), value, (*more,), *needs[int(n)]
        )
        for own, more, at, size, value, n in zip(kinds, further, *columns, strict=True)
    ]


def _is_sound(history: History, count: int, today: Travel, places: int) -> bool:
    """Kernels trust the places that they are given."""
    own, rows = history.travel, history.rows
    stops = [stop for day in history.days for request in day.requests for stop in request.stops]
    if rows is None:
        fits = own.coordinates is not None and today.coordinates is not None
    else:
        fits = len(rows) == places and max(rows) < count
        fits &= (own.durations is None) == (today.durations is None)
        fits &= (own.coordinates is None) == (today.coordinates is None)
        fits &= own.distances is not None or own.durations is not None
    is_in_order = all((np.diff(day.releases) >= 0).all() for day in history.days)
    return fits and is_in_order and all(0 <= stop.place < count for stop in stops)


def _packed(figures: ArrayLike) -> tuple[str, str]:
    values, indexes = np.unique(np.asarray(figures, "<f8").ravel(), return_inverse=True)
    return text_of(values), text_of(indexes.astype("<u4"))


def _unpacked(values: str, indexes: str) -> Floats:
    figures: Floats = numbers_in(values, "<f8")[numbers_in(indexes, "<u4")]
    if np.isnan(figures).any():
        raise ValueError("not a number")
    return figures
