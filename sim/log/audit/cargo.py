"""The audit's rules for a day with pickups: who has each pair, and every load at every moment."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field

from sim.log.audit.traces import Flag, Traces, literal, with_rounding
from sim.log.events import Event
from sim.model.instance import DEPOT, DEPOT_ID, Instance

_RULE = "pair"


@dataclass(slots=True)
class _Load:
    """A trip's load in one unit. What it will deliver from the depot shows only as it does."""

    at_start: float = 0.0
    change: float = 0.0
    greatest_rise: float = 0.0


@dataclass(slots=True)
class _Hold:
    pairs: set[str] = field(default_factory=set)
    loads: defaultdict[int, _Load] = field(default_factory=lambda: defaultdict(_Load))
    kept: set[str] | None = None  # since a breakdown, until it drives to a stop planned after that


class CargoAudit:
    """Sees each event just after the audit's other rules have."""

    def __init__(self, day: Instance, traces: Traces, flag: Flag) -> None:
        self._day, self._traces, self._flag = day, traces, flag
        self._holds: defaultdict[object, _Hold] = defaultdict(_Hold)
        self._picked_up_by: dict[str, object] = {}
        self._checks: dict[str, Callable[[Event], None]] = {
            "depart": self._depart,
            "arrive": self._arrive,
            "unload_start": self._unload_start,
            "breakdown": self._breakdown,
            "cancel": self._let_go,
            "reject": self._let_go,
        }

    def see(self, event: Event) -> None:
        if check := self._checks.get(event["event"]):
            check(event)

    def _unload_start(self, event: Event) -> None:
        vehicle, stop = event["vehicle"], self._traces[event["vehicle"]].stop
        hold, request = self._holds[vehicle], self._day.request_at[stop]
        name, is_pickup = request.id, self._day.stops[stop].kind == "pickup"
        if request.is_pair and is_pickup:
            if name in self._picked_up_by:
                self._flag("3.7 served once", event, "makes {} again")
            self._picked_up_by[name] = vehicle
            hold.pairs.add(name)
        elif request.is_pair:
            if name not in hold.pairs:
                self._flag_stranger(event, self._picked_up_by.get(name))
                return
            hold.pairs.remove(name)
        self._weigh(event, stop, is_pickup)

    def _flag_stranger(self, event: Event, holder: object) -> None:
        if holder is None:
            self._flag(_RULE, event, "makes {} before its pickup")
        elif holder != event["vehicle"]:
            self._flag(_RULE, event, f"makes {{}}, which vehicle {literal(holder)} picked up")

    def _weigh(self, event: Event, stop: int, is_pickup: bool) -> None:
        request, kind = self._day.request_at[stop], self._traces[event["vehicle"]].view.vehicle_type
        sizes = (request.size, *request.further_sizes)
        capacities = (kind.capacity, *kind.further_capacities)
        for unit, (size, capacity) in enumerate(zip(sizes, capacities, strict=False)):
            load = self._holds[event["vehicle"]].loads[unit]
            load.change += size if is_pickup else -size
            load.greatest_rise = max(load.greatest_rise, load.change)
            if is_pickup:
                most, when = load.at_start + load.change, "at"
            elif request.is_pair:
                continue
            else:
                load.at_start += size
                most, when = load.at_start + load.greatest_rise, "on its way to"
            if most > with_rounding(capacity):
                named = f" in {literal(self._day.units[unit])}" if unit else ""
                deed = f"carries {most:g} of {capacity:g}{named} {when} {{}}"
                self._flag("3.8 capacity", event, deed)

    def _arrive(self, event: Event) -> None:
        if self._traces[event["vehicle"]].stop != DEPOT:
            return
        hold = self._holds[event["vehicle"]]
        for name in sorted(hold.pairs):
            self._flag(_RULE, event, f"ends its trip with {literal(name)} aboard")
        hold.loads.clear()
        hold.pairs.clear()

    def _breakdown(self, event: Event) -> None:
        hold, day, stated = self._holds[event["vehicle"]], self._day, event.get("aboard", ())
        hold.kept = {*hold.pairs, *stated}
        if "requests" not in event:  # a schedule says nothing of a breakdown's cargo
            return
        pairs = {name for name in stated if day.request_at[day.stop_of[name]].is_pair}
        for name in sorted(hold.pairs ^ pairs):
            deed = f"breaks down {'with' if name in hold.pairs else 'without'} {{}} aboard"
            self._flag(_RULE, event | {"request": name}, f"{deed}, and the log says otherwise")

    def _depart(self, event: Event) -> None:
        """The stops that a breakdown handed back may have been the quickest way to the others."""
        hold, name = self._holds[event["vehicle"]], event["request"]
        if hold.kept is None:
            return
        if self._day.travel.has_shortcuts and (name in hold.kept or name == DEPOT_ID):
            trace = self._traces[event["vehicle"]]
            trace.excused += trace.busy_until - event["t"]
        if name not in hold.kept:
            hold.kept = None

    def _let_go(self, event: Event) -> None:
        """Once it is picked up, a pair is given up only with a vehicle that is stranded."""
        name = event["request"]
        if (vehicle := self._picked_up_by.get(name)) is None:
            return
        if not (event.get("reason") == "stranded" and self._traces[vehicle].is_stranded):
            fate = "cancelled" if event["event"] == "cancel" else "rejected"
            facts = {"t": event["t"], "vehicle": vehicle, "request": name}
            self._flag(_RULE, facts, f"has picked up {{}}, which is then {fate}")
