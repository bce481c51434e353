"""The streets beneath a day, and the way along them of each leg, as its page draws them."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from dvrplab.reports.fleet_layout import on_page
from dvrplab.reports.history import History
from sim.log.state import State
from sim.log.trail import trail_of
from sim.model.instance import DEPOT
from sim.model.streets import RANKS
from sim.model.travel import Floats, Travel
from sim.streets.geometry import main_lines
from sim.streets.paths import Leg, Paths

STEPS = 20_000  # from the depot to the farthest place
# Past about 3 MB, the legs that were planned and never driven are drawn straight.
MOST_FIGURES = 700_000
LEGS_AT_ONCE = 2000
# Past about 2 MB, the lesser streets are left out.
MOST_STREET_POINTS = 200_000


def streets_of(state: State, history: History) -> dict[str, Any]:
    """A line is its first point and then the steps to the next. A leg is a list of `pieces`."""
    travels, project = [own for own in state.day.travel.each if own.streets], on_page(state.day)

    def line(spots: Floats) -> list[int]:
        steps: Any = np.diff(np.rint(spots * STEPS).astype(np.int64), axis=0, prepend=0)
        return [*steps[0].tolist(), *steps[1:][steps[1:].any(axis=1)].ravel().tolist()]

    ranks: list[dict[tuple[int, ...], None]] = [{} for _ in range(RANKS)]
    pieces: dict[tuple[int, ...], int] = {}
    legs: dict[str, dict[str, list[int]]] = {}
    for own in travels:
        assert own.streets is not None and own.profile is not None
        paths, lines, found, piece_of = Paths(own.streets), own.streets.lines, {}, {}
        spots, room = project(paths.degrees), MOST_FIGURES // len(travels)
        for index in np.flatnonzero(main_lines(lines, MOST_STREET_POINTS // len(travels))):
            first, last = lines.offsets[index : index + 2]
            ranks[lines.rank[index]][tuple(line(spots[first:last]))] = None
        for batch in _batches(state, history, own):
            for (origin, target), arcs in paths.arcs_of(batch).items():
                for arc in (arc for arc in arcs if arc not in piece_of):
                    piece = tuple(line(project(paths.course(arc))))
                    piece_of[arc] = pieces.setdefault(piece, len(pieces))
                    room -= len(piece)
                found[f"{origin} {target}"] = [piece_of[arc] for arc in arcs]
                room -= len(arcs) + 2
            if room < 0:
                break
        legs[own.profile] = found
    return {"steps": STEPS, "ranks": [[*r] for r in ranks], "pieces": [*pieces], "legs": legs}


def _batches(state: State, history: History, travel: Travel) -> Iterator[list[Leg]]:
    """Yield the legs that one profile drove, and then the others that were planned for it."""
    driven: set[Leg] = set()
    planned: set[Leg] = set()
    for number, vehicle in state.vehicles.items():
        view = state.day.view_of(number - 1)
        if view.travel.profile != travel.profile:
            continue
        trail, kind = trail_of(view, vehicle.visits), view.vehicle_type
        driven.update(pairwise(trail))
        end = view.depot.place if kind.end_place is None else kind.end_place
        for _, made, ahead in history.plans.get(number, ()):
            places = [end if stop == DEPOT else view.stops[stop].place for stop in ahead]
            planned.update(pairwise([trail[made], *places, *[end] * kind.returns]))
    yield sorted(driven)
    rest = sorted(planned - driven)
    yield from (rest[first : first + LEGS_AT_ONCE] for first in range(0, len(rest), LEGS_AT_ONCE))
