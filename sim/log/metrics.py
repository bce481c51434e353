"""The figures of a day, from its state. docs/metrics.md defines each."""

from collections import Counter
from collections.abc import Callable, Iterable
from functools import cached_property
from itertools import starmap

import numpy as np

from sim.log.records import Status, VehicleState, Visit
from sim.log.state import State
from sim.model.instance import DEPOT, Instance
from sim.model.segment import TIME_TOLERANCE

Figure = float | None


class Tally:
    """What several metrics need, gathered once."""

    def __init__(self, state: State) -> None:
        self.state, self.day = state, state.day
        self.requests = len(state.day.requests)
        partners = self.day.partners
        self.counts = Counter(s for stop, s in enumerate(state.status) if partners[stop] < stop)
        numbered = sorted(state.vehicles.items())
        self.used = [(self.day.view_of(number - 1), v) for number, v in numbered if v.visits]
        self.tours = [vehicle.visits for _, vehicle in self.used]
        visits = [visit for tour in self.tours for visit in tour]
        self.services = [s for s in visits if s.stop != DEPOT and s.finish is not None]
        self.served = [visit for visit in self.services if partners[visit.stop] < visit.stop]
        """The last visit of each request that is served."""
        self.busy = sum(_span(s.depart, s.arrive) + _span(s.start, s.finish) for s in visits)

    @cached_property
    def waits(self) -> list[float]:
        return [_span(self.day.request_at[v.stop].release, v.start) for v in self.served]

    @cached_property
    def lateness_of_stops(self) -> list[float]:
        return [self._lateness_of(visit) for visit in self.services]

    @cached_property
    def lateness(self) -> list[float]:
        """For each request that is served; for a pair, the greater of its two."""
        if not self.day.has_pairs:
            return self.lateness_of_stops
        at_pickup = {last.stop: self._lateness_of(first) for first, last in self.pairs}
        return [max(self._lateness_of(v), at_pickup.get(v.stop, 0.0)) for v in self.served]

    @cached_property
    def pairs(self) -> list[tuple[Visit, Visit]]:
        """The pickup and the delivery of each pair that is served."""
        at, partners = {visit.stop: visit for visit in self.services}, self.day.partners
        return [(at[partners[v.stop]], v) for v in self.served if partners[v.stop] in at]

    @cached_property
    def delivery_times(self) -> list[float]:
        return [_span(self.day.request_at[v.stop].release, v.start) for _, v in self.pairs]

    @cached_property
    def times_aboard(self) -> list[float]:
        return [_span(pickup.finish, delivery.start) for pickup, delivery in self.pairs]

    def _lateness_of(self, visit: Visit) -> float:
        return _excess(self.day.stops[visit.stop].latest, visit.start)


def driving_time(vehicles: Iterable[VehicleState]) -> float:
    return sum(_span(visit.depart, visit.arrive) for v in vehicles for visit in v.visits)


def driven(view: Instance, vehicle: VehicleState) -> float:
    """Return the length of the legs that a vehicle has finished."""
    here, length = DEPOT, 0.0
    for visit in vehicle.visits:
        if visit.arrive is not None:
            here, length = visit.stop, length + view.legs.distance(here, visit.stop)
    return length


def overtime(view: Instance, vehicle: VehicleState) -> float:
    return _excess(view.ends, vehicle.visits[-1].arrive)


def _span(begin: float | None, end: float | None) -> float:
    return 0.0 if begin is None or end is None else end - begin


def _excess(limit: float, time: float | None) -> float:
    excess = _span(limit, time)
    return excess if excess > 10 * TIME_TOLERANCE else 0.0


def _ratio(part: float, whole: float, *, of_nothing: Figure = None) -> Figure:
    return part / whole if whole else of_nothing


def _mean(values: list[float], *, of_nothing: Figure = None) -> Figure:
    return _ratio(sum(values), len(values), of_nothing=of_nothing)


def _p95(values: list[float]) -> Figure:
    return float(np.percentile(values, 95)) if values else None


def _share_of_wanted(tally: Tally, count: int) -> Figure:
    return _ratio(count, tally.requests - tally.counts[Status.CANCELLED], of_nothing=1.0)


def _distance(tally: Tally) -> Figure:
    towed = sum(vehicle.towed for _, vehicle in sorted(tally.state.vehicles.items()))
    return float(sum(starmap(driven, tally.used)) + towed)


def _breakdowns(tally: Tally) -> Figure:
    """A vehicle that never left the depot counts only if the fleet ran short."""
    state = tally.state
    is_limited = any(kind.vehicles is not None for kind in tally.day.vehicle_types)
    ran_short = is_limited and "no_vehicle" in state.rejections.values()
    return sum(v.has_broken_down for v in state.vehicles.values() if v.visits or ran_short)


def _dod(tally: Tally) -> Figure:
    unknown = sum(request.release > tally.day.opens for request in tally.day.requests)
    return _ratio(unknown, tally.requests, of_nothing=0.0)


def _empirical_dod(tally: Tally) -> Figure:
    if not tally.state.pending_at_epochs:
        return None
    most_pending = max(tally.state.pending_at_epochs)
    return _ratio(tally.requests - most_pending, tally.requests, of_nothing=0.0)


METRICS: dict[str, Callable[[Tally], Figure]] = {
    "distance": _distance,
    "requests": lambda t: t.requests,
    "served": lambda t: t.counts[Status.SERVED],
    "rejected": lambda t: t.counts[Status.REJECTED],
    "cancelled": lambda t: t.counts[Status.CANCELLED],
    "share_served": lambda t: _share_of_wanted(t, t.counts[Status.SERVED]),
    "share_on_time": lambda t: _share_of_wanted(t, t.lateness.count(0.0)),
    "vehicles_used": lambda t: len(t.tours),
    "reloads": lambda t: sum(visit.stop == DEPOT for tour in t.tours for visit in tour[:-1]),
    "utilisation": lambda t: _ratio(t.busy, len(t.tours) * t.day.day_length),
    "waiting_mean": lambda t: _mean(t.waits),
    "waiting_p95": lambda t: _p95(t.waits),
    "late": lambda t: len(t.lateness) - t.lateness.count(0.0),
    "lateness_mean": lambda t: _mean(t.lateness, of_nothing=0.0),
    "lateness_max": lambda t: max(t.lateness, default=0.0),
    "overtime": lambda t: float(sum(starmap(overtime, t.used))),
    "breakdowns": _breakdowns,
    "plan_change": lambda t: _mean(t.state.plan_changes, of_nothing=0.0),
    "dod": _dod,
    "em_dod": _empirical_dod,
    "evaluations": lambda t: t.state.evaluations,
    "fallbacks": lambda t: t.state.fallbacks,
}

# Only a day with pairs has these.
PAIR_METRICS: dict[str, Callable[[Tally], Figure]] = {
    "pairs_served": lambda t: len(t.pairs),
    "delivery_time_mean": lambda t: _mean(t.delivery_times),
    "delivery_time_p95": lambda t: _p95(t.delivery_times),
    "delivery_time_max": lambda t: max(t.delivery_times, default=None),
    "time_aboard_mean": lambda t: _mean(t.times_aboard),
    "time_aboard_max": lambda t: max(t.times_aboard, default=None),
    "cancelled_too_late": lambda t: len(t.state.cancelled_too_late),
}

QUEUEING = ("queueing", "queueing_mean")


def _queueing(tally: Tally) -> dict[str, Figure]:
    """Return the figures in `QUEUEING`; none on a day without docks."""
    if not any(depot.docks for depot in tally.day.depots):
        return {}
    pauses = [pause for _, v in sorted(tally.state.vehicles.items()) for pause in v.pauses]
    total = float(sum(end - start for kind, start, end in pauses if kind == "queue"))
    loadings = sum(pause.kind == "load" for pause in pauses)
    return dict(zip(QUEUEING, (total, _ratio(total, loadings, of_nothing=0.0)), strict=True))


def measure(tally: Tally) -> dict[str, Figure]:
    metrics = METRICS | PAIR_METRICS if tally.day.has_pairs else METRICS
    return {name: metric(tally) for name, metric in metrics.items()} | _queueing(tally)
