"""A still picture of a day: its routes on a map, or each vehicle's work through the day."""

from collections.abc import Iterator
from itertools import accumulate

import numpy as np

from dvrplab.formatting import ROUTE_COLOURS, counted
from dvrplab.notebook import dots, label, line, paragraphs, picture
from optim.flat_map import about
from sim.clock import format_time
from sim.log.records import SERVED, VehicleState
from sim.log.state import State
from sim.log.trail import trail_of
from sim.model.instance import DEPOT

SIDE, MARGIN, ROW_HEIGHT = 380, 10, 14  # in pixels
# A notebook stores what it displays, so a large day is drawn in part.
MOST_STOPS, MOST_ROUTES, MOST_ROWS = 2000, 150, 24
_GREY = "#8a94a0"


def picture_of(state: State) -> str:
    has_map = state.day.travel.coordinates is not None
    used = [(number, own) for number, own in sorted(state.vehicles.items()) if own.visits]
    stops_before = accumulate((len(own.visits) for _, own in used), initial=0)
    count = sum(stops < MOST_STOPS for stops in stops_before)
    shown = dict(used[: min(count, MOST_ROUTES if has_map else MOST_ROWS)])
    which = counted(len(used), "vehicle")
    if len(shown) < len(used):
        which = f"the first {len(shown):,} of {which}"
    if has_map:
        return _map(state, shown, which)
    caption = f"The hours at work of {which}, with a dot for each stop."
    height = ROW_HEIGHT * (len(shown) + 2)
    return picture(caption, SIDE, height, _hours(state, shown)) + paragraphs([caption])


def _map(state: State, shown: dict[int, VehicleState], which: str) -> str:
    day, places = state.day, state.day.travel.coordinates
    assert places is not None
    trails = [trail_of(day.view_of(n - 1), own.visits[:MOST_STOPS]) for n, own in shown.items()]
    depots = [depot.place for depot in day.depots]
    unserved = [day.stops[s].place for s, now in enumerate(state.status) if s and now is not SERVED]
    spots = about(places[DEPOT], places, day.travel.geographic) * (1, -1)
    drawn = spots[[*depots, *day.legs.places, *(place for trail in trails for place in trail)]]
    low, extent = drawn.min(axis=0), np.ptp(drawn, axis=0)
    scale = (SIDE - 2 * MARGIN) / (extent.max() or 1)
    points = MARGIN + scale * (spots - low)
    size = 5 if sum(map(len, trails)) < 400 else 3
    shapes = [dots(points[unserved[:MOST_STOPS]], _GREY, size)]
    for index, trail in enumerate(trails):
        colour = ROUTE_COLOURS[index % len(ROUTE_COLOURS)]
        shapes += [line(points[trail], colour, size / 3.5), dots(points[trail], colour, size)]
    shapes.append(dots(points[depots], "currentColor", 11, "square"))
    caption = f"The routes of {which}, drawn straight from stop to stop. " * bool(shown)
    caption += "A square is a depot" + ", and a grey dot has not been served" * bool(unserved) + "."
    width, height = 2 * MARGIN + scale * extent
    return picture(caption, width, height, shapes) + paragraphs([caption])


def _hours(state: State, shown: dict[int, VehicleState]) -> Iterator[str]:
    day, left = state.day, 4 * MARGIN
    ends = max(state.time, day.closes)

    def x_of(time: float) -> float:
        return left + (SIDE - left - MARGIN) * (time - day.opens) / (ends - day.opens)

    yield label(format_time(day.opens, day.clock), left, ROW_HEIGHT / 2)
    yield label(format_time(ends, day.clock), SIDE - MARGIN, ROW_HEIGHT / 2, "end")
    for index, (number, own) in enumerate(shown.items()):
        y, colour = ROW_HEIGHT * (index + 1.5), ROUTE_COLOURS[index % len(ROUTE_COLOURS)]
        visits = own.visits[:MOST_STOPS]
        times = [t for v in visits for t in (v.depart, v.arrive, v.finish) if t is not None]
        starts = [v.start for v in visits if v.stop != DEPOT and v.start is not None]
        yield label(str(number), left - MARGIN, y, "end")
        yield line([(x_of(time), y) for time in (*times[:1], *times[-1:])], colour)
        yield dots([(x_of(time), y) for time in starts], colour, 5)
