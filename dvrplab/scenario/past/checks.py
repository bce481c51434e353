"""Giving a day the past days of its files, unless they are that very day or of another town."""

import math
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from dvrplab.formatting import counted
from dvrplab.scenario.past.files import may_be_before
from dvrplab.scenario.schema import EARLIER, GENERATED, NO_HISTORY, Scenario
from sim.errors import InputError
from sim.formats.reading import PastOrders, PastSource, Reading
from sim.model.history import History, PastDay
from sim.model.instance import Instance
from sim.model.request import Request
from sim.model.travel import Floats

KEY = "(forecast.history)."
_SAME_DAY = 0.5  # a day that shares more of its orders with today, to the second, is today
# Two towns lie farther apart than so many times their two radii, and these km on top.
_RADII_APART = 1.5
_KM_APART = 5.0
_FEW_ORDERS = 10  # so few show too little of a town, and its radius counts once more


def without_history(day: Instance) -> Instance:
    notes = tuple(note for note in day.assumptions if not note.endswith(KEY))
    return replace(day, history=None, assumptions=notes)


def with_past(day: Instance, reading: Reading | None, scenario: Scenario) -> Instance:
    """Without a `forecast`, a day from a run's log keeps the history that it had."""
    if (keys := scenario.forecast) is None:
        return day
    if keys.history == GENERATED and scenario.instance:
        raise InputError(
            f"forecast.history: `{GENERATED}` is for a generated day. For {scenario.instance}, "
            f"give `{EARLIER}` or the files of past days."
        )
    day = without_history(day)
    if keys.history in (GENERATED, NO_HISTORY):
        return day
    assert reading is not None and reading.past is not None
    past = reading.past
    if past.history is not None:
        _refuse_other_kinds(day, past.history, past.sources)
        past = _without_today(day, past)
    if past.history is not None and (fault := _other_town(day, past)):
        if keys.history != EARLIER:
            raise InputError(f"forecast.history: {fault}. Give past days of this town.")
        past = PastOrders(None, notes=(fault,))
    note = ". ".join([_described(past, keys.history, reading.date), *past.notes])
    return replace(day, history=past.history, assumptions=(*day.assumptions, f"{note} {KEY}"))


def _described(past: PastOrders, name: str, today: str) -> str:
    if past.history is None:
        return f"{today or 'The day'} has no earlier day to learn from, and runs without a forecast"
    days, dates = past.history.days, [source.date for source in past.sources if source.date]
    requests = counted(sum(len(day.requests) for day in days), "request")
    source = "the same log" if name == EARLIER else Path(name).name
    span = f", {' to '.join(dict.fromkeys([dates[0], dates[-1]]))}" if dates else ""
    text = f"The forecast has {requests} of {counted(len(days), 'day')} from {source}{span}"
    if undated := sum(day.age is None for day in days):
        text += f". For want of dates, it takes {counted(undated, 'day')} to be before today"
    return text


def _refuse_other_kinds(day: Instance, history: History, sources: Sequence[PastSource]) -> None:
    def refuse(file: str, problem: str) -> InputError:
        return InputError(f"forecast.history: {file} {problem}. Give past days like today.")

    for source in sources:
        if source.clock != day.clock:
            has, lacks = ("clock times", "plain numbers")[:: 1 if source.clock else -1]
            raise refuse(source.file, f"has {has} for times, and today has {lacks}")
        if source.units[1:] != day.units[1:]:
            own, todays = (", ".join(each.units) or "one unit" for each in (source, day))
            raise refuse(source.file, f"has its loads in {own}, and today in {todays}")
    if history.rows is not None:
        return
    if day.travel.coordinates is None:
        raise InputError(
            "forecast.history: today has no coordinates and its matrix goes by order, so past "
            "orders cannot be placed. Give coordinates, or a column of places (columns.place) and "
            "a matrix with those labels."
        )
    if history.travel.geographic != day.travel.geographic:
        has, lacks = ("lat and lon", "x and y")[:: 1 if history.travel.geographic else -1]
        raise refuse(sources[-1].file, f"has {has}, and today has {lacks}")


def _without_today(day: Instance, past: PastOrders) -> PastOrders:
    """Dates settle which days are earlier. Where one is missing, the orders must tell."""
    history = past.history
    assert history is not None
    both = [*zip(history.days, past.sources, strict=True)]
    copies = [(d, s) for d, s in both if not s.is_dated and _is_today(day, history, d, s)]
    if not copies:
        return past
    # Where today has no date, a dated copy tells it.
    copy, date = copies[0][1].file, copies[0][1].date if copies[0][0].age is None else ""
    kept = [(d, s) for d, s in both if (d, s) not in copies and may_be_before(s.date, date)]
    if not kept:
        raise InputError(
            f"forecast.history: {copy} has today's own orders, and a forecast must not have seen "
            "the day that it forecasts. Give earlier days."
        )
    note = f"It leaves out {Path(copy).name}, which has today's own orders"
    if date:
        note = f"It leaves out the days from {date} on, since that one has today's own orders"
    days, sources = zip(*kept, strict=True)
    return PastOrders(history.of_days(days), sources, (*past.notes, note))


def _is_today(day: Instance, history: History, past: PastDay, source: PastSource) -> bool:
    opens = max(day.opens, source.opens)  # a run's log has no release before it
    if not math.isfinite(opens) and day.requests:
        opens = min(request.release for request in day.requests)
    # Standing orders, which are known from the start, may well be the same on every day.
    has_news = any(request.release > opens for request in day.requests)

    def marks(requests: Sequence[Request], spots: Sequence[Hashable]) -> Counter[Hashable]:
        return Counter(
            (round(max(r.release, opens), 2), r.stops[-1].earliest, spots[r.stops[-1].place])
            for r in requests
            if r.release > opens or not has_news
        )

    if history.rows is None:
        spots = [_spots(each.coordinates) for each in (day.travel, history.travel)]
    else:
        spots = [history.rows, range(past.places)]
    own, other = marks(day.requests, spots[0]), marks(past.requests, spots[1])
    return (own & other).total() > _SAME_DAY * min(own.total(), other.total())


def _spots(coordinates: Floats | None) -> Sequence[Hashable]:
    assert coordinates is not None
    return coordinates.round(4).view(np.complex128).ravel().tolist()


def _other_town(day: Instance, past: PastOrders) -> str | None:
    """Say so if the area of a file's orders lies well apart from that of today's."""
    history = past.history
    assert history is not None
    if history.rows is not None or not day.requests:
        return None
    places: dict[str, list[int]] = {}
    for each, source in zip(history.days, past.sources, strict=True):
        places.setdefault(source.file, []).extend(r.stops[-1].place for r in each.requests)
    middle, radius = _area(day.travel.points[day.legs.places])
    is_in_km = day.clock or day.travel.geographic
    for file, own in places.items():
        if own:
            other, reach = _area(history.travel.points[own])
            radii = _RADII_APART + _FEW_ORDERS / min(len(own), len(day.requests))
            gap = float(np.linalg.norm(other - middle))
            if gap > radii * (radius + reach) + _KM_APART * is_in_km:
                far = f"{gap:,.0f}{' km' * is_in_km}"
                return f"{file} seems to be of another town: its orders lie {far} from today's"
    return None


def _area(points: Floats) -> tuple[Floats, float]:
    """Return the middle and the radius of places, but for a few strays."""
    middle = np.median(points, axis=0)
    return middle, float(np.quantile(np.linalg.norm(points - middle, axis=1), 0.95))
