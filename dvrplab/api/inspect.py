"""Showing what was understood of a day, before anything is run."""

import math
from collections import Counter
from dataclasses import asdict
from pathlib import Path
from typing import Any

from dvrplab.api._overwriting import refuse_to_overwrite
from dvrplab.paths import PathLike
from dvrplab.scenario.costs import prices_in
from dvrplab.scenario.day import place_labels
from dvrplab.scenario.draft import Settings, Source, draft_of
from dvrplab.scenario.fleet_view import depot_keys, type_keys
from dvrplab.scenario.setup import gather, set_up
from dvrplab.scenario.starter import starter_scenario
from optim.thesis.instance_features import features
from sim.files.saving import save
from sim.formats.reading import Reading, SeveralDaysError
from sim.log.fleet_data import needs_fleet_data
from sim.log.instance_data import NEEDS
from sim.log.ledger import Ledger
from sim.model.instance import Instance
from sim.model.rejection import is_within_reach, refusal
from sim.model.request import Order

ORDERS_SHOWN = 5


def inspect(
    source: Source = None,
    settings: Settings = None,
    *,
    seed: int | None = None,
    out: PathLike | None = None,
    overwrite: bool = False,
) -> dict[str, Any]:
    """Describe the day; of an order log with several, the first. `out` gets a starter scenario."""
    draft = draft_of(source, settings, seed)
    dates: tuple[str, ...] = ()
    try:
        scenario, reading = gather(draft)
    except SeveralDaysError as several:
        dates, draft = several.dates, draft.changed({"date": several.dates[0]})
        scenario, reading = gather(draft)
    setup = set_up(scenario, reading)
    if out is not None:
        refuse_to_overwrite(Path(out), overwrite)
        save(Path(out), starter_scenario(draft, setup, reading, Path(out).parent))
    ledger, policy = Ledger(setup.instance, setup.policy), setup.policy
    day = ledger.day
    numbered = [(day.stop_of[request.id], request) for request in day.requests]
    known = [stop for stop, request in numbered if request.release <= day.opens]
    return {
        "name": day.name,
        "kind": reading.kind if reading else "generated day",
        "dates": list(dates),
        "requests": len(day.requests),
        **_kinds(day),
        "known_at_opening": len(known),
        "dod": ledger.summary()["dod"],
        "with_windows": sum(any(map(day.has_window, r.stops)) for r in day.requests),
        "refused": sum(refusal(day, policy, stop) is not None for stop, _ in numbered),
        "out_of_reach": sum(
            not (
                refusal(day, policy, stop)
                or any(is_within_reach(view, stop, request.release) for view in day.views)
            )
            for stop, request in numbered
        ),
        "total_size": sum(request.size for request in day.requests),
        "clock": day.clock,
        "opens": day.opens,
        "closes": day.closes,
        "cut_off": policy.cut_off(day),
        "after_cut_off": policy.after_cut_off,
        **_fleet(day),
        "loading": day.loading,
        "costs": day.costs and prices_in(day.costs),
        **_history(day),
        "columns": dict(reading.columns) if reading else {},
        "orders": _examples(setup.instance, reading),
        "assumptions": list(day.assumptions),
        "features": features(max(day.views, key=lambda view: view.vehicle_type.capacity), known),
    }


def _history(day: Instance) -> dict[str, Any]:
    """`ages` says how many days before today each past day was; None for one without a date."""
    if day.history is None:
        return {}
    days = day.history.days
    counts, ages = [len(past.requests) for past in days], [past.age for past in days]
    return {"history": {"days": len(days), "requests": sum(counts), "ages": ages}}


def _kinds(day: Instance) -> dict[str, int]:
    if not day.has_pickups:
        return {}
    kinds = Counter("pair" if r.is_pair else r.stops[0].kind for r in day.requests)
    return {"pairs": kinds["pair"], "collections": kinds["pickup"]}


def _fleet(day: Instance) -> dict[str, Any]:
    """Of several types, `vehicles` is their sum and `capacity` the largest in the first unit."""
    types, largest = day.vehicle_types, max(kind.capacity for kind in day.vehicle_types)
    found: dict[str, Any] = {
        "vehicles": day.numbering.size,
        "capacity": largest if math.isfinite(largest) else None,
        "reloads": any(kind.reloads for kind in types),
    }
    if needs_fleet_data(day):
        found["types"] = [type_keys(kind, day) for kind in types]
        found["depots"] = [depot_keys(depot, day) for depot in day.depots]
        found["late_by"] = day.late_by
    return found


def _needs(order: Order, day: Instance) -> dict[str, Any]:
    """Return what an order has beyond a size, where it has any."""
    loads = dict(zip(day.units, (order.size, *order.further_sizes), strict=False))
    needs = {"loads": loads, "skills": sorted(order.skills), "depot": order.depot}
    return {key: value for key, value in needs.items() if value}


def _examples(day: Instance, reading: Reading | None) -> list[dict[str, Any]]:
    """Return a few orders from all over the file, as they were understood. None is no limit.

    A pair has a row for each of its stops.
    """
    last, coordinates = len(day.requests) - 1, day.legs.coordinates
    shown = sorted({step * last // (ORDERS_SHOWN - 1) for step in range(ORDERS_SHOWN)})
    firsts = [day.stop_of[day.requests[index].id] for index in shown if day.requests]
    axes = ("lon", "lat") if day.travel.geographic else ("x", "y")
    labels = place_labels(day, reading)
    return [
        {
            "row": reading.rows.get(day.order_at[stop].id) if reading else None,
            **({"place": labels[stop]} if labels else {}),
            **{
                k: None if v in (-math.inf, math.inf) else v
                for k, v in asdict(day.order_at[stop]).items()
                if k not in (*NEEDS, "kind") and (k != "value" or day.has_values)
            },
            **({"kind": day.stops[stop].kind} if day.has_pickups else {}),
            **_needs(day.order_at[stop], day),
            **(
                {}
                if coordinates is None
                else dict(zip(axes, coordinates[stop].tolist(), strict=True))
            ),
        }
        for first in firsts
        for stop in day.stops_with(first)
    ]
