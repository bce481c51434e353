"""The page that plays one day."""

from typing import Any

import numpy as np

from dvrplab.days.bill_text import parts_of
from dvrplab.days.fleet_text import used_by_type
from dvrplab.days.replays.recording import Recording
from dvrplab.days.summary_text import has_deadlines, has_later_windows, notes_on, title_of
from dvrplab.formatting import ROUTE_COLOURS, counted, figure, name_of, unit_of
from dvrplab.reports.fleet_layout import layout_of
from dvrplab.reports.history import STATUS_CODES, History
from dvrplab.reports.opening import opening_time
from dvrplab.reports.pages import render
from sim.clock import format_time
from sim.log.state import State
from sim.model.instance import DEPOT, Instance
from sim.model.rejection import EXPLANATIONS
from sim.model.routes import route_length
from sim.model.streets import CREDIT, LICENCE

_MOST_NOTES = 12


def day_page(recording: Recording) -> str:
    state = recording.ledger.state
    history = History(state)
    for event in recording.events():
        history.see(event)
    summary, day = recording.ledger.summary(), state.day
    shown = [
        *(("cost", "cost_per_order") if day.costs else ()),
        *("distance", "share_served"),
        *(("share_on_time",) if has_deadlines(day) else ()),
        "vehicles_used",
        *(() if has_later_windows(day) else ("waiting_mean",)),
        "utilisation",
        *(m for m in ("rejected", "cancelled", "late", "breakdowns") if summary[m]),
        *(("queueing",) if "queueing" in summary else ()),
    ]
    return render(
        "day.html",
        title=title_of(day, recording.scenario),
        subtitle=_subtitle(recording),
        figures=[(name_of(metric), figure(metric, summary[metric], day.clock)) for metric in shown],
        parts=[
            (name, figure("cost", amount), amount / summary["cost"])
            for name, amount in parts_of(summary)
        ],
        by_type=used_by_type(state),
        notes=notes_on(day, recording.scenario),
        warnings=_warnings(recording, summary),
        assumptions=day.assumptions,
        has_map=day.travel.coordinates is not None,
        credit=(CREDIT, LICENCE) if day.travel.profile else None,
        data=_rounded(_data(recording, history), 1e6 / day.day_length) | _streets(state, history),
    )


def _streets(state: State, history: History) -> dict[str, Any]:
    if state.day.travel.streets is None:
        return {}
    from dvrplab.reports.street_layout import streets_of  # SciPy is slow to import

    return {"streets": streets_of(state, history)}


def _subtitle(recording: Recording) -> str:
    policy, day, header = recording.policy, recording.instance, recording.header
    requests = counted(len(day.requests), "request")
    if "real" in header and "parent" not in header:
        return f"{requests}, as they were really served. The ways between the stops are inferred."
    if header.get("hindsight"):
        return (
            f"{requests}, planned with every release known in advance. A heuristic figure, "
            "not a bound."
        )
    optimizer = recording.scenario.get("optimizer")
    name = optimizer.get("name") if isinstance(optimizer, dict) else optimizer
    every, buffer = (
        format_time(span, clock=False) + (" min" if day.clock else " units of time")
        for span in (policy.length_of(day), policy.t_ac * day.day_length)
    )
    every += "".join(f" and at each {cause}" for cause in policy.replan_on)
    text = (
        f"{requests}, with the cut-off at {format_time(policy.cut_off(day), day.clock)}. "
        f"Planned by {name} every {every}, with {policy.commitment} commitment and a buffer of "
        f"{buffer}."
    )
    if parent := header.get("parent"):
        text += f" Forked from {parent['log']} at {format_time(parent['at'], day.clock)}."
    return text


def _warnings(recording: Recording, summary: dict[str, Any]) -> list[str]:
    state = recording.ledger.state
    ends = format_time(state.time, state.day.clock)
    unfinished = (
        []
        if state.complete
        else [f"The day is not complete. At {ends}: {state.failure or 'the log ends'}."]
    )
    findings = [finding["text"] for finding in summary.get("findings", ())]
    return [*unfinished, *findings, *summary["violations"][:_MOST_NOTES]]


def _data(recording: Recording, history: History) -> dict[str, Any]:
    state = recording.ledger.state
    day, parent = state.day, recording.header.get("parent")
    numbers = sorted(n for n, v in state.vehicles.items() if v.visits or history.plans.get(n))
    return {
        "clock": day.clock,
        "unit": unit_of("distance", day.clock),
        "opens": day.opens,
        "closes": day.closes,
        "ends": max(state.time, day.closes),
        "shownFirst": opening_time(state),
        "routeColours": ROUTE_COLOURS,
        "cutOff": recording.policy.cut_off(day),
        "forkedAt": parent["at"] if parent else None,
        "statuses": [*STATUS_CODES],
        **_pickups(day, history),
        **layout_of(day),
        "requests": [
            [
                r.id,
                r.size,
                r.earliest,
                r.latest,
                EXPLANATIONS.get(state.rejections.get(stop, "")),
                history.changes[stop],
            ]
            for stop, r in enumerate(day.order_at)
        ],
        "vehicles": [
            {
                "number": number,
                "type": day.numbering.type_of(number - 1),
                "pauses": state.vehicles[number].pauses,
                "stops": [
                    [s.stop, s.depart, s.arrive, s.start, s.finish, *[True] * s.is_relocation]
                    for s in state.vehicles[number].visits
                ],
                "due": state.vehicles[number].due,
                "plans": history.plans[number],
                "breakdown": history.breakdowns.get(number),
            }
            for number in numbers
        ],
        "planned": [(time, cost) for time, _, cost in history.costs],
        "final": [(time, _final_cost(state, unknown)) for time, unknown, _ in history.costs],
        "stability": history.stability,
    }


def _pickups(day: Instance, history: History) -> dict[str, Any]:
    """Each pickup comes with its delivery's stop, or 0, and the time of a late cancellation."""
    pickups = [number for number, stop in enumerate(day.stops) if stop.kind == "pickup"]
    late = history.cancelled_too_late
    return {"pickups": [[s, day.partners[s], late.get(s)] for s in pickups]} if pickups else {}


def _final_cost(state: State, first_unknown: int) -> float:
    """Return the length of the routes as driven, without the requests that were still unknown."""
    return sum(
        route_length(
            state.day.view_of(number - 1),
            DEPOT,
            [s.stop for s in vehicle.visits if s.stop < first_unknown],
        )
        for number, vehicle in state.vehicles.items()
    )


def _rounded(data: Any, steps: float) -> Any:
    """Drop the digits that no eye can see, which would be most of the file."""
    digits = max(int(np.ceil(np.log10(steps))), 3)

    def visit(value: Any) -> Any:
        if isinstance(value, float):
            return round(value, digits)
        if isinstance(value, dict):
            return {key: visit(item) for key, item in value.items()}
        return [visit(item) for item in value] if isinstance(value, list | tuple) else value

    return visit(data)
