"""One request or one vehicle, followed through the day in words."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from sim.clock import format_time
from sim.errors import InputError, suggestion
from sim.log.events import Event, in_words, naming, stop_in
from sim.log.state import State
from sim.model.instance import DEPOT, DEPOT_ID, Instance
from sim.model.rejection import EXPLANATIONS
from sim.model.segment import TIME_TOLERANCE

Line = dict[str, Any]

_CAUSES = {"travel": "slow drives", "rush_hour": "rush hours", "service": "slow unloading"}
_OF_REQUEST = {
    "release": "is released",
    "commit": "is committed to vehicle {vehicle}",
    "depart": "vehicle {vehicle} sets off for it",
    "arrive": "vehicle {vehicle} arrives",
    "unload_start": "unloading starts",
    "unload_end": "is served",
    "cancel": "is cancelled by the customer",
    "cancel_too_late": "is cancelled too late, since it is aboard",
}
_OF_PICKUP = {
    "commit": "its pickup is committed to vehicle {vehicle}",
    "depart": "vehicle {vehicle} sets off for its pickup",
    "arrive": "vehicle {vehicle} arrives at its pickup",
    "unload_start": "the pickup starts",
    "unload_end": "is picked up",
}
_OF_DELIVERY = {
    "commit": "its delivery is committed to vehicle {vehicle}",
    "depart": "vehicle {vehicle} sets off for its delivery",
    "arrive": "vehicle {vehicle} arrives at its delivery",
    "unload_start": "the delivery starts",
    "unload_end": "is delivered",
}
_BY_KIND = {"pickup": _OF_REQUEST | _OF_PICKUP, "delivery": _OF_REQUEST | _OF_DELIVERY}
_URGENT = ", since it cannot wait for a plan"
_OF_VEHICLE = {
    "commit": "is committed to {request}",
    "depart": "sets off for {request}",
    "arrive": "arrives at {request}",
    "unload_start": "starts unloading at {request}",
    "unload_end": "has served {request}",
    "reload": "reloads",
    "return": "is back",
    "relocate": "is sent to wait at the place of {request}",
    "repair": "is repaired",
    "queue": "queues for a dock",
    "load_start": "starts loading",
    "load_end": "is loaded",
}
_OF_VEHICLE_WITH_KIND = _OF_VEHICLE | {
    "unload_start": "starts {request}",
    "unload_end": "has made {request}",
}


def request_story(events: Iterable[Event], state: State, name: str) -> Iterator[Line]:
    """`events` are being applied to `state` as they come."""
    day = state.day
    stop = day.stop_of.get(name, DEPOT)
    if stop == DEPOT:
        hint = (
            suggestion(name, day.stop_of) if len(day.stops) < 30 else "Give its id in the instance."
        )
        raise InputError(f"the log has no request '{name}'. {hint}")
    carrier, lost = None, defaultdict[int, defaultdict[str, float]](lambda: defaultdict(float))
    last, since = day.stops_with(stop)[-1], "committed"
    for event in events:
        kind, earlier, carrier = event["event"], carrier, state.carrier.get(stop)
        if kind == "plan" and carrier and last in state.pending and stop not in state.pending:
            lost.pop(carrier, None)  # each plan for a delivery allows for what was lost before
        if kind == "relocate" or "relocating" in event:
            continue  # that vehicle only waits at its place
        if kind == "delay":
            lost[event["vehicle"]][_CAUSES[event["cause"]]] += event["by"]
        elif kind == "load_start" and (wait := _queueing(state, event)):
            lost[event["vehicle"]]["the queue for a dock"] += wait
        elif name in event.get("aboard", ()):
            if event["until"] is not None:
                lost[event["vehicle"]]["a breakdown"] += event["until"] - event["t"]
            yield _line(event, f"stays aboard vehicle {carrier}, which breaks down")
        elif event.get("request") == name and kind == "reject":
            yield _line(event, f"is rejected: {EXPLANATIONS[event['reason']]}")
        elif event.get("request") == name:
            text = _BY_KIND.get(event.get("kind", ""), _OF_REQUEST)[kind].format_map(event)
            late = event["t"] - day.stops[stop_in(day, event)].latest
            if "urgent" in event:
                text, since = text + _URGENT, "last planned"
            elif kind == "commit":
                lost.pop(event["vehicle"], None)  # the plan allowed for what was lost before
            elif kind == "unload_start" and late > 10 * TIME_TOLERANCE:
                text += f", {_span(late, state)} late{_why(lost[event['vehicle']], since, state)}"
            yield _line(event, text)
        elif carrier != earlier:
            yield _line(event, _move(kind, earlier, carrier))


def _queueing(state: State, load_start: Event) -> float:
    """Return how long a vehicle that starts loading has just queued."""
    pauses = state.vehicles[load_start["vehicle"]].pauses
    return sum(p.end - p.start for p in pauses if p.kind == "queue" and p.end == load_start["t"])


def _move(kind: str, earlier: int | None, carrier: int | None) -> str:
    if kind == "breakdown":
        return f"is pending again, since vehicle {earlier} broke down"
    if carrier is None:
        return f"is taken off the plan of vehicle {earlier}, and has no vehicle"
    if earlier is None:
        return f"is planned for vehicle {carrier}"
    return f"moves from vehicle {earlier} to vehicle {carrier}"


def _why(lost: dict[str, float], since: str, state: State) -> str:
    causes = [f"{_span(time, state)} to {cause}" for cause, time in lost.items() if time > 0]
    return f": since it was {since}, the vehicle lost {' and '.join(causes)}" if causes else ""


def vehicle_story(events: Iterable[Event], state: State, number: int) -> Iterator[Line]:
    day = state.day
    if not 1 <= number <= (day.numbering.size or max(len(day.requests), number)):
        raise InputError(f"the log has no vehicle {number}; they are numbered from 1")
    own = day.view_of(number - 1).vehicle_type
    for event in events:
        kind = event["event"]
        if kind == "plan" and (route := event["routes"].get(str(number))) is not None:
            stops = ", ".join(_marked(day, stop) for stop in state.vehicles[number].route)
            yield _line(event, f"gets the plan {stops}" if route else "loses its plan")
        elif event.get("vehicle") != number:
            continue
        elif kind == "delay":
            change = "loses" if event["by"] > 0 else "gains"
            cause = event["cause"].replace("_", " ")
            yield _line(event, f"{change} {_span(abs(event['by']), state)} ({cause})")
        elif kind == "breakdown":
            until = event["until"]
            spell = "for the day" if until is None else f"until {format_time(until, day.clock)}"
            if aboard := event.get("aboard"):
                spell += f", with {', '.join(aboard)} aboard"
            yield _line(event, f"breaks down {spell}")
        elif kind == "break":
            start, end = (format_time(event[key], day.clock) for key in ("start", "end"))
            yield _line(event, f"has its break from {start} to {end}")
        elif event.get("request") == DEPOT_ID and not own.returns:
            continue  # that drive has no length
        elif event.get("request") == DEPOT_ID and own.end_place is not None:
            yield _line(event, _OF_VEHICLE[kind].format(request="the end of its route"))
        elif kind == "return" and (not own.returns or own.end_place is not None):
            yield _line(event, "ends its route")
        else:
            text = (_OF_VEHICLE_WITH_KIND if "kind" in event else _OF_VEHICLE)[kind]
            stop = in_words(event) if "request" in event else ""
            stop = f"its waiting place, by {stop}" if "relocating" in event else stop
            yield _line(event, text.format(request=stop) + _URGENT * ("urgent" in event))


def _marked(day: Instance, stop: int) -> str:
    fields = naming(day, stop)
    return "{request} ({kind})".format_map(fields) if "kind" in fields else fields["request"]


def _span(time: float, state: State) -> str:
    return f"{time:.1f} min" if state.day.clock else f"{time:.2f}"


def _line(event: Event, text: str) -> Line:
    return {"t": event["t"], "event": event["event"], "text": text}
